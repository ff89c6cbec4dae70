import os
import shutil

import pytest

from verify.files import InputError
from verify.folders import replace_files

OLD = {"site.css": "old", "rates.html": "old", "claims/a.html": "old", "index.html": "old"}
NEW = {"site.css": "new", "claims/b.html": "new", "index.html": "new"}


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def folder(tmp_path):
    replace_files(tmp_path / "site", OLD)
    return tmp_path / "site"


def test_stale_pages_go_and_other_files_stay(folder):
    (folder / "notes.html").write_bytes(b"\xff mine")
    (folder / "claims" / "mine.html").write_text("mine")
    shutil.copy(folder / "index.html", folder / "copy.html")
    (folder / "rates.html").write_text("edited " + (folder / "rates.html").read_text())
    theirs = {
        name: data for name, data in contents(folder).items() if name not in OLD or name == "rates.html"
    }
    replace_files(folder, NEW)
    after = contents(folder)
    assert after.keys() == NEW.keys() | theirs.keys()
    assert theirs.items() <= after.items()
    assert all(after[name].startswith(b"new\n") for name in NEW)


@pytest.mark.parametrize("name", ["index.html", "claims/b.html"])
def test_someone_elses_file_stops_everything(folder, name):
    with (folder / name).open("a") as stream:
        stream.write("mine")
    before = contents(folder)
    with pytest.raises(InputError, match="not written by regretcheck, or has been edited"):
        replace_files(folder, NEW)
    assert contents(folder) == before


def test_a_symbolic_link_is_not_written_through(folder, tmp_path):
    (folder / "claims" / "b.html").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match=r"b\.html"):
        replace_files(folder, NEW)
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.parametrize("place", ["file", "file/below"])
def test_a_file_in_place_of_the_folder_is_an_error(tmp_path, place):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="cannot write"):
        replace_files(tmp_path / place, NEW)
    assert contents(tmp_path) == {"file": b"mine"}


def test_converted_line_ends_are_no_edit(folder):
    for name, data in contents(folder).items():
        (folder / name).write_bytes(data.replace(b"\n", b"\r\n"))
    replace_files(folder, NEW)
    assert contents(folder).keys() == NEW.keys()


def test_an_interrupted_run_leaves_whole_files_and_can_be_repeated(folder, monkeypatch):
    def failing(draft, target, rename=os.replace):
        if target.name == "index.html":
            raise OSError(28, "No space left on device")
        rename(draft, target)

    before = contents(folder)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="no space left"):
        patch.setattr(os, "replace", failing)
        replace_files(folder, NEW)
    assert contents(folder)["index.html"] == before["index.html"]
    replace_files(folder, {"index.html": "third"})
    assert contents(folder).keys() == {"index.html"}
