"""Each guideline constant, as its source gives it. The manual says which are only recalled."""

from types import SimpleNamespace

import numpy as np
import pytest

from windsim.aero import annex_e
from windsim.comfort import criteria, curves
from windsim.design import factors
from windsim.pedestrians import gait, interaction, jrc, mass, people, response_spectra, setra
from windsim.wind import profiles

WALKING = [(1.25, 0), (1.7, 1), (2.1, 1), (2.3, 0), (2.5, 0), (3.4, 0.25), (4.2, 0.25), (4.6, 0)]
SETRA_WALKING = [[(1.0, 0), (1.7, 1), (2.1, 1), (2.6, 0)], [(2.6, 0), (3.4, 1), (4.2, 1), (5.0, 0)]]
SETRA_LATERAL = [[(0.3, 0), (0.5, 1), (1.1, 1), (1.3, 0)], [(1.3, 0), (1.7, 1), (2.1, 1), (2.5, 0)]]
# kF in kN², C, a1 to a3, b1 to b3 and ka, at 0.5, 1.0 and 1.5 persons/m².
SPECTRA = {
    "vertical": [
        (1.20e-2, 2.95, -0.07, 0.60, 0.075, 0.003, -0.040, -1.000, 3.92),
        (7.00e-3, 3.70, -0.07, 0.56, 0.084, 0.004, -0.045, -1.000, 3.80),
        (3.34e-3, 5.10, -0.08, 0.50, 0.085, 0.005, -0.060, -1.005, 3.74),
    ],
    "lateral": [
        (2.85e-4, 6.8, -0.08, 0.50, 0.085, 0.005, -0.060, -1.005, 3.77),
        (2.85e-4, 7.9, -0.08, 0.44, 0.096, 0.007, -0.071, -1.000, 3.73),
        (2.85e-4, 12.6, -0.07, 0.31, 0.120, 0.009, -0.094, -1.020, 3.63),
    ],
}


def three(vertical, longitudinal, lateral):
    return {"vertical": vertical, "longitudinal": longitudinal, "lateral": lateral}


def two(vertical, horizontal):
    return {"vertical": vertical, "horizontal": horizontal}


