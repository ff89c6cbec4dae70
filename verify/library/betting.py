"""The wealth of the Krichevsky-Trofimov bettor, through the entropy of the coins so far."""

from verify.foundations import powers
from verify.language.reading.claims import Claim, Model
from verify.library import information
from verify.proofs.proof import Proof
from verify.provers.automatic import automatically
from verify.provers.tactics.derivatives import derivative

_entropy = Model(notation=["ent(x) = x*log(x) if x > 0 else 0"])

_midpoint = Claim(
    "lib:entropy-midpoint",
    "(a + s)*log(a + s) - a*log(a) <= s*log(m) + s*(a + s/2)/m",
    variables={"a": "positive", "s": "nonnegative", "m": "positive"},
)


@_midpoint.proof
def _(p: Proof) -> None:
    p.done(by=automatically, why="the logarithm lies below its tangent at m")


_pade = Claim("lib:log-pade", "log(1 + x) >= 2*x/(2 + x)", variables={"x": "nonnegative"})


@_pade.proof
def _(p: Proof) -> None:
    p.done(by=derivative("x", at="0"))


_growth = Claim(
    "lib:entropy-growth",
    "ent(a + s) - ent(a) <= s*(1 + log(a + 1/2))",
    given=[_entropy],
    variables={"a": "nonnegative", "s": "[0,1]"},
)


@_growth.proof
def _(p: Proof) -> None:
    with p.case("a == 0"):
        p.done(by=automatically)
    p.have("a > 0")
    p.let("m = a + 1/2")
    p.done(_midpoint, "s*(1 - s)/m >= 0")


_pinsker = Claim(
    "lib:entropy-of-counts",
    "ent(a) + ent(b) >= n*log(n) - n*log(2) + (a - b)**2/(2*n)",
    given=[_entropy],
    variables={"a": "nonnegative", "b": "nonnegative", "n": "positive"},
    assume=["a + b == n"],
    title="Pinsker's inequality against a fair coin",
)


@_pinsker.proof
def _(p: Proof) -> None:
    for none, every in ("ab", "ba"):
        with p.case(f"{none} <= 0"):
            p.done(f"{none} == 0", f"{every} == n", "n*(log(2) - 1/2) >= 0")
    p.have("0 < a/n < 1 and 1 - a/n == b/n")
    p.let("fair(x) = log(x/n/(1/2))")
    for x in "ab":
        p.have(f"fair({x}) == log({x}) - log(n) + log(2)", by=automatically)
    divergence = p.have(
        "a/n*fair(a) + b/n*fair(b) >= 2*(a/n - 1/2)**2",
        information.pinsker_two_point("a/n", "1/2"),
        "1 - a/n == b/n",
    )
    scaled = p.have("a*fair(a) + b*fair(b) >= (2*a - n)**2/(2*n)", divergence)
    p.done(scaled, "fair(a) == log(a) - log(n) + log(2)", "fair(b) == log(b) - log(n) + log(2)", "b == n - a")


_bet = Claim(
    "lib:kt-round",
    "1 + S/n*c > 0 and potential(n, S + c) - potential(n - 1, S) <= log(1 + S/n*c)",
    given=[_entropy],
    variables={"n": "[2,oo)", "S": "[1 - n, n - 1]", "c": "[-1,1]"},
    notation=[
        "potential(k, z) = ent((k + z)/2) + ent((k - z)/2) + (k - 1)*log(2) - (k + 1/2)*log(k)",
    ],
    title="One bet wins at least what the potential grows by",
)


@_bet.proof
def _(p: Proof) -> None:
    p.let("s = (1 + c)/2", "heads = (n + S)/2", "tails = (n - S)/2", "mix = s*heads + (1 - s)*tails")
    p.have("mix > 0", "s*(heads - 1/2) >= 0", "(1 - s)*(tails - 1/2) >= 0")
    same = p.have("1 + S/n*c == 2*mix/n")
    p.have("1 + S/n*c > 0", same)
    p.use(_growth("heads - 1/2", "s"))
    p.use(_growth("tails - 1/2", "1 - s"))
    p.have(
        "s*log(heads) + (1 - s)*log(tails) <= log(mix)",
        powers.log_tangent("heads", "mix"),
        powers.log_tangent("tails", "mix"),
        "s*(log(mix) + (heads - mix)/mix - log(heads)) >= 0",
        "(1 - s)*(log(mix) + (tails - mix)/mix - log(tails)) >= 0",
        why="the logarithm is concave",
    )
    p.have("1 + 1/(n - 1) == n/(n - 1) and 2/(n - 1)/(2 + 1/(n - 1)) == 1/(n - 1/2)")
    ratio = p.have("log(n/(n - 1)) >= 1/(n - 1/2)", _pade("1/(n - 1)"), "1 + 1/(n - 1) == n/(n - 1)")
    p.have("(n - 1/2)*(log(n) - log(n - 1)) >= 1", ratio, powers.log_quotient("n", "n - 1"))
    laws = powers.log_quotient("2*mix", "n"), powers.log_product("2", "mix")
    p.have("log(1 + S/n*c) == log(2) + log(mix) - log(n)", same, *laws)


wealth = Claim(
    "lib:kt-wealth",
    "W[T] >= 1/2*exp(S[T]**2/(2*T))/sqrt(T)",
    given=[_entropy],
    variables={"T": "integer>=1", "c": "sequence[T] of [-1,1]"},
    define=["S[0] = 0", "S[t] = S[t-1] + c[t]", "W[0] = 1", "W[t] = W[t-1]*(1 + S[t-1]/t*c[t])"],
    title="The wealth of the Krichevsky-Trofimov bettor",
)


@wealth.proof
def _(p: Proof) -> None:
    p.let("potential(k, z) = ent((k + z)/2) + ent((k - z)/2) + (k - 1)*log(2) - (k + 1/2)*log(k)")
    p.have("W[1] == 1 and S[1] == c[1] and -1 <= c[1] <= 1", "W[1]", "S[1]")
    start = [p.have(f"ent((1 {sign} S[1])/2) <= 0", by=automatically) for sign in "+-"]
    with p.induction(
        "all(-n <= S[n] <= n and W[n] > 0 and potential(n, S[n]) <= log(W[n]) for n in range(1, T+1))",
        base=[*start, "W[1] == 1"],
    ) as carried:
        p.have("-n <= S[n] <= n", "S[n]")
        bet = p.use(_bet("n", "S[n-1]", "c[n]"))
        p.have("W[n] > 0", "W[n]", bet[0])
        p.have(
            "log(W[n]) == log(W[n-1]) + log(1 + S[n-1]/n*c[n])",
            "W[n]",
            powers.log_product("W[n-1]", "1 + S[n-1]/n*c[n]"),
        )
        p.have("potential(n, S[n]) == potential(n, S[n-1] + c[n])", "S[n]")
    p.have("-T <= S[T] <= T and W[T] > 0 and potential(T, S[T]) <= log(W[T])", carried.at("T"))
    p.use(_pinsker("(T + S[T])/2", "(T - S[T])/2", "T"))
    p.done(p.have("log(W[T]) >= S[T]**2/(2*T) - log(2) - log(T)/2"), by=automatically)
