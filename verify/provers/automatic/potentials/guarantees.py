"""From an invariant, found or given, to the claim: its start, its step and its end."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from verify import kernel
from verify.foundations import powers
from verify.kernel import Theorem
from verify.kernel.normal import polynomial
from verify.language.core.binding import assign, for_range, fresh
from verify.language.core.terms import Symbol, Term, make, num, plus
from verify.language.reading.claims import ROUND
from verify.proofs.induction import Induction
from verify.proofs.proof import Proof, Step
from verify.proofs.scope import Scope, StuckError
from verify.provers.automatic.algebra import NoWayError
from verify.provers.automatic.goals import EFFORTS, Automatic
from verify.provers.automatic.potentials.carrying import Carrier
from verify.provers.automatic.potentials.failures import FAILURES, InvariantError, Part
from verify.provers.automatic.potentials.finding import Finder
from verify.provers.automatic.potentials.standing import learn_standing_facts
from verify.provers.automatic.potentials.timeline import Timeline, horizon_of, time_limits
from verify.solver.derived_rules import either_way, negation
from verify.solver.linear import Budget

_MOST_INVARIANTS = {"quick": 2, "normal": 5, "deep": 12}
_LATEST_START = 3


@dataclass(frozen=True)
class _Run:
    """A goal about the rounds n from `first` to the horizon."""

    scope: Scope
    goal: Term
    timeline: Timeline
    first: Term
    n: Symbol


class Guarantees:
    def __init__(self, proof: Proof, effort: str, invariant: Term | None) -> None:
        self._statement, self._root, self._effort = proof.statement, proof.scope, effort
        self._given = invariant
        self.steps: list[Step] = []
        updated = [each.symbol for each in proof.statement.definitions if each.symbol.arity]
        # For recurrences of single numbers, the other methods are quicker.
        self.come_first = bool(invariant) or any(s.sort == "vector" or s.arity > 1 for s in updated)
        self._apply = bool(invariant or updated) or any(
            v.shape and v.symbol.sort == "vector" for v in proof.statement.variables
        )

    def prepare(self) -> None:
        goal = self._statement.conclusion
        if self._apply and (horizon := horizon_of(goal)):
            learn_standing_facts(self._root, self._statement, Timeline(self._statement, goal, horizon))

    def prove(self, scope: Scope, goal: Term) -> Theorem | None:
        """None if no potential is found. An invariant that was given has to serve, or this raises."""
        if self._given:
            return self._from_given(self._run(scope, goal), self._given)
        with suppress(*FAILURES):
            return self._found(scope, goal) if self._apply else None
        self.steps.clear()
        return None

    def _run(self, scope: Scope, goal: Term) -> _Run:
        fixed = [each for each in scope.trail if each in time_limits(goal) and isinstance(each, Symbol)]
        if horizon := fixed[-1] if fixed else horizon_of(goal):
            for first in map(num, range(_LATEST_START, -1, -1)):
                if scope.facts.entails(make("le", first, horizon())):
                    timeline = Timeline(self._statement, goal, horizon)
                    return _Run(scope, goal, timeline, first, fresh("n", scope.facts.symbols))
        message = "an invariant needs a claim about the last round, such as T, and an integer T >= 0"
        raise StuckError(scope, goal, message)

    def _from_given(self, run: _Run, invariant: Term) -> Theorem:
        if ROUND in self._statement.symbols and run.timeline.horizon != ROUND:
            message = "an invariant calls its round n, but n is declared and is not the last round"
            raise StuckError(run.scope, run.goal, message)
        invariant = assign(invariant, {ROUND: run.n()})
        # It may speak of what round n starts from, which is what the round before ends with.
        if lag := run.timeline.lag(invariant, run.n()):
            invariant = assign(invariant, {run.n: plus(run.n(), lag)})
        return self._carried(run, invariant, self._by_any_means)

    def _by_any_means(self, carrier: Carrier, goal: Term, part: Part) -> Theorem:
        with suppress(*FAILURES):
            return carrier.show(goal)
        known = [carrier.scope.prove(carrier.before)] if carrier.before else []
        with suppress(*FAILURES):
            prover = Automatic(carrier.scope, self._effort, self._statement.definitions)
            return prover.prove(carrier.scope, goal, known, inductive=False)
        where = carrier.scope.assuming(carrier.before) if part == "end" and carrier.before else carrier.scope
        raise InvariantError(where, goal, part)

    def _found(self, scope: Scope, goal: Term) -> Theorem:
        if goal.op == "and":
            parts = (scope.attempt(part, quick=True) or self._found(scope, part) for part in goal.args)
            return kernel.conjoin(*parts)
        if goal.op in ("forall", "implies", "surely"):
            inner, body, back = scope.opened(goal)
            return back(self._found(inner, body))
        if goal.op not in ("le", "lt"):
            raise NoWayError
        if goal.op == "le" and goal.args[0].op == "norm" and len(polynomial(goal.args[1])) == 1:
            return self._by_squaring(scope, goal)
        run = self._run(scope, goal)
        if run.first.data < run.timeline.warm_up() <= _LATEST_START:
            return self._after_a_short_run(run)
        budget = Budget(EFFORTS[self._effort].steps)
        finder = Finder(self._statement, run.timeline, scope, self._so_far(run), run.first, run.n, budget)
        candidates = _distinct(finder.invariants())
        for invariant in islice(candidates, _MOST_INVARIANTS[self._effort]):
            with suppress(*FAILURES):
                return self._carried(run, invariant, lambda carrier, each, _: carrier.show(each))
        raise NoWayError

    def _after_a_short_run(self, run: _Run) -> Theorem:
        """The shortest horizon is written out, so that the induction can start a round later."""
        short = make("le", run.timeline.horizon(), run.first)
        longer, scope = self._found(run.scope.assuming(negation(short)), run.goal), run.scope.assuming(short)
        scope.learn(scope.prove(make("eq", *short.args)))
        return either_way(short, Carrier(run.timeline, scope, run.first).show(run.goal), longer)

    def _by_squaring(self, scope: Scope, goal: Term) -> Theorem:
        """A bound on a length is one on an inner product."""
        squares = make("le", *map(_squared, goal.args))
        sign = Automatic(scope, "quick").prove(scope, make("le", num(0), goal.args[1]))
        same = kernel.conjoin(self._found(scope, squares), sign)
        return scope.apply(powers.square_order, dict(zip("xy", goal.args, strict=True)), [same])

    def _so_far(self, run: _Run) -> Term:
        """A bound on every prefix may be in terms of the whole run. It is tried in terms of the prefix."""
        clauses = [clause for each in self._statement.definitions for clause in each.clauses]
        tuned = {symbol for clause in clauses for symbol in clause.body.free}
        return assign(run.goal, dict.fromkeys(time_limits(run.goal) - tuned, run.timeline.horizon()))

    def _carried(self, run: _Run, invariant: Term, show: Callable[[Carrier, Term, Part], Theorem]) -> Theorem:
        scope, timeline, last = run.scope, run.timeline, run.timeline.horizon()
        induction = Induction(scope, always := for_range(run.n, run.first, last, invariant))
        start = Carrier(timeline, induction.base_scope, run.first)
        step = Carrier(timeline, induction.step_scope, induction.n(), induction.previous.conclusion)
        shown = induction.conclude(
            show(start, induction.base_goal, "start"), show(step, induction.step_goal, "step")
        )
        reached = kernel.specialize(shown, last)
        reached = kernel.modus_ponens(reached, scope.prove(reached.conclusion.args[0]))
        after = replace(scope, facts=scope.facts.copy())
        end = Carrier(timeline, after, plus(last, 1), after.learn(reached).conclusion)
        shown = after.recall(run.goal) or show(end, run.goal, "end")
        parts = {"start": start, "step": step, "end": end}
        reasons = [f"the {part} uses {', '.join(own.reasons)}" for part, own in parts.items() if own.reasons]
        why = "; ".join(["the invariant as given" if self._given else "the potential", *reasons])
        self.steps.append(Step(0, "induction", always, scope.names, why))
        return shown


def _squared(term: Term) -> Term:
    """Factor by factor, so that the square of a norm shows."""
    if term.op in ("mul", "div"):
        return term.with_args([*map(_squared, term.args)])
    return make("pow", term, num(2))


def _distinct(terms: Iterator[Term]) -> Iterator[Term]:
    seen = set()
    for term in terms:
        if term not in seen:
            seen.add(term)
            yield term
