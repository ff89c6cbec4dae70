"""Vectors and domains in rigorous arithmetic. A vector is a tuple of numbers."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property, reduce
from typing import Any

from flint import fmpq

from verify.language.evaluation import numbers as n
from verify.language.evaluation.numbers import Number, Truth
from verify.language.evaluation.points import Region

Vector = tuple[Any, ...]


def add(a: Vector, b: Vector) -> Vector:
    return tuple(map(operator.add, a, b))


def subtract(a: Vector, b: Vector) -> Vector:
    return tuple([0 if x is y else x - y for x, y in zip(a, b, strict=True)])


def scale(factor: Number, a: Vector) -> Vector:
    return tuple([factor * x for x in a])


def dot(a: Vector, b: Vector) -> Number:
    return a[0] * b[0] if len(a) == 1 else sum(map(operator.mul, a, b))


def norm(a: Vector) -> Number:
    return n.absolute(a[0]) if len(a) == 1 else n.root_of_nonnegative(dot(a, a))


def norm_at_most(a: Vector, bound: Number) -> Truth:
    return n.every([n.le(0, bound), n.le(dot(a, a), bound * bound)])


class Domain:
    def __init__(self, region: Region, dimension: int) -> None:
        self.kind, self.dimension = region.kind, dimension
        numbers = tuple(map(n.exact, region.parameters))
        if self.kind == "ball" and dimension == 1:  # Clamping, unlike scaling, lands exactly on the wall.
            self.kind, numbers = "box", (-numbers[0], numbers[0])
        self.radius = numbers[0] if self.kind == "ball" else 0
        self.lower, self.upper = numbers[:dimension], numbers[dimension:]

    @cached_property
    def diameter(self) -> Number:
        if self.kind == "box":
            return norm(subtract(self.upper, self.lower))
        return 2 * self.radius if self.kind == "ball" else n.sqrt(2 * (self.dimension > 1))

    @cached_property
    def extents(self) -> list[tuple[Number, Number]]:
        """The least and the largest value of each coordinate."""
        if self.kind == "box":
            return list(zip(self.lower, self.upper, strict=True))
        return [(-self.radius, self.radius) if self.kind == "ball" else (0, 1)] * self.dimension

    def contains(self, x: Vector) -> Truth:
        if self.kind == "box":
            return n.every([*map(n.le, self.lower, x), *map(n.le, x, self.upper)])
        if self.kind == "ball":
            return norm_at_most(x, self.radius)
        return n.every([n.eq(sum(x), 1), *(n.le(0, each) for each in x)])

    def project(self, y: Vector) -> Vector:
        if self.kind == "box":
            return tuple(map(n.minimum, map(n.maximum, y, self.lower), self.upper))
        if self.kind == "simplex":
            return _onto_simplex(y)
        if self.contains(y):
            return y
        return scale(self.radius and n.divide(self.radius, n.maximum(norm(y), self.radius)), y)

    def minimiser(self, g: Vector, near: Vector) -> Vector:
        if self.kind == "box":
            return tuple(
                low if n.decided(n.lt(0, slope)) else high if n.decided(n.lt(slope, 0)) else x
                for slope, low, high, x in zip(g, self.lower, self.upper, self.project(near), strict=True)
            )
        if self.kind == "ball":
            length = norm(g)
            return self.project(near) if n.eq(length, 0) else scale(n.divide(-self.radius, length), g)
        least = reduce(n.minimum, g)
        face = [k for k, slope in enumerate(g) if n.decided(n.eq(slope, least))]
        on_face = dict(zip(face, _onto_simplex(tuple(near[k] for k in face)), strict=True))
        return tuple(on_face.get(k, 0) for k in range(self.dimension))

    def farthest(self, shift: Vector, factor: Number) -> Number:
        """The largest |shift + factor·x| on the domain."""
        if self.kind == "ball":
            return norm(shift) + n.absolute(factor) * self.radius
        if self.kind == "simplex":
            return reduce(n.maximum, (norm(add(shift, scale(factor, x))) for x in _axes(self.dimension)))
        ends = (map(n.absolute, add(shift, scale(factor, x))) for x in (self.lower, self.upper))
        return norm(tuple(map(n.maximum, *ends)))

    def samples(self, near: Vector) -> list[Vector]:
        """A few points of the domain: extreme ones, and some close to `near`."""
        directions = [
            scale(s, axis) for axis in (*_axes(self.dimension), (1,) * self.dimension) for s in (1, -1)
        ]
        middle = self.project(near)
        extremes = [self.minimiser(direction, near) for direction in directions]
        return [
            middle,
            *extremes,
            *(add(middle, scale(fmpq(1, 1000), subtract(x, middle))) for x in extremes),
        ]


def _axes(dimension: int) -> Iterator[Vector]:
    return (tuple(int(j == k) for j in range(dimension)) for k in range(dimension))


def _onto_simplex(y: Vector) -> Vector:
    # The level is the largest (sum − 1)/size over all subsets; for each size, that of the largest entries.
    ordered = list(y)
    for end in range(len(y) - 1, 0, -1):
        for k in range(end):
            a, b = ordered[k : k + 2]
            ordered[k : k + 2] = n.maximum(a, b), n.minimum(a, b)
    levels = [(sum(ordered[:size]) - 1) * fmpq(1, size) for size in range(1, len(y) + 1)]
    level = reduce(n.maximum, levels)
    projected = [n.maximum(each - level, 0) for each in y]
    if sum(n.eq(each, 0) is not True for each in projected) == 1:
        return tuple(int(n.eq(each, 0) is not True) for each in projected)
    return tuple(projected)


class Space:
    """The whole space, with as much of a domain's methods as the predicates about losses need."""

    kind = "space"

    def __init__(self, dimension: int) -> None:
        self.dimension, self.extents = dimension, [None] * dimension

    def farthest(self, shift: Vector, factor: Number) -> Number:
        if not n.eq(factor, 0):
            raise n.Undecided
        return norm(shift)

    def samples(self, near: Vector) -> list[Vector]:
        directions = (*_axes(self.dimension), (1,) * self.dimension)
        sizes = [sign * size for size in (fmpq(1, 1000), 1, 10**30) for sign in (1, -1)]
        return [near, *(add(near, scale(size, direction)) for size in sizes for direction in directions)]
