"""The float and the rigorous evaluator, and the conditions that the kernel proves, against one another."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import Claim
from verify.language.core.terms import conj
from verify.language.evaluation.floats.batch import Batch
from verify.language.evaluation.points import KINDS, Point
from verify.search.climbing.scoring import Hunt
from verify.search.confirming.judging import judge
from verify.search.confirming.tracing import trace
from verify.search.proposing.frames import Frame
from verify.search.proposing.rounding import FULL, repair

ROUNDS = "for t in range(1, T+1)"
EVERYTHING = Claim(
    "everything",
    "T >= 1",
    variables={
        "d": "integer>=1",
        "T": "integer>=1",
        "X": "domain[d]",
        "f": "sequence[T] of loss[d]",
        "a": "sequence[T] of real",
        "k": "sequence[T] of integer in [1,3]",
        "v": "vector[d]",
        "e": "noise sequence[T] of vector[d]",
    },
    define=[
        "x[1] = proj(X, v)",
        f"x[t+1] = proj(X, x[t] - (grad(f[t], x[t]) + e[t])/t) {ROUNDS}",
        f"best[t] = f[t](argmin(X, v*a[t], x[t])) + diam(X)*v[d] {ROUNDS}",
        f"mean[t] = E(norm(x[T+1]), t-1) + E(dot(e[t], e[t])) {ROUNDS}",
        f"window[t] = sum(a[s] for s in range(max(1, t-k[t]), t+1)) + a[k[t]] {ROUNDS}",
        f"peak[t] = max(a[s] for s in range(1, t+1)) * prod(a[s] for s in range(t, T)) {ROUNDS}",
        f"corner[t,i] = a[t]*a[i] + t % i {ROUNDS} for i in range(1, t+1)",
        "z[0] = 1",
        "z[1] = a[1]",
        "z[t] = z[t-2]/2 + sum(z[s]*corner[t,s] for s in range(1, t))/t**3 for t in range(2, T+1)",
    ],
)


@pytest.mark.parametrize("kind", KINDS)
def test_floats_agree_with_rigorous_values(kind):
    statement = EVERYTHING.statement()
    hunt = Hunt(statement, 0, 1e6)
    genome = hunt.genome(Frame((("d", F(2)), ("T", F(5))), kind, "any", ((0, 2), (2, 3))))
    with np.errstate(all="ignore"):
        batch = Batch(genome.program, genome.decode(hunt.rng.normal(0, 0.7, (genome.size, 3))))
        point = repair(statement, genome.point(batch, 1, FULL), FULL, 10**6)[0]
        assert judge(statement, point).status == "holds"
        traced = trace(statement, point)
        for symbol in (definition.symbol for definition in statement.definitions):
            assert not batch.undefined(symbol).any()
            floats = batch.table(symbol).array[..., 1].transpose(*reversed(range(symbol.arity)), -1, -2)
            assert np.isfinite(traced[symbol.name]).any()
            np.testing.assert_allclose(floats.ravel(), traced[symbol.name].ravel(), rtol=1e-9, atol=1e-12)


def _combined(inner):
    unary = [
        "sqrt({})",
        "log({})",
        "exp({}/9)",
        "abs({})",
        "floor({})",
        "({})**2",
        "({})**(-1)",
        "({})**(1/3)",
    ]
    binary = ["({} + {})", "({} - {})", "({}*{})", "({}/{})", "min({}, {})", "({})**min({}, 3)"]
    return (
        st.builds(str.format, st.sampled_from(unary), inner)
        | st.builds(str.format, st.sampled_from(binary), inner, inner)
        | st.builds("({} if {} < 1 else {})".format, inner, inner, inner)
    )


TERMS = st.recursive(st.sampled_from(["x", "y", "0", "1", "2", "(-1)", "(1/2)"]), _combined, max_leaves=5)
VALUES = st.sampled_from([F(0), F(1), F(-1), F(2), F(1, 4), F(-3, 2)])


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(TERMS, TERMS, VALUES, VALUES)
def test_undefined_is_exactly_where_an_obligation_is_false(left, right, x, y):
    statement = Claim("c", f"{left} <= {right}", variables={"x": "real", "y": "real"}).statement()
    point = Point({"x": x, "y": y})
    status = judge(statement, point).status
    obligations = judge(replace(statement, conclusion=conj(*statement.obligations)), point).status
    if "undecided" not in (status, obligations):
        assert (status == "undefined") == (obligations == "fails")
        assert obligations != "undefined"
