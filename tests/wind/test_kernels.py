"""Each wind kernel against a slow, obvious version."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from windsim._kernels import recursion, resample, waws
from windsim._threads import map_threads
from windsim.wind.waws import PHASORS

threaded = pytest.mark.parametrize("threads", [1, 2])


@threaded
@pytest.mark.parametrize(("rows", "sources", "band"), [(1, 1, 1), (37, 37, 3), (70, 20, 99)])
def test_mix(threads, rows, sources, band):
    random, count = np.random.default_rng(1), 523
    factor = np.triu(np.tril(random.normal(size=(rows, sources))), -band).astype(np.float32)
    draws = random.integers(4096, size=(count, sources), dtype=np.uint16)
    table, kinds = random.random((4, 9), dtype=np.float32), random.integers(4, size=rows)
    below, share = random.integers(8, size=count), random.random(count, dtype=np.float32)
    made = np.zeros((rows, count), dtype=np.complex64)
    parts = np.array_split(random.permutation(count), 2)
    arguments = draws, PHASORS, table, kinds, below, share, made.view(np.float32)
    map_threads(lambda lines: waws.mix(factor, lines, *arguments), parts, threads)
    sizes = np.array([np.interp(below + share, np.arange(9), table[kind]) for kind in kinds])
    assert_allclose(made, sizes * (factor @ np.exp(2j * np.pi * draws.T / 4096)), atol=1e-5)


@threaded
def test_unpack(threads):
    dense = np.triu(np.tril(np.random.default_rng(2).normal(size=(9, 9))), -2) + 5 * np.eye(9)
    band = np.array([[dense[i, j] if j >= 0 else 7.0 for j in range(i - 2, i + 1)] for i in range(9)])
    made = np.zeros((2, 9, 9), dtype=np.float32)
    map_threads(lambda i: waws.unpack((dense, band)[i], i == 1, 0.5, made[i]), range(2), threads)
    kept = np.where(np.abs(dense) < 0.5, 0, dense)
    assert_allclose(made, [kept / np.linalg.norm(kept, axis=1, keepdims=True)] * 2, atol=1e-7)


@threaded
@pytest.mark.parametrize("taps", [1, 4, 16])
def test_resample(threads, taps):
    random = np.random.default_rng(3)
    records, record_of = random.random((9, 80), dtype=np.float32), random.integers(9, size=45)
    starts, weights = random.integers(81 - taps, size=600), random.random((600, taps), dtype=np.float32)
    (gains, means), made = random.random((2, 45)), np.empty((600, 45))
    map_threads(
        lambda some: resample.sample(
            records, record_of, gains, means, starts[some], weights[some], made[some]
        ),
        [slice(0, 300), slice(300, 600)],
        threads,
    )
    sums = np.array([records[record_of, s : s + taps] @ w for s, w in zip(starts, weights, strict=True)])
    assert_allclose(made, means + gains * sums, rtol=1e-6)


@threaded
@pytest.mark.parametrize("poles", [[0.0, 0.0, 0.0], [0.0, 0.5, 0.95]])
def test_recursion(threads, poles):
    random = np.random.default_rng(4)
    weights, noise = 0.1 * random.normal(size=(2, 6)), random.normal(size=(2, 50, 2))
    values = noise.copy()
    map_threads(lambda x: recursion.advance(weights, np.array(poles), np.zeros((3, 2)), x), values, threads)
    passed, pasts = values, []
    for pole in poles:
        pasts.append(lfilter([0, np.sqrt(1 - pole**2)], [1, -pole], passed, axis=1))
        passed = lfilter([-pole, 1], [1, -pole], passed, axis=1)
    assert_allclose(values, np.concatenate(pasts, axis=2) @ weights.T + noise, atol=1e-13)
