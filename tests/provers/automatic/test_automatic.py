"""What the automatic provers promise besides their reach: tactics, steps, failures and budgets."""

import subprocess
import sys
import tomllib

import pytest

from verify import Claim, automatically, derivative
from verify.kernel import certifies
from verify.language.writing.printing import to_text
from verify.library import information
from verify.provers.automatic import goals
from verify.provers.automatic.samples import Samples
from verify.provers.prover import Prover

REAL = {"x": "real"}
HORIZON = {"T": "integer>=1"}


def attempt(text, variables, *, script=None, effort="normal", **details):
    claim = Claim("mine", text, variables=variables, **details)
    if script:
        claim.proof(script)
    result = Prover(effort=effort).prove(claim)
    assert (result.failure is None) == certifies(result.theorem, claim.statement())
    return result


def lines(result):
    return [f"{step.kind} {to_text(step.term, step.names)}: {step.why}" for step in result.steps]


@pytest.mark.parametrize(
    ("text", "variables", "at", "times", "holds"),
    [
        ("exp(x) >= 1 + x + x**2/2", {"x": "nonnegative"}, "0", 3, True),
        ("exp(x) >= 1 + x + x**2/2", REAL, "0", 3, False),
        ("log(x) <= (x**2 - 1)/2", {"x": "positive"}, "1", 1, True),
        ("log(x) <= (x**2 - 1)/2", {"x": "positive"}, "2", 1, False),
        ("atan(x) < x", {"x": "positive"}, "0", 1, True),
        ("atan(x) < x", {"x": "nonnegative"}, "0", 1, False),
        ("-1/x >= -1", {"x": "(-oo,-1]"}, "1", 1, False),  # the derivative is positive, but across a pole
    ],
)
def test_the_derivative_tactic(text, variables, at, times, holds):
    result = attempt(text, variables, script=lambda p: p.done(by=derivative("x", at=at, times=times)))
    assert (result.theorem is not None) == holds


@pytest.mark.parametrize(("variable", "at"), [("T", "1"), ("x", "x + 1"), ("2*x", "0")])
def test_a_derivative_needs_a_real_variable_and_a_fixed_point(variable, at):
    result = attempt("x <= x + T", REAL | HORIZON, script=lambda p: p.done(by=derivative(variable, at=at)))
    assert "needs a real variable" in result.failure.message


@pytest.mark.parametrize(("factor", "holds"), [("1", True), ("2", False)])
def test_the_whole_prover_is_a_tactic_that_reads_hints(factor, holds):
    def script(p):
        p.done("y[T]", by=automatically)

    define = ["y[t] = exp(a[t]) for t in range(1, T+1)"]
    variables = HORIZON | {"a": "sequence[T] of nonnegative"}
    result = attempt(f"y[T] >= 1 + a[T] + {factor}*a[T]**2/2", variables, define=define, script=script)
    assert (result.theorem is not None) == holds


def test_steps_name_the_method_in_the_claims_own_terms():
    assert "goal 2*x <= exp(x): " in "\n".join(lines(attempt("exp(x) >= 2*x", REAL)))
    shown = lines(attempt("log(1 + x) >= x - x**2/2", {"x": "nonnegative"}))
    assert any(line.endswith("its derivative in x, starting from 0") for line in shown)
    shown = lines(attempt("sum(1/t**2 for t in range(1, T+1)) <= 2", HORIZON))
    assert any(line.startswith("induction all(sum(1/t**2 for t in range(1, n+1)) + ") for line in shown)
    assert shown[-1].startswith("done") and not any("#" in line for line in shown)


def test_a_failure_names_the_part_that_was_not_shown():
    failure = attempt("exp(x) >= 1 + x and exp(x) >= 3*x", REAL).failure
    assert to_text(failure.goal) == "exp(x) >= 3*x"
    assert failure.message == "the automatic provers found no way to show this"


@pytest.mark.parametrize(
    ("text", "variables", "advice"),
    [
        ("tan(x) >= x", {"x": "[0,1]"}, "sin/cos"),
        ("gamma(x) >= 1/2", {"x": "positive"}, "only at integers"),
        ("sin(x) >= 0 or x > pi", {"x": "nonnegative"}, "multiples of pi"),
        ("E(A) <= 1", {"A": "random real"}, "add integrable"),
        ("E(A) <= 1/2", {"A": "random [0,1]"}, "in_expectation"),
        ("sqrt(x)*0 == 0", REAL, "guard the term"),
        ("sum(a) <= 1", HORIZON | {"a": "sequence[T] of [0,1]"}, "invariant"),
        ("x <= 1", REAL, "smaller steps"),
    ],
)
def test_a_failure_says_what_to_try_next(text, variables, advice):
    failure = attempt(text, variables, effort="quick").failure
    assert failure.goal is not None and advice in " ".join(failure.advice)
    assert "did not run out" in failure.advice[0]


