"""Exact algebra on rows: clearing fractions, reducing squared roots, and factorising."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal, polynomial, to_term
from verify.kernel.polynomials import UNIT, Monomial, Polynomial, add, multiply, quotient, scale
from verify.language.core.terms import BY_ID, ZERO, Term, make, subterms
from verify.solver.derived_rules import by_contradiction, defining, negation
from verify.solver.rewriting import inside
from verify.solver.rows import POSITIVE_ONE, Row, absurdity, combination, fact_row, product, square, weighted
from verify.solver.signs import inverse_law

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


def degree(poly: Polynomial) -> int:
    return max(map(len, poly), default=0)


def in_powers_of(poly: Polynomial, atom: Term) -> list[Polynomial]:
    """The coefficients of 1, atom, atom**2, ..."""
    parts: list[dict[Monomial, fmpq]] = [
        {} for _ in range(1 + max((m.count(atom.id) for m in poly), default=0))
    ]
    for monomial, coefficient in poly.items():
        parts[monomial.count(atom.id)][tuple(a for a in monomial if a != atom.id)] = coefficient
    return list(parts)


class _Ring:
    """FLINT's polynomials in the atoms of some of ours."""

    def __init__(self, *polys: Polynomial) -> None:
        self._atoms = sorted({atom for poly in polys for monomial in poly for atom in monomial} or {ZERO.id})
        self._context = fmpq_mpoly_ctx.get(("x", len(self._atoms)), "lex")

    def theirs(self, poly: Polynomial) -> fmpq_mpoly:
        return self._context.from_dict({tuple(map(m.count, self._atoms)): c for m, c in poly.items()})

    def ours(self, poly: fmpq_mpoly) -> Polynomial:
        return {
            tuple(atom for atom, power in zip(self._atoms, powers, strict=True) for _ in range(power)): c
            for powers, c in poly.to_dict().items()
        }


def factorised(poly: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """A number, and irreducible factors with their multiplicities, the shortest first."""
    ring = _Ring(poly)
    number, factors = ring.theirs(poly).factor()
    return number, sorted(((ring.ours(f), int(k)) for f, k in factors), key=lambda pair: len(pair[0]))


def divided(poly: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Quotient and remainder."""
    ring = _Ring(poly, divisor)
    whole, rest = divmod(ring.theirs(poly), ring.theirs(divisor))
    return ring.ours(whole), ring.ours(rest)


def as_fraction(poly: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Numerator and denominator in lowest terms, supposing that no denominator is zero. Nothing is shown."""
    top, bottom = poly, UNIT
    for atom in atoms_of(poly):
        if atom.op == "div":
            below, above = as_fraction(polynomial(atom.args[1]))
            parts = in_powers_of(top, atom)
            degree = len(parts) - 1
            top = add(*(multiply(c, *[above] * k, *[below] * (degree - k)) for k, c in enumerate(parts)))
            bottom = multiply(bottom, *[below] * degree)
            if not bottom or len(top) > LARGEST:
                raise NoWayError
    return _cancelled(top, bottom)


def _cancelled(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    if bottom.keys() == {()}:
        return top, bottom
    ring = _Ring(top, bottom)
    common = ring.ours(ring.theirs(top).gcd(ring.theirs(bottom)))
    return divided(top, common)[0], divided(bottom, common)[0]


def _reducible(poly: Polynomial, *, fractions: bool) -> tuple[Term, Polynomial, Polynomial] | None:
    """The outermost reciprocal or squared root, what multiplies it, and the terms without it."""
    squared = {a for monomial in poly for a, b in pairwise(monomial) if a == b}
    for atom in atoms_of(poly):
        if (atom.op == "div" and fractions) or (atom.op == "sqrt" and atom.id in squared):
            used = [atom.id] * (1 if atom.op == "div" else 2)
            cofactor = {quotient(m, used): c for m, c in poly.items() if m.count(atom.id) >= len(used)}
            return atom, cofactor, {m: c for m, c in poly.items() if m.count(atom.id) < len(used)}
    return None


def is_cleared(poly: Polynomial) -> bool:
    return not _reducible(poly, fractions=True)


def unsquared(poly: Polynomial) -> Polynomial:
    """With `a` for each `sqrt(a)**2`. Nothing is shown."""
    while found := _reducible(poly, fractions=False):
        root, cofactor, rest = found
        poly = add(rest, multiply(cofactor, polynomial(root.args[0])))
    return poly


def cleared(row: Row, sign: Signer) -> Row:
    """The row times the sizes of its denominators, and with `a` for each `sqrt(a)**2`."""
    while found := _reducible(row.poly, fractions=True):
        if len(row.poly) > LARGEST:
            raise NoWayError
        atom, cofactor, _ = found
        inner = atom.args[-1]
        if atom.op == "div":
            side, shown = sign(inner, True)
            law = fact_row(inverse_law(inner, fact_row(shown)))
            row = combination([(UNIT, product(row, fact_row(shown))), (scale(cofactor, side), law)])
        else:
            row = combination([(UNIT, row), (cofactor, fact_row(kernel.conjunct(root_law(inner, sign), 1)))])
        # One flat fact keeps the certificates of later products short.
        row = fact_row(row.theorem()) if len(row.parts()) > 8 else row
    return row


def solved(poly: Polynomial, atom: Term) -> Term | None:
    """The value of the atom at which the polynomial is zero, if it has the atom once and only linearly."""
    parts = in_powers_of(poly, atom)
    if len(parts) != 2 or any(atom.id in inside(other) for part in parts for other in atoms_of(part)):
        return None
    top, bottom = _cancelled(scale(parts[0], -1), parts[1])
    return normal(make("div", to_term(top), to_term(bottom)))


def nested_atoms(term: Term, *ops: str) -> list[Term]:
    """The subterms of the normal form with these operators, inner ones first."""
    return [node for node in subterms(normal(term)) if node.op in ops and not node.loose]


def root_law(inner: Term, sign: Signer) -> Theorem:
    """sqrt(inner) >= 0 and sqrt(inner)**2 == inner"""
    side, shown = sign(inner, False)
    if side < 0:
        raise NoWayError
    weak = fact_row(shown).theorem(positive(inner, False)) if shown.conclusion.op == "lt" else shown
    return kernel.modus_ponens(defining("def:sqrt", x=inner), weak)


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
