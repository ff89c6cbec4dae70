"""Semidefinite programs: at each sample, a quadratic form with unknown multipliers is to be nonnegative."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from verify.language.core.terms import BY_ID
from verify.provers.automatic.potentials.samples import Floats, Places

Key = tuple[int, int]  # the ids of two vectors, or of two numbers, in order. The number 1 is one of them
Cone = tuple[str, int]  # Clarabel's name for it, and its size
_Entries = tuple[Places, Places, Floats]  # rows, columns and values
TOLERANCE = 1e-6
_MAGNIFIED = 100  # the solver works a larger objective out to more digits


@dataclass(frozen=True)
class Family:
    """One inequality at several samples. The first axis is the sample, and the last is 1, then the unknowns.

    The `shared` unknowns come first, and have one value for all samples of all families.
    """

    keys: Sequence[Key]
    form: Floats  # the coefficient of each key
    signs: Floats  # further rows that are to be nonnegative
    shared: int = 0

    def without(self, columns: Sequence[int]) -> Family:
        """With these unknowns at zero. They keep their places."""
        form, signs = self.form.copy(), self.signs.copy()
        form[:, :, columns] = signs[:, :, columns] = 0
        return Family(self.keys, form, signs, self.shared)

    @cached_property
    def rows(self) -> tuple[Floats, Floats, list[Cone]]:
        """The rows of each sample, how much a violation loosens each, and their cones."""
        used = {key: k for k, key in enumerate(self.keys) if self.form[:, k].any()}
        squared = sorted(a for a, b in used if a == b)
        linear = self.form[:, [k for (a, b), k in used.items() if a not in squared or b not in squared]]
        parts = [self.signs[:, self.signs.any(axis=(0, 2))], linear, -linear]
        loose = [1.0] * sum(part.shape[1] for part in parts)
        cones = [("NonnegativeConeT", len(loose))]
        padded = np.concatenate([self.form, np.zeros_like(self.form[:, :1])], axis=1)
        for vectors in (True, False):
            if block := [a for a in squared if (BY_ID[a].sort == "vector") == vectors]:
                pairs = sorted(combinations_with_replacement(block, 2), key=lambda pair: pair[::-1])
                weights = np.array([1 if a == b else 0.5**0.5 for a, b in pairs])
                parts.append(padded[:, [used.get(pair, -1) for pair in pairs]] * weights[:, None])
                loose += [float(a == b) for a, b in pairs]
                cones.append(("PSDTriangleConeT", len(block)))
        return np.concatenate(parts, axis=1), np.array(loose), cones


@dataclass(frozen=True)
class Solution:
    violation: float
    shared: Floats
    own: list[Floats]  # for each family: its unknowns at each sample

    def __bool__(self) -> bool:
        return self.violation < TOLERANCE


def solve(families: Sequence[Family], costs: Floats | None = None, own_cost: float = 0.0) -> Solution:
    """Minimises the violation, plus `costs` times the sizes of the shared unknowns and `own_cost` the rest.

    Tight inequalities leave no interior, which a violation that is minimised restores.
    """
    shared = families[0].shared
    priced = 0 if costs is None else shared
    width = 1 + shared + priced
    entries: list[_Entries] = []
    # The violation is nonnegative, and each priced unknown lies between its size and minus that.
    places = np.arange(priced)
    entries.append((np.array([0]), np.array([0]), np.array([1.0])))
    for side, first in ((1.0, 1), (-1.0, 1 + priced)):
        entries.append((first + places, 1 + places, np.full(priced, side)))
        entries.append((first + places, 1 + shared + places, np.ones(priced)))
    height = 1 + 2 * priced
    right, cones = [np.zeros(height)], [("NonnegativeConeT", height)]
    cost = [np.ones(1), np.zeros(shared), np.zeros(0) if costs is None else costs]
    layout = []
    for family in families:
        rows, loose, own_cones = family.rows
        count, size, _ = rows.shape
        live = np.flatnonzero(rows[:, :, 1 + shared :].any(axis=(0, 1)))
        kept = rows[:, :, np.concatenate([1 + np.arange(shared), 1 + shared + live])]
        sample, row, column = np.nonzero(kept)
        columns = np.where(column < shared, 1 + column, width + sample * len(live) + column - shared)
        entries.append((height + sample * size + row, columns, kept[sample, row, column]))
        loosened = np.flatnonzero(np.tile(loose, count))
        entries.append((height + loosened, np.zeros_like(loosened), np.ones(len(loosened))))
        right.append(rows[:, :, 0].ravel())
        cones += own_cones * count
        cost.append(own_cost * family.signs[:, :, 1 + shared + live].sum(axis=1).ravel())
        layout.append((width, live, np.zeros((count, rows.shape[2] - 1 - shared))))
        height, width = height + count * size, width + count * len(live)
    found = _minimum(np.concatenate(cost), entries, np.concatenate(right), cones)
    for first, live, own in layout:
        own[:, live] = found[first : first + own[:, live].size].reshape(len(own), len(live))
    return Solution(float(found[0]), found[1 : 1 + shared], [own for _, _, own in layout])


def _minimum(cost: Floats, entries: Sequence[_Entries], right: Floats, cones: Sequence[Cone]) -> Floats:
    import clarabel
    from scipy import sparse

    row, column, value = map(np.concatenate, zip(*entries, strict=True))
    matrix, failed = (
        sparse.csc_matrix((-value, (row, column)), (len(right), len(cost))),
        np.full(len(cost), np.inf),
    )
    if not (np.isfinite(matrix.data).all() and np.isfinite(right).all()):
        return failed
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter, settings.max_threads = False, 60, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-8
    settings.chordal_decomposition_enable = False
    empty = sparse.csc_matrix((len(cost), len(cost)))
    made = [getattr(clarabel, name)(size) for name, size in cones]
    result = clarabel.DefaultSolver(empty, _MAGNIFIED * cost, matrix, right, made, settings).solve()
    values = np.array(result.x)
    if (
        values[0] < 100 * TOLERANCE
    ):  # the solver may have stalled, and then its lower bound is the better guide
        values[0] = min(values[0], values[0] - (result.obj_val - result.obj_val_dual) / _MAGNIFIED)
    return values if np.isfinite(values).all() and result.r_prim < 1e-5 else failed
