from dataclasses import replace

import pytest

from verify import Claim, Model
from verify.audit import checking, proving
from verify.audit.checking import Options, check_claim
from verify.audit.results import (
    Counterexample,
    Proof,
    Result,
    Search,
    ShownPoint,
    no_better_than_their_grounds,
)
from verify.kernel import AXIOMS
from verify.language.reading.claims import Place
from verify.provers.prover import Prover
from verify.report.verdicts import explain

QUICK = Options("quick")
UNIT = {"x": "[0,1]"}
POINT = ShownPoint("x = 1", {})
BROKEN = Search(1, 1, POINT, counterexample=Counterexample(POINT, "false", "", "search"))


def test_a_theorem_about_another_statement_proves_nothing(monkeypatch):
    other = Prover().prove(Claim("other", "x <= 2", variables=UNIT))
    assert other.theorem is not None
    monkeypatch.setattr(proving, "_attempt", lambda claim, options: other)
    assert check_claim(Claim("this", "x <= 1", variables=UNIT), QUICK).verdict == "tested"


def test_an_unwritten_proof_that_fails_meets_its_expectation():
    result = check_claim(Claim("hard", "gamma(x + 1) <= 1 + sin(9*x)**2", variables=UNIT), QUICK)
    assert (result.verdict, result.status) == ("tested", 0)
    assert result.search.tried > 100
    assert "automatic provers" in explain(result)


def test_both_proved_and_refuted_is_an_internal_error(monkeypatch):
    claim = Claim("both", "x <= 1", variables=UNIT, expect="refuted")
    claim.proof(lambda p: p.done())
    monkeypatch.setattr(checking, "attack_claim", lambda *_, **__: BROKEN)
    result = check_claim(claim, QUICK)
    assert (result.verdict, result.status) == ("error", 1)
    assert "INTERNAL ERROR" in explain(result)
    assert check_claim(AXIOMS["axiom:exp-add"], QUICK).problems[0].kind == "internal"


def test_a_proved_claim_needs_an_instance(monkeypatch):
    monkeypatch.setattr(checking, "attack_claim", lambda *_, **__: Search(tried=9, met=9))
    result = check_claim(Claim("lonely", "x <= 1", variables=UNIT), QUICK)
    assert result.proof.certified
    assert (result.verdict, result.problems[0].kind, result.status) == ("error", "unmet", 1)


def test_hypotheses_met_nowhere_are_not_tested():
    claim = Claim("nowhere", "x >= 5", variables=UNIT, assume=["gamma(x + 1) > 1 + sin(9*x)**2"])
    result = check_claim(claim, QUICK)
    assert (result.verdict, result.ok) == ("error", False)


@pytest.mark.parametrize(("factor", "verdict"), [(2, "proved"), (3, "error")])
def test_code_is_held_to_its_model_even_where_the_bound_has_slack(factor, verdict):
    model = Model(
        variables={"T": "integer>=1", "a": "sequence[T] of [0,1]"},
        define=["b[t] = 2*a[t] for t in range(1, T+1)"],
        code=lambda values: {"b": factor * values["a"]},
    )
    claim = Claim("slack", "b[1] <= 100", given=[model])
    claim.proof(lambda p: p.done("b[1]"))
    result = check_claim(claim, QUICK)
    assert (result.verdict, result.ok) == (verdict, verdict == "proved")


def test_a_crash_in_the_search_is_this_claims_error(monkeypatch):
    monkeypatch.setattr(checking, "attack_claim", lambda *_, **__: 1 / 0)
    result = check_claim(Claim("unlucky", "x <= 1", variables=UNIT), QUICK)
    assert (result.verdict, result.status) == ("error", 1)
    assert "ZeroDivisionError" in result.problems[0].message


def test_a_claim_is_no_better_than_what_it_rests_on():
    def proved(id, **grounds):
        return Result(id, Place("", 0), "proved", Proof(True, False, **grounds), Search(1, 1, POINT))

    axiom = replace(proved("axiom"), proof=None, search=BROKEN)
    results = [proved("top", uses=("lemma",)), proved("lemma", axioms=("axiom",)), proved("apart"), axiom]
    assert [r.verdict for r in no_better_than_their_grounds(results)[:3]] == ["error", "error", "proved"]
    assert no_better_than_their_grounds(results, common=["axiom"])[2].verdict == "error"


def test_a_claims_seed_depends_on_its_id_and_the_runs_seed():
    assert len({Options(seed=seed).seed_for(id) for seed in (-1, 0, 1) for id in "ab"}) == 6
