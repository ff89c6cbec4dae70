"""Facts about the factorial, Lambert's W, angles, coordinates and powers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations

from flint import fmpq

from verify import kernel
from verify.foundations import convex_powers, functions
from verify.kernel import DEFINITIONS, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import add, scale
from verify.language.core.terms import BY_ID, ONE, ZERO, Term, make, num, plus
from verify.provers.automatic.algebra import NoWayError, as_fraction, nested_atoms, positive
from verify.provers.automatic.site import Site
from verify.solver.derived_rules import conjuncts
from verify.solver.exploration import Exploration

_FEW = (
    12  # factors of a factorial, multiples of an angle and steps of Euclid's algorithm that are written out
)


def facts_on(site: Site, atom: Term, state: Exploration) -> Iterator[Theorem | None]:
    match atom.op:
        case "gamma" if atom.args[0].sort == "int":
            yield from _factorial(site, atom.args[0], state)
        case "lambertw":
            yield from _that_apply(site, site.law(functions.lambert_range, x=atom.args[0]))
        case "sin" | "cos":
            yield from _waves(site, atom, state)
        case "atan" if not atom.free:
            yield from _arctangents(site, atom, state)
        case "floor" | "ceil":
            yield from _quotient(site, atom)
        case "coordinate":
            yield from _coordinate(site, atom)


def _that_apply(site: Site, several: Theorem | None) -> Iterator[Theorem]:
    for part in conjuncts(several) if several else ():
        if part.conclusion.op != "implies":
            yield part
        elif condition := site.side(part.conclusion.args[0]):
            yield kernel.modus_ponens(part, condition)


def _factorial(site: Site, n: Term, state: Exploration) -> Iterator[Theorem | None]:
    earlier = (normal(make("gamma", plus(n, -back))) for back in range(1, _FEW))
    if n == ONE or (n.op == "num" and n.data <= _FEW) or any(each in state.active for each in earlier):
        law = site.law(functions.factorial_step, n=ONE if n == ONE else plus(n, -1))
        yield law and kernel.conjunct(law, n != ONE)
    yield site.law(functions.factorial_positive, n=n)


def _waves(site: Site, atom: Term, state: Exploration) -> Iterator[Theorem | None]:
    """An angle is taken apart only where its parts occur too."""
    (angle,) = atom.args
    poly = polynomial(angle)
    others = {each.args[0] for each in state.active if each.op in ("sin", "cos")} - {angle}
    monomial = min(poly)
    multiple = poly[monomial]
    first = multiple if len(poly) > 1 else fmpq(1, multiple.q)
    if any(angle.free & other.free for other in others):
        if len(poly) == 1 and multiple < 0:
            yield site.law(functions.reflection, x=to_term(scale(poly, -1)))
            return
        smaller = [c for other in others if len(own := polynomial(other)) == 1 and (c := own.get(monomial))]
        first = min([first, *filter(lambda c: c > 0, smaller)]) if len(poly) == 1 else first
        if len(poly) > 1 or 1 < multiple / first <= _FEW:
            lemma = functions.sine_of_sum if atom.op == "sin" else functions.cosine_of_sum
            yield site.law(lemma, x=to_term({monomial: first}), s=angle)
            return
    if normal(make("cos" if atom.op == "sin" else "sin", angle)) in state.active:
        yield site.law(functions.pythagoras, x=angle)


def _arctangents(site: Site, atom: Term, state: Exploration) -> Iterator[Theorem | None]:
    """Euclid's algorithm on the angles, which finds a relation such as Machin's."""
    atoms = nested_atoms(site.goal, "atan")
    if atom not in atoms[:1]:
        return
    slopes = {each.args[0].data for each in atoms if each.args[0].op == "num" and each.args[0].data > 0}
    if make("pi") in state.active:
        yield site.law(functions.pi)
        slopes.add(ONE.data)
    for _ in range(_FEW):
        if len(slopes) < 2:
            break
        y, z = sorted(slopes)[-2:]
        yield site.law(functions.atan_difference, x=num(z - y), y=num(y))
        slopes = slopes - {z} | {(z - y) / (1 + y * z)}


def _quotient(site: Site, atom: Term) -> Iterator[Theorem | None]:
    """A remainder of integers is below the divisor, and so at most one less."""
    with suppress(NoWayError):
        top, bottom = map(to_term, as_fraction(polynomial(atom.args[0])))
        if top.sort == bottom.sort == "int" and bottom.free:
            rest = make("sub", *(top, make("mul", bottom, atom))[:: 1 if atom.op == "floor" else -1])
            if below := site.side(make("lt", rest, bottom)):
                yield kernel.modus_ponens(kernel.integrality(make("sub", bottom, rest)), below)


def _coordinate(site: Site, atom: Term) -> Iterator[Theorem | None]:
    vector, k = atom.args
    poly, linear = polynomial(vector), DEFINITIONS["def:coordinate-linear"]
    if not poly:
        yield site.law(linear, a=ONE, v=vector, w=vector, k=k)
        return
    monomial = min(poly)
    v = next(BY_ID[each] for each in monomial if BY_ID[each].sort == "vector")
    if vector != v:
        a = to_term({tuple(each for each in monomial if each != v.id): poly[monomial]})
        rest = to_term(add(poly, {monomial: -poly[monomial]}), vector=True)
        yield site.law(linear, a=a, v=v, w=rest, k=k)


def ordered_powers(site: Site, atoms: Sequence[Term], state: Exploration) -> Iterator[Theorem | None]:
    """Two powers with one exponent are in the order of their bases."""
    powers = [atom for atom in atoms if atom.op == "pow" and atom.args[0].free]
    yield from (state.facts.entails(positive(power, False)) for power in powers)
    for low, high in permutations(powers, 2):
        (x, r), (y, s) = low.args, high.args
        known = [state.facts.entails(make("le", *pair)) for pair in ((x, y), (low, high))] if r == s else []
        if any(known) and not all(known):
            signs = filter(None, (state.facts.entails(make("le", ZERO, base)) for base in (x, y)))
            if law := site.law(convex_powers.power_order, *signs, x=x, y=y, r=r):
                place, given = next((k, fact) for k, fact in enumerate(known) if fact)
                yield kernel.modus_ponens(kernel.conjunct(law, place), given)
