"""The few lemmas that the solver uses unasked. Each is proved with only those above it at hand."""

from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

limits = Model(variables={"a": "integer", "b": "integer"})

sum_count = Claim(
    "lib:sum-count",
    "sum(1 for k in range(a, b+1)) == b - a + 1",
    given=[limits],
    assume=["a <= b + 1"],
    title="The number of terms",
)


@sum_count.proof
def _(p: Proof) -> None:
    with p.induction("all(sum(1 for k in range(a, n+1)) == n - a + 1 for n in range(a-1, b+1))") as counted:
        pass
    p.done(counted.at("b"))


sum_nonnegative = Claim(
    "lib:sum-nonnegative",
    "sum(f[k] for k in range(a, b+1)) >= 0",
    given=[limits],
    variables={"f": "sequence[a..b] of nonnegative"},
    title="A sum of nonnegative terms",
)


@sum_nonnegative.proof
def _(p: Proof) -> None:
    with p.case("b < a"):
        pass
    with p.induction("all(sum(f[k] for k in range(a, n+1)) >= 0 for n in range(a-1, b+1))") as partial:
        pass
    p.done(partial.at("b"))


sum_positive = Claim(
    "lib:sum-positive",
    "sum(f[k] for k in range(a, b+1)) > 0",
    given=[limits],
    variables={"f": "sequence[a..b] of positive"},
    assume=["a <= b"],
    title="A sum of positive terms",
)


@sum_positive.proof
def _(p: Proof) -> None:
    p.done(sum_nonnegative(b="b-1"))


power_positive = Claim(
    "lib:power-positive", "x**y > 0", variables={"x": "positive", "y": "real"}, title="A power is positive"
)


@power_positive.proof
def _(p: Proof) -> None:
    p.done(DEFINITIONS["def:power"])


power_nonnegative = Claim(
    "lib:power-nonnegative",
    "x**y >= 0",
    variables={"x": "nonnegative", "y": "positive"},
    title="A power is nonnegative",
)


@power_nonnegative.proof
def _(p: Proof) -> None:
    with p.case("x == 0"):
        p.done(DEFINITIONS["def:power-of-zero"])
    p.have("x > 0")


log_bounds = Claim(
    "lib:log-bounds",
    "1 - 1/x <= log(x) <= x - 1",
    variables={"x": "positive"},
    title="Tangents of the logarithm",
)


@log_bounds.proof
def _(p: Proof) -> None:
    inverse = p.use(DEFINITIONS["def:log"])
    reflected = p.have("exp(-log(x)) == 1/x", AXIOMS["axiom:exp-add"]("log(x)", "-log(x)"), inverse)
    p.done(inverse, reflected, AXIOMS["axiom:exp-tangent"]("log(x)"), AXIOMS["axiom:exp-tangent"]("-log(x)"))


log_sign = Claim(
    "lib:log-sign",
    "implies(x >= 1, log(x) >= 0) and implies(x > 1, log(x) > 0)"
    " and implies(x <= 1, log(x) <= 0) and implies(x < 1, log(x) < 0)",
    variables={"x": "positive"},
    title="The sign of the logarithm",
)


@log_sign.proof
def _(p: Proof) -> None:
    p.done(log_bounds)


IN_ORDER = (sum_count, sum_nonnegative, sum_positive, power_positive, power_nonnegative, log_bounds, log_sign)
