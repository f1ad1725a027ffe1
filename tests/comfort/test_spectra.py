import numpy as np
import pytest
from scipy import signal

from windsim.comfort.criteria import jrc_class
from windsim.signals import spectra
from windsim.signals.spectra import band_rms, bands_around_peaks
from windsim.signals.welch import spectral_density

TIMES = 0.01 * np.arange(60_000)


def sine(frequency, amplitude=1.0):
    return amplitude * np.sin(2 * np.pi * frequency * TIMES + 0.3)


@pytest.mark.parametrize(("count", "segment"), [(60_000, 8192), (8193, 2048), (20, 16)])
def test_density_is_welchs(count, segment):
    record = np.random.default_rng(1).normal(3.0, 1.0, (count, 2))
    for ours, theirs in zip(
        spectral_density(record, 0.01), signal.welch(record, 100, nperseg=segment, axis=0), strict=True
    ):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9)


def test_bands_find_each_sine_and_its_rms():
    record = np.stack([sine(0.7, 0.2) + sine(2.0, 0.5), sine(5.0), 0 * TIMES], axis=1)
    bands = bands_around_peaks(record, 0.01, *spectral_density(record, 0.01))
    nothing = np.nan
    np.testing.assert_allclose(
        bands.frequency, [[2.0, 5.0, nothing], [0.7, nothing, nothing], [nothing] * 3], atol=0.007
    )
    np.testing.assert_allclose(bands.rms[:2, 0], np.array([0.5, 0.2]) / np.sqrt(2), rtol=0.002)


@pytest.mark.parametrize("frequency", [1.8, 2.2, 2.3, 1.6])
def test_the_filter_has_eight_poles(frequency):
    """|H|² = 1/(1 + x⁸), x = (f² − f₁f₂)/(f·(f₂ − f₁)). A Hann taper keeps the ends from leaking."""
    record = sine(frequency) * signal.get_window("hann", len(TIMES))
    f, low, high = np.tan(np.pi * 0.01 * np.array([frequency, 1.8, 2.2]))
    gain = (1 + ((f * f - low * high) / (f * (high - low))) ** 8) ** -0.5
    ours = band_rms(record[:, None], 0.01, np.array([0]), np.array([1.8]), np.array([2.2]))
    assert ours[0] == pytest.approx(gain * np.sqrt(np.mean(record**2)), rel=1e-3)


def test_a_burst_at_the_very_end_counts_in_full(monkeypatch):
    monkeypatch.setattr(spectra, "_CHUNK", 1000)
    record = sine(2.0) * np.concatenate([np.zeros(58_000), signal.get_window("hann", 2000)])
    ours = band_rms(record[:, None], 0.01, np.array([0]), np.array([1.8]), np.array([2.2]))
    assert ours[0] == pytest.approx(np.sqrt(np.mean(record**2)), rel=1e-3)


def test_jrc_classes():
    assert [jrc_class("vertical", peak) for peak in (0.49, 0.5, 0.99, 1.01, 2.49, 2.51)] == [1, 2, 2, 3, 3, 4]
    assert [jrc_class("horizontal", peak) for peak in (0.09, 0.11, 0.29, 0.31, 0.79, 0.81)] == [
        1,
        2,
        2,
        3,
        3,
        4,
    ]


def test_bands_against_scipy(blas_threads, monkeypatch):
    monkeypatch.setattr(spectra, "_CHUNK", 1000)
    record = np.random.default_rng(2).normal(size=(3000, 2))
    channels, lower = np.array([1, 0, 0, 1, 1]), np.array([0.3, 1.0, 4.0, 9.0, 30.0])
    padded = np.vstack([record, np.zeros((40_000, 2))])
    passed = [
        signal.sosfilt(signal.butter(4, [low, 1.3 * low], "band", fs=100, output="sos"), padded[:, channel])
        for channel, low in zip(channels, lower, strict=True)
    ]
    expected = np.linalg.norm(passed, axis=1) / np.sqrt(len(record))
    np.testing.assert_allclose(band_rms(record, 0.01, channels, lower, 1.3 * lower), expected, rtol=1e-6)
