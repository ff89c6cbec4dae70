"""Coq accepts true proofs and rejects tampered ones."""

import shutil
from dataclasses import replace

import pytest

from verify import Claim, kernel
from verify.kernel import logic
from verify.language.core.terms import ONE, Symbol, make, num
from verify.provers.prover import Prover
from verify.recheck.coq.building import check_project
from verify.recheck.coq.project import Project
from verify.recheck.coq.units import Proved

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed"),
]

N = Symbol("n", "int")
AT_MOST_ZERO = {"variables": {"n": "integer"}, "assume": ["n <= 0"]}


def rule_on(project):
    return check_project(project, 1, lambda _file: None)


def proved(claim, theorem=None):
    return Proved(claim.id, "", claim.statement(), theorem or Prover().prove(claim).theorem)


def closed(claim, prove):
    """The claim's formula, from a way to get its conclusion out of `n <= 0`."""
    formula = claim.statement().formula
    premises = formula.args[0]
    shown = prove(kernel.conjunct(kernel.assume(premises), 0))
    return proved(claim, kernel.restate(kernel.discharge(premises, shown), formula))


def below_one(id, multiplier=ONE):
    """n < 1 by a certificate, whose first multiplier is changed once the kernel has accepted it."""

    def prove(at_most_zero):
        opposite = make("le", ONE, N())
        summands = [kernel.Summand(ONE, (at_most_zero,)), kernel.Summand(ONE, (kernel.assume(opposite),))]
        false = kernel.contradiction(summands)
        object.__setattr__(false, "details", (replace(summands[0], multiplier=multiplier), summands[1]))
        return kernel.discharge(opposite, false)

    return closed(Claim(id, "n < 1", **AT_MOST_ZERO), prove)


@pytest.fixture(scope="module")
def ruling():
    claims = [below_one("honest"), below_one("coefficient", num(2))]
    claims.append(proved(Claim("hypothesis", "n < 1", variables={"n": "integer"}), below_one("_").theorem))
    claims.append(proved(Claim("statement", "n < 0", **AT_MOST_ZERO), below_one("_").theorem))
    with pytest.MonkeyPatch.context() as planted:
        planted.setattr(logic, "require_arbitrary", lambda *_: None)
        claim = Claim("bug", "n + 1 <= 0", **AT_MOST_ZERO)
        bug = closed(claim, lambda fact: kernel.specialize(kernel.generalize(N, fact), make("add", N(), ONE)))
    assert kernel.certifies(bug.theorem, bug.statement)
    claims += [
        bug,
        proved(
            Claim("user", "n + 1 <= 0", **AT_MOST_ZERO), kernel.restate(bug.theorem, bug.theorem.conclusion)
        ),
    ]
    project = Project([*claims, below_one("misprinted")])
    theorems = project.units[-1].theorems
    theorems["Statements.v"] = theorems["Statements.v"].replace("(n < 1)%Z", "(n < 0)%Z")
    return rule_on(project)


def test_only_the_honest_proof_is_accepted(ruling):
    assert ruling.accepted == {"honest"}


@pytest.mark.parametrize(
    ("id", "reason"),
    [
        ("coefficient", "Coq rejects step 4 of the proof of coefficient (certificate: "),
        ("hypothesis", "it does not give the statement"),
        ("statement", "it does not give the statement"),
        ("misprinted", "Coq rejects the statement of misprinted"),
        ("bug", "Coq rejects step 3 of the proof of bug (generalize: "),
        ("user", "its proof rests on bug"),
    ],
)
def test_a_rejection_names_the_step(ruling, id, reason):
    assert reason in ruling.rejected[id]


def test_an_admitted_proof_is_found_out():
    project = Project([below_one("admitted", num(2))])
    project.units[0].text = project.units[0].text.replace("run_check.\nQed.", "Admitted.")
    ruling = rule_on(project)
    assert (ruling.accepted, ruling.rejected) == (
        set(),
        {"admitted": "the Coq project assumes Part1.valid_0"},
    )


SYMBOLS = {
    "variables": {
        "d": "integer>=1",
        "X": "domain[d]",
        "f": "sequence[3] of loss[d]",
        "v": "vector[d]",
        "Z": "integer",
        "fun": "real",
        "η": "positive",
        "A": "random sequence[3] of real",
        "G": "random vector[d]",
        "i": "random integer",
    },
    "notation": ["D = diam(X)", "part(m, n) = sum(A[k] for k in range(m, n+1))/D", "raised(n) = η**n + 1"],
    "assume": [
        "E(part(1, Z)) <= part(2, 3) + part(i, 2) + raised(2) + raised(Z) + raised(fun)",
        "min(Z, 2) + abs(-Z) <= (Z if fun > 0 else -1) or Z**2 != sum(k for k in range(1, Z))",
        "prod(k/2 for k in range(1, 3)) < max(A[k] for k in range(1, 3)) <= min(-3/4*k for k in range(1, 3))",
        "tan(fun) + atan(pi) + log2(η)**-2 + η**fun + η**100 > ceil(fun) - lambertw(η) * gamma(η)",
        "argmin(X, v*2, -v/η) == (prox(f[1], η, v) if Z // 2 == 0 else 0) and v[1] == diam(X)",
        "close(f[1], f[2], X, 1) and smooth(f[1], 2) and lipschitz(f[2], X, 1) and not (v in X)",
        "E(G, Z) == E(G) - sum(grad(f[k], G) for k in range(1, 3)) and E(A[i]) == E(A[1], 2)",
        "measurable(i, 1) and measurable(G, Z) and measurable(f[i](G), 2)",
        "A[sum(k for k in range(Z))] > 0",
    ],
}
AUTOMATIC = [
    Claim("calculus", "log(1 + x) >= x - x**2/2", variables={"x": "nonnegative"}),
    Claim("sine", "sin(x) <= x", variables={"x": "nonnegative"}),
    Claim("sums", "sum(t for t in range(1, T+1)) == T*(T+1)/2", variables={"T": "integer>=1"}),
    Claim("numbers", "lambertw(2) + atan(2) + tan(1)**-3 + cos(pi/5) + log2(3)*gamma(4) + 2**(1/3) < 14"),
    Claim(
        "vectors",
        "2*dot(u, v) <= norm(u)**2 + norm(v)**2",
        variables={"d": "integer>=1", "u": "vector[d]", "v": "vector[d]"},
    ),
]


def test_coq_accepts_every_word_every_fact_and_automatic_proofs():
    claim = Claim("every word", "0 <= 1", **SYMBOLS)
    facts = map(kernel.trusted, (*kernel.AXIOMS, *kernel.DEFINITIONS))
    trivial = kernel.restate(kernel.conjoin(), claim.statement().formula)
    everything = proved(claim, kernel.conjunct(kernel.conjoin(trivial, *facts), 0))
    ruling = rule_on(Project([*map(proved, AUTOMATIC), everything]))
    assert not ruling.rejected
    assert ruling.accepted == {claim.id, *(each.id for each in AUTOMATIC)}
