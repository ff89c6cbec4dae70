"""The library's lemmas under the names that a proof imports, and finding them by words."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module

from verify import library
from verify.language.reading.claims import Claim
from verify.language.writing.layout import lay_out

__all__ = ["Lemma", "find_lemmas", "lemmas"]

_ALIKE = 0.8  # "orthogonality" and "Schwartz" still find their lemmas


@dataclass(frozen=True)
class Lemma:
    claim: Claim
    package: str
    module: str
    attribute: str

    @property
    def name(self) -> str:
        return f"{self.module}.{self.attribute}"

    @property
    def import_line(self) -> str:
        return f"from {self.package} import {self.module}"

    @property
    def arguments(self) -> list[str]:
        return [variable.symbol.name for variable in self.claim.statement().variables]

    @property
    def call(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})"


def lemmas() -> list[Lemma]:
    """Each once, with the axioms that the library names. A name in `verify.library` is preferred."""
    found: dict[Claim, Lemma] = {}
    for path in library.MODULES:
        module, (home, _, name) = import_module(path), path.rpartition(".")
        package = library.__name__ if getattr(library, name, None) is module else home
        for attribute, claim in vars(module).items():
            if isinstance(claim, Claim) and not attribute.startswith("_"):
                known = found.get(claim)
                is_better = known is None or known.package != library.__name__
                if is_better or (package == library.__name__ and claim.place.file == module.__file__):
                    found[claim] = Lemma(claim, package, name, attribute)
    return list(found.values())


def find_lemmas(words: Sequence[str]) -> list[Lemma]:
    """Those that match every word, best first. A near miss counts only for a word that nothing has."""
    texts = {lemma: _texts(lemma) for lemma in lemmas()}
    vocabulary = {word for pair in texts.values() for word in re.findall("[a-z]+", " ".join(pair))}
    scores = dict.fromkeys(texts, 0)
    for word in (_plain(word) for each in words for word in _words(each)):
        spellings = [word]
        if not any(word in text for pair in texts.values() for text in pair):
            spellings = difflib.get_close_matches(word, vocabulary, cutoff=_ALIKE)
        for lemma in list(scores):
            names, formulas = texts[lemma]
            if any(each in names or each in formulas for each in spellings):
                whole = {*names.split(), *re.findall("[a-z0-9]+", names)}
                scores[lemma] += any(each in names for each in spellings) + (not whole.isdisjoint(spellings))
            else:
                del scores[lemma]
    return sorted(scores, key=lambda lemma: -scores[lemma])


def _words(argument: str) -> list[str]:
    """A piece of a formula is one word, however it is spaced."""
    if re.search(r"[(\[<>=*+]", argument):
        return ["".join(argument.split())]
    return [argument] if ":" in argument and " " not in argument else re.findall(r"[^\s–-]+", argument)


def _texts(lemma: Lemma) -> tuple[str, str]:
    claim, layout = lemma.claim, lay_out(lemma.claim.statement())
    lines = [*layout.variables, *layout.notation, *layout.definitions, *layout.hypotheses, layout.conclusion]
    formulas = " ".join("".join(line.split()) for line in lines)
    return _plain(f"{claim.id} {lemma.name} {claim.title} {claim.note}"), _plain(formulas)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
