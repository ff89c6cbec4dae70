"""How a run is to go: its effort, its seed, and the values that `--set` gives to constants."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from verify.audit.results import Effort
from verify.audit.values import read_number
from verify.files import InputError
from verify.language.reading.claims import Claim, Settings
from verify.loading.selection import nearest

__all__ = ["Options", "check_names", "read_assignments"]


@dataclass(frozen=True)
class Options:
    effort: Effort = "normal"
    seed: int = 0
    assignments: Mapping[str, str] = field(default_factory=dict)  # constant id to value, as typed
    steps: bool = False  # keep the steps of each proof
    replay: Any = None  # a point, as JSON, to judge before searching
    search: bool = True  # without it, claims are only proved

    @property
    def settings(self) -> Settings:
        return {name: read_number(text) for name, text in self.assignments.items()}

    def changes(self, claim: Claim) -> list[str]:
        """The ids of the claim's constants that are set."""
        return [constant.id for constant in claim.named_constants.values() if constant.id in self.assignments]

    def seed_for(self, id: str) -> int:
        """A claim's search is the same whatever else is checked, and in whichever process."""
        return int.from_bytes(hashlib.sha256(f"{self.seed}:{id}".encode()).digest()[:4]) >> 1


def read_assignments(texts: Iterable[str]) -> dict[str, str]:
    """From `NAME=VALUE`, where the value is an exact number such as `3*sqrt(2)`."""
    assignments: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"--set {text}: expected NAME=VALUE, such as block.factor=3/2")
        if assignments.setdefault(name, value) != value:
            raise InputError(f"--set gives {name} two values, {assignments[name]} and {value}")
        try:
            read_number(value)
        except InputError as error:
            raise InputError(f"--set {name}: {error}") from None
    return assignments


def check_names(assignments: Iterable[str], claims: Iterable[Claim]) -> None:
    constants = [pair for claim in claims for pair in claim.named_constants.items()]
    known = list(dict.fromkeys(constant.id for _, constant in constants))
    for name in assignments:
        if name not in known:
            written_so = list(
                dict.fromkeys(constant.id for written, constant in constants if written == name)
            )
            advice = f"; did you mean {' or '.join(written_so[:3])}?" if written_so else nearest(name, known)
            listing = f"; there are {', '.join(known)}" if known else "; these claims name none"
            raise InputError(f"--set: there is no constant {name}{advice or listing}")
