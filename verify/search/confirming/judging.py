"""The rigorous verdict on one point. Nothing else in the search can refute a claim."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from verify.language.core.statement import Statement
from verify.language.core.terms import Term, subterms
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Point
from verify.language.evaluation.rigorous import OutOfSteps, Place
from verify.language.evaluation.rules import limits
from verify.language.evaluation.valuation import Misfit, Valuation

__all__ = ["Judgement", "judge"]

Status = Literal["holds", "fails", "undefined", "unmet", "undecided"]
Reason = Literal["false", "undefined", "index out of range"]
STEPS = 5_000_000  # entries and summands; a step takes a few microseconds
Rung = tuple[int, bool, int]  # bits, whether to carry closed forms, how many times a step is counted
LADDER = ((96, False, 1), (320, False, 1), (320, True, 40), (1280, False, 3), (5120, False, 20))
_BLURRED = math.nan  # a ratio that needs more precision


@dataclass(frozen=True)
class Judgement:
    status: Status
    ratio: float | None = None  # left/right of the tightest inequality; above 1 is a violation
    detail: str = ""
    reason: Reason | None = None  # set exactly when the point refutes the statement
    met: bool = False  # the hypotheses are confirmed, even if the conclusion is undecided
    steps: int = 0

    @property
    def blurred(self) -> bool:
        return self.ratio is _BLURRED


def judge(
    statement: Statement, point: Point, steps: int = STEPS, ladder: Sequence[Rung] = LADDER
) -> Judgement:
    """Raises the precision until the point is decided or the steps are spent."""
    judgement, spent, last = Judgement("undecided"), 0, 0
    for bits, closed_forms, weight in ladder:
        allowed = (steps - spent) // weight
        if last > allowed:
            continue
        valuation = Valuation(statement, point, allowed)
        try:
            with n.precision(bits, closed_forms), closing(valuation):
                latest = judge_once(valuation)
        except (OutOfSteps, RecursionError):
            spent += allowed * weight
            if judgement.status == "undecided":
                judgement = replace(judgement, detail=judgement.detail or "too large to evaluate")
            break
        if latest.status != "undecided" or (judgement.status == "undecided" and latest.met >= judgement.met):
            judgement = latest
        last = allowed - valuation.steps_left
        spent += (last + 20) * weight
        if judgement.status != "undecided" and not judgement.blurred:
            break
    return replace(judgement, steps=spent, ratio=None if judgement.blurred else judgement.ratio)


@lru_cache(maxsize=256)
def _assumptions(statement: Statement) -> list[tuple[Term, str]]:
    declared = [
        (fact, f"{variable.symbol.name} is not `{variable.text}`")
        for variable in statement.variables
        for fact in variable.facts()
    ]
    assumed = [(fact, f"hypothesis {k} is not met") for k, fact in enumerate(statement.hypotheses, 1)]
    return declared + assumed


def _truth(valuation: Valuation, formula: Term) -> n.Truth:
    outcomes = valuation.outcomes if formula.random else [0]
    return n.every([valuation.value(formula, (outcome,)) for outcome in outcomes])


def check_hypotheses(valuation: Valuation) -> Judgement | None:
    """None if they are confirmed."""
    complaint, confirmed = "a declaration is undefined", True
    try:
        valuation.check_shapes()
        for fact, complaint in _assumptions(valuation.statement):
            try:
                truth = _truth(valuation, fact)
            except n.Undecided:
                truth = None
            if truth is False:
                return Judgement("unmet", detail=complaint)
            confirmed &= bool(truth)
    except Misfit as misfit:
        return Judgement("unmet", detail=str(misfit))
    except n.Undefined as undefined:
        return Judgement("unmet", detail=f"{complaint}: {undefined.args[0]}")
    except n.Undecided:
        confirmed = False
    return None if confirmed else Judgement("undecided", detail="the hypotheses could not be decided")


def judge_once(valuation: Valuation) -> Judgement:
    """At the precision in force."""
    if doubt := check_hypotheses(valuation):
        return doubt
    conclusion, defined = valuation.statement.conclusion, True
    try:
        try:
            valuation.define_all()
        except n.Undecided:
            defined = False
        truth = _truth(valuation, conclusion)
    except n.Undefined as undefined:
        what, where = (*undefined.args, "")[:2]
        reason: Reason = "index out of range" if isinstance(undefined, n.OutOfRange) else "undefined"
        what += "" if reason != "undefined" else " is undefined"
        return Judgement("undefined", None, f"{what}, in {where}" if where else what, reason, met=True)
    except Misfit as misfit:
        return Judgement("unmet", detail=str(misfit))
    except n.Undecided:
        return Judgement("undecided", detail="a branch or a side condition is too close to call", met=True)
    ratio, detail = _summary(valuation, truth)
    if truth is False:
        return Judgement("fails", ratio, detail, "false", met=True)
    return Judgement("holds" if truth and defined else "undecided", ratio, met=True)


def demands(valuation: Valuation, formula: Term, place: Place) -> Iterator[tuple[Term, Place]]:
    """Parts of a formula, each of which must be true for the formula to be defined and true."""
    if formula.op == "and":
        for part in formula.args:
            yield from demands(valuation, part, place)
    elif formula.op == "forall":
        low, high, body = limits(formula)
        for index in valuation.span(low, high, place):
            yield from demands(valuation, body, (*place, index))
    elif formula.op == "surely":
        for outcome in valuation.outcomes:
            yield from demands(valuation, formula.args[0], (outcome, *place[1:]))
    elif formula.op == "implies":
        if valuation.value(formula.args[0], place):
            yield from demands(valuation, formula.args[1], place)
    else:
        yield formula, place


def all_demands(valuation: Valuation) -> Iterator[tuple[Term, Place]]:
    conclusion = valuation.statement.conclusion
    for outcome in valuation.outcomes if conclusion.random else [0]:
        yield from demands(valuation, conclusion, (outcome,))


def _ratio(left: n.Number, right: n.Number) -> float | None:
    if n.lt(0, right):
        quotient = n.ball(left) / n.ball(right)
    elif n.lt(left, 0) and n.lt(right, 0):
        quotient = n.ball(right) / n.ball(left)
    else:
        return None
    value = float(quotient)
    return None if math.isinf(value) else value if quotient.rad() < 1e-9 * (1 + abs(value)) else _BLURRED


def _summary(valuation: Valuation, truth: n.Truth) -> tuple[float | None, str]:
    """The largest ratio, and the first comparison that fails."""
    ratios: list[float] = []
    detail, partial = "", False
    try:
        for part, place in all_demands(valuation):
            if part.op not in ("le", "lt", "eq"):
                partial = partial or any(inner.op in ("le", "lt") for inner in subterms(part))
                continue
            left, right = (valuation.value(side, place) for side in part.args)
            ratio = None if part.op == "eq" else _ratio(left, right)
            ratios += [] if ratio is None else [ratio]
            if truth is False and not detail and valuation.value(part, place) is False:
                detail = _failure(part, place, left, right)
    except (n.Undefined, n.Undecided):  # A later part, which the first false one cuts off.
        pass
    largest = _BLURRED if _BLURRED in ratios else max(ratios, default=None)
    # Where the inequality that matters may be inside an `or` or an `any`, the others' ratio would mislead.
    if largest is not None and largest < 1 and (partial or truth is False):
        largest = None
    return largest, detail or "the conclusion is false"


def _failure(comparison: Term, place: Place, left: n.Number, right: n.Number) -> str:
    flipped = comparison.hint == ">"
    sign = {"le": ("<=", ">="), "lt": ("<", ">"), "eq": ("==", "==")}[comparison.op][flipped]
    sides = [n.text(left), n.text(right)][:: -1 if flipped else 1]
    detail = f"{sides[0]} {sign} {sides[1]} is false"
    if sides[0] == sides[1] and type(left) is not tuple and not n.eq(left, right):
        detail += f", by {n.text(n.absolute(left - right))}"
    if place[1:]:
        detail += f" at index {', '.join(map(str, place[1:]))}"
    return detail + (f" in outcome {place[0] + 1}" if comparison.random else "")
