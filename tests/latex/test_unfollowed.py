"""What the reader cannot follow costs a number or marks a change, and never passes in silence."""

import io
import os

import pytest
from rich.console import Console

from verify.latex import compare, read_document
from verify.report.statements import print_comparison

SECTIONS = r"\documentclass{article}\newtheorem{theorem}{Theorem}[section]\newtheorem{lemma}[theorem]{Lemma}"
COPY = r"\ProvidesPackage{x}" + r"\def\x@a{\x@b}" * 20


def theorem(label, text="x"):
    return rf"\begin{{theorem}}\label{{{label}}}{text}\end{{theorem}}"


def numbers(document):
    return {passage.labels[0]: passage.number for passage in document.statements if passage.labels}


@pytest.mark.parametrize(
    "code",
    [
        r"\foreach \x in {A,...,Z}{\expandafter\xdef\csname c\x\endcsname{\noexpand\EDIT{\x}}}",
        r"\def\all{X,EDIT}\foreach \x in \all {\csxdef{c\x}{\x}}",
        r"\makeatletter\@for\x:=X,Y\do{\expandafter\edef\csname c\x\endcsname{EDIT}}",
        r"\newcommand\make[1]{\csdef{c#1}{EDIT}}\forcsvlist\make{X,Y}",
        r"\def\do#1{\csdef{c#1}{EDIT}}\docsvlist{X,Y}",
        r"\loop\advance\n1 \expandafter\edef\csname c\Alph{n}\endcsname{EDIT}\ifnum\n<26\repeat",
        r"\ExplSyntaxOn\clist_map_inline:nn{X,Y}{\cs_new:cpn{c#1}{EDIT}}\ExplSyntaxOff",
        r"\ExplSyntaxOn\cs_new:Npn \my_set:n #1 {EDIT}\newcommand\cX{\my_set:n{X}}\ExplSyntaxOff",
        r"\DeclareMathAlphabet{\cX}{OT1}{EDIT}{m}{it}",
        "\\newsymbolic{cX}\n  {EDIT}",
        r"\NewDocumentCommand\notate{o m m}{\newcommand#2{#3}}\notate[a]{\cX}{EDIT}",
    ],
)
def test_an_edit_to_code_that_may_define_a_macro_is_a_change(read, code):
    body = theorem("uses", r"$x \in \cX$") + theorem("other", r"$x \le \alpha$")
    old, new, later = (
        [passage.fingerprint for passage in read(body, preamble).statements]
        for preamble in (code, code.replace("EDIT", "NEW"), code + "\n" + r"\title{A}\newcommand\y{1}")
    )
    assert old[0] != new[0]
    assert old[1] == new[1] == read(body).statements[1].fingerprint
    assert old == later


@pytest.mark.parametrize("start", ["", COPY])
@pytest.mark.parametrize("name", ["algorithm-macros.sty", "amsmacros.sty", "natbib.sty", "llncs.cls"])
def test_every_local_class_and_package_is_read(write, read, name, start):
    stem, kind = name.split(".")
    preamble = rf"\documentclass{{{stem}}}" if kind == "cls" else rf"\usepackage{{{stem}}}"
    found = []
    for value in "23":
        write(start + rf"\newcommand{{\bound}}{{{value}}}", name=name)
        found += read(theorem("a", r"\bound"), preamble).statements
    assert found[0].fingerprint != found[1].fingerprint
    assert found[0].number == "1"


@pytest.mark.parametrize(
    "line", [r"\input{\inparts{one}}", r"\input\inparts{one} ", r"\def\input@path{{parts/}}\input{one}"]
)
def test_macros_in_a_path_are_expanded(write, read, line):
    write(theorem("inner"), name="parts/one.tex")
    document = read(line + theorem("last"), r"\def\dir{parts}\newcommand{\inparts}[1]{\dir/#1}")
    assert (numbers(document), document.warnings) == ({"inner": "1", "last": "2"}, ())


