"""The kernel of responses and envelopes, against dense NumPy."""

import numpy as np
import pytest
from scipy import sparse

from tests.frames import irregular_frame, simple_span
from windsim._kernels.responses import Envelopes
from windsim.solver.readings import modal_responses, plain_responses
from windsim.structure.assembly import select


@pytest.mark.parametrize(
    ("frame", "elements", "channels"),
    [
        (irregular_frame(), 13, 2),
        (irregular_frame(), 1, 5),
        (simple_span(30), 30, 90),
        (irregular_frame(), 13, 60),
    ],
    ids=["few channels", "few rows", "a sparse solve", "a sparse solve in space"],
)
@pytest.mark.parametrize("steps", [0, 1, 32, 77])
def test_responses(blas_threads, frame, elements, channels, steps):
    random = np.random.default_rng(1)
    shapes, rows = frame.modes(4).shapes, frame.force_rows(np.arange(elements))
    pattern = select(random.permutation(frame.size)[:channels], frame.size)
    direct = sparse.csr_array(random.normal(size=(rows.shape[0], channels)) * (random.random(channels) < 0.2))
    at_rest = random.normal(size=rows.shape[0])
    coordinates, forces = 1e-6 * random.normal(size=(steps, 4)), random.normal(size=(steps, channels))
    responses = modal_responses(frame, shapes, pattern, sparse.hstack([rows, direct], format="csr"), at_rest)
    moved = shapes @ coordinates.T
    stiffness = frame.reduce(frame.stiffness).toarray()
    moved[frame.free] += np.linalg.solve(stiffness, (pattern.T @ forces.T)[frame.free])
    expected = (rows @ moved + direct @ forces.T).T + at_rest
    np.testing.assert_allclose(responses.at(np.hstack([coordinates, forces])), expected, atol=1e-7)


def test_envelopes(blas_threads):
    random, sections, others = np.random.default_rng(2), 5, 3
    values = random.normal(size=(300, 6 * sections + others)).round(1)  # so that some tie
    compliance, dead = random.uniform(0.5, 2, (sections, 3)), random.normal(size=(sections, 6))
    is_round = np.arange(sections) % 2 == 0
    kernel = Envelopes(compliance, is_round, dead, others)
    responses = plain_responses(sparse.eye_array(values.shape[1], format="csr"), np.zeros(values.shape[1]))
    for first, stop in ((0, 1), (1, 70), (70, 70), (70, 300)):
        kernel.add(responses, values[first:stop], 1000 + first)

    forces = values[:, :-others].reshape(-1, sections, 6)
    low, high = [forces], [forces]
    for loaded in (forces, forces + dead):
        axial, y, z = np.moveaxis(loaded[..., [0, 4, 5]] * compliance, 2, 0)
        bending = np.where(is_round, np.hypot(y, z), abs(y) + abs(z))
        low.append((axial - bending)[..., None])
        high.append((axial + bending)[..., None])
    low, high = np.dstack(low), np.dstack(high)
    steps = np.stack([low.argmin(axis=0), high.argmax(axis=0)], axis=-1)
    np.testing.assert_allclose(kernel.extremes, np.stack([low.min(axis=0), high.max(axis=0)], axis=-1))
    np.testing.assert_array_equal(kernel.steps, 1000 + steps)
    np.testing.assert_array_equal(kernel.concurrent, forces[steps, np.arange(sections)[:, None, None]])
    np.testing.assert_array_equal(np.transpose(kernel.other_extremes)[0], values[:, -others:].min(axis=0))
    np.testing.assert_array_equal(np.transpose(kernel.other_extremes)[1], values[:, -others:].max(axis=0))
