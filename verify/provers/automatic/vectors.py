"""Gram reasoning: what inner products and norms satisfy in every dimension, as facts about numbers."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from verify import kernel
from verify.foundations import geometry
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import add, leading, scale
from verify.language.core.terms import ONE, Term, make, num, subterms
from verify.language.reading.claims import Claim
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import atoms_of, gap, in_powers_of, nested_atoms
from verify.provers.automatic.search import Search
from verify.solver.derived_rules import TRUTH
from verify.solver.signs import squared_norm

_MOST_VECTORS = 7


def completed_squares(goal: Term) -> list[Theorem]:
    """For a goal that is a quadratic form in vectors: the squares of its Cholesky factorisation."""
    found: list[Theorem] = []
    poly = gap(goal) if goal.op in ("le", "lt") else {}
    while len(found) < _MOST_VECTORS:
        dots = [atom for atom in atoms_of(poly) if atom.op == "dot"]
        own = next((atom for atom in dots if atom.args[0] == atom.args[1]), None)
        if not own or any(len(in_powers_of(poly, atom)) > 2 for atom in dots):
            break
        v, weight, shift = own.args[0], to_term(in_powers_of(poly, own)[1]), make("zero")
        for atom in dots:
            if v in atom.args and atom != own:
                half = make("div", to_term(in_powers_of(poly, atom)[1]), make("mul", num(2), weight))
                shift = make("add", shift, make("mul", half, atom.args[atom.args[0] == v]))
        found.append(squared_norm(normal(make("add", v, shift))))
        for atom in dots:
            poly = in_powers_of(poly, atom)[0] if v in atom.args else poly
        poly = add(poly, scale(polynomial(make("mul", weight, make("dot", shift, shift))), -1))
    return found


def assumed_squares(scope: Scope, goal: Term) -> Iterator[Theorem]:
    """A squared norm in a hypothesis is not negative, which is lost once it is multiplied out."""
    for key, entry in scope.facts.known.items():
        if key.op in ("le", "lt", "eq") and any(x.sort == "vector" for x in key.free & goal.free):
            for node in subterms(entry.theorem.conclusion):
                if (
                    node.op == "norm"
                    and not (node.loose or node.random)
                    and len(polynomial(node.args[0])) > 1
                ):
                    yield squared_norm(normal(node.args[0]))


def length_facts(search: Search, terms: Sequence[Term]) -> Iterator[Theorem]:
    """The triangle inequality among the vectors whose norms occur and their parts."""
    norms = [node for term in terms for node in subterms(term) if node.op == "norm" and not node.loose]
    vectors = _monic([node.args[0] for node in norms])
    parts = [to_term({m: c}) for v in vectors for m, c in polynomial(v).items()]
    gaps = [normal(make(op, v, w)) for v, w in combinations(vectors, 2) for op in ("add", "sub")]
    vectors = _monic([*vectors, *parts, *filter(_direction, gaps)])[:_MOST_VECTORS]
    yield from _triangles(search, vectors, [])
    for vector in vectors:
        if (v := _direction(vector)) and v != vector:
            yield _law(
                search, geometry.norm_of_multiple, c=to_term(in_powers_of(polynomial(vector), v)[1]), v=v
            )


def gram_facts(search: Search, terms: Sequence[Term]) -> Iterator[Theorem]:
    """Cauchy-Schwarz and the triangle inequality for the vectors in these terms."""
    nodes = [node for term in terms for node in subterms(term) if not node.loose]
    written = [arg for node in nodes if node.op in ("norm", "dot") for arg in node.args]
    dots = {a for node in nodes if node.op in ("norm", "dot") for a in _dots(node.args[0], node.args[-1])}
    vectors = _monic(written + [arg for atom in sorted(dots, key=hash) for arg in atom.args])[:_MOST_VECTORS]
    triangles: list[set[Term]] = []
    yield from _triangles(search, vectors, triangles)
    for v, w in combinations(vectors, 2):
        if _dots(v, w) <= dots and not any({v, w} <= triangle for triangle in triangles):
            yield _law(search, geometry.cauchy_schwarz, v=v, w=w)


def _monic(vectors: Sequence[Term]) -> list[Term]:
    return list(dict.fromkeys(to_term(scale(p, 1 / leading(p))) for p in map(polynomial, vectors) if p))


def _direction(vector: Term) -> Term | None:
    """The one vector that it is a multiple of."""
    found = [atom for atom in atoms_of(polynomial(vector)) if atom.sort == "vector"]
    return found[0] if len(found) == 1 else None


def _triangles(search: Search, vectors: Sequence[Term], found: list[set[Term]]) -> Iterator[Theorem]:
    for three in combinations(vectors, 3):
        for signs in product((1, -1), repeat=2):
            sides = [three[0], *(make("mul", num(s), v) for s, v in zip(signs, three[1:], strict=True))]
            if not add(*map(polynomial, sides)):
                found.append(set(three))
                yield from (_law(search, geometry.triangle, v=v, w=w) for v, w in combinations(sides, 2))


def _dots(v: Term, w: Term) -> set[Term]:
    return {atom for atom in atoms_of(polynomial(make("dot", v, w))) if atom.op == "dot"}


def _law(search: Search, lemma: Claim, **values: Term) -> Theorem:
    return kernel.modus_ponens(search.instance(lemma, {**values, "d": ONE}), TRUTH)


def projection_facts(search: Search, scope: Scope, terms: Sequence[Term]) -> Iterator[Theorem]:
    """The variational inequality of each projection, against each other point of its domain."""
    points = list(
        dict.fromkeys(a for term in terms for a in nested_atoms(term, "proj", "var") if a.sort == "vector")
    )
    for nearest, point in permutations(points[:_MOST_VECTORS], 2):
        if nearest.op == "proj":
            values = {"X": nearest.args[0], "v": nearest.args[1], "y": point, "d": ONE}
            law = search.instance(geometry.projection, values)
            if inside := search.certificate(
                scope.facts, make("member", point, nearest.args[0]), [], 300, nonlinear=False
            ):
                yield kernel.modus_ponens(law, inside)
                yield squared_norm(normal(make("sub", nearest.args[1], nearest)))
