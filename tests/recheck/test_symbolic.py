"""SymPy multiplies out as the kernel does, rejects what does not add up, and decides identities."""

import pytest

from verify import Claim, kernel
from verify.kernel import Summand
from verify.kernel.theorem import derive
from verify.language.core.terms import FALSE, ONE, Symbol, num
from verify.language.reading.parser import parse
from verify.recheck import DisagreementError
from verify.recheck.symbolic.certificates import recheck_theorem
from verify.recheck.symbolic.expansion import expand
from verify.recheck.symbolic.identities import is_identity

NAMES = {
    **{name: Symbol(name, "real") for name in "xyz"},
    **{name: Symbol(name, "vector") for name in "uv"},
    "n": Symbol("n", "int"),
    "a": Symbol("a", "real", 1),
    "A": Symbol("A", "real", random=True),
}


def term(text):
    return parse(text, NAMES)


def over(body, index="k"):
    return f"sum({body} for {index} in range(1, n+1))"


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("(x + y)**2", "x*x + 2*y*x + y**2", True),
        ("(x + y)**2", "x**2 + y**2", False),
        ("exp(x + y - y)", "exp(x)", True),
        ("x/x", "1", False),
        ("1/(2*x*y + 4*x)", "1/x/(y + 2)/2", True),
        ("norm(u - v)**2", "dot(u, u) - 2*dot(v, u) + norm(v)**2", True),
        ("norm(-2*u)", "2*norm(u)", True),
        ("norm(x*u)", "x*norm(u)", False),
        ("floor(n + 1)", "n + 1", True),
        ("floor(n/2)", "n/2", False),
        ("sqrt(x)**2", "x", False),
        (over("x*a[k] + 1"), f"x*{over('a[k]')} + {over('1')}", True),
        (over(over("sqrt(a[j] + x)*a[k]"), "j"), f"{over('sqrt(x + a[k])')}*{over('a[k]')}", True),
        (over(over("a[j]*a[k]"), "j"), over(over("a[k]*a[k]"), "j"), False),
        ("x if not y <= z else 0", "x if 2*z < 2*y else 0", True),
        ("x if y <= z else 0", "x if y < z else 0", False),
        ("E(A + x - x)", "E(A)", True),
    ],
)
def test_which_terms_are_the_same(left, right, same):
    assert (expand(term(left)) == expand(term(right))) == same


def forged(*summands):
    facts = [fact for summand in summands for fact in summand.facts]
    return derive("certificate", FALSE, facts, details=summands)


def fact(text, multiplier=1):
    return Summand(num(multiplier), (kernel.assume(term(text)),))


def test_a_true_certificate_passes_and_each_false_one_does_not():
    recheck_theorem(kernel.contradiction([fact("x**2 + y**2 < 2*x*y"), Summand(ONE, (), term("x - y"))]))
    for wrong in [
        forged(fact("x**2 + y**2 < 2*x*y"), Summand(ONE, (), term("x + y"))),
        forged(fact("x <= y"), fact("y <= x")),
        forged(fact("x < y"), fact("x < y", -1)),
        forged(fact("x < y"), fact("y < x + 1")),
        forged(Summand(ONE, (kernel.assume(term("0 < 1")),), term("0"))),
        derive("certificate", FALSE, [], details=[fact("1 < 0")]),
    ]:
        with pytest.raises(DisagreementError, match="no contradiction"):
            recheck_theorem(kernel.conjoin(wrong))


def test_a_fact_in_other_words_must_say_the_same():
    given = kernel.assume(term("x < y"))
    recheck_theorem(kernel.restate(given, term("not 2*y <= 2*x")))
    implication = kernel.assume(term("implies(y < x, z > 0)"))
    for wrong in (
        derive("restate", term("x < y - 1"), [given]),
        derive("modus ponens", term("z > 0"), [implication, given]),
    ):
        with pytest.raises(DisagreementError, match="does not say the same"):
            recheck_theorem(wrong)


REALS = {"x": "real", "y": "real"}


@pytest.mark.parametrize(
    ("text", "more", "answer"),
    [
        ("(x + y)*(x - y) == x**2 - y**2", {}, True),
        ("1/x - 1/(x + y) == y/(x*(x + y))", {"variables": {"x": "positive", "y": "positive"}}, True),
        ("1/(1 - 1/sqrt(2)) == 2 + sqrt(2)", {}, True),
        ("s*s == x*x + 2*x*y + y*y", {"define": ["s = x + y"]}, True),
        ("norm(v)*norm(v) == dot(v, v)", {"variables": {"d": "integer>=1", "v": "vector[d]"}}, True),
        ("(x + y)**2 == x**2 + y**2", {}, False),
        ("1/(x + y) == 1/x + 1/y", {"assume": ["x > y", "y > 0"]}, False),
        # True, though no identity: algebra alone must not call them false.
        ("x*y == x**2", {"assume": ["x <= y", "y <= x"]}, None),
        ("n**2 == n", {"variables": {"n": "integer in [0,1]"}}, None),
        ("n**2 == n", {"variables": {"n": "integer"}, "assume": ["n > -1", "n < 2"]}, None),
        ("x == 1", {"variables": {"x": "[1,1]"}}, None),
        ("x**0 == 1", {"variables": {"x": "positive"}}, None),
        ("sqrt(x**2) == x", {"variables": {"x": "positive"}}, None),
        ("exp(x)*exp(y) == exp(x + y)", {}, None),
        ("dot(u, v)**2 == dot(u, u)*dot(v, v)", {"variables": {"u": "vector[1]", "v": "vector[1]"}}, None),
        ("x**2 >= 0", {}, None),
        ("(x + y + x*y + x**2 + y**3 + exp(x) + exp(y) + 1)**60 == 1", {}, None),
    ],
)
def test_identities_are_decided_and_nothing_else(text, more, answer):
    assert is_identity(Claim("claim", text, **{"variables": REALS, **more}).statement()) is answer
