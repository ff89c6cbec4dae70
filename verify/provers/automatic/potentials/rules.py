"""Rewriting by the first rule that applies, until none does. A term and its theorem go the same way."""

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core import binding
from verify.language.core.terms import Term, make
from verify.solver.derived_rules import TRUTH
from verify.solver.rewriting import inside, transitive


class Rules:
    def __init__(self) -> None:
        self.rules: list[Theorem] = []

    def rewritten(self, term: Term) -> Term:
        term = normal(term)
        while rule := self._rule_for(term):
            term = normal(binding.replace(term, *rule.conclusion.args, in_every_outcome=False))
        return term

    def equation(self, term: Term) -> Theorem:
        """term == self.rewritten(term)"""
        shown = kernel.restate(TRUTH, make("eq", term, normal(term)))
        while rule := self._rule_for(current := shown.conclusion.args[1]):
            step = kernel.congruence(rule, current)
            shown = transitive(
                shown, kernel.restate(step, make("eq", current, normal(step.conclusion.args[1])))
            )
        return shown

    def applied(self, theorem: Theorem) -> Theorem:
        theorem = kernel.restate(theorem, normal(theorem.conclusion))
        while rule := self._rule_for(theorem.conclusion):
            theorem = kernel.rewrite(rule, theorem)
            theorem = kernel.restate(theorem, normal(theorem.conclusion))
        return theorem

    def _rule_for(self, term: Term) -> Theorem | None:
        ids = inside(term)
        return next((rule for rule in self.rules if rule.conclusion.args[0].id in ids), None)
