"""Reading the files people bring, and writing ours without ever leaving half of one."""

import codecs
import contextlib
import os
import re
import stat
from collections.abc import Callable
from pathlib import Path

__all__ = ["InputError", "read_text", "require_own", "write_atomically", "write_own"]

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_LINE_END = re.compile(r"\r*\n|\r")
_LARGEST_OWN = 64_000_000


class InputError(Exception):
    """Bad input. The message names the cause and the place, and is all that the user sees."""


def read_text(path: str | os.PathLike[str], *, limit: int, fallback: str | None = None) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file of at most `limit` bytes, with LF line ends and no BOM.

    Bytes that are not UTF-8 are an error, unless `fallback` names a one-byte code page to read them in.
    """
    data = _read_bytes(Path(path), limit)
    encoding, data = _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "UTF-8" and b"\0" in data:
            raise InputError(f"{path}: is a binary file, not text") from None
        if encoding != "UTF-8" or fallback is None:
            line = len(_LINE_END.findall(data[: error.start].decode(encoding))) + 1
            raise InputError(
                f"{path}:{line}: byte 0x{data[error.start]:02X} is not valid {encoding}; "
                "save the file as UTF-8"
            ) from None
        text = _decode_mixed(data, fallback)
    if "\0" in text:
        line = len(_LINE_END.findall(text.partition("\0")[0])) + 1
        raise InputError(f"{path}: is a binary file, not text (line {line} holds a NUL character)")
    # DOS tools end a file with Ctrl-Z.
    return _LINE_END.sub("\n", text).lstrip("\ufeff").rstrip("\x1a")


def require_own(path: str | os.PathLike[str], is_ours: Callable[[str], object]) -> None:
    """Refuse a path that holds anything but a text that `is_ours`. An empty file has nothing to lose."""
    # Resolved as for writing: `missing/../notes.md` does not exist, yet a write reaches `notes.md`.
    target = os.path.realpath(path)
    if not os.path.isfile(target) or not os.path.getsize(target):
        return
    with contextlib.suppress(InputError):
        if is_ours(read_text(target, limit=_LARGEST_OWN)):
            return
    raise InputError(
        f"{path}: is not a file that this command wrote, so it is left as it is; "
        "move it away, or choose another place"
    )


def write_own(path: str | os.PathLike[str], text: str, is_ours: Callable[[str], object]) -> None:
    """Write a new file, or replace one whose text `is_ours`."""
    require_own(path, is_ours)
    write_atomically(path, text)


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Write `text` as UTF-8 with LF line ends: all of it, or nothing if that fails.

    Missing folders are made. An existing file keeps its permissions, and a symbolic link stays one.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        data = text.replace("\r\n", "\n").encode()
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot write: it is {'a directory' if target.is_dir() else 'no file'}")
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except (OSError, UnicodeEncodeError) as error:
        raise InputError(f"{path}: cannot write: {_reason(error)}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a directory, not a file")
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read: {_reason(error)}") from None
    if len(data) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit:,} bytes")
    return data


def _detect_encoding(data: bytes) -> tuple[str, bytes]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    # Unmarked UTF-16 shows in its ASCII characters, each of which has a zero byte on the same side.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(len(data) // 8, 8 * min(even, odd)):
        return ("UTF-16-BE" if even > odd else "UTF-16-LE"), data
    return "UTF-8", data


def _decode_mixed(data: bytes, fallback: str) -> str:
    """UTF-8 where it is valid, so that one pasted Latin-1 name does not garble the rest of a file."""
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray.group().encode(errors="surrogateescape").decode(fallback, errors="replace"),
        data.decode(errors="surrogateescape"),
    )


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
