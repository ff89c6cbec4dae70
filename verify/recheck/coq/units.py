"""Each claim, axiom and defining fact as one Coq lemma, which is checked once and cited by later ones."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from verify.kernel import AXIOMS, DEFINITIONS, Theorem
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.recheck.coq.layout import wrapped
from verify.recheck.coq.names import comment, identifier
from verify.recheck.coq.packing import Places, Table, in_order, pack_steps, symbol_source
from verify.recheck.coq.spelling import type_of
from verify.recheck.coq.statements import PlainStatement
from verify.recheck.coq.vocabulary import KINDS, UnsupportedError

STATEMENTS, DEFINEDNESS = "Statements.v", "Definedness.v"
_STEPS_PER_FILE = 12_000
_TRUSTED = {**DEFINITIONS, **AXIOMS}

_FORMULA = "{title}\nDefinition formula_{n} := Eval vm_compute in unpack_terms shapes packed_{n} {place}.\n"

_FACT = """\
{plain}Proof. eapply Facts.{lemma}; eassumption. Qed.
Lemma valid_{n} : valid formula_{n}.
Proof.
  apply stated_valid. intros V Omega e b w.
{instance}
Qed.
"""

_PROOF = """\
Lemma valid_{n} : valid formula_{n}.
Proof.
{reduction}
  run_check.
Qed.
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
    id: str
    number: int
    file: str
    steps: list[Theorem]
    cited: list["Unit"]
    arrays: str = ""
    text: str = ""
    name: str = ""  # of its theorems, if it is stated
    theorems: dict[str, str] = field(default_factory=dict)  # by file

    @property
    def encloses(self) -> bool:
        return any(step.rule == "enclosure" for step in self.steps)


