"""The laws of exp, log, roots and powers."""

from verify.foundations.solver_lemmas import log_bounds
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

exp_add = AXIOMS["axiom:exp-add"]
exp_tangent = AXIOMS["axiom:exp-tangent"]
exp_log = DEFINITIONS["def:log"]
power_as_exp = DEFINITIONS["def:power"]
power_of_zero = DEFINITIONS["def:power-of-zero"]

_reals = Model(variables={"x": "real", "y": "real"})
_positives = Model(variables={"x": "positive", "y": "positive"})
_exponents = Model(variables={"x": "positive", "r": "real", "s": "real"})

exp_increasing = Claim("lib:exp-increasing", "exp(x) < exp(y)", given=[_reals], assume=["x < y"])


@exp_increasing.proof
def _(p: Proof) -> None:
    p.done(exp_add("x", "y - x"), exp_tangent("y - x"))


exp_monotone = Claim("lib:exp-monotone", "exp(x) <= exp(y)", given=[_reals], assume=["x <= y"])


@exp_monotone.proof
def _(p: Proof) -> None:
    p.done(exp_add("x", "y - x"), exp_tangent("y - x"))


exp_neg = Claim("lib:exp-neg", "exp(-x) == 1/exp(x)", variables={"x": "real"})


@exp_neg.proof
def _(p: Proof) -> None:
    p.done(exp_add("x", "-x"))


exp_order = Claim("lib:exp-order", "x <= y", given=[_reals], assume=["exp(x) <= exp(y)"])


@exp_order.proof
def _(p: Proof) -> None:
    with p.case("y < x"):
        p.done(exp_increasing("y", "x"))


log_unique = Claim("lib:log-unique", "log(x) == y", given=[_reals], assume=["exp(y) == x"])


@log_unique.proof
def _(p: Proof) -> None:
    p.have("x > 0", "exp(y) > 0")
    p.use(exp_log)
    p.done(exp_order("log(x)", "y"), exp_order("y", "log(x)"))


log_exp = Claim("lib:log-exp", "log(exp(x)) == x", variables={"x": "real"})


@log_exp.proof
def _(p: Proof) -> None:
    p.done(log_unique("exp(x)", "x"))


log_monotone = Claim("lib:log-monotone", "log(x) <= log(y)", given=[_positives], assume=["x <= y"])


@log_monotone.proof
def _(p: Proof) -> None:
    p.done(exp_log("x"), exp_log("y"), exp_order("log(x)", "log(y)"))


log_product = Claim("lib:log-product", "log(x*y) == log(x) + log(y)", given=[_positives])


@log_product.proof
def _(p: Proof) -> None:
    p.done(exp_log("x"), exp_log("y"), exp_add("log(x)", "log(y)"), log_unique("x*y", "log(x) + log(y)"))


log_quotient = Claim("lib:log-quotient", "log(x/y) == log(x) - log(y)", given=[_positives])


@log_quotient.proof
def _(p: Proof) -> None:
    p.done(log_product("x/y", "y"), "x/y*y == x")


log_tangent = Claim("lib:log-tangent", "log(x) <= log(y) + (x - y)/y", given=[_positives])


@log_tangent.proof
def _(p: Proof) -> None:
    p.done(log_quotient, log_bounds("x/y"))


log_power = Claim("lib:log-power", "log(x**r) == r*log(x)", variables={"x": "positive", "r": "real"})


@log_power.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x", "r"), log_unique("x**r", "r*log(x)"))


power_add = Claim("lib:power-add", "x**(r + s) == x**r*x**s", given=[_exponents])


@power_add.proof
def _(p: Proof) -> None:
    p.done(*(power_as_exp("x", e) for e in ("r", "s", "r + s")), exp_add("r*log(x)", "s*log(x)"))


power_zero = Claim("lib:power-zero", "x**0 == 1", variables={"x": "positive"})


@power_zero.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x", "0"))


power_neg = Claim("lib:power-neg", "x**(-r) == 1/x**r", variables={"x": "positive", "r": "real"})


@power_neg.proof
def _(p: Proof) -> None:
    p.done(power_add("x", "r", "-r"), power_zero)


power_power = Claim("lib:power-power", "(x**r)**s == x**(r*s)", given=[_exponents])


@power_power.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x**r", "s"), power_as_exp("x", "r*s"), log_power)


power_product = Claim(
    "lib:power-product", "(x*y)**r == x**r*y**r", given=[_positives], variables={"r": "real"}
)


@power_product.proof
def _(p: Proof) -> None:
    p.done(*(power_as_exp(b, "r") for b in ("x", "y", "x*y")), log_product, exp_add("r*log(x)", "r*log(y)"))


power_quotient = Claim(
    "lib:power-quotient", "(x/y)**r == x**r/y**r", given=[_positives], variables={"r": "real"}
)


@power_quotient.proof
def _(p: Proof) -> None:
    p.done(p.have("x**r == (x/y)**r*y**r", power_product("x/y", "y"), "x/y*y == x"))


_with_zero = Model(variables={"x": "nonnegative", "y": "nonnegative", "r": "positive"})

power_product_or_zero = Claim("lib:power-product-or-zero", "(x*y)**r == x**r*y**r", given=[_with_zero])


