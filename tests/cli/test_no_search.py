from pathlib import Path

import pytest

from verify.audit import checking


@pytest.fixture(autouse=True)
def no_attack(monkeypatch):
    for name in ("attack_claim", "point_where_it_fails", "simulate_claim"):
        monkeypatch.setattr(checking, name, None)


def test_proofs_are_checked_and_the_output_says_that_nothing_was_attacked(run):
    done = run("check", "chain.py", "claims.toml", "--no-search")
    assert done.status == 0
    assert "6 claims: 5 proved, 1 unproved. Nothing was attacked" in done.words
    assert "unproved too-bold marked false, and left aside" in done.words
    claims = run("check", "chain.py", "--no-search", "--json").claims.values()
    assert {(claim["searched"], claim["tried"]) for claim in claims} == {(False, 0)}


def test_a_failing_proof_names_its_step(run, write):
    write("chain.py", Path("chain.py").read_text().replace("twice <= 4", "twice <= 1"))
    done = run("check", "chain.py", "lem:middle", "--no-search")
    assert done.status == 1
    assert "at chain.py:19 goal 2*x <= 1" in done.words
    assert "tested" not in done.words


@pytest.mark.parametrize(("extra", "status"), [('expect = "refuted"', 0), ('expect = "proved"', 1), ("", 0)])
def test_a_false_claim_is_never_proved(run, write, extra, status):
    write("false.toml", f'[[claim]]\nid = "f"\nvariables = {{ x = "real" }}\nclaim = "x >= 0"\n{extra}')
    done = run("check", "false.toml", "--no-search")
    assert (done.status, done.out.split()[0]) == (status, "unproved")


def test_contradictory_hypotheses_are_still_an_error(run, write):
    claim = 'id = "v"\nvariables = { x = "[0,1]" }\nassume = ["x > 2"]\nclaim = "x >= 7"'
    done = run("check", write("void.toml", f"[[claim]]\n{claim}"), "--no-search")
    assert (done.status, "contradictory" in done.err) == (2, True)


@pytest.mark.parametrize("flag", ["--save", "--replay"])
def test_flags_that_need_the_search_are_refused(run, flag):
    done = run("check", "chain.py", "--no-search", flag, "x")
    assert (done.status, f"{flag} needs the search" in done.err) == (2, True)
