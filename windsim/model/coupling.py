"""The one place where a load that names a mode gets its frequency."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windsim._arrays import Floats, Sparse
from windsim.loads.base import Load
from windsim.loads.harmonic import Resonance
from windsim.model.structure.dynamics import Dynamics
from windsim.pedestrians.interaction import occupied
from windsim.pedestrians.walking import PeopleLoad
from windsim.solver.loading import find_equilibrium
from windsim.solver.stability import Linearised
from windsim.structure.resonance import Resonator

_WORTH_MOVING = 1.01  # times the response at the mode's own frequency


@dataclass(frozen=True, eq=False)
class CoupledSystem:
    """The structure with all that moves its resonances: dampers, people's bodies and self-excited forces.

    `fitted` takes flutter derivatives as a run steps them.
    """

    dynamics: Dynamics
    wind: Sequence[Load] = ()
    people: Sequence[PeopleLoad] = ()
    fitted: bool = True

    @cached_property
    def _resonator(self) -> Resonator:
        system = self.dynamics.system
        if self.wind:
            find_equilibrium(self.dynamics.frame, self.wind)
            in_wind = Linearised.about(system, self.wind, self.fitted)
            masses = np.sqrt(np.outer(system.modes.modal_mass, system.modes.modal_mass))
            system = replace(system, damping=in_wind.damping * masses, stiffness=in_wind.stiffness * masses)
        return Resonator(occupied(system, [load.occupants(system.modes) for load in self.people]))

    def tune(
        self, mode: Resonance, pattern: Sparse, rows: Sparse, strength: Callable[[Floats], Floats]
    ) -> Resonance:
        """Where forces in this `pattern` accelerate `rows` most, given their `strength` at each frequency."""
        if not (self.dynamics.dampers or self.wind or self.people):
            return mode
        resonator, shapes = self._resonator, self._resonator.system.modes.shapes
        forces, readings, own = (pattern @ shapes)[0], rows @ shapes, np.array([mode.frequency])
        frequencies, peaks = resonator.sweep(mode.index, forces, readings)
        peaks = peaks * strength(frequencies)
        at_own = np.abs(readings @ resonator.accelerations(forces, own)).max() * strength(own)[0]
        if not peaks.max() > _WORTH_MOVING * at_own:
            return mode
        frequency = float(frequencies[peaks.argmax()])
        return replace(
            mode, frequency=frequency, damping_ratio=resonator.least_damping(mode.index), moved=True
        )
