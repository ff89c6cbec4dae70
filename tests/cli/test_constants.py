import json
from pathlib import Path

import pytest


def audited(run, *arguments):
    done = run("constants", *arguments, "--json")
    return done.status, {constant["id"]: constant for constant in done.json["constants"]}


def store(write, path, claim, **values):
    write(path, json.dumps({"format": 1, "claim": claim, "point": {"format": 1, "values": values}}))


def test_a_written_proof_is_run_at_the_best_value(run):
    status, constants = audited(run, "chain.py")
    base = constants["base.factor"]
    assert (status, base["claim"], base["sharp"]) == (0, "lem:base", True)
    assert [base[column]["value"] for column in ("stated", "proved", "witnessed")] == [2, 1, 1]
    assert not Path("chain.witnesses").exists()


def test_a_best_value_that_the_kernel_rejects_is_not_reported(run, write):
    write("bold.py", Path("chain.py").read_text().replace('best="1"', 'best="9/10"'))
    base = audited(run, "bold.py", "base.factor")[1]["base.factor"]
    assert (base["proved"]["exact"], base["sharp"]) == ("2", False)
    assert "does not prove" in base["notes"][0]


def test_the_automatic_provers_improve_a_constant(run):
    constant = audited(run, "claims.toml", "am-gm")[1]["c"]
    assert (constant["stated"]["exact"], constant["proved"]["exact"]) == ("1", "1/2")


def test_a_constant_may_improve_upwards_and_a_false_value_fails(run, write):
    text = """
        [[claim]]
        id = "half"
        variables = { a = "[0,1]" }
        constants = { h = "2/3" }
        claim = "max(a, 1 - a) >= h"
    """
    store(write, "half.witnesses/half.h.json", "half", a="1/2")
    status, constants = audited(run, write("half.toml", text))
    assert (status, constants["h"]["improves"], constants["h"]["proved"]["exact"]) == (1, "up", "1/2")
    assert constants["h"]["stated"]["decimal"] == "0.666666"
    assert "beyond the witness" in constants["h"]["notes"][0]


@pytest.mark.parametrize(
    ("x", "words"),
    [
        ("3/4", "within 26%"),
        ("0.065", "15 times apart"),
        ("0.3", "3.3 times apart"),
        ("0.9999999", "within 0.0001%"),
        ("1", "sharp"),
    ],
)
def test_a_stored_witness_is_replayed_and_near_is_not_sharp(run, write, x, words):
    store(write, "chain.witnesses/base.factor.json", "lem:base", x=x)
    assert words in run("constants", "chain.py").words


@pytest.mark.parametrize("x", ["0", "-1"])
def test_a_witness_that_is_not_above_zero_leaves_the_gap_open(run, write, x):
    write("wide.py", Path("chain.py").read_text().replace('"[0,1]"', '"[-1,1]"'))
    store(write, "wide.witnesses/base.factor.json", "lem:base", x=x)
    base = audited(run, "wide.py")[1]["base.factor"]
    assert (base["witness"], base["gap"]) == ("stored", None)
    assert " open " in run("constants", "wide.py").words


def test_a_stored_point_outside_the_domain_witnesses_nothing(run, write):
    store(write, "chain.witnesses/base.factor.json", "lem:base", x="5")
    base = audited(run, "chain.py")[1]["base.factor"]
    assert (base["witness"], base["witnessed"]["value"]) == ("search", 1)


def test_save_replaces_only_a_worse_witness(run, write):
    path = Path("chain.witnesses/base.factor.json")
    store(write, path, "lem:base", x="1/2")
    assert "saved a witness" in run("constants", "chain.py", "--save").out
    assert json.loads(path.read_text())["point"]["values"] == {"x": "1"}
    assert "saved a witness" not in run("constants", "chain.py", "--save").out
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "is not JSON"),
        ("[]", "is not a stored point"),
        ('{"format": 2}', "upgrade regretcheck"),
        ('{"format": 1, "claim": "other", "point": {}}', "is audited in lem:base"),
        ('{"format": 1, "claim": "lem:base", "point": {"format": 1, "values": {"y": "1"}}}', "exactly: x"),
    ],
)
def test_a_damaged_witness_is_bad_input(run, write, text, message):
    write("chain.witnesses/base.factor.json", text)
    done = run("constants", "chain.py")
    assert done.status == 2
    assert message in done.err
    assert "base.factor.json" in done.err


