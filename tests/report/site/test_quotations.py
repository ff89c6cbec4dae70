"""With a LaTeX source, each claim's page quotes it."""

import html
import re
from pathlib import Path

import pytest

from verify.latex import read_document
from verify.latex.quoting import quote
from verify.report.site.mathml import typeset_foreign
from verify.report.site.pages import render, slug

PREAMBLE = r"""
\documentclass{article}
\newtheorem{lemma}{Lemma}
\newcommand{\X}{\mathcal X}
\DeclareMathOperator*{\argmax}{arg\,max}
\DeclarePairedDelimiter{\abs}{\lvert}{\rvert}
\begin{document}
\begin{equation}\label{eq:far} y = 42 \end{equation}
\begin{lemma}\label{lem:middle} Another. \end{lemma}
"""
PAPER = Path(__file__).parents[4] / "shared" / "paper.tex"


@pytest.fixture
def page(report, tmp_path):
    def page(body, id="lem:base"):
        main = tmp_path / "main.tex"
        main.write_text(rf"{PREAMBLE}\begin{{lemma}}\label{{lem:base}}{body}\end{{lemma}}\end{{document}}")
        source = render(report, read_document(main))[f"claims/{slug(id)}.html"]
        return source.split('id="quoted"')[1].split("</section>")[0]

    return page


def words(markup):
    return " ".join(html.unescape(re.sub("<.*?>", "", markup.replace("</p>", " ¶ "))).split())


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"Let $G$ be \emph{H\"older for $x\in\X$} -- always.", "Let G be Hölder for x∈𝒳 – always."),
        (r"By Lemma~\ref{lem:middle} and \cite[p.~3]{key}.", "By Lemma 1 and [key, p. 3]."),
        (r"$\argmax_x \abs{x}$, \(\abs*{y}\)", "argmaxx|x|, |y|"),
        (r"\begin{enumerate}\item A \item[(b)] B\end{enumerate} C", "1. A ¶ (b) B ¶ C"),
        (r"\begin{align*} a &= b \\ &\le c \end{align*} so $$d$$ or \[e\]", "a=b≤c so d or e"),
        (r"$f = \begin{cases} 1 & x>0 \\ 2 & \text{else} \end{cases}$", "f={1x>02else"),
        (r"$\big\{ a \big\}$ costs \$5\footnote{Or less.}", "{a} costs $5 (Or less.)"),
        (r"An \odd{thing} with $\weird{x} + 1$ stays", r"An \odd thing with \weird{x} + 1 stays"),
        (r"Unclosed $x^", "Unclosed x^"),
    ],
)
def test_a_statement_is_quoted_whole(page, body, expected):
    assert expected in words(page(body))


def test_a_cited_equation_opens_in_place(page):
    assert re.search("<details.*eq:far.*42", page(r"As in \eqref{eq:far}."), re.DOTALL)
    assert "42" not in words(page("Nothing is cited."))


def test_a_step_quotes_the_statement_that_it_serves(page):
    assert "Zebras" in page("Zebras", "lem:base/step")


def test_a_label_that_the_source_lacks_is_said_to_be_missing(page):
    assert "No statement of the source has the label thm:top" in words(page("", "thm:top"))


def test_a_source_brings_in_no_markup(page):
    quoted = page(r"<script>a</script> $\href{javascript:b}{c} \style{color:red}{d} \text{<img src=e>}$")
    assert not re.search("<script|<img|href=|style=", quoted)


def test_without_a_source_nothing_is_quoted(report):
    assert not any('id="quoted"' in text for text in render(report).values())


@pytest.mark.skipif(not PAPER.exists(), reason="the paper is not beside this checkout")
def test_every_formula_of_the_papers_statements_is_typeset():
    document = read_document(PAPER)
    passages = [each for each in document.passages if each.role in ("statement", "equation", "listing")]
    runs = [run for passage in passages for paragraph in quote(passage, document) for run in paragraph]
    formulas = {run.content for run in runs if run.kind in ("math", "display")}
    assert len(formulas) > 250
    assert [each for each in formulas if not words(typeset_foreign(each) or "")] == []
    assert [run.content for run in runs if run.kind == "text" and re.search(r"[\\{}]", run.content)] == []