def test_sympy_is_imported_only_for_a_sum_and_sees_no_name():
    program = """
import sys
from verify import Claim
from verify.provers.prover import Prover
assert Prover().prove(Claim("c", "exp(x) >= x", variables={"x": "real"})).theorem
assert "sympy" not in sys.modules
import sympy
names, new = [], sympy.Symbol.__new__
sympy.Symbol.__new__ = lambda cls, name, **known: names.append(name) or new(cls, name, **known)
text = "sum(k*mine**k for k in range(1, T+1)) <= mine/(1 - mine)**2"
assert Prover().prove(Claim("c", text, variables={"T": "integer>=1", "mine": "(0,1)"})).theorem
assert names and "mine" not in names
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("x*log(x) >= x - 1", {"x": "nonnegative"}),
        ("x**a >= 0", {"x": "[0,1]", "a": "[0,1]"}),
        ("sqrt(x)*0 == 0", REAL),
        ("(1/x)**2 >= 0", REAL),
    ],
)
def test_what_is_undefined_somewhere_is_not_proved(text, variables):
    assert attempt(text, variables).theorem is None


def test_definedness_gets_the_automatic_provers_too():
    assert attempt("1/(exp(x) - 2*x)**2 >= 0", REAL).theorem


def test_running_out_of_steps_is_said_and_more_effort_helps(monkeypatch):
    monkeypatch.setitem(goals.EFFORTS, "quick", goals.Effort(steps=600, depth=4))
    text = "(exp(x) + exp(-x))/2 <= exp(x**2/2)"
    failure = attempt(text, REAL, effort="quick").failure
    assert "ran out of steps" in failure.message and "--effort deep" in failure.advice[0]
    assert attempt(text, REAL).theorem


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("exp(x) >= 1 + x + 1/10**30", REAL),
        ("log(1 + x) >= x - x**2/2 + x**3/10**20", {"x": "nonnegative"}),
        ("x**2 + y**2 >= (2 + 1/10**25)*x*y", {"x": "real", "y": "real"}),
        ("(x - 1/7)**2 > 0", {"x": "[0,1]"}),
    ],
)
def test_what_floating_point_misses_is_still_not_proved(text, variables):
    assert attempt(text, variables, effort="quick").theorem is None


def test_samples_only_steer(monkeypatch):
    monkeypatch.setattr(Samples, "refute", lambda self, formula: False)
    monkeypatch.setattr(Samples, "fails", lambda self, poly, strict=False: self.vanishes({}) & False)
    for text in ("exp(x) <= 1 + x + x**2", "x**4 >= x**2", "sqrt(1 + x**2) <= 1 + x"):
        assert attempt(text, REAL, effort="quick").theorem is None


def test_the_proof_is_the_same_in_every_process():
    program = """
from verify import Claim
from verify.provers.prover import Prover
text = "log(a + b) <= log(a) + b/a - b**2/(2*(a + b)**2)"
claim = Claim("c", text, variables={"a": "positive", "b": "positive"})
print([(step.term, step.why) for step in Prover().prove(claim).steps])
"""
    first, second = (
        subprocess.run(
            [sys.executable, "-c", program], env={"PYTHONHASHSEED": seed}, capture_output=True
        ).stdout
        for seed in "12"
    )
    assert first == second and b"derivative" in first


@pytest.mark.slow
def test_outside_claims(shared):
    tables = tomllib.loads((shared / "outside-claims.toml").read_text())["claim"]
    true = [Claim(**table) for table in tables if "expect" not in table]
    false = [Claim(**table) for table in tables if "expect" in table]
    prover = Prover()
    proved = {claim.id for claim in true if prover.prove(claim).theorem}
    assert len(proved) >= 22 and proved >= {"hoeffding-lemma", "pinsker", "sum-sqrt"}
    used = {lemma for claim in true for lemma in prover.prove(claim).basis}
    assert not used & {information.hoeffding_two_point, information.pinsker_two_point}
    assert not any(Prover(effort="quick").prove(claim).theorem for claim in false)


@pytest.mark.parametrize(("bound", "holds"), [("1", True), ("1/200", False)])
def test_a_high_power_is_within_reach(bound, holds):
    assert (attempt(f"x**50*(1 - x) <= {bound}", {"x": "[0,1]"}, effort="quick").failure is None) == holds
