"""What document classes and packages that are not beside the paper declare, written as LaTeX."""

import re
from collections.abc import Collection, Iterable

_COMMON = r"""
\newcounter{part}\newcounter{equation}\def\thepart{\Roman{part}}
\newcounter{section}\newcounter{subsection}\newcounter{subsubsection}\newcounter{paragraph}
\numberwithin{subsection}{section}\numberwithin{subsubsection}{subsection}
\numberwithin{paragraph}{subsubsection}\newcounter{secnumdepth}
"""
ARTICLE = _COMMON + r"\setcounter{secnumdepth}{3}"
_BOOK = (
    _COMMON
    + r"""
\newcounter{chapter}\numberwithin{section}{chapter}\numberwithin{equation}{chapter}\setcounter{secnumdepth}{2}
"""
)
_AMS_BOOK = (
    _BOOK + r"\def\thesection{\arabic{section}}\counterwithout{equation}{chapter}\setcounter{secnumdepth}{3}"
)
_ROMAN_SECTIONS = ARTICLE + r"\def\thesection{\Roman{section}}\def\thesubsection{\unknown}"

_ARTICLES = "article extarticle scrartcl amsart amsproc proc standalone minimal jarticle ctexart"
_BOOKS = "report book extreport extbook scrreprt scrbook ctexbook ctexrep"
_SPRINGER = (
    "case conjecture corollary definition example exercise lemma note problem property proposition question "
    "remark solution"
)


def _theorems(names: Iterable[str], shared: str = "", star: str = "") -> str:
    return "".join(rf"\newtheorem{star}{{{name}{star}}}{shared}{{{name}}}" for name in names)


def _sharing(names: str, within: str = "") -> str:
    return rf"\newtheorem{{theorem}}{{theorem}}{within}" + _theorems(names.split(), "[theorem]")


_JMLR = _sharing("lemma proposition remark corollary definition conjecture axiom") + _theorems(["example"])


def _springer(options: Collection[str], depth: int) -> str:
    """LLNCS and the Springer journal class."""
    is_shared = "envcountsame" in options
    counters = ["theorem"] if is_shared else ["theorem", *_SPRINGER.split()]
    text = ARTICLE + rf"\setcounter{{secnumdepth}}{{{depth}}}\newtheorem*{{claim}}{{claim}}"
    text += _sharing(_SPRINGER) if is_shared else _theorems(counters)
    text += r"\def\@thmcountersep{.}" if "envcountsect" in options else r"\def\@thmcountersep{}"
    if "envcountsect" in options:
        text += "".join(rf"\numberwithin{{{name}}}{{section}}" for name in counters)
    elif "envcountreset" in options:
        text += "".join(rf"\@addtoreset{{{name}}}{{section}}" for name in counters)
    return text


def _lipics(options: Collection[str]) -> str:
    names = "lemma corollary proposition exercise definition conjecture observation example note remark claim"
    within = "[section]" if "numberwithinsect" in options else ""
    return ARTICLE + _sharing(names, within) + _theorems(["note", "remark", "claim"], star="*")


def unknown(*, has_chapters: bool) -> str:
    """The counters of such a class exist, but how they print is its own affair."""
    formats = "".join(rf"\def\the{name}{{\unknown}}" for name in ("part", "chapter", "section", "equation"))
    return (_BOOK if has_chapters else ARTICLE) + formats


def class_declarations(name: str, options: Collection[str]) -> str | None:
    """None for a class that is not known here."""
    if name in _ARTICLES.split():
        return ARTICLE
    if name in _BOOKS.split():
        return _BOOK
    if name == "memoir":
        return _BOOK + r"\setcounter{secnumdepth}{1}" if "article" not in options else None
    if name == "amsbook":
        return _AMS_BOOK
    if name == "IEEEtran":
        # Statements print the section in the class's own way, until amsthm takes over.
        return ARTICLE if "compsoc" in options else _ROMAN_SECTIONS + r"\def\thm@thesection{\unknown}"
    if name == "elsarticle":
        return ARTICLE + r"\renewcommand\appendix{\appendix\gdef\thesection{Appendix \Alph{section}}}"
    if name.startswith("revtex4"):
        return _ROMAN_SECTIONS
    if name in ("llncs", "svjour3"):
        return _springer(options, depth=2 if name == "llncs" else 3)
    if re.fullmatch(r"jmlr|(colt|alt|l4dc|clear)20\d\d|midl", name):
        return ARTICLE + _JMLR
    if name == "acmart":
        names = "conjecture proposition lemma corollary example definition"
        return ARTICLE + ("" if "acmthm=false" in options else _sharing(names, "[section]"))
    if re.match(r"lipics|oasics", name):
        return _lipics(options)
    if re.match(r"siam(art|online)", name):
        return ARTICLE + _sharing("lemma corollary proposition definition", "[section]")
    return None


def package_declarations(name: str) -> str | None:
    """None for a package that is not known to affect statements."""
    if name == "amsthm":
        return r"\def\thm@thesection{\thesection}"
    return _JMLR if name in ("jmlr2e", "jmlrutils") else None
