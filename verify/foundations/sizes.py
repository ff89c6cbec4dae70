"""Bounds on the size of a term from bounds on its parts. With them the prover shows integrability."""

from verify.foundations import geometry, powers, sums
from verify.kernel import DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_number = Model(variables={"x": "real", "a": "real"}, assume=["abs(x) <= a"])
_numbers = Model(given=[_number], variables={"y": "real", "b": "real"}, assume=["abs(y) <= b"])
_vector = Model(variables={"d": "integer>=1", "y": "vector[d]", "b": "real"}, assume=["norm(y) <= b"])
_vectors = Model(given=[_vector], variables={"x": "vector[d]", "a": "real"}, assume=["norm(x) <= a"])
_range = Model(
    variables={"m": "integer", "n": "integer", "h": "sequence[m..n] of real"},
    notation=["total(j) = sum(f[k] for k in range(m, j+1))", "bound(j) = sum(h[k] for k in range(m, j+1))"],
)
_each = Model(
    given=[_range],
    variables={"f": "sequence[m..n] of real"},
    assume=["all(abs(f[k]) <= h[k] for k in range(m, n+1))"],
)
_points = Model(variables={"d": "integer>=1", "X": "domain[d]", "x": "point of X", "z": "point of X"})

added = Claim("lib:size-add", "abs(x + y) <= a + b and abs(x - y) <= a + b", given=[_numbers])
chosen = Claim("lib:size-choice", "abs(min(x, y)) <= a + b and abs(max(x, y)) <= a + b", given=[_numbers])
multiplied = Claim("lib:size-product", "abs(x*y) <= a*b", given=[_numbers])
added_vectors = Claim("lib:size-add-vectors", "norm(x + y) <= a + b", given=[_vectors])
scaled = Claim("lib:size-scaled", "norm(x*y) <= a*b", given=[_number, _vector])
inner_product = Claim("lib:size-dot", "abs(dot(x, y)) <= a*b", given=[_vectors])
nonnegative = Claim(
    "lib:size-nonnegative", "abs(x) <= a", variables={"x": "nonnegative", "a": "real"}, assume=["x <= a"]
)
sign = Claim("lib:size-sign", "a >= 0", variables={"x": "nonnegative", "a": "real"}, assume=["x <= a"])


@sign.proof
def _(p: Proof) -> None:
    p.done()


@added.proof
def _(p: Proof) -> None:
    p.done()


@chosen.proof
def _(p: Proof) -> None:
    p.done("-a <= x <= a", "-b <= y <= b")


@nonnegative.proof
def _(p: Proof) -> None:
    p.done()


@multiplied.proof
def _(p: Proof) -> None:
    p.have("-a <= x <= a and -b <= y <= b", "abs(x) <= a", "abs(y) <= b")
    p.done(*(f"(a {first} x)*(b {second} y) >= 0" for first in "+-" for second in "+-"))


@added_vectors.proof
def _(p: Proof) -> None:
    p.done(geometry.triangle("x", "y"))


@scaled.proof
def _(p: Proof) -> None:
    p.have("-a <= x <= a", "abs(x) <= a")
    p.have("norm(y) >= 0")
    p.have("norm(y)**2 <= b**2", "(b - norm(y))*(b + norm(y)) >= 0")
    p.have("x**2 <= a**2", "(a - x)*(a + x) >= 0")
    p.done(
        "(a**2 - x**2)*norm(y)**2 >= 0",
        "a**2*(b**2 - norm(y)**2) >= 0",
        powers.square_order("norm(x*y)", "a*b"),
    )


@inner_product.proof
def _(p: Proof) -> None:
    p.have("norm(x) >= 0 and norm(y) >= 0")
    p.done("(a - norm(x))*norm(y) >= 0", "a*(b - norm(y)) >= 0", geometry.cauchy_schwarz("x", "y"))


total = Claim("lib:size-sum", "abs(total(n)) <= bound(n)", given=[_each])
vector_total = Claim(
    "lib:size-vector-sum",
    "norm(total(n)) <= bound(n)",
    given=[_range],
    variables={"d": "integer>=1", "f": "sequence[m..n] of vector[d]"},
    assume=["all(norm(f[k]) <= h[k] for k in range(m, n+1))"],
)
extremes = Claim(
    "lib:size-extremes",
    "abs(min(f[k] for k in range(m, n+1))) <= bound(n) and abs(max(f[k] for k in range(m, n+1))) <= bound(n)",
    given=[_each],
    assume=["m <= n"],
)


@total.proof
def _(p: Proof) -> None:
    above = p.summed("all(f[k] <= h[k] for k in range(m, n+1))", "abs(f[k]) <= h[k]")
    p.done(above, p.summed("all(-f[k] <= h[k] for k in range(m, n+1))", "abs(f[k]) <= h[k]"))


@vector_total.proof
def _(p: Proof) -> None:
    with p.case("n < m"):
        pass
    with p.induction("all(norm(total(j)) <= bound(j) for j in range(m-1, n+1))") as partial:
        p.done(geometry.triangle("total(j-1)", "f[j]"))
    p.done(partial.at("n"))


