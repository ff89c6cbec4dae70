"""The order of a search: survey short runs, climb from the best, and go on to longer and longer ones."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from verify.language.core.terms import NUMBERS, conj
from verify.language.evaluation.floats.arrays import TOLERANCE
from verify.language.evaluation.floats.tables import TooLarge
from verify.language.evaluation.points import Point
from verify.search.climbing.leads import Plan, Pursuit
from verify.search.climbing.scoring import UNDEFINED, Hunt, Lead
from verify.search.proposing.frames import Frame, sizes_from
from verify.search.proposing.genomes import Genome
from verify.search.proposing.rounding import FULL
from verify.search.proposing.sizes import size_roles
from verify.search.proposing.strategies import frames, staples, survey
from verify.search.proposing.worst_cases import worst_cases

_PER_EXAMPLE = 500  # steps that Hypothesis takes to draw a frame
_PERSISTENCE = 100_000  # further steps for a search that has met the hypotheses nowhere
_SHORT, _MEDIUM, _LONG = (1, 2, 3, 4, 5, 3, 2, 8), (32, 16, 17, 15, 33, 31, 24, 36), (64, 65, 128, 127)
_WIDE = (4, 8, 32, 256)
_ALL = slice(None)
_STEADY = (128, 130, 132)
_EXTREMES = [Fraction(0)] + [Fraction(10) ** k * sign for k in (0, 20, -20, 1000, -1000) for sign in (1, -1)]


class Campaign:
    def __init__(self, hunt: Hunt, plan: Plan) -> None:
        self._hunt, self._plan, self._statement = hunt, plan, hunt.statement
        self._pursuit = Pursuit(hunt, plan)
        self._roles = size_roles(self._statement)

    def run(self) -> None:
        self._ever_longer()
        if self._plan.thorough:
            self._widen(self._hunt.spent + self._mark(0.06))
        for group in worst_cases(self._statement, self._plan.thorough):
            self._pursue(group, self._mark(0.1 if self._plan.thorough else 0.4))

    def _glance(self) -> None:
        """A sample of the worst cases often refutes at once. A hunt of its own leaves the climbs alone."""
        hunt = Hunt(self._statement, len(self._hunt.leads), self._plan.steps)
        frames = [frame for group in worst_cases(self._statement, thorough=True) for frame in group]
        for genome in filter(None, map(hunt.genome, frames)):
            if hunt.spent < self._mark(0.03):
                Pursuit(hunt, self._plan).sample(genome, self._mark(0.01))

    def _pursue(self, group: list[Frame], steps: float) -> None:
        """Climb in frames of one kind, and lengthen the best of the long ones."""
        hunt, pursuit, until = self._hunt, self._pursuit, self._hunt.spent + steps
        hunt.forgive()
        genomes = filter(None, map(hunt.genome, group))
        leads = [lead for genome in genomes if (lead := pursuit.sample(genome, steps / 4))]
        leads.sort(key=lambda lead: -lead.score)
        long = [lead for lead in leads if pursuit.horizon(lead) > max(_SHORT) and not lead.genome.frame.coins]
        pursuit.race(leads, until - steps / 2 * bool(long))
        pursuit.lengthen(pursuit.race(long[:2], until - steps / 4)[:1], until, rivals=False)

    def _ever_longer(self) -> None:
        plan, pursuit = self._plan, self._pursuit
        longest = plan.longest if "horizon" in self._roles.values() else 0
        short, medium = (0.06, 0.3) if longest >= _LONG[0] else (0.5 if longest >= _MEDIUM[0] else 0.75, 0.85)
        leads = self._tier(_SHORT, [], short)
        self._probe()
        if plan.thorough and self._hunt.stops:
            self._glance()
        self._sweep(self._mark(short + 0.25))
        if plan.thorough:
            self._seek_undefined(leads, self._hunt.spent + plan.steps / 20)
        if longest >= _MEDIUM[0]:
            leads = self._tier(_MEDIUM, self._staples(_MEDIUM[0], steady=False), medium)
        if longest < _LONG[0]:
            return
        for lead, share in zip(self._polishable(), (0.38, 0.45), strict=False):
            pursuit.free_entries(lead, self._mark(share))
        steady = self._climb_steady(_STEADY[0])
        steady += [lead for horizon in _STEADY[1:] if steady for lead in self._climb_steady(horizon)]
        if not steady:  # Long runs are dear, so most of the steps stay with the medium ones.
            self._start_afresh(0.85)
        carried = [longer for lead in leads[:2] if (longer := pursuit.stretch(lead, _LONG[0]))]
        leads = self._tier(_LONG, carried, self._hunt.spent / plan.steps + 0.07)
        pursuit.lengthen([*sorted(steady, key=lambda lead: -lead.score)[:1], *leads[:3]], self._mark(0.97))
        for lead in self._polishable()[:1]:
            pursuit.free_entries(lead, self._mark(1))
        self._start_afresh(1)

    def _widen(self, until: float) -> None:
        """A missing factor of sqrt(d) or log(M) shows only with many coordinates or experts."""
        hunt, pursuit = self._hunt, self._pursuit
        wide = [symbol for symbol, role in self._roles.items() if role in ("dimension", "width")]
        short = [lead for lead in hunt.best_leads() if pursuit.horizon(lead) <= max(_SHORT)]
        if not wide or not short:
            return
        frame = short[0].genome.frame
        for left, width in zip(range(len(_WIDE), 0, -1), _WIDE, strict=True):
            sizes = dict(frame.sizes) | dict(sizes_from(self._statement, dict.fromkeys(wide, width - 1)))
            genome = hunt.genome(replace(frame, sizes=tuple(sizes.items())))
            if hunt.spent < until and genome and pursuit.sample(genome, until - hunt.spent):
                with suppress(TooLarge):  # Equal entries are often the worst case, and a rare sample.
                    hunt.score(genome, np.ones((genome.size, 1)) * [1, -1], self._mark(0.02))
                pursuit.race([hunt.leads[genome]], hunt.spent + (until - hunt.spent) / left)

    def _start_afresh(self, share: float) -> None:
        """Free entries soon settle on the nearest peak, so what is left goes to new starts."""
        hunt, pursuit = self._hunt, self._pursuit
        for _ in range(self._plan.climbers):
            if hunt.spent >= self._mark(share - 0.06):
                return
            horizon = 25 + int(hunt.rng.integers(10))
            leads = self._staples(horizon, steady=False, which=slice(1, 2))
            for lead in pursuit.race(leads, hunt.spent + self._mark(0.04)):
                pursuit.free_entries(lead, self._mark(share))

    def _polishable(self) -> list[Lead]:
        """Long enough to have a structure of their own, and short enough to free every entry."""
        return [lead for lead in self._hunt.best_leads() if 20 < self._pursuit.horizon(lead) <= 300]

    def _climb_steady(self, horizon: int) -> list[Lead]:
        """Each climb finds a slow manoeuvre only now and then, so there are several, if they are cheap."""
        share = self._mark(0.045)
        leads = [lead for lead in self._staples(horizon, steady=True) if 16 * lead.cost < share]
        return self._pursuit.race(leads, self._hunt.spent + share)

    def _mark(self, share: float) -> float:
        return share * self._plan.steps

    def _tier(self, horizons: Sequence[int], known: list[Lead], share: float) -> list[Lead]:
        spent, until = self._hunt.spent, self._mark(share)
        return self._pursuit.race([*known, *self._survey(horizons, spent + 0.3 * (until - spent))], until)

    def _staples(self, horizon: int, steady: bool, which: slice = _ALL) -> list[Lead]:
        chosen = staples(self._statement, horizon, steady)[which] if self._plan.thorough else []
        genomes = filter(None, map(self._hunt.genome, chosen))
        return [lead for genome in genomes if (lead := self._pursuit.sample(genome, self._mark(0.05)))]

    def _survey(self, horizons: Sequence[int], until: float) -> list[Lead]:
        hunt, seen = self._hunt, dict[Genome, None]()
        limit = max((until - hunt.spent) / 3, 20_000)

        def score(frame: Frame) -> float:
            hunt.spent += _PER_EXAMPLE
            if hunt.spent > until + (0 if hunt.example else _PERSISTENCE):
                return -math.inf
            genome = hunt.genome(frame)
            lead = genome and self._pursuit.sample(genome, limit)
            if not genome or not lead:
                return -math.inf
            seen[genome] = None
            return lead.score

        strategy = frames(self._statement, horizons, self._plan.thorough)
        survey(strategy, score, self._plan.examples, int(hunt.rng.integers(2**32)))
        if not hunt.example and horizons is _SHORT:
            survey(strategy, score, 60, int(hunt.rng.integers(2**32)))
        if len(seen) < 4:  # There was little to choose, so look again at what there is.
            for genome in [genome for genome in seen if genome.size] * (self._plan.examples // 4):
                if hunt.spent < until:
                    self._pursuit.sample(genome, limit)
        return sorted((hunt.leads[genome] for genome in seen), key=lambda lead: -lead.score)

    def _seek_undefined(self, leads: list[Lead], until: float) -> None:
        """Climb towards a zero divisor, a negative radicand and the like."""
        for lead in [lead for lead in leads if 0 < lead.genome.size <= 12][:1]:
            risky = [fact for fact in self._statement.obligations if not fact.free <= self._roles.keys()]
            for goal in risky if len(risky) <= 6 else [conj(*risky)]:
                self._pursuit.towards(lead, goal, until)

    def _probe(self) -> None:
        """Exact values for plain scalars, some beyond what floats can hold."""
        hunt, symbols = self._hunt, [variable.symbol for variable in self._statement.variables]
        if self._roles or any(s.arity or s.random or s.sort not in NUMBERS for s in symbols):
            return
        for turn in range(min(self._plan.examples, len(_EXTREMES) ** len(symbols))):
            picks = hunt.rng.integers(len(_EXTREMES), size=len(symbols))
            values = [_EXTREMES[turn if turn < len(_EXTREMES) else pick] for pick in picks]
            hunt.tried += 1
            point = Point({symbol.name: value for symbol, value in zip(symbols, values, strict=True)})
            hunt.met += hunt.try_point(point, FULL)[1].met

    def _sweep(self, until: float) -> None:
        """Without sequences, the sizes are most of what there is to choose, so try many."""
        hunt, roles = self._hunt, self._roles
        if any(v.shape for v in self._statement.variables) or set(roles.values()) <= {"dimension"}:
            return
        frame = next(iter(hunt.leads)).frame if hunt.leads else Frame(())
        for turn in range(4 * self._plan.examples):
            offsets = {
                symbol: int(hunt.rng.integers(3 if role == "dimension" else turn + 1))
                for symbol, role in roles.items()
            }
            sizes = sizes_from(self._statement, offsets if len(roles) > 1 else dict.fromkeys(roles, turn))
            genome = hunt.genome(replace(frame, sizes=sizes))
            if hunt.spent > until or (genome and not self._pursuit.sample(genome, self._mark(0.05), 16)):
                return

    def close(self) -> None:
        """Judge the nearest misses exactly, and some ties too: rounding may have hidden a violation."""
        hunt, plan = self._hunt, self._plan
        best = hunt.best_leads()
        for lead in best[: 1 + plan.thorough]:
            for digits in (FULL, 1, 3, 6) if lead.genome.cells < 20 and plan.thorough else (FULL,):
                hunt.try_genes(lead.genome, lead.genes, digits)
        for lead in sorted(best, key=lambda lead: lead.genome.cells)[: plan.climbers]:
            genome = lead.genome
            with suppress(TooLarge):
                genes = genome.sample(hunt.rng, self._pursuit.count(genome, 32), mild=True)
                scores = hunt.score(genome, genes, self._mark(0.125), tie=-TOLERANCE)
                if np.any(scores == -TOLERANCE) or (scores.max() > UNDEFINED and not hunt.example):
                    hunt.try_genes(genome, genes[:, scores.argmax()], 3)
