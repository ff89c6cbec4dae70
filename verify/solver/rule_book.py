"""The equations in focus, kept as rewrite rules that agree with each other and are applied to all atoms."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal, to_term
from verify.language.core.terms import (
    BY_ID,
    NUMBERS,
    ZERO,
    Term,
    make,
)
from verify.solver.derived_rules import symmetric
from verify.solver.facts import Facts, Role
from verify.solver.rewriting import as_rule, inside, rewritten, rewritten_term, transitive
from verify.solver.rows import MONOMIALS


@dataclass
class RuleBook:
    rules: list[Theorem] = field(default_factory=list)
    congruent: dict[int, int] = field(default_factory=dict)  # atoms that the rules replace, in order
    done: set[object] = field(default_factory=set)

    def copy(self) -> RuleBook:
        return RuleBook(self.rules.copy(), self.congruent.copy(), self.done.copy())

    def _once(self, *task: object) -> bool:
        first_time = task not in self.done
        self.done.add(task)
        return first_time

    def add(self, equation: Theorem) -> None:
        if any(rule.conclusion.args[0].id in inside(normal(equation.conclusion)) for rule in self.rules):
            left, right = (normal(side) for side in equation.conclusion.args)
            equation = kernel.restate(equation, make("eq", left, right))
            if step := rewritten_term(left, self.rules):
                equation = transitive(symmetric(step), equation)
            if step := rewritten_term(right, self.rules):
                equation = transitive(equation, step)
        if rule := as_rule(equation):
            self.rules.append(rule)

    def apply(self, facts: Facts, active: Mapping[Term, None], visit: Callable[[Term], None]) -> None:
        self._pinned_integers(facts)
        if not self.rules:
            return
        for rule in list(self.rules):
            others = [other for other in self.rules if other is not rule]
            atom = rule.conclusion.args[0]
            # A later rule may have changed the index of this one's left side.
            if any(other.conclusion.args[0].id in inside(atom) for other in others) and self._once(
                rule, len(others)
            ):
                self.rules.remove(rule)
                if step := rewritten_term(atom, others):
                    self.congruent.setdefault(atom.id, len(self.congruent))
                    self.add(transitive(symmetric(step), rule))
                    if atom.sort in NUMBERS:
                        _add_congruence(facts, step, Role.MEANING)
        replaced = {rule.conclusion.args[0].id for rule in self.rules}
        in_rows = {BY_ID[atom] for atom in set[int]().union(*map(MONOMIALS.__getitem__, facts.index))}
        for atom in [*active, *sorted(in_rows - active.keys(), key=hash)]:
            affected = inside(atom) & replaced and self._once(atom, len(self.rules))
            if affected and (step := rewritten_term(atom, self.rules)):
                self.congruent.setdefault(atom.id, len(self.congruent))
                if atom in active:
                    visit(step.conclusion.args[1])
                if atom.sort in NUMBERS:
                    _add_congruence(facts, step, Role.MEANING if atom in active else Role.AMBIENT)
        for key, entry in list(facts.predicates.items()):
            if inside(key) & replaced and self._once(key, len(self.rules)):
                facts.add(rewritten(entry.theorem, self.rules), entry.role, instance=entry.instance)

    def _pinned_integers(self, facts: Facts) -> None:
        """n <= k and k <= n give the rule n == k."""
        for row in list(facts.pinned):
            if self._once(row) and (equation := facts.entails(make("eq", to_term(row.poly), ZERO))):
                facts.add(equation, Role.HINT)


def _add_congruence(facts: Facts, step: Theorem, role: Role) -> None:
    """As a row only: it is no new rule."""
    waiting = len(facts.unexplored)
    facts.add(step, role)
    del facts.unexplored[waiting:]
