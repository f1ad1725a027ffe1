"""Checks of the numbers and tables that describe a wind."""

import math

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim.errors import InputError, first_true

COMPONENTS = ("u", "v", "w")


def positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise InputError(f"{name} is {value:g}; it must be above zero.")


def finite(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """`values` as an array of `shape`, in which -1 stands for any length."""
    wanted = " × ".join("n" if size < 0 else str(size) for size in shape) or "one"
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be {wanted} numbers.") from None
    if array.ndim != len(shape) or any(n not in (-1, m) for n, m in zip(shape, array.shape, strict=True)):
        raise InputError(f"{name} has the shape {array.shape}; it must be {wanted} numbers.")
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds a value that is not a finite number.")
    return array


def not_negative(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = finite(name, values, shape)
    if (array < 0).any():
        raise InputError(f"{name} holds {array.min():g}; it must not be negative.")
    return array


def rising(name: str, values: ArrayLike) -> Floats:
    """The first column of a table."""
    array = finite(name, values, (-1,))
    if len(array) < 2:
        raise InputError(f"{name} must have at least two rows.")
    if (row := first_true(np.diff(array) <= 0)) is not None:
        raise InputError(f"{name} must rise, but {array[row + 1]:g} follows {array[row]:g}.")
    return array


def place(point: Floats) -> str:
    return "({:g}, {:g}, {:g})".format(*point)
