"""A bound that is a minimum, a branch at a time: its worst ratio alone may be that of a trivial cap."""

from collections.abc import Iterator
from dataclasses import replace

from verify.language.core.definedness import conjuncts
from verify.language.core.statement import Statement
from verify.language.core.terms import Term, make

__all__ = ["branches"]

_MOST = 4


def branches(statement: Statement) -> list[tuple[Term, Statement]]:
    """Each branch of the first minimum in the conclusion, with the comparison in which it stands alone.

    On the larger side, every branch is a bound everywhere. On the smaller, it is one where it is least.
    """
    for comparison in (part for part in conjuncts(statement.conclusion) if part.op in ("le", "lt")):
        for side in (1, 0):
            for minimum in _minima(comparison.args[side]):
                if len(choices := _choices(minimum)) <= _MOST:
                    return [(each, _alone(statement, comparison, side, minimum, each)) for each in choices]
    return []


def _alone(statement: Statement, comparison: Term, side: int, minimum: Term, branch: Term) -> Statement:
    sides = list(comparison.args)
    sides[side] = _replaced(sides[side], minimum, branch)
    least = [make("le", branch, other) for other in _choices(minimum) if other != branch and side == 0]
    return replace(
        statement, hypotheses=(*statement.hypotheses, *least), conclusion=comparison.with_args(sides)
    )


def _operands(term: Term) -> tuple[Term, ...]:
    return {"add": term.args, "mul": term.args, "div": term.args[:1]}.get(term.op, ())


def _minima(term: Term) -> Iterator[Term]:
    if term.op == "min":
        yield term
    for operand in _operands(term):
        yield from _minima(operand)


def _choices(term: Term) -> list[Term]:
    return [choice for part in term.args for choice in _choices(part)] if term.op == "min" else [term]


def _replaced(term: Term, minimum: Term, branch: Term) -> Term:
    if term == minimum:
        return branch
    operands = [_replaced(operand, minimum, branch) for operand in _operands(term)]
    return term.with_args([*operands, *term.args[len(operands) :]]) if operands else term
