"""Inequalities between the norms of finite sequences."""

from verify.foundations import geometry, powers
from verify.foundations.solver_lemmas import limits
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_fraction = Model(variables={"x": "nonnegative", "y": "nonnegative", "r": "(0,1]"})

power_tangent = Claim(
    "lib:power-tangent",
    "x**r <= y**r*(1 - r + r*x/y)",
    given=[_fraction],
    variables={"y": "positive"},
    title="A concave power lies below its tangent",
)


@power_tangent.proof
def _(p: Proof) -> None:
    with p.case("x == 0"):
        p.done(powers.power_of_zero("x", "r"), "y**r*(1 - r) >= 0")
    p.have("x > 0")
    ratio = p.have("x**r/y**r <= 1 - r + r*x/y", powers.young("x/y", "1", "r"), powers.power_quotient)
    p.done(ratio)


power_subadditive = Claim("lib:power-subadditive", "(x + y)**r <= x**r + y**r", given=[_fraction])


@power_subadditive.proof
def _(p: Proof) -> None:
    for part in ("x", "y"):
        with p.case(f"{part} == 0"):
            p.done(powers.power_of_zero("0", "r"))
        p.have(f"{part} > 0")
    p.let("s = x + y")
    shares = [
        p.have(
            f"{part}/s <= {part}**r/s**r",
            powers.exponent_antitone(f"{part}/s", "r", "1"),
            powers.power_quotient(part, "s"),
        )
        for part in ("x", "y")
    ]
    p.done(p.have("1 <= (x**r + y**r)/s**r", *shares, "x/s + y/s == 1"))


root_of_power = Claim(
    "lib:root-of-power", "(x**r)**(1/r) == x", variables={"x": "nonnegative", "r": "positive"}
)


@root_of_power.proof
def _(p: Proof) -> None:
    p.done(powers.power_power_or_zero("x", "r", "1/r"), "r*(1/r) == 1")


l2_below_lp = Claim(
    "lib:l2-below-lp",
    "sqrt(squares(b)) <= moments(b)**(1/p)",
    given=[limits],
    variables={"d": "integer>=1", "v": "sequence[a..b] of vector[d]", "p": "(0,2]"},
    notation=[
        "squares(n) = sum(norm(v[k])**2 for k in range(a, n+1))",
        "moments(n) = sum(norm(v[k])**p for k in range(a, n+1))",
    ],
    title="The Euclidean norm is at most the p-norm",
)


@l2_below_lp.proof
def _(p: Proof) -> None:
    zero = p.use(powers.power_of_zero("0", "p/2"))
    with p.case("b < a"):
        pass
    with p.induction("all(squares(n)**(p/2) <= moments(n) for n in range(a-1, b+1))", base=[zero]) as partial:
        p.have(
            "(norm(v[n])**2)**(p/2) == norm(v[n])**p",
            powers.power_power_or_zero("norm(v[n])", "2", "p/2"),
        )
        p.done(power_subadditive("squares(n-1)", "norm(v[n])**2", "p/2"))
    p.have("squares(b) >= 0")
    p.have(
        "(squares(b)**(p/2))**(1/p) == sqrt(squares(b))",
        powers.power_power_or_zero("squares(b)", "p/2", "1/p"),
        "p*(1/p) == 1",
    )
    p.done(partial.at("b"), powers.power_monotone("squares(b)**(p/2)", "moments(b)", "1/p"))


_two_terms = Claim(
    "lib:cauchy-schwarz-step",
    "sqrt(A)*sqrt(B) + x*y <= sqrt(A + x**2)*sqrt(B + y**2)",
    variables={"A": "nonnegative", "B": "nonnegative", "x": "real", "y": "real"},
)


@_two_terms.proof
def _(p: Proof) -> None:
    p.let("left = sqrt(A)*sqrt(B) + x*y", "right = sqrt(A + x**2)*sqrt(B + y**2)")
    p.have("right**2 == (A + x**2)*(B + y**2)")
    p.have("left**2 + (sqrt(A)*y - sqrt(B)*x)**2 == (A + x**2)*(B + y**2)")
    p.done("(sqrt(A)*y - sqrt(B)*x)**2 >= 0", powers.square_order("left", "right"))


cauchy_schwarz = Claim(
    "lib:cauchy-schwarz-sums",
    "mixed(b) <= sqrt(left(b))*sqrt(right(b))",
    given=[limits],
    variables={"f": "sequence[a..b] of real", "h": "sequence[a..b] of real"},
    notation=[
        "mixed(n) = sum(f[k]*h[k] for k in range(a, n+1))",
        "left(n) = sum(f[k]**2 for k in range(a, n+1))",
        "right(n) = sum(h[k]**2 for k in range(a, n+1))",
    ],
    title="Cauchy and Schwarz for sums",
)


@cauchy_schwarz.proof
def _(p: Proof) -> None:
    with p.case("b < a"):
        pass
    with p.induction("all(mixed(n) <= sqrt(left(n))*sqrt(right(n)) for n in range(a-1, b+1))") as partial:
        p.done(_two_terms("left(n-1)", "right(n-1)", "f[n]", "h[n]"))
    p.done(partial.at("b"))


minkowski = Claim(
    "lib:minkowski",
    "sqrt(both) <= sqrt(left) + sqrt(right)",
    given=[limits],
    variables={"d": "integer>=1", "v": "sequence[a..b] of vector[d]", "w": "sequence[a..b] of vector[d]"},
    notation=[
        "both = sum(norm(v[k] + w[k])**2 for k in range(a, b+1))",
        "left = sum(norm(v[k])**2 for k in range(a, b+1))",
        "right = sum(norm(w[k])**2 for k in range(a, b+1))",
    ],
    title="Minkowski's inequality for sums of squares",
)


@minkowski.proof
def _(p: Proof) -> None:
    p.have("both >= 0 and left >= 0 and right >= 0")
    p.summed(
        "all(dot(v[k], w[k]) <= norm(v[k])*norm(w[k]) for k in range(a, b+1))",
        geometry.cauchy_schwarz("v[k]", "w[k]"),
    )
    p.use(cauchy_schwarz(f="k: norm(v[k])", h="k: norm(w[k])"))
    p.have("sqrt(both)**2 == both and sqrt(left)**2 == left and sqrt(right)**2 == right")
    p.done(powers.square_order("sqrt(both)", "sqrt(left) + sqrt(right)"))


root_products = Claim(
    "lib:root-products",
    "sum(sqrt(f[k]*h[k]) for k in range(a, b+1)) <= sqrt(left*right)",
    given=[limits],
    variables={"f": "sequence[a..b] of nonnegative", "h": "sequence[a..b] of nonnegative"},
    notation=["left = sum(f[k] for k in range(a, b+1))", "right = sum(h[k] for k in range(a, b+1))"],
    title="Cauchy and Schwarz for a sum of roots",
)


@root_products.proof
def _(p: Proof) -> None:
    squares = [p.summed(f"all(sqrt({s}[k])**2 == {s}[k] for k in range(a, b+1))") for s in "fh"]
    p.summed(
        "all(sqrt(f[k]*h[k]) == sqrt(f[k])*sqrt(h[k]) for k in range(a, b+1))",
        powers.sqrt_product("f[k]", "h[k]"),
    )
    p.use(powers.sqrt_product("left", "right"))
    p.done(*squares, cauchy_schwarz(f="k: sqrt(f[k])", h="k: sqrt(h[k])"))
