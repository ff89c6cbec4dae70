"""What plainly follows from declarations and ranges. The reader leaves out cases that cannot occur."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from verify.language.core.binding import open_binder
from verify.language.core.definedness import conjuncts
from verify.language.core.terms import FALSE, ONE, ZERO, Term, between, make, plus
from verify.language.reading.linear import Linear, extremes

_MOST_STEPS = 4
_MOST_FACTS = 12  # that are tried for one atom
_Fact = tuple[Linear, bool]  # the form is nonnegative, or even positive


@dataclass(frozen=True)
class Known:
    """A yes is certain, and a no means only that a few linear steps do not show it."""

    formulas: tuple[Term, ...] = ()

    def and_also(self, formulas: Iterable[Term]) -> Known:
        parts = (part for formula in formulas for part in conjuncts(formula))
        return Known((*self.formulas, *(part for part in parts if part.op in ("le", "lt") or part == FALSE)))

    def at_most(self, small: Term, large: Term, *, strictly: bool = False) -> bool:
        if FALSE in self.formulas:
            return True
        facts = [_fact(*formula.args, strict=formula.op == "lt") for formula in self.formulas]
        gap = Linear.of(large) - Linear.of(small)
        if not strictly and small.sort == large.sort == "int":
            gap, strictly = gap + Linear.of(ONE), True
        return _follows(gap, strictly, facts, _MOST_STEPS)

    def shows(self, formula: Term) -> bool:
        match formula.op, formula.args:
            case "le" | "lt", [small, large]:
                return self.at_most(small, large, strictly=formula.op == "lt")
            case "and" | "or", parts:
                return (all if formula.op == "and" else any)(map(self.shows, parts))
            case "implies", [guard, fact]:
                return self.shows(make("not", guard)) or self.and_also([guard]).shows(fact)
            case "not", [inner]:
                return self._denies(inner)
            case "forall", _:
                taken = frozenset().union(*(each.free for each in self.formulas))
                loop = open_binder(formula, taken)
                inside = [between(loop.low, loop.index(), loop.high)] if loop.low else []
                return self.and_also(inside).shows(loop.body)
        return False

    def _denies(self, formula: Term) -> bool:
        match formula.op, formula.args:
            case "le" | "lt", [small, large]:
                return self.at_most(large, small, strictly=formula.op == "le")
            case "eq", [left, right] if left.sort != "vector":
                return self.nonzero(left if right == ZERO else make("sub", left, right))
            case "and" | "or", parts:
                return (any if formula.op == "and" else all)(map(self._denies, parts))
            case "not", [inner]:
                return self.shows(inner)
        return False

    def extremes(self, op: str, terms: Iterable[Term]) -> list[Term]:
        """Those that may be the `min` or the `max`."""
        kept = extremes(op, terms)
        for term in kept[::-1]:
            pairs = ((other, term) if op == "min" else (term, other) for other in kept if other != term)
            if any(self.at_most(*pair) for pair in pairs):
                kept.remove(term)
        return kept

    def nonzero(self, term: Term) -> bool:
        """Wherever it is defined."""
        if term.op in ("div", "pow", "neg", "sqrt", "abs"):
            return self.nonzero(term.args[0])
        if term.op in ("mul", "exp", "pi"):
            return term.op != "mul" or all(map(self.nonzero, term.args))
        return self.at_most(ZERO, term, strictly=True) or self.at_most(term, ZERO, strictly=True)


def _fact(small: Term, large: Term, *, strict: bool) -> _Fact:
    gap = Linear.of(large) - Linear.of(small)
    return (gap - Linear.of(ONE), False) if strict and small.sort == large.sort == "int" else (gap, strict)


def _bounds(atom: Term) -> list[_Fact]:
    """Those that hold wherever the atom is defined."""
    match atom.op, atom.args:
        case "max" | "ceil" | "whole", parts:
            return [_fact(part, atom, strict=False) for part in parts]
        case "min", parts:
            return [_fact(atom, part, strict=False) for part in parts]
        case "floor", [inner]:
            return [_fact(plus(inner, -1), atom, strict=True)]
        case "pow", [base, _] if base.op == "num" and base.data > 0:
            return [_fact(ZERO, atom, strict=True)]
    return []


def _follows(goal: Linear, strict: bool, facts: list[_Fact], steps: int) -> bool:
    if not goal.atoms:
        return goal.constant > 0 if strict else goal.constant >= 0
    if len(goal.atoms) > 2 * steps:
        return False
    atom, c = next(iter(goal.atoms.items()))
    helpful = [
        (form, positive) for form, positive in (*_bounds(atom), *facts) if form.atoms.get(atom, 0) * c > 0
    ]
    return any(
        _follows(goal - form * (c / form.atoms[atom]), strict and not positive, facts, steps - 1)
        for form, positive in helpful[:_MOST_FACTS]
    )
