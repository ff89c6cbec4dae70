"""Climbing a constant's own estimate, on longer and longer runs.

The estimate at a point is the value of the constant at which the claim turns false there. The ratio of
the two sides is a poor guide to it: on short runs a lower-order term covers the regret, whatever the
constant, and the runs that are worst in the end look harmless.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from verify.language.core.binding import assign
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.batch import Batch
from verify.language.evaluation.floats.tables import Table, TooLarge
from verify.language.evaluation.points import Point
from verify.search.climbing.optimisers import evolve
from verify.search.proposing.cycles import Cycle, cycles
from verify.search.proposing.genomes import Genome

__all__ = ["LongRuns"]

Confirm = Callable[[Point], float | None]  # the estimate at a point, computed rigorously
# On shorter runs most estimates are negative, and rise only by inflating what the constant multiplies.
_FIRST_HORIZON = 256
_HEAD_START = 3  # times the steps, at that horizon
_MOST_FORMS = 16
_BROOD = 128
_DIGITS = (4, 15)
_MOST_MIRAGES = 2  # leads dropped at one horizon
_BISECTIONS = 20
_REACH = 10.0  # Estimates lie within unit·sinh(±this).
_PLAINNESS = 5e-5  # what intricacy costs, so that of equals the plainest wins
_PROBES = [Symbol(f"#probe{k}", "real") for k in range(_BISECTIONS)]


@dataclass
class _Lead:
    cycle: Cycle
    short: Genome
    genes: Array | None = None
    score: float = -math.inf
    gain: float = 0.0  # at the last doubling

    @property
    def promise(self) -> float:
        """A lower-order term of 1/sqrt(T) leaves 2.4 times the last gain still to come."""
        return self.score + 2.4 * max(self.gain, 0)


class LongRuns:
    def __init__(
        self, statement: Statement, conclusion: Term, constant: Symbol, laxer: int, unit: float, seed: int
    ) -> None:
        """`conclusion` has `constant` free, and gets laxer as `laxer` times that grows."""
        self._statement, self._laxer, self._unit = statement, laxer, unit
        self._probes = {probe: assign(conclusion, {constant: probe()}) for probe in _PROBES}
        self._rng = np.random.default_rng(abs(seed))
        self._spent = 0.0

    def ever_longer(self, steps: float, longest: int, confirm: Confirm) -> Iterator[None]:
        """Double the horizon for as long as runs gain. At each, climb for so many steps, then confirm."""
        forms = list(cycles(self._statement))[:_MOST_FORMS]
        leads = [_Lead(cycle, short) for cycle in forms if (short := cycle.genome(cycle.kinds))]
        horizon, idle = _FIRST_HORIZON, 0
        while leads and horizon <= longest and idle < 2:
            for lead in leads:
                self._climb(lead, horizon, steps * (_HEAD_START if lead.genes is None else 1) / len(leads))
            leads = sorted((lead for lead in leads if lead.score > -math.inf), key=lambda lead: -lead.score)
            for _ in range(_MOST_MIRAGES):
                if leads and not self._is_confirmed(leads[0], horizon, confirm):
                    del leads[0]
                else:
                    break
            yield
            gaining = any(lead.gain > abs(lead.score) / 200 for lead in leads)
            idle = 0 if gaining or horizon == _FIRST_HORIZON else idle + 1
            leads.sort(key=lambda lead: -lead.promise)
            horizon, leads = 2 * horizon, leads[: max(2 * len(leads) // 3, 2)]

    def _is_confirmed(self, lead: _Lead, horizon: int, confirm: Confirm) -> bool:
        """A run that rounding errors steered would otherwise crowd out the real ones."""
        for digits in _DIGITS:
            point = self._point(lead, horizon, digits)
            value = confirm(point) if point else None
            if value is None or self._laxer * value > lead.score - (abs(lead.score) + self._unit / 10) / 30:
                return value is not None
        return False

    def _climb(self, lead: _Lead, horizon: int, steps: float) -> None:
        long, before, until = lead.cycle.genome(horizon), lead.score, self._spent + steps
        is_new, lead.score = lead.genes is None, -math.inf
        if long is None:
            return

        def fitness(genes: Array) -> Array:
            scores = self._scores(lead, long, genes, steps)
            if scores.max() > lead.score:
                lead.genes, lead.score = genes[:, scores.argmax()].copy(), float(scores.max())
            return scores

        for count in (_BROOD, _BROOD // 4, _BROOD // 16, 1):
            with suppress(TooLarge):
                genes = self._starts(lead, count, is_new)
                scores = fitness(genes)
                while self._spent < until - 2 * steps / 3:
                    more = self._starts(lead, count, is_new)
                    genes, scores = np.hstack([genes, more]), np.hstack([scores, fitness(more)])
                best = _best_of_each_pace(lead.cycle, genes, scores)[: max(count // 16, 1)]
                climber = evolve(fitness, genes[:, best], scores[best], count, self._rng)
                while self._spent < until and lead.score > -math.inf:
                    next(climber)
                break
        lead.gain = lead.score - before if math.isfinite(before) else 0.0

    def _starts(self, lead: _Lead, count: int, is_new: bool) -> Array:
        """Longer runs favour slower cycles, so the rounds that did best are tried at other paces."""
        if is_new or lead.genes is None:
            return lead.cycle.sample(lead.short, self._rng, count)
        genes, paces = lead.genes[:, None].repeat(count, axis=1), lead.cycle.paces(self._rng, count)
        genes[-len(paces) :, 1:] = paces[:, 1:]
        return genes

    def _scores(self, lead: _Lead, long: Genome, genes: Array, steps: float) -> Array:
        count = genes.shape[1]
        if long.cells * count > Batch.most_elements:
            raise TooLarge
        with np.errstate(all="ignore"):
            inputs = lead.cycle.inputs(lead.short, long, genes)
            values = {probe: Table(np.zeros((1, 1, count)), ()) for probe in _PROBES}
            batch = Batch(long.program, replace(inputs, tables={**inputs.tables, **values}), steps)
            try:
                batch.spend(20, long.cells * count)
                usable = np.ones(count, dtype=bool)
                for check in long.repairs.checks:
                    usable &= batch.violation(check) <= 0
                # Each probe is a new variable, so the run and the sides are computed once for all of them.
                place, step = np.zeros(count), _REACH / 2
                for probe, conclusion in self._probes.items():
                    values[probe].array[...] = self._laxer * self._unit * np.sinh(place)
                    violation = batch.violation(conclusion)
                    usable &= ~np.isnan(violation)
                    place, step = place + np.where(violation > 0, step, -step), step / 2
            finally:
                self._spent += batch.steps + 100 * _BISECTIONS
        scores = self._unit * (np.sinh(place) - _PLAINNESS * lead.cycle.intricacy(genes))
        return np.where(usable & (place < 0.99 * _REACH), scores, -np.inf)

    def _point(self, lead: _Lead, horizon: int, digits: int) -> Point | None:
        long, genes = lead.cycle.genome(horizon), lead.genes
        assert long and genes is not None
        with np.errstate(all="ignore"), suppress(TooLarge):
            batch = Batch(long.program, lead.cycle.inputs(lead.short, long, genes[:, None]))
            if point := long.point(batch, 0, digits):
                return lead.cycle.compact(point, genes)
        return None


def _best_of_each_pace(cycle: Cycle, genes: Array, scores: Array) -> list[int]:
    """Best first. A pace that is second best may win once the other genes have been tuned to it."""
    holds, best = cycle.holds(genes)[cycle.opening :], dict[bytes, int]()
    for column in np.argsort(-scores, kind="stable").tolist():
        best.setdefault(holds[:, column].tobytes(), column)
    return list(best.values())
