"""Closed forms, which show ties that no enclosure can: sqrt(2)**2 = 2, log(8) = 3*log(2).

A form is a rational combination of products of powers of atoms, with a ball that holds its value. Equal
forms are equal numbers. Unequal forms may still be equal numbers, so only the balls ever show a difference.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from flint import arb, fmpq, fmpz

# An atom is (kind, what). Atoms of these kinds are positive, so they take any rational exponent.
_POSITIVE = ("prime", "exp", "positive")
Monomial = frozenset[tuple[tuple[str, Any], fmpq]]
_UNIT: Monomial = frozenset()
_MOST_TERMS, _MOST_BITS, _FACTORED_BITS = 16, 2048, 80


class Form:
    __slots__ = ("ball", "terms")

    def __init__(self, terms: dict[Monomial, fmpq], ball: arb) -> None:
        self.terms, self.ball = terms, ball

    @property
    def key(self) -> Hashable:
        return frozenset(self.terms.items())

    def __add__(self, other: Any) -> Any:
        other = lift(other)
        terms = dict(self.terms)
        for monomial, coefficient in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + coefficient
        return _reduced(terms, self.ball + other.ball)

    def __mul__(self, other: Any) -> Any:
        other = lift(other)
        terms: dict[Monomial, fmpq] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                for monomial, c in _product([*first, *second]).items():
                    terms[monomial] = terms.get(monomial, 0) + a * b * c
        return _reduced(terms, self.ball * other.ball)

    def __neg__(self) -> Form:
        return Form({monomial: -c for monomial, c in self.terms.items()}, -self.ball)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__


def lift(value: Any) -> Form:
    if isinstance(value, Form):
        return value
    if isinstance(value, arb):
        return atom("unknown", object(), value)
    return Form({_UNIT: fmpq(value)} if value else {}, arb(value))


def atom(kind: str, what: Hashable, ball: arb) -> Form:
    return Form({frozenset({((kind, what), fmpq(1))}): fmpq(1)}, ball)


def _reduced(terms: dict[Monomial, fmpq], ball: arb) -> Any:
    terms = {monomial: c for monomial, c in terms.items() if c}
    if terms.keys() <= {_UNIT}:
        return terms.get(_UNIT, fmpq(0))
    if len(terms) > _MOST_TERMS or any(c.height_bits() > _MOST_BITS for c in terms.values()):
        return lift(ball)
    return Form(terms, ball)


def _product(factors: list[tuple[tuple[str, Any], fmpq]]) -> dict[Monomial, fmpq]:
    """Whole powers of primes move into the coefficient, and a sum that stands alone is opened."""
    exponents: dict[tuple[str, Any], fmpq] = {}
    for base, exponent in factors:
        exponents[base] = exponents.get(base, 0) + exponent
    coefficient = fmpq(1)
    for base, exponent in exponents.items():
        if base[0] == "prime" and abs(exponent) < _MOST_BITS:
            coefficient *= fmpq(base[1]) ** int(exponent.floor())
            exponents[base] = exponent - exponent.floor()
    left = [(base, exponent) for base, exponent in exponents.items() if exponent]
    if len(left) == 1 and left[0][0][0] == "positive" and left[0][1] == 1:
        return {monomial: coefficient * c for monomial, c in left[0][0][1]}
    return {frozenset(left): coefficient}


def _factors(form: Form) -> list[tuple[tuple[str, Any], fmpq]]:
    """A positive form as a product of powers of positive atoms."""
    if len(form.terms) == 1:
        ((monomial, c),) = form.terms.items()
        if c > 0 and c.height_bits() <= _FACTORED_BITS and all(b[0] in _POSITIVE for b, _ in monomial):
            parts = [(c.p, 1), (c.q, -1)]
            primes = [(("prime", int(p)), fmpq(sign * n)) for k, sign in parts for p, n in fmpz(k).factor()]
            return [*primes, *monomial]
    return [(("positive", form.key), fmpq(1))]


def power(base: Any, exponent: fmpq, ball: arb) -> Any:
    """For a positive base. Here and below, `ball` encloses the result."""
    return _reduced(_product([(b, e * exponent) for b, e in _factors(lift(base))]), ball)


def quotient(top: Any, bottom: Form) -> Any:
    """For a divisor whose ball is positive."""
    top = lift(top)
    monomial, coefficient = next(iter(bottom.terms.items()))
    multiple = top.terms.get(monomial, fmpq(0)) / coefficient
    if top.terms == {m: multiple * c for m, c in bottom.terms.items()}:
        return multiple
    return top * power(bottom, fmpq(-1), 1 / bottom.ball)


def log(value: Any, ball: arb) -> Any:
    terms: dict[Monomial, fmpq] = {}
    for base, exponent in _factors(lift(value)):
        monomial = base[1] if base[0] == "exp" else frozenset({(("log", base), fmpq(1))})
        terms[monomial] = terms.get(monomial, 0) + exponent
    return _reduced(terms, ball)


def exp(value: Any, ball: arb) -> Any:
    factors = []
    for monomial, c in lift(value).terms.items():
        match list(monomial):
            case [(("log", base), exponent)] if exponent == 1:
                factors.append((base, c))
            case _:
                factors.append((("exp", monomial), c))
    return _reduced(_product(factors), ball)
