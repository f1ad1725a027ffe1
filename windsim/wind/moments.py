"""Running statistics of a field."""

import numpy as np

from windsim._arrays import Floats
from windsim._kernels import statistics

ROUNDING = 1e-11  # of the mean square; a smaller variance is that of a steady wind


class Moments:
    """Standard deviations and the u–w correlation, from blocks (time, point, component)."""

    def __init__(self, points: int) -> None:
        self._sums, self._squares = np.zeros((2, points, 3))
        self._products = np.zeros(points)
        self._weight = 0.0

    def add(self, block: Floats, factors: Floats) -> None:
        """`block` is a stationary process times `factors`; the statistics are those of that process."""
        columns = np.ascontiguousarray(block).reshape(len(block), self._sums.size)
        sums, squares, products = statistics.moments(columns, np.ascontiguousarray(factors)).reshape(3, -1, 3)
        self._sums += sums
        self._squares += squares
        self._products += products[:, 0]
        self._weight += float(factors @ factors)

    def state(self) -> dict[str, Floats]:
        weight = np.array(self._weight)
        return {"sums": self._sums, "squares": self._squares, "products": self._products, "weight": weight}

    def restore(self, state: dict[str, Floats]) -> None:
        self._sums, self._squares, self._products = (
            state[key].copy() for key in ("sums", "squares", "products")
        )
        self._weight = float(state["weight"])

    @property
    def means(self) -> Floats:
        return ratio(self._sums, np.array(self._weight))

    @property
    def sigmas(self) -> Floats:
        squares = ratio(self._squares, np.array(self._weight))
        variances = squares - self.means**2
        return np.sqrt(np.where(variances < ROUNDING * squares, 0.0, variances))

    @property
    def uw_correlations(self) -> Floats:
        means, sigmas = self.means, self.sigmas
        covariances = ratio(self._products, np.array(self._weight)) - means[:, 0] * means[:, 2]
        return ratio(covariances, sigmas[:, 0] * sigmas[:, 2])


def ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where `bottom` is zero."""
    shape = np.broadcast_shapes(top.shape, bottom.shape)
    return np.divide(top, bottom, out=np.full(shape, np.nan), where=bottom != 0)
