"""What all terminal views share. Text from claims is never read as markup."""

import os
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.text import Text

from verify.language.reading.claims import Place

if TYPE_CHECKING:
    from rich.progress import Progress

__all__ = ["Output", "Page", "counted", "printable", "progress_on_stderr", "where"]

_PLAIN_UPDATES = 10  # lines of progress in a stage, where stderr is no terminal
_SHORT_STAGE = 20
_UNBROKEN = re.compile(r"for \w+ in range\([^()]{0,24}\)|(?<=\w)[(\[][^()\[\]]{0,12}[)\]]| = |[<>=]= ")


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def where(place: Place) -> str:
    path = Path(os.path.abspath(place.file))
    return f"{path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path}:{place.line}"


class Output(Console):
    """Standard output, with nothing read into the text."""

    def __init__(self) -> None:
        super().__init__(markup=False, emoji=False, highlight=False)

    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Rich would exit with 1, which means that a claim failed.


class Page:
    """Lines that wrap under their own indent."""

    def __init__(self, console: Console) -> None:
        self.console = console

    def line(self, text: str = "", style: str = "", *, lead: str | Text = "", wrap: bool = True) -> None:
        """`text` after `lead`. Leave `wrap` off for what people copy, such as a command."""
        lead = Text(lead, "dim") if isinstance(lead, str) else lead
        width = max(self.console.width - len(lead), 20)
        rows = [
            row
            for part in printable(text).split("\n")
            for row in (_wrapped(part, width, "  " if lead else "") if wrap else [part])
        ]
        for number, row in enumerate(rows):
            shown = Text.assemble(" " * len(lead) if number else lead, (row, style))
            shown.rstrip()
            self.console.print(shown, soft_wrap=True)

    def field(self, name: str, text: str, style: str = "", *, wrap: bool = True) -> None:
        self.line(text, style, lead=f"  {name:<10} ", wrap=wrap)

    def fields(self, name: str, texts: Iterable[str]) -> None:
        for number, text in enumerate(texts):
            self.field("" if number else name, text)

    def heading(self, text: str) -> None:
        self.line()
        self.line(text, "bold")


def _wrapped(line: str, width: int, hanging: str) -> list[str]:
    """No number, name or short bracket is cut in two."""
    glued = _UNBROKEN.sub(lambda found: found[0].replace(" ", "\0"), line)
    rows = textwrap.wrap(
        glued, width, subsequent_indent=hanging, break_long_words=False, break_on_hyphens=False
    )
    return [row.replace("\0", " ") for row in rows or [""]]


class _Bars:
    def __init__(self, bars: "Progress") -> None:
        self._bars = bars

    def begin(self, title: str, total: int) -> Callable[[str], None]:
        task = self._bars.add_task(title, total=total, item="", visible=total > 0)
        return lambda item: self._bars.update(task, advance=1, item=printable(item)[:32], refresh=True)


class _Lines:
    def begin(self, title: str, total: int) -> Callable[[str], None]:
        done: list[str] = []

        def advance(item: str) -> None:
            done.append(item)
            count = len(done)
            if count == total or (total >= _SHORT_STAGE and count % -(-total // _PLAIN_UPDATES) == 0):
                sys.stderr.write(f"{title} {count}/{total}\n")

        return advance


@contextmanager
def progress_on_stderr() -> Iterator[_Bars | _Lines]:
    """What proofs and models print meanwhile goes there too, and stays out of the results."""
    console = Console(stderr=True)
    if not console.is_interactive:
        with redirect_stdout(sys.stderr):
            yield _Lines()
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(24),
        MofNCompleteColumn(),
        TextColumn("{task.fields[item]}", style="dim", markup=False),
    )
    # A thread that redraws them would rule out forking.
    with Progress(*columns, console=console, transient=True, auto_refresh=False) as bars:
        yield _Bars(bars)
