"""Which moments are finite, and the inequalities between moments."""

from verify.foundations import convex_powers, geometry, linearity, norms, powers
from verify.foundations.solver_lemmas import limits
from verify.kernel import AXIOMS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_sizes = Model(variables={**dict.fromkeys("ABC", "random nonnegative"), "r": "positive"})

affine = Claim(
    "lib:expectation-affine",
    "E(C) <= a*E(A) + b*E(B) + c",
    variables={**dict.fromkeys("CAB", "random real"), **dict.fromkeys("abc", "real")},
    assume=["integrable(A)", "integrable(B)", "integrable(C)", "C <= a*A + b*B + c"],
    title="Averaging an affine bound",
)


@affine.proof
def _(p: Proof) -> None:
    laws = linearity.constant("c"), linearity.linear("B", "c", "b"), linearity.linear("A", "b*B + c", "a")
    p.done(*[p.use(law) for law in laws], linearity.monotone("C", "a*A + b*B + c"))


lower = Claim(
    "lib:lower-moment",
    "integrable(A**r)",
    variables={"A": "random nonnegative", "r": "positive", "q": "real"},
    assume=["r <= q", "integrable(A**q)"],
    title="A finite moment makes the lower ones finite",
)


@lower.proof
def _(p: Proof) -> None:
    p.have("A**r >= 0 and A**q >= 0")
    with p.goal("A**r <= 1 + A**q") as below:
        with p.case("A <= 1"):
            p.use(powers.power_monotone("A", "1"))
        p.use(powers.exponent_monotone("A", "r", "q"))
    p.use(linearity.dominated("A**r", "1 + A**q"), below)


of_sum = Claim(
    "lib:moment-of-sum",
    "integrable(C**r)",
    given=[_sizes],
    variables={"c": "nonnegative"},
    assume=["C <= c*(A + B)", "integrable(A**r)", "integrable(B**r)"],
    title="A sum has the moments of its terms",
)


@of_sum.proof
def _(p: Proof) -> None:
    p.have("A**r >= 0 and B**r >= 0 and C**r >= 0")
    p.let("bound = (2*c)**r*(A**r + B**r)")

    def by_the_larger(large: str, small: str) -> None:
        p.have(f"C <= 2*c*{large}", f"c*({large} - {small}) >= 0")
        scaled = powers.power_product_or_zero("2*c", large)
        p.done(powers.power_monotone("C", f"2*c*{large}"), scaled, f"(2*c)**r*{small}**r >= 0")

    with p.goal("C**r <= bound") as below:
        with p.case("A <= B"):
            by_the_larger("B", "A")
        by_the_larger("A", "B")
    p.use(linearity.dominated("C**r", "bound"), below)


of_product = Claim(
    "lib:moment-of-product",
    "integrable(C**r)",
    given=[_sizes],
    variables={"s": "positive", "u": "positive"},
    assume=["C <= A*B", "r*(s + u) == s*u", "integrable(A**s)", "integrable(B**u)"],
    title="The moments of a product",
)


@of_product.proof
def _(p: Proof) -> None:
    p.have("r/s + r/u == 1", "r*(s + u) == s*u")
    p.have("r/s > 0 and r/u > 0 and C**r >= 0")
    p.have("s/r > 1 and u/r > 1", "r/s < 1", "r/u < 1")
    same = [p.use(convex_powers.power_of_power(x, "r", f"{e}/r", e)) for x, e in ("As", "Bu")]
    p.let("bound = r/s*A**s + r/u*B**u")
    young = p.have("A**r*B**r <= bound", convex_powers.young("A**r", "B**r", "s/r", "u/r"), *same)
    product = powers.power_monotone("C", "A*B"), powers.power_product_or_zero("A", "B")
    p.use(linearity.dominated("C**r", "bound"), p.have("C**r <= bound", young, *product))


of_power = Claim(
    "lib:moment-of-power",
    "integrable(C**r)",
    variables={**dict.fromkeys("AC", "random nonnegative"), **dict.fromkeys("rkq", "positive")},
    assume=["C <= A**k", "k*r == q", "integrable(A**q)"],
    title="The moments of a power",
)


@of_power.proof
def _(p: Proof) -> None:
    p.have("C**r >= 0")
    below = p.have(
        "C**r <= A**q", powers.power_monotone("C", "A**k"), convex_powers.power_of_power("A", "k", "r")
    )
    p.use(linearity.dominated("C**r", "A**q"), below)


of_total = Claim(
    "lib:moment-of-total",
    "integrable(total(b)**r)",
    given=[limits],
    variables={"f": "random sequence[a..b] of nonnegative", "r": "positive"},
    notation=["total(n) = sum(f[k] for k in range(a, n+1))"],
    assume=["all(integrable(f[k]**r) for k in range(a, b+1))"],
    title="A finite sum has the moments of its terms",
)


@of_total.proof
def _(p: Proof) -> None:
    p.have("total(b) >= 0")
    with p.case("b < a"):
        p.use(of_sum("0", "0", "total(b)", c="1"))
    p.use(of_sum("0", "0", "total(a-1)", c="1"))
    with p.induction("all(integrable(total(n)**r) for n in range(a-1, b+1))") as partial:
        p.use(of_sum("total(n-1)", "f[n]", "total(n)", c="1"))
    p.done(partial.at("b"))


cauchy_schwarz = Claim(
    "lib:cauchy-schwarz-expectation",
    "E(A*B)**2 <= E(A**2)*E(B**2)",
    variables=dict.fromkeys("AB", "random real"),
    assume=["integrable(A**2)", "integrable(B**2)", "integrable(A*B)"],
    title="Cauchy and Schwarz for expectations",
)


