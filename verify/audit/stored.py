"""Points kept on disk: a witness for each constant, and saved counterexamples."""

import json
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from verify.files import InputError, read_text, write_own
from verify.language.reading.claims import Claim

__all__ = [
    "Stored",
    "counterexample_path",
    "folder_of",
    "name_of",
    "parse_json",
    "read",
    "witness_path",
    "write",
]

FORMAT = 1
_MAX_BYTES = 64_000_000


@dataclass(frozen=True)
class Stored:
    claim: str
    point: Any
    settings: Mapping[str, str] = field(default_factory=dict)
    # For a witness that is slow to confirm: the `value`, `improves` and `digest` of its last confirmation.
    confirmed: Mapping[str, str] = field(default_factory=dict)


def folder_of(claim: Claim) -> Path:
    """`witnesses` in a package of claims; `NAME.witnesses` beside a single file `NAME.toml` or `NAME.py`."""
    file = Path(claim.place.file)
    in_package = file.suffix == ".py" and (file.parent / "__init__.py").is_file()
    return file.parent / ("witnesses" if in_package else f"{file.stem}.witnesses")


def name_of(claim: Claim, constant: str) -> str:
    """What a witness is stored under. Unrelated TOML claims may each have a `c`, so theirs are kept apart."""
    own = claim.place.file.lower().endswith(".toml") and not constant.startswith(f"{claim.id}.")
    return f"{claim.id}.{constant}" if own else constant


def witness_path(claim: Claim, constant: str) -> Path:
    return folder_of(claim) / f"{_file_name(name_of(claim, constant))}.json"


def short_witness_path(claim: Claim, constant: str) -> Path:
    """The witness that a slow one replaced. `check` has time for this one."""
    return witness_path(claim, constant).with_suffix(".short.json")


def counterexample_path(folder: Path, claim: str) -> Path:
    return folder / f"{_file_name(claim)}.counterexample.json"


def parse_json(text: str, origin: object) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{origin}:{error.lineno}: is not JSON ({error.msg})") from None
    except (ValueError, RecursionError):
        raise InputError(f"{origin}: is nested too deeply, or has too long a number") from None


def read(path: Path) -> Stored:
    return _parsed(read_text(path, limit=_MAX_BYTES), path)


def _parsed(text: str, path: Path) -> Stored:
    content = parse_json(text, path)
    match content:
        case {"format": int(version)} if version > FORMAT:
            raise InputError(
                f"{path}: has format {version}, and this version reads {FORMAT}; upgrade regretcheck"
            )
        case {"format": 1, "claim": str(claim), "point": dict(point)}:
            tables = content.get("settings", {}), content.get("confirmed", {})
            if all(isinstance(t, dict) and all(isinstance(v, str) for v in t.values()) for t in tables):
                return Stored(claim, point, *tables)
    raise InputError(f'{path}: is not a stored point, which holds "format": {FORMAT}, "claim" and "point"')


def write(path: Path, stored: Stored) -> None:
    content = {
        "format": FORMAT,
        "claim": stored.claim,
        "settings": dict(stored.settings),
        "confirmed": dict(stored.confirmed),
        "point": stored.point,
    }
    entries = [f'  "{key}": {json.dumps(value)}' for key, value in content.items() if value != {}]
    write_own(path, "{\n" + ",\n".join(entries) + "\n}\n", lambda old: _parsed(old, path))


def _file_name(id: str) -> str:
    """Legal on every system, and different for different ids, even where case is ignored."""
    safe = re.sub(r"[^a-z0-9.-]", "_", id.lower())[:80].lstrip(".-")
    return safe if safe == id else f"{safe}-{zlib.crc32(id.encode()):08x}"
