"""A paper's statements beside the claims that stand for them."""

import os
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal

from verify.files import InputError
from verify.latex.lock import read_lock, update_lock
from verify.latex.passages import Document, Passage, fingerprint
from verify.latex.reader import read_document

Status = Literal["current", "changed", "unclaimed", "prose"]


@dataclass(frozen=True)
class Entry:
    """One passage. A claimed one that no lock `recorded` counts as changed, since nobody has reviewed it."""

    label: str | None
    kind: str
    number: str | None
    file: str
    line: int
    status: Status
    environment: str
    claims: tuple[str, ...]
    recorded: bool


@dataclass(frozen=True)
class Vanished:
    """A label that claims name and the paper lacks. `renamed_to` is a label with the text that it had."""

    label: str
    claims: tuple[str, ...]
    renamed_to: str | None


@dataclass(frozen=True)
class Comparison:
    statements: tuple[Entry, ...]
    # The equations, listings and other passages that claims name.
    tracked: tuple[Entry, ...]
    vanished: tuple[Vanished, ...]
    warnings: tuple[str, ...]
    # The lock file that accepting writes, and the labels whose new fingerprints it took in this run.
    lock: Path
    accepted: tuple[str, ...]

    def ok(self, *, strict: bool = False) -> bool:
        """Whether nothing has changed or vanished and, if `strict`, no statement is unclaimed."""
        failing = ("changed", "unclaimed") if strict else ("changed",)
        return not self.vanished and all(
            entry.status not in failing for entry in self.statements + self.tracked
        )

    def to_json(self) -> dict[str, Any]:
        def listed(records: Sequence[Entry | Vanished]) -> list[dict[str, Any]]:
            return [asdict(record) | {"claims": list(record.claims)} for record in records]

        return {
            "format": 1,
            "statements": listed(self.statements),
            "tracked": listed(self.tracked),
            "vanished": listed(self.vanished),
            "accepted": list(self.accepted),
            "warnings": list(self.warnings),
        }


def compare(
    main: Path,
    claimed: Mapping[str, Sequence[str]],
    prose: Collection[str] = (),
    *,
    lock: Path | None = None,
    shipped_lock: Path | None = None,
    accept: bool = False,
) -> Comparison:
    """Compare the document `main` with the lock, for the labels in `claimed` (label to claim ids).

    `prose` are labels of statements that assert nothing to check. `lock` is `MAIN.lock.json` by default, and
    its entries override those of `shipped_lock`, which came with the claims and is only read. With `accept`,
    the present fingerprints of the claimed labels are first written to `lock`.
    """
    if not main.exists() and os.path.isfile(f"{main}.tex"):
        main = Path(f"{main}.tex")
    document = read_document(main)
    own_lock = lock or main.with_suffix(".lock.json")
    recorded = read_lock(shipped_lock) if shipped_lock else {}
    # A mistyped --lock must not pass for an empty one.
    if own_lock.exists() or (lock and not accept):
        recorded |= read_lock(own_lock)

    by_label: defaultdict[str, list[Passage]] = defaultdict(list)
    for passage in document.passages:
        for label in dict.fromkeys(passage.labels):
            by_label[label].append(passage)
    present = {label: _joint_fingerprint(passages) for label, passages in by_label.items()}
    reviewed = {label: present[label] for label in claimed if label in present} if accept else {}
    accepted = tuple(label for label in reviewed if reviewed[label] != recorded.get(label))
    if reviewed:
        if lock is None and shipped_lock and own_lock.resolve() == shipped_lock.resolve():
            raise InputError(f"{own_lock}: came with the claims; name it with --lock to write to it")
        update_lock(own_lock, reviewed)
        recorded |= reviewed

    def entry(passage: Passage) -> Entry:
        labels = [label for label in dict.fromkeys(passage.labels) if label in claimed]
        status: Status = "prose" if any(label in prose for label in passage.labels) else "unclaimed"
        if labels:
            status = (
                "current" if all(recorded.get(label) == present[label] for label in labels) else "changed"
            )
        return Entry(
            label=next(iter(labels or passage.labels), None),
            kind=passage.kind,
            number=passage.number,
            file=_relative(passage.file, main.parent),
            line=passage.line,
            status=status,
            environment=passage.environment,
            claims=tuple(dict.fromkeys(claim for label in labels for claim in claimed[label])),
            recorded=bool(labels) and all(label in recorded for label in labels),
        )

    def vanished(label: str) -> Vanished:
        same_text = (
            other for other in present if other not in claimed and present[other] == recorded.get(label)
        )
        return Vanished(label, tuple(claimed[label]), next(same_text, None))

    tracked = (
        passage
        for passage in document.passages
        if passage.role != "statement" and any(label in claimed for label in passage.labels)
    )
    return Comparison(
        statements=tuple(map(entry, document.statements)),
        tracked=tuple(map(entry, tracked)),
        vanished=tuple(
            vanished(label)
            for label in claimed
            # A label that had a fingerprint and now marks a section has lost its statement.
            if label not in present and (label in recorded or label not in document.other_labels)
        ),
        warnings=document.warnings + tuple(_label_warnings(document, by_label, claimed, prose)),
        lock=own_lock,
        accepted=accepted,
    )


def _joint_fingerprint(passages: Sequence[Passage]) -> str:
    """Passages that share a label are watched together, so that an edit to any of them shows."""
    distinct = sorted({passage.fingerprint for passage in passages})
    return distinct[0] if len(distinct) == 1 else fingerprint(distinct)


def _relative(path: Path, folder: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _label_warnings(
    document: Document,
    by_label: Mapping[str, list[Passage]],
    claimed: Collection[str],
    prose: Collection[str],
) -> list[str]:
    warnings = [] if document.statements else ["no theorem-like statement was found"]
    for label, passages in by_label.items():
        places = [f"{passage.file}:{passage.line}" for passage in passages]
        places += [document.other_labels[label]] if label in document.other_labels else []
        if len(places) > 1:
            warnings.append(f"the label {label} is used more than once: {', '.join(places)}")
    for label, place in document.other_labels.items():
        if label in claimed and label not in by_label:
            warnings.append(
                f"{place}: {label} marks no statement, equation or listing, so edits go unnoticed"
            )
    missing = sorted(set(prose) - by_label.keys() - document.other_labels.keys())
    return warnings + [f"the label {label}, listed as prose, is not in the paper" for label in missing]
