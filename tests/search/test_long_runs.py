"""Witnesses that only long runs show."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest

from verify import Claim, Constant
from verify.language.evaluation.points import Point
from verify.search import witnesses
from verify.search.attack import PLANS
from verify.search.confirming.judging import LADDER, judge
from verify.search.confirming.precision import budget_for, judge_patiently

# The best constant is 1, with u following a. Up to T = 100, the second term alone covers the sum.
SWINGS = "sum((a[t] - a[t+1])*u[t] for t in range(1, T))/2"


@pytest.mark.parametrize(
    ("text", "constant", "low", "high"),
    [
        (f"{SWINGS} <= c*T + 10*sqrt(T)", Constant("c", "3"), 0.65, 1),
        (f"c*T <= 2*T + 10*sqrt(T) - {SWINGS}", Constant("c", "1/2", improves="up"), 1, 1.35),
    ],
)
def test_the_estimate_is_followed_past_a_lower_order_term(monkeypatch, text, constant, low, high):
    monkeypatch.setattr(witnesses, "_STEPS_PER_HORIZON", 100_000)
    monkeypatch.setitem(PLANS, ("deep", False), replace(PLANS["deep", False], longest=1024))
    variables = {"T": "integer>=2", "a": "sequence[T] of [-1,1]", "u": "sequence[T] of [-1,1]"}
    claim = Claim("swings", text, variables=variables, constants={"c": constant})
    *_, longest = witnesses.long_witnesses(claim, constant)
    assert longest.beyond
    assert low < longest.value < high
    assert len(json.dumps(longest.point.to_json())) < 1000


def test_the_precision_rises_with_the_horizon():
    define = ["x[0] = sqrt(2)/2", "x[t] = 4*x[t-1]*(1 - x[t-1]) for t in range(1, T+1)"]
    statement = Claim("chaos", "x[T] < 0", variables={"T": "integer>=1"}, define=define).statement()
    point = Point({"T": F(3000)})
    assert judge(statement, point, ladder=LADDER[-1:]).status == "undecided"
    assert judge_patiently(statement, point).status == "fails"


@pytest.mark.parametrize("horizon", [200, 1000, 2048, 10_000])
def test_no_precision_is_tried_that_costs_as_much_as_a_higher_one(horizon):
    statement = Claim(
        "sum", "sum(a) < 0", variables={"T": "integer>=1", "a": "sequence[T] of real"}
    ).statement()
    _, (_, *rungs) = budget_for(statement, Point({"T": F(horizon)}))
    rising = [(bits, weight) for bits, closed, weight in rungs if not closed and bits <= 320 + 6 * horizon]
    assert len({weight for _, weight in rising}) == len(rising)
    assert rising[-1][0] == 320 + 6 * horizon
