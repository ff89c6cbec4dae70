"""The record that the file of a slow witness keeps of its confirmation, so that not every command repeats it.

It counts only while its digest matches the statement, the point and the value. No verdict rests on it.
"""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from verify.audit.stored import Stored
from verify.audit.values import Number, Side
from verify.files import InputError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.evaluation.numbers import Undecided, Undefined, precision
from verify.language.evaluation.points import Point
from verify.language.evaluation.rigorous import OutOfSteps
from verify.language.evaluation.valuation import Misfit, Valuation
from verify.language.reading.claims import Claim, Constant

__all__ = ["record_of", "recorded", "recorded_checkers"]


def record_of(
    claim: Claim, constant: Constant, point: Any, threshold: Number, rechecked_by: Sequence[str]
) -> dict[str, str]:
    statement = claim.statement({constant.id: Symbol("#recorded", "real")()})
    record = {"value": threshold.exact, "improves": threshold.side, "rechecked_by": " ".join(rechecked_by)}
    content = [repr(statement.premises), repr(statement.conclusion), point, record]
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]
    return record | {"digest": digest}


def recorded(claim: Claim, constant: Constant, file: Stored) -> Number | None:
    """The value at and beyond which the stored point was confirmed to break the claim as it now stands."""
    side: Side = "up" if file.confirmed.get("improves") == "up" else "down"
    if file.confirmed and file.claim == claim.id:
        with suppress(InputError):
            threshold = Number.read(file.confirmed.get("value", ""), side)
            if file.confirmed == record_of(claim, constant, file.point, threshold, recorded_checkers(file)):
                return threshold if fits(claim.statement(), file.point) else None
    return None


def fits(statement: Statement, point: Any) -> bool:
    """Lengths, dimensions and sorts are no premises, so the digest does not see them change."""
    try:
        with precision(320):
            Valuation(statement, Point.from_json(point, statement), 10**9).check_shapes()
    except (InputError, Misfit, Undefined, Undecided, OutOfSteps):
        return False
    return True


def recorded_checkers(file: Stored) -> tuple[str, ...]:
    return tuple(file.confirmed.get("rechecked_by", "").split())
