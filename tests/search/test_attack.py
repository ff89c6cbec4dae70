import pickle
import subprocess
import sys
import tomllib

import pytest

from verify import Claim
from verify.language.evaluation.points import Point
from verify.language.reading.parser import parse
from verify.search.attack import attack
from verify.search.confirming.judging import judge

ROUNDS = "for t in range(1, T+1)"
REAL = {"x": "real"}
SEQUENCE = {"T": "integer>=1", "a": "sequence[T] of real"}
LOSS = {
    "d": "integer>=1",
    "X": "domain[d]",
    "f": "loss[d]",
    "x": "point of X",
    "y": "point of X",
    "G": "real",
}
RANDOM = {"A": "random real", "Y": "random real", "t": "integer"}


def refutation(claim, effort="normal", settings=None, **options):
    statement = claim.statement(settings)
    found = attack(statement, effort=effort, **options).counterexample
    assert found, f"{claim.claim} was not refuted"
    assert judge(statement, Point.from_json(found.point.to_json(), statement)).reason == found.reason
    return found


@pytest.mark.parametrize(
    ("claim", "variables", "reason", "shown"),
    [
        ("x**2 > 0", REAL, "false", "x = 0"),
        ("(7*x - 3)**2 > 0", REAL, "false", "x = 3/7"),
        ("(x**2 - 49)/(x - 7) == x + 7", REAL, "undefined", "x = 7"),
        ("1/(11*x - 5)**2 > 0", REAL, "undefined", "x = 5/11"),
        ("x + 10**(-30) <= x", REAL, "false", "x = 0"),
        ("sqrt(2)**2 < 2", {}, "false", "(no variables)"),
        ("log(x) <= 1000", {"x": "positive"}, "false", "x = 1e1000"),
        ("sum(1/t for t in range(1, T+1)) <= 5", {"T": "integer>=1"}, "false", "T = 83"),
        ("sum(1 for t in range(T)) != 37", {"T": "integer>=1"}, "false", "T = 37"),
        (f"all(a[t+1] >= a[t+1] {ROUNDS})", SEQUENCE, "index out of range", "T = 1; a = [0]"),
    ],
)
def test_small_exact_counterexamples(claim, variables, reason, shown):
    found = refutation(Claim("c", claim, variables=variables))
    assert (found.reason, str(found.point)) == (reason, shown)


ROOT_LIKE = ["x[0] = 1", "x[t+1] = x[t] + 1/x[t]"]
VECTOR = {"d": "integer>=1", "x": "vector[d]"}


@pytest.mark.parametrize(
    ("claim", "variables", "define"),
    [
        ("x[n] <= 30", {"n": "natural"}, ROOT_LIKE),
        ("x[2*n] <= 30", {"n": "natural"}, ROOT_LIKE),
        ("all(x[t] <= 30 for t in range(3*n))", {"n": "natural"}, ROOT_LIKE),
        ("sum(abs(c) for c in x) <= 3*norm(x)", VECTOR, []),
        ("norm(x) <= 10*max(abs(c) for c in x)", VECTOR, []),
        (
            "sum(sqrt(p[1, i]) for i in range(1, M+1)) <= 4",
            {"M": "integer>=1", "p": "sequence[1] of distribution[M]"},
            [],
        ),
        ("abs(3*x - 1) + abs(7*y - 2) > 0", {"x": "real", "y": "real"}, []),
    ],
)
def test_faults_that_are_late_wide_or_thin(claim, variables, define):
    assert refutation(Claim("c", claim, variables=variables, define=define)).reason == "false"


# Each is true, and false once its last hypothesis is dropped.
NEEDS_ITS_HYPOTHESIS = [
    ("x*y <= 1/4", {"x": "real", "y": "real"}, ["x + y == 1"]),
    ("y >= 1", {"x": "real", "y": "real"}, ["y == exp(x**2)"]),
    (f"sum(a[t]**2 {ROUNDS}) <= T*G**2", {**SEQUENCE, "G": "real"}, [f"all(abs(a[t]) <= G {ROUNDS})"]),
    (f"T*sum(a[t]**2 {ROUNDS}) >= 1", SEQUENCE, [f"sum(a[t] {ROUNDS}) == 1"]),
    ("a[T] <= T", SEQUENCE, ["a[1] == 1", "all(a[t+1] <= a[t] + 1 for t in range(1, T))"]),
    ("a[T] >= 1", SEQUENCE, ["a[1] == 1", "all(a[t+1] == sqrt(a[t]**2 + t) for t in range(1, T))"]),
    ("f(x) - f(y) <= G*norm(x - y)", LOSS, ["convex(f, X, 0)", "lipschitz(f, X, G)"]),
    ("f(x) - f(y) <= dot(grad(f, x), x - y)", LOSS, ["convex(f, X, 0)"]),
    ("norm(grad(f, x) - grad(f, y)) <= G*norm(x - y)", LOSS, ["smooth(f, X, G)"]),
    ("norm(v - x) <= diam(X)", {**LOSS, "v": "vector[d]"}, ["v in X"]),
    ("E(A*Y) == E(E(A, t)*Y)", RANDOM, ["measurable(Y, t)"]),
    ("E(A*Y) == 0", RANDOM, ["measurable(Y, t)", "E(A, t) == 0"]),
    ("E(abs(A)) <= s", {**RANDOM, "s": "nonnegative", "p": "(1,2]"}, ["E(abs(A)**p, t) <= s**p"]),
    ("E(A**r) <= E(A)**r", {"A": "random nonnegative", "r": "positive"}, ["r <= 1"]),
]


