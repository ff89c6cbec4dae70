"""The terminal view of `constants`."""

from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from verify.audit.constants import ConstantAudit
from verify.report.terminal import Page, printable
from verify.report.verdicts import print_problem

__all__ = ["print_constants"]

_LEGEND = (
    "↓ is better when smaller, ↑ when larger. Proved: the best value with which the kernel proves the claim. "
    "Witnessed: one instance is confirmed to break the claim at every value beyond it. "
    "Decimals are rounded to the safe side."
)
_UNSTORED = "* Found by this search and not stored; --save stores it."


def print_constants(audits: Sequence[ConstantAudit], console: Console) -> None:
    page = Page(console)
    if not audits:
        page.line("These claims name no constant.")
        return
    rows = [("Constant", "Stated", "Proved", "Witnessed", "Gap"), *map(_cells, audits)]
    widths = [max(len(row[column]) for row in rows) for column in range(4)]
    for row, audit in zip(rows, (None, *audits), strict=True):
        start = "".join(f"{cell:{width}}  " for cell, width in zip(row, widths, strict=False))
        if audit is None:
            console.print(Text(start + row[-1], "bold"), soft_wrap=True)
            continue
        style = "bold red" if audit.status else "green" if audit.sharp_by else ""
        console.print(Text.assemble(start, (row[-1], style)), soft_wrap=True)
        console.print(Text(f"  in {printable(audit.claim)}{_decimals(audit)}", "dim"), soft_wrap=True)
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


def _cells(audit: ConstantAudit) -> tuple[str, ...]:
    witness = audit.witness
    return (
        f"{printable(audit.id)} {audit.arrow}".rstrip(),
        *(printable(number.exact) if number else "none" for number in (audit.stated, audit.proved)),
        witness.threshold.decimal + "*" * (witness.origin == "search") if witness else "none",
        audit.gap_in_words,
    )


def _decimals(audit: ConstantAudit) -> str:
    numbers = {"stated": audit.stated, "proved": audit.proved}
    return "".join(f"; {name} {n.decimal}" for name, n in numbers.items() if n and n.decimal != n.exact)
