"""Which claims each proof uses, and the drawings of that."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from verify.report.data import Entry, Report
from verify.report.site.layers import Edge, Spot, lay_out

__all__ = ["Box", "Dependencies", "Drawing"]

_HEIGHT = 40
_MOST_ACROSS = 7


@dataclass(frozen=True)
class Box:
    entry: Entry
    x: int
    y: int


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    box_width: int
    boxes: Sequence[Box]
    paths: Mapping[Edge, str]
    box_height: int = _HEIGHT


class Dependencies:
    def __init__(self, report: Report) -> None:
        self.entries = {entry.claim.id: entry for entry in report.entries}
        self.uses: dict[str, list[str]] = {}
        self.users: dict[str, list[str]] = {id: [] for id in self.entries}
        for id, entry in self.entries.items():
            used = set(entry.result.proof.uses if entry.result.proof else ())
            self.uses[id] = [other for other in self.entries if other in used and other != id]
            for other in self.uses[id]:
                self.users[other].append(id)

    def between_statements(self) -> tuple[list[str], list[Edge]]:
        """The numbered statements, or all if none is. An edge that a longer path implies is left out."""
        heads = [id for id, entry in self.entries.items() if not entry.parent]
        shown = [id for id in heads if self.entries[id].claim.number] or heads
        sources = {id: self._statements_under(id, set(shown)) for id in shown}
        for id in shown:
            for source in [other for other in shown if other in sources[id]]:
                sources[id].remove(source)
                if source not in _reached(sources, [id]):
                    sources[id].add(source)
        return shown, [(source, id) for id in shown for source in shown if source in sources[id]]

    def overview(self) -> tuple[Drawing | None, list[str]]:
        """The drawing, and the statements that no edge touches."""
        shown, edges = self.between_statements()
        joined = {id for edge in edges for id in edge}
        nodes, apart = [id for id in shown if id in joined], [id for id in shown if id not in joined]
        return self._drawing(nodes, edges, 148, downwards=True), apart

    def around(self, id: str) -> Drawing | None:
        edges = [(used, id) for used in self.uses[id]] + [(id, user) for user in self.users[id]]
        nodes = list(dict.fromkeys([*self.uses[id], id, *self.users[id]]))
        return self._drawing(nodes, edges, 270, downwards=False)

    def _statements_under(self, id: str, shown: set[str]) -> set[str]:
        """The other statements that this one's proof reaches, through its own parts and unnumbered claims."""

        def owner(claim: str) -> str:
            return self.entries[claim].parent or claim

        foreign = {claim for claim in self.entries if owner(claim) in shown and owner(claim) != id}
        onwards = {claim: [] if claim in foreign else used for claim, used in self.uses.items()}
        return {owner(claim) for claim in _reached(onwards, [id]) & foreign}

    def _drawing(
        self, nodes: Sequence[str], edges: Sequence[Edge], width: int, *, downwards: bool
    ) -> Drawing | None:
        if not edges:
            return None
        along, across, gap = (width, _HEIGHT, 38) if downwards else (_HEIGHT, width, 64)
        layout = lay_out(nodes, edges, along + 8, 10, _MOST_ACROSS if downwards else len(nodes))

        def point(position: float, depth: float) -> tuple[int, int]:
            return (round(position), round(depth) + 2) if downwards else (round(depth) + 2, round(position))

        def text(position: float, depth: float) -> str:
            return "{} {}".format(*point(position, depth))

        def path(route: Sequence[Spot]) -> str:
            forwards = route[0][0] < route[-1][0]
            parts: list[str] = []
            for (layer, start), (next_layer, end) in pairwise(route):
                out = layer * (across + gap) + across * forwards
                into = next_layer * (across + gap) + across * (not forwards)
                middle = (out + into) / 2
                curve = (
                    f"C{text(start, middle)} {text(end, middle)} {text(end, into - (6 if forwards else -6))}"
                )
                parts.append(f"{'L' if parts else 'M'}{text(start, out)}{curve}L{text(end, into)}")
            return "".join(parts)

        boxes = [
            Box(self.entries[id], *point(position - along / 2, layer * (across + gap)))
            for id, (layer, position) in layout.spots.items()
        ]
        size = point(layout.breadth, layout.depth * (across + gap) - gap + 2)
        return Drawing(*size, width, boxes, {edge: path(route) for edge, route in layout.routes.items()})


def _reached(onwards: Mapping[str, Iterable[str]], starts: Iterable[str]) -> set[str]:
    found: set[str] = set()
    waiting = list(starts)
    while waiting:
        new = set(onwards[waiting.pop()]) - found
        found |= new
        waiting += new
    return found
