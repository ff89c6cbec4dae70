"""What a reader needs of the paper's claims, whatever their verdicts."""

import re

import pytest

from verify.loading.selection import LIBRARY, Source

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
