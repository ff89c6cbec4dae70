"""Losses in rigorous arithmetic. `points.Loss` gives their formula, a sum over the coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise, permutations

from flint import fmpq

from verify.language.evaluation import numbers as n
from verify.language.evaluation.geometry import (
    Domain,
    Space,
    Vector,
    add,
    dot,
    norm,
    norm_at_most,
    scale,
    subtract,
)
from verify.language.evaluation.numbers import Number, Truth
from verify.language.evaluation.points import Loss, map_numbers

Bends = tuple[tuple[Number, Number, Number], ...]  # of one coordinate: start, end and added curvature
_HALF = fmpq(1, 2)


@dataclass(frozen=True)
class Function:
    """A loss. Its predicates are True by a sufficient condition, False by a witness, and otherwise None."""

    slope: Vector
    centre: Vector
    kink: Number = 0
    curvature: Number = 0
    offset: Number = 0
    bends: tuple[Bends, ...] = ()

    @staticmethod
    def of(loss: Loss) -> Function:
        return Function(*vars(map_numbers(loss, n.exact)).values())

    def value(self, x: Vector) -> Number:
        away = subtract(x, self.centre)
        bend = self.kink * sum(map(n.absolute, away)) + self.curvature * _HALF * dot(away, away)
        return self.offset + dot(self.slope, x) + bend + sum(map(_bent_value, self.bends, away))

    def gradient(self, x: Vector) -> Vector:
        away = subtract(x, self.centre)
        bend = add(scale(self.kink, tuple(map(n.sign, away))), scale(self.curvature, away))
        plain = add(self.slope, bend) if self.kink or self.curvature else self.slope
        return add(plain, tuple(map(_bent_slope, self.bends, away))) if self.bends else plain

    def prox(self, step: Number, x: Vector) -> Vector:
        if not n.decided(n.lt(0, step)):
            raise n.Undefined(f"prox with the step {n.text(step)}")
        if not n.decided(self.convex(Space(len(x)), 0)):
            raise n.Undefined("prox of a loss that is not convex")
        return self.root(n.divide(1, step), scale(n.divide(1, step), x))

    def root(self, pull: Number, target: Vector) -> Vector:
        """The x at which pull·x plus a subgradient is `target`, provided that this sum increases with x."""
        rest = subtract(subtract(target, self.slope), scale(pull, self.centre))
        shrunk = [each - _clip(each, -self.kink, self.kink) for each in rest]
        bends = self.bends or [()] * len(rest)
        away = (_inverse(own, pull + self.curvature, y) for own, y in zip(bends, shrunk, strict=True))
        return add(self.centre, tuple(away))

    def curvatures(self, domain: Domain | Space) -> list[list[Number]]:
        """For each coordinate, the second derivatives that it has on the domain, the kink aside."""
        found = []
        for bends, centre, ends in zip(self.bends, self.centre, domain.extents, strict=False):
            knots = _knots(bends) or [0]
            low, high = (ends[0] - centre, ends[1] - centre) if ends else (knots[0] - 1, knots[-1] + 1)
            pieces = [(a, b) for a, b in pairwise(knots) if a <= high and low <= b]
            added = [sum(q for start, end, q in bends if start <= a and b <= end) for a, b in pieces]
            outside = low < knots[0] or knots[-1] < high or not added
            found.append([self.curvature + q for q in added + [0] * outside])
        return found or [[self.curvature]]

    def modulus(self, domain: Domain | Space) -> Number:
        """Of strong convexity, if the kink is not negative."""
        least, *others = sorted(map(min, self.curvatures(domain)))
        if domain.kind == "simplex" and others:
            # A direction in the simplex sums to 0, so 1/d of its square lies outside any one coordinate.
            return least + (others[0] - least) * fmpq(1, domain.dimension)
        return least

    def smoothness(self, domain: Domain | Space) -> Number:
        """If there is no kink."""
        return max(abs(each) for own in self.curvatures(domain) for each in own)

    def distance(self, other: Function, domain: Domain | Space) -> Number:
        """At least the largest difference of the two gradients on the domain."""
        first, second = (subtract(f.slope, scale(f.curvature, f.centre)) for f in (self, other))
        kinks = (
            abs(self.kink - other.kink) if self.centre == other.centre else abs(self.kink) + abs(other.kink)
        )
        smooth = domain.farthest(subtract(first, second), self.curvature - other.curvature)
        smooth += sum(norm(tuple(map(_steepest, f.bends))) for f in (self, other) if f.bends)
        return smooth + kinks * n.sqrt(domain.dimension) if kinks else smooth

    def flat(self) -> Function:
        return Function((0,) * len(self.slope), self.centre)

    def close(self, other: Function, domain: Domain | Space, bound: Number) -> Truth:
        if isinstance(domain, Space) and self.curvature != other.curvature:
            return False
        if n.le(self.distance(other, domain), bound):
            return True
        gaps = (subtract(self.gradient(x), other.gradient(x)) for x in domain.samples(self.centre))
        return False if any(norm_at_most(gap, bound) is False for gap in gaps) else None

    def convex(self, domain: Domain | Space, modulus: Number) -> Truth:
        enough = self.kink >= 0 and n.le(modulus, self.modulus(domain))
        if isinstance(domain, Space):  # There the condition is necessary too.
            return enough
        if enough or n.eq(domain.diameter, 0):
            return True
        for x, y in permutations(domain.samples(self.centre), 2):
            step = subtract(y, x)
            below = self.value(x) + dot(self.gradient(x), step) + modulus * _HALF * dot(step, step)
            if n.lt(self.value(y), below):
                return False
        return None

    def smooth(self, domain: Domain | Space, bound: Number) -> Truth:
        enough = self.kink == 0 and n.le(self.smoothness(domain), bound)
        if isinstance(domain, Space):
            return enough
        if enough or n.eq(domain.diameter, 0):
            return True
        for x, y in permutations(domain.samples(self.centre), 2):
            if n.lt(bound * norm(subtract(x, y)), norm(subtract(self.gradient(x), self.gradient(y)))):
                return False
        return None


def _clip(u: Number, low: Number, high: Number) -> Number:
    return n.minimum(n.maximum(u, low), high)


def _knots(bends: Bends) -> list[Number]:
    return sorted({knot for bend in bends for knot in bend[:2]})


def _bent_slope(bends: Bends, u: Number) -> Number:
    return sum(q * (_clip(u, start, end) - _clip(0, start, end)) for start, end, q in bends)


def _bent_value(bends: Bends, u: Number) -> Number:
    clipped = ((q, _clip(u, start, end), _clip(0, start, end)) for start, end, q in bends)
    return sum(q * (here - zero) * (u - (here + zero) * _HALF) for q, here, zero in clipped)


def _steepest(bends: Bends) -> Number:
    return reduce(n.maximum, (abs(_bent_slope(bends, knot)) for knot in _knots(bends)), 0)


def _inverse(bends: Bends, rate: Number, y: Number) -> Number:
    """The u at which rate·u plus the slope of the bends is y. It adds up the way from 0, piece by piece."""
    graph = [(knot, rate * knot + _bent_slope(bends, knot)) for knot in _knots((*bends, (0, 0, 0)))]
    beyond = y - _clip(y, graph[0][1], graph[-1][1])
    u = 0 if n.eq(beyond, 0) else n.divide(beyond, rate)
    for (start, low), (end, high) in pairwise(graph):
        if not n.eq(low, high):
            u += (_clip(y, low, high) - _clip(0, low, high)) * n.divide(end - start, high - low)
    return u
