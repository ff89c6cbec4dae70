"""Comparing products of powers by taking logarithms, where the exponents add."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz

from verify import kernel
from verify.foundations import powers
from verify.foundations.laws import log_root
from verify.foundations.logarithms import log_injective, log_order
from verify.kernel import Theorem
from verify.language.core.terms import Term, make, num
from verify.proofs.scope import Scope, StuckError
from verify.solver.rewriting import transitive


def logarithms(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """`a == b` or `a <= b` for products, quotients, roots and powers of positive factors.

    A hint that compares two such products is taken in logarithms too.
    """
    if goal.op not in ("eq", "le"):
        raise StuckError(scope, goal, "logarithms show a goal of the form a == b or a <= b")
    facts = [_in_logarithms(scope, hint) or hint for hint in hints]
    expansions = [_expand(scope, side) for side in goal.args]
    compared = scope.prove(make(goal.op, *(each.conclusion.args[1] for each in expansions)), facts)
    lemma = log_injective if goal.op == "eq" else log_order
    return scope.apply(lemma, {"x": goal.args[0], "y": goal.args[1]}, [compared, *expansions])


def _in_logarithms(scope: Scope, fact: Theorem) -> Theorem | None:
    formula = fact.conclusion
    if formula.op != "le" or not all(scope.attempt(make("lt", num(0), a), quick=True) for a in formula.args):
        return None
    ordered = scope.apply(powers.log_monotone, dict(zip("xy", formula.args, strict=True)), [fact])
    expansions = [_expand(scope, side) for side in formula.args]
    return scope.prove(make("le", *(each.conclusion.args[1] for each in expansions)), [ordered, *expansions])


def _expand(scope: Scope, term: Term) -> Theorem:
    """log(term) == a combination of the logarithms of its factors"""
    whole = make("log", term)
    written = _factored(term.data) if term.op == "num" and term.data > 0 else term
    laws = {"mul": powers.log_product, "div": powers.log_quotient, "pow": powers.log_power, "sqrt": log_root}
    if written.op not in laws:
        return kernel.restate(kernel.conjoin(), make("eq", whole, whole))
    values = dict(zip("xr" if written.op == "pow" else "xy", written.args, strict=False))
    equation = scope.apply(laws[written.op], values)
    equation = kernel.restate(equation, make("eq", whole, equation.conclusion.args[1]))
    for factor in written.args[: 2 if written.op in ("mul", "div") else 1]:
        step = kernel.congruence(_expand(scope, factor), equation.conclusion.args[1])
        equation = transitive(equation, step)
    return equation


def _factored(value: Fraction) -> Term:
    """A number as a product or quotient of two simpler ones, so that log(4) meets log(2)."""
    if value.denominator > 1:
        return make("div", num(value.numerator), num(value.denominator))
    primes = fmpz(value.numerator).factor() if value < 10**9 else []
    prime = int(primes[0][0]) if primes else value
    return num(value) if prime == value else make("mul", num(prime), num(value / prime))
