"""Definitions and recurrences, and the check that they have exactly one solution.

A proof takes definitions as hypotheses. That is harmless only because `check_well_founded` has shown that
they can be met: no entry is defined twice, and every cycle of references goes back in time.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from verify.language.core.binding import assign, for_range, open_binder
from verify.language.core.errors import ClaimError
from verify.language.core.terms import BINDERS, Symbol, Term, between, conj, fits, make, plus, split_offset


@dataclass(frozen=True)
class Range:
    index: Symbol
    low: Term
    high: Term | None


@dataclass(frozen=True)
class Clause:
    """`left = body` over the ranges.

    The first index of `left` is time: a literal (a starting value) or the first range's variable plus a
    literal. Every other index is the variable of its range.
    """

    left: Term
    body: Term
    ranges: tuple[Range, ...]

    @property
    def start(self) -> int | None:
        """The literal time of a starting value."""
        base, offset = split_offset(self.left.args[0]) if self.left.args else (self.left, 0)
        return offset if base is None else None

    @property
    def offset(self) -> int:
        return split_offset(self.left.args[0])[1] if self.left.args else 0

    def over_ranges(self, fact: Term) -> Term:
        for each in reversed(self.ranges):
            fact = for_range(each.index, each.low, each.high, fact)
        return fact

    @cached_property
    def fact(self) -> Term:
        return self.over_ranges(make("eq", self.left, self.body))

    def values_at(self, indices: Sequence[Term]) -> dict[Symbol, Term]:
        """The values of the range variables at which `left` has these indices."""
        values = list(indices[1:])
        if indices and self.start is None:
            values.insert(0, plus(indices[0], -self.offset))
        return {each.index: value for each, value in zip(self.ranges, values, strict=True)}

    def conditions(self, indices: Sequence[Term]) -> list[Term]:
        """One formula for each index; together they say that this clause defines the entry."""
        values = self.values_at(indices)
        inside = [
            between(assign(each.low, values), values[each.index], each.high and assign(each.high, values))
            for each in self.ranges
        ]
        return inside if self.start is None else [make("eq", indices[0], self.left.args[0]), *inside]


@dataclass(frozen=True)
class Definition:
    symbol: Symbol
    clauses: tuple[Clause, ...]  # starting values in order, then at most one general clause

    def covers(self, indices: tuple[Term, ...]) -> Term:
        """A formula that holds only where the entry is defined."""
        *starts, last = self.clauses
        each = [clause.conditions(indices) for clause in self.clauses]
        if not starts:
            return conj(*each[0])
        time = split_offset(indices[0])
        for clause, conditions in zip(self.clauses, each, strict=True):
            if time == (None, clause.start):
                return conj(*conditions[1:])
        if last.start is None and all(conditions[1:] == each[0][1:] for conditions in each):
            first = split_offset(last.ranges[0].low)[1] + last.offset
            if [clause.start for clause in starts] == list(range(first - len(starts), first)):
                high = last.ranges[0].high
                span = between(starts[0].left.args[0], indices[0], high and plus(high, last.offset))
                return conj(span, *each[0][1:])
        return make("or", *(conj(*conditions) for conditions in each))


def references(
    term: Term, latest: Mapping[Symbol, int], position: int = 0
) -> Iterator[tuple[Term, int | None]]:
    """Each variable in `term`, with k such that its index at `position` is at most now + k, if that shows.

    `latest` gives such a k for the index variables in sight.
    """

    def bound(index: Term | None) -> int | None:
        base, offset = split_offset(index) if index else (None, 0)
        return latest[base.data] + offset if base and base.op == "var" and base.data in latest else None

    if term.op in BINDERS:
        opened = open_binder(term, frozenset(latest))
        for limit in filter(None, (opened.low, opened.high)):
            yield from references(limit, latest, position)
        limit_bound = bound(opened.high)
        inner = latest if limit_bound is None else {**latest, opened.index: limit_bound}
        yield from references(opened.body, inner, position)
        return
    if term.op == "var":
        yield term, bound(term.args[position]) if position < len(term.args) else None
    for arg in term.args:
        yield from references(arg, latest, position)


def check_well_founded(definitions: Sequence[Definition]) -> None:
    symbols = [definition.symbol for definition in definitions]
    lag = {(first, second): math.inf for first in symbols for second in symbols}
    for definition in definitions:
        _check_clauses(definition)
        for clause in definition.clauses:
            for used, steps_back in _lags(clause):
                if (definition.symbol, used) in lag:
                    lag[definition.symbol, used] = min(lag[definition.symbol, used], steps_back)
    for via in symbols:
        onward = [second for second in symbols if lag[via, second] < math.inf]
        for first in [first for first in symbols if lag[first, via] < math.inf]:
            for second in onward:
                lag[first, second] = min(lag[first, second], lag[first, via] + lag[via, second])
    if circular := [symbol.name for symbol in symbols if lag[symbol, symbol] <= 0]:
        raise ClaimError(
            f"the definition of {', '.join(circular)} is circular; "
            "a recurrence may refer only to earlier entries, such as x[t-1]"
        )


@cache
def _lags(clause: Clause) -> set[tuple[Symbol, float]]:
    return set(lags(clause))


def lags(clause: Clause) -> Iterator[tuple[Symbol, float]]:
    """For each symbol that the clause uses, at least how far back in time it looks."""
    for each in clause.ranges:
        for limit in filter(None, (each.low, each.high)):
            yield from ((symbol, -math.inf) for symbol in limit.free)
    recurrence = bool(clause.ranges) and clause.start is None
    earliest = clause.start
    if recurrence and clause.ranges[0].low.op == "num":
        earliest = int(clause.ranges[0].low.data) + clause.offset
    for used, ahead in references(clause.body, {clause.ranges[0].index: 0} if recurrence else {}):
        if ahead is not None:
            yield used.data, clause.offset - ahead
        elif used.args and used.args[0].op == "num" and earliest is not None:
            yield used.data, earliest - int(used.args[0].data)
        else:
            yield used.data, -math.inf


def _check_clauses(definition: Definition) -> None:
    symbol = definition.symbol
    times: list[int] = []
    for clause in definition.clauses:
        limits = [limit for each in clause.ranges for limit in (each.low, each.high) if limit]
        random = clause.body.random and not symbol.random
        if not fits(clause.body.sort, symbol.sort) or random or any(limit.random for limit in limits):
            raise ClaimError(f"the clauses of {symbol.name} do not agree on what kind of value it is")
        if clause.start is not None:
            times.append(clause.start)
        elif len(definition.clauses) > 1:
            if clause is not definition.clauses[-1] or not clause.ranges or clause.ranges[0].low.op != "num":
                raise ClaimError(f"{symbol.name} is defined twice; give starting values and one recurrence")
            times.append(int(clause.ranges[0].low.data) + clause.offset)
    if times != sorted(set(times)):
        raise ClaimError(f"an entry of {symbol.name} is defined twice; start its recurrence later")
