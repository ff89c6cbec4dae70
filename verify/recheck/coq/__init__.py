"""Proofs as a Coq project. `theory/` holds the terms and the rules in Coq, with the proof that they are sound."""
