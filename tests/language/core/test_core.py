"""What the kernel relies on: substitution without capture, definitions that have a solution, definedness."""

import pytest

from verify import Claim
from verify.language.core.binding import Family, assign, body_at, replace, substitute
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, TermError
from verify.language.reading.parser import parse
from verify.language.writing.printing import to_text

EVERY = "for t in range(1, T+1)"
VARIABLES = {
    **{
        "T": "integer>=1",
        "n": "integer",
        "x": "real",
        "y": "real",
        "A": "random real",
        "N": "random integer",
    },
    **{"a": "sequence[T] of real", "d": "integer>=1", "g": "sequence[T] of vector[d]"},
}


def statement(claim="True", **parts):
    return Claim("c", claim, variables=VARIABLES, **parts).statement()


def test_a_substituted_value_is_not_captured(names):
    t = Symbol("t", "int")
    result = assign(parse(f"sum(t*n {EVERY})", names), {names["n"]: t()})
    assert result == parse("sum(s*t for s in range(1, T+1))", {**names, "t": t})


def test_a_family_with_a_binder_takes_a_bound_index(names):
    k = Symbol("k", "int")
    family = Family((k,), parse("sum(s*k for s in range(1, k+1))", {"k": k}))
    result = substitute(parse(f"sum(a[t+1] {EVERY})", names), {names["a"]: family})
    assert result == parse(f"sum(sum(s*(t+1) for s in range(1, (t+1)+1)) {EVERY})", names)


def test_substitution_is_simultaneous(names):
    x, y = names["x"], names["y"]
    assert assign(parse("x - y", names), {x: y(), y: x()}) == parse("y - x", names)


@pytest.mark.parametrize("text", ["E(x)", "E(A*x, 1)", "surely(x > 0)", "measurable(x, 1)", "integrable(x)"])
def test_a_random_value_cannot_enter_an_expectation(text, names):
    with pytest.raises(TermError, match="random"):
        assign(parse(text, names), {names["x"]: names["A"]()})


def test_a_random_index_cannot_enter_an_expectation(names):
    random_index = Symbol("N", "int", random=True)()
    with pytest.raises(TermError, match="random"):
        body_at(parse(f"all(E(a[t]) == a[t] {EVERY})", names), random_index)
    k = Symbol("k", "int")
    with pytest.raises(TermError, match="random"):
        substitute(names["a"](random_index), {names["a"]: Family((k,), parse("E(A*k)", {**names, "k": k}))})


def test_equality_in_one_outcome_is_not_used_under_an_expectation(names):
    term = replace(parse("A + E(A)", names), names["A"](), names["x"](), in_every_outcome=False)
    assert term == parse("x + E(A)", names)


def test_a_real_cannot_replace_an_integer(names):
    with pytest.raises(TermError):
        assign(parse("floor(n)", names), {names["n"]: names["x"]()})


@pytest.mark.parametrize(
    "define",
    [
        ["v = v + 1"],
        ["v = w + 1", "w = v"],
        ["v[t] = v[t] + 1"],
        ["v[t] = v[t+1] + 1"],
        ["v[t] = v[T] + 1"],
        ["v[t] = v[1] + 1"],
        ["v[t] = v[2*t - 1] + 1"],
        ["v[0] = v[1] + 1", "v[t] = v[t-1]"],
        ["v[t] = w[t+1] + 1", "w[t] = v[t-1]"],
        ["v[t] = 1 + sum(v[s] for s in range(1, t+1))"],
        ["v[t] = 1 + sum(v[t] for t in range(1, T+1))"],
        ["v[t] = 1 + sum(sum(v[r] for r in range(1, s+2)) for s in range(1, t))"],
        ["v[t] = 1 if all(v[s] == 0 for s in range(1, oo)) else 0"],
        ["v[t] = 1 if any(v[s] == 0 for s in range(1, t+1)) else 0"],
        ["v[t] = 1 for t in range(1, v[1] + 1)"],
        ["v[t, i] = v[i, t] + 1 for t in range(1, T+1) for i in range(1, T+1)"],
        ["v[0, i] = v[i - 1, i] + 1 for i in range(1, T+1)"],
        ["v[t] = w + 1", "w = v[1]"],
        ["v[t] = 1 + v[t-1] for t in range(n, T)", "w = v[n] + w"],
    ],
)
def test_circular_definitions_are_refused(define):
    with pytest.raises(ClaimError, match="circular"):
        statement(define=define)


