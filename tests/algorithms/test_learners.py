"""Batches, families, visible state, hints, pools of any experts, and `play`."""

import ast
import math
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import algorithms
from algorithms import (
    OGD,
    AdaGrad,
    AdaHedge,
    Ball,
    Box,
    ClonedPool,
    Doubling,
    Hedge,
    OptimisticAdaGrad,
    Pool,
    Simplex,
    known_g_pool,
    merged_pool,
    optimistic_pool,
    play,
    restart_pool,
    second_order_pool,
    strongly_convex_ogd,
)
from algorithms.masters import Master

pytestmark = pytest.mark.filterwarnings("error")

X = Ball(2, 1.5)
X0 = [0.25, -0.5]
G = np.random.default_rng(0).standard_t(2, (3, 9, 2))
LEARNERS = {
    "adagrad": lambda: AdaGrad(X, X0, 4),
    "family": lambda: AdaGrad(X, X0, [2, 3]),
    "ogd": lambda: OGD(X, 0.3),
    "strongly convex": lambda: strongly_convex_ogd(X, 0.5),
    "optimistic": lambda: OptimisticAdaGrad(X, X0),
    "merged": lambda: merged_pool(X, 9, X0),
    "nested": lambda: Pool(X, [restart_pool(X, 9), Doubling(X), OGD(X, 1)], Hedge(3)),
    "doubling": lambda: Doubling(X, X0),
    "adahedge": lambda: AdaHedge(2),
    "hedge": lambda: Hedge(2),
}
every_learner = pytest.mark.parametrize("make", LEARNERS.values(), ids=LEARNERS)


def close(actual, expected):
    assert_allclose(actual, expected, atol=1e-12, rtol=1e-12, strict=False)
    assert np.shape(actual) == np.shape(expected)


def stepped(learner, gradients):
    iterates = []
    for g in gradients:
        iterates.append(learner.predict())
        learner.update(g)
    return np.array(iterates)


def test_the_package_needs_only_numpy():
    for source in Path(algorithms.__file__).parent.glob("*.py"):
        nodes = list(ast.walk(ast.parse(source.read_text(encoding="utf-8"))))
        names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        assert {name.split(".")[0] for name in names} <= {"numpy", "algorithms", *sys.stdlib_module_names}


@every_learner
def test_stepping_playing_and_batching_agree(make):
    alone = np.array([stepped(make(), run) for run in G])
    close(play(make(), G).iterates, alone)
    close(play(make(), G[:1]).iterates, alone[:1])
    close(play(make(), G[1:]).iterates, alone[1:])
    close(play(make(), lambda t, x: G[:, t - 1], rounds=9, batch=3).iterates, alone)
    learner = make()
    learner.predict()
    learner.update(G[:, 0])
    close(play(learner, G[:, 1:]).iterates, alone[:, 1:])
    assert (learner.rounds, learner.batch) == (9, 3)


@pytest.mark.parametrize("scale", [1, 1e-157, 1e-200, 1e155])
def test_a_wide_batch_agrees_with_a_narrow_one(scale):
    g = scale * np.random.default_rng(1).normal(size=(300, 5, 2))
    with np.errstate(all="raise"):
        close(play(restart_pool(X, 5), g).iterates[:3], play(restart_pool(X, 5), g[:3]).iterates)


@every_learner
def test_numpy_error_settings_do_not_matter(make):
    g = G[0] * np.array([1e-300, 1e-300, 1e200, 1, 1e-200, 1, 1e-320, 0, 1])[:, None]
    with np.errstate(all="raise"):
        by_hand, played = stepped(make(), g), play(make(), g).iterates
    close(by_hand, played)


@every_learner
def test_no_array_is_shared_with_the_caller(make):
    learner = make()
    properties = [name for name in dir(learner) if isinstance(getattr(type(learner), name, None), property)]
    for g, expected in zip(G[0].copy(), play(make(), G[0]).iterates, strict=True):
        for value in [learner.predict(), *(getattr(learner, name) for name in properties)]:
            if isinstance(value, np.ndarray):
                value[...] = np.nan
            elif hasattr(value, "update"):
                value.update(np.arange(value.dimension))
        close(learner.predict(), expected)
        learner.update(g)
        g[:] = np.nan


