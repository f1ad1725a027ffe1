"""Modal integration, exact for a load that is linear within each step, with a static correction.

The displacement is u = Φ·q + (K⁻¹ − Φ·k⁻¹·Φᵀ)·f: the modes that are left out follow the load statically.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from windsim._arrays import Floats, Sparse
from windsim._kernels.modal import advance
from windsim.loads.base import Block
from windsim.solver.base import Probe
from windsim.solver.loading import Loading
from windsim.structure.base import Structure
from windsim.structure.modes import Modes


def transition(angular_frequency: Floats, ratios: Floats, step: float) -> Floats:
    """(2, 4, mode): the new q and q′ from the old q, q′ and load per unit mass, and the new load.

    It is the exponential of the oscillator joined to a ramp, so it holds at any damping. The state is
    scaled to keep that matrix balanced, for a mode far slower or far faster than the step.
    """
    angle = angular_frequency * step
    scale = np.maximum(angle, 1.0)
    system = np.zeros((len(angle), 4, 4))
    system[:, 0, 1] = system[:, 1, 2] = scale
    system[:, 1, 0], system[:, 1, 1], system[:, 2, 3] = -(angle**2) / scale, -2 * ratios * angle, 1.0
    units = (step / scale[:, None]) ** np.array([2, 1, 0, 0])
    matrix = linalg.expm(system)[:, :2] * units[:, :2, None] / units[:, None, :]
    matrix[:, :, 2] -= matrix[:, :, 3]
    return np.ascontiguousarray(matrix.transpose(1, 2, 0))


class ModalSolver:
    def __init__(
        self,
        structure: Structure,
        modes: Modes,
        ratios: Floats,
        loading: Loading,
        probes: dict[str, Probe],
        step: float,
    ) -> None:
        self._loading, self._probes = loading, probes
        self._omega, self._ratios = modes.angular_frequency, ratios
        self._transition = transition(self._omega, ratios, step)
        self._inverse_mass = 1 / modes.modal_mass
        self._prescribed = loading.prescribed @ modes.shapes * self._inverse_mass
        self._coupled = np.ascontiguousarray(loading.coupled @ modes.shapes)
        self._coupled_transposed = np.ascontiguousarray(self._coupled.T)
        self._sensing = np.ascontiguousarray(loading.sensors @ modes.shapes)
        self._state = np.zeros((4, len(modes)))
        channels = sparse.vstack([loading.prescribed, loading.coupled], format="csr")
        self._readings = {
            name: self._reading(structure, modes, channels, probe) for name, probe in probes.items()
        }

    def _reading(self, structure: Structure, modes: Modes, channels: Sparse, probe: Probe) -> Floats:
        """What a probe reads for a unit of each modal coordinate and of each channel's force, and at rest."""
        modal = (probe.rows @ modes.shapes).T
        if probe.order:
            return modal
        if probe.rows.shape[0] < channels.shape[0]:
            flexibility = channels @ structure.static(probe.rows.T.toarray())
        else:
            flexibility = (probe.rows @ structure.static(channels.T.toarray())).T
        residual = flexibility - (channels @ modes.shapes / modes.modal_stiffness) @ modal
        return np.vstack([modal, residual, probe.rows @ self._loading.equilibrium])

    def advance(self, block: Block) -> dict[str, Floats]:
        loading = self._loading
        prescribed = loading.forces(block)
        load = prescribed @ self._prescribed
        displacement, velocity = np.empty((2, *load.shape))
        coupled = np.empty((block.count, len(self._coupled)))
        done = advance(
            self._transition,
            self._sensing,
            self._coupled,
            self._coupled_transposed,
            self._inverse_mass,
            loading.steady_coupled,
            loading.feedback,
            block.first == 0,
            self._state,
            load,
            displacement,
            velocity,
            coupled,
        )
        displacement, velocity = displacement[:done], velocity[:done]
        acceleration = load[:done] - self._omega * (2 * self._ratios * velocity + self._omega * displacement)
        causes = np.hstack([displacement, prescribed[:done], coupled[:done], np.ones((done, 1))])
        by_order = causes, velocity, acceleration
        return {name: by_order[probe.order] @ self._readings[name] for name, probe in self._probes.items()}
