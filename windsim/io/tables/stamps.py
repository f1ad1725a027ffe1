"""Takes dates and clock times apart, all those that have their digits in the same places at once."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windsim._arrays import Booleans, Floats, Integers, Texts
from windsim.errors import first_of
from windsim.io.tables.numbers import CellError

DAY = 86_400
ORDERS = ("ymd", "dmy", "mdy")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
# Matched against a cell with 0 for each of its digits.
_SHAPE = re.compile(
    rf"(?:(?P<first>0000|00?|{_MONTH})(?P<joint>[-/. ]) ?(?P<middle>00?|{_MONTH})[-/., ] ?"
    r"(?P<last>0000|00?)\.?(?:$|[t_]|,? +))?"
    r"(?:(?P<hour>0{1,4}):(?P<minute>00)(?::(?P<second>00))?(?:(?:[.,]|:(?=000$))(?P<fraction>0{1,12}))?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt)?(?:(?P<sign>[-+])(?P<zone>00)(?::?(?P<zone_minute>00))?)?)?"
)
_UNKNOWN = "is not a date or a clock time that windsim knows. Write it as 2025-12-31 23:59:59.99."


@dataclass(frozen=True, eq=False)
class Stamps:
    """The parts of each cell of a column."""

    date: Integers  # (3, cell): its numbers as written
    orders: Booleans  # (order, cell): which of `ORDERS` the date's form allows
    seconds: Integers  # since midnight, in UTC if a zone is given
    fraction: Floats
    period: Integers  # s, after which a clock of this form starts again; 0 if there is no time
    two_parts: Booleans  # as in 12:30

    @property
    def dated(self) -> Booleans:
        return np.logical_or.reduce(self.orders)

    def days(self, order: str) -> tuple[Integers, Booleans]:
        """Days since 1970 if the dates are in `order`, and which of them can be."""
        starts = np.flatnonzero(np.diff(self.date, prepend=-1).any(axis=0))
        year, month, day = (self.date[order.index(part), starts] for part in "ymd")
        months = 12 * (np.where(year < 100, year + 2000, year) - 1970) + month - 1
        first, following = (
            np.array([months, months + 1], "datetime64[M]").astype("datetime64[D]").astype(np.int64)
        )
        valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
        counts = np.diff(starts, append=len(self.seconds))
        return np.repeat(first + day - 1, counts), np.repeat(valid, counts) & self.orders[ORDERS.index(order)]


def read_stamps(cells: Texts) -> Stamps:
    """Raises `CellError` at the first cell that is neither a date nor a clock time."""
    count = len(cells)
    codes = np.ascontiguousarray(cells).view(np.uint32).reshape(count, -1)
    digits = codes - np.uint32(ord("0"))
    shapes = np.where(digits < 10, np.uint32(ord("0")), codes)
    stamps = Stamps(
        np.zeros((3, count), np.int64),
        np.zeros((len(ORDERS), count), bool),
        np.zeros(count, np.int64),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.zeros(count, bool),
    )
    left = np.arange(count)
    while left.size:
        is_alike = (shapes == shapes[0]).all(axis=1)
        shape = "".join(map(chr, shapes[0])).rstrip("\0").replace("\u202f", " ")
        parts = _SHAPE.fullmatch(shape.encode("ascii", "replace").decode().lower())
        if not parts:
            raise CellError(0, int(left[0]), _UNKNOWN)
        rows = left[is_alike]
        own = digits if len(rows) == count else digits[rows]
        if parts["first"]:
            _put_date(stamps, rows, parts, own)
        if parts["hour"]:
            _put_time(stamps, rows, parts, own)
        left, shapes = left[~is_alike], shapes[~is_alike]
    return stamps


def _number(parts: re.Match[str], name: str, digits: NDArray[np.uint32]) -> Integers:
    value = np.zeros(len(digits), np.int64)
    if parts[name] and parts[name].isalpha():
        return value + _MONTHS.index(parts[name][:3]) + 1
    for place in range(*parts.span(name)):
        value = 10 * value + digits[:, place]
    return value


def _put_date(stamps: Stamps, rows: Integers, parts: re.Match[str], digits: NDArray[np.uint32]) -> None:
    names = ("first", "middle", "last")
    stamps.date[:, rows] = [_number(parts, name, digits) for name in names]
    for index, order in enumerate(ORDERS):
        year, month, day = (parts[names[order.index(part)]] for part in "ymd")
        fits = year in ("00", "0000") and day in ("0", "00") and month != "0000"
        # Nobody who writes a date with points puts the month first.
        stamps.orders[index, rows] = fits and not (
            order == "mdy" and parts["joint"] == "." and month.isdigit()
        )
    if not stamps.orders[:, rows[0]].any():
        raise CellError(0, int(rows[0]), _UNKNOWN)


def _put_time(stamps: Stamps, rows: Integers, parts: re.Match[str], digits: NDArray[np.uint32]) -> None:
    hour, minute, second = (_number(parts, name, digits) for name in ("hour", "minute", "second"))
    has_no_hours = bool(parts["fraction"] and not parts["second"])  # 59:59.9, as spreadsheets show times
    if has_no_hours and (parts["first"] or parts["half"]):
        raise CellError(0, int(rows[0]), _UNKNOWN)
    if has_no_hours:
        hour, minute, second = second, hour, minute
    wrong = (second > 60) | ((minute > 59) & (not has_no_hours))
    if parts["half"]:
        wrong |= hour > 12
        hour = hour % 12 + 12 * (parts["half"] == "p")
    if (row := first_of(rows[wrong | ((hour > 24) & bool(parts["first"]))])) is not None:
        raise CellError(0, int(row), "is not a time of day. Check its hours, minutes and seconds.")
    zone = 3600 * _number(parts, "zone", digits) + 60 * _number(parts, "zone_minute", digits)
    stamps.seconds[rows] = 3600 * hour + 60 * minute + second + (zone if parts["sign"] == "-" else -zone)
    stamps.fraction[rows] = _number(parts, "fraction", digits) / 10 ** len(parts["fraction"] or "")
    stamps.period[rows] = 3600 if has_no_hours else DAY
    stamps.two_parts[rows] = not (parts["second"] or parts["fraction"] or parts["half"])
