"""Natural modes: K·φ = ω²·M·φ."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from windsim._arrays import Floats, Integers, Sparse
from windsim._kernels.rows import Rows
from windsim.errors import InputError, Names, RunError
from windsim.structure.factor import symmetric_lu

EQUAL_FREQUENCIES = 1e-6
"""Modes whose frequencies differ by less than this share are taken as a repeated frequency."""

_DENSE_BELOW = 300
_MASSLESS_BELOW = 1e-14  # of the largest 1/ω²


@dataclass(frozen=True, eq=False)
class Modes:
    """Shapes have a largest translation of +1, or in pure torsion a largest rotation of +1 rad."""

    frequency: Floats  # Hz
    modal_mass: Floats  # φᵀMφ
    shapes: Floats  # (dof, mode)

    def __len__(self) -> int:
        return len(self.frequency)

    @property
    def angular_frequency(self) -> Floats:
        return 2 * np.pi * self.frequency

    @property
    def modal_stiffness(self) -> Floats:
        return self.modal_mass * self.angular_frequency**2

    def deflection(self, forces: Floats) -> Floats:
        """The part that these modes hold of the static deflection under `forces`, or under each column."""
        return self.shapes @ (forces.T @ self.shapes / self.modal_stiffness).T

    def lowest(self, count: int) -> Modes:
        return Modes(self.frequency[:count], self.modal_mass[:count], self.shapes[:, :count])

    def followed_by(self, others: Modes) -> Modes:
        return Modes(
            np.concatenate([self.frequency, others.frequency]),
            np.concatenate([self.modal_mass, others.modal_mass]),
            np.hstack([self.shapes, others.shapes]),
        )

    def repeats(self, count: int) -> bool:
        """Whether the mode after the first `count` has the frequency of the last of them."""
        return count < len(self) and count not in _cluster_starts(self.frequency)

    def index(self, number: int) -> int:
        """The position of a mode that a user counts from 1."""
        if number < 1:
            raise InputError(f"there is no mode {number}. Count the modes from 1.")
        if number > len(self):
            raise InputError(
                f"there is no mode {number}: {len(self)} are kept. Choose a lower one or raise {Names.MODES}."
            )
        return number - 1


def lowest_whole_clusters(stiffness: Sparse, mass: Sparse, factor: Any, count: int) -> tuple[Floats, Floats]:
    """As `lowest_modes`, and on past `count` until a repeated frequency there has all its shapes.

    Part of such a set points wherever rounding sends it; only the whole can be turned to the global axes.
    """
    extra = 2
    while True:
        squares, shapes = lowest_modes(stiffness, mass, factor, count + extra)
        if len(squares) < count + extra or (_cluster_starts(np.sqrt(squares)) >= count).any():
            return squares, shapes
        extra *= 4


def _cluster_starts(frequency: Floats) -> Integers:
    """The modes whose frequency is not a repeat of the one before."""
    return np.flatnonzero(np.diff(frequency) > EQUAL_FREQUENCIES * frequency[1:]) + 1


def lowest_modes(stiffness: Sparse, mass: Sparse, factor: Any, count: int) -> tuple[Floats, Floats]:
    """ω² and mass-normalised shapes of the lowest `count` modes, or of all if there are fewer."""
    with_mass = int(np.count_nonzero(mass.diagonal()))
    if with_mass == 0:
        raise InputError("the structure has no mass that can move. Give a section a mass, or free a node.")
    wanted = count
    while with_mass > max(_DENSE_BELOW, 3 * wanted):
        squares, shapes = _sparse_modes(mass, factor, wanted)
        missed = _missed_modes(stiffness, mass, squares[:count])
        if missed <= 0:
            return squares[:count], shapes[:, :count]
        if wanted > 4 * count + 200:
            raise RunError(f"The eigenvalue solver misses {missed} of the lowest {count} modes.")
        wanted += max(missed, wanted // 2, 10)
    squares, shapes = _dense_modes(mass, factor)
    return squares[:count], shapes[:, :count]


def _sparse_modes(mass: Sparse, factor: Any, count: int) -> tuple[Floats, Floats]:
    """With K = L·D·Lᵀ, the eigenvalues of D^−½·L⁻¹·M·L⁻ᵀ·D^−½ are 1/ω².

    In this symmetric form Lanczos needs one product with M a step, and M may be singular.
    """
    order, scale = np.argsort(factor.perm_c), factor.U.diagonal() ** -0.5
    below = sparse.tril(factor.L, -1, format="csc")
    lower, upper, inertia = Rows(below.tocsr()), Rows(below.T), Rows(mass.tocsr()[order][:, order])

    def shape_of(vector: Floats) -> Floats:
        shape = scale * vector
        upper.substitute(shape, True)
        return shape

    def product(vector: Floats) -> Floats:
        forces = inertia.multiply(shape_of(vector))
        lower.substitute(forces, False)
        return scale * forces

    start = np.random.default_rng(0).standard_normal(len(order))
    operator = LinearOperator(mass.shape, matvec=product, dtype=float)
    values, vectors = eigsh(operator, count, which="LA", v0=start, tol=1e-12)
    squares = 1 / values[::-1]
    shapes = np.array([shape_of(vector) for vector in vectors.T[::-1]]).T * np.sqrt(squares)
    return squares, shapes[factor.perm_c]


def _missed_modes(stiffness: Sparse, mass: Sparse, squares: Floats) -> int:
    """Sturm's check: K − σM has one negative pivot for each ω² below σ. Lanczos can skip repeated ones."""
    shift = squares[-1] * (1 - 1e-3)
    pivots = symmetric_lu(stiffness - shift * mass).U.diagonal()
    return int(np.count_nonzero(pivots < 0) - np.count_nonzero(squares < shift))


