"""Plots of a claim at one point: its two sides and the run, where they show more than the numbers do."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, num
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Point
from verify.language.evaluation.rigorous import OutOfSteps, Place
from verify.language.evaluation.valuation import Misfit, Valuation
from verify.report.site.plots import Plot, Series, plot
from verify.search.confirming.judging import all_demands, check_hypotheses
from verify.search.confirming.tracing import as_float, spans_of, table

__all__ = ["Instance", "Sides", "examine", "worst_of"]

_STEPS = 1_500_000  # for all the plots of one point
_LADDER = ((320, 1), (1280, 2), (5120, 8))  # bits, and how many times a step is counted
_SWEEP_STEPS = 2_000  # for each value of a sweep
_SAMPLES = 48
_FEWEST = 5  # rounds or indices; fewer are better read as numbers
_READABLE = 40  # rounds of a sequence that keeps jumping
_ROUNDING = 1e-12
_MOST_PLOTS, _MOST_COLUMNS = 3, 4
_UNEVALUATED = (n.Undefined, n.Undecided, Misfit, OutOfSteps, RecursionError)


@dataclass(frozen=True)
class Sides:
    """One comparison of the conclusion at one place. The claim is that `lower` does not exceed `upper`."""

    comparison: Term
    place: Place
    lower: float
    upper: float

    @property
    def tightness(self) -> float:
        """From -1 to 1, and positive where the comparison fails. 0 <= 0 says little, so it comes last."""
        size = abs(self.lower) + abs(self.upper)
        if not 0 < size < math.inf:
            return -3
        excess = (self.lower - self.upper) / size
        return (abs(excess) or -2) if self.comparison.op == "eq" else excess

    @property
    def written(self) -> tuple[float, str, float]:
        """Left side, sign and right side, in the author's order."""
        op = self.comparison.op
        if self.comparison.hint == ">":
            return self.upper, {"le": "≥", "lt": ">"}[op], self.lower
        return self.lower, {"le": "≤", "lt": "<", "eq": "="}[op], self.upper


@dataclass(frozen=True)
class Instance:
    tightest: Sides | None
    plots: Sequence[Plot]
    too_long: bool  # some plots were given up


def worst_of(statement: Statement, points: Sequence[Point]) -> tuple[int, Instance]:
    """The point that comes nearest to the bound, by position. The first is known to meet the hypotheses."""
    examined = [(k, examine(statement, point, checked=k == 0)) for k, point in enumerate(points)]
    return max(examined, key=lambda pair: pair[1].tightest.tightness if pair[1].tightest else -math.inf)


