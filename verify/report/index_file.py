"""The index on disk: where it goes, and how it differs from a fresh one."""

import difflib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from verify.files import InputError, read_text, write_own
from verify.folders import own_files, replace_files

__all__ = [
    "DEFAULT_PATH",
    "conflict",
    "differences",
    "folder_of",
    "header",
    "is_index",
    "stale",
    "write_index",
]

DEFAULT_PATH = Path("proofs_index.md")
_MAX_BYTES = 64_000_000
_MARK = "<!-- Written by `regretcheck report`"
_REMEDY = "Run the same command without --check to write it."
_MOST_LINES = 20
_LONGEST_LINE = 200


def header(*, built_in: bool) -> str:
    subject = "the built-in paper" if built_in else "claim files"
    return f"{_MARK} (format 1) for {subject}. Do not edit. -->"


def is_index(text: str) -> bool:
    return text.startswith(_MARK)


def folder_of(index: Path) -> Path:
    """Where the other pages go, if one is not enough."""
    return index.parent / (index.stem if index.suffix == ".md" else f"{index.name}_pages")


def write_index(index: Path, pages: Mapping[str, str]) -> None:
    """Earlier pages of ours that are no longer wanted are removed."""
    folder, others = folder_of(index), _other_pages(pages)
    if others or own_files(folder, "index"):
        replace_files(folder, others, "index")
        with suppress(OSError):
            folder.rmdir()  # if nothing is left in it
    write_own(index, pages[index.name], is_index)


def stale(index: Path, pages: Mapping[str, str]) -> list[str]:
    """As `differences`, for all the pages."""
    folder, fresh = folder_of(index), _other_pages(pages)
    old = own_files(folder, "index")
    names = sorted(name for name in {*old, *fresh} if old.get(name) != fresh.get(name))
    if (lines := differences(index, pages[index.name])) or not names:
        return lines
    name, more = names[0], [f"{len(names) - 1} more in {folder} too."] * (len(names) > 1)
    if name in old and name in fresh:
        return [*_changes(folder / name, old[name], fresh[name]), *more]
    if name in fresh and (folder / name).exists():
        return [f"{folder / name} is not as regretcheck wrote it. Move it away. {_REMEDY}", *more]
    return [f"{folder / name} {'is left over' if name in old else 'does not exist'}. {_REMEDY}", *more]


def _other_pages(pages: Mapping[str, str]) -> dict[str, str]:
    return {path.partition("/")[2]: text for path, text in pages.items() if "/" in path}


def conflict(path: Path, *, built_in: bool) -> str | None:
    """Why `path` must not be replaced: the paper's index and that of claim files share a default name."""
    with suppress(InputError):
        if path.is_file() and read_text(path, limit=_MAX_BYTES).startswith(header(built_in=not built_in)):
            subject = "claim files" if built_in else "the built-in paper"
            return f"{path} is the index of {subject}; choose a place for this one with --output"
    return None


def differences(path: Path, fresh: str) -> list[str]:
    """Lines that tell a reader where `path` is stale. None if it is up to date, line ends aside."""
    if not path.exists():
        return [f"{path} does not exist. {_REMEDY}"]
    old = read_text(path, limit=_MAX_BYTES)
    if old == fresh:
        return []
    if old and not is_index(old):
        return [f"{path} is not an index that regretcheck wrote. Name the index with --output."]
    return _changes(path, old, fresh)


def _changes(path: Path, old: str, fresh: str) -> list[str]:
    changes = list(difflib.unified_diff(old.split("\n"), fresh.split("\n"), n=0, lineterm=""))[2:]
    shown = [
        f"{path}:{line.split()[1][1:].partition(',')[0]}:" if line.startswith("@@") else _clipped(line)
        for line in changes[:_MOST_LINES]
    ]
    more = [f"and {len(changes) - _MOST_LINES} more lines"] if len(changes) > _MOST_LINES else []
    return [*shown, *more, f"{path} is stale. {_REMEDY}"]


def _clipped(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}..."
