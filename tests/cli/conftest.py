import json
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest

from verify import cli
from verify.search import attack

CLAIMS = """
[[claim]]
id = "am-gm"
variables = { x = "real", y = "real" }
constants = { c = "1" }
claim = "x*y <= c*(x**2 + y**2)"

[[claim]]
id = "am-gm/square"
variables = { x = "real" }
claim = "x**2 >= 0"

[[claim]]
id = "too-bold"
variables = { x = "[0,1]" }
claim = "x <= x**2"
expect = "refuted"
"""

CHAIN = """
from verify import Claim, Constant, Finding, Prose

base = Claim(
    "lem:base", "x <= c", variables={"x": "[0,1]"}, number="Lemma 1", title="The base",
    constants={"c": Constant("base.factor", "2", best="1")},
)

@base.proof
def _(p):
    p.done("x <= 1", why="the end of the interval")

middle = Claim("lem:middle", "3*x <= 6", variables={"x": "[0,1]"}, number="Lemma 2")

@middle.proof
def _(p):
    p.let("twice = 2*x")
    p.use(base)
    p.have("twice <= 4")

top = Claim("thm:top", "x <= 7", variables={"x": "[0,1]"}, number="Theorem 3")

@top.proof
def _(p):
    p.use(middle)

slack = Finding("The base has slack", "One would do.", "No result is affected.", [base])
aside = Prose("rem:aside", "Remark 4", "History.")
"""


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def claims(self):
        return {claim["id"]: claim for claim in self.json["claims"]}

    @property
    def words(self):
        return " ".join(self.out.split())


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh working directory, which already has claims.toml and chain.py."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(textwrap.dedent(text))
        return name

    write("claims.toml", CLAIMS)
    write("chain.py", CHAIN)
    return write


@pytest.fixture
def run(write, monkeypatch, capsys):
    """The command line, in this process. The claims here are easy, so the search gets its smallest budget."""
    monkeypatch.setenv("COLUMNS", "80")
    for plan in list(attack.PLANS):
        monkeypatch.setitem(attack.PLANS, plan, attack.PLANS["quick", True])

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            cli.app(list(arguments))
        return Finished(stopped.value.code, *capsys.readouterr())

    return run
