"""Proofs of claims that come without one. docs/automatic.md describes the methods."""

from verify.provers.automatic.advice import advice
from verify.provers.automatic.entry import automatic_proof, automatically

__all__ = ["advice", "automatic_proof", "automatically"]
