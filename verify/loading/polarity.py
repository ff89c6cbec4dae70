"""Which way a named constant helps a claim, as far as the shape of the statement shows.

This only tells the audit where to look. Other factors are taken to be positive unless they carry a minus.
"""

from typing import Literal

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term

# How an operator moves with each argument; a formula rises when it becomes true.
_SLOPES = {"sub": (1, -1), "neg": (-1,), "le": (-1, 1), "lt": (-1, 1), "not": (-1,), "implies": (-1, 1)}
_RISING = {"add", "and", "or", "forall", "surely", "min", "max", "sum", "prod", "maxover", "minover"}
_RISING |= {"sqrt", "exp", "log", "log2", "atan", "lambertw", "floor", "ceil", "expect", "given"}


def improves(statement: Statement, constant: Symbol) -> Literal["down", "up"] | None:
    """The direction in which `constant` makes the statement stronger, or None where that does not show."""
    found = _slopes(statement.conclusion, constant)
    found |= {-slope for premise in statement.premises for slope in _slopes(premise, constant)}
    return "down" if found == {1} else "up" if found == {-1} else None


def _slopes(term: Term, constant: Symbol) -> set[int]:
    """A slope for each occurrence: 1, -1, or 0 where it does not show."""
    if constant not in term.free:
        return set()
    if term.data == constant:
        return {1}
    pairs = zip(term.args, _argument_slopes(term), strict=True)
    return {outer * inner for arg, outer in pairs for inner in _slopes(arg, constant)}


def _argument_slopes(term: Term) -> tuple[int, ...]:
    match term.op:
        case "mul":
            return _sign(term.args[1]), _sign(term.args[0])
        case "div":
            return _sign(term.args[1]), -_sign(term.args[0])
        case "pow":
            base = term.args[0]
            return _sign(term.args[1]), int(base.op == "num" and base.data > 1)
        case "ite":
            return 0, 1, 1
    return _SLOPES.get(term.op, (int(term.op in _RISING),) * len(term.args))


def _sign(term: Term) -> int:
    if term.op in ("mul", "div"):
        return _sign(term.args[0]) * _sign(term.args[1])
    if term.op == "neg":
        return -_sign(term.args[0])
    return -1 if term.op == "num" and term.data < 0 else 1
