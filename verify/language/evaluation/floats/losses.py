"""Losses on float arrays, as in `evaluation.losses`.

Along the coordinate axis a loss holds its slope, centre, kink, curvature and offset, and then for each bend
the starts, the ends and the added curvatures of all coordinates. Here each bend starts where the last ends.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from verify.language.evaluation.floats.arrays import Array, Domains, Operation, clip, norm, total

Bend = tuple[Array, Array, Array]


class _Parts(NamedTuple):
    slope: Array
    centre: Array
    kink: Array
    curvature: Array
    offset: Array
    bends: list[Bend]


def _parts(f: Array, d: int) -> _Parts:
    def rows(first: int) -> Array:
        return f[..., first : first + d, :, :]

    k = 2 * d
    bends = [(rows(j), rows(j + d), rows(j + k)) for j in range(k + 3, f.shape[-3], 3 * d)]
    return _Parts(
        rows(0), rows(d), f[..., k, None, :, :], f[..., k + 1, None, :, :], f[..., k + 2, None, :, :], bends
    )


def _bent_slope(bends: list[Bend], u: Array) -> Any:
    return sum(q * (clip(u, start, end) - clip(0.0, start, end)) for start, end, q in bends)


def value(f: Array, x: Array) -> Array:
    slope, centre, kink, curvature, offset, bends = _parts(f, x.shape[-3])
    away = x - centre
    terms = slope * x + kink * np.abs(away) + curvature / 2 * away * away
    for start, end, q in bends:
        here, zero = clip(away, start, end), clip(0.0, start, end)
        terms += q * (here - zero) * (away - (here + zero) / 2)
    return offset + total(terms)


def gradient(f: Array, x: Array) -> Array:
    slope, centre, kink, curvature, _, bends = _parts(f, x.shape[-3])
    away = x - centre
    plain: Array = slope + kink * np.sign(away) + curvature * away
    return plain + _bent_slope(bends, away) if bends else plain


def root(f: Array, pull: Array, target: Array) -> Array:
    slope, centre, kink, curvature, _, bends = _parts(f, target.shape[-3])
    y, rate = target - slope - pull * centre, pull + curvature
    y = y - clip(y, -kink, kink)
    beyond, away = y, 0 * y
    for start, end, q in bends:
        low, high = (rate * knot + _bent_slope(bends, knot) for knot in (start, end))
        within = clip(y, low, high) - clip(0.0, low, high)
        beyond, away = beyond - within, away + np.where(within == 0, 0.0, within / (rate + q))
    result: Array = centre + away + np.where(np.abs(beyond) <= 1e-14 * np.abs(y), 0.0, beyond / rate)
    return np.where(np.isinf(result), np.nan, result)


def prox(f: Array, step: Array, x: Array) -> Array:
    defined = (step > 0) & (threshold(Domains("box", x.shape[-3]), "convex", f, None) >= 0)
    return np.where(defined, root(f, 1 / step, x / step), np.nan)


OPERATIONS: dict[str, Operation] = {"value": value, "grad": gradient, "prox": prox}


def threshold(domains: Domains, predicate: str, *arguments: Any) -> Array:
    """As in `operations.THRESHOLDS`; infinite where no value will do. A domain of None is the whole space."""
    d, (f, *rest, domain) = domains.dimension, arguments
    own = _parts(f, d)
    if predicate == "convex":
        least = np.sort(reduce(np.fmin, _curvatures(own, domains, domain)), axis=-3)
        modulus = least[..., :1, :, :]
        if domains.kind == "simplex" and domain is not None and least.shape[-3] > 1:
            modulus = modulus + (least[..., 1:2, :, :] - modulus) / d
        return np.where(own.kink < 0, -np.inf, modulus)
    if predicate == "smooth":
        most = reduce(np.fmax, map(np.abs, _curvatures(own, domains, domain)))
        return np.where(own.kink == 0, most.max(axis=-3, keepdims=True), np.inf)
    other = _parts(rest[0] if predicate == "close" else 0 * f[..., : 2 * d + 3, :, :], d)
    shift = own.slope - own.curvature * own.centre - other.slope + other.curvature * other.centre
    factor = own.curvature - other.curvature
    same = total(np.abs(own.centre - other.centre)) == 0
    kinks = np.where(same, np.abs(own.kink - other.kink), np.abs(own.kink) + np.abs(other.kink))
    bounded: Any = kinks * math.sqrt(d)
    for bent in (each for each in (own, other) if each.bends):
        bounded = bounded + _steepest(bent.bends)
    if domain is None:
        return np.where(factor == 0, norm(shift) + bounded, np.inf)
    distance: Array = domains.farthest(domain, shift, factor) + bounded
    return distance


def _curvatures(loss: _Parts, domains: Domains, domain: Array | None) -> list[Array]:
    """The second derivative on each piece, or NaN where the piece misses the domain."""
    if domain is None or not loss.bends:
        return [loss.curvature, *(loss.curvature + q for _, _, q in loss.bends)]
    low, high = (end - loss.centre for end in domains.extents(domain))
    pieces = [((start <= high) & (low <= end), q) for start, end, q in loss.bends]
    outside = (low < loss.bends[0][0]) | (loss.bends[-1][1] < high)
    pieces.append((outside, 0 * loss.curvature))
    return [np.where(met, loss.curvature + q, np.nan) for met, q in pieces]


def _steepest(bends: list[Bend]) -> Array:
    knots = [bends[0][0], *(end for _, end, _ in bends)]
    return norm(reduce(np.maximum, (np.abs(_bent_slope(bends, knot)) for knot in knots)))
