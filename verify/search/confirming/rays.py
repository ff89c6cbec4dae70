"""Whether a point that breaks a claim at one value of a constant breaks it at every value beyond.

No claim is taken to be monotone. At the point, each factor has a known sign, and that settles which way
each side moves as the constant goes on for ever. Where it does not, nothing is confirmed.
"""

from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from typing import Any

from verify.language.core.terms import Symbol, Term
from verify.language.evaluation import numbers as n
from verify.language.evaluation.rigorous import TOP, OutOfSteps, Place
from verify.language.evaluation.rules import limits, reachable, readings, rules_of
from verify.language.evaluation.valuation import Valuation

__all__ = ["fails_beyond"]

# How a term moves: its slope if it is affine in the constant, or else only the way that it goes.
Trend = Any
_RISES, _FALLS = "rises", "falls"
_INCREASING = ("exp", "atan", "floor", "ceil")
_INCREASING_WHERE_DEFINED = ("sqrt", "log", "log2", "lambertw")
_UNSETTLED = (n.Undecided, n.Undefined, OutOfSteps, RecursionError)


def fails_beyond(valuation: Valuation, constant: Symbol, direction: int) -> bool:
    """From the constant's value in `valuation`, where the hypotheses are met, upwards (1) or down (-1)."""
    statement = valuation.statement
    premises = [*(fact for each in statement.variables for fact in each.facts()), *statement.hypotheses]
    strict = _Ray(valuation, constant, direction, may_be_undefined=False)
    if not all(strict.stays_surely(each, True) for each in premises if strict.moves(each)):
        return False
    # A conclusion that loses its value is refuted too.
    ray = _Ray(valuation, constant, direction, may_be_undefined=True)
    if ray.stays_surely(statement.conclusion, False):
        return True
    return any(ray.stays_surely(each, False) for each in statement.obligations if ray.moves(each))


