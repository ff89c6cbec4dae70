import io
import json
from functools import partial

import pytest
from rich.console import Console

from verify.files import InputError
from verify.latex import compare
from verify.report.statements import print_comparison

BODY = r"""\section{Results}\label{sec}
\begin{theorem}\label{thm} secret $2x$ \end{theorem}
\begin{lemma}\label{story} words \end{lemma}
\begin{lemma} no label \end{lemma}
\begin{equation}\label{eq} y = 7 \end{equation}
\begin{equation}\label{other} z \end{equation}"""
CLAIMED = {"thm": ["thm", "thm/step"], "eq": ["rate"]}


@pytest.fixture
def run(write):
    def run(body=BODY, claimed=CLAIMED, **options):
        return compare(write(body), claimed, ["story"], **options)

    return run


@pytest.fixture
def lock(run):
    return run(accept=True).lock


def statuses(comparison):
    return {entry.label: entry.status for entry in comparison.statements + comparison.tracked}


def printed(comparison, **options):
    print_comparison(comparison, Console(file=(output := io.StringIO()), width=120), **options)
    return output.getvalue()


def test_claims_fail_until_they_are_first_accepted(run, tmp_path):
    first = run()
    assert statuses(first) == {"thm": "changed", "story": "prose", None: "unclaimed", "eq": "changed"}
    assert not first.ok()
    assert "thm is not in the lock yet" in printed(first)
    assert not first.lock.exists()
    assert run(accept=True).accepted == ("thm", "eq")
    assert run().ok()
    assert not run().ok(strict=True)
    assert run(BODY.replace(r"\begin{lemma} no label \end{lemma}", "")).ok(strict=True)
    assert "secret" not in (tmp_path / "main.lock.json").read_text()


def test_json(run, lock):
    data = json.loads(json.dumps(run().to_json()))
    assert data == run().to_json()
    assert data["format"] == 1
    assert data["statements"][0] == {
        "label": "thm",
        "kind": "theorem",
        "number": "1",
        "file": "main.tex",
        "line": 4,
        "status": "current",
        "environment": "theorem",
        "claims": ["thm", "thm/step"],
        "recorded": True,
    }
    assert [(entry["label"], entry["kind"]) for entry in data["tracked"]] == [("eq", "equation")]


@pytest.mark.parametrize(("old", "label"), [("2x", "thm"), ("7", "eq")])
def test_a_change_fails_until_it_is_accepted(run, lock, old, label):
    edited = BODY.replace(old, "3")
    assert [name for name, status in statuses(run(edited)).items() if status == "changed"] == [label]
    assert not run(edited).ok()
    assert f"{label} has changed" in printed(run(edited))
    assert run(edited, accept=True).accepted == (label,)
    assert run(edited).ok()
    assert not run().ok()


def test_what_no_claim_names_may_change(run, lock):
    assert run(BODY.replace("words", "3").replace(" z ", "3")).ok()


def test_a_vanished_label_cannot_be_accepted_away(run, lock):
    before = lock.read_text()
    comparison = run(BODY.replace("{thm}", "{thm:new}"), accept=True)
    assert comparison.to_json()["vanished"] == [
        {"label": "thm", "claims": CLAIMED["thm"], "renamed_to": "thm:new"}
    ]
    assert not comparison.ok()
    assert "thm has vanished" in printed(comparison)
    assert lock.read_text() == before


def test_a_label_that_leaves_its_statement_has_vanished(run, lock):
    assert [gone.label for gone in run(BODY.replace(r"\label{thm}", "") + r"\label{thm}").vanished] == ["thm"]


def test_a_claim_on_a_section_is_said_to_be_unwatched(run):
    comparison = run(claimed={"sec": ["idea"]})
    assert comparison.ok()
    assert "sec marks no statement" in comparison.warnings[0]


def test_both_holders_of_a_duplicate_label_are_watched(run):
    body = BODY + "\n" + r"\begin{lemma}\label{thm} 99 \end{lemma}"
    assert "thm is used more than once" in run(body, accept=True).warnings[0]
    assert run(body).ok()
    assert not run(body.replace("99", "3")).ok()
    assert not run(body.replace("2x", "3")).ok()


def test_accepting_keeps_the_entries_of_other_claims(run, lock):
    run(claimed={"other": ["other"]}, accept=True)
    assert list(json.loads(lock.read_text())["fingerprints"]) == ["eq", "other", "thm"]


def test_a_shipped_lock_is_written_only_when_named(run, lock, tmp_path):
    with pytest.raises(InputError, match="name it with --lock"):
        run(shipped_lock=lock, accept=True)
    shipped = lock.rename(tmp_path / "shipped.json")
    before, edited, run = shipped.read_text(), BODY.replace("2x", "3x"), partial(run, shipped_lock=shipped)
    assert run().ok()
    assert not run(edited).ok()
    run(edited, accept=True)
    assert run(edited).ok()
    assert shipped.read_text() == before
    run(edited, lock=shipped, accept=True)
    assert shipped.read_text() == lock.read_text() != before


def test_a_named_lock_must_exist_unless_it_is_being_made(run, tmp_path):
    with pytest.raises(InputError, match=r"typo\.json: no such file"):
        run(lock=tmp_path / "typo.json")
    assert run(lock=tmp_path / "new.json", accept=True).ok()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": 2}', "has format 2.*upgrade"),
        ('{\n<<<<<<< HEAD\n"format": 1}', ":2: the lock file is not JSON"),
        ("", "not JSON"),
        ("[]", "is not a lock file"),
        ("[" * 100_000, "lock file"),
        ('{"format": 1, "claims": []}', "is not a lock file"),
        ('{"format": 1, "fingerprints": []}', "must map labels"),
        ('{"format": 1, "fingerprints": {"thm": 5}}', "entry for thm"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_lock_is_refused_and_left_alone(run, lock, content, message):
    lock.write_text(content)
    with pytest.raises(InputError, match=message):
        run(accept=True)
    assert lock.read_text() == content


def test_the_terminal_shows_text_as_text_and_states_the_scope(run):
    output = printed(run(BODY.replace("story", "[/b]:smile:\x1b[2J")), strict=True)
    assert r"[/b]:smile:\x1b[2J" in output
    assert "3 statements: 1 changed, 2 unclaimed." in output
    assert "does not prove that a claim says what the LaTeX says" in output
