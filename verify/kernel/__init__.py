"""The only maker of theorems. Provers propose; these rules check, exactly."""

from verify.kernel.arithmetic import Summand, contradiction, integrality
from verify.kernel.axioms import AXIOMS, DEFINITIONS, trusted
from verify.kernel.calculus import differentiate, mean_value, mean_value_premises
from verify.kernel.enclosure import enclose, interval
from verify.kernel.logic import (
    assume,
    branches,
    congruence,
    conjoin,
    conjunct,
    discharge,
    generalize,
    induction,
    instantiate,
    least_bound,
    modus_ponens,
    restate,
    rewrite,
    specialize,
)
from verify.kernel.outcomes import in_every_outcome, in_this_outcome, measurable_parts
from verify.kernel.polynomials import KernelError
from verify.kernel.theorem import Theorem, certifies

__all__ = [
    "AXIOMS",
    "DEFINITIONS",
    "KernelError",
    "Summand",
    "Theorem",
    "assume",
    "branches",
    "certifies",
    "congruence",
    "conjoin",
    "conjunct",
    "contradiction",
    "differentiate",
    "discharge",
    "enclose",
    "generalize",
    "in_every_outcome",
    "in_this_outcome",
    "induction",
    "instantiate",
    "integrality",
    "interval",
    "least_bound",
    "mean_value",
    "mean_value_premises",
    "measurable_parts",
    "modus_ponens",
    "restate",
    "rewrite",
    "specialize",
    "trusted",
]
