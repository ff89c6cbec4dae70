"""Exponential moments of a finite distribution, and the soft minimum that they define."""

from verify.foundations import powers, sums
from verify.kernel import DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.library import information
from verify.proofs.proof import Proof

minimum = DEFINITIONS["def:minover"]
maximum = DEFINITIONS["def:maxover"]

_weighted = Model(
    variables={"M": "integer>=1", "w": "distribution[M]", "f": "sequence[M] of real"},
    notation=[
        "mean = sum(w[i]*f[i] for i in range(1, M+1))",
        "least = min(f[i] for i in range(1, M+1))",
        "most = max(f[i] for i in range(1, M+1))",
        "moment(h) = sum(w[i]*exp(h*f[i]) for i in range(1, M+1))",
        "soft_min(s) = least if s == 0 else -s*log(moment(-1/s))",
    ],
)

mean_between = Claim("lib:mean-between", "least <= mean <= most", given=[_weighted])


@mean_between.proof
def _(p: Proof) -> None:
    for gap in ("f[i] - least", "most - f[i]"):
        p.summed(f"all(w[i]*({gap}) >= 0 for i in range(1, M+1))", f"{gap} >= 0")
    p.done("least*sum(w[i] for i in range(1, M+1)) == least", "most*sum(w[i] for i in range(1, M+1)) == most")


moment_shift = Claim(
    "lib:moment-shift",
    "sum(w[i]*exp(h*(f[i] - c)) for i in range(1, M+1)) == exp(-h*c)*moment(h)",
    given=[_weighted],
    variables={"h": "real", "c": "real"},
)


@moment_shift.proof
def _(p: Proof) -> None:
    p.summed(
        "all(w[i]*exp(h*(f[i] - c)) == w[i]*exp(-h*c)*exp(h*f[i]) for i in range(1, M+1))",
        powers.exp_add("-h*c", "h*f[i]"),
    )


jensen = Claim(
    "lib:moment-jensen",
    "moment(h) > 0 and h*mean <= log(moment(h))",
    given=[_weighted],
    variables={"h": "real"},
    title="Jensen's inequality for the exponential",
)


@jensen.proof
def _(p: Proof) -> None:
    tangent = p.summed(
        "all(w[i]*(1 + h*(f[i] - mean)) <= w[i]*exp(h*(f[i] - mean)) for i in range(1, M+1))",
        powers.exp_tangent("h*(f[i] - mean)"),
    )
    centred = p.have("1 <= exp(-h*mean)*moment(h)", tangent, moment_shift(c="mean"))
    p.have("moment(h) > 0", centred)
    p.done(centred, powers.log_product("exp(-h*mean)", "moment(h)"), powers.log_exp("-h*mean"))


moment_at_most = Claim(
    "lib:moment-at-most",
    "log(moment(h)) <= h*c + log(b)",
    given=[_weighted],
    variables={"h": "real", "c": "real", "b": "positive"},
    assume=["sum(w[i]*exp(h*(f[i] - c)) for i in range(1, M+1)) <= b"],
)


@moment_at_most.proof
def _(p: Proof) -> None:
    p.use(jensen)
    p.use(moment_shift)
    p.use(powers.log_monotone("exp(-h*c)*moment(h)", "b"))
    p.done(powers.log_product("exp(-h*c)", "moment(h)"), powers.log_exp("-h*c"))


hoeffding = Claim(
    "lib:hoeffding",
    "log(moment(h)) <= h*mean + h**2*(most - least)**2/8",
    given=[_weighted],
    variables={"h": "real"},
    title="Hoeffding's lemma for a finite distribution",
)


