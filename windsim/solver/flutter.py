"""The roots of a structure against wind speed, and the speed at which one of them first grows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from windsim._arrays import Floats
from windsim.loads.base import Complexes
from windsim.solver.stability import Instability, Linearised

AtSpeed = Callable[[float], Linearised | None]  # None where the mean wind finds no equilibrium
_PRECISION = 1e-4  # of a speed


@dataclass(frozen=True, eq=False)
class Sweep:
    """A branch is named after the mode that it is in still air."""

    speeds: Floats  # those that were reached
    roots: Complexes  # (speed, branch)
    flutter_speed: float  # NaN if there is none
    flutter: Instability | None
    mode: int | None  # that names the branch that flutters, or that holds most of a damper's branch

    @property
    def frequency(self) -> Floats:
        return self.roots.imag / (2 * np.pi)

    @property
    def damping_ratio(self) -> Floats:
        return -self.roots.real / np.abs(self.roots)


def sweep(at_speed: AtSpeed, speeds: Floats, to_the_end: bool = True) -> Sweep:
    """Follow the roots from `speeds[0]`, which is zero. Without `to_the_end`, stop at flutter."""
    rows: list[Complexes] = []
    shapes, onset, found, branch = None, np.nan, None, None
    for index, speed in enumerate(speeds.tolist()):
        state = at_speed(speed)
        if state is None:
            break
        if found is None and index and state.flutter():
            onset, critical = _onset(at_speed, float(speeds[index - 1]), speed, state)
            found, near = critical.flutter(), _branches(critical, shapes)[0]
            branch = int(np.argmax(np.where(near.imag > 0, near.real, -np.inf)))
            branch = found.mode if found and branch >= critical.own else branch
        roots, shapes = _branches(state, shapes)
        rows.append(roots)
        if found and not to_the_end:
            break
    return Sweep(speeds[: len(rows)], np.array(rows), onset, found, branch)


def _onset(at_speed: AtSpeed, stable: float, unstable: float, state: Linearised) -> tuple[float, Linearised]:
    """By bisection, which asks nothing of the damping's smoothness."""
    least = _PRECISION * (unstable - stable)
    while unstable - stable > max(_PRECISION * unstable, least):
        middle = (stable + unstable) / 2
        trial = at_speed(middle)
        if trial is not None and trial.flutter():
            unstable, state = middle, trial
        else:
            stable = middle
    return (stable + unstable) / 2, state


def _branches(state: Linearised, before: Complexes | None) -> tuple[Complexes, Complexes]:
    """A root for each mode, and its vector: the one most like the branch's vector `before`."""
    (roots, vectors), count = state.eigen, len(state.modes)
    real = np.flatnonzero(roots.imag == 0)
    # A pair that has stopped oscillating shows by its slower root.
    kept = np.setdiff1d(np.arange(len(roots)), real[np.argsort(roots.real[real])][: len(real) // 2])
    roots, vectors = roots[kept], vectors[:, kept]
    likeness = np.abs(vectors[:count] if before is None else before.conj().T @ vectors)
    order = linear_sum_assignment(likeness**2, maximize=True)[1]
    return roots[order], vectors[:, order]
