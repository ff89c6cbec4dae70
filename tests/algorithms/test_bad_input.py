import re
from fractions import Fraction

import numpy as np
import pytest
from numpy import inf, nan
from numpy.testing import assert_array_equal

from algorithms import (
    OGD,
    AdaGrad,
    AdaHedge,
    Ball,
    Box,
    ClonedPool,
    Doubling,
    GaussianOracle,
    Hedge,
    InputError,
    OptimisticAdaGrad,
    ParetoOracle,
    Pool,
    RareEventOracle,
    Simplex,
    StableOracle,
    StudentTOracle,
    known_g_pool,
    merged_pool,
    optimistic_pool,
    play,
    restart_pool,
    second_order_pool,
    strongly_convex_ogd,
)

pytestmark = pytest.mark.filterwarnings("error")

X = Ball(2)
G = np.random.default_rng(0).normal(size=(3, 6, 2))
TWO, THREE = np.zeros((2, 2)), np.zeros((3, 2))


def refuses(words):
    """The message starts with the first of the parts between ellipses, and has the rest in order."""
    return pytest.raises(InputError, match="^" + ".*".join(map(re.escape, words.split("…"))))


def used(learner):
    learner.update([1, 2])
    return learner


class Fixed:
    def __init__(self, x):
        self.x = x

    def predict(self):
        return self.x

    def update(self, g):
        if g[0] == 13:
            raise RuntimeError("unlucky")


