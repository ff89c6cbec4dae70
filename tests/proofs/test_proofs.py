"""Written proofs: each kind of step works, and a wrong one fails where it stands."""

import inspect

import pytest

from verify import Claim, Constant, diameter_bound, in_expectation, logarithms, monotone, weakening, witness
from verify.kernel import certifies
from verify.language.reading.parser import parse
from verify.language.writing.printing import to_text
from verify.library import powers
from verify.provers.prover import Prover
from verify.search.attack import attack

VARIABLES = {"x": "positive", "y": "real", "T": "integer>=1", "a": "sequence[T] of nonnegative"}


def attempt(text, script=lambda p: None, **details):
    claim = Claim("c", text, **{"variables": VARIABLES, **details})
    claim.proof(script)
    result = Prover().prove(claim)
    assert certifies(result.theorem, claim.statement()) == (result.failure is None)
    return result


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("x/x == 1", "y/y == 1"),
        ("sqrt(x)**2 == x", "sqrt(y)**2 >= 0"),
        ("abs(y) >= y", "abs(y) > y"),
        ("min(x, y) + max(x, y) == x + y", "min(x, y) == y"),
        ("2*T != 3", "2*T != 4"),
        ("floor(y) > y - 1", "floor(y) >= y - 1/2"),
        ("x**y > 0", "y**x >= 0"),
        ("log(x*x/x) == log(x)", "log(x*x) == log(x)"),
        ("sum(a[t]**2 for t in range(1, T+1)) >= 0", "sum(a[t]**2 for t in range(0, T+1)) >= 0"),
        ("max(a[t] for t in range(1, T+1)) >= a[1]", "max(a[t] for t in range(2, T+1)) >= 0"),
        ("(x if y > 0 else 1) > 0", "(y if x > 0 else 1) > 0"),
        ("(1 + 10**(-15))*x + abs(y) > x + y", "(1 - 10**(-15))*x + abs(y) > x + y"),
        ("sqrt(2) < 1.41421357", "sqrt(2) < 1.41421356"),
    ],
)
def test_the_solver_alone(true, false):
    assert attempt(true).theorem
    assert not attempt(false).theorem


@pytest.mark.parametrize(
    ("tactic", "true", "false"),
    [
        (monotone, "sqrt(x)*exp(y) <= sqrt(x + 1)*exp(y + x)", "sqrt(x)*y <= sqrt(x + 1)*y"),
        (
            monotone,
            "sum(a[t]/(x + 1) for t in range(1, T+1)) <= sum(a[t]/x for t in range(1, T+1))",
            "sum(a[t]/x for t in range(1, T+1)) <= sum(a[t]/(x + 1) for t in range(1, T+1))",
        ),
        (logarithms, "(4*x)**y/2**y == sqrt(2*x)**(2*y)", "(4*x)**y == sqrt(2*x)**(2*y)"),
        (witness("T"), "any(t >= T for t in range(1, T+1))", "any(t > T for t in range(1, T+1))"),
    ],
)
def test_tactics(tactic, true, false):
    assert attempt(true, lambda p: p.done(by=tactic)).theorem
    assert not attempt(false, lambda p: p.done(by=tactic)).theorem


def test_a_bound_on_some_distances_is_none_on_the_diameter():
    space = {"d": "integer>=1", "X": "domain[d]"}
    lemma = Claim("l", "norm(x - x) <= 0", variables={**space, "x": "point of X", "y": "point of X"})
    lemma.proof(lambda p: None)
    assert not attempt("diam(X) <= 0", lambda p: p.done(by=diameter_bound(lemma)), variables=space).theorem


@pytest.mark.parametrize(("start", "proved"), [("0", True), ("-1", False)])
def test_an_induction_needs_its_base(start, proved):
    def script(p):
        with p.induction():
            p.done("S[n]")

    define = [f"S[0] = {start}", "S[t] = S[t-1] + a[t]"]
    assert bool(attempt("all(S[n] >= 0 for n in range(0, T+1))", script, define=define).theorem) == proved


def test_a_failed_step_shows_its_goal_its_facts_its_line_and_a_point():
    def script(p):
        with p.goal("all(a[t] <= 1 + a[t] for t in range(1, T+1))"):
            known = p.have("a[t] >= 0")
            p.have("a[t]**2 >= a[t]", known)

    failure = attempt("x > 0", script).failure
    assert to_text(failure.goal, failure.names) == "a[t]**2 >= a[t]"
    assert {"1 <= t <= T", "a[t] >= 0"} <= {to_text(fact, failure.names) for fact in failure.facts}
    assert failure.place.line == inspect.getsourcelines(script)[1] + 3
    assert attack(failure.statement, effort="quick", seed=0).counterexample


def test_a_fact_does_not_outlive_its_case():
    def script(p):
        with p.goal("y**2 >= 0"), p.case("y > 0"):
            positive = p.have("y > 0")
        p.done(positive)

    assert "outside the block" in attempt("y > 0", script).failure.message


def test_a_witness_is_not_arbitrary():
    def script(p):
        p.done(p.obtain("k", "any(a[t] >= a[1] for t in range(1, T+1))"))

    assert not attempt("a[T] >= a[1]", script).theorem


def test_chains_and_sums():
    def script(p):
        doubled = p.summed("all(a[t] <= 2*a[t] for t in range(1, T+1))")
        p.chain("2*sum(a) + x", "> 2*sum(a)", (">= sum(a)", doubled), why="x is positive")

    result = attempt("sum(a) < 2*sum(a) + x", script)
    assert result.theorem and result.steps[-1].why == "x is positive"
    assert not attempt("x > 0", lambda p: p.chain("x", "<= 2*x", "<= x")).theorem


