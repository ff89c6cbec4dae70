"""Rounded values into exact points that meet the hypotheses."""

import math
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, num
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Loss, Point, Region, Segment, Segments, Tree, map_numbers
from verify.language.evaluation.rigorous import OutOfSteps, Place
from verify.language.evaluation.rules import rules_in
from verify.language.evaluation.valuation import Misfit, Valuation
from verify.search.proposing.irrationals import written_out
from verify.search.proposing.meeting_hypotheses import repaired

FULL = 16  # digits
UNWORKABLE = (n.Undefined, n.Undecided, Misfit, OutOfSteps, RecursionError, IndexError)


def rounded(value: float | Fraction, digits: int) -> Fraction:
    """To so many significant digits, or to a simple fraction that is as close."""
    if not 1e-300 < max(value, -value) < 1e300:
        return Fraction(value)
    number = float(value)
    allowed = abs(number) * 0.5 * 10.0 ** -min(digits, 14)
    if abs(number) < 1e6:
        for denominator in range(1, 13):
            if abs(round(number * denominator) / denominator - number) <= allowed:
                return Fraction(round(number * denominator), denominator)
    return Fraction(Decimal(f"{number:.{digits - 1}e}"))


def rounded_value(value: Any, digits: int) -> Any:
    return map_numbers(value, lambda number: rounded(number, digits))


class Repairing(Valuation):
    """Values of the variables after repair. Where a move ends at an irrational, it goes a little farther."""

    def __init__(self, statement: Statement, values: Mapping[str, Any], tree: Tree, digits: int, steps: int):
        self._repaired, self._digits = repaired(statement), digits
        pairs = zip(statement.variables, self._repaired.statement.variables, strict=True)
        named = {free.symbol.name: values[v.symbol.name] for v, free in pairs if v.symbol.name in values}
        super().__init__(self._repaired.statement, Point(named, tree), steps)

    def _given(self, symbol: Symbol, key: Place) -> Any:
        value = self.stored(symbol, key)
        if symbol.sort == "vector":
            return (1,) * self.dimension if value is None else tuple(map(self._rational, value))
        return 1 if value is None else self._rational(value) if symbol.sort == "real" else value

    def derive(self, symbol: Symbol, key: Place) -> Any:
        value = super().derive(symbol, key)
        if symbol not in self._repaired.earlier or symbol in self._repaired.equations:
            return value
        before = self.reader(self._repaired.earlier[symbol])(key)
        return tuple(map(self._past, value, before)) if type(value) is tuple else self._past(value, before)

    def _past(self, value: n.Number, before: n.Number) -> n.Number:
        if type(value) in n.EXACT:
            return value
        if n.eq(value, before) is not False:
            return before
        middle = n.fraction(value)
        if not middle:
            return 0
        size = math.log10(abs(middle.numerator)) - math.log10(middle.denominator)
        unit = Fraction(10) ** (math.floor(size) - self._digits)
        ends = n.ball(value).lower(), n.ball(value).upper()
        if n.lt(before, value):
            return n.exact(math.ceil(n.fraction(ends[1]) / unit) * unit)
        return n.exact(math.floor(n.fraction(ends[0]) / unit) * unit)

    def nested(self, symbol: Symbol, spans: list[range], indices: Place = ()) -> Any:
        if len(indices) < len(spans):
            return tuple(self.nested(symbol, spans, (*indices, index)) for index in spans[len(indices)])
        if symbol.random:
            return tuple(self._entry(symbol, (outcome, *indices)) for outcome in self.outcomes)
        return self._entry(symbol, (0, *indices))

    def _entry(self, symbol: Symbol, key: Place) -> Any:
        """An irrational is left to the hypothesis that gives it, or else written out."""
        value = self.reader(symbol)(key)
        parts = value if type(value) is tuple else (value,)
        if all(type(part) in n.EXACT for part in parts):
            found: tuple[Any, ...] = tuple(map(n.fraction, parts))
        elif any(rule.symbol == symbol for fact in self.statement.hypotheses for rule in rules_in(fact)):
            return None
        else:
            entry = symbol(*map(num, key[1:]))
            found = tuple(written_out(self, entry, key[:1], k) for k in range(len(parts)))
        return found if type(value) is tuple else found[0]

    def _rational(self, value: n.Number) -> n.Number:
        return value if type(value) in n.EXACT else n.exact(rounded(n.fraction(value), self._digits))


def _cut(value: Any, spans: list[int]) -> Any:
    if not isinstance(value, Segments):
        return tuple(_cut(item, spans[1:]) for item in value[: spans[0]]) if spans else value
    parts, left = [], spans[0]
    for part in value.parts:
        if length := min(part.length, left):
            parts.append(Segment(length, _cut(part.pattern, [length, *spans[1:]]), part.growth))
        left -= length
    return Segments(tuple(parts))


def repair(statement: Statement, point: Point, digits: int, steps: int) -> tuple[Point | None, int]:
    """The point moved to where the hypotheses hold, its sequences cut to length; and the steps that took."""
    valuation = Repairing(statement, point.values, point.tree, digits, steps)
    values = {}
    try:
        with n.precision(192), closing(valuation):
            for variable, free in zip(statement.variables, valuation.statement.variables, strict=True):
                symbol, spans = variable.symbol, valuation.spans(free)
                if free == variable or isinstance(point.values[symbol.name], Segments):
                    values[symbol.name] = _cut(point.values[symbol.name], [len(span) for span in spans])
                else:
                    values[symbol.name] = valuation.nested(symbol, spans)
    except UNWORKABLE:
        return None, min(steps, steps - valuation.steps_left)
    return Point(values, point.tree), steps - valuation.steps_left


def with_dimension(statement: Statement, point: Point, dimension: int) -> Point:
    """The point with only its first coordinates."""

    def cut(value: Any, depth: int) -> Any:
        if isinstance(value, Segments):
            return Segments(tuple(replace(part, pattern=cut(part.pattern, depth)) for part in value.parts))
        if depth:
            return tuple(cut(item, depth - 1) for item in value)
        if isinstance(value, Region) and value.kind == "box":
            upper = value.parameters[len(value.parameters) // 2 :]
            return Region("box", (*value.parameters[:dimension], *upper[:dimension]))
        if isinstance(value, Loss):
            return replace(
                value,
                slope=value.slope[:dimension],
                centre=value.centre[:dimension],
                bends=value.bends[:dimension],
            )
        return value[:dimension] if isinstance(value, tuple) else value

    symbols = [variable.symbol for variable in statement.variables]
    return Point({s.name: cut(point.values[s.name], s.arity + s.random) for s in symbols}, point.tree)
