"""A goal with its scope and hints: what a method works on, and how it asks for other goals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import Family
from verify.language.core.terms import ONE, Symbol, Term
from verify.language.reading.claims import Claim
from verify.proofs.lookup import inside_range
from verify.proofs.scope import Scope
from verify.provers.automatic.search import Search
from verify.solver.derived_rules import at_values

Hints = Sequence[Theorem]
_SIDE_CONDITION = 10_000  # steps


class Reach(IntEnum):
    """Which methods a goal gets. A method asks for less reach than it has, or for a simpler goal."""

    SIDE = 0  # a lemma's premise: arithmetic, with no further lemmas
    PLAIN = 1  # with what is known of each function, sum and expectation
    LOCAL = 2  # with reductions and averaging: one term of a sum, or one step of an induction
    FULL = 3  # with comparisons term by term, and induction


@dataclass(frozen=True)
class Site:
    search: Search
    prover: Callable[[Site], Theorem]
    scope: Scope
    goal: Term
    hints: Hints
    reach: Reach

    def show(self, goal: Term, *hints: Theorem, reach: Reach | None = None) -> Theorem:
        """Raises StuckError."""
        reach = self.reach if reach is None else min(reach, self.reach)
        return self.prover(replace(self, goal=goal, hints=[*self.hints, *hints], reach=reach))

    def side(self, goal: Term, *hints: Theorem, steps: int = _SIDE_CONDITION) -> Theorem | None:
        """What fails is not tried again from the same facts."""
        facts = self.scope.facts
        if found := facts.entails(goal):
            return found
        key = (goal, frozenset(facts.assumed), *(hint.conclusion for hint in (*self.hints, *hints)))
        if self.search.once(*key) and (
            found := self.search.within(steps, partial(self.show, goal, *hints, reach=Reach.SIDE))
        ):
            self.search.done.remove(key)
            return facts.remember(found)
        return None

    @property
    def outcome(self) -> Site:
        """With only the hints that speak of one outcome."""
        return replace(
            self, hints=[h for h in self.hints if h.conclusion.random or h.conclusion.op == "surely"]
        )

    def law(self, lemma: Claim, *hints: Theorem, **values: Term | Family) -> Theorem | None:
        """A lemma's conclusion, if its premises can be shown."""
        if lemma.statement().dimension:
            values["d"] = self.scope.dimension or ONE
        instance = at_values(self.search.lemmas.cite(lemma)[1], lemma, **values)
        premises = self.side(instance.conclusion.args[0], *hints)
        return premises and kernel.modus_ponens(instance, premises)

    def assuming(self, formula: Term, *, in_focus: bool = True) -> Site:
        return replace(self, scope=self.scope.assuming(formula, in_focus=in_focus))

    def inside(self, binder: Term) -> tuple[Site, Symbol, Term, Callable[[Theorem], Theorem]]:
        """At one index of a sum: the site, the index, the body, and the way to `all(...)`."""
        scope, index, body, back = inside_range(self.scope, binder)
        return replace(self, scope=scope), index, body, back
