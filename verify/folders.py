"""Replacing a set of our files, such as a site, in a folder that may hold other people's.

Each file ends in a stamp, a hash of its name and content. Only a file whose stamp is right is replaced or
removed, so copies and edited files are safe, and an interrupted run leaves nothing that blocks the next.
"""

import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from verify.files import InputError, write_atomically

__all__ = ["own_files", "replace_files"]

_COMMENTS = {
    **dict.fromkeys((".html", ".md", ".svg"), "<!-- {} -->"),
    **dict.fromkeys((".css", ".js"), "/* {} */"),
    ".v": "(* {} *)",
}
_MAX_BYTES = 2**26
_LONGEST_STAMP = 200


def replace_files(directory: Path, files: Mapping[str, str], kind: str = "site") -> None:
    """`files` maps relative paths to texts. Nothing is written if one of them is someone else's.

    Earlier files of this `kind` are removed, from the same folders and those directly in `directory`.
    """
    try:
        ours = _stamped_files(directory, files, kind)
        if taken := [name for name in files if name not in ours and os.path.lexists(directory / name)]:
            raise InputError(
                f"{directory / taken[0]} was not written by regretcheck, or has been edited since, "
                f"so no {kind} was written; move it away, or choose another folder"
            )
        for name in ours.keys() - files.keys():
            (directory / name).unlink()
    except OSError as error:
        raise InputError(
            f"{error.filename or directory}: cannot write the {kind}: {error.strerror}"
        ) from None
    for name, text in files.items():
        if (stamped := _stamped(name, text, kind)) != ours.get(name):
            write_atomically(directory / name, stamped)


def own_files(directory: Path, kind: str) -> dict[str, str]:
    """What `replace_files` was given for each file that is still as it wrote it."""
    try:
        found = _stamped_files(directory, (), kind) if directory.is_dir() else {}
    except OSError as error:
        raise InputError(f"{error.filename or directory}: cannot read the {kind}: {error.strerror}") from None
    return {name: text.removesuffix("\n").rpartition("\n")[0] for name, text in found.items()}


def _stamped(name: str, text: str, kind: str) -> str:
    text = text.replace("\r", "")
    digest = hashlib.sha256(f"{name}\n{text}".encode(errors="replace")).hexdigest()[:32]
    comment = _COMMENTS.get(Path(name).suffix, "# {}")
    return f"{text}\n{comment.format(f'regretcheck {kind}, format 1, {digest}')}\n"


def _stamped_files(directory: Path, names: Iterable[str], kind: str) -> dict[str, str]:
    found = {}
    folders = {directory, *(directory / parent for name in names for parent in PurePosixPath(name).parents)}
    folders |= {path for path in directory.glob("*/") if not path.is_symlink() and _can_list(path)}
    for folder in sorted(folders):
        if not os.path.lexists(folder):
            continue
        if not folder.is_dir():
            raise InputError(f"{folder}: cannot write the {kind}: it is not a directory")
        for path in folder.iterdir():
            name, text = path.relative_to(directory).as_posix(), _read(path)
            if text and text == _stamped(name, text.removesuffix("\n").rpartition("\n")[0], kind):
                found[name] = text
    return found


def _can_list(path: Path) -> bool:
    return path.is_dir() and os.access(path, os.R_OK | os.X_OK)


def _read(path: Path) -> str:
    """Empty for whatever cannot be ours. Line ends may have been converted by version control."""
    try:
        plain = path.is_file() and not path.is_symlink()
        if not plain or not path.name.isascii() or (size := path.stat().st_size) > _MAX_BYTES:
            return ""
        with path.open("rb") as stream:
            stream.seek(max(size - _LONGEST_STAMP, 0))
            return path.read_text(encoding="utf-8") if b"regretcheck" in stream.read() else ""
    except (OSError, UnicodeDecodeError):
        return ""
