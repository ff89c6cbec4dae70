"""Indices and limits as linear forms, so that the reader can solve them for a loop's variable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from verify.language.core.terms import Symbol, Term, make, num, plus


@dataclass(frozen=True)
class Linear:
    """A constant plus multiples of atoms, which are the terms that are no sum and no multiple."""

    atoms: Mapping[Term, Fraction]
    constant: Fraction = Fraction(0)

    @staticmethod
    def of(term: Term) -> Linear:
        if term.op == "num":
            return Linear({}, term.data)
        if term.op in ("add", "sub", "neg", "mul", "div"):
            match term.op, [Linear.of(arg) for arg in term.args]:
                case "add", [left, right]:
                    return left + right
                case "sub", [left, right]:
                    return left - right
                case "neg", [only]:
                    return only * -1
                case "mul", [factor, other] if not factor.atoms:
                    return other * factor.constant
                case "mul", [other, factor] if not factor.atoms:
                    return other * factor.constant
                case "div", [other, divisor] if not divisor.atoms and divisor.constant:
                    return other * (1 / divisor.constant)
        return Linear({term: Fraction(1)})

    def __add__(self, other: Linear) -> Linear:
        sums = {
            a: self.atoms.get(a, 0) + other.atoms.get(a, Fraction(0)) for a in (*self.atoms, *other.atoms)
        }
        return Linear({atom: c for atom, c in sums.items() if c}, self.constant + other.constant)

    def __sub__(self, other: Linear) -> Linear:
        return self + other * -1

    def __mul__(self, factor: Fraction | int) -> Linear:
        return Linear({atom: c * factor for atom, c in self.atoms.items() if factor}, self.constant * factor)

    def slope(self, index: Symbol) -> Fraction | None:
        """None where the index hides in an atom, as in `min(t, T)`."""
        if any(index in atom.free and atom != index() for atom in self.atoms):
            return None
        return self.atoms.get(index(), Fraction(0))

    def at(self, index: Symbol, value: Linear) -> Linear:
        """For an index that has a slope."""
        return self + (value - Linear.of(index())) * self.atoms.get(index(), 0)

    def limit(self, index: Symbol) -> Term:
        """The integer up to which (negative slope) or from which (positive) the form is nonnegative."""
        slope = self.atoms[index()]
        rest = self.at(index, Linear({})) * (1 if slope < 0 else -1)
        if abs(slope) == 1:
            return rest.term()
        if not rest.atoms:
            return num(rest.constant // -slope if slope < 0 else -(-rest.constant // slope))
        quotient = make("div", rest.term(), num(abs(slope)))
        return make("floor", quotient, hint="//") if slope < 0 else make("ceil", quotient)

    def term(self) -> Term:
        """For integer coefficients."""
        total: Term | None = None
        for atom, c in sorted(self.atoms.items(), key=lambda item: item[1] < 0):
            part = atom if abs(c) == 1 else make("mul", num(abs(c)), atom)
            if total is None:
                total = part if c > 0 else make("neg", part)
            else:
                total = make("add" if c > 0 else "sub", total, part)
        return plus(total, int(self.constant)) if total else num(self.constant)


def extremes(op: str, terms: Iterable[Term]) -> list[Term]:
    """Those that can be the `min` or the `max`: of two that differ by a constant, only one can."""
    best: dict[frozenset[tuple[Term, Fraction]], tuple[Fraction, Term]] = {}
    for term in terms:
        form = Linear.of(term)
        key, rank = frozenset(form.atoms.items()), form.constant * (1 if op == "min" else -1)
        if key not in best or rank < best[key][0]:
            best[key] = rank, term
    return [term for _, term in best.values()]


def extreme(op: str, terms: Iterable[Term]) -> Term:
    return reduce(lambda first, second: make(op, first, second), extremes(op, terms))
