import shlex
import subprocess
import sys

import pytest

CLAIMS = """
[[claim]]
id = "square"
variables = { x = "real" }
claim = "x^2 >= 0"

[[claim]]
id = "known-false"
variables = { x = "real" }
claim = "x <= 1"
expect = "refuted"

[[claim]]
id = "wrong"
variables = { x = "[0,1]" }
claim = "x <= x^2"
"""
MODULE = """
from verify import Claim
from verify import claim_tests

right = Claim("lem:right", "x + 1 > x", variables={"x": "real"})
wrong = Claim("lem:wrong", "x > 0", variables={"x": "real"})
test_claims = claim_tests(__name__)
"""


def run(folder, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300, check=False)


def run_pytest(folder, *arguments):
    return run(folder, "-m", "pytest", "-v", "-p", "no:cacheprovider", *arguments)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "my lemmas.claims.toml").write_text(CLAIMS)
    (folder / "other.toml").write_text("not = 'claims'")
    (folder / "test_lemmas.py").write_text(MODULE)
    return folder, run_pytest(folder, "--claim-effort", "quick", "--claim-seed", "3")


@pytest.mark.parametrize(
    "line",
    [
        "my lemmas.claims.toml::square PASSED",
        "my lemmas.claims.toml::known-false PASSED",
        "my lemmas.claims.toml::wrong FAILED",
        "test_claims[lem:right] PASSED",
        "test_claims[lem:wrong] FAILED",
        "2 failed, 3 passed",
    ],
)
def test_one_test_for_each_claim(project, line):
    assert line in project[1].stdout.replace(" <- ", "\n")


def test_a_failure_shows_a_counterexample_that_replays(project):
    folder, outcome = project
    assert "false at" in outcome.stdout
    assert "pytest_plugin.py" not in outcome.stdout.partition("FAILURES")[2]
    line = next(line for line in outcome.stdout.splitlines() if "regretcheck check" in line)
    replay = run(folder, "-m", "verify", *shlex.split(line.partition("regretcheck ")[2]))
    assert (replay.returncode, replay.stdout.split()[:2]) == (1, ["refuted", "wrong"])


def test_bad_input_is_a_collection_error(tmp_path):
    (tmp_path / "bad.claims.toml").write_text(CLAIMS + "asume = []")
    (tmp_path / "test_empty.py").write_text("from verify import claim_tests\ntest = claim_tests([])")
    outcome = run_pytest(tmp_path)
    assert outcome.returncode == pytest.ExitCode.INTERRUPTED
    assert "bad.claims.toml:17: claim wrong: unknown key 'asume'; did you mean assume?" in outcome.stdout
    assert "found no claims" in outcome.stdout
    assert "Traceback" not in outcome.stdout


def test_other_projects_import_nothing_else_of_ours(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_modules():\n"
        "    ours = ('verify', 'algorithms', 'numpy', 'sympy', 'flint')\n"
        "    loaded = {m for m in sys.modules if m.split('.')[0] in ours}\n"
        "    assert not loaded\n"
    )
    assert "1 passed" in run_pytest(tmp_path).stdout


@pytest.mark.parametrize("start", [("-m", "pytest"), ("-Pm", "pytest")])
def test_a_project_keeps_its_own_verify_and_algorithms(tmp_path, start):
    for name in ("verify", "algorithms"):
        (tmp_path / f"{name}.py").write_text("mine = True")
    (tmp_path / "test_mine.py").write_text(
        "import algorithms, verify\ndef test(): assert verify.mine and algorithms.mine"
    )
    assert "1 passed" in run(tmp_path, *start, "-p", "no:cacheprovider").stdout


def test_claims_beside_a_namesake_say_what_to_do(tmp_path):
    (tmp_path / "verify.py").write_text("")
    (tmp_path / "my.claims.toml").write_text(CLAIMS)
    (tmp_path / "test_lemmas.py").write_text(MODULE)
    assert run_pytest(tmp_path).stdout.count("\n" + str(tmp_path / "verify.py clashes with")) == 2


@pytest.mark.parametrize("arguments", [("-m", "verify", "check"), ("-c", "from verify import Claim")])
def test_so_do_the_command_and_the_library(tmp_path, arguments):
    (tmp_path / "algorithms.py").write_text("")
    outcome = run(tmp_path, *arguments)
    assert outcome.returncode
    assert "algorithms.py clashes with" in outcome.stderr
    assert "Rename it" in outcome.stderr
