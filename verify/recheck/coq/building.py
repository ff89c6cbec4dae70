"""Running Coq on a project, and reading what it accepted."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from verify.files import InputError
from verify.folders import replace_files
from verify.language.writing.printing import to_text
from verify.recheck.coq.cache import CompiledTheory
from verify.recheck.coq.project import Project
from verify.recheck.coq.units import Unit

INSTALL = "The export is written for Coq 8.16, as in Debian 12: apt install coq libcoq-interval make"
_LONGEST_QUOTE = 300

# All that a theorem may assume. Each is declared by Coq's standard library.
_LOGIC = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "ClassicalEpsilon.constructive_indefinite_description",
    "FunctionalExtensionality.functional_extensionality_dep",
    "PropExtensionality.propositional_extensionality",
}
_MACHINE_INTEGERS = re.compile(r"(PrimInt63|Uint63|PArray)\.\w+")


@dataclass
class Ruling:
    """By claim id. A claim that the project left out is in neither."""

    accepted: set[str] = field(default_factory=set)
    rejected: dict[str, str] = field(default_factory=dict)


def require_coq() -> None:
    if missing := [program for program in ("coqc", "make") if not shutil.which(program)]:
        raise InputError(f"checking with Coq needs {missing[0]}, which was not found. {INSTALL}")


def check_project(project: Project, jobs: int, advance: Callable[[str], None]) -> Ruling:
    """A rejected proof is taken out with all that rests on it, and the rest is checked without it."""
    require_coq()
    rejected: dict[Unit, str] = {}
    with tempfile.TemporaryDirectory(prefix="regretcheck-coq-") as scratch:
        folder, sources = Path(scratch), project.files()
        replace_files(folder, sources, "coq export")
        theory = CompiledTheory(folder, sources)
        restored = theory.restore()
        for name in restored:
            advance(name)
        while (output := _failure_of_make(folder, jobs, advance)) is not None:
            blamed = _blame(project, sources, output)
            if not blamed and restored:  # Coq's libraries may have been upgraded since.
                theory.forget()
                restored = []
                continue
            if not blamed:
                raise InputError(f"Coq could not build the project: {_shortened(output)}\n{INSTALL}")
            culprit, why = blamed
            rejected[culprit] = why
            for unit in project.units:
                if unit not in rejected and any(cited in rejected for cited in unit.cited):
                    rejected[unit] = f"its proof rests on {culprit.id}, and {why}"
            sources = project.files(without=rejected)
            replace_files(folder, sources, "coq export")
        theory.keep()
        foreign = foreign_assumptions((folder / "assumptions.out").read_text(encoding="utf-8"))
    stated = [unit for unit in project.units if unit.theorems]
    if foreign:
        rejected = dict.fromkeys(stated, f"the Coq project assumes {foreign[0]}") | rejected
    accepted = {unit.id for unit in stated if unit not in rejected}
    return Ruling(accepted, {unit.id: why for unit, why in rejected.items()})


def foreign_assumptions(printed: str) -> list[str]:
    """What `Print Assumptions` lists beyond the standard library's logic and machine integers."""
    entries = [line.partition(" :")[0] for line in printed.splitlines() if line[:1].strip()]
    if entries[:1] != ["Axioms:"]:
        return ["what Coq did not list"]
    return [entry for entry in entries[1:] if entry not in _LOGIC and not _MACHINE_INTEGERS.fullmatch(entry)]


def _failure_of_make(folder: Path, jobs: int, advance: Callable[[str], None]) -> str | None:
    # A caller's make could pass down -i, which ignores errors.
    environment = {
        name: value for name, value in os.environ.items() if "MAKE" not in name and name != "MFLAGS"
    }
    lines = []
    with subprocess.Popen(
        ["make", f"-j{jobs}", "COQC=coqc", "Assumptions.vo"],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as make:
        for line in make.stdout or ():
            if line.startswith("checked "):
                advance(line.split()[1])
            else:
                lines.append(line)
    return "".join(lines) if make.returncode else None


def _blame(project: Project, sources: Mapping[str, str], output: str) -> tuple[Unit, str] | None:
    """The unit in which Coq's first error lies, and why."""
    error = re.search(
        r'^File "\./(\S+)", line (\d+), [^\n]*\nError:(.*?)(?=^make|^File "|\Z)', output, re.M | re.S
    )
    if not error or not (text := sources.get(error[1])):
        return None
    for unit in project.units:
        own = unit.theorems.get(error[1], unit.text)
        if own and own in text:
            first = text[: text.index(own)].count("\n") + 1
            if first <= int(error[2]) < first + own.count("\n"):
                return unit, _rejection(unit, _shortened(error[3]), error[1] in unit.theorems)
    return None


def _rejection(unit: Unit, said: str, as_stated: bool) -> str:
    if found := re.search(r"RejectedAt (\d+)", said):
        step = unit.steps[int(found[1]) - 1]
        conclusion = _shortened(to_text(step.conclusion, {}))
        return f"Coq rejects step {found[1]} of the proof of {unit.id} ({step.rule}: {conclusion})"
    if "ProvesSomethingElse" in said:
        return f"Coq rejects the last step of the proof of {unit.id}: it does not give the statement"
    return f"Coq rejects the {'statement' if as_stated else 'proof'} of {unit.id}: {said}"


def _shortened(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_QUOTE else f"{line[:_LONGEST_QUOTE]}…"
