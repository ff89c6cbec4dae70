"""What the release offered still works, and what it stored still opens.

The files beside this one were written by, or copied from, commit 3c25d09. They are never regenerated.
"""

import doctest
import json
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from typer.testing import CliRunner
from verify.audit.selection import KERNEL, LIBRARY, Source

from verify.cli import app

HERE = Path(__file__).parent
NAMES = dict(line.split(": ") for line in (HERE / "names.txt").read_text().splitlines())


def run(*arguments):
    return CliRunner().invoke(app, list(arguments), catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def keys(value, path=""):
    """The path of every key in a JSON value. A point's own keys are the claim's variables."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if not isinstance(value, dict) or path.endswith("values"):
        return set()
    return {key for name, item in value.items() for key in {f"{path}.{name}", *keys(item, f"{path}.{name}")}}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "stored", tmp_path / "stored"))


def test_every_released_name_imports_from_its_path():
    wanted = [(module, name) for module, names in NAMES.items() for name in names.split()]
    assert len(wanted) > 500
    assert [(module, name) for module, name in wanted if not hasattr(import_module(module), name)] == []


def test_an_old_path_works_as_a_program_s_first_import():
    program = "from verify.library.geometry import triangle; import verify.audit.latex as l; l.compare"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_path_that_never_was_does_not_import():
    with pytest.raises(ModuleNotFoundError):
        import_module("verify.library.geometries")


def test_every_released_claim_id_is_there():
    sources = (KERNEL, LIBRARY, Source("package", "verify.paper"))
    ids = {claim.id for source in sources for claim in source.load().claims}
    assert set((HERE / "claim_ids.txt").read_text().split()) - ids == set()


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=[pytest.mark.slow] * (page.stem == "simulation"))
        for page in sorted((HERE / "docs").iterdir())
    ],
)
def test_the_released_manual_s_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("lemma.claims.toml", "proved"),
        ("ogd.py", "proved"),
        ("fixed_step.py", "proved"),
        pytest.param("adam.claims.toml", "refuted", marks=pytest.mark.slow),
    ],
)
def test_the_released_examples_keep_their_verdicts(name, verdict):
    effort = "quick" if verdict == "proved" else "normal"
    (claim,) = run_json("check", str(HERE / "examples" / name), "--effort", effort)["claims"]
    assert claim["verdict"] == verdict


@pytest.mark.usefixtures("stored")
class TestStoredFiles:
    @pytest.mark.parametrize(
        "command",
        [
            "check mine.claims.toml --effort quick --save saved",
            "constants mine.claims.toml --effort quick --save",
            "paper mine.tex mine.claims.toml",
        ],
    )
    def test_the_json_keeps_its_keys(self, command):
        released = json.loads(Path(f"{command.split()[0]}.json").read_text())
        assert keys(released) - keys(run_json(*command.split())) == set()

    def test_the_counterexample_replays(self):
        (file,) = Path("mine.witnesses").glob("*.counterexample.json")
        (claim,) = run_json("check", "mine.claims.toml", "--replay", str(file))["claims"]
        assert claim["counterexample"]["point"]["values"] == json.loads(file.read_text())["point"]["values"]

    def test_the_witness_counts(self):
        (constant,) = run_json("constants", "mine.claims.toml", "--effort", "quick")["constants"]
        (released,) = json.loads(Path("constants.json").read_text())["constants"]
        assert (constant["witness"], constant["witnessed"]) == ("stored", released["witnessed"])

    def test_the_lock_still_tells_an_edit_from_none(self):
        assert run("paper", "mine.tex", "mine.claims.toml", "--strict").exit_code == 0
        Path("mine.tex").write_text(Path("mine.tex").read_text().replace("2T", "3T"))
        assert run("paper", "mine.tex", "mine.claims.toml", "--strict").exit_code == 1

    def test_the_index_is_known_as_ours_and_renewed(self):
        assert run("report", "mine.claims.toml").exit_code == 0
        assert run("report", "mine.claims.toml", "--check").exit_code == 0
