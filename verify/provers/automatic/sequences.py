"""Invariants for induction over sums and recurrences."""

from collections.abc import Iterator
from itertools import product

from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core.binding import assign, body_at, for_range, fresh, ranged, replace
from verify.language.core.definitions import Definition
from verify.language.core.terms import NUMBERS, ONE, ZERO, Symbol, Term, conj, make, num, plus, subterms
from verify.provers.automatic.algebra import (
    atoms_of,
    factorised,
    gap,
    in_powers_of,
    nested_atoms,
    positive,
    solved,
)
from verify.solver.facts import Facts
from verify.solver.rows import side_of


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
            starts = _symbolic_starts(goal, x, facts)
            rows = (row for row in facts.index.get(side_of((x().id,), True), ()) if row.atoms == {x().id})
            if ends := [end.data for row in rows if (end := solved(row.poly, x())) and end.sort == "int"]:
                starts += [num(max(ends))] * (not starts and not _is_start(goal, x))
            yield from ((x, start) for start in starts)


def _symbolic_starts(goal: Term, x: Symbol, facts: Facts) -> list[Term]:
    """For a range that ends at x and starts at another variable: where it is empty, or has one term."""
    for total in nested_atoms(goal, "sum", "prod"):
        low, high, _ = total.args
        empty = normal(make("sub", plus(low, -1), make("sub", high, x())))
        if low.free and x not in empty.free:
            return [plus(empty, 1) if facts.entails(make("lt", empty, x())) else empty]
    return []


def _is_start(goal: Term, x: Symbol) -> bool:
    return any(x in total.args[0].free - total.args[1].free for total in nested_atoms(goal, "sum", "prod"))


def invariants(goal: Term, x: Symbol, low: Term, n: Symbol, order: int, facts: Facts) -> Iterator[Term]:
    """What may hold for all n up to x and give the goal at x. Recurrences look `order` steps back."""

    def always(formula: Term, start: Term = low) -> Term:
        return for_range(n, start, x(), formula)

    yield always(conj(*(assign(goal, {x: plus(n(), -back)}) for back in range(order))))
    for total in atoms_of(gap(goal)) if goal.op in ("le", "lt") else ():
        if total.op == "sum" and total.args[1] == x() and x in total.args[2].free:
            # The terms depend on the horizon: only the limit runs, and the bound grows with the last term.
            rest, weight, *_ = map(to_term, in_powers_of(gap(goal), total))
            so_far = make("mul", weight, total.with_args([total.args[0], n(), total.args[2]]))
            for growth in (make("div", body_at(total, n()), body_at(total, x())), ONE):
                yield always(make(goal.op, ZERO, make("add", make("mul", rest, growth), so_far)))
    for stronger in _burning_in(goal, x, facts):
        yield always(assign(stronger, {x: n()}))
    for stronger, start in _with_slack(goal, x, low):
        yield always(assign(stronger, {x: n()}), start)
    if not nested_atoms(goal, "sum"):  # the step may hold only from the second or third case
        yield from (always(assign(goal, {x: n()}), plus(low, late)) for late in (1, 2))


def _burning_in(goal: Term, x: Symbol, facts: Facts) -> Iterator[Term]:
    """A sum whose terms are cut off, or lag behind a running total S, first grows as S does."""
    total, bound = goal.args if goal.op == "le" else (goal, goal)
    clocks = [entry for entry in nested_atoms(bound, "var") if entry.args == (x(),) and entry.sort in NUMBERS]
    if total.op != "sum" or len(clocks) != 1:
        return
    (S,) = clocks
    assumed = [entry.theorem.conclusion for entry in facts.universals.values()]
    parts = (node for term in (total, *assumed) for node in subterms(term))
    lags = [n.args[1] for n in parts if n.op == "sub" and n.args[0].data == S.data and not n.args[1].loose]
    if lags or any(node.op in ("max", "min") for node in subterms(total)):
        for late in (*(make("max", ZERO, make("sub", S, lag)) for lag in lags[:1]), S):
            shifted = replace(bound, S, late, in_every_outcome=False)
            yield make("and", make("le", total, S), make("le", total, shifted))


def _with_slack(goal: Term, x: Symbol, low: Term) -> Iterator[tuple[Term, Term]]:
    """Invariants that keep some slack, each with the value of x from which it may hold."""
    poly = gap(goal) if goal.op in ("le", "lt") else {}
    totals = [a for a in atoms_of(poly) if a.op == "sum" and a.sort in NUMBERS and x in a.args[1].free]
    slacks: dict[Term, Term] = {}
    # The last term of a sum that telescopes against another.
    for total in totals:
        earlier = normal(body_at(total, plus(x(), -1)))
        if any(normal(body_at(other, x())) == earlier for other in totals if other != total):
            last = make("mul", to_term(in_powers_of(poly, total)[1]), body_at(total, total.args[1]))
            slacks = {make("add", next(iter(slacks), ZERO), last): low}
    # The last term of a sum that looks one round ahead, as in summation by parts.
    for total in totals:
        last = body_at(total, total.args[1])
        if any(entry.args[:1] == (normal(plus(x(), 1)),) for entry in nested_atoms(last, "var")):
            slacks.setdefault(make("mul", to_term(in_powers_of(poly, total)[1]), last), low)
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
        if (power := atom.args[1] if atom.op == "div" else atom).op == "pow":
            yield make("mul", atom, power.args[0])
    if all(atom.op in ("div", "pow", "exp") for atom in atoms):
        yield from (summand, make("mul", x(), summand))


def plain_invariants(definition: Definition, goal: Term) -> Iterator[list[Term]]:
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
    if starts and starts[0].body == ZERO:
        yield [always(positive(entry, True), first)]
    elif starts:
        yield [always(make("le", starts[0].body, entry))]
    step = normal(
        assign(
            make("sub", last.body, definition.symbol(plus(last.left.args[0], -1))),
            {t: plus(t(), -last.offset)},
        )
    )
    if len(starts) == 1 and definition.symbol not in step.free:
        s = fresh("s", step.free | {t})
        total = ranged("sum", s, first, t(), assign(step, {t: s()}))
        if {each.args[2] for each in nested_atoms(total, "sum")} & {
            each.args[2] for each in nested_atoms(goal, "sum")
        }:
            yield [always(make("eq", entry, make("add", starts[0].left, total)))]
