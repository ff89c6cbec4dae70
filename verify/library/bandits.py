"""Exp3: exponential weights on unbiased estimates of the losses."""

from verify.foundations import linearity, moments, powers
from verify.foundations.solver_lemmas import limits
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof
from verify.provers.automatic import automatically
from verify.provers.probability.averaging import in_expectation
from verify.provers.probability.predictability import predictable
from verify.provers.tactics.comparisons import witness

_ARMS, _ROUNDS = "for i in range(1, M+1)", "for t in range(1, T+1)"

# Needs the losses h[t,i] that the weights are told.
_weights = Model(
    variables={"T": "integer>=1", "M": "integer>=1", "eta": "positive", "j": "integer in [1, M]"},
    define=[
        f"w[1, i] = 1 {_ARMS}",
        f"w[t+1, i] = w[t, i]*exp(-eta*h[t, i]) {_ROUNDS} {_ARMS}",
        f"W[t] = sum(w[t, i] {_ARMS}) for t in range(1, T+2)",
        f"p[t, i] = w[t, i]/W[t] {_ROUNDS} {_ARMS}",
    ],
    notation=[f"excess(t) = sum(p[t, i]*(h[t, i] - eta/2*h[t, i]**2) {_ARMS}) - h[t, j]"],
)

# The automatic provers find its potential.
second_order = Claim(
    "lib:exponential-weights",
    f"sum(excess(t) {_ROUNDS}) <= log(M)/eta",
    given=[_weights],
    variables={"h": "sequence[T, M] of nonnegative"},
    title="The regret of exponential weights on nonnegative losses",
    expect="proved",
)

one_of = Claim(
    "lib:sum-one-of",
    "sum(f[k] if j == k else 0 for k in range(a, b+1)) == f[j]",
    given=[limits],
    variables={"f": "sequence[a..b] of real", "j": "integer in [a, b]"},
    title="A sum with one term that is not zero",
)


@one_of.proof
def _(p: Proof) -> None:
    with p.induction(
        "all(sum(f[k] if j == k else 0 for k in range(a, n+1)) == (f[j] if j <= n else 0)"
        " for n in range(a-1, b+1))"
    ) as partial:
        pass
    p.done(partial.at("b"))


_exp3 = Model(
    name="Exp3",
    given=[_weights],
    variables={"l": "sequence[T, M] of [0,1]", "I": "adapted sequence[T] of integer in [1, M]"},
    notation=["h[t, i] = l[t, i]/p[t, i] if I[t] == i else 0", "drawn(t, i) = 1 if I[t] == i else 0"],
    assume=[f"all(E(drawn(t, i), t-1) == p[t, i] {_ROUNDS} {_ARMS})"],
)

_state = Claim(
    "lib:exp3-state",
    f"all(0 < w[t, i] <= 1 and 0 < W[t] <= M and p[t, i] > 0 and h[t, i] >= 0 {_ROUNDS} {_ARMS})",
    given=[_exp3],
)


@_state.proof
def _(p: Proof) -> None:
    with p.induction(f"all(all(w[t, i] > 0 {_ARMS}) for t in range(1, T+2))"):
        p.done("w[t, i]")
    p.have("all(W[t] > 0 for t in range(1, T+2))", "W[t]")
    p.have(f"all(p[t, i] > 0 {_ROUNDS} {_ARMS})", "p[t, i]", "W[t] > 0", "w[t, i] > 0")
    p.have(f"all(h[t, i] >= 0 {_ROUNDS} {_ARMS})", "p[t, i] > 0", "l[t, i] >= 0")
    with p.induction(f"all(all(w[t, i] <= 1 {_ARMS}) {_ROUNDS})") as small:
        p.have("h[t-1, i] >= 0")
        p.use(powers.exp_monotone("-eta*h[t-1, i]", "0"))
        p.done("w[t, i]", small.previous.at("i"), "w[t-1, i]*(1 - exp(-eta*h[t-1, i])) >= 0")
    with p.goal(f"all(W[t] <= M {_ROUNDS})"):
        p.done("W[t]", p.summed(f"all(w[t, i] <= 1 {_ARMS})"))


_unbiased = Claim(
    "lib:exp3-unbiased",
    f"all(integrable(drawn(t, i)/p[t, i]) and E(drawn(t, i)/p[t, i]) == 1 {_ROUNDS} {_ARMS})",
    given=[_exp3],
    title="Importance weights have mean 1",
)


