"""Showing that part of a larger model is a copy of a lemma's model."""

from verify import kernel
from verify.kernel.normal import normal
from verify.language.core.binding import substitute
from verify.language.reading.claims import Instance
from verify.proofs.lemma_values import values_of
from verify.proofs.lookup import facts_about
from verify.proofs.proof import Fact, Proof
from verify.solver.facts import Role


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
