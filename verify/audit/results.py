"""What checking a claim gives: plain data, which passes between processes and into every report."""

from __future__ import annotations

import traceback
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from verify.files import InputError
from verify.language.reading.claims import Claim, Expectation, Place

if TYPE_CHECKING:
    from verify.search.simulation.trials import Trial

__all__ = [
    "Argument",
    "Branch",
    "Counterexample",
    "Effort",
    "Problem",
    "Proof",
    "ProofStep",
    "Result",
    "Search",
    "ShownPoint",
    "Stop",
    "Verdict",
    "exit_status",
    "no_better_than_their_grounds",
]

Effort = Literal["quick", "normal", "deep"]
# `trusted` is for axioms and defining facts that the search did not break.
Verdict = Literal["proved", "refuted", "tested", "trusted", "error"]


@dataclass(frozen=True)
class ShownPoint:
    """Values of a claim's variables: short `text` to read, and exact `data` to replay."""

    text: str
    data: Any


@dataclass(frozen=True)
class ProofStep:
    depth: int
    kind: str
    text: str
    latex: str  # empty where there is only the text
    why: str
    uses: tuple[str, ...]


@dataclass(frozen=True)
class Argument:
    """The proof of a claim's statement with other constants, from which the claim follows."""

    id: str
    steps: tuple[ProofStep, ...]


@dataclass(frozen=True)
class Stop:
    """Where a proof stopped. `point` meets the facts at hand and breaks the goal."""

    message: str
    place: Place | None = None
    goal: str | None = None
    facts: tuple[str, ...] = ()
    blocked_by: str | None = None
    point: ShownPoint | None = None
    crashed: bool = False
    advice: tuple[str, ...] = ()  # what to try next, where no proof is written


@dataclass(frozen=True)
class Proof:
    certified: bool  # the kernel derived the very statement that is attacked
    automatic: bool
    axioms: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    steps: tuple[ProofStep, ...] = ()
    stop: Stop | None = None
    argument: Argument | None = None


@dataclass(frozen=True)
class Counterexample:
    point: ShownPoint
    reason: str
    detail: str
    found_by: Literal["search", "stored witness", "replay"]
    replay: str = ""  # the command
    explanation: tuple[str, ...] = ()  # of a failure at 0/0 or 0·log 0


@dataclass(frozen=True)
class Branch:
    """One argument of a minimum in the bound, and the worst that the search found against it alone."""

    text: str
    latex: str
    worst: ShownPoint | None
    worst_ratio: float | None


@dataclass(frozen=True)
class Search:
    tried: int = 0
    met: int = 0
    example: ShownPoint | None = None  # confirmed to meet the hypotheses
    worst: ShownPoint | None = None
    worst_ratio: float | None = None
    counterexample: Counterexample | None = None
    departures: tuple[str, ...] = ()
    replayed: str | None = None  # why a point that was given to replay is no counterexample
    branches: tuple[Branch, ...] = ()
    blind_spots: tuple[str, ...] = ()  # what stayed trivial wherever the hypotheses were met
    ran: bool = True  # False if only the proof was asked for


@dataclass(frozen=True)
class Problem:
    """Something that fails the check whatever the claim expects."""

    kind: Literal["input", "unmet", "departure", "simulation", "internal"]
    message: str

    @property
    def status(self) -> int:
        return 2 if self.kind == "input" else 1

    @staticmethod
    def of(error: Exception) -> Problem:
        if isinstance(error, InputError):
            return Problem("input", str(error))
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return Problem("internal", f"{type(error).__name__} at {frame.filename}:{frame.lineno}: {error}")

    @staticmethod
    def contradictory(claim: Claim) -> Problem:
        place = f"{claim.place.file}:{claim.place.line}: claim {claim.id}"
        return Problem("input", f"{place}: its hypotheses are contradictory, so it says nothing")

    @staticmethod
    def impossible(event: str) -> Problem:
        return Problem(
            "internal", f"{event}. Trust no verdict until this is explained, and please report it."
        )


@dataclass(frozen=True)
class Result:
    id: str
    place: Place
    expected: Expectation
    proof: Proof | None
    search: Search
    problems: tuple[Problem, ...] = ()
    is_axiom: bool = False
    trials: tuple[Trial, ...] = ()  # of the claim's simulation
    rechecked_by: tuple[str, ...] = ()  # who agreed: "sympy", "mpmath" or "coq"
    identity: bool = False  # the claim is an algebraic identity

    @property
    def verdict(self) -> Verdict:
        kinds = {problem.kind for problem in self.problems}
        if self.search.counterexample and kinds <= {"departure"}:
            return "refuted"
        if kinds:
            return "error"
        if self.proof and self.proof.certified:
            return "proved"
        return "trusted" if self.is_axiom else "tested"

    @property
    def ok(self) -> bool:
        if self.problems:
            return False
        if self.expected == "refuted" and not self.search.ran:
            return self.verdict != "proved"
        return self.verdict != "refuted" if self.expected == "tested" else self.verdict == self.expected

    @property
    def status(self) -> int:
        return max((problem.status for problem in self.problems), default=int(not self.ok))

    def to_json(self) -> dict[str, Any]:
        proof, search, found = self.proof, self.search, self.search.counterexample
        proved = proof if self.verdict == "proved" else None
        stop = proof.stop if proof and self.verdict == "tested" else None
        return {
            "id": self.id,
            "verdict": self.verdict,
            "expected": self.expected,
            "ok": self.ok,
            "file": self.place.file,
            "line": self.place.line,
            "method": ("automatic" if proved.automatic else "written") if proved else None,
            "axioms": list(proved.axioms) if proved else [],
            "uses": list(proof.uses) if proof else [],
            "counterexample": found and asdict(found) | {"point": found.point.data, "text": found.point.text},
            "worst_ratio": search.worst_ratio,
            "branches": [{"text": each.text, "worst_ratio": each.worst_ratio} for each in search.branches],
            "replayed": search.replayed,
            "searched": search.ran,
            "tried": search.tried,
            "met": search.met,
            "blind_spots": list(search.blind_spots),
            "simulation": [asdict(trial) for trial in self.trials],
            "stopped": stop and asdict(stop),
            "rechecked_by": list(self.rechecked_by),
            "identity": self.identity,
            "errors": [asdict(problem) for problem in self.problems],
        }


def exit_status(results: Iterable[Result]) -> int:
    return max((result.status for result in results), default=0)


def no_better_than_their_grounds(results: Sequence[Result], common: Collection[str] = ()) -> list[Result]:
    """Withdraw `proved` from all that rests on something the search broke. Every proof rests on `common`."""
    broken = {result.id for result in results if result.search.counterexample}
    settled = list(results)
    changed = True
    while changed:
        changed = False
        for position, result in enumerate(settled):
            proof = result.proof
            if result.id in broken or not (proof and proof.certified):
                continue
            if grounds := sorted(broken.intersection((*proof.uses, *proof.axioms, *common))):
                problem = Problem("internal", f"its proof rests on {grounds[0]}, which does not stand")
                settled[position] = replace(result, problems=(*result.problems, problem))
                broken.add(result.id)
                changed = True
    return settled
