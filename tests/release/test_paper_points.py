"""The points that the release stored for the paper still replay, and its constants can still be set.

The release wrote paper_points/ and paper_constants.txt, which has the value that each witness showed.
"""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from typer.testing import CliRunner

from verify.audit import stored
from verify.audit.attacking import read_point
from verify.audit.options import Options, check_names, read_assignments
from verify.cli import app
from verify.loading.selection import Source
from verify.provers.prover import Prover
from verify.search.confirming.judging import judge
from verify.search.witnesses import witness_at

POINTS = Path(__file__).with_name("paper_points")
(AFFINE,) = POINTS.glob("lem_transport-*")  # from `check lem:transport --set master.factor=0 --save`
LINES = (line.split() for line in POINTS.with_name("paper_constants.txt").read_text().splitlines())
CONSTANTS = {id: Fraction(witnessed) for id, witnessed in LINES}


@pytest.fixture(scope="module")
def claims():
    return {claim.id: claim for claim in Source("package", "verify.paper").load().claims}


def opened(claims, path):
    file = stored.read(path)
    claim = claims[file.claim]
    return claim, read_point(file.point, claim.statement(), path)


@pytest.mark.parametrize("id", CONSTANTS)
def test_a_constant_can_be_set_in_the_claim_of_its_witness(claims, id):
    claim, _ = opened(claims, POINTS / f"{id}.json")
    options = Options(assignments=read_assignments([f"{id}=1/1000"]))
    check_names(options.assignments, [claim])
    assert claim.statement(options.settings).formula != claim.statement().formula


@pytest.mark.slow
@pytest.mark.parametrize("id", CONSTANTS)
def test_a_witness_shows_what_it_showed(claims, id):
    claim, point = opened(claims, POINTS / f"{id}.json")
    (constant,) = (each for each in claim.named_constants.values() if each.id == id)
    assert witness_at(claim, constant, point).value == CONSTANTS[id]


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted(set(POINTS.glob("*.counterexample.json")) - {AFFINE}), ids=lambda path: path.stem
)
def test_a_counterexample_still_breaks_its_claim(claims, path):
    claim, point = opened(claims, path)
    assert judge(claim.statement(), point).status == "fails"


@pytest.mark.slow
def test_a_point_with_an_affine_phi_replays_on_the_affine_claim():
    result = CliRunner().invoke(app, ["check", "--replay", str(AFFINE), "--effort", "quick", "--json"])
    (claim,) = json.loads(result.stdout)["claims"]
    assert (claim["id"], claim["verdict"]) == ("lem:transport/affine", "refuted")
    assert claim["counterexample"]["point"]["values"] == stored.read(AFFINE).point["values"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "id"), [("sc.factor=2", "prop:sc/tuned"), ("minimax.factor=1/57", "cor:minimax/ratio")]
)
def test_setting_a_hidden_constant_to_its_released_value_breaks_nothing_downstream(claims, setting, id):
    assert Prover(Options(assignments=read_assignments([setting])).settings).prove(claims[id]).theorem
