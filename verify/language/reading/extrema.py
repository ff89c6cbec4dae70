"""`max` and `min` over several `for` clauses, which range over the tuples.

A maximum over an empty range is undefined, so plain nesting would fail wherever one inner range is empty.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from verify.language.core.binding import assign, for_range, ranged
from verify.language.core.terms import Symbol, Term, make
from verify.language.reading.linear import Linear, extreme, extremes
from verify.language.reading.operators import over_range

_MOST_CONDITIONS = 20


class Span(NamedTuple):
    variable: Symbol
    low: Term
    high: Term


def over_tuples(name: str, spans: Sequence[Span], body: Term) -> Term:
    """Defined exactly if there is a tuple, and the body is defined at each."""
    narrowed = _narrowed(spans)
    occupied: Term | None = None  # the loops further in have a tuple
    for index, low, high in reversed(narrowed or spans):
        if occupied and index in occupied.free and not narrowed:
            # Where they have none, repeat the last value at which they have one.
            last = ranged("maxover", index, low, high, make("ite", occupied, index(), low))
            body = make("ite", occupied, body, assign(body, {index: last}))
        body = over_range(name, index, low, high, body)
        if occupied:
            occupied = make("not", for_range(index, low, high, make("not", occupied)), hint="any")
        else:
            occupied = make("le", low, high)
    return body


def _narrowed(spans: Sequence[Span]) -> list[Span] | None:
    """Each range cut to where those further in are not empty. None unless that is a linear condition."""
    indices = {span.variable for span in spans}
    if not all(_is_read_anyway(limit, indices) for span in spans for limit in (span.low, span.high)):
        return None
    narrowed: list[Span] = []
    needs: list[Linear] = []  # each is nonnegative
    for index, low, high in reversed(spans):
        slopes = [need.slope(index) for need in needs]
        if None in slopes or len(needs) > _MOST_CONDITIONS:
            return None
        pairs = list(zip(needs, slopes, strict=True))
        lows = extremes("max", [low, *(need.limit(index) for need, slope in pairs if slope and slope > 0)])
        highs = extremes("min", [high, *(need.limit(index) for need, slope in pairs if slope and slope < 0)])
        needs = [need for need, slope in pairs if not slope]
        needs += [Linear.of(last) - Linear.of(first) for first in lows for last in highs]
        narrowed.insert(0, Span(index, extreme("max", lows), extreme("min", highs)))
    return narrowed


def _is_read_anyway(limit: Term, indices: set[Symbol]) -> bool:
    """Whether each part that may be undefined outlasts a cut: it does not cancel, nor vary with a loop."""
    kept = {operand for atom in Linear.of(limit).atoms for operand in _operands(atom)}
    return all(each in kept and each.free.isdisjoint(indices) for each in _operands(limit) if each.args)


def _operands(term: Term) -> list[Term]:
    is_arithmetic = term.op in ("add", "sub", "neg", "mul")
    return [each for arg in term.args for each in _operands(arg)] if is_arithmetic else [term]
