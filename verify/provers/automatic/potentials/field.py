"""Exact fractions of polynomials in the atoms of a round. Nothing here is shown; it only proposes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial, reduce

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from verify.kernel.normal import polynomial, to_term
from verify.kernel.polynomials import Polynomial
from verify.language.core.terms import BY_ID, ONE, Term, make, num, ratio
from verify.provers.automatic.algebra import NoWayError

_ROOTS, _OTHERS = 10, 30
_CONTEXT = fmpq_mpoly_ctx.get(("x", _ROOTS + _OTHERS), "lex")
_LARGEST = 400  # terms of a numerator that is still worth working on


class Field:
    """A reciprocal divides, and the square of a root is its argument. Other atoms are independent."""

    def __init__(self) -> None:
        self._atoms: dict[int, Ratio] = {}
        self._generators: dict[int, int] = {}  # from a place in FLINT's ring to an atom
        self._roots: list[fmpq_mpoly] = []  # root**2 - argument, outer roots first

    def number(self, value: fmpq | int) -> Ratio:
        return Ratio(self, _CONTEXT.constant(value), _CONTEXT.constant(1))

    def of(self, poly: Polynomial) -> Ratio:
        total = self.number(0)
        for monomial, coefficient in poly.items():
            part = self.number(coefficient)
            for atom in monomial:
                part *= self._atom(atom)
            total += part
        return total

    def fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Ratio:
        top, bottom = _cancelled(top, bottom)
        if self._roots:
            for law in self._roots:
                top, bottom = top % law, bottom % law
            top, bottom = _cancelled(top, bottom)
        return Ratio(self, top, bottom)

    def poly(self, poly: fmpq_mpoly) -> Polynomial:
        return {
            tuple(sorted(self._generators[k] for k, power in enumerate(powers) for _ in range(power))): c
            for powers, c in poly.to_dict().items()
        }

    def _atom(self, key: int) -> Ratio:
        if key not in self._atoms:
            atom = BY_ID[key]
            inner = self.of(polynomial(atom.args[-1])) if atom.op in ("div", "sqrt") else None
            if atom.op == "div" and inner:
                self._atoms[key] = self.number(1) / inner
            else:
                self._atoms[key] = self._generator(key, inner if inner and inner.bottom.is_one() else None)
        return self._atoms[key]

    def _generator(self, key: int, square: Ratio | None) -> Ratio:
        # A root comes before all that it is the root of, so that its square leads its law.
        roots = len(self._roots)
        place = _ROOTS - 1 - roots if square else _ROOTS + len(self._generators) - roots
        if not 0 <= place < _ROOTS + _OTHERS:
            raise NoWayError
        self._generators[place] = key
        if square:
            self._roots.insert(0, _CONTEXT.gen(place) ** 2 - square.top)
        return Ratio(self, _CONTEXT.gen(place), _CONTEXT.constant(1))


def _cancelled(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if bottom.is_zero() or len(top) > _LARGEST:
        raise NoWayError
    if bottom.is_one():
        return top, bottom
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return top / common, bottom / common


@dataclass(frozen=True, eq=False)
class Ratio:
    field: Field
    top: fmpq_mpoly
    bottom: fmpq_mpoly

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Ratio:
        return Ratio(self.field, -self.top, self.bottom)

    def __add__(self, other: Ratio) -> Ratio:
        if not (self and other):
            return self or other
        return self.field.fraction(
            self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom
        )

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return self.field.fraction(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Ratio) -> Ratio:
        return self.field.fraction(self.top * other.bottom, self.bottom * other.top)

    @property
    def size(self) -> int:
        return len(self.top) + 2 * len(self.bottom)

    @cached_property
    def polys(self) -> tuple[Polynomial, Polynomial]:
        return self.field.poly(self.top), self.field.poly(self.bottom)

    @cached_property
    def factors(self) -> tuple[fmpq, list[tuple[Term, int]]]:
        """A number and irreducible factors, those of the denominator with negative exponents."""
        (above, tops), (below, bottoms) = self.top.factor(), self.bottom.factor()
        powers = [*tops, *((factor, -power) for factor, power in bottoms)]
        return above / below, [(to_term(self.field.poly(factor)), int(power)) for factor, power in powers]

    @cached_property
    def term(self) -> Term:
        number, factors = self.factors
        return make("mul", ratio(int(number.p), int(number.q)), product_of(factors))


def product_of(factors: Iterable[tuple[Term, int]]) -> Term:
    powers = (make("pow", factor, num(power)) for factor, power in factors if power)
    return reduce(partial(make, "mul"), powers, ONE)
