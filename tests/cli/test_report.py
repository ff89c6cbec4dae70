import re
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

from markdown_it import MarkdownIt

from verify.report.index_file import header

INDEX = Path("proofs_index.md")


def rendered():
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(INDEX.read_text())


def test_the_index_has_its_sections_in_order_and_no_broken_link(run):
    assert run("report", "chain.py", "claims.toml").status == 0
    text = INDEX.read_text()
    sections = [
        "Findings",
        "What is trusted",
        "Constants",
        "Prose",
        "Statements",
        "Axioms and defining facts",
    ]
    assert re.findall("^## (.*)", text, re.MULTILINE) == sections
    for row in (
        "Results | 3 | 3 | 0 | 0",
        "Proof steps and asides | 1 | 1 | 0 | 0",
        "Other claims | 2 | 1 | 0 | 1",
    ):
        assert f"| {row} |" in text
    assert "[source](chain.py#L4)" in text
    assert "Uses [`lem:base`]" in text
    anchors = {*re.findall('<a name="(.*?)"', text), "what-is-trusted"}
    assert set(re.findall(r"\]\(#(.*?)\)", text)) <= anchors


def test_the_index_is_the_same_for_any_seed_and_place(run, tmp_path, monkeypatch):
    run("constants", "chain.py", "--save")
    run("report", "chain.py", "claims.toml")
    first = INDEX.read_bytes()
    assert b"| sharp |" in first
    monkeypatch.chdir(shutil.copytree(tmp_path, tmp_path / "deeper" / "copy"))
    INDEX.unlink()
    run("report", "chain.py", str(Path("claims.toml").resolve()), "--seed", "7")
    assert INDEX.read_bytes() == first


def test_check_fails_when_absent_or_stale_and_writes_nothing(run, write):
    absent = run("report", "chain.py", "--check")
    assert (absent.status, INDEX.exists()) == (1, False)
    run("report", "chain.py")
    INDEX.write_bytes(INDEX.read_bytes().replace(b"\n", b"\r\n"))
    assert run("report", "chain.py", "--check").status == 0
    before = INDEX.read_bytes()
    write("chain.py", Path("chain.py").read_text().replace("x <= 7", "x <= 80"))
    stale = run("report", "chain.py", "--check")
    assert (stale.status, INDEX.read_bytes()) == (1, before)
    assert re.search(r"proofs_index.md:\d+:\n-x \\le 7\n\+x \\le 80", stale.out)


def test_the_papers_index_is_not_replaced_by_accident(run):
    INDEX.write_text(header(built_in=True))
    done = run("report", "chain.py")
    assert (done.status, INDEX.read_text()) == (2, header(built_in=True))
    assert run("report", "chain.py", "--output", "docs/mine.md").status == 0
    assert "[source](../chain.py#L4)" in Path("docs/mine.md").read_text()


def test_a_failing_claim_is_written_down_and_fails_the_command(run, write):
    write("claims.toml", Path("claims.toml").read_text().replace('expect = "refuted"', ""))
    assert run("report", "claims.toml").status == 1
    assert "**Not as expected:** [`too-bold`]" in INDEX.read_text()


def test_users_text_stays_text(run, write):
    title = r"a | b <script>x</script> *c* [d](e) `f` ~~g~~ \| &amp; # h"
    source = f"""
        from verify import Claim
        odd = Claim("o|d`d", "1 <= 2", title={title!r}, note="- 1. $x$\\n\\n# not a heading")
    """
    run("report", write("odd.py", source))
    html = rendered()
    escaped = title.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert f"<td>{escaped}</td>" in html
    assert f"</a>{escaped}</h3>" in html
    assert "<code>o|d`d</code></a></td>" in html
    assert "<p>- 1. <span>$</span>x<span>$</span></p>\n<p># not a heading</p>" in html


def test_a_named_model_is_set_out_once(run, write):
    source = """
        from verify import Claim, Model
        walk = Model(name="Walk", variables={"T": "integer>=1"},
                     define=["z[0] = 17", "z[t] = z[t-1] + 1 for t in range(1, T+1)"])
        first = Claim("first", "z[0] >= 0", given=[walk])
        second = Claim("second", "z[0] >= y", given=[walk], variables={"y": "[0,1]"}, assume=["T >= 3"])
    """
    run("report", write("walk.py", source))
    statements, models = INDEX.read_text().split("## Models")
    assert (statements.count("With [Walk]"), statements.count("= 17"), models.count("= 17")) == (2, 0, 1)
    assert r"T \ge 3" in statements


def test_html_hands_the_same_data_to_the_site(run, monkeypatch):
    calls = []
    site = SimpleNamespace(write_site=lambda data, directory, source, jobs: calls.append((data, directory)))
    monkeypatch.setitem(sys.modules, "verify.report.site", site)
    run("report", "chain.py")
    assert run("report", "chain.py", "--html", "site", "--check").status == 0
    ((data, directory),) = calls
    assert directory == Path("site")
    assert [step.kind for step in data.entries[1].result.proof.steps] == ["let", "use", "have"]


def test_paper_follows_edits_to_the_source(run, write):
    source = r"""
        \documentclass{article}\newtheorem{lemma}{Lemma}\begin{document}
        \begin{lemma}\label{lem:base} $x \le 2$ \end{lemma}
        \begin{lemma}\label{lem:middle} $3x \le 6$ \end{lemma}
        \begin{lemma}\label{thm:top} $x \le 7$ \end{lemma}
        \begin{lemma}\label{rem:aside} Words. \end{lemma}
        \begin{lemma}\label{lem:new} More. \end{lemma}
        \end{document}
    """
    write("main.tex", source)
    assert run("paper", "main.tex", "chain.py", "--accept").status == 0
    assert run("paper", "main.tex", "chain.py", "--strict").status == 1
    write("main.tex", source.replace("7", "8"))
    done = run("paper", "main.tex", "chain.py", "--json")
    statuses = [statement["status"] for statement in done.json["statements"]]
    assert (done.status, statuses) == (1, ["current", "current", "changed", "prose", "unclaimed"])


def test_the_source_is_quoted_in_the_site_and_never_in_the_index(run, write):
    lemma = r"\begin{lemma}\label{lem:base}Zebras.\end{lemma}"
    write("main.tex", rf"\documentclass{{article}}\begin{{document}}{lemma}\end{{document}}")
    assert run("report", "chain.py", "--html", "site", "--tex", "main.tex").status == 0
    assert any("Zebras" in path.read_text() for path in Path("site/claims").iterdir())
    assert "Zebras" not in INDEX.read_text()
    for flags, cause in (("--tex main.tex", "needs --html"), ("--tex no.tex --html site", "no.tex: no such")):
        done = run("report", "chain.py", *flags.split())
        assert (done.status, cause in done.err, "Checking" in done.err) == (2, True, False)
