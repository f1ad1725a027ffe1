"""Newmark and HHT integration of the whole frame, factorised once."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from windsim._arrays import Floats, Integers, Sparse
from windsim._kernels.direct import Stepper
from windsim.loads.base import Block
from windsim.solver.base import Probe
from windsim.solver.loading import Loading
from windsim.solver.schemes import Hht
from windsim.structure.assembly import assemble, select
from windsim.structure.damping import Rayleigh
from windsim.structure.factor import symmetric_lu
from windsim.structure.frame import Frame


class DirectSolver:
    """Works in a fill-reducing order of the nodes. Fixed unknowns stay in, cut off from the rest."""

    def __init__(
        self,
        frame: Frame,
        damping: Rayleigh,
        scheme: Hht,
        loading: Loading,
        probes: dict[str, Probe],
        step: float,
    ) -> None:
        self._loading = loading
        order = (6 * _node_order(frame)[:, None] + np.arange(6)).ravel()
        fixed = frame.fixed.ravel()[order]
        inward = (select(order, frame.size).T @ sparse.diags_array(1.0 - fixed)).tocsr()
        self._mass = inward.T @ frame.mass @ inward
        stiffness = inward.T @ frame.stiffness @ inward + sparse.diags_array(1.0 * fixed)
        weight = 1 + scheme.alpha
        on_mass = 1 + weight * scheme.gamma * step * damping.alpha
        on_stiffness = weight * (scheme.gamma * step * damping.beta + scheme.beta * step**2)
        self._factor = symmetric_lu(on_mass * self._mass + on_stiffness * stiffness, "NATURAL")
        self._stepper = Stepper(
            self._mass.tobsr((6, 6)),
            *_block_factors(self._factor),
            loading.prescribed @ inward,
            loading.sensors @ inward,
            loading.coupled @ inward,
            loading.steady_coupled,
            loading.feedback,
            step,
            scheme.alpha,
            scheme.beta,
            scheme.gamma,
            damping.alpha,
            damping.beta,
        )
        self._state = np.zeros((4, frame.size))
        on_state = {
            name: sparse.kron(np.eye(1, 4, probe.order), probe.rows @ inward, format="csr")
            for name, probe in probes.items()
        }
        self._recorded = np.unique(np.concatenate([rows.indices for rows in on_state.values()])).astype(
            np.int64
        )
        self._readings = {
            name: (on_state[name][:, self._recorded], (probe.order == 0) * (probe.rows @ loading.equilibrium))
            for name, probe in probes.items()
        }

    def advance(self, block: Block) -> dict[str, Floats]:
        forces = self._loading.forces(block)
        record = np.empty((block.count, len(self._recorded)))
        if block.first == 0:
            self._start(forces[0])
            record[0] = self._state.ravel()[self._recorded]
        done = self._stepper.advance(forces, int(block.first == 0), self._state, self._recorded, record)
        by_unknown = np.ascontiguousarray(record[:done].T)
        return {name: (rows @ by_unknown).T + at_rest for name, (rows, at_rest) in self._readings.items()}

    def _start(self, forces: Floats) -> None:
        """Solve M·a = f by a few refinements with the step's own factor.

        That is exact in the modes that the step resolves, and leaves out those it cannot, which would
        ring at the Nyquist frequency. It also needs no inverse of M, which may be singular.
        """
        load = self._state[3] = self._stepper.first_load(forces, self._state)
        for _ in range(4):
            self._state[2] += self._factor.solve(load - self._mass @ self._state[2])


def _node_order(frame: Frame) -> Integers:
    """A minimum-degree order, from SuperLU's on a matrix with one entry for each pair of joined nodes."""
    joints, nodes = frame.mesh.connectivity, len(frame.fixed)
    graph = assemble(np.ones((len(joints), 2, 2)), joints, nodes) + sparse.eye_array(nodes)
    return np.argsort(symmetric_lu(graph).perm_c)


def _block_factors(factor: Any) -> tuple[Sparse, Sparse]:
    """From L·D·Lᵀ, the `lower` and `inverse_diagonal` of the same product in 6×6 blocks."""
    size = factor.shape[0]
    assert np.array_equal(factor.perm_r, np.arange(size)), "SuperLU reordered the matrix"
    blocks = sparse.csr_array(factor.L).tobsr((6, 6))
    rows = np.repeat(np.arange(size // 6), np.diff(blocks.indptr))
    below = blocks.indices != rows
    inverses = np.linalg.inv(blocks.data[~below])
    columns, starts = blocks.indices[below], np.arange(size // 6 + 1)
    lower = sparse.bsr_array(
        (-blocks.data[below] @ inverses[columns], columns, blocks.indptr - starts), blocks.shape
    )
    diagonal = inverses.mT @ (inverses / factor.U.diagonal().reshape(-1, 6, 1))
    return lower, sparse.bsr_array((diagonal, starts[:-1], starts), blocks.shape)
