"""The ranges of a definition without `for`: each index runs as far as the sequences that the rule reads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from verify.language.core.binding import open_binder
from verify.language.core.definitions import Clause, Range, references
from verify.language.core.errors import ClaimError
from verify.language.core.terms import BINDERS, ONE, Symbol, Term, num, plus, split_offset
from verify.language.core.variables import Variable
from verify.language.reading.idling import Idle, Shapes, endless, idling
from verify.language.reading.known import Known
from verify.language.reading.linear import Linear, extreme, extremes

_MOST_ENDS = 12
_MOST_CORNERS = 64
Clauses = dict[Symbol, list[Clause]]


def complete(
    clauses: Clauses, implicit: Sequence[tuple[Symbol, int]], variables: Sequence[Variable], *, drafts: bool
) -> None:
    """Give its ranges to each clause that `implicit` names by its symbol and place.

    In `drafts`, every Sum runs forwards, so they do not show whether a rule stops reading.
    """
    if not implicit:
        return
    declared = {variable.symbol: variable.shape for variable in variables}
    dimension = next((variable.dimension for variable in variables if variable.dimension), None)
    known = Known().and_also(fact for variable in variables for fact in variable.facts())
    idle: dict[Symbol, Idle] = {}
    # A range taken from another definition needs that one's first, so go round until none changes.
    for _ in implicit:
        before = [clauses[symbol][place] for symbol, place in implicit], dict(idle)
        for symbol, place in implicit:
            defined = {
                other: _shape(own) for other, own in clauses.items() if other != symbol and other.arity
            }
            own = clauses[symbol]
            if own[place].start is None:
                idle.pop(symbol, None)
            reader = _Reads(declared, defined, idle, dimension, known)
            own[place] = clause = _with_ranges(own[place], own, reader)
            if drafts or clause.start is not None or _ends_plainly(clause, declared, clauses):
                continue
            shapes = {**declared, **defined, symbol: _shape(own)}
            if rest := idling(clause, shapes, idle, dimension, known):
                idle[symbol], own[place] = rest, endless(clause)
        if before == ([clauses[symbol][place] for symbol, place in implicit], idle):
            break
    for symbol, place in implicit:
        clause = clauses[symbol][place]
        if any(each.high is None for each in clause.ranges[clause.start is None :]):
            raise ClaimError(f"give the ranges of {symbol.name}: add `for i in range(1, n+1)`")


def _with_ranges(clause: Clause, own: Sequence[Clause], reader: _Reads) -> Clause:
    starts = [each.start for each in own if each.start is not None]
    ranges = []
    for each in clause.ranges:
        is_time = clause.start is None and each is clause.ranges[0]
        low = num(max(starts) + 1 - clause.offset) if starts and is_time else each.low
        ends = reader.ends(clause, each.index)
        ranges.append(Range(each.index, low, extreme("min", ends) if ends else None))
    return replace(clause, ranges=tuple(ranges))


def _shape(own: Sequence[Clause]) -> list[tuple[Term, Term | None]]:
    """The first and last value of each index of a defined sequence."""
    starts = [clause.start for clause in own if clause.start is not None]
    rule = next((clause for clause in own if clause.start is None), None)
    if rule is None:
        return [(num(min(starts)), num(max(starts))), *((each.low, each.high) for each in own[0].ranges)]
    time, *others = rule.ranges
    first = num(min(starts)) if starts else plus(time.low, rule.offset)
    return [(first, time.high and plus(time.high, rule.offset)), *((each.low, each.high) for each in others)]


@dataclass(frozen=True)
class _Reads:
    declared: Shapes
    defined: Shapes
    idle: Mapping[Symbol, Idle]
    dimension: Term | None
    known: Known

    def ends(self, clause: Clause, index: Symbol) -> list[Term]:
        """The last values of `index` that the reads allow. Doubtful reads count only if no other does."""

        def usable(end: Term) -> bool:
            return not (end.random or clause.left.data in end.free or any(map(_is_index, end.free)))

        found = [(end, sure) for end, sure in self._solved(clause.body, index, (), True) if usable(end)]
        plain = _plain(clause, index, self.declared) or _plain(clause, index, self.defined)
        ends = [*filter(usable, plain), *(end for end, sure in found if sure)] or [end for end, _ in found]
        ends = extremes("min", (part for end in ends for part in _parts(end)))
        if len(ends) > _MOST_ENDS:
            raise ClaimError(f"give the ranges of {clause.left.data.name}: it reads too many lengths")
        return self.known.extremes("min", ends)

    def _solved(
        self, term: Term, index: Symbol, loops: tuple[Range, ...], sure: bool
    ) -> Iterator[tuple[Term, bool]]:
        """For each entry that is read, where it leaves its sequence, and whether it is surely read there."""
        args = term.args
        if term.op in BINDERS:
            taken = {index, *self.declared, *self.defined, *(loop.index for loop in loops)}
            opened = open_binder(term, frozenset(taken))
            if opened.low and opened.high:
                loop = Range(opened.index, opened.low, opened.high)
                yield from self._solved(opened.body, index, (*loops, loop), sure)
            args = args[:-1]
        elif term.op == "coordinate":
            yield from _leaving(args[1], ONE, self.dimension, index, loops, sure)
        elif term.op == "var":
            shape = self.declared.get(term.data) or self.defined.get(term.data, ())
            for position, (low, high) in zip(args, shape, strict=False):
                yield from _leaving(position, low, high, index, loops, sure)
            if shape and (rest := self.idle.get(term.data)):
                yield from _leaving(args[0], shape[0][0], rest.after, index, loops, False)
        for k, arg in enumerate(args):
            guarded = k > 0 and term.op in ("and", "or", "implies", "ite")
            yield from self._solved(arg, index, loops, sure and not guarded)


def _ends_plainly(clause: Clause, declared: Shapes, clauses: Clauses) -> bool:
    """A read at the time plus a literal ends a rule even under a guard, unless it is of listed values."""
    ruled = {
        other: _shape(own)
        for other, own in clauses.items()
        if other != clause.left.data and other.arity and any(each.start is None for each in own)
    }
    return bool(_plain(clause, clause.ranges[0].index, {**declared, **ruled}))


def _plain(clause: Clause, index: Symbol, shapes: Shapes) -> list[Term]:
    """From the reads at the index plus a literal, with or without a guard."""
    return [
        plus(high, -ahead)
        for position in range(max(map(len, shapes.values()), default=0))
        for used, ahead in references(clause.body, {index: 0}, position)
        if ahead is not None and used.data in shapes and (high := shapes[used.data][position][1])
    ]


def _leaving(
    position: Term, low: Term, high: Term | None, index: Symbol, loops: Sequence[Range], sure: bool
) -> Iterator[tuple[Term, bool]]:
    """The values of `index` after which `position`, at an end of each loop, passes low or high."""
    corners = [Linear.of(position)]
    for loop in reversed(loops):
        first, last = Linear.of(loop.low), Linear.of(loop.high or loop.low)
        growth = (last - first).slope(index)
        sure = sure and growth is not None and growth >= 0  # a loop that shrinks ends up reading nothing
        linear = [(corner, slope) for corner in corners if (slope := corner.slope(loop.index)) is not None]
        corners = [c.at(loop.index, end) for c, slope in linear for end in (last, first)[: 2 if slope else 1]]
        del corners[_MOST_CORNERS:]
    inner = {loop.index for loop in loops}
    for corner in corners:
        slope = corner.slope(index)
        room = corner - Linear.of(low) if slope and slope < 0 else high and Linear.of(high) - corner
        if slope and room and room.slope(index) and inner.isdisjoint((end := room.limit(index)).free):
            yield end, sure


def _parts(end: Term) -> list[Term]:
    """`min(T, n) + 1` as T + 1 and n + 1, so that definitions that read each other settle."""
    base, offset = split_offset(end)
    if base is None or base.op != "min":
        return [end]
    return [plus(part, offset) for arg in base.args for part in _parts(arg)]


def _is_index(symbol: Symbol) -> bool:
    """Of this definition or another."""
    return "#bound" in symbol.name
