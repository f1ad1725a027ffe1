"""A recursion x(t) = Σ A_m·s_m(t) + L·e(t) fitted to a cross-spectrum, s_m being filtered pasts of x.

A is the least-squares prediction of x from s under the target's covariances, and L·Lᵀ its error. With plain
delays these are the Yule-Walker equations of an AR model. With other poles the model is ARMA. Either way it
is stable, and has exactly the target's covariance of x and s (Georgiou, "Spectral analysis based on the state
covariance: the maximum entropy spectrum and linear fractional parametrization").
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from windsim._arrays import Floats
from windsim.errors import RunError
from windsim.wind import filters

DRIFT = 1e-5  # the relative change of the state's covariance in a step that rounding may cause
BATCH_BYTES = 50_000_000


@dataclass(frozen=True, eq=False)
class Recursion:
    poles: Floats
    weights: Floats  # A, (record, filter·record)
    noise: Floats  # L, (record, record)
    start: Floats  # a draw of the state from its stationary distribution, (filter, record)

    def cross_spectrum(self, frequency: float) -> Floats:
        """The real part of the one-sided cross-spectrum, `frequency` in cycles per sample."""
        size = len(self.noise)
        gains = filters.responses(self.poles, np.array([frequency]))[0]
        weights = self.weights.reshape(size, -1, size)
        feedback = gains.real @ weights + 1j * (gains.imag @ weights)
        response = np.linalg.solve(np.eye(size) - feedback, self.noise)
        parts = np.hstack([response.real, response.imag])
        return 2 * parts @ parts.T


def fit(
    poles: Floats,
    nodes: Floats,
    powers: Callable[[int], Floats],
    records: int,
    random: np.random.Generator,
) -> Recursion:
    """`powers(k)` is the covariance matrix of the part of x around the frequency nodes[k]."""
    covariance = _covariance(poles, nodes, powers, records)
    root, failed = linalg.lapack.dpotrf(covariance.T, lower=1, clean=1, overwrite_a=1)
    if failed:
        raise RunError("The recursion's equations are singular. Lower its order, or use the method 'waws'.")
    size = len(root) - records
    # Solving with the whole factor spares a copy of its leading block, the factor of the state's covariance.
    padded = np.vstack([root[size:, :size].T, np.zeros((records, records))])
    weights = linalg.solve_triangular(root, padded, trans="T", lower=True, check_finite=False)[:size].T
    start = root[:size, :size] @ random.standard_normal(size)
    model = Recursion(
        poles, np.ascontiguousarray(weights), root[size:, size:].copy(), start.reshape(-1, records)
    )
    check_stability(model, root)
    return model


def check_stability(model: Recursion, root: Floats) -> None:
    """Lyapunov's test: a step s → F·s + G·e is stable if P = F·P·Fᵀ + G·Gᵀ for a positive definite P.

    P is the leading block of root·rootᵀ. The equation is tried on a few vectors, in the norm of P⁻¹.
    """
    records, size = model.weights.shape
    bank, feed = filters.transition(model.poles)
    lower = root[:size, :size]

    def solve(vectors: Floats, trans: str) -> Floats:
        padded = np.vstack([vectors, np.zeros((records, vectors.shape[1]))])
        return linalg.solve_triangular(root, padded, trans=trans, lower=True, check_finite=False)[:size]

    def across(matrix: Floats, vectors: Floats) -> Floats:
        return (matrix @ vectors.reshape(matrix.shape[1], -1)).reshape(-1, vectors.shape[1])

    probes = np.random.default_rng(0).standard_normal((size, 4))
    vectors = solve(probes, "T")
    fed = across(feed[None, :], vectors)
    states = lower @ (lower.T @ (across(bank.T, vectors) + model.weights.T @ fed))
    values = model.weights @ states + model.noise @ (model.noise.T @ fed)
    stepped = solve(across(bank, states) + across(feed[:, None], values), "N")
    if not np.abs(stepped - probes).max() < DRIFT:
        raise RunError("The fitted recursion is not stable. Lower its order, or use the method 'waws'.")


def _covariance(poles: Floats, nodes: Floats, powers: Callable[[int], Floats], records: int) -> Floats:
    """Of (s_1, …, s_p, x): block (m, l) is Σₖ Re(g_m·conj g_l)·powers(k)."""
    count = len(poles) + 1
    if poles.any():
        gains = np.column_stack([filters.responses(poles, nodes), np.ones(len(nodes))])
        rows, columns = np.triu_indices(count)
        kernels = (gains[:, rows] * gains[:, columns].conj()).real
        block_of = np.empty((count, count), dtype=np.int64)
        block_of[rows, columns] = block_of[columns, rows] = np.arange(len(rows))
    else:
        lags = np.roll(np.arange(count), -1)
        kernels = np.cos(2 * np.pi * np.outer(nodes, np.arange(count)))
        block_of = np.abs(np.subtract.outer(lags, lags))
    blocks = np.zeros((kernels.shape[1], records**2))
    batches = min(len(nodes), 1 + 8 * len(nodes) * records**2 // BATCH_BYTES)
    for some in np.array_split(np.arange(len(nodes)), batches):
        blocks += kernels[some].T @ np.array([powers(k).ravel() for k in some])
    covariance = np.empty((count, records, count, records))
    for row in range(count):
        covariance[row] = blocks[block_of[row]].reshape(count, records, records).transpose(1, 0, 2)
    return covariance.reshape(count * records, -1)
