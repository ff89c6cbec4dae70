import json
from fractions import Fraction as F

import pytest

from verify import Claim, Constant
from verify.language.core.terms import num
from verify.language.evaluation.points import Point, Region, Segment, Segments
from verify.search.confirming.judging import judge
from verify.search.witnesses import find_witness, witness_at


def status(claim, constant, point, value):
    return judge(claim.statement({constant.id: num(value)}), point).status


@pytest.mark.parametrize(
    ("text", "options", "constant", "expected"),
    [
        ("x*(1 - x) <= c", {}, Constant("c", "1"), F("0.249999")),
        ("c <= 1/3 + (x - 1/2)**2", {}, Constant("c", "1/100", improves="up"), F("0.333334")),
        ("y <= 0", {"define": ["y = sqrt(2)*x - c"]}, Constant("c", "2"), F("1.41421")),
        ("x <= 1/2", {"assume": ["x <= c"]}, Constant("c", "1/4", improves="up"), None),
    ],
)
def test_the_threshold_is_rounded_to_the_safe_side(text, options, constant, expected):
    claim = Claim("c", text, variables={"x": "[0,1]"}, constants={"c": constant}, **options)
    witness = find_witness(claim, constant, "quick", starts=[Point({"x": F(3, 5)})])
    assert witness.value == (expected or witness.value)
    assert status(claim, constant, witness.point, witness.value) == "fails"


def test_a_point_that_breaks_no_value_is_no_witness():
    constant = Constant("c", "1")
    claim = Claim("c", "x <= c*x", variables={"x": "[0,1]"}, constants={"c": constant})
    assert witness_at(claim, constant, Point({"x": 0})) is None
    assert witness_at(claim, constant, Point({"x": 2})) is None
    assert witness_at(claim, constant, Point({"x": 1})).value == F("0.999999")


def test_a_long_construction_replays(block):
    """Oscillate at the far wall while V grows, then cross."""
    swings = [
        (396, "1", "-1.034962", "1.0407316"),
        (2016, "2710.614", "-2717.872", "1.0031117"),
        (5968, "62109.62", "-62137.94", "1.000529835"),
        (15360, "301723.3", "-301759.3", "1.000138317"),
    ]
    parts = [Segment(length, ((F(up),), (F(down),)), F(growth)) for length, up, down, growth in swings]
    g = Segments((*parts, Segment(254, ((F(520273),),), F("0.99773773"))))
    u = Segments((Segment(len(g), ((F(0),),)),))
    point = Point({"d": 1, "X": Region("box", (0, 1)), "T": len(g), "g": g, "x0": (1,), "u": u})
    constant = block.named_constants["c"]
    value = witness_at(block, constant, point).value
    assert 1.4 < value < 2**0.5
    ratio = judge(block.statement({constant.id: num(value)}), point).ratio
    assert 1 < ratio < 1 + 1e-5


def test_a_searched_witness_is_small(hedge):
    witness = find_witness(hedge, hedge.named_constants["c"], "quick")
    assert 0.9 < witness.value < 2
    assert len(json.dumps(witness.point.to_json())) < 4000
