"""Each wind kernel against a slow, obvious version."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from tests.wind.helpers import unpacked
from windsim._kernels import recursion, resample, statistics, waws
from windsim._threads import map_threads

threaded = pytest.mark.parametrize("threads", [1, 2])


@threaded
@pytest.mark.parametrize(("rows", "sources", "band"), [(1, 1, 1), (37, 37, 3), (70, 20, 99)])
def test_mix(threads, rows, sources, band):
    random, count = np.random.default_rng(1), 523
    roots = np.triu(np.tril(random.normal(size=(3, sources, sources)), band // 50), -band)
    roots /= np.linalg.norm(roots, axis=2, keepdims=True)
    source_of = np.arange(rows) * sources // rows
    factors = [waws.pack(np.asfortranarray(root), source_of, 1e-30) for root in roots]
    draws = random.integers(2**16, size=(66, sources, 8), dtype=np.uint16)
    below = np.cumsum(np.append(np.ones(20, dtype=np.int64), random.random(count - 20) < 0.1)) - 1
    table, kinds = random.random((4, below[-1] + 2), dtype=np.float32), random.integers(4, size=rows)
    share, made = random.random(count, dtype=np.float32), np.zeros((rows, count), dtype=np.complex64)
    knot_of = np.where(np.arange(count) < 200, random.integers(3, size=count), 1)
    stops = np.cumsum(np.bincount(knot_of))
    spans, lines = np.column_stack([[0, *stops[:-1]], stops]), np.argsort(knot_of, kind="stable")
    arguments = lines, draws, table, kinds, below, share, made.view(np.float32)
    map_threads(
        lambda some: waws.mix(factors[some], spans[some], *arguments), [slice(1), slice(1, 3)], threads
    )
    sizes = np.array([np.interp(below + share, np.arange(table.shape[1]), table[kind]) for kind in kinds])
    waves = np.exp(2j * np.pi / 4096 * draws.transpose(0, 2, 1).reshape(-1, sources)[:count])
    assert_allclose(made, sizes * np.einsum("kij,kj->ik", roots[knot_of][:, source_of], waves), atol=1e-5)


def test_pack_drops_small_entries_and_keeps_rows_of_length_one():
    root = np.triu(np.tril(np.random.default_rng(2).normal(size=(9, 9)), 1), -2) + 5 * np.eye(9)
    source_of = np.array([0, 1, 0, 1, 2, 3, 4, 5, 6, 7, 8])
    kept = np.where(np.abs(root) < 0.5, 0, root)[source_of]
    made = unpacked(waws.pack(np.asfortranarray(root), source_of, 0.5), 11, 9)
    assert_allclose(made, kept / np.linalg.norm(kept, axis=1, keepdims=True), atol=2e-7)


@threaded
@pytest.mark.parametrize("offset", [None, 0.02])
def test_factorise(threads, offset):
    x = np.cumsum(np.random.default_rng(5).uniform(1, 2, 23))
    times, frequencies, widths = np.abs(x - x[:, None]), np.array([1e-6, 0.3, 2, 2, 90]), [23, 23, 6, 1, 23]
    offsets = None if offset is None else offset * times
    arguments = times, offsets, frequencies, np.array(widths), np.arange(23), 1e-30
    for factors in map_threads(lambda _: waws.factorise(*arguments), range(2), threads):
        for factor, frequency, width in zip(factors, frequencies, widths, strict=True):
            matrix = np.triu(np.exp(-np.hypot(frequency, offset or 0) * times), 1 - width)
            assert_allclose(unpacked(factor, 23, 23), np.linalg.cholesky(matrix), atol=2e-7)


def test_factorise_gives_none_for_an_indefinite_matrix():
    times = np.array([[0, 0.01, 9], [0.01, 0, 0.01], [9, 0.01, 0]])
    made = waws.factorise(times, None, np.array([1.0, 100.0]), np.array([3, 3]), np.arange(3), 1e-4)
    assert [factor is None for factor in made] == [True, False]


@threaded
@pytest.mark.parametrize("taps", [1, 6, 16])
def test_resample(threads, taps):
    random = np.random.default_rng(3)
    records, record_of = random.random((9, 900), dtype=np.float32), random.integers(9, size=75)
    starts = np.sort([*random.integers(50, size=400), *random.integers(901 - taps, size=200)])
    weights = random.random((600, taps), dtype=np.float32)
    (gains, means), made = random.random((2, 75)), np.empty((600, 75))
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


@threaded
@pytest.mark.parametrize("shape", [(1, 3), (200, 21)])
def test_statistics(threads, shape):
    random = np.random.default_rng(6)
    values, factors = 1e6 + random.normal(size=shape), random.random(shape[0])
    values[shape[0] // 2, 1] = np.nan
    expected = [values.mean(axis=0), len(values) * values.var(axis=0), values.min(axis=0), values.max(axis=0)]
    for made in map_threads(statistics.summarise, [values] * 2, threads):
        assert_allclose(made, expected, rtol=1e-12)
    products = np.append(np.sum(values[:, :-2] * values[:, 2:], axis=0), [0, 0])
    for made in map_threads(lambda x: statistics.moments(x, factors), [values] * 2, threads):
        assert_allclose(made, [factors @ values, np.sum(values**2, axis=0), products], rtol=1e-12)
