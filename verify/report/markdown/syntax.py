"""Pieces of Markdown in which a user's text stays text.

How a link or a formula is written depends on the page that it falls on. Until then each is held between
control characters, which no text can bring in.
"""

import re
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from urllib.parse import quote

from verify.report.data import Link
from verify.report.notes import pieces
from verify.report.shared_models import Formula
from verify.report.terminal import printable

ANCHOR = re.compile(r'<a name="([^"]*)"></a>')
TARGET = re.compile("\1([^\1]*)\1")
BASE = "\2"  # the way from a page to the folder of the index
FORMULA = re.compile("\3(inline|display)\4([^\4]*)\4([^\3]*)\3")
_MOST_ROWS = 100  # of one table, so that a long one can go on over the page


def text(words: str) -> str:
    """One line in which nothing is Markdown, HTML, mathematics or an emoji."""
    return _escaped(" ".join(words.split()))


def prose(words: str, ids: Collection[str] = ()) -> str:
    """As `text`, but what is between backticks is code, and each of `ids` is a link."""
    writers = {"text": _escaped, "code": code, "id": _cited}
    return "".join(writers[kind](piece) for kind, piece in pieces(" ".join(words.split()), ids))


def _cited(id: str) -> str:
    return link(code(id), id)


def _escaped(words: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]<>&~#]|!$", r"\\\g<0>", printable(words))
    escaped = re.sub(r"^(\d*)([-+=.)])(?!\d)", r"\1\\\2", escaped)
    return re.sub(r"\$|:(?=[\w+\\-]+:)", r"<span>\g<0></span>", escaped)


def code(words: str) -> str:
    words = printable(" ".join(words.split()))
    fence = "`" * (1 + max(map(len, re.findall("`+", words)), default=0))
    return f"{fence}{words}{fence}" if fence == "`" else f"{fence} {words} {fence}"


def math(formula: Formula, style: str = "inline") -> str:
    return f"\3{style}\4{printable(formula.latex)}\4{code(formula.text)}\3"


def anchor(name: str) -> str:
    return f'<a name="{_slug(name)}"></a>'


def link(label: str, name: str) -> str:
    """To the anchor for `name`, on whichever page that is."""
    return f"[{label}](\1{_slug(name)}\1)"


def source(place: Link) -> str:
    return f"[source]({BASE}{quote(place.path)}#L{place.line})"


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def tables(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    def row(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    lines = list(map(row, rows))
    for start in range(0, len(lines), _MOST_ROWS):
        yield "\n".join([row(headings), "|" + "---|" * len(headings), *lines[start : start + _MOST_ROWS]])


def _slug(name: str) -> str:
    """Different for different names, and never the anchor of one of our headings."""
    words = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")
    return f"{words}-{zlib.crc32(name.encode(errors='surrogatepass')) % 16**4:04x}"
