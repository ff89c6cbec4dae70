"""The facts of one round: projection, convexity, smoothness, lengths. Each is shown only if it gets used."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, permutations

from flint import fmpq

from verify import kernel
from verify.foundations import geometry, losses, sums
from verify.kernel import DEFINITIONS, Theorem
from verify.kernel.normal import polynomial, to_term
from verify.kernel.polynomials import UNIT, Polynomial
from verify.language.core.binding import Family, substitute
from verify.language.core.terms import SPACE, ZERO, Term, make
from verify.language.reading.claims import Claim
from verify.provers.automatic.algebra import atoms_of, in_powers_of
from verify.provers.automatic.potentials.forms import is_choice
from verify.provers.automatic.potentials.meanings import norm_law
from verify.provers.automatic.potentials.rounds import Round, atoms_in
from verify.provers.automatic.potentials.samples import leaves
from verify.solver.atoms import summand
from verify.solver.rows import Part, Row, combination, fact_row, product, weighted
from verify.solver.signs import sign_of

Values = Mapping[str, Term | Family]
_MOST_POINTS = 6


@dataclass(frozen=True, eq=False)
class Mean:
    """A comparison of expectations."""

    formula: Term
    show: Callable[[], Theorem]


@dataclass(frozen=True, eq=False)
class Fact:
    row: Row
    why: str = ""
    mean: Mean | None = None  # the row then holds only on average, and has no recipe


def stated(case: Round, formula: Term, show: Callable[[], Theorem], why: str) -> Iterator[Fact]:
    """The comparisons of a conjunction, with the rules of the round applied."""
    if formula.op == "and":
        whole = cache(show)
        for place, part in enumerate(formula.args):
            yield from stated(case, part, partial(lambda k: kernel.conjunct(whole(), k), place), why)
    elif formula.op in ("le", "lt", "eq"):
        difference = make("sub", *formula.args[::-1])

        @cache
        def parts() -> list[Part]:
            shown = fact_row(kernel.restate(show(), formula))
            return combination([(UNIT, shown), (UNIT, fact_row(case.equation(difference)))]).parts()

        shape = fact_row(kernel.assume(formula))
        yield Fact(Row(polynomial(case.rewritten(difference)), shape.relation, parts), why)


def instance(
    case: Round, lemma: Claim, why: str, values: Values, hints: Sequence[Theorem] = ()
) -> Iterator[Fact]:
    """A lemma's conclusion, where the caller knows that its premises hold."""
    formula = _at(lemma, lemma.statement().conclusion, values)
    return stated(case, formula, partial(case.scope.apply, lemma, values, hints), why)


def checked(case: Round, lemma: Claim, why: str, values: Values) -> Iterator[Fact]:
    """A lemma's conclusion, if its premises can be shown."""
    if case.scope.attempt(_at(lemma, make("and", *lemma.statement().premises), values)):
        yield from instance(case, lemma, why, values)


def _at(lemma: Claim, formula: Term, values: Values) -> Term:
    given = {symbol: values[symbol.name] for symbol in lemma.statement().symbols if symbol.name in values}
    return substitute(formula, {s: v if isinstance(v, Family) else Family((), v) for s, v in given.items()})


def gathered(case: Round) -> list[Fact]:
    """The plainer a fact, the earlier it comes."""
    atoms = atoms_in(
        [
            *case.terms,
            *case.known,
            *(rule.conclusion.args[0] for rule in case.rules if rule.conclusion.args[0].op == "grad"),
        ]
    )
    given = [
        Fact(fact_row(t))
        for f, t in case.known.items()
        if f.op in ("le", "lt", "eq") and f.args[0].sort != "vector"
    ]
    facts = [
        *given,
        *_choices(case, atoms),
        *_longer_sums(case, atoms),
        *_domains(case, atoms),
        *_losses(case, atoms),
    ]
    return list(_without_norms(case, [fact for fact in facts if fact.row.poly]))


def _choices(case: Round, atoms: Sequence[Term]) -> Iterator[Fact]:
    for atom in filter(is_choice, atoms):
        yield from instance(case, DEFINITIONS[f"def:{atom.op}"], "", dict(zip("xy", atom.args, strict=False)))


def _longer_sums(case: Round, atoms: Sequence[Term]) -> Iterator[Fact]:
    for part, whole in permutations(
        (atom for atom in atoms if atom.op == "sum" and atom.sort != "vector"), 2
    ):
        if part.args[::2] == whole.args[::2] and case.scope.facts.entails(
            make("le", part.args[1], whole.args[1])
        ):
            limits = {"a": whole.args[0], "b": whole.args[1], "first": part.args[0], "last": part.args[1]}
            yield from checked(case, sums.subrange, "a longer sum", {"f": summand(whole), **limits})


def _domains(case: Round, atoms: Sequence[Term]) -> Iterator[Fact]:
    for X, points in case.points().items():
        for z in (atom for atom in atoms if atom.op in ("proj", "argmin") and atom.args[0] == X):
            for y, within in points.items():
                if y != z and z.op == "proj":
                    yield from instance(
                        case, geometry.projection, "projection", {"X": X, "v": z.args[1], "y": y}, [within]
                    )
                elif y != z:
                    values = {"X": X, "g": z.args[1], "v": z.args[2], "y": y}
                    yield from instance(
                        case, geometry.linear_minimiser, "the linear minimiser", values, [within]
                    )
    for X, points in case.points().items():
        if any(atom == make("diam", X) for atom in atoms):
            for (x, first), (y, second) in combinations(points.items(), 2):
                yield from instance(
                    case, geometry.diameter, "the diameter", {"X": X, "x": x, "y": y}, [first, second]
                )


