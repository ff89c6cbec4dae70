import json
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from verify import Claim
from verify.files import InputError
from verify.language.evaluation.enclosures import compare, enclose, exact_value
from verify.language.evaluation.points import Loss, Point, Region, Segment, Segments, Tree
from verify.language.reading.parser import parse
from verify.search.confirming.judging import judge
from verify.search.confirming.tracing import trace


def verdict(claim, variables=None, tree=None, define=(), assume=(), **values):
    variables = variables or dict.fromkeys(values, "real")
    statement = Claim("c", claim, variables=variables, define=define, assume=assume).statement()
    return judge(statement, Point(values, tree or Tree()))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(2)**2", "2"),
        ("sqrt(2)*sqrt(8)", "4"),
        ("(1 + sqrt(2))*(sqrt(2) - 1)", "1"),
        ("log(8)", "3*log(2)"),
        ("exp(log(7))", "7"),
        ("log(exp(1/3))", "1/3"),
        ("floor(log(2**31 - 1)/log(2))", "30"),
        ("ceil(log(8)/log(2))", "3"),
        ("floor(log2(2**70))", "70"),
        ("8**(2/3)", "4"),
        ("2**(1/3)*2**(2/3)", "2"),
        ("sin(pi)", "0"),
        ("sin(1/2)", "sin(2/4)"),
        ("gamma(5)", "24"),
        ("-7 % 3", "2"),
    ],
)
def test_exact_ties_are_seen(left, right):
    assert verdict(f"{left} == {right}").status == "holds"
    assert verdict(f"{left} < {right}").status == "fails"
    assert verdict(f"{left} + 10**(-80) <= {right}").status == "fails"


def test_a_tie_that_cannot_be_seen_refutes_nothing():
    for relation in ("==", "<", "!=", ">="):
        assert verdict(f"sin(1)**2 + cos(1)**2 {relation} 1").status == "undecided"
    assert verdict("(1 if sin(1)**2 + cos(1)**2 == 1 else 2) <= 1").status == "undecided"
    assert verdict("(1 if sin(1)**2 + cos(1)**2 == 1 else 2) <= 3").status == "holds"
    assert verdict("sin(1)**2 + cos(1)**2 == 1 or 1/0 > 0").status == "undecided"
    assert verdict("1 < 0", assume=["sin(1)**2 + cos(1)**2 > 1"]).status == "undecided"


@pytest.mark.parametrize(
    "term",
    [
        "1/x",
        "log(x)",
        "sqrt(x - 1)",
        "x**0",
        "x**x",
        "x**(-1)",
        "(x - 1)**(1/2)",
        "gamma(x - 2)",
        "tan(pi/2)",
    ],
)
def test_undefined_refutes_a_conclusion_but_only_fails_a_hypothesis(term):
    assert verdict(f"{term} <= 5", x=0).reason == "undefined"
    assert verdict("1 < 0", assume=[f"{term} <= 5"], x=0).status == "unmet"
    assert verdict(f"x == 0 or {term} <= 5", x=0).status == "holds"
    assert verdict(f"{term} <= 5 or x == 0", x=0).status == "undefined"
    assert verdict("x == 0", define=[f"unused = {term}"], x=0).status == "undefined"


def test_the_ratio_is_that_of_the_tightest_inequality():
    assert verdict("x <= 4 and -x*4 <= -3 and x == 1", x=1).ratio == 0.75
    assert verdict("x <= 4 and (x <= 1 or x >= 2)", x=1).ratio is None


def test_ranges():
    variables = {"T": "integer>=0", "a": "sequence[T] of real"}
    assert verdict("a[T+1] >= 0", variables, T=1, a=(1,)).reason == "index out of range"
    assert verdict("sum(a[t] for t in range(1, T+1)) == 0", variables, T=0, a=()).status == "holds"
    assert verdict("max(a[t] for t in range(1, T+1)) >= 0", variables, T=0, a=()).reason == "undefined"
    assert verdict("any(1/a[t] > 0 for t in range(1, T+1))", variables, T=2, a=(1, 0)).status == "undefined"
    assert verdict("1 < 0", variables, T=2, a=(1,)).status == "unmet"
    assert verdict("1 < 0", variables, T=F(1, 2), a=()).status == "unmet"


def test_huge_numbers_take_bounded_effort():
    assert verdict("x**x**x >= 1", x=99).status == "holds"
    assert verdict("floor(exp(exp(x))) >= 1", x=1000).status == "undecided"
    assert verdict("sum(t for t in range(3**T)) >= 0", {"T": "integer"}, T=50).status == "undecided"


def test_a_long_recurrence_needs_no_recursion_and_its_rationals_stay_short():
    define = ["y[0] = 1/3", "y[t] = y[t-1]*(1 - y[t-1]/t) for t in range(1, T+1)"]
    arguments = {"variables": {"T": "integer>=1"}, "define": define, "T": 5000}
    assert verdict("y[T] < 1/10", assume=["y[T] > 0"], **arguments).status == "holds"
    assert verdict("y[T] < 1/20", **arguments).status == "fails"


def test_an_irrational_that_a_hypothesis_fixes():
    assume = ["y == exp(x) + sin(x)"]
    assert verdict("y < 3", assume=assume, x=1, y=None).status == "fails"
    assert verdict("y < 3", assume=assume, x=1, y=4).status == "unmet"
    assert verdict("y < 3", x=1, y=None).status == "unmet"