@pytest.mark.parametrize(("claim", "variables", "assume"), NEEDS_ITS_HYPOTHESIS)
def test_hypotheses_are_met_by_construction_and_missed_when_dropped(claim, variables, assume):
    statement = Claim("c", claim, variables=variables, assume=assume).statement()
    outcome = attack(statement, effort="quick", proved=True)
    assert outcome.counterexample is None
    assert outcome.met > outcome.tried / 4
    assert judge(statement, outcome.example).met
    refutation(Claim("c", claim, variables=variables, assume=assume[:-1]), "quick")


def test_contradictory_hypotheses_are_met_nowhere():
    outcome = attack(Claim("c", "x < 0", variables=REAL, assume=["x > 1", "x**2 < 1"]).statement())
    assert (outcome.met, outcome.example, outcome.counterexample) == (0, None, None)


@pytest.mark.parametrize("claim", ["exp(x) - 1 - x >= 0", "(x + 10**20) - 10**20 == x", "exp(-x**2) > 0"])
def test_rounding_refutes_nothing(claim):
    assert attack(Claim("c", claim, variables=REAL).statement(), effort="quick").counterexample is None


def test_exponential_sizes_are_cut_off():
    claim = Claim(
        "c",
        "sum(p[k]**2 for k in range(1, 3**T + 1)) <= 1",
        variables={"T": "integer>=1", "p": "distribution[3**T]"},
    )
    outcome = attack(claim.statement(), effort="quick")
    assert outcome.example and not outcome.counterexample


def test_starts_are_judged():
    claim = Claim("c", "floor(x) % 1000003 != 314159 or x != floor(x)", variables=REAL)
    assert refutation(claim, "quick", starts=[Point({"x": 314159})]).point.values["x"] == 314159


def test_the_block_bound_fails_with_a_smaller_factor(block):
    assert refutation(block, settings={"block.factor": parse("1.2", {})}).point.values["T"] > 20


def test_the_hedge_bound_fails_with_a_smaller_factor(hedge):
    refutation(hedge, settings={"hedge.factor": parse("1.2", {})})


def test_a_true_bound_survives_and_reports_how_close_it_came(block):
    outcome = attack(block.statement(), proved=True)
    assert outcome.counterexample is None
    assert 0.7 < outcome.worst_ratio < 1
    assert judge(block.statement(), outcome.worst).ratio == outcome.worst_ratio
    assert pickle.loads(pickle.dumps(outcome)) == outcome


def test_a_fault_that_takes_a_long_periodic_run():
    adam = Claim(
        "adam",
        f"sum(g[t]*(x[t-1] + 1) {ROUNDS}) <= 25*sqrt(T)",
        variables={"T": "integer>=1", "g": "sequence[T] of [-3,3]", "b": "(0,1/2]"},
        define=[
            "v[0] = 1",
            "x[0] = 0",
            "v[t] = b*v[t-1] + (1-b)*g[t]**2",
            f"x[t] = max(-1, min(1, x[t-1] - g[t]/sqrt(t*v[t]))) {ROUNDS}",
        ],
    )
    assert refutation(adam).point.values["T"] > 50


def test_the_seed_alone_fixes_the_outcome(tmp_path):
    script = f"""
from verify import Claim
from verify.search.attack import attack
claim = Claim("c", "sum(a[t] {ROUNDS}) <= T + sum(a[t]**2 {ROUNDS})", variables={SEQUENCE})
print(attack(claim.statement(), seed=5, proved=True))
"""
    runs = [
        subprocess.run([sys.executable, "-c", first + script], cwd=tmp_path, capture_output=True, check=True)
        for first in ("", "import algorithms.oracles, verify.files")
    ]
    assert runs[0].stdout == runs[1].stdout
    assert not list(tmp_path.iterdir())


def test_outside_claims(shared):
    tables = tomllib.loads((shared / "outside-claims.toml").read_text())["claim"]
    for claim in (Claim(**table) for table in tables):
        if claim.expect == "refuted":
            assert len(str(refutation(claim).point)) < 120
        else:
            outcome = attack(claim.statement(), effort="quick", proved=True)
            assert outcome.example and not outcome.counterexample, claim.id
