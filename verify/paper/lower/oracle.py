"""The rare-event oracle of Theorem 6.1 and its calibration (Appendix E, steps 2 and 3)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from algorithms import RareEventOracle
from verify import Claim, Constant, Model, Proof, logarithms, monotone
from verify.library import powers

# Needs q, delta and Z. The bit b stands for the hidden sign: the loss is sign(b)*mu*x, and the oracle
# answers answer[o] with probability chance[o,b].
three_point = Model(
    name="The three-point oracle",
    notation=[
        "sign(b) = 2*b - 1",
        """unbiased(b) = chance[0,b] >= 0 and chance[1,b] >= 0 and chance[2,b] >= 0
           and chance[0,b] + chance[1,b] + chance[2,b] == 1
           and chance[0,b]*answer[0] + chance[1,b]*answer[1] + chance[2,b]*answer[2] == sign(b)*mu""",
    ],
    define=[
        "answer[0] = Z",
        "answer[1] = -Z",
        "answer[2] = 0",
        """chance[o,b] = q/2 + sign(b)*delta if o == 0 else q/2 - sign(b)*delta if o == 1 else 1 - q
           for o in range(3) for b in range(2)""",
        "mu = 2*Z*delta",
    ],
)

any_three_point = Model(
    given=[three_point], variables={"q": "[0,1]", "delta": "[0, q/2]", "Z": "nonnegative"}
)

# Needs the block length L.
rare_events = Model(name="Rare answers", given=[three_point], define=["q = 1/(4*L)", "delta = 1/(32*L)"])

any_amplitude = Model(given=[rare_events], variables={"L": "integer>=1", "Z": "positive"})

# The class of Section 3, for a linear loss and an oracle that ignores the past and the play.
oracle_class = Model(
    variables={"G": "positive", "sigma": "positive", "p": "(1,2]"},
    notation=[
        "noise(o, b) = abs(answer[o] - sign(b)*mu)",
        "moment(b) = chance[0,b]*noise(0, b)**p + chance[1,b]*noise(1, b)**p + chance[2,b]*noise(2, b)**p",
        """admissible = abs(mu) <= G and unbiased(0) and unbiased(1)
           and moment(0) <= sigma**p and moment(1) <= sigma**p""",
    ],
)

branches = Model(notation=["Z_moment(L) = sigma/2*(4*L)**(1/p)", "Z_lipschitz(L) = 16*G*L"])
amplitude = Model(
    name="The calibrated amplitude",
    given=[rare_events, oracle_class, branches],
    define=["Z = min(Z_moment(L), Z_lipschitz(L))"],
)


def _implementation(values: Mapping[str, Any]) -> dict[str, Any]:
    budgets = {name: values[name] for name in ("p", "sigma", "G")}
    oracle = RareEventOracle(2 * values["L"], 1, signs=[1, -1], **budgets)
    chances = oracle.probabilities
    return {
        "q": oracle.q,
        "delta": oracle.delta,
        "Z": oracle.Z,
        "answer": oracle.outcomes,
        "chance": np.stack([chances[[1, 0, 2]], chances], axis=1),
        "mu": oracle.means[0, 0],
    }


calibrated = Model(
    name="The rare-event oracle", given=[amplitude], variables={"L": "integer>=1"}, code=_implementation
)

mean = Claim(
    "thm:lower/mean",
    "unbiased(b) and all(chance[o,b] >= 0 for o in range(3))",
    given=[any_three_point],
    variables={"b": "integer in [0,1]"},
    title="The three chances are a distribution, whose mean is the slope of the loss",
    equations=["eq:unbiased"],
)


@mean.proof
def _(p: Proof) -> None:
    p.have("-delta <= sign(b)*delta <= delta", "b*delta >= 0", "(1 - b)*delta >= 0")
    p.have("all(chance[o,b] >= 0 for o in range(3))", "chance[o,b]")
    p.done("chance[0,b]", "chance[1,b]", "chance[2,b]", "answer[0]", "answer[1]", "answer[2]", "mu")


rare = Claim(
    "thm:lower/rare",
    "0 < 2*delta < q <= 1/4 and q == 8*delta and 32*L*delta == 1 and 16*L*mu == Z and 0 < mu <= Z",
    given=[any_amplitude],
    title="The calibration gives probabilities, and a slope of Z/(16*L)",
    equations=["eq:lower-block-constants"],
)


@rare.proof
def _(p: Proof) -> None:
    p.have("0 < 1/L <= 1")
    p.have("0 < 2*delta < q <= 1/4 and q == 8*delta and 32*L*delta == 1", "q", "delta")
    p.have("16*L*mu == Z", "mu", "delta")
    p.done("mu", "delta*Z > 0", "(1 - 2*delta)*Z >= 0")


feasible = Claim(
    "thm:lower/amplitude",
    "0 < Z <= Z_moment(L) and Z <= Z_lipschitz(L)",
    given=[calibrated],
    title="The amplitude is positive and within both caps",
    equations=["eq:Zchoice"],
)


@feasible.proof
def _(p: Proof) -> None:
    p.done("Z_moment(L) > 0", "Z_lipschitz(L) > 0", "Z")


raw_moment = Claim(
    "thm:lower/raw-moment",
    "q*Z**p <= (sigma/2)**p",
    given=[calibrated],
    title="The uncentred moment",
    equations=["eq:lower-moment1"],
)


@raw_moment.proof
def _(p: Proof) -> None:
    p.use(feasible)
    p.use(rare)
    p.have("Z**p/(4*L) <= (sigma/2)**p", "Z <= Z_moment(L)", by=logarithms, why="the first branch")
    p.done("q")


first_branch = Claim(
    "thm:lower/first-branch",
    "Z_moment(L)/(16*L) == 4**(1/p)/32*sigma*L**(1/p - 1) <= sigma/8",
    given=[branches],
    variables={"L": "integer>=1", "sigma": "positive", "p": "(1,2]"},
    title="The slope that the first branch alone would give",
    equations=["eq:lower-mu"],
)


@first_branch.proof
def _(p: Proof) -> None:
    p.have("1/p <= 1")
    p.have("Z_moment(L)/(16*L) == 4**(1/p)/32*sigma*L**(1/p - 1)", by=logarithms)
    p.use(powers.exponent_monotone("4", "1/p", "1"))
    p.have("L**(1/p - 1) <= 1", powers.exponent_monotone("L", "1/p - 1", "0"), powers.power_zero("L"))
    p.have("4**(1/p)/32*sigma*L**(1/p - 1) <= 4/32*sigma*1", by=monotone)
    p.done()


slope = Claim(
    "thm:lower/slope",
    "abs(mu) <= G",
    given=[calibrated],
    title="The losses are G-Lipschitz",
    equations=["eq:lower-lip"],
)


@slope.proof
def _(p: Proof) -> None:
    p.use(feasible)
    p.use(rare)
    p.done("16*L*mu <= Z_lipschitz(L)", "mu <= G", why="the second branch")


small_slope = Claim(
    "thm:lower/small-slope",
    "mu <= c*sigma",
    given=[calibrated],
    constants={"c": Constant("lower.slope", "1/8")},
    title="The slope is small beside the noise",
    equations=["eq:lower-mu"],
)


@small_slope.proof
def _(p: Proof) -> None:
    p.use(feasible)
    p.use(rare)
    p.use(first_branch)
    p.have("mu <= Z_moment(L)/(16*L)", "16*L*mu <= Z_moment(L)", why="the first branch")
    p.done("(c - 1/8)*sigma >= 0")


centring = Claim(
    "thm:lower/centring",
    "5/2*m*(Z - m*Z)**p + 3/2*m*(Z + m*Z)**p + (1 - 4*m)*(m*Z)**p <= 5*m*Z**p",
    variables={"m": "(0, 1/16]", "Z": "positive", "p": "(1,2]"},
    title="Subtracting the mean m*Z costs the moment a factor of at most 5/4",
)


@centring.proof
def _(p: Proof) -> None:
    for factor in ("(1 - m)", "m"):
        p.have(
            f"({factor}*Z)**p <= {factor}*Z**p",
            powers.power_product(factor, "Z", "p"),
            powers.exponent_antitone(factor, "1", "p"),
        )
    p.have(
        "((1 + m)*Z)**p <= (1 + m)**2*Z**p",
        powers.power_product("1 + m", "Z", "p"),
        powers.exponent_monotone("1 + m", "p", "2"),
    )
    p.have(
        """5/2*m*(Z - m*Z)**p + 3/2*m*(Z + m*Z)**p + (1 - 4*m)*(m*Z)**p
           <= 5/2*m*((1 - m)*Z**p) + 3/2*m*((1 + m)**2*Z**p) + (1 - 4*m)*(m*Z**p)""",
        by=monotone,
    )
    p.done("m*m*(7 - 3*m)*Z**p >= 0")


central_moment = Claim(
    "thm:lower/central-moment",
    "moment(0) <= 5/4*(sigma/2)**p and moment(1) <= 5/4*(sigma/2)**p",
    given=[calibrated],
    title="The central moment, without Minkowski's inequality",
)


@central_moment.proof
def _(p: Proof) -> None:
    p.use(feasible)
    p.use(rare)
    p.let("bound = 5*delta*(Z - mu)**p + 3*delta*(Z + mu)**p + (1 - 8*delta)*mu**p")
    scaled = p.have("bound <= 5/4*q*Z**p", centring(m="2*delta"), "mu", "q == 8*delta")
    p.have("bound <= 5/4*(sigma/2)**p", scaled, raw_moment)
    for b in (0, 1):
        sizes = {1 - b: "Z - mu", b: "Z + mu", 2: "mu"}
        facts = [p.have(f"noise({o}, {b}) == {size}", f"answer[{o}]") for o, size in sizes.items()]
        p.have(f"moment({b}) == bound", *facts, *(f"chance[{o},{b}]" for o in range(3)), "q == 8*delta")
        p.have(f"moment({b}) <= 5/4*(sigma/2)**p")
    p.done()


moment = Claim(
    "thm:lower/moment",
    "max(moment(0), moment(1)) <= (c*sigma)**p",
    given=[calibrated],
    constants={"c": Constant("lower.moment", "5/8")},
    title="The central moment against its budget",
    equations=["eq:heavy-tail"],
)


@moment.proof
def _(p: Proof) -> None:
    p.use(central_moment)
    p.chain(
        "max(moment(0), moment(1))",
        "<= 5/4*(sigma/2)**p",
        ("<= (5/4)**p*(sigma/2)**p", powers.exponent_monotone("5/4", "1", "p")),
        ("== (5/8*sigma)**p", powers.power_product("5/4", "sigma/2", "p")),
        ("<= (c*sigma)**p", powers.power_monotone("5/8*sigma", "c*sigma", "p")),
    )


admissible = Claim(
    "thm:lower/admissible",
    "admissible",
    given=[calibrated],
    title="The losses and the oracle lie in the class of Section 3, whatever the signs",
)


@admissible.proof
def _(p: Proof) -> None:
    p.use(feasible)
    p.use(rare)
    p.use(slope)
    p.use(mean(b="0"))
    p.use(mean(b="1"))
    p.use(central_moment)
    p.chain(
        "5/4*(sigma/2)**p",
        ("<= 2**p*(sigma/2)**p", powers.exponent_monotone("2", "1", "p")),
        ("== sigma**p", powers.power_product("2", "sigma/2", "p")),
    )
    p.done()
