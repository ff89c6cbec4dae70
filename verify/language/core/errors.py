"""Mistakes in the text of a claim, shown with a caret into that text as it was typed."""

import unicodedata

from verify.files import InputError

_BEFORE, _AFTER = 70, 30  # characters shown around the caret


class ClaimError(InputError):
    """A mistake in the text of a claim."""

    text = ""  # the string that holds it, by which a file's reader finds the line


def error_at(text: str, position: int, message: str) -> ClaimError:
    position = min(position, len(text.rstrip()))
    before = text[:position].rpartition("\n")[2].lstrip()
    after = text[position:].partition("\n")[0].rstrip()
    if len(before) + len(after) > _BEFORE + _AFTER:
        before = before if len(before) <= _BEFORE else "..." + before[-_BEFORE:]
        after = after if len(after) <= _AFTER else after[:_AFTER] + "..."
    error = ClaimError(f"{message}\n  {printable(before + after)}\n  {' ' * sum(map(_width, before))}^")
    error.text = text
    return error


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def _width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
