"""The previous gradient as the hint, on smooth losses: Corollary H.8 and Remark H.9."""

from verify import Claim, Model, Proof, Prose, in_expectation, predictable
from verify.library import expectations, geometry, linearity, norms, powers, sums
from verify.paper import moments, rate
from verify.paper.master import MASTER
from verify.paper.setting import any_learner, oracle
from verify.paper.variants import expected, pathwise, pools

smooth_losses = Model(
    name="Smooth losses, with the last gradient as the hint",
    given=[oracle, expected.energies],
    variables={"H": "nonnegative", "r": "sequence[2..T] of nonnegative"},
    define=["h[1] = 0", "h[t] = g[t-1] for t in range(2, T+1)"],
    notation=[
        "variation = sum(r[t]**2 for t in range(2, T+1))",
        "S_T = sum(norm(x[t] - x[t-1])**2 for t in range(2, T+1))",
    ],
    assume=[
        "all(smooth(ell[t], X, H) for t in range(1, T+1))",
        "all(close(ell[t], ell[t-1], X, r[t]) for t in range(2, T+1))",
    ],
)

hint_error = Claim(
    "cor:variation/hint-error",
    "integrable(sqrt(H_T)) and E(sqrt(H_T)) <= G + sqrt(variation) + H*E(sqrt(S_T)) + noise",
    given=[any_learner, smooth_losses],
    title="The hint error splits into variation, stability and noise",
)


@hint_error.proof
def _(p: Proof) -> None:
    p.use(moments.answers)
    p.use(moments.noise_moment)
    p.let(
        "drift[t] = grad(ell[t], x[t]) - grad(ell[t-1], x[t])",
        "motion[t] = grad(ell[t-1], x[t]) - grad(ell[t-1], x[t-1])",
        "drifts = sum(norm(drift[t])**2 for t in range(2, T+1))",
        "motions = sum(norm(motion[t])**2 for t in range(2, T+1))",
        "later = sum(norm(grad(ell[t], x[t]) - h[t])**2 for t in range(2, T+1))",
        "noises(a, b) = sum(norm(epsilon[t])**p for t in range(a, b+1))",
    )
    small = p.summed(
        "all(norm(drift[t])**2 <= r[t]**2 for t in range(2, T+1))",
        geometry.close_gradients(x="x[t]", f="ell[t]", h="ell[t-1]", r="r[t]"),
        "(r[t] - norm(drift[t]))*(r[t] + norm(drift[t])) >= 0",
    )
    p.use(powers.sqrt_monotone("drifts", "variation"), small)
    small = p.summed(
        "all(norm(motion[t])**2 <= H**2*norm(x[t] - x[t-1])**2 for t in range(2, T+1))",
        geometry.smoothness(x="x[t]", y="x[t-1]", f="ell[t-1]"),
        "(H*norm(x[t] - x[t-1]) - norm(motion[t]))*(H*norm(x[t] - x[t-1]) + norm(motion[t])) >= 0",
        why="smoothness",
    )
    p.use(powers.square_order("sqrt(motions)", "H*sqrt(S_T)"), small)
    p.use(norms.minkowski("2", "T", v="drift", w="motion"))
    error = "t: grad(ell[t], x[t]) - h[t]"
    with p.goal(
        "all(grad(ell[t], x[t]) - h[t] == drift[t] + motion[t] - epsilon[t-1] for t in range(2, T+1))"
    ):
        p.done("h[t]", "g[t-1]")
    p.use(expectations.split_root("2", "T", v="t: drift[t] + motion[t]", e="t: -epsilon[t-1]", g=error))
    earlier = p.use(sums.shift("1", "T-1", "t: norm(epsilon[t])**p", "-1"))
    p.use(powers.power_monotone("noises(1, T-1)", "noises(1, T)", "1/p"))
    p.have("sqrt(later) <= sqrt(variation) + H*sqrt(S_T) + noises(1, T)**(1/p)", earlier)
    p.have("norm(grad(ell[1], x[1])) <= G")
    first = p.have(
        "H_T <= G**2 + later",
        sums.split("1", "T", "t: norm(grad(ell[t], x[t]) - h[t])**2", "1"),
        "norm(grad(ell[1], x[1]))**2 <= G**2",
        why="the first hint is zero",
    )
    p.use(powers.square_order("sqrt(H_T)", "G + sqrt(later)"), first)
    bound = p.have("sqrt(H_T) <= G + sqrt(variation) + H*sqrt(S_T) + noises(1, T)**(1/p)")
    moment = p.use(expectations.weighted_moment("1", "T", e="epsilon", w="t: 1"))
    p.use(linearity.dominated("sqrt(H_T)", "G + sqrt(variation) + H*sqrt(S_T) + noises(1, T)**(1/p)"), bound)
    p.have(
        "E(sqrt(H_T)) <= G + sqrt(variation) + H*E(sqrt(S_T)) + E(noises(1, T)**(1/p))",
        bound,
        by=in_expectation,
    )
    p.done(moment, "sum(1 for t in range(1, T+1)) == T")


variation = Claim(
    "cor:variation",
    """E(DRegret) <= c0*D*sqrt(Lambda)*(sqrt(variation) + H*E(sqrt(S_T)) + 2*noise + G)
       + c*D*sqrt(4 + log(M))*(G*sqrt(T) + noise)""",
    given=[smooth_losses, pools.optimistic_pool],
    constants={"c0": pathwise.C0, "c": MASTER},
    number="Corollary H.8",
    title="Gradient variation, under smoothness",
    equations=["eq:variation-app", "eq:variation"],
    note="r[t] is any bound over X on the change of the gradient; the least ones give the paper's variation.",
)


@variation.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    p.use(pathwise.optimistic)
    predictable(p)
    p.use(hint_error)
    p.use(expected.optimistic_regret)
    p.done(
        "c0*D*sqrt(Lambda)*(G + sqrt(variation) + H*E(sqrt(S_T)) + noise - E(sqrt(H_T))) >= 0",
        why="insert the bound on the hint error",
    )


sword = Prose(
    "rem:sword-gap", "Remark H.9", "Compares Corollary H.8 with Sword++, and names what is left open."
)
