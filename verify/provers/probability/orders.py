"""Integrability by orders: which power of the size of each part of a term has a finite expectation."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from verify import kernel
from verify.foundations import linearity, losses, moments, sizes
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import Family
from verify.language.core.terms import ONE, SPACE, ZERO, Term, make, num
from verify.language.reading.claims import Claim
from verify.proofs.lookup import facts_about, facts_mentioning, inside_range
from verify.proofs.scope import Scope, StuckError
from verify.provers.probability.majorants import Majorants, bound_of, factors, product_lemma, size
from verify.solver.derived_rules import TRUTH


@dataclass(frozen=True)
class Moment:
    """`integrable(size**order)`; without an order, `size <= bound` for a bound that is not random."""

    size: Term
    order: Term | None
    theorem: Theorem


def as_power(term: Term) -> tuple[Term, Term]:
    """(u, q) where the term is written as the q-th power of u or of its size."""
    args = term.args
    if term.op == "pow" and not args[1].random:
        base, order = args
    else:
        base, order = (args[0], num(2)) if term.op in ("mul", "dot") and args[0] == args[1] else (term, ONE)
    return base.args[0] if base.op in ("abs", "norm") else base, order


@dataclass(frozen=True)
class Orders:
    scope: Scope
    hints: Sequence[Theorem]
    found: dict[Term, Moment | None] = field(default_factory=dict)

    def integrable(self, term: Term) -> Theorem:
        absolute = self._lowered(self.of(term), ONE)
        return self._apply(linearity.small, absolute, A=term, B=size(term))

    def of(self, term: Term) -> Moment:
        """The highest order that can be shown."""
        if not term.random:
            return Moment(size(term), None, kernel.restate(TRUTH, make("le", size(term), size(term))))
        if term not in self.found:
            self.found[term] = None  # a bound that leads back here is of no use
            for way in (self._compared, self._by_parts, self._grown, self._assumed):
                with suppress(StuckError):
                    for moment in way(term):
                        best = self.found[term]
                        self.found[term] = best if best and self._at_most(moment, best) else moment
                if (best := self.found[term]) and not best.order:
                    break
        if best := self.found[term]:
            return best
        raise self._stuck(term)

    def _stuck(self, term: Term) -> StuckError:
        message = "nothing at hand shows that this is integrable"
        return StuckError(self.scope, make("integrable", size(term)), message, self.hints)

    def _at_most(self, low: Moment, high: Moment) -> bool:
        return not high.order or bool(
            low.order and self.scope.facts.entails(make("le", low.order, high.order))
        )

    def _apply(self, lemma: Claim, *shown: Theorem, **values: Term | Family) -> Theorem:
        return self.scope.apply(lemma, values, shown)

    def _lowered(self, moment: Moment, order: Term) -> Theorem:
        if not moment.order:
            bound = make("abs", bound_of(moment.theorem))
            return self._apply(moments.of_sum, moment.theorem, C=moment.size, A=bound, B=ZERO, c=ONE, r=order)
        if normal(moment.order) == normal(order):
            return moment.theorem
        if not (enough := self.scope.attempt(make("le", order, moment.order))):
            raise self._stuck(moment.size.args[0])
        return self._apply(moments.lower, moment.theorem, enough, A=moment.size, r=order, q=moment.order)

    def _below(self, term: Term, x: Moment, y: Moment, *shown: Theorem, c: Term = ONE) -> Moment:
        """For a term whose size is at most c times the sum of two others."""
        if x.order and y.order and not self._at_most(x, y) and not self._at_most(y, x):
            order: Term | None = make("min", x.order, y.order)
        else:
            order = x.order if self._at_most(x, y) else y.order
        if not order:
            bound = make("mul", c, make("add", bound_of(x.theorem), bound_of(y.theorem)))
            goal = make("le", size(term), bound)
            return Moment(size(term), None, self.scope.prove(goal, [*shown, x.theorem, y.theorem]))
        given = (*shown, self._lowered(x, order), self._lowered(y, order))
        theorem = self._apply(moments.of_sum, *given, C=size(term), A=x.size, B=y.size, c=c, r=order)
        return Moment(size(term), order, theorem)

    def _added(self, term: Term, x: Moment, y: Term) -> Moment:
        """For term == x + y."""
        values = {"x": x.size.args[0], "y": y, "a": x.size, "b": size(y)}
        lemma = sizes.added_vectors if term.sort == "vector" else sizes.added
        return self._below(term, x, self.of(y), self._apply(lemma, **values))

    def _assumed(self, term: Term) -> Iterator[Moment]:
        """From a moment of this term, or of one that differs from it by what is not random."""
        for fact in facts_mentioning(self.scope, self.hints, "integrable", term):
            (integrand,) = fact.conclusion.args
            base, order = as_power(integrand)
            if (base.sort == "vector") != (term.sort == "vector"):
                continue
            for signed in (base, make("neg", base)):
                offset = normal(make("sub", term, signed))
                if not offset.random:
                    known = Moment(size(signed), order, self._sized(fact, make("pow", size(signed), order)))
                    yield (
                        replace(known, size=size(term))
                        if signed == term
                        else self._added(term, known, offset)
                    )

    def _sized(self, fact: Theorem, power: Term) -> Theorem:
        (integrand,) = fact.conclusion.args
        if normal(integrand) == normal(power):
            return fact
        absolute = self._apply(moments.absolute, fact, A=integrand)
        return self._apply(linearity.small, absolute, A=power, B=size(integrand))

    def _compared(self, term: Term) -> Iterator[Moment]:
        for fact in facts_about(self.scope, self.hints, "le", size(term)):
            with suppress(StuckError):
                yield self._below(term, self.of(bound_of(fact)), self.of(ZERO), fact)
        for fact in facts_about(self.scope, self.hints, "eq", term) if term.op == "var" else ():
            yield self._below(term, self.of(fact.conclusion.args[1]), self.of(ZERO), fact)

    def _grown(self, term: Term) -> Iterator[Moment]:
        """A loss and its gradient grow no faster than a power of the distance from a fixed point."""
        for op in ("smooth", "lipschitz") if term.op in ("value", "grad") else ():
            for fact in facts_about(self.scope, self.hints, op, term.args[0]):
                f, X, modulus = fact.conclusion.args
                lemma = {
                    ("smooth", True): losses.smooth_growth_everywhere,
                    ("smooth", False): losses.smooth_growth,
                    ("lipschitz", True): losses.lipschitz_growth,
                }.get((op, X == SPACE))
                with suppress(StuckError):
                    if lemma:
                        both = self._apply(lemma, fact, *self.hints, f=f, X=X, L=modulus, x=term.args[1])
                        bound = kernel.conjunct(both, term.op == "grad")
                        yield self._below(term, self.of(bound_of(bound)), self.of(ZERO), bound)

    def _by_parts(self, term: Term) -> Iterator[Moment]:
        op, args = term.op, term.args
        match op:
            case "add" | "sub":
                yield self._added(term, self.of(args[0]), args[1] if op == "add" else make("neg", args[1]))
            case "min" | "max" | "ite":
                yield self._below(term, self.of(args[-2]), self.of(args[-1]))
            case "abs" | "norm":
                yield self._below(term, self.of(args[0]), self.of(ZERO))
            case "pow" | "sqrt" if not (op == "pow" and args[1].random):
                yield self._power(term, args[0], args[1] if op == "pow" else make("div", ONE, num(2)))
            case "mul" | "dot" | "neg" | "div" if not (op == "div" and args[1].random):
                yield self._product(term, *factors(term))
            case "sum" if not (args[0].random or args[1].random):
                yield self._total(term)
            case _:
                yield self._bounded(term)

    def _bounded(self, term: Term) -> Moment:
        found = Majorants(self.scope, self.hints).of(term)
        if bound_of(found).random:
            raise self._stuck(term)
        return Moment(size(term), None, found)

    def _power(self, term: Term, base: Term, exponent: Term) -> Moment:
        inner = self.of(base)
        if not inner.order:
            return self._bounded(term)
        order = normal(make("div", inner.order, exponent))
        values = {"C": size(term), "A": inner.size, "k": exponent, "q": inner.order, "r": order}
        return Moment(size(term), order, self._apply(moments.of_power, inner.theorem, **values))

    def _product(self, term: Term, x: Term, y: Term) -> Moment:
        left, right = self.of(x), self.of(y)
        a, b = (each.size if each.order else bound_of(each.theorem) for each in (left, right))
        below = self._apply(product_lemma(x, y), left.theorem, right.theorem, x=x, y=y, a=a, b=b)
        if left.order and right.order:
            s, u = left.order, right.order
            order = normal(make("div", make("mul", s, u), make("add", s, u)))
            given = below, left.theorem, right.theorem
            theorem = self._apply(moments.of_product, *given, C=size(term), A=a, B=b, s=s, u=u, r=order)
            return Moment(size(term), order, theorem)
        if not (left.order or right.order):
            return Moment(size(term), None, below)
        bounded, other, c = (right, left, b) if left.order else (left, right, a)
        return self._below(term, other, self.of(ZERO), below, bounded.theorem, c=c)

    def _total(self, term: Term) -> Moment:
        scope, index, body, back = inside_range(self.scope, term)
        each = Orders(scope, self.hints).of(body)
        if not each.order or index in each.order.free:
            return self._bounded(term)
        low, high, _ = term.args
        family, bounds = Family((index,), body), Family((index,), each.size)
        lemma = sizes.vector_total if term.sort == "vector" else sizes.total
        below = self._apply(lemma, m=low, n=high, f=family, h=bounds)
        whole = self._apply(moments.of_total, back(each.theorem), a=low, b=high, f=bounds, r=each.order)
        return self._below(term, Moment(bound_of(below), each.order, whole), self.of(ZERO), below)
