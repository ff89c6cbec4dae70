"""The order of a search: survey short runs, climb from the best, and go on to longer and longer ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from verify.language.evaluation.arrays import TOLERANCE, Array
from verify.language.evaluation.points import Point
from verify.language.evaluation.tables import TooLarge
from verify.language.terms import NUMBERS, Term, conj, subterms
from verify.search.climbing import adapt, evolve
from verify.search.exact import FULL
from verify.search.frames import Frame, sizes_from
from verify.search.genomes import Genome
from verify.search.hunt import UNDEFINED, Hunt, Lead
from verify.search.patterns import stretched
from verify.search.sizes import size_roles
from verify.search.strategies import frames, staples, survey

_PER_EXAMPLE = 500  # steps that Hypothesis takes to draw a frame
_SHORT, _MEDIUM, _LONG = (1, 2, 3, 4, 5, 3, 2, 8), (32, 16, 17, 15, 33, 31, 24, 36), (64, 65, 128, 127)
_EXTREMES = [Fraction(10) ** k * sign for k in (0, 20, -20, 1000, -1000) for sign in (1, -1)] + [Fraction(0)]


@dataclass(frozen=True)
class Plan:
    steps: float
    examples: int  # frames surveyed at each length
    climbers: int
    generations: int  # at most, for the last climber standing
    longest: int  # horizon
    brood: int = 256  # points in a generation


class Campaign:
    def __init__(self, hunt: Hunt, plan: Plan) -> None:
        self.hunt, self.plan, self.statement = hunt, plan, hunt.statement
        self._horizons = [s.name for s, role in size_roles(self.statement).items() if role == "horizon"]
        self._tabled = any(variable.shape for variable in self.statement.variables)

    def run(self) -> None:
        plan, start = self.plan, self.hunt.spent
        tiers = (
            [tier for tier in (_SHORT, _MEDIUM, _LONG) if tier[0] <= plan.longest] if self._horizons else []
        )
        shares = {0: [0.7], 1: [0.8], 2: [0.5, 0.85], 3: [0.1, 0.42, 0.62]}[len(tiers)]
        leads: list[Lead] = []
        for tier, share in zip(tiers or [_SHORT], shares, strict=True):
            until = start + share * plan.steps
            found = self._survey(tier, self.hunt.spent + (until - self.hunt.spent) * 0.3)
            known = [self._at_horizon(lead, tier[0]) for lead in leads[:2] if tier is _LONG]
            if tier is not _SHORT and plan.climbers > 2:
                genomes = filter(None, map(self.hunt.genome, staples(self.statement, tier[0])))
                known += [self._sample(genome, plan.steps / 20) for genome in genomes]
            leads = self._race([*filter(None, known), *found], until)
            if tier is _SHORT:
                self._seek_undefined(leads, until + plan.steps / 20)
                self._probe()
                self._sweep(until + plan.steps / 4)
        if len(tiers) == 3:
            self._lengthen(leads, start + 0.95 * plan.steps)
            self._free_entries(start + plan.steps)

    def _count(self, genome: Genome, most: int) -> int:
        return max(min(most, 40_000 // genome.cells), 12) if genome.size else 1

    def _sample(self, genome: Genome, limit: float, most: int = 192, tie: float = -1.0) -> Lead | None:
        hunt = self.hunt
        count = self._count(genome, most if self._tabled else 4 * most)
        for columns in dict.fromkeys((count, max(count // 16, 1))):
            with suppress(TooLarge):
                hunt.spent += 150 + genome.size * columns / 20
                hunt.score(genome, genome.sample(hunt.rng, columns), limit, tie=tie)
                return hunt.leads[genome]
        return None

    def _survey(self, horizons: Sequence[int], until: float) -> list[Lead]:
        hunt, seen = self.hunt, dict[Genome, None]()
        limit = max((until - hunt.spent) / 3, 20_000)

        def score(frame: Frame) -> float:
            hunt.spent += _PER_EXAMPLE
            # A search that has met the hypotheses nowhere is worthless, so that one goes on.
            if hunt.spent > until and (hunt.example or hunt.spent > until + 100_000):
                return -math.inf
            genome = hunt.genome(frame)
            lead = genome and self._sample(genome, limit)
            if not genome or not lead:
                return -math.inf
            seen[genome] = None
            return lead.score

        strategy = frames(self.statement, horizons, self.plan.climbers > 2)
        survey(strategy, score, self.plan.examples, int(hunt.rng.integers(2**32)))
        if len(seen) < 4:  # There was little to choose, so look again at what there is.
            for genome in [genome for genome in seen if genome.size] * (self.plan.examples // 4):
                if hunt.spent < until:
                    self._sample(genome, limit)
        return sorted((hunt.leads[genome] for genome in seen), key=lambda lead: -lead.score)

    def _climber(
        self, lead: Lead, fresh: bool, goal: Term | None = None, step: float = 0.4
    ) -> Iterator[None]:
        """`fresh` lineages start from new samples too; otherwise the covariance adapts around the lead."""
        hunt, genome = self.hunt, lead.genome
        count = self._count(genome, self.plan.brood if fresh else min(self.plan.brood, 64))

        def fitness(genes: Array) -> Array:
            hunt.spent += 40 + genes.size / 50
            return hunt.score(genome, genes, self.plan.steps / 4, goal)

        with suppress(TooLarge):
            if fresh:
                genes = np.column_stack([lead.genes, genome.sample(hunt.rng, count - 1)])
                scores = fitness(genes)
                best = np.argsort(-scores, kind="stable")[: max(count // 16, 1)]
                yield from evolve(fitness, genes[:, best], scores[best], count, hunt.rng)
            while True:
                yield from adapt(fitness, lead.genes, step, count, hunt.rng)
                lead = replace(lead, genes=genome.sample(hunt.rng, 1)[:, 0])

    def _advance(self, climber: Iterator[None], generations: int, until: float) -> None:
        for _ in range(generations):
            if self.hunt.spent >= until or next(climber, True):
                return

    def _race(self, leads: list[Lead], until: float) -> list[Lead]:
        """Climb from several leads, and drop the worse half after each heat."""
        hunt = self.hunt
        chosen = list({lead.genome: lead for lead in leads if lead.genome.size}.values())[
            : self.plan.climbers
        ]
        runners = [(lead.genome, self._climber(lead, True)) for lead in chosen]
        runners += [
            (lead.genome, self._climber(lead, False)) for lead in chosen[:2] if not lead.genome.patterned
        ]
        heats = max(len(runners), 1).bit_length()
        for heat in range(heats):
            share = (until - hunt.spent) / (heats - heat) / max(len(runners), 1)
            for _, climber in runners:
                self._advance(climber, self.plan.generations // heats, min(hunt.spent + share, until))
            runners.sort(key=lambda runner: -hunt.leads[runner[0]].score)
            del runners[max(len(runners) // 2, min(len(runners), 2)) :]
        return sorted((hunt.leads[lead.genome] for lead in chosen or leads), key=lambda lead: -lead.score)

    def _at_horizon(self, lead: Lead, horizon: int) -> Lead | None:
        """The same pattern, stretched."""
        frame, now = lead.genome.frame, self._horizon(lead)
        sizes = tuple(
            (name, Fraction(round(size * horizon / now)) if name in self._horizons and size >= 1 else size)
            for name, size in frame.sizes
        )
        genome = self.hunt.genome(replace(frame, sizes=sizes))
        if not genome or genome.size != lead.genome.size:
            return None
        genes = lead.genes[:, None].repeat(self._count(genome, 64), axis=1)
        if len(cuts := lead.genes[genome.cuts]) and horizon > now > len(cuts):
            options = stretched(cuts, now, horizon / now)
            genes[genome.cuts] = options[:, np.arange(genes.shape[1]) % options.shape[1]]
        genes[:, 8:] += 0.1 * self.hunt.rng.standard_normal(genes[:, 8:].shape)
        with suppress(TooLarge):
            self.hunt.score(genome, genes, self.plan.steps / 4)
            return self.hunt.leads[genome]
        return None

    def _horizon(self, lead: Lead) -> int:
        return max([1, *(int(size) for name, size in lead.genome.frame.sizes if name in self._horizons)])

    def _lengthen(self, leads: list[Lead], until: float) -> None:
        """Double the horizon of the best patterns for as long as that pays."""
        hunt = self.hunt
        for rank, lead in enumerate(leads[:3]):
            end = hunt.spent + (until - hunt.spent) * (0.75, 0.6, 1.0)[rank]
            while 2 * self._horizon(lead) <= self.plan.longest and hunt.spent + 2 * lead.cost < end:
                longer = self._at_horizon(lead, 2 * self._horizon(lead))
                if not longer:
                    break
                if longer.genome.size:
                    climber = self._climber(longer, False, step=0.15)
                    self._advance(climber, self.plan.generations // 6, hunt.spent + (end - hunt.spent) / 2.5)
                if hunt.leads[longer.genome].score <= lead.score and longer.genome.size:
                    break
                lead = hunt.leads[longer.genome]

    def _free_entries(self, until: float) -> None:
        """Let every entry of the best pattern move by itself."""
        for lead in self.hunt.best_leads()[:1]:
            genome = self.hunt.genome(replace(lead.genome.frame, segments=0, period=1, envelope="flat"))
            if genome and 0 < genome.size <= 1000:
                with np.errstate(all="ignore"):
                    genes = genome.unrolled(lead.genome, lead.genes[:, None])[:, 0]
                climber = self._climber(replace(lead, genome=genome, genes=genes), False, step=0.03)
                self._advance(climber, self.plan.generations, until)

    def _seek_undefined(self, leads: list[Lead], until: float) -> None:
        """Climb towards a zero divisor, a negative radicand and the like, and try round values near there."""
        if self.plan.climbers <= 2:
            return
        risky = [
            condition
            for condition in self.statement.obligations
            if any(
                part.op == "var" and part.data not in size_roles(self.statement)
                for part in subterms(condition)
            )
        ]
        for lead in [lead for lead in leads if 0 < lead.genome.size <= 12][:1]:
            for goal in risky if len(risky) <= 6 else [conj(*risky)]:
                self._advance(self._climber(lead, False, goal), self.plan.generations // 4, until)

    def _probe(self) -> None:
        """Exact values for plain scalars, some beyond what floats can hold."""
        symbols = [variable.symbol for variable in self.statement.variables]
        if size_roles(self.statement) or any(s.arity or s.random or s.sort not in NUMBERS for s in symbols):
            return
        for turn in range(min(self.plan.examples, len(_EXTREMES) ** len(symbols))):
            picks = self.hunt.rng.integers(len(_EXTREMES), size=len(symbols))
            values = [_EXTREMES[turn if turn < len(_EXTREMES) else pick] for pick in picks]
            self._count_exact(Point({s.name: value for s, value in zip(symbols, values, strict=True)}))

    def _count_exact(self, point: Point) -> None:
        self.hunt.tried += 1
        self.hunt.met += 1  # in case the point refutes
        self.hunt.met -= not self.hunt.try_point(point, FULL)[1].met

    def _sweep(self, until: float) -> None:
        """Without sequences, the sizes are most of what there is to choose, so try many."""
        roles, hunt = size_roles(self.statement), self.hunt
        if self._tabled or not self._horizons or not hunt.leads:
            return
        frame = next(iter(hunt.leads)).frame
        for turn in range(4 * self.plan.examples):
            offsets = {
                symbol: turn
                if len(roles) == 1
                else int(hunt.rng.integers(3 if role == "dimension" else turn + 1))
                for symbol, role in roles.items()
            }
            genome = hunt.genome(replace(frame, sizes=sizes_from(self.statement, offsets)))
            if hunt.spent > until or (genome and not self._sample(genome, self.plan.steps / 20, 16)):
                return

    def close(self) -> None:
        """Judge the nearest misses exactly, and a tie too: rounding may have hidden a violation."""
        hunt = self.hunt
        best = hunt.best_leads()
        for lead in best[: 1 + (self.plan.climbers > 2)]:
            for digits in (FULL, 1, 3, 6) if lead.genome.cells < 20 and self.plan.climbers > 2 else (FULL,):
                if point := hunt.point(lead.genome, lead.genes, digits):
                    hunt.try_point(point, digits)
        small = sorted(best, key=lambda lead: lead.genome.cells)[: self.plan.climbers]
        for genome in (lead.genome for lead in small):
            with suppress(TooLarge):
                genes = genome.sample(hunt.rng, self._count(genome, 32), mild=True)
                kept = hunt.leads[genome]
                scores = hunt.score(genome, genes, self.plan.steps / 8, tie=-TOLERANCE)
                hunt.leads[genome] = kept
                if scores.max() == -TOLERANCE or (scores.max() > UNDEFINED and not hunt.example):
                    if point := hunt.point(genome, genes[:, scores.argmax()], 3):
                        hunt.try_point(point, 3)
