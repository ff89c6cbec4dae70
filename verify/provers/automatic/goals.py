"""The automatic prover proper: it takes a goal apart, and tries each method on the parts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import polynomial, to_term
from verify.language.core.binding import fresh
from verify.language.core.definitions import Definition
from verify.language.core.terms import NUMBERS, Symbol, Term, TermError, make
from verify.proofs.induction import Induction
from verify.proofs.scope import STEPS_PER_GOAL, Scope, StuckError
from verify.proofs.summation import summed
from verify.provers.automatic import sequences, vectors
from verify.provers.automatic.abstraction import Abstraction, gathered, is_arithmetic
from verify.provers.automatic.algebra import NoWayError, nested_atoms
from verify.provers.automatic.hypotheses import digested
from verify.provers.automatic.reals import Reals
from verify.provers.automatic.search import Search
from verify.provers.automatic.strategy import strategy
from verify.solver.derived_rules import at_values
from verify.solver.exploration import Exploration
from verify.solver.facts import Facts
from verify.solver.linear import Budget, OutOfStepsError


@dataclass(frozen=True)
class Effort:
    steps: int
    depth: int


EFFORTS = {"quick": Effort(20_000, 4), "normal": Effort(70_000, 6), "deep": Effort(1_000_000, 9)}
_FAILURES = (NoWayError, StuckError, OutOfStepsError, KernelError, TermError, RecursionError)
_GLANCE = 1500  # steps for the solver before anything else is tried
_UNFOLDED = 8  # entries up to this index are computed from their recurrence

Hints = Sequence[Theorem]


class Automatic:
    def __init__(self, scope: Scope, effort: str, definitions: Sequence[Definition] = ()) -> None:
        self.effort = EFFORTS[effort]
        self.search = Search(scope.lemmas, Budget(self.effort.steps), strategy, digested)
        self._definitions = {definition.symbol: definition for definition in definitions}

    def prove(self, scope: Scope, goal: Term, hints: Hints = (), *, inductive: bool = True) -> Theorem:
        """Raises StuckError, with the part of the goal that it could not show."""
        if found := scope.recall(goal, hints):
            return found
        if goal.op == "and":
            return kernel.conjoin(
                *(self.prove(scope, part, hints, inductive=inductive) for part in goal.args)
            )
        if goal.op in ("forall", "implies", "surely"):
            inner, body, back = scope.opened(goal)
            return back(self.prove(inner, body, hints, inductive=inductive))
        if goal.op in scope.shapes:
            return scope.prove(goal, hints)
        with suppress(*_FAILURES):
            for share, method in self._methods(scope, goal, hints, inductive):
                if found := self._within(share, method):
                    return found
        spent = self.search.budget.steps < self.effort.steps // 4
        reason = "ran out of steps on" if spent else "found no way to show"
        raise StuckError(scope, goal, f"the automatic provers {reason} this", hints)

    def learn_invariants(self, scope: Scope, goal: Term) -> None:
        """Signs and closed forms of the recurrences, which inductions and definedness need."""
        groups = [group for d in self._definitions.values() for group in sequences.plain_invariants(d, goal)]
        # A second pass serves sequences that are defined in terms of later ones.
        for _ in range(min(2, len(self._definitions))):
            groups = [group for group in groups if not self._learn_one(scope, group)]

    def _learn_one(self, scope: Scope, candidates: Sequence[Term]) -> bool:
        for candidate in candidates:
            if found := self._within(0.05, partial(self._induction, scope, candidate, ())):
                scope.learn(found)
                return True
        return False

    def _within(self, share: float, method: Callable[[], Theorem | None]) -> Theorem | None:
        """The method gets this share of the steps that are left, so that later ones have their turn."""
        budget = self.search.budget
        kept = max(0, int(budget.steps * (1 - share)))
        budget.steps -= kept
        try:
            budget.spend(20)
            return method()
        except _FAILURES:
            return None
        finally:
            budget.steps = max(budget.steps, 0) + kept

    def _methods(
        self, scope: Scope, goal: Term, hints: Hints, inductive: bool
    ) -> Iterator[tuple[float, Callable[[], Theorem | None]]]:
        yield 1, partial(self._by_solver, scope, goal, hints, _GLANCE, nonlinear=False)
        horizons = list(sequences.horizons(goal, scope.facts)) if inductive else []
        horizons = [(x, low) for x, low in horizons if x() != scope.dimension][:2]
        if is_arithmetic(goal):
            yield 0.3 if horizons else 0.8, partial(self._over_reals, scope, goal, hints)
        if goal.op in ("le", "lt", "eq") and goal.args[0].sort in NUMBERS and inductive:
            yield 0.3, partial(self._term_by_term, scope, goal, hints)
        n = fresh("n", scope.facts.symbols | goal.free)
        order = max([1, *(len(d.clauses) - 1 for d in self._definitions.values() if d.symbol in goal.free)])
        for x, low in horizons:
            for place, invariant in enumerate(sequences.invariants(goal, x, low, n, order)):
                yield 0.4 if place else 0.6, partial(self._on_horizon, scope, goal, hints, x, invariant)
        if inductive:
            yield 1, partial(self._by_solver, scope, goal, hints, self.effort.steps // 4, nonlinear=True)

    def _by_solver(
        self, scope: Scope, goal: Term, hints: Hints, steps: int, *, nonlinear: bool
    ) -> Theorem | None:
        unfolded = [
            fact for entry in nested_atoms(goal, "var") for fact in self._unfolded(entry, scope.facts, hints)
        ]
        return self.search.certificate(
            scope.facts, goal, [*scope.cases, *hints, *unfolded], steps, nonlinear=nonlinear
        )

    def _over_reals(self, scope: Scope, goal: Term, hints: Hints) -> Theorem:
        facts = self._gathered(scope, goal, hints)
        terms = [goal, *(fact.conclusion for fact in (*hints, *facts))]
        if not any(nested_atoms(term, "dot", "norm") for term in terms):
            return self._abstracted(scope, goal, facts)
        projections = list(vectors.projection_facts(self.search, scope, terms))
        hints, terms = [*hints, *projections], [*terms, *(fact.conclusion for fact in projections)]
        if projections and (found := self._by_solver(scope, goal, hints, 3000, nonlinear=True)):
            return self.search.noted(found, "the variational inequality of a projection")
        if not nested_atoms(goal, "norm") and (squares := vectors.completed_squares(goal)):
            given = [*squares, *self._gathered(scope, goal, hints)]
            if found := self._within(0.3, partial(self._abstracted, scope, goal, given)):
                return self.search.noted(found, "complete the squares of vectors")
        facts = self._gathered(scope, goal, [*hints, *vectors.gram_facts(self.search, terms)])
        found = self._within(0.2, lambda: self.search.certificate(scope.facts, goal, facts, 3000))
        return self.search.noted(
            found or self._abstracted(scope, goal, facts), "Cauchy-Schwarz and the triangle inequality"
        )

    def _gathered(self, scope: Scope, goal: Term, hints: Hints) -> list[Theorem]:
        own = scope.facts.shared.budget
        own.steps = STEPS_PER_GOAL
        found = gathered(scope, goal, hints, partial(self._facts_on, scope, hints))
        self.search.budget.spend(STEPS_PER_GOAL - own.steps + 25 * len(found))
        return found

    def _abstracted(self, scope: Scope, goal: Term, facts: Hints) -> Theorem:
        abstraction = Abstraction(self.search)
        given, wanted = abstraction.problem(facts, goal)
        shown = Reals(self.search, scope.facts.shared.lemma).prove(list(given), wanted, self.effort.depth)
        return abstraction.concrete(shown, given, goal)

    def _facts_on(self, scope: Scope, hints: Hints, atom: Term, state: Exploration) -> Iterator[Theorem]:
        yield from self._unfolded(atom, state.facts, hints)
        for lemma, values in sequences.lemmas_on(atom, state):
            law = at_values(self.search.lemmas.cite(lemma)[1], lemma, **values)
            with suppress(StuckError):
                yield kernel.modus_ponens(law, self.prove(scope, law.conclusion.args[0], inductive=False))

    def _unfolded(self, entry: Term, facts: Facts, hints: Hints) -> Iterator[Theorem]:
        """The definition of an entry, unless a hint speaks of it or of a later one."""
        if entry.op != "var" or entry.data not in self._definitions:
            return
        if entry.args:
            base, offset = _offset(entry)
            hinted = (
                e for hint in hints for e in nested_atoms(hint.conclusion, "var") if e.data == entry.data
            )
            later = [own for other, own in map(_offset, hinted) if other == base]
            if offset > _UNFOLDED or (base and offset <= max(later, default=-1)):
                return
        clause = self._definitions[entry.data].clauses[-1]
        theorem = facts.recall(clause.fact) if clause.start is None else None
        for value in clause.values_at(entry.args).values():
            theorem = theorem and kernel.specialize(theorem, value)
            in_range = theorem and facts.entails(theorem.conclusion.args[0])
            theorem = theorem and in_range and kernel.modus_ponens(theorem, in_range)
        yield from filter(None, [theorem])

    def _term_by_term(self, scope: Scope, goal: Term, hints: Hints) -> Theorem | None:
        if goal.op == "eq":
            both = [
                self._term_by_term(scope, make("le", *sides), hints) for sides in (goal.args, goal.args[::-1])
            ]
            return scope.prove(goal, list(filter(None, both))) if all(both) else None

        def attempt(each: Term) -> Theorem:
            shown = self.search.noted(self.prove(scope, each, hints, inductive=False), "for each term")
            return self.prove(scope, goal, [*hints, summed(scope, shown)], inductive=False)

        attempts = (
            self._within(0.5, partial(attempt, each)) for each in sequences.termwise(goal, scope.facts)
        )
        found = next(filter(None, attempts), None)
        return found and self.search.noted(found, "add up the terms")

    def _on_horizon(self, scope: Scope, goal: Term, hints: Hints, x: Symbol, invariant: Term) -> Theorem:
        last = kernel.specialize(self._induction(scope, invariant, hints), x())
        last = kernel.modus_ponens(last, scope.prove(last.conclusion.args[0]))
        return self.prove(scope, goal, [*hints, last], inductive=False)

    def _induction(self, scope: Scope, goal: Term, hints: Hints) -> Theorem:
        induction = Induction(scope, goal)
        base = self.prove(induction.base_scope, induction.base_goal, hints, inductive=False)
        step = self.prove(
            induction.step_scope, induction.step_goal, [*hints, induction.previous], inductive=False
        )
        noted = self.search.noted
        return noted(
            induction.conclude(noted(base, "the first case"), noted(step, "from the case before")),
            "",
            "induction",
        )


def _offset(entry: Term) -> tuple[Term | None, int]:
    """Its first index, as a term plus a number."""
    poly = dict(polynomial(entry.args[0]))
    offset = int(poly.pop((), 0))
    return to_term(poly) if poly else None, offset
