"""Factors H of a coherence matrix, H·Hᵀ = C."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from windsim._arrays import Floats, Singles
from windsim.errors import warn
from windsim.wind._checks import COMPONENTS
from windsim.wind.groups import Group


def coherence_factor(group: Group, frequency: float, negligible: float) -> tuple[Singles, float]:
    """H as (record, source), and the largest error in coherence if C is indefinite.

    Entries of H below `negligible` become zeros, which `mix` skips. Every row keeps a length of one, so no
    point loses variance.
    """
    factor, error = None, 0.0
    width = int(np.searchsorted(frequency * group.nearest, -math.log(negligible / 100)))
    if len(group.components) == 1 and 2 * width < group.sources:
        factor = _banded(group, frequency, width, negligible)
    if factor is None:
        factor, error = _dense(group.coherence(frequency), negligible)
    return factor if group.records == group.sources else factor[group.source_of], error


def _banded(group: Group, frequency: float, width: int, negligible: float) -> Singles | None:
    size = group.sources
    exponents = group.separations[0].band(width).exponents(frequency)
    band, failed = lapack.dpbtrf(np.exp(-np.minimum(exponents, 60.0)).T, lower=1, overwrite_ab=1)
    if failed:
        return None
    transposed = np.zeros(size * (size + width + 1), dtype=np.float32)
    transposed.reshape(size, -1)[:, :width] = band.T
    return _tidy(transposed[: size * (size + width)].reshape(size, -1)[:, :size].T, negligible)


def _dense(matrix: Floats, negligible: float) -> tuple[Singles, float]:
    factor, failed = lapack.dpotrf(matrix.T, lower=1, clean=1)
    if not failed:
        return _tidy(factor, negligible), 0.0
    root = nearest_root(matrix)
    return _tidy(root, negligible), float(np.abs(root @ root.T - matrix).max())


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


def _tidy(factor: Floats | Singles, negligible: float) -> Singles:
    kept = np.ascontiguousarray(factor, dtype=np.float32)
    kept *= np.abs(kept) >= negligible
    kept /= np.sqrt(np.einsum("ij,ij->i", kept, kept))[:, None]
    return kept
