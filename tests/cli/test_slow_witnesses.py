"""A witness that is slow to confirm stays out of everyday commands, and still counts."""

import json
from pathlib import Path

import pytest

from verify import Claim, Constant
from verify.audit import attacking, witnesses
from verify.audit.records import record_of, recorded
from verify.audit.stored import Stored
from verify.audit.values import Number

# No search finds the one bad value.
NEEDLE = """
[[claim]]
id = "needle"
variables = { n = "integer>=0" }
claim = "(1 if n^2 % 1000003 == 987654^2 % 1000003 and n > 500000 else 0) <= c"
constants = { c = "2" }
"""
FILE = Path("needle.witnesses/needle.c.json")


@pytest.fixture
def replays(run, write, monkeypatch):
    """Stores a witness as a slow one, and lists the replays after that."""
    monkeypatch.setattr("verify.search.witnesses._SLOW", -1)
    write("needle.toml", NEEDLE)
    write(
        FILE, json.dumps({"format": 1, "claim": "needle", "point": {"format": 1, "values": {"n": "987654"}}})
    )
    assert "saved a witness" in run("constants", "needle.toml", "--save").out
    calls = []
    for module, name in ((witnesses, "witness_at"), (attacking, "judge_patiently")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *args, real=real: calls.append(args) or real(*args))
    return calls


def test_only_the_audit_and_a_deep_check_replay_it(run, replays):
    assert run("check", "needle.toml").status == run("report", "needle.toml").status == 0
    assert "| sharp |" in Path("proofs_index.md").read_text()
    assert not replays
    run("check", "needle.toml", "--effort", "deep")
    run("constants", "needle.toml")
    assert len(replays) == 2


def test_it_refutes_a_value_that_it_reaches(run, replays):
    claim = run("check", "needle.toml", "--set", "c=1/2", "--json").claims["needle"]
    assert (claim["verdict"], claim["counterexample"]["found_by"]) == ("refuted", "stored witness")


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [("needle.toml", "(1 if", "(1/2 if"), (FILE, "987654", "5"), (FILE, "0.999999", "1.9")],
)
def test_its_record_counts_for_nothing_once_anything_is_edited(run, replays, path, old, new):
    Path(path).write_text(Path(path).read_text().replace(old, new))
    run("report", "needle.toml")
    assert replays


def test_a_record_that_its_replay_does_not_bear_out_is_an_error(run, replays, monkeypatch):
    monkeypatch.setattr(witnesses, "witness_at", lambda *_: None)
    done = run("constants", "needle.toml")
    assert done.status == 2
    assert "as far as it records" in done.err


@pytest.mark.parametrize(
    ("before", "after"), [("R^2", "R^1"), ("sequence[2] of real", "sequence[3] of real")]
)
def test_a_record_counts_for_nothing_once_its_point_has_the_wrong_shape(before, after):
    def claim(values):
        return Claim("c", "1 <= c", variables={"x": values}, constants={"c": constant})

    constant, point = Constant("c", "2"), {"format": 1, "values": {"x": ["1", "2"]}}
    record = record_of(claim(before), constant, point, Number.read("1/2", "down"), ())
    file = Stored("c", point, confirmed=record)
    assert recorded(claim(before), constant, file)
    assert recorded(claim(after), constant, file) is None


def test_the_quick_witness_that_it_replaces_still_serves_check(run, write, monkeypatch):
    write("peak.toml", NEEDLE.replace("(1 if", "(1/2 if").replace("else 0)", "else 1 if n == 1 else 0)"))
    point = {"format": 1, "values": {"n": "987654"}}
    write("peak.witnesses/needle.c.json", json.dumps({"format": 1, "claim": "needle", "point": point}))
    monkeypatch.setattr("verify.search.witnesses._SLOW", -1)
    assert run("constants", "peak.toml", "--save", "--effort", "quick").status == 0
    assert json.loads(Path("peak.witnesses/needle.c.short.json").read_text())["point"] == point
    write("peak.toml", NEEDLE)
    assert run("check", "peak.toml", "--json").claims["needle"]["worst_ratio"] == 0.5
