import math

import numpy as np
import pytest
from scipy.stats import binom

from verify.search.simulation.confidence import LIMIT_ERROR, estimate

RUNS = 40


def coin_estimates(error):
    return [estimate(np.where(np.arange(RUNS) < k, 7.0, -3.0), -3, 7, error) for k in range(RUNS + 1)]


@pytest.mark.parametrize("error", [0.2, 0.01, LIMIT_ERROR])
def test_each_limit_errs_no_more_often_than_stated(error):
    """Exactly, over all outcomes of the most spread-out laws, down to rare spikes."""
    estimates = coin_estimates(error)
    worst = 0
    for chance in [1e-6, 1e-3, *np.linspace(0.01, 0.99, 99), 1 - 1e-3]:
        mean, law = -3 + 10 * chance, binom.pmf(range(RUNS + 1), RUNS, chance)
        worst = max(worst, law @ [e.low > mean for e in estimates], law @ [e.high < mean for e in estimates])
    assert error / 100 < worst <= error


def test_a_spike_that_no_run_saw_is_allowed_for():
    unseen = 1 - LIMIT_ERROR ** (1 / RUNS)
    assert unseen <= estimate(np.zeros(RUNS), 0, 1).high < 1.2 * unseen


def test_steady_samples_give_narrower_limits_than_hoeffding():
    found = estimate(np.random.default_rng(0).uniform(0.04, 0.06, 64), 0, 1)
    assert 0.035 < found.low < 0.05 < found.high < found.mean + math.sqrt(-math.log(LIMIT_ERROR) / 128)


def test_a_range_of_one_value():
    found = estimate(np.full(3, 2.0), 2, 2)
    assert found.low == found.mean == found.high == 2
