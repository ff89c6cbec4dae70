"""An instance that only seems to lie in a claim's domain does not make a constant sharp."""

import pytest

from verify import Claim, Constant, sharpness
from verify.audit.checking import Options, check_claim
from verify.files import InputError


def test_a_hypothesis_that_reads_beyond_a_sequence_is_not_met():
    claim = Claim(
        "slack",
        "x <= c",
        variables={"n": "integer in [1,3]", "a": "sequence[1] of real", "x": "real"},
        assume=["x <= 0 or a[n] != a[1]"],
        constants={"c": Constant("k", "1")},
    )
    sharp = sharpness("slack/sharp", claim, "k", at={"n": "2", "a[t]": "t", "x": "1"})
    assert check_claim(sharp, Options("quick")).verdict == "refuted"


def test_every_entry_of_an_integer_sequence_must_be_an_integer():
    variables = {"m": "sequence[-1..1] of integer"}
    claim = Claim(
        "odd", "(2*m[-1] - 1)^2 >= 1 - c", variables=variables, constants={"c": Constant("k", "1/2")}
    )
    with pytest.raises(InputError, match="must be an integer"):
        sharpness("odd/sharp", claim, "k", at={"m[t]": "2^t"}, reach="1/4")


def test_a_claim_too_large_to_evaluate_is_not_called_contradictory():
    result = check_claim(Claim("huge", "sum(sin(k)^3/k for k in range(1, 10^7)) <= 2"), Options("quick"))
    assert "too large to evaluate" in result.problems[0].message


@pytest.mark.parametrize(
    ("name", "limit", "verdict"), [("e", "e", "refuted"), ("pi", "pi", "refuted"), ("e", "1", "proved")]
)
def test_the_limit_is_not_read_among_the_claims_variables(name, limit, verdict):
    claim = Claim("a", f"{name} <= c", variables={name: "[0,1]"}, constants={"c": Constant("c", limit)})
    sharp = sharpness("a/sharp", claim, "c", at={name: "1"}, reach="1/2")
    assert check_claim(sharp, Options("quick")).verdict == verdict


def test_nor_is_a_declared_range():
    claim = Claim("a", "e <= c", variables={"e": "[0, exp(1)]"}, constants={"c": Constant("c", "3")})
    try:
        sharp = sharpness("a/sharp", claim, "c", at={"e": "3"})
    except InputError as error:
        assert "would be misread" in str(error)
    else:
        assert check_claim(sharp, Options("quick")).verdict == "refuted"
