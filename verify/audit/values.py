"""Exact numbers such as 2+sqrt(2): reading them, ordering them, and rounding them to a chosen side."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from verify.files import InputError
from verify.kernel import KernelError, interval
from verify.language.core.terms import NUMBERS, Term
from verify.language.evaluation.enclosures import compare
from verify.language.reading.parser import parse
from verify.language.writing.typesetting import to_latex

__all__ = ["Number", "Side", "read_number", "rounded", "simple_values"]

Side = Literal["up", "down"]
_ROUNDING = {"up": ROUND_CEILING, "down": ROUND_FLOOR}
_BITS = 256
_DIGITS = 6
_LARGEST = Fraction(10) ** 300
_LONGEST_SIMPLE = 6  # characters in a fraction that still counts as simple
_LONGEST_SQUARE = 3


@cache
def read_number(text: str) -> Term:
    """A closed expression that is defined."""
    term = parse(text, {})
    if term.sort not in NUMBERS:
        raise InputError(f"{text} is not a number")
    try:
        low, high = _ends(term)
    except KernelError as error:
        raise InputError(f"{text} has no value: {error}") from None
    if max(-low, high) > _LARGEST:
        raise InputError(f"{text} is larger than the limit of 1e300")
    return term


@dataclass(frozen=True)
class Number:
    """It lies between `low` and `high`, and its decimals are rounded to `side`."""

    exact: str
    latex: str
    low: Fraction
    high: Fraction
    side: Side

    @staticmethod
    def read(text: str, side: Side) -> Number:
        term = read_number(text)
        return Number(" ".join(text.split()), to_latex(term), *_ends(term), side)

    @property
    def end(self) -> Fraction:
        return self.high if self.side == "up" else self.low

    @property
    def decimal(self) -> str:
        return rounded(self.end, self.side)

    @property
    def value(self) -> float:
        nearest = float(self.end)
        written = Fraction(repr(nearest))
        if written < self.end if self.side == "up" else written > self.end:
            return math.nextafter(nearest, math.inf if self.side == "up" else -math.inf)
        return nearest

    def is_below(self, other: Number) -> bool:
        return self.high < other.low

    def reaches(self, other: Number) -> bool:
        """Whether `other` is this number, or lies beyond it on its side."""
        return (other.is_below(self) if self.side == "down" else self.is_below(other)) or self.is_same(other)

    def is_same(self, other: Number) -> bool:
        """Shown to be equal, not merely close."""
        first, second = read_number(self.exact), read_number(other.exact)
        return first == second or compare(first, second) == 0

    def to_json(self) -> dict[str, Any]:
        return {"exact": self.exact, "value": self.value, "decimal": self.decimal}


def rounded(value: Fraction, side: Side, digits: int = _DIGITS) -> str:
    context = Context(prec=digits, rounding=_ROUNDING[side])
    result = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    return f"{result:f}" if -7 < result.adjusted() < 12 else f"{result:e}"


def simple_values(start: Fraction, upwards: bool) -> Iterator[str]:
    """Short fractions and their square roots, from `start` on, ever farther and simpler. Some repeat."""
    for reach in (Fraction(1, 10**4), Fraction(1, 100), Fraction(1, 10), Fraction(1, 2)):
        step = reach * (abs(start) or 1)
        low, high = (start, start + step) if upwards else (start - step, start)
        if len(fraction := str(_simplest(low, high))) <= _LONGEST_SIMPLE:
            yield fraction
        square = _simplest(low**2, high**2) if low > 0 else Fraction(0)
        product = square.numerator * square.denominator
        if len(str(square)) <= _LONGEST_SQUARE and math.isqrt(product) ** 2 != product:
            yield f"sqrt({square})"


def simplest_between(first: Fraction, second: Fraction) -> str | None:
    """A short fraction that lies well between the two, if there is one."""
    low, high = sorted((first, second))
    margin = (high - low) / 20
    fraction = str(_simplest(low + margin, high - margin))
    return fraction if margin and len(fraction) <= _LONGEST_SIMPLE else None


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in [low, high]."""
    if high <= 0:
        return -_simplest(-high, -low) if high else high
    if (whole := max(math.ceil(low), 0)) <= high:
        return Fraction(whole)
    return whole - 1 + 1 / _simplest(1 / (high - whole + 1), 1 / (low - whole + 1))


def _ends(term: Term) -> tuple[Fraction, Fraction]:
    low, high = interval(term, {}, _BITS)
    return Fraction(int(low.p), int(low.q)), Fraction(int(high.p), int(high.q))
