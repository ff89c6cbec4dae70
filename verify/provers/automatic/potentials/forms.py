"""A polynomial as a quadratic form in vectors and numbers, whose coefficients depend on sampled atoms."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations_with_replacement

from flint import fmpq

from verify.kernel.normal import polynomial
from verify.kernel.polynomials import Monomial, Polynomial, quotient
from verify.language.core.terms import BY_ID, ONE, RANGED, Term, subterms
from verify.provers.automatic.algebra import atoms_of
from verify.provers.automatic.potentials.field import Ratio
from verify.provers.automatic.potentials.programs import Key
from verify.provers.automatic.potentials.samples import FUNCTIONS, leaves

Form = dict[Key, Polynomial]
CONSTANT: Key = (ONE.id, ONE.id)


def key_of(first: Term, second: Term) -> Key:
    return min(first.id, second.id), max(first.id, second.id)


def square_through(atom: int, row: dict[int, Ratio]) -> tuple[Ratio, dict[int, Ratio], dict[Key, Ratio]]:
    """The square that has these terms with the atom: its multiple, its root, and all its terms."""
    weight = row[atom]
    root = {other: value / (weight if other == atom else weight + weight) for other, value in row.items()}
    pairs = combinations_with_replacement(sorted(root), 2)
    return (
        weight,
        root,
        {(i, j): (weight if i == j else weight + weight) * root[i] * root[j] for i, j in pairs},
    )


def is_choice(atom: Term) -> bool:
    """A min, max or abs of inner products or of values of losses, which its defining bounds stand for."""
    inner = (other for arg in atom.args for other in atoms_of(polynomial(arg)))
    return atom.op in ("min", "max", "abs") and any(
        o.op in ("dot", "value", *RANGED) or is_choice(o) for o in inner
    )


def _is_number(atom: Term) -> bool:
    """Whether it can play the part of a vector of dimension one."""
    return atom.op in ("var", "sum") and not any(node.sort == "vector" for node in subterms(atom))


class Forms:
    """The form is in the `unknowns`: all that can be, such that no term has too high a degree in them."""

    def __init__(
        self, polys: Sequence[Polynomial], facts: Iterable[Polynomial], opaque: Collection[Term]
    ) -> None:
        monomials = sorted({monomial for poly in polys for monomial in poly})
        atoms = [BY_ID[atom] for atom in {atom for monomial in monomials for atom in monomial}]
        self.unknowns = {
            atom
            for atom in atoms
            if atom.op in ("dot", "value", *RANGED)
            or (atom.op, atom.sort) == ("var", "real")
            or is_choice(atom)
            or atom in opaque
        }
        self.sampled: set[Term] = set()
        for atom in atoms:
            if atom not in self.unknowns:
                self._sample(atom)
        for fact in facts:
            if all(atom.op == "var" or atom not in self.unknowns for atom in atoms_of(fact)):
                self._sample(*atoms_of(fact))
        while crowded := [own for own in map(self._own, monomials) if not self._fits(own)]:
            self._sample(min((not _is_number(a), -own.count(a), a.id, a) for own in crowded for a in own)[-1])

    def _sample(self, *atoms: Term) -> None:
        for atom in atoms:
            inner = leaves(polynomial(atom)) if atom.op in FUNCTIONS else {atom}
            self.sampled |= inner
            self.unknowns -= {atom, *inner, *(node for node in subterms(atom) if node.op == "log")}

    def _own(self, monomial: Monomial) -> list[Term]:
        return [BY_ID[atom] for atom in monomial if BY_ID[atom] in self.unknowns]

    def _fits(self, own: Sequence[Term]) -> bool:
        return len(own) < 2 or (len(own) == 2 and all(map(_is_number, own)))

    def of(self, poly: Polynomial) -> Form:
        form: dict[Key, dict[Monomial, fmpq]] = {}
        for monomial, coefficient in poly.items():
            own = self._own(monomial)
            pair = own[0].args if own and own[0].op == "dot" else (*own, ONE, ONE)
            form.setdefault(key_of(*pair[:2]), {})[quotient(monomial, [a.id for a in own])] = coefficient
        return dict(form)
