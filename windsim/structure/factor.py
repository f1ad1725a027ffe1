"""Factorising a stiffness matrix, and finding where a structure is loose."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from windsim._arrays import Floats, Sparse
from windsim.errors import InputError, warn

# The least eigenvalue of the stiffness matrix scaled to a unit diagonal. Rounding alone gives about 1e-16.
_MECHANISM_BELOW = 2e-15
_INACCURATE_BELOW = 1e-13


def symmetric_lu(matrix: Sparse, ordering: str = "MMD_AT_PLUS_A") -> Any:
    """SuperLU without pivoting, so that U = D·Lᵀ. Raises RuntimeError on a zero pivot."""
    return splu(matrix.tocsc(), permc_spec=ordering, diag_pivot_thresh=0.0, options={"SymmetricMode": True})


def factorise_stiffness(
    stiffness: Sparse, describe: Callable[[int], str], noise: Floats | float = 0.0, compressed: bool = False
) -> Any:
    """The factor of `stiffness`, or an error that names, through `describe`, a DOF that is loose.

    A diagonal term no larger than `noise` is rounding, not stiffness. A `compressed` structure may buckle.
    """
    diagonal = stiffness.diagonal()
    if compressed and diagonal.min() < -np.max(noise):
        raise _buckling(describe(int(np.argmin(diagonal))))
    loose = np.flatnonzero(diagonal <= noise)
    if loose.size:
        raise mechanism(describe(int(loose[0])))
    try:
        factor = symmetric_lu(stiffness)
    except RuntimeError:
        shifted = symmetric_lu(stiffness + sparse.diags_array(1e-13 * diagonal))
        raise mechanism(describe(_softest(shifted, stiffness)[1])) from None
    softness, dof = _softest(factor, stiffness)
    if not softness > _MECHANISM_BELOW:
        raise mechanism(describe(dof))
    if compressed and (factor.U.diagonal() < 0).any():
        raise _buckling(describe(dof))
    if softness < _INACCURATE_BELOW:
        warn(
            f"The stiffness matrix is nearly singular at {describe(dof)}: rounding may change "
            f"displacements by {100 * np.finfo(float).eps / softness:.1f} %. Use fewer, longer elements, "
            "or rigid offsets in place of very stiff ones."
        )
    return factor


def _softest(factor: Any, stiffness: Sparse) -> tuple[float, int]:
    """By inverse iteration: the least scaled eigenvalue, and the DOF that moves most in its shape."""
    diagonal = stiffness.diagonal()
    shape: Floats = np.random.default_rng(0).standard_normal(len(diagonal)) / np.sqrt(diagonal)
    for _ in range(3):
        shape = factor.solve(diagonal * shape)
        shape /= np.sqrt(diagonal @ shape**2)
    return abs(float(shape @ (stiffness @ shape))), int(np.argmax(diagonal * shape**2))


def mechanism(where: str) -> InputError:
    return InputError(
        f"the structure is a mechanism: nothing holds {where}. "
        "Add a support, connect the node, take away an end release, or give a cable its pretension."
    )


def _buckling(where: str) -> InputError:
    return InputError(
        f"the structure buckles under its dead load and pretension, and is softest at {where}. "
        "Stiffen it, or check the units of the masses and the pretension."
    )
