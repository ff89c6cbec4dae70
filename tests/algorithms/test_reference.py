"""The library against stored trajectories, and against the paper transcribed literally in mpmath."""

import itertools
import json
import math

import numpy as np
import pytest
from mpmath import MPContext

import algorithms as lib

pytestmark = pytest.mark.filterwarnings("error")

# Enough digits to add 1e-200 to 1e200. Differences past TIED are the transcription's own rounding.
mp = MPContext()
mp.dps = 520
TIED = mp.mpf(10) ** -480


def exact(values):
    return np.vectorize(lambda v: mp.mpf(float(v)), otypes=[object])(values)


def length(v):
    return mp.sqrt(v @ v)


class Ball:
    def __init__(self, domain):
        self.r = mp.mpf(domain.radius)
        self.D = 2 * self.r

    def project(self, y):
        return y * (self.r / max(self.r, length(y)))

    def minimiser(self, g, near):
        return g * (-self.r / length(g)) if any(g) else near


class Box:
    def __init__(self, domain):
        self.lower, self.upper = exact(domain.lower), exact(domain.upper)
        self.D = length(self.upper - self.lower)

    def project(self, y):
        return np.clip(y, self.lower, self.upper)

    def minimiser(self, g, near):
        return np.where(g > 0, self.lower, np.where(g < 0, self.upper, near))


class Simplex:
    def __init__(self, domain):
        self.D = mp.sqrt(2)

    def project(self, y, support=None):
        """Michelot's method, which shares nothing with the library's sorting."""
        support = np.full(len(y), True) if support is None else support
        x = np.where(support, y - (sum(y[support]) - 1) / support.sum(), mp.zero)
        return self.project(y, x > 0) if (x < 0).any() else x

    def minimiser(self, g, near):
        return self.project(near, g == min(g))


def adagrad(X, x0, gs, block_length=math.inf, scale=None):
    for t, g in enumerate(gs):
        if t % block_length == 0:
            x, V = x0, 0
        yield x
        V += g @ g
        if V:
            x = X.project(x - g * ((scale or X.D / mp.sqrt(2)) / mp.sqrt(V)))


def ogd(X, x, gs, step):
    for g in gs:
        yield x
        x = X.project(x - g * step)


def strongly_convex(X, x0, gs, mu, block_length):
    for t, g in enumerate(gs):
        s = t % block_length + 1
        if s == 1:
            x = x0
        yield x
        x = X.project(x - g / (mp.mpf(mu) * s))


def optimistic(X, x_hat, gs, scale=None, hint=None):
    V, scale = 0, scale or X.D / mp.sqrt(2)
    for g, h in zip(gs, [0 * gs[0], *gs[:-1]] if hint is None else exact(hint), strict=True):
        x, x_hat = [
            X.project(x_hat - v * (scale / mp.sqrt(V))) if V else X.minimiser(v, x_hat) for v in (h, g)
        ]
        yield x
        V += (g - h) @ (g - h)


def tilt(prior, S, lam):
    # Past e^-2000 a weight is below the working precision, and exp is slow.
    w = prior * np.array([mp.exp(-s / lam) if s < 2000 * lam else mp.zero for s in S - min(S)])
    return w / sum(w), mp.log(sum(w))


class AdaHedge:
    def __init__(self, M, prior=None, alpha_squared=None):
        self.prior = exact(np.ones(M) if prior is None else prior)
        self.w = self.prior = self.prior / sum(self.prior)
        self.alpha_squared, self.lam, self.S = alpha_squared or mp.log(M), 0, exact(np.zeros(M))

    def update(self, m):
        S, lam = self.S, self.lam
        if lam:
            before, after = (lam * tilt(self.prior, s, lam)[1] - min(s) for s in (S, S + m))
            gap = self.w @ m + after - before
        else:
            gap = self.prior @ m - min(m) if max(m) > min(m) else 0
        self.lam, self.S = lam + gap / self.alpha_squared, S + m
        if self.lam:
            self.w = tilt(self.prior, self.S, self.lam)[0]


class Hedge:
    def __init__(self, M, a=None):
        self.ones = exact(np.ones(M))
        self.a, self.W, self.S, self.w = a or 1 + mp.log(M), mp.one, 0 * self.ones, self.ones / M

    def update(self, m):
        self.W, self.S = self.W + max(abs(m)) ** 2, self.S + m
        self.w = tilt(self.ones, self.S, mp.sqrt(self.W / self.a))[0]


