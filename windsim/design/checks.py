"""A value beside its limit."""

from collections.abc import Iterable
from typing import NamedTuple

from windsim.comfort.criteria import JRC_LIMITS


class Check(NamedTuple):
    name: str
    value: float
    limit: float
    unit: str
    at_least: bool = False  # the limit is a lower one

    @property
    def unity(self) -> float:
        """The share of the limit that is used."""
        return self.limit / self.value if self.at_least else self.value / self.limit

    @property
    def passes(self) -> bool:
        return bool(self.unity <= 1)


def governing(checks: Iterable[Check]) -> Check:
    return max(checks, key=lambda check: check.unity)


def acceleration_checks(peak: float, comfort_class: int) -> list[Check]:
    """None for class 4, which has no limit."""
    limits = JRC_LIMITS["vertical"][comfort_class - 1 : comfort_class]
    return [Check("acceleration", peak, limit, "m/s²") for limit in limits]
