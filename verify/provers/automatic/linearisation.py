"""Inequalities for each term of a sum, or in each outcome, that add up to a goal.

The gap of the goal is linearised in its sums or expectations, which is the tangent-line proof of Jensen's
inequality. Hypotheses on them enter with Lagrange multipliers.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from verify import kernel
from verify.foundations import sums
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import quotient
from verify.language.core.binding import assign, body_at, for_range, fresh, replace
from verify.language.core.terms import BY_ID, NUMBERS, ONE, ZERO, Symbol, Term, make, num, plus, subterms
from verify.proofs.lookup import facts_mentioning
from verify.provers.automatic.algebra import gap, nested_atoms, positive
from verify.provers.automatic.known.expectations import limits_of, total_of
from verify.provers.automatic.known.totals import distributions, over
from verify.provers.automatic.site import Site
from verify.provers.automatic.steps import readable
from verify.provers.probability.means import Parts
from verify.provers.probability.randomness import over_sum

_VALUE = Symbol("sum#linearised", "real")


@dataclass(frozen=True)
class Pointwise:
    """`0 <= rest + the sum of c*A` in each outcome, to be averaged."""

    parts: Parts
    rest: Term
    facts: Sequence[Theorem]  # the hypotheses that lead from its average to the goal

    def formula(self, *, strict: bool = False) -> Term:
        return positive(total_of([(readable(c), A) for c, A in self.parts], readable(self.rest)), strict)


def outermost(term: Term, op: str) -> list[Term]:
    """The numbers with this operator, as written, that are inside no other."""
    if term.op in (op, "expect"):
        return [term] * (term.op == op and term.sort in NUMBERS and not term.loose)
    return list(dict.fromkeys(node for arg in term.args for node in outermost(arg, op)))


def _slope(function: Term, at: Term, value: Term | None = None) -> Term:
    """Raises KernelError if there is no derivative."""
    slope = kernel.differentiate(replace(function, at, _VALUE(), in_every_outcome=False), _VALUE).slope
    return normal(assign(slope, {_VALUE: value or at}))


def _tangent(whole: Term, nodes: Sequence[Term]) -> tuple[list[Term], Term]:
    """The slope in each node, and what is left of the whole."""
    slopes = [_slope(whole, node) for node in nodes]
    return slopes, normal(make("sub", whole, total_of(list(zip(slopes, nodes, strict=True)), ZERO)))


def _with_hypotheses(site: Site, whole: Term, op: str) -> Iterator[tuple[Term, list[Theorem]]]:
    """The gap, less a multiple of a hypothesis's gap that removes the hypothesis's bound from it."""
    known = [entry.theorem for entry in site.scope.facts.known.values()]
    known += facts_mentioning(site.scope, site.hints, "le", whole) if op == "expect" else ()
    inside = frozenset().union(*(node.free for node in outermost(whole, op)))
    tightened = whole
    used: list[Theorem] = []
    for fact in {
        normal(each.conclusion): each for each in known if each.conclusion.op in ("le", "lt", "eq")
    }.values():
        low, bound = fact.conclusion.args
        if (
            (op == "expect" or fact.conclusion.op != "eq")
            and low.op == op
            and low.sort in NUMBERS
            and not outermost(bound, op)
            and polynomial(bound)
        ):
            room = make("sub", bound, low)
            own = sorted((bound.free & whole.free) - inside - low.free, key=lambda x: x.name)
            if own and own[0] == Symbol(own[0].name, "real"):
                part = {m: c for m, c in polynomial(whole).items() if any(own[0] in BY_ID[a].free for a in m)}
                multiplier = assign(make("div", to_term(part), bound), {own[0]: ONE})
                without = make("sub", tightened, to_term(part))
                tightened, used = make("add", without, make("mul", multiplier, low)), [*used, fact]
            elif low not in outermost(whole, op):
                with suppress(KernelError):
                    rest = _tangent(whole, outermost(whole, op))[1]
                    yield make("sub", whole, make("mul", make("div", rest, bound), room)), [fact]
    if used:
        yield tightened, used


def pointwise(site: Site) -> Iterator[Pointwise]:
    plain, laws = make("sub", *reversed(site.goal.args)), []
    for total in outermost(plain, "sum"):
        if (mean := total.args[2]).op == "expect" and mean.sort in NUMBERS:
            inner = total.with_args([*total.args[:2], mean.args[0]])
            laws.append(kernel.conjunct(over_sum(site.scope, inner, site.hints), 1))
            plain = replace(plain, total, make("expect", inner), in_every_outcome=False)
    for whole in _with_tangents(plain, "expect"):
        for each, facts in (*_with_hypotheses(site, whole, "expect"), (whole, [])):
            nodes = outermost(each := _tidied(each), "expect")
            with suppress(KernelError):
                slopes, rest = _tangent(each, nodes)
                parts = [(c, node.args[0]) for c, node in zip(slopes, nodes, strict=True) if c != ZERO]
                yield (tangent := Pointwise(parts, rest, [*facts, *laws]))
                # As in Chebyshev's inequality, where the event names the moment that bounds it.
                for unit in (inner for _, A in parts if A.op == "ite" for inner in outermost(A, "expect")):
                    yield Pointwise([*parts, (make("div", rest, unit), unit.args[0])], ZERO, tangent.facts)
                yield from _centred(site, tangent)
    yield from _chords(site)


def _with_tangents(whole: Term, op: str) -> Iterator[Term]:
    """Also with the tangent of log at 1 and that of exp at 0, as in the analysis of exponential weights."""
    yield whole
    for node in subterms(whole):
        if node.op in ("log", "exp") and not node.loose and not node.random and outermost(node, op):
            tangent = plus(node.args[0], 1 if node.op == "exp" else -1)
            yield replace(whole, node, tangent, in_every_outcome=False)


def _chords(site: Site) -> Iterator[Pointwise]:
    """A convex function of a bounded variable lies below its chord, as in Hoeffding's lemma."""
    for mean in outermost(site.goal.args[0], "expect"):
        (f,) = mean.args
        A, *others = _variables(f) or [f]
        for low, high in (
            zip(limits_of(site, A, 1), limits_of(site, A, 0), strict=False) if f != A and not others else ()
        ):
            first, last = (replace(f, A, end, in_every_outcome=False) for end in (low, high))
            slope = make("div", make("sub", last, first), make("sub", high, low))
            yield Pointwise([(num(-1), f), (slope, A)], make("sub", first, make("mul", slope, low)), [])