@pytest.mark.parametrize(
    "define",
    [
        ["v = 1", "v = 2"],
        ["v[0] = 1", "v[0] = 2"],
        ["v[1] = 1", f"v[t] = 2 {EVERY}"],
        ["v[2] = 1", f"v[t+1] = 2 {EVERY}"],
        ["v[t] = 1", "v[t+1] = 2"],
        ["v[0] = 1", "v[t] = 2 for t in range(n, T)"],
        ["x = 1"],
    ],
)
def test_nothing_is_defined_twice(define):
    with pytest.raises(ClaimError, match="twice"):
        statement(define=define)


@pytest.mark.parametrize(
    ("define", "message"),
    [
        (["v[2*t] = t"], "first index"),
        (["v[t, t] = 1"], "first index"),
        (["v[t] = t + i for t in range(1, T) for i in range(1, T)"], "first index"),
        (["v[T] = 1"], "T is declared"),
        (["v[0] = 1", "v[t, i] = 1"], "different number of indices"),
        (["v[0] = 1", "v[t] = g[t]"], "a number here, but a vector elsewhere"),
        (["v = x > 0"], "under notation"),
        (["v(t) = t"], "under notation"),
        (["v + 1 = 2"], "expected `name = "),
        (["v[t] = 1 for t in range(1, N)"], "what kind"),
    ],
)
def test_malformed_definitions(define, message):
    with pytest.raises(ClaimError, match=message):
        statement(define=define)


@pytest.mark.parametrize(
    ("define", "sort", "random"),
    [
        (["v[0] = 0", "v[t] = v[t-1] + sign(a[t])"], "int", False),
        (["v[0] = 0", "v[t] := v[t-1] + |g[t][1]|"], "real", False),
        (["v[0] = 0", "v[t] = v[t-1] + g[t]"], "vector", False),
        (["v = sum(g)/len(g)"], "vector", False),
        (["v = max(‖h‖ for h in g)"], "real", False),
        (["v[0] = 0", "v[t] = w[t-1]", "w[t] = v[t] + A"], "real", True),
        (["v = E(A)"], "real", False),
        (["v = E(A, 1)"], "real", True),
    ],
)
def test_the_kind_of_a_definition_is_inferred(define, sort, random):
    symbol = statement(define=define).names["v"]
    assert (symbol.sort, symbol.random) == (sort, random)


@pytest.mark.parametrize(
    ("claim", "conditions"),
    [
        ("x/y > 0", ["y != 0"]),
        ("0*(1/0) == 0", ["0 != 0"]),
        ("x % y + n // T > 0", ["y != 0", "T != 0"]),
        ("sqrt(x) > log(y)", ["0 < y", "0 <= x"]),
        ("log(2, x) > 0", ["0 < 2", "0 < x", "log(x) != 0"]),
        ("x**0 == 1", ["x != 0"]),
        ("x**-2 > 0", ["x != 0"]),
        ("factorial(n) > 0", ["0 < n + 1 or floor(n + 1) != n + 1"]),
        ("tanh(x) < 1", ["exp(x) + exp(-x) != 0"]),
        ("y == 0 or x/y > 0", []),
        ("x/y > 0 or y == 0", ["y != 0"]),
        ("(1/y if x > 0 else 0) > 0", ["implies(x > 0, y != 0)"]),
        ("a[n] > 0", ["1 <= n", "n <= T"]),
        ("g[1][n] > 0", ["1 <= 1", "1 <= T", "1 <= n", "n <= d"]),
        ("max(t for t in range(1, n+1)) > 0", ["1 <= n"]),
        (f"sum(a[t+1] {EVERY}) > 0", [f"all(1 <= t + 1 {EVERY})", f"all(t + 1 <= T {EVERY})"]),
        ("E(1/A) > 0", ["surely(A != 0)", "integrable(1/A)"]),
    ],
)
def test_definedness(claim, conditions):
    assert list(map(to_text, statement(claim).obligations)) == conditions


def test_a_definition_must_be_defined_even_if_unused():
    assert list(map(to_text, statement(define=["v = 1/x"]).obligations)) == ["x != 0"]
