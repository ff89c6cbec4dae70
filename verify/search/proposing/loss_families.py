"""From genes to the parameters of a loss, in the layout of `floats.losses`."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.points import Loss
from verify.search.proposing.frames import Losses, fixed_end
from verify.search.proposing.inversion import atoms

_SIGNS = {"linear": (0, 0), "quadratic": (0, 1), "absolute": (1, 0), "convex": (1, 1)}  # kink, curvature
_PIECES = 2
_PERIODS = 5


def gene_count(family: Losses, d: int) -> int:
    if family in _SIGNS or family == "any":
        return 2 * d + 3
    return d + 3 if family in ("huber", "periodic") else (3 + 2 * _PIECES) * d + 1


@lru_cache(maxsize=256)
def curvature_range(statement: Statement, loss: Symbol) -> tuple[float, float]:
    """As far as the hypotheses give it in numbers, which no move of another variable can meet."""
    ends = {"convex": -math.inf, "smooth": math.inf}
    for _, atom in (each for fact in statement.hypotheses for each in atoms(fact)):
        if atom.op in ends and atom.args[0].data == loss:
            end = fixed_end(statement, atom.args[-1])
            ends[atom.op] = ends[atom.op] if end is None or abs(end) > 1e100 else float(end)
    return ends["convex"], ends["smooth"]


def parameters(family: Losses, raw: Array, d: int, allowed: tuple[float, float]) -> Array:
    if family in _SIGNS:
        raw[..., -3:-1, :, :] = np.reshape(_SIGNS[family], (2, 1, 1)) * np.abs(raw[..., -3:-1, :, :])
    if family in _SIGNS or family == "any":
        return raw

    def curvature(genes: Array) -> Array:
        # Worst cases sit at the ends of the range, so these take a share of the genes.
        low, high = -allowed[1] if family in ("wavy", "periodic") else max(allowed[0], 0), allowed[1]
        if high == math.inf:
            return np.maximum(genes, low)
        margin = 1e-12 * (high - low)  # against the rounding of a sum of curvatures
        return (2 * high * genes).clip(low + margin * (low != 0), high - margin)

    centre, base, rest = np.split(raw, [d, d + 1], axis=-3)
    base = curvature(base)
    if family == "huber":
        width, inner = np.split(np.abs(rest), 2, axis=-3)
        slope, bends = 0 * centre, [-width, width, np.maximum(curvature(inner) - base, 0)]
    elif family == "periodic":  # The gradient is a triangular wave.
        level, length = np.split(rest, 2, axis=-3)
        knots = [k * np.abs(length) for k in range(-_PERIODS, _PERIODS + 1)]
        bends = [part for k, ends in enumerate(pairwise(knots)) for part in (*ends, (-1) ** k * base)]
        slope, base = level * base + 0 * centre, 0 * base
    else:
        slope, start, *pieces = np.split(rest, 2 + 2 * _PIECES, axis=-3)
        bends = []
        for length, own in zip(pieces[::2], pieces[1::2], strict=True):
            bends += [start, start := start + 2 * np.abs(length), curvature(own) - base]
    spread = [np.broadcast_to(each, centre.shape) for each in bends]
    return np.concatenate([slope, centre, 0 * base, base, 0 * base, *spread], axis=-3)


def as_loss(numbers: tuple[Any, ...], d: int) -> Loss:
    kink, curvature, offset, *rest = numbers[2 * d :]
    columns = (rest[k::d] for k in range(d * bool(rest)))
    bends = tuple(tuple(zip(own[::3], own[1::3], own[2::3], strict=True)) for own in columns)
    return Loss(numbers[:d], numbers[d : 2 * d], kink, curvature, offset, bends)
