"""The Azuma-Hoeffding inequality, by way of the exponential moments of a martingale."""

from verify.foundations import linearity, moments, powers, rounds
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof
from verify.provers.automatic import automatically

_cosh = Claim("lib:cosh-bound", "(exp(h) + exp(-h))/2 <= exp(h**2/2)", variables={"h": "real"})


@_cosh.proof
def _(p: Proof) -> None:
    p.let("mean = (1 + exp(2*h))/2")
    p.have("log(mean) <= h + h**2/2", rounds.hoeffding_two_point("1/2", "2*h"))
    p.have("mean <= exp(h + h**2/2)", powers.exp_monotone("log(mean)", "h + h**2/2"), powers.exp_log("mean"))
    p.done(
        "exp(-h)*(exp(h + h**2/2) - mean) >= 0",
        powers.exp_add("-h", "h + h**2/2"),
        powers.exp_add("-h", "2*h"),
    )


exp_chord = Claim(
    "lib:exp-chord",
    "exp(h*x) <= exp(h**2/2) + (exp(h) - exp(-h))/2*x",
    variables={"h": "real", "x": "[-1,1]"},
    title="On [-1, 1] the exponential lies below its chord",
)


@exp_chord.proof
def _(p: Proof) -> None:
    p.done(powers.exp_convex("h", "-h", "(1 + x)/2"), _cosh)


_martingale = Model(
    variables={"T": "integer>=1", "xi": "noise sequence[T] of real"},
    notation=["S(n) = sum(xi[t] for t in range(1, n+1))"],
    assume=["all(abs(xi[t]) <= 1 for t in range(1, T+1))"],
)

exponential_moment = Claim(
    "lib:martingale-exponential-moment",
    "all(integrable(exp(h*S(n))) and E(exp(h*S(n))) <= exp(n*h**2/2) for n in range(0, T+1))",
    given=[_martingale],
    variables={"h": "real"},
    title="A martingale with steps of size at most 1 is sub-Gaussian",
)


@exponential_moment.proof
def _(p: Proof) -> None:
    p.let("Y(n) = exp(h*S(n))", "slope = (exp(h) - exp(-h))/2")
    p.use(linearity.constant("0"))
    p.use(linearity.constant("1"))
    p.use(linearity.equal("Y(0)", "1"), "S(0) == 0")
    with p.induction():
        size = p.have("abs(xi[n]) <= 1")
        chord = p.use(exp_chord(x="xi[n]"), size)
        p.have(
            "Y(n) <= exp(h**2/2)*Y(n-1) + slope*(xi[n]*Y(n-1))",
            powers.exp_add("h*S(n-1)", "h*xi[n]"),
            "S(n) == S(n-1) + xi[n]",
            chord,
            "Y(n-1)*(exp(h**2/2) + slope*xi[n] - exp(h*xi[n])) >= 0",
            why="convexity",
        )
        p.have("integrable(xi[n]*Y(n-1))", size)
        p.use(linearity.small("Y(n)", "exp(h**2/2)*Y(n-1) + slope*(xi[n]*Y(n-1))"))
        known = p.use(moments.known_number("xi[n]", "Y(n-1)", "n-1"))
        unbiased = p.use(linearity.equal("E(xi[n], n-1)*Y(n-1)", "0"), "E(xi[n], n-1) == 0")
        p.have("E(xi[n]*Y(n-1)) == 0", known, unbiased, why="the step has mean zero, given the past")
        p.done(
            moments.affine("Y(n)", "Y(n-1)", "xi[n]*Y(n-1)", "exp(h**2/2)", "slope", "0"),
            "slope*E(xi[n]*Y(n-1)) == 0",
            "exp(h**2/2)*(exp((n-1)*h**2/2) - E(Y(n-1))) >= 0",
            powers.exp_add("h**2/2", "(n-1)*h**2/2"),
        )


azuma = Claim(
    "lib:azuma",
    "P(S(T) >= a) <= exp(-a**2/(2*T))",
    given=[_martingale],
    variables={"a": "positive"},
    title="The Azuma-Hoeffding inequality",
)


@azuma.proof
def _(p: Proof) -> None:
    p.let("h = a/T", "tail = 1 if S(T) >= a else 0", "Y = exp(h*S(T))")
    p.have("integrable(Y) and E(Y) <= exp(T*h**2/2)", p.use(exponential_moment).at("T"))
    p.have("tail <= exp(-h*a)*Y", by=automatically, why="Chernoff's bound")
    p.have("integrable(tail)")
    bound = p.use(moments.affine("tail", "Y", "0", "exp(-h*a)", "0", "0"))
    tuned = p.have("exp(-h*a)*exp(T*h**2/2) == exp(-a**2/(2*T))", by=automatically, why="the best h")
    p.done(bound, tuned, "exp(-h*a)*(exp(T*h**2/2) - E(Y)) >= 0")
