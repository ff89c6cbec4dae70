"""Rounds under an expectation: what holds only on average, and how a sure inequality is averaged."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce

from verify import kernel
from verify.foundations import linearity, moments
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import UNIT, Polynomial
from verify.language.core.terms import ZERO, Term, make, subterms
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import NoWayError, atoms_of, doubted, in_powers_of
from verify.provers.automatic.potentials.facts import Fact, Mean
from verify.provers.automatic.potentials.field import Ratio
from verify.provers.automatic.potentials.rounds import Round
from verify.provers.probability.means import averaged
from verify.solver.derived_rules import by_contradiction
from verify.solver.rewriting import inside
from verify.solver.rows import Row, absurdity, combination, fact_row, product


def has_mean(term: Term) -> bool:
    return any(node.op == "expect" for node in subterms(term))


def pathwise(term: Term) -> Term:
    """With A for each E(A)."""
    if not has_mean(term):
        return term
    return term.args[0] if term.op == "expect" else term.with_args([*map(pathwise, term.args)])


def gap_of(comparison: Term) -> Term:
    return make("sub", *comparison.args[::-1])


def facts(case: Round, polys: Sequence[Polynomial]) -> list[Fact]:
    vectors = sorted(
        {v for poly in polys for atom in atoms_of(poly) if atom.op == "dot" for v in atom.args}, key=hash
    )
    found = []
    for mean, why in (each for theorem in case.means for each in _means(case, theorem, vectors)):
        poly = polynomial(case.rewritten(pathwise(gap_of(mean.formula))))
        found.append(Fact(Row(poly, "eq" if mean.formula.op == "eq" else "le", list), why, mean))
    return found


def _means(case: Round, theorem: Theorem, vectors: Sequence[Term]) -> Iterator[tuple[Mean, str]]:
    formula, scope = theorem.conclusion, case.scope
    if formula.op not in ("le", "lt", "eq"):
        return
    left, right = formula.args
    if left.op == "given" and left.sort == "vector":
        A, time = left.args
        if A.op == "var" and case.timeline.age(A, case.now) == 0:
            for Y in vectors:
                if A.id not in inside(Y):
                    same = make("eq", *(make("expect", make("dot", each, Y)) for each in (A, right)))
                    yield (
                        Mean(same, partial(_unbiased, scope, theorem, {"A": A, "Y": Y, "t": time})),
                        "the noise's mean",
                    )
    elif left.op == "given" and formula.op == "le":
        bound = make("le", make("expect", left.args[0]), make("expect", right))
        yield Mean(bound, partial(_unconditional, scope, theorem)), "the noise's moments"
    elif not formula.random and left.sort != "vector":
        yield Mean(formula, lambda: theorem), ""


def _unbiased(scope: Scope, mean: Theorem, values: dict[str, Term]) -> Theorem:
    law = kernel.conjunct(scope.apply(moments.known_vector, values), 1)
    return kernel.rewrite(kernel.in_every_outcome(mean), law)


def _unconditional(scope: Scope, bound: Theorem) -> Theorem:
    given, limit = bound.conclusion.args
    tower = scope.apply(linearity.tower, {"A": given.args[0], "t": given.args[1]})
    order = scope.apply(linearity.monotone, {"A": given, "B": limit}, [bound, kernel.conjunct(tower, 0)])
    return kernel.rewrite(kernel.conjunct(tower, 1), order)


def on_average(
    scope: Scope,
    goal: Term,
    used: Sequence[tuple[Ratio, Row | None, Mean]],
    surely: Callable[[Term], Theorem],
) -> Theorem:
    """The goal is a sum of multiples of these means, and of the expectation of what is surely nonnegative."""
    whole = reduce(
        partial(make, "sub"), (make("mul", c.term, gap_of(mean.formula)) for c, _, mean in used), gap_of(goal)
    )
    written = {normal(node): node.args[0] for node in subterms(whole) if node.op == "expect"}
    rest, parts = polynomial(whole), []
    for atom in (atom for atom in atoms_of(rest) if atom.op == "expect"):
        rest, *multiples = in_powers_of(rest, atom)
        parts.append((to_term(multiples[0]), written[atom]))
    if any(c.random or has_mean(c) for c in (to_term(rest), *(c for c, _ in parts))):
        raise NoWayError
    sure = surely(make("le", ZERO, pathwise(whole)))
    rows = [doubted(goal), fact_row(averaged(scope, sure, parts, to_term(rest), ()))]
    terms = [(UNIT, row) for row in rows]
    for c, sign, mean in used:
        row = fact_row(kernel.restate(mean.show(), mean.formula))
        terms.append((UNIT, product(sign, row)) if sign else (polynomial(c.term), row))
    return by_contradiction(goal, absurdity(combination(terms)))
