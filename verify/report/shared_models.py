"""The lines of a named model, such as an algorithm's update rule, are set out once for all its claims."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from verify.language.reading.claims import Claim, Model
from verify.language.reading.parser import Notation, parse
from verify.language.reading.recurrences import Equation
from verify.language.writing.layout import lay_out

__all__ = ["Formula", "Line", "Premises", "share_models"]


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
        namesakes = sum(other.name == name for other, _ in names)
        names[variant] = f"{name}, variant {namesakes + 1}" if namesakes else name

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


def _lines(claim: Claim) -> dict[Line, object]:
    """Each line of the premises, with the name or the hypothesis that it is about."""
    statement = claim.statement()
    text, latex = lay_out(statement, "text"), lay_out(statement, "latex")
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
        subjects.update(part.variables)
        subjects.update(Notation.read(text).name for text in part.notation)
        subjects.update(Equation.read(text).name for text in part.define)
        subjects.update(parse(text, claim.statement().names) for text in part.assume)
    return [line for line, subject in lines.items() if subject in subjects]
