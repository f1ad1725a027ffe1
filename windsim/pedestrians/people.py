"""Who is on a path, and when: a known party, or a random stream."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import floor
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from windsim._arrays import Booleans, Floats, Integers
from windsim.errors import InputError, Names
from windsim.pedestrians.path import Path
from windsim.structure.frame import GRAVITY

LOG_MASS = (4.28, 0.21)  # the mean and standard deviation of ln(mass/kg)
STEP_RATE_SPREAD = 0.175  # Hz, assumed within the published 0.11 to 0.21
_CUT = 3.0  # standard deviations, beyond which no step rate is drawn
_PERIOD = 64.0  # s of arrivals from one stream of random numbers
_PEOPLE = int.from_bytes(b"walk", "big")  # keeps these streams apart from the wind's


def random_numbers(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(_PEOPLE, *key))))


class People(NamedTuple):
    """A row for each person."""

    enters: Floats  # s
    position: Floats  # m along the path, on entering
    speed: Floats  # m/s, negative toward the start
    offset: Floats  # m to the left
    weight: Floats  # N
    body_mass: Floats  # kg
    step_rate: Floats  # Hz
    phases: Floats  # (person, wave): rad, at time zero

    def take(self, chosen: Booleans | Integers) -> People:
        return People(*(column[chosen] for column in self))

    def positions(self, times: Floats | float) -> Floats:
        return self.position + self.speed * (times - self.enters)


class Presence(NamedTuple):
    """Where people are on average: so many at each of these places."""

    positions: Floats
    offsets: Floats
    numbers: Floats
    body_mass: float  # kg, the mean


class Traffic(Protocol):
    def arriving(self, start: float, stop: float) -> People:
        """At least those who enter between the two times, in a fixed order. `start` may be −∞."""

    def presence(self, path: Path) -> Presence: ...

    def cadence(self) -> tuple[Floats, Floats]:
        """Step rates, and each one's part of a person's mean square weight."""


@dataclass(frozen=True, eq=False)
class Party:
    """People who are all known, and alike but for their places and phases."""

    people: People

    def arriving(self, start: float, stop: float) -> People:
        return self.people

    def presence(self, path: Path) -> Presence:
        """Those who move count as spread along the path, as many as it holds at once."""
        people, mass = self.people, float(self.people.body_mass[0])
        if not people.speed.any():
            return Presence(people.position, people.offset, np.ones(len(people.speed)), mass)
        starts = people.positions(0.0)
        at_once = np.count_nonzero(starts.max() - starts <= path.length)
        positions, shares = path.quadrature()
        return Presence(positions, np.full(len(shares), people.offset[0]), at_once * shares, mass)

    def cadence(self) -> tuple[Floats, Floats]:
        return self.people.step_rate[:1], self.people.weight[:1] ** 2


@dataclass(frozen=True, eq=False)
class RandomCrowd:
    """Poisson arrivals, which began so long before time zero that the path is already full.

    Masses are lognormal, step rates normal, and places across the width and phases uniform. All take steps
    of one length, so a person's speed goes with the step rate.
    """

    length: float  # m
    width: float  # m
    density: float  # persons/m²
    speed: float  # m/s, the mean
    step_rate: float  # Hz, the mean
    spread: float  # Hz, the standard deviation
    waves: int
    two_way: bool
    seed: tuple[int, int]  # the case's, and which of its crowds this is
    weight: float | None = None  # N, for everybody
    body_mass: float | None = None  # kg, for everybody

    def __post_init__(self) -> None:
        if self.step_rate < (_CUT + 1) * self.spread:
            raise InputError(
                f"a mean step rate of {self.step_rate:.3g} Hz with a spread of {self.spread:g} Hz leaves "
                f"some people standing. Lower the density, or {Names.STEP_RATE_SPREAD} to "
                f"{self.step_rate / 4.1:.2g} Hz."
            )

    @property
    def count(self) -> float:
        """How many are on the path on average."""
        return self.density * self.width * self.length

    def arriving(self, start: float, stop: float) -> People:
        longest = self.length / (self.speed * (1 - _CUT * self.spread / self.step_rate))
        first = floor(max(start, -longest) / _PERIOD)
        periods = [self._draw(period) for period in range(first, max(floor(stop / _PERIOD), first) + 1)]
        return People(*map(np.concatenate, zip(*periods, strict=True)))

    def presence(self, path: Path) -> Presence:
        positions, shares = path.quadrature()
        offsets = np.repeat([-1.0, 1.0], len(shares)) * self.width / np.sqrt(12)
        own = self.weight / GRAVITY if self.weight else float(np.exp(LOG_MASS[0] + LOG_MASS[1] ** 2 / 2))
        return Presence(
            np.tile(positions, 2), offsets, np.tile(shares, 2) * self.count / 2, self.body_mass or own
        )

    def cadence(self) -> tuple[Floats, Floats]:
        rates, shares = self._rates
        square = (
            self.weight**2 if self.weight else GRAVITY**2 * np.exp(2 * LOG_MASS[0] + 2 * LOG_MASS[1] ** 2)
        )
        return rates, shares * square

    @cached_property
    def _rates(self) -> tuple[Floats, Floats]:
        scores = _CUT * (np.arange(301) - 150) / 150.5
        shares = np.exp(-(scores**2) / 2)
        return self.step_rate + self.spread * scores, shares / shares.sum()

    def _draw(self, period: int) -> People:
        random = random_numbers(*self.seed, int(period < 0), abs(period))
        rates, shares = self._rates
        crossing = self.length / self.speed * float(shares @ (self.step_rate / rates))  # s, the mean
        count = random.poisson(_PERIOD * self.count / crossing)
        enters = _PERIOD * (period + np.sort(random.random(count)))
        scores = special.ndtri(random.uniform(special.ndtr(-_CUT), special.ndtr(_CUT), count))
        rate, mass = self.step_rate + self.spread * scores, random.lognormal(*LOG_MASS, count)
        if self.weight:
            mass[:] = self.weight / GRAVITY
        returning = (random.random(count) < 0.5) & self.two_way
        return People(
            enters,
            np.where(returning, self.length, 0.0),
            np.where(returning, -1.0, 1.0) * self.speed * rate / self.step_rate,
            self.width * (random.random(count) - 0.5),
            GRAVITY * mass,
            np.full(count, self.body_mass) if self.body_mass else mass,
            rate,
            random.uniform(0.0, 2 * np.pi, (count, self.waves)),
        )
