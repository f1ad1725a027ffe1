"""The bank of filters through which a recursion sees its past.

Filter m has the response g_m = z⁻¹·√(1 − a_m²)/(1 − a_m·z⁻¹) · Π_{l<m} (z⁻¹ − a_l)/(1 − a_l·z⁻¹), the
orthonormal basis of Takenaka and Malmquist. With every pole a at zero these are the delays z⁻ᵐ.
Frequencies are in cycles per sample.
"""

import math

import numpy as np
from numpy.typing import NDArray

from windsim._arrays import Floats

POLES_PER_DECADE = 3.2
DELAYS = 6  # zero poles, which serve the top of the band


def arma_poles(lowest: float, order: int | None) -> Floats:
    """A few delays, then poles whose corner frequencies fall evenly in ln f down to `lowest`."""
    highest = 0.1
    if order is None:
        order = DELAYS + math.ceil(POLES_PER_DECADE * math.log10(highest / lowest))
    delays = min(DELAYS, order // 3)
    corners = np.geomspace(highest, lowest, 2 * (order - delays) + 1)[1::2]
    return np.concatenate([np.zeros(delays), np.exp(-2 * np.pi * corners)])


def responses(poles: Floats, frequencies: Floats) -> NDArray[np.complex128]:
    """g as (frequency, filter)."""
    delay = np.exp(-2j * np.pi * frequencies)[:, None]
    passes = (delay - poles) / (1 - poles * delay)
    return delay * np.sqrt(1 - poles**2) / (1 - poles * delay) * np.cumprod(passes, axis=1) / passes


def transition(poles: Floats) -> tuple[Floats, Floats]:
    """F and b in s(t + 1) = F·s(t) + b·x(t)."""
    rows = np.eye(len(poles) + 1)
    passed = rows[-1].copy()
    for m, pole in enumerate(poles):
        other = math.sqrt(1 - pole**2)
        rows[m], passed = pole * rows[m] + other * passed, other * rows[m] - pole * passed
    return rows[:-1, :-1], rows[:-1, -1]


def quadrature(lowest: float, spacing: float, even: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, ½): at most `spacing` apart in ln f above `lowest`, and 1/(2·even) in f.

    It is the midpoint rule in u = asinh(f/lowest)/spacing + 2·even·f.
    """

    def stretch(f: Floats) -> Floats:
        return np.arcsinh(f / lowest) / spacing + 2 * even * f

    def slope(f: Floats) -> Floats:
        return 1 / (spacing * np.hypot(f, lowest)) + 2 * even

    total = float(stretch(np.array(0.5)))
    count = math.ceil(total)
    wanted, nodes = (np.arange(count) + 0.5) * total / count, np.zeros(count)
    for _ in range(40):  # Newton's method, which rises to the root of a concave function
        nodes += (wanted - stretch(nodes)) / slope(nodes)
    return nodes, total / count / slope(nodes)