BAD_CALLS = [
    (lambda: Ball(0), "dimension must be an integer from 1 to 2**62, not 0"),
    (lambda: Ball(2.0), "dimension must be an integer"),
    (lambda: Ball(True), "dimension must be an integer"),
    (lambda: Ball(2, 0), "radius must lie in [1e-100, 1e+100], not 0"),
    (lambda: Ball(2, 1e101), "radius must lie in"),
    (lambda: Ball(2, nan), "radius must be finite, but has NaN"),
    (lambda: Ball(2, [1]), "radius must be one number…(1,)"),
    (lambda: Ball(2, "1"), "radius must be real numbers…'1'"),
    (lambda: Ball(2, 10**400), "radius must be real numbers"),
    (lambda: Box([0, 0], [1]), "lower and upper must be vectors of one shape, not (2,) and (1,)"),
    (lambda: Box([[0]], [[1]]), "lower and upper must be vectors"),
    (lambda: Box([0, 0, 2], [0, 1, 1]), "lower exceeds upper at index 2"),
    (lambda: Box(0, inf), "upper must be finite, but has infinity"),
    (lambda: Box(nan, 0), "lower must be finite"),
    (lambda: Box(-1e101, 0), "lower and upper must lie within"),
    (lambda: Box(1, 1), "the box's diameter must lie in [1e-100, inf), not 0"),
    (lambda: Box([], []), "the box's diameter"),
    (lambda: Simplex(1), "dimension must be an integer from 2"),
    (lambda: X.project([1, 2, 3]), "point has shape (3,), but Ball(…has dimension 2"),
    (lambda: X.contains([[0, 0], [0, nan]]), "point must be finite, but has NaN at index [1, 1]"),
    (lambda: X.linear_minimiser([inf, 0]), "gradient must be finite"),
    (lambda: X.linear_minimiser([1, 0], [2, 0]), "near = [2.0, 0.0] lies outside"),
    (lambda: X.linear_minimiser(TWO, THREE), "gradient has shape (2, 2), which does not fit"),
    (lambda: AdaGrad("ball"), "domain must be"),
    (lambda: second_order_pool(None, 4), "domain must be"),
    (lambda: AdaGrad(X, [[0, 0], [0, 1.001]]), "x0 = [0.0, 1.001] lies outside the domain Ball("),
    (lambda: Doubling(Simplex(2), [0.5, 0.6]), "x0 = [0.5, 0.6] lies outside"),
    (lambda: AdaGrad(X, [0]), "x0 has shape (1,)"),
    (lambda: AdaGrad(X, [[[0, 0]]]), "x0 has shape (1, 1, 2), but must have shape (2,) or (batch, 2)"),
    (lambda: AdaGrad(X, [0, nan]), "x0 must be finite"),
    (lambda: AdaGrad(X, block_length=0), "block_length must be an integer from 1"),
    (lambda: AdaGrad(X, block_length=[2, 2.5]), "block_length must be an integer…2.5"),
    (lambda: AdaGrad(X, block_length=2**62 + 1), "block_length must be an integer"),
    (lambda: AdaGrad(X, block_length=[]), "block_length has shape (0,)"),
    (lambda: AdaGrad(X, block_length=[[2]]), "block_length has shape (1, 1)"),
    (lambda: AdaGrad(X, scale=[1, 0]), "scale must be positive, not 0"),
    (lambda: AdaGrad(X, scale=[]), "scale has shape (0,)"),
    (lambda: AdaGrad(X, scale=[[[1]]]), "scale has shape (1, 1, 1)"),
    (lambda: AdaGrad(X, None, [1, 2], [1, 2, 3]), "scale lists 3 experts, but another parameter lists 2"),
    (lambda: AdaGrad(X, THREE, scale=[[1], [2]]), "scale has the shape of a batch of 2 runs…has 3"),
    (lambda: OGD(X, nan), "step must be finite"),
    (lambda: strongly_convex_ogd(X, -1), "mu must be positive"),
    (lambda: OptimisticAdaGrad(X, scale=0), "scale must be positive"),
    (lambda: OptimisticAdaGrad(X, hint=[1, 2]), "hint has shape (2,)…(T, 2)"),
    (lambda: OptimisticAdaGrad(X, hint=[[1, 2, 3]]), "hint has shape (1, 3)"),
    (lambda: OptimisticAdaGrad(X, hint=np.zeros((0, 2))), "hint has shape (0, 2)"),
    (lambda: OptimisticAdaGrad(X, hint=[[1, nan]]), "hint must be finite"),
    (lambda: OptimisticAdaGrad(X, TWO, hint=G), "hint has the shape of a batch of 3"),
    (lambda: AdaHedge(0), "experts must be an integer"),
    (lambda: Hedge(1.5), "experts must be an integer"),
    (lambda: AdaHedge(1), "experts (for the default alpha_squared, ln M) must be an integer from 2"),
    (lambda: AdaHedge(2, [1, 0]), "prior must be positive"),
    (lambda: AdaHedge(2, [0.5, nan]), "prior must be finite"),
    (lambda: AdaHedge(2, [[0.5, 0.5], [0.5, 0.49999]]), "prior must sum to 1, not 0.9999"),
    (lambda: AdaHedge(3, [0.5, 0.5]), "prior has shape (2,)"),
    (lambda: AdaHedge(2, alpha_squared=0), "alpha_squared must be positive"),
    (lambda: AdaHedge(2, alpha_squared=[[1]]), "alpha_squared has shape (1, 1)"),
    (lambda: AdaHedge(2, alpha_squared=[]), "alpha_squared has shape (0,)"),
    (lambda: AdaHedge(2, TWO + 0.5, [1, 2, 3]), "alpha_squared has the shape of a batch of 3"),
    (lambda: Hedge(2, a=-1), "a must be positive"),
    (lambda: restart_pool(X, 1), "horizon must be an integer from 2"),
    (lambda: optimistic_pool(X, 8.0), "horizon must be an integer"),
    (lambda: known_g_pool(X, 4, 0), "G must lie in (0, inf), not 0"),
    (lambda: known_g_pool(X, 4, 1e-320), "D/(4GT) for this G must be finite"),
    (lambda: restart_pool(X, 2, THREE, alpha_squared=[1, 2]), "the master or an expert has…2 runs…has 3"),
    (lambda: Pool(X, []), "experts must be a list"),
    (lambda: Pool(X, AdaGrad(X)), "experts must be a list"),
    (lambda: Pool(X, [AdaGrad(X)] * 2), "experts must be…each listed once"),
    (lambda: Pool(X, [AdaGrad(X), "x"]), "experts[1] must have the methods"),
    (lambda: Pool(X, [AdaGrad(X), {}]), "experts[1] must have the methods"),
    (lambda: Pool(X, [AdaGrad(Ball(2, 3))]), "experts[0] plays in Ball(dimension=2, radius=3.0)"),
    (lambda: Pool(X, [used(AdaGrad(X))]), "experts[0] has already been updated"),
    (lambda: Pool(X, [ClonedPool(X)]), "experts[0] gains experts"),
    (lambda: Pool(X, [OGD(X, [1, 2])], AdaHedge(3)), "master must be…2 experts"),
    (lambda: Pool(X, [OGD(X, [1, 2])], used(AdaHedge(2))), "master must be an unused"),
    (lambda: Pool(X, [OGD(X, [1, 2])], AdaGrad(X)), "master must be"),
    (lambda: Pool(X, [OGD(X, [1, 2])], horizon=0), "horizon must be"),
    (lambda: Pool(X, [OGD(X, 1), Fixed([2, 0])]).predict(), "the prediction of experts[1] =…outside"),
    (lambda: Pool(X, [OGD(X, 1), Fixed(TWO)]).predict(), "the prediction of experts[1] has…2 runs"),
    (lambda: Pool(X, [OGD(X, 1), Fixed([TWO])]).predict(), "the prediction of experts[1] has shape"),
    (
        lambda: OptimisticAdaGrad(X, THREE, hint=lambda t, g: TWO).predict(),
        "the hint of round 1…2 runs…3 runs",
    ),
    (lambda: AdaHedge(2, alpha_squared=9).update([4e307, 0]), "the gradient of round 1 would overflow"),
    (lambda: Hedge(2, a=9).update([4e307, 0]), "the gradient of round 1 would overflow"),
    (lambda: restart_pool(Ball(100), 9).update([2e306] * 100), "the gradient of round 1 would overflow"),
    (lambda: Doubling(X).update([9e306, 0]), "the gradient of round 1 would overflow"),
    (lambda: ClonedPool(X).expert(-1), "i must be an integer from 0"),
    (lambda: AdaGrad(X, THREE).update([1, 2]), "the gradient of round 1…single run…a batch of 3 runs"),
    (lambda: AdaGrad(X, THREE).update(TWO), "the gradient of round 1…2 runs…3 runs"),
    (
        lambda: used(AdaGrad(X)).update(TWO),
        "the gradient of round 2…2 runs, but the learner has a single run",
    ),
    (lambda: play(AdaGrad(X), G, rounds=2), "rounds and batch are for an adversary"),
    (lambda: play(AdaGrad(X), G, batch=3), "rounds and batch are for an adversary"),
    (lambda: play(AdaGrad(X, TWO), G), "gradients has the shape of a batch of 3"),
    (lambda: play(AdaGrad(X), lambda t, x: x), "rounds must be given"),
    (lambda: play(AdaGrad(X), lambda t, x: x, 0), "rounds must be an integer"),
    (lambda: play(AdaGrad(X), lambda t, x: x, 1, 0), "batch must be an integer"),
    (lambda: play(AdaGrad(X, TWO), lambda t, x: x, 1, 3), "batch has the shape of a batch of 3"),
    (lambda: play(used(used(restart_pool(X, 2))), lambda t, x: x), "round 3 is past the horizon of 2"),
    (lambda: play(Fixed([0, 0]), lambda t, x: "up", 1), "the gradient of round 1 must be real"),
    (lambda: play(Fixed([0, nan]), G), "the learner's prediction must be finite"),
    (lambda: GaussianOracle(0), "dimension must be"),
    (lambda: GaussianOracle(1, p=1), "p must lie in (1, 2], not 1"),
    (lambda: GaussianOracle(1, p=2.5), "p must lie in"),
    (lambda: GaussianOracle(1, sigma=-1), "sigma must lie in [0, inf)"),
    (lambda: GaussianOracle(1, seed=-1), "seed must be"),
    (lambda: GaussianOracle(1, gradient=[1]), "gradient must be a function"),
    (lambda: GaussianOracle(2, gradient=lambda t, x: [1])(1, [0, 0]), "gradient returned shape (1,)"),
    (lambda: GaussianOracle(1, gradient=lambda t, x: nan)(1, [0]), "gradient must be finite"),
    (lambda: GaussianOracle(2)(1, [0]), "x has shape (1,)"),
    (lambda: GaussianOracle(1)(1, [nan]), "x must be finite"),
    (lambda: GaussianOracle(2).noise(-1), "shape must be an integer from 0"),
    (lambda: GaussianOracle(2).sigma_at(0), "q must lie in"),
    (lambda: ParetoOracle(1, 1.5, tail=1.5), "tail = 1.5 must exceed p = 1.5"),
    (lambda: StudentTOracle(1, 1.5, tail=1), "tail must lie in (1, 1e+06]"),
    (lambda: StableOracle(1, 1.5, tail=2), "tail must be below 2"),
    (lambda: StableOracle(1, 1.5, tail=3), "tail must lie in (1, 2]"),
    (lambda: RareEventOracle(1, p=2), "horizon must be an integer from 2"),
    (lambda: RareEventOracle(4, -1, p=2), "path_length must lie in [0"),
    (lambda: RareEventOracle(4, p=1), "p must lie in (1, 2]"),
    (lambda: RareEventOracle(4, p=2, sigma=0), "sigma must lie in"),
    (lambda: RareEventOracle(4, p=2, G=0), "G must lie in"),
    (lambda: RareEventOracle(4, p=2, diameter=0), "diameter must lie in"),
    (lambda: RareEventOracle(4, p=2, G=1e308, sigma=1e308), "the amplitude Z"),
    (lambda: RareEventOracle(4, p=2, batch=0), "batch must be"),
    (lambda: RareEventOracle(4, 1, p=2, signs=[1, 0]), "signs must each be 1 or -1"),
    (lambda: RareEventOracle(4, 1, p=2, signs=[1, nan]), "signs must be finite"),
    (lambda: RareEventOracle(4, 1, p=2, signs=[1]), "signs has shape (1,)"),
    (lambda: RareEventOracle(4, p=2, signs=[[1]], batch=2), "signs has the shape of a batch of 1"),
    (lambda: RareEventOracle(4, p=2)(5, [0]), "round 5 is past the horizon of 4"),
    (lambda: RareEventOracle(4, p=2)(0, [0]), "t must be"),
    (lambda: RareEventOracle(4, p=2)(1, [0, 0]), "x has shape (2,)"),
    (lambda: RareEventOracle(4, p=2)(1, [nan]), "x must be finite"),
    (lambda: RareEventOracle(4, p=2, batch=2)(1, [[0]]), "x has the shape of a batch of 1"),
    (lambda: RareEventOracle(4, p=2).sigma_at(0), "q must lie in"),
]


