"""Showing that part of a larger model is a copy of a lemma's model."""

from __future__ import annotations

from verify import kernel
from verify.kernel.normal import normal
from verify.language.binding import substitute
from verify.language.claims import Instance
from verify.provers.facts import Role
from verify.provers.lemmas import values_of
from verify.provers.lookup import facts_about
from verify.provers.proof import Fact, Proof


def use_copy(p: Proof, lemma: Instance, *, why: str = "") -> Fact:
    """`p.use(lemma)`, where each of the lemma's definitions is an instance of one of the claim's own."""
    statement, _ = p.scope.lemmas.cite(lemma.claim)
    named = values_of(lemma, statement, p.scope)
    values = {symbol: named[symbol.name] for symbol in statement.symbols if symbol.name in named}
    for clause in (clause for definition in statement.definitions for clause in definition.clauses):
        scope, equation, back = p.scope.opened(substitute(clause.fact, values))
        own = facts_about(scope, [], "eq", equation.args[0])
        same = next((fact for fact in own if normal(fact.conclusion) == normal(equation)), None)
        shown = back(same or scope.prove(equation))
        p.scope.facts.add(kernel.in_every_outcome(shown) if shown.conclusion.random else shown, Role.QUIET)
    return p.use(lemma, why=why)
