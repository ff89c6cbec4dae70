from dataclasses import replace
from fractions import Fraction

import pytest

from verify import Claim
from verify.language.evaluation.points import Point
from verify.language.reading.parser import parse
from verify.search.confirming import replays
from verify.search.confirming.judging import judge
from verify.search.confirming.replays import Replays

RUN = Claim(
    "run",
    "S[T] <= 2*T",
    variables={"T": "integer>=1", "a": "sequence[T] of positive"},
    define=["S[0] = 0", "S[t] = S[t-1] + sqrt(a[t])"],
).statement()
POINT = Point({"T": Fraction(3), "a": (Fraction(2),) * 3})


def concluding(text):
    return replace(RUN, conclusion=parse(text, RUN.names))


@pytest.mark.parametrize("proved", [True, False])
def test_a_shared_run_gives_each_statement_its_own_judgement(proved):
    shared = Replays(proved=proved)
    for text in ("S[T] <= 2*T", "S[T] <= T", "S[T] <= 9", "S[T+1] <= 9", "S[1]**2 < 2"):
        found, alone = shared.judge(concluding(text), POINT), judge(concluding(text), POINT)
        assert (found.status, found.ratio, found.reason) == (alone.status, alone.ratio, alone.reason)


def test_a_tie_costs_a_proved_claim_no_further_precision(monkeypatch):
    tie = concluding("all(S[t] <= t*sqrt(2) for t in range(1, T+1))")
    assert Replays(proved=False).judge(tie, POINT).status == "holds"
    monkeypatch.setattr(replays, "judge", None)
    found = Replays(proved=True).judge(tie, POINT)
    assert found.met and found.ratio == pytest.approx(1)


def test_a_wide_enclosure_is_no_tie():
    blurred = concluding("S[T] <= 2*T and S[1] + 10**40 - 10**40 <= 1")
    assert Replays(proved=True).judge(blurred, POINT).reason == "false"