@pytest.mark.parametrize(("call", "words"), BAD_CALLS)
def test_the_error_names_the_argument_and_the_cause(call, words):
    with refuses(words):
        call()


BAD_GRADIENTS = [
    ([0, nan], "must be finite, but has NaN at index [1]"),
    ([[1, 1], [-inf, nan], [1, 1]], "must be finite, but has infinity at index [1, 0]"),
    ([1, 2, 3], "has shape (3,)"),
    (1.0, "has shape ()"),
    (np.zeros((0, 2)), "has shape (0, 2)"),
    (G, "has shape (3, 6, 2)"),
    ([1j, 0], "must be real numbers"),
    ([None, 0], "must be real numbers"),
    ([[1, 2], [3]], "must be real numbers"),
]
LEARNERS = {
    "adagrad": lambda: AdaGrad(X, block_length=4),
    "ogd": lambda: OGD(X, 0.3),
    "merged": lambda: merged_pool(X, 6),
    "doubling": lambda: Doubling(X),
    "adahedge": lambda: AdaHedge(2),
    "hedge": lambda: Hedge(2),
}


@pytest.mark.parametrize("make", LEARNERS.values(), ids=LEARNERS)
@pytest.mark.parametrize("gradients", [G, G[0]], ids=["batch", "single"])
def test_a_bad_gradient_changes_nothing(make, gradients):
    learner, twin = make(), make()
    for t, g in enumerate(np.moveaxis(gradients, -2, 0)[:3], start=1):
        for bad, words in [*BAD_GRADIENTS, (np.full(g.shape, -1e308), "would overflow")]:
            with refuses(f"the gradient of round {t} {words}"):
                learner.update(bad)
        for bad in (
            [[1, 1], [1, nan]],
            [1, 1],
            [G],
            np.zeros((0, 2)),
            np.zeros((2, 3)),
            gradients[..., :3, :] * 3e307,
        ):
            with refuses("gradients"):
                play(learner, bad)
        learner.update(g)
        twin.update(g)
        assert_array_equal(learner.predict(), twin.predict(), strict=True)


