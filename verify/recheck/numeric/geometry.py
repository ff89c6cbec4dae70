"""Vectors, domains and losses, from the formulas that a point's data stand for."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from verify.language.evaluation.points import Loss, Region
from verify.recheck.numeric.arithmetic import (
    Arithmetic,
    CannotTellError,
    Number,
    Truth,
    UndefinedError,
    every,
)

Vector = tuple[Number, ...]
Where = Region | None  # None is the whole space
_HALF = Fraction(1, 2)


class Geometry:
    """Each public method that is named after an operator of the language gives that operator's value."""

    def __init__(self, arithmetic: Arithmetic, dimension: int) -> None:
        self.a, self.d = arithmetic, dimension

    def plus(self, x: Vector, y: Vector) -> Vector:
        return tuple(map(self.a.add, x, y))

    def minus(self, x: Vector, y: Vector) -> Vector:
        return tuple(map(self.a.sub, x, y))

    def times(self, factor: Number, x: Vector) -> Vector:
        return tuple([self.a.mul(factor, each) for each in x])

    def dot(self, x: Vector, y: Vector) -> Number:
        return reduce(self.a.add, map(self.a.mul, x, y))

    def norm(self, x: Vector) -> Number:
        return abs(x[0]) if len(x) == 1 else self.a.sqrt(self.dot(x, x))

    def coordinate(self, x: Vector, k: int) -> Number:
        if not 1 <= k <= self.d:
            raise UndefinedError
        return x[k - 1]

    def _extents(self, domain: Region) -> list[tuple[Fraction, Fraction]]:
        ends = domain.parameters
        if domain.kind == "box":
            return list(zip(ends[: self.d], ends[self.d :], strict=True))
        return [(-ends[0], ends[0]) if ends else (Fraction(self.d == 1), Fraction(1))] * self.d

    def _is_box(self, domain: Region) -> bool:
        return domain.kind == "box" or self.d == 1

    def diam(self, domain: Region) -> Number:
        if self._is_box(domain):
            return self.norm(tuple(high - low for low, high in self._extents(domain)))
        return 2 * domain.parameters[0] if domain.kind == "ball" else self.a.sqrt(2)

    def member(self, x: Vector, domain: Region) -> Truth:
        le = self.a.le
        if domain.kind == "ball":
            return le(self.dot(x, x), domain.parameters[0] ** 2)
        pairs = zip(x, self._extents(domain), strict=True)
        truths = [truth for each, (low, high) in pairs for truth in (le(low, each), le(each, high))]
        if domain.kind == "simplex":
            truths += [le(self.a.total(x), 1), le(1, self.a.total(x))]
        return every(truths)

    def proj(self, domain: Region, x: Vector) -> Vector:
        if self._is_box(domain):
            return tuple(
                self.a.clip(each, *ends) for each, ends in zip(x, self._extents(domain), strict=True)
            )
        if domain.kind == "simplex":
            return self._onto_simplex(x)
        return x if self.member(x, domain) else self._at_length(x, domain.parameters[0])

    def _at_length(self, x: Vector, length: Number) -> Vector:
        return self.times(length and self.a.div(length, self.norm(x)), x)

    def _onto_simplex(self, x: Vector) -> Vector:
        """Michelot's method: drop the coordinates below the level, until there are none."""
        a, kept = self.a, list(x)
        while True:
            level = a.div(a.sub(a.total(kept), 1), len(kept))
            above = [each for each in kept if a.sub(each, level) > 0]
            if not above:
                raise CannotTellError
            if len(above) == len(kept):
                return tuple(a.max(a.sub(each, level), 0) for each in x)
            kept = above

    def argmin(self, domain: Region, g: Vector, near: Vector) -> Vector:
        if self._is_box(domain):
            triples = zip(g, self._extents(domain), self.proj(domain, near), strict=True)
            return tuple(ends[bool(slope < 0)] if slope else stay for slope, ends, stay in triples)
        if domain.kind == "ball":
            return self._at_length(g, -domain.parameters[0]) if any(g) else self.proj(domain, near)
        least = reduce(self.a.min, g)
        face = [k for k in range(self.d) if not self.a.sub(g[k], least)]
        found = dict(zip(face, self._onto_simplex(tuple(near[k] for k in face)), strict=True))
        return tuple(found.get(k, 0) for k in range(self.d))

    def _slope(self, f: Loss, k: int, x: Number, side: int = 0) -> Number:
        """The k-th partial derivative. At the kink it is the limit from that `side`, or their mean."""
        a = self.a
        u = a.sub(x, f.centre[k])
        bent = (
            [a.mul(q, a.sub(a.clip(u, s, e), a.clip(0, s, e))) for s, e, q in f.bends[k]] if f.bends else []
        )
        kink = f.kink and f.kink * (a.sure_sign(u) or side)
        return a.total([f.slope[k], kink, a.mul(f.curvature, u), *bent])

    def _knots(self, losses: list[Loss], k: int, where: Where) -> list[Fraction]:
        """Between these points the k-th partial derivatives are affine. On the space, also beyond them."""
        knots = [f.centre[k] for f in losses]
        knots += [f.centre[k] + end for f in losses if f.bends for bend in f.bends[k] for end in bend[:2]]
        low, high = self._extents(where)[k] if where else (min(knots) - 1, max(knots) + 1)
        return sorted({low, high, *(knot for knot in knots if low < knot < high)})

    def grad(self, f: Loss, x: Vector) -> Vector:
        return tuple(self._slope(f, k, each) for k, each in enumerate(x))

    def value(self, f: Loss, x: Vector) -> Number:
        a = self.a
        parts = [f.offset, self.dot(f.slope, x)]
        for k, u in enumerate(self.minus(x, f.centre)):
            parts += [a.mul(f.kink, abs(u)), a.mul(f.curvature * _HALF, a.mul(u, u))]
            for start, end, q in f.bends[k] if f.bends else ():
                first, last = a.clip(0, start, end), a.clip(u, start, end)
                rise = a.sub(last, first)
                parts += [a.mul(q * _HALF, a.mul(rise, rise)), a.mul(a.mul(q, rise), a.sub(u, last))]
        return a.total(parts)

    def prox(self, f: Loss, step: Number, x: Vector) -> Vector:
        a = self.a
        if a.sure_sign(step) <= 0 or not self.convex(f, None, 0):
            raise UndefinedError
        found = []
        for k, target in enumerate(x):
            # y + step*f'(y) rises through these corners, and is inverted on the piece that holds the target.
            corners = [
                (y, a.add(y, a.mul(step, self._slope(f, k, y, side))))
                for y in self._knots([f], k, None)
                for side in (-1, 1)
            ]
            pieces = [(p, q) for p, q in pairwise(corners) if a.sub(q[1], p[1])]
            (y0, h0), (y1, h1) = next((piece for piece in pieces if a.le(target, piece[1][1])), pieces[-1])
            found.append(a.add(y0, a.div(a.mul(y1 - y0, a.sub(target, h0)), a.sub(h1, h0))))
        return tuple(found)

    def _curvatures(self, f: Loss, where: Where) -> Iterator[Number]:
        for k in range(self.d):
            for low, high in pairwise(self._knots([f], k, where)):
                yield self.a.div(
                    self.a.sub(self._slope(f, k, high, -1), self._slope(f, k, low, 1)), high - low
                )

    def convex(self, f: Loss, where: Where, modulus: Number) -> Truth:
        shown = every([f.kink >= 0, *(self.a.le(modulus, each) for each in self._curvatures(f, where))])
        return shown if shown or where is None else None

    def smooth(self, f: Loss, where: Where, bound: Number) -> Truth:
        shown = every([f.kink == 0, *(self.a.le(abs(each), bound) for each in self._curvatures(f, where))])
        return shown if shown or where is None else None

    def lipschitz(self, f: Loss, where: Where, bound: Number) -> Truth:
        return self.close(f, Loss((Fraction(0),) * self.d, f.centre), where, bound)

    def close(self, f: Loss, h: Loss, where: Where, bound: Number) -> Truth:
        if where is None and f.curvature != h.curvature:
            return False
        largest = tuple(reduce(self.a.max, self._gaps(f, h, k, where)) for k in range(self.d))
        on_box = every([self.a.le(0, bound), self.a.le(self.dot(largest, largest), self.a.mul(bound, bound))])
        if on_box or where is None or self._is_box(where):
            return on_box
        return None if f.bends or h.bends else self.a.le(self._round_gap(f, h, where), bound) or None

    def _gaps(self, f: Loss, h: Loss, k: int, where: Where) -> Iterator[Number]:
        knots = self._knots([f, h], k, where)
        for x in knots:
            for side in (0, -(x > knots[0]), int(x < knots[-1])):
                yield abs(self.a.sub(self._slope(f, k, x, side), self._slope(h, k, x, side)))

    def _round_gap(self, f: Loss, h: Loss, domain: Region) -> Number:
        """At least the distance of two gradients without bends, on a ball or a simplex."""
        at_zero: Any = (self.minus(each.slope, self.times(each.curvature, each.centre)) for each in (f, h))
        shift, rate = self.minus(*at_zero), f.curvature - h.curvature
        if domain.kind == "ball":
            affine = self.a.add(self.norm(shift), abs(rate) * domain.parameters[0])
        else:
            corners = (tuple(rate * (j == k) for j in range(self.d)) for k in range(self.d))
            affine = reduce(self.a.max, (self.norm(self.plus(shift, corner)) for corner in corners))
        kinks = abs(f.kink - h.kink) if f.centre == h.centre else abs(f.kink) + abs(h.kink)
        return self.a.add(affine, self.a.mul(kinks, self.a.sqrt(self.d)))
