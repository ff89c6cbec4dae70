"""An author's note, cut into plain text, code between backticks, and the ids of claims."""

import re
from collections.abc import Collection, Iterator
from typing import Literal

__all__ = ["paragraphs", "pieces"]

# Outside backticks, only a word with a `:` or a `/` is taken for an id: "step" may be a claim and a word.
_MARKED = re.compile(r"`(?!\s*`)([^`]+)`|([\w-]+(?:[:/.][\w-]+)*)")


def paragraphs(note: str) -> list[str]:
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", note) if part.strip()]


def pieces(note: str, ids: Collection[str] = ()) -> Iterator[tuple[Literal["text", "code", "id"], str]]:
    end = 0
    for found in _MARKED.finditer(note):
        code, word = found.groups()
        if code or (word in ids and re.search("[:/]", word)):
            if found.start() > end:
                yield "text", note[end : found.start()]
            yield "id" if (code or word) in ids else "code", code or word
            end = found.end()
    if end < len(note):
        yield "text", note[end:]
