"""`check --coq` and `export --to coq`."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from verify.audit import coq_check
from verify.recheck.coq.building import Ruling
from verify.recheck.coq.cache import CompiledTheory
from verify.recheck.coq.project import theory

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")


def test_without_coq_it_says_what_to_install(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    finished = run("check", "chain.py", "--coq")
    assert (finished.status, finished.out) == (2, "")
    assert "apt install coq" in finished.err
    assert run("export", "--to", "coq", "out", "chain.py").status == 0


def test_export_states_what_is_proved_and_names_the_rest(run):
    finished = run("export", "--to", "coq", "out", "claims.toml")
    assert finished.status == 0
    assert "Left out too-bold: it is marked false." in finished.out
    statements = Path("out/Statements.v").read_text(encoding="utf-8")
    assert "Theorem am_gm\n" in statements
    assert "too_bold" not in statements


def test_a_rejection_is_an_internal_error_and_the_rest_keep_their_verdicts(run, write, monkeypatch):
    monkeypatch.setattr("verify.recheck.coq.building.require_coq", lambda: None)
    ruling = Ruling({"am-gm"}, {"am-gm/square": "Coq rejects step 7"})
    monkeypatch.setattr(coq_check, "check_project", lambda *_: ruling)
    write("special.toml", '[[claim]]\nid = "special"\nclaim = "gamma(3/2) <= 1"\n')
    finished = run("check", "claims.toml", "special.toml", "--coq", "--json")
    assert finished.status == 1
    assert [id for id, each in finished.claims.items() if "coq" in each["rechecked_by"]] == ["am-gm"]
    assert [each["verdict"] for each in finished.claims.values()] == ["proved", "error", "refuted", "proved"]
    assert (
        "INTERNAL ERROR in am-gm/square: am-gm/square would be proved, but Coq rejects step 7" in finished.err
    )
    assert "Coq did not check special" in finished.err


@needs_coq
@pytest.mark.slow
def test_check_records_coq_and_the_export_builds_with_make(run):
    finished = run("check", "chain.py", "--coq", "--json", "--jobs", "1")
    assert finished.status == 0
    assert all("coq" in each["rechecked_by"] for each in finished.claims.values())
    run("export", "--to", "coq", "out", "chain.py", "thm:top")
    CompiledTheory(
        Path("out"), {name: text for name, text in theory().items() if os.path.exists(f"out/{name}")}
    ).restore()
    made = subprocess.run(["make", "-C", "out"], capture_output=True, text=True, check=True)
    assert "checked Statements.v" in made.stdout
    assert "Classical_Prop.classic" in made.stdout
