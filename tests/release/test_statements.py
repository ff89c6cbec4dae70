"""A proof written against the release can still cite each of its claims, and build on each of its models."""

from dataclasses import replace
from pathlib import Path

import pytest

from verify import Claim
from verify.provers.prover import Prover

from .fingerprints import Fingerprint, find, fingerprint

LINES = map(str.split, Path(__file__).with_name("statements.txt").read_text().splitlines())
RELEASED = {name: Fingerprint(*fields) for name, *fields in LINES}

# The conclusions that are stronger now: the released values of constants, and the released text of parts.
STRONGER = {
    "paper.doubling.guarantee.doubling_better": ({"c": "2 + sqrt(2)"}, {}),
    "paper.variants.expected.merged": ({}, {"min(c1": "c1", ", G*D*T)": ""}),
    "paper.variants.known_g.known_g": ({"c": "3"}, {}),
    "paper.variants.pathwise.merged_better": ({"c2": "3/sqrt(2)", "c0": "3*sqrt(3)/2"}, {}),
    "paper.variants.pathwise.optimistic_better": ({"c0": "3*sqrt(3)/2"}, {}),
    "paper.variants.pathwise.second_order_better": ({"c2": "3/sqrt(2)"}, {}),
    "paper.variants.scales.hint_family": ({}, {"20/9": "3*sqrt(3)/2"}),
    "paper.variants.scales.scale_family": ({}, {"3*sqrt(6)/4": "3/sqrt(2)"}),
    "paper.variants.strongly_convex.any_length": ({"c": "2"}, {}),
    "paper.variants.tuned_restarts.tuned": (
        {},
        {"l*G**2": "2*l*G**2", "k*sigma": "2*k*sigma", "4*G": "8*G", "2*k**": "4*k**"},
    ),
}


def citing(lemma, constants, parts):
    """A user's claim in the lemma's setting, whose whole proof is to cite the lemma."""
    text = lemma.claim
    for now, then in parts.items():
        text = text.replace(now, then)
    claim = Claim("user", text, given=[lemma], constants=constants)
    claim.proof(lambda p: p.done(p.use(lemma)))
    return claim


def changes(name, model):
    then, now = RELEASED[name], fingerprint(model)
    if set(then.constants.split(",")) <= {"-", *now.constants.split(",")}:
        now = now._replace(constants=then.constants)
    return [field for field in Fingerprint._fields if getattr(now, field) != getattr(then, field)]


def test_only_the_listed_conclusions_have_changed():
    assert len(RELEASED) == 455
    changed = {name: found for name in RELEASED if (found := changes(name, find(name)))}
    assert changed == {name: ["conclusion"] for name in STRONGER}


@pytest.mark.parametrize("name", STRONGER)
def test_the_list_gives_the_released_statement(name):
    assert changes(name, citing(find(name), *STRONGER[name])) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", STRONGER)
def test_citing_a_stronger_claim_proves_the_released_one(name):
    attempt = Prover().prove(citing(find(name), *STRONGER[name]))
    assert attempt.theorem, attempt.failure.message


def test_citing_a_weaker_claim_does_not():
    lemma = find("paper.rate.block_count")
    assert Prover().prove(citing(lemma, {"c": "4"}, {})).theorem
    assert not Prover().prove(citing(lemma, {"c": "2"}, {})).theorem


@pytest.mark.parametrize(
    ("name", "edit", "field"),
    [
        ("paper.setting.domain", {"variables": {"X": "domain[d]", "d": "integer>=1"}}, "variables"),
        ("paper.rate.block_count", {"assume": ["T >= 2"]}, "premises"),
        ("paper.rate.block_count", {"claim": "ceil(T/L) <= c*Lambda + 1"}, "conclusion"),
        ("paper.rate.block_count", {"claim": "ceil(T/L) <= 3*Lambda", "constants": {}}, "constants"),
        ("paper.setting.rates", {"notation": ["Det = G*D*sqrt(T*Lambda)"]}, "notation"),
        (
            "paper.setting.oracle",
            {"define": ["g[t] = grad(ell[t], x[t]) for t in range(1, T+1)"]},
            "premises",
        ),
    ],
)
def test_a_changed_statement_is_noticed(name, edit, field):
    assert [each for each in changes(name, replace(find(name), **edit)) if each != "expectation"] == [field]


def test_a_lost_proof_is_noticed():
    name = "library.information.hoeffding_two_point"
    assert changes(name, replace(find(name))) == ["expectation"]  # a copy has no script
