"""What the kernel takes on trust: the facts that define its symbols, and a few textbook theorems.

Each is a claim, so the search attacks it like any other.
"""

from functools import cache
from types import MappingProxyType

from verify.kernel.arguments import rule
from verify.kernel.theorem import Theorem, derive, require
from verify.language.core.terms import make
from verify.language.reading.claims import Claim, Model

_x = Model(variables={"x": "real"})
_xy = Model(variables={"x": "real", "y": "real"})
_space = Model(variables={"d": "integer>=1"})
_domain = Model(given=[_space], variables={"X": "domain[d]"})
_points = Model(given=[_domain], variables={"x": "point of X", "y": "point of X"})
_anywhere = Model(given=[_space], variables={"f": "loss[d]", "x": "vector[d]"})
_two = Model(given=[_anywhere], variables={"y": "vector[d]"})
_vectors = Model(given=[_space], variables={"v": "vector[d]", "w": "vector[d]"})
_limits = Model(variables={"a": "integer", "b": "integer"})
_numbers = Model(given=[_limits], variables={"f": "sequence[a..b] of real"})
_integrable = Model(
    variables={"A": "random real", "B": "random real"}, assume=["integrable(A)", "integrable(B)"]
)
_SUM = """implies(b < a, sum(f[k] for k in range(a, b+1)) == 0)
    and implies(a <= b, sum(f[k] for k in range(a, b+1)) == sum(f[k] for k in range(a, b)) + f[b])"""
# Each holds on a domain, and on the whole space.
_CONVEX = "f(y) >= f(x) + dot(grad(f, x), y - x) + mu/2*norm(y - x)**2"
_LIPSCHITZ = "norm(grad(f, x)) <= G"
_SMOOTH = "norm(grad(f, x) - grad(f, y)) <= H*norm(x - y)"
_DERIVATIVE = "abs(f(y) - f(x) - dot(grad(f, x), y - x)) <= H/2*norm(y - x)**2"
_CLOSE = "norm(grad(f, x) - grad(h, x)) <= r"