class _Ray:
    def __init__(self, valuation: Valuation, constant: Symbol, direction: int, may_be_undefined: bool):
        self._valuation, self._constant, self._direction = valuation, constant, direction
        self._may_be_undefined = may_be_undefined
        reads = readings(rules_of(valuation.statement.definitions))
        self._moving = {constant, *(symbol for symbol in reads if constant in reachable([symbol], reads))}
        self._entries: dict[tuple[Symbol, Place], Trend] = {}

    def moves(self, term: Term) -> bool:
        return not self._moving.isdisjoint(term.free)

    def stays_surely(self, formula: Term, truth: bool) -> bool:
        outcomes = self._valuation.outcomes if formula.random else TOP
        return self._joined(((formula, (outcome,)) for outcome in outcomes), truth, every=truth)

    def _joined(self, parts: Iterable[tuple[Term, Place]], truth: bool, every: bool) -> bool:
        for part, place in parts:
            if self._stays(part, place, truth) != every:
                return not every
            if not every and not self._may_be_undefined and self.moves(part):
                return False  # It is read before the others, and may lose its value.
        return every

    def _stays(self, formula: Term, place: Place, truth: bool) -> bool:
        """Whether the formula has this truth value here and all along the ray."""
        with suppress(*_UNSETTLED):
            if not self.moves(formula):
                return self._valuation.value(formula, place) is truth
            return self._stays_moving(formula, place, truth)
        return False

    def _stays_moving(self, formula: Term, place: Place, truth: bool) -> bool:
        op, args, valuation = formula.op, formula.args, self._valuation
        if op == "not":
            return self._stays(args[0], place, not truth)
        if op in ("and", "or"):
            return self._joined(((part, place) for part in args), truth, every=truth == (op == "and"))
        if op == "implies" and not truth:
            return self._stays(args[0], place, True) and self._stays(args[1], place, False)
        if op == "implies":
            settled = self._may_be_undefined or not self.moves(args[0])
            return self._stays(args[0], place, False) or (settled and self._stays(args[1], place, True))
        if op == "surely":
            outcomes = ((args[0], (outcome, *place[1:])) for outcome in valuation.outcomes)
            return self._joined(outcomes, truth, every=truth)
        if op == "forall":
            low, high, body = limits(formula)
            if any(end and self.moves(end) for end in (low, high)) or (truth and not high):
                return False
            each = ((body, (*place, index)) for index in valuation.span(low, high, place))
            return self._joined(each, truth, every=truth)
        if op in ("le", "lt") and valuation.value(formula, place) is truth:
            room = _sum(self._trend(args[1], place), _scaled(self._trend(args[0], place), -1))
            return _way(room) in (0, 1 if truth else -1)
        return False

    def _trend(self, term: Term, place: Place) -> Trend:
        if not self.moves(term):
            return 0
        op, args, valuation = term.op, term.args, self._valuation
        if term.sort == "vector":
            raise n.Undecided
        if op == "var":
            return self._direction if term.data == self._constant else self._entry(term, place)
        if op == "ite" and not self.moves(args[0]):
            return self._trend(args[1] if n.decided(valuation.value(args[0], place)) else args[2], place)
        if op in ("sum", "maxover", "minover") and not any(map(self.moves, args[:2])):
            first, last = (valuation.integer(end)(place) for end in args[:2])
            valuation.spend(max(last - first + 1, 0))
            trends = [self._trend(args[2], (*place, index)) for index in range(first, last + 1)]
            return reduce(_sum, trends if op == "sum" else map(_bent, trends), 0)
        if op == "expect":
            weights = [n.exact(weight) for weight in valuation.point.tree.weights]
            trends = [_scaled(self._trend(args[0], (k, *place[1:])), w) for k, w in enumerate(weights)]
            return _scaled(reduce(_sum, trends), n.divide(1, sum(weights)))
        if op in ("mul", "div", "pow", "abs"):
            return self._of_factors(op, args, place)
        if op in ("add", "sub", "neg"):
            trends = [self._trend(arg, place) for arg in args]
            return reduce(_sum, trends if op == "add" else [*trends[:-1], _scaled(trends[-1], -1)])
        if op in ("min", "max", *_INCREASING, *_INCREASING_WHERE_DEFINED):
            trend = reduce(_sum, (_bent(self._trend(arg, place)) for arg in args))
            if self._may_be_undefined or op not in _INCREASING_WHERE_DEFINED or _way(trend) >= 0:
                return trend
        raise n.Undecided

    def _of_factors(self, op: str, args: tuple[Term, ...], place: Place) -> Trend:
        trends = [self._trend(arg, place) for arg in args]
        values = [self._valuation.value(arg, place) for arg in args]
        fixed = [not self.moves(arg) for arg in args]
        if op == "mul" and any(fixed):
            return _scaled(trends[fixed.index(False)], values[fixed.index(True)])
        if op == "div" and fixed[1]:
            return _scaled(trends[0], n.divide(1, values[1]))
        if op == "pow" and fixed[0] and n.lt(0, values[0]):
            return _scaled(_bent(trends[1]), values[0] - 1)
        if op == "abs":
            return _scaled(trends[0], _lasting_sign(values[0], trends[0]))
        if op == "mul":
            signs = list(map(_lasting_sign, values, trends))
            return _RISES if signs[0] == signs[1] else _FALLS
        if op == "div" and fixed[0] and _lasting_sign(values[1], trends[1]):
            return _scaled(_bent(trends[1]), -values[0])
        if op == "pow" and fixed[1] and n.lt(0, values[0]):
            # A fractional power has no value once its base has passed zero.
            ends_at_zero = self._may_be_undefined and n.eq(n.floor(values[1]), values[1]) is False
            if ends_at_zero or _way(trends[0]) >= 0:
                return _scaled(_bent(trends[0]), values[1])
        raise n.Undecided

    def _entry(self, term: Term, place: Place) -> Trend:
        if any(map(self.moves, term.args)):
            raise n.Undecided
        indices = (self._valuation.integer(index)(place) for index in term.args)
        entry = term.data, (place[0] if term.data.random else 0, *indices)
        if entry not in self._entries:
            rule, at = self._valuation.rule_for(*entry)
            if any(end and self.moves(end) for span in rule.ranges for end in span):
                raise n.Undecided
            self._entries[entry] = self._trend(rule.body, at)
        return self._entries[entry]


def _sign(value: n.Number) -> int:
    return 1 if n.decided(n.lt(0, value)) else -1 if n.decided(n.lt(value, 0)) else 0


def _way(trend: Trend) -> int:
    return 1 if trend is _RISES else -1 if trend is _FALLS else _sign(trend)


def _bent(trend: Trend) -> Trend:
    """After a function that never decreases."""
    return (0, _RISES, _FALLS)[_way(trend)]


def _scaled(trend: Trend, factor: n.Number) -> Trend:
    return _bent(_way(trend) * _sign(factor)) if isinstance(trend, str) else trend * factor


def _sum(first: Trend, second: Trend) -> Trend:
    if not isinstance(first, str) and not isinstance(second, str):
        return first + second
    if _way(first) * _way(second) < 0:
        raise n.Undecided
    return _bent(_way(first) + _way(second))


def _lasting_sign(value: n.Number, trend: Trend) -> int:
    """The sign of a term that does not move towards zero."""
    if not (sign := _sign(value)) or sign * _way(trend) < 0:
        raise n.Undecided
    return sign
