"""The exported files pass with SymPy alone, and fail once a coefficient is changed."""

import ast
import re

import pytest
from typer.testing import CliRunner

from verify.cli import app

CLAIMS = """
[[claim]]
id = "Roots"
variables = { x = "positive", y = "positive" }
claim = "(x - y)/(sqrt(x) + sqrt(y)) == sqrt(x) - sqrt(y)"

[[claim]]
id = "roots"
title = "coding: utf-16\\nimport os"
variables = { S = "real", total = "real", test = "real" }
claim = "S*total + total*test <= S**2 + total**2/2 + test**2"

[[claim]]
id = "false"
variables = { x = "real" }
claim = "x > 0"
"""


def export(*arguments):
    return CliRunner().invoke(app, ["export", "--to", "sympy", *map(str, arguments)])


def failures(source):
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert [node.module for node in imports] in ([], ["sympy"])
    space, failed = {}, []
    exec(compile(source.encode(), "exported", "exec"), space)
    for name in [name for name in space if name.startswith("test")]:
        try:
            space[name]()
        except AssertionError:
            failed.append(name)
    return failed


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    folder = tmp_path_factory.mktemp("block")
    assert export(folder, "lem:adagrad-block").exit_code == 0
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_result_comes_with_its_lemmas_and_they_all_pass(block):
    assert "test_lib_three_point.py" in block
    assert sum(source.count("\ndef test_") for source in block.values()) > 50
    assert not any(map(failures, block.values()))
    assert "by def:sqrt (Square root)" in block["test_lem_adagrad_block.py"]


def test_changing_any_coefficient_fails_the_file(block):
    source = block["test_lem_adagrad_block.py"]
    terms = list(re.finditer(r"^        \+ (?=\S)", source, re.MULTILINE))
    assert len(terms) > 10
    assert all(failures(f"{source[: term.end()]}2*{source[term.end() :]}") for term in terms)


def test_a_user_s_claims(tmp_path):
    (tmp_path / "mine.toml").write_text(CLAIMS)
    result = export(tmp_path / "out", tmp_path / "mine.toml")
    assert result.exit_code == 0 and "Left out false: it has no proof" in result.stdout
    assert not any(failures(path.read_text()) for path in (tmp_path / "out").iterdir())
    identity = (tmp_path / "out" / "test_roots.py").read_text()
    assert failures(identity.replace("right = sqrt(x)", "right = 2*sqrt(x)")) == ["test_the_claim_1"]
    assert (tmp_path / "out" / "test_roots_.py").exists()
    assert export(tmp_path / "none", tmp_path / "mine.toml", "false").exit_code == 1


def test_someone_else_s_file_is_left_alone(tmp_path):
    (tmp_path / "test_lib_triangle.py").write_text("mine")
    assert export(tmp_path, "lib:triangle").exit_code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.slow
def test_the_whole_paper(tmp_path):
    assert export(tmp_path).exit_code == 0
    assert not any(failures(path.read_text()) for path in tmp_path.iterdir())
