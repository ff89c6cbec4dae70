"""Jensen's inequality for powers, and what a bound on the p-th moments gives for sums of squares."""

from verify.foundations import linearity, norms, powers
from verify.foundations.solver_lemmas import limits
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof
from verify.provers.probability.averaging import in_expectation
from verify.provers.probability.predictability import predictable

__all__ = ["in_expectation", "predictable"]

jensen = Claim(
    "lib:jensen-power",
    "integrable(A**r) and E(A**r) <= c**r",
    variables={"A": "random nonnegative", "r": "(0,1]", "c": "nonnegative"},
    assume=["integrable(A)", "E(A) <= c"],
    title="Jensen's inequality for a concave power",
)


@jensen.proof
def _(p: Proof) -> None:
    p.have("integrable(A**r)")
    p.let("mean = E(A**r)", "y = mean**(1/r)")
    with p.case("mean <= 0"):
        pass
    touching = p.have("y**r == mean", powers.power_power("mean", "1/r", "r"), "1/r*r == 1")
    p.have("y > 0")
    tangent = p.use(
        norms.power_tangent("A", "y", "r"), why="the tangent at the point whose power is the mean"
    )
    bound = p.have("mean <= y**r*(1 - r + r*E(A)/y)", tangent, by=in_expectation)
    p.have("r*mean*(E(A)/y - 1) >= 0", bound, touching)
    p.have("r*mean > 0")
    p.done(p.have("y <= E(A)", "E(A)/y >= 1"), touching, powers.power_monotone("y", "c", "r"))


unconditional = Claim(
    "lib:conditional-bound",
    "E(A) <= c",
    variables={"A": "random real", "t": "integer", "c": "real"},
    assume=["integrable(A)", "E(A, t) <= c"],
    title="A bound on the conditional expectation bounds the expectation",
)


@unconditional.proof
def _(p: Proof) -> None:
    p.use(linearity.tower)
    p.done("E(A, t) <= c", by=in_expectation)


orthogonal = Claim(
    "lib:noise-orthogonal",
    "integrable(dot(e, Y)) and E(dot(e, Y)) == 0",
    variables={
        "d": "integer>=1",
        "e": "random vector[d]",
        "Y": "random vector[d]",
        "t": "integer",
        "b": "real",
    },
    assume=["integrable(norm(e))", "E(e, t) == 0", "measurable(Y, t)", "norm(Y) <= b"],
    title="Noise is uncorrelated with what is known and bounded",
)


@orthogonal.proof
def _(p: Proof) -> None:
    p.have("integrable(dot(e, Y))")
    p.use(linearity.constant("0"))
    p.use(linearity.equal("dot(E(e, t), Y)", "0"), "E(e, t) == 0")
    p.use(linearity.known_factor(A="e"))


noise = Model(
    given=[limits],
    variables={
        "d": "integer>=1",
        "p": "(1,2]",
        "sigma": "nonnegative",
        "e": "random sequence[a..b] of vector[d]",
    },
    notation=["n = b - a + 1"],
    assume=[
        "a <= b",
        "all(integrable(norm(e[t])**p) and E(norm(e[t])**p) <= sigma**p for t in range(a, b+1))",
    ],
)

weighted_moment = Claim(
    "lib:moment-weighted",
    "integrable(total**(1/p)) and E(total**(1/p)) <= sigma*weight**(1/p)",
    given=[noise],
    variables={"w": "sequence[a..b] of nonnegative"},
    notation=[
        "total = sum(w[t]*norm(e[t])**p for t in range(a, b+1))",
        "weight = sum(w[t] for t in range(a, b+1))",
    ],
    title="The expected p-norm of the noise",
)


@weighted_moment.proof
def _(p: Proof) -> None:
    each = p.summed(
        "all(w[t]*E(norm(e[t])**p) <= w[t]*sigma**p for t in range(a, b+1))",
        "w[t]*(sigma**p - E(norm(e[t])**p)) >= 0",
    )
    p.have("E(total) <= sigma**p*weight", each, by=in_expectation)
    p.have("total >= 0 and weight >= 0 and sigma**p >= 0 and 0 < 1/p <= 1")
    p.use(jensen("total", "1/p", "sigma**p*weight"))
    p.done(powers.power_product_or_zero("sigma**p", "weight", "1/p"), norms.root_of_power("sigma", "p"))


