"""Factors H of a coherence matrix, H·Hᵀ = C."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from windsim._arrays import Floats, Singles
from windsim._kernels import waws as kernel
from windsim.errors import warn
from windsim.wind._checks import COMPONENTS
from windsim.wind.groups import Group


def coherence_factor(group: Group, frequency: float, negligible: float) -> tuple[Singles, float]:
    """H as (record, source), and the largest error in coherence if C is indefinite.

    Entries of H below `negligible` become zeros, which `mix` skips. Every row keeps a length of one, so no
    point loses variance.
    """
    band = _banded(group, frequency, negligible / 10) if len(group.components) == 1 else None
    rows, error = _dense(group, frequency) if band is None else (band, 0.0)
    factor = np.zeros((group.sources, group.sources), dtype=np.float32)
    kernel.unpack(rows, band is not None, negligible, factor)
    return factor if group.records == group.sources else factor[group.source_of], error


def _banded(group: Group, frequency: float, least: float) -> Floats | None:
    """The band of the Cholesky factor, if the coherence falls below `least` soon enough to have one."""
    skewed, nearest = group.bands
    width = int(np.searchsorted(nearest, -math.log(least) / frequency))
    if 2 * width > group.sources:
        return None
    band, failed = lapack.dpbtrf(skewed.last(width).coherence(frequency).T, overwrite_ab=1)
    return None if failed else band.T


def _dense(group: Group, frequency: float) -> tuple[Floats, float]:
    upper, failed = lapack.dpotrf(group.coherence(frequency).T, clean=1, overwrite_a=1)
    if not failed:
        return upper.T, 0.0
    matrix = group.coherence(frequency)
    root = nearest_root(matrix)
    return root, float(np.abs(root @ root.T - matrix).max())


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
