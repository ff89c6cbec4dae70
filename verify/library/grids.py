"""Geometric grids: powers of two come within a factor of two of anything in their range."""

from verify.foundations import laws, powers
from verify.language.reading.claims import Claim
from verify.proofs.proof import Proof
from verify.provers.tactics.comparisons import witness
from verify.provers.tactics.logarithms import logarithms

bracket = Claim(
    "lib:grid-bracket",
    "any(2**(j-1) <= z <= 2*2**(j-1) for j in range(1, n+1))",
    variables={"z": "[1,oo)", "n": "integer>=1"},
    assume=["log2(z) <= n"],
    title="A number lies between two neighbouring powers of two",
)


@bracket.proof
def _(p: Proof) -> None:
    p.let("j = max(1, ceil(log2(z)))")
    p.have("log2(z) >= 0")
    p.have("j - 1 <= log2(z) <= j")
    below = p.have("2**(j-1) <= z", "(j - 1)*log(2) <= log(z)", by=logarithms)
    above = p.have("z <= 2*2**(j-1)", "log(z) <= j*log(2)", by=logarithms)
    p.done(below, above, "1 <= j <= n", by=witness("j"))


log2_monotone = Claim(
    "lib:log2-monotone", "log2(x) <= log2(y)", variables={"x": "positive", "y": "positive"}, assume=["x <= y"]
)


@log2_monotone.proof
def _(p: Proof) -> None:
    p.done(powers.log_monotone)


log2_double_root = Claim(
    "lib:log2-double-root", "log2(2*sqrt(x)) == log2(x)/2 + 1", variables={"x": "positive"}
)


@log2_double_root.proof
def _(p: Proof) -> None:
    p.done(powers.log_product("2", "sqrt(x)"), laws.log_root)
