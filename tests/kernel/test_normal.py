"""A normal form has the value of its term: checked by an evaluator that shares no code with the kernel."""

import math
import operator
import random
from fractions import Fraction

import pytest

from verify.kernel import KernelError
from verify.kernel.normal import normal


class Vector(tuple):
    def __add__(self, other):
        return Vector(map(operator.add, self, other))

    def __mul__(self, factor):
        return Vector(entry * factor for entry in self)

    __rmul__ = __mul__


ORIGIN = Vector((0, 0))


def inverse(x):
    return 1 / Fraction(x) if x else 0


def opaque(op):
    """Any function will do for one that the normal form knows nothing about."""
    return lambda *args: Fraction(random.Random(f"{op}{[Fraction(a) for a in args]}").randint(-9, 9), 2)


def norm(v):
    """Exact, because the test's vectors lie on the line through (3, 4)."""
    return abs(v[0]) * Fraction(5, 3)


OPERATORS = {
    "add": operator.add,
    "sub": lambda a, b: a + b * -1,
    "neg": lambda a: a * -1,
    "mul": operator.mul,
    "div": lambda a, b: a * inverse(b),
    "pow": lambda a, n: a ** int(n) if n > 0 else inverse(a) ** int(-n),
    "dot": lambda v, w: sum(map(operator.mul, v, w)),
    "norm": norm,
    "zero": lambda: ORIGIN,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "not": operator.not_,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "implies": lambda a, b: not a or b,
    **{"abs": abs, "min": min, "max": max, "floor": math.floor, "ceil": math.ceil},
    "whole": math.floor,
    **{"le": operator.le, "lt": operator.lt, "eq": operator.eq, "tan": opaque("tan")},
}


def value(term, seed, bound=()):
    if term.op == "num":
        return term.data
    if term.op == "bound":
        return bound[-1 - term.data]
    if term.op == "forall":
        return all(value(term.args[0], seed, (*bound, k)) for k in range(-4, 6))
    if term.op in ("sum", "prod"):
        low, high = (int(value(limit, seed, bound)) for limit in term.args[:2])
        terms = [value(term.args[2], seed, (*bound, k)) for k in range(low, high + 1)]
        return math.prod(terms) if term.op == "prod" else sum(terms, ORIGIN if term.sort == "vector" else 0)
    args = [value(arg, seed, bound) for arg in term.args]
    if term.op != "var":
        return OPERATORS[term.op](*args)
    drawn = random.Random(f"{seed}{term.data.name}{[int(a) for a in args]}").randint(-2, 3)
    return {"int": drawn, "real": Fraction(drawn, 2), "vector": Vector((3 * drawn, 4 * drawn))}[term.sort]


GRAMMAR = {
    "N": [
        *("x", "y", "{I}", "0", "1", "2/3", "-2", "a[{I}]"),
        *(
            "{N} + {N}",
            "{N} - {N}",
            "{N}*{N}",
            "{N}/{N}",
            "1/(x*{N} + x*{N})",
            "-{N}",
            "{N}**2",
            "{N}**(-1)",
            "{N}**(-2)",
        ),
        *(
            "abs({N})",
            "min({N}, {N})",
            "max({N}, {N})",
            "floor({N})",
            "ceil({N})",
            "whole({N})",
            "tan({N})",
            "{N} if {B} else {N}",
        ),
        *("dot({V}, {V})", "norm({V})", "norm({V})**2", "norm({V})**3", "norm({V})**4"),
        *("sum({N} for {k} in range({I}, {I}))", "prod({N} for {k} in range({I}, {I}))"),
    ],
    "I": ["n", "m", "1", "{j}", "{j}", "{j} + 1", "n - 1"],
    "V": [
        "u",
        "v",
        "g[{I}]",
        "{V} + {V}",
        "{V} - {V}",
        "{N}*{V}",
        "{V}/{N}",
        "sum({V} for {k} in range({I}, {I}))",
    ],
    "B": [
        *(
            "x <= y",
            "True",
            "False",
            "{N} <= {N}",
            "{N} < {N}",
            "{N} == {N}",
            "{V} == {V}",
            "not {B}",
            "{B} and {B}",
        ),
        *("{B} or {B}", "implies({B}, {B})", "all({B} for {k} in range({I}, {I}))"),
    ],
}
LEAVES = {"N": 8, "I": 7, "V": 3, "B": 3}


