"""Inner products and convex domains, in every dimension."""

from verify.foundations import powers, sums
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

projection = AXIOMS["axiom:projection"]
diameter = DEFINITIONS["def:diam"]
linear_minimiser = DEFINITIONS["def:argmin-nearest"]
convexity = DEFINITIONS["def:convex"]
bounded_gradient = DEFINITIONS["def:lipschitz"]
smoothness = DEFINITIONS["def:smooth"]
close_gradients = DEFINITIONS["def:close"]

_pair = Model(variables={"v": "vector[d]", "w": "vector[d]", "d": "integer>=1"})
_domain = Model(variables={"d": "integer>=1", "X": "domain[d]"})

cauchy_schwarz = Claim(
    "lib:cauchy-schwarz", "-norm(v)*norm(w) <= dot(v, w) <= norm(v)*norm(w)", given=[_pair]
)


@cauchy_schwarz.proof
def _(p: Proof) -> None:
    for vector in ("v", "w"):
        with p.case(f"norm({vector}) <= 0"):
            p.done(f"{vector} == 0")
    for sign in "+-":
        p.have(
            f"norm(v)*norm(w)*(norm(v)*norm(w) {sign} dot(v, w)) >= 0",
            f"norm(norm(w)*v {sign} norm(v)*w)**2 >= 0",
        )


triangle = Claim("lib:triangle", "norm(v + w) <= norm(v) + norm(w)", given=[_pair])


@triangle.proof
def _(p: Proof) -> None:
    p.done(cauchy_schwarz, powers.square_order("norm(v + w)", "norm(v) + norm(w)"))


norm_scale = Claim(
    "lib:norm-scale",
    "norm(c*v) == c*norm(v)",
    variables={"c": "nonnegative", "v": "vector[d]", "d": "integer>=1"},
)


@norm_scale.proof
def _(p: Proof) -> None:
    p.done(powers.square_order("norm(c*v)", "c*norm(v)"), powers.square_order("c*norm(v)", "norm(c*v)"))


norm_of_multiple = Claim(
    "lib:norm-of-multiple",
    "norm(c*v) == abs(c)*norm(v)",
    variables={"c": "real", "v": "vector[d]", "d": "integer>=1"},
    title="The norm is absolutely homogeneous",
)


@norm_of_multiple.proof
def _(p: Proof) -> None:
    with p.case("c >= 0"):
        p.done(norm_scale)
    p.done(norm_scale("-c"))


three_point = Claim(
    "lib:three-point",
    "2*dot(v, z - u) <= norm(x - u)**2 - norm(z - u)**2 - norm(z - x)**2",
    given=[_domain],
    variables={"x": "vector[d]", "v": "vector[d]", "u": "point of X"},
    notation=["z = proj(X, x - v)"],
    title="A projected step",
)


@three_point.proof
def _(p: Proof) -> None:
    p.done(projection(v="x - v", y="u"))


descent_step = Claim(
    "lib:descent-step",
    "2*dot(v, x - u) <= norm(x - u)**2 - norm(proj(X, x - v) - u)**2 + norm(v)**2",
    given=[_domain],
    variables={"x": "vector[d]", "v": "vector[d]", "u": "point of X"},
    title="Projection is nonexpansive",
)


@descent_step.proof
def _(p: Proof) -> None:
    p.done(three_point, "norm(x - v - proj(X, x - v))**2 >= 0")


mixture_inside = Claim(
    "lib:mixture-inside",
    "z in X",
    given=[_domain],
    variables={"M": "integer>=1", "w": "distribution[M]", "y": "sequence[M] of point of X"},
    notation=["z = sum(w[i]*y[i] for i in range(1, M+1))"],
    title="A domain holds the mixtures of its points",
)


@mixture_inside.proof
def _(p: Proof) -> None:
    p.let("gap = z - proj(X, z)")
    total = p.summed(
        "all(w[i]*dot(gap, y[i] - proj(X, z)) <= 0 for i in range(1, M+1))", projection(v="z", y="y[i]")
    )
    p.have("norm(gap)**2 <= 0", total, sums.dot_sum(a="1", b="M", f="i: w[i]*y[i]", v="gap"))
    p.done("norm(gap) <= 0", "proj(X, z) == z")
