from fractions import Fraction
from itertools import combinations, product

import pytest
import sympy as sp
from sympy import Eq, Le, Piecewise, Product, Rational, Sum

from verify import Claim, ClaimError
from verify.language.evaluation.points import Point
from verify.language.writing.layout import lay_out
from verify.search.confirming.judging import judge

x, y = sp.symbols("x y", real=True)
p = sp.Symbol("p", positive=True)
m, k, j = sp.symbols("m k j", integer=True)
n = sp.Symbol("n", integer=True, positive=True)
a = sp.IndexedBase("a", real=True)


def read(formula, **parts):
    return Claim("c", formula, **parts).statement()


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (x - 3 * y / 2 - 1 < sp.pi, "x - 3*y/2 - 1 < pi"),
        (x / sp.sqrt(p) >= sp.E, "x/sqrt(p) >= exp(1)"),
        (sp.Ne(p**x, 2**-y), "p**x != 2**(-y)"),
        (Eq(sp.Mul(x, 1 / x, evaluate=False), 1, evaluate=False), "x/x == 1"),
        (sp.Implies(x > 1, sp.Not(y > 1, evaluate=False)), "implies(x > 1, not y > 1)"),
        (sp.Equivalent(x > 1, y > 1), "iff(x > 1, y > 1)"),
        (sp.Or(y / x > 1, Eq(x, 0)), "x == 0 or y/x > 1"),
        (Piecewise((x, x > 1), (y, y > 1), (0, True)) <= p, "(x if x > 1 else y if y > 1 else 0) <= p"),
        (sp.Max(x, y) <= sp.Abs(sp.Mod(m, 3) - 1), "max(x, y) <= abs(m % 3 - 1)"),
        (sp.binomial(n, m) <= sp.factorial(n), "binomial(n, m) <= gamma(n + 1)"),
        (0.1 * x <= sp.Float("0.12345678901234567890123", 30), "0.1*x <= 0.12345678901234567890123"),
        (
            Sum(a[j], (j, k + 1, n), (k, 1, n)) <= Product(a[k], (k, 1, n)),
            "sum(sum(a[j] for j in range(k+1, n+1)) for k in range(1, n+1))"
            " <= prod(a[k] for k in range(1, n+1))",
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_a_tree_means(formula, text):
    assert lay_out(read(formula)).conclusion == text


def test_words_of_probability():
    from sympy.stats import Covariance, Expectation, Normal, Probability, Variance
    from sympy.stats.rv import RandomSymbol

    A, B = (RandomSymbol(sp.Symbol(name, real=True)) for name in "AB")
    formula = sp.Implies(Probability(A > 1) <= Variance(A), Covariance(A, B) <= Expectation(B))
    layout = lay_out(read(formula))
    assert layout.variables == ["A: random real", "B: random real"]
    assert layout.conclusion == "implies(P(A > 1) <= Var(A), Cov(A, B) <= E(B))"
    with pytest.raises(ClaimError, match="has a distribution"):
        read(Expectation(Normal("N", 0, 1)) <= x)


def test_a_symbol_is_never_taken_for_a_built_in_name_or_for_text():
    e, pi, gamma = sp.symbols("e pi gamma", real=True)
    assert lay_out(read(e * sp.E <= sp.gamma(gamma) * sp.sin(sp.pi * pi))).conclusion == (
        "exp(1)*e <= Gamma(gamma)*sin(pi()*pi)"
    )
    with pytest.raises(ClaimError, match="cannot be named so"):
        read(sp.Symbol("x - x") >= 0)


@pytest.mark.parametrize(
    ("assumptions", "variables", "values", "hypotheses"),
    [
        ({"nonnegative": True}, {}, "real >= 0", []),
        ({"integer": True, "negative": True}, {}, "integer <= -1", []),
        ({"nonzero": True}, {}, "real", ["z != 0"]),
        ({"odd": True, "positive": True}, {}, "integer >= 1", ["z % 2 == 1"]),
        ({"positive": False}, {}, "real <= 0", []),
        ({"positive": True}, {"z": "[-1, 1]"}, "real in [-1, 1]", ["z > 0"]),
        ({"positive": True}, {"z": "[1, 2]"}, "real in [1, 2]", []),
        ({"integer": True}, {"z": "[0, 5]"}, "integer in [0, 5]", []),
    ],
)
def test_assumptions_are_the_set_of_values(assumptions, variables, values, hypotheses):
    layout = lay_out(read(sp.Symbol("z", **assumptions) <= x, variables=variables))
    assert (layout.variables[-1], layout.hypotheses) == (f"z: {values}", hypotheses)


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        (Sum(a[k + 1] - a[k], (k, 0, n - 1)) <= 1, "sequence[0..n] of real"),
        (Sum(a[2 * k] * a[n - k], (k, 1, n)) <= 1, "sequence[0..2*n] of real"),
        (Sum(a[j, k], (j, 1, k), (k, 1, n)) <= a[m, 1], "sequence[min(1, m)..max(n, m), n] of real"),
    ],
    ids=["shifted", "scaled", "table"],
)
def test_a_sequence_runs_over_the_indices_that_are_read(formula, values):
    assert lay_out(read(formula)).variables[-1] == f"a: {values}"


def test_the_assumptions_of_a_declared_sequence_hold_for_each_entry():
    b = sp.IndexedBase("b", positive=True)
    layout = lay_out(read(b[n] <= x, variables={b: "sequence[n] of [-1, 1]"}))
    assert layout.hypotheses == ["all(b[t] > 0 for t in range(1, n+1))"]


def test_choices_are_noted():
    assert read(sp.Symbol(r"\eta") * 0.25 <= x).notes == (
        "eta is taken as real, for want of assumptions.",
        "Floats are read as the exact decimals 0.25.",
    )
    assert read(x <= y).notes == ()


