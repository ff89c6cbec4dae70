"""Equal arguments give equal values, also where it takes arithmetic to see that they are equal."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from flint import fmpq

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal, polynomial, to_term
from verify.kernel.polynomials import Polynomial, collect, constant, quotient
from verify.language.core.terms import BY_ID, NUMBERS, OVER_OUTCOMES, Term, TermError, make
from verify.solver.derived_rules import denial, resolve, symmetric, trichotomy
from verify.solver.facts import Facts
from verify.solver.products import Denominators, without_fractions
from verify.solver.rewriting import transitive
from verify.solver.rows import absurdity, fact_row
from verify.solver.signs import inverse_law, sign_of

_VALUES = (*NUMBERS, "vector")


def denominators(atoms: Iterable[Term], facts: Facts) -> Denominators:
    """The reciprocals among the atoms whose denominators have a known sign."""
    found = {}
    for atom in atoms:
        if atom.op == "div" and (sign := sign_of(atom.args[1], facts)) and sign[1].strict:
            found[atom.id] = fact_row(symmetric(inverse_law(atom.args[1], sign[1], facts))), sign[1]
    return found


def equal(left: Term, right: Term, facts: Facts) -> Theorem | None:
    """By linear arithmetic, or as rational functions. Vectors are equal only by an equation at hand."""
    if left.sort == "vector":
        return facts.recall(make("eq", left, right))
    gap = difference(left, right)
    if constant(gap):
        return None
    if found := facts.entails(make("eq", left, right)):
        return found
    reciprocals = denominators(dict.fromkeys(BY_ID[atom] for monomial in gap for atom in monomial), facts)
    order = trichotomy(left, right)
    denials = []
    for case in order.conclusion.args[::2]:
        row = without_fractions(fact_row(kernel.assume(case)), reciprocals)
        if row.poly:
            return None
        denials.append(denial(case, absurdity(row)))
    return resolve(order, denials, [order.conclusion.args[1]])


def _same_value(atom: Term, other: Term, facts: Facts) -> Theorem | None:
    """`atom == other`, for two terms with the same operator."""
    equation, current = None, atom
    for position, wanted in enumerate(other.args):
        own = current.args[position]
        if own == wanted:
            continue
        if own.sort not in _VALUES or own.loose or wanted.loose or not (same := equal(own, wanted, facts)):
            return None
        # Padding the argument with a zero keeps the rewrite from touching its other occurrences.
        gap = make("sub", own, wanted)
        try:
            padded = current.with_args(
                [*current.args[:position], make("add", wanted, gap), *current.args[position + 1 :]]
            )
        except TermError:
            return None
        step = kernel.congruence(
            kernel.restate(same, make("eq", gap, to_term({}, vector=gap.sort == "vector"))), padded
        )
        following = current.with_args([*current.args[:position], wanted, *current.args[position + 1 :]])
        if normal(step.conclusion.args[1]) != normal(following):
            return None
        step = kernel.restate(step, make("eq", current, following))
        equation, current = transitive(equation, step) if equation else step, following
    return equation


def _cancelled(poly: Polynomial) -> Polynomial:
    """As if a * (1/a) were 1."""

    def reduced(monomial: tuple[int, ...]) -> tuple[int, ...]:
        for atom in monomial:
            if BY_ID[atom].op == "div" and (base := BY_ID[atom].args[1].id) in monomial:
                return reduced(quotient(monomial, [atom, base]))
        return monomial

    return collect((reduced(monomial), fmpq(c)) for monomial, c in poly.items())


def cancellation(atom: Term, facts: Facts) -> Theorem | None:
    """log(x*y/y) == log(x), where y is not zero."""
    if atom.op in OVER_OUTCOMES or atom.op == "var":
        return None
    simpler = [
        to_term(_cancelled(polynomial(arg))) if arg.sort == "real" and not arg.loose else arg
        for arg in atom.args
    ]
    return None if tuple(simpler) == atom.args else _same_value(atom, atom.with_args(simpler), facts)


def coincidences(atoms: Iterable[Term], facts: Facts) -> Iterator[Theorem]:
    """Equations between atoms that differ only in arguments which are equal."""
    groups: dict[object, list[Term]] = {}
    for atom in atoms:
        if atom.args and atom.op not in OVER_OUTCOMES:
            compared = NUMBERS if atom.op == "dot" else _VALUES
            fixed = tuple(arg if arg.sort not in compared or arg.loose else None for arg in atom.args)
            groups.setdefault((atom.op, atom.data, atom.sort == "vector", fixed), []).append(atom)
    for group in groups.values():
        for earlier, later in combinations(group[:12], 2):
            if not facts.recall(make("eq", later, earlier)) and (found := _same_value(later, earlier, facts)):
                yield found
