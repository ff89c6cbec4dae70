"""Long sequences from a few genes: periodic segments under an envelope."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from verify.language.evaluation.floats.arrays import Array, clip
from verify.search.proposing.frames import Envelope

_SPREAD = 2.0  # the logarithm of a segment's share of the rounds, for a gene of 1
_GROWTH = 2.5  # the logarithm of a segment's whole growth, for a gene of 1


def segment_ends(cuts: Array, length: int) -> Array:
    """Each segment has a round of its own and a share of the rest."""
    if not len(cuts):
        return np.full((1, 1), float(length))
    shares = np.exp(_SPREAD * clip(cuts, -30, 30))
    own = np.arange(1, len(cuts) + 1)[:, None]
    ends: Array = own + np.rint((length - len(cuts)) * shares.cumsum(axis=0) / shares.sum(axis=0))
    return ends


def stretched(cuts: Array, length: int, factor: float) -> Array:
    """Cuts for a longer run, a column for each choice of the segments that keep their length."""
    shares = np.exp(_SPREAD * cuts.clip(-30, 30))
    shares = shares / shares.sum()
    grows = (np.arange(1, 2 ** len(cuts)) >> np.arange(len(cuts))[:, None]) & 1
    extra = (length * factor - len(cuts)) / (length - len(cuts)) - 1
    longer = shares[:, None] * (1 + grows * extra / (shares @ grows))
    result: Array = np.log(np.maximum(longer, 1e-30)) / _SPREAD
    result -= result.mean(axis=0)
    return result


def envelope_genes(envelope: Envelope, segments: int) -> int:
    return {"flat": 0, "geometric": 2 * segments, "steady": 2 * segments, "power": 1}[envelope]


def unroll(patterns: Array, ends: Array, envelope: Envelope, genes: Array, length: int) -> Array:
    """`patterns` holds the period of each segment in turn along the time axis."""
    period = patterns.shape[-4] // len(ends)
    time = np.arange(length).reshape(-1, 1, 1, 1)
    segment = sum((time >= end for end in ends[:-1]), 0 * time)
    source = time % period + period * segment
    if len(genes) and envelope == "geometric":
        # Most entries are then exactly ±1, so that an oscillation stays balanced.
        patterns = clip(2 * patterns, -1, 1)
    elif len(genes) and envelope == "steady":
        patterns = np.where(patterns < 0, -1, 1) * (0.7 + 0.4 * np.abs(patterns)).clip(0, 1)
    values = at_times(patterns, source)
    if not len(genes):
        return values
    if envelope == "power":
        values *= (time + 1.0) ** genes[0]
        return values
    lengths = np.maximum(np.concatenate([ends[:1], ends[1:] - ends[:-1]]), 1)
    starts, rates = (_geometric if envelope == "geometric" else _steady)(
        lengths, *genes.reshape(2, -1, genes.shape[1])
    )
    place = segment, np.arange(genes.shape[1])
    scaled: Array = values * np.exp((starts - rates * (ends - lengths))[place] + rates[place] * time)
    return scaled


def at_times(values: Array, times: NDArray[np.intp]) -> Array:
    """For each point of the batch, the entries at its own times, which have the shape (T, 1, 1, points)."""
    if times.shape[-1] == 1:
        return values.take(times.ravel(), axis=-4)
    picked: Array = values.reshape(*values.shape[:-4], math.prod(values.shape[-4:])).take(
        _offsets(values.shape[-3:]) + times * math.prod(values.shape[-3:]), axis=-1
    )
    return picked


@lru_cache(maxsize=256)
def _offsets(shape: tuple[int, ...]) -> NDArray[np.intp]:
    return np.arange(math.prod(shape)).reshape(shape)


def _geometric(lengths: Array, growth: Array, level: Array) -> tuple[Array, Array]:
    """Each segment's log height and its slope. The level is its norm, which so survives a stretch."""
    rates = _GROWTH * clip(growth, -40, 40) / lengths
    energy = np.where(np.abs(rates) > 1e-12, np.expm1(2 * rates * lengths) / np.expm1(2 * rates), lengths)
    return level - np.log(energy) / 2, rates


def _steady(lengths: Array, growth: Array, jump: Array) -> tuple[Array, Array]:
    """Heights that creep up, and change by a small factor between segments."""
    rates = np.minimum(_GROWTH * np.abs(growth) / lengths, 0.25)
    rises = rates * lengths
    return (rises + jump.clip(-1, 1.5)).cumsum(axis=0) - rises, rates
