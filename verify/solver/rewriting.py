"""Equations as rewrite rules, so that equal arguments give equal values."""

from functools import cache

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal, polynomial, to_term
from verify.kernel.polynomials import scale
from verify.language.core.terms import BY_ID, Term, TermError, make, subterms


@cache
def inside(term: Term) -> frozenset[int]:
    return frozenset(node.id for node in subterms(term))


def as_rule(equation: Theorem) -> Theorem | None:
    """The equation solved for an atom: its left side if that is one, else its right side, else any."""
    left, right = equation.conclusion.args
    poly = difference(left, right)
    written = [next(iter(own)) for side in (left, right) if len(own := polynomial(side)) == 1]
    linear = all(len(monomial) <= 1 for monomial in poly) or left.sort == "vector"
    for monomial in written + (sorted(poly) if linear else []):
        if len(monomial) == 1 and monomial in poly:
            atom = BY_ID[monomial[0]]
            rest = {other: c for other, c in poly.items() if other != monomial}
            value = to_term(scale(rest, -1 / poly[monomial]), vector=atom.sort == "vector")
            if atom.id not in inside(value) and (atom.sort != "int" or value.sort == "int"):
                return kernel.restate(equation, make("eq", atom, value))
    return None


def rewritten(theorem: Theorem, rules: list[Theorem]) -> Theorem:
    """A fact in normal form, with the rules applied until none does (or a few times over)."""
    theorem = kernel.restate(theorem, normal(theorem.conclusion))
    for _ in range(4):
        before = theorem.conclusion
        for rule in rules:
            if rule.conclusion.args[0].id in inside(theorem.conclusion):
                try:
                    theorem = kernel.rewrite(rule, theorem)
                except TermError:
                    continue
                theorem = kernel.restate(theorem, normal(theorem.conclusion))
        if theorem.conclusion == before:
            break
    return theorem


def rewritten_term(term: Term, rules: list[Theorem]) -> Theorem | None:
    """`term == what the rules make of it`, or None if they leave it alone."""
    equation, current = None, term
    for _ in range(4):
        before = current
        for rule in rules:
            if rule.conclusion.args[0].id in inside(current):
                try:
                    step = kernel.congruence(rule, current)
                except TermError:
                    continue
                if (result := normal(step.conclusion.args[1])) != current:
                    step = kernel.restate(step, make("eq", current, result))
                    equation, current = transitive(equation, step) if equation else step, result
        if current == before:
            break
    return equation if current != term else None


def transitive(first: Theorem, second: Theorem) -> Theorem:
    """a == c from a == b and b == c."""
    a, c = first.conclusion.args[0], second.conclusion.args[1]
    # Rewriting a whole difference by zero cannot disturb the occurrences of b inside a or c.
    gap = make("sub", *second.conclusion.args)
    zero = to_term({}, vector=gap.sort == "vector")
    padded = kernel.restate(first, make("eq", a, make("add", c, gap)))
    return kernel.restate(
        kernel.rewrite(kernel.restate(second, make("eq", gap, zero)), padded), make("eq", a, c)
    )
