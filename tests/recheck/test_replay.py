"""A theorem records enough to be checked again: SymPy adds up every certificate behind Lemma 5.1."""

from functools import cache

import sympy

from verify.kernel.normal import normal
from verify.paper.adagrad import block
from verify.provers.prover import Prover


@cache
def expression(term):
    """Of a term in normal form, with a symbol for each atom."""
    if term.op in ("add", "mul"):
        return (sympy.Add if term.op == "add" else sympy.Mul)(*map(expression, term.args))
    return sympy.Rational(term.data) if term.op == "num" else sympy.Symbol(f"atom{term.id}")


def total(summands):
    def value(term):
        return expression(normal(term))

    def gap(fact):
        return value(fact.conclusion.args[1]) - value(fact.conclusion.args[0])

    return sympy.expand(
        sum(value(s.multiplier) * value(s.square) ** 2 * sympy.prod(map(gap, s.facts)) for s in summands)
    )


def test_sympy_agrees_with_every_certificate():
    waiting, seen = [Prover().prove(block).theorem], set()
    while waiting:
        if (theorem := waiting.pop()) not in seen:
            seen.add(theorem)
            waiting += theorem.premises
    certificates = [theorem.details for theorem in seen if theorem.rule == "certificate"]
    assert len(certificates) > 50
    assert all(total(summands).is_nonpositive and total(summands).is_Rational for summands in certificates)
    assert not total(max(certificates, key=len)[1:]).is_Rational
