"""Second opinions by SymPy, mpmath and Coq, which use none of the kernel's or the evaluator's arithmetic."""


class DisagreementError(Exception):
    """A second opinion clearly contradicts a verdict, so one of the two programs is wrong."""
