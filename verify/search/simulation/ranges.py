"""Interval arithmetic on terms: the limits of a quantity, from those of the uncertain parts in it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce

from verify.language.core.errors import ClaimError
from verify.language.core.terms import RANGED, ZERO, Symbol, Term, make, num, subterms

__all__ = ["CEILING", "FLOOR", "Ranges", "exactly"]

# The least and the greatest value of each round's loss.
FLOOR, CEILING = Symbol("ell#floor", "real", 1), Symbol("ell#ceiling", "real", 1)
_INCREASING = ("add", "min", "max", "sqrt", "exp", "log", "log2")

Limits = tuple[Term, Term]


def exactly(value: float) -> Term:
    return num(Fraction(value))


class Ranges:
    """Limits that hold in every run of any learner that stays in the domain.

    `means` holds the limits of expectations, and `lengths` the greatest norm of some random vectors.
    """

    def __init__(self, diameter: float, G: float, lengths: Mapping[str, float]) -> None:
        self._diameter, self._G, self._lengths = diameter, G, lengths

    def of(self, term: Term, means: Mapping[Term, tuple[float, float]]) -> Limits:
        if term in means:
            return exactly(means[term][0]), exactly(means[term][1])
        if not term.random and means.keys().isdisjoint(subterms(term)):
            return term, term
        op, args = term.op, term.args
        if op == "norm":
            return ZERO, self._length(args[0])
        if op == "dot":
            most = make("mul", *map(self._length, args))
            return make("neg", most), most
        if op == "value" and _is(args[0], "ell") and _is(args[1], "x"):
            return FLOOR(*args[0].args), CEILING(*args[0].args)
        if op in RANGED - {"prod"} and not (args[0].random or args[1].random):
            low, high = self.of(args[2], means)
            return term.with_args([*args[:2], low]), term.with_args([*args[:2], high])
        if op not in (*_INCREASING, "neg", "sub", "mul", "div", "abs", "pow"):
            raise _unbounded(term)
        return self._combined(term, [self.of(arg, means) for arg in args])

    def _combined(self, term: Term, parts: list[Limits]) -> Limits:
        op, (low, high), (second_low, second_high) = term.op, parts[0], parts[-1]
        if op in _INCREASING:
            return make(op, *(part[0] for part in parts)), make(op, *(part[1] for part in parts))
        if op == "neg":
            return make(op, high), make(op, low)
        if op == "sub":
            return make(op, low, second_high), make(op, high, second_low)
        if op == "abs":
            return _absolute(low, high)
        if op != "mul" and second_low != second_high:
            raise _unbounded(term)
        if op == "pow" and second_low.op == "num" and second_low.data % 2 == 0:
            low, high = _absolute(low, high)
        elif op == "pow":  # It is monotone on nonnegative numbers, and this is undefined on the others.
            low = make("add", low, make("mul", ZERO, make("sqrt", low)))
        corners = [make(op, a, b) for a in (low, high) for b in dict.fromkeys(parts[1])]
        return _extreme("min", corners), _extreme("max", corners)

    def _length(self, vector: Term) -> Term:
        op, args = vector.op, vector.args
        if not vector.random:
            return make("norm", vector)
        if op == "var" and vector.data.name in self._lengths:
            return exactly(self._lengths[vector.data.name])
        if op == "grad" and _is(args[0], "ell") and _is(args[1], "x"):
            return exactly(self._G)
        if op == "sub" and all(_is(arg, "x", "u", "x0") for arg in args):
            return exactly(self._diameter)
        if op in ("add", "sub"):
            return make("add", *map(self._length, args))
        raise _unbounded(vector)


def _unbounded(term: Term) -> ClaimError:
    names = ", ".join(sorted(symbol.name for symbol in term.free if symbol.random))
    return ClaimError(
        f"no sure bound is known for a term in {names or 'an expectation'}, and sampling cannot limit the "
        "mean of an unbounded quantity"
    )


def _is(term: Term, *names: str) -> bool:
    return term.op == "var" and term.data.name in names


def _extreme(op: str, terms: list[Term]) -> Term:
    return reduce(lambda a, b: make(op, a, b), terms)


def _absolute(low: Term, high: Term) -> Limits:
    return _extreme("max", [ZERO, low, make("neg", high)]), make("max", high, make("neg", low))
