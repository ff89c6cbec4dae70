"""From an invariant, found or given, to the claim: its start, its step and its end."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import assign, for_range, fresh, open_binder
from verify.language.core.terms import RANGED, Symbol, Term, make, num, plus, subterms
from verify.proofs.induction import Induction
from verify.proofs.proof import Proof, Step
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import NoWayError
from verify.provers.automatic.potentials.carrying import Carrier
from verify.provers.automatic.potentials.finding import Finder
from verify.provers.automatic.potentials.standing import FAILURES, learn_standing_facts
from verify.provers.automatic.potentials.timeline import Timeline

_MOST_INVARIANTS = {"quick": 2, "normal": 4, "deep": 10}
_LATEST_START = 3


@dataclass(frozen=True)
class _Rounds:
    """The rounds n from `first` to `horizon`."""

    timeline: Timeline
    horizon: Symbol
    first: Term
    n: Symbol


class Guarantees:
    def __init__(self, proof: Proof, effort: str) -> None:
        self._statement, self._root, self._effort = proof.statement, proof.scope, effort
        self.steps: list[Step] = []
        updated = [each.symbol for each in proof.statement.definitions if each.symbol.arity]
        # For recurrences of single numbers, the other methods are quicker.
        self.come_first = any(symbol.sort == "vector" or symbol.arity > 1 for symbol in updated)
        self._apply = bool(updated) or any(
            v.shape and v.symbol.sort == "vector" for v in proof.statement.variables
        )

    def prepare(self) -> None:
        goal = self._statement.conclusion
        if self._apply and (horizon := _horizon(goal)):
            learn_standing_facts(self._root, self._statement, Timeline(self._statement, goal, horizon))

    def prove(self, scope: Scope, goal: Term) -> Theorem | None:
        with suppress(*FAILURES):
            return self._found(scope, goal) if self._apply else None
        self.steps.clear()
        return None

    def _found(self, scope: Scope, goal: Term) -> Theorem:
        if goal.op == "and":
            return kernel.conjoin(
                *(scope.attempt(part, quick=True) or self._found(scope, part) for part in goal.args)
            )
        if goal.op in ("forall", "implies", "surely"):
            inner, body, back = scope.opened(goal)
            return back(self._found(inner, body))
        if goal.op not in ("le", "lt"):
            raise NoWayError
        rounds = self._rounds(scope, goal)
        finder = Finder(
            self._statement,
            rounds.timeline,
            scope,
            self._so_far(goal, rounds.horizon),
            rounds.horizon,
            rounds.first,
            rounds.n,
        )
        for invariant in islice(
            _distinct(finder.invariants(thorough=self._effort != "quick")), _MOST_INVARIANTS[self._effort]
        ):
            with suppress(*FAILURES):
                return self._carried(scope, goal, rounds, invariant)
        raise NoWayError

    def _rounds(self, scope: Scope, goal: Term) -> _Rounds:
        fixed = [each for each in scope.trail if isinstance(each, Symbol) and each in _limits(goal)]
        if (horizon := fixed[-1] if fixed else _horizon(goal)) is None:
            raise NoWayError
        starts = (
            k for k in range(_LATEST_START, -1, -1) if scope.facts.entails(make("le", num(k), horizon()))
        )
        if (first := next(starts, None)) is None:
            raise NoWayError
        n = fresh("n", scope.facts.symbols)
        return _Rounds(Timeline(self._statement, goal, horizon), horizon, num(first), n)

    def _so_far(self, goal: Term, horizon: Symbol) -> Term:
        """A bound on every prefix may be in terms of the whole run. It is tried in terms of the prefix."""
        clauses = [clause for each in self._statement.definitions for clause in each.clauses]
        whole = _limits(goal) - {horizon} - {symbol for clause in clauses for symbol in clause.body.free}
        return assign(goal, dict.fromkeys(whole, horizon()))

    def _carried(self, scope: Scope, goal: Term, rounds: _Rounds, invariant: Term) -> Theorem:
        timeline, last = rounds.timeline, rounds.horizon()
        induction = Induction(scope, always := for_range(rounds.n, rounds.first, last, invariant))
        start = Carrier(timeline, induction.base_scope, rounds.first)
        step = Carrier(timeline, induction.step_scope, induction.n(), induction.previous.conclusion)
        carried = step.show(induction.step_goal)
        reached = kernel.specialize(induction.conclude(start.show(induction.base_goal), carried), last)
        reached = kernel.modus_ponens(reached, scope.prove(reached.conclusion.args[0]))
        after = replace(scope, facts=scope.facts.copy())
        end = Carrier(timeline, after, plus(last, 1), after.learn(reached).conclusion)
        shown = after.recall(goal) or end.show(goal)
        self.steps += [
            Step(0, "induction", always, scope.names, "the potential"),
            Step(1, "goal", induction.base_goal, scope.names, _why("the start", start)),
            Step(1, "goal", induction.step_goal, induction.step_scope.names, _why("the step", step)),
        ]
        return shown


def _distinct(terms: Iterator[Term]) -> Iterator[Term]:
    seen = set()
    for term in terms:
        if term not in seen:
            seen.add(term)
            yield term


def _why(part: str, carrier: Carrier) -> str:
    return f"{part}: {', '.join(carrier.reasons)}" if carrier.reasons else part


def _limits(goal: Term) -> set[Symbol]:
    """The integers that say how far in time the goal looks."""
    ends = [
        node.args[1]
        for node in subterms(goal)
        if node.op in RANGED and not node.loose and _is_over_time(node)
    ]
    ends += [node.args[0] for node in subterms(goal) if node.op == "var" and node.args]
    return {symbol for end in ends for symbol in end.free if symbol == Symbol(symbol.name, "int")}


def _is_over_time(total: Term) -> bool:
    opened = open_binder(total)
    return any(
        node.op == "var" and node.args and opened.index in node.args[0].free for node in subterms(opened.body)
    )


def _horizon(goal: Term) -> Symbol | None:
    found = _limits(goal)
    if not found and goal.op in ("forall", "surely"):
        found = {symbol for symbol in goal.free if symbol == Symbol(symbol.name, "int")}
    return min(found, key=lambda symbol: (symbol.name != "T", symbol.name), default=None)
