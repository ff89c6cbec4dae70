"""The lines of a named model, such as an algorithm's update rule, are set apart from a claim's own."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from verify.language.reading.assembly import name_of_key, read_formula
from verify.language.reading.claims import Claim, Model
from verify.language.reading.parser import Notation
from verify.language.reading.recurrences import Equation
from verify.language.writing.layout import Layout, lay_out
from verify.language.writing.typesetting import Typesetter

__all__ = ["Fold", "Formula", "Line", "Premises", "conclusion_of", "fold_models", "share_models"]


@dataclass(frozen=True)
class Formula:
    text: str
    latex: str


@dataclass(frozen=True)
class Line:
    role: str  # "variable", "notation", "definition" or "hypothesis"
    formula: Formula


# A model with its definitions, which read differently where claims give it different notation.
_Variant = tuple[Model, frozenset[Line]]


@dataclass(frozen=True)
class Premises:
    """Some lines of a statement, and the names of the shared models that hold the others."""

    models: tuple[str, ...]
    lines: tuple[Line, ...]

    def of(self, role: str) -> list[Formula]:
        return [line.formula for line in self.lines if line.role == role]


@dataclass(frozen=True)
class Fold:
    """The definitions of a named model as one claim has them, under the names of the models inside it."""

    name: str
    groups: Mapping[str, Premises]
    defines: tuple[str, ...]  # in LaTeX


def conclusion_of(claim: Claim) -> Formula:
    text, latex = _layouts(claim)
    return Formula(text.conclusion, latex.conclusion)


def fold_models(claim: Claim) -> tuple[Premises, tuple[Fold, ...]]:
    """What a reader must see, and what may be folded away. No variable and no hypothesis ever is."""
    lines = _lines(claim)
    named = [model for model in claim.parts()[:-1] if model.name]
    homes: dict[Line, Model] = {}
    for model in named:
        for line in _lines_from(model, claim, lines):
            if line.role in ("definition", "notation"):
                homes.setdefault(line, model)
    read = [conclusion_of(claim).text, *(line.formula.text for line in lines if line not in homes)]
    for text in read:
        words = set(re.findall(r"[\w']+", text))
        for line in [line for line in homes if line.role == "notation" and lines[line] in words]:
            del homes[line]
            read.append(line.formula.text)
    shown = Premises((), tuple(line for line in lines if line not in homes))
    folds = []
    for outer in (model for model in named if not any(model in other.parts()[:-1] for other in named)):
        groups: dict[str, list[Line]] = {}
        for model in reversed(outer.parts()):
            for line in [line for line in lines if homes.get(line) is model]:
                groups.setdefault(model.name, []).append(line)
                del homes[line]
        names = (str(lines[line]) for own in groups.values() for line in own if line.role == "definition")
        if groups:
            premises = {name: Premises((), tuple(own)) for name, own in groups.items()}
            folds.append(Fold(outer.name, premises, tuple(map(Typesetter([]).name, dict.fromkeys(names)))))
    return shown, tuple(folds)


def share_models(claims: Sequence[Claim]) -> tuple[dict[str, Premises], dict[Claim, Premises]]:
    """The shared models by name, and what is left of each claim's premises.

    A model keeps only lines that all its claims have, so a claim is always exactly its own lines and theirs.
    """
    lines = {claim: _lines(claim) for claim in claims}
    variants: dict[Claim, dict[Model, _Variant]] = {claim: {} for claim in claims}
    users: dict[_Variant, list[Claim]] = {}
    common: dict[_Variant, list[Line]] = {}
    for claim in claims:
        for model in (model for model in claim.parts()[:-1] if model.name):
            own = _lines_from(model, claim, lines[claim])
            variant = variants[claim][model] = model, frozenset(e for e in own if e.role == "definition")
            users.setdefault(variant, []).append(claim)
            common[variant] = [line for line in common.get(variant, own) if line in own]
    names: dict[_Variant, str] = {}
    for variant in (variant for variant in users if len(users[variant]) > 1 and common[variant]):
        name = variant[0].name
        first = users[variant][0]
        choices = [name, f"{name}, as in {first.number or first.id}"]
        choices += [f"{choices[1]} ({k})" for k in range(2, len(names) + 2)]
        names[variant] = next(each for each in choices if each not in names.values())

    def left_of(model: Model, user: Claim, own: Collection[Line]) -> Premises:
        inner = [
            each for part, each in variants[user].items() if each in names and part in model.parts()[:-1]
        ]
        outermost = [each for each in inner if not any(each[0] in other.parts()[:-1] for other, _ in inner)]
        rest = (line for line in own if not any(line in common[each] for each in inner))
        return Premises(tuple(names[each] for each in outermost), tuple(rest))

    return (
        {name: left_of(each[0], users[each][0], common[each]) for each, name in names.items()},
        {claim: left_of(claim, claim, lines[claim]) for claim in claims},
    )


@lru_cache(maxsize=1024)
def _layouts(claim: Claim) -> tuple[Layout, Layout]:
    return lay_out(claim.statement(), "text"), lay_out(claim.statement(), "latex")


@lru_cache(maxsize=1024)
def _lines(claim: Claim) -> dict[Line, object]:
    """Each line of the premises, with the name or the hypothesis that it is about."""
    statement = claim.statement()
    text, latex = _layouts(claim)
    subjects: dict[str, tuple[Sequence[str], Sequence[str], Sequence[object]]] = {
        "variable": (text.variables, latex.variables, [v.symbol.name for v in statement.variables]),
        "notation": (text.notation, latex.notation, [Notation.read(line).name for line in text.notation]),
        "definition": (
            text.definitions,
            latex.definitions,
            [each.symbol.name for each in statement.definitions for _ in each.clauses],
        ),
        "hypothesis": (text.hypotheses, latex.hypotheses, statement.hypotheses),
    }
    return {
        Line(role, Formula(plain, typeset)): subject
        for role, columns in subjects.items()
        for plain, typeset, subject in zip(*columns, strict=True)
    }


def _lines_from(model: Model, claim: Claim, lines: Mapping[Line, object]) -> list[Line]:
    subjects: set[object] = set()
    for part in model.parts():
        subjects.update(map(name_of_key, part.variables))
        subjects.update(Notation.read(text).name for text in part.notation)
        subjects.update(Equation.read(text).name for text in part.define)
        subjects.update(read_formula(each, claim.statement().names) for each in part.assume)
    return [line for line, subject in lines.items() if subject in subjects]
