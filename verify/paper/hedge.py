"""AdaHedge on arbitrary losses: Lemma B.4."""

from verify import Claim, Constant, Model, Proof, monotone
from verify.library import powers, sums
from verify.paper import ftrl
from verify.paper.models import adahedge, uniform_prior

_any_tuning = Model(given=[ftrl.any_prior, adahedge], variables={"alpha2": "positive"})
_uniform = Model(given=[ftrl.any_losses, adahedge, uniform_prior], variables={"M": "integer>=2"})

schedule = Claim(
    "lem:adahedge/schedule",
    """all(lam[n+1] >= 0 and alpha2*lam[n+1] == sum(delta[t] for t in range(1, n+1)) for n in range(0, T+1))
       and all(lam[t] <= lam[t+1] for t in range(1, T+1))""",
    given=[_any_tuning],
    title="The regulariser adds up the gaps, and never shrinks",
)


@schedule.proof
def _(p: Proof) -> None:
    gap = p.use(ftrl.linear_gap)
    with p.induction(
        """all(lam[n+1] >= 0 and alpha2*lam[n+1] == sum(delta[t] for t in range(1, n+1))
           for n in range(0, T+1))"""
    ) as total:
        p.done("lam[n+1]", p.have("delta[n] >= 0", gap.at("n")))
    with p.goal("all(lam[t] <= lam[t+1] for t in range(1, T+1))"):
        p.have("lam[t] >= 0", total.at("t-1")[0])
        p.done("lam[t+1]", p.have("delta[t] >= 0", gap.at("t")))


recurrence = Claim(
    "lem:adahedge/recurrence",
    "alpha2*lam[T+1] <= sqrt((4 + alpha2)*sum(spread(t)**2 for t in range(1, T+1)))/2",
    given=[_any_tuning],
    title="The two bounds on the gap limit the regulariser",
    equations=["eq:lambda-bound"],
    note="The paper's display follows, since the range is at most twice the largest loss.",
)


@recurrence.proof
def _(p: Proof) -> None:
    known, linear, quadratic = p.use(schedule), p.use(ftrl.linear_gap), p.use(ftrl.quadratic_gap)
    p.let("budget(n) = (4 + alpha2)*sum(spread(t)**2 for t in range(1, n+1))")
    p.summed("all(spread(t)**2 >= 0 for t in range(1, T+1))")
    p.have("budget(T) >= 0")
    with p.induction("all((2*alpha2*lam[n+1])**2 <= budget(n) for n in range(0, T+1))") as squared:
        p.have("lam[n] >= 0", known[0].at("n-1")[0])
        p.have("0 <= delta[n] <= spread(n)", linear.at("n"))
        p.have("(spread(n) - delta[n])*(spread(n) + delta[n]) >= 0")
        with p.goal("alpha2*(spread(n)**2 - 8*lam[n]*delta[n]) >= 0"):
            with p.case("lam[n] == 0"):
                p.done("alpha2*spread(n)**2 >= 0")
            p.have("lam[n] > 0")
            p.have("spread(n)**2 - 8*lam[n]*delta[n] >= 0", quadratic.at("n"))
        p.have("(alpha2*lam[n+1])**2 == (alpha2*lam[n] + delta[n])**2", "lam[n+1]")
    p.done(powers.square_order("2*alpha2*lam[T+1]", "sqrt(budget(T))"), squared.at("T"))


by_range = Claim(
    "lem:adahedge/by-range",
    """all(regret_to(i) <= (log(1/prior[i])/alpha2 + 1)/2
       * sqrt((4 + alpha2)*sum(spread(t)**2 for t in range(1, T+1))) for i in range(1, M+1))""",
    given=[_any_tuning],
    title="AdaHedge in terms of the range of the losses",
)


@by_range.proof
def _(p: Proof) -> None:
    known = p.use(schedule)
    p.have("all(lam[t] >= 0 for t in range(1, T+2))", known[0])
    leader = p.use(ftrl.ftrl)
    p.use(recurrence)
    p.let("root = sqrt((4 + alpha2)*sum(spread(t)**2 for t in range(1, T+1)))")
    p.intro()
    p.use(sums.one_term("1", "M", "prior", "i"))
    p.have("1/prior[i] >= 1")
    p.have("log(1/prior[i]) >= 0")
    p.done(leader.at("i"), known[0].at("T"), "log(1/prior[i])/alpha2*(root/2 - alpha2*lam[T+1]) >= 0")


