"""Operators on float arrays. NaN stands for undefined.

Every array has the axes (..., inner index, outer index, coordinate, outcome, batch), with length 1 along
those that it does not depend on. A domain or a loss holds its parameters along the coordinate axis. A
formula's value is its violation: negative where it is true, positive where it is false.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.language.evaluation.points import Kind

Array = NDArray[np.float64]
Operation = Callable[..., Any]
TOLERANCE = 1e-12  # sides this close, relative to their size, count as equal
TINY = 1e-300
_SNAP = 2e-15  # so that log(8)/log(2) has the integer part 3
# NumPy converts a Python number anew at each use, which costs as much as a small operation.
_ZERO, _TOLERANCE, _TINY, _LEAST, _MOST = map(np.array, (0.0, TOLERANCE, TINY, -1e12, 1e12))


def constant(value: float) -> Array:
    return np.full((1, 1, 1), value, dtype=float)


def total(v: Array) -> Array:
    return v if v.shape[-3] == 1 else np.add.reduce(v, axis=-3, keepdims=True)


def norm(v: Array) -> Array:
    return np.abs(v) if v.shape[-3] == 1 else np.sqrt(total(v * v))


def clip(a: Any, low: Any, high: Any) -> Array:
    """As `np.clip`, whose wrappers take longer than the work on a small array."""
    clipped: Array = np.minimum(np.maximum(a, low), high)
    return clipped


def _nonzero(a: Array) -> Array:
    """With NaN for each zero."""
    zero = a == _ZERO
    return np.where(zero, np.nan, a) if np.count_nonzero(zero) else a


def divide(a: Array, b: Array) -> Array:
    return a / _nonzero(b)


def snapped_difference(a: Array, b: Array) -> Array:
    difference: Array = a - b
    difference *= np.abs(difference) > 1e-14 * np.abs(a)
    return difference


def power(base: Array, exponent: Array) -> Array:
    undefined = np.isnan(base + exponent)
    if np.count_nonzero(low := exponent <= _ZERO):
        undefined |= (base == _ZERO) & low
    return np.where(undefined, np.nan, base**exponent) if np.count_nonzero(undefined) else base**exponent


def _logarithm(function: Operation) -> Operation:
    return lambda a: function(_nonzero(a))


def _gamma(a: Array) -> Any:
    from scipy.special import gamma

    return np.where(a == 0, np.nan, gamma(a))


def _lambertw(a: Array) -> Any:
    from scipy.special import lambertw

    return np.where(a >= -1 / math.e, lambertw(a).real, np.nan)


def _coordinate(v: Array, index: Array) -> Array:
    numbers = np.arange(1, v.shape[-3] + 1).reshape(-1, 1, 1)
    return np.where((index >= 1) & (index <= len(numbers)), total(v * (numbers == index)), np.nan)


OPERATIONS: dict[str, Operation] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "neg": np.negative,
    "not": np.negative,
    "div": divide,
    "pow": power,
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    **{name: getattr(np, name) for name in ("sqrt", "exp", "sin", "cos", "tan")},
    "atan": np.arctan,
    "log": _logarithm(np.log),
    "log2": _logarithm(np.log2),
    "gamma": _gamma,
    "lambertw": _lambertw,
    "pi": lambda: constant(math.pi),
    "floor": lambda a: np.floor(a + _SNAP * np.abs(a)),
    "ceil": lambda a: np.ceil(a - _SNAP * np.abs(a)),
    "whole": lambda a: np.where(np.abs(a - np.rint(a)) <= _SNAP * np.abs(a), np.rint(a), np.nan),
    "dot": lambda a, b: total(a * b),
    "norm": norm,
    "coordinate": _coordinate,
}


def _onto_simplex(y: Array) -> Array:
    sums = np.sort(y, axis=-3)[..., ::-1, :, :].cumsum(axis=-3)
    level = ((sums - 1) / np.arange(1, y.shape[-3] + 1).reshape(-1, 1, 1)).max(axis=-3, keepdims=True)
    projected: Array = np.maximum(y - level, 0.0)
    return projected


class Domains:
    """Domains of one kind and dimension. Each is given by its lower and upper corner, or its radius twice."""

    def __init__(self, kind: Kind, dimension: int) -> None:
        self.kind, self.dimension = kind, dimension

    def corners(self, domain: Array) -> tuple[Array, Array]:
        return domain[..., : self.dimension, :, :], domain[..., self.dimension :, :, :]

    def extents(self, domain: Array) -> tuple[Array, Array]:
        """The least and the largest value of each coordinate."""
        return (constant(0), constant(1)) if self.kind == "simplex" else self.corners(domain)

    def diam(self, domain: Array) -> Array:
        if self.kind == "simplex":
            return constant(math.sqrt(2 * (self.dimension > 1)))
        lower, upper = self.corners(domain)
        return norm(upper - lower) if self.kind == "box" else 2 * domain[..., -1:, :, :]

    def proj(self, domain: Array, y: Array) -> Any:
        if self.kind == "box":
            lower, upper = self.corners(domain)
            return clip(y, lower, upper)
        if self.kind == "simplex":
            return _onto_simplex(y)
        radius = domain[..., -1:, :, :]
        return y * (radius / np.maximum(norm(y), radius + TINY))

    def argmin(self, domain: Array, g: Array, near: Array) -> Any:
        if self.kind == "simplex":
            return _onto_simplex(np.where(g == g.min(axis=-3, keepdims=True), near, -np.inf)) + 0 * g
        stay = self.proj(domain, near) + 0 * g
        if self.kind == "ball":
            return np.where(norm(g) > 0, -domain[..., -1:, :, :] * g / norm(g), stay)
        lower, upper = self.corners(domain)
        return np.where(g > 0, lower, np.where(g < 0, upper, stay))

    def member(self, x: Array, domain: Array) -> Any:
        size = norm(x) + self.diam(domain) + TINY
        return norm(x - self.proj(domain, x)) / size - TOLERANCE

    def farthest(self, domain: Array, shift: Array, factor: Array) -> Array:
        """The largest |shift + factor·x| on the domain."""
        if self.kind == "ball":
            return norm(shift) + np.abs(factor) * domain[..., -1:, :, :]
        if self.kind == "box":
            return norm(np.maximum(*(np.abs(shift + factor * corner) for corner in self.corners(domain))))
        squares = total(shift * shift) + 2 * factor * shift + factor * factor
        largest: Array = np.sqrt(np.maximum(squares.max(axis=-3, keepdims=True), 0.0))
        return largest


def violation(op: str, excess: Array, size: Array, unit: Array, tie: float) -> Array:
    """Of a comparison whose sides differ by `excess`, in `unit`s. A true tie scores `tie`."""
    graded = clip(excess / (unit + _TINY), _LEAST, _MOST)
    tied = np.abs(excess) <= _TOLERANCE * size
    if not np.count_nonzero(tied):
        return graded
    return np.where(tied & (size < np.inf), TOLERANCE if op == "lt" else tie, graded)


def conjunction(first: Array, second: Array) -> Array:
    """The second need not be defined where the first is false."""
    both: Array = np.maximum(first, second)
    return np.where(first > 0, np.fmax(first, second), both) if np.count_nonzero(np.isnan(both)) else both
