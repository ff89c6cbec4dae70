import re
from functools import cache
from xml.etree import ElementTree

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from latex2mathml.converter import convert

from verify import Claim
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, make
from verify.language.reading.parser import parse
from verify.language.writing.layout import lay_out
from verify.language.writing.printing import to_text
from verify.language.writing.typesetting import to_latex

EVERY = "for t in range(1, T+1)"

# Each capital in braces is filled with an expression of that sort: Integer, Real, Vector or Boolean.
FORMS = {
    "I": "T; n; 1; 2; -3; {I} + {I}; {I} - {I}; {I} + 1; {I} - 1; {I}*{I}; {I} // {I}; {I} % {I}; floor({R})",
    "R": "x; y; 0.25; -1e-9; 1e12; pi; P_T; {I}; a[{I}]; a[2**{I}]; m[{I}, {I}]; {V}[{I}]; -{R}; {R} + {R}; "
    "{R} - {R}; {R}*{R}; {R}/{R}; {R}**y; x**-{R}; sqrt({R}); abs({R}); max({R}, {R}); log2({R}); "
    "{R} if {B} else {R}; dot({V}, {V}); norm({V}); f({V}); E(A*{R}); E(A, {I}); path({I}, {I}); size({V}); "
    "sum(a[t]*{R} for t in range({I}, {I})); sum({R} for t in range({I}, {I} + 1) if t > {I}); diam(X); "
    "prod(t + {R} for t in range(1, 2**n)); min(m[t, i]/{R} for t in range(1, T) for i in range(t, {I}))",
    "V": "u; v; g[{I}]; -{V}; {V} + {V}; {R}*{V}; {V}/{R}; proj(X, {V}); grad(f, {V}); 0 if {B} else {V}",
    "B": "x < y; True; {R} <= {R}; {R} > {R}; {R} != {R}; {V} == 0; {V} in X; {R} < {R} <= {R}; not {B}; "
    "{R} >= {R} == {R}; {B} and {B}; {B} or {B}; implies({B}, {B}); all({B} for t in range({I}, {I})); "
    "any(a[t] > {R} for t in range(1, oo) if {B}); all(t < {R} for t in range(-oo, oo)); surely({B}); "
    "convex(f, X, {R}); measurable(A, {I}); integrable(A); close(f, f, X, {R})",
}


def expression(random, sort, depth):
    forms = [
        form for form in FORMS[sort].split("; ") if ("{" in form) == bool(depth) or random.random() < 0.2
    ]
    form = random.choice([form for form in forms if depth or "{" not in form])
    return re.sub(r"\{(.)\}", lambda found: f"({expression(random, found[1], depth - 1)})", form)


TEXTS = st.builds(expression, st.randoms(use_true_random=True), st.sampled_from("RVB"), st.integers(1, 3))


def assert_renders(latex):
    assert not re.search(r"[<>|*$`]|operatorname|\\[^a-zA-Z ]", latex)
    assert latex.count("{") == latex.count("}")
    assert "\\" not in "".join(ElementTree.fromstring(convert(latex)).itertext())


@settings(derandomize=True, deadline=None, max_examples=400)
@given(text=TEXTS)
def test_text_round_trips_and_latex_renders(text, names):
    try:
        term = parse(text, names)
    except ClaimError:  # such as conditioning on a random round
        reject()
    assert parse(to_text(term, names), names) == term
    assert parse(to_text(term), names) == term
    assert_renders(to_latex(term, names))


@pytest.mark.parametrize(
    "text",
    [
        "x - (y - z) + x*(y/z)",
        "(-x)**2 - -y**2 + (x**y)**z + x**y**z",
        "x >= y > 0 and x != z",
        "0 <= x < 1 or not (x < y and x < z)",
        "(T - 1) % n + T // n + floor(T/n)",
        f"any(a[t] > a[t-1] {EVERY})",
        f"all(m[t, i] >= 0 {EVERY} for i in range(t, n) if i != t)",
        "x if x > 0 else y if y > 0 else (z if z > 0 else 0) + 1",
        "P_T + path(n, T + 1) + size(u - g[1])",
        "0.125 + 1e-30 + 1500 + 1e20",
        "f(u) + g[1][2] + E(A, T - 1) + max(x, y, z)",
    ],
)
def test_text_is_as_written(text, names):
    assert to_text(parse(text, names), names) == text


def test_bound_names_never_clash(names):
    t = Symbol("t#4", "int")
    term = parse(f"sum(a[t]*k {EVERY})", {**names, "k": t()})
    assert to_text(term) == "sum(a[s]*t for s in range(1, T+1))"
    assert to_text(make("add", t(), Symbol("t#5", "int")())) == "t + t2"


def test_a_function_whose_name_is_taken_prints_by_another():
    names = {name: Symbol(name, "real") for name in ("gamma", "E", "pi")}
    text = "Gamma(gamma) + expectation(E) + pi()*pi"
    assert to_text(parse(text, names), names) == text