@pytest.mark.parametrize("as_text", [False, True])
@pytest.mark.parametrize("last", [-3, -1, 0, 1, 4])
def test_reversed_limits_mean_what_they_mean_in_sympy(last, as_text):
    total = Sum(k**2 + 1, (k, 1, m)) + Product(k**2 + 2, (k, 1, m))
    value = total.subs(m, last).doit()
    statement = read(f"{total} == x" if as_text else Eq(total, x), variables={"m": "integer", "x": "real"})
    assert judge(statement, Point({"m": last, "x": Fraction(value.p, value.q)})).status == "holds"


def test_a_hypothesis_can_rule_out_reversed_limits():
    assert lay_out(read(Sum(k, (k, j, m)) >= 0, assume=[j <= m])).conclusion.startswith("sum(")
    assert lay_out(read(Sum(k, (k, j, m)) >= 0, assume=[j <= m + 2])).conclusion.startswith("(sum(")


@pytest.mark.parametrize(
    ("last", "plain"),
    [(2**m, True), (sp.floor(n / 2), True), (sp.floor(n / 2) - 1, False), (sp.ceiling(n / 2) - 1, True)],
    ids=str,
)
def test_limits_that_cannot_be_reversed_make_a_plain_sum(last, plain):
    assert (read(Sum(k, (k, 1, last)) >= x).conclusion.args[1].op == "sum") == plain


def test_zero_to_the_zero_is_one_as_in_sympy():
    assert judge(read(Eq(Sum(x**k, (k, 0, n)), 1)), Point({"x": 0, "n": 2})).status == "holds"


def nested(depth):
    tree = x
    for _ in range(depth):
        tree = sp.sin(tree, evaluate=False)
    return Le(tree, 1, evaluate=False)


@pytest.mark.parametrize(
    ("formula", "parts", "message"),
    [
        (p > 0, {}, "SymPy has already evaluated this to True"),
        (20 + sp.log(1 + Rational(1, 10**10)) < 20, {}, "SymPy has already evaluated this to"),
        (x == y, {}, "Python has already evaluated this to False.*write Eq"),
        (x < y, {"assume": [p < 0]}, "already evaluated this to False"),
        (x + 1, {}, "expected a statement"),
        (3.5, {}, "text or a SymPy Boolean"),
        (sp.erf(x) <= y, {}, "erf is not part"),
        (sp.Function("sin")(x) <= 1, {}, "sin is not part.*IndexedBase"),
        (sp.LambertW(x, -1) <= y, {}, "takes one number"),
        (sp.Xor(x > 0, y > 0), {}, "Xor is not part"),
        (sp.Integral(x, (x, 0, 1)) <= y, {}, "integrals are not supported"),
        (Sum(2**-k, (k, 1, sp.oo)) <= y, {}, "infinite sums"),
        (Eq(sp.MatrixSymbol("M", 2, 2), sp.MatrixSymbol("N", 2, 2)), {}, "matrices are not supported"),
        (Eq(sp.I * x, y), {}, "I is no real number"),
        (Sum(k, (k, 1, x)) <= y, {}, "integer=True"),
        (Eq(a, x, evaluate=False), {}, "needs an index"),
        (sp.Symbol("q") & (x > 0), {}, "And takes two or more statements"),
        (sp.Symbol("x") <= x, {}, "two different symbols are named x"),
        (sp.Symbol("q", prime=True) <= x, {}, "prime=True"),
        (sp.Symbol("q", rational=True) <= x, {}, "rational=True"),
        (Eq(sp.Symbol("q", complex=True), x), {}, "not real"),
        (Sum(a[k**2], (k, 1, n)) <= 1, {}, "indices of a do not show"),
        (a[n] <= 1, {"define": ["b[t] = a[t]"]}, "indices of a do not show"),
        (a[n] <= 1, {"assume": ["sum(a) == 1"]}, "cannot tell what to run over"),
        (a[n] <= a[n, n], {}, "different numbers of indices"),
        (p <= x, {"variables": {"p": "vector[2]"}}, "declared as something else"),
        (x <= y, {"assume": x > 0}, "assume is a list"),
        (nested(110), {}, "limit of 100"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refusals(formula, parts, message):
    with pytest.raises(ClaimError, match=message):
        read(formula, **parts)


# Each part with its value at (x, y), or None where it has none.
PARTS = {
    1 / x > 0: lambda x, y: x > 0 if x else None,
    1 / y < 0: lambda x, y: y < 0 if y else None,
    x / y >= 0: lambda x, y: x * y >= 0 if y else None,
    sp.sqrt(x) < 1: lambda x, y: x < 1 if x >= 0 else None,
    sp.log(y**2 + 1) / (x**2 + 1) <= 0: lambda x, y: y == 0,
}


@pytest.mark.parametrize("parts", [*combinations(PARTS, 2), *combinations(PARTS, 3)], ids=str)
def test_any_defined_part_decides_an_and_or_an_or(parts):
    for formula, decisive in ((sp.Or(*parts), True), (sp.Not(sp.And(*parts)), False)):
        statement = read(formula, variables={x: "real", y: "real"})
        for point in product((-1, 0, 1), repeat=2):
            values = [PARTS[part](*point) for part in parts]
            expected = "holds" if decisive in values else "undefined" if None in values else "fails"
            assert judge(statement, Point(dict(zip("xy", point, strict=True)))).status == expected


def test_a_note_says_that_a_free_index_is_one_number():
    claim = Sum(a[k], (k, 1, n)) >= 0
    assert "k is one number" in read(claim, assume=[a[k] >= 0]).notes[0]
    assert not read(claim).notes
