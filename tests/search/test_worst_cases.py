"""False claims that take a particular kind of point, and what the search says of its own limits."""

from fractions import Fraction as F

import numpy as np
import pytest

from verify import Claim
from verify.files import InputError
from verify.language.evaluation.floats.batch import Batch
from verify.language.evaluation.points import Irrational, Point
from verify.search.attack import attack
from verify.search.climbing.scoring import Hunt
from verify.search.confirming.judging import judge
from verify.search.confirming.tracing import trace
from verify.search.indeterminate import explain_undefined
from verify.search.proposing.frames import Frame
from verify.search.proposing.rounding import FULL

ROUNDS = "for t in range(1, T+1)"
LOSS = {"d": "integer>=1", "f": "loss[d]", "u": "vector[d]"}
RUN = LOSS | {"T": "integer>=1", "L": "positive"}


def statement(text, variables, **parts):
    return Claim("c", text, variables=variables, **parts).statement()


def descent(bound):
    return statement(
        f"f(x[T]) - f(u) <= L*norm(v - u)^2/({bound})",
        RUN | {"v": "vector[d]"},
        define=["x[0] = v", f"x[t] = x[t-1] - grad(f, x[t-1])/L {ROUNDS}"],
        assume=["convex(f)", "smooth(f, L)", "grad(f, u) == 0"],
    )


FALSE = {
    "a Huber loss": descent("4*T + 3"),
    "implicit steps": statement(
        "norm(x[T] - u) <= norm(x[0] - u)/(1 + L)^T",
        RUN | {"x": "sequence[0..T] of vector[d]"},
        assume=["convex(f)", "grad(f, u) == 0", f"all(x[t] == x[t-1] - L*grad(f, x[t]) {ROUNDS})"],
    ),
    "seven fair signs": statement(
        f"E(abs(sum(z[t] {ROUNDS}))) <= 2",
        {"T": "integer>=1", "z": "noise sequence[T] of real"},
        assume=[f"all(abs(z[t]) <= 1 {ROUNDS})"],
    ),
    "a long run": statement(f"sum(1/t {ROUNDS}) <= 10", {"T": "integer>=1"}),
    "every step tight": statement(
        "h[T] <= 0.85*C/T",
        {"T": "integer>=1", "C": "positive", "h": "sequence[0..T] of nonnegative"},
        assume=["h[0] == 0", f"all(h[t] <= h[t-1]*t/(t+2) + C/(t+2)^2 {ROUNDS})"],
    ),
    "a square root": statement("x^2 != 7", {"x": "real"}),
    "a root of a quadratic": statement("x < 0", {"x": "real"}, assume=["x^2 == x + 1"]),
    "two equations": statement("x <= y", {"x": "real", "y": "real"}, assume=["x + y == 3", "x*y == 1"]),
    "a given variance": statement("E(A^3) <= 5", {"A": "random real"}, assume=["E(A) == 0", "Var(A) == 1"]),
    "a given inner product": statement(
        "norm(v) >= 0.8", {"u": "vector[2]", "v": "vector[2]"}, assume=["norm(u) <= 1", "dot(u, v) == 0.71"]
    ),
    "an irrational vector": statement(
        "v[1] < 0", {"v": "vector[2]"}, assume=["v[2] == v[1]", "norm(v) == 1"]
    ),
}


HEAVY = ("every step tight", "seven fair signs", "a Huber loss")


@pytest.mark.parametrize("need", [pytest.param(n, marks=[pytest.mark.slow] * (n in HEAVY)) for n in FALSE])
def test_refuted_at_a_point_that_can_be_stored(need):
    point = attack(FALSE[need], effort="normal" if need == "a long run" else "quick").counterexample.point
    assert judge(FALSE[need], Point.from_json(point.to_json(), FALSE[need])).status == "fails"


def test_a_tight_bound_shows_a_ratio_near_one_even_when_proved():
    outcome = attack(descent("4*T + 2"), proved=True)
    assert not outcome.counterexample and 0.999 < outcome.worst_ratio <= 1


