"""Where a statement is defined. A proof must show these conditions; the search refutes where one fails.

`and`, `or`, `implies` and `if` read left to right and stop early, as in Python.
"""

from collections.abc import Callable, Mapping

from verify.language.core.binding import for_range, forall, open_binder
from verify.language.core.terms import (
    BINDERS,
    ONE,
    OVER_OUTCOMES,
    SPACE,
    ZERO,
    Symbol,
    Term,
    between,
    make,
    num,
)

Coverage = Mapping[Symbol, Callable[[tuple[Term, ...]], Term]]


class Definedness:
    def __init__(self, coverage: Coverage, dimension: Term | None) -> None:
        self._coverage = coverage
        self._dimension = dimension
        self._known: dict[Term, list[Term]] = {}

    def conditions(self, term: Term) -> list[Term]:
        """Formulas that all hold exactly where `term` is defined, inner ones first."""
        if term not in self._known:
            found = [part for condition in self._find(term) for part in conjuncts(condition)]
            self._known[term] = list(dict.fromkeys(found))
        return self._known[term]

    def _find(self, term: Term) -> list[Term]:
        op, args = term.op, term.args
        if op in BINDERS:
            return self._under_binder(term)
        if op in ("and", "or", "implies"):
            found: list[Term] = []
            for arg in reversed(args):
                found = self.conditions(arg) + _guarded(make("not", arg) if op == "or" else arg, found)
            return found
        if op == "ite":
            test, then, otherwise = map(self.conditions, args)
            return test + _guarded(args[0], then) + _guarded(make("not", args[0]), otherwise)
        inner = [condition for arg in args for condition in self.conditions(arg)]
        if op in OVER_OUTCOMES:
            inner = [make("surely", condition) if condition.random else condition for condition in inner]
        return inner + self._own(term)

    def _under_binder(self, term: Term) -> list[Term]:
        # The conditions bring in lengths and dimensions, which a loop of the same name must not capture.
        opened = open_binder(term, frozenset(self._coverage))
        index, low, high = opened.index, opened.low, opened.high
        inner = self.conditions(opened.body)
        if low is None:
            return [forall(index, condition) for condition in inner]
        limits = self.conditions(low) + (self.conditions(high) if high else [])
        in_range = conjuncts(between(low, index(), high))
        inner = [for_range(index, low, high, condition) for condition in inner if condition not in in_range]
        nonempty = [make("le", *term.args[:2])] if term.op in ("maxover", "minover") else []
        return limits + inner + nonempty

    def _own(self, term: Term) -> list[Term]:
        args = term.args
        match term.op:
            case "var" if args:
                return [self._coverage[term.data](args)]
            case "coordinate":
                return [between(ONE, args[1], self._dimension or ZERO)]
            case "div":
                return [] if args[1].op == "num" and args[1].data else [_nonzero(args[1])]
            case "pow":
                return _power_conditions(*args)
            case "sqrt":
                return [make("le", ZERO, args[0])]
            case "log" | "log2":
                return [make("lt", ZERO, args[0])]
            case "tan":
                return [_nonzero(make("cos", args[0]))]
            case "gamma":
                return [make("or", make("lt", ZERO, args[0]), make("not", _is_integer(args[0])))]
            case "lambertw":
                return [make("le", make("neg", make("exp", num(-1))), args[0])]
            case "prox":
                return [make("lt", ZERO, args[1]), make("convex", args[0], SPACE, ZERO)]
            case "whole":
                return [_is_integer(args[0])]
            case "expect" | "given":
                return [make("integrable", make("norm", args[0]) if args[0].sort == "vector" else args[0])]
        return []


def _power_conditions(base: Term, exponent: Term) -> list[Term]:
    """0**0 is undefined, and a negative base needs an integer exponent."""
    if exponent.op == "num" and exponent.sort == "int":
        return [] if exponent.data > 0 else [_nonzero(base)]
    positive = make("lt", ZERO, base)
    from_zero = make("and", make("le", ZERO, base), make("lt", ZERO, exponent))
    return [make("or", positive, from_zero, make("and", _nonzero(base), _is_integer(exponent)))]


def _nonzero(term: Term) -> Term:
    return make("not", make("eq", term, ZERO))


def _is_integer(term: Term) -> Term:
    return make("eq", make("floor", term), term)


def _guarded(guard: Term, conditions: list[Term]) -> list[Term]:
    return [make("implies", guard, condition) for condition in conditions if condition != guard]


def conjuncts(term: Term) -> list[Term]:
    return [part for arg in term.args for part in conjuncts(arg)] if term.op == "and" else [term]
