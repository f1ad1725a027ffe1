"""The stepping methods, and how far each is from the truth for a sine."""

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats


def exact_power(load: Floats, natural: Floats, ratio: Floats) -> Floats:
    """The square of a mode's steady acceleration for a unit force per mass. Both frequencies are angular."""
    squares = (load / natural) ** 2
    return squares**2 / ((1 - squares) ** 2 + 4 * ratio**2 * squares)


@dataclass(frozen=True)
class Exact:
    """The modal method. Its only error is that it joins the load's samples by straight lines."""

    def power(self, load: Floats, natural: Floats, ratio: Floats, step: float) -> Floats:
        return exact_power(load, natural, ratio) * (np.sinc(load * (step / (2 * np.pi))) ** 2) ** 2


@dataclass(frozen=True)
class Hht:
    """Hilber, Hughes and Taylor's method. With α = 0 it is Newmark's average acceleration."""

    alpha: float = 0.0  # from −1/3 to 0

    @property
    def beta(self) -> float:
        return (1 - self.alpha) ** 2 / 4

    @property
    def gamma(self) -> float:
        return 0.5 - self.alpha

    def power(self, load: Floats, natural: Floats, ratio: Floats, step: float) -> Floats:
        """As `exact_power`, from the z-transform of the method, written to be finite at every z."""
        z = np.exp(1j * load * step)
        velocity = step * (1 + self.gamma * (z - 1))
        displacement = step * velocity + step**2 * (0.5 + self.beta * (z - 1)) * (z - 1)
        weight = z + self.alpha * (z - 1)
        resisting = 2 * ratio * natural * velocity * (z - 1) + natural**2 * displacement
        return np.abs(weight * (z - 1) ** 2 / (z * (z - 1) ** 2 + weight * resisting)) ** 2
