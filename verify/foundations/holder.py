"""Hölder's inequality, for sums and for expectations, and the comparison of p-norms."""

from collections.abc import Callable

from verify.foundations import convex_powers, linearity, moments, norms, powers, sums
from verify.foundations.solver_lemmas import limits
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_conjugate = Model(variables={"p": "> 1", "q": "> 1"}, assume=["1/p + 1/q == 1"])

for_sums = Claim(
    "lib:holder-sums",
    "mixed <= left**(1/p)*right**(1/q)",
    given=[limits, _conjugate],
    variables=dict.fromkeys("fh", "sequence[a..b] of nonnegative"),
    notation=[
        "mixed = sum(f[k]*h[k] for k in range(a, b+1))",
        "left = sum(f[k]**p for k in range(a, b+1))",
        "right = sum(h[k]**q for k in range(a, b+1))",
    ],
    title="Hölder's inequality for sums",
)

for_expectations = Claim(
    "lib:holder-expectation",
    "mixed <= left**(1/p)*right**(1/q)",
    given=[_conjugate],
    variables=dict.fromkeys("AB", "random nonnegative"),
    notation=["mixed = E(A*B)", "left = E(A**p)", "right = E(B**q)"],
    assume=["integrable(A**p)", "integrable(B**q)", "integrable(A*B)"],
    title="Hölder's inequality for expectations",
)

_scaled = Claim(
    "lib:holder-step",
    "m <= u*v",
    given=[_conjugate],
    variables={"m": "real", **dict.fromkeys("AB", "nonnegative"), **dict.fromkeys("uv", "positive")},
    assume=["A**(1/p) <= u", "B**(1/q) <= v", "m <= u*v*(A/u**p/p + B/v**q/q)"],
)


@_scaled.proof
def _(p: Proof) -> None:
    for total, unit, r in ("Aup", "Bvq"):
        back = convex_powers.power_of_power(total, f"1/{r}", r, "1")
        p.have(f"{total} <= {unit}**{r}", powers.power_monotone(f"{total}**(1/{r})", unit, r), back)
        p.have(f"{total}/{unit}**{r}/{r} <= 1/{r}", f"{total}/{unit}**{r} <= 1")
    p.done("u*v*(1 - A/u**p/p - B/v**q/q) >= 0")


def _by_young(p: Proof, added_up: Callable[[], object]) -> None:
    """A norm may be zero, so the units are a little larger than the norms."""
    p.have("left**(1/p) >= 0 and right**(1/q) >= 0", "1/p > 0", "1/q > 0")
    p.let(
        "x = left**(1/p)",
        "y = right**(1/q)",
        "u = x + (mixed - x*y)/(2*y + 2)",
        "v = y + (mixed - u*y)/(2*u)",
    )
    with p.case("x*y < mixed"):
        p.use(convex_powers.room("x", "y", "mixed"))
        added_up()
        p.use(_scaled(m="mixed", A="left", B="right"))


@for_sums.proof
def _(p: Proof) -> None:
    p.have("left >= 0 and right >= 0")
    each = "all(f[k]*h[k] <= u*v*(f[k]**p/u**p/p + h[k]**q/v**q/q) for k in range(a, b+1))"
    _by_young(p, lambda: p.summed(each, convex_powers.scaled_young("f[k]", "h[k]")))


@for_expectations.proof
def _(p: Proof) -> None:
    for power in ("A**p", "B**q"):
        p.have(f"E({power}) >= 0", linearity.constant("0"), linearity.monotone("0", power))
    averaged = moments.affine("A*B", "A**p", "B**q", "u*v/u**p/p", "u*v/v**q/q", "0")
    _by_young(p, lambda: p.use(averaged, convex_powers.scaled_young("A", "B")))


squares = Claim(
    "lib:cauchy-schwarz-squared",
    "mixed(b)**2 <= left(b)*right(b)",
    given=[limits],
    variables=norms.cauchy_schwarz.variables,
    notation=norms.cauchy_schwarz.notation,
    title="Cauchy and Schwarz for sums, squared",
)


