"""Convex and smooth losses: the descent lemma, interpolation, Jensen's inequality and proximal steps."""

from verify.foundations import geometry, sums
from verify.kernel import DEFINITIONS
from verify.language.reading.claims import Claim, Instance, Model
from verify.proofs.proof import Proof

# On the whole space. `geometry` has the first three for a domain.
convexity = DEFINITIONS["def:convex-everywhere"]
bounded_gradient = DEFINITIONS["def:lipschitz-everywhere"]
smoothness = DEFINITIONS["def:smooth-everywhere"]
proximal = DEFINITIONS["def:prox"]

_loss = Model(
    variables={"d": "integer>=1", "f": "loss[d]"},
    notation=["gap(a, b) = f(b) - f(a) - dot(grad(f, a), b - a)"],
)
_domain = Model(given=[_loss], variables={"X": "domain[d]"})
_pair = Model(given=[_loss], variables={"x": "vector[d]", "y": "vector[d]"})
_smooth_convex = Model(
    given=[_pair],
    variables={"L": "positive"},
    notation=["change = grad(f, y) - grad(f, x)"],
    assume=["smooth(f, L)"],
)
_DESCENT = "-L/2*norm(y - x)**2 <= gap(x, y) <= L/2*norm(y - x)**2"

descent = Claim(
    "lib:descent-lemma",
    _DESCENT,
    given=[_domain],
    variables={"x": "point of X", "y": "point of X", "L": "real"},
    assume=["smooth(f, X, L)"],
    title="The descent lemma",
)


@descent.proof
def _(p: Proof) -> None:
    p.done(DEFINITIONS["def:derivative"](H="L"))


descent_everywhere = Claim(
    "lib:descent-lemma-everywhere",
    _DESCENT,
    given=[_pair],
    variables={"L": "real"},
    assume=["smooth(f, L)"],
    title="The descent lemma on the whole space",
)


@descent_everywhere.proof
def _(p: Proof) -> None:
    p.done(DEFINITIONS["def:derivative-everywhere"](H="L"))


strong_interpolation = Claim(
    "lib:strong-interpolation",
    "2*(L - mu)*(gap(x, y) - mu/2*norm(y - x)**2) >= norm(change - mu*(y - x))**2",
    given=[_smooth_convex],
    variables={"mu": "<= L"},
    assume=["convex(f, mu)"],
    title="Interpolation of smooth, strongly convex losses on the whole space",
)


@strong_interpolation.proof
def _(p: Proof) -> None:
    p.let("v = change - mu*(y - x)", "s = 1/(L - mu)", "z = y - s*v")
    with p.case("mu == L"):
        p.done(convexity(y="y - v"), descent_everywhere(x="y", y="y - v"), descent_everywhere)
    p.have("mu < L")
    between = p.have(
        "gap(x, y) >= mu/2*norm(y - x)**2 + (s - (L - mu)*s**2/2)*norm(v)**2",
        convexity(y="z"),
        descent_everywhere(x="y", y="z"),
        why="the two parabolas around f, at z; on a domain z could lie outside",
    )
    p.let("excess = gap(x, y) - mu/2*norm(y - x)**2")
    inverse = p.have("(L - mu)*s == 1")
    half = p.have("2*excess >= s*norm(v)**2", between, inverse, "((L - mu)*s - 1)*s*norm(v)**2 == 0")
    p.done(half, "(L - mu)*(2*excess - s*norm(v)**2) >= 0", inverse, "((L - mu)*s - 1)*norm(v)**2 == 0")


interpolation = Claim(
    "lib:interpolation",
    "gap(x, y) >= norm(change)**2/(2*L)",
    given=[_smooth_convex],
    assume=["convex(f)"],
    title="Interpolation of smooth convex losses on the whole space",
)


@interpolation.proof
def _(p: Proof) -> None:
    scaled = p.use(strong_interpolation(mu="0"))
    p.done(scaled, "(2*L*gap(x, y) - norm(change)**2)/L >= 0", "L/L == 1", "(L/L - 1)*gap(x, y) == 0")


cocoercive = Claim(
    "lib:cocoercive",
    "dot(change, y - x) >= norm(change)**2/L",
    given=[_smooth_convex],
    assume=["convex(f)"],
    title="The gradient of a smooth convex loss on the whole space is cocoercive",
)


@cocoercive.proof
def _(p: Proof) -> None:
    p.done(interpolation, interpolation(x="y", y="x"))


_EACH = "for i in range(1, M+1)"
_MIXTURE = Model(
    variables={"M": "integer>=1", "w": "distribution[M]"}, notation=[f"z = sum(w[i]*y[i] {_EACH})"]
)
_JENSEN = f"f(z) <= sum(w[i]*f(y[i]) {_EACH})"


def _above_the_tangent(p: Proof, tangent: Instance) -> None:
    total = p.summed(f"all(w[i]*gap(z, y[i]) >= 0 {_EACH})", tangent, "gap(z, y[i]) >= 0")
    p.done(total, sums.dot_sum(a="1", b="M", f="i: w[i]*y[i]", v="grad(f, z)"))


jensen = Claim(
    "lib:jensen-loss",
    _JENSEN,
    given=[_domain, _MIXTURE],
    variables={"y": "sequence[M] of point of X"},
    assume=["convex(f, X, 0)"],
    title="Jensen's inequality for a loss",
)


