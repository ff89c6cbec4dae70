"""Sequences of signs, the comparators that they name, and the blocks of Appendix E, step 1."""

from collections.abc import Mapping
from typing import Any

from algorithms import RareEventOracle
from verify import Claim, Fact, Model, Proof
from verify.library import codes

interval = Model(variables={"T": "integer>=2", "D": "positive"})

# A sequence of t signs is a number below B[t] = 2**t whose last bit is the latest sign.
comparators = Model(
    name="Comparators at the ends of the interval",
    given=[interval],
    notation=["u(c) = D/2 - D*(c % 2)", "held(c, b, j) = (c + b)*B[j] - b"],
    define=[
        "B[0] = 1",
        "B[t] = 2*B[t-1] for t in range(1, T+1)",
        """path[t,c] = 0 if t <= 1 else path[t-1, c // 2] + abs(u(c) - u(c // 2))
           for t in range(0, T+1) for c in range(B[t])""",
    ],
)

# The n rounds after `start`. Entering them may cost the comparator one switch.
stretch = Model(
    variables={"start": "integer in [0, T-1]", "n": "integer in [1, T-start]"},
    notation=["switch = D if start > 0 else 0"],
)

holding = Claim(
    "thm:lower/holding",
    """all(0 <= word[j] < B[start+j] for j in range(0, n+1))
       and path[start+n, word[n]] <= path[start,c] + switch""",
    given=[comparators, stretch],
    variables={"c": "integer in [0, B[start]-1]", "b": "integer in [0,1]"},
    define=["word[0] = c", "word[j] = 2*word[j-1] + b for j in range(1, n+1)"],
    title="Repeating one sign for n rounds moves the comparator at most once",
)


@holding.proof
def _(p: Proof) -> None:
    p.use(codes.counts("2", N="B"))
    with p.induction("all(0 <= word[j] < B[start+j] for j in range(0, n+1))") as inside:
        p.done("word[j]", "B[start+j]")
    with p.goal("all(word[j] // 2 == word[j-1] and word[j] % 2 == b for j in range(1, n+1))") as letters:
        p.done("word[j]")
    with p.goal("path[start+1, word[1]] <= path[start,c] + switch") as entering:
        p.have("0 <= word[1] < B[start+1]", inside.at("1"))
        with p.case("start == 0"):
            p.done("path[start+1, word[1]]", "path[start,c]")
        p.have("start > 0")
        for signs in ("word[1]", "c"):
            p.have(f"0 <= D*({signs} % 2) <= D", f"0 <= {signs} % 2 <= 1", f"D*(1 - {signs} % 2) >= 0")
        p.have("abs(u(word[1]) - u(c)) <= D")
        p.done(letters.at("1")[0], "path[start+1, word[1]]")
    with p.induction(
        "all(path[start+j, word[j]] <= path[start,c] + switch for j in range(1, n+1))", base=[entering]
    ) as moved:
        p.have("0 <= word[j] < B[start+j]", inside.at("j"))
        p.have("word[j] % 2 == word[j-1] % 2", letters.at("j")[1], letters.at("j-1")[1])
        p.have("u(word[j]) == u(word[j-1])", "D*(word[j] % 2 - word[j-1] % 2) == 0")
        p.have("abs(u(word[j]) - u(word[j-1])) == 0")
        p.have(
            "path[start+j, word[j]] == path[start+j-1, word[j-1]]",
            letters.at("j")[0],
            "path[start+j, word[j]]",
        )
    p.have("path[start+n, word[n]] <= path[start,c] + switch", moved.at("n"))
    p.done()


def hold(p: Proof, signs: str, b: int) -> Fact:
    """`holding` for held(signs, b, j), which is `signs` followed by j times the bit b."""
    p.have(f"all(held({signs}, {b}, j) == 2*held({signs}, {b}, j-1) + {b} for j in range(1, n+1))", "B[j]")
    return p.use(holding(c=signs, b=str(b), word=f"j: held({signs}, {b}, j)"), "B[0]")


def _implementation(values: Mapping[str, Any]) -> dict[str, int]:
    oracle = RareEventOracle(values["T"], values["P_T"], p=2, diameter=values["D"])
    return {"K": oracle.K, "L": oracle.L}


budget = Model(
    given=[interval],
    variables={"P_T": "nonnegative"},
    notation=["P_bar = min(P_T, D*(T-1))", "Lambda = 1 + P_bar/D"],
)

blocks = Model(
    name="The blocks of the lower bound",
    given=[budget],
    define=["K = floor(P_bar/D) + 1", "L = T // K"],
    code=_implementation,
)

blocking = Claim(
    "thm:lower/blocking",
    """1 <= K <= Lambda <= T and (K - 1)*D <= P_T and 1 <= L <= T and K*L <= T <= 2*K*L
       and 4*T*Lambda <= 9*K**2*L""",
    given=[blocks],
    title="The blocks fit the horizon and the path budget, and rounding loses little",
)


@blocking.proof
def _(p: Proof) -> None:
    p.have("0 <= P_bar <= D*(T-1) and P_bar <= P_T", "D*(T-1) >= 0")
    p.have("1 <= Lambda <= T")
    p.have("1 <= K <= Lambda < K + 1", "K")
    p.have("(K - 1)*D <= P_bar", "K <= Lambda")
    rounding = p.have("L <= T/K < L + 1", "L")
    p.have("K*L <= T", rounding[0])
    p.have("T < K*(L + 1)", rounding[1])
    p.have("L >= 1", "K <= T", "T/K >= 1")
    p.have("(K - 1)*(L - 1) >= 0 and K*(L - 1) >= 0")
    p.have("T*Lambda <= (K*L + K - 1)*(K + 1)", "T*(K + 1 - Lambda) >= 0", "(K*L + K - 1 - T)*(K + 1) >= 0")
    p.have("(L - 1)*K*(5*K - 4) + (K - 2)**2 >= 0", why="equality at T = 3 and K = 2")
    p.done()
