"""The bounds in expectation against the running code. Running this module records the rates again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import algorithms
from algorithms import Ball, Box
from verify import Scenario, rate_experiment, simulate
from verify.paper import main
from verify.paper.doubling import guarantee
from verify.paper.lower import theorem
from verify.paper.variants import expected, known_g, strongly_convex, variation

_LINE, _SLAB, _BALL = Box(-1, 2), Box([0, 0], [4, 1]), Ball(3, radius=0.25)


def _algorithm_1(v: Mapping[str, Any]) -> algorithms.Pool:
    return algorithms.restart_pool(v["X"], v["T"], v["x0"])


def _doubling(v: Mapping[str, Any]) -> algorithms.Doubling:
    return algorithms.Doubling(v["X"], v["x0"])


# Each bound must stay below the most that any learner can lose. That takes a long horizon where the
# constants are large, and a small sigma where p is near 1.
simulate(
    main.main,
    _algorithm_1,
    [
        Scenario("linear", "switching", "pareto", p=1.5, sigma=0.2, T=1024),
        Scenario("absolute", "drifting", "stable", p=1.1, sigma=0.02, T=1024, domain=_LINE),
        Scenario("quadratic", "drifting", "student-t", p=1.8, sigma=0.1, T=2560, domain=_BALL),
    ],
)
simulate(
    main.main_better,
    _algorithm_1,
    [
        Scenario("absolute", "switching", "rare-event", p=1.25, sigma=0.1, T=512, domain=_LINE),
        Scenario("linear", "drifting", "gaussian", p=2, sigma=1, T=1024, moves=2),
        Scenario("quadratic", "switching", "stable", p=1.5, sigma=0.1, T=1024, domain=_SLAB),
        Scenario("linear", "switching", "student-t", p=1.1, sigma=0.05, T=1024, moves=7, domain=_BALL),
    ],
)
simulate(
    guarantee.doubling,
    _doubling,
    [Scenario("linear", "switching", "pareto", p=1.8, sigma=0.05, T=16383, domain=_LINE)],
)
simulate(
    guarantee.doubling_better,
    _doubling,
    [Scenario("absolute", "drifting", "student-t", p=1.5, sigma=0.04, T=2047, domain=_LINE)],
)
simulate(
    known_g.known_g,
    lambda v: algorithms.known_g_pool(v["X"], v["T"], v["G"], v["x0"]),
    [
        Scenario("absolute", "switching", "student-t", p=1.5, sigma=0.1, T=512, domain=_SLAB),
        Scenario("linear", "drifting", "rare-event", p=1.1, sigma=0.03, T=512),
        Scenario("quadratic", "drifting", "gaussian", p=2, sigma=0.2, T=2560, domain=_LINE),
    ],
)
simulate(
    expected.second_order,
    lambda v: algorithms.second_order_pool(v["X"], v["T"], v["x0"]),
    [
        Scenario("quadratic", "drifting", "pareto", p=1.25, sigma=0.07, T=1024),
        Scenario("linear", "switching", "stable", p=1.8, sigma=0.5, T=1024, moves=2, domain=_SLAB),
    ],
)
simulate(
    expected.optimistic_regret,
    lambda v: algorithms.optimistic_pool(v["X"], v["T"], v["x0"], hint=v["hint"]),
    [
        Scenario("linear", "drifting", "stable", p=1.5, sigma=0.1, T=1024),
        Scenario("absolute", "switching", "gaussian", p=2, sigma=0.15, T=2048, domain=_LINE),
    ],
)
simulate(
    variation.variation,
    lambda v: algorithms.optimistic_pool(v["X"], v["T"], v["x0"]),
    [
        Scenario("linear", "switching", "rare-event", p=1.5, sigma=0.1, T=1024, domain=_BALL),
        Scenario("quadratic", "drifting", "pareto", p=1.8, sigma=0.08, T=2048),
    ],
)
simulate(
    expected.merged,
    lambda v: algorithms.merged_pool(v["X"], v["T"], v["x0"], hint=v["hint"]),
    [
        Scenario("linear", "drifting", "student-t", p=1.25, sigma=0.04, T=1024),
        Scenario("linear", "switching", "pareto", p=2, sigma=0.3, T=1024, domain=_LINE),
    ],
)
simulate(
    strongly_convex.any_length,
    lambda v: algorithms.strongly_convex_ogd(v["X"], v["mu"], v["L"], v["x0"]),
    [
        Scenario("quadratic", "switching", "stable", p=1.5, sigma=0.2, T=2048),
        Scenario("quadratic", "drifting", "pareto", p=1.1, sigma=0.03, T=2048, domain=_SLAB),
        Scenario("quadratic", "drifting", "gaussian", p=2, sigma=0.6, T=2048, domain=_LINE),
    ],
    values={"L": 128},
)

rates = rate_experiment(
    "Algorithm 1 against the lower bound's oracle",
    _algorithm_1,
    lower=theorem.noise_rate,
    upper=main.main,
    file=Path(__file__).with_name("rates.json"),
    p=[1.1, 1.25, 1.5, 2],
    T=[64, 256, 1024, 4096],
    Lambda=[1, 4, 16, 64],
    runs=1024,
)

if __name__ == "__main__":
    rates.record()
    print(f"Wrote {rates.file}.")