def test_expectations_are_exact_on_a_tree():
    rare = F(1, 10**30)
    tree = Tree(((0, 2), (1, 2)), (rare, 1 - rare, F(1, 2), F(1, 2)))
    arguments = {"variables": {"A": "random real"}, "tree": tree, "A": (1 / rare, 0, 3, 3)}
    for true in ["E(A) == 2", "E(A, -1) == 2", "E(A, 1) == A", "E(A, 0) == 1 or A == 3", "measurable(A, 1)"]:
        assert verdict(true, **arguments).status == "holds"
    for false in ["measurable(A, 0)", "E(A, 0) == 2", "A <= 3"]:
        assert verdict(false, **arguments).status == "fails"
    assert verdict("A == 0 or E(1/A, 1) > 0", **arguments).status == "undefined"


def test_domains_and_losses():
    variables = {"X": "domain[2]", "f": "loss[2]", "v": "vector[2]"}

    def status(claim, X, **loss):
        return verdict(claim, variables, X=X, f=Loss((3, 4), (0, 0), **loss), v=(3, 4)).status

    ball, box, simplex = Region("ball", (1,)), Region("box", (-1, -1, 1, 1)), Region("simplex")
    assert status("proj(X, v) == v/5 and argmin(X, v, v) == -v/5 and diam(X) == 2", ball) == "holds"
    assert status("proj(X, v/10)[1] == 9/20 and argmin(X, v, v)[1] == 1", simplex) == "holds"
    assert status("v in X", box) == "fails"
    assert status("lipschitz(f, X, 7) and smooth(f, X, 2) and convex(f, X, 2)", ball, curvature=2) == "holds"
    for false in ["lipschitz(f, X, 6)", "smooth(f, X, 1)", "convex(f, X, 3)"]:
        assert status(false, ball, curvature=2) == "fails"
    assert status("convex(f, X, 0)", box, kink=-1) == "fails"
    assert status("smooth(f, X, 100)", box, kink=1) == "fails"


def test_adahedge_against_mpmath(hedge):
    m = tuple((F(t % 5 - 2, 3), F((-1) ** t, t)) for t in range(1, 41))
    with mpmath.workdps(60):
        lam, totals = mpmath.mpf(0), [0, 0]
        for row in m:
            row = [mpmath.mpf(each.numerator) / each.denominator for each in row]
            w = [mpmath.exp(-total / lam) if lam else mpmath.mpf(1) for total in totals]
            w = [each / sum(w) for each in w]
            mix = lam * mpmath.log(mpmath.fdot(w, [mpmath.exp(-x / lam) for x in row])) if lam else -min(row)
            lam += (mpmath.fdot(w, row) + mix) / mpmath.log(2)
            totals = [total + x for total, x in zip(totals, row, strict=True)]
    traced = trace(hedge.statement(), Point({"T": 40, "M": 2, "m": m}))
    assert traced["w"].shape == (40, 2)
    assert traced["lam"][-1] == pytest.approx(float(lam), rel=1e-14)


@pytest.mark.parametrize("name", ["sqrt", "exp", "log", "sin", "cos", "tan", "atan", "gamma", "lambertw"])
def test_functions_against_mpmath(name):
    with mpmath.workdps(90):
        expected = getattr(mpmath, name)(mpmath.mpf(7) / 3)
        assert abs(mpmath.mpf(enclose(parse(f"{name}(7/3)", {})).str(70, radius=False)) - expected) < 1e-60


def test_closed_terms():
    assert exact_value(parse("sqrt(8)/sqrt(2)", {})) == 2
    assert exact_value(parse("sqrt(2)", {})) is None
    assert [compare(parse("sqrt(8)", {}), parse(t, {})) for t in ("2*sqrt(2)", "3", "2")] == [0, -1, 1]
    with pytest.raises(InputError, match="division by zero"):
        enclose(parse("1/0", {}))


def test_a_construction_is_stored_small_and_means_its_entries(block):
    g = Segments((Segment(5, ((F(1),), (F(-1),)), F(2)), Segment(2, ((F(1, 10**9),),))))
    values = {"d": 1, "X": Region("box", (0, 1)), "T": 7, "g": g, "x0": (1,), "u": ((0,),) * 7}
    statement = block.statement()
    stored = json.loads(json.dumps(Point(values).to_json()))
    point = Point.from_json(stored, statement)
    assert point == Point(values)
    assert np.array_equal(trace(statement, point)["g"][:, 0], [1, -1, 2, -2, 4, 1e-9, 1e-9])
    for name, bad in [("T", "1e99999"), ("T", 0.5), ("x0", "1"), ("X", {"kind": "cone"}), ("g", {})]:
        with pytest.raises(InputError, match=f"bad value for {name}"):
            Point.from_json({**stored, "values": {**stored["values"], name: bad}}, statement)
    with pytest.raises(InputError, match="format 1"):
        Point.from_json({**stored, "format": 3}, statement)


def test_losses_can_repeat_but_not_grow():
    statement = Claim(
        "c", "f[9](v) <= 1", variables={"f": "sequence[9] of loss[1]", "v": "vector[1]"}
    ).statement()
    for growth, status in [(1, "fails"), (2, "unmet")]:
        point = Point({"f": Segments((Segment(9, (Loss((2,), (0,)),), F(growth)),)), "v": (1,)})
        assert judge(statement, Point.from_json(point.to_json(), statement)).status == status


def test_what_lacks_an_index_is_still_computed_for_each_of_the_others():
    a, b = (F(1), F(-2), F(5)), (F(3), F(7))
    total = sum((x * x + t) * (y * y - i) * (t + i) for t, x in enumerate(a, 1) for i, y in enumerate(b, 1))
    term = "sum((a[t]*a[t] + t)*(b[i]*b[i] - i)*(t + i) for t in range(1, 4) for i in range(1, 3))"
    variables = {"a": "sequence[3] of real", "b": "sequence[2] of real"}
    for value, status in ((total, "holds"), (total + 1, "fails")):
        assert verdict(f"{term} == {value}", variables, a=a, b=b).status == status
