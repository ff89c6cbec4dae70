"""The automatic prover proper: it takes a goal apart, and tries each method on the parts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from operator import itemgetter

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import fresh
from verify.language.core.definitions import Definition
from verify.language.core.terms import NUMBERS, RANGED, Symbol, Term, make, subterms
from verify.proofs.scope import Scope, StuckError
from verify.proofs.summation import summed
from verify.provers.automatic import inductions, linearisation, reductions, sequences
from verify.provers.automatic.abstraction import is_arithmetic
from verify.provers.automatic.advice import GaveUpError
from verify.provers.automatic.algebra import nested_atoms
from verify.provers.automatic.arithmetic import Arithmetic
from verify.provers.automatic.hypotheses import digested
from verify.provers.automatic.integrability import integrable
from verify.provers.automatic.search import FAILURES, Option, Search
from verify.provers.automatic.site import Hints, Reach, Site
from verify.provers.automatic.strategy import strategy
from verify.provers.probability.majorants import size
from verify.provers.probability.means import averaged
from verify.solver.linear import Budget


@dataclass(frozen=True)
class Effort:
    steps: int
    depth: int


EFFORTS = {"quick": Effort(20_000, 4), "normal": Effort(70_000, 6), "deep": Effort(1_000_000, 9)}
_GLANCE = 1500  # steps for the solver before anything else is tried
_IN_ALL = 5  # the methods for one part of a claim get this many times the effort's steps together

Method = tuple[float, Callable[[], Theorem | None]]  # with its share of the steps


class Automatic:
    def __init__(self, scope: Scope, effort: str, definitions: Sequence[Definition] = ()) -> None:
        self.effort = EFFORTS[effort]
        self.search = Search(scope.lemmas, Budget(self.effort.steps), strategy, digested)
        self._definitions = {definition.symbol: definition for definition in definitions}
        self._arithmetic = Arithmetic(self._definitions, self.effort.depth)
        self._part: Term | None = None  # of the claim, and the subgoal of it on which most steps were lost
        self._hardest: tuple[int, StuckError | None] = (0, None)

    def prove(self, scope: Scope, goal: Term, hints: Hints = (), *, inductive: bool = True) -> Theorem:
        """Raises StuckError, with the part of the goal that it could not show."""
        reach = Reach.FULL if inductive else Reach.PLAIN
        return self._prove(Site(self.search, self._prove, scope, goal, hints, reach))

    def learn_invariants(self, scope: Scope, goal: Term) -> None:
        """Signs and closed forms of the recurrences, which inductions and definedness need."""
        groups = [group for d in self._definitions.values() for group in sequences.plain_invariants(d, goal)]
        # A second pass serves sequences that are defined in terms of later ones.
        for _ in range(min(2, len(self._definitions))):
            groups = [group for group in groups if not self._learn_one(scope, group)]

    def _learn_one(self, scope: Scope, candidates: Sequence[Term]) -> bool:
        for candidate in candidates:
            site = Site(self.search, self._prove, scope, candidate, (), Reach.PLAIN)
            if found := self._within(0.05, partial(inductions.by_induction, site)):
                scope.learn(found)
                return True
        return False

    def _prove(self, site: Site) -> Theorem:
        scope, goal, hints, search = site.scope, site.goal, site.hints, self.search
        if found := scope.recall(goal, hints):
            return found
        if goal.op == "and":
            return kernel.conjoin(*map(site.show, goal.args))
        if goal.op in ("forall", "implies", "surely"):
            inner, body, back = scope.opened(goal)
            return back(replace(site, scope=inner).show(body))
        means = subterms(goal) if site.reach >= Reach.LOCAL and goal.op not in scope.shapes else ()
        for mean in means:
            if mean.op == "expect" and not mean.loose:
                site.show(make("integrable", size(mean.args[0]) if mean.sort == "vector" else mean.args[0]))
        if not search.nesting:
            self._part, self._hardest = goal, (self.effort.steps // 4, None)
            search.budget.steps = self.effort.steps * (_IN_ALL if nested_atoms(goal, "expect") else 3)
        if goal.op in scope.shapes:
            return integrable(site) if goal.op == "integrable" else scope.prove(goal, hints)
        spent, steps = False, search.budget.steps
        with suppress(*FAILURES):
            for share, method in self._methods(site):
                if found := self._within(share, method):
                    return found
                spent |= search.ran_out
        error = GaveUpError(scope, goal, hints, ran_out=spent, hardest=self._hardest[1])
        if search.nesting and site.reach in (Reach.PLAIN, Reach.LOCAL) and goal != self._part:
            self._hardest = max(self._hardest, (steps - search.budget.steps, error), key=itemgetter(0))
        raise error

    def _within(self, share: float, method: Callable[[], Theorem | None]) -> Theorem | None:
        """The method gets a share of the effort, or of what is left if it serves another method."""
        left = self.search.budget.steps * (share if share <= 1 else 0.9)
        return self.search.within(int(left if self.search.nesting else self.effort.steps * share), method)

    def _methods(self, site: Site) -> Iterator[Method]:
        goal, arithmetic, full = site.goal, self._arithmetic, site.reach == Reach.FULL
        yield 1, partial(arithmetic.by_solver, site, _GLANCE, nonlinear=False)
        compares = (
            goal.op in ("le", "lt", "eq") and goal.args[0].sort in NUMBERS and site.reach >= Reach.LOCAL
        )
        if compares and (restated := next(reductions.restatements(site), None)):
            yield _IN_ALL, partial(self._noted, restated)
            return
        horizons = list(sequences.horizons(goal, site.scope.facts)) if full else []
        horizons = [(x, low) for x, low in horizons if x() != site.scope.dimension][:2]
        averages = compares and not goal.random and bool(nested_atoms(goal, "expect"))
        for option in reductions.exponent_ends(site) if site.reach > Reach.SIDE else ():
            yield 0.6, partial(self._noted, option)
        if is_arithmetic(goal):
            share = 1 if site.reach < Reach.LOCAL else 0.3 if horizons or averages else 0.8
            yield share, partial(arithmetic.over_reals, site)
        if averages:
            yield 0.3, partial(arithmetic.by_expansion, site)
        several = averages or (compares and full and len(nested_atoms(goal, "sum")) > 1)
        classical: list[Method] = [(1.5, partial(arithmetic.by_comparisons, site))] * several
        powers = nested_atoms(goal, "pow", *["sqrt"] * averages)
        if any(nested_atoms(power.args[0], "sum", "expect") for power in powers):  # norms, as in Hölder's
            yield from classical
            classical = []
        if averages:
            yield 2, partial(self._in_each_outcome, site)
        if compares and full:
            yield 1.5, partial(self._term_by_term, site)
        inductive = list(self._inductions(site, horizons))
        yield from inductive[:1]
        for option in reductions.reductions(site) if compares else ():
            yield 2, partial(self._noted, option)
        yield from classical
        for invariant in inductions.telescopes(site) if compares and full and not averages else ():
            yield 0.4, partial(inductions.from_invariant, site, invariant)
        yield from inductive[1:]
        if full:
            yield 1, partial(arithmetic.by_solver, site, self.effort.steps // 4)

    def _inductions(self, site: Site, horizons: Sequence[tuple[Symbol, Term]]) -> Iterator[Method]:
        goal = site.goal
        n = fresh("n", site.scope.facts.symbols | goal.free)
        order = max([1, *(len(d.clauses) - 1 for d in self._definitions.values() if d.symbol in goal.free)])
        for x, low in horizons:
            for invariant in sequences.invariants(goal, x, low, n, order, site.scope.facts):
                yield 1, partial(inductions.from_invariant, site, invariant)

    def _noted(self, option: Option) -> Theorem:
        why, attempt = option
        return self.search.noted(attempt(), why)

    def _in_each_outcome(self, site: Site) -> Theorem | None:
        def attempt(each: linearisation.Pointwise) -> Theorem:
            formula = each.formula(strict=site.goal.op == "lt")
            sure = site.show(formula, reach=Reach.LOCAL if nested_atoms(formula, *RANGED) else Reach.PLAIN)
            noted = self.search.noted(sure, "in each outcome")
            mean = averaged(site.scope, noted, each.parts, each.rest, site.hints)
            return self.search.noted(
                site.show(site.goal, mean, *each.facts, reach=Reach.PLAIN), "take expectations"
            )

        candidates = linearisation.pointwise(site) if site.goal.op != "eq" else ()
        return next(filter(None, (self._within(0.9, partial(attempt, each)) for each in candidates)), None)

    def _term_by_term(self, site: Site) -> Theorem | None:
        goal = site.goal
        if goal.op == "eq":
            sides = (goal.args, goal.args[::-1])
            both = [self._term_by_term(replace(site, goal=make("le", *pair))) for pair in sides]
            return site.scope.prove(goal, list(filter(None, both))) if all(both) else None

        def attempt(each: Term, facts: Hints) -> Theorem:
            shown = self.search.noted(site.show(each, reach=Reach.LOCAL), "for each term")
            return site.show(goal, summed(site.scope, shown), *facts, reach=Reach.PLAIN)

        attempts = (self._within(0.7, partial(attempt, *each)) for each in linearisation.termwise(site))
        found = next(filter(None, attempts), None)
        return found and self.search.noted(found, "add up the terms")