def test_a_round_past_the_horizon_changes_nothing():
    learner = used(restart_pool(X, 6))
    for call in lambda: play(learner, G[0]), lambda: play(learner, lambda t, x: x, rounds=6):
        with refuses("round 7 is past the horizon of 6"):
            call()
    play(learner, G[0, :5])
    before = learner.predict()
    with refuses("round 7 is past the horizon of 6"):
        learner.update([1, 1])
    assert learner.rounds == 6
    assert_array_equal(learner.predict(), before)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ([nan, 0], "must be finite"),
        ([1], "has shape"),
        (TWO, "has the shape of"),
        ([2e307, 0], "would overflow…below 1.6e+307"),
    ],
)
def test_a_bad_hint_changes_nothing(bad, words):
    hints = iter([[0, 0], bad, bad, G[0, 0], G[0, 1]])
    learner = merged_pool(X, 6, hint=lambda t, previous: next(hints))
    learner.update(G[0, 0])
    for call in learner.predict, lambda: learner.update(G[0, 1]):
        with refuses(f"the hint of round 2 {words}"):
            call()
    assert_array_equal(play(learner, G[0, 1:3]).iterates, play(merged_pool(X, 6), G[0]).iterates[1:3])


def test_a_failed_first_round_fixes_no_batch_size():
    learner = merged_pool(X, 6, hint=lambda t, previous: previous)
    with refuses("the gradient of round 1 has shape (2,), but must have shape (3, 2)"):
        play(learner, lambda t, x: [1, 2], batch=3)
    assert_array_equal(play(learner, G[0]).iterates, play(merged_pool(X, 6), G[0]).iterates, strict=True)


