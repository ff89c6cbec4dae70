"""What to try on sums and recurrences: comparisons term by term, and invariants for induction."""

from collections.abc import Iterator, Sequence
from itertools import permutations, product

from verify import kernel
from verify.foundations import laws, sums
from verify.kernel import KernelError
from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core.binding import Family, assign, body_at, for_range, fresh, ranged, replace
from verify.language.core.definitions import Definition
from verify.language.core.terms import NUMBERS, ONE, ZERO, Symbol, Term, conj, make, num, plus, subterms
from verify.language.reading.claims import Claim
from verify.provers.automatic.algebra import (
    atoms_of,
    factorised,
    gap,
    in_powers_of,
    nested_atoms,
    positive,
    solved,
)
from verify.solver.atoms import summand
from verify.solver.exploration import Exploration
from verify.solver.facts import Facts


def termwise(goal: Term, facts: Facts) -> Iterator[Term]:
    """Comparisons for each index that add up to the goal.

    The gap is linearised in its sums, which is the tangent-line proof of Jensen's inequality. What is left
    is shared out evenly, or by weights that are known to sum to one.
    """
    totals = [atom for atom in nested_atoms(goal, "sum") if atom.sort in NUMBERS]
    if not totals or any(total.args[:2] != totals[0].args[:2] for total in totals):
        return
    yield from _linearised(to_term(gap(goal)), totals, facts)
    for logarithm in nested_atoms(goal, "log"):
        if logarithm.args[0] in totals:  # its tangent at 1, as in the analysis of exponential weights
            tangent = make("sub", logarithm.args[0], ONE)
            whole = replace(to_term(gap(goal)), logarithm, tangent, in_every_outcome=False)
            yield from _linearised(normal(whole), totals, facts)


def _linearised(whole: Term, totals: Sequence[Term], facts: Facts) -> Iterator[Term]:
    low, high, _ = totals[0].args
    t, s = fresh(totals[0].hint or "t", facts.symbols | whole.free), Symbol("sum#linearised", "real")
    each, rest = ZERO, whole
    for total in totals:
        try:
            slope = kernel.differentiate(replace(whole, total, s(), in_every_outcome=False), s).slope
        except KernelError:
            return
        slope = assign(slope, {s: total})
        each = make("add", each, make("mul", slope, body_at(total, t())))
        rest = make("sub", rest, make("mul", slope, total))
    weights = [body_at(total, t()) for total in distributions(totals[0], facts)][:2]
    weights.append(make("div", ONE, plus(make("sub", high, low), 1)))
    shares = [ZERO] if not polynomial(rest) else [*(make("mul", rest, w) for w in weights), ZERO]
    shifts = [
        make("add", share, make("sub", *pair)) for share in shares[:2] for pair in permutations(weights, 2)
    ]
    for share in shares + shifts:
        yield for_range(t, low, high, positive(normal(make("add", each, share)), False))


def distributions(total: Term, facts: Facts) -> Iterator[Term]:
    """The sums over the same range that are known to be one."""
    for entry in facts.equations.values():
        left, right = entry.theorem.conclusion.args
        if right == ONE and normal(left).op == "sum" and normal(left).args[:2] == total.args[:2]:
            yield normal(left)


def lemmas_on(atom: Term, state: Exploration) -> Iterator[tuple[Claim, dict[str, Term | Family]]]:
    """Lemmas that may say something of a sum or an extremum, with the values of their variables."""
    if atom.op not in ("sum", "maxover", "minover") or atom.sort not in NUMBERS:
        return
    (low, high, body), facts = atom.args, state.facts
    values: dict[str, Term | Family] = {"a": low, "b": high, "f": summand(atom)}
    if atom.op != "sum":
        only, last = (
            (laws.only_maximum, laws.last_maximum)
            if atom.op == "maxover"
            else (laws.only_minimum, laws.last_minimum)
        )
        if low == high or normal(atom.with_args([low, plus(high, -1), body])) in state.active:
            yield only if low == high else last, values
    elif facts.recall(positive(atom, False)) and not facts.entails(positive(atom, True)):
        # A sum of nonnegative terms is positive if its first term is, or if it is a mean of positive numbers.
        if any(entry.args and entry in state.active for entry in nested_atoms(body_at(atom, low), "var")):
            yield sums.one_term, {**values, "j": low}
        t = summand(atom).indices[0]
        for total in distributions(atom, facts):
            weight = body_at(total, t())
            rest, *factor = in_powers_of(polynomial(summand(atom).body), normal(weight))
            if len(factor) == 1 and not rest:
                yield (
                    laws.mean_positive,
                    {**values, "w": summand(total), "f": Family((t,), to_term(factor[0]))},
                )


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


def invariants(goal: Term, x: Symbol, low: Term, n: Symbol, order: int) -> Iterator[Term]:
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
    for stronger, start in _with_slack(goal, x, low):
        yield always(assign(stronger, {x: n()}), start)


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
