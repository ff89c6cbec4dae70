import pytest

STATEMENT = r"""\begin{lemma}[Block bound]\label{a}
Let $p \in (1, 2]$ and $\alpha x > 0$. Then, by \eqref{e},
\begin{equation}\label{inner} \norm{x}^{2} \le \C T^{1/p} \text{ for 5\% of } T. \end{equation}
\end{lemma}"""
MACROS = r"\newcommand{\norm}[1]{\|#1\|_2}\newcommand{\C}{4\half}\def\half{\sqrt2}\newcommand{\unused}{1}"


@pytest.fixture
def digest(read):
    return lambda body, preamble="": read(body, preamble).statements[0].fingerprint


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" ", "\n    "),
        (" ", " % remark {\n"),
        ("Then", "Th%\n  en"),
        (r"p \in (1, 2]", r"p\in(1,2]"),
        (r"by \eqref", r"by~\eqref"),
        (r"\C T", r"\C\,T"),
        ("\n", "\n\n"),
        ("Then", r"\iffalse 3 \fi Then"),
        ("Then", r"\begin{comment} 3 \end{comment} Then"),
        ("{inner}", "{renamed}"),
        (r"\half", r"\root"),
        (r"\unused}{1}", r"\unused}{2}"),
        (r"\begin{lemma}", r"\section{New}Text. \begin{lemma}"),
    ],
)
def test_layout_is_no_change(digest, old, new):
    assert old in STATEMENT + MACROS
    assert digest(STATEMENT.replace(old, new), MACROS.replace(old, new)) == digest(STATEMENT, MACROS)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1/p", "2/p"),
        ("^{1/p}", "^{1}/p"),
        ("2]", "2)"),
        ("> 0", r"\ge 0"),
        (r"\alpha x", r"\alphax"),
        ("Let", "% Let"),
        ("of } T", "of } t"),
        ("Block bound", "Convex case"),
        ("{e}", "{f}"),
        (r"\|_2", r"\|_1"),
        (r"\sqrt2", r"\sqrt3"),
    ],
)
def test_content_is_a_change(digest, old, new):
    assert digest(STATEMENT.replace(old, new), MACROS.replace(old, new)) != digest(STATEMENT, MACROS)


@pytest.mark.parametrize(
    "definition",
    [
        r"\newcommand\C{N}",
        r"\newcommand*{\C}[1][N]{#1}",
        r"\def\B{N}\let\C=\B\def\B{0}",
        r"\def\B{N}\edef\C{\B}\def\B{0}",
        r"\def\B{\sqrt N}\edef\C{\B}\def\B{0}",
        r"\let\C=N",
        r"\def\C(#1){N#1}",
        r"\def\B{N}\def\C{\@ifstar\B\relax}",
        r"\DeclareMathOperator*{\C}{N}",
        r"\DeclarePairedDelimiter\C{(}{)_N}",
        r"\NewDocumentCommand{\C}{O{N} m}{#1#2}",
        r"\NewDocumentCommand{\C}{s o}{N}",
        r"\expandafter\newcommand\csname C\endcsname{N}",
        r"\newcommand{\make}[1]{\expandafter\def\csname#1\endcsname##1{N##1}}\make{C}",
        r"\def\one#1{\expandafter\def\csname#1\endcsname{N}}"
        r"\def\each#1{\ifx\each#1\else\one{#1}\expandafter\each\fi}\each ABC\each",
        r"\ifpdf\def\C{N}\else\def\C{0}\fi",
        r"\ifpdf\def\C{0}\else\def\C{N}\fi",
        r"\def\flag{N}\newcommand\C{\ifnum\flag>2 a\else b\fi}",
        r"\newcommand\C{\ifmmode N\else b\fi}",
        r"\AtBeginDocument{\renewcommand{\C}{N}}",
        r"\newcommand\C{N}\providecommand\C{0}",
        r"\ifpdf\def\C{0}\fi\providecommand\C{N}",
        r"\let\oldC\C\renewcommand\C{N\oldC}",
        r"\def\C{1}\appto\C{N}",
        r"\csdef{C}{N}",
    ],
)
def test_a_change_to_a_macro_in_use_is_a_change(digest, definition):
    body = r"\begin{lemma}$\C{x}$\end{lemma}"
    two, three = (digest(body, definition.replace("N", value).replace(f"{value}ew", "New")) for value in "23")
    assert two != three


def test_a_macro_counts_as_it_is_defined_where_it_is_used(digest):
    body = r"{\def\C{3}}\begin{proof}\def\C{4}\end{proof}\begin{lemma}$\C$\end{lemma}\def\C{5}"
    assert digest(body, r"\def\C{2}") == digest(r"\begin{lemma}$2$\end{lemma}")
    assert digest(r"{\global\def\C{2}}\begin{lemma}$\C$\end{lemma}") == digest(body, r"\def\C{2}")


def test_an_input_inside_a_statement_is_part_of_it(write, digest):
    write("x < 2", name="bound.tex")
    assert digest(r"\begin{lemma}\input{bound}\end{lemma}") == digest(r"\begin{lemma}x<2\end{lemma}")


def test_a_part_changes_with_the_hypotheses_around_it(read):
    body = r"\begin{lemma}Let p=2.\begin{enumerate}\item\label{i}x\end{enumerate}\end{lemma}"
    assert read(body).passages[1].fingerprint != read(body.replace("2", "3")).passages[1].fingerprint


def test_a_listing_changes_with_its_lines_and_not_with_its_placement(read):
    body = r"\begin{algorithm}[t]\label{a}\begin{algorithmic}\STATE $M=N+1$\end{algorithmic}\end{algorithm}"
    (listing,) = read(body).passages
    assert read(body.replace("[t]", "[h!]")).passages[0] == listing
    assert read(body.replace("N+1", "N+2")).passages[0] != listing


def test_fingerprints_are_stable(digest):
    """Users' lock files hold these: a different value here needs a new lock format."""
    assert digest(STATEMENT, MACROS) == "9d57a7d7be7fe3d4994f16754e52d79e"
