"""Try to break a statement."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from verify.language.core.statement import Statement
from verify.language.evaluation.points import Point
from verify.language.reading.claims import Model
from verify.search.climbing.blind_spots import BlindSpots
from verify.search.climbing.leads import Plan
from verify.search.climbing.schedule import Campaign
from verify.search.climbing.scoring import RIGOROUS, Hunt, Refuted
from verify.search.confirming.judging import Judgement, Reason, judge
from verify.search.confirming.precision import judge_patiently
from verify.search.confirming.shrinking import shrink
from verify.search.conformance import departures
from verify.search.proposing.denial import narrowed

__all__ = ["Counterexample", "Effort", "Outcome", "Point", "attack"]

Effort = Literal["quick", "normal", "deep"]
# By effort, and by whether the kernel has proved the statement.
PLANS: dict[tuple[Effort, bool], Plan] = {
    ("quick", True): Plan(25_000, examples=6, climbers=1, generations=6, longest=8, brood=96, thorough=False),
    ("normal", True): Plan(
        130_000, examples=12, climbers=2, generations=30, longest=32, brood=128, thorough=False
    ),
    ("deep", True): Plan(3_000_000, examples=48, climbers=8, generations=200, longest=4096),
    ("quick", False): Plan(400_000, examples=20, climbers=4, generations=60, longest=256),
    ("normal", False): Plan(5_000_000, examples=40, climbers=6, generations=200, longest=4096),
    ("deep", False): Plan(40_000_000, examples=200, climbers=24, generations=1000, longest=131_072),
}
_CODE_RUNS: dict[Effort, int] = {"quick": 3, "normal": 6, "deep": 48}
_SHRINKING_STEPS = 600_000


@dataclass(frozen=True)
class Counterexample:
    point: Point
    reason: Reason
    detail: str


@dataclass(frozen=True)
class Outcome:
    counterexample: Counterexample | None  # confirmed rigorously, and shrunk
    tried: int
    met: int  # points that met the hypotheses
    example: Point | None  # confirmed to meet them
    worst: Point | None
    worst_ratio: float | None  # at `worst`, rigorously; above 1 is a violation
    departures: tuple[str, ...]  # where a model's code left its recurrences
    blind_spots: tuple[str, ...] = ()  # what stayed trivial wherever the hypotheses were met


def attack(
    statement: Statement,
    models: Sequence[Model] = (),
    effort: Effort = "normal",
    seed: int = 0,
    starts: Sequence[Point] = (),
    proved: bool = False,
    judge_start: Callable[[Statement, Point], Judgement] = judge_patiently,
    runs_seed: int | None = None,
) -> Outcome:
    """The outcome depends only on the arguments. `starts` are judged first, as they are.

    Searches with the same `runs_seed` share the runs on which the models' code is compared.
    """
    plan = PLANS[effort, proved]
    hunt, counterexample = Hunt(statement, seed, plan.steps), None
    hunt.blind_spots = None if proved else BlindSpots(statement)
    try:
        for start in starts:
            judgement = judge_start(statement, start)
            hunt.tried, hunt.met = hunt.tried + 1, hunt.met + judgement.met
            hunt.note(start, judgement)
        campaign = Campaign(hunt, plan)
        campaign.run()
        campaign.close()
        for narrower in () if proved else narrowed(statement):
            _try_narrower(hunt, narrower, PLANS[effort, True], seed)
    except Refuted as refuted:
        point, judgement = _shrunk(statement, refuted)
        assert judgement.reason
        counterexample = Counterexample(point, judgement.reason, judgement.detail)
        hunt.worst, hunt.example = (point, judgement), point
    worst, ratio = (hunt.worst[0], hunt.worst[1].ratio) if hunt.worst else (None, None)
    left = departures(hunt, models, _CODE_RUNS[effort], seed if runs_seed is None else runs_seed)
    blind = hunt.blind_spots.remaining() if hunt.blind_spots and not counterexample else ()
    met = max(hunt.met, bool(worst))
    return Outcome(counterexample, hunt.tried, met, hunt.example, worst, ratio, left, blind)


def _shrunk(statement: Statement, refuted: Refuted) -> tuple[Point, Judgement]:
    if refuted.judgement.steps < _SHRINKING_STEPS / RIGOROUS / 3:
        return shrink(statement, refuted.point, refuted.judgement, _SHRINKING_STEPS // RIGOROUS)
    return refuted.point, refuted.judgement


def _try_narrower(hunt: Hunt, narrower: Statement, plan: Plan, seed: int) -> None:
    """Whatever breaks the narrower statement is judged again, on the hunt's own."""
    try:
        campaign = Campaign(Hunt(narrower, seed, plan.steps), plan)
        campaign.run()
        campaign.close()
    except Refuted as refuted:
        point = _shrunk(narrower, refuted)[0]
        hunt.note(point, judge(hunt.statement, point))
