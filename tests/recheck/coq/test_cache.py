"""The compiled theory is kept and dropped, with stand-ins for Coq and make."""

import os

import pytest

from verify.files import InputError
from verify.recheck.coq.building import check_project
from verify.recheck.coq.project import Project

MAKE = """#!/bin/sh
if grep -qs damaged theory/*.vo || [ -n "$NO_LIBRARY" ]; then echo "Error: cannot load"; exit 2; fi
for source in theory/*.v; do [ -f "${source}o" ] || { echo compiled > "${source}o"; echo x >> "$LOG"; }; done
echo Axioms: > assumptions.out
"""


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """Checks an empty project, and counts the files that had to be compiled."""
    for name, text in {"make": MAKE, "coqc": "#!/bin/sh\n"}.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("LOG", str(tmp_path / "log"))

    def compiled():
        (tmp_path / "log").write_text("")
        check_project(Project([]), 1, lambda _file: None)
        return len((tmp_path / "log").read_text().split())

    return compiled


def test_the_theory_is_compiled_once_and_again_if_damaged(compiled, tmp_path):
    first = compiled()
    assert first > 10
    assert compiled() == 0
    next(tmp_path.glob("cache/regretcheck/*/Rules.vo")).write_text("damaged")
    assert [compiled(), compiled()] == [first, 0]


def test_a_cache_that_cannot_be_written_is_done_without(compiled, tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert compiled() == compiled() > 0


def test_a_broken_installation_is_no_rejection(compiled, monkeypatch):
    monkeypatch.setenv("NO_LIBRARY", "1")
    with pytest.raises(InputError, match=r"(?s)cannot load.*apt install coq"):
        compiled()
