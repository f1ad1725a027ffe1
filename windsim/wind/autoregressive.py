"""Wind from a multivariate AR or ARMA recursion, streamed from time zero."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from windsim._arrays import Floats, Singles
from windsim._kernels import recursion
from windsim._threads import map_threads, one_blas_thread
from windsim.errors import InputError
from windsim.signals.interpolation import FULL_BAND, Sinc
from windsim.wind import filters
from windsim.wind.factor import warn_indefinite
from windsim.wind.fitted import Fitted, Nodes, fit_group
from windsim.wind.groups import Group, make_groups, record_table
from windsim.wind.misfit import Misfit
from windsim.wind.seeds import stream
from windsim.wind.target import Target

SLOWEST = 1 / 600  # Hz; the fit is made, and judged, down to here
USUAL_EQUATIONS = 4000  # records × (order + 1), which sets the order of "ar"
MOST_EQUATIONS = 8000
AR_ORDERS = (4, 400)
TAPS, EDGE = 192, 0.05  # of the sinc, whose gain falls from one to zero over this share of the grid's band


class Autoregressive:
    """A `Source`. A limited band is fitted on a grid of 2.5 times its top, and cut off by the sinc."""

    hop = 512

    def __init__(
        self, target: Target, time_step: float, steps: int, top: float, seed: int, threads: int
    ) -> None:
        self._groups, self._seed, self._threads = make_groups(target), seed, threads
        self._turbulence, self._top, self._duration = target.turbulence, top, steps * time_step
        self.record_of = record_table(self._groups, len(target.speeds))
        self.rate = min(Fraction(1), 1 / Fraction(1 / (2.5 * top * time_step)).limit_denominator(100))
        self._step = time_step / float(self.rate)
        cutoff = 2 * top * self._step + EDGE / 2
        self.sinc = Sinc(TAPS, 7.0, cutoff) if cutoff < 1 else FULL_BAND
        self._lowest = min(SLOWEST * self._step, 0.002)  # cycles per sample
        self._poles = [self._choose_poles(group) for group in self._groups]
        self._nodes = self._choose_nodes()
        if callable(self._turbulence.spectrum):
            self._check_own_spectrum()
        self._reached: tuple[int, list[Floats], Singles] | None = None  # a chunk, the states after it, itself

    def _choose_poles(self, group: Group) -> Floats:
        method, order = self._turbulence.method, self._turbulence.order
        if method == "ar":
            order = order or int(np.clip(USUAL_EQUATIONS // group.records - 1, *AR_ORDERS))
        poles = np.zeros(order or 0) if method == "ar" else filters.arma_poles(self._lowest, order)
        if group.records * (len(poles) + 1) > MOST_EQUATIONS:
            raise InputError(
                f"The method {method!r} of order {len(poles)} can take {MOST_EQUATIONS // (len(poles) + 1)} "
                f"correlated records, not {group.records}. Use 'waws', or a lower order."
            )
        return poles

    def _choose_nodes(self) -> Nodes:
        spacing, order = 0.03 if callable(self._turbulence.spectrum) else 0.2, max(map(len, self._poles))
        if self._turbulence.method == "ar":
            return self._make_nodes(spacing, 16 + 2 * order)
        return self._make_nodes(min(spacing, 4 / order), 16 + order)

    def _make_nodes(self, spacing: float, even: int) -> Nodes:
        cycles, widths = filters.quadrature(self._lowest / 4, spacing, even)
        frequencies = cycles / self._step
        if callable(self._turbulence.spectrum):  # a user's spectrum is asked for no more than WAWS would ask
            frequencies = np.clip(frequencies, min(1 / min(self._duration, 3600.0), self._top), self._top)
        return Nodes(cycles, widths, frequencies, self._step)

    def _check_own_spectrum(self) -> None:
        """A peak that falls between the nodes would be lost, and the misfit would not show it."""
        fine = self._make_nodes(0.002, 2000)
        for group in self._groups:
            seen, whole = (group.spectra(nodes.frequencies) @ nodes.widths for nodes in (self._nodes, fine))
            if (np.abs(seen - whole) > 0.02 * whole).any():
                raise InputError(
                    f"The spectrum has a peak or an edge too sharp for the method "
                    f"{self._turbulence.method!r}. Use 'waws'."
                )

    @property
    def memory(self) -> int:
        sizes = [g.records * (len(poles) + 1) for g, poles in zip(self._groups, self._poles, strict=True)]
        return 16 * max(sizes) ** 2 * min(self._threads, len(sizes))

    def _random(self, group: Group, use: int) -> np.random.Generator:
        """Use 0 draws the first state, and the rest the noise of one chunk each."""
        return stream(self._seed, use, group.components[0])

    @cached_property
    def fits(self) -> list[Fitted]:
        def fit_one(index: int) -> Fitted:
            group = self._groups[index]
            return fit_group(group, self._poles[index], self._nodes, self._random(group, 0))

        with one_blas_thread():
            fits = map_threads(fit_one, range(len(self._groups)), self._threads)
        for group, fitted in zip(self._groups, fits, strict=True):
            warn_indefinite(group, self._nodes.frequencies, fitted.repairs)
        advice = "If that matters, raise the order, lower max_frequency, or use the method "
        self._misfit(fits).warn_if_large(
            advice + ("'arma'." if self._turbulence.method == "ar" else "'waws'.")
        )
        return fits

    def misfit(self) -> Misfit:
        return self._misfit(self.fits)

    def _misfit(self, fits: list[Fitted]) -> Misfit:
        frequencies = self._nodes.cycles / self._step
        lowest = min(max(1 / self._duration, self._lowest / self._step), self._top / 2)
        inside = (frequencies >= lowest) & (frequencies <= self._top)
        spectrum, coherence, summed = np.zeros((3, 3, inside.sum()))
        orders = np.zeros(3, dtype=np.int64)
        for group, fitted in zip(self._groups, fits, strict=True):
            for first, component in enumerate(group.components):
                records = slice(first, None, len(group.components))
                spectrum[component] = fitted.spectrum_errors[records, inside].max(axis=0)
                coherence[component] = fitted.coherence_errors[records, inside].max(axis=0)
                summed[component] = fitted.sum_errors[first, inside]
                orders[component] = len(fitted.recursion.poles)
        return Misfit(frequencies[inside], spectrum, coherence, summed, orders)

    def variances(self) -> Floats:
        """The expected variance of each record about its own mean over the run."""
        cycles = self._nodes.cycles
        kept = 1 - np.sinc(cycles / self._step * self._duration) ** 2
        if self.sinc.cutoff < 1:
            kept *= self.sinc.gains(cycles) ** 2
        return np.concatenate([fitted.powers @ kept for fitted in self.fits])

    def chunk(self, index: int) -> Singles:
        """Going back runs the recursion again from the start."""
        if self._reached is None or self._reached[0] > index:
            records = sum(group.records for group in self._groups) + 1
            nothing = np.zeros((records, self.sinc.taps), dtype=np.float32)
            self._reached = self._next(-2, [fitted.recursion.start for fitted in self.fits], nothing)
        while self._reached[0] < index:
            self._reached = self._next(*self._reached)
        return self._reached[2]

    def _next(self, index: int, states: list[Floats], before: Singles) -> tuple[int, list[Floats], Singles]:
        margin, states = self.sinc.taps, [state.copy() for state in states]
        count = self.hop if index >= -1 else margin  # chunk −1 is only the margin before time zero

        def run(which: int) -> Floats:
            group, fitted = self._groups[which], self.fits[which]
            model = fitted.recursion
            values = self._random(group, index + 3).standard_normal((count, group.records)) @ model.noise.T
            recursion.advance(model.weights, model.poles, states[which], values)
            return (values * fitted.scales).T

        with one_blas_thread():
            new = map_threads(run, range(len(states)), self._threads)
        records = np.zeros((len(before), margin + count), dtype=np.float32)
        records[:, :margin], records[:-1, margin:] = before[:, -margin:], np.vstack(new)
        return index + 1, states, records
