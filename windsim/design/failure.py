"""When a ply starts to fail.

Each ratio is the factor by which all the stresses may grow together before it does, and is infinite where
there is no stress. `stress` is in Pa, with three or six components on its last axis (see `plies`).
"""

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim.design.plies import Limits, Ply
from windsim.errors import InputError


def tsai_wu_coefficients(strength: Limits, components: int = 6) -> tuple[Floats, Floats]:
    """Fi = 1/Rit − 1/Ric, Fii = 1/(Rit·Ric), and between normal stresses Fij = −√(Fii·Fjj)/2."""
    positive, negative = strength.bounds(components)
    squares = 1 / (positive * negative)
    normal = np.sqrt(squares) * (np.arange(components) < (3 if components == 6 else 2))
    quadratic = -0.5 * np.outer(normal, normal)
    np.fill_diagonal(quadratic, squares)
    return 1 / positive - 1 / negative, quadratic


def tsai_wu_ratio(ply: Ply, stress: ArrayLike) -> Floats:
    """The positive root S of S²·Fij·σi·σj + S·Fi·σi = 1 (Chróścielewski et al., eq. 1 to 5).

    In three dimensions the surface is open along one direction of stress, where S can be infinite.

    Parameters
    ----------
    ply : Ply
        With its limits.
    stress : array_like
        In Pa. The last axis holds 11, 22, 12, or 11, 22, 33, 23, 13, 12.

    Returns
    -------
    numpy.ndarray
        The factor by which the stresses may grow before the ply fails. Infinite where there is no stress.

    Raises
    ------
    InputError
        If the ply lacks a limit that is needed, or a stress is not finite.

    Examples
    --------
    >>> strength = design.Limits(tension=[800e6, 40e6], compression=[600e6, 120e6], shear=[60e6])
    >>> ply = design.Ply(E1=40e9, E2=10e9, G12=4e9, nu12=0.3, strength=strength)
    >>> design.tsai_wu_ratio(ply, [200e6, 10e6, 15e6])
    """
    stresses = _finite(stress)
    linear, quadratic = tsai_wu_coefficients(_strength(ply), stresses.shape[-1])
    first = stresses @ linear
    second = np.maximum(np.einsum("...i,ij,...j->...", stresses, quadratic, stresses), 0.0)
    with np.errstate(divide="ignore"):
        return 2 / (first + np.sqrt(first**2 + 4 * second))


def maximum_stress_ratio(ply: Ply, stress: ArrayLike) -> Floats:
    """The least of each component's strength over its stress.

    Parameters
    ----------
    ply : Ply
        With its limits.
    stress : array_like
        In Pa. The last axis holds 11, 22, 12, or 11, 22, 33, 23, 13, 12.

    Returns
    -------
    numpy.ndarray
        The factor by which the stresses may grow before the ply fails. Infinite where there is no stress.

    Raises
    ------
    InputError
        If the ply lacks a limit that is needed, or a stress is not finite.

    Examples
    --------
    >>> strength = design.Limits(tension=[800e6, 40e6], compression=[600e6, 120e6], shear=[60e6])
    >>> ply = design.Ply(E1=40e9, E2=10e9, G12=4e9, nu12=0.3, strength=strength)
    >>> design.maximum_stress_ratio(ply, [200e6, 10e6, 15e6])
    """
    stresses = _finite(stress)
    return _least_ratio(stresses, *_strength(ply).bounds(stresses.shape[-1]))


def maximum_strain_ratio(ply: Ply, stress: ArrayLike) -> Floats:
    """The least of each component's ultimate strain over its strain.

    Without `ply.ultimate_strain`, the limits are the strengths over the moduli.

    Parameters
    ----------
    ply : Ply
        With its limits.
    stress : array_like
        In Pa. The last axis holds 11, 22, 12, or 11, 22, 33, 23, 13, 12.

    Returns
    -------
    numpy.ndarray
        The factor by which the stresses may grow before the ply fails. Infinite where there is no stress.

    Raises
    ------
    InputError
        If the ply lacks a limit that is needed, or a stress is not finite.

    Examples
    --------
    >>> strength = design.Limits(tension=[800e6, 40e6], compression=[600e6, 120e6], shear=[60e6])
    >>> ply = design.Ply(E1=40e9, E2=10e9, G12=4e9, nu12=0.3, strength=strength)
    >>> design.maximum_strain_ratio(ply, [200e6, 10e6, 15e6])
    """
    stresses = _finite(stress)
    components = stresses.shape[-1]
    limits = (ply.ultimate_strain or _strength(ply)).bounds(components)
    compliance = ply.compliance(components)
    scale = 1.0 if ply.ultimate_strain else np.diag(compliance)
    return _least_ratio(stresses @ compliance, limits[0] * scale, limits[1] * scale)


def _least_ratio(values: Floats, positive: Floats, negative: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / (np.abs(values) / np.where(values > 0, positive, negative)).max(axis=-1)


def _strength(ply: Ply) -> Limits:
    if ply.strength is None:
        raise InputError("the ply has no strength. Give its tension, compression and shear strengths.")
    return ply.strength


def _finite(stress: ArrayLike) -> Floats:
    stresses = np.atleast_1d(np.asarray(stress, dtype=float))
    if not np.isfinite(stresses).all():
        raise InputError("a stress is not a finite number. Check where it comes from.")
    return stresses
