"""Indices that are certainly out of range. Nothing is said where a guard or hypothesis may prevent it."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from verify.language.core.binding import open_binder
from verify.language.core.definitions import Range
from verify.language.core.statement import Statement
from verify.language.core.terms import BINDERS, ONE, Symbol, Term, num, plus, split_offset

_MOST_LOOPS = 6
_Linear = tuple[Term | None, int]  # base + offset
_Limits = tuple[Term, Term | None]


@dataclass(frozen=True)
class Stray:
    entry: Term
    reached: Term  # the index, at one end of each loop around it
    limits: _Limits
    below: bool
    looped: bool


def find_stray(statement: Statement) -> Stray | None:
    # An undefined hypothesis is merely not met, so there it has to be undefined everywhere.
    for hypothesis in statement.hypotheses:
        if stray := _Finder(statement, somewhere=False).first(hypothesis, ()):
            return stray
    finder = _Finder(statement, somewhere=not statement.hypotheses)
    clauses = [clause for definition in statement.definitions for clause in definition.clauses]
    places = [*((clause.body, clause.ranges) for clause in clauses), (statement.conclusion, ())]
    return next(filter(None, itertools.starmap(finder.first, places)), None)


class _Finder:
    def __init__(self, statement: Statement, *, somewhere: bool) -> None:
        self._statement = statement
        self._variables = {variable.symbol: variable for variable in statement.variables}
        self._definitions = {definition.symbol: definition for definition in statement.definitions}
        ends = [end for v in statement.variables for end in (v.interval.low, v.interval.high) if end]
        # With no hypothesis and no interval that ties variables together, each can grow by itself.
        self._can_grow = somewhere and not any(end.free for end in ends)
        self._can_grow &= all(not v.sums_to_one or v.shape[-1][0] == ONE for v in statement.variables)

    def first(self, term: Term, loops: tuple[Range, ...]) -> Stray | None:
        for entry, around in _certain_entries(term, loops):
            for index, limits, beyond in self._indices(entry):
                for values in self._corners(around):
                    reached = _at(index, values)
                    below = self._exceeds(split_offset(limits[0]), reached)
                    above = limits[1] and self._exceeds(reached, split_offset(limits[1]))
                    if below or (above and (beyond is None or self._at_most((None, beyond), reached))):
                        term = plus(reached[0], reached[1]) if reached[0] else num(reached[1])
                        return Stray(entry, term, limits, below, not index.free.isdisjoint(values))
                    if limits[1] and _has_no_end(index, around):
                        return Stray(entry, plus(limits[1], 1), limits, below=False, looped=True)
        return None

    def _indices(self, entry: Term) -> Iterator[tuple[Term, _Limits, int | None]]:
        """Each index, its limits, and the number from which on no starting value can be meant."""
        if entry.op == "coordinate":
            yield entry.args[1], (ONE, self._statement.dimension), None
        elif variable := self._variables.get(entry.data):
            yield from zip(entry.args, variable.shape, itertools.repeat(None))
        elif definition := self._definitions.get(entry.data):
            starts = [clause.start for clause in definition.clauses if clause.start is not None]
            last = definition.clauses[-1]
            if last.start is not None:
                yield entry.args[0], (num(starts[0]), num(starts[-1])), None
            else:
                time = last.ranges[0]
                low = num(starts[0]) if starts else plus(time.low, last.offset)
                high = time.high and plus(time.high, last.offset)
                yield entry.args[0], (low, high), starts[-1] + 1 if starts else None

    def _corners(self, loops: tuple[Range, ...]) -> Iterator[dict[Symbol, _Linear]]:
        """Values that the loops' variables certainly take together, each at one end of its range."""
        if not loops:
            yield {}
            return
        *outer, loop = loops
        for values in self._corners(tuple(outer)):
            low, high = _at(loop.low, values), _at(loop.high, values) if loop.high else None
            if high is None or self._at_most(low, high) or self._grows_past(low, high):
                for end in filter(None, (low, high)):
                    if end[0] is None or end[0].free.isdisjoint(values):
                        yield {**values, loop.index: end}

    def _exceeds(self, first: _Linear, second: _Linear) -> bool:
        return self._at_most((second[0], second[1] + 1), first)

    def _at_most(self, first: _Linear, second: _Linear) -> bool:
        """For all declared values."""
        if first[0] == second[0]:
            return first[1] <= second[1]
        variable = self._variables.get(second[0].data) if second[0] and second[0].op == "var" else None
        low = variable.interval.low if variable else None
        if first[0] is not None or not variable or not low or low.op != "num":
            return False
        least = low.data // 1 + 1 if variable.interval.low_open else -(-low.data // 1)
        return bool(first[1] <= least + second[1])

    def _grows_past(self, low: _Linear, high: _Linear) -> bool:
        variable = self._variables.get(high[0].data) if high[0] and high[0].op == "var" else None
        endless = variable is not None and not variable.shape and variable.interval.high is None
        return self._can_grow and low[0] is None and endless


def _at(term: Term, values: Mapping[Symbol, _Linear]) -> _Linear:
    base, offset = split_offset(term)
    if base is None or base.data not in values:
        return base, offset
    return values[base.data][0], values[base.data][1] + offset


def _has_no_end(index: Term, loops: tuple[Range, ...]) -> bool:
    """Whether the index follows a loop without an end, which no other loop's range depends on."""
    tied = {symbol for loop in loops for end in (loop.low, loop.high) if end for symbol in end.free}
    return split_offset(index)[0] in [
        loop.index() for loop in loops if not loop.high and loop.index not in tied
    ]


def _certain_entries(term: Term, loops: tuple[Range, ...]) -> Iterator[tuple[Term, tuple[Range, ...]]]:
    """The entries that are read whenever the term is, each with the loops around it."""
    args = term.args
    if term.op in BINDERS:
        opened = open_binder(term, frozenset(loop.index for loop in loops))
        if opened.low and len(loops) < _MOST_LOOPS:
            yield from _certain_entries(opened.body, (*loops, Range(opened.index, opened.low, opened.high)))
        args = args[:-1]
    elif term.op in ("and", "or", "implies", "ite"):
        args = args[:1]
    elif term.op in ("var", "coordinate") and args:
        yield term, loops
    for arg in args:
        yield from _certain_entries(arg, loops)