def _dense_modes(mass: Sparse, factor: Any) -> tuple[Floats, Floats]:
    """With M = R·Rᵀ, the eigenvalues of Rᵀ·K⁻¹·R are 1/ω². DOFs without mass drop out."""
    moving = np.flatnonzero(mass.diagonal())
    scale = np.sqrt(mass.diagonal()[moving])
    values, vectors = linalg.eigh(mass[moving][:, moving].toarray() / np.outer(scale, scale))
    kept = values > 1e-12 * values[-1]
    root = np.zeros((mass.shape[0], np.count_nonzero(kept)))
    root[moving] = scale[:, None] * vectors[:, kept] * np.sqrt(values[kept])
    deflections = factor.solve(root)
    inverse_squares, vectors = linalg.eigh(root.T @ deflections)
    order = np.flatnonzero(inverse_squares > _MASSLESS_BELOW * inverse_squares[-1])[::-1]
    squares = 1 / inverse_squares[order]
    shapes = deflections @ vectors[:, order]
    # Rounding leaks low modes into the highest ones; orthonormalising in order takes them out again.
    shapes *= squares
    triangle = np.linalg.qr(root.T @ shapes, mode="r")
    return squares, linalg.solve_triangular(triangle, shapes.T, trans="T").T


def align_repeated(frequency: Floats, shapes: Floats) -> Floats:
    """Turn mass-normalised shapes of a repeated frequency so that they follow the global axes.

    The weights also grow from node to node, so that equal, unconnected spans get a mode each.
    """
    aligned = shapes.copy()
    by_node = np.linspace(1.0, 1.25, len(shapes) // 6)
    weights = np.outer(by_node, [1.0, 2.0, 3.0, 1.0, 1.0, 1.0]).reshape(-1, 1)
    for cluster in np.split(np.arange(len(frequency)), _cluster_starts(frequency)):
        if len(cluster) > 1:
            block = shapes[:, cluster]
            aligned[:, cluster] = block @ np.linalg.eigh(block.T @ (weights * block))[1]
    return aligned


def normalise(
    frequency: Floats, modal_mass: Floats, shapes: Floats, extent: float, dofs: int | None = None
) -> Modes:
    """Scale shapes of any size to windsim's convention. `extent` compares rotations with translations.

    Only the first `dofs` rows are the nodes'.
    """
    nodal = shapes[:dofs].reshape(-1, 2, 3, len(frequency))
    translation, rotation = (_largest(nodal[:, part].reshape(-1, len(frequency))) for part in (0, 1))
    scale = np.where(np.abs(translation) > 1e-6 * extent * np.abs(rotation), translation, rotation)
    return Modes(frequency, modal_mass / scale**2, shapes / scale)


def _largest(values: Floats) -> Floats:
    """Each column's largest size, with the sign of its first entry that large, so rounding cannot flip it."""
    size = np.abs(values).max(axis=0)
    first = np.argmax(np.abs(values) >= size * (1 - 1e-6), axis=0)
    return size * np.sign(values[first, np.arange(values.shape[1])])
