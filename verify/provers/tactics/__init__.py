"""Tactics for `by=`, and whole proofs of a common shape."""
