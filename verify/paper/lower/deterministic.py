"""The deterministic lower bound that Corollary 6.2 cites, proved inside the paper's own class.

Within a block the signs of the losses walk, and the comparator takes the better end of the interval. A
quartic below |S| whose mean the walk preserves stands in for Khintchine's inequality.
"""

from verify import Claim, Model, Proof, logarithms, witness
from verify.library import powers
from verify.paper.lower import oracle
from verify.paper.lower.forcing import block_by_block, settle, so_far
from verify.paper.lower.game import game, laws, one_round
from verify.paper.lower.signs import blocking, blocks, hold, stretch
from verify.paper.setting import rates

exact_gradients = Model(
    name="Exact gradients", given=[oracle.three_point], define=["delta = 1/2", "q = 2*delta", "Z = G"]
)

# The mean of (3*r**2*x**2 - x**4)/(2*r**3) at the end x of a walk from S with m steps to go.
_quartic = Model(
    notation=[
        "r = sqrt(3*n)",
        "outlook(S, m) = (9*n*(S**2 + m) - S**4 - 6*S**2*m - 3*m**2 + 2*m)/(6*n*r)",
    ]
)

quartic = Claim(
    "cor:minimax/quartic",
    "outlook(S, 0) <= abs(S) and outlook(0, n) >= r/3",
    given=[_quartic],
    variables={"n": "positive", "S": "real"},
    title="The quartic lies below |S|, and starts at sqrt(n/3)",
)


@quartic.proof
def _(p: Proof) -> None:
    p.let("a = abs(S)")
    p.have("r > 0")
    p.have("a*(a - r)**2*(a + 2*r) >= 0")
    p.have("a**4 - 9*n*a**2 + 6*n*r*a >= 0", "r**2 == 3*n", "a**2*r**2 == 3*n*a**2", "a*r**3 == 3*n*r*a")
    p.have("a**2 == S**2")
    p.have("a**4 == S**4", "(a**2 - S**2)*(a**2 + S**2) == 0")
    below = p.have("9*n*S**2 - S**4 <= 6*n*r*a", "n*a**2 == n*S**2")
    p.have("outlook(S, 0) <= a", below)
    p.have("outlook(0, n) >= r/3", "2*n*r**2 <= 6*n**2 + 2*n")
    p.done()


_exact_stretch = Model(given=[exact_gradients, game, stretch, _quartic], variables={"G": "positive"})
_ends = Model(notation=["gained(j, z, a) = regret[start+j, z, held(c, a, j)] - regret[start,s,c]"])

walk = Claim(
    "cor:minimax/walk",
    """all(any(any(gained(j, z, 1) - gained(j, z, 0) == G*D*S
       and gained(j, z, 1) + gained(j, z, 0) >= G*D*(outlook(0, n) - outlook(S, n - j))
       for S in range(-j, j+1)) for z in range(B[start+j])) for j in range(0, n+1))""",
    given=[_exact_stretch, _ends],
    variables={"s": "integer in [0, B[start]-1]", "c": "integer in [0, B[start]-1]"},
    title="One of the two next signs keeps the learner's loss plus the outlook from falling",
)


@walk.proof
def _(p: Proof) -> None:
    p.have("q == 1 and delta == 1/2 and Z == G and mu == G", "q", "delta", "Z", "mu")
    p.have("r > 0")
    p.use(laws)
    p.let(
        """kept(j, z, S) = gained(j, z, 1) - gained(j, z, 0) == G*D*S
           and gained(j, z, 1) + gained(j, z, 0) >= G*D*(outlook(0, n) - outlook(S, n - j))"""
    )
    inside = [hold(p, "c", a)[0] for a in (0, 1)]
    first = p.have(
        "any(any(kept(0, z, S) for S in range(0, 1)) for z in range(B[start]))",
        "B[0]",
        by=witness("s", "0"),
    )
    with p.induction(base=[first]) as steps:
        p.obtain("S", p.obtain("z", steps.previous))
        p.let("t = start + j", "gap(a) = play[t,z] + D/2*sign(a)")
        p.have("B[t] == 2*B[t-1]", "B[t]")
        ranges = [fact.at("j-1") for fact in inside]
        for b in (0, 1):
            for a in (0, 1):
                after = {"s_next": f"2*z + {b}", "c_next": f"held(c, {a}, j)"}
                step = one_round(s="z", c=f"held(c, {a}, j-1)", b=str(b), a=str(a), **after)
                p.have(
                    f"gained(j, 2*z + {b}, {a}) == gained(j-1, z, {a}) + sign({b})*G*gap({a})",
                    *ranges,
                    step,
                    "mu == G",
                )
        with p.case("2*G*play[t,z] >= G*D*(outlook(S, n-j+1) - outlook(S + 1, n-j))"):
            p.done(by=witness("2*z + 1", "S + 1"))
        p.done(by=witness("2*z", "S - 1"))


better_end = Claim(
    "cor:minimax/block",
    "forced(start + n, moves + allowance, amount + G*D*sqrt(3*L)/6)",
    given=[_exact_stretch, _ends, so_far],
    variables={"L": "integer in [1, n]"},
    title="A block of L rounds or more costs G*D*sqrt(L/12) against the better end of the interval",
)


@better_end.proof
def _(p: Proof) -> None:
    p.have("q == 1 and delta == 1/2 and Z == G", "q", "delta", "Z")
    p.use(laws)
    p.obtain("c", p.obtain("s", "forced(start, moves, amount)"))
    p.obtain("S", p.obtain("z", p.use(walk).at("n")))
    p.use(quartic)
    p.use(powers.sqrt_monotone("3*L", "3*n"))
    p.have("G*D*(outlook(0, n) - outlook(S, 0) + abs(S) - sqrt(3*L)/3) >= 0")
    for a, side in ((1, "S"), (0, "-S")):
        with p.case(f"abs(S) == {side}"):
            p.have(f"G*D*abs(S) == G*D*({side})")
            p.have(f"0 <= held(c, {a}, n) < B[start+n]", hold(p, "c", a)[0].at("n"))
            p.have(f"path[start+n, held(c, {a}, n)] <= moves + allowance")
            p.have(f"gained(n, z, {a}) >= G*D*sqrt(3*L)/6")
            p.done(by=witness("z", f"held(c, {a}, n)"))


deterministic = Claim(
    "cor:minimax/deterministic",
    "admissible and forced(T, P_T, Det/(3*sqrt(3)))",
    given=[blocks, exact_gradients, oracle.oracle_class, game, rates],
    variables={"sigma": "nonnegative"},
    title="No learner beats the deterministic rate",
    note="The oracle returns the exact slope G or -G, so it is admissible for every sigma, zero included.",
)


@deterministic.proof
def _(p: Proof) -> None:
    exact = p.have("q == 1 and delta == 1/2 and Z == G and mu == G", "q", "delta", "Z", "mu")
    p.use(blocking)
    p.use(laws)
    for b in (0, 1):
        p.use(oracle.mean(b=str(b)))
        chances = (f"chance[{o},{b}]" for o in range(3))
        silent = f"noise({1 - b}, {b}) == 0"
        p.have(
            f"moment({b}) == 0", exact, *chances, silent, powers.power_of_zero(f"noise({1 - b}, {b})", "p")
        )
    p.have("admissible", "sigma**p >= 0")
    total = block_by_block(p, better_end, "G*D*sqrt(3*L)/6")
    p.have("Det/(3*sqrt(3)) <= K*G*D*sqrt(3*L)/6", "4*T*Lambda <= 9*K**2*L", by=logarithms)
    settle(p, total)
