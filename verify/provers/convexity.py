"""Goals that a loss is convex, as `prox` needs it to be."""

from collections.abc import Sequence

from verify.kernel import DEFINITIONS, Theorem
from verify.language.core.terms import SPACE, Term, make
from verify.proofs.lookup import facts_about
from verify.proofs.scope import Scope


def convex(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """On the whole space, a larger modulus will do."""
    f, domain, nu = goal.args
    for fact in facts_about(scope, hints, "convex", f) if domain == SPACE else ():
        _, where, mu = fact.conclusion.args
        if where == SPACE and (order := scope.attempt(make("le", nu, mu), hints)):
            return scope.recall(goal, [fact]) or scope.apply(
                DEFINITIONS["def:convex-modulus"], {"f": f, "mu": mu, "nu": nu}, [fact, order]
            )
    return scope.solve(goal, hints)
