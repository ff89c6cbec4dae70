"""Choosing instances of universal facts, by the indices that occur in the goal."""

from collections.abc import Iterator, Mapping
from functools import cache

from flint import fmpq

from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import Polynomial, add, scale
from verify.language.core.binding import open_binder
from verify.language.core.terms import NUMBERS, RANGED, Symbol, Term, subterms

Slot = tuple[Symbol | str, int]  # a sequence or an operator, and one of its arguments
Occurrences = Mapping[Slot, Mapping[Term, bool]]  # the values seen there; True if only in an instance
_ARITHMETIC = frozenset({"add", "mul", "le", "lt", "eq"})


class _Pattern(dict[Term, Term]):
    """The slot holds coefficient * variable + rest. From each value seen there, to that of the variable."""

    def __init__(self, slot: Slot, coefficient: fmpq, rest: Polynomial) -> None:
        self.slot, self._coefficient, self._rest = slot, coefficient, rest

    def __missing__(self, value: Term) -> Term:
        poly = scale(add(polynomial(value), scale(self._rest, -1)), 1 / self._coefficient)
        return self.setdefault(value, to_term(poly))


@cache
def slots(term: Term) -> list[tuple[Slot, Term]]:
    """Every index, limit and argument in the term that no binder inside it affects."""
    return [
        ((node.data if node.op == "var" else node.op, position), arg)
        for node in subterms(normal(term))
        if node.op not in _ARITHMETIC
        for position, arg in enumerate(node.args)
        if arg.sort in NUMBERS and not arg.loose
    ]


@cache
def _patterns(universal: Term) -> list[list[_Pattern]]:
    """For each conjunct of the body, the slots that the variable can be read from."""
    opened = open_binder(universal)
    groups = []
    for part in _parts(opened.body):
        # An equation is wanted where its left side occurs.
        left = _readable(part.args[0], opened.index) if part.op == "eq" and part.args[0].op == "var" else []
        found = left or _readable(part, opened.index)
        indices = [pattern for pattern in found if isinstance(pattern.slot[0], Symbol)]
        groups.append(indices or [pattern for pattern in found if pattern.slot[0] in RANGED] or found)
    return groups


def _readable(term: Term, index: Symbol) -> list[_Pattern]:
    variable = (index().id,)
    found: list[_Pattern] = []
    for slot, arg in slots(term):
        poly = polynomial(arg)
        rest = {monomial: c for monomial, c in poly.items() if monomial != variable}
        if variable in poly and index not in to_term(rest).free:
            found.append(_Pattern(slot, poly[variable], rest))
    return found


def _parts(body: Term) -> list[Term]:
    return [part for arg in body.args for part in _parts(arg)] if body.op == "and" else [body]


def candidates(universal: Term, seen: Occurrences, *, eager: bool) -> Iterator[Term]:
    """Values for the variable: if `eager`, where any pattern matches, else where all of one conjunct's do."""
    for group in _patterns(universal):
        matches = [
            {pattern[value]: instance for value, instance in seen.get(pattern.slot, {}).items()}
            for pattern in group
        ]
        for match in matches:
            for value, instance in match.items():
                wanted = (eager and not instance) or all(value in other for other in matches)
                if wanted and value.sort == "int" and not (eager and instance and len(matches) == 1):
                    yield value
