"""Mutation score of one package, by mutmut (pip install "mutmut>=3.8"), in a copy and on one core.

Run: python benchmarks/mutation.py algorithms tests/algorithms -k "not fresh_cases and not only_numpy"
     python benchmarks/mutation.py verify/kernel tests/kernel

Whatever follows the package goes to pytest. Surviving mutants are printed as diffs.
"""

import argparse
import ast
import difflib
import functools
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPIED = ["algorithms", "verify", "tests"]
# By exit code. A timeout is no kill, since a busy machine causes them too.
OUTCOMES = {0: "survived", 1: "killed", 3: "killed", 33: "no test reaches it", None: "not run"}


class Undecorate(ast.NodeTransformer):
    """mutmut skips decorated functions, so `@d def f` becomes `def f` and then `f = d(f)`."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> list[ast.stmt]:
        decorators = [ast.unparse(decorator) for decorator in node.decorator_list]
        if any(name.endswith(("method", "overload", ".setter", ".register")) for name in decorators):
            return [node]
        node.decorator_list = []
        return [node, *(ast.parse(f"{node.name} = {d}({node.name})").body[0] for d in reversed(decorators))]


def prepare(work: Path, package: str, pytest_args: list[str]) -> None:
    for folder in COPIED:
        shutil.copytree(
            ROOT / folder,
            work / folder,
            ignore=shutil.ignore_patterns(".*", "__pycache__"),
            dirs_exist_ok=True,
        )
    for source in (work / package).rglob("*.py"):
        tree = Undecorate().visit(ast.parse(source.read_text(encoding="utf-8")))
        source.write_text(ast.unparse(tree), encoding="utf-8")
    settings = {
        "source_paths": [package.split("/")[0]],
        "only_mutate": [f"{package}/*"],
        "also_copy": [folder for folder in COPIED if folder != package.split("/")[0]],
        "pytest_add_cli_args_test_selection": pytest_args,
    }
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    (work / "pyproject.toml").write_text("\n".join([project, "[tool.mutmut]", *lines]), encoding="utf-8")


def outcomes(work: Path, package: str) -> dict[str, tuple[str, Path]]:
    """For each mutant's name, what became of it and the file that holds it."""
    return {
        name: (OUTCOMES.get(code, "timed out or crashed"), meta.with_suffix(""))
        for meta in sorted((work / "mutants" / package).rglob("*.py.meta"))
        for name, code in json.loads(meta.read_text(encoding="utf-8"))["exit_code_by_key"].items()
    }


@functools.cache
def functions(source: Path) -> dict[str, ast.FunctionDef]:
    nodes = ast.walk(ast.parse(source.read_text(encoding="utf-8")))
    return {node.name: node for node in nodes if isinstance(node, ast.FunctionDef)}


def change(name: str, source: Path) -> list[str]:
    mutant = name.rpartition(".")[2]
    original = mutant.rpartition("_")[0] + "_orig"
    before, after = (
        ast.unparse(functions(source)[f]).replace(f, "f").splitlines() for f in (original, mutant)
    )
    return [f"  {line[0]} {line[1:].strip()}" for line in difflib.ndiff(before, after) if line[0] in "+-"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("package")
    parser.add_argument("pytest_args", nargs=argparse.REMAINDER)
    args = parser.parse_args()
    package = Path(args.package).as_posix()
    if not (ROOT / package / "__init__.py").is_file() or package.split("/")[0] not in COPIED:
        parser.error(f"{package} is not a package of this repository")
    if not importlib.util.find_spec("mutmut"):
        parser.error('mutmut is missing: pip install "mutmut>=3.8"')
    work = Path(tempfile.mkdtemp(prefix="mutation-"))
    prepare(work, package, args.pytest_args)
    os.nice(19)
    log = work / "mutmut.log"
    print(f"Progress is in {log}", file=sys.stderr)
    mutate = ["mutmut", "run", "--max-children", "1"]
    # Any crash of pytest counts as a kill, so the unmutated tests must still pass afterwards.
    control = ["pytest", "-q", *args.pytest_args]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    with log.open("w") as output:
        for command in mutate, control:
            run = [sys.executable, "-m", *command]
            if subprocess.run(run, cwd=work, env=environment, stdout=output, stderr=output).returncode:
                sys.exit(f"{command[0]} failed; see {log}")
    results = outcomes(work, package)
    for name, (outcome, source) in results.items():
        if outcome != "killed":
            print(f"{name}: {outcome}", *change(name, source), sep="\n")
    counts = Counter(outcome for outcome, _ in results.values())
    print(f"{len(results)} mutants, {counts['killed'] / len(results):.1%} killed: {dict(counts)}")


if __name__ == "__main__":
    main()
