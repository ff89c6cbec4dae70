"""Runs of any length from a few genes: some kinds of round, each held for a while, in a cycle.

The kinds are the rounds of one short run, so every sequence turns at the same moments. That is what lets a
comparator move in step with the losses. The runs have one outcome, and so no noise.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.language.core.statement import Statement
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.batch import Inputs
from verify.language.evaluation.floats.tables import Table
from verify.language.evaluation.points import Point, Segment, Segments
from verify.search.proposing.frames import Frame, Losses, shapes_of, sizes_from
from verify.search.proposing.genomes import Genome
from verify.search.proposing.sizes import size_roles

__all__ = ["Cycle", "cycles"]

_FORMS = ((2, 0), (3, 1), (4, 0), (3, 0), (4, 2))  # kinds of round, and how many only open the run
_LONGEST_HOLD = 32
_ONE = np.arcsinh(1)  # the gene of an entry 1
_SNAP = 0.08
_TAMEST = 6  # Wilder genes find rounding errors, not regret.


@dataclass(frozen=True, eq=False)
class Cycle:
    statement: Statement
    kinds: int
    opening: int
    losses: Losses
    share: Fraction  # of the horizon, for sizes such as a block's length
    width: int  # above the least number of experts or the like

    def genome(self, horizon: int) -> Genome | None:
        """The sizes and the program of a run. Its genes are used only at the horizon `kinds`."""
        roles, offsets = size_roles(self.statement), {}
        least = dict(sizes_from(self.statement, dict.fromkeys(roles, 0)))
        clock = next(symbol for symbol, role in roles.items() if role == "horizon")
        for symbol, role in roles.items():
            length = horizon if symbol == clock else int(self.share * horizon)
            rounds = max(length - int(least[symbol.name]), 0)
            offsets[symbol] = {"dimension": 0, "width": self.width}.get(role, rounds)
        frame = Frame(sizes_from(self.statement, offsets), losses=self.losses)
        shapes = shapes_of(self.statement, frame.sizes)
        return Genome(self.statement, frame, shapes) if shapes else None

    def sample(self, short: Genome, rng: np.random.Generator, count: int) -> Array:
        """Genes of the short run, half of them with only 0 and ±1, and then those of the pace."""
        genes = short.sample(rng, count, mild=True)
        genes[:, ::2] = np.arcsinh(rng.choice([-1, 0, 1], p=[0.35, 0.3, 0.35], size=genes[:, ::2].shape))
        return np.vstack([genes, self.paces(rng, count)])

    def paces(self, rng: np.random.Generator, count: int) -> Array:
        """The cycle's phase, which sets it against restarts, and how long each kind is held: often alike."""
        holds = rng.uniform(0, 2, (self.kinds, count))
        holds[self.opening :] = np.where(rng.random(count) < 0.5, holds[-1], holds[self.opening :])
        return np.vstack([rng.random((1, count)), holds])

    def holds(self, genes: Array) -> NDArray[np.int_]:
        lengths = np.exp(np.abs(genes[-self.kinds :]).clip(0, _TAMEST) * 1.3)
        holds: NDArray[np.int_] = np.minimum(lengths, _LONGEST_HOLD).astype(int)
        return holds

    def intricacy(self, genes: Array) -> Array:
        """Rounds in the cycle, and numbers that are not plain."""
        sizes = np.abs(self._snapped(genes))
        odd = (sizes != 0) * 1.0 + 4 * ((sizes != 0) & (sizes != _ONE))
        total: Array = self.holds(genes).sum(axis=0) + odd.sum(axis=0)
        return total

    def _snapped(self, genes: Array) -> Array:
        """Those near 0 and ±1 are exactly that, since the worst runs are often balanced."""
        own = genes[: -self.kinds - 1].clip(-_TAMEST, _TAMEST)
        plain = _ONE * np.rint(own / _ONE).clip(-1, 1)
        return np.where(np.abs(own - plain) < _SNAP, plain, own)

    def inputs(self, short: Genome, long: Genome, genes: Array) -> Inputs:
        brief = short.decode(self._snapped(genes))
        sized = long.decode(np.zeros((long.size, 1)))
        tables = dict(sized.tables)
        for symbol, table in sized.tables.items():
            if symbol.name.partition("#")[0] not in long.shapes.sizes:
                array = self._stretched(brief.tables[symbol], table, genes)
                tables[symbol] = Table(array, table.firsts)
        return replace(sized, tables=tables, count=genes.shape[1])

    def _stretched(self, brief: Table, like: Table, genes: Array) -> Array:
        array = brief.array
        for level, (have, need) in enumerate(zip(brief.lengths, like.lengths, strict=True)):
            if have != need and not have:
                return like.array
            if have != need and level:
                array = array.take(np.arange(need) % have, axis=-4 - level)
            elif have != need:
                # A sequence may start at 0, and still has to turn with the others.
                kinds = self._kind_at(np.arange(need)[:, None] + min(like.firsts[0], 1) - 1, genes) % have
                places = kinds.reshape((1,) * (array.ndim - 4) + (need, 1, 1, -1))
                array = np.take_along_axis(array, places, axis=-4)
        return array

    def _kind_at(self, time: NDArray[np.int_], genes: Array) -> NDArray[np.int_]:
        ends = self.holds(genes).cumsum(axis=0)
        start = ends[self.opening - 1] if self.opening else 0 * ends[0]
        period = ends[-1] - start
        phase = (genes[-self.kinds - 1] % 1 * period).astype(int)
        moment = np.where(time < start, time, start + (time - start + phase) % period)
        kinds: NDArray[np.int_] = (moment[None] >= ends[:-1, None]).sum(axis=0)
        return kinds

    def compact(self, point: Point, genes: Array) -> Point:
        """The same point, with each sequence that follows the cycle written as one."""
        holds = self.holds(genes[:, None])[:, 0].tolist()
        start, period = sum(holds[: self.opening]), sum(holds[self.opening :])
        values = dict(point.values)
        for symbol in (variable.symbol for variable in self.statement.variables if variable.symbol.arity):
            values[symbol.name] = _periodic(values[symbol.name], start, period)
        return Point(values, point.tree)


def cycles(statement: Statement) -> Iterator[Cycle]:
    """The forms that are worth trying, the plainest first. None if the statement has no horizon."""
    roles = list(size_roles(statement).values())
    if "horizon" not in roles:
        return
    symbols = [variable.symbol for variable in statement.variables]
    has_lengths = roles.count("horizon") + roles.count("index") > 1
    shares = [Fraction(share) for share in ("1", "0", "1/2", "7/8")[: 4 if has_lengths else 1]]
    losses: list[Losses] = ["linear", "quadratic"] if any(s.sort == "loss" for s in symbols) else ["linear"]
    forms = _FORMS if any(symbol.arity for symbol in symbols) else _FORMS[:1]
    widths = (0, 1) if "width" in roles else (0,)
    for (kinds, opening), family, share, width in product(forms, losses, shares, widths):
        if family == "linear" or kinds == 2 or opening == 1:
            yield Cycle(statement, kinds, opening, family, share, width)


def _periodic(items: Any, start: int, period: int) -> Any:
    for head, length in ((0, 1), (start, 1), (0, period), (start, period), (start + 1, period)):
        rest = items[head:]
        if len(rest) > 2 * length and rest[length:] == rest[:-length]:
            opening = [Segment(head, items[:1] if len(set(items[:head])) == 1 else items[:head])]
            return Segments((*opening[:head], Segment(len(rest), rest[:length])))
    return items
