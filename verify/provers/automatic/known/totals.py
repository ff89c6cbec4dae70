"""Facts about sums, products and extrema over a range."""

from collections.abc import Iterator

from verify import kernel
from verify.foundations import laws, products, sizes, sums
from verify.kernel import DEFINITIONS, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core.binding import Family, assign, body_at
from verify.language.core.terms import BY_ID, NUMBERS, ONE, Symbol, Term, make, plus
from verify.proofs.summation import summed
from verify.provers.automatic.algebra import atoms_of, in_powers_of, nested_atoms, positive
from verify.provers.automatic.site import Site
from verify.solver.atoms import summand
from verify.solver.exploration import Exploration
from verify.solver.facts import Facts


def over(total: Term) -> dict[str, Term | Family]:
    """The values of a lemma's limits and terms."""
    return {"a": total.args[0], "b": total.args[1], "f": summand(total)}


def distributions(total: Term, facts: Facts) -> Iterator[Term]:
    """The sums over the same range that are known to be one."""
    for entry in facts.equations.values():
        left, right = entry.theorem.conclusion.args
        if right == ONE and normal(left).op == "sum" and normal(left).args[:2] == total.args[:2]:
            yield normal(left)


def facts_on(site: Site, atom: Term, state: Exploration) -> Iterator[Theorem | None]:
    if atom.op in ("maxover", "minover"):
        low, high, body = atom.args
        greatest = atom.op == "maxover"
        if greatest and body.op in ("abs", "norm"):
            law = site.law(DEFINITIONS["def:maxover"], **over(atom))
            first = law and kernel.specialize(kernel.conjunct(law, 0), low)
            yield first and site.side(positive(atom, False), first)
        if low == high:
            yield site.law(laws.only_maximum if greatest else laws.only_minimum, **over(atom))
        elif normal(atom.with_args([low, plus(high, -1), body])) in state.active:
            yield site.law(laws.last_maximum if greatest else laws.last_minimum, **over(atom))
    elif atom.op == "prod" and not atom.loose:
        yield site.law(products.small, **over(atom)) or site.law(products.nonnegative, **over(atom))
    elif atom.op == "sum" and atom.sort in NUMBERS:
        yield from _one_round_later(site, atom, state)
        if any(state.facts.recall(positive(atom, strict)) for strict in (False, True)):
            yield from _single_terms(site, atom, state)
            yield from () if state.facts.entails(positive(atom, True)) else _positive(site, atom, state)


def _single_terms(site: Site, total: Term, state: Exploration) -> Iterator[Theorem | None]:
    """A term that the goal has is at most the sum, if the goal has the sum too or it is one."""
    if total in nested_atoms(site.goal, "sum") or total in distributions(total, state.facts):
        entries = (
            e for e in nested_atoms(site.goal, "var", "coordinate") if e.args and e.free & total.args[2].free
        )
        for j in dict.fromkeys(entry.args[-1] for entry in entries):
            if j.free and not j.free & total.args[1].free:
                yield site.law(sums.one_term, **over(total), j=j)


def _positive(site: Site, total: Term, state: Exploration) -> Iterator[Theorem | None]:
    """A sum of nonnegative terms is positive if its first term is, or if it is a mean of positive numbers."""
    low = total.args[0]
    if any(entry.args and entry in state.active for entry in nested_atoms(body_at(total, low), "var")):
        yield site.law(sums.one_term, **over(total), j=low)
    t = summand(total).indices[0]
    for weights in distributions(total, state.facts):
        rest, *factor = in_powers_of(polynomial(summand(total).body), normal(body_at(weights, t())))
        if len(factor) == 1 and not rest:
            values = over(total) | {"w": summand(weights), "f": Family((t,), to_term(factor[0]))}
            yield site.law(laws.mean_positive, **values)


def _one_round_later(site: Site, total: Term, state: Exploration) -> Iterator[Theorem | None]:
    """Where each term depends on the last index n, through a factor that they all gain from n - 1 to n."""
    low, high, body = total.args
    for n in sorted(high.free & body.free, key=lambda x: x.name):
        before = assign(total, {n: plus(n(), -1)}) if n == Symbol(n.name, "int") else None
        if (
            before
            and n not in low.free
            and all(each in state.active for each in atoms_of(polynomial(before)))
        ):
            inner, index, earlier, back = site.inside(before)
            now = body_at(total, index())
            gained = make("mul", _gain(now, n), earlier)
            if index not in gained.args[0].free and (each := inner.side(make("eq", now, gained))):
                yield summed(site.scope, back(each))


def _gain(term: Term, n: Symbol) -> Term:
    """The ratio of a monomial to its value at n - 1, from its products and powers."""
    ratio = ONE
    for atom in (BY_ID[each] for monomial in polynomial(term) for each in monomial):
        inverted = atom.op == "div"
        factor = atom.args[1] if inverted else atom
        if n in factor.free and factor.op in ("prod", "pow", "exp"):
            if factor.op == "prod":
                gain = body_at(factor, factor.args[1])
            else:
                exponent = factor.args[-1]
                step = normal(make("sub", exponent, assign(exponent, {n: plus(n(), -1)})))
                gain = factor.with_args([*factor.args[:-1], step])
            ratio = make("div" if inverted else "mul", ratio, gain)
    return ratio


def vector_sums(site: Site, atom: Term) -> Iterator[Theorem | None]:
    """The triangle inequality for a sum of vectors, and its inner product with another vector."""
    for total in (
        dict.fromkeys(arg for arg in atom.args if arg.op == "sum") if atom.op in ("norm", "dot") else ()
    ):
        low, high, _ = total.args
        if atom.args[0] == atom.args[-1]:
            f = summand(total)
            yield site.law(sizes.vector_total, m=low, n=high, f=f, h=Family(f.indices, make("norm", f.body)))
        else:
            yield site.law(sums.dot_sum, **over(total), v=atom.args[atom.args[0] == total])
