"""What a round of an algorithm rests on: mixtures of points, geometric rates and multiplicative weights."""

from verify import kernel
from verify.foundations import geometry, powers, sums
from verify.foundations.solver_lemmas import limits
from verify.kernel import DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Fact, Hint, Proof

_point = Model(variables={"d": "integer>=1", "X": "domain[d]", "x": "point of X"})

same_point = Claim(
    "lib:same-point", "z in X", given=[_point], variables={"z": "vector[d]"}, assume=["z == x"]
)


@same_point.proof
def _(p: Proof) -> None:
    p.done("z == x")


stays = Claim(
    "lib:projection-stays",
    "proj(X, x) == x",
    given=[_point],
    title="A point of a domain is its own projection",
)


@stays.proof
def _(p: Proof) -> None:
    p.done(geometry.projection(v="x", y="x"), "norm(proj(X, x) - x) <= 0")


segment = Claim(
    "lib:segment-inside",
    "z in X",
    given=[_point],
    variables={"y": "point of X", "z": "vector[d]", "w": "[0,1]"},
    assume=["norm(z - x - w*(y - x))**2 <= 0"],
    title="A domain holds the segment between two of its points",
)


@segment.proof
def _(p: Proof) -> None:
    p.let("m = x + w*(y - x)", "gap = m - proj(X, m)")
    p.have("w*dot(gap, y - proj(X, m)) <= 0", geometry.projection(v="m"))
    p.have("(1 - w)*dot(gap, x - proj(X, m)) <= 0", geometry.projection(v="m", y="x"))
    p.have("m in X", "norm(gap)**2 <= 0", "norm(gap) <= 0", "proj(X, m) == m")
    p.done("norm(z - m) <= 0", same_point(x="m"))


power_step = Claim(
    "lib:power-step",
    "x**(k+1) == x*x**k",
    variables={"x": "real", "k": "integer"},
    assume=["k >= 1 or x != 0"],
)


@power_step.proof
def _(p: Proof) -> None:
    with p.goal("x != 0 or x >= 0 and k > 0"), p.case("x == 0"):
        p.have("k >= 1")
    with p.case("x != 0"):
        p.done(DEFINITIONS["def:integer-power"](n="k"))
    p.done(DEFINITIONS["def:power-of-zero"](y="k+1"), "x*x**k == 0")


_weights = Model(
    given=[limits],
    variables={"w": "sequence[a..b] of positive"},
    notation=["W = sum(w[k] for k in range(a, b+1))"],
)

single_weight = Claim(
    "lib:single-weight", "log(w[j]) <= log(W)", given=[_weights], variables={"j": "integer in [a, b]"}
)


@single_weight.proof
def _(p: Proof) -> None:
    p.done(sums.one_term(f="w"), powers.log_monotone("w[j]", "W"))


_EACH = "for k in range(a, b+1)"
_losses = Model(
    given=[_weights],
    variables={"f": "sequence[a..b] of real"},
    notation=[f"first = sum(w[k]*f[k] {_EACH})", f"second = sum(w[k]*f[k]**2 {_EACH})"],
)
_update = Model(given=[_losses], variables={"h": "real"}, notation=[f"after = sum(w[k]*exp(h*f[k]) {_EACH})"])
_bounded = Model(
    given=[_losses], variables={"low": "real", "high": "real"}, assume=[f"all(low <= f[k] <= high {_EACH})"]
)

# The automatic provers take the derivatives of these two.
exp_falling = Claim("lib:exp-falling", "exp(x) <= 1 + x + x**2/2", variables={"x": "<= 0"}, expect="proved")
exp_rising = Claim("lib:exp-rising", "exp(x) <= 1 + x + x**2", variables={"x": "<= 1"}, expect="proved")

_coin = Model(variables={"p": "[0,1]", "h": "real"})
_TILT = ("mix(s) = 1 - p + p*exp(s)", "tilted(s) = p*exp(s)/mix(s)", "slope(s) = s/4 + p - tilted(s)")


def _rising(p: Proof, function: str, low: str, high: str, *hints: Hint) -> Fact:
    """The mean value theorem for a function of s. The hints give the sign of its derivative."""
    inner, s = p.scope.fixing("s", sort_real=True)
    term, ends = inner.parse(function), (inner.parse(low), inner.parse(high))
    shown = []
    for premise in kernel.mean_value_premises(term, s, *ends, strict=False):
        scope, goal, back = inner.opened(premise)
        shown.append(back(scope.prove(goal, Proof(p.statement, scope, goal).theorems(hints))))
    return p.record("have", kernel.mean_value(term, s, *ends, (shown[0], shown[1])), "its derivative")


mixture_positive = Claim("lib:mixture-positive", "1 - p + p*exp(h) > 0", given=[_coin])


