"""An invariant that the claim gives is carried, or the failure says which part fails, and where."""

import pytest

from verify import Claim, Model
from verify.audit.attacking import point_where_it_fails
from verify.audit.options import Options
from verify.audit.proving import prove
from verify.files import InputError
from verify.language.core.errors import ClaimError
from verify.loading.claim_files import load_file

DESCENT = Model(
    variables={
        **{"d": "integer>=1", "T": "integer>=1", "f": "loss[d]", "L": "positive"},
        **dict.fromkeys(("a", "u"), "vector[d]"),
    },
    define=["x[0] = a", "x[t] = x[t-1] - grad(f, x[t-1])/L for t in range(1, T+1)"],
    assume=["convex(f)", "smooth(f, L)", "grad(f, u) == 0"],
)
FILE = """[[claim]]
id = "doubling"
variables = { T = "integer>=1" }
define = ["a[0] = 1", "b[0] = 1", "a[t] = a[t-1] + b[t-1]", "b[t] = 2*a[t-1]"]
claim = "a[T] == b[T]"
invariant = %s
"""


def proof_with(invariant):
    claim = Claim("descent", "f(x[T]) - f(u) <= L*norm(a - u)^2/(2*T)", given=[DESCENT], invariant=invariant)
    return prove(claim, Options("quick"))


def test_an_inductive_invariant_proves_the_claim():
    proof, _ = proof_with("n*(f(x[n]) - f(u)) + L/2*norm(x[n] - u)^2 <= L/2*norm(a - u)^2")
    assert proof.certified


@pytest.mark.parametrize(
    ("part", "invariant"),
    [
        pytest.param("start", "norm(x[n] - u)^2 <= norm(a - u)^2/2", marks=pytest.mark.slow),
        ("step", "n*(f(x[n]) - f(u)) <= L/2*norm(a - u)^2"),  # true of every run, but too weak
        pytest.param("end", "norm(x[n] - u)^2 <= norm(a - u)^2", marks=pytest.mark.slow),
    ],
)
def test_a_failure_names_its_part_and_has_a_point(part, invariant):
    proof, step = proof_with(invariant)
    assert not proof.certified and proof.stop.message.startswith(f"the {part} of the invariant fails")
    assert ("x_start" in point_where_it_fails(step, 0).text) == (part != "start")


def test_an_invariant_may_speak_of_what_a_round_starts_from():
    claim = Claim(
        "online",
        "sum(dot(g[t], x[t] - u) - norm(g[t])^2/2 for t in range(1, T+1)) <= norm(u)^2/2",
        variables={"d": "integer>=1", "T": "integer>=1", "g": "sequence[T] of vector[d]", "u": "vector[d]"},
        define=["x[1] = 0", "x[t+1] = x[t] - g[t]"],
        invariant="sum(2*dot(g[t], x[t] - u) - norm(g[t])^2 for t in range(1, n))"
        " + norm(x[n] - u)^2 == norm(u)^2",
    )
    assert prove(claim, Options("quick"))[0].certified


def test_a_file_may_give_a_conjunction(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(FILE % '"a[n] == b[n] and a[n] > 0"')
    (claim,) = load_file(path).claims
    assert prove(claim, Options("quick"))[0].certified


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('"a[n] + 1"', "expected a statement"),
        ('"a[T] > 0"', "does not mention n"),
        ('"c[n] > 0"', "c"),
        ("3", "string"),
    ],
)
def test_a_bad_invariant_is_refused_at_its_line(tmp_path, text, message):
    path = tmp_path / "own.toml"
    path.write_text(FILE % text)
    with pytest.raises(InputError, match=rf"own\.toml:6: (?s:.*){message}"):
        load_file(path)


def test_an_invariant_and_a_written_proof_exclude_each_other():
    claim = Claim("both", "T >= 1", variables={"T": "integer>=1"}, invariant="n >= 1")
    with pytest.raises(ClaimError, match="keep one of them"):
        claim.proof(lambda p: None)