def _losses(case: Round, atoms: Sequence[Term]) -> Iterator[Fact]:
    properties = [formula for formula in case.known if formula.op in ("convex", "smooth", "lipschitz")]
    for formula in properties:
        f, X, _ = formula.args
        own = [atom for atom in atoms if atom.op in ("value", "grad", "prox") and atom.args[0] == f]
        within = case.points().get(X, {})
        read = dict.fromkeys(atom if atom.op == "prox" else atom.args[1] for atom in own)
        points = [point for point in read if X == SPACE or point in within][:_MOST_POINTS]
        both = _smooth_and_convex(case, f, properties) if X == SPACE else None
        for lemma, why, values in _laws(formula, points, both):
            yield from instance(
                case, lemma, why, {"f": f, "X": X, **values}, [case.known[formula], *within.values()]
            )


def _laws(formula: Term, points: Sequence[Term], both: Term | None) -> Iterator[tuple[Claim, str, Values]]:
    """What a property of a loss says of the points. `both` is its modulus if interpolation applies."""
    _, X, modulus = formula.args
    home = losses if X == SPACE else geometry
    if formula.op == "lipschitz":
        yield from ((home.bounded_gradient, "the bound on gradients", {"x": x, "G": modulus}) for x in points)
        return
    for x, y in permutations(points, 2):
        if formula.op == "convex" and X == SPACE and x.op == "prox" and x.args[0] == formula.args[0]:
            yield (
                losses.proximal,
                "the proximal step",
                {"mu": modulus, "lam": x.args[1], "x": x.args[2], "y": y},
            )
    for x, y in permutations(points, 2):
        values = {"x": x, "y": y, "L": modulus, "H": modulus, "mu": modulus}
        if both and formula.op == "smooth":
            lemma = losses.interpolation if both == ZERO else losses.strong_interpolation
            yield lemma, "interpolation", {**values, "mu": both}
        if both != ZERO and formula.op == "convex":
            yield home.convexity, "convexity", values
        elif both != ZERO:
            yield losses.descent_everywhere if X == SPACE else losses.descent, "the descent lemma", values
            if x.id < y.id:
                yield home.smoothness, "smoothness", values


def _smooth_and_convex(case: Round, f: Term, properties: Sequence[Term]) -> Term | None:
    """The modulus of convexity, if the interpolation inequality applies."""
    moduli = {each.op: each.args[2] for each in properties if each.args[:2] == (f, SPACE)}
    if "convex" in moduli and "smooth" in moduli:
        L, mu = moduli["smooth"], moduli["convex"]
        if case.scope.attempt(make("and", make("lt", ZERO, L), make("le", mu, L))):
            return mu
    return None


def _norms(poly: Polynomial) -> list[Term]:
    return sorted((atom for atom in leaves(poly) if atom.op == "norm"), key=hash)


def _norm_law(norm: Term, place: int) -> Row:
    return fact_row(norm_law(norm, place))


def _without_norms(case: Round, facts: Sequence[Fact]) -> Iterator[Fact]:
    """Bounds on lengths are squared. A length that the goal needs is sampled, and tied to its vector."""
    needed = {
        norm: None for term in case.terms if term.sort in ("int", "real") for norm in _norms(polynomial(term))
    }
    bounds = []
    for fact in facts:
        own = _norms(fact.row.poly)
        squared = _squared(case, fact.row) if own else None
        if squared:
            yield Fact(squared, fact.why)
            bounds += [(own[0], fact)] if len(own) == 1 and fact.row.poly.get((own[0].id,), 0) < 0 else []
        if all(norm in needed for norm in own) or (not squared and len(fact.row.poly) > 1):
            needed |= dict.fromkeys(own)
            yield fact
    for norm in needed:
        yield Fact(_norm_law(norm, 0))
        for other, bound in bounds:
            size = -bound.row.poly[other.id,]
            for pair in instance(case, geometry.cauchy_schwarz, "", {"v": norm.args[0], "w": other.args[0]}):
                row = weighted([(size, pair.row), (fmpq(1), product(_norm_law(norm, 0), bound.row))])
                yield Fact(row, "Cauchy-Schwarz")
    yield from (Fact(_norm_law(norm, 1)) for norm in needed)


def _squared(case: Round, row: Row) -> Row | None:
    """From 0 <= a <= b: a**2 <= b**2, if that leaves only inner products."""
    smaller = {monomial: -c for monomial, c in row.poly.items() if c < 0}
    sign = sign_of(to_term(smaller), case.scope.facts) if smaller else None
    if len(smaller) == 1 and (norm := to_term({next(iter(smaller)): fmpq(1)})).op == "norm":
        sign = 1, weighted([(next(iter(smaller.values())), _norm_law(norm, 0))])
    if not sign or sign[0] < 0 or row.relation == "eq":
        return None
    row = product(row, weighted([(fmpq(1), row), (fmpq(2), sign[1])]))
    for norm in (atom for atom in atoms_of(row.poly) if atom.op == "norm"):
        if len(parts := in_powers_of(row.poly, norm)) == 3:
            row = combination([(UNIT, row), (parts[2], _norm_law(norm, 1))])
    return None if _norms(row.poly) else row
