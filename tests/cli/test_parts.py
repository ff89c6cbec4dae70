"""A statement's parts count towards its verdict, its steps do not, and a terminal gets a line for each."""

import sys
from pathlib import Path

import pytest

from verify.report.site.pages import slug

SOURCE = """
from verify import Claim

x = {{"x": "[0,1]"}}
head = Claim("thm:a", "x <= 2", variables=x, number="Theorem 1", title="First")
half = Claim("thm:a/half", "x >= {low}", variables=x, part={part}, title="The other half", {more})
step = Claim("thm:a/step", "x <= 3", variables=x)
shortcut = Claim("rem:b", "x <= 0", variables=x, expect="refuted")
remark = Claim("rem:b/why", "x <= 4", variables=x, part=True, number="Remark 2")
"""


@pytest.fixture
def source(write):
    return lambda low=0, part=True, more="": write("a.py", SOURCE.format(low=low, part=part, more=more))


@pytest.fixture
def on_terminal(run, monkeypatch):
    def on_terminal(*arguments):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        monkeypatch.setenv("TERM", "dumb")
        return run(*arguments)

    return on_terminal


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        ({}, "proved"),
        ({"low": 1}, "refuted"),
        ({"low": 1, "more": "expect='refuted'"}, "refuted"),
        ({"low": 1, "part": False}, "proved"),
    ],
)
def test_a_result_is_proved_only_if_each_part_is(run, source, options, verdict):
    file = source(**options)
    assert run("check", file, "--json").json["statements"][0]["verdict"] == verdict
    assert f"1 result, each taken whole: 1 {verdict}." in run("report", file, "--html", "site").words
    assert f"| Theorem&nbsp;1 | First | **{verdict}**" in Path("proofs_index.md").read_text()
    assert f"{int(verdict == 'proved')} of 1 results proved" in Path("site/index.html").read_text()


def test_a_numbered_part_is_the_statement_and_the_false_claim_an_aside(run, source):
    remark = run("check", source(), "--json").json["statements"][1]
    assert (remark["id"], remark["verdict"], remark["steps"]) == ("rem:b/why", "proved", ["rem:b"])


def test_parts_and_steps_are_told_apart_in_every_view(run, source):
    file = source()
    assert "thm:a/half part of the statement" in run("check", file).words
    shown = run("show", "thm:a", file).words
    assert "leaves out thm:a/half The other half Steps of the proof, and asides thm:a/step" in shown
    assert "checked by the kernel" in shown
    run("report", file, "--html", "site")
    parts, steps = Path("proofs_index.md").read_text().split("#### Other parts")[1].split("#### Steps")[:2]
    assert ("thm:a/half" in parts, "thm:a/step" in parts, "thm:a/step" in steps) == (True, False, True)
    pages = {id: Path(f"site/claims/{slug(id)}.html").read_text() for id in ("thm:a", "thm:a/half", "rem:b")}
    statement = pages["thm:a"].split('id="statement"')[1].split("</section>")[0]
    assert (slug("thm:a/half") in statement, slug("thm:a/step") in statement) == (True, False)
    assert "one part of the statement" in pages["thm:a/half"]
    assert 'class="badge refuted"' not in pages["rem:b"]
    assert "false, as expected" in pages["rem:b"]


@pytest.mark.parametrize(("values", "shared"), [("[0,1]", True), ("[0,2]", False)])
def test_a_part_borrows_the_premises_above_only_if_it_has_them_all(run, write, values, shared):
    source = SOURCE.format(low=0, part=True, more="")
    run(
        "report",
        write("a.py", source.replace('0", variables=x, part', f'0", variables={{"x": "{values}"}}, part')),
        "--html",
        "site",
    )
    assert ("all the premises of part 1" in Path(f"site/claims/{slug('thm:a')}.html").read_text()) == shared


def test_a_terminal_gets_a_line_for_each_statement(on_terminal, source):
    done = on_terminal("check", source())
    lines = done.out.split("\n\n")[0].splitlines()
    assert [line.split()[:2] for line in lines] == [["proved", "thm:a"], ["proved", "rem:b/why"]]
    assert "5 claims: 4 proved, 1 refuted. --verbose gives" in done.words


def test_a_terminal_gets_failures_in_full(on_terminal, source):
    done = on_terminal("check", source(low=1, part=False))
    assert (done.status, done.out.count("false at"), "thm:a/step" in done.out) == (1, 1, False)
    assert "Failed: thm:a/half" in done.out


def test_a_flag_or_a_pipe_gets_every_claim(run, on_terminal, source):
    piped = run("check", source()).out
    assert sum(line.startswith(("proved", "refuted")) for line in piped.splitlines()) == 5
    assert on_terminal("check", source(), "--verbose").out == piped


def test_a_statement_whose_id_has_a_slash_keeps_its_parts(run, write):
    head = '[[claim]]\nid = "ch2/thm"\nclaim = "1 < 2"\n'
    file = write("a.toml", f'{head}[[claim]]\nid = "ch2/thm/ii"\nclaim = "2 < 1"\npart = true\n')
    (statement,) = run("check", file, "--json").json["statements"]
    assert (statement["id"], statement["verdict"]) == ("ch2/thm", "refuted")
