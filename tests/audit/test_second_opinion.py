"""Who is named as agreeing, and that a fault planted in the kernel or the evaluator is caught."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from verify import Claim
from verify.audit.checking import Options, check_claim
from verify.cli import app
from verify.language.evaluation import operations

QUICK = Options(effort="quick")


@pytest.mark.parametrize(
    ("text", "verdict", "names", "identity"),
    [
        ("x**2 + 1 >= 2*x", "proved", ["sympy"], False),
        ("(x + 1)**2 == x**2 + 2*x + 1", "proved", ["sympy"], True),
        ("(x + 1)**2 == x**2 + 1", "refuted", ["sympy", "mpmath"], False),
        ("exp(x) <= 1 + x + x**2", "refuted", ["mpmath"], False),
        ("x/x == 1", "refuted", ["mpmath"], False),
        ("sqrt(2)*sqrt(3) < sqrt(6)", "refuted", [], False),
    ],
)
def test_who_agrees(text, verdict, names, identity):
    result = check_claim(Claim("claim", text, variables={"x": "real"}), QUICK)
    assert (result.verdict, list(result.rechecked_by), result.identity) == (verdict, names, identity)


# In a process of its own, since the kernel remembers what it has worked out.
BROKEN_KERNEL = """
import sys
from verify.kernel import normal, polynomials
multiply = polynomials.multiply
normal.multiply = lambda *parts: {m: c for m, c in multiply(*parts).items() if len(m) < 9}
from verify.cli import main
main()
"""


@pytest.mark.parametrize("text", ["x**9 + x == x", "x**10 + 1 <= 1 + x**2"])
def test_a_fault_in_the_kernel_s_arithmetic_proves_nothing(text, tmp_path):
    (tmp_path / "c.toml").write_text(f'[[claim]]\nid = "c"\nvariables = {{ x = "real" }}\nclaim = "{text}"')
    command = [sys.executable, "-c", BROKEN_KERNEL, "check", "c.toml", "--no-search", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    (claim,) = json.loads(done.stdout)["claims"]
    assert (done.returncode, claim["verdict"]) == (1, "error")
    assert "INTERNAL ERROR" in done.stderr and "the kernel accepted a proof of c, but SymPy" in done.stderr


@pytest.fixture
def broken_evaluator(monkeypatch):
    exp = operations._ON_NUMBERS["exp"]
    monkeypatch.setitem(operations._ON_NUMBERS, "exp", lambda x: exp(x) - 1)


@pytest.mark.usefixtures("broken_evaluator")
def test_a_fault_in_the_evaluator_refutes_nothing():
    result = check_claim(Claim("claim", "exp(x) >= 1 + x", variables={"x": "[0,1]"}), QUICK)
    assert (result.verdict, result.status, result.rechecked_by) == ("error", 1, ())
    assert "mpmath finds" in result.problems[0].message


def test_a_stored_witness_is_evaluated_again(tmp_path, request):
    file = tmp_path / "c.toml"
    file.write_text(
        '[[claim]]\nid = "c"\nvariables = { x = "[0,1]" }\nconstants = { k = "9" }\nclaim = "5 - exp(x) <= k"'
    )

    def audit(*flags):
        arguments = ["constants", str(file), "--effort", "quick", "--json", *flags]
        return json.loads(CliRunner().invoke(app, arguments).stdout)["constants"][0]

    assert audit("--save")["rechecked_by"] == ["mpmath"]
    request.getfixturevalue("broken_evaluator")
    broken = audit()
    assert broken["witnessed"] is None and "mpmath finds" in broken["errors"][0]["message"]