def test_arguments_are_copied():
    x0, prior, scale, hints = np.array(X0), np.full(9, 1 / 9), np.ones(2), G[1].copy()

    def learners():
        return [merged_pool(X, 4, x0, prior=prior, hint=hints), AdaGrad(X, x0, scale=scale)]

    expected, built = [play(learner, G[0, :4]).iterates for learner in learners()], learners()
    x0[:] = prior[:] = scale[:] = hints[:] = np.nan
    for learner, iterates in zip(built, expected, strict=True):
        assert_array_equal(play(learner, G[0, :4]).iterates, iterates)


@every_learner
def test_state_does_not_grow_within_an_epoch(make):
    learner = make()
    play(learner, G[0, :7])
    size = len(pickle.dumps(learner))
    play(learner, G[0, 7:])
    assert len(pickle.dumps(learner)) < size + 300


def test_a_family_is_its_members_side_by_side():
    family = play(AdaGrad(X, X0, [2, 5], [0.3, 1]), G).iterates
    close(family[:, :, 1], play(AdaGrad(X, X0, 5, 1), G).iterates)
    close(play(AdaGrad(X, X0, [2, 5], 0.3), G).iterates[:, :, 0], family[:, :, 0])
    assert AdaGrad(X, block_length=[2]).predict().shape == (1, 2)
    assert OptimisticAdaGrad(X, scale=[1, 2, 3]).x_hat.shape == (3, 2)


@pytest.mark.parametrize(
    ("make", "values"),
    [
        (lambda x0: merged_pool(X, 9, x0), [[0, 1], [1, 0], [0.1, 0.2]]),
        (lambda x0: Doubling(X, x0), [[0, 1], [1, 0], [0.1, 0.2]]),
        (lambda scale: AdaGrad(X, scale=scale), [[1, 2], [3, 4], [0.1, 0.2]]),
        (lambda prior: AdaHedge(2, prior), [[0.5, 0.5], [0.1, 0.9], [0.8, 0.2]]),
        (lambda prior: restart_pool(X, 9, prior=prior), np.random.default_rng(2).dirichlet(np.ones(5), 3)),
        (lambda alpha: restart_pool(X, 9, alpha_squared=alpha), [0.1, 1, 9]),
        (lambda a: Hedge(2, a), [2, 3, 9]),
        (lambda hints: optimistic_pool(X, 9, hint=hints), G[::-1]),
    ],
)
def test_a_parameter_for_each_run(make, values):
    assert len(make(values).predict()) == make(values).batch == 3
    alone = [play(make(value), g).iterates for value, g in zip(values, G, strict=True)]
    close(play(make(values), G).iterates, alone)


@pytest.mark.parametrize("T", [2, 3, 4, 5, 16, 17, 2**31 + 1, 2**50 + 1])
def test_pool_sizes(T):
    N, top = (next(n for n in range(99) if base**n >= least) for base, least in [(2, T), (4, 4 * T)])
    pools = [
        restart_pool,
        second_order_pool,
        optimistic_pool,
        merged_pool,
        lambda X, T: known_g_pool(X, T, 1),
    ]
    assert [len(pool(X, T).weights) for pool in pools] == [N + 1, top + 1, top + 1, N + 2 * top + 3, N + 3]
    assert {pool(X, T).horizon for pool in pools} == {T}


def test_adagrad_shows_root_v():
    learner = AdaGrad(X, block_length=3)
    seen = [learner.root_V]
    for g in [3, 4], [0, -12], [1, 1], [-2, 0]:
        learner.update(g)
        seen.append(learner.root_V)
    assert_array_equal(seen, [0, 5, 13, 0, 2])


def test_masters_show_their_state():
    master = AdaHedge(2, [0.25, 0.75], 2)
    assert (master.lam, master.gap, master.behind.tolist()) == (0, 0, [0, 0])
    master.update([5, 1])
    assert (master.lam, master.gap, master.behind.tolist()) == (0.5, 1, [4, 0])
    w, m = master.predict(), np.array([-1, 2])
    master.update(m)
    close(master.gap, w @ m + 0.5 * math.log(w @ np.exp(-m / 0.5)))
    master.update([7, 7])
    assert master.gap == 0
    assert (play(AdaHedge(1, alpha_squared=1), G[..., :1]).iterates == 1).all()
    hedge = Hedge(2, a=4)
    assert (hedge.root_W, hedge.lam) == (1, 0.5)
    hedge.update([0.5, -0.75])
    assert (hedge.root_W, hedge.lam) == (1.25, 0.625)