def test_a_claim_is_no_better_than_what_it_rests_on():
    lemma = Claim(
        "lemma", "x <= c*x", variables={"x": "positive"}, constants={"c": Constant("k", "2", best="1")}
    )
    better = lemma.at_best("better")
    better.proof(lambda p: None)
    lemma.proof(weakening(better))
    user = Claim("user", "y <= 2*y", variables={"y": "positive"})
    user.proof(lambda p: p.done(lemma("y")))
    assert Prover().prove(user).uses == (lemma,)
    assert Prover({"k": parse("3/2", {})}).prove(user).theorem
    assert Prover({"k": parse("1/2", {})}).prove(user).failure.blocked_by is lemma


def test_a_lemma_needs_its_premises():
    lemma = Claim("lemma", "x*x > 0", variables={"x": "positive"})
    lemma.proof(lambda p: None)
    assert "a premise of lemma" in attempt("y*y > 0", lambda p: p.done(lemma("y"))).failure.message


def test_proofs_cannot_rest_on_each_other():
    first, second = Claim("first", "1 < 0"), Claim("second", "1 < 0")
    first.proof(lambda p: p.done(second))
    second.proof(lambda p: p.done(first))
    assert not Prover().prove(first).theorem and not Prover().prove(second).theorem


def test_a_claim_with_the_id_of_an_axiom_is_not_trusted():
    impostor = Claim("axiom:exp-add", "1 < 0")
    assert attempt("1 < 0", lambda p: p.done(impostor)).failure.blocked_by is impostor


def test_a_slip_in_a_script_is_a_failure_not_a_traceback():
    assert "ZeroDivisionError" in attempt("x > 0", lambda p: 1 / 0).failure.message


def test_lemma_values_and_model_declarations_are_never_dropped_in_silence():
    from verify import Model
    from verify.language.core.errors import ClaimError

    lemma = Claim("lemma", "x == x", variables={"x": "real"})
    for values in (lambda: lemma("1", "2"), lambda: lemma("1", x="2")):
        with pytest.raises(ClaimError, match="one value each"):
            values()
    real, positive = Model(variables={"x": "real"}), Model(variables={"x": "positive"})
    with pytest.raises(ClaimError, match="declare x differently"):
        Claim("c", "x > 0", given=[real, positive]).statement()
    assert Claim("c", "x > 0", given=[real], variables={"x": "positive"}).statement().premises


@pytest.mark.parametrize(
    ("loop", "options"),
    [
        ("all(a[T] == a[T] for T in range(1, {}))", {}),
        ("all(S[T] == S[T] for T in range(1, {}))", {"define": ["S[0] = 0", "S[t] = S[t-1] + a[t]"]}),
        ("all(v[d] == v[d] for d in range(1, {}))", {}),
        ("squares({}) >= 0", {"notation": ["squares(n) = sum(a[T]**2 for T in range(1, n))"]}),
    ],
)
def test_a_loop_that_hides_a_length_must_still_stay_in_range(loop, options):
    variables = {"T": "integer>=2", "a": "sequence[T] of real", "d": "integer>=2", "v": "vector[d]"}
    inside, beyond = (Claim("c", loop.format(stop), variables=variables, **options) for stop in (3, 4))
    assert Prover(effort="quick").prove(inside).theorem
    assert not Prover(effort="quick").prove(beyond).theorem


def test_equal_vectors_have_equal_losses():
    variables = {"d": "integer>=1", "f": "loss[d]", "x": "vector[d]", "y": "vector[d]", "w": "real"}
    details = {"variables": variables, "notation": ["z = w*x + (1-w)*w*y", "b = w*w*x"]}
    assert attempt("f(z) == f(b)", assume=["z == b"], **details).theorem
    assert attempt("f(z) == f(b)", assume=["norm(z) == norm(b)"], **details).theorem is None


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("E(y*A[1] - 1) == y*E(A[1]) - 1", "E(A[1]*A[1]) == E(A[1])*E(A[1])"),
        ("E(total(T)) == sum(E(A[t]) for t in range(1, T+1))", "E(total(T)) == T*E(A[1])"),
        ("E(total(0)) == 0 and E(total(0)**2) == 0", "E(total(1)) == 0"),
    ],
)
def test_expectations_are_linear_without_a_hint(true, false):
    details = {
        "variables": VARIABLES | {"A": "random sequence[T] of [0,1]"},
        "notation": ["total(n) = sum(A[t] for t in range(1, n+1))"],
    }
    assert attempt(true, **details).theorem
    assert attempt(false, **details).theorem is None


def test_a_missing_argument_of_a_lemma_is_named():
    failure = attempt("x <= x + 1", lambda p: p.use(powers.power_power)).failure
    assert "needs a value for r, s" in failure.message and failure.goal is None


def test_facts_print_without_the_leftovers_of_linearity():
    variables = dict.fromkeys("AB", "random [0,1]")
    failure = attempt("E(A - 2*B) <= 0", lambda p: p.done(by=in_expectation), variables=variables).failure
    assert "E(A - 2*B) == E(A) - 2*E(B)" in map(to_text, failure.facts)


def test_a_conditional_vector_is_not_compared_with_a_conditional_number():
    variables = {"d": "integer>=1", "v": "vector[d]", "y": "real"}
    assert attempt("norm(v if y > 0 else -v) >= (0 if y > 0 else -1)", variables=variables).theorem
