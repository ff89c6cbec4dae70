"""Finite products, and the factorial."""

from collections.abc import Callable

from verify.foundations import powers
from verify.foundations.solver_lemmas import limits
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Hint, Proof

_product = Model(given=[limits], notation=["product(n) = prod(f[k] for k in range(a, n+1))"])

nonnegative = Claim(
    "lib:product-nonnegative",
    "product(b) >= 0",
    given=[_product],
    variables={"f": "sequence[a..b] of nonnegative"},
    title="A product of nonnegative factors",
)
small = Claim(
    "lib:product-at-most-one",
    "0 <= product(b) <= 1",
    given=[_product],
    variables={"f": "sequence[a..b] of [0,1]"},
    title="A product of factors up to one",
)
as_exponential = Claim(
    "lib:product-as-exponential",
    "product(b) == exp(logs(b))",
    given=[_product],
    variables={"f": "sequence[a..b] of positive"},
    notation=["logs(n) = sum(log(f[k]) for k in range(a, n+1))"],
    title="A product is the exponential of the sum of the logarithms",
)


def _by_induction(invariant: str, *hints: Hint) -> Callable[[Proof], None]:
    def script(p: Proof) -> None:
        with p.case("b < a"):
            pass
        with p.induction(f"all({invariant} for n in range(a-1, b+1))") as partial:
            p.done(*hints)
        p.done(partial.at("b"))

    return script


nonnegative.proof(_by_induction("product(n) >= 0", "product(n-1)*f[n] >= 0"))
small.proof(_by_induction("0 <= product(n) <= 1", "product(n-1)*f[n] >= 0", "product(n-1)*(1 - f[n]) >= 0"))
as_exponential.proof(
    _by_induction(
        "product(n) == exp(logs(n))", powers.exp_add("logs(n-1)", "log(f[n])"), powers.exp_log("f[n]")
    )
)
