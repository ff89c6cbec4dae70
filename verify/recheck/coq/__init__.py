"""Proofs as a Coq project. `theory/` holds the terms and the rules in Coq, and proves them sound."""
