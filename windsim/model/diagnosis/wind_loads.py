"""Warnings about how the wind's loads act together, and on the kept modes."""

from collections.abc import Sequence

import numpy as np

from windsim.aero.quasi_steady import QuasiSteadyLoad
from windsim.errors import InputError, warn
from windsim.loads.base import Load, StripLoad
from windsim.loads.harmonic import HarmonicLoad
from windsim.model.structure.dynamics import Dynamics
from windsim.solver.stability import AT_REST, LIGHTLY_DAMPED, Linearised
from windsim.structure.close_modes import CLOSE
from windsim.structure.system import ModalSystem

_MISSED_AT_MOST = 0.05  # of a response
_FIT_WARNS_ABOVE = 0.1  # of a root's damping, which is 5 % of its resonant RMS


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
        close = np.abs(modes.frequency / modes.frequency[load.resonance.index] - 1) < CLOSE
        driven = close * (load.pattern @ modes.shapes)[0] / roots
        own, whole = (driven / roots) @ system.damping @ (driven / roots), driven @ in_wind.damping @ driven
        if own < (1 - _MISSED_AT_MOST) * whole:
            warn(
                f"{load.name}: the damping that [[aerodynamics]] adds lowers this resonance by "
                f"{100 * (1 - own / whole):.0f} %, and cannot be counted on at lock-in. For the structure's "
                "own damping alone, set relative_motion = false."
            )


def as_fitted(system: ModalSystem, loads: Sequence[Load], data: Linearised) -> tuple[Linearised, str]:
    """The system as a run steps it, with a remark on an instability that the run would miss.

    Refuses fitted forces that are unstable where their `data` are not.
    """
    names = " and ".join(load.name for load in loads if isinstance(load, StripLoad) and load.unsteady)
    if not names:
        return data, ""
    fit = Linearised.about(system, loads, fitted=True)
    if fit.instability() and not data.instability():
        raise InputError(
            f"{names}: the flutter derivatives are stable in this wind, but the functions fitted to them "
            f"give {fit.instability()}. Use `windsim spectral` at this speed, or smooth the table and "
            "extend it over that mode's reduced velocity."
        )
    if data.instability() and not fit.instability():
        return data, "; the functions fitted to the derivatives are stable, so the run will not show it"
    _warn_of_fit(names, data, fit)
    return fit, ""


def _warn_of_fit(names: str, data: Linearised, fit: Linearised) -> None:
    (roots, vectors), others = data.eigen, fit.eigen[0]
    nearest = others[np.argmin(np.abs(roots[:, None] - others), axis=1)]
    wanted, given = -roots.real / np.abs(roots), -nearest.real / np.abs(nearest)
    counts = (wanted > 1e-6) & (wanted < LIGHTLY_DAMPED)
    misses = np.where(counts, np.abs(given / np.where(counts, wanted, 1.0) - 1), 0.0)
    worst = int(np.argmax(misses))
    if misses[worst] > _FIT_WARNS_ABOVE:
        mode = int(np.argmax(np.abs(vectors[: data.own, worst])))
        warn(
            f"{names}: the fitted functions give mode {mode + 1} ({data.modes.frequency[mode]:.3g} Hz) a "
            f"damping of {100 * given[worst]:.2g} %, where the derivatives give {100 * wanted[worst]:.2g} %. "
            "`windsim spectral` uses the derivatives themselves."
        )
