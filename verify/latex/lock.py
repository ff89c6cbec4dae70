"""The lock file: the fingerprint that each label had when its claims were last reviewed."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from verify.files import InputError, read_text, write_own

FORMAT = 1
_MAX_BYTES = 16_000_000


def read_lock(path: Path) -> dict[str, str]:
    remedy = "restore it from version control, or delete it and review the statements afresh"
    try:
        content = json.loads(read_text(path, limit=_MAX_BYTES))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}:{error.lineno}: the lock file is not JSON ({error.msg}); {remedy}"
        ) from None
    except (ValueError, RecursionError):
        content = None
    version = content.get("format") if isinstance(content, dict) else None
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{path}: the lock file has format {version}, and this version reads format {FORMAT}; "
            "upgrade regretcheck"
        )
    if type(version) is not int or version != FORMAT or content.keys() != {"format", "fingerprints"}:
        raise InputError(f'{path}: is not a lock file, which holds "format": {FORMAT} and "fingerprints"')
    fingerprints = content["fingerprints"]
    if not isinstance(fingerprints, dict):
        raise InputError(f'{path}: "fingerprints" must map labels to fingerprints; {remedy}')
    for label, value in fingerprints.items():
        if not isinstance(value, str) or not re.fullmatch("[0-9a-f]{32}", value):
            raise InputError(f"{path}: the entry for {label} is no fingerprint; {remedy}")
    return fingerprints


def update_lock(path: Path, fingerprints: Mapping[str, str]) -> None:
    """Other entries stay, since other claim files may share the lock."""
    entries = (read_lock(path) if path.exists() else {}) | dict(fingerprints)  # which refuses other files
    content = {"format": FORMAT, "fingerprints": dict(sorted(entries.items()))}
    write_own(path, json.dumps(content, indent=2) + "\n", lambda _old: path.exists())
