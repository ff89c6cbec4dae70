"""What holds in every round and needs no potential: iterates stay in the domain, weights stay positive."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from verify.kernel import Theorem
from verify.language.core.binding import for_range, fresh, ranged
from verify.language.core.definitions import Definition
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, Term, make, num, plus, subterms
from verify.proofs.induction import Induction
from verify.proofs.lookup import along
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import nested_atoms, positive
from verify.provers.automatic.goals import Automatic
from verify.provers.automatic.potentials.carrying import Carrier
from verify.provers.automatic.potentials.failures import FAILURES
from verify.provers.automatic.potentials.pieces import moved
from verify.provers.automatic.potentials.rounds import Round
from verify.provers.automatic.potentials.timeline import Timeline
from verify.provers.probability.predictability import known_on_time

_Show = Callable[
    [Scope, Term, Term, Term | None], Theorem
]  # in a scope and a round: a goal, from the last one


def by_induction(scope: Scope, goal: Term, show: _Show, lag: int = 0) -> Theorem:
    """`all(P for t in ...)`, where P at t speaks of round t - lag."""
    induction = Induction(scope, goal)
    base = show(induction.base_scope, plus(induction.low, -lag), induction.base_goal, None)
    step = show(
        induction.step_scope, plus(induction.n(), -lag), induction.step_goal, induction.previous.conclusion
    )
    return induction.conclude(base, step)


def learn_standing_facts(scope: Scope, statement: Statement, timeline: Timeline) -> None:
    def carried(where: Scope, now: Term, goal: Term, before: Term | None) -> Theorem:
        inner, body, back = where.opened(goal)
        if body.op == "integrable":
            return _integrable(timeline, inner, now, body)
        if body.op == "lt":
            return back(Automatic(inner, "quick", statement.definitions).prove(inner, body, inductive=False))
        return Carrier(timeline, inner, now, before).show(body)

    waiting = [
        (timeline.latest[each.symbol], goal)
        for each in statement.definitions
        for goal in _candidates(each, statement, timeline)
    ]
    waiting += _averages(statement, timeline)
    for _ in range(2):  # the second pass serves sequences that are defined by later ones
        count = len(waiting)
        for lag, goal in list(waiting):
            with suppress(*FAILURES):
                scope.learn(scope.recall(goal) or by_induction(scope, goal, carried, lag))
                waiting.remove((lag, goal))
        if len(waiting) == count:
            break
    with suppress(*FAILURES):
        for theorem in known_on_time(scope, statement):
            scope.learn(theorem)


def _candidates(definition: Definition, statement: Statement, timeline: Timeline) -> Iterator[Term]:
    *starts, last = definition.clauses
    symbol = definition.symbol
    if symbol not in timeline.latest or last.start is not None:
        return
    time, *others = last.ranges
    t = time.index
    first = starts[0].left.args[0] if starts else plus(time.low, last.offset)
    entry = symbol(t(), *(each.index() for each in others))

    latest = time.high and plus(time.high, last.offset)

    def always(formula: Term) -> Term:
        for each in reversed(others):
            formula = for_range(each.index, each.low, each.high, formula)
        return for_range(t, first, latest, formula)

    if symbol.sort == "vector" and not others:
        yield from (always(make("member", entry, X)) for X in _domains(statement))
        if not any(node.op == "proj" for node in subterms(last.body)):
            length = make("pow", make("norm", entry), num(2))
            yield from [always(make("integrable", length))] if symbol.random else ()
            # An average of bounded vectors.
            nodes = (node for hypothesis in statement.hypotheses for node in subterms(hypothesis))
            for bound in (node for node in nodes if node.op == "le" and node.args[0].op == "norm"):
                if bound.args[0].args[0].data in last.body.free and not bound.args[1].loose:
                    yield always(make("le", length, make("pow", bound.args[1], num(2))))
    elif symbol.sort != "vector" and any(c.left.data in last.body.free for c in timeline.weights()):
        yield always(positive(entry, True))
        if last in timeline.weights() and nested_atoms(last.body, "div") and (high := others[0].high):
            total = ranged("sum", others[0].index, others[0].low, high, entry)
            yield for_range(t, first, latest, make("eq", total, ONE))


def _averages(statement: Statement, timeline: Timeline) -> Iterator[tuple[int, Term]]:
    """That each average at which the claim reads a loss lies in the domain, after any number of rounds."""
    T, n = timeline.horizon, fresh("n", set(statement.symbols))
    for node in subterms(statement.conclusion):
        if (
            node.op in ("value", "grad")
            and not node.loose
            and any(each.op == "sum" for each in subterms(node))
        ):
            point = moved(node.args[1], T, n(), everywhere=True)
            yield from ((0, for_range(n, ONE, T(), make("member", point, X))) for X in _domains(statement))


def _domains(statement: Statement) -> list[Term]:
    return [v.symbol() for v in statement.variables if v.symbol.sort == "domain" and not v.symbol.arity]


def _integrable(timeline: Timeline, scope: Scope, now: Term, goal: Term) -> Theorem:
    def show(case: Round) -> Theorem:
        return along(case.equation(entry), goal, case.scope.prove)

    entry = goal.args[0].args[0].args[0]
    return Round(timeline, scope, now, [entry]).by_cases(goal, show)
