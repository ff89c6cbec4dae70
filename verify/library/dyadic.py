"""The epochs [2**k, 2**(k+1) - 1]: which one a round is in, and sums over all of them."""

from verify.foundations import powers, sums
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

# `floor` only says that the power is an integer.
epochs = Model(notation=["span(k) = floor(2**k)", "before(k) = span(k) - 1", "epoch(t) = floor(log2(t))"])

doubles = Claim(
    "lib:epoch-length",
    "span(k) == 2**k and span(k) >= 1 and span(k+1) == 2*span(k)",
    given=[epochs],
    variables={"k": "integer>=0"},
)


@doubles.proof
def _(p: Proof) -> None:
    with p.induction(
        "all(span(j) == 2**j and span(j) >= 1 for j in range(0, k+2))", base=[powers.power_zero("2")]
    ) as whole:
        p.have("2**j == 2*span(j-1)", powers.power_add("2", "j-1", "1"))
        p.have("span(j) == 2*span(j-1)")
    p.done(whole.at("k"), whole.at("k+1"), powers.power_add("2", "k", "1"))


power_of_log = Claim("lib:power-of-log2", "2**log2(x) == x", variables={"x": "positive"})


@power_of_log.proof
def _(p: Proof) -> None:
    p.done(powers.power_as_exp("2", "log2(x)"), "log2(x)*log(2) == log(x)", powers.exp_log)


growing = Claim(
    "lib:epoch-order",
    "span(j) <= span(k)",
    given=[epochs],
    variables={"j": "integer>=0", "k": "integer>=j"},
)


@growing.proof
def _(p: Proof) -> None:
    p.done(doubles("j"), doubles("k"), powers.exponent_monotone("2", "j", "k"))


located = Claim(
    "lib:epoch-of-round",
    "epoch(t) >= 0 and span(epoch(t)) <= t < 2*span(epoch(t))",
    given=[epochs],
    variables={"t": "integer>=1"},
)


@located.proof
def _(p: Proof) -> None:
    p.let("k = epoch(t)", "gap = k + 1 - log2(t)")
    p.have("log2(t) >= 0")
    p.have("k >= 0 and k <= log2(t) and gap > 0")
    p.use(doubles("k"))
    p.use(power_of_log("t"))
    p.use(powers.exponent_monotone("2", "k", "log2(t)"))
    p.use(powers.power_above_one("2", "gap"))
    p.use(powers.power_add("2", "k", "1"))
    p.use(powers.power_add("2", "log2(t)", "gap"))
    p.have("2**log2(t)*(2**gap - 1) > 0")


unique = Claim(
    "lib:epoch-unique",
    "epoch(t) == k",
    given=[epochs],
    variables={"t": "integer>=1", "k": "integer>=0"},
    assume=["span(k) <= t < 2*span(k)"],
)


@unique.proof
def _(p: Proof) -> None:
    p.use(located)
    for early, late in (("k", "epoch(t)"), ("epoch(t)", "k")):
        with p.case(f"{early} < {late}"):
            p.done(doubles(early), growing(f"{early} + 1", late))


by_epochs = Claim(
    "lib:sum-by-epochs",
    "sum(f[t] for t in range(1, T+1)) == sum(inside(k) for k in range(0, epoch(T)+1))",
    given=[epochs],
    variables={"T": "integer>=1", "f": "sequence[T] of real"},
    notation=[
        "padded[t] = f[t] if t <= T else 0",
        "inside(k) = sum(padded[s + before(k)] for s in range(1, span(k)+1))",
    ],
    title="Summing epoch by epoch, with zeros after the last round",
)


@by_epochs.proof
def _(p: Proof) -> None:
    p.use(located("T"))
    p.have("all(span(k) >= 1 for k in range(0, epoch(T)+1))", doubles)
    p.have("span(0) == 1", doubles("0"), powers.power_zero("2"))
    p.let("total(a, b) = sum(padded[t] for t in range(a, b+1))", "end = before(epoch(T)+1)")
    with p.induction(
        "all(total(1, before(n+1)) == sum(inside(k) for k in range(0, n+1)) for n in range(-1, epoch(T)+1))",
        base=["before(0) == 0"],
    ) as so_far:
        p.use(doubles("n"))
        p.use(sums.split("1", "before(n+1)", "padded", "before(n)"))
        p.use(sums.shift("span(n)", "2*span(n) - 1", "padded", "before(n)"))
        p.done("total(span(n), before(n+1)) == total(span(n), 2*span(n) - 1)")
    p.use(doubles("epoch(T)"))
    p.summed("all(padded[t] == f[t] for t in range(1, T+1))")
    p.summed("all(padded[t] == 0 for t in range(T+1, end+1))")
    p.done(so_far.at("epoch(T)"), sums.split("1", "end", "padded", "T"))


geometric = Claim(
    "lib:geometric-powers",
    "sum((2**k)**q for k in range(0, n+1)) <= (2 + sqrt(2))*(2**n)**q",
    variables={"n": "integer>=0", "q": "[1/2,oo)"},
    title="A geometric series whose ratio is at least the root of two",
)


@geometric.proof
def _(p: Proof) -> None:
    p.use(powers.exponent_monotone("2", "1/2", "q"))
    with p.induction(
        "all(sum((2**k)**q for k in range(0, j+1)) <= (2 + sqrt(2))*(2**j)**q for j in range(0, n+1))"
    ) as partial:
        p.have(
            "(2**j)**q == 2**q*(2**(j-1))**q",
            powers.power_add("2", "j-1", "1"),
            powers.power_product("2", "2**(j-1)", "q"),
        )
        p.done(
            "(1 + sqrt(2))*(2**q - sqrt(2))*(2**(j-1))**q >= 0", "sqrt(2)**2*(2**(j-1))**q == 2*(2**(j-1))**q"
        )
    p.done(partial.at("n"))


geometric_roots = Claim(
    "lib:geometric-roots",
    "sum(sqrt(2**k) for k in range(0, n+1)) == (2 + sqrt(2))*sqrt(2**n) - 1 - sqrt(2)",
    variables={"n": "integer>=0"},
)


@geometric_roots.proof
def _(p: Proof) -> None:
    with p.induction(
        """all(sum(sqrt(2**k) for k in range(0, j+1)) == (2 + sqrt(2))*sqrt(2**j) - 1 - sqrt(2)
           for j in range(0, n+1))""",
        base=[powers.power_zero("2")],
    ) as partial:
        step = p.have(
            "sqrt(2**j) == sqrt(2)*sqrt(2**(j-1))",
            powers.power_add("2", "j-1", "1"),
            powers.sqrt_product("2", "2**(j-1)"),
        )
        p.done(step)
    p.done(partial.at("n"))


falling = Claim(
    "lib:geometric-falling",
    "sum(1/r**k for k in range(1, n+1)) <= 1/(r - 1)",
    variables={"n": "integer>=0", "r": "(1,oo)"},
    title="A convergent geometric series",
)


@falling.proof
def _(p: Proof) -> None:
    with p.induction(
        "all(sum(1/r**k for k in range(1, j+1)) == (1 - 1/r**j)/(r - 1) for j in range(0, n+1))",
        base=[powers.power_zero("r")],
    ) as partial:
        p.have("(1/r**(j-1) - 1/r**j)/(r - 1) == 1/r**j", powers.power_add("r", "j-1", "1"))
    p.done(partial.at("n"), "1/r**n/(r - 1) >= 0")
