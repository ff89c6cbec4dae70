"""How close the search comes to three bounds from a cold start, beside plain Hypothesis in the same CPU time.

A ratio of 1 would be a violation. Plain Hypothesis draws one run at a time, in one dimension and with two
experts, plays it with `algorithms`, and steers by `target(ratio)`.
"""

import argparse
import math
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

import numpy as np
from hypothesis import HealthCheck, Phase, given, seed, settings, target
from hypothesis import strategies as st

from algorithms import AdaGrad, AdaHedge, Box, play, restart_pool
from verify import Claim
from verify.paper import MODULES
from verify.search.attack import attack

X = Box(-0.5, 0.5)
Ratio = Callable[[np.ndarray, float, float], float]


def block_ratio(g: np.ndarray, x0: float, u: float) -> float:
    x = play(AdaGrad(X, x0=[x0]), g[:, :1]).iterates[:, 0]
    return np.cumsum(g[:, 0] * (x - u)).max() / (math.sqrt(2) * np.linalg.norm(g[:, 0]))


def hedge_ratio(m: np.ndarray, _x0: float, _u: float) -> float:
    regret = (play(AdaHedge(2), m).iterates * m).sum() - m.sum(axis=0).min()
    return regret / (2 * math.sqrt(4 + math.log(2)) * np.linalg.norm(np.abs(m).max(axis=1)))


def pool_ratio(g: np.ndarray, x0: float, u: float) -> float:
    x = play(restart_pool(X, len(g), [x0]), g[:, :1]).iterates[:, 0]
    experts = math.ceil(math.log2(len(g))) + 1
    # Against a fixed comparator the best block length is the whole run.
    factor = math.sqrt(2) + 2 * math.sqrt(4 + math.log(experts))
    return g[:, 0] @ (x - u) / (factor * np.linalg.norm(g[:, 0]))


BOUNDS: dict[str, Ratio] = {
    "lem:adagrad-block": block_ratio,
    "lem:adahedge": hedge_ratio,
    "thm:main-pathwise": pool_ratio,
}


class OutOfTime(BaseException):
    """Passes through Hypothesis, which would shrink an ordinary exception."""


def plain_hypothesis(ratio: Ratio, seconds: float, start: int) -> float:
    best, deadline = 0.0, time.process_time() + seconds
    entry, point = st.floats(-1000, 1000).map(lambda x: round(x, 9)), st.floats(-0.5, 0.5)

    @seed(start)
    @settings(
        max_examples=2000,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.target],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.lists(st.tuples(entry, entry), min_size=2, max_size=256), point, point)
    def run(rounds: list[tuple[float, float]], x0: float, u: float) -> None:
        nonlocal best
        if time.process_time() > deadline:
            raise OutOfTime
        if any(first for first, _ in rounds):
            best = max(best, target(float(ratio(np.array(rounds), x0, u))))

    with suppress(OutOfTime):
        run()
    if (left := deadline - time.process_time()) > 0:
        return max(best, plain_hypothesis(ratio, left, start + 1000))
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1, help="how many seeds to run, from 0")
    seeds = range(parser.parse_args().seeds)
    modules = [import_module(name) for name in MODULES]
    claims = {
        each.id: each for module in modules for each in vars(module).values() if isinstance(each, Claim)
    }
    print(f"{'claim':20}{'seed':>5}{'CPU s':>7}{'search':>8}{'Hypothesis':>12}")
    for name, ratio in BOUNDS.items():
        for start in seeds:
            before = time.process_time()
            found = attack(claims[name].statement(), seed=start).worst_ratio
            seconds = time.process_time() - before
            plain = plain_hypothesis(ratio, seconds, start)
            print(f"{name:20}{start:5}{seconds:7.1f}{found:8.3f}{plain:12.3f}", flush=True)


if __name__ == "__main__":
    main()
