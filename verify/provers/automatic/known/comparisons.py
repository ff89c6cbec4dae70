"""The classical inequalities between several sums over one range, or between several expectations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, permutations

from verify.foundations import convex_powers, holder, moments, sizes
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import Family, body_at
from verify.language.core.terms import NUMBERS, ONE, ZERO, Term, make, num, subterms
from verify.proofs.summation import summed
from verify.provers.automatic.algebra import nested_atoms, positive
from verify.provers.automatic.known import expectations
from verify.provers.automatic.known.functions import ordered_powers
from verify.provers.automatic.site import Site
from verify.provers.probability.majorants import size
from verify.provers.probability.orders import as_power
from verify.solver.exploration import Exploration

_MOST = 10  # sums or expectations that are compared with one another
_TWO = num(2)

Found = Iterator[Theorem | None]


@dataclass(frozen=True)
class _Power:
    base: Term
    size: Term  # the base itself, if that is not negative
    order: Term

    @property
    def number(self) -> Term:
        return self.size if self.base.sort == "vector" else self.base

    @property
    def term(self) -> Term:
        return self.size if self.order == ONE else make("pow", self.size, self.order)


class _Means:
    """Expectations. `site` is where their bodies live."""

    def __init__(self, site: Site) -> None:
        self.site = site

    def body(self, node: Term) -> Term:
        return node.args[0]

    def at_most(self, low: Term, high: Term, sign: int) -> Theorem | None:
        return expectations.on_average(self.site, [(num(-sign), low), (ONE, high)], ZERO)

    def orders(self, low: _Power, high: _Power, s: Term, same: Theorem) -> Found:
        yield self.site.law(moments.jensen_convex, same, A=low.term, B=high.term, s=s)

    def holder(self, first: _Power, second: _Power) -> Found:
        if first.order == second.order == _TWO:
            yield self.site.law(moments.cauchy_schwarz, A=first.number, B=second.number)
        if first.order != _TWO or nested_atoms(self.site.goal, "abs"):
            yield self.site.law(
                holder.for_expectations, A=first.size, B=second.size, p=first.order, q=second.order
            )


class _Sums:
    """The sums over one range."""

    def __init__(self, outer: Site, total: Term) -> None:
        self.outer, self.limits = outer, {"a": total.args[0], "b": total.args[1]}
        self.site, self.index, _, self.back = outer.inside(total)

    def body(self, node: Term) -> Term:
        return body_at(node, self.index())

    def _terms(self, first: Term, second: Term) -> dict[str, Term | Family]:
        return {**self.limits, "f": Family((self.index,), first), "h": Family((self.index,), second)}

    def at_most(self, low: Term, high: Term, sign: int) -> Theorem | None:
        each = self.site.side(make("le", make("mul", num(sign), low), high))
        return each and summed(self.outer.scope, self.back(each))

    def orders(self, low: _Power, high: _Power, s: Term, same: Theorem) -> Found:
        values, each = self._terms(low.term, high.term) | {"s": s}, self.back(same)
        yield self.outer.law(holder.power_means, each, **values)
        if low.order != ONE or high.order != _TWO:
            yield self.outer.law(holder.p_norms, each, **values, r=low.order, q=high.order)

    def holder(self, first: _Power, second: _Power) -> Found:
        if first.order == second.order == _TWO:
            yield self.outer.law(holder.squares, **self._terms(first.number, second.number))
        if first.order != _TWO or nested_atoms(self.outer.goal, "abs"):
            terms = self._terms(first.size, second.size)
            yield self.outer.law(holder.for_sums, **terms, p=first.order, q=second.order)


@dataclass
class Comparisons:
    """Called again and again as new atoms turn up; each inequality is proposed once."""

    site: Site
    bodies_too: bool  # whether bodies are compared pair by pair, which costs more
    kinds: dict[object, _Means | _Sums] = field(default_factory=dict)
    done: set[object] = field(default_factory=set)

    def __call__(self, state: Exploration) -> Found:
        written = [
            node for term in (self.site.goal, *sorted(state.visited, key=hash)) for node in subterms(term)
        ]
        groups: dict[object, list[Term]] = {}
        for node in dict.fromkeys((*written, *state.active)):
            if node.op in ("sum", "expect") and node.sort in NUMBERS and not node.loose:
                groups.setdefault(tuple(map(normal, node.args[:-1])), []).append(node)
        for limits, nodes in groups.items():
            if limits not in self.kinds:
                self.kinds[limits] = _Sums(self.site, nodes[0]) if limits else _Means(self.site)
            kind = self.kinds[limits]
            for node in nodes if not limits else ():
                if node.args[0].op == "ite" and self._once("event", normal(node)):
                    yield from expectations.second_moments(self.site, node.args[0])
            yield from self._powers(kind, [kind.body(node) for node in nodes])
            if self.bodies_too:
                yield from self._pairs(
                    kind, [kind.body(node) for node in nodes if node in state.active][:_MOST]
                )
        yield from ordered_powers(self.site, list(state.active), state)

    def _once(self, *task: object) -> bool:
        first_time = task not in self.done
        self.done.add(task)
        return first_time

    def _pairs(self, kind: _Means | _Sums, bodies: Sequence[Term]) -> Found:
        """Bodies that differ by signs, roots or cases may be in order, or equal."""
        for low, high in permutations(dict.fromkeys(map(normal, bodies)), 2):
            related = low.free <= high.free or high.free <= low.free
            if (
                related
                and low.free
                and nested_atoms(make("add", low, high), "abs", "norm", "ite", "sqrt", "min", "max")
            ):
                for sign in (1, -1) if nested_atoms(high, "abs", "norm") else (1,):
                    if self._once(kind, low, high, sign):
                        yield kind.at_most(low, high, sign)

    def _powers(self, kind: _Means | _Sums, bodies: Sequence[Term]) -> Found:
        found: dict[tuple[Term, Term], None] = {}
        for body in bodies:
            base, order = (body.args[0], make("div", ONE, _TWO)) if body.op == "sqrt" else as_power(body)
            if base.free and (base.random or isinstance(kind, _Sums)):
                found[normal(base), normal(order)] = None
        found |= {
            (base, ONE): None
            for base, order in found
            if isinstance(kind, _Means) and (order != _TWO or self.bodies_too)
        }
        powers = [_power(kind.site, base, order) for base, order in found if order != ONE or len(found) > 1]
        for low, high in permutations(powers[: 2 * _MOST], 2):
            if not self._once(kind, low, high):
                continue
            if low.base == high.base:
                yield from _orders(kind, low, high)
            elif low.order == high.order and isinstance(kind, _Means):
                yield from _triangle(
                    kind.site, low, high, [each.base for each in powers if each.order == low.order]
                )
        for first, second in combinations([each for each in powers if each.order != ONE], 2):
            conjugate = make(
                "eq", make("add", *(make("div", ONE, each.order) for each in (first, second))), ONE
            )
            if (
                first.base != second.base
                and self._once(kind, conjugate, first, second)
                and kind.site.side(conjugate)
            ):
                yield from kind.holder(first, second)
        for each in powers if isinstance(kind, _Means) else ():
            if each.base.sort == "vector" and self._once("mean", each.base):
                yield expectations.norm_of_mean(kind.site, expectations.mean_vector(each.base))


def _power(site: Site, base: Term, order: Term) -> _Power:
    plain = base.sort in NUMBERS and site.scope.attempt(positive(base, False), quick=True)
    return _Power(base, base if plain else size(base), order)


def _orders(kind: _Means | _Sums, low: _Power, high: _Power) -> Found:
    site, s = kind.site, normal(make("div", high.order, low.order))
    if site.scope.facts.entails(make("and", positive(low.order, True), make("le", low.order, high.order))):
        same = make("eq", high.term, make("pow", low.term, s))
        law = site.scope.recall(same) or site.law(
            convex_powers.power_of_power, x=low.size, r=low.order, s=s, q=high.order
        )
        if law:
            yield from kind.orders(low, high, s, site.scope.prove(same, [law]))


def _triangle(site: Site, whole: _Power, part: _Power, bases: Sequence[Term]) -> Found:
    """Where one base is another plus a third, or plus what is not random."""
    if (whole.base.sort == "vector") != (part.base.sort == "vector"):
        return
    r = whole.order
    for signed in (part.base, make("neg", part.base)):
        other = normal(make("sub", whole.base, signed))
        if not other.random or other in bases or normal(make("neg", other)) in bases:
            other = other if other in bases else normal(make("neg", other))
            x, y = part.size, size(other)
            values = {"x": signed, "y": make("sub", whole.base, signed), "a": x, "b": y}
            below = site.law(sizes.added_vectors if signed.sort == "vector" else sizes.added, **values)
            sure = below and site.law(convex_powers.power_triangle, below, x=x, y=y, z=whole.size, r=r)
            if sure:
                c, last = make("pow", _TWO, make("sub", r, ONE)) if r != ONE else ONE, make("pow", y, r)
                parts = [(num(-1), whole.term), (c, part.term), *[(c, last)] * other.random]
                yield expectations.on_average(
                    site, parts, ZERO if other.random else make("mul", c, last), sure
                )
