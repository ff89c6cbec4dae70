"""Each statement with its parts and the steps of its proof, and the words for how they stand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from verify.audit.results import Result, Verdict
from verify.language.reading.claims import Claim

__all__ = ["ROLES", "Outline", "Standing", "by_kind", "families", "outline", "standing"]

ROLES = {
    "Arb": "confirmed the counterexample, with exact rationals where they suffice.",
    "SymPy": "added up the proof's certificates again, with none of the kernel's arithmetic.",
    "mpmath": "evaluated the counterexample or the stored witnesses again, with none of our evaluator.",
    "Coq": "accepted the exported proof of this very statement. That is on record, which CI confirms.",
}
_WORST_FIRST = ("error", "refuted", "tested", "trusted", "proved")
_ASIDES = ("Remark", "Definition")
_CHECKERS = {"sympy": "SymPy", "mpmath": "mpmath", "coq": "Coq"}
_DECIDERS = {"proved": "the kernel", "refuted": "Arb"}


@dataclass(frozen=True)
class Standing:
    verdict: Verdict
    words: str
    checkers: tuple[str, ...]  # what decided the verdict, then what agreed
    rejected: bool = False  # it is marked false, and is

    @property
    def tone(self) -> str:
        return "rejected" if self.rejected else self.verdict


@dataclass(frozen=True)
class Outline:
    """`parts` are further sentences of the statement; `steps` are steps of its proof, and asides."""

    head: Result
    parts: tuple[Result, ...]
    steps: tuple[Result, ...]
    number: str

    @property
    def results(self) -> tuple[Result, ...]:
        return (self.head, *self.parts, *self.steps)

    @property
    def standing(self) -> Standing:
        """That of its worst sentence. Only who checked every sentence of it is named."""
        sentences = [standing(each) for each in (self.head, *self.parts)]
        worst = min(sentences, key=lambda each: (_WORST_FIRST.index(each.verdict), each.rejected))
        alike = [each.checkers for each in sentences if each.verdict == worst.verdict]
        return replace(
            worst, checkers=tuple(name for name in worst.checkers if all(name in c for c in alike))
        )

    def to_json(self) -> dict[str, Any]:
        ids = {"parts": [each.id for each in self.parts], "steps": [each.id for each in self.steps]}
        return {"id": self.head.id, "number": self.number, "verdict": self.standing.verdict, **ids}


def standing(result: Result) -> Standing:
    verdict = result.verdict
    agreed = [name for key, name in _CHECKERS.items() if key in result.rechecked_by]
    checkers = (_DECIDERS[verdict], *agreed) if verdict in _DECIDERS else ()
    rejected = verdict == "refuted" and result.ok
    return Standing(verdict, "false, as expected" if rejected else verdict, checkers, rejected)


def families(claims: Iterable[Claim]) -> list[tuple[Claim, list[Claim], list[Claim]]]:
    """Each statement with its other parts and its steps. `X/y` goes with `X`, if that is among `claims`.

    Where only a part has a number, that part is the statement, and `X` is an aside on it.
    """
    by_id = {claim.id: claim for claim in claims}
    groups: dict[Claim, list[Claim]] = {}
    for claim in by_id.values():
        stems = accumulate(claim.id.split("/"), "{}/{}".format)
        groups.setdefault(next(by_id[id] for id in stems if id in by_id), []).append(claim)
    found = []
    for stem in (claim for claim in by_id.values() if claim in groups):
        head = stem if stem.number else next((c for c in groups[stem] if c.part and c.number), stem)
        others = [claim for claim in groups[stem] if claim is not head]
        found.append((head, [c for c in others if c.part], [c for c in others if not c.part]))
    return found


def outline(claims: Iterable[Claim], results: Iterable[Result]) -> list[Outline]:
    by_id = {result.id: result for result in results}
    return [
        Outline(
            by_id[head.id], tuple(by_id[c.id] for c in parts), tuple(by_id[c.id] for c in steps), head.number
        )
        for head, parts, steps in families(claims)
    ]


def by_kind(outlines: Sequence[Outline]) -> dict[str, list[Outline]]:
    """Without the kinds that have none."""
    kinds: dict[str, list[Outline]] = {"Results": [], "Remarks and definitions": [], "Other claims": []}
    for each in outlines:
        kinds[list(kinds)[int(each.number.startswith(_ASIDES)) if each.number else 2]].append(each)
    present = {kind: found for kind, found in kinds.items() if found}
    return {"Claims": list(outlines)} if list(present) == ["Other claims"] else present