def sample(kind, rng, depth, indices=()):
    shape = rng.choice(GRAMMAR[kind] if depth > 0 else GRAMMAR[kind][: LEAVES[kind]])
    index = f"k{len(indices)}"
    shape = shape.replace("{j}", rng.choice([*indices, "n"])).replace("{k}", index)
    first, *rest = shape.split("{")
    for place, piece in enumerate(rest):
        inside = (*indices, index) if place == 0 and " for " in shape else indices
        first += f"({sample(piece[0], rng, depth - 1, inside)}){piece[2:]}"
    return first


@pytest.mark.parametrize("kind", "NVB")
def test_a_normal_form_has_the_value_of_its_term(term, kind):
    rng = random.Random(kind)
    for _ in range(400):
        text = sample(kind, rng, 3)
        written = term(text)
        assert normal(normal(written)) == normal(written), text
        for seed in range(4):
            assert value(written, seed) == value(normal(written), seed), text


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("(x + y)**2", "x*x + 2*x*y + y**2"),
        ("a[n + 1 - 1]", "a[n]"),
        ("1/(2*x*y + 2*x)", "1/2/x/(y + 1)"),
        ("1/(1/x)", "x"),
        ("norm(u - v)**2", "dot(u, u) - 2*dot(v, u) + dot(v, v)"),
        ("norm(2*u - 2*v)", "2*norm(v - u)"),
        ("norm(u - u)", "0"),
        (
            "sum(x*a[k] + b[k] for k in range(1, n))",
            "x*sum(a[j] for j in range(1, n)) + sum(b[k] for k in range(1, n))",
        ),
        ("min(x, y) + max(x, y)", "min(y, x) + max(y, x)"),
        ("-x + abs(-2) + min(1, 2) + max(1, 2)", "5 - x"),
        ("ceil(n) + a[n**(1 + 1)]", "n + a[n*n]"),
        ("diam(X)*(x + x)", "2*x*diam(X)"),
        ("not (x < y and not u in X)", "y <= x or u in X"),
        ("floor(n + 1) + ceil(5/2) + floor(-1/2)", "n + 3"),
        ("whole(n + 1) + whole(x)", "n + 1 + floor(x)"),
        ("a[2**(1 + 1)] + a[2**n]", "a[4] + a[floor(2**n)]"),
        ("x**(1/2) + 1**x + sqrt(9/4) + sqrt(0)", "sqrt(x) + 5/2"),
        ("exp(0) + 2*cos(0) + log(1) + log2(1) + sin(0) + atan(0)", "3"),
        ("x**64", "(x**8)**8"),
        ("x if 1 < 2 else y", "x"),
        ("not (x <= y or n == 1)", "2*y < 2*x and 1 != n"),
        ("surely(x > 0)", "x > 0"),
        ("all(1 > 0 for k in range(1, n))", "True"),
    ],
)
def test_the_same(term, left, right):
    assert normal(term(left)) == normal(term(right))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("x/x", "1"),
        ("x**0", "1"),
        ("0**0", "1"),
        ("0**x", "0"),
        ("1/0", "1"),
        ("sqrt(x)**2", "x"),
        ("sqrt(x**2)", "x"),
        ("sqrt(2)", "1"),
        ("sqrt(1/2)", "1"),
        ("sqrt(-4)", "2"),
        ("x**(3/2)", "x**3"),
        ("x**(1/3)", "sqrt(x)"),
        ("log(0)", "0"),
        ("floor(x)", "x"),
        ("whole(x)", "x"),
        ("E(x*A)", "x*E(A)"),
        ("surely(A > 0)", "A > 0"),
        ("x > 0", "x >= 0"),
    ],
)
def test_not_the_same(term, left, right):
    assert normal(term(left)) != normal(term(right))


def test_an_enormous_product_is_refused(term):
    wide = " + ".join(f"a[{k}]" for k in range(40))
    with pytest.raises(KernelError, match="too many terms"):
        normal(term(f"({wide})**2*({wide} + x)**2"))
