import importlib.util
from dataclasses import replace
from pathlib import Path

import pytest

from verify.audit.checking import Options, check_claim
from verify.language.reading.parser import parse
from verify.loading.claim_files import load_file
from verify.provers.prover import Prover

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
VERDICTS = {
    "lemma.claims.toml": "proved",
    "adam.claims.toml": "refuted",
    "ogd.claims.toml": "proved",
    "ogd.py": "proved",
    "fixed_step.py": "proved",
}
QUICK = Options(effort="quick")


def claim_of(name):
    (claim,) = load_file(EXAMPLES / name).claims
    return claim


def test_no_example_is_left_out():
    assert {path.name for path in EXAMPLES.iterdir() if path.is_file()} == {*VERDICTS, "lemmas.ipynb"}


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((EXAMPLES / "gallery").iterdir()), ids=lambda path: path.name)
def test_the_gallery_has_one_shape_and_needs_no_written_proof(path):
    (claim,) = load_file(path).claims
    assert path.name == f"{claim.id}.claims.toml" and claim.title and claim.note and claim.define
    assert [constant.id for constant in claim.named_constants.values()] == [f"{claim.id}.factor"]
    assert Prover().prove(claim).theorem is not None


@pytest.mark.parametrize(("value", "follows"), [("3/2", True), ("1.49", False)])
def test_the_potential_of_the_tutorial_reaches_three_halves(value, follows):
    attempt = Prover({"c": parse(value, {})}, "quick").prove(claim_of("ogd.claims.toml"))
    assert (attempt.theorem is not None) == follows


@pytest.mark.parametrize(("name", "verdict"), VERDICTS.items())
def test_the_verdict(name, verdict):
    result = check_claim(claim_of(name), QUICK if name == "ogd.claims.toml" else None)
    assert (result.verdict, result.ok) == (verdict, True)


@pytest.mark.parametrize(
    ("name", "constant", "value", "follows"),
    [
        ("ogd.py", "ogd.factor", "2", True),
        ("ogd.py", "ogd.factor", "1.49", False),
        ("fixed_step.py", "fixed-step.factor", "1.01", True),
        ("fixed_step.py", "fixed-step.factor", "0.99", False),
    ],
)
def test_a_proof_follows_its_constant_only_to_the_safe_side(name, constant, value, follows):
    assert (Prover({constant: parse(value, {})}).prove(claim_of(name)).theorem is not None) == follows


def test_a_constant_that_is_too_small_is_refuted():
    assert (
        check_claim(claim_of("ogd.py"), replace(QUICK, assignments={"ogd.factor": "1"})).verdict == "refuted"
    )


def test_code_that_departs_from_the_model_is_caught(monkeypatch):
    spec = importlib.util.spec_from_file_location("ogd_example", EXAMPLES / "ogd.py")
    example = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(example)
    descend = example.descend
    monkeypatch.setattr(
        example, "descend", lambda X, start, gradients, G: descend(X, start, gradients, 2 * G)
    )
    assert [problem.kind for problem in check_claim(example.bound, QUICK).problems] == ["departure"]
