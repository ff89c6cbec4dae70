"""Written proofs: their steps, facts and scopes."""
