"""Noticing that someone else's module has the name of one of our packages."""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("verify", "algorithms")


def clash() -> str | None:
    """What to tell the user, if an import of one of our packages would give another module."""
    for name in PACKAGES:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = getattr(find_spec(name), "origin", None)
        if origin and is_foreign(Path(origin), name):
            return advice(Path(origin), name)
    return None


def is_foreign(file: Path, name: str) -> bool:
    """Another copy of regretcheck, such as a checkout, is not."""
    in_a_copy = (file.parent.parent / "verify" / "pytest_plugin.py").is_file()
    return not (file.name == "__init__.py" and file.parent.name == name and in_a_copy)


def advice(file: Path, name: str) -> str:
    theirs = file.parent if file.name == "__init__.py" else file
    return (
        f"{theirs} clashes with regretcheck's own package `{name}`, and Python can import only one of them. "
        f"Rename it, to my_{theirs.name} for instance, or move it into a package"
    )
