"""What the LaTeX source says for each claim."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from verify.language.reading.claims import Claim
from verify.latex import Document, Passage
from verify.latex.quoting import Run, quote
from verify.report.site.mathml import typeset_foreign

__all__ = ["Quotations"]


@dataclass(frozen=True)
class Piece:
    kind: str  # that of a run; or "code", for LaTeX that could not be typeset
    content: str | Markup


@dataclass(frozen=True)
class Quotation:
    heading: str
    role: str
    place: str
    paragraphs: Sequence[Sequence[Piece]]


@dataclass(frozen=True)
class Quoted:
    label: str
    main: Sequence[Quotation]
    more: Sequence[Quotation]  # the displays and listings that those cite, or that the claim stands for


class Quotations:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._passages: dict[str, list[Passage]] = {}
        for passage in document.passages:
            for label in dict.fromkeys(passage.labels):
                self._passages.setdefault(label, []).append(passage)
        self._done: dict[int, tuple[Quotation, list[Run]]] = {}

    def of(self, claim: Claim, *, is_step: bool) -> Quoted:
        """A step opens with the displays that it stands for, and then the statement that it serves."""
        main = self._find([*(claim.equations if is_step else ()), claim.source_label])
        runs = [run for passage in main for run in self._quote(passage)[1]]
        inside = {run.content for run in runs if run.kind == "label"}
        inside |= {label for passage in main for label in passage.labels}
        cited = [*(run.content for run in runs if run.kind == "reference"), *claim.equations]
        more = [each for each in self._find(c for c in cited if c not in inside) if each.role != "statement"]
        return Quoted(claim.source_label, *([self._quote(each)[0] for each in some] for some in (main, more)))

    def _find(self, labels: Iterable[str]) -> list[Passage]:
        found = (passage for label in labels for passage in self._passages.get(label, ()))
        return list({id(each): each for each in found if each.role not in ("figure", "table")}.values())

    def _quote(self, passage: Passage) -> tuple[Quotation, list[Run]]:
        if id(passage) not in self._done:
            paragraphs = quote(passage, self._document)
            name = passage.number or ("" if passage.role == "statement" else ", ".join(passage.labels))
            quotation = Quotation(
                f"{passage.kind.capitalize()} {name}".strip(),
                passage.role,
                f"{passage.file.name}:{passage.line}",
                [[self._piece(run) for run in runs if not self._is_own(run, passage)] for runs in paragraphs],
            )
            self._done[id(passage)] = quotation, [run for runs in paragraphs for run in runs]
        return self._done[id(passage)]

    def _is_own(self, run: Run, passage: Passage) -> bool:
        return run.kind == "label" and passage.labels == [run.content]

    def _piece(self, run: Run) -> Piece:
        if run.kind in ("math", "display"):
            formula = typeset_foreign(run.content)
            return Piece(run.kind, formula) if formula else Piece("code", run.content)
        numbers = [each.number for each in self._passages.get(run.content, ()) if run.kind == "reference"]
        return Piece("text", numbers[0]) if numbers and numbers[0] else Piece(run.kind, run.content)