@_unbiased.proof
def _(p: Proof) -> None:
    state = p.use(_state)
    predictable(p, "W")
    p.let(f"floor_of(t, K) = surely(all(K*w[t, i] >= 1 {_ARMS}))")
    p.have("any(floor_of(1, K) for K in range(1, oo))", by=witness("1"))
    with p.induction(
        f"all(any(floor_of(t, K) for K in range(1, oo)) {_ROUNDS})",
        why="the weights keep away from zero, which makes their inverses integrable",
    ) as floors:
        before = p.obtain("K", floors.previous)
        p.let("later = ceil(K*exp(eta*K*M))")
        p.have("later >= 1", "K*exp(eta*K*M) > 0")
        with p.goal(f"surely(all(later*w[t, i] >= 1 {_ARMS}))"):
            p.have("K*w[t-1, i] >= 1", before)
            p.have("0 < w[t-1, i] and 0 < W[t-1] <= M and p[t-1, i] > 0", state.at("t-1", "i"))
            p.have("1/p[t-1, i] <= K*M", "p[t-1, i]", by=automatically)
            p.have("h[t-1, i] <= K*M", "l[t-1, i] <= 1", "(1 - l[t-1, i])/p[t-1, i] >= 0")
            p.use(_kept(w="w[t-1, i]", h="h[t-1, i]", H="K*M"))
            p.done("w[t, i]", "(later - K*exp(eta*K*M))*w[t, i] >= 0")
        p.done(by=witness("later"))
    p.use(linearity.constant("1"))
    p.intro()
    p.have("K*w[t, i] >= 1", p.obtain("K", floors.at("t")))
    p.have("0 < w[t, i] and 0 < W[t] <= M and p[t, i] > 0", state.at("t", "i"))
    p.have("1/p[t, i] <= K*M", "p[t, i]", by=automatically)
    p.use(linearity.small("drawn(t, i)/p[t, i]", "K*M"))
    known = p.use(moments.known_number("drawn(t, i)", "1/p[t, i]", "t-1"))
    p.done(known, linearity.equal("E(drawn(t, i), t-1)/p[t, i]", "1"))


_kept = Claim(
    "lib:weight-kept",
    "K*exp(eta*H)*w*exp(-eta*h) >= 1",
    variables={"K": "positive", "eta": "positive", "w": "positive", "h": "real", "H": "real"},
    assume=["K*w >= 1", "h <= H"],
)


@_kept.proof
def _(p: Proof) -> None:
    p.use(powers.exp_monotone("0", "eta*(H - h)"))
    p.done("K*w*(exp(eta*(H - h)) - 1) >= 0", powers.exp_add("eta*H", "-eta*h"))


exp3 = Claim(
    "lib:exp3",
    f"E(sum(l[t, I[t]] - l[t, j] {_ROUNDS})) <= log(M)/eta + eta*M*T/2",
    given=[_exp3],
    title="The expected regret of Exp3",
)


@exp3.proof
def _(p: Proof) -> None:
    state = p.use(_state)
    unbiased = p.use(_unbiased)
    p.let(
        "U(t, i) = drawn(t, i)/p[t, i]",
        f"noise(t) = l[t, j]*U(t, j) - l[t, j] + eta/2*sum(U(t, i) {_ARMS})",
        "seen(t, i) = l[t, i] if I[t] == i else 0",
    )
    with p.goal(f"all(l[t, I[t]] - l[t, j] <= excess(t) + noise(t) {_ROUNDS})") as each:
        with p.goal(
            f"all(seen(t, i) <= p[t, i]*(h[t, i] - eta/2*h[t, i]**2) + eta/2*U(t, i) {_ARMS})"
        ) as arms:
            p.have("p[t, i] > 0 and 0 <= l[t, i] <= 1", state.at("t", "i"))
            p.done(by=automatically)
        p.done(p.summed(arms), one_of("1", "M", "i: l[t, i]", "I[t]"), "h[t, j] == l[t, j]*U(t, j)")
    pathwise = p.have(
        f"sum(l[t, I[t]] - l[t, j] {_ROUNDS}) <= log(M)/eta + sum(noise(t) {_ROUNDS})",
        p.summed(each),
        second_order(h="t, i: h[t, i]"),
        why="exponential weights on the estimates",
    )
    with p.goal(f"all(integrable(noise(t)) and E(noise(t)) == eta*M/2 {_ROUNDS})"):
        p.have("integrable(noise(t))")
        ones = p.summed(f"all(E(U(t, i)) == 1 {_ARMS})", unbiased.at("t", "i"))
        p.have("E(noise(t)) == eta*M/2", ones, unbiased.at("t", "j")[1], by=in_expectation)
    total = p.summed(f"all(E(noise(t)) == eta*M/2 {_ROUNDS})")
    p.use(linearity.over_sums("1", "T", "t: noise(t)"))
    regret = f"sum(l[t, I[t]] - l[t, j] {_ROUNDS})"
    p.have(f"all(integrable(l[t, I[t]]) {_ROUNDS})", "0 <= l[t, I[t]] <= 1")
    p.done(moments.affine(regret, f"sum(noise(t) {_ROUNDS})", "0", "1", "0", "log(M)/eta"), pathwise, total)
