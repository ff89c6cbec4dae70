"""Facts about one expectation: its range, its expansion, and what a round of noise adds to it."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from verify.foundations import martingales, moments
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import quotient
from verify.language.core.binding import body_at
from verify.language.core.terms import BY_ID, NUMBERS, ONE, ZERO, Term, make, num, plus
from verify.proofs.lookup import facts_about, facts_mentioning
from verify.proofs.scope import StuckError
from verify.provers.automatic.algebra import atoms_of, in_powers_of, nested_atoms, positive
from verify.provers.automatic.site import Site
from verify.provers.probability.means import Parts, along_equation, averaged, combined, expanded, moves
from verify.provers.probability.orders import as_power
from verify.provers.probability.randomness import empty_sums
from verify.solver.exploration import Exploration


def on_average(site: Site, parts: Parts, rest: Term, *hints: Theorem, strict: bool = False) -> Theorem | None:
    """`0 <= rest + the sum of c*E(A)`, if that plainly holds in each outcome."""
    sure = site.outcome.side(positive(total_of(parts, rest), strict), *hints)
    return sure and site.search.within(1000, lambda: averaged(site.scope, sure, parts, rest, site.hints))


def total_of(parts: Parts, rest: Term) -> Term:
    for c, A in parts:
        rest = make("add", make("mul", c, A), rest)
    return rest


def limits_of(site: Site, A: Term, position: int) -> list[Term]:
    """Its upper bounds that are not random, or with position 1 its lower ones."""
    facts = (f for op in ("le", "lt") for f in facts_about(site.scope, site.hints, op, A, position))
    return list(dict.fromkeys(end for f in facts if not (end := f.conclusion.args[1 - position]).random))


def range_of(site: Site, atom: Term) -> Iterator[Theorem | None]:
    if atom.op == "norm" and atom.args[0].op == "expect" and site.goal.random:
        yield norm_of_mean(site, atom.args[0])
    if atom.op != "expect" or atom.sort not in NUMBERS:
        return
    (A,) = atom.args
    for strict in (True, False):
        if sign := site.scope.attempt(positive(A, strict), quick=True):
            yield on_average(site, [(ONE, A)], ZERO, sign, strict=strict)
            break
    for low in limits_of(site, A, 1):
        yield on_average(site, [(ONE, A)], make("neg", low))
    for high in limits_of(site, A, 0) + [ONE] * (A.op == "ite"):
        yield on_average(site, [(num(-1), A)], high)


def expansions(site: Site, atom: Term, state: Exploration) -> Iterator[Theorem | None]:
    if atom.op == "dot":  # the expectation of a vector is known by its inner products
        for mean, v in (atom.args, atom.args[::-1]):
            if mean.op == "expect" and mean.args[0].op != "var" and not v.random:
                yield site.law(moments.of_vector, A=mean.args[0], v=v)
    if atom.op != "expect" or atom.sort not in NUMBERS:
        return
    (integrand,) = atom.args
    with suppress(StuckError):
        if unrolled := next(filter(None, _unrolled(site, integrand, state)), None):
            yield along_equation(site.scope, integrand, unrolled, site.hints)
        elif moves(law := expanded(site.scope, integrand, site.hints)):
            yield law
    yield from _noise_added(site, integrand)
    A, order = as_power(integrand)
    if order == num(2) and A.sort in NUMBERS:
        for low, high in zip(limits_of(site, A, 1), limits_of(site, A, 0), strict=False):
            parts = [(num(-1), integrand), (make("add", low, high), A)]
            yield on_average(site, parts, make("neg", make("mul", low, high)))


def _unrolled(site: Site, integrand: Term, state: Exploration) -> Iterator[Theorem | None]:
    """A sum under E loses its last term if it has only one, or if the shorter sum is under another E."""
    yield from empty_sums(site.scope, integrand)
    averaged_sums = {s for atom in state.active if atom.op == "expect" for s in nested_atoms(atom, "sum")}
    for total in nested_atoms(integrand, "sum"):
        low, high, body = total.args
        shorter, last = normal(total.with_args([low, plus(high, -1), body])), body_at(total, high)
        if low == high or shorter in averaged_sums:
            yield site.side(make("eq", total, last if low == high else make("add", shorter, last)))


def _noise_added(site: Site, integrand: Term) -> Iterator[Theorem | None]:
    base, p = as_power(integrand)
    if integrand.op != "pow" or len(polynomial(base)) < 2:
        return
    for A in (atom for atom in atoms_of(polynomial(base)) if atom.op == "var" and atom.random):
        for fact in facts_mentioning(site.scope, site.hints, "eq", A):
            if (given := fact.conclusion.args[0]).op == "given" and normal(given.args[0]) == A:
                lemma = martingales.for_vectors if A.sort == "vector" else martingales.for_numbers
                yield site.law(
                    lemma, fact, A=given.args[0], Y=normal(make("sub", base, A)), t=given.args[1], p=p
                )


def second_moments(site: Site, indicator: Term) -> Iterator[Theorem | None]:
    """For the event that one number exceeds another, and for its opposite."""
    event, *values = indicator.args
    if event.op in ("le", "lt") and values == [ONE, ZERO]:
        excess = make("sub", *reversed(event.args))
        yield site.law(moments.second_moment, A=excess, B=indicator)
        yield site.law(moments.second_moment, A=make("neg", excess), B=make("sub", ONE, indicator))


def mean_vector(vector: Term) -> Term:
    """With E of each random vector in a linear combination."""
    total = make("zero")
    for monomial, coefficient in polynomial(vector).items():
        random = tuple(atom for atom in monomial if BY_ID[atom].random)
        if any(BY_ID[atom].sort == "vector" for atom in random):
            fixed = to_term({quotient(monomial, random): coefficient})
            part = make("mul", fixed, make("expect", to_term({random: fmpq(1)})))
        else:
            part = to_term({monomial: coefficient})
        total = make("add", total, make("expect", part) if part.random else part)
    return normal(total)


def norm_of_mean(site: Site, v: Term) -> Theorem | None:
    """`norm(v) <= E(norm(A))`, where v is a combination of expectations and A the same without E."""
    rest, parts, laws = polynomial(v), [], []
    for mean in (atom for atom in atoms_of(rest) if atom.op == "expect" and atom.sort == "vector"):
        rest, factor = in_powers_of(rest, mean)
        parts.append((to_term(factor), mean.args[0]))
        laws.append(site.law(moments.of_vector, A=mean.args[0], v=v))
    if not parts or not all(laws):
        return None
    fixed = to_term(rest, vector=True)
    linear = combined(
        site.scope, [(c, make("dot", A, v)) for c, A in parts], make("dot", fixed, v), site.hints
    )
    return site.law(moments.norm_of_mean, linear, *filter(None, laws), A=total_of(parts, fixed), v=v)
