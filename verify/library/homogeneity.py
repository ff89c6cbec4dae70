"""What a positive factor passes through."""

from verify.language.reading.claims import Claim
from verify.library.weights import minimum
from verify.proofs.proof import Proof

least_scaled = Claim(
    "lib:minimum-scaled",
    "min(h[i] for i in range(1, M+1)) == c*min(f[i] for i in range(1, M+1))",
    variables={"M": "integer>=1", "c": "nonnegative", "f": "sequence[M] of real"},
    define=["h[i] = c*f[i] for i in range(1, M+1)"],
)


@least_scaled.proof
def _(p: Proof) -> None:
    p.let("least = min(f[i] for i in range(1, M+1))")
    p.obtain("j", p.use(minimum("1", "M", "f"))[1])
    p.obtain("k", p.use(minimum("1", "M", "h"))[1])
    p.have("min(h[i] for i in range(1, M+1)) <= h[j]")
    p.done("h[j]", "h[k]", "least <= f[k]", "c*(f[k] - least) >= 0", "c*f[j] == c*least")


same_step = Claim(
    "lib:same-step",
    "proj(X, x - a*v) == proj(X, x - b*v)",
    variables={"d": "integer>=1", "X": "domain[d]", "x": "vector[d]", "v": "vector[d]", "a": "real"},
    define=["b = a"],
    title="Equal step sizes give equal projected steps",
)


@same_step.proof
def _(p: Proof) -> None:
    p.done("b == a")