def weights(master, losses):
    for m in losses:
        yield master.w
        master.update(m)


def mixture(experts, gs, master=AdaHedge, **tuning):
    master = master(len(experts), **tuning)
    for g, *points in zip(gs, *experts, strict=True):
        x = master.w @ np.array(points)
        yield x
        m = (np.array(points) - x) @ g
        master.update(m if max(m) - min(m) > TIED * length(g) * np.abs(points).max() else 0 * m)


def restarted_experts(X, x0, gs, T=None):
    return [adagrad(X, x0, gs, 2**i) for i in range(math.ceil(math.log2(T or len(gs))) + 1)]


def scaled_experts(expert, X, x0, gs, **options):
    top = math.ceil(math.log2(4 * len(gs)) / 2)
    return [expert(X, x0, gs, scale=2**j * X.D / 2, **options) for j in range(top + 1)]


def known_g(X, x0, gs, G, **tuning):
    T = len(gs)
    steps = [2 ** (i - 1) * X.D / (4 * mp.mpf(G) * T) for i in range(1, math.ceil(math.log2(4 * T)) + 2)]
    return mixture([ogd(X, x0, gs, step) for step in steps], gs, **tuning)


def restart(X, x0, gs, **tuning):
    return mixture(restarted_experts(X, x0, gs), gs, **tuning)


def second_order(X, x0, gs, **tuning):
    return mixture(scaled_experts(adagrad, X, x0, gs), gs, **tuning)


def optimistic_mixture(X, x0, gs, hint=None, **tuning):
    return mixture(scaled_experts(optimistic, X, x0, gs, hint=hint), gs, **tuning)


def merged(X, x0, gs, hint=None, **tuning):
    experts = restarted_experts(X, x0, gs) + scaled_experts(adagrad, X, x0, gs)
    return mixture(experts + scaled_experts(optimistic, X, x0, gs, hint=hint), gs, **tuning)


def doubling(X, x0, gs):
    yield x0
    for k in range(1, len(gs).bit_length()):
        epoch = gs[2**k - 1 : 2 ** (k + 1) - 1]
        yield from mixture(restarted_experts(X, x0, epoch, 2**k), epoch)


SINGLE = {
    "adagrad": (lib.AdaGrad, adagrad),
    "ogd": (lib.OGD, ogd),
    "strongly-convex": (lib.strongly_convex_ogd, strongly_convex),
    "optimistic-adagrad": (lib.OptimisticAdaGrad, optimistic),
    "doubling": (lib.Doubling, doubling),
}
POOLS = {
    "restart-pool": (lib.restart_pool, restart),
    "second-order": (lib.second_order_pool, second_order),
    "optimistic": (lib.optimistic_pool, optimistic_mixture),
    "merged": (lib.merged_pool, merged),
    "known-g": (lib.known_g_pool, known_g),
}
MASTERS = {"adahedge": (lib.AdaHedge, AdaHedge), "hedge": (lib.Hedge, Hedge)}


def library_iterates(name, domain, x0, gs, params):
    T, d = np.shape(gs)[-2:]
    if name in MASTERS:
        return lib.play(MASTERS[name][0](d, **params), gs).iterates
    horizon = {"horizon": T} if name in POOLS else {}
    return lib.play((SINGLE | POOLS)[name][0](domain, x0=x0, **horizon, **params), gs).iterates


def reference_iterates(name, domain, x0, gs, params):
    if name in MASTERS:
        run = weights(MASTERS[name][1](len(gs[0]), **params), exact(gs))
    else:
        X = {lib.Ball: Ball, lib.Box: Box, lib.Simplex: Simplex}[type(domain)](domain)
        run = (SINGLE | POOLS)[name][1](X, X.project(exact(x0)), exact(gs), **params)
    return np.array(list(run), dtype=float)


def stored_cases(shared):
    cases = json.loads((shared / "trajectories.json").read_text())
    assert len(cases) == 92
    for case in cases:
        spec, domain = case.get("domain"), None
        if spec and spec["kind"] == "ball":
            domain = lib.Ball(len(case["x0"]), spec["radius"])
        elif spec:
            domain = lib.Box(spec["lower"], spec["upper"])
        yield case, (case["algorithm"], domain, case.get("x0"), case["gradients"], case["params"])


