"""The files of a Coq project: the theory, the packed proofs, the statements and a Makefile."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import PurePosixPath

from verify.kernel import AXIOMS, DEFINITIONS, Theorem
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.recheck.coq.layout import wrapped
from verify.recheck.coq.names import comment, identifier
from verify.recheck.coq.packing import RULES, Places, Table, in_order, pack_steps, symbol_source
from verify.recheck.coq.statements import PlainStatement
from verify.recheck.coq.vocabulary import KINDS, UnsupportedError

STATEMENTS, ASSUMPTIONS = "Statements.v", "Assumptions.v"
_STEPS_PER_FILE = 12_000
_TRUSTED = {**DEFINITIONS, **AXIOMS}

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

_STATEMENTS = """\
(* The claims, as Coq checked them. theory/Mathematics.v defines each word that is not in Coq's own library.
   Sequences are functions on Z, and both limits of a Sum are included. *)

From Regretcheck Require Import Mathematics.
From Regretcheck Require {required}.
"""

_ASSUMPTIONS = """\
(* Writes all that the theorems and the instances assume to assumptions.out. *)

From Regretcheck Require Instances Statements.

Definition everything :=
{uses}
  I.

Redirect "assumptions" Print Assumptions everything.
"""

_MAKEFILE = """\
# `make -j2` checks every theorem of Statements.v, and prints what they assume.
COQC ?= coqc

all: Assumptions.vo
\t@cat assumptions.out

%.vo: %.v
\t$(COQC) -q -noglob -Q . Regretcheck $<