_DEFINITIONS = [
    Claim("def:order", "x < y or x == y or x > y", given=[_xy], title="Order"),
    Claim("def:division", "x*(1/x) == 1", given=[_x], assume=["x != 0"], title="Division"),
    Claim(
        "def:sqrt", "sqrt(x) >= 0 and sqrt(x)**2 == x", variables={"x": "nonnegative"}, title="Square root"
    ),
    Claim(
        "def:abs",
        "-abs(x) <= x <= abs(x) and (abs(x) == x or abs(x) == -x)",
        given=[_x],
        title="Absolute value",
    ),
    Claim(
        "def:min",
        "min(x, y) <= x and min(x, y) <= y and (min(x, y) == x or min(x, y) == y)",
        given=[_xy],
        title="Minimum",
    ),
    Claim(
        "def:max",
        "max(x, y) >= x and max(x, y) >= y and (max(x, y) == x or max(x, y) == y)",
        given=[_xy],
        title="Maximum",
    ),
    Claim("def:floor", "floor(x) <= x < floor(x) + 1", given=[_x], title="Floor"),
    Claim("def:ceil", "ceil(x) - 1 < x <= ceil(x)", given=[_x], title="Ceiling"),
    Claim("def:exp", "exp(x) > 0", given=[_x], title="The exponential is positive"),
    Claim("def:log", "exp(log(x)) == x", variables={"x": "positive"}, title="Logarithm"),
    Claim("def:log2", "log2(x) == log(x)/log(2)", variables={"x": "positive"}, title="Binary logarithm"),
    Claim("def:power", "x**y == exp(y*log(x))", variables={"x": "positive", "y": "real"}, title="Power"),
    Claim(
        "def:power-of-zero",
        "x**y == 0",
        variables={"x": "real", "y": "positive"},
        assume=["x == 0"],
        title="Power of zero",
    ),
    Claim(
        "def:integer-power",
        "x**0 == 1 and x**(n+1) == x*x**n",
        variables={"x": "real", "n": "integer"},
        assume=["x != 0"],
        title="Integer power",
    ),
    Claim(
        "def:lambertw",
        "lambertw(x)*exp(lambertw(x)) == x and lambertw(x) >= -1",
        given=[_x],
        assume=["x >= -exp(-1)"],
        title="Lambert's W",
    ),
    Claim("def:pi", "4*atan(1) == pi", title="Pi"),
    Claim(
        "def:factorial",
        "gamma(1) == 1 and gamma(n+1) == n*gamma(n)",
        variables={"n": "integer>=1"},
        title="The gamma function at integers",
    ),
    Claim("def:sum", _SUM, given=[_numbers], title="Sum"),
    Claim(
        "def:vector-sum",
        _SUM,
        given=[_space, _limits],
        variables={"f": "sequence[a..b] of vector[d]"},
        title="Sum of vectors",
    ),
    Claim(
        "def:prod",
        """implies(b < a, prod(f[k] for k in range(a, b+1)) == 1)
        and implies(a <= b, prod(f[k] for k in range(a, b+1)) == prod(f[k] for k in range(a, b))*f[b])""",
        given=[_numbers],
        title="Product",
    ),
    Claim(
        "def:maxover",
        "all(f[k] <= top for k in range(a, b+1)) and any(f[k] == top for k in range(a, b+1))",
        given=[_numbers],
        notation=["top = max(f[k] for k in range(a, b+1))"],
        assume=["a <= b"],
        title="Maximum over a range",
    ),
    Claim(
        "def:minover",
        "all(f[k] >= least for k in range(a, b+1)) and any(f[k] == least for k in range(a, b+1))",
        given=[_numbers],
        notation=["least = min(f[k] for k in range(a, b+1))"],
        assume=["a <= b"],
        title="Minimum over a range",
    ),
    Claim(
        "def:norm",
        "norm(v) >= 0 and norm(v)*norm(v) == dot(v, v) and (norm(v) > 0 or v == 0)",
        given=[_space],
        variables={"v": "vector[d]"},
        title="Euclidean norm",
    ),
    Claim(
        "def:coordinates",
        "dot(v, w) == sum(v[k]*w[k] for k in range(1, d+1))",
        given=[_vectors],
        title="The inner product in coordinates",
    ),
    Claim(
        "def:coordinate-linear",
        "(a*v + w)[k] == a*v[k] + w[k]",
        given=[_vectors],
        variables={"a": "real", "k": "integer in [1, d]"},
        title="A coordinate is linear",
    ),
    Claim("def:diam", "norm(x - y) <= diam(X)", given=[_points], title="Diameter"),
    Claim(
        "def:proj",
        "proj(X, v) in X",
        given=[_domain],
        variables={"v": "vector[d]"},
        title="A projection lies in the domain",
    ),
    Claim(
        "def:argmin",
        "argmin(X, g, v) in X",
        given=[_domain],
        variables={"g": "vector[d]", "v": "vector[d]"},
        title="A linear minimiser lies in the domain",
    ),
    Claim(
        "def:argmin-nearest",
        "dot(g, z) <= dot(g, y) and (dot(g, z) < dot(g, y) or norm(z - v) <= norm(y - v))",
        given=[_domain],
        variables={"g": "vector[d]", "v": "vector[d]", "y": "point of X"},
        notation=["z = argmin(X, g, v)"],
        title="The linear minimiser nearest to a point",
    ),
    Claim(
        "def:convex",
        _CONVEX,
        given=[_points],
        variables={"f": "loss[d]", "mu": "real"},
        assume=["convex(f, X, mu)"],
        title="Convex loss",
    ),
    Claim(
        "def:lipschitz",
        _LIPSCHITZ,
        given=[_domain],
        variables={"x": "point of X", "f": "loss[d]", "G": "real"},
        assume=["lipschitz(f, X, G)"],
        title="Bounded subgradients",
    ),
    Claim(
        "def:smooth",
        _SMOOTH,
        given=[_points],
        variables={"f": "loss[d]", "H": "real"},
        assume=["smooth(f, X, H)"],
        title="Smooth loss",
    ),
    Claim(
        "def:close",
        _CLOSE,
        given=[_domain],
        variables={"x": "point of X", "f": "loss[d]", "h": "loss[d]", "r": "real"},
        assume=["close(f, h, X, r)"],
        title="Losses with close gradients",
    ),
    Claim(
        "def:derivative",
        _DERIVATIVE,
        given=[_points],
        variables={"f": "loss[d]", "H": "real"},
        assume=["smooth(f, X, H)"],
        title="The gradient of a smooth loss is its derivative",
    ),
    Claim(
        "def:convex-everywhere",
        _CONVEX,
        given=[_two],
        variables={"mu": "real"},
        assume=["convex(f, mu)"],
        title="Convex loss on the whole space",
    ),
    Claim(
        "def:convex-modulus",
        "convex(f, nu)",
        given=[_space],
        variables={"f": "loss[d]", "mu": "real", "nu": "real"},
        assume=["convex(f, mu)", "nu <= mu"],
        title="A smaller modulus of convexity",
    ),
    Claim(
        "def:lipschitz-everywhere",
        _LIPSCHITZ,
        given=[_anywhere],
        variables={"G": "real"},
        assume=["lipschitz(f, G)"],
        title="Bounded subgradients on the whole space",
    ),
    Claim(
        "def:smooth-everywhere",
        _SMOOTH,
        given=[_two],
        variables={"H": "real"},
        assume=["smooth(f, H)"],
        title="Smooth loss on the whole space",
    ),
    Claim(
        "def:close-everywhere",
        _CLOSE,
        given=[_anywhere],
        variables={"h": "loss[d]", "r": "real"},
        assume=["close(f, h, r)"],
        title="Losses with close gradients on the whole space",
    ),
    Claim(
        "def:derivative-everywhere",
        _DERIVATIVE,
        given=[_two],
        variables={"H": "real"},
        assume=["smooth(f, H)"],
        title="The gradient of a smooth loss is its derivative, on the whole space",
    ),
    Claim(
        "def:prox",
        "f(y) >= f(z) + dot(x - z, y - z)/lam + mu/2*norm(y - z)**2",
        given=[_two],
        variables={"lam": "positive", "mu": "nonnegative"},
        notation=["z = prox(f, lam, x)"],
        assume=["convex(f, mu)"],
        title="A proximal step follows a subgradient at its end",
    ),
]

