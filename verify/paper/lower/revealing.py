"""A harder oracle than that of Theorem 6.1: its rare answer always has the right sign."""

from verify import Claim, Model, Proof, logarithms, monotone
from verify.library import powers
from verify.paper.lower import oracle
from verify.paper.lower.forcing import block_by_block, settle
from verify.paper.lower.game import game, laws
from verify.paper.lower.signs import blocking, blocks
from verify.paper.lower.theorem import any_worse_sign
from verify.paper.setting import rates

AMPLITUDE = "min(sigma*(2*L)**(1/p), 4*G*L)"

# Needs the block length L.
revealing = Model(
    name="The oracle that rarely reveals the sign",
    given=[oracle.three_point, oracle.oracle_class],
    define=["q = 1/(4*L)", "delta = 1/(8*L)", f"Z = {AMPLITUDE}"],
)

admissible = Claim(
    "cor:minimax/admissible",
    "q == 2*delta and 8*L*delta == 1 and 0 < q <= 1/4 and Z > 0 and 4*L*mu == Z and admissible",
    given=[revealing],
    variables={"L": "integer>=1"},
    title="The revealing oracle lies in the class of Section 3, whatever the signs",
)


@admissible.proof
def _(p: Proof) -> None:
    p.have("0 < 1/L <= 1")
    p.have("q == 2*delta and 8*L*delta == 1 and 0 < q <= 1/4", "q", "delta")
    p.have("0 < Z <= sigma*(2*L)**(1/p) and Z <= 4*G*L", "sigma*(2*L)**(1/p) > 0", "G*L > 0", "Z")
    slope = p.have("mu == q*Z", "mu", "q == 2*delta")
    p.have("4*L*mu == Z", "mu", "delta")
    p.have("0 < mu <= Z", slope, "q*Z > 0", "(1 - q)*Z >= 0")
    p.have("mu <= G", "4*L*mu <= 4*G*L", why="the second branch")
    p.have("Z**p/(2*L) <= sigma**p", "Z <= sigma*(2*L)**(1/p)", by=logarithms, why="the first branch")
    p.have("(Z - mu)**p <= Z**p", by=monotone)
    p.have(
        "mu**p <= q*Z**p", slope, powers.power_product("q", "Z", "p"), powers.exponent_antitone("q", "1", "p")
    )
    p.let("bound = q*(Z - mu)**p + (1 - q)*mu**p")
    p.have("bound <= 2*q*Z**p", "q*(Z**p - (Z - mu)**p) >= 0", "q*mu**p >= 0")
    p.have("bound <= sigma**p", p.have("2*q*Z**p == Z**p/(2*L)", "q"))
    for b in (0, 1):
        p.use(oracle.mean(b=str(b)))
        sizes = {1 - b: "Z - mu", 2: "mu"}
        facts = [p.have(f"noise({o}, {b}) == {size}", f"answer[{o}]") for o, size in sizes.items()]
        p.have(f"moment({b}) == bound", *facts, *(f"chance[{o},{b}]" for o in range(3)), "q == 2*delta")
    p.done()


rounding = Claim(
    "cor:minimax/rounding",
    "T**w*Lambda**(1-w) <= 3/sqrt(8)*K*(2*L)**w",
    variables={"T": "positive", "Lambda": "positive", "K": "positive", "L": "positive", "w": "[1/2, 1]"},
    assume=["4*T*Lambda <= 9*K**2*L", "T <= 2*K*L"],
    title="What the two floors cost with the revealing oracle",
)


@rounding.proof
def _(p: Proof) -> None:
    p.have("T*Lambda <= 9/8*K**2*(2*L)")
    squared = p.have("(T*Lambda)**(1-w) <= (9/8*K**2*(2*L))**(1-w)", by=monotone)
    linear = p.have("T**(2*w-1) <= (2*K*L)**(2*w-1)", by=monotone)
    p.have("2*log(3) - 3*log(2) >= 0")
    p.done(squared, linear, "(2*w - 1)*(2*log(3) - 3*log(2)) >= 0", by=logarithms)


noise_rate = Claim(
    "cor:minimax/noise",
    "admissible and forced(T, P_T, 5/49*min(Noi, G*D*T))",
    given=[blocks, revealing, game, rates],
    title="With the revealing oracle, the bound of Theorem 6.1 holds with the factor 5/49",
)


@noise_rate.proof
def _(p: Proof) -> None:
    p.use(blocking)
    p.use(admissible)
    p.use(laws)
    total = block_by_block(p, any_worse_sign, "mu*D*L*(1 - delta*L)/2")
    p.have("K*mu*D*L*(1 - delta*L)/2 == 7/64*K*D*Z", "K*mu*D*L*(8*L*delta - 1) == 0", "K*D*(4*L*mu - Z) == 0")
    p.have("(p-1)/p == 1 - 1/p and 1/2 <= 1/p <= 1")
    p.have("T**(1/p)*Lambda**((p-1)/p) <= 3/sqrt(8)*K*(2*L)**(1/p)", rounding(w="1/p"))
    with p.goal("5/49*min(Noi, G*D*T) <= 7/64*K*D*Z", why="the two branches, summed over the blocks"):
        with p.case("Z == 4*G*L"):
            p.done("K*D*Z == 4*K*D*G*L", "G*D*(2*K*L - T) >= 0", "G*D*T >= 0")
        first = p.have("Z == sigma*(2*L)**(1/p)", "Z")
        p.have(
            "Noi <= 3/sqrt(8)*K*D*Z",
            first,
            "sigma*D*(3/sqrt(8)*K*(2*L)**(1/p) - T**(1/p)*Lambda**((p-1)/p)) >= 0",
        )
        p.done("(7/64 - 5/49*3/sqrt(8))*K*D*Z >= 0")
    settle(p, total)
