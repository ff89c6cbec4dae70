from fractions import Fraction

import pytest

from verify import Claim, Constant, sharpness
from verify.audit import stored
from verify.audit.results import ShownPoint
from verify.audit.values import Number, simple_values, simplest_between
from verify.audit.witnesses import Witnessed, attains
from verify.files import InputError


@pytest.mark.parametrize(
    ("text", "down", "up"),
    [
        ("sqrt(2)", "1.41421", "1.41422"),
        ("-2/3", "-0.666667", "-0.666666"),
        ("1/256", "0.00390625", "0.00390625"),
        ("20 + log(1 + 10**-10)", "20", "20.0001"),
        ("1e-30/3", "3.33333e-31", "3.33334e-31"),
        ("100", "100", "100"),
    ],
)
def test_decimals_and_floats_round_to_their_side(text, down, up):
    low, high = Number.read(text, "down"), Number.read(text, "up")
    assert (low.decimal, high.decimal) == (down, up)
    assert Fraction(repr(low.value)) <= low.low <= high.high <= Fraction(repr(high.value))


def test_same_means_equal_and_not_close():
    root = Number.read("sqrt(8)", "up")
    assert root.is_same(Number.read("2*sqrt(2)", "up"))
    assert not root.is_same(Number.read("sqrt(8) + 1e-100", "up"))


@pytest.mark.parametrize(
    ("start", "upwards", "first"),
    [
        ("0.124999", True, "1/8"),
        ("1.41421", True, "sqrt(2)"),
        ("0.500001", False, "1/2"),
        ("-0.333334", True, "-1/3"),
    ],
)
def test_simple_values_lie_on_the_safe_side(start, upwards, first):
    values = list(simple_values(Fraction(start), upwards))
    assert first in values[:2]
    assert all((Number.read(text, "up").end > Fraction(start)) == upwards for text in values)


@pytest.mark.parametrize(
    ("claim", "attained"),
    [
        ("x <= c", True),
        ("all(x*t <= 3*c for t in range(1, 4))", True),
        ("x - 1e-9 <= c", False),
        # An equality at 1, but in an inequality that no value breaks.
        ("0*c <= 0 and x - 1e-9 <= c", False),
        # An equality at 1, but true again just below it.
        ("(1 - c)*(1 - c - 1e-9) <= 1 - x", False),
    ],
)
def test_a_witness_attains_a_value_only_if_it_breaks_all_beyond(claim, attained):
    constant = Constant("k", "1")
    claim = Claim("a", claim, variables={"x": "[0,1]"}, constants={"c": constant})
    point = ShownPoint("", {"format": 1, "values": {"x": "1"}})
    witness = Witnessed(Number.read("0.999999", "down"), point, "stored")
    assert attains(claim, constant, witness, Number.read("1", "up")) == attained


@pytest.mark.parametrize(
    ("constant", "at", "message"),
    [
        ("k", {"n": "1/(1 - c)"}, "must be an integer"),
        ("k", {}, "each of n"),
        ("j", {"n": "1"}, "no constant j"),
    ],
)
def test_sharpness_needs_a_whole_instance(constant, at, message):
    claim = Claim("a", "1 - 1/n <= c", variables={"n": "integer>=1"}, constants={"c": Constant("k", "1")})
    with pytest.raises(InputError, match=message):
        sharpness("a/sharp", claim, constant, at=at)


def test_ids_get_distinct_files_inside_their_folder(tmp_path):
    paths = [
        stored.counterexample_path(tmp_path, id) for id in ("a/b", "a:b", "A_b", "a_b", "../a", "é", "è")
    ]
    assert len({path.name.lower() for path in paths}) == len(paths)
    assert {path.parent for path in paths} == {tmp_path}


@pytest.mark.parametrize(
    ("low", "high", "between"), [("1.35", "2", "3/2"), ("1", "1.0001", None), ("2", "2", None)]
)
def test_a_simple_value_is_sought_between_the_witness_and_the_proof(low, high, between):
    assert simplest_between(Fraction(low), Fraction(high)) == between
