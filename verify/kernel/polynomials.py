"""Sparse polynomials over the rationals, whose indeterminates are the ids of terms."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain

from flint import fmpq

Monomial = tuple[int, ...]  # sorted, with an id repeated for each power
Polynomial = Mapping[Monomial, fmpq]  # no zero coefficients

UNIT: Polynomial = {(): fmpq(1)}
_LARGEST_PRODUCT = 400_000


class KernelError(Exception):
    """A rule was applied where it does not hold."""


def rational(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def collect(terms: Iterable[tuple[Monomial, fmpq]]) -> Polynomial:
    total: dict[Monomial, fmpq] = {}
    for monomial, coefficient in terms:
        total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return total if all(total.values()) else {monomial: c for monomial, c in total.items() if c}


def add(*parts: Polynomial) -> Polynomial:
    return collect(chain(*[part.items() for part in parts]))


def scale(polynomial: Polynomial, factor: fmpq | int) -> Polynomial:
    return {monomial: c * factor for monomial, c in polynomial.items()} if factor else {}


def multiply(*factors: Polynomial) -> Polynomial:
    product = UNIT
    for factor in factors:
        if len(product) * len(factor) > _LARGEST_PRODUCT:
            raise KernelError("a product has too many terms to expand")
        if product is UNIT or factor is UNIT:
            product = factor if product is UNIT else product
        else:
            terms = [(tuple(sorted(m + n)), a * b) for m, a in product.items() for n, b in factor.items()]
            product = dict(terms) if 1 in (len(product), len(factor)) else collect(terms)
    return product


def constant(polynomial: Polynomial) -> fmpq | None:
    """Its value, if it has no indeterminate."""
    if not polynomial:
        return fmpq(0)
    return polynomial.get(()) if len(polynomial) == 1 else None


def leading(polynomial: Polynomial) -> fmpq:
    return polynomial[max(polynomial)]


def quotient(monomial: Monomial, divisor: Iterable[int]) -> Monomial:
    rest = list(monomial)
    for factor in divisor:
        rest.remove(factor)
    return tuple(rest)
