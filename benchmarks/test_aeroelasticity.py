"""What unsteady forces cost, on the arch footbridge with 50 modes and 8192 steps."""

import warnings

import pytest

import windsim
from tests.cases import ARCH

COUPLED = {f"aerodynamics.{index}.relative_motion": True for index in range(3)} | {"output.groups": None}
UNSTEADY = {"derivatives": "flat_plate", "admittance": "sears"}


@pytest.mark.parametrize("method", ["modal", "newmark"])
def test_unsteady_forces_cost_under_three_quasi_steady_runs(race, method):
    changes = COUPLED | {"solver.method": method}
    decks = {f"aerodynamics.{index}.{key}": value for index in range(2) for key, value in UNSTEADY.items()}
    plain, unsteady = windsim.load_case(ARCH, changes), windsim.load_case(ARCH, changes | decks)
    with warnings.catch_warnings(action="ignore"):
        ratio = race(
            f"Derivatives and admittance against quasi-steady forces, {method}",
            lambda: windsim.run(unsteady),
            lambda: windsim.run(plain),
            peer_rounds=5,
        )
    assert ratio > 1 / 3
