import itertools
from fractions import Fraction

import pytest

from verify import Claim
from verify.audit.checking import Options, check_claim
from verify.language.core.errors import ClaimError
from verify.language.evaluation.points import Point
from verify.language.writing.layout import lay_out
from verify.search.confirming.judging import judge

SEQUENCES = {
    "T": "integer >= 1",
    "n": "integer >= 1",
    "a": "sequence[T] of [0,1]",
    "b": "sequence[n] of real",
}


def verdict(text, **parts):
    return check_claim(Claim("c", text, **parts), Options("quick")).verdict


@pytest.mark.parametrize(
    ("define", "last"),
    [
        (["m[t] = sum(a[s] for s in range(t, T+1))/(T - t + 1)"], "T+1"),
        (["m[t] = max(a[s] for s in range(t+1, T+1))"], "T"),
        (["m[t] = a[t] + sum(a[s] for s in range(t+1, T+1))"], "T+1"),
        (["m[t] = 1/sum(a[s] for s in range(t, min(t + n, T) + 1))"], "T+1"),
        (["m[t] = sum(a[s] for s in range(t, min(t + n, T) + 1))"], "oo"),
        (["m[t] = sum(a[s] for s in range(t, t + n))"], "T-n+2"),
        (["m[t] = a[T + 1 - t]"], "T+1"),
        (["m[t] = a[2*t]"], "T // 2+1"),
        (["m[t] = a[t]*b[t]"], "min(T, n)+1"),
        (["m[t] = a[t] + (a[t + n] if t + n <= T else 0)"], "T+1"),
        (["m[t] = d[t]*a[t]", "d[t] = a[t+1] - a[t]"], "T"),
        (["m[t] = a[t] + (d[t] if t < T else 0)", "d[t] = a[t+1] - a[t]"], "T+1"),
        (["m[t] = 2*c[t]", "c[1] = 1", "c[2] = 5"], "3"),
        (["m[t] = v[t]**2"], "n+1"),
        (["m[t] = x[t-1] + a[t]", "x[0] = 0", "x[t] = m[t]*b[t]"], "min(T, n+1)+1"),
        (["m[t] = sum(a)/t"], "oo"),
        (["m[t] = sum(a[s] for s in range(t, T+1))"], "oo"),
        (["m[t] = sqrt(sum(a[s]**2 for s in range(t, T+1)))"], "oo"),
        (["m[t] = a[2*t] if 2*t <= T else 0"], "oo"),
        (["m[t] = a[2*t] if n > 1 else 0"], "T // 2+1"),
        (["m[t] = 1 if a[2*t] > 0 and 2*t <= T else 0"], "T // 2+1"),
        (["m[t] = m[t-1] + (0 if t > T else a[T + 1 - t])", "m[0] = 0"], "oo"),
        (["m[t] = c[t] if t <= 2 else 0", "c[1] = 1", "c[2] = 5"], "oo"),
        (["m[t] = a[t] + S[t+1]", "S[t] = sum(a[s] for s in range(t, T+1))"], "T+1"),
        (["m[t] = 1/S[t]", "S[t] = sum(a[s] for s in range(t, T+1))"], "T+1"),
        (["m[t] = 1/(1 + S[t])", "S[t] = sum(a[s] for s in range(t, T+1))"], "oo"),
    ],
)
def test_where_an_implicit_range_ends(define, last):
    statement = Claim("c", "True", variables={**SEQUENCES, "v": "vector[n]"}, define=define).statement()
    assert next(line for line in lay_out(statement).definitions if "m[t] =" in line).endswith(
        f" for t in range(1, {last})"
    )


@pytest.mark.parametrize(
    ("define", "shown"),
    [
        (["m[t] = Sum(a[s], (s, t, T))"], "sum(a[s] for s in range(t, T+1)) for t in range(1, T+1)"),
        (["m[t] = Product(s, (s, 1, t))"], "prod(s for s in range(1, t+1)) for t in range(1, oo)"),
        (
            ["m[t] = Sum(s, (s, t, T))"],
            "sum(s for s in range(t, T+1)) if t <= T + 1 else -sum(s for s in range(T+1, t))"
            " for t in range(1, oo)",
        ),
    ],
)
def test_sympys_limits_in_a_definition(define, shown):
    statement = Claim("c", "True", variables=SEQUENCES, define=define).statement()
    assert lay_out(statement).definitions == [f"m[t] = {shown}"]