@mixture_positive.proof
def _(p: Proof) -> None:
    with p.case("p > 0"):
        p.done("p*exp(h) > 0")


_slope = Claim(
    "lib:hoeffding-slope",
    "implies(h >= 0, slope(h) >= 0) and implies(h <= 0, slope(h) <= 0)",
    given=[_coin],
    notation=_TILT,
)


@_slope.proof
def _(p: Proof) -> None:
    p.use(mixture_positive)
    hints = mixture_positive(h="s"), "(tilted(s) - 1/2)**2 >= 0"
    p.done(_rising(p, "slope(s)", "0", "h", *hints), _rising(p, "slope(s)", "h", "0", *hints))


hoeffding_two_point = Claim(
    "lib:hoeffding-two-point",
    "log(1 - p + p*exp(h)) - p*h <= h**2/8",
    given=[_coin],
    title="Hoeffding's lemma on two points",
)


@hoeffding_two_point.proof
def _(p: Proof) -> None:
    p.use(mixture_positive)
    p.let(*_TILT)
    gap, hints = "s**2/8 + p*s - log(mix(s))", (mixture_positive(h="s"), _slope(h="s"))
    p.done(_rising(p, gap, "0", "h", *hints), _rising(p, f"-({gap})", "h", "0", *hints))


weights_falling = Claim(
    "lib:weights-falling",
    "after <= W + h*first + h**2/2*second",
    given=[_update],
    assume=[f"all(h*f[k] <= 0 {_EACH})"],
    title="The total of exponential weights that do not grow",
)


@weights_falling.proof
def _(p: Proof) -> None:
    p.summed(f"all(w[k]*(1 + h*f[k] + (h*f[k])**2/2 - exp(h*f[k])) >= 0 {_EACH})", exp_falling("h*f[k]"))


weights_rising = Claim(
    "lib:weights-rising",
    "after <= W + h*first + h**2*second",
    given=[_update],
    assume=[f"all(h*f[k] <= 1 {_EACH})"],
    title="The total of exponential weights that grow little",
)


@weights_rising.proof
def _(p: Proof) -> None:
    p.summed(f"all(w[k]*(1 + h*f[k] + (h*f[k])**2 - exp(h*f[k])) >= 0 {_EACH})", exp_rising("h*f[k]"))


weighted_range = Claim(
    "lib:weighted-range",
    "low*W <= first <= high*W and second <= (low + high)*first - low*high*W",
    given=[_bounded],
    title="The first two moments of bounded losses",
)


@weighted_range.proof
def _(p: Proof) -> None:
    for gap in ("f[k] - low", "high - f[k]", "(f[k] - low)*(high - f[k])"):
        p.summed(f"all(w[k]*({gap}) >= 0 {_EACH})", f"{gap} >= 0")


weighted_hoeffding = Claim(
    "lib:weighted-hoeffding",
    "log(after) <= log(W) + h*first/W + h**2*(high - low)**2/8",
    given=[_update, _bounded],
    assume=["a <= b", "low < high"],
    title="Hoeffding's lemma for weights",
)


@weighted_hoeffding.proof
def _(p: Proof) -> None:
    p.let("r = high - low", "share(v) = (v - low)/r", "chord(v) = 1 - share(v) + share(v)*exp(h*r)")
    p.have("W > 0 and after > 0")
    with p.goal(f"all(w[k]*exp(h*f[k]) <= w[k]*exp(h*low)*chord(f[k]) {_EACH})") as below:
        p.have("0 <= share(f[k]) <= 1")
        convexity = p.use(powers.exp_convex("h*r", "0", "share(f[k])"), why="convexity")
        p.have("exp(h*(f[k] - low)) <= chord(f[k])", convexity, "share(f[k])*h*r == h*(f[k] - low)")
        p.done(
            "w[k]*exp(h*low) > 0",
            "w[k]*exp(h*low)*(chord(f[k]) - exp(h*(f[k] - low))) >= 0",
            powers.exp_add("h*low", "h*(f[k] - low)"),
        )
    p.let("mean = first/W")
    p.have("low <= mean <= high", weighted_range)
    p.have("0 <= share(mean) <= 1")
    bound = p.have(
        "after <= W*exp(h*low)*chord(mean)",
        p.summed(below),
        "(W*mean - first)*exp(h*low)*(exp(h*r) - 1)/r == 0",
    )
    p.have("chord(mean) > 0", bound, "W*exp(h*low) > 0")
    p.use(powers.log_monotone("after", "W*exp(h*low)*chord(mean)"))
    p.use(powers.log_product("W*exp(h*low)", "chord(mean)"))
    p.use(powers.log_product("W", "exp(h*low)"))
    p.use(powers.log_exp("h*low"))
    p.use(hoeffding_two_point("share(mean)", "h*r"))
    p.have("share(mean)*h*r == h*(mean - low)")
