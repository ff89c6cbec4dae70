"""The audit of constants: each is squeezed between the best value proved and the worst one witnessed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from verify.audit import stored
from verify.audit.options import Options
from verify.audit.proving import is_proved
from verify.audit.results import Problem
from verify.audit.selection import Selection
from verify.audit.sharpness import Sharpness
from verify.audit.values import Number, Side, rounded, simple_values
from verify.audit.witnesses import Witnessed, attains, best_witness, store
from verify.audit.workers import Progress, Workers
from verify.language.claims import Claim, Constant

__all__ = ["ConstantAudit", "audit_constants"]


@dataclass(frozen=True)
class ConstantAudit:
    id: str
    claim: str
    improves: Literal["down", "up"]
    stated: Number | None
    proved: Number | None
    witness: Witnessed | None
    sharp_by: str | None = None  # "witness", or the id of the claim that establishes it
    shortfalls: tuple[str, ...] = ()  # where the claim does not meet its expectation
    notes: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def witnessed(self) -> Number | None:
        return self.witness.threshold if self.witness else None

    @property
    def gap(self) -> Fraction | None:
        """How far the best possible value may be from the proved one, as a share of the larger end."""
        if self.sharp_by:
            return Fraction(0)
        if not self.proved or not self.witnessed or self.problems:
            return None
        ends = self.proved.end, self.witnessed.end
        return abs(ends[0] - ends[1]) / (max(map(abs, ends)) or 1)

    @property
    def gap_in_words(self) -> str:
        if self.problems:
            return "error"
        if self.gap is None:
            return "open"
        return (
            "sharp"
            if self.sharp_by
            else f"within {rounded(max(100 * self.gap, Fraction(1, 10**4)), 'up', 2)}%"
        )

    @property
    def status(self) -> int:
        return int(bool(self.problems or self.shortfalls))

    def to_json(self) -> dict[str, Any]:
        values = {"stated": self.stated, "proved": self.proved, "witnessed": self.witnessed}
        return {
            "id": self.id,
            "claim": self.claim,
            "improves": self.improves,
            **{name: number and number.to_json() for name, number in values.items()},
            "gap": None if self.gap is None else float(self.gap),
            "sharp": self.sharp_by is not None,
            "sharp_by": self.sharp_by,
            "witness": self.witness and self.witness.origin,
            "ok": not self.status,
            "notes": [*self.shortfalls, *self.notes],
            "errors": [asdict(problem) for problem in self.problems],
        }


def audit_constants(
    selection: Selection,
    options: Options,
    jobs: int | None,
    progress: Progress,
    *,
    search: bool = True,
    save: bool = False,
) -> list[ConstantAudit]:
    """Without `search`, only stored witnesses count. With `save`, a better one than those is stored."""
    targets = _targets(selection)
    advance = progress.begin("Auditing constants", len(targets))
    audits = []
    with Workers(selection, jobs, len(targets)) as workers:
        asked = [workers.submit(best_witness, claim, each, options, search, save) for each, claim in targets]
        proved = []
        for constant, claim in targets:
            proved.append(_first_proved(claim, constant, [constant.best, constant.stated], options))
            advance(constant.id)
        for (constant, claim), best, answer in zip(targets, proved, asked, strict=True):
            audit = _audit(claim, constant, best, workers.wait(answer), selection, options)
            if save and audit.witness and audit.witness.origin == "search" and not audit.problems:
                path = store(claim, constant, audit.witness)
                witness = replace(audit.witness, origin="stored")
                audit = replace(audit, witness=witness, notes=(*audit.notes, f"saved a witness to {path}"))
            audits.append(audit)
    return audits


def _targets(selection: Selection) -> list[tuple[Constant, Claim]]:
    """Each constant that was asked for, with the claim in which it is audited."""
    wanted = {
        stored.name_of(claim, each.id)
        for claim in selection.claims
        for each in claim.named_constants.values()
    }
    targets: dict[str, tuple[Constant, Claim]] = {}
    for claim in selection.catalogue.claims:
        for constant in claim.named_constants.values():
            name = stored.name_of(claim, constant.id)
            if name not in targets or constant.audited_in == claim.id:
                targets[name] = constant, claim
    return [pair for name, pair in targets.items() if name in wanted or pair[0].id in selection.constants]


def _audit(
    claim: Claim,
    constant: Constant,
    proved: Number | None,
    witness: Witnessed | None,
    selection: Selection,
    options: Options,
) -> ConstantAudit:
    def better(first: Number, second: Number) -> bool:
        return first.is_below(second) if constant.improves == "down" else second.is_below(first)

    def is_broken(value: Number) -> bool:
        return witness is not None and (better(value, witness.threshold) or value.is_same(witness.threshold))

    stated = Number.read(constant.stated, _safe_side(constant)) if constant.stated else None
    notes: list[str] = []
    shortfalls: list[str] = []
    problems: list[Problem] = []
    if constant.best and not (proved and proved.is_same(Number.read(constant.best, proved.side))):
        notes.append(f"the kernel does not prove {claim.id} at the value given as best, {constant.best}")
    if witness and not claim.scripts:
        guesses = dict.fromkeys(simple_values(witness.threshold.end, constant.improves == "down"))
        numbers = sorted((Number.read(text, _safe_side(constant)) for text in guesses), key=lambda n: n.low)
        ordered = numbers if constant.improves == "down" else numbers[::-1]
        promising = [
            each.exact for each in ordered if not is_broken(each) and (not proved or better(each, proved))
        ]
        proved = _first_proved(claim, constant, promising, options) or proved
    if stated and is_broken(stated):
        message = f"the stated value is beyond the witness, so {claim.id} is false"
        (notes if claim.expectation == "refuted" else shortfalls).append(message)
    elif claim.expectation == "proved" and (proved is None or (stated and better(stated, proved))):
        shortfalls.append(f"{claim.id} is expected to be proved, and is not")
    sharp_by = _sharp_by(claim, constant, proved, selection, options) if proved else None
    if proved and witness and is_broken(proved):
        message = (
            f"{claim.id} is proved at {constant.id} = {proved.exact}, yet a witness breaks it up to "
            f"{witness.threshold.decimal}. Trust no verdict until this is explained, and please report it."
        )
        problems.append(Problem("internal", message))
        sharp_by = None
    elif (
        proved
        and witness
        and _is_close(proved, witness.threshold)
        and attains(claim, constant, witness, proved)
    ):
        sharp_by = "witness"
        witness = replace(witness, threshold=replace(proved, side=witness.threshold.side))
    return ConstantAudit(
        constant.id,
        claim.id,
        constant.improves,
        stated,
        proved,
        witness,
        sharp_by,
        tuple(shortfalls),
        tuple(notes),
        tuple(problems),
    )


def _first_proved(
    claim: Claim, constant: Constant, values: Sequence[str | None], options: Options
) -> Number | None:
    for text in dict.fromkeys(filter(None, values)):
        if is_proved(claim, replace(options, assignments={constant.id: text})):
            return Number.read(text, _safe_side(constant))
    return None


def _sharp_by(
    claim: Claim, constant: Constant, proved: Number, selection: Selection, options: Options
) -> str | None:
    for other in selection.catalogue.claims:
        if (
            isinstance(other, Sharpness)
            and (other.of, other.constant) == (claim, constant.id)
            and proved.is_same(Number.read(other.limit, proved.side))
            and is_proved(other, options)
        ):
            return other.id
    return None


def _is_close(first: Number, second: Number) -> bool:
    """As close as a threshold of six digits is to a value that its witness attains."""
    return abs(first.end - second.end) <= max(abs(first.end), Fraction(1)) / 10**4


def _safe_side(constant: Constant) -> Side:
    """Where the claim is weaker."""
    return "up" if constant.improves == "down" else "down"
