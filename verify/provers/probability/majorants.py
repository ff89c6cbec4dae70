"""Bounding the size of a random term by a linear combination of terms that are known to be integrable."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce

from verify import kernel
from verify.foundations import geometry, losses, sizes
from verify.kernel import Theorem
from verify.language.core.binding import Family
from verify.language.core.terms import ONE, SPACE, ZERO, Symbol, Term, make, num
from verify.language.reading.claims import Claim
from verify.proofs.lookup import along, facts_about, first, inside_range
from verify.proofs.scope import Scope, StuckError
from verify.solver.derived_rules import TRUTH, conjuncts, defining, negation, worded

_Attempts = Iterator[Callable[[], Theorem]]


def size(term: Term) -> Term:
    return make("norm" if term.sort == "vector" else "abs", term)


def bound_of(theorem: Theorem) -> Term:
    return theorem.conclusion.args[1]


@dataclass(frozen=True)
class Majorants:
    scope: Scope
    hints: Sequence[Theorem]
    open: frozenset[Symbol | Term] = frozenset()  # what is being replaced, lest it go round in circles

    def of(self, term: Term) -> Theorem:
        """`size(term) <= M`. The term is bounded if M is not random."""
        if not term.random:
            return self._itself(term)
        message = "nothing at hand shows that this is integrable"
        stuck = StuckError(self.scope, make("integrable", size(term)), message, self.hints)
        found = first(self._attempts(term), stuck)
        return worded(found, make("le", size(term), bound_of(found)))

    def _itself(self, term: Term) -> Theorem:
        return kernel.restate(TRUTH, make("le", size(term), size(term)))

    def _facts(self, op: str, term: Term, position: int = 0) -> Iterator[Theorem]:
        return facts_about(self.scope, self.hints, op, term, position)

    def _apply(self, lemma: Claim, *shown: Theorem, **values: Term | Family) -> Theorem:
        return self.scope.apply(lemma, values, [*shown, *self.hints])

    def _attempts(self, term: Term) -> _Attempts:
        """Fixed bounds first, since only they can multiply."""
        if term.sort == "vector":
            for inside in self._memberships(term):
                yield partial(self._point, term, inside)
        for fact in self._facts("le", size(term)):
            if not bound_of(fact).random:
                yield partial(worded, fact, make("le", size(term), bound_of(fact)))
        for _ in self._facts("integrable", size(term)):
            yield partial(self._itself, term)
        if term.sort != "vector":
            for _ in self._facts("integrable", term):
                yield partial(self._apply, sizes.nonnegative, x=term, a=term)
        if term.op != "var":
            yield partial(self._by_parts, term)
        if term not in self.open:
            yield from replace(self, open=self.open | {term})._by_comparison(term)
        for other, equation in self._equations(term):
            yield partial(other._unfolded, term, equation)

    def _equations(self, term: Term) -> Iterator[tuple[Majorants, Theorem]]:
        if term.op == "var" and term.data not in self.open:
            other = replace(self, open=self.open | {term.data})
            for equation in self._facts("eq", term):
                yield other, worded(equation, make("eq", term, equation.conclusion.args[1]))

    def _unfolded(self, term: Term, equation: Theorem) -> Theorem:
        found = self.of(equation.conclusion.args[1])
        return along(equation, make("le", size(term), bound_of(found)), partial(worded, found))

    def _by_comparison(self, term: Term) -> _Attempts:
        def between(*facts: Theorem) -> Theorem:
            ends = [self.of(end) for fact in facts for end in fact.conclusion.args if end != term]
            limit = reduce(partial(make, "add"), map(bound_of, ends))
            return self.scope.solve(make("le", size(term), limit), [*facts, *ends])

        for above in self._facts("le", size(term)):
            yield lambda above=above: self.scope.solve(  # type: ignore[misc]
                make("le", size(term), bound_of(found := self.of(bound_of(above)))), [above, found]
            )
        for above in self._facts("le", term) if term.sort != "vector" else ():
            yield from (partial(between, below, above) for below in self._facts("le", term, 1))
            yield partial(between, above)

    def _memberships(self, term: Term) -> Iterator[Theorem]:
        if term.op in ("proj", "argmin"):
            names = ("X", "v") if term.op == "proj" else ("X", "g", "v")
            law = defining(f"def:{term.op}", **dict(zip(names, term.args, strict=True)))
            yield kernel.modus_ponens(law, self.scope.prove(law.conclusion.args[0]))
        yield from self._facts("member", term)

    def _anchor(self, domain: Term) -> Theorem:
        """Some fixed point lies in the domain."""
        return next(self._memberships(make("proj", domain, make("zero"))))

    def _point(self, term: Term, inside: Theorem) -> Theorem:
        anchor = self._anchor(domain := inside.conclusion.args[1])
        return self._apply(sizes.point, inside, anchor, X=domain, x=term, z=anchor.conclusion.args[0])

    def _pair(self, lemma: Claim, x: Term, y: Term) -> Theorem:
        left, right = self.of(x), self.of(y)
        return self._apply(lemma, left, right, x=x, y=y, a=bound_of(left), b=bound_of(right))

    def _product(self, term: Term) -> Theorem:
        """`size(term) <= a*b`, for a product, a quotient by what is fixed, or an inner product."""
        x, y = factors(term)
        return self._pair(product_lemma(x, y), x, y)

    def _by_parts(self, term: Term) -> Theorem:
        op, args, vector = term.op, term.args, term.sort == "vector"
        match op:
            case "add" | "sub" if vector:
                return self._pair(
                    sizes.added_vectors, args[0], args[1] if op == "add" else make("neg", args[1])
                )
            case "add" | "sub":
                return kernel.conjunct(self._pair(sizes.added, *args), op == "sub")
            case "min" | "max":
                return kernel.conjunct(self._pair(sizes.chosen, *args), op == "max")
            case _ if _is_product(term):
                found = self._product(term)
                if not all(factor.random for factor in bound_of(found).args):
                    return found
            case "abs" | "norm":
                inner = self.of(args[0])
                return self._apply(sizes.nonnegative, inner, x=term, a=bound_of(inner))
            case "sqrt":
                square = self._square(args[0])
                return self._apply(sizes.root, *conjuncts(square), y=args[0], b=_side(square))
            case "pow" if not args[1].random:
                base = self.of(args[0])
                lemma = sizes.low_power if bound_of(base).random else sizes.power
                return self._apply(lemma, base, x=args[0], r=args[1], a=bound_of(base))
            case "sum" | "minover" | "maxover" if not (args[0].random or args[1].random):
                if op == "sum":
                    return self._over_range(sizes.vector_total if vector else sizes.total, term)
                return kernel.conjunct(self._over_range(sizes.extremes, term), op == "maxover")
            case "ite":
                return self._conditional(term)
            case "grad" | "value":
                return self._loss(term)
        raise StuckError(self.scope, make("integrable", size(term)), "this may not be integrable", self.hints)

    def _over_range(self, lemma: Claim, term: Term) -> Theorem:
        scope, index, body, back = inside_range(self.scope, term)
        inner, squared = replace(self, scope=scope), lemma is sizes.square_total
        each = inner._square(body) if squared else inner.of(body)
        f, h = Family((index,), body), Family((index,), _side(each) if squared else bound_of(each))
        return self._apply(lemma, back(each), m=term.args[0], n=term.args[1], f=f, h=h)

    def _conditional(self, term: Term) -> Theorem:
        condition, branches = term.args[0], term.args[1:]
        if condition.random:
            shown = [self.of(branch) for branch in branches]
            return self.scope.solve(make("le", size(term), make("add", *map(bound_of, shown))), shown)
        cases = (condition, negation(condition))
        shown = [
            replace(self, scope=self.scope.assuming(c)).of(b) for c, b in zip(cases, branches, strict=True)
        ]
        goal = make("le", size(term), make("ite", condition, *map(bound_of, shown)))
        return self.scope.solve(goal, list(map(kernel.discharge, cases, shown)))

    def _loss(self, term: Term) -> Theorem:
        loss, x = term.args
        for bounded in self._facts("lipschitz", loss):
            _, domain, G = bounded.conclusion.args
            if domain == SPACE:
                if term.op == "grad":
                    return self._apply(losses.bounded_gradient, bounded, x=x, f=loss, G=G)
                continue
            inside = next(self._memberships(x), None) or self.scope.prove(
                make("member", x, domain), self.hints
            )
            values = {"X": domain, "x": x, "f": loss, "G": G}
            if term.op == "grad":
                return self._apply(geometry.bounded_gradient, bounded, inside, **values)
            for convex in (c for c in self._facts("convex", loss) if c.conclusion.args[1] == domain):
                anchor = self._anchor(domain)
                values |= {"z": anchor.conclusion.args[0], "mu": convex.conclusion.args[2]}
                return self._apply(sizes.loss, bounded, inside, convex, anchor, **values)
        raise StuckError(self.scope, make("integrable", size(term)), "the loss may be unbounded", self.hints)

    def _square(self, term: Term) -> Theorem:
        """`M >= 0 and abs(term) <= M**2`, which asks less of the term than a bound by M."""
        stuck = StuckError(self.scope, make("integrable", make("sqrt", term)))
        found = first(self._square_attempts(term), stuck)
        side = _side(found)
        return worded(found, _squared(term, side))

    def _square_attempts(self, term: Term) -> _Attempts:
        args = term.args
        if term.random and term.op in ("add", "sub"):
            yield partial(self._square_sum, args[0], args[1] if term.op == "add" else make("neg", args[1]))
        if term.random and term.op == "sum" and not (args[0].random or args[1].random):
            yield partial(self._over_range, sizes.square_total, term)
        if term.random and _is_product(term):
            x, y = sorted(factors(term), key=lambda factor: factor.random)
            if not x.random and x.sort != "vector":
                yield partial(self._square_scaled, x, y)
            yield partial(self._square_product, term, *factors(term))
        yield partial(self._square_product, term, ONE, term)
        for other, equation in self._equations(term):
            yield partial(other._square_unfolded, term, equation)

    def _square_unfolded(self, term: Term, equation: Theorem) -> Theorem:
        found = self._square(equation.conclusion.args[1])
        return along(equation, _squared(term, _side(found)), partial(worded, found))

    def _square_sum(self, x: Term, y: Term) -> Theorem:
        left, right = self._square(x), self._square(y)
        shown = conjuncts(left) + conjuncts(right)
        return self._apply(sizes.square_added, *shown, x=x, y=y, a=_side(left), b=_side(right))

    def _square_scaled(self, x: Term, y: Term) -> Theorem:
        square = self._square(y)
        return self._apply(sizes.square_scaled, *conjuncts(square), x=x, y=y, a=size(x), b=_side(square))

    def _square_product(self, term: Term, x: Term, y: Term) -> Theorem:
        factors = [self.of(x), self.of(y)]
        a, b = map(bound_of, factors)
        signs = [
            self._apply(sizes.sign, factor, x=factor.conclusion.args[0], a=bound_of(factor))
            for factor in factors
        ]
        product = self._product(make("dot" if x.sort == "vector" else "mul", x, y))
        return self._apply(sizes.square_product, product, *signs, x=term, a=a, b=b)


def _is_product(term: Term) -> bool:
    if term.op == "pow":
        return term.args[1].op == "num" and term.args[1].sort == "int" and 2 <= term.args[1].data <= 8
    return term.op in ("mul", "dot", "neg") or (term.op == "div" and not term.args[1].random)


def product_lemma(x: Term, y: Term) -> Claim:
    """The one that bounds the size of the product of these factors."""
    if x.sort == "vector":
        return sizes.inner_product
    return sizes.scaled if y.sort == "vector" else sizes.multiplied


def factors(term: Term) -> tuple[Term, Term]:
    """Two terms whose product this is, a number before a vector."""
    x, y = term.args[0], term.args[-1]
    match term.op:
        case "neg":
            return num(-1), x
        case "div":
            return make("div", ONE, y), x
        case "pow" if x.op == "norm" and y.data % 2 == 0:
            return (
                (x.args[0], x.args[0])
                if y.data == 2
                else (make("pow", x, num(2)), make("pow", x, num(y.data - 2)))
            )
        case "pow":
            return x, x if y.data == 2 else make("pow", x, num(y.data - 1))
    return (y, x) if x.sort == "vector" and y.sort != "vector" else (x, y)


def _side(square: Theorem) -> Term:
    return square.conclusion.args[0].args[1]


def _squared(term: Term, side: Term) -> Term:
    return make("and", make("le", ZERO, side), make("le", size(term), make("pow", side, num(2))))