def test_a_failing_outside_expert_leaves_the_others_unchanged():
    pool = Pool(X, [AdaGrad(X), Fixed([0, 1])])
    with pytest.raises(RuntimeError, match="unlucky"):
        pool.update([13, 0])
    assert (pool.rounds, pool.expert_iterates.tolist()) == (0, [[0, 0], [0, 1]])


@pytest.mark.parametrize(
    "make",
    [
        *LEARNERS.values(),
        lambda: AdaHedge(2, alpha_squared=1e-6),
        lambda: Hedge(2, a=1e-9),
        lambda: restart_pool(Ball(2, 1e6), 99),
        lambda: restart_pool(Ball(2, 1e-6), 99),
        lambda: Doubling(Ball(2, 1e6)),
    ],
)
@pytest.mark.parametrize(
    "feed", [lambda learner, g: learner.update(g), lambda learner, g: play(learner, [g])]
)
def test_gradients_are_refused_before_any_state_overflows(make, feed):
    learner, size = make(), 1.7e308
    while learner.rounds < 6:
        try:
            feed(learner, size * np.array([1, -1]) * (-1) ** (learner.rounds // 2))
        except InputError:
            size *= 0.7
        state = [getattr(getattr(learner, "master", learner), name, 0) for name in ("lam", "root_V")]
        assert np.isfinite([*learner.predict(), *state]).all()
    assert size > 1e295
    with refuses("the gradient of round 7 would overflow") if learner.horizon != 6 else refuses("round 7"):
        learner.update([3 * size, 0])


def test_exact_numbers_are_welcome():
    assert OGD(X, Fraction(1, 2), [Fraction(1, 4), 0]).predict().tolist() == [0.25, 0]
    assert AdaGrad(Ball(np.int64(1)), np.zeros(1, np.uint8), np.int32(2)).predict().dtype == np.float64