def test_rounding_never_makes_a_gap_negative():
    master = AdaHedge(3)
    master.update(np.tile([0, 1, 2], (200, 1)))
    master.update(1e-13 * np.random.default_rng(3).normal(size=(200, 3)))
    assert master.gap.min() == 0 and master.gap.max() < 1e-15


def test_optimistic_adagrad_shows_its_state():
    learner = OptimisticAdaGrad(Ball(2, 10), [1, 1], scale=5)
    close([learner.hint, learner.x_hat], [[0, 0], [1, 1]])
    learner.update([3, 4])
    close([learner.hint, learner.x_hat], [[3, 4], [-6, -8]])
    learner.update([-2, -8])
    close(learner.x_hat, [-4, 0])
    assert learner.root_V == pytest.approx(math.sqrt(25 + 169))


def test_a_pool_shows_the_quantities_of_algorithm_1():
    pool, master, experts = restart_pool(X, 9, [X0] * 3), AdaHedge(5), AdaGrad(X, [X0] * 3, [1, 2, 4, 8, 16])
    close(pool.meta_losses, np.zeros((3, 5)))
    for g in G.swapaxes(0, 1):
        x, points = pool.predict(), pool.expert_iterates
        close(points, experts.predict())
        close(x, np.einsum("bi,bid->bd", pool.weights, points))
        pool.update(g)
        close(pool.meta_losses, np.einsum("bd,bid->bi", g, points - x[:, None]))
        master.update(pool.meta_losses)
        experts.update(g)
        close(pool.weights, master.predict())
        close([pool.master.lam, pool.master.gap], [master.lam, master.gap])


def test_a_hint_rule_is_asked_once_a_round_and_sees_only_the_past():
    asked = []

    def hint(t, previous):
        asked.append((t, previous.tolist()))
        return previous

    learner = merged_pool(X, 9, X0, hint=hint)
    learner.predict()
    close(stepped(learner, G[0]), play(merged_pool(X, 9, X0), G[0]).iterates)
    assert asked == list(enumerate([[0, 0], *G[0, :-1].tolist()], start=1))
    asked.clear()
    learner = OptimisticAdaGrad(X, scale=[1, 2], hint=hint)
    learner.predict()
    play(learner, G[:, :1])
    play(OptimisticAdaGrad(X, [X0] * 3, hint=hint), G[:, :1])
    assert len(asked) == 2
    asked.clear()
    learner = optimistic_pool(X, 9, hint=hint)
    learner.predict()
    close(play(learner, G).iterates, play(optimistic_pool(X, 9), G).iterates)
    assert [t for t, _ in asked] == list(range(1, 10))


def test_listed_hints_set_the_horizon_and_are_followed_by_zero():
    learner = OptimisticAdaGrad(X, hint=G[1, :2])
    play(learner, G[:, :2])
    close(learner.hint, np.zeros((3, 2)))
    assert (
        learner.horizon == Pool(X, [OGD(X, 1), OptimisticAdaGrad(X, hint=G[1, :2])], horizon=5).horizon == 2
    )


class HandWritten:
    def __init__(self):
        self.x = np.zeros(2)

    def predict(self):
        return self.x

    def update(self, g):
        self.x = X.project(self.x - 0.3 * g)


@pytest.mark.parametrize("g", [G, G[0]])
def test_any_object_with_predict_and_update_can_play_or_be_an_expert(g):
    close(play(HandWritten(), g).iterates, play(OGD(X, 0.3), g).iterates)
    mixed, built_in = (Pool(X, [AdaGrad(X), expert]) for expert in (HandWritten(), OGD(X, 0.3)))
    close(play(mixed, g).iterates, play(built_in, g).iterates)


