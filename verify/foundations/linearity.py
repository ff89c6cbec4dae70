"""The axioms of expectation, and linearity over finite sums."""

from verify.foundations.solver_lemmas import limits
from verify.kernel import AXIOMS
from verify.language.reading.claims import Claim
from verify.proofs.proof import Proof

constant = AXIOMS["axiom:expectation-constant"]
linear = AXIOMS["axiom:expectation-linear"]
monotone = AXIOMS["axiom:expectation-monotone"]
dominated = AXIOMS["axiom:dominated"]
tower = AXIOMS["axiom:tower"]
known_factor = AXIOMS["axiom:known-factor"]

over_sums = Claim(
    "lib:expectation-sum",
    "integrable(total(b)) and E(total(b)) == means(b)",
    given=[limits],
    variables={"f": "random sequence[a..b] of real"},
    notation=[
        "total(n) = sum(f[k] for k in range(a, n+1))",
        "means(n) = sum(E(f[k]) for k in range(a, n+1))",
    ],
    assume=["all(integrable(f[k]) for k in range(a, b+1))"],
    title="Expectation commutes with finite sums",
)

equal = Claim(
    "lib:expectation-equal",
    "integrable(A) and E(A) == E(B)",
    variables={"A": "random real", "B": "random real"},
    assume=["integrable(B)", "A == B"],
    title="Equal in every outcome, equal in expectation",
)


@equal.proof
def _(p: Proof) -> None:
    p.use(constant("0"))
    p.use(dominated("A - B", "0"))
    p.use(linear("A - B", "B", "1"))
    p.done(monotone("A", "B"), monotone("B", "A"))


@over_sums.proof
def _(p: Proof) -> None:
    p.use(constant("0"))
    with p.goal("integrable(total(b)) and E(total(b)) == means(b)"):
        with p.case("b < a"):
            p.done(equal("total(b)", "0"))
        p.use(equal("total(a-1)", "0"))
        with p.induction(
            "all(integrable(total(n)) and E(total(n)) == means(n) for n in range(a-1, b+1))"
        ) as partial:
            p.done(linear("f[n]", "total(n-1)", "1"), equal("total(n)", "total(n-1) + f[n]"))
        p.done(partial.at("b"))


small = Claim(
    "lib:dominated",
    "integrable(A)",
    variables={"A": "random real", "B": "random real"},
    assume=["integrable(B)", "abs(A) <= B"],
)


@small.proof
def _(p: Proof) -> None:
    p.use(dominated, "abs(A) <= B")
