"""Which statements of the paper Coq has accepted, so that its index is the same on a machine without Coq.

benchmarks/coq_speed.py writes the record, and CI runs it to confirm every entry. No verdict rests on it.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files

from verify.audit.results import Result
from verify.language.reading.claims import Claim
from verify.loading.selection import Selection

RECORD = "coq.lock.json"


def digest(claim: Claim) -> str:
    formula = claim.statement().formula
    return hashlib.sha256(repr((formula, sorted(map(repr, formula.free)))).encode()).hexdigest()[:16]


def read_record(package: str) -> dict[str, str]:
    """The digest of each statement, by id."""
    path = files(package).joinpath(RECORD)
    return dict(json.loads(path.read_text(encoding="utf-8"))["accepted"]) if path.is_file() else {}


def with_coq_on_record(selection: Selection, results: Sequence[Result]) -> list[Result]:
    """An entry counts only while the claim is proved and its statement is as it was."""
    packages = [source for source in selection.catalogues if source.kind == "package"]
    record = {id: known for source in packages for id, known in read_record(source.name).items()}
    accepted = {
        claim.id for claim in selection.claims if claim.id in record and record[claim.id] == digest(claim)
    }
    return [
        replace(each, rechecked_by=(*each.rechecked_by, "coq"))
        if each.id in accepted and each.verdict == "proved"
        else each
        for each in results
    ]
