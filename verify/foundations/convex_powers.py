"""Tangents and means of powers, for bases that may be zero."""

from verify.foundations import norms, powers
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_pair = Model(variables={"x": "nonnegative", "y": "nonnegative"})
_conjugate = Model(variables={"p": "> 1", "q": "> 1"}, assume=["1/p + 1/q == 1"])

power_order = Claim(
    "lib:power-order",
    "implies(x <= y, x**r <= y**r) and implies(x**r <= y**r, x <= y)",
    given=[_pair],
    variables={"r": "positive"},
    title="A positive power keeps the order",
)


@power_order.proof
def _(p: Proof) -> None:
    with p.goal("implies(x <= y, x**r <= y**r)"):
        p.use(powers.power_monotone)
    with p.goal("implies(x**r <= y**r, x <= y)"):
        roots = (norms.root_of_power(base, "r") for base in "xy")
        p.done(powers.power_monotone("x**r", "y**r", "1/r"), *roots)


power_of_power = Claim(
    "lib:power-of-power",
    "(x**r)**s == x**q",
    variables={"x": "nonnegative", "r": "positive", "s": "positive", "q": "real"},
    assume=["r*s == q"],
    title="A power of a power",
)


@power_of_power.proof
def _(p: Proof) -> None:
    p.done(powers.power_power_or_zero, "q == r*s")


root_below = Claim(
    "lib:root-below",
    "x**r <= y",
    given=[_pair],
    variables={"r": "positive"},
    assume=["x <= y**(1/r)"],
    title="A bound on a root",
)


@root_below.proof
def _(p: Proof) -> None:
    p.done(powers.power_monotone("x", "y**(1/r)"), power_of_power("y", "1/r", "r", "1"))


convex_tangent = Claim(
    "lib:convex-power-tangent",
    "x**r >= y**r*(1 - r + r*x/y)",
    given=[_pair],
    variables={"y": "positive", "r": ">= 1"},
    title="A convex power lies above its tangent (Bernoulli's inequality)",
)


@convex_tangent.proof
def _(p: Proof) -> None:
    p.have("0 < 1/r <= 1 and y**r > 0 and x**r >= 0")
    roots = (norms.root_of_power(base, "r") for base in "xy")
    p.done(p.have("x <= y*(1 - 1/r + x**r/y**r/r)", norms.power_tangent("x**r", "y**r", "1/r"), *roots))


power_triangle = Claim(
    "lib:power-triangle",
    "z**r <= 2**(r-1)*(x**r + y**r)",
    given=[_pair],
    variables={"z": "nonnegative", "r": ">= 1"},
    assume=["z <= x + y"],
    title="The triangle inequality for a convex power",
)


@power_triangle.proof
def _(p: Proof) -> None:
    with p.case("z == 0"):
        p.done(powers.power_of_zero("z", "r"), "2**(r-1)*(x**r + y**r) >= 0")
    p.let("m = z/2")
    p.have("z > 0")
    tangents = [p.use(convex_tangent(base, "m")) for base in "xy"]
    p.have("x/m + y/m >= 2")
    mean = p.have("x**r + y**r >= 2*m**r", *tangents, "m**r*r*(x/m + y/m - 2) >= 0")
    p.have("z**r == 2**(r-1)*2*m**r", powers.power_product("2", "m"), powers.power_add("2", "r-1", "1"))
    p.done(mean, "2**(r-1)*(x**r + y**r - 2*m**r) >= 0")


young = Claim(
    "lib:young-conjugate",
    "x*y <= x**p/p + y**q/q",
    given=[_pair, _conjugate],
    title="Young's inequality for conjugate exponents",
)


@young.proof
def _(p: Proof) -> None:
    p.have("x**p/p >= 0 and y**q/q >= 0 and 0 < 1/p <= 1")
    for base in "xy":
        with p.case(f"{base} == 0"):
            pass
        p.have(f"{base} > 0")
    roots = norms.root_of_power("x", "p"), norms.root_of_power("y", "q")
    other = p.have("(y**q)**(1 - 1/p) == y", roots[1], "1 - 1/p == 1/q")
    mean = p.have("x*y <= x**p/p + (1 - 1/p)*y**q", powers.young("x**p", "y**q", "1/p"), roots[0], other)
    p.done(mean, "1/q == 1 - 1/p")


scaled_young = Claim(
    "lib:young-scaled",
    "x*y <= u*v*(x**p/u**p/p + y**q/v**q/q)",
    given=[_pair, _conjugate],
    variables={"u": "positive", "v": "positive"},
    title="Young's inequality, in any units",
)


@scaled_young.proof
def _(p: Proof) -> None:
    ratios = [
        p.have(
            f"({x}/{u})**{r} == {x}**{r}/{u}**{r}",
            powers.power_product_or_zero(x, f"1/{u}", r),
            powers.power_quotient("1", u, r),
        )
        for x, u, r in ("xup", "yvq")
    ]
    p.let("mean = x**p/u**p/p + y**q/v**q/q")
    p.have("x/u*(y/v) <= mean", young("x/u", "y/v"), *ratios)
    p.done("u*v*(mean - x/u*(y/v)) >= 0", "u*v*(x/u*(y/v)) == x*y")


room = Claim(
    "lib:room-below-a-product",
    "u > 0 and v > 0 and u >= x and v >= y and u*v < m",
    given=[_pair],
    variables={"m": "real"},
    notation=["u = x + (m - x*y)/(2*y + 2)", "v = y + (m - u*y)/(2*u)"],
    assume=["x*y < m"],
    title="Two factors can grow a little, and their product stay below a bound",
)


@room.proof
def _(p: Proof) -> None:
    p.have("(m - x*y)/(2*y + 2) > 0")
    p.have("u > 0")
    p.have("u*y < m", "(u - x)*(2*y + 2) == m - x*y", "(u - x)*(y + 2) > 0")
    p.have("(m - u*y)/(2*u) > 0")
    p.have("u*v == (m + u*y)/2")
