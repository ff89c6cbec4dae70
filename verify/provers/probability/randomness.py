"""Goals about random quantities: integrability and measurability."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from verify import kernel
from verify.foundations import linearity
from verify.kernel import AXIOMS, KernelError, Theorem
from verify.language.core.terms import ONE, ZERO, Symbol, Term, make, num, subterms
from verify.proofs.lookup import along, by_branches, facts_about, first, inside_range
from verify.proofs.scope import Scope, StuckError, Tactic
from verify.provers.probability.majorants import Majorants, bound_of
from verify.provers.probability.orders import Orders
from verify.solver.atoms import recurrence, summand
from verify.solver.derived_rules import worded

_Attempts = Iterator[Callable[[], Theorem]]


def combination(term: Term) -> tuple[Term, Term, Term] | None:
    """(a, A, B) with term == a*A + B and a not random, if the term is written so."""
    args = term.args
    match term.op:
        case "add" | "sub":
            return num(1 if term.op == "add" else -1), args[1], args[0]
        case "neg":
            return num(-1), args[0], ZERO
        case "mul" if not (args[0].random and args[1].random):
            return (args[1], args[0], ZERO) if args[0].random else (args[0], args[1], ZERO)
        case "div" if not args[1].random:
            return make("div", ONE, args[1]), args[0], ZERO
    return None


def is_fixed_sum(term: Term) -> bool:
    return term.op == "sum" and not (term.args[0].random or term.args[1].random)


def over_sum(scope: Scope, total: Term, hints: Sequence[Theorem]) -> Theorem:
    """A sum of integrable terms is integrable, and its expectation is the sum of theirs."""
    return scope.apply(
        linearity.over_sums, {"a": total.args[0], "b": total.args[1], "f": summand(total)}, hints
    )


def empty_sums(scope: Scope, term: Term) -> Iterator[Theorem]:
    """That a sum in the term is zero, for each whose range is plainly empty."""
    for total in subterms(term):
        empty = (
            is_fixed_sum(total) and not total.loose and scope.facts.entails(make("lt", *total.args[1::-1]))
        )
        if empty and not any(hypothesis.random for hypothesis in empty.hypotheses):
            law = kernel.modus_ponens(recurrence(total)[0], empty)
            yield worded(law, make("eq", total, law.conclusion.args[1]))


def integrable(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """By linearity, down to terms that are known to be integrable or that such terms dominate."""
    stuck = StuckError(scope, goal, hints=hints)
    found = scope.recall(goal, hints) or first(_ways_to_integrate(scope, goal, hints), stuck)
    return scope.facts.remember(worded(found, goal))


def _ways_to_integrate(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> _Attempts:
    term = goal.args[0]

    def part(inner: Term, where: Scope = scope) -> Theorem:
        return integrable(where, make("integrable", inner), hints)

    def linear(a: Term, A: Term, B: Term) -> Theorem:
        return kernel.conjunct(scope.apply(linearity.linear, {"a": a, "A": A, "B": B}, [part(A), part(B)]), 0)

    def summed() -> Theorem:
        inner, _, body, back = inside_range(scope, term)
        return kernel.conjunct(over_sum(scope, term, [back(part(body, inner))]), 0)

    def dominated() -> Theorem:
        below = Majorants(scope, hints).of(term)
        values = {"A": term, "B": bound_of(below)}
        return scope.apply(linearity.small, values, [below, part(bound_of(below))])

    if not term.random:
        yield lambda: kernel.conjunct(scope.apply(linearity.constant, {"c": term}), 0)
        return
    for fact in facts_about(scope, hints, "integrable", term):
        yield partial(worded, fact, goal)
    if parts := combination(term):
        yield partial(linear, *parts)
    if is_fixed_sum(term):
        yield summed
    elif term.op == "ite" and not term.args[0].random:
        yield partial(by_branches, scope, goal, term, partial(integrable, hints=hints))
    elif term.op == "given":
        values = {"A": term.args[0], "t": term.args[1]}
        yield lambda: kernel.conjunct(scope.apply(linearity.tower, values, hints), 0)
    else:
        yield dominated
    for equation in empty_sums(scope, term):
        yield partial(along, equation, goal, partial(integrable, scope, hints=hints))
    yield partial(Orders(scope, hints).integrable, term)


def measurable(
    scope: Scope, goal: Term, hints: Sequence[Theorem], unfolding: frozenset[Symbol] = frozenset()
) -> Theorem:
    """From the parts of the term, down to entries that are known by then."""
    stuck = StuckError(scope, goal, "nothing at hand shows that this is known by then", hints)
    found = scope.recall(goal, hints) or first(_ways_to_know(scope, goal, hints, unfolding), stuck)
    return scope.facts.remember(worded(found, goal))


def _ways_to_know(
    scope: Scope, goal: Term, hints: Sequence[Theorem], unfolding: frozenset[Symbol]
) -> _Attempts:
    term, time = goal.args

    def part(where: Scope, wanted: Term) -> Theorem:
        inner, body, back = where.opened(wanted)
        return back(measurable(inner, body, hints, unfolding))

    def by_parts() -> Theorem:
        try:
            rule = kernel.measurable_parts(term, time)
        except KernelError as error:
            raise StuckError(scope, goal, str(error), hints) from None
        parts = (part(scope, wanted) for wanted in rule.conclusion.args[0].args)
        return kernel.modus_ponens(rule, kernel.conjoin(*parts))

    def later(fact: Theorem) -> Theorem:
        axiom = AXIOMS["axiom:vector-filtration" if term.sort == "vector" else "axiom:filtration"]
        values = {"A": term, "s": fact.conclusion.args[1], "t": time}
        return scope.recall(goal, [fact]) or scope.apply(axiom, values, [fact])

    entry = term.op == "var" and term.data.random
    if not entry:
        yield by_parts
    if term.op == "ite" and not term.args[0].random:
        yield partial(by_branches, scope, goal, term, part)
    if term.sort in ("int", "real", "vector"):
        yield from (partial(later, fact) for fact in facts_about(scope, hints, "measurable", term))
    if entry and term.data not in unfolding:
        deeper = partial(measurable, scope, hints=hints, unfolding=unfolding | {term.data})
        for equation in facts_about(scope, hints, "eq", term):
            yield partial(
                along, worded(equation, make("eq", term, equation.conclusion.args[1])), goal, deeper
            )


SHAPES: dict[str, Tactic] = {"integrable": integrable, "measurable": measurable}
