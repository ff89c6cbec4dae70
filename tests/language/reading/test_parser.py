import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import Claim
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, num
from verify.language.reading.parser import Notation, parse

EVERY = "for t in range(1, T+1)"


def value(term):
    """Of a term without variables, by Python's own arithmetic."""
    if term.op == "num":
        return term.data
    if term.op == "ite":
        return value(term.args[1] if value(term.args[0]) else term.args[2])
    x, y, *_ = (*map(value, term.args), None, None)
    rules = {"add": lambda: x + y, "sub": lambda: x - y, "mul": lambda: x * y, "div": lambda: Fraction(x) / y}
    rules |= {"pow": lambda: Fraction(x) ** y, "neg": lambda: -x, "abs": lambda: abs(x), "lt": lambda: x < y}
    rules |= {"max": lambda: max(x, y), "min": lambda: min(x, y)}
    return rules[term.op]() if term.op in rules else getattr(math, term.op)(x)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2*x^2 + 1", "(2*(x**2)) + 1"),
        ("-x^2", "-(x**2)"),
        ("x^y^z", "x**(y**z)"),
        ("x^-1*y", "(x**(-1))*y"),
        ("x^1/2", "(x**1)/2"),
        ("x^{1/y}", "x**(1/y)"),
        ("-x² + y⁻¹·z¹⁰", "-(x**2) + (y**(-1))*(z**10)"),
        ("xⁿ", "x**n"),
        ("a[1]²", "a[1]**2"),
        ("x − y ≤ z × 2 ÷ 3", "x - y <= z*2/3"),
        ("x ≥ y ∧ ¬ x ≠ z ∨ u ∈ X", "(x >= y and (not (x != z))) or (u in X)"),
        ("x\u00a0<=\t\n y", "x <= y"),
        ("√x + √(x + y)*2", "sqrt(x) + sqrt(x + y)*2"),
        ("½*x", "1/2*x"),
        ("ln(x) + Min(x, y) + Abs(z)", "log(x) + min(x, y) + abs(z)"),
        ("η*x", "eta*x"),
        ("e^x + e + π", "exp(x) + exp(1) + pi"),
        ("x = y", "x == y"),
        ("E**x + E + Rational(1, 3)", "exp(x) + exp(1) + 1/3"),
        ("Or(Eq(x, y), And(Ne(x, 1), Not(Gt(x, z))))", "x == y or (x != 1 and not x > z)"),
        (
            "Piecewise(((x + 1)*y, x > 0), (z, Le(y, 0)), (0, True))",
            "(x + 1)*y if x > 0 else z if y <= 0 else 0",
        ),
        ("Sum((j + k), (j, k, 3), (k, 1, 3))", "sum(j + k for k in range(1, 3+1) for j in range(k, 3+1))"),
        ("Product(k, (k, 1, 3)) + Sum(a)", "prod(k for k in range(1, 3+1)) + sum(a)"),
        ("|x|*|y|", "abs(x)*abs(y)"),
        ("||x| - |y||", "abs(abs(x) - abs(y))"),
        ("|x - |y||", "abs(x - abs(y))"),
        ("‖u - v‖² + ||u||", "norm(u - v)**2 + norm(u)"),
        ("⟨u, v⟩ + ⌊x⌋ + ⌈y⌉", "dot(u, v) + floor(x) + ceil(y)"),
        ("log(x, 2) + log(x, y)", "log2(x) + log(x)/log(y)"),
        ("max([x, y, z])", "max(max(x, y), z)"),
        (f"sum([a[t] {EVERY}])", f"sum(a[t] {EVERY})"),
        ("sum(a[t] for t in range(1, T+1, 1))", f"sum(a[t] {EVERY})"),
        ("sum(a[t] for t in range(T))", "sum(a[s] for s in range(0, T-1+1))"),
        ("sum(a) + max(a)", f"sum(a[t] {EVERY}) + max(a[t] {EVERY})"),
        ("sum(b**2 for b in a)", f"sum(a[t]**2 {EVERY})"),
        ("sum(u)", "sum(u[k] for k in range(1, d+1))"),
        ("len(a)", "max(T, 0)"),
        ("m[1][2] + g[1, 2]", "m[1, 2] + g[1][2]"),
        ("x > 0 if y > 0 else z > 0", "implies(y > 0, x > 0) and implies(not y > 0, z > 0)"),
    ],
)
def test_spellings_mean_what_was_meant(typed, meant, names):
    assert parse(typed, names) == parse(meant, names)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("0.1", Fraction(1, 10)),
        ("1e3", 1000),
        ("1E-30", Fraction(1, 10**30)),
        ("1e400", 10**400),
        ("1_000.", 1000),
        (".5", Fraction(1, 2)),
        ("1.00000000000000000001", 1 + Fraction(1, 10**20)),
    ],
)
def test_numbers_are_exact(text, exact):
    assert parse(text, {}) == num(exact)


