"""Speed and memory of Algorithm 1, each beside its baseline. Exits with 1 if a target is missed.

Run: python benchmarks/algorithm_speed.py
"""

import math
import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from algorithms import Ball, play, restart_pool
from algorithms.inputs import Array

REPEATS = 21
RNG = np.random.default_rng(0)


def bare_loop(gradients: Array) -> Array:
    """Algorithm 1 on the unit ball as the paper prints it: no checks, no care for overflow or ties."""
    T, d = gradients.shape
    lengths = 2 ** np.arange(math.ceil(math.log2(T)) + 1)
    M = len(lengths)
    points, V, S, lam = np.zeros((M, d)), np.zeros(M), np.zeros(M), 0.0
    iterates = np.empty((T, d))
    for t, g in enumerate(gradients):
        restart = t % lengths == 0
        points[restart], V[restart] = 0, 0
        w = np.exp((S.min() - S) / lam) if lam else np.ones(M)
        w /= w.sum()
        iterates[t] = x = w @ points
        m = (points - x) @ g
        least = m.min()
        gap = w @ m - least + (lam * math.log(w @ np.exp((least - m) / lam)) if lam else 0)
        lam += gap / math.log(M)
        S += m
        V += g @ g
        points -= (2 / np.sqrt(2 * V))[:, None] * g
        points /= np.maximum(np.linalg.norm(points, axis=1), 1)[:, None]
    return iterates


def algorithm_1(gradients: Array) -> Array:
    T, d = gradients.shape[-2:]
    return play(restart_pool(Ball(d), T), gradients).iterates


def stepped(gradients: Array) -> None:
    learner = restart_pool(Ball(gradients.shape[1]), len(gradients))
    for g in gradients:
        learner.predict()
        learner.update(g)


def cpu_seconds(*jobs: Callable[[], object]) -> list[float]:
    """The median for each job. The jobs take turns, so that a change in the machine's load meets them all."""
    spent = np.zeros((REPEATS, len(jobs)))
    for repeat, i in np.ndindex(spent.shape):
        start = time.process_time()
        jobs[i]()
        spent[repeat, i] = time.process_time() - start
    return list(np.median(spent, axis=0))


def stepping_peak(d: int, horizon: int, rounds: int) -> int:
    """The most bytes held at once while building the learner and stepping it."""
    tracemalloc.start()
    learner = restart_pool(Ball(d), horizon)
    for _ in range(rounds):
        learner.predict()
        learner.update(RNG.standard_normal(d))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def verdict(what: str, ratio: float, low: float = 0, high: float = math.inf) -> bool:
    met = low <= ratio <= high
    target = f"at least {low:g}" if low else f"at most {high:g}"
    print(f"{what}: ratio {ratio:.2f}, target {target}: {'met' if met else 'MISSED'}")
    return met


def batching() -> bool:
    g = RNG.standard_normal((1024, 64, 2))
    some = g[:16]
    batched, singly = cpu_seconds(lambda: algorithm_1(g), lambda: [algorithm_1(run) for run in some])
    fast, slow = len(g) * 64 / batched, len(some) * 64 / singly
    return verdict(f"Batch of 1,024: {fast:,.0f} rounds/s; one at a time: {slow:,.0f}", fast / slow, low=100)


def single_run() -> bool:
    g = RNG.standard_normal((1000, 10))
    np.testing.assert_allclose(algorithm_1(g), bare_loop(g), atol=1e-9)
    seconds = cpu_seconds(lambda: algorithm_1(g), lambda: stepped(g), lambda: bare_loop(g))
    played, by_hand, bare = (len(g) / spent for spent in seconds)
    print(f"One run by predict and update: {by_hand:,.0f} rounds/s: ratio {bare / by_hand:.2f}")
    return verdict(f"One run by play: {played:,.0f} rounds/s; bare loop: {bare:,.0f}", bare / played, high=2)


def growth() -> bool:
    """Ten short runs against one long one, so that both meet the machine's load for as long."""
    g = RNG.standard_normal((10, 500, 10))
    ten, long = cpu_seconds(lambda: [algorithm_1(run) for run in g], lambda: algorithm_1(np.vstack(list(g))))
    return verdict(f"T = 5,000: {long:.3f} s; T = 500: {ten / 10:.4f} s", 10 * long / ten, high=13)


def memory() -> bool:
    """Bytes per d·M, where M = ⌈log₂ T⌉ + 1, must not grow with T or d."""
    per_entry = []
    for d, doublings in (1000, 6), (1000, 13), (10_000, 6):
        peak = stepping_peak(d, 2**doublings, 2**doublings)
        per_entry.append(peak / (d * (doublings + 1)))
        print(f"Peak memory at d = {d:,}, T = {2**doublings:,}: {peak:,} bytes, {per_entry[-1]:.0f} per d·M")
    return verdict("Bytes per d·M, larger runs over the first", max(per_entry[1:]) / per_entry[0], high=1.25)


if __name__ == "__main__":
    sys.exit(not all([batching(), single_run(), growth(), memory()]))
