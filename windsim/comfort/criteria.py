"""Limits on peak acceleration: the JRC report EUR 23984 (HiVoSS), Sétra's guide of 2006, and EN 1990.

A `direction` is "vertical" or "horizontal", and a `peak` is in m/s².
"""

from bisect import bisect_right

JRC_LIMITS = {"vertical": (0.5, 1.0, 2.5), "horizontal": (0.1, 0.3, 0.8)}
"""The peak accelerations, in m/s², at which classes 1, 2 and 3 end."""

JRC_WORDS = {1: "maximum comfort", 2: "medium comfort", 3: "minimum comfort", 4: "unacceptable"}

SETRA_LIMITS = {"vertical": (0.5, 1.0, 2.5), "horizontal": (0.15, 0.3, 0.8)}
"""The peak accelerations, in m/s², at which Sétra's ranges 1, 2 and 3 end."""


SETRA_LOCK_IN = 0.10
"""The lateral peak, in m/s², to stay under so that walkers do not lock in to the deck."""

EN1990_LIMITS = {"vertical": 0.7, "horizontal": 0.2}
"""Annex A2's largest peaks, in m/s². The horizontal one is not checked against the standard's text."""

EN1990_CROWD_LIMITS = {"vertical": 0.7, "horizontal": 0.4}
"""The same in an exceptional crowd. The horizontal one is not checked against the standard's text."""

EN1990_FREQUENCIES = {"vertical": 5.0, "horizontal": 2.5}
"""Annex A2 asks for a check of modes below these, in Hz."""


def jrc_class(direction: str, peak: float) -> int:
    """From 1 to 4. A peak on a limit belongs to the worse class."""
    return 1 + bisect_right(JRC_LIMITS[direction], peak)


def setra_range(direction: str, peak: float) -> int:
    """From 1 to 4. A peak on a limit belongs to the worse range."""
    return 1 + bisect_right(SETRA_LIMITS[direction], peak)


def en1990_limit(direction: str, exceptional_crowd: bool = False) -> float:
    return (EN1990_CROWD_LIMITS if exceptional_crowd else EN1990_LIMITS)[direction]


def en1990_passes(direction: str, peak: float, exceptional_crowd: bool = False) -> bool:
    """A peak on the limit passes."""
    return bool(peak <= en1990_limit(direction, exceptional_crowd))
