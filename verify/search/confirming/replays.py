"""Stored points against a statement and its branches. A long run is computed once for all of them."""

import json
from contextlib import suppress

from verify.language.core.statement import Statement
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Point
from verify.language.evaluation.rigorous import OutOfSteps
from verify.language.evaluation.valuation import Valuation
from verify.search.confirming.judging import STEPS, Judgement, all_demands, judge, judge_once
from verify.search.confirming.precision import budget_for

__all__ = ["Replays"]

_TIED = 1e-18  # sides that agree this far, relative to their size or to 1


class _Run(Valuation):
    _defined = False

    def define_all(self) -> None:
        if not self._defined:
            super().define_all()
            self._defined = True


class Replays:
    """For statements that have the same variables, definitions and equations.

    Of a proved claim only the ratio is wanted, so a tie is left undecided. Only `judge` ever refutes.
    """

    def __init__(self, *, proved: bool) -> None:
        self._proved = proved
        self._runs: dict[tuple[str, int], _Run] = {}
        self._judged: dict[tuple[Statement, str], Judgement] = {}

    def judge(self, statement: Statement, point: Point) -> Judgement:
        text = json.dumps(point.to_json())
        if (statement, text) not in self._judged:
            self._judged[statement, text] = self._judge(statement, point, text)
        return self._judged[statement, text]

    def _judge(self, statement: Statement, point: Point, text: str) -> Judgement:
        _, ladder = budget_for(statement, point)
        with suppress(OutOfSteps, RecursionError):
            for rung, (bits, closed_forms, weight) in enumerate(ladder if self._proved else ()):
                run = self._runs.setdefault((text, rung), _Run(statement, point, 0))
                run.statement, run.steps_left = statement, STEPS // weight
                with n.precision(bits, closed_forms):
                    judgement = judge_once(run)
                    if judgement.reason:
                        break
                    if not judgement.blurred and (
                        judgement.status != "undecided" or (judgement.met and _only_ties_are_open(run))
                    ):
                        return judgement
        return judge(statement, point, STEPS, ladder)


def _only_ties_are_open(run: Valuation) -> bool:
    """Whether each comparison of the conclusion is true, or has sides that agree to many digits."""
    try:
        run.define_all()
        for part, place in all_demands(run):
            if not run.value(part, place):
                if part.op not in ("le", "eq") or part.args[0].sort == "vector":
                    return False
                left, right = (n.ball(run.value(side, place)) for side in part.args)
                if not abs(left - right) < _TIED * (1 + abs(right)):
                    return False
    except (n.Undefined, n.Undecided):
        return False
    return True