WRAPPER = (
    r"\NewDocumentEnvironment{result}{o}{\IfNoValueTF{#1}{\begin{lemma}}{\begin{lemma}[#1]}}{\end{lemma}}"
)


@pytest.mark.parametrize(
    ("preamble", "construct"),
    [
        (WRAPPER, r"\begin{result}\label{middle}x\end{result}"),
        ("", r"\begin{theoremEnd}[end]{lemma}[Title]\label{middle}x\end{theoremEnd}"),
        ("", r"\begin{lemmaE}\label{middle}x\end{lemmaE}"),
        ("", r"\begin{corollary}\label{middle}x\end{corollary}"),
        (r"\newboxedresult{insight}[theorem]{Insight}", r"\begin{insight}\label{middle}x\end{insight}"),
        (r"\NewDocumentCommand\state{s m}{\begin{lemma}#2\end{lemma}}", r"\state{x}"),
        (r"\NewDocumentCommand\skipone{s m}{\stepcounter{#2}}", r"\skipone{theorem}"),
        ("", r"\foreach \i in {1,2}{\begin{lemma}x\end{lemma}}"),
        ("", r"\steptwice{theorem}"),
        ("", r"\advance\c@theorem by 2"),
    ],
)
def test_what_may_step_a_counter_costs_the_numbers_until_it_is_reset(read, preamble, construct):
    body = rf"\section{{A}}{theorem('first')}{construct}{theorem('last')}\section{{B}}{theorem('next')}"
    document = read(body, SECTIONS + preamble)
    middle = {"middle": None} if "middle" in construct else {}
    assert numbers(document) == {"first": "1.1", **middle, "last": None, "next": "2.1"}
    assert any("left out" in warning for warning in document.warnings)


def test_other_unknown_constructs_cost_nothing(read):
    body = r"\begin{tikzpicture}\foreach \i in {1,2}{\draw (0,\i);}\end{tikzpicture}\begin{proof}x\end{proof}"
    document = read(body + r"\cref{theorem}\begin{tabular}{cc}a\end{tabular}" + theorem("a"))
    assert (numbers(document), document.warnings) == ({"a": "1"}, ())


def test_numbers_go_on_after_appendices(read):
    def appendices(label):
        return rf"\begin{{appendices}}\section{{S}}{theorem(label)}\end{{appendices}}"

    body = rf"\section{{S}}{theorem('a')}{appendices('b')}\section{{S}}{theorem('c')}{appendices('d')}"
    assert numbers(read(body, SECTIONS)) == {"a": "1.1", "b": "A.1", "c": "2.1", "d": "B.1"}


@pytest.mark.parametrize(("age", "expected"), [(0, ["7.1", "7.2", None]), (100, [None, None, None])])
def test_a_current_aux_file_gives_the_numbers(write, age, expected):
    body = r"\begin{result}\label{a}x\end{result}" + theorem("b") + r"\begin{note}\label{c}x\end{note}"
    main = write(body, WRAPPER + r"\newtheorem*{note}{Note}")
    write(r"\newlabel{b}{{\relax 7.2}{1}{Title}{theorem.2}{}}\@input{main.aux}", name="part.aux")
    aux = write(r"\relax \newlabel{a}{{7.1}{1}}\newlabel{c}{{7}{1}}\@input{part.aux}", name="main.aux")
    os.utime(aux, (0, main.stat().st_mtime + 1 - age))
    document = read_document(main)
    assert list(numbers(document).values()) == expected
    assert bool(document.warnings) == bool(age)


def test_a_long_label_stays_on_its_line(write):
    label = "thm:" + "very-long-" * 12
    console = Console(file=io.StringIO(), width=60)
    print_comparison(compare(write(theorem(label)), {}), console)
    assert f"Theorem 1  {label}  main.tex:3  unclaimed" in console.file.getvalue()
