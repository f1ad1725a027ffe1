"""People on a simple span of sine modes, stepped by a plain NumPy loop: the kernel's peer."""

import numpy as np

from windsim.solver.modal import transition


def step_crowd(people, gait, body, lock_in, span, step, steps):
    """(step, mode): the modal accelerations.

    `span` has the length, and for each mode its kind (0 vertical, 1 lateral, 2 twist), number of half waves,
    modal mass, angular frequency and damping ratio.
    """
    length, kinds, waves, mass, omega, ratios = span
    table = transition(omega, ratios, step)
    amplitudes = people.weight[:, None] * gait.shares(people.step_rate)
    speeds = 2 * np.pi * np.outer(people.step_rate, gait.multiples)
    is_up, is_left = 1.0 * (gait.directions == 0), 1.0 * (gait.directions == 1)
    spring = people.body_mass * (2 * np.pi * body.frequency) ** 2
    dashpot = people.body_mass * 4 * np.pi * body.frequency * body.damping_ratio + spring * step / 2
    give = step / (2 * people.body_mass)
    lever = (kinds == 0) + (kinds == 2) * people.offset[:, None]
    leaves = people.enters + length / np.abs(people.speed)
    stretch, body_speed = np.zeros((2, len(spring)))
    q, v, load = np.zeros((3, len(mass)))
    accelerations = np.zeros((steps, len(mass)))
    for row in range(steps):
        time = row * step
        on = np.flatnonzero((people.enters <= time) & (time <= leaves))
        places = people.position[on] + people.speed[on] * (time - people.enters[on])
        shapes = np.sin(np.outer(places, waves * np.pi / length))
        up, left = shapes * lever[on], shapes * (kinds == 1)
        if row:
            q, v = table[:, 0] * q + table[:, 1] * v + (table[:, 2] + table[:, 3]) * load
        relative = body_speed[on] - up @ v
        pull = (spring[on] * stretch[on] + dashpot[on] * relative) / (1 + dashpot[on] * give[on])
        body_speed[on] -= 2 * give[on] * pull
        stretch[on] += step * (relative - give[on] * pull)
        treads = amplitudes[on] * np.sin(speeds[on] * time + people.phases[on])
        forces = (treads @ is_up + pull) @ up + (treads @ is_left + lock_in * (left @ v)) @ left
        change, load = forces / mass - load, forces / mass
        if row:
            q, v = q + table[0, 3] * change, v + table[1, 3] * change
        accelerations[row] = load - omega * (2 * ratios * v + omega * q)
    return accelerations


def span_of(modes, length, ratio):
    """`step_crowd`'s span for the modes of a beam along x, and each one's sine as a share of its shape."""
    shapes = modes.shapes.reshape(-1, 6, len(modes))[:, [2, 1, 3]]
    places = np.linspace(0, np.pi, len(shapes))
    sines = np.sin(np.outer(np.arange(1, len(shapes) - 1), places))
    parts = np.einsum("wn,nkm->wkm", sines / (sines**2).sum(axis=1)[:, None], shapes).reshape(-1, len(modes))
    best = np.abs(parts).argmax(axis=0)
    sizes = parts[best, np.arange(len(modes))]
    ratios = np.full(len(modes), ratio)
    return (
        length,
        best % 3,
        best // 3 + 1,
        modes.modal_mass / sizes**2,
        modes.angular_frequency,
        ratios,
    ), sizes
