"""The index on disk: where it goes, and how it differs from a fresh one."""

import difflib
from contextlib import suppress
from pathlib import Path

from verify.files import InputError, read_text

__all__ = ["DEFAULT_PATH", "conflict", "differences", "header", "is_index"]

DEFAULT_PATH = Path("proofs_index.md")
_MAX_BYTES = 64_000_000
_MARK = "<!-- Written by `regretcheck report`"
_MOST_LINES = 20
_LONGEST_LINE = 200


def header(*, built_in: bool) -> str:
    subject = "the built-in paper" if built_in else "claim files"
    return f"{_MARK} (format 1) for {subject}. Do not edit. -->"


def is_index(text: str) -> bool:
    return text.startswith(_MARK)


def conflict(path: Path, *, built_in: bool) -> str | None:
    """Why `path` must not be replaced: the paper's index and that of claim files share a default name."""
    with suppress(InputError):
        if path.is_file() and read_text(path, limit=_MAX_BYTES).startswith(header(built_in=not built_in)):
            subject = "claim files" if built_in else "the built-in paper"
            return f"{path} is the index of {subject}; choose a place for this one with --output"
    return None


def differences(path: Path, fresh: str) -> list[str]:
    """Lines that tell a reader where `path` is stale. None if it is up to date, line ends aside."""
    remedy = "Run the same command without --check to write it."
    if not path.exists():
        return [f"{path} does not exist. {remedy}"]
    old = read_text(path, limit=_MAX_BYTES)
    if old == fresh:
        return []
    if old and not is_index(old):
        return [f"{path} is not an index that regretcheck wrote. Name the index with --output."]
    changes = list(difflib.unified_diff(old.split("\n"), fresh.split("\n"), n=0, lineterm=""))[2:]
    shown = [
        f"{path}:{line.split()[1][1:].partition(',')[0]}:" if line.startswith("@@") else _clipped(line)
        for line in changes[:_MOST_LINES]
    ]
    more = [f"and {len(changes) - _MOST_LINES} more lines"] if len(changes) > _MOST_LINES else []
    return [*shown, *more, f"{path} is stale. {remedy}"]


def _clipped(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}..."