def test_a_number_near_one_is_not_one(names):
    with pytest.raises(ClaimError, match="must be an integer"):
        parse("sum(a[t] for t in range(1, T + 1.00000000000000000001))", names)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2**2", -4),
        ("(-2)**2", 4),
        ("2^3^2", 512),
        ("-7 // 2", -4),
        ("-7 % 3", 2),
        ("sinh(1)", math.sinh(1)),
        ("cosh(-2)", math.cosh(2)),
        ("tanh(-1/2)", math.tanh(-0.5)),
        ("sign(-3) + 10*sign(0) + 100*sgn(2)", 99),
        ("factorial(5)", 120),
        ("log(81, 3) + log10(100) + log1p(0) + expm1(0) + exp2(3) + pow(2, 4)", 30),
    ],
)
def test_values(text, expected):
    assert value(parse(text, {})) == pytest.approx(expected)


ARITHMETIC = st.recursive(
    st.sampled_from(["1", "2", "3", "7"]),
    lambda inner: st.one_of(
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", "-", "*", "/", "//", "%"]), inner),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner),
        st.builds("abs({})**-2".format, inner),
    ),
    max_leaves=10,
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(ARITHMETIC)
def test_precedence_is_that_of_python(text):
    exact = "".join(f"F({c})" if c.isdigit() else c for c in text)
    try:
        expected = eval(exact, {"F": Fraction})
    except ZeroDivisionError:
        return
    assert value(parse(text, {})) == pytest.approx(expected)


@pytest.mark.parametrize(
    "name", ["lambda", "is", "E", "I", "S", "N", "gamma", "pi", "e", "inf", "λ", "x₀", "x'"]
)
def test_declared_names_win(name):
    symbol = Symbol(name, "real")
    assert parse(f"{name}^2", {name: symbol}).args[0] == symbol()


def test_a_declared_name_is_not_silently_a_function():
    names = {name: Symbol(name, "real") for name in ("gamma", "max", "x")}
    with pytest.raises(ClaimError, match=r"write gamma\*\(\.\.\.\), and for the function Gamma"):
        parse("gamma(1 - x)", names)
    assert parse("Gamma(gamma)", names).op == "gamma"
    assert parse("max(max, x)", names).op == "max"


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("2§x <= 1", "write 2*x"),
        ("2§(x + 1)", "write 2*("),
        ("§x(y + 1)", "write x*(...)"),
        ("§(x + 1)(y + 1)", "for a product"),
        ("x <= 1 §# and x >= 2", "comment"),
        ("x§) + (y", "closes nothing"),
        ("§(x + y", "never closed"),
        ("§x or y", "`or` takes a statement"),
        ("x <= 1 and §2", "`and` takes a statement"),
        ("η² ≤ §etta", "did you mean eta?"),
        ("§t <= 1", "did you mean T?"),
        ("§xy <= 1", "did you mean x*y?"),
        ("§a_t <= 1", "did you mean a[t]?"),
        ("§a(1)", "square brackets"),
        ("§a <= 1", "write a[t]"),
        ("§x[1]", "takes no index"),
        ("a[§x]", "must be an integer"),
        ("a[1§:2]", "no slices"),
        ("§sqr(x)", "did you mean sqrt?"),
        ("§sqrt(x, y)", "sqrt takes one number, not a number and a number"),
        ("§exp(x, 2)", "b**x"),
        ("§factorial(x)", "takes an integer"),
        ("u §+ 1", "cannot add a vector and a number"),
        ("u §* v", "dot(x, y)"),
        ("u §<= v", "cannot compare a vector and a vector"),
        ("§|u|", "for a vector write norm"),
        ("norm(u, §3)", "1, 2 or inf"),
        ("‖u‖§_1", "Euclidean"),
        ("x §=> y", "implies"),
        ("n§! >= 1", "factorial"),
        ("x != y §!= z", "does not compare"),
        ("x §in [0, 1]", "0 <= x <= 1"),
        ("x <= §oo", "infinity is not a number"),
        ("√x§²", "inside the root or outside"),
        ("x²§^3", "needs parentheses"),
        ("u§ᵀ*v", "dot(x, y)"),
        ("x <= 1§,5", "decimals take a point"),
        ("max(x, 1,§000)", "cannot start with 0"),
        ("0§x10", "operator is missing"),
        ("x §\\le 1", "not LaTeX"),
        ("x§\u200b <= 1", "U+200B zero width space"),
        ("x <= §٣", "U+0663"),
        ("x <= y §if z > 0 else 1", "put parentheses"),
        ("x <=§", "ends too early"),
        ("§", "empty"),
        ("§E[A]", "E(A)"),
        ("§Sum(x, (k, 1))", "write Sum(term, (k, first, last))"),
        ("§Sum(x, (k, 1, oo))", "infinite sums"),
        ("§Piecewise((x, x > 0), 1)", "write Piecewise"),
        ("§Rational(0.1, 3)", "two integers"),
        ("§+(x < y)", "cannot have a sign"),
        ("sum(a[t] for t in range(1, T, §2))", "takes no step"),
        ("sum(a[t] for t in §range(1, oo))", "must be finite"),
        (f"max(a[t] {EVERY} if a[t] §> 0)", "takes no `if`"),
        (f"all(§a[t] {EVERY})", "all takes a statement"),
        (f"§sum(a[t] > 0 {EVERY})", "to count"),
        ("§sum(m)", "write a loop"),
        ("§__import__(x)", "not a known function"),
    ],
)
def test_errors_point_at_the_mistake(marked, message, names):
    with pytest.raises(ClaimError) as caught:
        parse(marked.replace("§", ""), names)
    said, _, caret = str(caught.value).split("\n")
    assert message in said
    assert caret == "  " + " " * marked.index("§") + "^"


