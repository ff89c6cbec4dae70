"""The terminal view of a paper's statements against their claims."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from verify.latex import Comparison, Entry

__all__ = ["print_comparison"]

_STYLES = {"current": "green", "changed": "bold red", "unclaimed": "yellow", "prose": "dim"}
_SCOPE = "This detects edits to the LaTeX. It does not prove that a claim says what the LaTeX says."


def print_comparison(comparison: Comparison, console: Console, *, strict: bool = False) -> None:
    def say(message: str, style: str = "") -> None:
        console.print(_text(message, style), soft_wrap=True)

    for title, entries in (("Statement", comparison.statements), ("Also tracked", comparison.tracked)):
        if entries:
            for row in _table(title, entries):
                console.print(row, soft_wrap=True)
            console.print()
    for warning in comparison.warnings:
        say(f"warning: {warning}", "yellow")
    changed = [entry for entry in comparison.statements + comparison.tracked if entry.status == "changed"]
    for entry in changed:
        event = "has changed" if entry.recorded else "is not in the lock yet"
        say(f"{entry.file}:{entry.line}: {entry.label} {event}; review {_listed(entry.claims)}", "red")
    for gone in comparison.vanished:
        hint = f"; its text is now labelled {gone.renamed_to}" if gone.renamed_to else ""
        say(f"{gone.label} has vanished from the paper, but is named by {_listed(gone.claims)}{hint}", "red")
    if comparison.accepted:
        say(f"Recorded in {comparison.lock}: {', '.join(comparison.accepted)}")
    say(_summary(comparison), "green" if comparison.ok(strict=strict) else "bold red")
    if changed:
        say(f"Once the claims match the paper, --accept records that in {comparison.lock}.")
    if strict and any(entry.status == "unclaimed" for entry in comparison.statements):
        say("With --strict, an unclaimed statement fails.")
    say(_SCOPE, "dim")


def _text(content: str, style: str = "") -> Text:
    """Never markup, and no control character that a terminal would obey."""
    return Text("".join(char if char.isprintable() else ascii(char)[1:-1] for char in content), style)


def _listed(claims: Sequence[str]) -> str:
    return ", ".join(claims[:3]) + (f" and {len(claims) - 3} more" if len(claims) > 3 else "") or "its claims"


def _table(title: str, entries: Sequence[Entry]) -> list[Text]:
    """A line for each entry, however long, so that a label can be searched for."""
    rows = [[Text(heading, "bold") for heading in (title, "Label", "Place", "Status")]]
    rows += [
        [
            _text(f"{entry.kind.capitalize()} {entry.number or ''}".strip()),
            _text(entry.label) if entry.label else Text("(no label)", "dim"),
            _text(f"{entry.file}:{entry.line}"),
            Text(entry.status, _STYLES[entry.status]),
        ]
        for entry in entries
    ]
    for column in list(zip(*rows, strict=True))[:-1]:
        width = max(cell.cell_len for cell in column)
        for cell in column:
            cell.pad_right(width - cell.cell_len)
    return [Text("  ").join(row) for row in rows]


def _tally(entries: Sequence[Entry], noun: str) -> str:
    counts = Counter(str(entry.status) for entry in entries)
    details = ", ".join(f"{counts[status]} {status}" for status in _STYLES if counts[status])
    return f"{len(entries)} {noun}{'' if len(entries) == 1 else 's'}" + (f": {details}." if details else ".")


def _summary(comparison: Comparison) -> str:
    parts = [_tally(comparison.statements, "statement")]
    if comparison.tracked:
        parts.append(_tally(comparison.tracked, "other passage"))
    if comparison.vanished:
        parts.append(f"{len(comparison.vanished)} vanished.")
    return " ".join(parts)
