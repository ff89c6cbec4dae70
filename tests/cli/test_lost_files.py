"""No command replaces a file that it did not write."""

import json
from pathlib import Path

import pytest

import verify
from verify.audit.stored import counterexample_path
from verify.files import InputError
from verify.folders import replace_files

NOTES = "# My own notes\n"
TEX = r"\newtheorem{lemma}{Lemma}\begin{lemma}\label{am-gm}x\end{lemma}"


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("proofs_index.md", "report claims.toml"),
        ("proofs_index.md", "report claims.toml --html site"),
        ("notes.md", "report claims.toml --output notes.md"),
        ("notes.md", "report claims.toml --output missing/../notes.md"),
        ("site/index.html", "report claims.toml --html site"),
        ("chain.witnesses/base.factor.json", "constants chain.py --save"),
        (str(counterexample_path(Path("out"), "too-bold")), "check claims.toml too-bold --save out"),
        ("main.lock.json", "paper main.tex claims.toml --accept"),
        ("notes.md", "paper main.tex claims.toml --accept --lock missing/../notes.md"),
    ],
)
def test_another_file_is_left_alone(run, write, name, command):
    write("main.tex", TEX)
    write(name, NOTES)
    done = run(*command.split())
    assert (done.status, Path(name).read_text()) == (2, NOTES)
    assert Path(name).name in done.err


@pytest.mark.parametrize("output", ["claims.toml", "link.md", "picture.png"])
def test_the_index_replaces_no_input_link_or_binary_file(run, output):
    Path("link.md").symlink_to("claims.toml")
    Path("picture.png").write_bytes(b"\x89PNG\0\xff")
    before = Path(output).read_bytes()
    assert run("report", "claims.toml", "--output", output).status == 2
    assert Path(output).read_bytes() == before


def test_a_witness_of_a_later_format_is_kept(run, write):
    path = Path(write("chain.witnesses/base.factor.json", json.dumps({"format": 2})))
    assert run("constants", "chain.py", "--save").status == 2
    assert json.loads(path.read_text()) == {"format": 2}


def test_an_empty_file_and_an_earlier_index_are_replaced(run, write):
    write("index.md", "")
    for claims in ("claims.toml", "chain.py"):
        assert run("report", claims, "--output", "index.md").status == 0
    assert "lem:base" in Path("index.md").read_text()


def test_files_of_another_kind_are_neither_replaced_nor_removed(tmp_path):
    replace_files(tmp_path, {"theories/A.v": "Check 1.", "_CoqProject": "-Q . A"}, "coq export")
    replace_files(tmp_path, {"test_a.py": "pass"}, "sympy export")
    assert (tmp_path / "_CoqProject").exists()
    with pytest.raises(InputError, match="_CoqProject was not written"):
        replace_files(tmp_path, {"_CoqProject": ""}, "sympy export")


def test_every_writer_asks_whose_file_it_is():
    sources = Path(verify.__file__).parent.rglob("*.py")
    writers = {path.name for path in sources if "write_atomically" in path.read_text(encoding="utf-8")}
    assert writers == {"files.py", "folders.py"}
