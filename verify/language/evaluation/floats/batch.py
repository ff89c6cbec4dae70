"""A statement's definitions over a batch of float points. Recurrences are stepped; the rest is one array."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, subterms
from verify.language.evaluation.floats.arrays import Array, Domains
from verify.language.evaluation.floats.tables import (
    Axes,
    Table,
    TooLarge,
    at_time,
    complete,
    hull,
    moment,
    slicer,
)
from verify.language.evaluation.floats.vectorised import Scope, Vectorised, limit_functions, vectorise, weight
from verify.language.evaluation.points import Kind
from verify.language.evaluation.rules import Rule, reachable, readings, rules_of

_ELEMENTS_PER_STEP = 700  # A step is one small array operation, or this many elements of a large one.
_TOP = Scope()


class _Prepared:
    """What every batch needs of a rule."""

    def __init__(self, rule: Rule, cycle: frozenset[Symbol], tied: bool) -> None:
        self.rule, self._cycle, self._tied = rule, cycle, tied
        self.limits = [limit_functions(low, high, Scope(k)) for k, (low, high) in enumerate(rule.ranges)]
        self.places = [place if isinstance(place, tuple) else None for place in rule.places]
        self.fixed = [int(place.data) for place in rule.places if isinstance(place, Term)]
        self.view, self.weight = slicer(self.places), weight(rule.body)

    @cached_property
    def whole(self) -> Vectorised:
        return vectorise(self.rule.body, Scope(len(self.limits)))

    @cached_property
    def step(self) -> Vectorised:
        depth = len(self.limits)
        return vectorise(self.rule.body, Scope(depth, True, self._cycle, depth, self._tied))


class Program:
    """What all batches of a statement share."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.rules = rules_of(statement.definitions)
        reads = readings(self.rules)
        self.sources = {symbol: frozenset(reachable(reads[symbol], reads)) for symbol in reads}
        self.by_chance = {s for s, own in self.sources.items() if any(each.random for each in own)}
        self.cycles = {
            symbol: frozenset(other for other in own if symbol in self.sources.get(other, ()))
            for symbol, own in self.sources.items()
        }
        # A recurrence that branches on its own ties would turn rounding noise into a different run.
        self.tied = {
            cycle
            for symbol, cycle in self.cycles.items()
            for rule in self.rules[symbol]
            if any(part.op == "eq" and part.free & cycle for part in subterms(rule.body))
        }
        self.prepared = {
            symbol: [_Prepared(rule, self.cycles[symbol], self.cycles[symbol] in self.tied) for rule in own]
            for symbol, own in self.rules.items()
        }
        self.formulas: dict[Term, Vectorised] = {}


@dataclass(frozen=True)
class Inputs:
    """The variables' values. Sizes are the same throughout a batch."""

    tables: Mapping[Symbol, Table]
    count: int
    dimension: int
    kind: Kind
    splits: tuple[tuple[int, int], ...]
    weights: Array  # of the outcomes, summing to 1
    reach: int  # how far to run a recurrence that has no end


class _Extent(NamedTuple):
    """Where a rule applies."""

    of: _Prepared
    axes: Axes
    mask: Array | None  # where it does not fill the axes
    spans: list[tuple[int, int]]  # the first value of each index, and how many it takes

    def view(self, table: Table) -> Any:
        return self.of.view(table, self.axes, self.of.fixed)