@pytest.mark.slow
def test_cocoercivity_fails_on_a_domain():
    variables = LOSS | {"X": "domain[d]", "u": "point of X", "v": "point of X", "L": "positive"}
    text = "L*dot(grad(f, u) - grad(f, v), u - v) >= norm(grad(f, u) - grad(f, v))^2"
    assert attack(statement(text, variables, assume=["convex(f, X)", "smooth(f, X, L)"])).counterexample


@pytest.mark.parametrize("family", ["convex", "huber", "piecewise"])
def test_both_evaluators_agree_on_losses_and_prox_minimises(family):
    read = statement(
        "f(z) + norm(z - u)^2 <= f(v) + norm(v - u)^2",
        LOSS | {"v": "vector[d]"},
        define=["z = prox(f, 1/2, u)", "g = grad(f, u)", "y = f(u)"],
    )
    hunt = Hunt(read, 0, 1e6)
    genome = hunt.genome(Frame((("d", F(2)),), losses=family))
    with np.errstate(all="ignore"):
        batch = Batch(genome.program, genome.decode(hunt.rng.normal(0, 1, (genome.size, 20))))
        for column in range(20):
            point = genome.point(batch, column, FULL)
            # Rounding may take a curvature just below 0.
            if judge(read, point).status != "undefined":
                assert judge(read, point).status == "holds"
                for symbol in (definition.symbol for definition in read.definitions):
                    floats = batch.table(symbol).array[..., column].ravel()
                    np.testing.assert_allclose(floats, trace(read, point)[symbol.name], rtol=1e-9, atol=1e-12)


def test_a_formula_without_a_value_is_no_counterexample():
    read = statement("x == x", {"x": "real"})
    assert judge(read, Point({"x": Irrational("1/0")})).status == "unmet"
    for formula in ("y", "1 < 2", "1 +"):
        with pytest.raises(InputError, match="bad value for x"):
            Point.from_json({"format": 2, "values": {"x": {"formula": formula}}}, read)


@pytest.mark.parametrize(
    ("text", "variables", "assume", "expected"),
    [
        ("f(u) <= f(0)", LOSS, ["lipschitz(f, 0)"], ("f was constant",)),
        ("f(u) <= f(0) + norm(u)", LOSS, ["lipschitz(f, 1)", "convex(f)"], ()),
        (
            "implies(exp(x) < x, x > 1)",
            {"x": "real"},
            [],
            ("the conclusion's condition was false, or its range empty",),
        ),
        ("max(x - 1, 0) <= x", {"x": "[0,1]"}, [], ("max(x - 1, 0) was 0",)),
        (f"sum(t {ROUNDS}) <= 1", {"T": "integer>=1"}, ["T^2 <= T"], ("T was 1",)),
        ("E(A)^2 >= E(A^2)", {"A": "random real"}, ["A == E(A)"], ("A was the same in all outcomes",)),
    ],
)
def test_says_what_stayed_trivial(text, variables, assume, expected):
    assert attack(statement(text, variables, assume=assume), effort="quick").blind_spots == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x*log(x) >= -1", ["0*log(0)", "`(x*log(x) if x != 0 else 0)`", "nothing but 0*log(0)"]),
        ("x*log(x) >= -1/3", ["0*log(0)", "if x != 0 else 0", "something else breaks the claim too"]),
        ("x/x == 1", ["0/0", "makes the claim false, so assume that `x` is not 0", "nothing but 0/0"]),
        ("1/x >= 0", []),
    ],
)
def test_explains_an_indeterminate_form(text, expected):
    lines = explain_undefined(statement(text, {"x": "nonnegative"}), Point({"x": 0}), "quick", 0)
    assert len(lines) == len(expected) and all(
        part in line for part, line in zip(expected, lines, strict=True)
    )


@pytest.mark.parametrize(("divisions", "advised"), [(3, True), (40, False)])
def test_no_advice_is_sought_for_a_tower_of_quotients(divisions, advised):
    tower = statement("x" + "/x" * divisions + " >= 0", {"x": "nonnegative"})
    assert bool(explain_undefined(tower, Point({"x": 0}), "quick", 0)) == advised