def test_a_second_index_needs_an_end():
    with pytest.raises(ClaimError, match="give the ranges of m"):
        Claim("c", "True", variables=SEQUENCES, define=["m[t, i] = a[t]*i"]).statement()


def test_a_maximum_over_pairs_shows_the_range_that_has_pairs():
    text = "max(a[j] - a[i] for i in range(1, T+1) for j in range(i+1, T+1)) <= 1"
    shown = lay_out(Claim("c", text, variables=SEQUENCES).statement()).conclusion
    assert shown == "max(max(a[j] - a[i] for j in range(i+1, T+1)) for i in range(1, T)) <= 1"


@pytest.mark.parametrize("inner", ["range(i+1, T+1)", "range(i*i+1, T+1)"])
def test_a_minimum_over_pairs_is_undefined_only_without_pairs(inner):
    text = f"min(j - i for i in range(1, T+1) for j in {inner}) == 1"
    statement = Claim("c", text, variables={"T": "integer"}).statement()
    statuses = [judge(statement, Point({"T": T})).status for T in (0, 1, 2, 5)]
    assert statuses == ["undefined", "undefined", "holds", "holds"]


@pytest.mark.parametrize(
    "loops",
    [
        "for i in range(1, T+1) for j in range(s[i], s[i] + 3 - i)",
        "for i in range(1, T+1) for j in range(1, 3 - i + s[i] - s[i])",
        "for i in range(1 + 0*(1//m), T+1) for j in range(2, i+1)",
        "for i in range(1 + 1//m - 1//m, T+1) for j in range(2, i+1)",
        "for i in range(1, T + 1 + 0*s[T]) for j in range(i+1, T+1)",
        "for i in range(1, T+1) for j in range(i, T//m) for k in range(1//j, 1//j + 2 - i)",
        "for i in range(1, T+1) for j in range(i + s[1], T//m + 1)",
    ],
)
def test_a_maximum_over_tuples_reads_every_limit_that_python_reads(loops):
    text = f"max(i + j {loops}) < 99"
    variables = {"T": "integer", "m": "integer", "s": "sequence[2] of integer"}
    statement = Claim("c", text, variables=variables).statement()
    for T, m in itertools.product(range(5), (-1, 0, 1)):
        try:
            expected = eval(text, {"T": T, "m": m, "s": {1: 1, 2: 0}}) and "holds"
        except (ZeroDivisionError, KeyError, ValueError):
            expected = "undefined"
        assert judge(statement, Point({"T": T, "m": m, "s": (1, 0)})).status == expected, (T, m)


def test_a_limit_that_cancels_must_still_be_defined():
    text = "max(1 for i in range(1 + 1//m - 1//m, n+1) for j in range(2, i+1)) == 1"
    assert verdict(text, variables={"n": "integer >= 2", "m": "integer"}) == "refuted"


@pytest.mark.parametrize("guard", ["k >= x", "x <= k <= 3", "-3 <= k <= x"])
def test_a_real_guard_is_no_limit(guard):
    def status(body):
        text = f"all({body} for k in range(-oo, oo) if {guard})"
        return judge(
            Claim("c", text, variables={"x": "real"}).statement(), Point({"x": Fraction(1, 2)})
        ).status

    assert (status("k != x"), status("abs(k) != 1")) == ("undecided", "fails")


def test_verdicts_that_rest_on_the_reading():
    assert verdict("k == 1", variables={"N": "integer >= 1", "k": "N + 1 >= k >= 1"}) == "refuted"
    assert verdict("R - r <= 1", variables={"R": "positive", "r": "R - 1 <= r <= R"}) == "proved"
    assert verdict("all(ceil(x) <= k for k in range(-oo, oo) if k >= x)", variables={"x": "real"}) == "proved"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2*\nu <= 2", r"was this \\nu"),
        ("\tan(u) <= 2", r"was this \\tan"),
        ("\alpha <= 2", r"\\a has turned into a control character"),
        ("pow([u, 2]) >= 0", "square brackets"),
    ],
)
def test_text_that_python_has_changed_or_that_only_looks_like_a_call(text, message):
    with pytest.raises(ClaimError, match=message):
        Claim("c", text, variables={"nu": "[2,3]", "u": "[0,1]"}).statement()
