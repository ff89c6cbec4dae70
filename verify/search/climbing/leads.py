"""Ways to follow up a lead: climb from it, race it against others, stretch it, or free its entries."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from verify.language.core.terms import Term
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.tables import TooLarge
from verify.search.climbing.optimisers import adapt, evolve
from verify.search.climbing.scoring import UNDEFINED, Hunt, Lead
from verify.search.proposing.genomes import Genome
from verify.search.proposing.patterns import stretched
from verify.search.proposing.sizes import size_roles

_BATCH_CELLS = 40_000  # beyond this many numbers, a larger batch no longer comes almost free
_MOST_FREE_GENES = 1000
_CHEAPER = 16
_HEAT = 16  # generations between checks that a climb still pays


@dataclass(frozen=True)
class Plan:
    steps: float
    examples: int  # frames surveyed at each length
    climbers: int
    generations: int  # at most, for the last climber standing
    longest: int  # horizon
    brood: int = 256  # points in a generation
    thorough: bool = True  # False leaves out what is worth its cost only if the claim may be false


class Pursuit:
    """`until` is always a count of the hunt's steps."""

    def __init__(self, hunt: Hunt, plan: Plan) -> None:
        self._hunt, self._plan = hunt, plan
        self._horizons = [s.name for s, role in size_roles(hunt.statement).items() if role == "horizon"]

    def horizon(self, lead: Lead) -> int:
        return max([1, *(int(size) for name, size in lead.genome.frame.sizes if name in self._horizons)])

    @staticmethod
    def count(genome: Genome, most: int) -> int:
        return max(min(most, _BATCH_CELLS // genome.cells), 12) if genome.size else 1

    def sample(self, genome: Genome, limit: float, most: int = 192) -> Lead | None:
        hunt = self._hunt
        count = self.count(genome, most if any(v.shape for v in hunt.statement.variables) else 4 * most)
        for columns in dict.fromkeys((count, max(count // 16, 1))):
            with suppress(TooLarge):
                hunt.spent += 150 + genome.size * columns / 20
                hunt.score(genome, genome.sample(hunt.rng, columns), limit)
                return hunt.leads[genome]
        return None

    def _scores(self, genome: Genome, genes: Array, goal: Term | None = None) -> Array:
        self._hunt.spent += 40 + genes.size / 50
        return self._hunt.score(genome, genes, self._plan.steps / 4, goal)

    def _evolving(self, lead: Lead) -> Iterator[None]:
        """From the lead and from the best of new samples."""
        genome, rng = lead.genome, self._hunt.rng
        count = self.count(genome, self._plan.brood)
        with suppress(TooLarge):
            genes = np.column_stack([lead.genes, genome.sample(rng, count - 1)])
            scores = self._scores(genome, genes)
            best = np.argsort(-scores, kind="stable")[: max(count // 16, 1)]
            yield from evolve(
                lambda each: self._scores(genome, each), genes[:, best], scores[best], count, rng
            )

    def _adapting(self, lead: Lead, step: float) -> Iterator[None]:
        """Around the lead, and once that has converged, from new starts."""
        genome, rng, start = lead.genome, self._hunt.rng, lead.genes
        count = self.count(genome, min(self._plan.brood, 64))
        with suppress(TooLarge):
            while True:
                yield from adapt(lambda genes: self._scores(genome, genes), start, step, count, rng)
                start = genome.sample(rng, 1)[:, 0]

    def _advance(self, climber: Iterator[None], generations: int, until: float) -> None:
        for _ in range(generations):
            if self._hunt.spent >= until or next(climber, True):
                return

    def towards(self, lead: Lead, goal: Term, until: float) -> None:
        """Climb to where another formula is false, and try round values near there."""
        best = replace(lead, score=-math.inf)

        def fitness(genes: Array) -> Array:
            scores = self._scores(lead.genome, genes, goal)
            if scores.max() > best.score:
                best.genes, best.score = genes[:, scores.argmax()], float(scores.max())
            return scores

        with suppress(TooLarge):
            fitness(lead.genome.sample(self._hunt.rng, 64, mild=True))
            climber = adapt(fitness, best.genes, 0.4, 64, self._hunt.rng)
            self._advance(climber, self._plan.generations // 5, until)
        self._hunt.try_genes(lead.genome, best.genes, 4)

    def race(self, leads: list[Lead], until: float) -> list[Lead]:
        """Climb from the first few leads, and drop the worse half after each heat."""
        hunt, plan = self._hunt, self._plan
        chosen = list({lead.genome: lead for lead in leads if lead.genome.size}.values())[: plan.climbers]
        runners = [(lead.genome, self._evolving(lead)) for lead in chosen]
        runners += [
            (lead.genome, self._adapting(lead, 0.4)) for lead in chosen[:2] if not lead.genome.patterned
        ]
        heats = len(runners).bit_length()
        for heat in range(heats):
            share = (until - hunt.spent) / (heats - heat) / len(runners)
            for _, climber in runners:
                self._advance(climber, plan.generations // heats, min(hunt.spent + share, until))
            runners.sort(key=lambda runner: -hunt.leads[runner[0]].score)
            del runners[max(len(runners) // 2, 2) :]
        return sorted((hunt.leads[lead.genome] for lead in chosen or leads), key=lambda lead: -lead.score)

    def stretch(self, lead: Lead, horizon: int) -> Lead | None:
        """The same pattern at another horizon."""
        hunt, frame, now = self._hunt, lead.genome.frame, self.horizon(lead)
        sizes = tuple(
            (name, Fraction(round(size * horizon / now)) if name in self._horizons and size >= 1 else size)
            for name, size in frame.sizes
        )
        genome = hunt.genome(replace(frame, sizes=sizes))
        if not genome or genome.size != lead.genome.size:
            return None
        genes = lead.genes[:, None].repeat(self.count(genome, 64), axis=1)
        if len(cuts := lead.genes[genome.cuts]) and horizon > now > len(cuts):
            options = stretched(cuts, now, horizon / now)
            genes[genome.cuts] = options[:, np.arange(genes.shape[1]) % options.shape[1]]
        genes[:, 8:] += 0.1 * hunt.rng.standard_normal(genes[:, 8:].shape)
        with suppress(TooLarge):
            self._scores(genome, genes)
            return hunt.leads[genome]
        return None

    def lengthen(self, leads: list[Lead], until: float, rivals: bool = True) -> None:
        """Keep doubling the horizon of the pattern whose gains promise most, while it may beat its rivals."""
        hunt, plan = self._hunt, self._plan
        # Without sequences to store, a run is cheap enough to go on for much longer.
        longest = plan.longest * (1 if any(v.shape for v in hunt.statement.variables) else _CHEAPER)
        promise = {lead.genome: math.inf for lead in leads if lead.score > UNDEFINED}
        while promise:
            genome = max(promise, key=promise.__getitem__)
            lead = hunt.leads[genome]
            others = [each.score for each in hunt.leads.values() if rivals and self.horizon(each) > 8]
            if promise.pop(genome) <= max(others, default=lead.score) and genome.size:
                continue
            if 2 * self.horizon(lead) > longest or hunt.spent + 3 * lead.cost > until:
                continue
            longer = self.stretch(lead, 2 * self.horizon(lead))
            if longer is None:
                continue
            if longer.genome.size:
                share = (until - hunt.spent) / (3 + 2 * sum(map(math.isinf, promise.values())))
                self._advance(self._adapting(longer, 0.15), plan.generations // 8, hunt.spent + share)
            score = hunt.leads[longer.genome].score
            # Scores are ratios less 1. A ratio that grows like a power of T gains more at each doubling.
            growth = (1 + score) / (1 + lead.score) if min(score, lead.score) > -1 else 1.0
            promise[longer.genome] = score + 4 * (score - lead.score) * min(max(growth, 1.0), 2.0) ** 4

    def free_entries(self, lead: Lead, until: float) -> None:
        """Let every entry of a pattern move by itself."""
        genome = self._hunt.genome(replace(lead.genome.frame, segments=0, period=1, envelope="flat"))
        if genome and 0 < genome.size <= _MOST_FREE_GENES:
            with np.errstate(all="ignore"):
                genes = genome.unrolled(lead.genome, lead.genes[:, None])[:, 0]
            climber = self._adapting(replace(lead, genome=genome, genes=genes), 0.1)
            best = lead.score
            for heat in range(self._plan.generations // _HEAT):
                self._advance(climber, _HEAT, until)
                before, best = best, self._hunt.leads.get(genome, lead).score
                if heat and best - before <= 0.015 * min(abs(best), abs(1 + best)):
                    return
