"""Lemma E.1: the regret under two signs, against the total variation between their transcripts."""

from verify import Claim, Proof, in_expectation
from verify.library import linearity

block_regret = Claim(
    "lem:block_regret",
    "R_plus + R_minus >= 2*D*Z*delta*L*(1 - TV)",
    variables={
        "D": "positive",
        "Z": "positive",
        "delta": "positive",
        "L": "integer>=1",
        "x": "random sequence[L] of [-D/2, D/2]",
        "f_plus": "random nonnegative",
        "f_minus": "random nonnegative",
    },
    notation=[
        "loss(nu, y) = 2*Z*delta*nu*y",
        "regret(nu) = sum(loss(nu, x[t]) - loss(nu, -D/2*nu) for t in range(1, L+1))",
        "R_plus = E(f_plus*regret(1))",
        "R_minus = E(f_minus*regret(-1))",
        "TV = E(abs(f_plus - f_minus))/2",
    ],
    assume=["integrable(f_plus)", "integrable(f_minus)", "E(f_plus) == 1", "E(f_minus) == 1"],
    number="Lemma E.1",
    title="Two signs cannot both have small regret",
    equations=["eq:block-regret-lower"],
    note="An outcome is a transcript. The two measures are given by their densities f_plus and f_minus with "
    "respect to a third; any two have such densities, with respect to their average. The proof of "
    "thm:lower does not cite this lemma, but its form for one round, thm:lower/testing.",
)


@block_regret.proof
def _(p: Proof) -> None:
    p.let("scale = 2*D*Z*delta*L", "overlap = (f_plus + f_minus - abs(f_plus - f_minus))/2")
    for nu in ("1", "-1"):
        p.summed(f"all(2*Z*delta*(D/2 + {nu}*x[t]) >= 0 for t in range(1, L+1))", f"D/2 + {nu}*x[t] >= 0")
    p.have("regret(1) + regret(-1) == scale", "sum(1 for t in range(1, L+1)) == L", why="the plays cancel")
    for density, nu in (("f_plus", "1"), ("f_minus", "-1")):
        p.have(f"({density} - overlap)*regret({nu}) >= 0", f"{density} - overlap >= 0")
        p.have(
            f"abs({density}*regret({nu})) <= scale*{density}",
            f"{density}*regret({nu}) >= 0",
            f"{density}*(scale - regret({nu})) >= 0",
        )
        p.have(
            f"integrable({density}*regret({nu}))",
            linearity.small(f"{density}*regret({nu})", f"scale*{density}"),
        )
    p.have("integrable(abs(f_plus - f_minus))")
    pointwise = p.have(
        "f_plus*regret(1) + f_minus*regret(-1) >= scale*overlap",
        "overlap*(regret(1) + regret(-1) - scale) == 0",
        why="both densities are at least their overlap",
    )
    bound = p.have(
        "R_plus + R_minus >= scale*(E(f_plus) + E(f_minus) - 2*TV)/2",
        pointwise,
        by=in_expectation,
        why="the overlap has mean 1 - TV",
    )
    p.done(bound, "E(f_plus) == 1", "E(f_minus) == 1")