def test_crossing_values_are_a_loud_internal_error(run, write, monkeypatch):
    write("bold.py", Path("chain.py").read_text().replace('best="1"', 'best="9/10"'))
    monkeypatch.setattr("verify.audit.squeezing.is_proved", lambda claim, options: True)
    done = run("constants", "bold.py", "--save")
    assert done.status == 1
    assert "INTERNAL ERROR" in done.err
    assert "sharp" not in done.out


def test_an_unknown_constant_gets_the_nearest(run):
    done = run("constants", "chain.py", "base.facter")
    assert done.status == 2
    assert "did you mean base.factor" in done.err


def test_a_proved_claim_can_establish_a_sharpness_that_no_instance_attains(run, write):
    source = """
        from verify import Claim, Constant, sharpness
        below = Claim("below", "x <= c", variables={"x": "[0,1)"}, constants={"c": Constant("k", "1")})
        sharp = sharpness("below/sharp", below, "k", at={"x": "%s"})
    """
    assert audited(run, write("good.py", source % "(1 + c)/2"))[1]["k"]["sharp_by"] == "below/sharp"
    assert audited(run, write("outside.py", source % "1"))[1]["k"]["sharp_by"] is None


def test_a_vacuous_claim_proves_no_constant(run, write):
    write(
        "empty.toml",
        Path("claims.toml").read_text().replace("constants =", 'assume = ["x > x"]\nconstants ='),
    )
    status, constants = audited(run, "empty.toml")
    assert (status, constants["c"]["proved"]) == (2, None)


def test_toml_claims_that_share_a_name_are_each_audited(run, write):
    claim = '[[claim]]\nid = "%s"\nvariables = { x = "[0,1]" }\nconstants = { c = "5" }\nclaim = "%s <= c"\n'
    done = run("constants", write("two.toml", claim % ("one", "x") + claim % ("two", "2*x")), "--json")
    assert [(each["claim"], each["proved"]["exact"]) for each in done.json["constants"]] == [
        ("one", "1"),
        ("two", "2"),
    ]


def one_constant(run, write, claim, c, variables, more=""):
    text = (
        f'[[claim]]\nid = "a"\nclaim = "{claim}"\nconstants = {{ c = {c} }}\nvariables = {{ {variables} }}\n'
    )
    status, constants = audited(run, write("a.toml", text + more))
    return status, constants["c"]


@pytest.mark.parametrize(
    ("claim", "value"), [("D/c + c*D/2 <= sqrt(2)*D", "sqrt(2)"), ("(D + 1)^2 == D^2 + c*D + 1", "2")]
)
def test_a_tuned_value_and_an_identity_have_no_direction(run, write, claim, value):
    status, c = one_constant(run, write, claim, f'"{value}"', 'D = "positive"')
    assert (status, c["proved"]["exact"], c["improves"], c["witnessed"]) == (0, value, None, None)
    assert "no direction" in run("constants", "a.toml").out
    status, c = one_constant(run, write, claim, '"3"', 'D = "positive"')
    assert status == 1
    assert "false at the stated value" in c["notes"][0]


def test_the_direction_is_the_one_that_a_witness_confirms(run, write):
    status, c = one_constant(run, write, "c*log(x) <= x - 1", '"1/2"', 'x = "(0,1]"', 'expect = "refuted"')
    assert (status, c["improves"], c["proved"]["exact"]) == (0, "down", "1")
    assert 0.9 < c["witnessed"]["value"] <= 1


def test_a_value_that_fails_on_the_other_side_is_false(run, write):
    status, c = one_constant(run, write, "c*x <= x^2 + 1", '"-3"', 'x = "real"')
    assert status == 1
    assert "false" in c["notes"][0]


def test_a_proved_value_needs_an_instance(run, write):
    unmet = 'assume = ["sin(x) + cos(x) >= 3/2"]'
    status, c = one_constant(run, write, "x >= c", '{ stated = "-1", best = "0" }', 'x = "positive"', unmet)
    assert (status, c["proved"], c["errors"][0]["kind"]) == (1, None, "unmet")


def test_nor_is_a_value_proved_by_emptying_the_hypotheses(run, write):
    best = '{ stated = "1", best = "-1", improves = "up" }'
    status, c = one_constant(run, write, "x <= 1", best, 'x = "positive"', 'assume = ["x <= c"]')
    assert (status, c["proved"]["exact"]) == (0, "1")
    assert "no instance" in c["notes"][0]
