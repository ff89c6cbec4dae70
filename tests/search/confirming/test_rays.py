"""A witness speaks for the values beyond it only where that is so."""

import random
from fractions import Fraction as F

import pytest

from verify import Claim, Constant
from verify.language.core.terms import num
from verify.language.evaluation.points import Point
from verify.search.confirming.judging import judge
from verify.search.witnesses import witness_at

POINT = Point({"x": F(1, 2)})


def witnessed(text, improves, **details):
    constant = Constant("c", "1", improves=improves)
    claim = Claim("a", text, variables={"x": "[0,1]"}, constants={"c": constant}, **details)
    return claim, witness_at(claim, constant, POINT)


@pytest.mark.parametrize(
    ("text", "improves", "details", "beyond"),
    [
        ("x <= min(3*c - c*x, 5)", "down", {}, True),
        ("c*log(x) <= x - 1", "down", {}, True),
        ("c*log(x) <= 3*(x - 1)", "up", {}, False),
        ("x <= 1/c", "up", {}, True),
        ("1/c <= 4*x", "down", {}, False),
        ("x <= c^2", "down", {}, False),
        ("x <= c^(3/2)", "down", {}, True),
        ("c^2*sqrt(c) <= 4*x", "up", {}, True),
        ("sqrt(c - x) >= 0", "down", {}, True),
        ("any(k*x <= c for k in range(1, 4))", "down", {}, True),
        ("x <= c or c <= -5", "down", {}, False),
        ("c*x == x", "down", {}, False),
        ("x <= y[3]", "down", {"define": ["y[0] = 0", "y[t] = y[t-1] + c*t for t in range(1, 4)"]}, True),
        ("x <= 0", "up", {"assume": ["x <= c"]}, True),
        ("x <= 0", "up", {"assume": ["x <= c", "c <= 9"]}, False),
        ("x <= 0", "up", {"assume": ["x <= c", "sqrt(9 - c) <= 100"]}, False),
    ],
)
def test_what_is_confirmed(text, improves, details, beyond):
    assert witnessed(text, improves, **details)[1].beyond == beyond


def test_no_value_beyond_a_confirmed_witness_satisfies_a_random_claim():
    rng, confirmed = random.Random(0), 0
    forms = "(A+B) (A-B) (A*B) (A/B) min(A,B) max(A,B) abs(A) atan(A) sqrt(A) log(A) (A)^2 (A)^(-1) (1/2)^(A)"

    def term(depth):
        if not depth:
            return rng.choice(["c", "c", "x", "3", "(-2)"])
        return (
            rng.choice(forms.split()).replace("A", term(depth - 1)).replace("B", term(rng.randrange(depth)))
        )

    for _ in range(120):
        way = rng.choice([-1, 1])
        details = {"assume": [f"{term(1)} <= 3"]} if rng.random() < 0.3 else {}
        claim, witness = witnessed(f"{term(2)} <= {term(1)}", "up" if way > 0 else "down", **details)
        if witness and witness.beyond and abs(witness.value) < 100:
            confirmed += 1
            for step in (F(1, 7), 1, 3, 10, 200):
                statement = claim.statement({"c": num(witness.value + way * step)})
                assert judge(statement, POINT).status not in ("holds", "unmet"), claim.claim
    assert confirmed > 10
