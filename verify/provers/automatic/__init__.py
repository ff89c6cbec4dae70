"""Proofs of claims that come without one. docs/automatic.md describes the methods."""

from verify.provers.automatic.entry import automatic_proof, automatically

__all__ = ["automatic_proof", "automatically"]
