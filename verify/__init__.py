"""Write a claim once; regretcheck proves it, attacks it and audits its constants."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verify.audit.sharpness import sharpness
    from verify.language.claims import Claim, Constant, Finding, Model, Prose
    from verify.library.tactics import monotone, weakening, witness
    from verify.provers.proof import Fact, Proof

__all__ = [
    "Claim",
    "Constant",
    "Fact",
    "Finding",
    "Model",
    "Proof",
    "Prose",
    "monotone",
    "sharpness",
    "weakening",
    "witness",
]

# Imported on first use, so that `--help` and other projects' pytest runs start at once.
_HOMES = {
    **dict.fromkeys(["Claim", "Constant", "Finding", "Model", "Prose"], "verify.language.claims"),
    **dict.fromkeys(["monotone", "weakening", "witness"], "verify.library.tactics"),
    **dict.fromkeys(["Fact", "Proof"], "verify.provers.proof"),
    "sharpness": "verify.audit.sharpness",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'verify' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
