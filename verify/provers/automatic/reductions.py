"""Goals about sums, expectations and norms that follow from simpler ones of the same kind."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from verify import kernel
from verify.foundations import convex_powers, moments, powers, products
from verify.kernel import DEFINITIONS, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core import binding
from verify.language.core.terms import BY_ID, ONE, RANGED, Symbol, Term, make, num, subterms
from verify.proofs.lookup import along, facts_about
from verify.provers.automatic.algebra import NoWayError, atoms_of, gap, in_powers_of, nested_atoms, positive
from verify.provers.automatic.known import expectations
from verify.provers.automatic.known.totals import over
from verify.provers.automatic.linearisation import outermost
from verify.provers.automatic.search import Option
from verify.provers.automatic.site import Reach, Site
from verify.provers.probability.means import expanded, moves
from verify.provers.probability.orders import as_power
from verify.provers.probability.randomness import combination
from verify.solver.derived_rules import either_way, negation

AGGREGATES = (*RANGED, "expect")


def restatements(site: Site) -> Iterator[Option]:
    """The same goal in other words. If there is one, the goal needs no other method."""
    goal = site.goal
    entries = [node for node in subterms(goal) if node.op == "var" and node.random and not node.loose]
    for entry in entries if outermost(goal, "expect") else ():
        for fact in facts_about(site.scope, site.hints, "eq", entry) if not entry.args else ():
            if not fact.conclusion.args[1].free & entry.free:
                yield "by definition", partial(_rewritten, site, partial(_identity, fact))
    for outer in outermost(goal, "expect"):
        for mean in outermost(outer.args[0], "expect"):
            if combination(mean.args[0]) and moves(law := expanded(site.scope, mean.args[0], site.hints)):
                yield "expectation is linear", partial(_rewritten, site, partial(_identity, law))
    if any(node.op == "coordinate" for total in nested_atoms(goal, *RANGED) for node in subterms(total)):
        for node in reversed(list(subterms(goal))):
            inner = node.args[0] if node.op == "pow" and node.args[1] == num(2) else node
            if inner.op in ("norm", "dot") and not node.loose:
                yield "in coordinates", partial(_rewritten, site, partial(_in_coordinates, site, node, inner))


def reductions(site: Site) -> Iterator[Option]:
    goal = site.goal
    if goal.op == "eq" and nested_atoms(goal, "expect"):
        yield "", partial(enough, site, [make("le", *sides) for sides in (goal.args, goal.args[::-1])])
    for mean in outermost(goal, "expect"):
        if nested_atoms(mean, "sum") and moves(law := expanded(site.scope, mean.args[0], site.hints)):
            yield "expectation is linear", partial(_rewritten, site, partial(_identity, law))
            break
    for mean in outermost(goal.args[0], "expect") if goal.op != "eq" else ():
        yield from _other_centres(site, mean)
    for total in (
        outermost(goal, "prod")[:1] if nested_atoms(goal, "sum") and site.reach == Reach.FULL else ()
    ):
        exponential = partial(site.law, products.as_exponential, **over(total))
        yield "a product is the exponential of a sum", partial(_rewritten, site, exponential)
    for atom in atoms_of(gap(goal)) if goal.op in ("le", "lt") else ():
        rest, *factors = in_powers_of(gap(goal), atom)
        if atom.op in _OPENED and nested_atoms(goal, *AGGREGATES, "norm") and len(factors) == 1:
            for side in (-1, 1):
                if site.side(positive(to_term(factors[0]), False, side)):
                    yield from _OPENED[atom.op](site, atom, side, to_term(rest), to_term(factors[0]))
                    break


def exponent_ends(site: Site) -> Iterator[Option]:
    """A product of powers is monotone in an exponent, and at the ends of its range it is a polynomial."""
    goal = site.goal
    if goal.op not in ("le", "lt") or not goal.random or not nested_atoms(goal, "norm"):
        return
    for p in sorted(
        {x for power in nested_atoms(goal, "pow") for x in power.args[1].free}, key=lambda x: x.name
    ):
        holders = [[BY_ID[atom] for atom in m if p in BY_ID[atom].free] for m in gap(goal)]
        factors = [atom.args[1] if atom.op == "div" else atom for atoms in holders for atom in atoms]
        if sum(map(bool, holders)) == 1 and all(f.op == "pow" and p not in f.args[0].free for f in factors):
            ends = [
                end for side in (1, 0) for end in expectations.limits_of(site, p(), side)[-1:] if not end.free
            ]
            if len(ends) == 2:
                yield "at each end of the exponent's range", partial(_between, site, p, ends)


def _between(site: Site, p: Symbol, ends: Sequence[Term]) -> Theorem:
    ((monomial, c),) = ((m, c) for m, c in gap(site.goal).items() if any(p in BY_ID[a].free for a in m))
    part, growth = to_term({monomial: c}), ONE
    for atom in (BY_ID[a] for a in monomial if p in BY_ID[a].free):
        base, exponent = (atom.args[1] if atom.op == "div" else atom).args
        slope = kernel.differentiate(exponent, p).slope
        growth = make("div" if atom.op == "div" else "mul", growth, make("pow", base, normal(slope)))
    rising = make("le", *(ONE, growth)[:: 1 if c > 0 else -1])
    shown = []
    for case, end in zip((rising, negation(rising)), ends, strict=True):
        least = site.assuming(case).show(make("le", binding.assign(part, {p: end}), part), reach=Reach.SIDE)
        shown.append(site.scope.prove(site.goal, [least, site.show(binding.assign(site.goal, {p: end}))]))
    return either_way(rising, *shown)


def enough(site: Site, subgoals: Sequence[Term], *facts: Theorem) -> Theorem:
    """The goal from others. That they are enough is the cheaper part, so it comes first."""
    whole = make("and", *subgoals)
    link = site.assuming(whole).show(site.goal, *facts, reach=Reach.PLAIN)
    return kernel.modus_ponens(kernel.discharge(whole, link), site.show(whole))


def _rewritten(site: Site, equation: Callable[[], Theorem | None]) -> Theorem:
    if not (found := equation()):
        raise NoWayError
    return along(found, site.goal, site.show)


def _identity(equation: Theorem) -> Theorem:
    return equation


def _put(term: Term, atom: Term, value: Term) -> Term:
    """With the value for each part that is a multiple of the atom, and the rest as it was written."""
    if term.op == atom.op and not term.loose and (poly := polynomial(term)).keys() == {(atom.id,)}:
        return value if normal(term) == atom else make("mul", to_term({(): poly[atom.id,]}), value)
    inside = term.op in AGGREGATES or not term.args
    return term if inside else term.with_args([_put(arg, atom, value) for arg in term.args])


def _in_coordinates(site: Site, node: Term, inner: Term) -> Theorem | None:
    law = site.law(DEFINITIONS["def:coordinates"], v=inner.args[0], w=inner.args[-1])
    if law and node.op == "norm":
        total = law.conclusion.args[1]
        law = site.law(powers.sqrt_unique, law, x=total, y=node)
        return law and kernel.restate(law, make("eq", node, make("sqrt", total)))
    return law and kernel.restate(law, make("eq", node, law.conclusion.args[1]))


def _branches(site: Site, atom: Term, side: int, *_: Term) -> Iterator[Option]:
    """`max(a, b) <= c` takes both a and b; `c <= max(a, b)` takes either."""
    if not nested_atoms(atom, *AGGREGATES):
        return
    written = next(
        (node for node in subterms(site.goal) if node.op == atom.op and normal(node) == atom), atom
    )
    values = written.args if atom.op != "abs" else (written.args[0], make("neg", written.args[0]))
    subgoals = [_put(site.goal, atom, value) for value in values]
    both = (side < 0) != (atom.op == "min")
    for chosen in [subgoals] if both else [[each] for each in subgoals]:
        yield "", partial(enough, site, chosen)


def _each_index(site: Site, atom: Term, side: int, *_: Term) -> Iterator[Option]:
    if (side < 0) == (atom.op == "maxover"):
        k = binding.fresh(atom.hint or "k", site.scope.facts.symbols | site.goal.free)
        each = _put(site.goal, atom, binding.body_at(atom, k()))
        yield (
            "for each index",
            partial(enough, site, [binding.for_range(k, atom.args[0], atom.args[1], each)]),
        )


def _length(site: Site, atom: Term, side: int, rest: Term, factor: Term) -> Iterator[Option]:
    """A norm or a root."""
    (inner,) = atom.args
    if side < 0 and atom.op == "norm":
        for mean in _as_means(site, inner):
            yield (
                "the norm of a mean is at most the mean of the norm",
                partial(_below_the_mean, site, atom, mean),
            )
    if site.goal.op == "lt" or not atom.free or (atom.op == "sqrt" and not nested_atoms(atom, *AGGREGATES)):
        return
    square = make(
        "mul", make("pow", factor, num(2)), inner if atom.op == "sqrt" else make("pow", atom, num(2))
    )
    order = make("le", *(square, _square(rest))[::-side])
    if (
        0 < len(polynomial(rest)) <= 2
        and not nested_atoms(_square(rest), "norm", "sqrt")
        and not nested_atoms(atom, "expect")
    ):
        own = make("mul", factor, atom)
        small, large = (make("neg", own), rest) if side < 0 else (make("neg", rest), own)
        yield "compare the squares", partial(_by_squares, site, small, large, order)


def _by_squares(site: Site, small: Term, large: Term, order: Term) -> Theorem:
    sign = site.assuming(order).show(positive(large, False), reach=Reach.PLAIN)
    squares = site.show(order)
    shown = [kernel.modus_ponens(kernel.discharge(order, sign), squares), squares]
    return site.scope.prove(
        site.goal, [site.scope.apply(powers.square_order, {"x": small, "y": large}, shown)]
    )


def _root(site: Site, atom: Term, side: int, rest: Term, factor: Term) -> Iterator[Option]:
    if side < 0 and nested_atoms(atom.args[0], "sum") and not nested_atoms(rest, "sum"):
        yield (
            "raise both sides to a power",
            partial(_raised, site, atom, make("div", rest, make("neg", factor))),
        )


def _raised(site: Site, atom: Term, bound: Term) -> Theorem:
    (x, r), y = atom.args, normal(bound)
    shown = [site.show(positive(y, False), reach=Reach.PLAIN)]
    shown.append(site.show(make("le", x, make("pow", y, normal(make("div", ONE, r))))))
    return site.scope.prove(
        site.goal, [site.scope.apply(convex_powers.root_below, {"x": x, "y": y, "r": r}, shown)]
    )


def _square(term: Term) -> Term:
    """With no root or norm that is a factor of the term."""
    for atom in atoms_of(polynomial(term)):
        low, *high = in_powers_of(polynomial(term), atom)
        if atom.op in ("norm", "sqrt") and not low and len(high) == 1:
            own = atom.args[0] if atom.op == "sqrt" else make("pow", atom, num(2))
            return make("mul", _square(to_term(high[0])), own)
    return make("pow", term, num(2))


def _other_centres(site: Site, mean: Term) -> Iterator[Option]:
    """A variance is at most the mean square around zero, or around a mean that is assumed."""
    base, order = as_power(mean.args[0])
    if order == num(2) and base.op == "sub" and base.args[1] == make("expect", A := base.args[0]):
        assumed = (entry.theorem.conclusion.args for entry in site.scope.facts.equations.values())
        centres = [value for left, value in assumed if left.op == "expect" and left.sort == base.sort]
        for c in (*centres, to_term({}, vector=base.sort == "vector")):
            yield "the variance is the least mean square", partial(_around, site, mean, A, c)


def _around(site: Site, mean: Term, A: Term, c: Term) -> Theorem:
    lemma = moments.vector_least_squares if A.sort == "vector" else moments.least_squares
    if not (law := site.law(lemma, A=A, c=c)):
        raise NoWayError
    return enough(site, [_put(site.goal, normal(mean), law.conclusion.args[1])], law)


def _as_means(site: Site, vector: Term) -> Iterator[Term]:
    """The vector with E(A) for each part that is assumed to be one, and as it is."""
    if any(atom.op == "expect" and atom.sort == "vector" for atom in atoms_of(polynomial(vector))):
        for entry in site.scope.facts.equations.values():
            mean, value = entry.theorem.conclusion.args
            if (
                mean.op == "expect"
                and mean.sort == "vector"
                and normal(value) in atoms_of(polynomial(vector))
            ):
                yield binding.replace(vector, normal(value), mean, in_every_outcome=False)
        yield vector


def _below_the_mean(site: Site, atom: Term, mean: Term) -> Theorem:
    if not (law := expectations.norm_of_mean(site, mean)):
        raise NoWayError
    return enough(site, [_put(site.goal, atom, law.conclusion.args[1])], law)


_OPENED: dict[str, Callable[[Site, Term, int, Term, Term], Iterator[Option]]] = {
    **dict.fromkeys(("abs", "min", "max"), _branches),
    **dict.fromkeys(("maxover", "minover"), _each_index),
    **dict.fromkeys(("norm", "sqrt"), _length),
    "pow": _root,
}
