"""LaTeX source as a stream of tokens, and the ways commands take their arguments from it.

Only pylatexenc's tokenizer is used. Its tree parser rejects what papers do daily, such as `\\be` for
`\\begin{equation}`, or an environment that opens in one macro and closes in another.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

from verify.files import InputError

# A run of ordinary text is one token, which is what makes a thesis quick to read.
_ORDINARY = re.compile(r"#+\d?|[{}\[\]*=,<>]|[^\\%#{}\[\]*=,<>]+")
_COMMAND_WORD = re.compile(r"\\[A-Za-z@]+")
_BRACED_LITERAL = r"\{(?:[^{}\n]|\{[^{}\n]*\})*\}"
_DELIMITED_LITERAL = r"([^\s{}A-Za-z\\\[]).*?\1"
# In these arguments a percent sign or a backslash is an ordinary character.
_LITERAL_ARGUMENTS = {
    r"\verb": re.compile(r"\*?([^\s{}\\]).*?\1"),
    r"\Verb": re.compile(rf"\*?(?:\[.*?\])?{_DELIMITED_LITERAL}"),
    r"\lstinline": re.compile(rf"(?:\[.*?\])?(?:{_BRACED_LITERAL}|{_DELIMITED_LITERAL})"),
    r"\mintinline": re.compile(rf"(?:\[.*?\])?\{{\w+\}}(?:{_BRACED_LITERAL}|{_DELIMITED_LITERAL})"),
    r"\url": re.compile(rf"(?=\{{[^}}]*%){_BRACED_LITERAL}"),
    r"\href": re.compile(rf"(?=\{{[^}}]*%){_BRACED_LITERAL}"),
}


class Token(NamedTuple):
    """A command with its backslash, one special character, or a run of ordinary text."""

    text: str
    source: "Source"
    position: int
    # The macros whose expansion made this token. This is how recursion shows.
    within: frozenset[str] = frozenset()

    @property
    def is_command(self) -> bool:
        return self.text[0] == "\\"

    @property
    def line(self) -> int:
        return bisect_left(self.source.line_ends, self.position) + 1

    @property
    def place(self) -> str:
        return f"{self.source.path}:{self.line}"

    def here(self, *texts: str) -> list["Token"]:
        """New tokens at the place of this one."""
        return [self._replace(text=text) for text in texts]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")


class Source:
    """One file being read. `parent` is the file that asked for it, `folder` where its own inputs are."""

    def __init__(
        self, path: Path, text: str, folder: Path, parent: "Source | None" = None, *, is_package: bool = False
    ) -> None:
        self.path, self.text, self.folder, self.parent = path, text, folder, parent
        self.is_package = is_package
        self.is_subdocument = False
        self.conditionals_before = 0
        self.pending: list[Token] = []
        self._position = 0
        self._walker = LatexWalker(text, latex_context=LatexContextDb())

    @cached_property
    def line_ends(self) -> list[int]:
        return [match.start() for match in re.finditer("\n", self.text)]

    def next(self) -> Token | None:
        if self.pending:
            return self.pending.pop()
        while (start := self._position) < len(self.text):
            if ordinary := _ORDINARY.match(self.text, start):
                self._position = ordinary.end()
                return Token(ordinary.group(), self, start)
            try:
                found = self._walker.get_token(
                    start, environments=False, parsing_state=self._walker.default_parsing_state
                )
            except LatexWalkerEndOfStream:
                break
            self._position = start + found.len
            if found.tok != "comment":
                return self._command(start)
        return None

    def _command(self, start: int) -> Token:
        # pylatexenc ends a name at @ and continues it with any alphabet; packages and pdfTeX do the opposite.
        word = _COMMAND_WORD.match(self.text, start)
        name = word.group() if word else self.text[start : start + 2]
        self._position = start + len(name)
        if name in _LITERAL_ARGUMENTS and (
            literal := _LITERAL_ARGUMENTS[name].match(self.text, self._position)
        ):
            self._position = literal.end()
            self.pending.append(Token(f" {literal.group()}", self, start))
        return Token("\\ " if name[1].isspace() else name, self, start)

    def raw_until(self, end: re.Pattern[str]) -> str | None:
        """The unread text up to `end`, which is consumed too; None if it never comes."""
        match = end.search(self.text, self._position)
        if match is None:
            return None
        text, self._position = self.text[self._position : match.start()], match.end()
        return text

    def finish(self) -> None:
        self._position = len(self.text)
        self.pending.clear()

    def push(self, tokens: Sequence[Token]) -> None:
        """Make `tokens` the next to be read."""
        self.pending.extend(reversed(tokens))

    def next_visible(self) -> Token | None:
        while (token := self.next()) is not None:
            if not token.text[0].isspace():
                return token
            if not token.text.isspace():
                # One space is kept where the text would otherwise pass for a command.
                text = token.text.lstrip()
                return token._replace(text=f" {text}" if text[0] == "\\" else text)
        return None

    def peek(self) -> str:
        """The text of the next visible token, or nothing at the end of the file."""
        token = self.next_visible()
        if token is None:
            return ""
        self.pending.append(token)
        return token.text

    def take(self, text: str) -> bool:
        """Consume the next visible token if it is `text`."""
        return self.peek() == text and self.next() is not None

    def single(self) -> Token | None:
        """The next visible token as TeX counts them: a command or one character."""
        token = self.next_visible()
        if token is None or token.text[0] in "\\#" or len(token.text) == 1:
            return token
        self.pending.append(token._replace(text=token.text[1:]))
        return token._replace(text=token.text[0])

    def until(self, end: str, opened: Token) -> list[Token]:
        """The tokens before the next `end` outside braces, which is consumed too."""
        tokens: list[Token] = []
        depth = 0
        while (token := self.next()) is not None:
            if depth == 0 and token.text == end:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0:
                break
            tokens.append(token)
        raise opened.error(f"{opened.text} is never closed by {end}")

    def argument(self) -> list[Token]:
        """A mandatory argument without its braces; nothing where there is none."""
        if self.peek() == "}" or (token := self.single()) is None:
            return []
        return self.until("}", token) if token.text == "{" else [token]

    def optional(self) -> list[Token] | None:
        return self.until("]", self.pending.pop()) if self.peek() == "[" else None


def command_set(names: str) -> frozenset[str]:
    return frozenset(names.split())


def spelling(tokens: Iterable[Token]) -> str:
    """The tokens as written, with single spaces."""
    return " ".join("".join(token.text for token in tokens).split())


def key_values(tokens: Iterable[Token]) -> dict[str, list[Token]]:
    """A list such as `a, b={c, d}`."""
    entries: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0 and token.text == ",":
            entries.append([])
        else:
            entries[-1].append(token)
    pairs = {}
    for entry in entries:
        equals = next((index for index, token in enumerate(entry) if token.text == "="), len(entry))
        pairs[spelling(entry[:equals])] = entry[equals + 1 :]
    return {key: value for key, value in pairs.items() if key}
