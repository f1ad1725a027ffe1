"""Building the loads of pedestrians, and deciding whose mass counts."""

import numpy as np

from windsim.case.defaults import resolve
from windsim.case.loading import Contents
from windsim.errors import located
from windsim.loads.base import Load
from windsim.loads.harmonic import HarmonicLoad
from windsim.model.clock import Clock
from windsim.model.diagnosis import people as crowd_notes
from windsim.model.people.walkers import (
    crowd_density,
    direction_of,
    path_elements,
    people_load,
    person_mass,
    recorded_load,
)
from windsim.model.structure.dynamics import Dynamics
from windsim.pedestrians import jrc
from windsim.pedestrians.deck import Deck, Surface, people_mass
from windsim.pedestrians.mass import mass_counts
from windsim.pedestrians.recorded import RecordedLoad
from windsim.pedestrians.resonance import Drive, Response
from windsim.pedestrians.walking import PeopleLoad
from windsim.structure.base import Structure
from windsim.structure.modes import Modes


class Crowd:
    """The [[pedestrians]] of a case, on the `empty` frame with its `modes`."""

    def __init__(self, case: Contents, empty: Structure, modes: Modes) -> None:
        self._case, self._entries, driven = case, case.settings.pedestrians, []
        self._streams: dict[int, tuple[Deck, float]] = {}  # with their persons/m²
        for index, entry in enumerate(self._entries):
            with located(f"pedestrians.{index}.group"):
                deck = Deck(path_elements(empty.mesh, entry), entry.width or 0.0)
            if entry.model in ("jrc", "crowd"):
                self._streams[index] = deck, crowd_density(entry, deck.area(empty.mesh))
            if entry.model == "jrc" and entry.mode:
                with located(f"pedestrians.{index}.mode"):
                    driven.append(modes.index(entry.mode))
            elif entry.model == "crowd" and not entry.interacts:
                driven += range(len(crowd_notes.walked_modes(modes)))
        rigid = {index: self._entries[index] for index in self._streams if not self._entries[index].interacts}
        self._weighed = [index for index, entry in rigid.items() if entry.include_mass is not False]
        self.frame = self._carrying(empty)
        if not (driven and mass_counts(self.frame, modes)[driven].any()):
            self._weighed = [index for index, entry in rigid.items() if entry.include_mass]
            self.frame = self._carrying(empty)
        for index, entry in rigid.items():
            resolve(f"pedestrians.{index}.include_mass", entry.include_mass, index in self._weighed)

    def _carrying(self, empty: Structure) -> Structure:
        """Random crowds add up. JRC entries on an element are cases of one stream: the heaviest counts."""
        crowds, stream = np.zeros((2, 2, len(empty.mesh.lengths)))
        for index in self._weighed:
            deck, density = self._streams[index]
            own = people_mass(empty.mesh, [(deck, person_mass(self._entries[index]) * density)])
            if self._entries[index].model == "jrc":
                stream = np.maximum(stream, own)
            else:
                crowds += own
        return empty.with_added_mass(*crowds + stream) if self._weighed else empty

    def loads(self, dynamics: Dynamics, clock: Clock) -> list[Load]:
        loads: list[HarmonicLoad | PeopleLoad | RecordedLoad] = []
        for index, entry in enumerate(self._entries):
            with located(f"pedestrians.{index}"):
                build = self._stream_load if entry.model == "jrc" else self._path_load
                loads.append(build(index, dynamics, clock))
        shared = crowd_notes.note_interaction(
            [load for load in loads if isinstance(load, PeopleLoad)], dynamics
        )
        for load in loads:
            load.description.update(shared)
        return [*loads]

    def _stream_load(self, index: int, dynamics: Dynamics, clock: Clock) -> HarmonicLoad:
        entry, name, (deck, density) = self._entries[index], f"pedestrians.{index}", self._streams[index]
        surface = Surface(dynamics.frame, [deck])
        drive = Drive(
            Response(dynamics.system, surface),
            dynamics.position(entry.mode or 1),
            direction_of(entry, name),
        )
        label, weighed = ", ".join(entry.group), index in self._weighed
        load = jrc.stream_load(name, label, drive, density, entry.reduction_factor, weighed, clock.duration)
        crowd_notes.warn_of_edges(name, drive.ordinates[0], surface.largest_on_axis(drive.shape))
        return load

    def _path_load(self, index: int, dynamics: Dynamics, clock: Clock) -> PeopleLoad | RecordedLoad:
        entry, frame = self._entries[index], dynamics.frame
        seed, carried = self._case.settings.solver.seed, 0.0
        load: PeopleLoad | RecordedLoad
        if entry.model == "recorded":
            table = self._case.tables[f"pedestrians.{index}.history"]
            load = recorded_load(entry, index, table, frame, clock)
        else:
            load = people_load(entry, index, seed, dynamics)
        if index in self._weighed:
            deck, density = self._streams[index]
            carried = person_mass(entry) * density * deck.area(frame.mesh)
        crowd_notes.describe(load, entry, carried, clock.duration)
        crowd_notes.warn_of_moving_ends(load, entry, dynamics.modes)
        width = entry.width or 2 * abs(entry.offset or 0.0)
        if width and entry.model != "standing":
            surface = Surface(frame, [Deck(path_elements(frame.mesh, entry), width)])
            for shape in crowd_notes.walked_modes(dynamics.modes).shapes.T:
                edge = surface.largest_ordinates(shape)[0]
                crowd_notes.warn_of_edges(load.name, edge, surface.largest_on_axis(shape))
        return load
