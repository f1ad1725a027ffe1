"""Published values are those of Rajchel and Siwowski."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.design.examples import GIRDERS, checked
from windsim.design.girders import Deck, courbon_factors, plate_factors

QUARTERS = np.array([-0.75, -0.25, 0.25, 0.75])
DECK = Deck(21.0, 4, 2.62, 1.3e9, 137e6, 11.3e6, 9.07e6)
TABLE_4 = np.array([[0.156, 0.243, 0.307, 0.295], [0.125, 0.192, 0.303, 0.380]])
TABLE_9 = np.array([[0.189, 0.243, 0.283, 0.285], [0.165, 0.207, 0.281, 0.347]])


@cache
def paper():
    return checked(GIRDERS)


def grillage(deck):
    deflections = deck.grillage_deflections()
    return deflections / deflections.sum(axis=1, keepdims=True)


def test_the_transformed_section_and_the_rigidities():
    section, plate = paper()["section"], paper()["plate"]
    assert [section["area"], section["second_moment"]] == pytest.approx([0.162, 16.92e-3], rel=0.01)
    assert abs(section["height"]) < 1e-3  # Table 1 measures from the centroid
    assert [plate["Dx"], plate["Dy"], plate["flexural_parameter"]] == pytest.approx(
        [500.9e6, 11.33e6, 0.637], rel=0.01
    )


def test_table_6():
    printed = [[0.1924, 0.2395, 0.2894, 0.2809], [0.1440, 0.1896, 0.2771, 0.3870]]
    assert np.array(paper()["factors"]["stated_plate"])[2:] == pytest.approx(np.array(printed), abs=0.01)


def test_scheme_s2a_gives_the_outer_row_of_table_4():
    factors = {each["name"]: each["factors"][::-1] for each in paper()["measurements"]}
    assert factors["load test S2a"] == pytest.approx(TABLE_4[1], abs=0.002)


def test_the_grillage_beside_tables_4_and_9():
    """It gives the loaded girder more than either. The torsional stiffness of the paper's α comes nearer."""
    own = np.array(paper()["factors"]["grillage"])[2:]
    twisting = 2 * 1.857 * np.sqrt(DECK.rigidity * DECK.slab_rigidity) - 2 * DECK.slab_torsion
    stiffer = grillage(replace(DECK, torsional_stiffness=DECK.spacing * twisting))[2:]
    for table in (TABLE_4, TABLE_9):
        assert (own.max(axis=1) > stiffer.max(axis=1)).all()
        assert (stiffer.max(axis=1) > table.max(axis=1)).all()
        assert np.abs(stiffer - table).max() < np.abs(own - table).max() / 2


@pytest.mark.parametrize("torsion", [0.0, 0.47, 1.0, 1.857, 10.0])
@pytest.mark.parametrize("flexure", [0.2, 0.637, 2.0])
def test_the_plate_agrees_with_the_least_energy_in_polynomials(torsion, flexure):
    points, weights = np.polynomial.legendre.leggauss(50)
    basis, wave = [np.polynomial.Legendre.basis(degree) for degree in range(40)], np.pi * flexure
    energy = 0
    for order, factor in enumerate((wave**4, 2 * torsion * wave**2, 1.0)):
        values = np.array([each.deriv(order)(points) for each in basis])
        energy = energy + factor * (values * weights) @ values.T
    loads = np.array([-1.0, 0.1, 0.75])
    at_loads, at_girders = (np.array([each(offsets) for each in basis]) for offsets in (loads, QUARTERS))
    deflections = at_loads.T @ np.linalg.solve(energy, at_girders)
    expected = deflections / deflections.sum(axis=1, keepdims=True)
    assert plate_factors(QUARTERS, loads, torsion, flexure) == pytest.approx(expected, rel=2e-3, abs=5e-4)


@given(st.floats(-5, 5), st.integers(2, 9))
def test_courbon_holds_the_force_and_its_moment(load, count):
    offsets = replace(DECK, count=count).offsets
    (shares,) = courbon_factors(offsets, np.array([load]))
    assert [shares.sum(), shares @ offsets] == pytest.approx([1, load], abs=1e-12)


def test_a_rigid_slab_without_torsion_makes_the_grillage_courbons():
    rigid = replace(DECK, slab_rigidity=1e13, torsional_stiffness=0.0, slab_torsion=1.0)
    assert grillage(rigid) == pytest.approx(courbon_factors(DECK.offsets, DECK.offsets), abs=1e-4)


def test_the_grillages_deflections_add_up_to_those_of_one_beam():
    assert DECK.grillage_deflections().sum(axis=1) == pytest.approx(21**3 / (48 * 1.3e9))


def test_the_grillage_of_many_girders_is_the_plate():
    """But for the higher harmonics of one force, which hold 1.4 % of its deflection and spread less."""
    fine = Deck(21.0, 20, 0.524, 1.3e9 / 5, 137e6 / 5, 11.3e6, 9.07e6)
    offsets = fine.offsets / fine.half_width
    plate = plate_factors(offsets, offsets, fine.torsion_parameter, fine.flexural_parameter)
    assert np.abs(grillage(fine) - plate).sum(axis=1).max() < 2 * 0.0145
