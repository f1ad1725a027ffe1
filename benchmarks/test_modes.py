"""A hundred modes of a frame with 50,000 unknowns, against SciPy's eigsh on the finished matrices."""

from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import eigsh
from threadpoolctl import threadpool_limits

from tests.frames import ALL, build_frame

COUNT = 100


def lattice(stations=930):
    """A girder of three by three chords with rigid joints, on a pier at every thirtieth station."""
    numbers = 1 + np.arange(9 * stations).reshape(stations, 3, 3)
    coordinates = np.indices(numbers.shape).reshape(3, -1).T * [2.0, 3.0, 2.5]
    coordinates += np.random.default_rng(0).uniform(-0.05, 0.05, coordinates.shape)
    lines = [np.moveaxis(numbers, axis, 0) for axis in range(3)]
    members = np.vstack([np.stack([line[:-1].ravel(), line[1:].ravel()], axis=1) for line in lines])
    return build_frame(coordinates, members, dict.fromkeys(numbers[::30, 1, 0].tolist(), ALL))


def test_time(race):
    frame = lattice()
    assert len(frame.free) >= 50_000
    stiffness, mass = (frame.reduce(matrix).tocsc() for matrix in (frame.stiffness, frame.mass))
    found = {}

    def ours():
        found["ours"] = replace(frame, mesh=replace(frame.mesh)).modes(COUNT).angular_frequency ** 2

    def peer():
        found["peer"] = np.sort(eigsh(stiffness, COUNT, M=mass, sigma=0.0)[0])

    with threadpool_limits(1):
        ratio = race("100 modes of 50,000 unknowns with assembly, against eigsh", ours, peer, rounds=1)
    np.testing.assert_allclose(found["ours"], found["peer"], rtol=1e-6)
    assert 1 / ratio < 1.5


def test_memory(peak_memory):
    script = f"from benchmarks.test_modes import lattice\nlattice().modes({COUNT})"
    assert peak_memory("100 modes of 50,000 unknowns", script) < 2e9
