"""The terminal view of `library`, and its JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from verify.language.writing.layout import lay_out
from verify.loading.lemmas import Lemma
from verify.report.claim_view import print_citation, print_statement
from verify.report.terminal import Page, counted

__all__ = ["lemma_json", "print_lemmas"]


def print_lemmas(lemmas: Sequence[Lemma], page: Page) -> None:
    for lemma in lemmas:
        page.line("  ".join(filter(None, [lemma.claim.id, lemma.claim.title])), "bold")
        print_statement(lemma.claim, {}, page)
        print_citation(lemma, page)
        page.line()
    page.line(f"{counted(len(lemmas), 'lemma')}. `regretcheck show ID` prints a proof.", "dim")


def lemma_json(lemma: Lemma) -> dict[str, Any]:
    return {
        "id": lemma.claim.id,
        "title": lemma.claim.title,
        "import": lemma.import_line,
        "name": lemma.name,
        "arguments": lemma.arguments,
        "statement": asdict(lay_out(lemma.claim.statement())),
    }
