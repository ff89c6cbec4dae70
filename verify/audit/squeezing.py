"""One constant, between the best value that is proved and the worst that is witnessed."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any

from verify.audit.checking import check_claim
from verify.audit.options import Options
from verify.audit.proving import crash, is_proved
from verify.audit.results import Problem, Result
from verify.audit.sharpness import Sharpness
from verify.audit.values import Number, Side, rounded, simple_values, simplest_between
from verify.audit.witnesses import Witnessed, attains
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol
from verify.language.reading.claims import Claim, Constant
from verify.language.reading.parser import parse
from verify.loading.polarity import improves

__all__ = ["ConstantAudit", "Squeeze"]

_WIDE = 2  # Beyond this ratio, a share of the larger end says little.


@dataclass(frozen=True)
class ConstantAudit:
    id: str
    claim: str
    improves: Side | None  # None where the claim was not seen to get stronger one way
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
    def ratio(self) -> Fraction | None:
        """The larger end over the smaller."""
        return None if self.gap is None else 1 / (1 - self.gap)

    @property
    def arrow(self) -> str:
        return {"down": "↓", "up": "↑", None: ""}[self.improves]

    @property
    def gap_in_words(self) -> str:
        if self.problems:
            return "error"
        if self.gap is None or self.ratio is None:
            return "open" if self.improves else "no direction"
        if self.sharp_by:
            return "sharp"
        if self.ratio > _WIDE:
            digits = 1 if self.ratio < 10 else 0
            return f"{float(self.ratio):,.{digits}f}".removesuffix(".0") + " times apart"
        return f"within {rounded(max(100 * self.gap, Fraction(1, 10**4)), 'up', 2)}%"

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
            "ratio": None if self.ratio is None else float(self.ratio),
            "sharp": self.sharp_by is not None,
            "sharp_by": self.sharp_by,
            "witness": self.witness and self.witness.origin,
            "rechecked_by": list(self.witness.rechecked_by) if self.witness else [],
            "ok": not self.status,
            "notes": [*self.shortfalls, *self.notes],
            "errors": [asdict(problem) for problem in self.problems],
        }


class Squeeze:
    """`found` is the best point that is known to break the claim at some value of the constant."""

    def __init__(self, claim: Claim, constant: Constant, options: Options, found: Witnessed | None) -> None:
        self.claim, self.constant, self.options, self.found = claim, constant, options, found
        self.witness = found if found and found.beyond else None
        self.improves = self.witness.improves if self.witness else constant.improves
        symbol = Symbol("#audited", parse(constant.default, {}).sort)
        try:
            statement = claim.statement({constant.id: symbol()})
        except ClaimError:  # only a literal can stand there
            self._in_premises, shape = True, None
        else:
            self._in_premises = any(symbol in premise.free for premise in statement.premises)
            shape = improves(statement, symbol)
        self._has_direction = bool(self.witness) or (not found and shape == constant.improves)
        self._checks: dict[str, Result] = {}

    def audit(self, claims: Iterable[Claim], search: bool) -> ConstantAudit:
        claim, constant, found, witness = self.claim, self.constant, self.found, self.witness
        stated, best = (self._number(text) if text else None for text in (constant.stated, constant.best))
        given = [value for value in (best, stated) if value]
        if best and stated and witness and self._is_better(stated, best):
            given.reverse()
        proved = next(filter(self._is_proved, given), None)
        if found and not claim.scripts:
            proved = next(filter(self._is_proved, self._guesses(found, proved)), proved)
            proved = proved and self._bettered(found, proved)
        notes = [constant.note] if constant.note else []
        if best and not self._is_proved(best):
            is_empty = is_proved(claim, self._at(best))
            cause = (
                "no instance was found that meets the hypotheses of"
                if is_empty
                else "the kernel does not prove"
            )
            notes.append(f"{cause} {claim.id} at the value given as best, {best.exact}")
        if found and not witness:
            notes.append(
                f"{claim.id} is false at {found.threshold.decimal}, but that was not confirmed for every "
                "value to one side of it"
            )
        shortfalls: list[str] = []
        default = stated or given[0]
        if falsity := self._why_false(default, search):
            (notes if claim.expectation == "refuted" else shortfalls).append(falsity)
        elif claim.expectation == "proved" and not self._is_proved(default):
            shortfalls.append(f"{claim.id} is expected to be proved, and is not")
        audit = ConstantAudit(
            constant.id,
            claim.id,
            self.improves if self._has_direction else None,
            stated,
            proved,
            witness,
            shortfalls=tuple(shortfalls),
            notes=tuple(notes),
            problems=self._problems(default, given),
        )
        return self._with_sharpness(audit, proved, claims) if proved and not audit.problems else audit

    def _with_sharpness(self, audit: ConstantAudit, proved: Number, claims: Iterable[Claim]) -> ConstantAudit:
        claim, witness = self.claim, self.witness
        if self.found and self._is_broken(proved, self.found):
            crossing = (
                f"{claim.id} is proved at {audit.id} = {proved.exact}, "
                f"yet a witness breaks it as far as {self.found.threshold.decimal}"
            )
            return replace(audit, problems=(Problem.impossible(crossing),))
        if (
            witness
            and _is_close(proved, witness.threshold)
            and attains(claim, self.constant, witness, proved)
        ):
            exact = replace(witness, threshold=replace(proved, side=witness.threshold.side))
            return replace(audit, witness=exact, sharp_by="witness")
        by = next((other.id for other in claims if self._establishes(other, proved)), None)
        return replace(audit, improves=self.improves, sharp_by=by) if by else audit

    def _number(self, text: str) -> Number:
        """Rounded to the side where the claim is weaker."""
        return Number.read(text, "up" if self.improves == "down" else "down")

    def _at(self, value: Number) -> Options:
        return replace(self.options, assignments={self.constant.id: value.exact}, steps=False)

    def _is_better(self, first: Number, second: Number) -> bool:
        return first.is_below(second) if self.improves == "down" else second.is_below(first)

    @staticmethod
    def _is_broken(value: Number, found: Witnessed) -> bool:
        return found.threshold.reaches(value) if found.beyond else found.threshold.is_same(value)

    def _checked(self, value: Number) -> Result:
        if value.exact not in self._checks:
            self._checks[value.exact] = check_claim(self.claim, self._at(value))
        return self._checks[value.exact]

    def _is_proved(self, value: Number) -> bool:
        """By the kernel, and with an instance that meets the hypotheses."""
        if not is_proved(self.claim, self._at(value)):
            return False
        return (self.found is not None and not self._in_premises) or not _doubts(self._checked(value))

    def _why_false(self, value: Number, search: bool) -> str | None:
        if self.witness and self._is_broken(value, self.witness):
            return f"the stated value is beyond the witness, so {self.claim.id} is false"
        if search and not self._is_proved(value) and self._checked(value).verdict == "refuted":
            return f"{self.claim.id} is false at the stated value; `check` shows where"
        return None

    def _problems(self, default: Number, given: Iterable[Number]) -> tuple[Problem, ...]:
        """Hypotheses that cannot be met at some other value only cost that value its proof."""
        found = _doubts(self._checks[default.exact]) if default.exact in self._checks else []
        found += [p for result in self._checks.values() for p in result.problems if p.kind == "internal"]
        found += [Problem("internal", why) for value in given if (why := crash(self.claim, self._at(value)))]
        return tuple(dict.fromkeys(found))

    def _guesses(self, found: Witnessed, proved: Number | None) -> list[Number]:
        """Simple values between the two, the best first."""
        upwards = found.improves == "down"
        values = map(self._number, dict.fromkeys(simple_values(found.threshold.end, upwards)))
        open_ = [
            value
            for value in values
            if not found.threshold.reaches(value)
            and (not proved or (value.is_below(proved) if upwards else proved.is_below(value)))
        ]
        return sorted(open_, key=lambda value: value.low, reverse=not upwards)

    def _bettered(self, found: Witnessed, proved: Number) -> Number:
        """The guesses thin out away from the witness, so a simpler number may lie between them."""
        if (text := simplest_between(found.threshold.end, proved.end)) and self._is_proved(
            value := self._number(text)
        ):
            return value
        return proved

    def _establishes(self, other: Claim, proved: Number) -> bool:
        return (
            isinstance(other, Sharpness)
            and (other.of, other.constant) == (self.claim, self.constant.id)
            and self.improves == self.constant.improves
            and proved.is_same(self._number(other.limit))
            and is_proved(other, self.options)
        )


def _doubts(result: Result) -> list[Problem]:
    return [problem for problem in result.problems if problem.kind in ("input", "unmet", "internal")]


def _is_close(first: Number, second: Number) -> bool:
    """As close as a threshold of six digits is to a value that its witness attains."""
    return abs(first.end - second.end) <= max(abs(first.end), Fraction(1)) / 10**4
