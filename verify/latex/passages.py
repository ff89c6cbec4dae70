"""The stretches of a paper that a claim can stand for, and their fingerprints."""

import hashlib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from verify.latex.tokens import command_set

Role = Literal["statement", "equation", "listing", "item", "figure", "table"]

_SPACING = command_set(
    r"\, \; \: \! \> \/ \- \quad \qquad \enspace \thinspace \space \par \noindent \newline \linebreak "
    r"\nobreak \allowbreak \smallskip \medskip \bigskip \relax \protect \xspace \ignorespaces"
) | {"\\ "}


@dataclass
class Passage:
    """A theorem-like statement, or a labelled equation, listing, list item, figure or table."""

    role: Role
    kind: str
    environment: str
    file: Path
    line: int
    number: str | None = None
    labels: list[str] = field(default_factory=list)
    is_numbered: bool = True  # whether it may have a number
    fingerprint: str = ""
    tokens: tuple[str, ...] = ()  # to quote it: with its labels, and the macros that can be expanded


@dataclass(frozen=True)
class Document:
    passages: tuple[Passage, ...]
    # Labels of what has no fingerprint, such as sections, with their places.
    other_labels: dict[str, str]
    warnings: tuple[str, ...]
    # The definitions of the macros that are never expanded, such as operators.
    opaque: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def statements(self) -> list[Passage]:
        return [passage for passage in self.passages if passage.role == "statement"]


def fingerprint(tokens: Iterable[str]) -> str:
    """A digest of the tokens that no white space affects. Changing this needs a new lock format."""
    pieces = (
        f"{text} " if text[0] == "\\" else "".join(text.replace("~", " ").split())
        for text in tokens
        if text not in _SPACING
    )
    return hashlib.sha256(unicodedata.normalize("NFC", "".join(pieces)).encode()).hexdigest()[:32]
