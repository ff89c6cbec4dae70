"""Every number here that is not None is the one that pdfLaTeX prints for the same document."""

import re

import pytest

ARTICLE = r"\documentclass{article}\usepackage{amsmath,amsthm}"
PLAIN = ARTICLE + r"\newtheorem{theorem}{Theorem}"
BY_SECTION = ARTICLE + r"\newtheorem{theorem}{Theorem}[section]"
THMTOOLS = ARTICLE + r"\usepackage{thmtools,thm-restate}"
SAMPLE = r"\section{A}<theorem><lemma><definition><theorem>\section{B}<lemma>\appendix\section{C}<theorem>"
CHAPTERS = (
    r"\chapter{A}\section{a}<theorem>\chapter{B}\section{b}\section{c}<theorem>"
    r"\appendix\chapter{C}\section{d}<theorem>"
)

# <name> stands for a labelled statement in the environment of that name.
CASES = {
    "shared, own and no counter": (
        PLAIN + r"\newtheorem{lemma}[theorem]{Lemma}\newtheorem{remark}{Remark}\newtheorem*{main}{Theorem}",
        "<theorem><lemma><remark><main><theorem>",
        ["1", "2", "1", None, "3"],
    ),
    "sections and appendix": (
        BY_SECTION,
        r"<theorem>\section{A}<theorem>\section*{B}<theorem>\section[c]{C}<theorem>\appendix\section{D}<theorem>",
        ["0.1", "1.1", "1.2", "2.1", "A.1"],
    ),
    "subsections": (
        ARTICLE + r"\newtheorem{theorem}{Theorem}[subsection]",
        r"\section{A}\subsection{a}<theorem>\section{B}<theorem>\subsection{b}<theorem>",
        ["1.1.1", "2.0.1", "2.1.1"],
    ),
    "numberwithin and its undoing": (
        PLAIN + r"\numberwithin{theorem}{section}",
        r"\section{A}<theorem>\counterwithout{theorem}{section}\section{B}<theorem>"
        r"\counterwithin*{theorem}{section}\section{C}<theorem>\numberwithin[\roman]{theorem}{section}<theorem>",
        ["1.1", "2", "1", "3.ii"],
    ),
    "setcounter": (
        PLAIN + r"\newcounter{saved}",
        r"\setcounter{theorem}{6}<theorem>\setcounter{saved}{\value{theorem}}\addtocounter{theorem}{-3}<theorem>"
        r"\setcounter{theorem}{\thesaved}\stepcounter{theorem}<theorem>",
        ["7", "5", "9"],
    ),
    "supplement": (
        PLAIN
        + r"\newcommand{\supplement}{\setcounter{theorem}{0}\renewcommand{\thetheorem}{S\arabic{theorem}}}",
        r"<theorem>\supplement<theorem>{\renewcommand\thetheorem{\Roman{theorem}}<theorem>}<theorem>",
        ["1", "S1", "II", "S3"],
    ),
    "report": (
        r"\documentclass{report}\newtheorem{theorem}{Theorem}[section]",
        CHAPTERS,
        ["1.1.1", "2.2.1", "A.1.1"],
    ),
    "amsbook": (
        r"\documentclass{amsbook}\newtheorem{theorem}{Theorem}[section]",
        CHAPTERS,
        ["1.1", "2.1", "1.1"],
    ),
    "memoir": (
        r"\documentclass{memoir}\newtheorem{theorem}{Theorem}[chapter]",
        CHAPTERS,
        ["1.1", "2.1", "A.1"],
    ),
    "front matter": (
        r"\documentclass{book}\newtheorem{theorem}{Theorem}[chapter]",
        r"\frontmatter\chapter{Preface}\mainmatter\part{P}\chapter{A}<theorem>\chapter*{B}\chapter{C}<theorem>",
        ["1.1", "2.1"],
    ),
    "appendices": (
        BY_SECTION + r"\usepackage{appendix}",
        r"\section{A}\begin{appendices}\section{B}\section{C}<theorem>\end{appendices}",
        ["B.1"],
    ),
    "unnumbered sections": (BY_SECTION + r"\setcounter{secnumdepth}{0}", r"\section{A}<theorem>", ["0.1"]),
    "sections restyled": (
        BY_SECTION + r"\usepackage{titlesec}\titleformat{\section}{\bf}{}{0pt}{}"
        r"\let\oldsection\section\renewcommand{\section}{\clearpage\oldsection}",
        r"\section{A}\section*{B}\section{C}<theorem>",
        ["2.1"],
    ),
    "aliascnt": (
        BY_SECTION + r"\usepackage{aliascnt}\newaliascnt{lemma}{theorem}\newtheorem{lemma}[lemma]{Lemma}"
        r"\aliascntresetthe{lemma}",
        r"\section{A}<theorem><lemma><theorem>",
        ["1.1", "1.2", "1.3"],
    ),
    "shared with equations": (
        ARTICLE + r"\numberwithin{equation}{section}\newtheorem{theorem}[equation]{Theorem}",
        r"\section{A}<theorem>\begin{equation}x\end{equation}\[y\]<theorem>"
        r"\begin{align}a\\b\notag\\\begin{aligned}c\\d\end{aligned}\\e\tag{*}\end{align}<theorem>"
        r"\begin{subequations}\begin{gather}a\\b\end{gather}\end{subequations}<theorem>",
        ["1.1", "1.3", "1.6", "1.8"],
    ),
    "thmtools": (
        THMTOOLS + r"\declaretheorem[name=Theorem, numberwithin=section]{theorem}"
        r"\declaretheorem[sibling=theorem]{lemma}\declaretheorem[numbered=no]{remark}\declaretheorem{claim}",
        r"\section{A}<theorem><lemma><remark><claim>",
        ["1.1", "1.2", None, "1"],
    ),
    "restatable": (
        THMTOOLS + r"\declaretheorem{theorem}",
        r"\begin{restatable}[Title]{theorem}{first}\label{a}x\end{restatable}"
        r"\begin{restatable*}{theorem}{second}\label{b}x\end{restatable*}\first*<theorem>\second<theorem>",
        ["1", "3", "2", "4"],
    ),
    "numbered by hand": (
        PLAIN + r"\newtheorem{inner}{Theorem}"
        r"\newenvironment{manual}[1]{\renewcommand\theinner{#1}\inner}{\endinner}",
        r"\begin{manual}{7b}\label{a}x\end{manual}<theorem>",
        ["7b", "1"],
    ),
    "wrapped": (
        PLAIN + r"\newenvironment{thm}{\begin{quote}\begin{theorem}}{\end{theorem}\end{quote}}"
        r"\def\bt{\begin{theorem}}\def\et{\end{theorem}}\newcommand{\thrm}[2]{\bt\label{#1}#2\et}",
        r"<thm>\bt\label{a}x\et\thrm{b}{x}",
        ["1", "2", "3"],
    ),
    "tcolorbox": (
        ARTICLE
        + r"\usepackage[theorems]{tcolorbox}\newtcbtheorem[number within=section]{framed}{Theorem}{}{th}",
        r"\section{A}\begin{framed}{Title}{a}x\end{framed}",
        ["1.1"],
    ),
    "llncs": (r"\documentclass{llncs}", SAMPLE + "<claim>", ["1", "1", "1", "2", "2", "3", None]),
    "llncs options": (
        r"\documentclass[envcountsame, envcountsect]{llncs}\spnewtheorem{fact}[theorem]{Fact}{\bf}{\it}",
        SAMPLE + "<fact>",
        ["1.1", "1.2", "1.3", "1.4", "2.1", "A.1", "A.2"],
    ),
    "llncs reset": (r"\documentclass[envcountreset]{llncs}", SAMPLE, ["1", "1", "1", "2", "1", "1"]),
    "spnewtheorem": (
        r"\documentclass[envcountsect]{llncs}\spnewtheorem{fact}{Fact}{\bf}{\it}"
        r"\spnewtheorem{idea}{Idea}[section]{\bf}{\it}\spnewtheorem*{aside}{Aside}{\bf}{\it}",
        r"\section{A}<fact><idea><aside><proof>",
        ["1", "1.1", None],
    ),
    "llncs separator": (
        r"\documentclass{llncs}\spnewtheorem{idea}{Idea}[section]{\bf}{\it}",
        r"\section{A}<idea>",
        ["11"],
    ),
    "jmlr": (r"\documentclass[pmlr]{jmlr}", SAMPLE + "<example>", ["1", "2", "3", "4", "5", "6", "1"]),
    "acmart": (r"\documentclass{acmart}", SAMPLE, ["1.1", "1.2", "1.3", "1.4", "2.1", "A.1"]),
    "IEEEtran": (
        r"\documentclass{IEEEtran}\usepackage{amsthm}\newtheorem{theorem}{Theorem}[section]",
        r"\section{A}\section{B}<theorem>\appendices\section{C}<theorem>",
        ["II.1", "A.1"],
    ),
    "IEEEtran alone": (
        r"\documentclass{IEEEtran}\newtheorem{theorem}{Theorem}[section]\newtheorem{lemma}{Lemma}",
        r"\section{A}<theorem><lemma>",
        [None, "1"],
    ),
    "elsarticle": (
        r"\documentclass{elsarticle}\newtheorem{theorem}{Theorem}[section]",
        r"\section{A}<theorem>\appendix\section{C}<theorem>",
        ["1.1", "Appendix A.1"],
    ),
    "revtex": (
        r"\documentclass{revtex4-2}\newtheorem{theorem}{Theorem}[section]",
        r"\section{A}<theorem>\appendix\section{C}<theorem>",
        ["I.1", "A.1"],
    ),
    "switches": (
        PLAIN
        + r"\usepackage{etoolbox,ifthen}\newif\iflong\longtrue\newtoggle{full}\newboolean{b}\def\blind{1}",
        r"\iflong<theorem>\else<theorem><theorem>\fi\iftoggle{full}{<theorem>}{}\unless\iflong<theorem>\fi"
        r"\ifthenelse{\boolean{b}}{<theorem>}{}\if1\blind<theorem>\fi\ifnum\blind=0 <theorem>\fi<theorem>",
        ["1", "2", "3"],
    ),
    "undecided conditional": (
        BY_SECTION,
        r"\section{A}<theorem>\ifdefined\arxiv<theorem>\fi<theorem>\section{B}<theorem>",
        ["1.1", None, None, "2.1"],
    ),
    "computed counter": (PLAIN, r"<theorem>\setcounter{theorem}{\numexpr2*3}<theorem>", ["1", None]),
    "counter set as a register": (
        PLAIN,
        r"\makeatletter<theorem>\c@theorem=5 <theorem>"
        r"\setcounter{theorem}{1}\advance\value{theorem}by2 <theorem>",
        ["1", None, None],
    ),
    "number by reference": (PLAIN, r"\renewcommand{\thetheorem}{\ref{x}}<theorem>", [None]),
    "unknown class": (
        r"\documentclass{ourthesis}\newtheorem{theorem}{Theorem}[section]\newtheorem{fact}{Fact}",
        r"\section{A}<theorem><lemma><fact>\appendix\section{B}<theorem>",
        [None, None, "1", None],
    ),
}


def with_statements(body):
    return re.sub(r"<(\w+)>", lambda m: rf"\begin{{{m[1]}}}\label{{s{m.start()}}}x\end{{{m[1]}}}", body)


@pytest.mark.parametrize(("preamble", "body", "numbers"), CASES.values(), ids=CASES)
def test_numbers(read, preamble, body, numbers):
    assert [statement.number for statement in read(with_statements(body), preamble).statements] == numbers
