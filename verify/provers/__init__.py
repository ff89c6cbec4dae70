"""The Prover, which runs a claim's proof, with the tactics and the automatic provers."""
