"""Factors H of a coherence matrix, H·Hᵀ = C."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from windsim._arrays import Floats
from windsim._kernels import waws as kernel
from windsim.errors import warn
from windsim.wind._checks import COMPONENTS
from windsim.wind.groups import Group

KEPT_BYTES = 20_000_000  # of one group's factors


class Factors:
    """H as (record, source) at any frequency, with the largest error in coherence if C is indefinite.

    Negligible entries of H are dropped. Every row keeps a length of one, so no point loses variance. Factors
    are kept for the next segment or seed, as far as there is room.
    """

    def __init__(self, group: Group) -> None:
        self._group = group
        self._negligible = min(max(group.target.turbulence.coherence_tolerance / 20, 1e-7), 1e-4)
        self._kept: dict[float, tuple[kernel.Factor, float]] = {}
        self._room = KEPT_BYTES

    def at(self, frequencies: list[float]) -> list[tuple[kernel.Factor, float]]:
        """Threads may ask for different frequencies at once."""
        missing = [frequency for frequency in frequencies if frequency not in self._kept]
        made = {
            frequency: self._dense(frequency) if factor is None else (factor, 0.0)
            for frequency, factor in zip(missing, self._banded(np.array(missing)), strict=True)
        }
        size = sum(factor.nbytes + 300 for factor, _ in made.values())
        if size <= self._room:
            self._room -= size
            self._kept.update(made)
        return [made.get(frequency) or self._kept[frequency] for frequency in frequencies]

    def _banded(self, frequencies: Floats) -> list[kernel.Factor | None]:
        """Cholesky factors of one component, without the diagonals whose coherence is negligible."""
        group = self._group
        if len(group.components) > 1 or not len(frequencies):
            return [None] * len(frequencies)
        widths = np.searchsorted(group.nearest, -math.log(self._negligible / 10) / frequencies)
        widths[widths > 0.7 * group.sources] = group.sources
        apart = group.separations[0]
        return kernel.factorise(
            apart.times, apart.offsets, frequencies, widths, group.source_of, self._negligible
        )

    def _dense(self, frequency: float) -> tuple[kernel.Factor, float]:
        matrix, error = self._group.coherence(frequency), 0.0
        root, failed = lapack.dpotrf(matrix.T, lower=1, clean=1)
        if failed:
            root = nearest_root(matrix)
            error = float(np.abs(root @ root.T - matrix).max())
        return kernel.pack(np.asfortranarray(root), self._group.source_of, self._negligible), error


def nearest_root(matrix: Floats) -> Floats:
    """The symmetric root of `matrix` without its negative eigenvalues, with rows of length one."""
    values, vectors = np.linalg.eigh(matrix)
    root = (vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T
    return root / np.linalg.norm(root, axis=1, keepdims=True)


def warn_indefinite(group: Group, frequencies: ArrayLike, errors: ArrayLike) -> bool:
    """Warn, and return True, if `nearest_root` cost more coherence than the tolerance at any frequency."""
    error, frequency = np.max(errors), np.asarray(frequencies)[np.argmax(errors)]
    if error <= max(group.target.turbulence.coherence_tolerance, 1e-6):
        return False
    names = " and ".join(COMPONENTS[component] for component in group.components)
    warn(
        f"No wind has the coherence asked of {names} at these points: its matrix is indefinite. A near one "
        f"is used, which keeps every spectrum and differs in coherence by up to {error:.2g}, at "
        f"{frequency:.2g} Hz."
    )
    return True
