"""Proofs of integrability and measurability, and taking expectations."""
