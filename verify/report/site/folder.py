"""Replacing a site in a folder that may hold other people's files.

Each file ends in a stamp, a hash of its name and content. Only a file whose stamp is right is replaced or
removed, so copies and edited pages are safe, and an interrupted run leaves nothing that blocks the next.
"""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from verify.files import InputError, write_atomically

__all__ = ["replace_files"]

_COMMENTS = {".html": "<!-- {} -->", ".css": "/* {} */", ".js": "/* {} */"}
_FOLDERS = ("", "claims")
_MAX_BYTES = 2**26


def replace_files(directory: Path, files: Mapping[str, str]) -> None:
    """`files` maps relative paths to texts. Nothing is written if one of them is someone else's."""
    try:
        ours = _stamped_files(directory)
        if taken := [name for name in files if name not in ours and os.path.lexists(directory / name)]:
            raise InputError(
                f"{directory / taken[0]} was not written by regretcheck, or has been edited since, "
                "so no site was written; move it away, or choose another folder"
            )
        for name in ours.keys() - files.keys():
            (directory / name).unlink()
    except OSError as error:
        raise InputError(f"{error.filename or directory}: cannot write the site: {error.strerror}") from None
    for name, text in files.items():
        if (stamped := _stamped(name, text)) != ours.get(name):
            write_atomically(directory / name, stamped)


def _stamped(name: str, text: str) -> str:
    text = text.replace("\r", "")
    digest = hashlib.sha256(f"{name}\n{text}".encode()).hexdigest()[:32]
    return f"{text}\n{_COMMENTS[Path(name).suffix].format(f'regretcheck site, format 1, {digest}')}\n"


def _stamped_files(directory: Path) -> dict[str, str]:
    found = {}
    for folder in (directory / name for name in _FOLDERS):
        if not os.path.lexists(folder):
            continue
        if not folder.is_dir():
            raise InputError(f"{folder}: cannot write the site: it is not a directory")
        for path in folder.iterdir():
            name, text = path.relative_to(directory).as_posix(), _read(path)
            if text and text == _stamped(name, text.removesuffix("\n").rpartition("\n")[0]):
                found[name] = text
    return found


def _read(path: Path) -> str:
    """Empty for whatever cannot be ours. Line ends may have been converted by version control."""
    try:
        plain = path.suffix in _COMMENTS and path.is_file() and not path.is_symlink()
        fits = plain and path.name.isascii() and path.stat().st_size <= _MAX_BYTES
        return path.read_text(encoding="utf-8") if fits else ""
    except (OSError, UnicodeDecodeError):
        return ""
