"""The values of terms without variables."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, Term, make
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Tree
from verify.language.evaluation.rigorous import Evaluator, OutOfSteps, Place

__all__ = ["compare", "enclose", "exact_value"]

_STEPS = 100_000


class _Closed(Evaluator):
    @property
    def dimension(self) -> int:
        return 1

    def reader(self, symbol: Symbol) -> Callable[[Place], Any]:
        raise ClaimError(f"expected a number, but this depends on {symbol.name}")


def _value(term: Term, bits: int) -> n.Number:
    try:
        with n.precision(bits, closed_forms=True):
            value = _Closed(Tree(), _STEPS).value(term)
            return value if type(value) in n.EXACT else n.ball(value)
    except n.Undefined as undefined:
        raise ClaimError(f"{undefined.args[0]} is undefined") from None
    except (n.Undecided, OutOfSteps):
        raise ClaimError("this number is too large, or too close to being undefined, to compute") from None


def enclose(term: Term, bits: int = 256) -> arb:
    with n.precision(bits):
        return n.ball(_value(term, bits))


def exact_value(term: Term) -> Fraction | None:
    """None unless the term is shown to be rational."""
    value = _value(term, 256)
    return n.fraction(value) if type(value) in n.EXACT else None


def compare(first: Term, second: Term) -> int | None:
    """The sign of first − second, or None if it cannot be told."""
    gap = _value(make("sub", first, second), 1024)
    return 1 if gap > 0 else -1 if gap < 0 else 0 if gap == 0 else None
