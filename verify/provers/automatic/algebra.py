"""Exact algebra on rows: clearing fractions, reducing squared roots, and factorising."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from flint import fmpq, fmpq_mpoly_ctx

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import difference, polynomial, to_term
from verify.kernel.polynomials import UNIT, Monomial, Polynomial, add, multiply, quotient, scale
from verify.language.terms import BY_ID, ZERO, Term, make, subterms
from verify.provers.derived import by_contradiction, defining, negation
from verify.provers.rows import POSITIVE_ONE, Row, absurdity, combination, fact_row, product, square, weighted
from verify.provers.signs import inverse_law

LARGEST = 600  # terms of a polynomial that is still worth working on

# Shows the sign of a term, strictly if asked: 1 or -1, and `0 <= term` or `term <= 0`. Raises if it cannot.
Signer = Callable[[Term, bool], tuple[int, Theorem]]


class NoWayError(Exception):
    """This line of attack leads nowhere."""


def gap(comparison: Term) -> Polynomial:
    return difference(comparison.args[1], comparison.args[0])


def positive(term: Term, strict: bool, side: int = 1) -> Term:
    """That the term has this sign."""
    return make("lt" if strict else "le", *((ZERO, term) if side > 0 else (term, ZERO)))


def atoms_of(poly: Polynomial) -> list[Term]:
    """Larger atoms first, so an atom precedes those nested in it."""
    found = {BY_ID[atom] for monomial in poly for atom in monomial}
    return sorted(found, key=lambda atom: (-size(atom), atom.id))


@cache
def size(term: Term) -> int:
    return sum(1 for _ in subterms(term))


def in_powers_of(poly: Polynomial, atom: Term) -> list[Polynomial]:
    """The coefficients of 1, atom, atom**2, ..."""
    parts: list[dict[Monomial, fmpq]] = [
        {} for _ in range(1 + max((m.count(atom.id) for m in poly), default=0))
    ]
    for monomial, coefficient in poly.items():
        parts[monomial.count(atom.id)][tuple(a for a in monomial if a != atom.id)] = coefficient
    return list(parts)


def factorised(poly: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """A number, and irreducible factors with their multiplicities."""
    atoms = sorted({atom for monomial in poly for atom in monomial})
    if not atoms:
        return poly.get((), fmpq(0)), []
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")
    number, factors = ring.from_dict({tuple(map(m.count, atoms)): c for m, c in poly.items()}).factor()

    def monomial(powers: Iterable[int]) -> Monomial:
        return tuple(atom for atom, power in zip(atoms, powers, strict=True) for _ in range(power))

    return number, [({monomial(e): c for e, c in f.to_dict().items()}, int(k)) for f, k in factors]


def cleared(row: Row, sign: Signer | None, orient: Callable[[Term], int] = lambda _: 1) -> Row:
    """The row times the sizes of its denominators, and with `sqrt(a)**2` replaced by `a`.

    Without a signer nothing is shown: the result serves only to look ahead, and `orient` guesses the signs.
    """
    while len(row.poly) <= LARGEST:
        squared = {a for m in row.poly for a, b in zip(m, m[1:], strict=False) if a == b}
        atoms = (a for a in atoms_of(row.poly) if a.op == "div" or (a.op == "sqrt" and a.id in squared))
        atom = next(atoms, None)
        if atom is None:
            return row
        inner, used = atom.args[-1], [atom.id] * (1 if atom.op == "div" else 2)
        rest = {quotient(m, used): c for m, c in row.poly.items() if m.count(atom.id) >= len(used)}
        if not sign:
            kept = {m: c for m, c in row.poly.items() if m.count(atom.id) < len(used)}
            if atom.op == "div":
                poly = scale(add(multiply(kept, polynomial(inner)), rest), orient(inner))
            else:
                poly = add(kept, multiply(rest, polynomial(inner)))
            row = Row(poly, row.relation, list)
        elif atom.op == "div":
            side, shown = sign(inner, True)
            law = fact_row(inverse_law(inner, fact_row(shown)))
            row = combination([(UNIT, product(row, fact_row(shown))), (scale(rest, side), law)])
        else:
            row = combination([(UNIT, row), (rest, fact_row(kernel.conjunct(root_law(inner, sign), 1)))])
    raise NoWayError


def root_law(inner: Term, sign: Signer) -> Theorem:
    """sqrt(inner) >= 0 and sqrt(inner)**2 == inner"""
    side, shown = sign(inner, False)
    if side < 0:
        raise NoWayError
    return kernel.modus_ponens(defining("def:sqrt", x=inner), fact_row(shown).theorem(positive(inner, False)))


def doubted(goal: Term) -> Row:
    return fact_row(kernel.assume(negation(goal)))


def settled(goal: Term, doubt: Row, opposite: Row) -> Theorem:
    """The goal, from a consequence of its denial and a row with the opposite polynomial."""
    if add(doubt.poly, opposite.poly) or not (doubt.strict or opposite.strict):
        raise NoWayError
    return by_contradiction(goal, absurdity(combination([(UNIT, doubt), (UNIT, opposite)])))


def product_of_signs(poly: Polynomial, strict: bool, sign: Signer) -> Row:
    """That the polynomial is nonnegative, from the signs of its factors."""
    number, factors = factorised(poly)
    row = weighted([(abs(number), POSITIVE_ONE)]) if number else square({})
    for factor, power in factors:
        if not strict:
            for _ in range(power // 2):
                row = product(row, square(factor))
            power %= 2
        if power:
            shown = fact_row(sign(to_term(factor), strict)[1])
            for _ in range(power):
                row = product(row, shown)
    return row


def by_factors(goal: Term, sign: Signer) -> Theorem:
    """A comparison, from the signs of its denominators and of the factors of its numerator."""
    doubt = cleared(doubted(goal), sign)
    return settled(goal, doubt, product_of_signs(scale(doubt.poly, -1), goal.op == "lt", sign))
