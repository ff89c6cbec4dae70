"""The lines of source that state and prove a claim."""

import ast
from dataclasses import dataclass
from functools import cached_property

from verify.files import InputError, read_text
from verify.language.reading.claims import Claim, Place

__all__ = ["Sources"]

_MAX_BYTES = 2**24


class Sources:
    def __init__(self) -> None:
        self._files: dict[str, _File] = {}

    def of(self, claim: Claim) -> list[str]:
        """Nothing if the file can no longer be read."""
        codes = [script.__code__ for script in claim.scripts if hasattr(script, "__code__")]
        places = [claim.place, *(Place(code.co_filename, code.co_firstlineno) for code in codes)]
        file = self._files.setdefault(claim.place.file, _File(claim.place.file))
        try:
            found = [file.around(place.line) for place in places if place.file == file.name]
        except (InputError, SyntaxError):
            return []
        return [excerpt for excerpt in dict.fromkeys(found) if excerpt]


@dataclass
class _File:
    name: str

    @cached_property
    def lines(self) -> list[str]:
        return read_text(self.name, limit=_MAX_BYTES, fallback="cp1252").split("\n")

    @cached_property
    def blocks(self) -> list[range]:
        """The line numbers of each top-level statement, or of each claim's table."""
        if self.name.lower().endswith(".py"):
            return [
                range(
                    min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]),
                    (node.end_lineno or node.lineno) + 1,
                )
                for node in ast.parse("\n".join(self.lines)).body
            ]
        starts = [k for k, line in enumerate(self.lines, 1) if line.lstrip().startswith("[[")]
        return list(map(range, starts, [*starts[1:], len(self.lines) + 1]))

    def around(self, line: int) -> str:
        block = next((block for block in self.blocks if line in block), None)
        if block is None:
            return ""
        lines = self.lines[block.start - 1 : block.stop - 1]
        # A comment before the next table belongs to that one.
        while lines and lines[-1].strip()[:1] in ("", "#"):
            lines.pop()
        return "\n".join(lines).expandtabs(4)
