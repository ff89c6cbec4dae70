"""Each oracle's draws follow a known law, and that law has the moment that the oracle claims."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from algorithms import (
    Ball,
    GaussianOracle,
    ParetoOracle,
    RareEventOracle,
    StableOracle,
    StudentTOracle,
    play,
    restart_pool,
)

pytestmark = pytest.mark.filterwarnings("error")

N = 40_000
# By the Dvoretzky-Kiefer-Wolfowitz inequality, a right law is this far off with probability under 1e-6.
DKW = math.sqrt(math.log(2e6) / (2 * N))
ORACLES = {
    "gaussian": lambda d, **more: GaussianOracle(d, 1.5, 3, **more),
    "pareto": lambda d, **more: ParetoOracle(d, 1.5, 3, tail=1.8, **more),
    "student": lambda d, **more: StudentTOracle(d, 1.5, 3, tail=1.8, **more),
    "stable": lambda d, **more: StableOracle(d, 1.5, 3, tail=1.8, **more),
}
every_oracle = pytest.mark.parametrize("make", ORACLES.values(), ids=ORACLES)


@pytest.mark.parametrize("d", [1, 3])
@pytest.mark.parametrize("name", ["gaussian", "pareto", "student"])
def test_the_length_of_the_noise_has_the_claimed_moments(name, d):
    # The law of ‖ε‖^power, up to a factor.
    laws = {"gaussian": (stats.chi(d), 1), "pareto": (stats.pareto(1.8), 1), "student": (stats.f(d, 1.8), 2)}
    law, power = laws[name]
    oracle = ORACLES[name](d, seed=0)

    def sigma(q):
        moment, _ = integrate.quad(
            lambda u: np.exp(u * (1 + q / power) + law.logpdf(np.exp(u))), -40, 150, points=[0]
        )
        return moment ** (1 / q)

    factor = 3 / sigma(1.5)
    assert (oracle.p, oracle.sigma, oracle.sigma_at(1.5)) == (1.5, 3, pytest.approx(3))
    assert oracle.sigma_at(1.1) == pytest.approx(factor * sigma(1.1))
    lengths = np.linalg.norm(oracle.noise(N), axis=1) / factor
    assert stats.kstest(lengths**power, law.cdf).statistic < DKW
    assert stats.kstest((1.1 * lengths) ** power, law.cdf).statistic > DKW


@pytest.mark.parametrize(("p", "tail"), [(1.1, 1.3), (1.5, 1.9)])
def test_stable_noise_has_the_characteristic_function_that_its_moment_implies(p, tail):
    # E|X|^p = (2/π) Γ(p+1) sin(πp/2) ∫ (1 − φ(s)) / s^(p+1) ds, here for φ(s) = exp(−s^tail).
    integral, _ = integrate.quad(
        lambda u: -np.expm1(-np.exp(tail * u)) * np.exp(-p * u), -150, 50, points=[0]
    )
    moment = 2 / math.pi * math.gamma(p + 1) * math.sin(math.pi * p / 2) * integral
    draws = StableOracle(1, p, 2 * moment ** (1 / p), tail=tail, seed=1).noise(N)
    s = np.array([0.1, 0.3, 0.5, 0.8])
    assert_allclose(np.cos(draws * s).mean(axis=0), np.exp(-((2 * s) ** tail)), atol=2 * DKW)


@every_oracle
def test_noise_is_isotropic_and_a_low_moment_is_as_claimed(make):
    oracle = make(3, seed=2)
    noise = oracle.noise(N)
    lengths = np.linalg.norm(noise, axis=1)
    assert stats.kstest(noise @ [0.6, 0, -0.8] / lengths, stats.uniform(-1, 2).cdf).statistic < DKW
    assert np.mean(lengths**0.5) ** 2 == pytest.approx(oracle.sigma_at(0.5), rel=0.02)
    assert [math.isinf(oracle.sigma_at(q)) for q in (1.79, 1.8)] == [False, oracle.tail == 1.8]


def test_defaults_and_no_noise():
    assert (GaussianOracle(4).p, GaussianOracle(4).sigma, ParetoOracle(1, 2, tail=3).sigma) == (2, 1, 1)
    silent = ParetoOracle(2, 1.5, 0, tail=1.6)
    assert silent.sigma_at(2) == 0 and not silent.noise(3).any() and silent.noise(0, 2).shape == (0, 2, 2)


@every_oracle
@pytest.mark.parametrize("batch", [None, 3])
def test_an_oracle_adds_fresh_noise_to_the_gradient_at_the_iterate(make, batch):
    run = play(restart_pool(Ball(2), 4), make(2, gradient=lambda t, x: t * x, seed=3), batch=batch)
    twin = make(2, seed=3)
    noise = np.stack([twin(t, np.ones((*run.iterates.shape[:-2], 2))) for t in range(1, 5)], axis=-2)
    assert_allclose(run.gradients, run.iterates * np.arange(1, 5)[:, None] + noise)
    assert len(np.unique(noise)) == noise.size
    shifted = make(2, gradient=lambda t, x: [1, 2], seed=4)(1, np.zeros((3, 2)))
    assert_allclose(shifted, make(2, seed=4).noise(3) + np.array([1, 2]))


@pytest.mark.parametrize(
    ("T", "P", "D", "K", "L"),
    [(10, 0, 1, 1, 10), (10, 4, 2, 3, 3), (10, 3.9, 2, 2, 5), (10, 1e30, 1, 10, 1), (99, 1, 0.1, 10, 9)],
)
@pytest.mark.parametrize(("p", "sigma", "G"), [(1.5, 2, 1), (2, 1, 5), (1.01, 1e3, 0.5)])
def test_the_rare_event_calibration(T, P, D, K, L, p, sigma, G):
    oracle = RareEventOracle(T, P, p=p, sigma=sigma, G=G, diameter=D, signs=(-1) ** np.arange(K))
    Z = min(sigma / 2 * (4 * L) ** (1 / p), 16 * G * L)
    assert (oracle.K, oracle.L, oracle.Z, oracle.domain.diameter) == (K, L, pytest.approx(Z), D)
    assert_allclose(oracle.probabilities * 32 * L, [5, 3, 32 * L - 8])
    mean = oracle.probabilities @ oracle.outcomes
    assert mean == pytest.approx(Z / (16 * L)) and mean <= G * (1 + 1e-15)
    true_sigma = (oracle.probabilities @ np.abs(oracle.outcomes - mean) ** p) ** (1 / p)
    assert oracle.sigma_at(p) == pytest.approx(true_sigma) and true_sigma <= 5 / 8 * sigma
    signs = np.repeat(oracle.signs, L)
    assert_allclose(oracle.means[:, 0], mean * np.pad(signs, (0, T - K * L)))
    assert_array_equal(oracle.comparators[:, 0], -D / 2 * np.pad(signs, (0, T - K * L), mode="edge"))
    assert oracle.domain.contains(oracle.comparators).all()
    assert np.abs(np.diff(oracle.comparators[:, 0])).sum() <= P


def test_rare_events_have_their_probabilities_whether_sampled_or_played():
    oracle = RareEventOracle(5, 1, p=1.5, batch=N, seed=5)
    assert np.abs(oracle.signs.mean(axis=0)).max() < 2 * DKW
    assert abs(oracle.signs.prod(axis=1).mean()) < 2 * DKW
    played = np.stack([oracle(t, np.zeros((N, 1))) for t in range(1, 6)], axis=1)
    for g in oracle.sample(), played:
        assert g.shape == (N, 5, 1) and not g[:, 4].any()
        aligned = (g * np.sign(oracle.means))[:, :4].reshape(-1, 1)
        assert_allclose((aligned == oracle.outcomes).mean(axis=0), oracle.probabilities, atol=DKW / 2)


def test_rare_event_shapes_defaults_and_seeds():
    oracle = RareEventOracle(4, p=2, seed=6)
    assert (oracle.K, oracle.Z, oracle.G, oracle.domain.diameter) == (1, 2, 1, 1)
    oracle.signs[:] = 0
    assert abs(oracle.signs) == [1]
    assert play(restart_pool(oracle.domain, 4), oracle).gradients.shape == oracle.sample().shape == (4, 1)
    assert play(restart_pool(oracle.domain, 4), oracle, batch=3).gradients.shape == (3, 4, 1)
    assert RareEventOracle(4, p=2, signs=-1, batch=2).signs.tolist() == [[-1], [-1]]
    assert_array_equal(*(RareEventOracle(99, 99, p=2, seed=7).sample() for _ in range(2)))