def test_every_stored_trajectory_agrees(shared):
    for case, run in stored_cases(shared):
        assert np.abs(library_iterates(*run) - case["iterates"]).max() < 1e-9, case["name"]


def test_the_transcription_reproduces_stored_trajectories(shared):
    for case, run in itertools.islice(stored_cases(shared), 0, None, 3):
        assert np.abs(reference_iterates(*run) - case["iterates"]).max() < 1e-12, case["name"]


DOMAINS = {
    "ball": lib.Ball(3, 1.5),
    "segment": lib.Ball(1, 0.7),
    "interval": lib.Box(-0.5, 0.5),
    "box": lib.Box([-1, 0, 2], [1, 0.5, 5]),
    "simplex": lib.Simplex(4),
}
PARAMS = [
    ("adagrad", {}),
    ("adagrad", {"block_length": 3, "scale": 0.4}),
    ("ogd", {"step": 0.3}),
    ("strongly-convex", {"mu": 0.5, "block_length": 4}),
    ("optimistic-adagrad", {}),
    ("doubling", {}),
    ("restart-pool", {}),
    ("second-order", {}),
    ("optimistic", {}),
    ("merged", {}),
    ("known-g", {"G": 2}),
]


def sequences(rng, T, d):
    """One gradient sequence of each awkward kind."""

    def heavy():
        return rng.standard_t(1.5, (T, d))

    def spike(size):
        return np.where(np.arange(T) == rng.integers(T), size, 1.0)[:, None]

    t = np.arange(T)[:, None]
    return {
        "heavy tails": heavy(),
        "zeros": heavy() * (t > 2) * (rng.random((T, 1)) < 0.7),
        "spike": heavy() * spike(1e12),
        "spike in one coordinate": heavy() * np.where(np.arange(d) == 0, spike(1e12), 1),
        "1e200": heavy() * 1e200,
        "1e-200": heavy() * 1e-200,
        "1e300": heavy() * 1e300,
        "1e-200, then 1e200": heavy() * np.where(t < T // 2, 1e-200, 1e200),
        "1e200, then 1e-200": heavy() * np.where(t < T // 2, 1e200, 1e-200),
        "one direction": rng.choice([-2, -1, 0, 1, 1, 4], (T, 1)) * heavy()[0],
        "small integers": rng.integers(-1, 2, (T, d)).astype(float),
    }


def disagreements(name, params, domain, seed):
    rng = np.random.default_rng(seed)
    cases = sequences(rng, rng.choice([5, 8, 9]), domain.dimension)
    starts = domain.project(domain.centre + rng.normal(0, 0.5, (len(cases), domain.dimension)))
    if domain.dimension == 1:
        starts = starts.round(12)  # An ulp inside a wall, experts differ by an ulp, which counts as a tie.
    batched = library_iterates(name, domain, starts, list(cases.values()), params)
    for (kind, gs), x0, in_batch in zip(cases.items(), starts, batched, strict=True):
        expected = reference_iterates(name, domain, x0, gs, params)
        error = np.abs([library_iterates(name, domain, x0, gs, params), in_batch] - expected).max()
        if not error < 1e-9:
            yield kind, error


@pytest.mark.parametrize("domain", DOMAINS)
@pytest.mark.parametrize(("name", "params"), PARAMS)
def test_fresh_cases_agree_alone_and_in_a_batch(name, params, domain):
    assert not list(disagreements(name, params, DOMAINS[domain], seed=list((name + domain).encode())))


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("adahedge", {}),
        ("adahedge", {"prior": [0.7, 0.2, 0.1 - 1e-12, 1e-12], "alpha_squared": 0.3}),
        ("adahedge", {"alpha_squared": 50}),
        ("hedge", {}),
        ("hedge", {"a": 7}),
    ],
)
def test_masters_agree(name, params):
    assert not list(disagreements(name, params, lib.Simplex(4), seed=1))


def assert_agrees(*run, tolerance=1e-9):
    assert np.abs(library_iterates(*run) - reference_iterates(*run)).max() < tolerance


@pytest.mark.parametrize(
    ("name", "M", "more"),
    [
        ("restart-pool", 3, {}),
        ("second-order", 3, {}),
        ("optimistic", 3, {}),
        ("merged", 9, {}),
        ("known-g", 5, {"G": 3}),
    ],
)
def test_pools_take_a_prior_and_alpha(name, M, more):
    rng = np.random.default_rng(2)
    params = {"prior": rng.dirichlet(np.ones(M)), "alpha_squared": 0.2, **more}
    assert_agrees(name, lib.Ball(2), [0.1, 0.2], rng.normal(size=(4, 2)), params)