class Units:
    """In order: a unit comes after those that it cites."""

    def __init__(self, claims: Sequence[Proved], facts: str) -> None:
        self.units: list[Unit] = []
        self.left_out: dict[str, str] = {}  # by id, what the theory lacks
        self.shapes: dict[str, Places[str]] = defaultdict(Places)  # by file
        self._claims = {claim.theorem: claim for claim in claims}
        self._facts = set(re.findall(r"(?:Lemma|Definition) (\w+)", facts))
        self._written: dict[Theorem, Unit | UnsupportedError] = {}
        self._symbols: Places[Symbol] = Places()
        self._part, self._room = 1, _STEPS_PER_FILE
        for claim in claims:
            try:
                self._unit(claim.theorem)
            except UnsupportedError as error:
                self.left_out[claim.id] = str(error)

    def _unit(self, root: Theorem) -> Unit:
        if root not in self._written:
            try:
                unit = self._claim(self._claims[root]) if root in self._claims else self._fact(root)
            except UnsupportedError as error:
                self._written[root] = error
            else:
                self._written[root] = unit
                self.units.append(unit)
        if isinstance(found := self._written[root], UnsupportedError):
            raise found
        return found

    def _begin(self, id: str, formula: Term, steps: list[Theorem], cited: list[Unit]) -> Unit:
        if self._room < 0:
            self._part, self._room = self._part + 1, _STEPS_PER_FILE
        self._room -= len(steps)
        unit = Unit(id, len(self.units), f"Part{self._part}", steps, cited)
        table = Table(self.shapes[unit.file], self._symbols)
        unit.text = _FORMULA.format(title=comment(id), n=unit.number, place=table.term(formula))
        unit.arrays = f"Definition packed_{unit.number} := {table}.\n"
        return unit

    def _fact(self, root: Theorem) -> Unit:
        lemma = identifier(root.rule)
        if lemma not in self._facts:
            raise UnsupportedError(f"the Coq theory has no proof of {root.rule}")
        unit = self._begin(root.rule, root.conclusion, [], [])
        plain, n = PlainStatement(_TRUSTED[root.rule].statement(), root.conclusion), unit.number
        values = ["V"] * plain.has_vectors + ["Omega"] * plain.has_outcomes
        values += map(self._value, plain.symbols)
        instance = wrapped(f"exact ({' '.join([f'plain_{n}', *values])}).", 2)
        restated = plain.theorem(f"plain_{n}", root.conclusion.args[1])
        unit.text += _FACT.format(plain=restated, lemma=lemma, n=n, instance=instance)
        return unit

    def _value(self, symbol: Symbol) -> str:
        """What the valuation `e` gives the symbol."""
        indices = [f"i{k}" for k in range(symbol.arity)]
        at = f"[{'; '.join(indices)}] {'w' if symbol.random else 'some_outcome'}"
        value = f"{KINDS[symbol.sort].unwrap} (e ({symbol_source(symbol, self._symbols)}) {at})"
        bound = indices + ["w"] * symbol.random
        return f"(fun {' '.join(bound)} => {value})" if bound else f"({value})"

    def _claim(self, claim: Proved) -> Unit:
        steps = in_order(claim.theorem, self._claims)
        known = [step for step in steps[:-1] if step in self._claims or step.rule in _TRUSTED]
        unit = self._begin(claim.id, claim.statement.formula, steps, [*map(self._unit, known)])
        n, table = unit.number, Table(self.shapes[unit.file], self._symbols)
        unit.arrays += f"Definition steps_{n} := {pack_steps(steps, known, table)}.\n"
        unit.arrays += f"Definition terms_{n} := {table}.\n"
        lemmas = [f"{each.file}." * (each.file != unit.file) + f"valid_{each.number}" for each in unit.cited]
        cited = "".join(f"(cite {lemma} " for lemma in lemmas) + "nothing" + ")" * len(lemmas)
        oracle = "Enclosure.by_intervals_sound" if unit.encloses else "no_oracle_sound"
        reduction = f"refine (accepted_valid _ _ _ shapes rules terms_{n} steps_{n} {cited} {oracle} _)."
        unit.text += _PROOF.format(n=n, reduction=wrapped(reduction, 2))
        if claim.stated:
            self._state(unit, claim)
        return unit

    def _state(self, unit: Unit, claim: Proved) -> None:
        plain, n = PlainStatement(claim.statement, claim.statement.formula), unit.number
        # A claim without vectors, or without chance, holds in every space, so any one will do.
        V = "V" if plain.has_vectors else "plane"
        Omega = "Omega" if plain.has_outcomes else f"(two_coins {V})"
        binders = ["(V : InnerProductSpace)"] * plain.has_vectors
        binders += ["(Omega : FilteredExpectation V)"] * plain.has_outcomes
        cases = []
        for k, symbol in enumerate(plain.symbols):
            binders.append(f"(x{k} : {type_of(symbol, V, Omega)})")
            at = [f"x{k}", *(f"(nth_index {i} i)" for i in range(symbol.arity)), *["w"] * symbol.random]
            cases.append(f"| {self._symbols(symbol)}%positive => {KINDS[symbol.sort].wrap} ({' '.join(at)})")
        valuation = f"(fun s i w => match name s return val {V} with {' '.join([*cases, '| _ => ANil'])} end)"
        reading = f":= valid_stated formula_{n} which {V} {Omega} {valuation} valid_{n}."
        unit.text += wrapped(" ".join([f"Definition stated_{n} which", *binders, reading]), 0) + "\n"
        unit.name = identifier(claim.id, {each.name for each in self.units})
        title = comment(": ".join(filter(None, (claim.id, claim.title))))
        conclusion, conditions = claim.statement.formula.args[1].args
        halves = {STATEMENTS: ("Conclusion", conclusion), DEFINEDNESS: ("Definedness", conditions)}
        for file, (half, goal) in halves.items():
            if goal.args or file == STATEMENTS:
                proof = f"{unit.file}.stated_{n} Plain.{half}"
                unit.theorems[file] = f"{title}\n{plain.theorem(unit.name, goal, proof)}"
