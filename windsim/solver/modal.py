"""Modal integration, exact for a load that is linear within each step, with a static correction.

The displacement is u = Φ·q + (K⁻¹ − Φ·k⁻¹·Φᵀ)·f: the modes that are left out follow the load statically.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from windsim._arrays import Floats, Sparse
from windsim._kernels.modal import advance
from windsim.loads.base import Block
from windsim.solver.base import STROKE, STROKE_RATE, Probe
from windsim.solver.loading import Loading
from windsim.structure.base import Structure
from windsim.structure.dampers import Dampers
from windsim.structure.modes import Modes
from windsim.structure.system import ModalSystem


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


def coupled_transition(system: ModalSystem, step: float) -> Floats:
    """(2·mode, 4·mode): as `transition`, for modes that are coupled. It is exact for any damper."""
    modes, count = system.modes, len(system.modes)
    root, scale = np.sqrt(modes.modal_mass), np.maximum(modes.angular_frequency * step, 1.0)
    matrix = np.zeros((4, count, 4, count))
    matrix[0, :, 1] = matrix[1, :, 2] = np.diag(scale)
    matrix[1, :, 0] = -(step**2) * system.stiffness / np.outer(root, root * scale)
    matrix[1, :, 1] = -step * system.damping / np.outer(root, root)
    matrix[2, :, 3] = np.eye(count)
    units = (np.array([step**2 / scale, 0 * scale + step, scale, scale]) / root).ravel()
    whole = linalg.expm(matrix.reshape(4 * count, -1))[: 2 * count] * units[: 2 * count, None] / units
    whole[:, 2 * count : 3 * count] -= whole[:, 3 * count :]
    return whole


class ModalSolver:
    """With `dampers`, `system` is the one that they have coupled."""

    def __init__(
        self,
        structure: Structure,
        system: ModalSystem,
        loading: Loading,
        probes: dict[str, Probe],
        step: float,
        dampers: Dampers | None = None,
    ) -> None:
        self._structure, self._modes, self._dampers = structure, system.modes, dampers
        self._loading, self._probes = loading, probes
        modes, count = system.modes, len(system.modes)
        self._rates = np.stack([system.stiffness, system.damping]).mT / modes.modal_mass
        ratios = self._rates[1].diagonal() / (2 * modes.angular_frequency)
        self._transition = transition(modes.angular_frequency, ratios, step)
        whole = coupled_transition(system, step) if dampers else np.zeros((0, 4 * count))
        self._from_old, self._from_new = (part.copy() for part in np.hsplit(whole, [3 * count]))
        if dampers:
            self._strokes = dampers.modal_strokes(modes).T
            self._resting_strokes = ~dampers.tuned * (dampers.attachments @ loading.equilibrium)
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

    def release(self, displacement: Floats, velocity: Floats) -> None:
        modes, motion = self._modes, np.stack([displacement, velocity], axis=1)
        coordinates = self._structure.mass_products(modes.shapes, motion) * self._inverse_mass[:, None]
        if self._dampers and self._dampers.tuned.any():
            carried = (self._dampers.attachments @ modes.shapes @ coordinates)[self._dampers.tuned]
            coordinates[-len(carried) :] = carried
        self._state[:2] = coordinates.T

    def state(self) -> dict[str, Floats]:
        return {"motion": self._state.copy()}

    def restore(self, state: dict[str, Floats]) -> None:
        self._state[...] = np.reshape(state["motion"], self._state.shape)

    def advance(self, block: Block) -> dict[str, Floats]:
        loading = self._loading
        prescribed = loading.forces(block)
        load = prescribed @ self._prescribed
        displacement, velocity = np.empty((2, *load.shape))
        coupled = np.empty((block.count, len(self._coupled)))
        done = advance(
            self._transition,
            self._from_old,
            self._from_new,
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
        acceleration = load[:done] - self._resisting(displacement, velocity)
        causes = np.hstack([displacement, prescribed[:done], coupled[:done], np.ones((done, 1))])
        by_order = causes, velocity, acceleration
        readings = {
            name: by_order[probe.order] @ self._readings[name] for name, probe in self._probes.items()
        }
        if self._dampers:
            readings[STROKE] = displacement @ self._strokes + self._resting_strokes
            readings[STROKE_RATE] = velocity @ self._strokes
        return readings

    def _resisting(self, displacement: Floats, velocity: Floats) -> Floats:
        stiffness, damping = self._rates
        if self._dampers:
            return displacement @ stiffness + velocity @ damping
        return displacement * stiffness.diagonal() + velocity * damping.diagonal()
