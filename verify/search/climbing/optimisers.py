"""Optimisers that take a whole batch at each step. They maximise; a column of genes is a point."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from verify.language.evaluation.floats.arrays import Array

Fitness = Callable[[Array], Array]
_CULLING = 6  # generations after which the best lineages replace the worst
_FULL_COVARIANCE = 80  # genes; beyond this only the variances adapt


def adapt(
    fitness: Fitness, start: Array, step: float, count: int, rng: np.random.Generator
) -> Iterator[None]:
    """Covariance matrix adaptation, a generation at a time, until the steps vanish."""
    size, parents = len(start), count // 4
    weights = np.log(parents + 0.5) - np.log(np.arange(1, parents + 1))
    weights /= weights.sum()
    mass = 1 / (weights @ weights)
    full = size <= _FULL_COVARIANCE
    memory = (mass + 2) / (size + mass + 5)
    rate = min(0.6, 3 * mass / ((size + 2) ** 2 + mass) * (1 if full else (size + 2) / 3))
    typical = math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size**2))
    mean, path = start.copy(), np.zeros(size)
    covariance = identity = np.eye(size) if full else np.ones(size)
    while step * math.sqrt(largest := covariance.max()) > 1e-13:
        noise = rng.standard_normal((size, count))
        if full:
            moves = np.linalg.cholesky(covariance + 1e-13 * largest * identity) @ noise
        else:
            moves = np.sqrt(covariance)[:, None] * noise
        best = (-fitness(mean[:, None] + step * moves)).argsort(kind="stable")[:parents]
        chosen = moves[:, best]
        mean += step * (chosen @ weights)
        path = (1 - memory) * path + math.sqrt(memory * (2 - memory) * mass) * (noise[:, best] @ weights)
        spread = (chosen * weights) @ chosen.T if full else chosen**2 @ weights
        covariance = (1 - rate) * covariance + rate * spread
        step = min(
            step * math.exp(min(0.5, memory / (1 + memory) * (math.sqrt(path.dot(path)) / typical - 1))), 3.0
        )
        yield


def evolve(
    fitness: Fitness, genes: Array, scores: Array, count: int, rng: np.random.Generator
) -> Iterator[None]:
    """Several lineages, each replaced only by a better child. Steps come in all sizes; some genes jump."""
    size, lineages = genes.shape
    genes, scores, brood = genes.copy(), scores.copy(), max(count // lineages, 1)
    total = brood * lineages
    rates, columns = np.array([1 / size, 2 / size, 0.3, 1.0]), np.arange(total)
    for generation in itertools.count(1):
        if generation % _CULLING == 0 and (culled := lineages // 4):
            order = np.argsort(-scores, kind="stable")
            genes[:, order[-culled:]], scores[order[-culled:]] = (
                genes[:, order[:culled]],
                scores[order[:culled]],
            )
        children = genes.repeat(brood, axis=1)
        changed = rng.random((size, total)) < rates[rng.integers(len(rates), size=total)]
        changed[rng.integers(size, size=total), columns] = True
        steps = 10 ** rng.uniform(-1.7, 0.5, size=total) * rng.standard_normal((size, total))
        # Most children step. The others flip genes, zero them, or take each from the gene before.
        jump, moved = rng.integers(-8, 4, size=total), children + steps
        np.multiply(children, jump - 2, out=moved, where=(jump == 1) | (jump == 2))
        np.copyto(moved, children[np.arange(-1, size - 1)], where=jump == 3)
        children = np.where(changed, moved, children)
        results = fitness(children).reshape(lineages, brood)
        highest = results.max(axis=1)
        better = highest >= scores
        winners = (columns[::brood] + results.argmax(axis=1))[better]
        genes[:, better], scores[better] = children[:, winners], highest[better]
        yield
