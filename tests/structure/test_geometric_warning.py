"""A frame says so where the geometric stiffness that it leaves out would move a mode."""

import numpy as np
import pytest

import windsim
from tests.cases import ARCH, gusty, warnings_about

WORDS = "Geometric stiffness is off"


def column(make_case, share, **structure):
    """A light column with `share` of its buckling load π²EI/(4L²) on top: f falls by about √(1 − share)."""
    section = {"E": 210e9, "G": 81e9, "A": 0.01, "Iy": 1e-4, "Iz": 1e-4, "J": 2e-4, "mass": 0.1}
    top = {"node": 11, "mass": share * np.pi**2 * 210e9 * 1e-4 / 400 / 9.80665}
    return make_case(
        None,
        structure={
            "tower": {"height": 10.0, "section": "post", "elements": 10},
            "masses": [top],
            **structure,
        },
        sections={"post": section},
        wind=gusty(),
        aerodynamics=[{"group": "tower", "diameter": 0.3, "drag_coefficient": 1.0}],
        solver={"modes": 2, "duration": 20.0},
    )


@pytest.mark.parametrize(
    "analysis", [windsim.check, windsim.run, windsim.spectral, windsim.stability, windsim.compute_modes]
)
def test_a_loaded_column(make_case, analysis):
    [warning] = warnings_about(analysis(column(make_case, 0.19)), WORDS)
    assert "lower it by about 10 %" in warning
    assert not warnings_about(analysis(column(make_case, 0.08)), WORDS)
    assert not warnings_about(analysis(column(make_case, 0.19, geometric_stiffness=True)), WORDS)


def test_a_column_that_would_buckle(make_case):
    assert warnings_about(windsim.check(column(make_case, 1.2, geometric_stiffness=False)), "would buckle it")


def test_the_arch_is_told_what_turning_it_on_does():
    off, on = (
        windsim.check(windsim.load_case(ARCH, {"structure.geometric_stiffness": each}))
        for each in (False, True)
    )
    assert warnings_about(
        off, f"lower it by about {100 * (1 - on['frequency'][0] / off['frequency'][0]):.0f} %"
    )
    decks = [{"group": f"{side}_deck", "width": 3.0} for side in ("windward", "leeward")]
    keys = {"footbridge": {"decks": decks, "situations": [{"density": 0.2}]}, "solver.modes": 30}
    assert warnings_about(windsim.assess_footbridge(windsim.load_case(ARCH, keys)), WORDS)