@jensen.proof
def _(p: Proof) -> None:
    p.use(geometry.mixture_inside)
    _above_the_tangent(p, geometry.convexity(x="z", y="y[i]", mu="0"))


jensen_everywhere = Claim(
    "lib:jensen-loss-everywhere",
    _JENSEN,
    given=[_loss, _MIXTURE],
    variables={"y": "sequence[M] of vector[d]"},
    assume=["convex(f)"],
    title="Jensen's inequality for a loss on the whole space",
)


@jensen_everywhere.proof
def _(p: Proof) -> None:
    _above_the_tangent(p, convexity(x="z", y="y[i]", mu="0"))


_MEAN = "f(sum(y[t] for t in range(1, T+1))/T) <= sum(f(y[t]) for t in range(1, T+1))/T"
jensen_mean = Claim(
    "lib:jensen-mean",
    _MEAN,
    given=[_domain],
    variables={"T": "integer>=1", "y": "sequence[T] of point of X"},
    assume=["convex(f, X, 0)"],
    title="The loss of an average",
)


@jensen_mean.proof
def _(p: Proof) -> None:
    p.done(jensen(M="T", w="i: 1/T"))


jensen_mean_everywhere = Claim(
    "lib:jensen-mean-everywhere",
    _MEAN,
    given=[_loss],
    variables={"T": "integer>=1", "y": "sequence[T] of vector[d]"},
    assume=["convex(f)"],
    title="The loss of an average, on the whole space",
)


@jensen_mean_everywhere.proof
def _(p: Proof) -> None:
    p.done(jensen_everywhere(M="T", w="i: 1/T"))


_step = Model(variables={"lam": "positive"}, notation=["z = prox(f, lam, x)"], assume=["convex(f)"])

prox_minimises = Claim(
    "lib:prox-minimises",
    "f(z) + (norm(z - x)**2 + norm(y - z)**2)/(2*lam) <= f(y) + norm(y - x)**2/(2*lam)",
    given=[_pair, _step],
    title="A proximal step",
)


@prox_minimises.proof
def _(p: Proof) -> None:
    p.done(proximal(mu="0"))


prox_gradient = Claim(
    "lib:prox-gradient",
    "grad(f, z) == (x - z)/lam",
    given=[_loss, _step],
    variables={"x": "vector[d]", "L": "positive"},
    assume=["smooth(f, L)"],
    title="On a smooth loss, a proximal step is an implicit gradient step",
)


@prox_gradient.proof
def _(p: Proof) -> None:
    p.let("v = (x - z)/lam - grad(f, z)", "y = z + v/L")
    between = p.have(
        "(1/L - L/L**2/2)*norm(v)**2 <= 0", proximal(mu="0", y="y"), descent_everywhere(x="z", y="y")
    )
    p.have("norm(v)**2/L <= 0", between, "L/L == 1", "(L/L - 1)*norm(v)**2/L == 0")
    p.done("norm(v)**2 <= 0", "norm(v) <= 0")


_GROWTH = """abs(f(x)) <= abs(f(z)) + norm(grad(f, z))*r + L/2*r**2
    and norm(grad(f, x)) <= norm(grad(f, z)) + L*r"""

smooth_growth = Claim(
    "lib:smooth-growth",
    _GROWTH,
    given=[_domain],
    variables={"x": "point of X", "L": "real"},
    notation=["z = proj(X, 0)", "r = norm(x - z)"],
    assume=["smooth(f, X, L)"],
    title="A smooth loss grows at most quadratically",
)
smooth_growth_everywhere = Claim(
    "lib:smooth-growth-everywhere",
    _GROWTH,
    given=[_loss],
    variables={"x": "vector[d]", "L": "real"},
    notation=["z = 0", "r = norm(x)"],
    assume=["smooth(f, L)"],
    title="A smooth loss on the whole space grows at most quadratically",
)


def _from_a_fixed_point(p: Proof, parabolas: Claim, slopes: Claim) -> None:
    p.use(geometry.triangle("grad(f, x) - grad(f, z)", "grad(f, z)"))
    p.use(geometry.cauchy_schwarz("grad(f, z)", "x - z"))
    p.done(parabolas(x="z", y="x"), slopes(y="z", H="L"))


@smooth_growth.proof
def _(p: Proof) -> None:
    _from_a_fixed_point(p, descent, geometry.smoothness)


@smooth_growth_everywhere.proof
def _(p: Proof) -> None:
    _from_a_fixed_point(p, descent_everywhere, smoothness)


lipschitz_growth = Claim(
    "lib:lipschitz-growth",
    "abs(f(x)) <= abs(f(0)) + L*norm(x) and norm(grad(f, x)) <= L",
    given=[_loss],
    variables={"x": "vector[d]", "L": "real"},
    assume=["convex(f)", "lipschitz(f, L)"],
    title="A convex loss with bounded subgradients grows at most linearly",
)


@lipschitz_growth.proof
def _(p: Proof) -> None:
    for point, other in (("x", "0"), ("0", "x")):
        p.use(convexity(x=point, y=other, mu="0"))
        p.use(geometry.cauchy_schwarz(f"grad(f, {point})", "x"))
        p.have(f"(L - norm(grad(f, {point})))*norm(x) >= 0", p.use(bounded_gradient(x=point, G="L")))
