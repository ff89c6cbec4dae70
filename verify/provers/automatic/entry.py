"""The two ways in: a whole claim, and one step of a written proof."""

from collections.abc import Sequence

import numpy as np

from verify.kernel import Theorem
from verify.language.core.terms import Term
from verify.proofs.proof import Proof, Step
from verify.proofs.scope import STEPS_PER_GOAL, Scope, StuckError
from verify.provers.automatic.goals import Automatic
from verify.provers.automatic.potentials import Guarantees
from verify.provers.automatic.steps import steps


def automatic_proof(proof: Proof, effort: str, invariant: Term | None = None) -> None:
    """Show the claim, and learn on the way that it is defined."""
    prover = Automatic(proof.scope, effort, proof.statement.definitions)
    guarantees = Guarantees(proof, effort, invariant)
    found: list[Step] = []

    def tactic(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
        shown = guarantees.prove(scope, goal) if guarantees.come_first else None
        if not shown:
            try:
                shown = prover.prove(scope, goal, hints)
            except StuckError:
                if guarantees.come_first or not (shown := guarantees.prove(scope, goal)):
                    raise
        found.extend(guarantees.steps or steps(prover.search, shown, proof.scope.names))
        return shown

    with np.errstate(all="ignore"):
        try:
            prover.learn_invariants(proof.scope, proof.target)
            guarantees.prepare()
            proof.done(by=tactic)
            proof.steps[-1:-1] = found
            for obligation in proof.statement.obligations:
                proof.scope.learn(_defined(proof.scope, obligation, effort, proof))
        finally:
            proof.scope.facts.shared.budget.steps = STEPS_PER_GOAL


def _defined(scope: Scope, obligation: Term, effort: str, proof: Proof) -> Theorem:
    try:
        return Automatic(scope, effort, proof.statement.definitions).prove(scope, obligation)
    except StuckError as error:
        message = "the statement may be undefined: this condition does not follow"
        raise StuckError(error.scope, error.goal, message) from error


def automatically(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """A tactic: all the methods that a claim without a written proof gets, at normal effort."""
    with np.errstate(all="ignore"):
        return Automatic(scope, "normal").prove(scope, goal, hints)