_AXIOMS = [
    Claim("axiom:exp-add", "exp(x + y) == exp(x)*exp(y)", given=[_xy], title="The law of exponents"),
    Claim("axiom:exp-tangent", "exp(x) >= 1 + x", given=[_x], title="The exponential lies above its tangent"),
    Claim("axiom:pythagoras", "sin(x)**2 + cos(x)**2 == 1", given=[_x], title="Sine and cosine"),
    Claim(
        "axiom:projection",
        "dot(v - proj(X, v), y - proj(X, v)) <= 0",
        given=[_domain],
        variables={"v": "vector[d]", "y": "point of X"},
        title="The variational inequality of a projection",
    ),
    Claim(
        "axiom:expectation-constant",
        "integrable(c) and E(c) == c",
        variables={"c": "real"},
        title="Expectation of a constant",
    ),
    Claim(
        "axiom:expectation-linear",
        "integrable(a*A + B) and E(a*A + B) == a*E(A) + E(B)",
        given=[_integrable],
        variables={"a": "real"},
        title="Expectation is linear",
    ),
    Claim(
        "axiom:expectation-monotone",
        "E(A) <= E(B)",
        given=[_integrable],
        assume=["A <= B"],
        title="Expectation is monotone",
    ),
    Claim(
        "axiom:expectation-positive",
        "E(A) > 0",
        variables={"A": "random positive"},
        assume=["integrable(A)"],
        title="What is positive has a positive expectation",
    ),
    Claim(
        "axiom:expectation-vector",
        "E(dot(A, v)) == dot(E(A), v)",
        given=[_space],
        variables={"A": "random vector[d]", "v": "vector[d]"},
        assume=["integrable(norm(A))"],
        title="The expectation of a vector",
    ),
    Claim(
        "axiom:integrable-size",
        "integrable(abs(A))",
        variables={"A": "random real"},
        assume=["integrable(A)"],
        title="What is integrable is absolutely integrable",
    ),
    Claim(
        "axiom:dominated",
        "integrable(A)",
        variables={"A": "random real", "B": "random real"},
        assume=["integrable(B)", "-B <= A <= B"],
        title="What an integrable variable dominates is integrable",
    ),
    Claim(
        "axiom:tower",
        "integrable(E(A, t)) and E(E(A, t)) == E(A)",
        variables={"A": "random real", "t": "integer"},
        assume=["integrable(A)"],
        title="The tower rule",
    ),
    Claim(
        "axiom:known-factor",
        "E(dot(A, Y)) == E(dot(E(A, t), Y))",
        given=[_space],
        variables={"A": "random vector[d]", "Y": "random vector[d]", "t": "integer", "b": "real"},
        assume=["integrable(norm(A))", "measurable(Y, t)", "norm(Y) <= b"],
        title="Conditioning leaves a known bounded factor alone",
    ),
    Claim(
        "axiom:known-number",
        "integrable(E(A, t)*Y) and E(A*Y) == E(E(A, t)*Y)",
        variables={"A": "random real", "Y": "random real", "t": "integer"},
        assume=["integrable(A)", "measurable(Y, t)", "integrable(A*Y)"],
        title="Conditioning leaves a known number alone",
    ),
    Claim(
        "axiom:known-vector",
        "integrable(dot(E(A, t), Y)) and E(dot(A, Y)) == E(dot(E(A, t), Y))",
        given=[_space],
        variables={"A": "random vector[d]", "Y": "random vector[d]", "t": "integer"},
        assume=["integrable(norm(A))", "measurable(Y, t)", "integrable(dot(A, Y))"],
        title="Conditioning leaves a known vector alone",
    ),
    Claim(
        "axiom:filtration",
        "measurable(A, t)",
        variables={"A": "random real", "s": "integer", "t": "integer"},
        assume=["measurable(A, s)", "s <= t"],
        title="A known number stays known",
    ),
    Claim(
        "axiom:vector-filtration",
        "measurable(A, t)",
        given=[_space],
        variables={"A": "random vector[d]", "s": "integer", "t": "integer"},
        assume=["measurable(A, s)", "s <= t"],
        title="A known vector stays known",
    ),
]

DEFINITIONS = MappingProxyType({claim.id: claim for claim in _DEFINITIONS})
AXIOMS = MappingProxyType({claim.id: claim for claim in _AXIOMS})


@cache
@rule
def trusted(name: str) -> Theorem:
    """An axiom or defining fact: its premises imply its conclusion."""
    require(name in AXIOMS or name in DEFINITIONS, f"{name} is not an axiom")
    statement = (AXIOMS.get(name) or DEFINITIONS[name]).statement()
    formula = make("implies", make("and", *statement.premises), make("and", statement.conclusion))
    return derive(name, formula, axiom=name if name in AXIOMS else None)
