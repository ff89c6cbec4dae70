"""The paper's constants: the proofs fail on false values, and the audit finds what it should."""

import re
from functools import cache

import pytest

from verify.audit.checking import Options, check_claim
from verify.audit.values import Number
from verify.audit.witnesses import best_witness
from verify.language.evaluation.enclosures import compare
from verify.language.reading.parser import parse
from verify.loading.selection import Source
from verify.provers.prover import Prover

CLAIMS = {claim.id: claim for claim in Source("package", "verify.paper").load().claims}
AUDITED = {}
for each in CLAIMS.values():
    for named in each.named_constants.values():
        AUDITED.setdefault(named.id, (CLAIMS[named.audited_in or each.id], named))

# At least this good: the better values that a careful proof gives, and what a witness should reach.
BETTER = {
    "master.factor": "1",
    "main.factor": "3",
    "repair.factor": "41/16",
    "lower.tv": "1/16",
    "lower.block": "15/512",
    "lower.factor": "5/256",
    **{f"doubling.{name}": "2 + sqrt(2)" for name in ("geometric", "deterministic", "noise")},
    "doubling.factor": "7/5",
    "minimax.factor": "1/15",
    "secondorder.factor": "3*sqrt(6)/4",
    "optimistic.c0": "20/9",
    "optimize.factor": "2",
    "knowng.factor": "8/5",
    "sc.factor": "1",
}
WITNESSED = {"block.factor": "1.40", "hedge.factor": "1.37", "pathwise.share": "0.285", "main.factor": "0.7"}


@cache
def witness(id):
    return best_witness(*AUDITED[id], Options(), search=False, improve=False)


@pytest.mark.slow
@pytest.mark.parametrize("id", AUDITED)
def test_a_false_value_breaks_the_proof(id):
    claim, constant = AUDITED[id]
    # With no witness, go far enough that the bound has the wrong sign.
    found, far = witness(id), "-10" if constant.improves == "down" else "10"
    value = parse(found.threshold.exact if found else far, {})
    assert Prover().prove(claim).theorem
    assert not Prover({id: value}).prove(claim).theorem


@pytest.mark.parametrize("id", BETTER)
def test_the_better_value_is_proved(id):
    claim, constant = AUDITED[id]
    best = parse(constant.best, {})
    assert Prover({id: best}).prove(claim).theorem
    assert compare(best, parse(BETTER[id], {})) in (0, -1 if constant.improves == "down" else 1)


@pytest.mark.parametrize("id", WITNESSED)
def test_the_stored_witness_comes_close(id):
    assert compare(parse(witness(id).threshold.exact, {}), parse(WITNESSED[id], {})) == 1


@pytest.mark.parametrize(
    ("id", "constant"), [("lem:adagrad-block", "block.factor"), ("lem:adahedge", "hedge.factor")]
)
def test_the_search_alone_refutes_a_factor_of_six_fifths(id, constant):
    result = check_claim(CLAIMS[id], Options(assignments={constant: "1.2"}))
    assert (result.verdict, result.search.counterexample.found_by) == ("refuted", "search")


def test_every_result_and_constant_of_the_notes_is_there(shared):
    notes = (shared / "paper-notes.md").read_text(encoding="utf-8")
    results = re.findall(r"\b(\w\.\d+) ((?:lem|thm|cor|prop):[\w-]+)", notes)
    assert len(results) == 27
    for number, label in results:
        assert CLAIMS[label].number.endswith(f" {number}") and CLAIMS[label].expectation == "proved"
    assert set(re.findall(r"^\| (\w+\.\w+) \|", notes, re.MULTILINE)) <= AUDITED.keys()


@pytest.mark.slow
@pytest.mark.parametrize("id", AUDITED)
def test_values_on_the_safe_side_are_proved(id):
    claim, constant = AUDITED[id]
    best, sign = constant.best or constant.stated, "+" if constant.improves == "down" else "-"
    for distance in ("10**(-12)", "30*sqrt(3)"):
        assert Prover({id: parse(f"{best} {sign} {distance}", {})}).prove(claim).theorem, distance


@pytest.mark.slow
@pytest.mark.parametrize("id", AUDITED)
def test_a_wide_gap_has_a_note(id):
    constant = AUDITED[id][1]
    ends = Number.read(constant.best or constant.stated, "up").end, witness(id).threshold.end
    assert max(ends) <= 2 * min(ends) or "loose" in constant.note
