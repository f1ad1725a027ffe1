"""Doubts about how the wind's loads act together, and on the kept modes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from windsim.aero.cross_wind import CLOSE
from windsim.aero.quasi_steady import QuasiSteadyLoad
from windsim.errors import warn
from windsim.loads.base import Load
from windsim.loads.harmonic import HarmonicLoad
from windsim.model.structure.dampers import warn_of_detuning
from windsim.model.structure.dynamics import Dynamics
from windsim.solver.stability import AT_REST, Linearised

_MISSED_AT_MOST = 0.05  # of a response


def warn_of_unkept_twist(dynamics: Dynamics, loads: Sequence[Load]) -> None:
    """The modal method feeds only the kept modes' twist back into the forces.

    The measure is the twist that the other modes take under the forces of a uniform twist of 1 rad.
    """
    modes = dynamics.system.modes
    for load in loads:
        if not isinstance(load, QuasiSteadyLoad):
            continue
        forces = -load.impedance(AT_REST, fitted=False)[1][0, :, :, 2].ravel() @ load.pattern
        if not forces.any():
            continue
        unkept = dynamics.frame.static(forces) - modes.deflection(forces)
        if (share := np.abs(load.sensors @ unkept).max()) > _MISSED_AT_MOST:
            warn(
                f"{load.name}: the {len(dynamics.modes)} kept modes miss twist that changes the forces of "
                f"the gusts on {load.exposure.label} by up to {100 * share:.0f} %. Raise solver.modes until "
                "the torsional modes are among them."
            )


def warn_of_harmonic_vortices(dynamics: Dynamics, loads: Sequence[Load], in_wind: Linearised) -> None:
    """A harmonic load stands for the whole resonance only with the structure's own damping."""
    system = dynamics.system
    modes, roots = system.modes, np.sqrt(system.modes.modal_mass)
    for load in loads:
        if not (isinstance(load, HarmonicLoad) and load.name.startswith("vortex")):
            continue
        if dynamics.dampers:
            warn_of_detuning(system, load)
        close = np.abs(modes.frequency / load.resonance.frequency - 1) < CLOSE
        driven = close * (load.pattern @ modes.shapes)[0] / roots
        own, whole = (driven / roots) @ system.damping @ (driven / roots), driven @ in_wind.damping @ driven
        if own < (1 - _MISSED_AT_MOST) * whole:
            warn(
                f"{load.name}: the damping that [[aerodynamics]] adds lowers this resonance by "
                f"{100 * (1 - own / whole):.0f} %, and cannot be counted on at lock-in. For the structure's "
                "own damping alone, set relative_motion = false."
            )