def examine(statement: Statement, point: Point, *, checked: bool = True) -> Instance:
    for bits, weight in _LADDER:
        valuation = Valuation(statement, point, _STEPS // weight)
        with n.precision(bits):
            if not checked and not _meets_hypotheses(valuation):
                break
            sides, complete = _all_sides(valuation)
            # Enclosures widen along a run. More bits are worth trying unless the run is long.
            if complete or bits == _LADDER[-1][0] or valuation.steps_left < 0.9 * _STEPS // weight:
                return _instance(valuation, sides)
    return Instance(None, [], False)


def _instance(valuation: Valuation, sides: Sequence[Sides]) -> Instance:
    tightest = max(sides, key=lambda each: each.tightness, default=None)
    plots = list(_sequence_plots(valuation, tightest.place[0] if tightest else 0))
    if tightest:
        plots.append(_sides_plot(valuation, sides, tightest))
    return Instance(tightest, [each for each in plots if each], valuation.steps_left < 0)


def _meets_hypotheses(valuation: Valuation) -> bool:
    with suppress(*_UNEVALUATED):
        return check_hypotheses(valuation) is None
    return False


def _all_sides(valuation: Valuation) -> tuple[list[Sides], bool]:
    """Those that have values, and whether that is all of them."""
    found, complete = [], True
    try:
        for part, place in all_demands(valuation):
            if part.op in ("le", "lt", "eq") and part.args[0].sort in ("int", "real"):
                lower, upper = (_value(valuation, side, place) for side in part.args)
                if math.isnan(lower) or math.isnan(upper):
                    complete = False
                else:
                    found.append(Sides(part, place, lower, upper))
    except _UNEVALUATED:
        complete = False
    return found, complete


def _value(valuation: Valuation, term: Term, place: Place) -> float:
    try:
        return float(as_float(valuation.value(term, place)))
    except _UNEVALUATED:
        return math.nan


def _both(comparison: Term, values: Sequence[tuple[float, float, float]], dots: bool = True) -> list[Series]:
    order = (2, 1) if comparison.hint == ">" else (1, 2)
    return [
        Series(label, [(row[0], row[k]) for row in values], dots)
        for label, k in zip(("left side", "right side"), order, strict=True)
    ]


def _sides_plot(valuation: Valuation, sides: Sequence[Sides], tightest: Sides) -> Plot | None:
    rows = _by_index(sides, tightest)
    if tightest.comparison.op == "eq" and tightest.tightness < _ROUNDING:
        return None  # one curve, drawn twice
    if running := _running(valuation, tightest, longer_than=max(len(rows), _FEWEST - 1)):
        return running
    if len(rows) >= _FEWEST and len({row[1:] for row in rows}) > 1:
        return plot("The two sides, at each index", "index", _both(tightest.comparison, rows))
    is_about_numbers = not any(symbol.arity for symbol in valuation.statement.symbols)
    return _swept(valuation, tightest) if is_about_numbers else None


def _by_index(sides: Sequence[Sides], tightest: Sides) -> Sequence[tuple[float, float, float]]:
    """For a claim about every index: along the one that takes the most values, with the others held."""
    at, same = tightest.place, [each for each in sides if each.comparison == tightest.comparison]
    lines = [
        [
            (each.place[k], each.lower, each.upper)
            for each in same
            if each.place[:k] + each.place[k + 1 :] == at[:k] + at[k + 1 :]
        ]
        for k in range(1, len(at))
    ]
    return max(map(sorted, lines), key=len, default=[])


def _running(valuation: Valuation, tightest: Sides, longer_than: int) -> Plot | None:
    """For a sum against a bound, such as a regret: its partial sums."""
    comparison, place = tightest.comparison, tightest.place
    for k, side in enumerate(comparison.args):
        with suppress(*_UNEVALUATED):
            limits = next(_sums(side)).args[:2] if any(_sums(side)) else ()
            ends = [valuation.integer(limit)(place) for limit in limits]
            if not ends or not longer_than <= ends[1] - ends[0] < _STEPS:
                continue
            stops = sorted({round(x) for x in np.linspace(ends[0], ends[1], 4 * _SAMPLES)})
            totals = [(stop, _value(valuation, _cut(side, limits, stop), place)) for stop in stops]
            bound = (tightest.upper, tightest.lower)[k]
            own, other = ("left", "right")[:: -1 if bool(k) != (comparison.hint == ">") else 1]
            series = [
                Series(f"{own} side, summed up to here", totals),
                Series(f"{other} side", [(stops[0], bound), (stops[-1], bound)], dots=False),
            ]
            return plot("The running sum against the bound", "index", series)
    return None


def _sums(term: Term) -> Iterator[Term]:
    """The sums that a side is made of: not those under a root or in a denominator."""
    if term.op == "sum":
        yield term
    elif term.op in ("add", "sub", "neg", "mul", "expect"):
        for part in term.args:
            yield from _sums(part)


def _cut(term: Term, limits: tuple[Term, ...], stop: int) -> Term:
    if term.op == "sum":
        return term.with_args([limits[0], num(stop), term.args[2]]) if term.args[:2] == limits else term
    return term.with_args([_cut(part, limits, stop) for part in term.args]) if any(_sums(term)) else term


def _swept(valuation: Valuation, tightest: Sides) -> Plot | None:
    """For a claim about numbers: one of them varies, as far as the hypotheses allow."""
    statement, point, comparison = valuation.statement, valuation.point, tightest.comparison
    scalars = [
        symbol
        for symbol in valuation.variables
        if symbol in comparison.free and symbol.sort in ("real", "int") and not symbol.arity + symbol.random
        if isinstance(point.values[symbol.name], int | Fraction) and abs(point.values[symbol.name]) < 1e100
    ]
    for symbol in sorted(scalars, key=lambda symbol: symbol.sort == "int")[:_MOST_PLOTS]:
        centre, rows = Fraction(point.values[symbol.name]), []
        reach = max(abs(centre), Fraction(1 if symbol.sort == "real" else 8))
        values = [
            centre + reach * Fraction(2 * k, _SAMPLES) for k in range(-_SAMPLES // 2, _SAMPLES // 2 + 1)
        ]
        for value in values if symbol.sort == "real" else sorted({Fraction(round(v)) for v in values}):
            moved = Valuation(
                statement, replace(point, values={**point.values, symbol.name: value}), _SWEEP_STEPS
            )
            row = (float(value), math.nan, math.nan)
            with suppress(*_UNEVALUATED):
                if _meets_hypotheses(moved) and (comparison, tightest.place) in all_demands(moved):
                    lower, upper = (_value(moved, side, tightest.place) for side in comparison.args)
                    row = (float(value), lower, upper)
            rows.append(row)
            if moved.steps_left < 0:
                return None
        if sum(not math.isnan(row[1]) for row in rows) > 2:
            return plot(
                f"The two sides as {symbol.name} varies",
                symbol.name,
                _both(comparison, rows, dots=symbol.sort == "int"),
                mark=float(centre),
                caption="The vertical line is the instance. Values that break a hypothesis are left out.",
            )
    return None


def _sequence_plots(valuation: Valuation, outcome: int) -> Iterator[Plot | None]:
    """The gradients g, iterates x and comparators u of a learner; otherwise the inputs that it is about."""
    statement = valuation.statement
    sequences = {
        symbol.name: symbol
        for symbol in statement.symbols
        if 1 <= symbol.arity <= 2 and symbol.sort in ("int", "real", "vector")
    }
    groups: dict[str, list[str]]
    if {"g", "x"} <= sequences.keys():
        sequences |= {
            s.name: s for s in statement.symbols if (s.name, s.sort, s.arity) == ("u", sequences["x"].sort, 0)
        }
        played: list[str] = [name for name in ("x", "u") if name in sequences]
        motion = "Iterate and comparator" if "u" in played else "Iterate"
        groups = {"Gradients": ["g"], motion: played}
    else:
        inputs = statement.conclusion.free & {variable.symbol for variable in statement.variables}
        names = [name for name, symbol in sequences.items() if symbol in inputs]
        groups = {f"The input {name}": [name] for name in names[:_MOST_PLOTS]}
    coordinate = None
    for title, group in groups.items():
        with suppress(*_UNEVALUATED):
            series: list[Series] = []
            notes = []
            for symbol in (sequences[name] for name in group):
                values, spans = table(valuation, symbol, outcome * symbol.random), spans_of(valuation, symbol)
                if symbol.sort == "vector":
                    if coordinate is None:
                        coordinate = _busiest(values)
                    values = values[..., coordinate]
                    if valuation.dimension > 1:
                        notes.append(f"Coordinate {coordinate + 1} of {valuation.dimension}.")
                if symbol.random and len(valuation.outcomes) > 1:
                    notes.append(f"Outcome {outcome + 1} of {len(valuation.outcomes)}.")
                if symbol.arity == 2 and len(spans[1]) > _MOST_COLUMNS:
                    notes.append(f"The first {_MOST_COLUMNS} of {len(spans[1])} columns.")
                if symbol.arity:
                    series += _columns(symbol, values.tolist(), spans)
                elif series:  # A fixed comparator, along the iterates.
                    series.append(Series("u", [(t, float(values)) for t, _ in series[0].points], dots=False))
            if any(map(_is_blur, series)):
                notes.append(f"The first {_READABLE} of {len(series[0].points):,} rounds.")
                series = [replace(each, points=each.points[:_READABLE]) for each in series]
            if any(_shows(each, is_run=title == "Gradients") for each in series):
                yield plot(title, "t", series, caption=" ".join(dict.fromkeys(notes)))


def _is_blur(series: Series) -> bool:
    """Whether it sweeps its whole range so often that it would be drawn as a solid block."""
    values = np.array([value for _, value in series.points if math.isfinite(value)])
    return len(values) > _READABLE and bool(np.abs(np.diff(values)).sum() > _READABLE * np.ptp(values))


def _shows(series: Series, *, is_run: bool) -> bool:
    """A level line says nothing, unless it is an adversary that keeps pushing one way."""
    values = [value for _, value in series.points if math.isfinite(value)]
    return len(values) >= _FEWEST and (min(values) < max(values) or (is_run and values[0] != 0))


def _busiest(vectors: np.typing.NDArray[np.float64]) -> int:
    sizes = np.abs(np.nan_to_num(vectors)).reshape(-1, vectors.shape[-1])
    return int(sizes.max(axis=0, initial=0).argmax())


def _columns(symbol: Symbol, values: list[Any], spans: Sequence[range]) -> list[Series]:
    if symbol.arity == 1:
        return [Series(f"{symbol.name}[t]", list(zip(spans[0], values, strict=True)))]
    return [
        Series(f"{symbol.name}[t, {index}]", [(t, row[k]) for t, row in zip(spans[0], values, strict=True)])
        for k, index in enumerate(spans[1][:_MOST_COLUMNS])
    ]
