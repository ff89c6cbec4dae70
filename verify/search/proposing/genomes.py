"""Genes: unconstrained real vectors that stand for the points of a frame."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.core.variables import Variable
from verify.language.evaluation.floats.arrays import Array, clip
from verify.language.evaluation.floats.batch import Batch, Inputs, Program
from verify.language.evaluation.floats.tables import Table
from verify.language.evaluation.points import Point, Region, Tree, block_size
from verify.search.proposing import patterns, starting_values
from verify.search.proposing.frames import Frame, Shapes, fixed_end
from verify.search.proposing.loss_families import as_loss, curvature_range, gene_count, parameters
from verify.search.proposing.meeting_hypotheses import Repaired, repaired
from verify.search.proposing.rounding import rounded

_WILDEST = 120  # a gene beyond this would soon lead to underflow


@dataclass(frozen=True)
class _Block:
    """The genes of one variable."""

    variable: Variable
    free: Symbol
    spans: list[range]
    shape: tuple[int, ...]
    entries: slice
    scale: slice
    growth: slice
    patterned: bool
    flipped: bool
    within: Callable[[Array], Any]


@lru_cache(maxsize=64)
def _program(repairs: Repaired) -> Program:
    return Program(repairs.statement)


class Genome:
    def __init__(self, statement: Statement, frame: Frame, shapes: Shapes) -> None:
        self.statement, self.frame, self.shapes = statement, frame, shapes
        self.repairs = repaired(statement, frame.tactic, frame.tight)
        self.program = _program(self.repairs)
        self.outcomes = block_size(frame.splits, -math.inf)
        self.size = 0
        self.cells = 1  # numbers in the largest variable
        self._blocks: list[_Block] = []
        self._fixed: dict[Symbol, Table] = {}
        for variable, free in zip(statement.variables, self.repairs.statement.variables, strict=True):
            if variable.symbol.name in shapes.sizes:
                value = float(shapes.sizes[variable.symbol.name])
                self._fixed[free.symbol] = Table(np.full((1, 1, 1), value), ())
            else:
                self._blocks.append(self._block(variable, free.symbol))
        self._blocks.sort(key=lambda block: block.free.sort != "domain")
        self.patterned = any(block.patterned for block in self._blocks)
        self.cuts = self._take(frame.segments if self.patterned and frame.segments > 1 else 0)
        self._odds = self._take(self._draws() * bool(frame.splits) * (frame.coins != "fair"))

    def _draws(self) -> int:
        """How many outcomes have genes of their own."""
        return self.frame.splits[0][1] if self.frame.coins else self.outcomes

    @cached_property
    def _branches(self) -> dict[int, Any]:
        """For each time at which the tree splits, the branch that each outcome takes."""
        splits, outcomes = self.frame.splits, np.arange(self.outcomes)
        return {time: outcomes // block_size(splits, time) % count for time, count in splits}

    def _take(self, count: int) -> slice:
        self.size += count
        return slice(self.size - count, self.size)

    def _block(self, variable: Variable, free: Symbol) -> _Block:
        frame, d, sort = self.frame, self.shapes.dimension, free.sort
        spans = self.shapes.spans[variable.symbol]
        lengths = [len(span) for span in spans]
        width = {"vector": d, "domain": 2 * d, "loss": gene_count(frame.losses, d)}.get(sort, 1)
        self.cells = max(self.cells, math.prod(lengths) * width * (self.outcomes if free.random else 1))
        flipped = bool(frame.coins and lengths) and free.random
        patterned = bool(frame.segments and lengths) and lengths[0] > 8 and not flipped
        grows = patterned and sort in ("real", "vector") and not variable.inside
        if patterned:
            lengths[0] = frame.segments * (1 if variable.inside else frame.period)
        draws = self.outcomes if free.random else 1
        if flipped:
            lengths[0], draws = 1, 1 if frame.coins == "fair" and sort != "int" else self._draws()
        shape = (*reversed(lengths), width, draws)
        growth = patterns.envelope_genes(frame.envelope, frame.segments) * grows
        scaled = not variable.inside and sort != "int"
        parts = self._take(math.prod(shape)), self._take(scaled), self._take(growth)
        return _Block(
            variable, free, spans, shape, *parts, patterned, flipped, _within(self.statement, variable)
        )

    def sample(self, rng: np.random.Generator, count: int, mild: bool = False) -> Array:
        """Genes, a column for each point. Mild ones avoid extreme scales."""
        genes = rng.standard_normal((self.size, count))
        special = starting_values.special_values(self.statement)
        for block in self._blocks:
            values = starting_values.entries(rng, (*block.shape, count), special)
            if block.patterned and not block.variable.inside:
                values = starting_values.in_segments(rng, values, self.frame.period)
            elif block.spans and values.size and block.shape[-3] > 1:
                values = starting_values.in_time(rng, values)
            genes[block.entries] = np.arcsinh(clip(values, -4, 4) if mild else values).reshape(-1, count)
            genes[block.scale] = 0 if mild else starting_values.log_scales(rng, count)
            if block.patterned:
                genes[block.growth] = np.rint(2 * genes[block.growth]) / 2
        genes[self._odds] *= starting_values.drawn(rng, [0, 1] if mild else [0, 0.5, 1, 3], count)
        return genes

    def decode(self, genes: Array) -> Inputs:
        count, tables = genes.shape[1], dict(self._fixed)
        genes = clip(genes, -_WILDEST, _WILDEST)
        for block in self._blocks:
            raw = np.sinh(genes[block.entries]).reshape(*block.shape, count)
            if block.patterned:
                raw = self._unrolled(block, raw, genes)
            elif block.flipped:
                raw = self._flipped(block, raw)
            if block.scale.stop > block.scale.start:
                raw = raw * np.exp(genes[block.scale][0])
            tables[block.free] = Table(self._values(block, raw, tables), [span.start for span in block.spans])
        frame, shapes, weights = self.frame, self.shapes, self._weights(genes[self._odds])
        return Inputs(tables, count, shapes.dimension, frame.kind, frame.splits, weights, shapes.reach)

    def _weights(self, genes: Array) -> Array:
        if not len(genes):
            return self._even_weights
        logits: Any = 2 * clip(genes, -20, 20)
        odds = np.exp(
            sum(logits[branch] for branch in self._branches.values()) if self.frame.coins else logits
        )
        weights: Array = (odds / odds.sum(axis=0))[None]
        return weights

    @cached_property
    def _even_weights(self) -> Array:
        return np.full((1, self.outcomes, 1), 1 / self.outcomes)

    def _flipped(self, block: _Block, law: Array) -> Array:
        """After the last split a fair coin gives the gene 0, and a biased one its first value."""
        if law.shape[-2] == 1:  # Where a gene's sign does not count, 0 stands for the lower end.
            low = fixed_end(self.statement, block.variable.interval.low)
            law = np.concatenate([law, -law * (low is None or low < 0), 0 * law], axis=-2)
        rest = np.full(self.outcomes, 2 * (block.shape[-1] == 1))
        taken = np.array([self._branches.get(time, rest) for time in block.spans[0]], dtype=int)
        return law[..., 0, :, :, :][..., taken.reshape(-1, self.outcomes), :].swapaxes(-4, -3)

    def _unrolled(self, block: _Block, periods: Array, genes: Array) -> Array:
        length = len(block.spans[0])
        ends = patterns.segment_ends(genes[self.cuts], length)
        return patterns.unroll(periods, ends, self.frame.envelope, genes[block.growth], length)

    def _values(self, block: _Block, raw: Array, tables: dict[Symbol, Table]) -> Any:
        variable, d = block.variable, self.shapes.dimension
        if block.free.sort == "domain":
            half = np.abs(raw[..., d:, :, :])
            if self.frame.kind == "box":
                # A box far from the origin for its size would lose its digits to rounding.
                centre = np.where(
                    half > 0, clip(raw[..., :d, :, :], -100 * half, 100 * half), raw[..., :d, :, :]
                )
                return np.concatenate([centre - half, centre + half], axis=-3)
            radius = half[..., :1, :, :] if self.frame.kind == "ball" else np.ones_like(half[..., :1, :, :])
            return radius * np.repeat([-1.0, 1.0], d).reshape(-1, 1, 1)
        if block.free.sort == "loss":
            return parameters(self.frame.losses, raw, d, curvature_range(self.statement, variable.symbol))
        if variable.inside and not variable.inside.args:
            corners = tables[variable.inside.data].array
            return (corners[:d] + corners[d:]) / 2 + raw * (corners[d:] - corners[:d])
        return block.within(raw)

    def unrolled(self, other: Genome, genes: Array) -> Array:
        """Another genome's genes, as genes of this one: the same frame, but with free entries."""
        result = np.zeros((self.size, genes.shape[1]))
        for mine, theirs in zip(self._blocks, other._blocks, strict=True):
            raw = np.sinh(genes[theirs.entries]).reshape(*theirs.shape, genes.shape[1])
            raw = other._unrolled(theirs, raw, genes) if theirs.patterned else raw
            result[mine.entries] = np.arcsinh(raw).reshape(-1, genes.shape[1])
            result[mine.scale] = genes[theirs.scale]
        result[self._odds] = genes[other._odds]
        return result

    def point(self, batch: Batch, column: int, digits: int) -> Point | None:
        """One point of an evaluated batch, rounded. None if it has overflowed."""

        def exact(value: Any) -> Any:
            return tuple(map(exact, value)) if isinstance(value, list) else round_once(value, digits)

        round_once = lru_cache(maxsize=None)(rounded)
        values: dict[str, Any] = {}
        for symbol in (variable.symbol for variable in self.statement.variables):
            if symbol.name in self.shapes.sizes:
                values[symbol.name] = self.shapes.sizes[symbol.name]
                continue
            table = batch.table(symbol)
            table.advance(math.inf)
            array = table.array[..., min(column, table.array.shape[-1] - 1)]
            if not np.isfinite(array).all():
                return None
            array = array.transpose(*reversed(range(symbol.arity)), -1, -2)
            array = array if symbol.random else array[..., 0, :]
            lengths = [len(span) for span in self.shapes.spans[symbol]]
            array = array if array.size else np.zeros([*lengths, *array.shape[symbol.arity :]])
            numbers = exact((array[..., 0] if symbol.sort in ("int", "real") else array).tolist())
            values[symbol.name] = self._objects(symbol, numbers, symbol.arity)
        odds = batch.weights[0, :, min(column, batch.weights.shape[-1] - 1)]
        return Point(values, Tree(self.frame.splits, exact((odds / odds.min()).tolist())))

    def _objects(self, symbol: Symbol, numbers: Any, depth: int) -> Any:
        d, kind = self.shapes.dimension, self.frame.kind
        if symbol.sort == "real" or symbol.sort == "vector":
            return numbers
        if depth or (symbol.random and isinstance(numbers, tuple)):
            return tuple(self._objects(symbol, each, max(depth - 1, 0)) for each in numbers)
        if symbol.sort == "loss":
            return as_loss(numbers, d)
        if symbol.sort == "domain":
            return Region(kind, {"box": numbers, "ball": numbers[-1:], "simplex": ()}[kind])
        return Fraction(round(numbers))


