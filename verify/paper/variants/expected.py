"""The second-order, optimistic and merged pools under noise: H.2, H.6 and H.10 in expectation."""

from verify import Claim, Model, Proof, in_expectation, logarithms, predictable
from verify.library import expectations, powers
from verify.paper import moments, rate
from verify.paper.main import MAIN
from verify.paper.master import MASTER
from verify.paper.setting import any_learner, oracle, rates, regret
from verify.paper.variants import optimistic, pathwise, pools
from verify.paper.variants.pathwise import C0, SECOND_ORDER

energies = Model(
    given=[regret, optimistic.hints],
    notation=[
        "Q_T = sum(norm(grad(ell[t], x[t]))**2 for t in range(1, T+1))",
        "H_T = sum(norm(grad(ell[t], x[t]) - h[t])**2 for t in range(1, T+1))",
        "noise = sigma*T**(1/p)",
    ],
)
# Without this the paper's bound is infinite, and says nothing.
_FINITE = "integrable(sqrt(H_T))"
predictable_hints = Model(variables={"h": "predictable sequence[T] of vector[d]"}, assume=[_FINITE])

_SECOND_ORDER = "E(DRegret) <= (c2*sqrt(Lambda) + c*sqrt(4 + log(M)))*D*(E(sqrt(Q_T)) + noise)"
OPTIMISTIC = (
    "E(DRegret) <= c0*D*sqrt(Lambda)*(E(sqrt(H_T)) + noise) + c*D*sqrt(4 + log(M))*(G*sqrt(T) + noise)"
)

by_energy = Claim(
    "thm:secondorder/averaging",
    "E(DRegret) <= K*(E(sqrt(Q_T)) + noise)",
    given=[any_learner, energies],
    variables={"K": "nonnegative"},
    assume=["linear_regret(T) <= K*sqrt(V_T)"],
    title="A pathwise bound in the gradient energy, averaged",
)


@by_energy.proof
def _(p: Proof) -> None:
    p.use(moments.linearization)
    energy = p.use(moments.interval(a="1", b="T"))[0]
    p.have("E(linear_regret(T)) <= K*E(sqrt(V_T))", "linear_regret(T) <= K*sqrt(V_T)", by=in_expectation)
    p.done(energy, "K*(E(sqrt(Q_T)) + noise - E(sqrt(V_T))) >= 0")


by_hint_error = Claim(
    "thm:optimistic/averaging",
    "E(DRegret) <= A*(E(sqrt(H_T)) + noise) + K*(G*sqrt(T) + noise)",
    given=[any_learner, energies],
    variables={"h": "random sequence[T] of vector[d]", "A": "nonnegative", "K": "nonnegative"},
    assume=[_FINITE, "linear_regret(T) <= A*sqrt(hint_energy(T)) + K*sqrt(V_T)"],
    title="The two potentials, averaged separately",
)


@by_hint_error.proof
def _(p: Proof) -> None:
    p.use(moments.linearization)
    p.use(moments.noise_moment)
    energy = p.use(moments.interval(a="1", b="T"))
    hinted = expectations.noisy_root(
        "1", "T", e="epsilon", v="t: grad(ell[t], x[t]) - h[t]", g="t: g[t] - h[t]"
    )
    error = p.use(hinted, p.definition("g"))
    p.have(
        "E(linear_regret(T)) <= A*E(sqrt(hint_energy(T))) + K*E(sqrt(V_T))",
        "linear_regret(T) <= A*sqrt(hint_energy(T)) + K*sqrt(V_T)",
        by=in_expectation,
    )
    p.done(
        error,
        energy,
        "A*(E(sqrt(H_T)) + noise - E(sqrt(hint_energy(T)))) >= 0",
        "K*(G*sqrt(T) + noise - E(sqrt(V_T))) >= 0",
    )


def _average_energy(p: Proof) -> None:
    p.use(by_energy(K="(c2*sqrt(Lambda) + c*sqrt(4 + log(M)))*D"), why="Theorem H.2, averaged")


def average_hint_error(p: Proof) -> None:
    roots = (
        p.use(powers.sqrt_product("hint_energy(T)", "Lambda")),
        p.use(powers.sqrt_product("4 + log(M)", "V_T")),
    )
    p.use(by_hint_error(A="c0*D*sqrt(Lambda)", K="c*D*sqrt(4 + log(M))"), *roots, why="Theorem H.6, averaged")