@power_product_or_zero.proof
def _(p: Proof) -> None:
    for factor in ("x", "y"):
        with p.case(f"{factor} == 0"):
            p.done(power_of_zero("0", "r"))
        p.have(f"{factor} > 0")
    p.done(power_product)


power_power_or_zero = Claim(
    "lib:power-power-or-zero",
    "(x**r)**s == x**(r*s)",
    variables={"x": "nonnegative", "r": "positive", "s": "positive"},
)


@power_power_or_zero.proof
def _(p: Proof) -> None:
    with p.case("x == 0"):
        p.done(*(power_of_zero("0", e) for e in ("r", "s", "r*s")))
    p.done(power_power)


power_monotone = Claim("lib:power-monotone", "x**r <= y**r", given=[_with_zero], assume=["x <= y"])


@power_monotone.proof
def _(p: Proof) -> None:
    with p.case("x == 0"):
        p.done(power_of_zero("x", "r"))
    p.have("x > 0")
    p.done(power_as_exp("x", "r"), power_as_exp("y", "r"), log_monotone, exp_monotone("r*log(x)", "r*log(y)"))


power_monotone_positive = Claim(
    "lib:power-monotone-positive",
    "x**r <= y**r",
    given=[_positives],
    variables={"r": "nonnegative"},
    assume=["x <= y"],
)


@power_monotone_positive.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x", "r"), power_as_exp("y", "r"), log_monotone, exp_monotone("r*log(x)", "r*log(y)"))


exponent_monotone = Claim(
    "lib:exponent-monotone", "x**r <= x**s", given=[_exponents], assume=["x >= 1", "r <= s"]
)
exponent_antitone = Claim(
    "lib:exponent-antitone", "x**r >= x**s", given=[_exponents], assume=["x <= 1", "r <= s"]
)


@exponent_monotone.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x", "r"), power_as_exp("x", "s"), exp_monotone("r*log(x)", "s*log(x)"))


@exponent_antitone.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x", "r"), power_as_exp("x", "s"), exp_monotone("s*log(x)", "r*log(x)"))


power_above_one = Claim("lib:power-above-one", "x**r > 1", variables={"x": "(1,oo)", "r": "positive"})


@power_above_one.proof
def _(p: Proof) -> None:
    p.done(power_as_exp("x", "r"), "log(x) > 0", "r*log(x) > 0", exp_tangent("r*log(x)"))


_roots = Model(variables={"x": "nonnegative", "y": "nonnegative"})

square_order = Claim(
    "lib:square-order", "x <= y", variables={"x": "real", "y": "nonnegative"}, assume=["x**2 <= y**2"]
)
sqrt_monotone = Claim("lib:sqrt-monotone", "sqrt(x) <= sqrt(y)", given=[_roots], assume=["x <= y"])
sqrt_unique = Claim("lib:sqrt-unique", "sqrt(x) == y", given=[_roots], assume=["y**2 == x"])
sqrt_product = Claim("lib:sqrt-product", "sqrt(x*y) == sqrt(x)*sqrt(y)", given=[_roots])
sqrt_subadditive = Claim("lib:sqrt-subadditive", "sqrt(x + y) <= sqrt(x) + sqrt(y)", given=[_roots])


@square_order.proof
def _(p: Proof) -> None:
    with p.case("x > y"):
        p.done("(x - y)*(x + y) > 0")


@sqrt_monotone.proof
def _(p: Proof) -> None:
    p.done(square_order("sqrt(x)", "sqrt(y)"))


@sqrt_unique.proof
def _(p: Proof) -> None:
    p.done(square_order("sqrt(x)", "y"), square_order("y", "sqrt(x)"))


@sqrt_product.proof
def _(p: Proof) -> None:
    p.done(sqrt_unique("x*y", "sqrt(x)*sqrt(y)"))


@sqrt_subadditive.proof
def _(p: Proof) -> None:
    p.done(square_order("sqrt(x + y)", "sqrt(x) + sqrt(y)"))


exp_convex = Claim(
    "lib:exp-convex",
    "exp(w*x + (1-w)*y) <= w*exp(x) + (1-w)*exp(y)",
    given=[_reals],
    variables={"w": "[0,1]"},
)


@exp_convex.proof
def _(p: Proof) -> None:
    p.let("z = w*x + (1-w)*y")
    for point, weight in (("x", "w"), ("y", "(1-w)")):
        p.have(
            f"exp({point}) >= exp(z)*(1 + {point} - z)",
            exp_add("z", f"{point} - z"),
            exp_tangent(f"{point} - z"),
        )
        p.have(f"{weight}*(exp({point}) - exp(z)*(1 + {point} - z)) >= 0")


young = Claim(
    "lib:young",
    "x**w*y**(1-w) <= w*x + (1-w)*y",
    given=[_positives],
    variables={"w": "[0,1]"},
    title="The weighted inequality of the means",
)


@young.proof
def _(p: Proof) -> None:
    p.have(
        "x**w*y**(1-w) == exp(w*log(x) + (1-w)*log(y))",
        power_as_exp("x", "w"),
        power_as_exp("y", "1-w"),
        exp_add("w*log(x)", "(1-w)*log(y)"),
    )
    p.done(exp_convex("log(x)", "log(y)"), exp_log("x"), exp_log("y"))
