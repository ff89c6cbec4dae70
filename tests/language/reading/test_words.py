"""The whole space, prox, the words that are spelt out, and what is out of scope."""

from fractions import Fraction as F

import pytest

from verify import Claim
from verify.kernel import DEFINITIONS
from verify.language.core.binding import assign
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, TermError, make
from verify.language.evaluation.points import Loss, Point, Tree
from verify.language.reading.parser import parse
from verify.language.writing.printing import to_text
from verify.language.writing.typesetting import to_latex
from verify.provers.prover import Prover
from verify.search.confirming.judging import judge

VARIABLES = {
    **{"d": "integer>=1", "f": "loss[d]", "v": "vector[d]", "x": "real", "k": "integer"},
    **{"A": "random real", "B": "random real"},
}
HUBER = Loss((0, 0), (0, 0), bends=(((F(-1), F(1), F(2)),),) * 2)
POINT = Point(
    {"d": 2, "f": HUBER, "v": (3, F(-3, 2)), "x": F(1, 2), "k": 2, "A": (0, 4), "B": (2, -2)},
    Tree(((1, 2),), (F(3), F(1))),
)


def statement(text, **more):
    return Claim("c", text, variables=VARIABLES | more).statement()


@pytest.mark.parametrize(
    "text",
    [
        "convex(f) and not convex(f, x)",
        "smooth(f, 2) and not smooth(f, 1)",
        "lipschitz(f, 3) and not lipschitz(f, 2) and close(f, f, 6)",
        "prox(f, 1, v)[1] == 1 and prox(f, 1, v)[2] == -0.5",
        "f(v) == 7 and grad(f, v/2)[2] == -1.5",
        "P(A > 1) == 0.25 and (P(A > 1, 1) == 1 or A == 0)",
        "Var(A) == 3 and Cov(A, B) == -3 and Var(A, 1) == 0",
        "binomial(5, k) == 10 and binomial(1, k) == 0 and binomial(5, -k) == 0 and binomial(x, k) == -0.125",
        "abs(asin(x) - pi/6) + abs(acos(x) - pi/3) + abs(acos(-1) - pi) < 1e-20",
        "iff(x > 1, k > 5) and not iff(x > 0, k > 5) and not iff(x > 1, k > 1)",
        "norm(v, 1) == 4.5 and norm(2*v, inf) == 6",
    ],
)
def test_means_what_it_says_and_prints_as_written(text):
    read = statement(text)
    assert judge(read, POINT).status == "holds"
    assert to_text(read.conclusion, read.names) == text
    assert "?" not in to_latex(read.conclusion, read.names)


@pytest.mark.parametrize(
    ("text", "same", "more"),
    [
        ("convex(f, R^d, 0) and smooth(f, ℝ^d, x)", "convex(f) and smooth(f, x)", {}),
        ("convex(f, R^d) and proj(R^d, v) == v", "convex(f) and v == v", {}),
        (
            "lipschitz(f, R^d, R) and smooth(f, R^d)",
            "lipschitz(f, R) and smooth(f, pow(R, d))",
            {"R": "real"},
        ),
        ("norm(v, 2) == norm(v, oo)", "norm(v) == max(abs(c) for c in v)", {}),
        ("Pr(A > P) > 0", "E(1 if A > P else 0) > 0", {"P": "real"}),
    ],
)
def test_other_spellings(text, same, more):
    read = statement(text, **more)
    assert (
        read.conclusion == parse(same, read.names) == parse(to_text(read.conclusion, read.names), read.names)
    )


def test_a_declared_name_wins():
    claim = Claim("c", "y == prox(v)", variables=VARIABLES | {"prox": "loss[d]"}, define=["y = prox(v)"])
    assert claim.statement().conclusion.args[1].op == "value"


