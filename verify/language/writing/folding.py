"""Recognising notation in a term, so that a statement reads as it was written."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from functools import lru_cache

from verify.language.core.errors import ClaimError
from verify.language.core.terms import Sort, Symbol, Term, plus, split_offset, subterms
from verify.language.reading.limits import Budget
from verify.language.reading.parser import Names, Notation, expand

_PARAMETER_SORTS: tuple[Sort, ...] = ("int", "vector", "loss", "domain", "bool")
_MOST_GUESSES = 700
_Meanings = tuple[tuple[str, Symbol | Term | Notation], ...]


@dataclass(frozen=True)
class Pattern:
    """Notation expanded at stand-ins for its parameters."""

    notation: Notation
    holes: tuple[Symbol, ...]
    body: Term
    # By the identity of a term: equal ones may be written differently, and none is ever freed.
    _matched: dict[int, list[Term] | None] = field(default_factory=dict, compare=False, repr=False)

    @staticmethod
    def of(notation: Notation, names: Names) -> Pattern | None:
        return _pattern(notation, tuple(names.items()))

    @staticmethod
    def checked(notation: Notation, names: Names) -> Pattern:
        """Parameters have no declared sorts, so take the first that fit."""
        errors: list[ClaimError] = []
        budget = Budget()
        choices = itertools.product(_PARAMETER_SORTS, repeat=len(notation.parameters))
        for sorts in itertools.islice(choices, _MOST_GUESSES):
            holes = tuple(Symbol(f"{p}#hole", s) for p, s in zip(notation.parameters, sorts, strict=True))
            try:
                return Pattern(notation, holes, expand(notation, [hole() for hole in holes], names, budget))
            except ClaimError as error:
                errors.append(error)
        raise errors[0]

    @property
    def is_worth_folding(self) -> bool:
        body = self.body
        if self.holes:
            return body.data not in self.holes and body.free.issuperset(self.holes)
        bare = body.op in ("num", "div") and all(arg.op == "num" for arg in body.args)
        source = self.notation.body
        shorter = len(self.notation.name) < len("".join(source.text[source.start :].split()))
        return bool(body.args) and not bare and shorter

    def arguments_in(self, term: Term, names: Names) -> list[Term] | None:
        """The arguments at which the notation expands to exactly this term."""
        if not self.holes:
            return [] if term == self.body else None
        if term.op != self.body.op:
            return None
        if id(term) not in self._matched:
            self._matched[id(term)] = self._arguments(term, names)
        return self._matched[id(term)]

    def _arguments(self, term: Term, names: Names) -> list[Term] | None:
        found: dict[Symbol, Term] = {}
        if not self._match(self.body, term, found):
            return None
        arguments = [found[hole] for hole in self.holes]
        for candidate in ([a.args[0] if a.op == "whole" else a for a in arguments], arguments):
            try:
                if expand(self.notation, candidate, names) == term:
                    return candidate
            except ClaimError:
                continue
        return None

    def _match(self, pattern: Term, term: Term, found: dict[Symbol, Term]) -> bool:
        if pattern.free.isdisjoint(self.holes):
            return pattern == term
        if pattern.data in self.holes:
            return not term.loose and found.setdefault(pattern.data, term) == term
        base, offset = split_offset(pattern)
        same_head = (pattern.op, pattern.data, len(pattern.args)) == (term.op, term.data, len(term.args))
        if offset and base and term.sort == "int" and not (same_head and pattern.args[1] == term.args[1]):
            return self._match(base, plus(term, -offset), found)  # the end of a range absorbs a literal
        return same_head and all(map(self._match, pattern.args, term.args, itertools.repeat(found)))


def patterns(names: Names) -> list[Pattern]:
    """The notation to fold, the most specific first."""
    return _patterns(tuple(names.items()))


@lru_cache(maxsize=512)
def _pattern(notation: Notation, meanings: _Meanings) -> Pattern | None:
    try:
        return Pattern.checked(notation, dict(meanings))
    except ClaimError:
        return None


@lru_cache(maxsize=64)
def _patterns(meanings: _Meanings) -> list[Pattern]:
    names = dict(meanings)
    written = [meaning for name, meaning in names.items() if "#" not in name]
    found = [Pattern.of(meaning, names) for meaning in written if isinstance(meaning, Notation)]
    return sorted(
        (pattern for pattern in found if pattern and pattern.is_worth_folding),
        key=lambda pattern: (len(pattern.holes), -sum(1 for _ in subterms(pattern.body))),
    )
