"""Exponential weights under any schedule of regularisers: what Lemmas B.4 and B.8 have in common."""

from verify import Claim, Model, Proof
from verify.library import powers, weights
from verify.paper.models import exponential_weights
from verify.paper.setting import horizon

loss_notation = Model(
    notation=[
        "mixed(t) = sum(w[t,j]*m[t,j] for j in range(1, M+1))",
        "regret_to(i) = sum(mixed(t) - m[t,i] for t in range(1, T+1))",
        "size(t) = max(abs(m[t,j]) for j in range(1, M+1))",
        "spread(t) = max(m[t,j] for j in range(1, M+1)) - min(m[t,j] for j in range(1, M+1))",
    ],
)
any_losses = Model(
    given=[horizon, loss_notation], variables={"M": "integer>=1", "m": "sequence[T, M] of real"}
)
any_prior = Model(given=[any_losses], variables={"prior": "positive distribution[M]"})
_any_schedule = Model(given=[any_prior, exponential_weights], variables={"lam": "sequence[T+1] of real"})

_THIS_ROUND = {"w": "i: w[t,i]", "f": "i: m[t,i]"}

distribution = Claim(
    "lem:adahedge/weights",
    "all(all(w[t,i] > 0 for i in range(1, M+1)) and sum(w[t,i] for i in range(1, M+1)) == 1"
    " for t in range(1, T+1))",
    given=[_any_schedule],
    title="The weights are a distribution",
)


@distribution.proof
def _(p: Proof) -> None:
    p.let("Z(t) = sum(prior[j]*exp(-S[t-1,j]/lam[t]) for j in range(1, M+1))")
    p.have("all(Z(t) > 0 for t in range(1, T+1))")
    p.have("all(w[t,i] > 0 for t in range(1, T+1) for i in range(1, M+1))", "w[t,i]", "Z(t) > 0")
    p.have("all(sum(w[t,i]*exp(-m[t,i]/lam[t]) for i in range(1, M+1)) > 0 for t in range(1, T+1))")
    p.intro()
    with p.case("lam[t] == 0"):
        p.summed("all(w[t,i] == prior[i] for i in range(1, M+1))", "w[t,i]")
    p.have("Z(t) > 0")
    p.summed("all(w[t,i] == prior[i]*exp(-S[t-1,i]/lam[t])/Z(t) for i in range(1, M+1))", "w[t,i]")


mix_loss = Claim(
    "lem:adahedge/mix-loss",
    """all(mixed(t) - delta[t] == (min(m[t,i] for i in range(1, M+1)) if lam[t] == 0
       else -lam[t]*log(sum(w[t,i]*exp(-m[t,i]/lam[t]) for i in range(1, M+1)))) for t in range(1, T+1))""",
    given=[_any_schedule],
    title="The gap is the mean loss less the soft minimum of the losses",
)


@mix_loss.proof
def _(p: Proof) -> None:
    p.use(distribution)
    p.intro()
    with p.case("lam[t] == 0"):
        p.summed(
            "all(w[t,i]*m[t,i] == prior[i]*m[t,i] for i in range(1, M+1))", "w[t,i]", "w[t,i] == prior[i]"
        )
        p.done("delta[t]")
    p.done("delta[t]")


spread_size = Claim(
    "lem:adahedge/range",
    "0 <= most - least <= 2*max(abs(f[j]) for j in range(1, M+1))",
    variables={"M": "integer>=1", "f": "sequence[M] of real"},
    notation=["least = min(f[j] for j in range(1, M+1))", "most = max(f[j] for j in range(1, M+1))"],
    title="The range of the losses is at most twice the largest",
)


@spread_size.proof
def _(p: Proof) -> None:
    p.obtain("low", p.use(weights.minimum("1", "M"))[1])
    p.obtain("high", p.use(weights.maximum("1", "M"))[1])
    p.have("least <= f[high]")
    for end in ("low", "high"):
        p.have(f"abs(f[{end}]) <= max(abs(f[j]) for j in range(1, M+1))")
    p.done("-f[low] <= abs(f[low])", "f[high] <= abs(f[high])")


linear_gap = Claim(
    "lem:adahedge/linear-gap",
    "all(implies(lam[t] >= 0, 0 <= delta[t] <= spread(t) <= 2*size(t)) for t in range(1, T+1))",
    given=[_any_schedule],
    title="The gap is nonnegative, and at most the range of the losses",
    equations=["eq:delta-lin"],
)


@linear_gap.proof
def _(p: Proof) -> None:
    known, gap = p.use(distribution), p.use(mix_loss)
    p.intro()
    p.use(weights.soft_min_between(**_THIS_ROUND, lam="lam[t]"), known.at("t"), why="Jensen's inequality")
    p.use(weights.mean_between(**_THIS_ROUND), known.at("t"))
    p.use(spread_size(f="i: m[t,i]"))
    p.done(gap.at("t"))