@pytest.mark.parametrize("text", ["prox(f, 0, v) == v", "prox(h, 1, v) == v", "asin(k) > 0"])
def test_undefined(text):
    point = Point({**POINT.values, "h": Loss((0, 0), (0, 0), curvature=F(-1, 9))}, POINT.tree)
    assert judge(statement(text, h="loss[d]"), point).status == "undefined"


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        ("diam(R^d) > 0", {}, "compact domain"),
        ("argmin(R^d, v, v) == v", {}, "compact domain"),
        ("convex(f, R^3, 0)", {}, "the vectors' dimension"),
        ("convex(f, R^d)", {"R": "real"}, "could be a modulus"),
        ("norm(v, 3) > 0", {}, "1, 2 or inf"),
        ("det(x) > 0", {}, "matrices are not supported"),
        ("v⊤v > 0", {}, "matrices are not supported"),
        ("x > 0", {"M": "matrix[d, d]"}, "matrices are not supported"),
        ("x > 0", {"M": "R^(d×d)"}, "matrices are not supported"),
        ("integrate(x, (x, 0, 1)) > 0", {}, "integrals are not supported"),
        ("limit(1/k, k, oo) == 0", {}, "limits are not supported"),
        ("lim(k -> oo, 1/k) == 0", {}, "limits are not supported"),
        ("sum(1/n^2 for n in range(1, oo)) < 2", {}, "infinite sums and products are not supported"),
        ("A is independent of B", {}, "independence is not supported"),
        ("x > 0", {"a": "sequence[oo] of real"}, "infinite sums are not supported"),
        ("independent(A, B)", {}, "independence is not supported"),
        ("x > 0", {"Z": "iid sequence[k] of real"}, "independence is not supported"),
    ],
)
def test_refused(text, more, message):
    with pytest.raises(ClaimError, match=message):
        statement(text, **more)


def test_the_whole_space_cannot_stand_for_a_domain():
    domain = Symbol("X", "domain")
    with pytest.raises(TermError):
        assign(make("diam", domain()), {domain: make("space")})


def test_coordinates_are_known_only_in_the_dimension_of_the_claim():
    for length, proved in (("d", True), ("1", False)):
        text = f"dot(v, v) == sum(v[i]*v[i] for i in range(1, {length}+1))"
        claim = Claim("c", text, variables={"d": "integer>=1", "v": "vector[d]"})
        claim.proof(lambda p, length=length: p.done(DEFINITIONS["def:coordinates"](d=length, w="v")))
        assert bool(Prover().prove(claim).theorem) == proved


@pytest.mark.parametrize(("modulus", "proved"), [("positive", True), ("real", False)])
def test_prox_is_defined_for_a_strongly_convex_loss(modulus, proved):
    variables = {"d": "integer>=1", "f": "loss[d]", "v": "vector[d]", "mu": modulus}
    claim = Claim("c", "norm(prox(f, 1, v)) >= 0", variables=variables, assume=["convex(f, mu)"])
    claim.proof(lambda p: p.done())
    assert bool(Prover().prove(claim).theorem) == proved


def test_a_point_is_in_the_later_format_only_if_it_needs_it():
    read, plain = statement("x > 0"), Point({**POINT.values, "f": Loss((1, 0), (0, 0))}, POINT.tree)
    assert [point.to_json()["format"] for point in (plain, POINT)] == [1, 2]
    assert "bends" not in plain.to_json()["values"]["f"]
    assert all(Point.from_json(point.to_json(), read) == point for point in (plain, POINT))


@pytest.mark.parametrize("text", ["binomial(log(x), 2 - k) == 1", "binomial(log(x), -1) == 0"])
def test_a_binomial_needs_its_first_argument_even_without_a_factor(text):
    assert judge(statement(text), POINT).status == "holds"
    undefined = text.replace("log(x)", "log(-x)")
    assert judge(statement(undefined), POINT).status == "undefined"
    assert Prover().prove(Claim("c", text, variables={"x": "real", "k": "integer"})).theorem is None
