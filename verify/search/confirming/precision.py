"""The precision that long runs need.

A ball that feeds back into its own run widens by some bits in every round: about two, for AdaHedge over
restarted learners. So the precision has to rise with the horizon.
"""

from verify.language.core.statement import Statement
from verify.language.evaluation.points import Point
from verify.search.confirming.judging import LADDER, STEPS, Judgement, Rung, judge
from verify.search.proposing.sizes import size_roles

__all__ = ["budget_for", "horizon_of", "judge_patiently"]

_LONG = 200  # rounds
_LONG_STEPS = 20_000_000
_BITS_PER_ROUND = (0.6, 2.4, 6)
_BITS_PER_WEIGHT = 1500  # With the steps above, this keeps a run within about 3 GB.


def horizon_of(statement: Statement, point: Point) -> int:
    horizons = [symbol.name for symbol, role in size_roles(statement).items() if role == "horizon"]
    return max([1, *(int(point.values.get(name) or 0) for name in horizons)])


def budget_for(statement: Statement, point: Point) -> tuple[int, tuple[Rung, ...]]:
    """Steps and precisions."""
    horizon = horizon_of(statement, point)
    if horizon < _LONG:
        return STEPS, LADDER
    rising = [320 + int(rate * horizon) for rate in _BITS_PER_ROUND]
    # A step costs about the same at all precisions of one weight, so only the highest of them is tried.
    highest = {1 + bits // _BITS_PER_WEIGHT: bits for bits in (320, *rising)}
    rungs = [LADDER[0], *((bits, False, weight) for weight, bits in highest.items())]
    return _LONG_STEPS, (*rungs, *(rung for rung in LADDER if rung[1] or rung[0] > rising[-1]))


def judge_patiently(statement: Statement, point: Point) -> Judgement:
    return judge(statement, point, *budget_for(statement, point))