SOURCES = {
    "JRC: P": (jrc.FORCE, three(280, 140, 35)),
    "JRC: traffic": ([jrc.TC1_PEOPLE, jrc.DENSITY], [15, {"TC2": 0.2, "TC3": 0.5, "TC4": 1, "TC5": 1.5}]),
    "JRC: ψ": (jrc.REDUCTION, three(WALKING, WALKING, [(0.5, 0), (0.7, 1), (1.0, 1), (1.2, 0)])),
    "JRC: n′": ([jrc.equivalent_density(each, 4 / each, 0.25) * 2 / each for each in (0.5, 1)], [5.4, 1.85]),
    "JRC: mass": ([jrc.PERSON_MASS, mass.MASS_COUNTS_ABOVE], [70, 0.05]),
    "JRC: classes": (criteria.JRC_LIMITS, two([0.5, 1, 2.5], [0.1, 0.3, 0.8])),
    "JRC: lock-in": (interaction.LOCK_IN_DAMPING, 300),
    "JRC: jogger": (
        [gait.JOGGER_FORCE, gait.JOGGER_SPEED, gait.JOGGER_REDUCTION],
        [1250, 3, [(1.9, 0), (2.2, 1), (2.7, 1), (3.5, 0)]],
    ),
    "CUR96: ψ": (jrc.CUR96_FLOOR, [2.2, 3.4, 0.25]),
    "CUR96: factors": (
        [factors.MATERIAL_FACTORS["CUR96"]["strength"], factors.CONVERSION_FACTORS["CUR96"]],
        [[1.35, 1.2], {"temperature": 0.9, "moisture": 0.9, "fatigue": 1.0, "creep": 0.7}],
    ),
    "Sétra: densities": ([setra.DENSITY, setra.FULL_DENSITY], [{"III": 0.5, "II": 0.8, "I": 1}, 1]),
    "Sétra: second harmonic": (setra.SECOND_FORCE, three(70, 35, 7)),
    "Sétra: ψ": (setra.REDUCTION, three(SETRA_WALKING, SETRA_WALKING, SETRA_LATERAL)),
    "Sétra: limits": (
        [criteria.SETRA_LIMITS, criteria.SETRA_LOCK_IN],
        [two([0.5, 1, 2.5], [0.15, 0.3, 0.8]), 0.1],
    ),
    "Sétra: walker": (
        [gait.WEIGHT, gait.SETRA_HARMONICS, np.degrees(gait.SETRA_PHASES), gait.LATERAL_HARMONICS],
        [700, [0.4, 0.1, 0.1], [0, 90, 90], [0.05]],
    ),
    "EN 1990": (
        [criteria.EN1990_LIMITS, criteria.EN1990_CROWD_LIMITS, criteria.EN1990_FREQUENCIES],
        [two(0.7, 0.2), two(0.7, 0.4), two(5, 2.5)],
    ),
    "ISO 10137: multiples": (curves.ISO10137_MULTIPLIERS, {"walking": two(60, 60), "standing": two(30, 60)}),
    "ISO 10137: base curves": (
        {way: curve.at(np.array([1.0, 2, 4, 8, 16, 80])) for way, curve in curves.ISO10137_CURVES.items()},
        two([0.01, 0.01 / 2**0.5, 0.005, 0.005, 0.01, 0.05], [0.0036, 0.0036, 0.0072, 0.0144, 0.0288, 0.144]),
    ),
    "Young": (
        gait.young_harmonics(np.array([2.0, 3.0])),
        [[0.4305, 0.0914, 0.0714, 0.065], [0.56, 0.1026, 0.0906, 0.091]],
    ),
    "Weidmann": (gait.crowd_speed(1.0), 1.34 * (1 - np.exp(-1.913 * (1 - 1 / 5.4)))),
    "Step rate": (gait.step_rate_at(2.0), 2 * 2.93 - 4 * 1.59 + 8 * 0.35),
    "People": ([people.LOG_MASS, interaction.WALKING_BODY], [[4.28, 0.21], [2.85, 0.29]]),
    "EN 1991-1-4: terrain": (
        [profiles.TERRAINS, profiles.TERRAIN_TOP, profiles.SIGMA_RATIOS],
        [
            {"0": [0.003, 1], "I": [0.01, 1], "II": [0.05, 2], "III": [0.3, 5], "IV": [1, 10]},
            200,
            [1, 0.75, 0.5],
        ],
    ),
    "N400: length scales": (profiles.SCALE_RATIOS, [1, 1 / 4, 1 / 12]),
    "Annex E": (
        [annex_e.VISCOSITY, annex_e.CIRCLE_STROUHAL, annex_e.LIMITING_AMPLITUDE],
        [15e-6, 0.18, 0.4],
    ),
    "Annex E: K and Kw": ([annex_e.CANTILEVER_SHAPE_FACTOR, annex_e.MOST_CORRELATED], [0.13, 0.6]),
    "Annex E: clat": (annex_e.CIRCLE_LIFT, [[3e5, 5e5, 5e6, 1e7], [0.7, 0.2, 0.2, 0.3]]),
    "Annex E: Ka": (annex_e.CIRCLE_DAMPING, [[1e5, 5e5, 1e6], [2, 0.5, 1]]),
    "Annex E: Cc": (annex_e.CIRCLE_EXCITATION, [[1e5, 5e5, 1e6], [0.02, 0.005, 0.01]]),
}


def flat(value):
    if isinstance(value, dict):
        return flat([value[key] for key in sorted(value)])
    return [each for item in value for each in flat(item)] if np.iterable(value) else [value]


@pytest.mark.parametrize("name", SOURCES)
def test_a_constant_is_its_sources(name):
    ours, theirs = SOURCES[name]
    assert flat(ours) == pytest.approx(flat(theirs), rel=1e-12)


@pytest.mark.parametrize("direction", SPECTRA)
@pytest.mark.parametrize("row", range(3))
def test_the_response_spectra(direction, row):
    force, scale, *powers, factor = SPECTRA[direction][row]
    first, second = np.polyval(powers[:3], 1.7), np.polyval(powers[3:], 1.7)
    right = factor * np.sqrt(first * 0.01**second * scale * 1e6 * force * 100) / 5e4
    ours = response_spectra.characteristic_acceleration(1.7, 5e4, 0.01, (row + 1) / 2, 100, direction)
    assert ours == pytest.approx(right)


@pytest.mark.parametrize("share", [0.5, 1.0, 2.0])
def test_the_peak_factor_of_annex_e(share):
    """kp = √2·(1 + 1.2·arctan(0.75·(Sc/(4πKa))⁴))."""
    mode = SimpleNamespace(frequency=1.0, equivalent_mass=125.0, damping_ratio=0.02 * share, length=50.0)
    resonance = annex_e.VortexResonance(annex_e.Wake(1.0, damping_parameter=2.0), mode, 1.25)
    right = np.sqrt(2) * (1 + 1.2 * np.arctan(0.75 * share**4))
    assert resonance.second_approach() / resonance.sigma == pytest.approx(right)
