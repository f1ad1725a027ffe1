"""The statistics that a field should have at its points."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.errors import InputError
from windsim.wind import coherence, spectra
from windsim.wind._checks import COMPONENTS
from windsim.wind.turbulence import Turbulence

DECIMALS = 6  # coordinates in m that agree to this many places are equal
KEPT_POINTS = 1000  # up to which the separations of all pairs are kept


@dataclass(frozen=True, eq=False)
class Target:
    turbulence: Turbulence
    places: Floats  # (point, 3) along u, v, w; m
    heights: Floats  # above the ground, m
    speeds: Floats  # m/s
    sigmas: Floats  # (point, component), m/s
    length_scales: Floats  # (point, component), m

    def take(self, points: Integers) -> Target:
        arrays = self.places, self.heights, self.speeds, self.sigmas, self.length_scales
        return Target(self.turbulence, *(array[points] for array in arrays))

    def spectra(self, component: int, frequencies: Floats) -> Floats:
        """(point, frequency), one-sided, in (m/s)²/Hz."""
        spectrum = self.turbulence.spectrum
        function = spectra.NAMED[spectrum] if isinstance(spectrum, str) else spectrum
        values = np.zeros((len(self.speeds), len(frequencies)))
        live = self.sigmas[:, component] > 0
        if live.any():
            columns = (self.speeds, self.sigmas[:, component], self.length_scales[:, component], self.heights)
            given = function(frequencies, component, spectra.Local(*(c[live, None] for c in columns)))
            if np.shape(given) not in {
                (len(frequencies),),
                (1, len(frequencies)),
                (live.sum(), len(frequencies)),
            }:
                raise InputError(
                    f"The spectrum has the shape {np.shape(given)}, not one value for each of "
                    f"{len(frequencies)} frequencies, or of those and {live.sum()} points."
                )
            values[live] = given
        if not (sound := (values >= 0) & (values < np.inf)).all():
            point, column = np.argwhere(~sound)[0]
            raise InputError(
                f"The spectrum of {COMPONENTS[component]} is {values[point, column]:g} at "
                f"{frequencies[column]:g} Hz. It must be finite and not negative."
            )
        return values

    def kinds(self, component: int) -> tuple[Integers, Integers]:
        """One point for each distinct spectrum, and the kind of every point."""
        spectrum, keys = self.turbulence.spectrum, [self.sigmas[:, component]]
        if not isinstance(spectrum, spectra.Table):
            keys += [self.speeds, np.nan_to_num(self.length_scales[:, component])]
            keys += [self.heights] if callable(spectrum) else []
        return distinct(np.column_stack(keys))

    def stretched(self, component: int) -> Floats:
        """The coordinates times the decay coefficients."""
        return self.places.round(DECIMALS) * coherence.decays(self.turbulence)[component]

    def separation(self, component: int) -> coherence.Separation:
        wavenumber = coherence.wavenumber(self.turbulence)
        return coherence.Separation.between(self.stretched(component), self.speeds, wavenumber)

    def delays(self) -> Floats:
        """When a gust reaches each point, in s. Gusts travel at the mean speed of the distinct points."""
        if not self.turbulence.travel_lag or not self.speeds.any():
            return np.zeros(len(self.speeds))
        places = self.places.round(DECIMALS)
        return (places[:, 0] - places[:, 0].min()) / self.speeds[distinct(places)[0]].mean()

    @cached_property
    def _separations(self) -> list[coherence.Separation]:
        return [self.separation(component) for component in range(3)]

    def root_coherence(self, component: int, frequency: float | Floats) -> Floats:
        """(point, point), or one such matrix for each `frequency` of the shape (frequency, 1, 1)."""
        few = len(self.speeds) <= KEPT_POINTS
        separation = self._separations[component] if few else self.separation(component)
        return np.exp(-separation.exponents(frequency))

    def in_phase(self, frequency: float | Floats) -> Floats | float:
        """The share of the root coherence that the travel lag leaves as co-coherence."""
        if not self.turbulence.travel_lag:
            return 1.0
        delays = self.delays()
        return np.cos(2 * np.pi * frequency * np.subtract.outer(delays, delays))

    def co_coherence(self, component: int, frequency: float | Floats) -> Floats:
        return self.root_coherence(component, frequency) * self.in_phase(frequency)

    def exponents(self, component: int, frequency: Floats, first: Integers, second: Integers) -> Floats:
        """−ln of the root coherence of some pairs of points. The last three arguments broadcast."""
        distances = np.sqrt(sum((axis[first] - axis[second]) ** 2 for axis in self.stretched(component).T))
        speeds = (self.speeds[first] + self.speeds[second]) / 2
        return coherence.Separation.at(distances, speeds, coherence.wavenumber(self.turbulence)).exponents(
            frequency
        )

    def co_coherence_between(
        self, component: int, frequency: Floats, first: Integers, second: Integers
    ) -> Floats:
        """As `co_coherence`, for the pairs of `exponents`."""
        root = np.exp(-np.minimum(self.exponents(component, frequency, first, second), 60.0))
        if not self.turbulence.travel_lag:
            return root
        delays = self.delays()
        return np.asarray(root * np.cos(2 * np.pi * frequency * (delays[first] - delays[second])))

    def uw_shapes(self, frequencies: Floats) -> Floats:
        """(point, frequency): the coherence of u with w, over its value at zero frequency."""
        times = self.length_scales[:, 0] / np.maximum(self.speeds, 1e-30)
        return coherence.uw_shape(np.outer(times, frequencies))

    def uw_levels(self) -> Floats:
        """γ₀ at each point, such that ∫γ₀·shape·√(S_u·S_w) df = uw_correlation·σ_u·σ_w."""
        correlation, products = self.turbulence.uw_correlation, self.sigmas[:, 0] * self.sigmas[:, 2]
        if not correlation:
            return np.zeros(len(products))
        if not products.any():
            raise InputError("uw_correlation needs turbulence in both u and w. Leave it out.")
        f = np.geomspace(1e-7, 1e4, 400)
        greatest = self.uw_shapes(f) * np.sqrt(self.spectra(0, f) * self.spectra(2, f))
        reach = (greatest @ f * np.log(f[1] / f[0]))[products > 0] / products[products > 0]
        if abs(correlation) > reach.min():
            raise InputError(
                f"uw_correlation is {correlation:g}, but the spectra of u and w overlap too little for more "
                f"than ±{reach.min():.2f}. Lower it, or bring their length scales closer."
            )
        levels = np.zeros(len(products))
        levels[products > 0] = correlation / reach
        return levels


def distinct(keys: Floats) -> tuple[Integers, Integers]:
    """The first of each distinct row, in sorted order, and where among those each row is."""
    order = np.lexsort(keys.T[::-1])
    new = np.concatenate([[True], (np.diff(keys[order], axis=0) != 0).any(axis=1)])
    positions = np.empty(len(keys), dtype=np.int64)
    positions[order] = np.cumsum(new) - 1
    return order[new], positions
