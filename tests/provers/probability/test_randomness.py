"""Integrability, measurability and expectations: what follows is proved, and what does not is not."""

from dataclasses import replace

import pytest

import algorithms
from verify import Claim, Model, in_expectation, predictable
from verify.paper import adagrad, setting
from verify.paper.doubling import model as doubling
from verify.provers.prover import Prover
from verify.provers.tactics.copies import use_copy
from verify.search.attack import attack

NUMBERS = Model(
    variables={
        "A": "random nonnegative",
        "B": "random real",
        "U": "random [0,1]",
        "Z": "random real",
        "c": "real",
        "n": "integer>=1",
        "f": "random sequence[n] of nonnegative",
    },
    assume=["integrable(A)", "integrable(B)", "all(integrable(f[k]) for k in range(1, n+1))"],
)
LEARNER = Model(given=[setting.any_learner, setting.regret])


def failure(text, model, script=lambda p: p.done(), **details):
    claim = Claim("test", text, given=[model], **details)
    claim.proof(script)
    attempt = Prover().prove(claim)
    assert bool(attempt.theorem) != bool(attempt.failure)
    return attempt.failure


def assert_stuck(found):
    """A step that does not follow, and no crash or malformed claim."""
    assert found and found.goal is not None, found


@pytest.mark.parametrize(
    ("term", "model"),
    [
        ("c*A - B/2 + 1", NUMBERS),
        ("sum(k*f[k] for k in range(1, n+1))", NUMBERS),
        ("U", NUMBERS),
        ("U**3*A", NUMBERS),
        ("sqrt(A)", NUMBERS),
        ("A**(1/3)", NUMBERS),
        ("sqrt(A*f[1])", NUMBERS),
        ("sqrt(A**2 + f[1]**2)", NUMBERS),
        ("max(A, U) + min(A, c)", NUMBERS),
        ("max(f[k] for k in range(1, n+1))", NUMBERS),
        ("A if Z > 0 else U", NUMBERS),
        ("f[2] if n >= 2 else B", NUMBERS),
        ("U*(f[2] if n >= 2 else A)", NUMBERS),
        ("E(B, 3)", NUMBERS),
        ("DRegret", LEARNER),
        ("linear_regret(T)", LEARNER),
        ("sqrt(V_T)", LEARNER),
        ("sqrt(G*V_T + D**2)", LEARNER),
        ("norm(sum(g[t] for t in range(1, T+1)))", LEARNER),
        ("norm(proj(X, g[1]))**2", LEARNER),
        ("norm(grad(ell[1], x[1]) - x[1])**p", LEARNER),
    ],
)
def test_integrable(term, model):
    assert failure(f"integrable({term})", model) is None


@pytest.mark.parametrize(
    ("term", "model"),
    [
        ("Z", NUMBERS),
        ("A + Z", NUMBERS),
        ("A**2", NUMBERS),
        ("A**(3/2)", NUMBERS),
        ("A*f[1]", NUMBERS),
        ("exp(A)", NUMBERS),
        ("1/U if U > 0 else 0", NUMBERS),
        ("sqrt(A**3)", NUMBERS),
        ("Z if n >= 2 else A", NUMBERS),
        ("V_T", LEARNER),
        ("dot(g[1], epsilon[1])", LEARNER),
        ("ell[1](g[1])", LEARNER),
    ],
)
def test_what_may_have_no_expectation_is_not_integrable(term, model):
    assert_stuck(failure(f"integrable({term})", model))


def test_a_bound_in_some_outcomes_does_not_make_a_term_integrable():
    assert failure("implies(0 <= Z <= 1, integrable(Z))", NUMBERS)


def test_an_expectation_that_may_not_exist_is_not_proved_even_equal_to_itself():
    assert_stuck(failure("E(A**2) == E(A**2)", NUMBERS))


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("measurable(D, 0)", True),
        ("measurable(g[T], T + 3)", True),
        ("all(measurable(grad(ell[t], x[t]) - u[t], t-1) for t in range(1, T+1))", True),
        ("all(measurable(sqrt(energy(1, n-1)), n-1) for n in range(1, T+1))", True),
        ("all(measurable(0 if t == 1 else g[t-1], t-1) for t in range(1, T+1))", True),
        ("measurable(x[1] if norm(g[1]) > 1 else u[1], 1)", True),
        ("measurable(x[1] if norm(g[1]) > 1 else u[1], 0)", False),
        ("measurable(g[T], T-1)", False),
        ("measurable(V_T, T-1)", False),
    ],
)
def test_measurable(text, known):
    found = failure(text, LEARNER)
    assert found is None if known else found.goal is not None


