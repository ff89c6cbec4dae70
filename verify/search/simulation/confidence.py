"""Confidence limits for the mean of a bounded quantity, valid at every sample size."""

import math
from dataclasses import dataclass

import numpy as np

from verify.language.evaluation.floats.arrays import Array

__all__ = ["LIMIT_ERROR", "Estimate", "estimate"]

# Of each one-sided limit. It is fixed so that a claim's result does not depend on what else is checked.
LIMIT_ERROR = 1e-7
_STAKES = np.array([1, 0.9, 0.7, 0.5, 0.3, 0.1])[:, None]
_HALVINGS = 40


@dataclass(frozen=True)
class Estimate:
    mean: float
    low: float
    high: float


def estimate(samples: Array, least: float, most: float, error: float = LIMIT_ERROR) -> Estimate:
    """From independent draws in [least, most]. Each limit is wrong with probability at most `error`."""
    width = most - least
    if width == 0:
        return Estimate(least, least, most)
    shares = np.clip((samples - least) / width, 0, 1)
    return Estimate(
        least + width * float(shares.mean()),
        least + width * _lower_limit(shares, error),
        most - width * _lower_limit(1 - shares, error),
    )


def _lower_limit(shares: Array, error: float) -> float:
    """If the mean is at most m, the product of 1 − s + s·share/m has expectation at most 1 for each stake s.

    So has its average over the stakes, which by Markov's inequality rarely reaches 1/error.
    """
    rejected, kept = 0.0, 1.0
    for _ in range(_HALVINGS):
        m = (rejected + kept) / 2
        with np.errstate(divide="ignore"):
            log_products = np.log(1 - _STAKES + _STAKES * shares / m).sum(axis=1)
        if np.logaddexp.reduce(log_products) >= math.log(len(_STAKES) / error):
            rejected = m
        else:
            kept = m
    return rejected
