"""The state of one search: it scores batches, has suspects judged, and keeps the accounts."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from verify.language.core.statement import Statement
from verify.language.core.terms import Term
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.batch import Batch
from verify.language.evaluation.floats.tables import TooLarge
from verify.language.evaluation.points import Point
from verify.search.climbing.blind_spots import BlindSpots
from verify.search.confirming.judging import Judgement, judge
from verify.search.proposing.frames import MOST_ENTRIES, Frame, shapes_of
from verify.search.proposing.genomes import Genome
from verify.search.proposing.rounding import FULL, repair

Mask = NDArray[np.bool_]
# Steps are those of a float batch, about two microseconds each. A rigorous step counts as this many.
RIGOROUS = 6
_PER_BATCH = 120
# Scores below a violation's range: undefined, and then farther and farther from the hypotheses.
UNDEFINED, UNMET = -5e12, -1e13


class Refuted(Exception):
    def __init__(self, point: Point, judgement: Judgement) -> None:
        self.point, self.judgement = point, judgement


@dataclass
class Lead:
    """The best genes so far of one genome."""

    genome: Genome
    genes: Array
    score: float
    cost: float  # of the last batch, in steps


class Hunt:
    def __init__(self, statement: Statement, seed: int, steps: float, stop: bool = True) -> None:
        """With `stop`, a confirmed violation raises Refuted. Without it the search climbs on."""
        self.statement, self.steps, self.stops = statement, steps, stop
        self.rng = np.random.default_rng(abs(seed))
        self.spent = 0.0
        self._most_cells = min(max(steps / 50, 1000), MOST_ENTRIES)
        self.tried = self.met = 0
        self.leads: dict[Genome, Lead] = {}
        self.example: Point | None = None
        self.worst: tuple[Point, Judgement] | None = None
        self.blind_spots: BlindSpots | None = None  # kept only where someone asks
        self._genomes: dict[Frame, Genome | None] = {}
        self._violated: set[Genome] = set()
        self._false_alarms = {"example": 0.0, "undefined": 0.0, "false": 0.0}  # in steps

    def genome(self, frame: Frame) -> Genome | None:
        if frame not in self._genomes:
            shapes = shapes_of(self.statement, frame.sizes)
            genome = shapes and Genome(self.statement, frame, shapes)
            self._genomes[frame] = genome if genome and genome.cells <= self._most_cells else None
            self.spent += 200
        return self._genomes[frame]

    def score(
        self, genome: Genome, genes: Array, limit: float, goal: Term | None = None, tie: float = -1.0
    ) -> Array:
        """How nearly each point violates the conclusion, or `goal`. TooLarge past `limit` steps."""
        before = self.spent
        with np.errstate(all="ignore"):
            batch = Batch(genome.program, genome.decode(genes), limit, tie)
            try:
                batch.spend(8, genome.cells * genes.shape[1])
                scores, undefined = self._scores(genome, batch, goal)
                met = scores > UNMET
                meeting = int(np.count_nonzero(met))
                if self.blind_spots and meeting:
                    self.blind_spots.note(batch, met)
            finally:
                self.spent += min(batch.steps, limit) + _PER_BATCH
            cost = self.spent - before
            self.tried += len(scores)
            self.met += meeting
            if self.example is None and meeting:
                self._examine(genome, batch, _mildest(genes, met), "example")
            if genome not in self.leads and undefined.any():
                self._examine(genome, batch, _mildest(genes, undefined), "undefined")
            violations = scores > 0
            if np.count_nonzero(violations) and genome not in self._violated:
                suspects = dict.fromkeys([_mildest(genes, violations), int(scores.argmax())])
                if any(self._examine(genome, batch, suspect, "false") for suspect in suspects):
                    self._violated.add(genome)
                else:
                    scores[violations] = UNDEFINED
        best, lead = int(scores.argmax()), self.leads.get(genome)
        if goal is None and (lead is None or scores[best] > lead.score):
            self.leads[genome] = Lead(genome, genes[:, best].copy(), float(scores[best]), cost)
        return scores

    def forgive(self) -> None:
        """A new kind of point is not to blame for the false alarms so far."""
        self._false_alarms["false"] = 0.0

    def meets(self, genome: Genome, genes: Array) -> Mask:
        with np.errstate(all="ignore"):
            met: Mask = _shortfall(genome, Batch(genome.program, genome.decode(genes), self.steps)) == 0
        return met

    def _scores(self, genome: Genome, batch: Batch, goal: Term | None) -> tuple[Array, Mask]:
        shortfall = _shortfall(genome, batch)
        met = shortfall == 0
        meeting = np.count_nonzero(met)
        if not meeting:
            return UNMET * (1 + shortfall), met
        violation = batch.violation(self.statement.conclusion)
        undefined = np.isnan(violation)
        for definition in self.statement.definitions:
            if (missing := batch.undefined(definition.symbol)) is not np.False_:
                undefined |= missing
        violation = violation if goal is None else batch.violation(goal)
        scores = np.where(
            undefined if goal is None else undefined | np.isnan(violation), UNDEFINED, violation
        )
        if meeting == len(met):
            return scores, undefined
        return np.where(met, scores, UNMET * (1 + shortfall)), met & undefined

    def _examine(self, genome: Genome, batch: Batch, column: int, hope: str) -> bool:
        """Whether the point refutes. Rounding raises false alarms, so each hope gets a share of steps."""
        if self._false_alarms[hope] > (self.spent + self.steps / 5) / (30 if hope == "undefined" else 6):
            return False
        before, digits = self.spent, 2 if hope == "example" and self._false_alarms[hope] < 5000 else FULL
        point = genome.point(batch, column, digits)
        self.spent += 3 * genome.cells
        # An undefined entry shows in one pass, so there is no call for rising precision.
        allowed = 2000 + 20 * genome.cells * len(genome.program.rules) if hope == "undefined" else None
        judgement = point and self.try_point(point, digits, allowed)[1]
        self._false_alarms[hope] += self.spent - before
        return bool(judgement and judgement.reason)

    def try_point(self, point: Point, digits: int, allowed: int | None = None) -> tuple[Point, Judgement]:
        """Judge a point after repairing it to so many digits."""
        allowed = allowed or int(self.steps / RIGOROUS / 8) + 5000
        repaired, spent = repair(self.statement, point, digits, allowed)
        point, self.spent = repaired or point, self.spent + RIGOROUS * (spent + 30)
        judgement = judge(self.statement, point, allowed)
        self.spent += RIGOROUS * (judgement.steps + 30)
        self.note(point, judgement)
        return point, judgement

    def try_genes(self, genome: Genome, genes: Array, digits: int) -> None:
        if point := self.point(genome, genes, digits):
            self.try_point(point, digits)

    def note(self, point: Point, judgement: Judgement) -> None:
        if judgement.met:
            self.example = self.example or point
            unconfirmed = judgement.status == "undecided" and _rank(judgement) > 1
            if not unconfirmed and (self.worst is None or _rank(judgement) > _rank(self.worst[1])):
                self.worst = point, judgement
        if judgement.reason and self.stops:
            raise Refuted(point, judgement)

    def point(self, genome: Genome, genes: Array, digits: int) -> Point | None:
        """Rounded, but not yet repaired."""
        with np.errstate(all="ignore"):
            batch = Batch(genome.program, genome.decode(genes[:, None]))
            try:
                return genome.point(batch, 0, digits)
            except TooLarge:
                return None
            finally:
                self.spent += batch.steps + _PER_BATCH + 3 * genome.cells

    def best_leads(self) -> list[Lead]:
        return sorted(
            (lead for lead in self.leads.values() if lead.score > UNDEFINED), key=lambda l: -l.score
        )


def _shortfall(genome: Genome, batch: Batch) -> Array:
    """How far each point is from meeting the hypotheses."""
    shortfall = np.zeros(batch.inputs.count)
    for check in genome.repairs.checks:
        value = batch.value(check)
        if np.count_nonzero(value <= 0) < value.size:
            shortfall += np.log1p(np.fmin(np.maximum(batch.violation(check), 0), 1e13))
    return shortfall


def _rank(judgement: Judgement) -> float:
    return -math.inf if judgement.ratio is None else judgement.ratio


def _mildest(genes: Array, among: Mask) -> int:
    return int(np.where(among, np.abs(genes).max(axis=0, initial=0), np.inf).argmin())