def test_bare_notation_and_constants_are_not_folded():
    statement = Claim(
        "c",
        "x**2 <= c*x + 1/2",
        variables={"x": "real"},
        notation=["two = 2", "same = x", "h = 1/2"],
        constants={"c": "sqrt(3)"},
    ).statement()
    assert to_text(statement.conclusion, statement.names) == "x**2 <= sqrt(3)*x + 1/2"


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("eta/2*norm(g[T])**2", r"\frac{\eta}{2} \lVert g_{T} \rVert^{2}"),
        ("dot(u, v) < P_T", r"\langle u, v \rangle \lt P_{T}"),
        ("E(A**2, T - 1)", r"\mathbb{E}[A^{2} \mid \mathcal{F}_{T - 1}]"),
        ("x**(1/y)", "x^{1/y}"),
        ("x**(1/(2*y))", "x^{1/(2 y)}"),
        ("(x/y)**2", r"\left( \frac{x}{y} \right)^{2}"),
        ("2*3 + 2*(1/2) + x*-y", r"2 \cdot 3 + 2 \cdot \frac{1}{2} + x (-y)"),
        (f"sum(a[t] + 1 {EVERY})", r"\sum_{t=1}^{T} (a_{t} + 1)"),
        (f"sum(a[t] {EVERY})*x", r"\left( \sum_{t=1}^{T} a_{t} \right) x"),
        (f"x + sum(a[t] {EVERY})", r"x + \sum_{t=1}^{T} a_{t}"),
        ("x if x > 0 else 0", r"\begin{cases} x & \text{if } x \gt 0 \cr 0 & \text{otherwise} \end{cases}"),
        ("x/y/(z + 1)", r"\frac{x}{y (z + 1)}"),
        ("x*size(u)", r"x \cdot \mathrm{size}(u)"),
        ("lipschitz(f, X, x + 1)", r"\lVert \nabla f \rVert \le x + 1 \text{ on } X"),
        ("lipschitz(f, x)", r"\lVert \nabla f \rVert \le x \text{ on } \text{the whole space}"),
        ("convex(f, X, 0)", r"f \text{ is convex on } X \text{ with subgradient } \nabla f"),
        ("smooth(f, X, x)", r"f \text{ has the } x \text{-Lipschitz gradient } \nabla f \text{ on } X"),
        ("argmin(X, u, v)", r"\Pi_{\mathrm{argmin}_{X} \langle u, \cdot \rangle}(v)"),
        ("size(u)", r"\mathrm{size}(u)"),
    ],
)
def test_latex(text, latex, names):
    assert to_latex(parse(text, names), names) == latex


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.text(max_size=8) | st.sampled_from([r"\href{x}", "a}$<b>", "_", "a__b", "x_bar'", "input", "Alpha"])
)
def test_a_name_cannot_inject_anything(name):
    assert_renders(to_latex(Symbol(name, "real", 1)(parse("1", {}))))


def test_different_names_look_different():
    spellings = ["lam", "lambda", "eps", "varepsilon", "x0", "x_0", "x", "x_", "x'", "ab", "a_b"]
    names = {name: Symbol(name, "real") for name in spellings}
    shown = to_latex(parse(" + ".join(spellings), names), names).split(" + ")
    assert len(set(shown)) == len(spellings)


@cache
def example():
    return Claim(
        "example",
        "R_T <= c*R*sqrt(V[T])",
        variables={
            "T": "integer>=1",
            "D": "positive",
            "x0": "[-1,1)",
            "g": "noise sequence[T] of real",
            "w": "distribution[T]",
        },
        notation=[
            "R = 2*D",
            "unused = D + 1",
            "loss(n) = sum(g[t]*x[t] for t in range(1, n+1))",
            "R_T = loss(T)",
        ],
        define=["V[0] = 0", "V[t] = V[t-1] + g[t]**2", "x[0] = x0", "x[t] = x[t-1] - g[t]"],
        assume=["D >= 1"],
        constants={"c": "3"},
    ).statement()


def test_layout_as_text():
    layout = lay_out(example(), "text")
    assert layout.variables[:2] == ["T: integer >= 1", "D: real > 0"]
    assert layout.notation == ["R = 2*D", "loss(n) = sum(g[t]*x[t] for t in range(1, n+1))", "R_T = loss(T)"]
    assert layout.definitions[:2] == ["V[0] = 0", f"V[t] = V[t-1] + g[t]**2 {EVERY}"]
    assert (layout.hypotheses, layout.conclusion) == (["D >= 1"], "R_T <= 3*R*sqrt(V[T])")


def test_layout_as_latex():
    layout = lay_out(example(), "latex")
    assert layout.variables[:3] == [
        r"T \in \mathbb{Z}_{\ge 1}",
        r"D \in (0, \infty)",
        r"\mathrm{x0} \in [-1, 1)",
    ]
    assert layout.definitions[2] == r"x_{0} = \mathrm{x0}"
    for line in (*layout.variables, *layout.notation, *layout.definitions, layout.conclusion):
        assert_renders(line)


def test_a_quantifier_comes_before_what_it_binds():
    layout = lay_out(
        Claim(
            "c",
            "all(any(hit(t, s) for s in range(1, t+1)) for t in range(1, T+1)) and T >= 1",
            variables={"T": "integer>=1", "a": "sequence[T] of real"},
            notation=["hit(t, s) = b[t] >= a[s]"],
            define=["b[t] = 2*a[t] for t in range(1, T+1)"],
        ).statement(),
        "latex",
    )
    assert layout.conclusion.startswith(
        r"(\text{for all } 1 \le t \le T \text{:} \quad \text{there is } 1 \le s \le t \text{ such that } "
        r"\mathrm{hit}(t, s)) \text{ and }"
    )
    assert layout.definitions[0].startswith(r"\text{for } 1 \le t \le T \text{:} \quad b_{t} =")
    assert layout.variables[1] == r"a_{1}, \ldots, a_{T} \in \mathbb{R}"
    assert r"\text{ means }" in layout.notation[0]
