"""Checks on what a caller passes in. Each error names the argument and the cause."""

import math
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

LARGEST_COUNT = 2**62


class InputError(ValueError):
    """An argument that cannot be used. Whatever received it is unchanged."""


def numbers(name: str, value: ArrayLike) -> Array:
    """`value` as a new array of floats, which may not be finite."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "fiu":
            return array.astype(np.float64)
        if array.dtype.kind == "O":  # Fractions, and integers past 64 bits
            return np.vectorize(float, otypes=[np.float64])(array)  # type: ignore[no-any-return]
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be real numbers in a rectangular shape, not {value!r:.60}")


def finite(name: str, value: ArrayLike) -> Array:
    array = numbers(name, value)
    bad = ~np.isfinite(array)
    if bad.any():
        cause = "NaN" if np.isnan(array[bad][0]) else "infinity"
        place = f" at index {np.argwhere(bad)[0].tolist()}" if array.ndim else ""
        raise InputError(f"{name} must be finite, but has {cause}{place}")
    return array


def positive(name: str, value: ArrayLike) -> Array:
    array = finite(name, value)
    if (array <= 0).any():
        raise InputError(f"{name} must be positive, not {array.min()}")
    return array


def number(name: str, value: float, low: float = 0, high: float = math.inf, *, closed: bool = False) -> float:
    """One finite number in (low, high], or in [low, high] if `closed`."""
    array = finite(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, not an array of shape {array.shape}")
    if array < low or array > high or (array == low and not closed):
        interval = f"{'[' if closed else '('}{low:g}, {high:g}{']' if high < math.inf else ')'}"
        raise InputError(f"{name} must lie in {interval}, not {value}")
    return float(array)


def count(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= LARGEST_COUNT:
        raise InputError(f"{name} must be an integer from {least} to 2**62, not {value!r}")
    return int(value)


def columns(name: str, array: Array, size: int, batch: int | None = None) -> tuple[Array, int | None]:
    """A vector, or one for each run, in the internal layout (size, runs), and the batch size."""
    if array.shape == (size,) or array.size == size == 1 > array.ndim:
        return array.reshape(size, 1), batch
    if array.shape[1:] != (size,) or not array.size:
        raise InputError(f"{name} has shape {array.shape}, but must have shape ({size},) or (batch, {size})")
    return np.ascontiguousarray(array.T), common_batch(name, batch, len(array))


def common_batch(name: str, batch: int | None, other: int | None) -> int | None:
    if batch and other and batch != other:
        raise InputError(f"{name} has the shape of a batch of {other} runs, but the batch has {batch}")
    return batch or other
