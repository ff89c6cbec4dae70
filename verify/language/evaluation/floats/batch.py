"""A statement's definitions over a batch of float points. Recurrences are stepped; the rest is one array."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, subterms
from verify.language.evaluation.floats.arrays import Array, Domains
from verify.language.evaluation.floats.tables import Axes, Axis, Table, TooLarge, hull, slicer
from verify.language.evaluation.floats.vectorised import Scope, at_time, limit_functions, vectorise, weight
from verify.language.evaluation.points import Kind
from verify.language.evaluation.rules import Rule, reachable, readings, rules_of

_ELEMENTS_PER_STEP = 700  # A step is one small array operation, or this many elements of a large one.
_TOP = Scope()


class Program:
    """What all batches of a statement share."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.rules = rules_of(statement.definitions)
        reads = readings(self.rules)
        self.sources = {symbol: frozenset(reachable(reads[symbol], reads)) for symbol in reads}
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


@dataclass(frozen=True)
class _Extent:
    """Where a rule applies."""

    rule: Rule
    axes: Axes
    mask: Array | None  # where it does not fill the axes
    spans: tuple[Axis, ...]  # of each index
    view: Callable[..., Any]
    fixed: list[int]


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
        return vectorise(term, _TOP)(self, ())

    def violation(self, formula: Term) -> Array:
        """For each point: positive if the formula is false in some outcome, NaN if it is undefined."""
        return np.broadcast_to(self.value(formula).max(axis=(0, 1)), self.inputs.count)

    def undefined(self, symbol: Symbol) -> Any:
        """For each point, whether an entry of a definition is, or has overflowed."""
        table = self.table(symbol)
        table.advance(math.inf)
        found = np.zeros(self.inputs.count, dtype=bool)
        for extent in self._extents[symbol]:
            missing = ~np.isfinite(extent.view(table, extent.axes, extent.fixed))
            missing = missing if extent.mask is None else missing & (extent.mask > 0)
            found |= missing.any(axis=tuple(range(missing.ndim - 1)))
        return found

    def table(self, symbol: Symbol) -> Table:
        return self._tables.get(symbol.name) or self._define(symbol)

    @cached_property
    def _varying(self) -> set[Symbol]:
        return {symbol for symbol, table in self.inputs.tables.items() if table.array.shape[-1] > 1}

    def _define(self, symbol: Symbol) -> Table:
        extents = [extent for rule in self.program.rules[symbol] if (extent := self._extent(rule))]
        self._extents[symbol] = extents
        firsts = [min((e.spans[k].first for e in extents), default=0) for k in range(symbol.arity)]
        ends = [max((sum(e.spans[k]) for e in extents), default=0) for k in range(symbol.arity)]
        lengths = [end - first for first, end in zip(firsts, ends, strict=True)]
        self.admit(math.prod(lengths), self.program.rules[symbol][0].left)
        trailing = (
            self.dimension if symbol.sort == "vector" else 1,
            self.weights.shape[-2] if symbol.random else 1,
            1 if self._is_size(symbol) else self.inputs.count,
        )
        table = self._tables[symbol.name] = Table(np.full((*reversed(lengths), *trailing), np.nan), firsts)
        if self.program.cycles[symbol] and extents:
            table.filled, table.advance = firsts[0] - 1, self._stepper(symbol, table, ends[0] - 1)
        else:
            for extent in extents:
                self._fill(table, extent)
        return table

    def _is_size(self, symbol: Symbol) -> bool:
        sources = self.program.sources[symbol]
        return self._varying.isdisjoint(sources) and not any(each.random for each in sources)

    def _extent(self, rule: Rule) -> _Extent | None:
        axes: Axes = ()
        mask: Any = None
        for level, (low, high) in enumerate(rule.ranges):
            first, last = (limit(self, axes) for limit in limit_functions(low, high, Scope(level)))
            last = last if high else last + self.inputs.reach
            axes += (hull(first, last),)
            if not axes[-1].length:
                return None
            self.admit(math.prod(axis.length for axis in axes), rule.left)
            if first.size > 1 or last.size > 1:
                inside = (first <= axes[-1].values(level)) & (axes[-1].values(level) <= last)
                mask = inside * (1.0 if mask is None else mask)
        places = [place if isinstance(place, tuple) else None for place in rule.places]
        fixed = [int(place.data) for place in rule.places if isinstance(place, Term)]
        spans = [Axis(axes[p[0]].first + p[1], axes[p[0]].length) if p else Axis(fixed[0], 1) for p in places]
        return _Extent(rule, axes, mask, tuple(spans), slicer(places), fixed)

    def _fill(self, table: Table, extent: _Extent) -> None:
        values = vectorise(extent.rule.body, Scope(len(extent.axes)))(self, extent.axes)
        view = extent.view(table, extent.axes, extent.fixed)
        view[...] = values if extent.mask is None else np.where(extent.mask > 0, values, np.nan)
        self.spend(weight(extent.rule.body) + 10, view.size)

    def _stepper(self, symbol: Symbol, table: Table, last: int) -> Callable[[float], None]:
        starts = {extent.fixed[0]: extent for extent in self._extents[symbol] if extent.fixed}
        general = next((extent for extent in self._extents[symbol] if not extent.fixed), None)
        if general:
            depth, cycle = len(general.axes), self.program.cycles[symbol]
            body = vectorise(general.rule.body, Scope(depth, True, cycle, depth, cycle in self.program.tied))
            (start, length), origin, others = general.spans[0], general.axes[0].first, general.axes[1:]
            filled, table.filled = table.filled, math.inf
            rows = np.moveaxis(general.view(table, general.axes, ())[..., None, :, :, :], -5, 0)
            table.filled = filled
            self.spend(weight(general.rule.body) * length, rows[0].size)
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
                    values = body(self, (Axis(origin + step, 1), *others))
                    if general.mask is not None:
                        values = np.where(at_time(general.mask, step) > 0, values, np.nan)
                    rows[step] = values
            busy, self.all_time = False, outer

        return advance
