import pytest

from verify import Claim
from verify.audit import attacking
from verify.audit.attacking import attack_claim
from verify.audit.options import Options
from verify.audit.results import Search
from verify.report.verdicts import ratio
from verify.search.confirming.replays import Replays


def search(text):
    return attack_claim(Claim("c", text, variables={"x": "[1,4]"}), Options("quick"), proved=True)


@pytest.mark.parametrize(
    ("text", "ratios"),
    [
        ("x <= min(10*x, 4)", {"10*x": "0.1", "4": "1"}),
        ("2*min(x, 4, x + 4) + 2 >= x", {"x": "0.4", "4": "0.4", "x + 4": "0.222"}),
        ("min(x, 2) <= 8", {"x": "0.25", "2": "0.25"}),
        ("x <= 9 - min(x, 2)", {}),
    ],
)
def test_each_branch_has_its_own_worst_ratio(text, ratios):
    assert {branch.text: ratio(branch.worst_ratio) for branch in search(text).branches} == ratios


def test_a_branch_that_fails_alone_refutes_nothing():
    found = search("x <= 9 + (-1)*min(x, 100)")
    assert found.counterexample is None


def test_a_counterexample_to_one_branch_counts_against_the_claim():
    claim = Claim("c", "x <= min(10*x, 3)", variables={"x": "[1,4]"})
    missed = Search(worst_ratio=0.5)
    assert (
        attacking._by_branch(claim, claim.statement(), missed, 0, Replays(proved=True)).counterexample.reason
        == "false"
    )
