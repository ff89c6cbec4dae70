"""Bounded convex decision sets.

Public methods take points along the last axis. The underscored ones, which the learners call, take
coordinates along the first axis and check nothing.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms.inputs import Array, InputError, count, finite, number
from algorithms.vectors import direction, inner, norm

# Inside this range, squares of a domain's points neither overflow nor underflow.
SMALLEST, LARGEST = 1e-100, 1e100
# A move this long hides its starting point in rounding, and can still be squared.
FAR = 1e140
# How far outside a point may lie, relative to the domain's size, and count as rounded.
SLACK = 1e-12


class Domain(ABC):
    """A closed convex set X of diameter D > 0."""

    def __init__(self, centre: Array, diameter: float) -> None:
        self._centre = centre
        self.dimension = len(centre)
        self.diameter = diameter
        # Rounding errors in a point are proportional to this: D, unless X lies far from the origin.
        self._magnitude = max(diameter, float(norm(centre)))

    @property
    def centre(self) -> Array:
        return self._centre.copy()

    @np.errstate(over="ignore", under="ignore")
    def project(self, point: ArrayLike) -> Array:
        """Π_X: the nearest point of X."""
        y = self._points("point", point)
        flat = y.reshape(-1, self.dimension).T
        return self._project(-self._move(-flat, 1.0, 1.0)).T.reshape(y.shape)

    @np.errstate(over="ignore", under="ignore")
    def contains(self, point: ArrayLike) -> NDArray[np.bool_]:
        """Whether each point lies in X, up to rounding."""
        y = self._points("point", point)
        return SLACK * self._magnitude >= norm((y - self.project(y)).T).T

    @np.errstate(under="ignore")
    def linear_minimiser(self, gradient: ArrayLike, near: ArrayLike | None = None) -> Array:
        """Definition H.3: of the minimisers of ⟨gradient, x⟩ over X, the closest to `near` (the centre)."""
        g = self._points("gradient", gradient)
        x = self._members("near", near)
        try:
            g, x = np.broadcast_arrays(g, x)
        except ValueError:
            raise InputError(f"gradient has shape {g.shape}, which does not fit near's {x.shape}") from None
        return self._minimiser(g.T, x.T).T

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def _points(self, name: str, value: ArrayLike) -> Array:
        array = np.atleast_1d(finite(name, value))
        if array.shape[-1] != self.dimension:
            raise InputError(f"{name} has shape {array.shape}, but {self} has dimension {self.dimension}")
        return array

    def _members(self, name: str, value: ArrayLike | None) -> Array:
        if value is None:
            return self.centre
        x = self._points(name, value)
        outside = ~self.contains(x)
        if outside.any():
            raise InputError(f"{name} = {x[outside][0].tolist()} lies outside the domain {self}")
        return x

    def _along(self, g: Array, offsets: Array) -> Array:
        """A vector whose inner product with these differences of points of X is g's, and rounds less."""
        return g

    def _move(self, g: Array, scale: Array | float, divisor: Array | float) -> Array:
        """scale · g / divisor, or a shorter vector v for which Π_X(x − v) is the same for all x in X."""
        return scale * (g / divisor)

    @abstractmethod
    def _project(self, y: Array) -> Array: ...

    @abstractmethod
    def _minimiser(self, g: Array, near: Array) -> Array: ...


class Ball(Domain):
    """The Euclidean ball about the origin."""

    def __init__(self, dimension: int, radius: float = 1.0) -> None:
        self.radius = number("radius", radius, SMALLEST, LARGEST, closed=True)
        self._radius = np.array(self.radius)
        super().__init__(np.zeros(count("dimension", dimension)), 2 * self.radius)

    def __repr__(self) -> str:
        return f"Ball(dimension={self.dimension}, radius={self.radius})"

    def _move(self, g: Array, scale: Array | float, divisor: Array | float) -> Array:
        move = scale * (g / divisor)
        if np.vdot(move, move) > FAR * FAR:
            return np.where(norm(move) > FAR, FAR * direction(g), move)
        return move

    def _project(self, y: Array) -> Array:
        shrink: Array = self._radius / np.maximum(np.sqrt(inner(y, y)), self._radius)
        return y * shrink

    def _minimiser(self, g: Array, near: Array) -> Array:
        return np.where(g.any(axis=0), -self.radius * direction(g), near)


class Box(Domain):
    """A product of intervals. Two numbers give one interval."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        low, high = np.atleast_1d(finite("lower", lower), finite("upper", upper))
        if low.ndim != 1 or low.shape != high.shape:
            raise InputError(
                f"lower and upper must be vectors of one shape, not {low.shape} and {high.shape}"
            )
        if (low > high).any():
            raise InputError(f"lower exceeds upper at index {np.argmax(low > high)}")
        if (np.abs([low, high]) > LARGEST).any():
            raise InputError(f"lower and upper must lie within ±{LARGEST:g}")
        self._lower, self._upper = low, high
        diameter = number("the box's diameter", float(norm(high - low)), SMALLEST, closed=True)
        super().__init__((low + high) / 2, diameter)

    @property
    def lower(self) -> Array:
        return self._lower.copy()

    @property
    def upper(self) -> Array:
        return self._upper.copy()

    def __repr__(self) -> str:
        return f"Box({self._lower.tolist()}, {self._upper.tolist()})"

    def _project(self, y: Array) -> Array:
        return np.minimum(np.maximum(y.T, self._lower), self._upper).T

    def _minimiser(self, g: Array, near: Array) -> Array:
        return np.where(g.T > 0, self._lower, np.where(g.T < 0, self._upper, near.T)).T


class Simplex(Domain):
    """The probability vectors with `dimension` entries."""

    def __init__(self, dimension: int) -> None:
        dimension = count("dimension", dimension, least=2)
        super().__init__(np.full(dimension, 1 / dimension), math.sqrt(2))

    def __repr__(self) -> str:
        return f"Simplex({self.dimension})"

    def _along(self, g: Array, offsets: Array) -> Array:
        # Offsets sum to 0, so g may lose a constant: the one that cancels the largest offset's term.
        return g - np.take_along_axis(g, np.abs(offsets).argmax(axis=0, keepdims=True), axis=0)

    def _move(self, g: Array, scale: Array | float, divisor: Array | float) -> Array:
        # Projection ignores a constant, and a large one would round x away. Without it one coordinate
        # stays put, so any that falls by 2 or more projects to 0.
        return np.minimum(super()._move(g - g.min(axis=0), scale, divisor), 2.0)

    def _project(self, y: Array) -> Array:
        sums_of_largest = np.sort(y, axis=0)[::-1].cumsum(axis=0)
        threshold: Array = ((sums_of_largest.T - 1) / np.arange(1, self.dimension + 1)).T.max(axis=0)
        return np.maximum(y - threshold, 0.0)

    def _minimiser(self, g: Array, near: Array) -> Array:
        return self._project(np.where(g == g.min(axis=0), near, -np.inf))