class Batch:
    """Use it with NumPy's floating-point warnings off."""

    most_elements = 6_000_000

    def __init__(self, program: Program, inputs: Inputs, steps: float = math.inf, tie: float = -1.0) -> None:
        self.program, self.inputs, self.tie = program, inputs, tie
        self.dimension, self.splits, self.weights = inputs.dimension, inputs.splits, inputs.weights
        self.domains = Domains(inputs.kind, inputs.dimension)
        self.known: dict[Any, Array] = {}
        self.all_time: Axes = ()
        self.steps, self._allowed = 0.0, steps
        self._tables = {symbol.name: table for symbol, table in inputs.tables.items()}
        self._varying = {symbol for symbol, table in inputs.tables.items() if table.array.shape[-1] > 1}
        self._extents: dict[Symbol, list[_Extent]] = {}

    def spend(self, operations: int, elements: int) -> None:
        self.steps += operations * (1 + elements / _ELEMENTS_PER_STEP)
        if self.steps > self._allowed:
            raise TooLarge

    def admit(self, entries: int, term: Term) -> None:
        """Refuse an array that would not fit, before it is made."""
        outcomes = self.weights.shape[-2] if term.random else 1
        if entries * outcomes * self.dimension * self.inputs.count > self.most_elements:
            raise TooLarge

    def value(self, term: Term) -> Array:
        function = self.program.formulas.get(term)
        if function is None:
            function = self.program.formulas[term] = vectorise(term, _TOP)
        return function(self, ())

    def violation(self, formula: Term) -> Array:
        """For each point: positive if the formula is false in some outcome, NaN if it is undefined."""
        value = self.value(formula)
        worst: Array = value[0, 0] if value.size == value.shape[-1] else np.maximum.reduce(value, axis=(0, 1))
        return worst if len(worst) == self.inputs.count else worst.repeat(self.inputs.count)

    def undefined(self, symbol: Symbol) -> Any:
        """For each point, whether an entry of a definition is, or has overflowed."""
        table = self.table(symbol)
        table.advance(math.inf)
        found: Any = np.False_
        if np.count_nonzero(np.isfinite(table.array)) < table.array.size:
            for extent in self._extents[symbol]:
                missing = ~np.isfinite(extent.view(table))
                missing = missing if extent.mask is None else missing & (extent.mask > 0)
                found = found | missing.any(axis=tuple(range(missing.ndim - 1)))
        return found

    def table(self, symbol: Symbol) -> Table:
        return self._tables.get(symbol.name) or self._define(symbol)

    def _define(self, symbol: Symbol) -> Table:
        prepared = self.program.prepared[symbol]
        extents = self._extents[symbol] = [extent for each in prepared if (extent := self._extent(each))]
        firsts, lengths = [0] * symbol.arity, [0] * symbol.arity
        for k, spans in enumerate(zip(*[extent.spans for extent in extents], strict=True)):
            firsts[k] = min(spans)[0]
            lengths[k] = max(map(sum, spans)) - firsts[k]
        self.admit(math.prod(lengths), prepared[0].rule.left)
        trailing = (
            self.dimension if symbol.sort == "vector" else 1,
            self.weights.shape[-2] if symbol.random else 1,
            1 if self._is_size(symbol) else self.inputs.count,
        )
        table = self._tables[symbol.name] = Table(np.empty((*reversed(lengths), *trailing)), firsts)
        table.array.fill(np.nan)
        if self.program.cycles[symbol] and extents:
            table.filled, table.advance = firsts[0] - 1, self._stepper(extents, table)
        else:
            for extent in extents:
                self._fill(table, extent)
        return table

    def _is_size(self, symbol: Symbol) -> bool:
        return symbol not in self.program.by_chance and self._varying.isdisjoint(self.program.sources[symbol])

    def _extent(self, prepared: _Prepared) -> _Extent | None:
        axes: Axes = ()
        mask: Any = None
        entries, rule = 1, prepared.rule
        for level, (low, high) in enumerate(prepared.limits):
            first, last = low(self, axes), high(self, axes)
            last = last if rule.ranges[level][1] else last + self.inputs.reach
            axis = hull(first, last)
            if not axis.length:
                return None
            axes, entries = (*axes, axis), entries * axis.length
            self.admit(entries, rule.left)
            if first.size > 1 or last.size > 1:
                inside = (first <= axis.values(level)) & (axis.values(level) <= last)
                mask = inside * (1.0 if mask is None else mask)
        spans = [
            (axes[p[0]].first + p[1], axes[p[0]].length) if p else (prepared.fixed[0], 1)
            for p in prepared.places
        ]
        return _Extent(prepared, axes, mask, spans)

    def _fill(self, table: Table, extent: _Extent) -> None:
        values, view = extent.of.whole(self, extent.axes), extent.view(table)
        view[...] = values if extent.mask is None else np.where(extent.mask > 0, values, np.nan)
        self.spend(extent.of.weight + 10, view.size)

    def _stepper(self, extents: list[_Extent], table: Table) -> Callable[[float], None]:
        starts = {extent.of.fixed[0]: extent for extent in extents if extent.of.fixed}
        general = next((extent for extent in extents if not extent.of.fixed), None)
        last = table.firsts[0] + table.lengths[0] - 1
        if general:
            body, mask, rows = general.of.step, general.mask, general.view(table)
            (start, length), origin, others = general.spans[0], general.axes[0].first, general.axes[1:]
            self.spend(general.of.weight * length, rows.size // length)
        busy = False

        def advance(time: float) -> None:
            nonlocal busy
            if busy:  # Only a masked part of a range can ask for an entry that is under way.
                return
            busy, outer = True, self.all_time
            self.all_time = general.axes if general else ()
            for now in range(int(table.filled) + 1, int(min(time, last)) + 1):
                table.filled = now
                if now in starts:
                    self._fill(table, starts[now])
                elif general and 0 <= (step := now - start) < length:
                    values = body(self, (moment(origin + step), *others))
                    if mask is not None:
                        values = np.where(at_time(mask, step) > 0, values, np.nan)
                    rows[..., step : step + 1, :, :, :] = values
            busy, self.all_time = False, outer
            if table.filled >= last:  # Without this cycle of references, the arrays go when the batch does.
                table.advance = complete

        return advance
