from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import Claim, ClaimError, check, to_sympy
from verify.language.evaluation.points import Point
from verify.search.confirming.judging import judge

VARIABLES = {"x": "real", "y": "real", "m": "integer", "a": "sequence[-3..3] of real"}
FORMS = """({0} + {1}); ({0} - {1}); {0}*{1}; {0}/({1}); -{0}; ({0})**2; ({0})**m; abs({0}); min({0}, {1})
max({0}, {1}); floor({0}); ceil({0}); ({0} % 3); sign({0}); binomial({0}, m); ({0} if {0} < {1} else {1})
({0} if x != {1} and not {0} >= y else 2); (1 if iff(x > 0, {0} <= 1) or implies(y > 0, {1} == 0) else 0)
sum(a[k]*{0} for k in range(1, m+1)); prod(k + {0} for k in range(m, 2))
(1 if all(a[k] <= {0} for k in range(m, 2)) else 0); (1 if any(a[k] > {0} for k in range(0, m)) else 0)"""
FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "m", "a[m]", "2", "0.3"]),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS.replace("\n", "; ").split("; ")), inner, inner),
    max_leaves=4,
)
NUMBERS = st.fractions(-3, 3, max_denominator=3)


def value_in_sympy(tree, point):
    """From the leaves up, so that SymPy only ever computes with numbers."""
    if isinstance(tree, sp.Symbol):
        return sp.Rational(point[tree.name])
    if isinstance(tree, sp.Indexed):
        return sp.Rational(point["a"][value_in_sympy(tree.indices[0], point) + 3])
    if isinstance(tree, sp.Piecewise):
        return next(value_in_sympy(value, point) for value, test in tree.args if value_in_sympy(test, point))
    if isinstance(tree, sp.Sum | sp.Product):
        ((index, *ends),) = tree.limits
        low, high = (value_in_sympy(end, point) for end in ends)
        assert low <= high + 1  # SymPy would not take it for empty
        terms = [value_in_sympy(tree.function, {**point, index.name: k}) for k in range(low, high + 1)]
        return (sp.Add if isinstance(tree, sp.Sum) else sp.Mul)(*terms)
    return tree.func(*(value_in_sympy(arg, point) for arg in tree.args)) if tree.args else tree


def round_trip(formula, x, y, m, a):
    point = {"x": x, "y": y, "m": m, "a": a}
    variables = {**VARIABLES, "z": "real"}
    claim = Claim("there", f"{formula} == z", variables=variables)
    if judge(claim.statement(), Point({**point, "z": 0})).status == "undefined":
        return
    tree = to_sympy(claim).conclusion
    try:
        value = value_in_sympy(tree.lhs, point)
    except TypeError:  # in a part that `and` or `or` never reached
        return
    back = Claim("back", tree, variables=variables)
    for shift, status in ((0, "holds"), (1, "fails")):
        at = Point({**point, "z": Fraction(value.p, value.q) + shift})
        assert [judge(each.statement(), at).status for each in (claim, back)] == [status, status]


@pytest.mark.parametrize("examples", [100, pytest.param(700, marks=pytest.mark.slow)])
def test_the_round_trip_keeps_the_value(examples):
    drawn = given(FORMULAS, NUMBERS, NUMBERS, st.integers(-3, 3), st.tuples(*[NUMBERS] * 7))
    settings(derandomize=True, deadline=None, max_examples=examples)(drawn(round_trip))()


@pytest.mark.parametrize(
    "name",
    "sqrt exp log log2 sin cos tan atan asin acos sinh cosh tanh gamma LambertW".split(),  # noqa: SIM905
)
def test_each_function_is_sympys(name):
    x = sp.Symbol("x", real=True)
    theirs = sp.log(x, 2) if name == "log2" else getattr(sp, name)(x)
    value = theirs.subs(x, sp.Rational(1, 3)).evalf(30)
    written = to_sympy(f"{name}(x) == 0", {"x": "real"}).conclusion.lhs
    assert abs(written.subs(x, sp.Rational(1, 3)).evalf(30) - value) < 1e-25
    back = Claim("back", sp.Abs(theirs - value, evaluate=False) < 1e-25)
    assert judge(back.statement(), Point({"x": Fraction(1, 3)})).status == "holds"


def test_nothing_is_evaluated():
    hypotheses, conclusion = to_sympy("x/x == 1 and x >= 0", {"x": "(0, 1]"})
    assert sorted(map(str, conclusion.args)) == ["Eq(x/x, 1)", "x >= 0"]
    assert list(map(str, hypotheses)) == ["0 < x", "x <= 1"]
    assert conclusion.free_symbols == {sp.Symbol("x", positive=True)}


@pytest.mark.parametrize(("bound", "verdict"), [("T", "proved"), ("T - 1", "refuted")])
def test_check_takes_it_back(bound, verdict):
    variables = {"T": "integer >= 1", "a": "sequence[T] of [0, 1]"}
    assert check(to_sympy(f"sum(a) <= {bound}", variables), effort="quick").verdict == verdict


def test_definitions_and_vectors():
    claim = Claim("c", "dot(u, -u) <= r", variables={"u": "vector[2]"}, define=["r = norm(2*u)"])
    hypotheses, conclusion = to_sympy(claim)
    u = sp.IndexedBase("u", real=True)
    at = {u[1]: 3, u[2]: 4}
    assert (hypotheses[0].rhs.doit().subs(at), conclusion.lhs.doit().subs(at)) == (10, -25)


def test_words_of_probability_come_back():
    claim = Claim("c", "P(A > 1) <= Var(A) + Cov(A, A) + E(A)", variables={"A": "random real"})
    assert Claim("back", to_sympy(claim).conclusion).statement().formula == claim.statement().formula


@pytest.mark.parametrize(
    ("text", "values"),
    [("max(a) >= a[1]", "sequence[3]"), ("diam(a) >= 0", "domain[2]"), ("E(a, 1) == a", "random real")],
)
def test_what_sympy_cannot_say(text, values):
    with pytest.raises(ClaimError, match="SymPy has nothing for"):
        to_sympy(text, {"a": values})
