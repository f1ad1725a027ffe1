"""The force kernel against the equations, written out slowly."""

import numpy as np
import pytest

from windsim._kernels.quasi_steady import QuasiSteady


def obvious(wind, projection, scale, angles, table, arm, body_axes, twist, velocity):
    along, up = np.einsum("sij,tsj->its", projection, wind)
    along, up = along - velocity[..., 0], up - velocity[..., 1] - arm * velocity[..., 2]
    inflow = np.arctan2(up, along)
    attack = (inflow + twist + np.pi) % (2 * np.pi) - np.pi
    Cx, Cy, Cm = (np.interp(attack, angles, column) for column in table.T)
    force = (Cx + 1j * Cy) * np.exp(1j * (-twist if body_axes else inflow))
    pressure = scale * (along**2 + up**2)
    return pressure[..., None] * np.stack([force.real, force.imag, Cm], axis=-1), attack


@pytest.mark.parametrize("body_axes", [False, True])
@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize("mean", [20.0, 0.0], ids=["from ahead", "from all round"])
def test_forces(blas_threads, body_axes, even, mean):
    random = np.random.default_rng(1)
    steps, strips = 300, 13
    points = random.integers(0, 5, strips)
    projection = np.eye(3)[[0, 2]] + 0.1 * random.standard_normal((strips, 2, 3))
    scale, table = random.uniform(1, 2, strips), random.standard_normal((9, 3))
    angles = np.linspace(-0.3, 0.4, 9) if even else np.sort(random.uniform(-0.4, 0.4, 9))
    wind = random.normal([mean, 0, 0], 4.0, (steps, 5, 3))
    twist, velocity = random.normal(0, 0.1, (steps, strips)), random.normal(0, 0.5, (steps, strips, 3))
    kernel = QuasiSteady(points, projection, scale, angles, table, 0.8, body_axes, np.full(strips, 20.0))
    kernel.wind, kernel.mean_twist = wind, np.full(strips, 0.02)
    forces = np.empty((steps, 3 * strips))

    assert not kernel.apply(twist, velocity.reshape(steps, -1), forces)

    expected, attack = obvious(
        wind[:, points], projection, scale, angles, table, 0.8, body_axes, twist + 0.02, velocity
    )
    np.testing.assert_allclose(forces.reshape(expected.shape), expected, rtol=1e-10, atol=1e-9)
    assert kernel.outside == np.count_nonzero((attack < angles[0]) | (attack > angles[-1]))
    assert kernel.evaluations == attack.size
    assert (kernel.least_angle, kernel.greatest_angle) == pytest.approx((attack.min(), attack.max()))


@pytest.mark.parametrize(("twist", "speed"), [(0.8, 0.0), (0.0, 25.0), (np.nan, 0.0), (0.0, np.nan)])
def test_motion_out_of_range_is_flagged(twist, speed):
    angles, table = np.array([-0.1, 0.1]), np.array([[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]])
    projection, one = np.eye(3)[None, [0, 2]].copy(), np.ones(1)
    kernel = QuasiSteady(np.zeros(1, dtype=np.int64), projection, one, angles, table, 0.0, False, 20 * one)
    kernel.wind = np.array([[[20.0, 0.0, 0.0]]])
    assert kernel.apply(np.array([[twist]]), np.array([[0.0, speed, 0.0]]), np.empty((1, 3)))


def test_velocity_in_the_unfelt_direction_changes_nothing():
    angles, table = np.array([-1.0, 1.0]), np.array([[1.0, -2.0, 0.0], [1.0, 2.0, 1.0]])
    projection, one = np.eye(3)[None, [0, 2]].copy(), np.ones(1)
    kernel = QuasiSteady(np.zeros(1, dtype=np.int64), projection, one, angles, table, 0.0, False, 20 * one)
    kernel.wind, kernel.unfelt = np.tile([20.0, 0.0, 1.0], (3, 1, 1)), np.array([[-0.6, 0.8]])
    forces = np.empty((3, 3))
    kernel.apply(np.zeros((3, 1)), np.array([[0.0, 0.0, 0.0], [-1.2, 1.6, 0.0], [1.6, 1.2, 0.0]]), forces)
    np.testing.assert_allclose(forces[1], forces[0])
    assert forces[2, 0] < 0.9 * forces[0, 0]


def test_angles_and_turns_are_right_to_rounding():
    """A table that returns its angle shows the kernel's own arctangent, and body axes its sine and cosine."""
    flow, twist = np.random.default_rng(3).uniform([[-np.pi], [-2.0]], [[np.pi], [2.0]], (2, 5000))
    flow[:9] = np.pi / 8 * np.arange(-4, 5)
    projection, one = np.tile(np.eye(3)[[0, 2]], (5000, 1, 1)), np.ones(5000)
    angles, table = np.array([-4.0, 4.0]), np.array([[1.0, 0.0, -4.0], [1.0, 0.0, 4.0]])
    kernel = QuasiSteady(np.arange(5000), projection, one, angles, table, 0.0, True, one)
    kernel.wind, kernel.mean_twist = np.stack([np.cos(flow), 0 * flow, np.sin(flow)], axis=1)[None], twist
    forces = np.empty((1, 15000))
    kernel.apply(np.zeros((1, 5000)), np.zeros((1, 15000)), forces)
    expected = [np.cos(twist), -np.sin(twist), np.angle(np.exp(1j * (flow + twist)))]
    np.testing.assert_allclose(forces.reshape(-1, 3).T, expected, rtol=0, atol=4e-15)