def test_the_caret_is_on_the_line_of_the_mistake(names):
    with pytest.raises(ClaimError) as caught:
        parse("x +\n      y + q\n + z", names)
    assert str(caught.value).split("\n")[1:] == ["  y + q", "      ^"]


def test_notation_captures_nothing(names):
    assert parse(f"sum(path(t, T) {EVERY})", names) == parse(
        "sum(sum(a[t] for t in range(s+1, T)) for s in range(1, T+1))", names
    )
    assert parse("sum(P_T for T in range(1, 3))", names) == parse("sum(P_T for k in range(1, 3))", names)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "1e999999999",
        "1e-999999999",
        "9" * 5000,
        "10^(10^10)",
        "2**(-10**9)",
        "9**((10**30 + 10**9) - 10**30)",
        "x**1000000",
        "((x**100)**100)**100",
        "exp(exp(exp(10)))",
        "factorial(10**9)",
        "(" * 5000 + "x" + ")" * 5000,
        "-" * 5000 + "x",
        "not " * 2000 + "x > 0",
        "√" * 5000 + "x",
        "|" * 5000,
        "x" + "**x" * 3000,
        "x" + "/x" * 3000,
        "u" + "[1]" * 3000,
        "f" + "(u)" * 3000,
        "x if x > 0 else " * 1000 + "x",
        "sum(1" + " for t in range(2)" * 1000 + ")",
        "x + " * 100_000 + "x",
    ],
    ids=lambda text: text[:20],
)
def test_limits(text, names):
    with pytest.raises(ClaimError, match="limit") as caught:
        parse(text, names)
    assert len(str(caught.value)) < 400


@pytest.mark.parametrize("body", ["{0}(w) + {0}(w)", "first({0}(w + 1), {0}(w + 2))", "{0}(w)"])
@pytest.mark.parametrize("key", ["claim", "define"])
def test_notation_cannot_explode(body, key):
    count = 500 if body == "{0}(w)" else 25
    notation = [
        "f0(w) = w",
        "first(p, q) = p",
        *(f"f{k + 1}(w) = {body.format(f'f{k}')}" for k in range(count)),
    ]
    claim, define = (f"f{count}(1) > 0", []) if key == "claim" else ("y > 0", [f"y = f{count}(1)"])
    with pytest.raises(ClaimError, match="limit"):
        Claim("c", claim, notation=notation, define=define).statement()


def test_circular_notation():
    names = {each.name: each for each in map(Notation.read, ["p = q + 1", "q = 2*p"])}
    with pytest.raises(ClaimError, match="circular: p uses q uses p"):
        parse("p", names)


def test_long_flat_formulas_keep_their_value():
    signed = [(-1) ** (k * k // 3) * k for k in range(1, 2001)]
    assert value(parse("".join(f"{k:+}" for k in signed), {})) == sum(signed)
    assert value(parse("*".join(map(str, range(1, 301))), {})) == math.factorial(300)
    assert value(parse(f"max({', '.join(map(str, signed))})", {})) == max(signed)
    assert value(parse("2**(1000 + 1000) / 10**1000", {})) == Fraction(2**2000, 10**1000)


PIECES = "x u a g m T X f A path P_T size sum max all any range len E log norm dot sign oo e 0 1 2.5 1e9"
PIECES += " Sum Piecewise + - * / // % ^ ² √ ( ( ) ) [ ] | ‖ ⟨ ⟩ , <= = != in not and or if else for t True"


@settings(derandomize=True, deadline=None, max_examples=1000)
@given(text=st.text(max_size=12) | st.lists(st.sampled_from(PIECES.split()), max_size=12).map(" ".join))
def test_any_text_is_a_term_or_a_claim_error(text, names):
    try:
        assert not parse(text, names).loose
    except ClaimError as error:
        assert "cannot take" not in str(error)
        assert all(line.isprintable() for line in str(error).split("\n"))
