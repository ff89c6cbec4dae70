"""The expectation of a polynomial, in the expectations of its monomials."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq

from verify import kernel
from verify.foundations import linearity, moments, sums
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import Monomial, quotient
from verify.language.core.terms import BY_ID, ONE, TRUE, ZERO, Term, make
from verify.proofs.lookup import facts_mentioning, inside_range
from verify.proofs.scope import Scope, StuckError
from verify.proofs.summation import summed
from verify.provers.probability.randomness import is_fixed_sum, over_sum
from verify.solver.atoms import summand
from verify.solver.derived_rules import TRUTH, conjuncts
from verify.solver.rewriting import transitive

Parts = Sequence[tuple[Term, Term]]  # a factor that is not random, and what it multiplies


def combined(scope: Scope, parts: Parts, rest: Term, hints: Sequence[Theorem]) -> Theorem:
    """`E(rest + the sum of c*A) == rest + the sum of c*E(A)`. Each A must be integrable."""
    finite, law = conjuncts(scope.apply(linearity.constant, {"c": rest}))
    for c, A in parts:
        values = {"a": c, "A": A, "B": finite.conclusion.args[0]}
        finite, step = conjuncts(scope.apply(linearity.linear, values, [finite, *hints]))
        law = kernel.rewrite(law, step)
    scope.facts.remember(finite)
    return law


def averaged(scope: Scope, sure: Theorem, parts: Parts, rest: Term, hints: Sequence[Theorem]) -> Theorem:
    """From `0 <= rest + the sum of c*A` in every outcome: the same with E(A) for each A."""
    law = combined(scope, parts, rest, hints)
    whole = law.conclusion.args[0].args[0]
    if sure.conclusion.op == "lt":
        return kernel.rewrite(law, scope.apply(moments.positive, {"A": whole}, [sure]))
    order = scope.apply(linearity.monotone, {"A": ZERO, "B": whole}, [sure])
    return kernel.rewrite(combined(scope, (), ZERO, ()), kernel.rewrite(law, order))


def expanded(scope: Scope, integrand: Term, hints: Sequence[Theorem]) -> Theorem:
    """`E(integrand) == ...`, with E moved as far inwards as integrability allows.

    A factor whose conditional expectation is known is replaced by it, if the rest is known by then.
    """
    mean = make("expect", integrand)
    grouped: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in polynomial(integrand).items():
        random = tuple(atom for atom in monomial if BY_ID[atom].random)
        grouped[random][quotient(monomial, random)] = coefficient
    rest = to_term(grouped.pop((), {}))
    parts = [(to_term(factor), to_term({random: fmpq(1)})) for random, factor in sorted(grouped.items())]
    with suppress(StuckError):
        if parts == [(ONE, normal(integrand))]:
            return _about(mean, _of_monomial(scope, normal(integrand), hints))
        law = _about(mean, combined(scope, parts, rest, hints))
        for _, part in parts:
            inner = expanded(scope, part, hints)
            law = _about(mean, kernel.rewrite(inner, law)) if moves(inner) else law
        return law
    return kernel.restate(TRUTH, make("eq", mean, mean))


def moves(equation: Theorem) -> bool:
    return normal(equation.conclusion.args[0]) != normal(equation.conclusion.args[1])


def _about(mean: Term, equation: Theorem) -> Theorem:
    return kernel.restate(equation, make("eq", mean, equation.conclusion.args[1]))


def along_equation(scope: Scope, integrand: Term, equation: Theorem, hints: Sequence[Theorem]) -> Theorem:
    """The expansion of E(integrand), once it is rewritten by an equation that holds in every outcome."""
    step = kernel.congruence(kernel.in_every_outcome(equation), make("expect", integrand))
    return transitive(step, expanded(scope, step.conclusion.args[1].args[0], hints))


def _of_monomial(scope: Scope, term: Term, hints: Sequence[Theorem]) -> Theorem:
    if is_fixed_sum(term):
        inner, _, body, back = inside_range(scope, term)
        law, each = kernel.conjunct(over_sum(scope, term, hints), 1), expanded(inner, body, hints)
        return transitive(law, summed(scope, back(each))) if moves(each) else law
    if term.op == "given":
        return kernel.conjunct(scope.apply(linearity.tower, {"A": term.args[0], "t": term.args[1]}, hints), 1)
    (monomial,) = polynomial(term)
    for atom in dict.fromkeys(BY_ID[each] for each in monomial):
        rest = to_term({quotient(monomial, [atom.id]): fmpq(1)})
        pairs = [atom.args, atom.args[::-1]] if atom.op == "dot" else [(atom, ONE)]
        for A, other in pairs:
            with suppress(StuckError):
                return _conditioned(scope, A, make("mul", rest, other), hints)
    if term.op == "dot" and not all(arg.random for arg in term.args):
        v, A = sorted(term.args, key=lambda arg: arg.random)
        if is_fixed_sum(A):
            law = scope.apply(sums.dot_sum, {"a": A.args[0], "b": A.args[1], "f": summand(A), "v": v})
            return along_equation(scope, term, _about(term, law), hints)
        return scope.apply(moments.of_vector, {"A": A, "v": v}, hints)
    raise StuckError(scope, TRUE)


def _conditioned(scope: Scope, A: Term, Y: Term, hints: Sequence[Theorem]) -> Theorem:
    for fact in facts_mentioning(scope, hints, "eq", A) if A.op == "var" and A.random else ():
        given = fact.conclusion.args[0]
        if given.op == "given" and normal(given.args[0]) == A:
            time = given.args[1]
            known = scope.prove(make("measurable", Y, time), hints)
            lemma = moments.known_vector if A.sort == "vector" else moments.known_number
            values = {"A": given.args[0], "Y": Y, "t": time}
            law = kernel.conjunct(scope.apply(lemma, values, [known, *hints]), 1)
            return transitive(law, along_equation(scope, law.conclusion.args[1].args[0], fact, hints))
    raise StuckError(scope, TRUE)
