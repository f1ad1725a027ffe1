"""Comfort classes, after JRC report EUR 23984 (HiVoSS)."""

from __future__ import annotations

from bisect import bisect_right

JRC_LIMITS = {"vertical": (0.5, 1.0, 2.5), "horizontal": (0.1, 0.3, 0.8)}
"""The peak accelerations, in m/s², at which classes 1, 2 and 3 end."""

JRC_WORDS = {1: "maximum comfort", 2: "medium comfort", 3: "minimum comfort", 4: "unacceptable"}


def jrc_class(direction: str, peak: float) -> int:
    """From 1 to 4. A peak on a limit belongs to the worse class."""
    return 1 + bisect_right(JRC_LIMITS[direction], peak)