general = Claim(
    "lem:adahedge/general",
    """all(regret_to(i) <= (log(1/prior[i])/alpha2 + 1)
       * sqrt((4 + alpha2)*sum(size(t)**2 for t in range(1, T+1))) for i in range(1, M+1))""",
    given=[_any_tuning],
    part=True,
    title="AdaHedge with any prior and any scale",
    equations=["eq:adahedge-regret"],
)


@general.proof
def _(p: Proof) -> None:
    bound = p.use(by_range)
    p.let(
        "ranges = (4 + alpha2)*sum(spread(t)**2 for t in range(1, T+1))",
        "sizes = (4 + alpha2)*sum(size(t)**2 for t in range(1, T+1))",
    )
    squares = p.summed(
        "all(spread(t)**2 <= 4*size(t)**2 for t in range(1, T+1))",
        ftrl.spread_size(f="i: m[t,i]"),
        "(2*size(t) - spread(t))*(2*size(t) + spread(t)) >= 0",
    )
    p.have("ranges <= 4*sizes", squares)
    p.have("ranges >= 0")
    p.use(powers.square_order("sqrt(ranges)", "2*sqrt(sizes)"))
    p.intro()
    p.use(sums.one_term("1", "M", "prior", "i"))
    p.have("1/prior[i] >= 1")
    p.done(bound.at("i"), "(log(1/prior[i])/alpha2 + 1)*(2*sqrt(sizes) - sqrt(ranges)) >= 0")


uniform_tuning = Claim(
    "lem:adahedge/tuning",
    "log(M) > 0 and 1/M > 0 and sum(1/M for i in range(1, M+1)) == 1",
    variables={"M": "integer>=2"},
    title="The uniform prior and its scale are admissible",
)


@uniform_tuning.proof
def _(p: Proof) -> None:
    p.done()


uniform = Claim(
    "lem:adahedge",
    """all(regret_to(i) <= c*sqrt((offset + log(M))*sum(size(t)**2 for t in range(1, T+1)))
       for i in range(1, M+1))""",
    given=[_uniform],
    constants={
        "c": Constant("hedge.factor", "2"),
        "offset": Constant(
            "hedge.offset",
            "4",
            note="The proof is probably the loose side. It takes the linear and the quadratic bound on the "
            "gap to be tight in the same round, but the first is tight only as the regulariser vanishes and "
            "the second only as it grows.",
        ),
    },
    number="Lemma B.4",
    title="AdaHedge, pathwise",
    equations=["eq:adahedge-uniform", "alg:adahedge"],
    note="This is the second display. The first, for any prior and scale, is lem:adahedge/general.",
)


@uniform.proof
def _(p: Proof) -> None:
    p.use(uniform_tuning)
    bound = p.use(general)
    p.let("sizes = sum(size(t)**2 for t in range(1, T+1))")
    p.have("sizes >= 0")
    p.have("(offset + log(M))*sizes >= 0")
    p.have(
        "2*sqrt((4 + log(M))*sizes) <= c*sqrt((offset + log(M))*sizes)",
        by=monotone,
        why="the constants are on the safe side",
    )
    p.intro()
    p.done(bound.at("i"), "log(M)/log(M) == 1", why="ln(1/prior) and α² are both ln M")


idle = Claim(
    "lem:adahedge/idle",
    "all(implies(lam[n+1] == 0, all(S[n,i] == S[n,1] for i in range(1, M+1))) for n in range(0, T+1))",
    given=[_any_tuning],
    title="While the regulariser is zero, the experts are tied",
    note="So the prior, which the model then plays, is the limit of the weights as the regulariser vanishes.",
)


@idle.proof
def _(p: Proof) -> None:
    known = p.use(schedule)
    with p.induction() as tied:
        p.have("lam[n] == 0", known[0].at("n-1")[0], known[1].at("n"))
        p.have("delta[n] == 0", "lam[n+1]")
        p.let("least = min(m[n,j] for j in range(1, M+1))", "excess[j] = prior[j]*(m[n,j] - least)")
        p.have("all(excess[j] >= 0 for j in range(1, M+1))", "least <= m[n,j]")
        p.have("sum(excess[j] for j in range(1, M+1)) == 0", "delta[n]")
        for k in ("i", "1"):
            p.have(f"m[n,{k}] == least", sums.one_term("1", "M", "excess", k), f"least <= m[n,{k}]")
        p.done(tied.previous, "S[n,i]", "S[n,1]")
