"""What a reader needs of the paper's claims, whatever their verdicts."""

import re

import pytest

from verify.loading.selection import LIBRARY, Source
from verify.provers.prover import Prover

PAPER = Source("package", "verify.paper")


@pytest.fixture(scope="module")
def catalogue():
    return PAPER.load()


def test_the_paper_and_each_of_its_claims_have_a_title(catalogue):
    assert PAPER.title
    assert not LIBRARY.title
    assert [claim.id for claim in catalogue.claims if not claim.title] == []


def test_every_id_in_a_note_names_a_claim(catalogue):
    notes = " ".join(claim.note for claim in catalogue.claims)
    named = set(re.findall(r"\b(?:thm|lem|cor|prop|rem|def):[\w/-]+", notes))
    assert named
    assert named - {claim.id for claim in catalogue.claims} == set()


def test_every_finding_is_backed_by_claims(catalogue):
    assert len(catalogue.findings) == 9
    assert all(finding.claims for finding in catalogue.findings)


@pytest.mark.parametrize(
    ("result", "parts"),
    [
        ("thm:main-pathwise", "expected"),
        ("cor:minimax", "upper"),
        ("lem:adahedge", "general"),
        ("prop:scalefree", "parameters bound"),
        ("prop:doubling", "horizon-free pathwise second-order optimistic"),
        ("thm:secondorder", "expected energy"),
        ("thm:optimistic", "expected"),
        ("cor:merge", "pathwise"),
        ("prop:sc", "noise-sum tuned"),
    ],
)
def test_the_further_sentences_of_a_result_are_its_parts(catalogue, result, parts):
    found = {claim.id for claim in catalogue.claims if claim.part and claim.id.startswith(f"{result}/")}
    assert found == {f"{result}/{part}" for part in parts.split()}


def test_no_statement_of_the_paper_is_marked_false(catalogue):
    assert {claim.expectation for claim in catalogue.claims if claim.number or claim.part} == {"proved"}


@pytest.mark.parametrize(
    ("ratio", "lower"), [("ratio", "cor:minimax/better"), ("stated-ratio", "thm:lower/branchwise")]
)
def test_a_ratio_rests_on_both_bounds(catalogue, ratio, lower):
    (claim,) = (claim for claim in catalogue.claims if claim.id == f"cor:minimax/{ratio}")
    assert {lower, "cor:minimax/upper"} <= {lemma.id for lemma in Prover().prove(claim).basis}
