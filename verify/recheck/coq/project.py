"""The files of a Coq project: the theory, the packed proofs, the statements and a Makefile."""

import re
from collections.abc import Collection, Iterable, Sequence
from importlib.resources import files
from pathlib import PurePosixPath

from verify.recheck.coq.layout import wrapped
from verify.recheck.coq.packing import RULES
from verify.recheck.coq.units import DEFINEDNESS, STATEMENTS, Proved, Unit, Units

_PART = """\
(* Packed proofs. Nothing here needs reading: Statements.v says what they prove. *)

From Coq Require Import PrimInt63 PArray.

(* The arrays come first, because the notation for lists hides theirs. *)
{arrays}
From Regretcheck Require Import Checker Plain.
From Regretcheck Require {required}.
Open Scope R_scope.

Definition rules :=
{rules}.
Definition shapes : list term :=
{shapes}.
"""

_PURPOSES = {
    STATEMENTS: "The claims. Sequences are functions on Z, and a Sum includes both of its limits.",
    DEFINEDNESS: "Each claim's terms are defined: no divisor is 0, each index is in range, and so on.",
}

_THEOREMS = """\
(* {purpose}
   theory/Mathematics.v defines each word that is not in Coq's own library.
   `exact_no_check` only skips a slow first comparison: each `Qed` checks the proof against the statement. *)

From Regretcheck Require Import Mathematics.
From Regretcheck Require {required}.
"""

_ASSUMPTIONS = """\
(* Writes all that the theorems and the instances assume to assumptions.out. *)

From Regretcheck Require Instances Statements Definedness.

Definition everything :=
{uses}
  I.

Redirect "assumptions" Print Assumptions everything.
"""

_MAKEFILE = """\
# `make -j2` checks every theorem, and prints what they assume.
COQC ?= coqc

all: Assumptions.vo
\t@cat assumptions.out

%.vo: %.v
\t@$(COQC) -q -noglob -Q . Regretcheck $<
\t@echo checked $<

{dependencies}
"""


class Project:
    def __init__(self, claims: Sequence[Proved]) -> None:
        written = Units(claims, theory()["theory/Facts.v"])
        self.units, self.left_out, self._shapes = written.units, written.left_out, written.shapes

    def files(self, without: Collection[Unit] = ()) -> dict[str, str]:
        """`without` must hold every unit that cites one of its own."""
        units = [unit for unit in self.units if unit not in without]
        sources = theory()
        if not any(unit.encloses for unit in self.units):
            del sources["theory/Enclosure.v"]
        parts = list(dict.fromkeys(unit.file for unit in units))
        for part in parts:
            own = [unit for unit in units if unit.file == part]
            required = ["Facts", *["Enclosure"] * any(unit.encloses for unit in own)]
            required += sorted({cited.file for unit in own for cited in unit.cited} - {part})
            head = _PART.format(
                arrays="".join(unit.arrays for unit in own),
                required=" ".join(required),
                rules=wrapped(f"[{'; '.join(RULES.values())}]", 2),
                shapes=_long_list(self._shapes[part].places),
            )
            sources[f"proofs/{part}.v"] = "\n".join([head, *(unit.text for unit in own)])
        used = [f"Instances.{name}" for name in ("plane", "segment", "quadratic", "two_coins")]
        for file, purpose in _PURPOSES.items():
            stated = [unit for unit in units if file in unit.theorems]
            head = _THEOREMS.format(purpose=purpose, required=" ".join(["Plain", *parts]))
            sources[file] = "\n".join([head, *(unit.theorems[file] for unit in stated)])
            used += [f"{file.removesuffix('.v')}.{unit.name}" for unit in stated]
        sources["Assumptions.v"] = _ASSUMPTIONS.format(
            uses="\n".join(f"  let _ := @{name} in" for name in used)
        )
        return sources | {"Makefile": _makefile(sources), "_CoqProject": "-Q . Regretcheck\n"}


def theory() -> dict[str, str]:
    found = sorted(files(__package__).joinpath("theory").iterdir(), key=lambda each: each.name)
    return {
        f"theory/{each.name}": each.read_text(encoding="utf-8") for each in found if each.name.endswith(".v")
    }


def _long_list(items: Iterable[str]) -> str:
    """In rows, since Coq reads one long list slowly."""
    each = list(items)
    rows = ["[" + "; ".join(each[start : start + 20]) + "]" for start in range(0, len(each), 20)]
    return "  concat [\n" + ";\n".join(wrapped(row, 4) for row in rows) + "\n  ]"


def _makefile(sources: dict[str, str]) -> str:
    targets = {PurePosixPath(name).stem: f"{name}o" for name in sources}
    lines = []
    for name, text in sources.items():
        required = " ".join(re.findall(r"^From Regretcheck Require (?:Import |Export )?(.*)\.$", text, re.M))
        if required:
            lines.append(f"{name}o: {' '.join(targets[each] for each in required.split())}")
    return _MAKEFILE.format(dependencies="\n".join(lines))
