"""Write a claim once; regretcheck proves it, attacks it and audits its constants."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verify.audit.sharpness import sharpness
    from verify.language.claims import Claim, Constant, Finding, Model, Prose
    from verify.library.calculus import derivative
    from verify.library.expectations import in_expectation, predictable
    from verify.library.logarithms import logarithms
    from verify.library.tactics import diameter_bound, monotone, weakening, witness
    from verify.provers.automatic import automatically
    from verify.provers.proof import Fact, Proof
    from verify.pytest_plugin import claim_tests
    from verify.search.simulation import Scenario, rate_experiment, simulate

__all__ = [
    "Claim",
    "Constant",
    "Fact",
    "Finding",
    "Model",
    "Proof",
    "Prose",
    "Scenario",
    "automatically",
    "claim_tests",
    "derivative",
    "diameter_bound",
    "in_expectation",
    "logarithms",
    "monotone",
    "predictable",
    "rate_experiment",
    "sharpness",
    "simulate",
    "weakening",
    "witness",
]

# Imported on first use, so that `--help` and other projects' pytest runs start at once.
_HOMES = {
    "verify.audit.sharpness": ["sharpness"],
    "verify.language.claims": ["Claim", "Constant", "Finding", "Model", "Prose"],
    "verify.library.calculus": ["derivative"],
    "verify.provers.automatic": ["automatically"],
    "verify.library.expectations": ["in_expectation", "predictable"],
    "verify.library.logarithms": ["logarithms"],
    "verify.library.tactics": ["diameter_bound", "monotone", "weakening", "witness"],
    "verify.provers.proof": ["Fact", "Proof"],
    "verify.pytest_plugin": ["claim_tests"],
    "verify.search.simulation": ["Scenario", "rate_experiment", "simulate"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'verify' has no attribute {name!r}")
