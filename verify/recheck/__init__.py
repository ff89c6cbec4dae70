"""Second opinions by SymPy, mpmath and Coq, which use none of the kernel's or the evaluator's arithmetic."""