quadratic_gap = Claim(
    "lem:adahedge/quadratic-gap",
    """all(implies(lam[t] > 0, delta[t] <= spread(t)**2/(8*lam[t]) <= size(t)**2/(2*lam[t]))
       for t in range(1, T+1))""",
    given=[_any_schedule],
    title="The gap is of second order in the range of the losses",
    equations=["eq:delta-quad"],
)


@quadratic_gap.proof
def _(p: Proof) -> None:
    known = p.use(distribution)
    p.intro()
    bound = p.use(weights.hoeffding(**_THIS_ROUND, h="-1/lam[t]"), known.at("t"), why="Hoeffding's lemma")
    p.have("delta[t] <= spread(t)**2/(8*lam[t])", bound, "delta[t]")
    p.use(spread_size(f="i: m[t,i]"))
    p.have("(2*size(t) - spread(t))*(2*size(t) + spread(t))/lam[t] >= 0")


_potential = Model(
    given=[_any_schedule],
    notation=[
        "Z(n, s) = sum(prior[i]*exp(-S[n,i]/s) for i in range(1, M+1))",
        "F(n, s) = min(S[n,i] for i in range(1, M+1)) if s == 0 else -s*log(Z(n, s))",
    ],
)

one_round = Claim(
    "lem:adahedge/one-round",
    "all(mixed(t) - delta[t] <= F(t, lam[t]) - F(t-1, lam[t]) for t in range(1, T+1))",
    given=[_potential],
    title="The gap against the growth of the regularised minimum",
    equations=["eq:delta-def"],
    note="F(n, s) is the least value of <w, S[n]> + s*psi(w), in closed form.",
)


@one_round.proof
def _(p: Proof) -> None:
    gap = p.use(mix_loss)
    p.have("all(Z(t, lam[t]) > 0 and Z(t-1, lam[t]) > 0 for t in range(1, T+1))")
    p.intro()
    with p.case("lam[t] == 0", why="the minimum of a sum is at least the sum of the minima"):
        p.obtain("k", p.use(weights.minimum("1", "M", "i: S[t,i]"))[1])
        p.have("min(S[t-1,i] for i in range(1, M+1)) <= S[t-1,k]")
        p.have("min(m[t,i] for i in range(1, M+1)) <= m[t,k]")
        p.done(gap.at("t"), "S[t,k]")
    p.let("now = Z(t, lam[t])", "before = Z(t-1, lam[t])")
    p.have("now > 0 and before > 0")
    ratio = p.summed(
        "all(w[t,i]*exp(-m[t,i]/lam[t]) == prior[i]*exp(-S[t,i]/lam[t])/before for i in range(1, M+1))",
        "w[t,i]",
        "S[t,i]",
        powers.exp_add("-S[t-1,i]/lam[t]", "-m[t,i]/lam[t]"),
    )
    p.done(gap.at("t"), ratio, powers.log_quotient("now", "before"))


ftrl = Claim(
    "lem:adahedge/ftrl",
    """all(regret_to(i) <= lam[T+1]*log(1/prior[i]) + sum(delta[t] for t in range(1, T+1))
       for i in range(1, M+1))""",
    given=[_potential],
    variables={"lam": "sequence[T+1] of nonnegative"},
    assume=["all(lam[t] <= lam[t+1] for t in range(1, T+1))"],
    title="Following the regularised leader",
    equations=["eq:psi-monotone", "eq:ftrl-eq"],
    note="The comparator is a single expert, as where the paper applies the inequality.",
)


@ftrl.proof
def _(p: Proof) -> None:
    step = p.use(one_round)
    p.have("all(1/prior[i] > 0 for i in range(1, M+1))")
    p.obtain("k", p.use(weights.minimum("1", "M", "i: S[0,i]"))[1])
    start = p.use(weights.soft_min_between(w="prior", f="i: S[0,i]", lam="lam[1]"))
    p.have("S[0,k] == 0")
    with p.induction(
        "all(sum(mixed(t) - delta[t] for t in range(1, n+1)) <= F(n, lam[n+1]) for n in range(0, T+1))",
        base=[start],
    ) as invariant:
        p.use(
            weights.soft_min_monotone(w="prior", f="i: S[n,i]", lam="lam[n]", mu="lam[n+1]"),
            why="the regulariser grows",
        )
        p.done(step.at("n"))
    p.intro()
    with p.induction("all(S[n,i] == sum(m[t,i] for t in range(1, n+1)) for n in range(0, T+1))") as totals:
        p.done("S[n,i]")
    p.use(weights.soft_min_single(w="prior", f="j: S[T,j]", lam="lam[T+1]", j="i"))
    p.done(invariant.at("T"), totals.at("T"))
