"""What convexity, smoothness and bounded gradients say at the points of a goal."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from verify.foundations import geometry, losses
from verify.kernel import Theorem
from verify.kernel.normal import polynomial, to_term
from verify.language.core.binding import Family
from verify.language.core.terms import BY_ID, ONE, SPACE, ZERO, Term, make
from verify.language.reading.claims import Claim
from verify.proofs.lookup import facts_about
from verify.provers.automatic.algebra import nested_atoms
from verify.provers.automatic.site import Site
from verify.solver.atoms import summand

_MOST_POINTS = 4


def groups(site: Site, terms: Sequence[Term]) -> Iterator[list[Theorem]]:
    """The instances of one lemma each."""
    atoms = [atom for term in terms for atom in nested_atoms(term, "value", "grad", "prox")]
    for f in dict.fromkeys(atom.args[0] for atom in atoms):
        own = [atom for atom in atoms if atom.args[0] == f]
        points = list(dict.fromkeys(atom if atom.op == "prox" else atom.args[1] for atom in own))[
            :_MOST_POINTS
        ]
        for group in _instances(site, f, points):
            if found := list(filter(None, group)):
                yield found


def _instances(site: Site, f: Term, points: Sequence[Term]) -> Iterator[list[Theorem | None]]:
    def known(op: str) -> list[Theorem]:
        return list(facts_about(site.scope, site.hints, op, f))[:1]

    def at(fact: Theorem, on_domain: Claim, everywhere: Claim, **values: Term | Family) -> Theorem | None:
        domain = fact.conclusion.args[1]
        if domain == SPACE:
            return site.law(everywhere, fact, f=f, **values)
        return site.law(on_domain, fact, f=f, X=domain, **values)

    ordered, pairs = list(permutations(points, 2)), list(combinations(points, 2))
    for convex in known("convex"):
        mu = convex.conclusion.args[2]
        yield [at(convex, losses.jensen, losses.jensen_everywhere, **values) for values in _mixtures(points)]
        steps = [z for z in points if z.op == "prox"]
        yield [
            site.law(losses.proximal, convex, f=f, mu=mu, lam=z.args[1], x=z.args[2], y=y)
            for z in steps
            for y in points
            if y != z
        ]
        yield [at(convex, geometry.convexity, losses.convexity, x=x, y=y, mu=mu) for x, y in ordered]
    for smooth in known("smooth"):
        L = smooth.conclusion.args[2]
        yield [at(smooth, losses.descent, losses.descent_everywhere, x=x, y=y, L=L) for x, y in ordered]
        yield [at(smooth, geometry.smoothness, losses.smoothness, x=x, y=y, H=L) for x, y in pairs]
        for convex in known("convex") if smooth.conclusion.args[1] == SPACE else ():
            mu = convex.conclusion.args[2]
            lemma, more = (
                (losses.interpolation, {}) if mu == ZERO else (losses.strong_interpolation, {"mu": mu})
            )
            yield [site.law(lemma, smooth, convex, f=f, x=x, y=y, L=L, **more) for x, y in ordered]
    for bounded in known("lipschitz"):
        G = bounded.conclusion.args[2]
        yield [at(bounded, geometry.bounded_gradient, losses.bounded_gradient, x=x, G=G) for x in points]


def _mixtures(points: Sequence[Term]) -> Iterator[dict[str, Term | Family]]:
    """The weights and the vectors of each point that is a multiple of a sum from 1."""
    for point in points:
        if len(polynomial(point)) == 1:
            c, total = _scalar_and_vector(point)
            if total.op == "sum" and total.args[0] == ONE:
                each = summand(total)
                w, y = _scalar_and_vector(each.body)
                weights = Family(each.indices, make("mul", c, w))
                yield {"M": total.args[1], "w": weights, "y": Family(each.indices, y)}


def _scalar_and_vector(term: Term) -> tuple[Term, Term]:
    ((monomial, c),) = polynomial(term).items()
    vector = next(BY_ID[atom] for atom in monomial if BY_ID[atom].sort == "vector")
    return to_term({tuple(atom for atom in monomial if atom != vector.id): c}), vector