{dependencies}
"""


@dataclass(frozen=True)
class Proved:
    id: str
    title: str
    statement: Statement
    theorem: Theorem
    stated: bool = True  # or only there because a stated one rests on it


@dataclass(eq=False)
class Unit:
    """One lemma `valid formula`, checked once and cited by later ones: a claim, an axiom or a defining fact."""

    id: str
    name: str
    file: str
    steps: list[Theorem]
    cited: list["Unit"]
    arrays: str = ""
    text: str = ""
    theorem: str = ""  # its entry in Statements.v
    encloses: bool = False


@dataclass
class Project:
    units: list[Unit] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # by id, what the theory lacks
    _shapes: dict[str, Places[str]] = field(default_factory=dict)
    _symbols: Places[Symbol] = field(default_factory=Places)

    @staticmethod
    def of(claims: Sequence[Proved]) -> "Project":
        project = Project()
        _Writer(project, claims).write()
        return project

    def files(self, without: Collection[Unit] = ()) -> dict[str, str]:
        """`without` must hold every unit that cites one of its own."""
        units = [unit for unit in self.units if unit not in without]
        sources = theory()
        if not any(unit.encloses for unit in units):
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
        stated = [unit for unit in units if unit.theorem]
        head = _STATEMENTS.format(required=" ".join(parts or ["Checker"]))
        sources[STATEMENTS] = "\n".join([head, *(unit.theorem for unit in stated)])
        used = [f"Instances.{name}" for name in ("plane", "segment", "quadratic", "two_coins")]
        used += [f"Statements.{unit.name}" for unit in stated]
        sources[ASSUMPTIONS] = _ASSUMPTIONS.format(uses="\n".join(f"  let _ := @{name} in" for name in used))
        return sources | {"Makefile": _makefile(sources), "_CoqProject": "-Q . Regretcheck\n"}


def theory() -> dict[str, str]:
    found = sorted(files(__package__).joinpath("theory").iterdir(), key=lambda each: each.name)
    return {f"theory/{each.name}": each.read_text(encoding="utf-8") for each in found if each.name.endswith(".v")}


class _Writer:
    def __init__(self, project: Project, claims: Sequence[Proved]) -> None:
        self.project = project
        self.claims = {claim.theorem: claim for claim in claims}
        self.leaves: dict[Theorem, object] = dict(self.claims)
        self.units: dict[Theorem, Unit | None] = {}
        self.names: set[str] = set()
        self.facts = set(re.findall(r"(?:Lemma|Definition) (\w+)", theory()["theory/Facts.v"]))
        self.part, self.room = 1, _STEPS_PER_FILE

    def write(self) -> None:
        for theorem in self.claims:
            self.unit(theorem)

    def unit(self, root: Theorem) -> Unit | None:
        if root not in self.units:
            claim = self.claims.get(root)
            id = claim.id if claim else root.rule
            try:
                self.units[root] = unit = self._claim(claim) if claim else self._fact(root)
                self.project.units.append(unit)
            except UnsupportedError as error:
                self.units[root], self.project.left_out[id] = None, str(error)
        return self.units[root]

    def _begin(self, id: str, steps: list[Theorem], cited: list[Unit]) -> tuple[Unit, Places[str]]:
        if self.room < 0:
            self.part, self.room = self.part + 1, _STEPS_PER_FILE
        self.room -= len(steps)
        unit = Unit(id, identifier(id, self.names), f"Part{self.part}", steps, cited)
        self.names.add(unit.name)
        return unit, self.project._shapes.setdefault(unit.file, Places())

    def _formula(self, unit: Unit, formula: Term, shapes: Places[str]) -> str:
        table = Table(shapes, self.project._symbols)
        place = table.term(formula)
        unit.arrays += f"Definition packed_{unit.name} := {table}.\n"
        unpacked = f"Eval vm_compute in unpack_terms shapes packed_{unit.name} {place}"
        return f"{comment(unit.id)}\nDefinition formula_{unit.name} := {unpacked}.\n"

    def _fact(self, root: Theorem) -> Unit:
        lemma = identifier(root.rule)
        if lemma not in self.facts:
            raise UnsupportedError(f"the Coq theory has no proof of {root.rule}")
        unit, shapes = self._begin(root.rule, [], [])
        plain = PlainStatement(_TRUSTED[root.rule].statement(), root.conclusion)
        values = ["V"] * plain.has_vectors + ["Omega"] * plain.has_outcomes + [*map(self._value, plain.symbols)]
        unit.text = (
            f"{self._formula(unit, root.conclusion, shapes)}{plain.text('Lemma', f'plain_{unit.name}')}\n"
            f"Proof. eapply Facts.{lemma}; eassumption. Qed.\n"
            f"Lemma valid_{unit.name} : valid formula_{unit.name}.\n"
            "Proof.\n  apply stated_valid. intros V Omega e b w.\n"
            + wrapped(f"exact ({' '.join([f'plain_{unit.name}', *values])}).", 2)
            + "\nQed.\n"
        )
        return unit

    def _value(self, symbol: Symbol) -> str:
        """What the valuation `e` gives the symbol."""
        indices = [f"i{k}" for k in range(symbol.arity)]
        at = f"[{'; '.join(indices)}] {'w' if symbol.random else 'some_outcome'}"
        value = f"{KINDS[symbol.sort].unwrap} (e ({symbol_source(symbol, self.project._symbols)}) {at})"
        bound = indices + ["w"] * symbol.random
        return f"(fun {' '.join(bound)} => {value})" if bound else f"({value})"

    def _claim(self, claim: Proved) -> Unit:
        steps = in_order(claim.theorem, self.leaves)
        known = [step for step in steps[:-1] if step in self.claims or step.rule in _TRUSTED]
        cited = []
        for theorem in known:
            if not (lemma := self.unit(theorem)):
                id = self.claims[theorem].id if theorem in self.claims else theorem.rule
                raise UnsupportedError(self.project.left_out[id])
            cited.append(lemma)
        unit, shapes = self._begin(claim.id, steps, cited)
        name, table = unit.name, Table(shapes, self.project._symbols)
        unit.encloses = any(step.rule == "enclosure" for step in steps)
        oracle = "Enclosure.by_intervals" if unit.encloses else "no_oracle"
        packed = pack_steps(steps, known, table)
        unit.arrays = f"Definition terms_{name} := {table}.\nDefinition steps_{name} := {packed}.\n"
        homes = [(f"{lemma.file}." * (lemma.file != unit.file), lemma.name) for lemma in cited]
        validity = "".join(f"(cite {home}valid_{each} " for home, each in homes) + "nothing" + ")" * len(homes)
        unit.text = (
            f"{self._formula(unit, claim.statement.formula, shapes)}"
            f"Lemma valid_{name} : valid formula_{name}.\nProof.\n"
            + wrapped(f"refine (accepted_valid _ _ _ shapes rules terms_{name} steps_{name} {validity} {oracle}_sound _).", 2)
            + "\n  run_check.\nQed.\n"
        )
        if claim.stated:
            self._state(unit, claim)
        return unit

    def _state(self, unit: Unit, claim: Proved) -> None:
        plain = PlainStatement(claim.statement, claim.statement.formula)
        V = "V" if plain.has_vectors else "plane"
        Omega = "Omega" if plain.has_outcomes else f"(two_coins {V})"
        binders = ["(V : InnerProductSpace)"] * plain.has_vectors
        binders += ["(Omega : FilteredExpectation V)"] * plain.has_outcomes
        cases = []
        for k, symbol in enumerate(plain.symbols):
            binders.append(f"(x{k} : {plain.type_of(symbol, V, Omega)})")
            at = [f"(nth_index {n} i)" for n in range(symbol.arity)] + ["w"] * symbol.random
            cases.append(f"| {self.project._symbols(symbol)}%positive => {KINDS[symbol.sort].wrap} ({' '.join([f'x{k}', *at])})")
        valuation = f"(fun s i w => match name s return val {V} with {' '.join(cases)} | _ => ANil end)"
        reading = f"valid_stated _ valid_{unit.name} {V} {Omega} {valuation}"
        unit.text += wrapped(" ".join([f"Definition stated_{unit.name}", *binders, f":= {reading}."]), 0) + "\n"
        unit.theorem = (
            f"{comment(': '.join(filter(None, (claim.id, claim.title))))}\n{plain.text('Theorem', unit.name)}\n"
            + wrapped(f"Proof. exact ({' '.join([f'{unit.file}.stated_{unit.name}', *plain.arguments()])}). Qed.", 0) + "\n"
        )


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
