"""One epoch: Algorithm 1 starts late, and may be cut short."""

from verify import Claim, Model, Proof, predictable
from verify.library import geometry, linearity, powers, sums
from verify.paper import pathwise, rate, restarts
from verify.paper.models import restart_mixture, restart_pool
from verify.paper.setting import comparator, feedback, regret

# The learner's round t is round t + start of N. After round N its gradients are zero.
_late_feedback = Model(
    name="An oracle from round start + 1 on",
    given=[feedback, regret, restarts.blocks, rate.root_cost],
    variables={
        "start": "integer>=0",
        "N": "integer>=1",
        "G": "nonnegative",
        "ell": "sequence[N] of loss[d]",
        "p": "(1,2]",
        "sigma": "nonnegative",
        "epsilon": "noise sequence[N] of vector[d]",
    },
    define=[
        """g[t] = grad(ell[t + start], x[t]) + epsilon[t + start] if t + start <= N else 0
           for t in range(1, T+1)"""
    ],
    assume=[
        "all(lipschitz(ell[t], X, G) for t in range(1, N+1))",
        "all(integrable(norm(epsilon[t])**p) and E(norm(epsilon[t])**p) <= sigma**p for t in range(1, N+1))",
    ],
)

late_run = Model(given=[restart_pool, _late_feedback])

any_epoch = Claim(
    "prop:doubling/any-epoch",
    """all(x[t] in X and measurable(x[t], t - 1 + start) for t in range(1, T+1))
       and E(linear_regret(T)) <= 3*(Det + Noi) + D*sqrt(4 + log(M))*cost(T)""",
    given=[restart_mixture, _late_feedback],
    variables={"M": "integer>=2"},
    assume=["ceil(log2(T)) + 1 <= M"],
    title="Corollary 5.3 for a late start, with at least as many experts as the horizon asks for",
)


@any_epoch.proof
def _(p: Proof) -> None:
    p.use(pathwise.experts_state)
    p.use(pathwise.any_size)
    predictable(p, since="start")
    p.let(
        "v[t] = grad(ell[t + start], x[t]) if t + start <= N else 0",
        "e[t] = epsilon[t + start] if t + start <= N else 0",
    )
    with p.goal("all(g[t] == v[t] + e[t] and norm(v[t]) <= G for t in range(1, T+1))"):
        with p.case("t + start <= N"):
            p.done("g[t]", geometry.bounded_gradient(x="x[t]", f="ell[t + start]"))
        p.done("g[t]")
    with p.goal("all(integrable(norm(e[t])**p) and E(norm(e[t])**p) <= sigma**p for t in range(1, T+1))"):
        with p.case("t + start <= N"):
            p.use(
                linearity.equal("norm(e[t])**p", "norm(epsilon[t + start])**p"), "e[t] == epsilon[t + start]"
            )
            p.done("E(norm(epsilon[t + start])**p) <= sigma**p")
        p.use(linearity.constant("0"))
        p.use(linearity.equal("norm(e[t])**p", "0"), "e[t] == 0", powers.power_of_zero("0", "p"))
    each, root = p.use(pathwise.each_expert), p.use(powers.sqrt_product("4 + log(M)", "V_T"))
    p.use(rate.tuning(R="linear_regret(T)", K="D*sqrt(4 + log(M))"), each, root)


one_epoch = Claim(
    "prop:doubling/one-epoch",
    any_epoch.claim,
    given=[late_run],
    title="Corollary 5.3 for an epoch that is padded with zero gradients",
)


@one_epoch.proof
def _(p: Proof) -> None:
    p.use(pathwise.pool_state)
    p.use(any_epoch)


held_path = Claim(
    "prop:doubling/held-path",
    "sum(norm(held[s] - held[s-1]) for s in range(2, n+1)) <= P_T",
    given=[comparator],
    variables={"start": "integer in [0, T-1]", "n": "integer>=1"},
    notation=["held[s] = u[min(s + start, T)]"],
    title="An epoch's path is part of the whole, if the comparator stays put after the last round",
)


@held_path.proof
def _(p: Proof) -> None:
    p.let(
        "reached(m) = min(m + start, T)", "moved(m) = sum(norm(held[s] - held[s-1]) for s in range(2, m+1))"
    )
    with p.induction("all(moved(m) <= path(1, reached(m)) for m in range(1, n+1))") as so_far:
        with p.case("m + start <= T"):
            p.done("reached(m) == m + start", "reached(m-1) == m + start - 1")
        p.done("reached(m) == T", "reached(m-1) == T")
    p.done(so_far.at("n"), sums.subrange("2", "T", "t: norm(u[t] - u[t-1])", "2", "reached(n)"))
