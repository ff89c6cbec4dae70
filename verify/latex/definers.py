"""Code that is not understood and may define macros. A statement that uses one of those depends on it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from verify.latex.passages import fingerprint

_DEFINES = re.compile(r"\\(.*def|let|cslet.*|@?(re)?new.+|(Re)?[nN]ew.+|[dD]eclare.+|[pP]rovide.+|define.+)")
_SPELLS_NAME = re.compile(r"\\(csname|cs[egx]?def|cslet|@namedef)")
# The rest of an expl3 name, such as that of \cs_new:Npn, is ordinary text to the tokenizer.
_EXPL3 = re.compile(r"_(?:new|g?set|const)\w*:([Nc])")

_COMPUTED = re.compile(r"\0(?:\{[^}]*\}?)*")  # a command or parameter, with its arguments


@dataclass(frozen=True)
class Definer:
    digest: str
    names: frozenset[str]  # commands that it defines, for all that can be seen
    spelt: re.Pattern[str] | None  # those that it may spell out of its words
    words: frozenset[str]

    @staticmethod
    def of_call(call: Sequence[str], reached: Sequence[str]) -> "Definer | None":
        """`call` is a command with its arguments. `reached` adds the macros that they lead to."""
        texts = [text for text in reached if not text.isspace()]
        words = frozenset(w for text in texts if text[0] != "\\" for w in re.findall("[A-Za-z]+", text))
        names, patterns = set(_defined_in(texts)), list(_patterns_in(texts, words))
        shown = [text.strip() for text in call if text.strip() not in ("", "*")]
        first = shown[2] if shown[1:2] == ["{"] and shown[3:4] == ["}"] else "".join(shown[1:2])
        if first[:1] == "\\" and (_DEFINES.fullmatch(call[0]) or shown.count("{") > 1):
            names.add(first)
        elif first.isalpha() and _DEFINES.fullmatch(call[0]):
            patterns.append(re.escape(first))
        if any(name[0] == "#" for name in names):
            names.update(text for text in _outside_bodies(shown))
        spelt = re.compile("|".join(patterns)) if patterns else None
        return Definer(fingerprint(reached), frozenset(names), spelt, words) if names or spelt else None

    @staticmethod
    def of_file(texts: Sequence[str]) -> "Definer":
        visible = [text for text in texts if not text.isspace()]
        return Definer(fingerprint(texts), frozenset(_defined_in(visible)), None, frozenset())

    def may_define(self, command: str, *, has_meaning: bool) -> bool:
        if command in self.names:
            return True
        return not has_meaning and self.spelt is not None and bool(self.spelt.fullmatch(command[1:]))


def _defined_in(texts: Sequence[str]) -> Iterator[str]:
    for index, text in enumerate(texts):
        if _DEFINES.fullmatch(text) or _EXPL3.match(text):
            name = next((each for each in texts[index + 1 : index + 4] if each not in ("{", "*")), "")
            if name[:1] in ("\\", "#"):
                yield name


def _outside_bodies(call: Sequence[str]) -> Iterator[str]:
    """The commands that are a whole argument, or stand between the arguments."""
    depth = 0
    for index, text in enumerate(call[1:], 1):
        depth += (text == "{") - (text == "}")
        if text[0] == "\\" and (not depth or (call[index - 1], *call[index + 1 : index + 2]) == ("{", "}")):
            yield text


def _patterns_in(texts: Sequence[str], words: frozenset[str]) -> Iterator[str]:
    """A part that is computed may be any of the words at hand, or a letter of a range."""
    if not any(_DEFINES.fullmatch(text) or _EXPL3.match(text) for text in texts):
        return
    anything = f"(?:{'|'.join([*sorted(words), '[A-Za-z]'])})?"
    for index, text in enumerate(texts):
        if _SPELLS_NAME.fullmatch(text) or ((expl3 := _EXPL3.match(text)) and expl3[1] == "c"):
            end = r"\endcsname" if text == r"\csname" else "}"
            parts = takewhile(end.__ne__, texts[index + 1 + (end == "}") : index + 40])
            spelling = "".join("\0" if part[0] in "\\#" else part.strip() for part in parts)
            literals = _COMPUTED.split(spelling, maxsplit=4)
            yield anything.join(map(re.escape, literals))
