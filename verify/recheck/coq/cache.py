"""The compiled theory, which is the same for every project and so is kept for each user."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from verify.recheck.coq.project import theory


class CompiledTheory:
    """A cache that cannot be read or written only makes the run slower."""

    def __init__(self, project: Path, sources: Mapping[str, str]) -> None:
        version = subprocess.run(["coqc", "--version"], capture_output=True, check=False).stdout
        digest = hashlib.sha256(repr((version, theory())).encode()).hexdigest()[:16]
        root = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        self._cache = Path(root, "regretcheck", f"coq-{digest}")
        self._files = {name: project / f"{name}o" for name in theory() if name in sources}

    def restore(self) -> list[str]:
        """The sources that now need no compiling."""
        contents = {}
        for name, path in self._files.items():
            with suppress(OSError):
                contents[name] = (self._cache / path.name).read_bytes()
        for name, content in contents.items():
            self._files[name].write_bytes(content)
        # One time for all, or make would take the order of copying for staleness.
        latest = max((self._files[name].stat().st_mtime_ns for name in contents), default=0)
        for name in contents:
            os.utime(self._files[name], ns=(latest, latest))
        return list(contents)

    def keep(self) -> None:
        with suppress(OSError):
            self._cache.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._cache) as staging:
                for path in self._files.values():
                    os.replace(shutil.copy(path, staging), self._cache / path.name)

    def forget(self) -> None:
        for path in self._files.values():
            path.unlink(missing_ok=True)
