"""A TOML file with the lines that its keys stand on, which `tomllib` does not tell."""

from __future__ import annotations

import os
import re
import tomllib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from verify.files import InputError, read_text

MAX_BYTES = 1_000_000
MAX_NESTING = 20

# A string that is never closed runs to the end, so that nothing is scanned twice.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:\\[^\n]|[^"\\\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_TO_MEND = re.compile(
    rf"{_STRING_OR_COMMENT.pattern}|(?P<space>[^\S\n\t ])|(?<![\w-])(?P<key>\w++)(?=[^\S\n]*=)", re.DOTALL
)
_ESCAPE = re.compile(r"\\(?:(?P<lost>[btnfr](?![\s\"]|\\[tnr])\w*)|.)", re.DOTALL)
_HEADER = re.compile(r"""\s*\[\[\s*["']?claim["']?\s*\]\]""")


@dataclass(frozen=True)
class Decimal:
    """A TOML float, as its digits: 0.1 is one tenth."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Document:
    file: str
    lines: list[str]
    outline: list[str]  # the same lines without their strings and comments
    data: dict[str, Any]

    @staticmethod
    def read(path: str | os.PathLike[str]) -> Document:
        file, text = os.fspath(path), read_text(path, limit=MAX_BYTES)
        outline = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text).split("\n")
        _check_size(file, outline)
        mended = _TO_MEND.sub(_mend, text)
        try:
            return Document(file, text.split("\n"), outline, tomllib.loads(mended, parse_float=Decimal))
        except tomllib.TOMLDecodeError as error:
            raise InputError(_describe(file, mended.split("\n"), str(error))) from None

    @cached_property
    def lost_backslashes(self) -> dict[str, list[tuple[int, str]]]:
        r"""For each string in which words such as \nu began an escape: each word, after its line."""
        text = "\n".join(self.lines)
        found: dict[str, list[tuple[int, str]]] = {}
        line, counted = 1, 0
        for string in _STRING_OR_COMMENT.finditer(text):
            escapes = _ESCAPE.finditer(text, *string.span()) if string[0].startswith('"') else ()
            if lost := [each for each in escapes if each["lost"]]:
                words = found.setdefault(tomllib.loads(f"it = {string[0]}")["it"], [])
                for escape in lost:
                    line, counted = line + text.count("\n", counted, escape.start()), escape.start()
                    words.append((line, escape["lost"]))
        return found

    @cached_property
    def _headers(self) -> list[int]:
        pairs = enumerate(zip(self.lines, self.outline, strict=True), 1)
        return [number for number, (line, bare) in pairs if "[[" in bare and _HEADER.match(line)]

    def span(self, position: int, count: int) -> tuple[int, int]:
        """The first and last line of one of the `count` claims."""
        if len(self._headers) != count:  # written as one array of inline tables
            return self.line_of("claim"), len(self.lines)
        last = self._headers[position + 1] - 1 if position + 1 < count else len(self.lines)
        return self._headers[position], last

    def line_of(self, key: str, first: int = 1, last: int | None = None) -> int:
        """Where this key is set between these lines, or else the first of them."""
        pattern = re.compile(rf"""(?<![\w-])["']?{re.escape(key)}["']?\s*[=.\]]""")
        span = range(first, (last or len(self.lines)) + 1) if key else ()
        numbers = [n for n in span if self.outline[n - 1].strip() and not _HEADER.match(self.lines[n - 1])]
        found = [n for n in numbers if pattern.search(self.lines[n - 1])]
        return next((n for n in found if pattern.search(self.outline[n - 1])), found[0] if found else first)

    def line_of_text(self, text: str, first: int, last: int) -> int:
        """Where the string that begins like `text` starts between these lines, or else the first of them."""
        start = text.strip().partition("\n")[0].strip()
        numbers = range(first, last + 1) if start else ()
        for wanted in (f'"{start}"', f"'{start}'", start):
            for number in numbers:
                line = self.lines[number - 1]
                if wanted in line and not line.lstrip().startswith(("#", "id ", "id=")):
                    return number
        return first


def _mend(found: re.Match[str]) -> str:
    """TOML allows neither a pasted no-break space nor a key such as η without quotes."""
    if found["space"]:
        return " "
    return f'"{found[0]}"' if found["key"] and not found[0].isascii() else found[0]


def _check_size(file: str, outline: list[str]) -> None:
    """Refuse what would cost `tomllib` its stack or quadratic time."""
    depth = 0
    for number, line in enumerate(outline, 1):
        if not line:
            continue
        dotted = max(part.count(".") for part in re.split("[=,]", line))
        for bracket in re.findall(r"[\[\]{}]", line):
            depth += 1 if bracket in "[{" else -1
            if depth > MAX_NESTING:
                break
        if max(depth, dotted) > MAX_NESTING:
            raise InputError(f"{file}:{number}: tables and lists nest deeper than the limit of {MAX_NESTING}")
        if re.search(r"(?<!\w)\w{1001}", line):
            raise InputError(f"{file}:{number}: a number or key is longer than the limit of 1,000 characters")


def _describe(file: str, lines: list[str], error: str) -> str:
    found = re.fullmatch(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", error, re.DOTALL)
    message = found[1] if found else error
    number = min(int(found[2]), len(lines)) if found and found[2] else len(lines)
    line = lines[number - 1]
    column = int(found[3]) - 1 if found and found[3] else len(line)
    hint = ""
    if re.search("[“”‘’„]", line):
        hint = '; use straight quotes (")'
    elif line.lstrip().startswith("```"):
        hint = "; remove the Markdown fence"
    elif message.startswith(("Invalid value", "Expected newline")):
        hint = "; formulas and sets of values go in quotes"
    elif message.startswith("Cannot overwrite"):
        hint = "; a key is given twice, so is a [[claim]] line missing?"
    elif "\\" in line:
        hint = "; inside double quotes, write a backslash twice"
    start = max(0, column - 60)
    shown = "".join(c if c.isprintable() else " " for c in line[start : column + 40])
    caret = " " * (column - start) + "^"
    return f"{file}:{number}: not valid TOML: {message[:1].lower()}{message[1:]}{hint}\n  {shown}\n  {caret}"
