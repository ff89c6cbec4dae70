"""Proofs of claims that come without one."""

from __future__ import annotations

from verify.provers.proof import Fact, Proof


def automatic_proof(proof: Proof, effort: str) -> None:
    proof.done(*(Fact(proof, proof.scope.prove(hypothesis)) for hypothesis in proof.statement.hypotheses))
