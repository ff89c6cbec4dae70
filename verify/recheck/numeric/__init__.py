"""mpmath evaluates a counterexample or a witness again, with no code of the rigorous evaluator."""
