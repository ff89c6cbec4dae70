"""Which spellings are one name, and suggestions for a word that is not known."""

import difflib
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
_SMALL += " varsigma sigma tau upsilon phi chi psi omega"
GREEK = {chr(ord("α") + k): name for k, name in enumerate(_SMALL.split())}
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items() if letter != "ς"}

_BEFORE_FOLDING = str.maketrans({"ℓ": "ell", "∆": "Δ", "′": "'"})
_AFTER_FOLDING = str.maketrans(GREEK)


@lru_cache(maxsize=4096)
def spelt_out(name: str) -> str:
    """The same for `η` and `eta`, for `ϵ` and `ε`, and for `x₀` and `x0`."""
    return unicodedata.normalize("NFKC", name.translate(_BEFORE_FOLDING)).translate(_AFTER_FOLDING)


def spelling_in(name: str, known: Collection[str]) -> str | None:
    """How `known` spells this name, if it has it in just one way."""
    if name in known:
        return name
    plain = spelt_out(name)
    if plain == name and "".join(known).isascii():
        return None
    found = [each for each in known if spelt_out(each) == plain]
    return found[0] if len(found) == 1 else None


def advice(word: str, known: Iterable[str]) -> str:
    """`; did you mean ...?`, or nothing."""
    spellings = {spelt_out(each).lower(): each for each in reversed(list(known)) if "#" not in each}
    near = difflib.get_close_matches(spelt_out(word[:100]).lower(), spellings, n=1)
    return f"; did you mean {spellings[near[0]]}?" if near and spellings[near[0]] != word else ""
