import codecs

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from verify.files import InputError
from verify.latex import inputs, read_document, reader, state


def theorem(label):
    return rf"\begin{{theorem}}\label{{{label}}}x\end{{theorem}}"


def found(document):
    return [(" ".join(statement.labels), statement.number) for statement in document.statements]


HIDDEN = theorem("hidden")


@pytest.mark.parametrize(
    ("preamble", "body"),
    [
        ("", f"% {HIDDEN}"),
        ("", rf"line\\% {HIDDEN}"),
        ("", rf"\iffalse {HIDDEN} $a \iff b$ \ifx\a\b \else \fi \ifthenelse{{a}}{{b}}{{c}} {{ \fi"),
        ("", "\\iffalse % \\fi\n" + HIDDEN + r"\fi"),
        ("", rf"\iftrue\else{HIDDEN}\fi"),
        ("", f"\\if0\n{HIDDEN}\\fi"),
        (r"\let\ifdraft\iffalse", rf"\ifdraft{HIDDEN}\fi"),
        ("", rf"\begin{{comment}}{HIDDEN} {{ \end{{comment}}"),
        (r"\newcommand{\comment}[1]{#1}", rf"\begin{{comment}}{HIDDEN}\end{{comment}}"),
        ("", rf"\begin{{verbatim}}{HIDDEN} % \end{{verbatim}}"),
        ("", rf"\begin{{lstlisting}}[language=TeX]{HIDDEN}\end{{lstlisting}}"),
        ("", rf"\verb|{HIDDEN}| \lstinline!\begin{{lemma}}!"),
        (r"\excludecomment{old}", rf"\begin{{old}}{HIDDEN}\end{{old}}"),
        (r"\NewEnviron{old}{}", rf"\begin{{old}}{HIDDEN}\end{{old}}"),
        (r"\newenvironment{old}{\comment}{\endcomment}", rf"\begin{{old}}{HIDDEN}\end{{old}}"),
        (r"\newcommand{\ignore}[1]{}", rf"\ignore{{{HIDDEN}}}"),
        (r"\long\def\ignore#1\endignore{}", rf"\ignore{HIDDEN}\endignore"),
        (rf"\newcommand{{\unused}}{{{HIDDEN}}}", ""),
    ],
)
def test_what_tex_does_not_typeset_is_no_statement(read, preamble, body):
    assert found(read(f"{body}\n{theorem('a')}", preamble)) == [("a", "1")]


@pytest.mark.parametrize(
    "before", [r"50\%", r"\url{a%20b}", r"\verb|%|", r"\href{a%20b}{c}", r"$[0, 1)$ \Rβ"]
)
def test_what_only_looks_like_a_comment_hides_nothing(read, before):
    assert found(read(f"{before} {theorem('a')}")) == [("a", "1")]


def test_nothing_after_the_document_is_read(read):
    assert found(read(theorem("a") + r"\end{document}" + HIDDEN + r"\begin{lemma}")) == [("a", "1")]


@pytest.mark.parametrize(
    ("content", "own", "inner"),
    [
        ("x", "", []),
        (r"\begin{equation}\label{e}x\end{equation}", "", ["e"]),
        (r"\begin{align}a\label{e}\\b\label{f}\end{align}\label{a}", "a", ["e", "f"]),
        (r"\[x\tag{1}\label{e}\]", "", ["e"]),
        (r"\be\label{e}x\ee\label{a}", "a", ["e"]),
        (r"\begin{enumerate}[(i)]\item\label{i}x\item y\label{j}\end{enumerate}", "", ["i", "j"]),
        (r"\begin{parts}\item\label{i}x\end{parts}", "", ["i"]),
        (r"\begin{itemize}\item x\label{a}\end{itemize}", "a", []),
        (r"x\footnote{\label{f}y}\label{a}", "a", []),
        (r"[{$[0,1]$} \label{a}]x", "a", []),
        (r"[name=Title, label=a]x", "a", []),
        (r"\label[lemma]{a}\label{ b_1:c }", "a b_1:c", []),
    ],
)
def test_a_label_belongs_to_the_innermost_numbered_thing(read, content, own, inner):
    preamble = r"\def\be{\begin{equation}}\def\ee{\end{equation}}\newlist{parts}{enumerate}{1}"
    document = read(rf"\begin{{lemma}}{content}\end{{lemma}}", preamble)
    assert found(document) == [(own, "1")]
    assert [label for passage in document.passages[1:] for label in passage.labels] == inner


