"""Write a claim once; regretcheck proves it, attacks it and audits its constants."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from _regretcheck.clashes import clash
from verify.language import VIEWS
from verify.old_paths import OldPaths

if TYPE_CHECKING:
    from verify.api import check, to_sympy
    from verify.audit.sharpness import sharpness
    from verify.language.core.errors import ClaimError
    from verify.language.reading.claims import Claim, Constant, Finding, Model, Prose
    from verify.proofs.proof import Fact, Proof
    from verify.proofs.scope import Scope, StuckError
    from verify.provers.automatic import automatically
    from verify.provers.probability.averaging import in_expectation
    from verify.provers.probability.predictability import predictable
    from verify.provers.tactics.comparisons import diameter_bound, monotone, weakening, witness
    from verify.provers.tactics.copies import use_copy
    from verify.provers.tactics.derivatives import derivative
    from verify.provers.tactics.logarithms import logarithms
    from verify.pytest_plugin import claim_tests
    from verify.search.simulation import Scenario, rate_experiment, simulate

__all__ = [
    "Claim",
    "ClaimError",
    "Constant",
    "Fact",
    "Finding",
    "Model",
    "Proof",
    "Prose",
    "Scenario",
    "Scope",
    "StuckError",
    "automatically",
    "check",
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
    "to_sympy",
    "use_copy",
    "weakening",
    "witness",
]

# Imported on first use, so that `--help` and other projects' pytest runs start at once.
_HOMES = {
    "api": ["check", "to_sympy"],
    "audit.sharpness": ["sharpness"],
    "language.core.errors": ["ClaimError"],
    "language.reading.claims": ["Claim", "Constant", "Finding", "Model", "Prose"],
    "proofs.proof": ["Fact", "Proof"],
    "proofs.scope": ["Scope", "StuckError"],
    "provers.automatic": ["automatically"],
    "provers.probability.averaging": ["in_expectation"],
    "provers.probability.predictability": ["predictable"],
    "provers.tactics.comparisons": ["diameter_bound", "monotone", "weakening", "witness"],
    "provers.tactics.copies": ["use_copy"],
    "provers.tactics.derivatives": ["derivative"],
    "provers.tactics.logarithms": ["logarithms"],
    "pytest_plugin": ["claim_tests"],
    "search.simulation": ["Scenario", "rate_experiment", "simulate"],
}

sys.meta_path.insert(0, OldPaths())
VIEWS["html"] = lambda claim: import_module("verify.report.notebook").claim_html(claim)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            if message := clash():
                raise ImportError(message)
            return getattr(import_module(f"verify.{home}"), name)
    raise AttributeError(f"module 'verify' has no attribute {name!r}")
