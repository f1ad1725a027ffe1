"""The stepping kernels against slow, obvious loops."""

import numpy as np
import pytest
from scipy import signal

from tests.frames import irregular_frame, unknown
from windsim.loads.base import Block
from windsim.loads.history import HistoryLoad
from windsim.solver.base import Probe
from windsim.solver.direct import DirectSolver
from windsim.solver.loading import Loading
from windsim.solver.modal import ModalSolver, transition
from windsim.solver.schemes import Hht
from windsim.structure.assembly import select
from windsim.structure.damping import Rayleigh
from windsim.structure.system import ModalSystem

STEP, STEPS = 0.004, 150
PLACES = [unknown(10, "z"), unknown(9, "x"), unknown(7, "ry")]


def step_through(make_solver):
    """Displacement, velocity and acceleration of the irregular frame, in uneven blocks; and its load."""
    frame, times = irregular_frame(), STEP * np.arange(STEPS + 1)
    values = np.random.default_rng(2).normal(0, 1e3, (3, STEPS + 1)) * (times > 0)
    loads = [HistoryLoad(list("abc"), select(np.array(PLACES), frame.size), times, values, STEP, times[-1])]
    probes = {order: Probe(select(frame.free, frame.size), order) for order in range(3)}
    solver = make_solver(frame, Loading(frame, loads), probes)
    parts = [
        solver.advance(Block(first, count, STEP)).read()
        for first, count in ((0, 1), (1, 37), (38, STEPS - 37))
    ]
    forces = np.zeros((STEPS + 1, frame.size))
    forces[:, PLACES] = values.T
    return frame, [np.vstack([part[order] for part in parts]) for order in range(3)], forces[:, frame.free]


def assert_same(ours, theirs):
    for own, other in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(own, other, rtol=0, atol=1e-8 * np.abs(other).max())


@pytest.mark.parametrize("alpha", [0.0, -0.1, -1 / 3])
def test_direct(blas_threads, alpha):
    damping = Rayleigh(0.8, 3e-4)
    frame, ours, f = step_through(lambda frame, *rest: DirectSolver(frame, damping, Hht(alpha), *rest, STEP))
    M, K = (frame.reduce(matrix).toarray() for matrix in (frame.mass, frame.stiffness))
    C, beta, gamma, h = 0.8 * M + 3e-4 * K, (1 - alpha) ** 2 / 4, 0.5 - alpha, STEP
    u, v, a = np.zeros((3, *f.shape))
    for n in range(STEPS):
        guess_u, guess_v = u[n] + h * v[n] + (0.5 - beta) * h * h * a[n], v[n] + (1 - gamma) * h * a[n]
        right = (1 + alpha) * (f[n + 1] - C @ guess_v - K @ guess_u) - alpha * (f[n] - C @ v[n] - K @ u[n])
        a[n + 1] = np.linalg.solve(M + (1 + alpha) * (gamma * h * C + beta * h * h * K), right)
        u[n + 1], v[n + 1] = guess_u + beta * h * h * a[n + 1], guess_v + gamma * h * a[n + 1]
    assert_same(ours, (u, v, a))


def test_modal_with_every_mode(blas_threads):
    damping = Rayleigh(0.8, 1e-3)  # the upper modes are overdamped

    def solver(frame, *rest):
        modes = frame.modes(len(frame.free))
        system = ModalSystem.uncoupled(modes, damping.ratios(modes.angular_frequency))
        return ModalSolver(frame, system, *rest, STEP)

    frame, ours, f = step_through(solver)
    M, K = (frame.reduce(matrix).toarray() for matrix in (frame.mass, frame.stiffness))
    size, inverse = len(M), np.linalg.inv(M)
    rates = np.block([[np.zeros_like(M), np.eye(size)], [-inverse @ K, -inverse @ (0.8 * M + 1e-3 * K)]])
    inputs = np.vstack([np.zeros_like(M), inverse])
    system = (rates, inputs, np.vstack([np.eye(2 * size), rates[size:]]), np.vstack([0 * inputs, inverse]))
    assert_same(ours, np.split(signal.lsim(system, f, STEP * np.arange(STEPS + 1))[1], 3, axis=1))


@pytest.mark.parametrize("angle", [1e-5, 1e-2, 1.0, 30.0, 1e4])
def test_transition_of_an_undamped_mode(angle):
    """From rest under a constant unit load: q = (1 − cos ωh)/ω², q′ = sin(ωh)/ω."""
    omega = angle / STEP
    matrix = transition(np.array([omega]), np.zeros(1), STEP)[..., 0]
    expected = [2 * np.sin(angle / 2) ** 2 / omega**2, np.sin(angle) / omega]
    np.testing.assert_allclose(matrix[:, 2] + matrix[:, 3], expected, rtol=1e-9)
