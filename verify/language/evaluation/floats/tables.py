"""Float tables of entries, and how a batch reads them and folds over ranges."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from verify.language.evaluation.floats.arrays import Array

_SHORT = 256  # The values of an axis up to this length are kept.


class TooLarge(Exception):
    """The batch needs more memory or work than was allowed."""


class Axis(NamedTuple):
    """The values that a bound variable takes."""

    first: int
    length: int

    def values(self, level: int) -> Array:
        return (_counted if self.length <= _SHORT else _counted.__wrapped__)(self, level)


@lru_cache(maxsize=4096)
def _counted(axis: Axis, level: int) -> Array:
    numbers = np.arange(axis.first, axis.first + axis.length, dtype=float).reshape((-1,) + (1,) * (3 + level))
    numbers.flags.writeable = False
    return numbers


Axes = tuple[Axis, ...]


def complete(_time: float) -> None:
    """All entries are there already."""


class Table:
    """The axes of `array` are the indices in reverse, then coordinate, outcome and batch."""

    __slots__ = ("advance", "array", "filled", "firsts", "lengths")

    def __init__(self, array: Array, firsts: Sequence[int]) -> None:
        self.array, self.firsts = array, firsts
        self.lengths = array.shape[-4::-1] if firsts else ()
        # A recurrence has its entries up to the time `filled`, and `advance` computes later ones.
        self.filled: float = np.inf
        self.advance: Callable[[float], None] = complete

    def gather(self, indices: Sequence[Array]) -> Array:
        """Any entries, with NaN for those out of range."""
        if self.filled < np.inf and (latest := np.fmax.reduce(indices[0], axis=None)) > self.filled:
            self.advance(latest)
        if not self.array.size:
            return np.full(self.array.shape[-3:], np.nan)
        inside: Any = True
        positions = []
        for index, first, length in zip(indices, self.firsts, self.lengths, strict=True):
            valid = (index >= first) & (index < first + length)
            positions.append(np.where(valid, index - first, 0).astype(np.intp))
            inside = inside & valid
        if inside.shape[-3:] == (1, 1, 1):
            found = self.array[tuple(position[..., 0, 0, 0] for position in reversed(positions))]
        else:
            found = self.array[(*reversed(positions), *grid(self.array.shape[-3:]))]
        return found if np.count_nonzero(inside) == inside.size else np.where(inside, found, np.nan)


def hull(low: Array, high: Array) -> Axis:
    """The shortest axis that holds every range."""
    if low.size == high.size == 1:
        first, last = low.item(), high.item()
    else:
        used = low <= high
        first, last = np.where(used, low, np.inf).min(), np.where(used, high, -np.inf).max()
    return _between(first, last)


@lru_cache(maxsize=1024)
def _between(first: float, last: float) -> Axis:
    if not first <= last:
        return Axis(0, 0)
    if max(-first, last) > 1e15:
        raise TooLarge
    return Axis(int(first), int(last - first) + 1)


@lru_cache(maxsize=1024)
def moment(time: int) -> Axis:
    return Axis(time, 1)


def at_time(array: Array, position: int) -> Array:
    return array if array.ndim < 4 or array.shape[-4] == 1 else array[..., position : position + 1, :, :, :]


def with_axes(array: Array, count: int) -> Array:
    return array if array.ndim == count + 3 else array.reshape((1,) * (count + 3 - array.ndim) + array.shape)


# The operation, what leaves it unchanged, and the value of the empty range.
FOLDS: dict[str, tuple[np.ufunc, float, float]] = {
    "sum": (np.add, 0.0, 0.0),
    "prod": (np.multiply, 1.0, 1.0),
    "maxover": (np.maximum, -np.inf, np.nan),
    "minover": (np.minimum, np.inf, np.nan),
    "forall": (np.maximum, -np.inf, -1.0),
}
_MASKED = 30_000  # Up to this many elements, a mask costs little and does not cancel as prefix sums do.


def fold(op: str, body: Array, low: Array, high: Array, axis: Axis, level: int, most: int) -> Array:
    """Fold the leading axis of the body from low to high."""
    combine, neutral, empty = FOLDS[op]
    body = with_axes(body, level + 1)
    if len(body) != axis.length:
        body = np.broadcast_to(body, (axis.length, *body.shape[1:]))
    if low.size == high.size == 1:
        whole: Array = combine.reduce(body, axis=0)
        return whole
    result: Array
    elements = np.broadcast(body, low, high).size
    if elements > body.size and low.size == 1:
        result = _pick(combine.accumulate(body, axis=0), high - axis.first)
    elif elements > max(_MASKED, body.size) and op == "sum":
        finite = np.isfinite(body)
        sums, gaps = (_range_sums(a, low, high, axis) for a in (np.where(finite, body, 0.0), 1.0 - finite))
        result = np.where(gaps > 0, np.nan, sums)
    elif elements > most:
        raise TooLarge
    else:
        index = axis.values(level)
        result = combine.reduce(np.where((low <= index) & (index <= high), body, neutral), axis=0)
    result = np.where(low <= high, result, np.where(low > high, empty, np.nan))
    return result


def _pick(array: Array, position: Array) -> Array:
    positions = np.fmin(np.fmax(position, 0), len(array) - 1)
    rows = with_axes(positions, array.ndim - 3).astype(np.intp)
    picked: Array = array[(rows, *grid(array.shape)[1:])][0]
    return picked


@lru_cache(maxsize=1024)
def grid(shape: tuple[int, ...]) -> tuple[Any, ...]:
    """For each axis, the index that leaves it as it is."""
    return np.indices(shape, sparse=True)


def _range_sums(body: Array, low: Array, high: Array, axis: Axis) -> Array:
    sums = np.concatenate([np.zeros_like(body[:1]), body.cumsum(axis=0)])
    return _pick(sums, high - axis.first + 1) - _pick(sums, low - axis.first)


def slicer(places: Sequence[tuple[int, int] | None]) -> Callable[[Table, Axes, Sequence[int]], Array | None]:
    """Reads entries as a view, or gives None if one is out of range.

    An index is (level, offset), with the levels rising, or None for the next of some fixed integers.
    """
    template: list[Any] = []
    plan: list[tuple[int, int, int, int]] = []
    levels = [place[0] for place in places if place]
    for k, place in reversed(list(enumerate(places))):
        level, offset = place or (-1, sum(each is None for each in places[:k]))
        plan.append((len(template), k, level, offset))
        below = max((each for each in levels if each < level), default=-1)
        template += [None] * (level - below if place else 1)

    def view(table: Table, axes: Axes, fixed: Sequence[int]) -> Array | None:
        key = template.copy()
        for slot, k, level, offset in plan:
            first, length = axes[level] if level >= 0 else (fixed[offset], 1)
            first += offset if level >= 0 else 0
            start = first - table.firsts[k]
            if start < 0 or start + length > table.lengths[k]:
                return None
            if not k and first + length - 1 > table.filled:
                table.advance(first + length - 1)
            key[slot] = slice(start, start + length) if level >= 0 else start
        found: Array = table.array[tuple(key)]
        return found

    if len(places) not in (1, 2) or None in places:
        return view
    (level, offset), *rest = filter(None, places)
    before = (None,) * level

    # Nearly all reads are of these two kinds, so they are spared the loop.
    def view_one(table: Table, axes: Axes, _fixed: Sequence[int]) -> Array | None:
        first, length = axes[level]
        start = first + offset - table.firsts[0]
        if start < 0 or start + length > table.lengths[0]:
            return None
        if (last := first + offset + length - 1) > table.filled:
            table.advance(last)
        found: Array = table.array[slice(start, start + length), *before]
        return found

    if not rest:
        return view_one
    ((inner, shift),) = rest
    between = (None,) * (inner - level - 1)

    def view_two(table: Table, axes: Axes, _fixed: Sequence[int]) -> Array | None:
        (first, length), (column, width) = axes[level], axes[inner]
        start, left = first + offset - table.firsts[0], column + shift - table.firsts[1]
        if left < 0 or left + width > table.lengths[1] or start < 0 or start + length > table.lengths[0]:
            return None
        if (last := first + offset + length - 1) > table.filled:
            table.advance(last)
        found: Array = table.array[slice(left, left + width), *between, slice(start, start + length), *before]
        return found

    return view_two
