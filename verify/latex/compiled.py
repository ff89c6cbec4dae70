"""The numbers that LaTeX itself gave, from the .aux files of a run that came after the last edit."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from verify.files import InputError
from verify.latex.inputs import read_source
from verify.latex.state import State
from verify.latex.theorems import plain_number
from verify.latex.tokens import Source, spelling


def compiled_numbers(state: State, main: Path, sources: Iterable[Path]) -> dict[str, str]:
    """By label. Empty if there is no .aux file, or it is older than a source, or it is damaged."""
    aux = main.with_suffix(".aux")
    with suppress(OSError, InputError):
        if aux.is_file() and all(path.stat().st_mtime_ns <= aux.stat().st_mtime_ns for path in sources):
            return dict(_labels(state, aux, main.parent, set()))
    return {}


def _labels(state: State, aux: Path, folder: Path, seen: set[Path]) -> Iterator[tuple[str, str]]:
    seen.add(aux.resolve())
    source = Source(aux, read_source(aux), folder)
    for token in iter(source.next, None):
        if token.text == r"\@input":
            part = folder / spelling(source.argument())
            if part.is_file() and part.resolve() not in seen:
                yield from _labels(state, part, folder, seen)
        elif token.text == r"\newlabel":
            label = spelling(source.argument())
            if source.take("{") and (number := plain_number(state.printed(source.argument()))):
                yield label, number
