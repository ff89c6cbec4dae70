"""Finding the construction behind a long sequence."""

from fractions import Fraction
from typing import Any

import numpy as np

from verify.language.core.statement import Statement
from verify.language.evaluation.points import Point, Segment, Segments, map_numbers
from verify.search.proposing.rounding import FULL, rounded

_SHORT, _MOST_SEGMENTS, _LONGEST_PERIOD = 24, 24, 4


def as_construction(statement: Statement, point: Point, digits: int = FULL) -> Point:
    """A nearby point whose long sequences are Segments, where a few will do. It has to be judged afresh."""
    values = dict(point.values)
    for symbol in (variable.symbol for variable in statement.variables):
        value = values[symbol.name]
        numeric = symbol.sort in ("int", "real", "vector")
        if symbol.arity and numeric and isinstance(value, tuple) and len(value) > _SHORT:
            values[symbol.name] = _segments(value, digits, symbol.sort != "int") or value
    return Point(values, point.tree)


def _segments(items: tuple[Any, ...], digits: int, may_grow: bool) -> Segments | None:
    try:
        rows = np.array(items, dtype=float).reshape(len(items), -1)
    except (ValueError, TypeError, OverflowError):  # irrational or enormous entries
        return None
    if not rows.size or not np.isfinite(rows).all():
        return None
    parts: list[Segment] = []
    start = 0
    while start < len(items):
        if len(parts) >= min(_MOST_SEGMENTS, len(items) // 10):
            return None
        runs = [_run(rows[start:], period, may_grow) for period in range(1, _LONGEST_PERIOD + 1)]
        length, period, growth = max(runs, key=lambda run: run[0] - 2 * run[1])
        pattern = map_numbers(items[start : start + period], lambda number: rounded(number, digits))
        excess = rounded(growth - 1, digits + 1) if 0.5 < growth < 2 else rounded(growth, digits) - 1
        parts.append(Segment(length, pattern, 1 + excess if abs(growth - 1) > 1e-13 else Fraction(1)))
        start += length
    return Segments(tuple(parts))


def _run(rows: Any, period: int, may_grow: bool) -> tuple[int, int, float]:
    """For how long the rows repeat with this period, and their growth at each repeat."""
    if len(rows) <= period:
        return len(rows), len(rows), 1.0
    before, after = rows[:-period], rows[period:]
    largest = np.unravel_index(np.abs(before[:period]).argmax(), before[:period].shape)
    growth = float(after[largest] / before[largest]) if before[largest] and may_grow else 1.0
    growth = growth if 0 < growth < np.inf else 1.0
    repeats = np.isclose(after, growth * before, rtol=1e-11, atol=0).all(axis=1)
    length = period + (len(repeats) if repeats.all() else int(repeats.argmin()))
    return length, period, growth if length > period else 1.0
