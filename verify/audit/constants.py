"""The audit of constants: each is squeezed between the best value proved and the worst one witnessed."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from verify.audit import stored
from verify.audit.options import Options
from verify.audit.proving import is_contradictory, is_proved
from verify.audit.results import Problem
from verify.audit.sharpness import Sharpness
from verify.audit.values import Number, rounded, simple_values
from verify.audit.witnesses import Witnessed, attains, best_witness, store
from verify.audit.workers import Progress, Workers
from verify.language.reading.claims import Claim, Constant
from verify.loading.selection import Selection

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
        """How far the best possible value may be from the proved one, as a share of the larger end.

        None unless both ends are on the same side of zero: only then does a witness limit the factor.
        """
        if self.sharp_by:
            return Fraction(0)
        if not self.proved or not self.witnessed or self.problems:
            return None
        ends = self.proved.end, self.witnessed.end
        return abs(ends[0] - ends[1]) / max(map(abs, ends)) if ends[0] * ends[1] > 0 else None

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
        return max((problem.status for problem in self.problems), default=int(bool(self.shortfalls)))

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
    advance = progress.begin("Proving constants", len(targets))
    audits = []
    with Workers(selection, jobs, len(targets)) as workers:
        asked = [workers.submit(best_witness, claim, each, options, search, save) for each, claim in targets]
        proved = []
        for constant, claim in targets:
            proved.append(_Squeeze(claim, constant, options).from_above())
            advance(constant.id)
        advance = progress.begin("Witnessing constants", len(targets))
        for (constant, claim), audit, answer in zip(targets, proved, asked, strict=True):
            squeeze = _Squeeze(claim, constant, options)
            try:
                audit = squeeze.from_below(audit, workers.wait(answer), selection.catalogue.claims)
            except Exception as error:
                audit = replace(audit, problems=(Problem.of(error),))
            if save and audit.witness and audit.witness.origin == "search" and not audit.problems:
                path = store(claim, constant, audit.witness)
                witness = replace(audit.witness, origin="stored")
                audit = replace(audit, witness=witness, notes=(*audit.notes, f"saved a witness to {path}"))
            audits.append(audit)
            advance(constant.id)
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


@dataclass(frozen=True)
class _Squeeze:
    claim: Claim
    constant: Constant
    options: Options

    def from_above(self) -> ConstantAudit:
        claim, constant = self.claim, self.constant
        stated = self._number(constant.stated) if constant.stated else None
        best = self._number(constant.best) if constant.best else None
        proved = self._first_proved(filter(None, [best, stated]))
        audit = ConstantAudit(constant.id, claim.id, constant.improves, stated, proved, None)
        if best and proved != best:
            note = f"the kernel does not prove {claim.id} at the value given as best, {best.exact}"
            return replace(audit, notes=(note,))
        return audit

    def from_below(
        self, audit: ConstantAudit, witness: Witnessed | None, claims: Iterable[Claim]
    ) -> ConstantAudit:
        claim, stated, proved = self.claim, audit.stated, audit.proved
        if witness and not claim.scripts:
            proved = self._first_proved(self._guesses(witness, proved)) or proved
        audit = replace(audit, proved=proved, witness=witness)
        if stated and witness and self._is_broken(stated, witness):
            note = f"the stated value is beyond the witness, so {claim.id} is false"
            expected = claim.expectation == "refuted"
            audit = (
                replace(audit, notes=(*audit.notes, note)) if expected else replace(audit, shortfalls=(note,))
            )
        elif claim.expectation == "proved" and (not proved or (stated and self._is_better(stated, proved))):
            audit = replace(audit, shortfalls=(f"{claim.id} is expected to be proved, and is not",))
        if not proved:
            return audit
        if not witness and is_contradictory(claim, self.options):
            return replace(audit, proved=None, problems=(Problem.contradictory(claim),))
        if witness and self._is_broken(proved, witness):
            crossing = (
                f"{claim.id} is proved at {audit.id} = {proved.exact}, "
                f"yet a witness breaks it as far as {witness.threshold.decimal}"
            )
            return replace(audit, problems=(Problem.impossible(crossing),))
        if (
            witness
            and _is_close(proved, witness.threshold)
            and attains(claim, self.constant, witness, proved)
        ):
            exact = replace(witness, threshold=replace(proved, side=witness.threshold.side))
            return replace(audit, witness=exact, sharp_by="witness")
        return replace(audit, sharp_by=next((c.id for c in claims if self._establishes(c, proved)), None))

    def _number(self, text: str) -> Number:
        """Rounded to the side where the claim is weaker."""
        return Number.read(text, "up" if self.constant.improves == "down" else "down")

    def _is_better(self, first: Number, second: Number) -> bool:
        return first.is_below(second) if self.constant.improves == "down" else second.is_below(first)

    def _is_broken(self, value: Number, witness: Witnessed) -> bool:
        return self._is_better(value, witness.threshold) or value.is_same(witness.threshold)

    def _first_proved(self, values: Iterable[Number]) -> Number | None:
        for value in values:
            if is_proved(self.claim, replace(self.options, assignments={self.constant.id: value.exact})):
                return value
        return None

    def _guesses(self, witness: Witnessed, proved: Number | None) -> list[Number]:
        """Simple values between the two, the best first."""
        upwards = self.constant.improves == "down"
        values = map(self._number, dict.fromkeys(simple_values(witness.threshold.end, upwards)))
        open_ = [
            v
            for v in values
            if not self._is_broken(v, witness) and (not proved or self._is_better(v, proved))
        ]
        return sorted(open_, key=lambda value: value.low, reverse=not upwards)

    def _establishes(self, other: Claim, proved: Number) -> bool:
        return (
            isinstance(other, Sharpness)
            and (other.of, other.constant) == (self.claim, self.constant.id)
            and proved.is_same(self._number(other.limit))
            and is_proved(other, self.options)
        )


def _is_close(first: Number, second: Number) -> bool:
    """As close as a threshold of six digits is to a value that its witness attains."""
    return abs(first.end - second.end) <= max(abs(first.end), Fraction(1)) / 10**4
