"""Vectors, domains and losses in rigorous arithmetic. A vector is a tuple of numbers."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import permutations
from typing import Any

from flint import fmpq

from verify.language.evaluation import numbers as n
from verify.language.evaluation.numbers import Number, Truth
from verify.language.evaluation.points import Loss, Region, map_numbers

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


def _norm_at_most(a: Vector, bound: Number) -> Truth:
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

    def contains(self, x: Vector) -> Truth:
        if self.kind == "box":
            return n.every([*map(n.le, self.lower, x), *map(n.le, x, self.upper)])
        if self.kind == "ball":
            return _norm_at_most(x, self.radius)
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
            return reduce(n.maximum, (norm(add(shift, scale(factor, x))) for x in self._axes()))
        ends = (map(n.absolute, add(shift, scale(factor, x))) for x in (self.lower, self.upper))
        return norm(tuple(map(n.maximum, *ends)))

    def samples(self, near: Vector) -> list[Vector]:
        """A few points of the domain: extreme ones, and some close to `near`."""
        directions = [scale(s, axis) for axis in (*self._axes(), (1,) * self.dimension) for s in (1, -1)]
        middle = self.project(near)
        extremes = [self.minimiser(direction, near) for direction in directions]
        return [
            middle,
            *extremes,
            *(add(middle, scale(fmpq(1, 1000), subtract(x, middle))) for x in extremes),
        ]

    def _axes(self) -> Iterator[Vector]:
        return (tuple(int(j == k) for j in range(self.dimension)) for k in range(self.dimension))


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


@dataclass(frozen=True)
class Function:
    """A loss. Its predicates are True by a sufficient condition, False by a witness, and otherwise None."""

    slope: Vector
    centre: Vector
    kink: Number = 0
    curvature: Number = 0
    offset: Number = 0

    @staticmethod
    def of(loss: Loss) -> Function:
        return Function(*vars(map_numbers(loss, n.exact)).values())

    def value(self, x: Vector) -> Number:
        away = subtract(x, self.centre)
        bend = self.kink * sum(map(n.absolute, away)) + self.curvature * fmpq(1, 2) * dot(away, away)
        return self.offset + dot(self.slope, x) + bend

    def gradient(self, x: Vector) -> Vector:
        away = subtract(x, self.centre)
        bend = add(scale(self.kink, tuple(map(n.sign, away))), scale(self.curvature, away))
        return add(self.slope, bend) if self.kink or self.curvature else self.slope

    def distance(self, other: Function, domain: Domain) -> Number:
        """At least the largest difference of the two gradients on the domain."""
        first, second = (subtract(f.slope, scale(f.curvature, f.centre)) for f in (self, other))
        kinks = (
            abs(self.kink - other.kink) if self.centre == other.centre else abs(self.kink) + abs(other.kink)
        )
        smooth = domain.farthest(subtract(first, second), self.curvature - other.curvature)
        return smooth + kinks * n.sqrt(domain.dimension) if kinks else smooth

    def flat(self) -> Function:
        return Function((0,) * len(self.slope), self.centre)

    def close(self, other: Function, domain: Domain, bound: Number) -> Truth:
        if n.le(self.distance(other, domain), bound):
            return True
        gaps = (subtract(self.gradient(x), other.gradient(x)) for x in domain.samples(self.centre))
        return False if any(_norm_at_most(gap, bound) is False for gap in gaps) else None

    def convex(self, domain: Domain, modulus: Number) -> Truth:
        if (self.kink >= 0 and n.le(modulus, self.curvature)) or n.eq(domain.diameter, 0):
            return True
        for x, y in permutations(domain.samples(self.centre), 2):
            step = subtract(y, x)
            below = self.value(x) + dot(self.gradient(x), step) + modulus * fmpq(1, 2) * dot(step, step)
            if n.lt(self.value(y), below):
                return False
        return None

    def smooth(self, domain: Domain, bound: Number) -> Truth:
        if (self.kink == 0 and n.le(abs(self.curvature), bound)) or n.eq(domain.diameter, 0):
            return True
        for x, y in permutations(domain.samples(self.centre), 2):
            if n.lt(bound * norm(subtract(x, y)), norm(subtract(self.gradient(x), self.gradient(y)))):
                return False
        return None