def _variables(term: Term) -> list[Term]:
    return [
        node
        for node in subterms(term)
        if node.op == "var" and node.random and node.sort in NUMBERS and not node.loose
    ]


def _tidied(term: Term) -> Term:
    """In normal form, so that what cancels is gone, but with each expectation as it was written."""
    tidy = normal(term)
    for node in outermost(term, "expect"):
        tidy = replace(tidy, normal(node), node, in_every_outcome=False)
    return tidy


def _centred(site: Site, plain: Pointwise) -> Iterator[Pointwise]:
    """Less the tangent at the mean of each variable, whose expectation is zero."""
    total = plain.formula().args[1]
    parts, rest, facts = list(plain.parts), plain.rest, list(plain.facts)
    means = {}
    for A in _variables(total):
        given = (
            f
            for f in facts_mentioning(site.scope, site.hints, "eq", A)
            if f.conclusion.args[0].op == "expect"
        )
        fact = next((f for f in given if f.conclusion.args[0].args[0] == A), None)
        means[A] = fact.conclusion.args[1] if fact else make("expect", A)
        facts += filter(None, [fact])
    for A, mean in means.items():
        slope = _slope(total, A)
        for other, value in means.items():
            slope = normal(replace(slope, other, value, in_every_outcome=False))
        if slope != ZERO and not slope.random:
            parts, rest = [*parts, (make("neg", slope), A)], make("add", rest, make("mul", slope, mean))
    if len(parts) > len(plain.parts):
        yield Pointwise(parts, rest, facts)