@pytest.mark.parametrize("domain", DOMAINS.values(), ids=DOMAINS)
@pytest.mark.parametrize("name", ["optimistic-adagrad", "optimistic", "merged"])
def test_hints_that_start_out_perfect(name, domain):
    gs, hints = np.random.default_rng(3).normal(size=(2, 7, domain.dimension))
    hints[:3] = gs[:3]
    assert_agrees(name, domain, domain.centre, gs, {"hint": hints})


def test_a_pool_under_the_hedge_of_lemma_b8():
    domain, x0, gs = lib.Ball(2), [0.3, 0.1], np.random.default_rng(4).normal(size=(9, 2))
    pool = lib.Pool(domain, [lib.OGD(domain, 0.1, x0), lib.AdaGrad(domain, x0, [2, 5])], lib.Hedge(3))
    run = Ball(domain), exact(x0), exact(gs)
    expected = mixture([ogd(*run, 0.1), adagrad(*run, 2), adagrad(*run, 5)], exact(gs), Hedge)
    assert np.abs(lib.play(pool, gs).iterates - np.array(list(expected), dtype=float)).max() < 1e-12


@pytest.mark.parametrize("radius", [1e-90, 1e90])
@pytest.mark.parametrize("name", ["optimistic", "merged"])
def test_ties_follow_the_size_of_the_domain(name, radius):
    gs = np.random.default_rng(5).normal(size=(8, 2))
    assert_agrees(name, lib.Ball(2, radius), [0, 0], gs, {}, tolerance=1e-9 * radius)


def test_a_huge_common_loss_hides_no_difference():
    losses = np.random.default_rng(6).normal(size=(9, 3))
    losses[[0, 4]] += 1e12
    assert_agrees("adahedge", None, None, losses, {})
    assert_agrees("merged", lib.Simplex(3), [0.2, 0.3, 0.5], losses[1:], {})
    assert_agrees("known-g", lib.Simplex(3), [0.2, 0.3, 0.5], losses, {"G": 1})


def test_an_expert_whose_weight_underflowed_can_return():
    losses = [[0, 1e-3], *[[0, 1]] * 3, [0, 1e4], [1e4 + 3.25, 0], [1, 0], [0, 0]]
    assert library_iterates("adahedge", None, None, losses, {})[5, 1] == 0
    assert_agrees("adahedge", None, None, losses, {})


def test_a_spike_in_one_coordinate_of_the_simplex_hides_no_other():
    gs = np.random.default_rng(7).normal(size=(6, 4))
    gs[0, 0], gs[1, 0] = 5, -1e12
    assert_agrees("known-g", lib.Simplex(4), [0, 0.4, 0.6, 0], gs, {"G": 2})


@pytest.mark.parametrize(("first", "tolerance"), [(1e5, 1e-9), (1e12, 1e-2)])
def test_the_limit_where_experts_part_by_little_more_than_rounding(first, tolerance):
    """After a huge first gradient the experts are about 1/first apart, and AdaHedge magnifies that."""
    gs = np.random.default_rng(8).normal(size=(8, 3))
    gs[0] *= first
    assert_agrees("known-g", lib.Ball(3), [0.1, 0.2, 0.3], gs, {"G": 2}, tolerance=tolerance)


@pytest.mark.parametrize("name", ["restart-pool", "second-order"])
@pytest.mark.parametrize("domain", ["box", "simplex"])
def test_a_spike_along_a_wall_ties_no_experts(name, domain):
    gs = np.random.default_rng(9).normal(size=(8, DOMAINS[domain].dimension))
    gs[:, 0] = [9, 9, 9, 9, 9, 1e15, 1, 1]
    start = {"box": [-1, 0.25, 3], "simplex": [0, 0.5, 0.25, 0.25]}[domain]
    assert_agrees(name, DOMAINS[domain], start, gs, {})


@pytest.mark.parametrize(("name", "params"), PARAMS)
def test_small_gradients_from_an_off_centre_start(name, params):
    gs = np.random.default_rng(10).normal(0, 0.1, (7, 2))
    assert_agrees(name, lib.Ball(2), [0.3, -0.2], gs, params)