def _within(statement: Statement, variable: Variable) -> Callable[[Array], Any]:
    """From any numbers to those of the variable's interval."""
    interval = variable.interval
    low, high = (fixed_end(statement, end) for end in (interval.low, interval.high))
    if variable.symbol.sort == "int":
        first = None if low is None else math.floor(low) + 1 if interval.low_open else math.ceil(low)
        last = None if high is None else math.ceil(high) - 1 if interval.high_open else math.floor(high)
        return partial(_integers, first, last)
    if low is None:
        return (lambda raw: raw) if high is None else lambda raw: float(high) - np.abs(raw)
    if high is None:
        return (lambda raw: float(low) + np.abs(raw)) if low else np.abs
    return (
        partial(_around_zero, low, high, interval.high_open)
        if low < 0 < high
        else partial(_above, low, high - low, interval.high_open)
    )


def _around_zero(low: Fraction, high: Fraction, high_open: bool, raw: Array) -> Array:
    inside = 1 - 1e-9 * high_open
    return clip(raw * float(max(-low, high)), float(low) * inside, float(high) * inside)


def _above(low: Fraction, length: Fraction, high_open: bool, raw: Array) -> Any:
    size = np.abs(raw)
    share = np.where(size > 1, 1 - 0.5 / size, size / 2) if high_open else np.minimum(size / 2, 1)
    return float(low) + float(length) * share


def _integers(first: int | None, last: int | None, raw: Array) -> Any:
    raw = clip(raw * (1 + np.abs(raw)), -1e14, 1e14)
    if first is None:
        return np.rint(raw) if last is None else float(last) - np.floor(np.abs(raw))
    if last is None:
        return float(first) + np.floor(np.abs(raw))
    return float(first) + np.minimum(np.floor(np.abs(raw) * max((last - first) / 8, 1)), float(last - first))
