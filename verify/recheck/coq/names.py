"""Coq identifiers for claims, variables and hypotheses. A name changes only where Coq could not take it."""

import re
from collections.abc import Iterable

from verify.recheck.coq.vocabulary import FUNCTIONS

_KEYWORDS = """
    _ as at by cofix else end exists exists2 fix for forall fun if IF in is let match mod nosimpl of return
    then using where with Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop Set SProp Theorem
    Type Variable
"""
_WORDS = """
    R Z IZR True False If Sum VectorSum Product Maximum Minimum E VectorE E_given VectorE_given integrable
    measurable Domain Loss InnerProductSpace FilteredExpectation
"""
_SPELLINGS = " ".join(re.sub(r"\{.*?\}", "", function.spelling) for function in FUNCTIONS.values())
_RESERVED = frozenset(re.findall(r"\w+", _KEYWORDS + _WORDS + _SPELLINGS))


def identifier(wanted: str, taken: Iterable[str] = ()) -> str:
    """It hides no word that a statement uses, and none of the names taken."""
    name = re.sub(r"[^A-Za-z0-9_Α-ΡΣ-Ωα-ω]+", "_", wanted)
    name = name if name[:1].isalpha() else f"x{name}"
    while name in _RESERVED or name in taken:
        name += "'"
    return name


def comment(text: str) -> str:
    """No text can end it early, or open a string in it."""
    safe = " ".join(text.replace("*", "∗").replace('"', "'").split())
    return f"(* {''.join(filter(str.isprintable, safe))} *)"
