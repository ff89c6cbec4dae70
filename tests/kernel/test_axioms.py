"""The search attacks what the kernel trusts, and refutes it once a side condition is dropped."""

from dataclasses import replace

import pytest

from verify import claim_tests
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.core.variables import Interval
from verify.search.attack import attack

TRUSTED = {**AXIOMS, **DEFINITIONS}

test_withstands_the_search = claim_tests(TRUSTED.values(), effort="quick")


def weakenings(claim):
    """Every variable is integrable on a finite space, so no search can miss that condition."""
    statement = claim.statement()
    for hypothesis in statement.hypotheses:
        if hypothesis.op != "integrable":
            rest = tuple(other for other in statement.hypotheses if other != hypothesis)
            yield f"{claim.id} without {hypothesis!r}", replace(statement, hypotheses=rest)
    for variable in statement.variables:
        restricted = variable.inside or variable.interval.low or variable.interval.high
        if restricted and variable.symbol.name != "d":
            dimension = variable.inside and statement.dimension
            free = replace(variable, interval=Interval(), inside=None, dimension=dimension)
            variables = tuple(free if other is variable else other for other in statement.variables)
            yield f"{claim.id} for any {variable.symbol.name}", replace(statement, variables=variables)


WEAKENED = dict(pair for claim in TRUSTED.values() for pair in weakenings(claim))
# This bound only makes the product integrable.
del WEAKENED["axiom:known-factor without le(norm(Y), b)"]
# Its conclusion is integrability.
del WEAKENED["axiom:dominated without and(le(neg(B), A), le(A, B))"]


# These take a loss that is convex or smooth on the domain only.
SLOW = [f"def:{fact} for any {x}" for fact in ("convex", "smooth", "derivative") for x in "xy"]


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.slow] * (n in SLOW)) for n in WEAKENED])
def test_is_refuted_without_a_side_condition(name):
    assert attack(WEAKENED[name], effort="normal", seed=0).counterexample


def test_the_axioms_are_few():
    assert len(AXIOMS) <= 30
