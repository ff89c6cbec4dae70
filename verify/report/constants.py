"""The terminal view of `constants`."""

from __future__ import annotations

from collections.abc import Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from verify.audit.constants import ConstantAudit
from verify.audit.values import Number
from verify.report.terminal import Page, printable
from verify.report.verdicts import print_problem

__all__ = ["print_constants"]

_LEGEND = (
    "↓ is better when smaller, ↑ when larger. Proved: the best value with which the kernel proves the claim. "
    "Witnessed: beyond it, a confirmed instance breaks the claim. Decimals are rounded to the safe side."
)
_UNSTORED = "* Found by this search and not stored; --save stores it."


def print_constants(audits: Sequence[ConstantAudit], console: Console) -> None:
    page = Page(console)
    if not audits:
        page.line("These claims name no constant.")
        return
    table = Table(box=None, pad_edge=False, padding=(0, 2, 0, 0))
    for heading in ("Constant", "Stated", "Proved", "Witnessed", "Gap"):
        table.add_column(heading, overflow="fold", no_wrap=heading in ("Constant", "Witnessed"))
    for audit in audits:
        arrow = "↓" if audit.improves == "down" else "↑"
        witness = audit.witness
        table.add_row(
            Text.assemble(f"{printable(audit.id)} {arrow}\n", (f"  {printable(audit.claim)}", "dim")),
            _cell(audit.stated),
            _cell(audit.proved),
            Text(witness.threshold.decimal + "*" * (witness.origin == "search") if witness else "none"),
            Text(audit.gap_in_words, "bold red" if audit.status else "green" if audit.sharp_by else ""),
        )
    console.print(table)
    page.line()
    for audit in audits:
        for note in (*audit.shortfalls, *audit.notes):
            page.line(f"{audit.id}: {note}", "bold red" if note in audit.shortfalls else "")
        for problem in audit.problems:
            page.line(f"{audit.id}:", "bold red")
            print_problem(problem, page)
    page.line(_LEGEND, "dim")
    if any(audit.witness and audit.witness.origin == "search" for audit in audits):
        page.line(_UNSTORED, "dim")


def _cell(number: Number | None) -> Text:
    if number is None:
        return Text("none")
    return Text.assemble(
        printable(number.exact), (f"\n{number.decimal}" * (number.decimal != number.exact), "dim")
    )