@extremes.proof
def _(p: Proof) -> None:
    p.have("all(-h[k] <= f[k] <= h[k] for k in range(m, n+1))", "abs(f[k]) <= h[k]")
    for name, extreme in (("i", "min"), ("j", "max")):
        p.let(f"{extreme}imum = {extreme}(f[k] for k in range(m, n+1))")
        attained = p.obtain(
            name,
            f"any(f[k] == {extreme}imum for k in range(m, n+1))",
            DEFINITIONS[f"def:{extreme}over"]("m", "n"),
        )
        p.have(f"-h[{name}] <= f[{name}] <= h[{name}]")
        p.use(sums.one_term("m", "n", "h", name))
        p.have(f"-bound(n) <= {extreme}imum <= bound(n)", attained)


_power = Model(given=[_number], variables={"r": "positive"}, assume=["x >= 0"])
power = Claim("lib:size-power", "abs(x**r) <= a**r", given=[_power])
low_power = Claim("lib:size-low-power", "abs(x**r) <= 1 + a", given=[_power], assume=["r <= 1"])


@power.proof
def _(p: Proof) -> None:
    p.done("abs(x) <= a", powers.power_monotone("x", "a"))


@low_power.proof
def _(p: Proof) -> None:
    p.have("x <= a", "abs(x) <= a")
    with p.case("x <= 1"):
        p.done(powers.power_monotone("x", "1"))
    p.done(powers.exponent_monotone("x", "r", "1"))


point = Claim("lib:size-point", "norm(x) <= diam(X) + norm(z)", given=[_points])
loss_gap = Claim(
    "lib:loss-gap",
    "f(x) - f(z) <= G*diam(X)",
    given=[_points],
    variables={"f": "loss[d]", "mu": "nonnegative", "G": "real"},
    assume=["convex(f, X, mu)", "lipschitz(f, X, G)"],
    title="A convex loss with bounded subgradients varies little",
)
loss = Claim("lib:size-loss", "abs(f(x)) <= abs(f(z)) + G*diam(X)", given=[loss_gap])


@point.proof
def _(p: Proof) -> None:
    p.done(geometry.triangle("x - z", "z"))


@loss_gap.proof
def _(p: Proof) -> None:
    p.done(
        geometry.bounded_gradient,
        geometry.diameter(y="z"),
        inner_product(x="grad(f, x)", a="G", y="x - z", b="diam(X)"),
        geometry.convexity(y="z"),
        "mu*norm(z - x)**2 >= 0",
    )


@loss.proof
def _(p: Proof) -> None:
    p.done(loss_gap, loss_gap(x="z", z="x"))


# A term under a square root needs only a bound of the form a**2.
_square = Model(variables={"y": "real", "b": "nonnegative"}, assume=["abs(y) <= b**2"])
root = Claim("lib:size-root", "abs(sqrt(y)) <= b", given=[_square], assume=["y >= 0"])
square_added = Claim(
    "lib:square-size-add",
    "a + b >= 0 and abs(x + y) <= (a + b)**2",
    given=[_square],
    variables={"x": "real", "a": "nonnegative"},
    assume=["abs(x) <= a**2"],
)
square_scaled = Claim(
    "lib:square-size-scaled", "(1 + a)*b >= 0 and abs(x*y) <= ((1 + a)*b)**2", given=[_number, _square]
)
square_product = Claim(
    "lib:square-size-product",
    "a + b >= 0 and abs(x) <= (a + b)**2",
    variables={"x": "real", "a": "nonnegative", "b": "nonnegative"},
    assume=["abs(x) <= a*b"],
)
square_total = Claim(
    "lib:square-size-sum",
    "bound(n) >= 0 and abs(total(n)) <= bound(n)**2",
    given=[_range],
    variables={"f": "sequence[m..n] of real"},
    assume=["all(h[k] >= 0 and abs(f[k]) <= h[k]**2 for k in range(m, n+1))"],
)


@root.proof
def _(p: Proof) -> None:
    p.have("y <= b**2", "abs(y) <= b**2")
    p.done(powers.square_order("sqrt(y)", "b"))


@square_added.proof
def _(p: Proof) -> None:
    p.done(added(a="a**2", b="b**2"), "a*b >= 0")


@square_scaled.proof
def _(p: Proof) -> None:
    p.have("a >= 0", "abs(x) <= a")
    p.done(multiplied(b="b**2"), "(1 + a + a**2)*b**2 >= 0")


@square_product.proof
def _(p: Proof) -> None:
    p.done("a**2 + a*b + b**2 >= 0")


@square_total.proof
def _(p: Proof) -> None:
    with p.case("n < m"):
        pass
    with p.induction(
        "all(bound(j) >= 0 and abs(total(j)) <= bound(j)**2 for j in range(m-1, n+1))"
    ) as partial:
        p.done(square_added(x="total(j-1)", a="bound(j-1)", y="f[j]", b="h[j]"))
    p.done(partial.at("n"))
