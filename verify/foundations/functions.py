"""The factorial, Lambert's W, the arctangent, and the addition laws of sine and cosine."""

from collections.abc import Sequence

from verify import kernel
from verify.foundations import powers
from verify.kernel import AXIOMS, DEFINITIONS, Theorem
from verify.language.core.binding import assign
from verify.language.core.terms import ZERO, Term, make
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof
from verify.proofs.scope import Scope

factorial_step = DEFINITIONS["def:factorial"]
pi = DEFINITIONS["def:pi"]
pythagoras = AXIOMS["axiom:pythagoras"]

factorial_positive = Claim(
    "lib:factorial-positive",
    "gamma(n) >= 1",
    variables={"n": "integer>=1"},
    title="A factorial is at least 1",
)


@factorial_positive.proof
def _(p: Proof) -> None:
    with p.induction("all(gamma(k) >= 1 for k in range(1, n+1))", base=[factorial_step("1")]) as each:
        p.done(factorial_step("k-1"), "(k - 2)*gamma(k-1) >= 0")
    p.done(each.at("n"))


lambert_range = Claim(
    "lib:lambert-range",
    "W >= 0 and implies(x > 0, W > 0) and implies(x >= e, W >= 1) and implies(x <= e, W <= 1)",
    variables={"x": "nonnegative"},
    notation=["W = lambertw(x)"],
    title="The range of Lambert's W",
)


@lambert_range.proof
def _(p: Proof) -> None:
    law = p.use(DEFINITIONS["def:lambertw"])
    p.have("W >= 0 and implies(x > 0, W > 0)", law)
    with p.goal("implies(x >= e, W >= 1)"), p.case("W < 1"):
        p.done(law, powers.exp_increasing("W", "1"), "(1 - W)*exp(W) > 0")
    with p.goal("implies(x <= e, W <= 1)"), p.case("W > 1"):
        p.done(law, powers.exp_increasing("1", "W"), "(W - 1)*exp(W) > 0")


def _as_at_zero(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """An equation that holds at x = 0, and whose sides have the same derivative in x."""
    x = scope.parse("x")
    inner, moving = scope.fixing("x", sort_real=True)
    monotone = []
    for sides in (goal.args, goal.args[::-1]):
        gap = assign(make("sub", *sides), {x.data: moving()})
        for ends in ((ZERO, x), (x, ZERO)):
            closed, open_ = kernel.mean_value_premises(gap, moving, *ends, strict=False)
            if not scope.facts.entails(make("lt", *reversed(ends))):
                monotone.append(
                    kernel.mean_value(gap, moving, *ends, (inner.prove(closed), inner.prove(open_)))
                )
    return scope.prove(goal, [*hints, *monotone])


_angles = Model(variables={"x": "real", "s": "real"})
sine_of_sum = Claim(
    "lib:sine-of-sum",
    "sin(s) == sin(x)*cos(s - x) + cos(x)*sin(s - x)",
    given=[_angles],
    title="The addition law of the sine",
)
cosine_of_sum = Claim(
    "lib:cosine-of-sum",
    "cos(s) == cos(x)*cos(s - x) - sin(x)*sin(s - x)",
    given=[_angles],
    title="The addition law of the cosine",
)


@sine_of_sum.proof
@cosine_of_sum.proof
def _(p: Proof) -> None:
    p.done(by=_as_at_zero)


reflection = Claim(
    "lib:waves-reflected",
    "sin(-x) == -sin(x) and cos(-x) == cos(x)",
    variables={"x": "real"},
    title="The sine is odd and the cosine is even",
)


@reflection.proof
def _(p: Proof) -> None:
    p.let("one = cos(x)*cos(-x) - sin(x)*sin(-x)", "zero = sin(x)*cos(-x) + cos(x)*sin(-x)")
    sums = p.use(cosine_of_sum(s="0")), p.use(sine_of_sum(s="0"))
    p.have("one == 1 and zero == 0", *sums)
    circle = p.use(pythagoras)
    p.have("cos(x)*one + sin(x)*zero == cos(x) and cos(x)*zero - sin(x)*one == -sin(x)", *sums)
    p.have("cos(-x)*(sin(x)**2 + cos(x)**2 - 1) == 0 and sin(-x)*(sin(x)**2 + cos(x)**2 - 1) == 0", circle)


atan_difference = Claim(
    "lib:atan-difference",
    "atan(y + x) == atan(y) + atan(x/(1 + y*(y + x)))",
    variables={"x": "positive", "y": "nonnegative"},
    title="The difference of two arctangents",
)


@atan_difference.proof
def _(p: Proof) -> None:
    p.done(by=_as_at_zero)