def test_the_kind_is_the_printed_name(read):
    document = read(
        r"\begin{thm}x\end{thm}\begin{pf}y\end{pf}", r"\newtheorem{thm}{\bf Satz}\newtheorem*{pf}{Proof}"
    )
    assert [(passage.kind, passage.environment) for passage in document.passages] == [("satz", "thm")]


def test_a_statement_styled_by_hand_is_found_once(read):
    preamble = (
        r"\newenvironment{assumption}{\par\textbf{A.}}{}\renewenvironment{lemma}{\theorem}{\endtheorem}"
    )
    document = read(
        r"\begin{assumption}\label{a}x\end{assumption}\begin{lemma}\label{b}x\end{lemma}", preamble
    )
    assert found(document) == [("a", None), ("b", "1")]


def test_each_branch_may_open_the_statement(read):
    body = r"\ifpdf\begin{theorem}[A]\else\begin{theorem}[B]\fi\label{a}x\end{theorem}"
    assert found(read(body)) == [("a", None)]


def test_inputs_in_all_their_forms(write, read, tmp_path):
    write(r"\newtheorem{fact}[theorem]{Fact}\endinput \begin{", name="macros.tex")
    write("\n\n" + theorem("a") + r"\input{parts/b.v2}", name="parts/a.tex")
    write(r"\begin{fact}\label{b}x\end{fact}", name="parts/b.v2.tex")
    write(theorem("c"), name="c d.tex")
    write(
        rf"\documentclass[../main]{{subfiles}}\begin{{document}}\input{{e}}\end{{document}}{HIDDEN}",
        name="sub/d.tex",
    )
    write(theorem("e"), name="sub/e.tex")
    write(r"\subimport{deeper/}{g}", name="imported/f.tex")
    write(theorem("g"), name="imported/deeper/g.tex")
    write(theorem("h"), name="h.tex")
    body = r"\include{\folder/a}\input{c d.tex}\subfile{sub/d}\import{imported/}{f}"
    body += r"\input h \InputIfFileExists{no}{}{}"
    document = read(body + "\n" + theorem("z"), r"\input macros \def\folder{parts}")
    assert [
        (s.labels[0], s.number, s.file.relative_to(tmp_path).as_posix(), s.line) for s in document.statements
    ] == [
        ("a", "1", "parts/a.tex", 3),
        ("b", "2", "parts/b.v2.tex", 1),
        ("c", "3", "c d.tex", 1),
        ("e", "4", "sub/e.tex", 1),
        ("g", "5", "imported/deeper/g.tex", 1),
        ("h", "6", "h.tex", 1),
        ("z", "7", "main.tex", 4),
    ]
    assert document.warnings == ()


def test_a_class_and_a_package_beside_the_paper_are_read(write, read):
    write(
        r"\LoadClass{report}\RequirePackage{ours}\def\chapter{\secdef\@chapter\@schapter}", name="thesis.cls"
    )
    write(r"\newtheorem{theorem}{Theorem}[chapter]\let\label\@gobble\def\broken{", name="ours.sty")
    document = read(r"\chapter{A}" + theorem("a"), r"\documentclass{thesis}")
    assert found(document) == [("a", "1.1")]
    assert "ours.sty:1: { is never closed" in document.warnings[0]


def test_what_a_package_may_never_run_is_not_trusted(write, read):
    write(r"\newcounter{chapter}\newstyle{plain}{\renewcommand\thetheorem{\Roman{theorem}}}", name="ours.sty")
    preamble = r"\usepackage{ours}\newtheorem{fact}{Fact}[section]\providecommand\url{\texttt}"
    document = read(theorem("a") + r"\appendix\section{A}\begin{fact}\label{b}x\end{fact}", preamble)
    assert found(document) == [("a", None), ("b", "A.1")]