@pytest.mark.parametrize(
    ("text", "sure", "follows"),
    [
        ("E(c*A - B/2 + 1) == c*E(A) - E(B)/2 + 1", [], True),
        ("E(sum(k*f[k] + c for k in range(1, n+1))) == sum(k*E(f[k]) + c for k in range(1, n+1))", [], True),
        ("E(U*A) <= E(A)", ["U*A <= A"], True),
        ("2*E(sqrt(A)) <= 1 + E(A)", ["(sqrt(A) - 1)**2 >= 0", "2*sqrt(A) <= 1 + A"], True),
        ("E(A) <= E(U*A)", ["U*A <= A"], False),
        ("E(U*A) == U*E(A)", [], False),
        ("E(U*A) == E(U)*E(A)", [], False),
    ],
)
def test_in_expectation(text, sure, follows):
    def script(p):
        facts = []
        for fact in sure:
            facts = [p.have(fact, *facts)]
        p.done(*facts, by=in_expectation)

    found = failure(text, NUMBERS, script)
    assert found is None if follows else found.goal is not None


def test_a_random_case_is_not_averaged():
    def script(p):
        with p.case("U <= 0") as small:
            p.done(small, by=in_expectation)

    assert "random hypothesis" in failure("E(U) <= 0", NUMBERS, script).message


def run(*define, **details):
    return Model(given=[setting.oracle, setting.start], define=define, **details)


ROUNDS = "for t in range(1, T+1)"
KNOWN = f"all(measurable(x[t], t-1) {ROUNDS})"
STEP = f"x[t+1] = proj(X, x[t] - g[t]) {ROUNDS}"
HINTED = ["z[1] = x0", f"z[t+1] = proj(X, z[t] - g[t]) {ROUNDS}", f"x[t] = proj(X, z[t] - h[t]) {ROUNDS}"]


@pytest.mark.parametrize(
    "model",
    [
        run("x[1] = x0", STEP),
        run(*HINTED, "h[1] = 0*x0", "h[t] = g[t-1] for t in range(2, T+1)"),
        run(*HINTED, f"h[t] = 0 if t == 1 else g[t-1] {ROUNDS}"),
        run(*HINTED, variables={"h": "predictable sequence[T] of vector[d]"}),
        run(f"x[t] = proj(X, x0 - sum(g[s] for s in range(1, t))) {ROUNDS}"),
        run("x[1] = x0", "x[2] = x0", "x[t+2] = proj(X, x[t+1] + x[t] - g[t+1]) for t in range(1, T)"),
        run("x[1] = seed", STEP, variables={"seed": "random point of X"}, assume=["measurable(seed, 0)"]),
        run(f"x[t] = x0 {ROUNDS}"),
    ],
)
def test_predictable(model):
    assert failure(KNOWN, model, predictable) is None


@pytest.mark.parametrize(
    "model",
    [
        run(f"x[t] = proj(X, epsilon[t]) {ROUNDS}"),
        run(*HINTED, variables={"h": "adapted sequence[T] of vector[d]"}),
        run(*HINTED, variables={"h": "random sequence[T] of vector[d]"}),
        run("x[1] = proj(X, epsilon[T])", STEP),
        run("x[1] = seed", STEP, variables={"seed": "random point of X"}),
    ],
)
def test_a_learner_that_peeks_is_not_predictable(model):
    assert_stuck(failure(KNOWN, model, predictable))


@pytest.mark.parametrize(("step", "same"), [("eta", True), ("2*eta", False)])
def test_a_copy_must_have_the_same_recurrences(step, same):
    copies = Model(
        given=[setting.any_gradients, setting.start],
        variables={"eta": "positive"},
        define=[
            "W[0,k] = 0 for k in range(1, 3)",
            f"W[t,k] = W[t-1,k] + norm(g[t])**2 {ROUNDS} for k in range(1, 3)",
            "z[1,k] = x0 for k in range(1, 3)",
            f"""z[t+1,k] = z[t,k] if W[t,k] == 0 else proj(X, z[t,k] - {step}/sqrt(W[t,k])*g[t])
                {ROUNDS} for k in range(1, 3)""",
        ],
    )

    def script(p):
        with p.induction("all(W[t,k] >= 0 for t in range(0, T+1) for k in range(1, 3))"):
            p.done("W[t,k]")
        p.done(use_copy(p, adagrad.state(V="t: W[t,2]", x="t: z[t,2]")).at("T"))

    found = failure("z[T+1,2] in X", copies, script)
    assert found is None if same else found.goal is not None


def test_the_doubling_model_notices_a_learner_that_never_restarts():
    def one_pool(values):
        pool = algorithms.restart_pool(values["X"], values["T"], values["x0"])
        return {"x": algorithms.play(pool, values["g"]).iterates[: values["T"]]}

    statement = doubling.state.statement()
    models = [replace(doubling.doubling, code=one_pool)]
    assert attack(statement, models=models, effort="quick", seed=0).departures