@squares.proof
def _(p: Proof) -> None:
    p.let("bound = sqrt(left(b))*sqrt(right(b))")
    p.have("left(b) >= 0 and right(b) >= 0")
    both = p.use(norms.cauchy_schwarz), p.use(norms.cauchy_schwarz(f="k: -f[k]"))
    p.have(
        "(bound - mixed(b))*(bound + mixed(b)) >= 0", *both, "bound - mixed(b) >= 0", "bound + mixed(b) >= 0"
    )
    p.have("bound**2 == left(b)*right(b)")


_powers = Model(
    given=[limits],
    variables={**dict.fromkeys("fh", "sequence[a..b] of nonnegative"), "s": ">= 1"},
    notation=[
        "low = sum(f[k] for k in range(a, b+1))",
        "high = sum(h[k] for k in range(a, b+1))",
        "n = b - a + 1",
    ],
    assume=["a <= b", "all(h[k] == f[k]**s for k in range(a, b+1))"],
)

power_means = Claim(
    "lib:power-means",
    "high <= low**s <= n**(s-1)*high",
    given=[_powers],
    title="A power of a sum against the sum of the powers (power means)",
)


@power_means.proof
def _(p: Proof) -> None:
    p.have("low >= 0 and high >= 0 and n > 0")
    with p.case("low == 0"):
        zero = p.use(powers.power_of_zero("0", "s"))
        p.summed("all(h[k] <= 0 for k in range(a, b+1))", sums.one_term(j="k"), "f[k] == 0", zero)
        p.done(powers.power_of_zero("low", "s"), "n**(s-1)*high >= 0")
    p.have("low > 0")
    with p.goal("all(h[k] <= low**s/low*f[k] for k in range(a, b+1))") as each:
        with p.case("f[k] == 0"):
            p.done(powers.power_of_zero("f[k]", "s"), "h[k] == f[k]**s")
        p.have("f[k] > 0")
        ratio = powers.exponent_antitone("f[k]/low", "1", "s"), powers.power_quotient("f[k]", "low", "s")
        p.have("f[k]/low <= 1", sums.one_term(j="k"))
        p.done(p.have("f[k]**s/low**s <= f[k]/low", *ratio), "h[k] == f[k]**s")
    p.have("high <= low**s", p.summed(each), "low**s/low*low == low**s")
    p.let("m = low/n")
    tangents = p.summed(
        "all(h[k] >= m**s*(1 - s + s*f[k]/m) for k in range(a, b+1))",
        convex_powers.convex_tangent("f[k]", "m", "s"),
    )
    count = p.have("sum(1 for k in range(a, b+1)) == n")
    p.have("high >= n*m**s", tangents, count, "m**s*s*low/m == m**s*s*n")
    shared = p.have("m**s == low**s/n**s", powers.power_quotient("low", "n", "s"))
    p.have("low**s == n**s*m**s", shared)
    p.have("n**s*m**s == n**(s-1)*n*m**s", powers.power_add("n", "s-1", "1"))
    p.have("n**(s-1)*(high - n*m**s) >= 0")


p_norms = Claim(
    "lib:p-norms",
    "high**(1/q) <= low**(1/r) <= n**(1/r - 1/q)*high**(1/q)",
    given=[_powers],
    variables={"r": "positive", "q": "positive"},
    assume=["r*s == q"],
    title="The comparison of two p-norms",
)


@p_norms.proof
def _(p: Proof) -> None:
    p.have("low >= 0 and high >= 0 and n > 0 and 1/q > 0")
    p.use(power_means)
    p.have("s*(1/q) == 1/r", "q == r*s")
    root = p.use(convex_powers.power_of_power("low", "s", "1/q", "1/r"))
    p.have("high**(1/q) <= low**(1/r)", powers.power_monotone("high", "low**s", "1/q"), root)
    count = p.have(
        "(n**(s-1))**(1/q) == n**(1/r - 1/q)",
        powers.power_power("n", "s-1", "1/q"),
        "(s-1)*(1/q) == 1/r - 1/q",
    )
    apart = powers.power_product_or_zero("n**(s-1)", "high", "1/q")
    p.done(powers.power_monotone("low**s", "n**(s-1)*high", "1/q"), root, apart, count)
