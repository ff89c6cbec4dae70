"""The laws by which provers and tactics take logarithms, roots and extrema apart."""

from verify.foundations import powers, sums
from verify.foundations.solver_lemmas import limits
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_positives = Model(variables={"x": "positive", "y": "positive", "z": "real"})

log_split = Claim("lib:log-split", "log(z) == log(x) + log(y)", given=[_positives], assume=["z == x*y"])


@log_split.proof
def _(p: Proof) -> None:
    p.done(powers.log_product, "z == x*y")


log_ratio = Claim("lib:log-ratio", "log(z) == log(x) - log(y)", given=[_positives], assume=["z*y == x"])


@log_ratio.proof
def _(p: Proof) -> None:
    p.done(p.have("z > 0", "z*y == x"), log_split(x="z", z="x"))


log_root = Claim("lib:log-root", "log(sqrt(x)) == log(x)/2", variables={"x": "positive"})


@log_root.proof
def _(p: Proof) -> None:
    p.done(log_split("sqrt(x)", "sqrt(x)", "x"))


half_power = Claim("lib:half-power", "exp(log(x)/2) == sqrt(x)", variables={"x": "positive"})


@half_power.proof
def _(p: Proof) -> None:
    p.done(powers.exp_log("sqrt(x)"), log_root)


root_of_exp = Claim("lib:root-of-exp", "sqrt(exp(x)) == exp(x/2)", variables={"x": "real"})


@root_of_exp.proof
def _(p: Proof) -> None:
    p.done(powers.exp_add("x/2", "x/2"), powers.sqrt_unique("exp(x)", "exp(x/2)"))


root_split = Claim(
    "lib:root-split",
    "sqrt(z) == sqrt(x)*sqrt(y)",
    variables={"x": "nonnegative", "y": "nonnegative", "z": "real"},
    assume=["z == x*y"],
)


@root_split.proof
def _(p: Proof) -> None:
    p.done(powers.sqrt_product, "z == x*y")


root_ratio = Claim(
    "lib:root-ratio",
    "sqrt(z) == sqrt(x)/sqrt(y)",
    variables={"x": "nonnegative", "y": "positive", "z": "real"},
    assume=["z*y == x"],
)


@root_ratio.proof
def _(p: Proof) -> None:
    p.done(p.have("z >= 0", "z*y == x"), root_split(x="z", z="x"))


log_increasing = Claim(
    "lib:log-increasing", "log(x) < log(y)", variables={"x": "positive", "y": "real"}, assume=["x < y"]
)


@log_increasing.proof
def _(p: Proof) -> None:
    p.have("y > 0")
    p.done(powers.log_tangent, "(y - x)/y > 0")


waves_bounded = Claim("lib:waves-bounded", "-1 <= sin(x) <= 1 and -1 <= cos(x) <= 1", variables={"x": "real"})


@waves_bounded.proof
def _(p: Proof) -> None:
    circle = p.use(AXIOMS["axiom:pythagoras"])
    p.done(circle, *(f"({wave}(x) + {shift})**2 >= 0" for wave in ("sin", "cos") for shift in (-1, 0, 1)))


_extremum = Model(given=[limits], variables={"f": "sequence[a..b] of real"}, assume=["a < b"])

last_maximum, last_minimum = (
    Claim(
        f"lib:last-{op}imum",
        f"{op}(f[k] for k in range(a, b+1)) == {op}({op}(f[k] for k in range(a, b)), f[b])",
        given=[_extremum],
    )
    for op in ("max", "min")
)


@last_minimum.proof
@last_maximum.proof
def _(p: Proof) -> None:
    meaning = DEFINITIONS[f"def:{p.target.args[0].op}"]
    whole, rest = p.use(meaning), p.use(meaning(b="b-1"))
    i, j = p.obtain("i", whole[1]), p.obtain("j", rest[1])
    ends = whole[0].at("j"), whole[0].at("b")
    with p.case("i < b"):
        p.done(i, j, *ends, rest[0].at("i"))
    p.done(i, j, *ends, "i == b")


only_maximum, only_minimum = (
    Claim(
        f"lib:only-{op}imum",
        f"{op}(f[k] for k in range(a, b+1)) == f[b]",
        given=[limits],
        variables={"f": "sequence[a..b] of real"},
        assume=["a == b"],
    )
    for op in ("max", "min")
)


@only_minimum.proof
@only_maximum.proof
def _(p: Proof) -> None:
    attained = p.obtain("i", p.use(DEFINITIONS[f"def:{p.target.args[0].op}"])[1])
    p.done(attained, "i == b")


mean_positive = Claim(
    "lib:mean-positive",
    "sum(w[k]*f[k] for k in range(a, b+1)) > 0",
    given=[limits],
    variables={"w": "sequence[a..b] of nonnegative", "f": "sequence[a..b] of positive"},
    assume=["sum(w[k] for k in range(a, b+1)) > 0"],
)


@mean_positive.proof
def _(p: Proof) -> None:
    with p.case("any(w[k] > 0 for k in range(a, b+1))") as some:
        p.done(p.obtain("j", some), "w[j]*f[j] > 0", sums.one_term(f="k: w[k]*f[k]"))
    p.summed("all(w[k] <= 0 for k in range(a, b+1))")