noisy_root = Claim(
    "lib:noisy-root",
    "integrable(noisy) and E(noisy) <= E(clean) + sigma*n**(1/p)",
    given=[noise],
    variables={"v": "random sequence[a..b] of vector[d]", "g": "random sequence[a..b] of vector[d]"},
    notation=[
        "noisy = sqrt(sum(norm(g[t])**2 for t in range(a, b+1)))",
        "clean = sqrt(sum(norm(v[t])**2 for t in range(a, b+1)))",
    ],
    assume=["all(g[t] == v[t] + e[t] for t in range(a, b+1))", "integrable(clean)"],
    title="What noise adds to the root of the energy",
)

split_root = Claim(
    "lib:split-root",
    """sqrt(sum(norm(g[t])**2 for t in range(a, b+1)))
       <= sqrt(sum(norm(v[t])**2 for t in range(a, b+1)))
       + sum(norm(e[t])**p for t in range(a, b+1))**(1/p)""",
    given=[limits],
    variables={"d": "integer>=1", "p": "(0,2]", **dict.fromkeys("veg", "sequence[a..b] of vector[d]")},
    assume=["all(g[t] == v[t] + e[t] for t in range(a, b+1))"],
    title="Minkowski's inequality, then the p-norm",
)


@split_root.proof
def _(p: Proof) -> None:
    same = p.summed(
        "all(norm(g[t])**2 == norm(v[t] + e[t])**2 for t in range(a, b+1))", "g[t] == v[t] + e[t]"
    )
    p.done(same, norms.minkowski(w="e"), norms.l2_below_lp(v="e"))


@noisy_root.proof
def _(p: Proof) -> None:
    p.let("size = sum(norm(e[t])**p for t in range(a, b+1))**(1/p)")
    moment = p.use(weighted_moment(w="t: 1"))
    pathwise = p.use(split_root)
    p.use(linearity.dominated("noisy", "clean + size"), pathwise)
    p.have("E(noisy) <= E(clean) + E(size)", pathwise, by=in_expectation)
    p.done(moment, "sum(1 for t in range(a, b+1)) == n")


bounded_root = Claim(
    "lib:bounded-root",
    "sqrt(sum(w[t]*norm(v[t])**2 for t in range(a, b+1))) <= G*sqrt(sum(w[t] for t in range(a, b+1)))",
    given=[limits],
    variables={
        "d": "integer>=1",
        "G": "nonnegative",
        "v": "sequence[a..b] of vector[d]",
        "w": "sequence[a..b] of nonnegative",
    },
    assume=["all(norm(v[t]) <= G for t in range(a, b+1))"],
)


@bounded_root.proof
def _(p: Proof) -> None:
    p.let(
        "total = sum(w[t]*norm(v[t])**2 for t in range(a, b+1))", "weight = sum(w[t] for t in range(a, b+1))"
    )
    p.have("total >= 0 and weight >= 0")
    p.summed(
        "all(w[t]*norm(v[t])**2 <= w[t]*G**2 for t in range(a, b+1))",
        "(G - norm(v[t]))*(G + norm(v[t])) >= 0",
        "w[t]*(G**2 - norm(v[t])**2) >= 0",
    )
    p.done(powers.square_order("sqrt(total)", "G*sqrt(weight)"))


expected_root = Claim(
    "lib:expected-root",
    "integrable(noisy) and E(noisy) <= G*sqrt(n) + sigma*n**(1/p)",
    given=[noise],
    variables={"G": "nonnegative", **noisy_root.variables},
    notation=noisy_root.notation,
    assume=["all(g[t] == v[t] + e[t] for t in range(a, b+1))", "all(norm(v[t]) <= G for t in range(a, b+1))"],
    title="The expected root of the energy of bounded vectors with noise",
)


@expected_root.proof
def _(p: Proof) -> None:
    bounded = p.have("clean <= G*sqrt(n)", bounded_root(w="t: 1"), "sum(1 for t in range(a, b+1)) == n")
    p.have("E(clean) <= G*sqrt(n)", bounded, by=in_expectation)
    p.use(noisy_root)