def test_play_honours_an_overridden_update():
    class Backwards(OGD):
        def update(self, gradient):
            super().update(-gradient)

    close(play(Backwards(X, 0.3), G).iterates, play(OGD(X, 0.3), -G).iterates)


def test_an_adversary_sees_each_round_and_iterate():
    def adversary(t, x):
        g = x + t
        x[:] = np.nan
        return g

    learner = restart_pool(X, 6, X0)
    first, rest = play(learner, adversary, rounds=2), play(learner, adversary)
    iterates, gradients = (
        np.vstack([first.iterates, rest.iterates]),
        np.vstack([first.gradients, rest.gradients]),
    )
    close(gradients, iterates + np.arange(1, 7)[:, None])
    replay = play(restart_pool(X, 6, X0), gradients)
    close([replay.iterates, replay.gradients], [iterates, gradients])
    assert play(AdaGrad(X, [X0] * 4), adversary, rounds=1).gradients.shape == (4, 1, 2)
    assert play(OGD(X, [1, 2, 3]), lambda t, x: x[:, 0], 1, batch=4).iterates.shape == (4, 1, 3, 2)
    learner = restart_pool(X, 2)
    learner.update([1, 1])
    assert len(play(learner, adversary).iterates) == 1
    assert play(HandWritten(), adversary, rounds=1).gradients.tolist() == [[1, 1]]


def test_an_interval_takes_plain_numbers():
    learner = OGD(Box(-1, 1), 0.5, x0=0.25)
    learner.update(1)
    assert play(learner, lambda t, x: -1, rounds=2).iterates.tolist() == [[-0.25], [0.25]]


def test_doubling_shows_its_epoch():
    learner = Doubling(X)
    assert learner.pool is None
    play(learner, G[0])
    assert (learner.pool.horizon, learner.pool.rounds) == (8, 2)


def test_the_cloned_pool_is_every_restart_pool_at_once():
    g = np.random.default_rng(4).normal(size=(3, 33, 2))
    expected = play(AdaGrad(X, X0, [2**i for i in range(9)]), g).iterates
    cloned = ClonedPool(X, [X0] * 3)
    for t in range(1, 34):
        close(cloned.predict(), expected[:, t - 1, : math.ceil(math.log2(t)) + 1])
        close(np.stack([cloned.expert(i) for i in range(9)], axis=1), expected[:, t - 1])
        cloned.update(g[:, t - 1])
    close(play(ClonedPool(X, X0), g).iterates, expected[:, :, :7])
    close(play(ClonedPool(X, X0), g[0]).iterates, expected[0, :, :7])


@pytest.mark.parametrize("domain", [Box([-1, 0], [0.3, 0.7]), Simplex(2), X], ids=repr)
def test_iterates_stay_in_the_domain(domain):
    g = np.random.default_rng(5).standard_cauchy((200, 20, 2))
    x = play(merged_pool(domain, 20), g).iterates
    assert np.abs(x - domain.project(x)).max() <= (0 if isinstance(domain, Box) else 1e-15)


def late_restart(self, t):
    return ((t - 1) % self._lengths == 0) & (t > 1)


def stale_v(self, g):
    move = self._normalise(g)
    self._accumulate(g)
    return move


def flipped(self, reweigh=Master._reweigh):
    behind, self._behind = self._behind, self._behind.max(axis=0) - self._behind
    reweigh(self)
    self._behind = behind


@pytest.mark.parametrize(
    ("owner", "piece", "fault"),
    [
        (AdaGrad, "_restart", lambda self, which: None),
        (AdaGrad, "_block_ends", late_restart),
        (AdaGrad, "_project", lambda self, y: y),
        (AdaGrad, "_move", stale_v),
        (Master, "_reweigh", flipped),
        (AdaHedge, "_next_lambda", lambda self: self._lambda + self._gap / np.sqrt(self._alpha_squared)),
    ],
)
def test_each_piece_of_algorithm_1_can_be_replaced_by_a_fault(monkeypatch, owner, piece, fault):
    sound = play(restart_pool(X, 9, X0), G).iterates
    monkeypatch.setattr(owner, piece, fault)
    assert 1e-3 < np.abs(play(restart_pool(X, 9, X0), G).iterates - sound).max() < np.inf