def termwise(site: Site) -> Iterator[tuple[Term, list[Theorem]]]:
    """Comparisons for each index, with the facts that lead from their sum to the goal."""
    whole = to_term(gap(site.goal))
    wholes: list[tuple[Term, list[Theorem]]] = [(each, []) for each in _with_tangents(whole, "sum")]
    for square in nested_atoms(whole, "dot"):
        total = square.args[0]
        if (
            total.op == "sum"
            and total == square.args[1]
            and (law := site.law(sums.dot_sum, **over(total), v=total))
        ):
            tangent = make("sub", make("mul", num(2), law.conclusion.args[1]), square)
            wholes = [(replace(whole, square, tangent, in_every_outcome=False), [law])]
    wholes += _with_hypotheses(site, wholes[0][0], "sum")
    rooted = any(nested_atoms(root, "sum") for root in nested_atoms(whole, "sqrt"))  # better squared first
    for refined in (False,) if rooted else (False, True):
        for each, facts in wholes:
            with suppress(KernelError):
                yield from ((formula, facts) for formula in _shared_out(site, normal(each), refined))


def _shared_out(site: Site, whole: Term, refined: bool) -> Iterator[Term]:
    """What the tangent leaves is shared out evenly, or by weights that are known to sum to one."""
    facts = site.scope.facts
    totals = [atom for atom in nested_atoms(whole, "sum") if atom.sort in NUMBERS]
    if not totals or any(total.args[:2] != totals[0].args[:2] for total in totals):
        return
    low, high, _ = totals[0].args
    t = fresh(totals[0].hint or "t", facts.symbols | whole.free)
    for total in totals:  # in units of the divergence, which the multipliers go with
        if (
            nested_atoms(body_at(total, t()), "log")
            and (unit := _slope(whole, total)).op == "num"
            and unit.data
        ):
            whole = normal(make("div", whole, num(abs(unit.data))))
    slopes, rest = _tangent(whole, totals)
    each = total_of([(slope, body_at(total, t())) for slope, total in zip(slopes, totals, strict=True)], ZERO)
    even = make("div", ONE, plus(make("sub", high, low), 1))
    weights = [*[body_at(total, t()) for total in distributions(totals[0], facts)][:2], even]
    shares = [ZERO] if rest == ZERO else [*(make("mul", rest, w) for w in weights), ZERO]
    shifts = [make("sub", *pair) for pair in permutations(weights, 2)]
    if refined:
        bodies = [*_secants(whole, totals, t, weights), *_levelled(each, rest, weights)]
        bodies += [
            make("add", each, make("div", shift, num(2))) for shift in shifts if even not in shift.args
        ]
        if len(weights) > 2 and rest != ZERO:  # as in Pinsker's inequality
            shifts = [shift for shift in shifts if even not in shift.args]
            mixed = (make("add", weights[0], make("mul", num(Fraction(k, 6)), shifts[1])) for k in (2, 3, 4))
            bodies += [
                make("add", each, make("add", make("mul", rest, w), s))
                for w in mixed
                for s in (ZERO, *shifts)
            ]
    else:
        shares += [make("add", share, shift) for share in shares[:2] for shift in shifts]
        bodies = [make("add", each, share) for share in shares]
    yield from (for_range(t, low, high, positive(normal(body), False)) for body in bodies)


def _levelled(each: Term, rest: Term, weights: Sequence[Term]) -> Iterator[Term]:
    """With the multiplier at which the term is stationary where two weights agree."""
    for weight, other in permutations(weights, 2):
        if weight.op == "var" and weight in nested_atoms(each, "var"):
            body = make("add", each, make("mul", rest, other))
            with suppress(KernelError):
                yield make("sub", body, make("mul", _slope(body, weight, other), make("sub", weight, other)))


def _secants(whole: Term, totals: Sequence[Term], t: Symbol, weights: Sequence[Term]) -> Iterator[Term]:
    """A product of sums is opened in one factor only, so that a term can be compared with its own sum."""
    parts, rest = [], {}
    for monomial, c in polynomial(whole).items():
        if total := next((BY_ID[atom] for atom in monomial if BY_ID[atom] in totals), None):
            parts.append((to_term({quotient(monomial, [total.id]): c}), body_at(total, t())))
        else:
            rest[monomial] = c
    if any(nested_atoms(factor, "sum") for factor, _ in parts):
        yield from (
            total_of(parts, make("mul", to_term(rest), w)) for w in (weights if rest else weights[:1])
        )
