"""Bounds on whole algorithms are proved with no written proof, and their false neighbours are not."""

from dataclasses import replace
from pathlib import Path

import pytest

from verify import Claim
from verify.kernel import certifies
from verify.language.writing.printing import to_text
from verify.loading.claim_files import load_file
from verify.paper import adagrad
from verify.provers.prover import Prover

FILE = Path(__file__).resolve().parents[4] / "benchmarks" / "algorithms.toml"
CLAIMS = {claim.id: claim for claim in load_file(FILE).claims}


def potential_of(claim):
    attempt = Prover().prove(claim)
    assert certifies(attempt.theorem, claim.statement()), attempt.failure
    return next(to_text(step.term, step.names) for step in attempt.steps if step.kind == "induction")


@pytest.mark.parametrize(
    ("id", "part"),
    [
        ("unprojected", "norm(x[n+1] - u)**2/(2*eta)"),
        ("gd-short-step", "n*(f(x[n]) - f(xs)) + norm(x[n] - xs)**2/(2*eta)"),
        ("multiplicative-weights", "(log(W[n+1]) - log(w[n+1, j]))/eta"),
        ("sgd-one-over-t", "n*mu*norm(x[n+1] - u)**2/2) <="),
        ("gd-best-step", "norm(x[n] - xs)**2 <= ((L - mu)/(L + mu))**(2*n)"),
    ],
)
def test_the_potential_is_written_as_in_a_textbook(id, part):
    assert part in potential_of(CLAIMS[id])


@pytest.mark.slow
@pytest.mark.parametrize(
    "id",
    [
        "ogd-shifted-steps",  # the diameter may be zero
        "ogd-cube-root",
        "ogd-two-rounds-late",  # the induction starts late
        "ogd-delayed",
        "ogd-tuned",
        "follow-the-leader",  # the iterates are bounded
        "lms",
        "weighted-average",
        "best-iterate",
        "gd-residual",
        "fista",
        "picard",
        "krasnoselskii",
        "sgd-nonconvex",  # nothing is bounded
        "sgd-smooth",
        "hedge-tuned",
        "hedge-normalised",
        "hedge-cumulative",
    ],
)
def test_other_kinds(id):
    assert potential_of(CLAIMS[id])


@pytest.mark.parametrize(
    ("id", "true", "false"),
    [
        ("unprojected", "eta/2*sum", "eta/2.01*sum"),
        ("sample-mean", "sigma^2/T", "sigma^2/(T + 1)"),
    ],
)
def test_a_false_neighbour_is_not_proved(id, true, false):
    assert true in CLAIMS[id].claim
    attempt = Prover(effort="quick").prove(replace(CLAIMS[id], claim=CLAIMS[id].claim.replace(true, false)))
    assert attempt.theorem is None and not attempt.failure.crashed


@pytest.mark.slow
def test_noise_that_need_not_be_centred_does_not_drop_out():
    claim = CLAIMS["sample-mean"]
    biased = replace(claim, variables={**claim.variables, "xi": "adapted sequence[T] of vector[d]"})
    attempt = Prover(effort="quick").prove(biased)
    assert attempt.theorem is None and not attempt.failure.crashed


def test_a_vector_for_each_expert_is_no_weight():
    claim = Claim(
        "experts",
        "all(y[1, i] in X for i in range(1, M+1))",
        variables={
            "d": "integer>=1",
            "T": "integer>=1",
            "M": "integer>=1",
            "X": "domain[d]",
            "a": "point of X",
        },
        define=[
            "y[1, i] = a for i in range(1, M+1)",
            "y[t+1, i] = y[t, i]/2 for t in range(1, T+1) for i in range(1, M+1)",
        ],
    )
    assert Prover(effort="quick").prove(claim).theorem is not None


@pytest.mark.slow
def test_interpolation_is_not_used_on_a_domain():
    uses = Prover().prove(CLAIMS["gd-projected"]).uses
    assert "lib:descent-lemma" in (ids := {lemma.id for lemma in uses}) and "lib:interpolation" not in ids


@pytest.mark.slow
def test_lemma_5_1_needs_no_written_proof():
    bare = replace(adagrad.block)
    assert not bare.scripts and "sqrt(V[" in potential_of(bare)
