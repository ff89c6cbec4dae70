"""A region: what is known of some real variables at one point of the search, with points that lie in it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import assign
from verify.language.core.terms import Symbol, Term
from verify.provers.automatic.algebra import gap, size, solved
from verify.provers.automatic.samples import Samples, drawn
from verify.provers.automatic.walks import Walk
from verify.solver.derived_rules import conjuncts
from verify.solver.facts import Facts, Role
from verify.solver.rewriting import rewritten

_TOO_FEW = 40


class Region:
    def __init__(
        self,
        facts: Facts,
        variables: Sequence[Symbol],
        known: Sequence[Theorem] = (),
        rules: Sequence[Theorem] = (),
        samples: Samples | None = None,
    ) -> None:
        self.facts, self.variables, self.known = facts, tuple(variables), tuple(known)
        self.rules = list(rules)  # equations that remove a variable, or settle a min, max or abs
        self._inherited = samples
        self.facts.assumed |= {hypothesis for rule in rules for hypothesis in rule.hypotheses}
        self.tried: dict[Term, int] = {}  # goals that failed or are under way, and at what depth
        self.done: set[object] = set()
        self.laws: dict[object, Theorem | None] = {}  # how each atom simplifies
        self.parts: dict[object, Region] = {}
        self.plans: dict[object, Any] = {}  # what moves have worked out, for the next depth

    @cached_property
    def samples(self) -> Samples:
        if self._inherited and self._inherited.count >= _TOO_FEW:
            return self._inherited
        self.facts.shared.budget.spend(30 * len(self.known))
        fresh = drawn(self.variables, [normal(fact.conclusion) for fact in self.known])
        return self._inherited if self._inherited and self._inherited.count > fresh.count else fresh

    def knowing(self, *theorems: Theorem, samples: Samples | None = None) -> Region:
        facts = self.facts.copy()
        parts = [part for theorem in theorems for part in conjuncts(theorem)]
        for part in parts:
            facts.add(part, Role.AMBIENT)
            facts.assumed |= part.hypotheses
        known = {normal(fact.conclusion): fact for fact in (*self.known, *parts)}
        kept = [fact for key, fact in known.items() if key.free]
        region = Region(facts, self.variables, kept, self.rules, samples)
        region.laws = {atom: law for atom, law in self.laws.items() if law}
        return region

    def assuming(self, condition: Term) -> Region:
        if condition not in self.parts:
            inside = self.samples.where(self.samples.meets(condition))
            self.parts[condition] = self.knowing(kernel.assume(condition), samples=inside)
        return self.parts[condition]

    def rewriting(self, rule: Theorem) -> Region:
        """The same region, described without the left side of an equation."""
        if rule.conclusion not in self.parts:
            left = rule.conclusion.args[0]
            variables = [x for x in self.variables if x() != left]
            bare = Region(self.facts.copy(), variables, (), [*self.rules, rule])
            known = (rewritten(fact, [rule]) for fact in self.known)
            # Drawing points waits until the last equation is solved.
            region = bare.knowing(*known, samples=vars(self).get("samples", self._inherited))
            self.parts[rule.conclusion] = region
        return self.parts[rule.conclusion]

    def along(self, walk: Walk, interval: Term) -> Region:
        """With the moving point of a walk, in its closed or open interval."""
        if interval not in self.parts:
            samples = self.samples
            random = np.random.default_rng(len(self.variables))
            share = np.clip(random.uniform(-0.2, 1.2, samples.count), 0.02, 0.98)
            if interval.args[0].op == "le":
                share = np.where(share == 0.02, 0, np.where(share == 0.98, 1, share))
            samples = samples.moved(
                walk.moving, (1 - share) * samples.values(walk.anchor) + share * samples.points[walk.x]
            )
            samples = samples.where(samples.meets(interval))
            region = self.knowing(kernel.assume(interval))
            region.variables += (walk.moving,)
            bounds = (assign(fact.conclusion, {walk.x: walk.moving()}) for fact in self.about(walk.x))
            passed_on = (region.facts.entails(bound) for bound in bounds if samples.meets(bound).all())
            self.parts[interval] = region.knowing(*filter(None, passed_on), samples=samples)
        return self.parts[interval]

    def about(self, x: Symbol) -> list[Theorem]:
        """The inequalities that mention a variable."""
        return [
            fact for fact in self.known if fact.conclusion.op in ("le", "lt") and x in fact.conclusion.free
        ]

    def bounds(self, x: Symbol) -> list[Term]:
        """Of bounds that seem to be equal, only the shortest."""
        found: list[Term] = []
        for end in sorted(filter(None, (solved(gap(f.conclusion), x()) for f in self.about(x))), key=size):
            values = self.samples.values(end)
            if not any(np.allclose(values, self.samples.values(other), 1e-9, 0, True) for other in found):
                found.append(end)
        return found

    def once(self, *task: object) -> bool:
        first_time = task not in self.done
        self.done.add(task)
        return first_time
