"""What to try on sums and recurrences: comparisons term by term, and invariants for induction."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations, product

from verify import kernel
from verify.kernel import KernelError
from verify.kernel.normal import normal, polynomial, to_term
from verify.language.binding import assign, body_at, for_range, fresh, ranged, replace
from verify.language.definitions import Definition
from verify.language.terms import NUMBERS, ONE, ZERO, Symbol, Term, make, num, plus, subterms
from verify.provers.automatic.algebra import (
    atoms_of,
    factorised,
    gap,
    in_powers_of,
    nested_atoms,
    positive,
    solved,
)
from verify.provers.facts import Facts


def termwise(goal: Term, facts: Facts) -> Iterator[Term]:
    """Comparisons for each index that add up to the goal.

    The gap is linearised in its sums, which is the tangent-line proof of Jensen's inequality. What is left
    is shared out evenly, or by weights that are known to sum to one.
    """
    totals = [atom for atom in nested_atoms(goal, "sum") if atom.sort in NUMBERS]
    if not totals or any(total.args[:2] != totals[0].args[:2] for total in totals):
        return
    (low, high, _), whole = totals[0].args, to_term(gap(goal))
    t, s = fresh(totals[0].hint or "t", facts.symbols | goal.free), Symbol("sum#linearised", "real")
    each, rest = ZERO, whole
    for total in totals:
        try:
            slope = kernel.differentiate(replace(whole, total, s(), in_every_outcome=False), s).slope
        except KernelError:
            return
        slope = assign(slope, {s: total})
        each = make("add", each, make("mul", slope, body_at(total, t())))
        rest = make("sub", rest, make("mul", slope, total))
    weights = [
        body_at(left, t())
        for left, right in (entry.theorem.conclusion.args for entry in facts.equations.values())
        if left.op == "sum" and right == ONE and normal(left).args[:2] == (low, high)
    ][:2]
    weights.append(make("div", ONE, plus(make("sub", high, low), 1)))
    shares = [ZERO] if not polynomial(rest) else [*(make("mul", rest, w) for w in weights), ZERO]
    shifts = [
        make("add", share, make("sub", *pair)) for share in shares[:2] for pair in permutations(weights, 2)
    ]
    for share in shares + shifts:
        yield for_range(t, low, high, positive(normal(make("add", each, share)), False))


def horizons(goal: Term, facts: Facts) -> Iterator[tuple[Symbol, Term]]:
    """The integer variables of the goal that have a least value, with that value. Limits of ranges first."""
    limits = {
        x
        for node in subterms(goal)
        if node.args and node.op in ("sum", "prod", "var")
        for x in node.args[:2][-1].free
    }
    for x in sorted(goal.free, key=lambda x: (x not in limits, x.name)):
        if x == Symbol(x.name, "int"):
            rows = (row for row in facts.index.get(((x().id,), True), ()) if row.atoms == {x().id})
            if ends := [end.data for row in rows if (end := solved(row.poly, x())) and end.sort == "int"]:
                yield x, num(max(ends))


def strengthenings(goal: Term, x: Symbol, low: Term) -> Iterator[tuple[Term, Term]]:
    """Invariants that keep some slack, each with the value of x from which it may hold."""
    poly = gap(goal) if goal.op in ("le", "lt") else {}
    totals = [a for a in atoms_of(poly) if a.op == "sum" and a.sort in NUMBERS and x in a.args[1].free]
    slacks = {}
    # The last term of a sum that telescopes against another.
    for total in totals:
        earlier = normal(body_at(total, plus(x(), -1)))
        if any(normal(body_at(other, x())) == earlier for other in totals if other != total):
            last = make("mul", to_term(in_powers_of(poly, total)[1]), body_at(total, total.args[1]))
            slacks = {make("add", next(iter(slacks), ZERO), last): low}
    # The slack at the start, fading as a part of a summand does.
    for total, (ahead, start) in product(totals, ((0, plus(low, -1)), (1, plus(low, -1)), (0, low))):
        for part in _fading(normal(body_at(total, plus(total.args[1], ahead))), x):
            first, spare = (_written_out(assign(term, {x: start})) for term in (part, to_term(poly)))
            defined = not any(
                ZERO in node.args for node in nested_atoms(make("add", first, spare), "div", "pow", "log")
            )
            if x in part.free and ZERO not in (first, spare) and defined:
                slacks.setdefault(normal(make("mul", spare, make("div", part, first))), start)
    for slack, start in slacks.items():
        yield make("le", make("add", goal.args[0], slack), goal.args[1]), start


def _written_out(term: Term) -> Term:
    """With each sum of at most one term replaced by its value."""
    for total in reversed(nested_atoms(term, "sum")):
        low, high, _ = total.args
        if total.sort in NUMBERS and low.op == high.op == "num" and high.data <= low.data:
            value = body_at(total, low) if high == low else ZERO
            return _written_out(replace(normal(term), total, value, in_every_outcome=True))
    return normal(term)


def _fading(summand: Term, x: Symbol) -> Iterator[Term]:
    atoms = atoms_of(polynomial(summand))
    for atom in atoms:
        if atom.op == "div":
            yield from (make("div", ONE, to_term(f)) for f, _ in factorised(polynomial(atom.args[1]))[1])
    if all(atom.op in ("div", "pow", "exp") for atom in atoms):
        yield from (summand, make("mul", x(), summand))


def plain_invariants(definition: Definition) -> Iterator[list[Term]]:
    """What may hold for all entries of a sequence. In each group, the first that holds is enough."""
    *starts, last = definition.clauses
    if definition.symbol.arity != 1 or last.start is not None or definition.symbol.random:
        return
    (span,) = last.ranges
    t, first = span.index, plus(span.low, last.offset)
    earliest, latest = starts[0].left.args[0] if starts else first, span.high and plus(span.high, last.offset)
    entry = definition.symbol(t())

    def always(formula: Term, low: Term = earliest) -> Term:
        return for_range(t, low, latest, formula)

    if entry.sort == "vector":
        domains = dict.fromkeys(node.args[0] for node in subterms(last.body) if node.op == "proj")
        yield [always(make("member", entry, domain)) for domain in domains]
        return
    yield [always(positive(entry, True)), always(positive(entry, False))]
    yield [always(positive(entry, True), first)] if starts else []
    step = normal(
        assign(
            make("sub", last.body, definition.symbol(plus(last.left.args[0], -1))),
            {t: plus(t(), -last.offset)},
        )
    )
    if len(starts) == 1 and definition.symbol not in step.free:
        s = fresh("s", step.free | {t})
        total = ranged("sum", s, first, t(), assign(step, {t: s()}))
        yield [always(make("eq", entry, make("add", starts[0].left, total)))]
