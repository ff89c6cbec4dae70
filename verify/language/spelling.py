"""Suggestions for a word that is not known."""

import difflib
import unicodedata
from collections.abc import Iterable


def advice(word: str, known: Iterable[str]) -> str:
    """`; did you mean ...?`, or nothing."""
    spellings = {_spelt_out(each): each for each in known if each != word}
    near = difflib.get_close_matches(_spelt_out(word[:100]), spellings, n=1)
    return f"; did you mean {spellings[near[0]]}?" if near else ""


def _spelt_out(word: str) -> str:
    """In lower case and with Greek letters by name, so that `α` is near `alpha` and `t` near `T`."""
    names = ((letter, unicodedata.name(letter, "")) for letter in word.lower())
    return "".join(name.split()[-1].lower() if name.startswith("GREEK") else c for c, name in names)
