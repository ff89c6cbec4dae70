"""The sums over epochs in the proof of Proposition G.1, and those of Remark G.2."""

from verify import Claim, Constant, Model, Proof, monotone, sharpness, weakening
from verify.library import dyadic, norms, powers, sums

_BEST = "2 + sqrt(2)"

_epochs = Model(variables={"kappa": "integer>=0", "T": "[1,oo)"}, assume=["2**kappa <= T"])
_exponent = Model(variables={"p": "(1,2]"})
# r[k] is the path length inside epoch k, in units of D.
_paths = Model(
    given=[_epochs],
    variables={"r": "sequence[0..kappa] of nonnegative", "Lambda": "[1,oo)"},
    assume=["1 + sum(r[k] for k in range(0, kappa+1)) <= Lambda"],
)

geometric = Claim(
    "prop:doubling/geometric",
    "sum((2**k)**(1/p) for k in range(0, kappa+1)) <= c*T**(1/p)",
    given=[_epochs, _exponent],
    constants={"c": Constant("doubling.geometric", "3.42", best=_BEST)},
    title="The geometric series over the epochs",
    note="At p = 2 this is the sum of square roots.",
)
noise = Claim(
    "prop:doubling/noise",
    "sum((2**k)**(1/p)*(1 + r[k])**((p-1)/p) for k in range(0, kappa+1)) <= c*T**(1/p)*Lambda**((p-1)/p)",
    given=[_paths, _exponent],
    constants={"c": Constant("doubling.noise", "5.42", best=_BEST)},
    title="The noise terms of the epochs",
    note="r[k] is the path length inside epoch k, divided by D.",
)
deterministic = Claim(
    "prop:doubling/deterministic",
    "sum(sqrt(2**k*(1 + r[k])) for k in range(0, kappa+1)) <= c*sqrt(T*Lambda)",
    given=[_paths],
    constants={"c": Constant("doubling.deterministic", "4.9", best=_BEST)},
    title="The deterministic terms of the epochs",
    note=noise.note,
)
geometric_better = geometric.at_best(
    "prop:doubling/geometric-better", title="The geometric series, with 2 + √2"
)
noise_better = noise.at_best("prop:doubling/noise-better", title="The noise terms, with 2 + √2")
deterministic_better = deterministic.at_best(
    "prop:doubling/deterministic-better", title="The deterministic terms, with 2 + √2"
)
geometric.proof(weakening(geometric_better))
noise.proof(weakening(noise_better))
deterministic.proof(weakening(deterministic_better))


@geometric_better.proof
def _(p: Proof) -> None:
    p.use(dyadic.geometric("kappa", "1/p"))
    p.have("c*(2**kappa)**(1/p) <= c*T**(1/p)", by=monotone)


@noise_better.proof
def _(p: Proof) -> None:
    p.let("theta = (p-1)/p", "series = sum((2**k)**(1/p) for k in range(0, kappa+1))")
    p.have("theta > 0")
    with p.goal(
        "all((2**k)**(1/p)*(1 + r[k])**theta <= (2**k)**(1/p)*Lambda**theta for k in range(0, kappa+1))",
        why="an epoch's path is part of the whole, so Hölder's inequality is not needed",
    ) as each:
        p.use(sums.one_term("0", "kappa", "r", "k"))
        p.done(by=monotone)
    p.summed(each)
    p.have("Lambda**theta*(c*T**(1/p) - series) >= 0", geometric_better)


@deterministic_better.proof
def _(p: Proof) -> None:
    p.summed(
        "all(sqrt(2**k*(1 + r[k])) == sqrt(2**k)*sqrt(1 + r[k]) for k in range(0, kappa+1))",
        powers.sqrt_product("2**k", "1 + r[k]"),
    )
    p.done(noise_better(p="2"), powers.sqrt_product("T", "Lambda"))


unpadded = Claim(
    "prop:doubling/unpadded",
    "sum(sqrt(2**k) for k in range(0, kappa)) + sqrt(n) <= 21/8*sqrt(2**kappa - 1 + n)",
    variables={"kappa": "integer>=1", "n": "nonnegative"},
    title="The series when the last epoch counts only the n rounds that it plays",
)


