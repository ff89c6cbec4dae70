"""A prover or a solver that fails is an error, never a proof that was not found."""

import highspy
import pytest

from verify import Claim
from verify.audit.checking import Options, check_claim
from verify.kernel import assume
from verify.language.core.terms import Symbol
from verify.language.reading.parser import parse
from verify.provers import prover
from verify.provers.automatic import squares
from verify.provers.prover import Prover
from verify.solver import linear
from verify.solver.rows import fact_row

REALS = dict.fromkeys("xyz", "real")


def chain():
    return Claim("chain", "x <= 3*z", variables=REALS, assume=["x <= y + z", "y <= 2*z"])


@pytest.fixture(autouse=True)
def nothing_remembered(monkeypatch):
    monkeypatch.setattr(linear, "_SOLVED", {})


def run_highs(threads):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.addVar(0, 1)
    return solver.run() == highspy.HighsStatus.kOk


def test_other_code_may_use_highs_with_more_threads_before_and_after():
    try:
        for _ in range(2):
            linear._SOLVED.clear()
            assert Prover().prove(chain()).theorem
            assert run_highs(threads=2)
    finally:
        highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize(("status", "verdict"), [("kNotset", "error"), ("kSolveError", "proved")])
def test_an_error_status_is_not_the_lack_of_a_certificate(monkeypatch, status, verdict):
    monkeypatch.setattr(linear, "_run", lambda solver: status)
    result = check_claim(chain(), Options("quick"))
    assert result.verdict == verdict
    assert all(status in problem.message for problem in result.problems)


def test_nor_is_one_of_clarabel(monkeypatch):
    monkeypatch.setattr(squares, "_run", lambda *_: ("NumericalError", [float("nan")]))
    x = parse("x^4 - 3*x + 5 >= 0", {"x": Symbol("x", "real")})
    with pytest.raises(linear.SolverError, match="NumericalError"):
        squares.sum_of_squares(fact_row(assume(x)).poly, [], 0, linear.Budget(10**6))


def test_a_crash_is_an_internal_error_also_for_what_cites_the_claim(monkeypatch):
    monkeypatch.setattr(prover, "automatic_proof", lambda *_: int("crash"))
    lemma, user = chain(), chain()
    user.proof(lambda p: p.use(lemma))
    for claim in (lemma, user):
        result = check_claim(claim, Options("quick"))
        assert (result.verdict, result.status, result.problems[0].kind) == ("error", 1, "internal")
        assert "ValueError" in result.problems[0].message


def test_a_crash_under_a_written_step_is_ours_too(monkeypatch):
    monkeypatch.setattr(linear, "_cancellable", None)
    claim = chain()
    claim.proof(lambda p: p.done())
    assert check_claim(claim, Options("quick")).problems[0].kind == "internal"


def test_an_equation_is_a_theorem_too():
    names = {name: Symbol(name, "real") for name in "xy"}
    assert fact_row(assume(parse("2*x == y + 1", names))).theorem().conclusion.op == "eq"
