"""A frame is everything discrete about a batch of points: sizes, kinds and the form of the sequences."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from verify.language.core.definedness import conjuncts
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.core.variables import Variable
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Kind, Tree
from verify.search.proposing.inversion import Move, Tight
from verify.search.proposing.rounding import UNWORKABLE, Repairing
from verify.search.proposing.sizes import endless_reads, size_roles

# A steady envelope rules out spikes, which would otherwise draw every climber away from slow manoeuvres.
Envelope = Literal["flat", "geometric", "steady", "power"]
Losses = Literal["linear", "quadratic", "absolute", "convex", "any", "huber", "piecewise", "wavy", "periodic"]
# With coins, a random sequence depends in each round on that round's branch alone, by one law for all rounds.
Coins = Literal["", "fair", "biased"]
MOST_ENTRIES = 1_000_000
_STEPS = 100_000


@dataclass(frozen=True)
class Frame:
    sizes: tuple[tuple[str, Fraction], ...]
    kind: Kind = "box"
    losses: Losses = "linear"
    splits: tuple[tuple[int, int], ...] = ()
    segments: int = 0  # With none, every entry is free. Otherwise sequences are piecewise periodic.
    period: int = 1
    envelope: Envelope = "flat"
    tactic: Move | None = None
    coins: Coins = ""
    tight: Tight = ""


@dataclass(frozen=True)
class Shapes:
    sizes: dict[str, Fraction]
    dimension: int
    spans: dict[Symbol, list[range]]
    reach: int  # how far to run a recurrence that has no end


def _end(statement: Statement, end: Term | None, known: Mapping[str, Fraction]) -> Fraction | None:
    if end is None or end.op == "num":
        return None if end is None else Fraction(end.data)
    try:
        return n.fraction(Repairing(statement, known, Tree(), 2, _STEPS).value(end))
    except UNWORKABLE:
        return None


@lru_cache(maxsize=4096)
def fixed_end(statement: Statement, end: Term | None) -> Fraction | None:
    """About the value of an end of an interval, if it depends on no variable."""
    return None if end is None or end.free else _end(statement, end, {})


def sizes_from(statement: Statement, offsets: Mapping[Symbol, int]) -> tuple[tuple[str, Fraction], ...]:
    """Each size so far above the least that its declaration allows."""
    sizes: dict[str, Fraction] = {}
    chosen = [variable for variable in statement.variables if variable.symbol in offsets]
    for variable in sorted(
        chosen, key=lambda v: any(e and e.free for e in (v.interval.low, v.interval.high))
    ):
        low, high = (_end(statement, end, sizes) for end in (variable.interval.low, variable.interval.high))
        sizes[variable.symbol.name] = _size(variable, low, high, offsets[variable.symbol])
    return tuple(sizes.items())


def _size(variable: Variable, low: Fraction | None, high: Fraction | None, offset: int) -> Fraction:
    interval = variable.interval
    if variable.symbol.sort == "real":
        share = Fraction(1, offset + 2) if offset % 3 else Fraction(offset + 1, offset + 2)
        if low is not None and high is not None:
            return low + (high - low) * share
        step = share if offset % 2 else Fraction(offset + 2, 2)
        return step + (low or 0) if high is None else high - step
    last = None if high is None else math.ceil(high) - 1 if interval.high_open else math.floor(high)
    if low is None:
        signed = -offset // 2 if offset in (2, 5) else offset
        return Fraction(signed if last is None else last - offset)
    first = math.floor(low) + 1 if interval.low_open else math.ceil(low)
    if last is None or first + offset <= last:
        return Fraction(first + offset)
    return Fraction(last - (first + offset - last - 1) % max(last - first + 1, 1) * (offset < 16))


@lru_cache(maxsize=1024)
def shapes_of(statement: Statement, sizes: tuple[tuple[str, Fraction], ...]) -> Shapes | None:
    """None if the sizes cannot be made to meet the hypotheses about them alone, or are too large."""
    valuation = Repairing(statement, dict(sizes), Tree(), 2, _STEPS + MOST_ENTRIES // 16)
    roles = size_roles(statement)
    facts = [
        fact for variable in statement.variables if variable.symbol in roles for fact in variable.facts()
    ]
    facts += [part for hypothesis in statement.hypotheses for part in conjuncts(hypothesis)]
    try:
        if any(valuation.value(fact) is False for fact in facts if fact.free and fact.free <= roles.keys()):
            return None
        pairs = zip(statement.variables, valuation.statement.variables, strict=True)
        spans = {variable.symbol: valuation.spans(free) for variable, free in pairs}
        values = {symbol.name: n.fraction(valuation.value(symbol())) for symbol in roles}
        times = [
            _end(statement, time, values) for time in endless_reads(statement) if time.free <= roles.keys()
        ]
        reach = int(min(max([*values.values(), *filter(None, times)], default=0), 10**7))
        return Shapes(values, valuation.dimension, spans, reach) if valuation.dimension <= 1024 else None
    except UNWORKABLE:
        return None
