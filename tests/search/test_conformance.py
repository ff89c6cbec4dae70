from dataclasses import replace

import numpy as np
import pytest

import algorithms
from verify import Claim
from verify.search.attack import attack


def departures(claim, code, seed=0):
    claim = replace(claim, code=code)
    return attack(claim.statement(), claim.parts(), "quick", seed, proved=True).departures


@pytest.fixture(scope="module")
def restarted(run):
    return Claim(
        "restarted",
        "V[T] >= 0",
        given=[run],
        notation=["L = 2", "h[t] = g[t]"],
        define=[
            "V[0] = 0",
            "V[t] = (0 if (t-1) % L == 0 else V[t-1]) + norm(g[t])**2 for t in range(1, T+1)",
            "x[1] = x0",
            """x[t+1] = x0 if t % L == 0 else x[t] if V[t] == 0 else proj(X, x[t] - eta/sqrt(V[t])*g[t])
               for t in range(1, T+1)""",
        ],
    )


def adagrad(fault):
    def code(values):
        x, V, played = values["x0"], 0.0, []
        for t, g in enumerate(values["h"][:], 1):
            played.append(x)
            stale, V = V, V + g @ g
            if divisor := stale if fault == "stale V" else V:
                x = x - values["eta"] / np.sqrt(divisor) * g
                x = x if fault == "no projection" else values["X"].project(x)
            if fault != "no restart" and t > 1 and t % values["L"] == (fault == "late restart"):
                x, V = values["x0"], 0.0
        return {"x": played}

    return code


def adahedge(fault):
    def code(values):
        alpha2 = np.sqrt(values["alpha2"]) if fault == "alpha" else values["alpha2"]
        losses = -values["m"] if fault == "sign" else values["m"]
        return {"w": algorithms.play(algorithms.AdaHedge(values["M"], None, alpha2), losses).iterates}

    return code


@pytest.mark.parametrize("seed", range(4))
def test_faithful_code_raises_no_alarm(restarted, hedge, seed):
    assert departures(restarted, adagrad(None), seed) == departures(hedge, adahedge(None), seed) == ()


@pytest.mark.parametrize("fault", ["no restart", "late restart", "no projection", "stale V"])
def test_faults_in_adagrad(restarted, fault):
    for seed in range(2):
        (found,) = departures(restarted, adagrad(fault), seed)
        assert "x[" in found and "in the code but" in found


@pytest.mark.parametrize("fault", ["sign", "alpha"])
def test_faults_in_adahedge(hedge, fault):
    (found,) = departures(hedge, adahedge(fault))
    assert "w[" in found


@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        (lambda values: 1 / 0, "raised ZeroDivisionError"),
        (lambda values: {}, "nothing to compare"),
        (lambda values: {"y": [0]}, "does not define"),
        (lambda values: {"x": []}, "has shape"),
        (lambda values: {"V": [np.nan]}, "V[0] is nan"),
    ],
)
def test_broken_code(restarted, code, complaint):
    (found,) = departures(restarted, code)
    assert complaint in found


def test_code_in_a_random_claim_sees_one_outcome_and_the_oracle():
    claim = Claim(
        "sgd",
        "E(norm(x[T])) >= 0",
        variables={"T": "integer>=1", "f": "sequence[T] of loss[2]", "e": "noise sequence[T] of vector[2]"},
        define=[
            "x[1] = e[1]",
            "g[t] = grad(f[t], x[t]) + e[t] for t in range(1, T+1)",
            "x[t+1] = x[t] - g[t]/10 for t in range(1, T+1)",
        ],
    )

    def code(noise):
        return lambda v: {
            "g": [f.gradient(x) + noise * e for f, x, e in zip(v["f"], v["x"], v["e"], strict=False)]
        }

    assert departures(claim, code(1)) == ()
    assert "in outcome" in departures(claim, code(0))[0]


def test_claims_about_one_algorithm_share_their_runs(restarted, run):
    def points_seen(claim, seed):
        seen = []

        def code(values):
            seen.append(values["g"].tolist())
            return adagrad(None)(values)

        claim = replace(claim, code=code)
        outcome = attack(claim.statement(), claim.parts(), "quick", seed, proved=True, runs_seed=7)
        assert outcome.departures == ()
        return seen

    other = Claim("other", "norm(x[T] - u[T]) <= k*D", given=[restarted], variables={"k": ">= 1"})
    assert len(first := points_seen(restarted, 1)) >= 3
    assert points_seen(other, 2) == first


def test_a_shared_run_remembers_nothing_of_the_code(restarted):
    def scribbling(values):
        (x := values["x"])[:] = 0
        return {"x": x}

    for code, departs in ((adagrad(None), False), (scribbling, True), (adagrad(None), False)):
        assert bool(departures(restarted, code)) == departs


@pytest.mark.parametrize("domain", [algorithms.Domain, algorithms.Box, algorithms.Ball, algorithms.Simplex])
def test_code_that_peeks_at_the_comparator_departs(restarted, domain):
    def code(values):
        return {"x": values["u"]} if isinstance(values["X"], domain) else adagrad(None)(values)

    (found,) = departures(restarted, code)
    assert "x[" in found and "in the code but" in found


def test_code_may_read_what_the_definitions_do_not(restarted):
    assert departures(restarted, lambda values: {"x": values["x"][:-1] + 0 * values["u"]}) == ()