def test_a_missing_input_is_named_and_costs_the_numbers_it_could_change(read):
    picture = r"\begin{figure}\input{plot}\end{figure}"
    body = rf"\section{{A}}{picture}{theorem('a')}\input{{gone}}{theorem('b')}"
    body += rf"\appendix\section{{B}}{theorem('c')}"
    document = read(body, r"\numberwithin{theorem}{section}")
    assert found(document) == [("a", "1.1"), ("b", None), ("c", "A.1")]
    assert "main.tex:3: cannot find the input plot" in document.warnings[0]
    assert "main.tex:3: cannot find the input gone" in document.warnings[1]


def test_a_cycle_is_an_error_and_a_repeat_is_not(write, read):
    write(theorem("a"), name="a.tex")
    assert len(read(r"\input{a}\input{a}").statements) == 2
    write(r"\input{b}", name="a.tex")
    write("\n\\input ./a", name="b.tex")
    with pytest.raises(
        InputError, match=r"b\.tex:2: the inputs form a cycle: \S*a\.tex -> \S*b\.tex -> \S*a\.tex"
    ):
        read(r"\input{a}")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (r"\begin{theorem}x", r":3: \\begin\{theorem\} is not closed before the end of the document"),
        (
            "\\begin{theorem}\n\\end{lemma}",
            r":3: \\begin\{theorem\} is not closed before the \\end\{lemma\} at .*:4",
        ),
        (r"\end{lemma}", r":3: \\end\{lemma\} has no \\begin"),
        ("\\begin{lemma}\n$x^{2$\n\\end{lemma}", r":4: this \{ is not closed"),
        ("\\begin{lemma}\nx}\\end{lemma}", r":4: this \} closes nothing"),
        (r"\begin{lemma}\begin{align}x\end{lemma}", r"\\begin\{align\} is not closed"),
        (r"\begin{lemma}[title\end{lemma}", r":3: \[ is never closed"),
        (r"\iffalse", r":3: \\iffalse is never closed by \\fi"),
        (r"\begin{comment}", r":3: \\begin\{comment\} is never closed"),
        (r"\label{a", r":3: \{ is never closed"),
    ],
)
def test_unbalanced_input_names_its_place(read, body, message):
    with pytest.raises(InputError, match=message):
        read(body)


def test_endless_sources_are_stopped(write, read, monkeypatch):
    monkeypatch.setattr(state, "MAX_EXPANDED_TOKENS", 1000)
    monkeypatch.setattr(inputs, "MAX_FILES", 3)
    assert found(read(r"\def\a{\a x}\a" + theorem("a"))) == [("a", "1")]
    with pytest.raises(InputError, match="macros expand to over 1,000 tokens"):
        read(r"\def\a#1{#1#1}\a\a")
    with pytest.raises(InputError, match="macros expand to over"):
        read(r"\let\else\ifdef\else")
    write("", name="a.tex")
    with pytest.raises(InputError, match="limit of 3 files"):
        read(r"\input{a}" * 4)


@pytest.mark.parametrize(
    ("mark", "encoding", "end"),
    [
        (b"", "latin-1", "\n"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (b"", "utf-16", "\r\n"),
        (b"", "utf-8", "\r"),
    ],
)
def test_encodings_change_nothing(write, mark, encoding, end):
    path = write("% Grüße\n\\begin{lemma}[Hölder]\\label{lem:hölder}\nx\\end{lemma}")
    expected = read_document(path)
    path.write_bytes(mark + path.read_text(encoding="utf-8").replace("\n", end).encode(encoding))
    assert read_document(path) == expected
    assert found(expected) == [("lem:hölder", "1")]


SYNTAX = (
    r"{ } { } [ ] {} * = , #1 ## % \ \a \a {\a} {theorem} {section} {align} 1 x \theorem \endtheorem "
    r"\begin{lemma} \end{lemma} \begin{enumerate} \begin{restatable} \[ \] \iffalse \ifpdf"
)
PIECES = [f"{name} " for name in reader._COMMANDS if name[1:].isalpha()] + SYNTAX.split() * 4 + ["\n"]


@settings(max_examples=300, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_nonsense_is_read_or_refused_with_its_place(read, body):
    try:
        statements = read(body + "\n" + theorem("z")).statements
    except InputError as error:
        assert "main.tex" in str(error)
    else:
        assert all(statement.line >= 3 and statement.fingerprint for statement in statements)