@unpadded.proof
def _(p: Proof) -> None:
    p.let("a = sqrt(2**kappa) - 1", "b = sqrt(n)")
    full = p.have(
        "sum(sqrt(2**k) for k in range(0, kappa)) == (1 + sqrt(2))*a", dyadic.geometric_roots("kappa")
    )
    p.have("2**kappa > 1", powers.power_above_one("2", "kappa"))
    p.have("a >= 0", powers.sqrt_monotone("1", "2**kappa"))
    p.have(
        "(2.42*a + b)**2 <= (21/8)**2*(2**kappa - 1 + n)",
        "(a - 2.42*b)**2 >= 0",
        "a**2 >= 0",
        why="Cauchy-Schwarz",
    )
    p.use(powers.square_order("2.42*a + b", "21/8*sqrt(2**kappa - 1 + n)"))
    p.done(full, "(1.42 - sqrt(2))*a >= 0")


def _many_epochs(p: Proof) -> None:
    p.let("gap = 2 + sqrt(2) - c", "least = (3/gap)**2")
    p.have("0 < gap < 1")
    p.have("least >= 1", "3/gap >= 1")
    p.have("kappa >= log2(least) >= 0")
    p.have("T >= least", dyadic.power_of_log("least"), powers.exponent_monotone("2", "log2(least)", "kappa"))
    p.have("gap*sqrt(T) >= 3", powers.square_order("3/gap", "sqrt(T)"))
    p.use(dyadic.geometric_roots("kappa"), why="the series falls short of its limit by a constant")


_LONG = {"kappa": "ceil(log2((3/(2 + sqrt(2) - c))**2))", "T": "2**kappa"}
_STILL = {**_LONG, "r[k]": "0", "Lambda": "1"}
sharp = [
    sharpness("prop:doubling/geometric-sharp", geometric, "doubling.geometric", at={**_LONG, "p": "2"}),
    sharpness("prop:doubling/noise-sharp", noise, "doubling.noise", at={**_STILL, "p": "2"}),
    sharpness("prop:doubling/deterministic-sharp", deterministic, "doubling.deterministic", at=_STILL),
]
for _claim in sharp:
    _claim.proof(_many_epochs)

_potentials = Model(
    variables={"kappa": "integer>=0", "V": "sequence[0..kappa] of nonnegative"},
    notation=[
        "V_T = sum(V[k] for k in range(0, kappa+1))",
        "roots = sum(sqrt(V[k]) for k in range(0, kappa+1))",
    ],
)

caveat = Claim(
    "rem:doubling-caveat",
    """roots <= sqrt((kappa + 1)*V_T)
       and sum(sqrt(V[k]*(1 + r[k])) for k in range(0, kappa+1)) <= sqrt(V_T*(kappa + 1 + r_T))""",
    given=[_potentials],
    variables={"r": "sequence[0..kappa] of nonnegative", "r_T": "nonnegative"},
    assume=["sum(r[k] for k in range(0, kappa+1)) <= r_T"],
    number="Remark G.2",
    title="Data-dependent bounds under doubling",
    note="r[k] and r_T are the path lengths in epoch k and in all, divided by D. That the first bound "
    "is tight is rem:doubling-caveat/tight.",
)


@caveat.proof
def _(p: Proof) -> None:
    p.have("sum(1 for k in range(0, kappa+1)) == kappa + 1")
    p.have("V_T >= 0")
    p.use(norms.root_products("0", "kappa", "V", "k: 1"))
    p.use(norms.root_products("0", "kappa", "V", "k: 1 + r[k]"))
    p.let("n = sum(1 for k in range(0, kappa+1))", "moves = sum(r[k] for k in range(0, kappa+1))")
    p.have("sqrt(V_T*n) == sqrt((kappa + 1)*V_T)", "n == kappa + 1")
    p.have("sqrt(V_T*(n + moves)) <= sqrt(V_T*(kappa + 1 + r_T))", by=monotone)


caveat_tight = Claim(
    "rem:doubling-caveat/tight",
    "roots == sqrt((kappa + 1)*V_T)",
    variables={"kappa": "integer>=0", "v": "nonnegative"},
    notation=["V[k] = v", *_potentials.notation],
    part=True,
    title="Equal potentials attain the factor",
)


@caveat_tight.proof
def _(p: Proof) -> None:
    p.done(
        "sum(1 for k in range(0, kappa+1)) == kappa + 1",
        powers.sqrt_unique("(kappa + 1)**2*v", "(kappa + 1)*sqrt(v)"),
    )


no_loss = Claim(
    "rem:doubling-caveat/no-loss",
    "roots <= sqrt(V_T)",
    given=[_potentials],
    title="The epochs' roots do not add up to the root over the whole horizon",
    expect="refuted",
)