second_order = Claim(
    "thm:secondorder/expected",
    _SECOND_ORDER,
    given=[oracle, pools.second_order_pool, energies],
    constants={"c2": SECOND_ORDER, "c": MASTER},
    part=True,
    title="Theorem H.2 in expectation",
    equations=["eq:secondorder-exp", "eq:secondorder"],
)


@second_order.proof
def _(p: Proof) -> None:
    p.use(pathwise.second_order)
    predictable(p)
    _average_energy(p)


bounded_energy = Claim(
    "thm:secondorder/energy",
    "Q_T <= G**2*T",
    given=[any_learner, energies],
    part=True,
    title="The energy of the true gradients is at most G²T",
)


@bounded_energy.proof
def _(p: Proof) -> None:
    p.let("size(t) = norm(grad(ell[t], x[t]))")
    p.summed(
        "all(size(t)**2 <= G**2 for t in range(1, T+1))",
        p.use(moments.answers),
        "(G - size(t))*(G + size(t)) >= 0",
    )


exponent_gap = Claim(
    "thm:secondorder/exponent-gap",
    "sigma*D*T**(1/p)*sqrt(Lambda) == Lambda**(1/p - 1/2)*Noi and Lambda**(1/p - 1/2) >= 1",
    given=[rates],
    variables={
        "D": "positive",
        "T": "integer>=2",
        "Lambda": "[1,T]",
        "G": "nonnegative",
        "sigma": "nonnegative",
        "p": "(1,2]",
    },
    title="Without restarts, the noise term exceeds that of Corollary 5.3 by the factor Λ^(1/p - 1/2)",
    note="This compares the two bounds, not the regret of the two algorithms.",
)


@exponent_gap.proof
def _(p: Proof) -> None:
    p.have("1/p >= 1/2 and (p-1)/p == 1 - 1/p")
    p.have("Lambda**(1/p - 1/2) >= 1", "(1/p - 1/2)*log(Lambda) >= 0", by=logarithms)
    p.done(p.have("sqrt(Lambda) == Lambda**(1/p - 1/2)*Lambda**((p-1)/p)", by=logarithms))


optimistic_regret = Claim(
    "thm:optimistic/expected",
    OPTIMISTIC,
    given=[oracle, pools.optimistic_pool, energies, predictable_hints],
    constants={"c0": C0, "c": MASTER},
    part=True,
    title="Theorem H.6 in expectation",
    equations=["eq:opt-exp"],
    note="The expected hint error is assumed finite; otherwise the bound is infinite.",
)


@optimistic_regret.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    p.use(pathwise.optimistic)
    predictable(p)
    average_hint_error(p)


merged = Claim(
    "cor:merge",
    f"""E(DRegret) <= min(c1*(Det + Noi) + c*D*sqrt(4 + log(M))*(G*sqrt(T) + noise), G*D*T)
        and {_SECOND_ORDER} and implies({_FINITE}, {OPTIMISTIC})""",
    given=[oracle, pools.merged_pool, energies],
    variables={"h": "predictable sequence[T] of vector[d]"},
    constants={"c1": MAIN, "c2": SECOND_ORDER, "c0": C0, "c": MASTER},
    number="Corollary H.10",
    title="One algorithm with the bounds of all three pools",
    note="The master has α² = ln M. The first bound is that of Corollary 5.3 with its cap GDT. The pathwise "
    "bounds are cor:merge/pathwise. The optimistic bound is stated where the expected hint error is finite; "
    "otherwise it is infinite.",
)


@merged.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    bounds = p.use(pathwise.merged)
    p.have("log(M) >= 0")
    predictable(p)
    root = p.use(powers.sqrt_product("4 + log(M)", "V_T"))
    p.use(
        rate.from_pathwise(K="c*D*sqrt(4 + log(M))"),
        bounds[4],
        root,
        why="Corollary 5.3, from the block lengths",
    )
    p.have("(c1 - 3)*(Det + Noi) >= 0")
    p.have("E(DRegret) <= G*D*T", moments.trivial, by=in_expectation, why="the trivial ceiling")
    _average_energy(p)
    with p.goal(f"implies({_FINITE}, {OPTIMISTIC})"):
        average_hint_error(p)
