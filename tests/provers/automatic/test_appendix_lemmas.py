"""Lemmas of the kinds that fill an appendix, one for each method. Each has a false neighbour."""

import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from verify import Claim
from verify.kernel import certifies
from verify.provers.prover import Prover

FILE = Path(__file__).parents[3] / "benchmarks" / "lemmas.toml"
CLAIMS = {table["id"]: Claim(**table) for table in tomllib.loads(FILE.read_text())["claim"]}

# The change to the conclusion that makes it false.
QUICK = {
    "markov-plain": ("/s", "/(2*s)"),
    "variance-identity": ("- E(A)^2", "+ E(A)^2"),
    "jensen-log": ("<=", ">="),
    "popoviciu": ("/4", "/5"),
    "norm-of-mean": ("<=", ">="),
    "second-moment-of-gradient": ("sigma^2", "sigma^2/2"),
    "noise-sum-mean": ("== 0", "> 0"),
    "max-of-moments": ("<=", ">="),
    "harmonic-from": ("n/m", "n/(m+1)"),
    "stick-breaking": ("== 1", "== 2"),
    "collision": ("1/K", "2/K"),
    "am-gm": ("<=", ">="),
    "norm-of-average": ("K*sum", "sum"),
    "dot-holder": ("<=", "<"),
    "gradient-dominance": ("2*mu", "3*mu"),
    "average-iterate": ("<=", ">="),
    "factorial-powers": ("2^(n-1)", "2^n"),
    "double-angle": ("== 2*", "== "),
    "ceil-division": ("- 1", "- 2"),
}
SLOW = {
    "chebyshev": ("s^2", "s^3"),
    "cantelli": ("v + s^2", "v + 2*s^2"),
    "central-moment": ("2^p*", "1/2*"),
    "hoeffding-mgf": ("/2", "/3"),
    "holder-signed": ("<=", "<"),
    "clip-bias-raw": ("sigma^p/", "sigma^p/5/"),
    "min-clip-variance": ("<= tau^", "<= 1/2*tau^"),
    "minibatch": ("sigma^2/T", "sigma^2/T^2"),
    "jaksch": ("sqrt(2)+1", "2"),
    "adam-geometric": ("(1-q)^2", "(1-q)"),
    "abel": ("D/eta[T]", "D/eta[1]"),
    "l1-l2": ("sqrt(d)*", ""),
}
CHANGES = QUICK | SLOW


@pytest.mark.parametrize("id", [*QUICK, *(pytest.param(id, marks=pytest.mark.slow) for id in SLOW)])
def test_the_lemma_is_proved(id):
    attempt = Prover().prove(CLAIMS[id])
    assert certifies(attempt.theorem, CLAIMS[id].statement()), attempt.failure.message


@pytest.mark.slow
@pytest.mark.parametrize("id", CHANGES)
def test_its_false_neighbour_is_not(id):
    text = CLAIMS[id].claim.replace(*CHANGES[id], 1)
    assert text != CLAIMS[id].claim
    failure = Prover(effort="quick").prove(replace(CLAIMS[id], claim=text)).failure
    assert failure.goal is not None and not failure.crashed