@cauchy_schwarz.proof
def _(p: Proof) -> None:
    p.let("a = E(A**2)", "b = E(B**2)", "m = E(A*B)")

    def averaged(x: str, y: str) -> None:
        p.have(f"({x}*A - {y}*B)**2 >= 0")
        p.use(linearity.constant("0"))
        p.use(linearity.linear("A*B", "0", f"2*{x}*{y}"))
        p.use(affine(f"2*{x}*{y}*A*B", "A**2", "B**2", f"{x}**2", f"{y}**2", "0"))
        p.have(f"2*{x}*{y}*m <= {x}**2*a + {y}**2*b")

    for square in ("A**2", "B**2"):
        p.have(f"E({square}) >= 0", linearity.constant("0"), linearity.monotone("0", square))
    with p.case("b > 0"):
        averaged("b", "m")
    averaged("m", "(a + 1)")
    p.done("b == 0", "m**2*a >= 0")


second_moment = Claim(
    "lib:second-moment",
    "implies(E(A) >= 0, E(A)**2 <= E(A**2)*E(B))",
    variables={"A": "random real", "B": "random [0,1]"},
    assume=["integrable(A**2)", "A <= A*B"],
    title="The second-moment method, behind Cantelli's and Paley and Zygmund's inequalities",
)


@second_moment.proof
def _(p: Proof) -> None:
    p.have("integrable(A) and integrable(B) and integrable(A*B) and integrable(B**2)")
    p.have("E(A**2) >= 0", linearity.constant("0"), linearity.monotone("0", "A**2"))
    p.use(linearity.monotone("B**2", "B"), "B*(1 - B) >= 0")
    p.use(linearity.monotone("A", "A*B"))
    p.use(cauchy_schwarz)
    p.intro()
    p.done("(E(A*B) - E(A))*(E(A*B) + E(A)) >= 0", "E(A**2)*(E(B) - E(B**2)) >= 0")


jensen_convex = Claim(
    "lib:jensen-convex-power",
    "E(A)**s <= E(B) and E(A) <= E(B)**(1/s)",
    variables={"A": "random nonnegative", "B": "random real", "s": ">= 1"},
    assume=["A**s <= B", "integrable(A)", "integrable(B)"],
    title="Jensen's inequality for a convex power (Lyapunov's inequality)",
)


@jensen_convex.proof
def _(p: Proof) -> None:
    p.let("m = E(A)")
    p.have("A**s >= 0")
    for each in "AB":
        p.have(f"E({each}) >= 0", linearity.constant("0"), linearity.monotone("0", each))
    with p.goal("m**s <= E(B)") as mean:
        with p.case("m == 0"):
            p.done(powers.power_of_zero("m", "s"))
        p.have("m > 0")
        p.use(convex_powers.convex_tangent("A", "m", "s"))
        p.use(linearity.constant("0"))
        averaged = p.use(affine("0", "A", "B", "-m**s*s/m", "1", "m**s*(s - 1)"))
        p.done(averaged, "m**s*s/m*m == m**s*s")
    p.done(mean, powers.power_monotone("m**s", "E(B)", "1/s"), norms.root_of_power("m", "s"))


norm_of_mean = Claim(
    "lib:norm-of-mean",
    "norm(v) <= E(norm(A))",
    variables={"d": "integer>=1", "A": "random vector[d]", "v": "vector[d]"},
    assume=["integrable(norm(A))", "E(dot(A, v)) == dot(v, v)"],
    title="The norm of an expectation is at most the expected norm",
)


@norm_of_mean.proof
def _(p: Proof) -> None:
    p.have("E(norm(A)) >= 0", linearity.constant("0"), linearity.monotone("0", "norm(A)"))
    p.use(geometry.cauchy_schwarz("A", "v"))
    averaged = p.use(affine("dot(A, v)", "norm(A)", "0", "norm(v)", "0", "0"))
    with p.case("norm(v) > 0"):
        p.done(averaged, "E(dot(A, v)) == dot(v, v)")


_SPREAD = "E(square(A - E(A))) <= E(square(A - c))"
_finite = Model(assume=["integrable(square(A))"])
least_squares = Claim(
    "lib:variance-is-least",
    _SPREAD,
    given=[_finite],
    variables={"A": "random real", "c": "real"},
    notation=["square(x) = x**2", "times(x, y) = x*y"],
    title="The mean is the best constant in mean square",
)
vector_least_squares = Claim(
    "lib:vector-variance-is-least",
    _SPREAD,
    given=[_finite],
    variables={"d": "integer>=1", "A": "random vector[d]", "c": "vector[d]"},
    notation=["square(x) = norm(x)**2", "times(x, y) = dot(x, y)"],
    title="The mean is the best constant vector in mean square",
)


def _around_the_mean(p: Proof) -> None:
    p.let("v = c - E(A)")
    p.have("square(v) >= 0")
    p.done(affine("square(A - E(A))", "square(A - c)", "times(A, v)", "1", "2", "-2*times(E(A), v)"))


@least_squares.proof
def _(p: Proof) -> None:
    p.use(linearity.constant("0"))
    p.use(linearity.linear("A", "0", "c - E(A)"))
    _around_the_mean(p)


@vector_least_squares.proof
def _(p: Proof) -> None:
    p.use(of_vector(v="c - E(A)"))
    _around_the_mean(p)


positive = AXIOMS["axiom:expectation-positive"]
of_vector = AXIOMS["axiom:expectation-vector"]
absolute = AXIOMS["axiom:integrable-size"]
known_number = AXIOMS["axiom:known-number"]
known_vector = AXIOMS["axiom:known-vector"]
