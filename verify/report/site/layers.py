"""A layered drawing of a directed graph: layers, then an order with few crossings, then positions."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from statistics import fmean

import numpy as np
from scipy.optimize import isotonic_regression

__all__ = ["Edge", "Layout", "Spot", "lay_out"]

Edge = tuple[str, str]
Spot = tuple[int, float]  # a layer, and a position along it
_Slot = tuple[str, int, bool]  # a node in its layer, or the lane of its edges through a later layer (True)
_SWEEPS = 12


@dataclass(frozen=True)
class Layout:
    spots: Mapping[str, Spot]
    routes: Mapping[Edge, Sequence[Spot]]  # from the source to the target; backwards if it closes a cycle
    depth: int
    breadth: float


def lay_out(nodes: Sequence[str], edges: Sequence[Edge], size: float, lane: float, most: int) -> Layout:
    """A node takes `size` of its layer, a passing edge takes `lane`, and a layer holds `most` nodes."""
    layer = _layers(nodes, edges, most)
    chains: dict[Edge, list[_Slot]] = {}
    for edge in edges:
        first, last = sorted(edge, key=layer.__getitem__)
        lanes = [(first, k, True) for k in range(layer[first] + 1, layer[last])]
        chains[edge] = [(first, layer[first], False), *lanes, (last, layer[last], False)]
    rows: list[list[_Slot]] = [[] for _ in range(max(layer.values()) + 1)]
    own = [(node, layer[node], False) for node in nodes]
    for slot in dict.fromkeys([*own, *(slot for chain in chains.values() for slot in chain)]):
        rows[slot[1]].append(slot)
    links = list(dict.fromkeys(pair for chain in chains.values() for pair in pairwise(chain)))
    near: dict[_Slot, list[_Slot]] = defaultdict(list)
    for upper, lower in links:
        near[upper].append(lower)
        near[lower].append(upper)
    rows = _ordered(rows, links, near)
    widths = {slot: lane if slot[2] else size for row in rows for slot in row}
    breadth = max(sum(widths[slot] for slot in row) for row in rows)
    at = _positions(rows, near, widths, breadth)
    return Layout(
        {slot[0]: (slot[1], at[slot]) for slot in own},
        {
            edge: [(slot[1], at[slot]) for slot in (chain if chain[0][0] == edge[0] else chain[::-1])]
            for edge, chain in chains.items()
        },
        len(rows),
        breadth,
    )


def _layers(nodes: Sequence[str], edges: Sequence[Edge], most: int) -> dict[str, int]:
    sources: dict[str, list[str]] = {node: [] for node in nodes}
    joined: dict[str, list[str]] = {node: [] for node in nodes}
    for source, target in edges:
        sources[target].append(source)
        joined[source].append(target)
        joined[target].append(source)
    layer: dict[str, int] = {}
    filled: Counter[int] = Counter()
    waiting = list(nodes)
    while waiting:
        # In a cycle no node is ready, and the one that lacks the fewest sources goes first.
        node = min(waiting, key=lambda node: sum(source not in layer for source in sources[node]))
        waiting.remove(node)
        k = max((layer[other] + 1 for other in joined[node] if other in layer), default=0)
        while filled[k] >= most:
            k += 1
        layer[node] = k
        filled[k] += 1
    # A node with more edges below it than above sinks as far as it can, which shortens them.
    for node in reversed(list(layer)):
        below = [layer[other] for other in joined[node] if layer[other] > layer[node]]
        if 2 * len(below) > len(joined[node]):
            k = max((k for k in range(layer[node], min(below)) if filled[k] < most), default=layer[node])
            filled[layer[node]] -= 1
            filled[k] += 1
            layer[node] = k
    used = sorted(set(layer.values()))
    return {node: used.index(k) for node, k in layer.items()}


def _ordered(
    rows: list[list[_Slot]], links: Sequence[tuple[_Slot, _Slot]], near: Mapping[_Slot, Sequence[_Slot]]
) -> list[list[_Slot]]:
    """Sweep down and up, sorting each row by its neighbours in the last, and keep the best order seen."""
    rank = {slot: k for row in rows for k, slot in enumerate(row)}
    between = [[link for link in links if link[0][1] == k] for k in range(len(rows))]
    seen = []
    for sweep in range(_SWEEPS):
        step = -1 if sweep % 2 else 1
        for row in rows[::step]:
            pulls = {
                slot: [rank[other] for other in near[slot] if other[1] == slot[1] - step] for slot in row
            }
            moving = iter(sorted((slot for slot in row if pulls[slot]), key=lambda slot: fmean(pulls[slot])))
            row[:] = [next(moving) if pulls[slot] else slot for slot in row]
            rank |= {slot: k for k, slot in enumerate(row)}
        crossings = sum(
            (rank[a] - rank[c]) * (rank[b] - rank[d]) < 0
            for gap in between
            for (a, b), (c, d) in combinations(gap, 2)
        )
        seen.append((crossings, sweep, [list(row) for row in rows]))
    return min(seen)[2]


def _positions(
    rows: Sequence[Sequence[_Slot]],
    near: Mapping[_Slot, Sequence[_Slot]],
    widths: Mapping[_Slot, float],
    breadth: float,
) -> dict[_Slot, float]:
    """Each row moves as near to its neighbours as it can without overlap, which is an isotonic regression."""
    at = dict.fromkeys(widths, breadth / 2)
    for sweep in range(_SWEEPS):
        for row in rows[:: -1 if sweep % 2 else 1]:
            sizes = np.array([widths[slot] for slot in row])
            packed = sizes.cumsum() - sizes / 2
            wanted = np.array([fmean(at[other] for other in near[slot] or [slot]) for slot in row])
            shifts = isotonic_regression(wanted - packed).x.clip(0, breadth - sizes.sum())
            at |= zip(row, map(float, packed + shifts), strict=True)
    return at
