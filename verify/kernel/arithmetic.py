"""The rules of arithmetic: certificates of contradiction, and the gap between integers."""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.kernel.arguments import rule
from verify.kernel.normal import difference, polynomial
from verify.kernel.polynomials import add, constant, multiply
from verify.kernel.theorem import Theorem, derive, require
from verify.language.core.terms import FALSE, NUMBERS, ONE, ZERO, Term, make


@dataclass(frozen=True)
class Summand:
    """multiplier * square**2 * the product of (right side - left side) over the facts.

    The multiplier is a positive number, or any term if one of the facts is an equation.
    """

    multiplier: Term
    facts: tuple[Theorem, ...]
    square: Term = ONE


@rule
def contradiction(summands: Sequence[Summand]) -> Theorem:
    """False, from nonnegative summands whose sum is a negative number, or zero with one of them positive."""
    parts, strict = [], False
    for summand in summands:
        facts = [fact.conclusion for fact in summand.facts]
        require(all(fact.op in ("le", "lt", "eq") for fact in facts), "a certificate combines comparisons")
        numbers = [summand.multiplier, summand.square, *(fact.args[0] for fact in facts)]
        require(
            all(term.sort in NUMBERS and not term.loose for term in numbers), "a certificate is of numbers"
        )
        multiplier, square = polynomial(summand.multiplier), polynomial(summand.square)
        if not any(fact.op == "eq" for fact in facts):
            weight = constant(multiplier)
            require(weight is not None and weight > 0, "an inequality needs a positive number as multiplier")
            strict = strict or (bool(constant(square)) and all(fact.op == "lt" for fact in facts))
        parts.append(multiply(multiplier, square, square, *(difference(f.args[1], f.args[0]) for f in facts)))
    total = constant(add(*parts))
    require(total is not None and (total < 0 or (total == 0 and strict)), "the certificate does not add up")
    premises = dict.fromkeys(fact for summand in summands for fact in summand.facts)
    return derive("certificate", FALSE, list(premises), details=summands)


@rule
def integrality(term: Term) -> Theorem:
    """No integer lies strictly between 0 and 1."""
    require(term.sort == "int", "this is not known to be an integer")
    return derive("integrality", make("implies", make("lt", ZERO, term), make("le", ONE, term)))
