"""What mixing the experts costs: the master term of every pool."""

from verify import Claim, Constant, Model, Proof, weakening
from verify.library import geometry, powers, sums, weights
from verify.paper import ftrl, hedge
from verify.paper.models import mixture, uniform_prior
from verify.paper.setting import any_gradients

MASTER = Constant(
    "master.factor",
    "2",
    best="1",
    audited_in="thm:main-pathwise",
    note="The proof is probably the loose side. It takes the experts to be D apart along every gradient, but "
    "restarted copies of one learner mostly agree. And the theorem's first term, which few runs use up, "
    "absorbs most of what the master loses.",
)

any_experts = Model(
    given=[any_gradients, mixture, uniform_prior],
    variables={"M": "integer>=2", "y": "sequence[T, M] of point of X"},
)

meta_losses = Claim(
    "thm:main-pathwise/meta-losses",
    """all(x[t] in X and sum(w[t,i]*m[t,i] for i in range(1, M+1)) == 0
       and spread(t) <= D*norm(g[t]) for t in range(1, T+1))""",
    given=[any_experts, ftrl.loss_notation],
    title="The meta-losses have mean zero, and their range is at most D times the gradient's length",
)


@meta_losses.proof
def _(p: Proof) -> None:
    p.use(hedge.uniform_tuning)
    known = p.use(ftrl.distribution)
    p.intro()
    p.have("x[t] in X", geometry.mixture_inside(w="i: w[t,i]", y="i: y[t,i]"), "x[t]", why="convexity")
    each = p.summed("all(w[t,i]*m[t,i] == w[t,i]*dot(g[t], y[t,i] - x[t]) for i in range(1, M+1))", "m[t,i]")
    p.have(
        "sum(w[t,i]*m[t,i] for i in range(1, M+1)) == 0",
        each,
        known.at("t")[1],
        "x[t]",
        sums.dot_sum(a="1", b="M", f="i: w[t,i]*y[t,i]", v="g[t]"),
    )
    p.obtain("low", p.use(weights.minimum("1", "M", "i: m[t,i]"))[1])
    p.obtain("high", p.use(weights.maximum("1", "M", "i: m[t,i]"))[1])
    p.have(
        "m[t,high] - m[t,low] <= D*norm(g[t])",
        "m[t,high]",
        "m[t,low]",
        geometry.cauchy_schwarz("g[t]", "y[t,high] - y[t,low]"),
        why="the diameter",
    )


master = Claim(
    "thm:main-pathwise/master",
    """all(x[t] in X for t in range(1, T+1))
       and all(sum(dot(g[t], x[t] - y[t,i]) for t in range(1, T+1)) <= c*D*sqrt((4 + log(M))*V_T)
               for i in range(1, M+1))""",
    given=[any_experts],
    constants={"c": MASTER},
    title="The mixture against each of its experts",
    equations=["eq:master", "eq:meta-regret"],
)
master_better = master.at_best("thm:main-pathwise/master-better", title="The master term, halved")
master.proof(weakening(master_better))


@master_better.proof
def _(p: Proof) -> None:
    p.use(hedge.uniform_tuning)
    known, bound = p.use(meta_losses), p.use(hedge.by_range)
    p.let(*ftrl.loss_notation.notation, "ranges = (4 + log(M))*sum(spread(t)**2 for t in range(1, T+1))")
    squares = p.summed(
        "all(spread(t)**2 <= D**2*norm(g[t])**2 for t in range(1, T+1))",
        ftrl.spread_size(f="i: m[t,i]"),
        known,
        "(D*norm(g[t]) - spread(t))*(D*norm(g[t]) + spread(t)) >= 0",
    )
    p.have("ranges <= D**2*(4 + log(M))*V_T", squares)
    p.have("ranges >= 0")
    p.have("(4 + log(M))*V_T >= 0")
    p.use(powers.square_order("sqrt(ranges)", "D*sqrt((4 + log(M))*V_T)"))
    with p.goal(
        """all(sum(dot(g[t], x[t] - y[t,i]) for t in range(1, T+1)) <= D*sqrt((4 + log(M))*V_T)
           for i in range(1, M+1))"""
    ):
        p.summed("all(dot(g[t], x[t] - y[t,i]) == mixed(t) - m[t,i] for t in range(1, T+1))", known, "m[t,i]")
        p.have("regret_to(i) <= sqrt(ranges)", bound.at("i"), "log(M)/log(M) == 1")
