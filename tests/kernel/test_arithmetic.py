"""Certificates, enclosures and derivatives: what they accept, and what they must not."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpq

from verify import kernel
from verify.kernel import KernelError, Summand
from verify.kernel.normal import normal
from verify.kernel.polynomials import fraction
from verify.language.core.terms import FALSE
from verify.language.writing.printing import to_text


@pytest.fixture
def certificate(term, given):
    def check(*summands):
        return kernel.contradiction(
            [
                Summand(term(weight), tuple(map(given, facts)), *map(term, square))
                for weight, facts, *square in summands
            ]
        )

    return check


@pytest.mark.parametrize(
    "summands",
    [
        [("1", ["x >= 1"]), ("1/2", ["2*x <= 1"])],
        [("1", ["x > 0"]), ("1", ["x <= 0"])],
        [("1", ["x <= 0"]), ("1", ["x > 0"])],
        [("1", ["x**2 + y**2 < 2*x*y"]), ("1", [], "x - y")],
        [("1", ["x > 0", "y > 0"]), ("1", ["x*y <= 0"])],
        [("y", ["x == 0"]), ("1", ["x*y > 0"])],
        [("1", ["x > 0"], "2"), ("4", ["x <= 0"])],
    ],
)
def test_a_certificate_gives_false_from_its_facts(certificate, term, summands):
    theorem = certificate(*summands)
    assert theorem.conclusion == FALSE and len(theorem.details) == len(summands)
    assert theorem.hypotheses == {term(fact) for _, facts, *_ in summands for fact in facts}


@pytest.mark.parametrize(
    ("reason", "summands"),
    [
        ("add up", [("1", ["x >= 1"]), ("0.501", ["2*x <= 1"])]),
        ("add up", [("1", ["x >= 0"]), ("1", ["x <= 0"])]),
        ("add up", [("1", ["x > 0"]), ("1", ["x <= 1/2"])]),
        ("add up", [("1", ["x > 0", "y >= 0"]), ("1", ["x*y <= 0"])]),
        ("add up", [("1", ["x > 0"], "y"), ("1", ["x*y**2 <= 0"])]),
        ("add up", [("1", ["x > 0"], "0")]),
        ("add up", [("1", ["x > 0", "y == 0"]), ("-x", ["y == 0"])]),
        ("add up", []),
        ("add up", [("1", ["x/x < 1"])]),
        ("add up", [("1", ["sqrt(x)**2 < x"])]),
        ("add up", [("1", ["exp(log(x)) < x"])]),
        ("add up", [("1", ["0**0 < 1"])]),
        ("add up", [("1", ["x**0 < 1"])]),
        ("positive number", [("-1", ["x >= 0"]), ("1", ["x >= 1"])]),
        ("positive number", [("0", ["x > 0"])]),
        ("positive number", [("y", ["x > 0"]), ("1", ["x*y <= 0"])]),
        ("positive number", [("-1", [])]),
        ("comparisons", [("1", ["x != 0"])]),
        ("of numbers", [("1", ["u == v"])]),
        ("of numbers", [("1", [], "u")]),
        ("of numbers", [("u", ["x == 0"])]),
    ],
)
def test_a_bad_certificate_is_rejected(certificate, reason, summands):
    with pytest.raises(KernelError, match=reason):
        certificate(*summands)


def test_integrality(term):
    theorem = kernel.integrality(term("n - floor(x)"))
    assert theorem.conclusion == term("implies(0 < n - floor(x), 1 <= n - floor(x))")
    for text in ("x", "n/2", "2**n", "n**(-1)"):
        with pytest.raises(KernelError, match="integer"):
            kernel.integrality(term(text))


@pytest.mark.parametrize(
    "text",
    [
        "20 < 20 + log(1 + 10**(-10))",
        "exp(3893924827815215/1125899906842624) > 8942259269491753/281474976710656",
        "floor(log2(2**31 - 1)) <= 30",
        "1/3 <= 1/3",
        "3.14159 < pi",
        "ceil(sqrt(2)) >= 2",
        "whole(2**3) <= 8",
        "0**(1/2) <= 0",
        "tan(1) < 1.56",
        "gamma(5) < 24.01",
    ],
)
def test_an_enclosure_decides(term, text):
    assert kernel.enclose(term(text)).conclusion == term(text)
    with pytest.raises(KernelError):
        kernel.enclose(term(f"not {text}"))


@pytest.mark.parametrize(
    "text",
    [
        "1/3 < 1/3",
        "sqrt(2)**2 < 2",
        "sqrt(2) <= 1.41421356",
        "1 == 1",
        "x <= x + 1",
        *(
            f"0*({undefined}) <= 1"
            for undefined in ("1/0", "sqrt(-1)", "log(0)", "0**0", "0**(-1)", "(-1)**(1/2)")
        ),
        *(f"0*({undefined}) <= 1" for undefined in ("gamma(0)", "lambertw(-1)", "tan(pi/2)", "exp(10**5)")),
    ],
)
def test_an_enclosure_refuses(term, text):
    with pytest.raises(KernelError):
        kernel.enclose(term(text))


def test_an_enclosure_on_a_box_rests_on_its_bounds(given, term):
    bounds = [(given("1 <= x"), given("x <= 2"))]
    assert kernel.enclose(term("exp(x) < 7.4"), bounds).hypotheses == {term("1 <= x"), term("x <= 2")}
    assert kernel.enclose(term("x <= 1"), [(given("1 <= x"), given("x <= 1"))])
    for goal, low, high in [
        ("exp(x) < 7.3", "1 <= x", "x <= 2"),
        ("exp(x) > 2.8", "1 <= x", "x <= 2"),
        ("x < 3", "1 <= x", "y <= 2"),
        ("x < 3", "1 <= x", "x <= y"),
        ("x < 3", "y <= x", "x <= 2"),
        ("x < 3", "1 == x", "x <= 2"),
        ("x < 3", "1 <= x", "x == 2"),
        ("x < 3", "2 <= x", "x <= 1"),
        ("1/x < 9", "-1 <= x", "x <= 1"),
        ("x**2 > 0", "-1 <= x", "x <= 1"),
    ]:
        with pytest.raises(KernelError):
            kernel.enclose(term(goal), [(given(low), given(high))])


FUNCTIONS = {
    **{f"{name}(x)": getattr(mpmath, name) for name in ("exp", "atan", "floor", "ceil", "sin", "cos")},
    "abs(x)": abs,
    "-x": lambda x: -x,
    "x + 1/3": lambda x: x + mpmath.mpf(1) / 3,
    "1 - x": lambda x: 1 - x,
    "-3*x": lambda x: -3 * x,
    "x**2": lambda x: x**2,
    "x**3": lambda x: x**3,
    "2**x": lambda x: 2**x,
    "x**1": lambda x: x,
    "(x + 4)**(-2)": lambda x: (x + 4) ** -2,
    "(x + 3)**(3/2)": lambda x: (x + 3) ** 1.5,
    "3/(x - 4)": lambda x: 3 / (x - 4),
    "min(x, 1/4)": lambda x: min(x, 0.25),
    "max(x, 1/4)": lambda x: max(x, 0.25),
    "sqrt(x + 3)": lambda x: mpmath.sqrt(x + 3),
    "log(x + 4)": lambda x: mpmath.log(x + 4),
    "log2(x + 4)": lambda x: mpmath.log(x + 4, 2),
    "lambertw(x + 3)": lambda x: mpmath.lambertw(x + 3).real,
}


@pytest.mark.parametrize("text", FUNCTIONS)
@pytest.mark.parametrize(("low", "high"), [(-12, -5), (-3, 6), (-6, 1), (2, 9), (5, 5)])
def test_intervals_agree_with_mpmath(term, text, low, high):
    ends = [float(end) for end in kernel.interval(term(text), {term("x"): (fmpq(low, 4), fmpq(high, 4))})]
    values = [float(FUNCTIONS[text](mpmath.mpf(k) / 4)) for k in range(low, high + 1)]
    assert ends[0] - 1e-12 <= min(values) and max(values) <= ends[1] + 1e-12
    if text not in ("sin(x)", "cos(x)") or low == high:
        assert ends == pytest.approx([min(values), max(values)], abs=1e-12)


@pytest.mark.parametrize(
    "text",
    ["x*y - x", "-x + x**3", "x**1", "x**(-2)", "y/x", "x/(1 + x)", "x**y", "y**x", "x**x", "sqrt(1 + x**2)"]
    + [f"{name}(x*x)" for name in ("exp", "log", "log2", "sin", "cos", "atan")],
)
def test_derivatives_agree_with_sympy(term, names, text):
    def read(formula):
        # The text is this file's own.
        return sympy.sympify(to_text(normal(formula)), locals={"log2": lambda a: sympy.log(a, 2)})

    x, y = sympy.symbols("x y")
    gap = read(kernel.differentiate(term(text), names["x"]).slope) - read(term(text)).diff(x)
    assert abs(gap.evalf(30, subs={x: sympy.Rational(7, 5), y: sympy.Rational(2, 3)})) < 1e-20


@pytest.mark.parametrize(
    ("text", "continuous", "differentiable"),
    [
        ("1/x", "x != 0", "True"),
        ("x**(-1)", "x != 0", "True"),
        ("sqrt(x)", "x >= 0", "x > 0"),
        ("log(x) + log2(1 - x)", "x > 0 and x < 1", "True"),
        ("x**y", "x > 0 or (x >= 0 and y > 0)", "x > 0"),
        ("x**0", "x > 0", "x > 0"),
        ("exp(x)*x**2 - sin(-x)*cos(x)*atan(x)*sqrt(y)", "True", "True"),
    ],
)
def test_the_premises_of_the_mean_value_theorem(term, names, text, continuous, differentiable):
    closed, open_ = kernel.mean_value_premises(term(text), names["x"], term("y"), term("z"), strict=False)
    assert normal(closed) == normal(term(f"implies(y <= x <= z, {continuous})"))
    slope = to_text(kernel.differentiate(term(text), names["x"]).slope)
    assert normal(open_) == normal(term(f"implies(y < x < z, ({differentiable}) and {slope} >= 0)"))


def test_the_mean_value_theorem(term, given, names):
    x, truths, ends = names["x"], (kernel.conjoin(), kernel.conjoin()), (term("y"), term("z"))
    weak = kernel.mean_value(term("2*x"), x, *ends, truths)
    assert weak.conclusion == term("implies(y <= z, 2*y <= 2*z)") and not weak.hypotheses
    assert kernel.mean_value(term("2*x"), x, *ends, truths, strict=True).conclusion == term(
        "implies(y < z, 2*y < 2*z)"
    )
    needed = kernel.mean_value_premises(term("-1/x"), x, *ends, strict=False)
    misuses = [
        lambda: kernel.mean_value(term("-x"), x, *ends, truths),
        lambda: kernel.mean_value(term("0*x"), x, *ends, truths, strict=True),
        lambda: kernel.mean_value(term("x + 0/x"), x, *ends, truths),
        lambda: kernel.mean_value(term("-1/x"), x, *ends, tuple(map(kernel.assume, needed))),
        lambda: kernel.mean_value(term("x"), x, term("x"), term("z"), truths),
        lambda: kernel.mean_value(term("x"), x, term("y"), term("x"), truths),
        lambda: kernel.mean_value(term("n"), names["n"], *ends, truths),
        lambda: kernel.mean_value(term("A"), names["A"], *ends, truths),
        *(
            lambda text=text: kernel.differentiate(term(text), x)
            for text in ("floor(x)", "abs(x)", "E(x*A)", "x*u")
        ),
    ]
    for misuse in misuses:
        with pytest.raises(KernelError):
            misuse()


def test_more_bits_decide_closer_calls(term):
    for close in ("exp(10**(-60)) > 1", "log2(2 + 10**(-60)) > 1"):
        with pytest.raises(KernelError):
            kernel.enclose(term(close))
        assert kernel.enclose(term(close), bits=400)


def test_a_power_of_zero_needs_a_positive_exponent_all_over_the_box(term):
    with pytest.raises(KernelError):
        kernel.interval(term("x**y"), {term("x"): (fmpq(0), fmpq(1)), term("y"): (fmpq(0), fmpq(1))})


def test_the_lower_end_of_an_irrational_number_lies_below_it(term):
    low, high = kernel.interval(term("sqrt(2)"), {})
    assert low**2 < 2 < high**2 and fraction(low) == Fraction(int(low.p), int(low.q))
