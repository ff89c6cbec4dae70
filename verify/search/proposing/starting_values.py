"""Random starting values, drawn from the patterns that tend to break bounds."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import subterms
from verify.language.evaluation.floats.arrays import Array
from verify.search.proposing.patterns import at_times

_SIMPLE = (0, 0, 1, 1, 1, -1, -1, 2, -2, 1 / 2, -1 / 2, 3, 1 / 3, 2 / 3, 1 / 4, 3 / 2, 4, 10, 1 / 10)
_SPREADS, _SHARES = np.array([0, 1, 3, 12, 60]), np.cumsum([0.55, 0.2, 0.17, 0.06, 0.02])


@lru_cache(maxsize=256)
def special_values(statement: Statement) -> Array:
    """Simple numbers, and the statement's own with their negatives and reciprocals."""
    terms = (statement.conclusion, *statement.hypotheses)
    literals = {abs(part.data) for term in terms for part in subterms(term) if part.op == "num"}
    own = [float(each) for each in sorted(literals - {0, 1, 2}) if 1e-100 < each < 1e100][:8]
    return np.array([*_SIMPLE, *own, *(-each for each in own), *(1 / each for each in own)])


def drawn(rng: np.random.Generator, options: Sequence[float], count: int) -> Array:
    """As `rng.choice`, without its checks, which take longer than the draw."""
    return np.array(options)[rng.integers(len(options), size=count)]


def entries(rng: np.random.Generator, shape: tuple[int, ...], special: Array) -> Array:
    """Each point of the batch (the last axis) has normal, special, ±1, heavy-tailed or positive entries."""
    normal = rng.standard_normal(shape)
    style = rng.integers(8, size=shape[-1])
    chosen = special[rng.integers(len(special), size=shape)]
    mixed = np.where(rng.random(shape) < 0.5, chosen, normal)
    heavy = normal * np.exp(2 * rng.standard_normal(shape))
    values = np.where(style < 2, normal, chosen)
    for kind, own in enumerate((mixed, np.sign(normal), heavy, abs(normal)), 4):
        np.copyto(values, own, where=style == kind)
    return values


def in_time(rng: np.random.Generator, values: Array) -> Array:
    """Give each sequence (time is the fourth axis from the end) a habit and an envelope."""
    length, count = values.shape[-4], values.shape[-1]
    time = np.arange(length).reshape(-1, 1, 1, 1)
    block = 2 ** rng.integers(max(length.bit_length() - 1, 1), size=count)
    habit, period = rng.integers(7, size=count), rng.integers(2, 5, size=count)
    # Constant; constant with its sign flipping at restarts; constant between restarts; periodic; or as drawn.
    source = np.choose(np.minimum(habit, 4), [0 * time, 0 * time, time - time % block, time % period, time])
    values = at_times(values, source) * np.where((habit == 1) & (time // block % 2 == 1), -1, 1)
    moment = rng.integers(length, size=count)
    envelopes = [
        np.exp(rng.standard_normal(count) * 4 * time / length),
        (time + 1.0) ** drawn(rng, [-1, -0.5, -0.5, 0.5, 1], count),
        np.where(time == moment, 10.0 ** drawn(rng, [1, 2, 6, 12], count), 1),
        1.0 * (time >= moment),
        1.0 * (rng.random((length, 1, 1, count)) < 0.3),
        np.ones(1),
    ]
    shaped: Array = values * np.choose(np.minimum(rng.integers(10, size=count), 5), envelopes)
    return shaped


def in_segments(rng: np.random.Generator, periods: Array, period: int) -> Array:
    """Make a third of the segments constant and a third alternating."""
    time = np.arange(periods.shape[-4])
    habit = rng.integers(3, size=(len(time) // period, 1, 1, periods.shape[-1])).repeat(period, axis=0)
    first = periods[..., time - time % period, :, :, :]
    shaped: Array = np.choose(habit, [periods, first, first * (-1.0) ** (time % period).reshape(-1, 1, 1, 1)])
    return shaped


def log_scales(rng: np.random.Generator, count: int) -> Array:
    """Mostly none, sometimes extreme."""
    spread = _SPREADS[_SHARES.searchsorted(rng.random(count), side="right")]
    scales: Array = np.rint(spread * rng.standard_normal(count) / math.log(2)) * math.log(2)
    return scales