@hoeffding.proof
def _(p: Proof) -> None:
    p.use(jensen)
    p.use(mean_between)
    p.let("r = most - least", "centred = sum(w[i]*exp(h*(f[i] - least)) for i in range(1, M+1))")
    with p.case("r <= 0", why="all values are equal"):
        p.summed("all(w[i]*exp(h*(f[i] - least)) == w[i] for i in range(1, M+1))", "f[i] == least")
        p.done(moment_at_most(c="least", b="1"), "mean == least", "most == least")
    p.let("share(v) = (v - least)/r", "chord(v) = 1 - share(v) + share(v)*exp(h*r)")
    with p.goal("all(w[i]*exp(h*(f[i] - least)) <= w[i]*chord(f[i]) for i in range(1, M+1))") as below:
        p.have("least <= f[i] <= most")
        p.have("0 <= share(f[i]) <= 1")
        convexity = p.use(powers.exp_convex("h*r", "0", "share(f[i])"), why="convexity")
        p.done(
            p.have("exp(h*(f[i] - least)) <= chord(f[i])", convexity, "share(f[i])*h*r == h*(f[i] - least)")
        )
    p.have("centred <= chord(mean)", p.summed(below))
    p.have("centred > 0", moment_shift(c="least"))
    p.have("0 <= share(mean) <= 1")
    p.use(moment_at_most(c="least", b="chord(mean)"))
    p.use(information.hoeffding_two_point("share(mean)", "h*r"))
    p.have("share(mean)*h*r == h*(mean - least)")


_softened = Model(given=[_weighted], variables={"lam": "nonnegative"})

soft_min_between = Claim("lib:soft-min-between", "least <= soft_min(lam) <= mean", given=[_softened])


@soft_min_between.proof
def _(p: Proof) -> None:
    convexity = p.use(jensen(h="-1/lam"))
    with p.case("lam == 0"):
        p.done(mean_between)
    p.have("lam > 0")
    p.summed(
        "all(w[i]*exp((least - f[i])/lam) <= w[i] for i in range(1, M+1))",
        "least <= f[i]",
        powers.exp_monotone("(least - f[i])/lam", "0"),
    )
    p.done(convexity, moment_at_most(h="-1/lam", c="least", b="1"))


soft_min_monotone = Claim(
    "lib:soft-min-monotone",
    "soft_min(lam) <= soft_min(mu)",
    given=[_softened],
    variables={"mu": "real"},
    assume=["lam <= mu"],
)


@soft_min_monotone.proof
def _(p: Proof) -> None:
    p.use(soft_min_between)
    p.use(soft_min_between(lam="mu"))
    with p.case("lam == 0"):
        p.have("soft_min(lam) == least")
    p.have("lam > 0")
    p.use(jensen(h="-1/lam"))
    p.let("c = -lam*log(moment(-1/lam))", "tilt(i, s) = exp((c - f[i])/s)")
    p.have(
        "exp(c/lam)*moment(-1/lam) == 1",
        powers.exp_neg("log(moment(-1/lam))"),
        powers.exp_log("moment(-1/lam)"),
    )
    one = p.have("sum(w[i]*tilt(i, lam) for i in range(1, M+1)) == 1", moment_shift(h="-1/lam"))
    p.have("0 <= lam/mu <= 1")
    with p.goal(
        "all(w[i]*tilt(i, mu) <= w[i]*(lam/mu*tilt(i, lam) + 1 - lam/mu) for i in range(1, M+1))"
    ) as below:
        p.have(
            "tilt(i, mu) <= lam/mu*tilt(i, lam) + 1 - lam/mu",
            powers.exp_convex("(c - f[i])/lam", "0", "lam/mu"),
        )
    p.have("sum(w[i]*tilt(i, mu) for i in range(1, M+1)) <= 1", p.summed(below), one)
    p.have("c <= -mu*log(moment(-1/mu))", moment_at_most(h="-1/mu", b="1"))


soft_min_single = Claim(
    "lib:soft-min-single",
    "soft_min(lam) <= f[j] + lam*log(1/w[j])",
    given=[_softened],
    variables={"j": "integer in [1, M]"},
    assume=["w[j] > 0"],
)


@soft_min_single.proof
def _(p: Proof) -> None:
    p.use(soft_min_between)
    with p.case("lam == 0"):
        p.done("least <= f[j]")
    p.have("lam > 0")
    p.use(sums.one_term("1", "M", "i: w[i]*exp(-f[i]/lam)"))
    p.use(powers.log_monotone("w[j]*exp(-f[j]/lam)", "moment(-1/lam)"))
    p.have(
        "-f[j]/lam - log(1/w[j]) <= log(moment(-1/lam))",
        powers.log_product("w[j]", "exp(-f[j]/lam)"),
        powers.log_exp("-f[j]/lam"),
        powers.log_quotient("1", "w[j]"),
    )
