import re
import textwrap
from importlib.resources import files
from pathlib import Path

import pytest

from verify.latex import compare
from verify.latex.lock import read_lock

LOCK = Path(str(files("verify") / "paper" / "paper.lock.json"))


@pytest.fixture
def edited(shared, tmp_path):
    """Compares an edited copy of the paper with the shipped lock, as if every label were claimed."""

    def edited(edit):
        path = tmp_path / "paper.tex"
        path.write_text(edit((shared / "paper.tex").read_text(encoding="utf-8")), encoding="utf-8")
        return compare(path, {label: [label] for label in read_lock(LOCK)}, shipped_lock=LOCK)

    return edited


def test_the_statements_have_their_printed_numbers(shared, edited):
    notes = (shared / "paper-notes.md").read_text(encoding="utf-8")
    numbers = {label: number for number, label in re.findall(r"(\w\.\d+) (\w+:[\w-]+)", notes)}
    comparison = edited(str)
    assert len(comparison.statements) == 39
    assert {entry.label: entry.number for entry in comparison.statements} == numbers
    assert [entry.kind for entry in comparison.tracked].count("algorithm") == 2
    assert comparison.ok(strict=True)
    assert comparison.warnings == ()


def test_rewrapping_and_comments_change_nothing(edited):
    def rewrap(line):
        parts = textwrap.wrap(line, 30, break_long_words=False, break_on_hyphens=False)
        return line if "%" in line else " % note\r\n   ".join(parts)

    assert edited(lambda text: "\n".join(map(rewrap, text.splitlines()))).ok(strict=True)


@pytest.mark.parametrize(
    ("old", "new", "labels"),
    [
        (
            r"\le\sqrt2\,\sqrt{V_B}\,(D+P_B).",
            r"\le2\sqrt{V_B}(D+P_B).",
            {"lem:adagrad-block", "eq:block-bound"},
        ),
        (r"any $1\le n\le m$", r"any $n\ge1$", {"lem:adagrad-block"}),
        (r"$L_i=2^i$" + "\n\\STATE", r"$L_i=3^i$\STATE", {"alg:ht-pader"}),
        (r"\Lam:=1+P_T/D", r"\Lam:=2+P_T/D", {"eq:Lam"}),
    ],
)
def test_an_edit_shows_where_it_is_and_nowhere_else(edited, old, new, labels):
    comparison = edited(lambda text: text.replace(old, new, 1))
    assert {e.label for e in comparison.statements + comparison.tracked if e.status == "changed"} == labels


def test_an_edit_to_a_macro_shows_in_the_statements_that_use_it(edited):
    comparison = edited(lambda text: text.replace(r"{\Lambda_T}", r"{\Lambda_T^2}", 1))
    status = {entry.label: entry.status for entry in comparison.statements}
    assert (status["cor:main"], status["lem:adagrad-block"]) == ("changed", "current")
