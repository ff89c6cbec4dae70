import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest
import sympy as sp

import regretcheck
import verify
from verify import Claim, ClaimError, check
from verify.loading.claim_files import load_file

x, y = sp.symbols("x y", positive=True)


def quick(*arguments, **named):
    return check(*arguments, effort="quick", **named)


def test_a_result_is_true_only_when_proved():
    proved = quick(2 * x * y <= x**2 + y**2)
    refuted = quick(3 * x * y <= x**2 + y**2)
    tested = quick("gamma(x) >= 0.88", {"x": "positive"})
    vacuous = quick(x <= y, assume=[x > 2, x < 1])
    results = proved, refuted, tested, vacuous
    assert [each.verdict for each in results] == ["proved", "refuted", "tested", "error"]
    assert [bool(each) for each in results] == [True, False, False, False]
    assert [each.counterexample is None for each in results] == [True, False, True, True]
    assert "contradictory" in vacuous.errors[0]


def test_a_counterexample_can_be_substituted():
    formula = x + 1 / y <= 5
    point = quick(formula).counterexample
    assert formula.subs(point) is sp.false and point["x"] == point[x]


def test_a_sequence_in_a_counterexample_keeps_its_indices():
    point = quick("a[0] <= a[n]", {"n": "integer in 1..3", "a": "sequence[0..n]"}).counterexample
    assert list(point["a"]) == list(range(point["n"] + 1)) and point["a"][0] > point["a"][point["n"]]


def test_variables_and_hypotheses_add_to_a_claim():
    claim = Claim("c", x**2 <= x)
    assert quick(claim).verdict == "refuted"
    assert quick(claim, assume=x <= 1) and quick(claim, {x: "<= 1"}) and quick(claim, assume="x < 1/2")
    with pytest.raises(ClaimError, match="already declares x"):
        check(Claim("c", "x > 0", variables={"x": "real"}), {"x": "positive"})


def test_a_bare_symbol_is_real_and_the_result_says_so():
    z = sp.Symbol("z")
    result = quick(z**2 + 1 >= 2 * z)
    assert result and all(
        "z is taken as real" in text for text in (*result.notes, repr(result), result._repr_html_())
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"claim": x > 0}, "^SymPy has already evaluated"),
        ({"claim": "x > 0"}, "^x is not declared"),
        ({"claim": "a[0] > 0", "variables": {"a": "sequence[3]"}}, "out of range"),
        ({"claim": x > 1, "variables": [x]}, "dictionary"),
        ({"claim": x > 1, "variables": {x: sp.Interval(0, 1)}}, "given as text"),
        ({"claim": x > 1, "variables": {x + 1: "real"}}, "a key of variables"),
        ({"claim": x > 1, "effort": "hard"}, "effort is"),
        ({"claim": None}, "text or a SymPy Boolean"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ClaimError, match=message):
        check(**arguments)


class Shown(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_a_notebook_shows_the_proof_and_keeps_text_as_text():
    attack = r"<script>alert(1)</script> $x$ \(y\) <img src=x>"
    claim = Claim("c", 2 * x <= x**2 + 1, title=attack, note=attack)

    @claim.proof
    def _(p):
        p.have("(x - 1)**2 >= 0", why=attack)

    result = quick(claim)
    assert result
    for html, copies in ((claim._repr_html_(), 2), (result._repr_html_(), 3)):
        shown = Shown(html)
        assert "math" in shown.tags and not shown.tags & {"script", "img"}
        assert "".join(shown.texts).count(attack) == copies
        assert not any("$x$" in text or r"\(" in text for text in shown.texts)


def test_a_claim_that_cannot_be_read_shows_why():
    assert "q is not declared" in Claim("c", "q > 0")._repr_html_()


def test_a_claim_file_can_hold_sympy(tmp_path):
    file = tmp_path / "symbolic.py"
    file.write_text(
        "from sympy import symbols\nfrom regretcheck import Claim\nx = symbols('x', real=True)\n"
        "c = Claim('c', x**2 >= x, assume=[x >= 1])"
    )
    assert quick(*load_file(file).claims)


def test_regretcheck_is_the_same_api():
    assert regretcheck.__all__ == verify.__all__
    assert all(getattr(regretcheck, name) is getattr(verify, name) for name in verify.__all__)
    assert not hasattr(regretcheck, "kernel")


def test_sympy_is_imported_late():
    code = (
        "import sys; from regretcheck import Claim, check, to_sympy;"
        "Claim('c', 'Eq(Sum(k, (k, 1, 2)), 3)').statement(); sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1]).returncode == 0
