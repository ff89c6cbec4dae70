"""mpmath's side: it confirms what breaks a claim, objects to what does not, and keeps quiet about ties."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import verify.paper
from verify import Claim
from verify.language.evaluation.points import Loss, Point, Region, Tree
from verify.loading.selection import Source
from verify.recheck import DisagreementError
from verify.recheck.numeric.points import confirms
from verify.search.attack import attack

F = Fraction


def at(text, x, **more):
    return Claim("claim", text, variables={"x": "real"}, **more).statement(), Point({"x": F(x)})


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("exp(x) <= 1 + x", "1/1000"),
        ("exp(x) <= 1 + x", F(1, 10**120)),
        ("(7*x - 3)**2 > 0", "3/7"),
        ("x/x == 1", 0),
        ("log(x) < 5", -1),
        ("x**0.5 >= 0", -1),
        ("floor(log2(x)) < 3", 8),
        ("gamma(x) > 0", -2),
        ("max(x for k in range(1, 1)) > 0", 1),
        ("(1 if sqrt(x)**2 == x else 0) < 1", 2),
    ],
)
def test_it_confirms(text, x):
    assert confirms(*at(text, x))


@pytest.mark.parametrize(
    "text", ["log(x**3) < 3*log(x)", "sqrt(x)**2 - 2 < 0", "1/(sqrt(x)**2 - 2) > 0", "sin(pi) > 0"]
)
def test_it_cannot_tell_a_tie(text):
    assert not confirms(*at(text, 2))


@pytest.mark.parametrize(
    ("text", "x", "more", "finding"),
    [
        ("exp(x) >= 1 + x", 1, {}, "meets the conclusion"),
        ("x == 0 or 1/x > 0", 0, {}, "meets the conclusion"),
        ("x < 0", 1, {"assume": ["log(x) > 1"]}, "does not meet"),
        ("x < 0", 0, {"assume": ["1/x > 1"]}, "does not meet"),
    ],
)
def test_it_objects(text, x, more, finding):
    with pytest.raises(DisagreementError, match=finding):
        confirms(*at(text, x, **more))


HUBER = Loss((F(0), F(0)), (F(0), F(0)), bends=(((F(-1), F(1), F(1)),), ((F(-1), F(1), F(1)),)))
KINKED = Loss((F(1), F(0)), (F(0), F(1)), kink=F(2), curvature=F(1))
VALUES = {
    "d": 2,
    "v": (F(3), F(-4)),
    "f": HUBER,
    "h": KINKED,
    "B": Region("ball", (F(1),)),
    "C": Region("box", (F(0), F(0), F(1), F(2))),
    "S": Region("simplex"),
    "A": (F(1), F(2), F(3), F(8)),
}
DECLARED = {
    "d": "integer>=1",
    "v": "vector[d]",
    **dict.fromkeys("fh", "loss[d]"),
    **dict.fromkeys("BCS", "domain[d]"),
    "A": "random real",
}


@pytest.mark.parametrize(
    "fact",
    [
        "proj(B, v) == v/5 and proj(C, v)[1] == 1 and proj(C, v)[2] == 0 and proj(S, v/70)[1] == 11/20",
        "argmin(B, v, v) == -v/5 and argmin(C, v, v)[2] == 2 and argmin(S, v, v)[2] == 1",
        "diam(B) == 2 and 2.2 < diam(C) < 2.3 and 1.4 < diam(S) < 1.5 and not v in C",
        "f(v) == 6 and grad(f, v)[2] == -1 and prox(f, 1, v)[1] == 2 and prox(f, 9, v) == v/10",
        "h(v) == 36 and grad(h, v)[2] == -7 and prox(h, 1, v)[1] == 0 and prox(h, 1, v)[2] == -1/2",
        "convex(f) and not convex(f, 1/9) and smooth(f, 1) and not smooth(f, 0.9) and not smooth(h, 9)",
        "lipschitz(f, 1.5) and not lipschitz(f, 1.4) and lipschitz(h, C, 5) and not lipschitz(h, C, 4.9)",
        "E(A) == 4.4 and E(E(A, 1)**2) == 749/30 and measurable(E(A, 1), 1) and not measurable(A, 1)",
    ],
)
def test_the_values_of_domains_losses_and_expectations(fact):
    point = Point(VALUES, Tree(((1, 2), (2, 2)), (F(1), F(1), F(1), F(2))))
    assert confirms(Claim("denial", f"not ({fact})", variables=DECLARED).statement(), point)


def test_it_follows_a_recurrence_that_the_search_broke():
    claim = Claim(
        "ogd",
        "sum(dot(g[t], x[t] - u) for t in range(1, T+1)) <= diam(X)*sqrt(T)/2",
        variables={
            "d": "integer>=1",
            "T": "integer>=3",
            "X": "domain[d]",
            "u": "point of X",
            "g": "sequence[T] of vector[d]",
        },
        define=["x[1] = proj(X, 0*u)", "x[t+1] = proj(X, x[t] - g[t]/sqrt(t))"],
        assume=["all(norm(g[t]) <= 1 for t in range(1, T+1))"],
    )
    assert confirms(claim.statement(), attack(claim.statement(), effort="quick").counterexample.point)


def test_it_confirms_the_paper_s_counterexamples():
    claims = {claim.id: claim for claim in Source("package", "verify.paper").load().claims}
    files = list(Path(verify.paper.__file__).parent.rglob("*.counterexample.json"))
    assert len(files) >= 9
    for stored in (json.loads(file.read_text()) for file in files):
        statement = claims[stored["claim"]].statement()
        assert confirms(statement, Point.from_json(stored["point"], statement)), stored["claim"]
