"""Claims that fail only where an equation holds, which no sample would hit."""

from collections.abc import Iterator
from dataclasses import replace

from verify.language.core.definedness import conjuncts
from verify.language.core.statement import Statement
from verify.language.core.terms import ZERO, Term, make

_MOST = 3


def narrowed(statement: Statement) -> list[Statement]:
    """The statement with further hypotheses, equations among them, that lead to a part of it being false."""
    denials = [tuple(_denied(part)) for part in conjuncts(statement.conclusion)]
    useful = [facts for facts in denials if any(fact.op == "eq" for fact in facts)]
    return [replace(statement, hypotheses=(*statement.hypotheses, *facts)) for facts in useful[:_MOST]]


def _denied(formula: Term) -> Iterator[Term]:
    if formula.op == "or":
        for part in formula.args:
            yield from _denied(part)
    elif formula.op == "implies":
        yield from _denied(make("not", formula.args[0]))
        yield from _denied(formula.args[1])
    elif formula.op == "lt":
        yield _equation(formula)
    elif formula.op == "not":
        yield from (_equation(part) if part.op == "eq" else part for part in conjuncts(formula.args[0]))


def _equation(comparison: Term) -> Term:
    """Never `x == ...`, which would let a point leave out the value of x."""
    gap = make("sub", *comparison.args)
    return make("eq", gap, make("zero") if gap.sort == "vector" else ZERO)
