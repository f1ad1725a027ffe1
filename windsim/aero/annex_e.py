"""Vortex-induced amplitudes after EN 1991-1-4, Annex E. b is the size across the wind.

Approach 1: y/b = K·Kw·clat/(St²·Sc). Approach 2: y = kp·σ, with (σ/b)² = c1 + √(c1² + c2).
c2 and the values of Cc are recalled, and not checked against the standard's text.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from windsim._arrays import Integers
from windsim.aero.cross_wind import CrossWindMode
from windsim.structure.close_modes import TAKES_PART
from windsim.structure.mesh import Mesh

VISCOSITY = 15e-6  # m²/s
CIRCLE_STROUHAL = 0.18
LIMITING_AMPLITUDE = 0.4  # aL
CANTILEVER_SHAPE_FACTOR = 0.13
MOST_CORRELATED = 0.6  # Kw
_LEVELS = np.linspace(*TAKES_PART, 16)  # a lower antinode counts in part
# A circle's constants, as (Reynolds numbers, values): linear in log Re, and held beyond.
CIRCLE_LIFT = ((3e5, 5e5, 5e6, 1e7), (0.7, 0.2, 0.2, 0.3))
CIRCLE_DAMPING = ((1e5, 5e5, 1e6), (2.0, 0.5, 1.0))
CIRCLE_EXCITATION = ((1e5, 5e5, 1e6), (0.02, 0.005, 0.01))


@dataclass(frozen=True)
class Wake:
    """How a section sheds vortices. A constant that is None is a circle's, at the critical speed."""

    diameter: float  # m
    strouhal: float = CIRCLE_STROUHAL
    lift_coefficient: float | None = None  # clat
    damping_parameter: float | None = None  # Ka
    excitation_parameter: float | None = None  # Cc
    limiting_amplitude: float = LIMITING_AMPLITUDE


@dataclass(frozen=True, eq=False)
class VortexResonance:
    """A cross-wind mode at its critical speed."""

    wake: Wake
    mode: CrossWindMode
    air_density: float

    @property
    def critical_speed(self) -> float:
        return self.mode.frequency * self.wake.diameter / self.wake.strouhal

    @property
    def reynolds(self) -> float:
        return self.critical_speed * self.wake.diameter / VISCOSITY

    @property
    def mass_ratio(self) -> float:
        """ρb²/m."""
        return self.air_density * self.wake.diameter**2 / self.mode.equivalent_mass

    @property
    def scruton(self) -> float:
        """2δm/(ρb²)."""
        return 4 * np.pi * self.mode.damping_ratio / self.mass_ratio

    def _circle(self, curve: tuple[tuple[float, ...], tuple[float, ...]]) -> float:
        return float(np.interp(np.log(self.reynolds), np.log(curve[0]), curve[1]))

    @property
    def damping_parameter(self) -> float:
        return self.wake.damping_parameter or self._circle(CIRCLE_DAMPING)

    @property
    def excitation(self) -> float:
        """(ρb²/m)·(Cc²/St⁴)·(b/h), which is c2·Ka/aL². h is the length of the members that move."""
        wake = self.wake
        constant = wake.excitation_parameter or self._circle(CIRCLE_EXCITATION)
        return self.mass_ratio * constant**2 / wake.strouhal**4 * wake.diameter / self.mode.length

    @property
    def sigma(self) -> float:
        """By approach 2, at the antinode, in m."""
        square, damping = self.wake.limiting_amplitude**2, self.damping_parameter
        first = square / 2 * (1 - self.scruton / (4 * np.pi * damping))
        second = square / damping * self.excitation
        return self.wake.diameter * float(np.sqrt(first + np.sqrt(first**2 + second)))

    def second_approach(self) -> float:
        """The amplitude at the antinode, in m."""
        ratio = self.scruton / (4 * np.pi * self.damping_parameter)
        return float(np.sqrt(2) * (1 + 1.2 * np.arctan(0.75 * ratio**4)) * self.sigma)

    def first_approach(self, mesh: Mesh, elements: Integers, design_speed: float | None = None) -> float:
        """The amplitude at the antinode, in m. `design_speed`, the mean wind there, may lower clat."""
        wake = self.wake
        lift = wake.lift_coefficient or self._circle(CIRCLE_LIFT)
        if design_speed is not None:
            lift *= float(np.clip(3 - 2.4 * self.critical_speed / max(design_speed, 1e-9), 0.0, 1.0))
        if not self.scruton:
            return np.inf if lift else 0.0
        shape, relative = _Shape(self.mode, mesh, elements), 0.0
        for _ in range(100):
            correlated = wake.diameter * float(np.clip(4.8 + 12 * relative, 6.0, 12.0))
            share = min(shape.share(correlated), MOST_CORRELATED)
            relative = shape.factor * share * lift / (wake.strouhal**2 * self.scruton)
        return relative * wake.diameter


class _Shape:
    """K and Kw: the tabulated ones for a tower's first mode, and otherwise from their integrals."""

    def __init__(self, mode: CrossWindMode, mesh: Mesh, elements: Integers) -> None:
        moves = mode.moving > 0
        elements, sizes = elements[moves], np.abs(mode.ordinates[moves])
        lengths = (mode.moving[:, None] * mode.lengths)[moves]
        order = np.argsort(-sizes.ravel())
        self._lengths = np.append(0.0, np.cumsum(lengths.ravel()[order]))
        self._areas = np.append(0.0, np.cumsum((sizes * lengths).ravel()[order]))
        self._antinodes = np.mean([_count_runs(mesh, elements, sizes > level) for level in _LEVELS])
        general = self._areas[-1] / (4 * np.pi * mode.square_integral)
        rising = sizes.mean(axis=1)[np.argsort(mesh.ends[elements, :, 2].mean(axis=1))]
        tower = mesh.vertical[elements].all() and len(rising) > 1 and (np.diff(rising) > 0).all()
        # A shape far from a clamped tower's, such as a rigid one on a soft base, keeps its own integrals.
        self._tabulated = bool(tower) and abs(general / CANTILEVER_SHAPE_FACTOR - 1) < 0.06
        self.factor = CANTILEVER_SHAPE_FACTOR if self._tabulated else float(general)

    def share(self, correlated: float) -> float:
        """Of ∫|ψ|, within a length `correlated` at each antinode."""
        if self._tabulated:
            return float(1 - (1 - min(correlated / self._lengths[-1], 1.0)) ** 3)
        return float(np.interp(self._antinodes * correlated, self._lengths, self._areas) / self._areas[-1])


def _count_runs(mesh: Mesh, elements: Integers, chosen: np.typing.NDArray[np.bool_]) -> int:
    """How many connected stretches the `chosen` (element, point) make."""
    points = np.arange(chosen.size).reshape(chosen.shape)
    joints = chosen.size + mesh.connectivity[elements]
    chain = np.hstack([joints[:, :1], points, joints[:, 1:]])
    live = np.pad(chosen, ((0, 0), (1, 1)), constant_values=True)
    linked = live[:, :-1] & live[:, 1:]
    size = chosen.size + len(mesh.node_ids)
    graph = sparse.coo_array(
        (np.ones(linked.sum()), (chain[:, :-1][linked], chain[:, 1:][linked])), (size, size)
    )
    return len(np.unique(connected_components(graph, directed=False)[1][points[chosen]]))
