"""Paying for a round with the growth of the root of a sum of squares."""

from verify.language.reading.claims import Claim
from verify.proofs.proof import Proof

root_growth = Claim(
    "lib:root-growth",
    "m <= kappa*step",
    variables={
        **dict.fromkeys(("s", "step", "D", "eta"), "nonnegative"),
        "kappa": "(eta,oo)",
        "m": "real",
    },
    define=["e = sqrt(step*(2*s + step))"],
    assume=["2*s*m <= eta*e**2", "m <= D*e", "kappa*(kappa - eta) >= D**2"],
    title="What has a linear and a quadratic bound is paid for by the growth of the potential's root",
    note="Adding e**2 to the potential takes its root from s to s + step.",
)


@root_growth.proof
def _(p: Proof) -> None:
    with p.case("step == 0"):
        p.done("e", "m <= D*e")
    with p.case("m > kappa*step"):
        p.have("step > 0")
        p.have("e**2 == step*(2*s + step)", "e")
        short = p.have("2*s*(kappa - eta) <= eta*step", "s*(m - kappa*step) >= 0", "2*s*m <= eta*e**2")
        p.have("kappa*step < D*e")
        squared = p.have("(kappa*step)**2 < D**2*e**2", "(D*e - kappa*step)*(D*e + kappa*step) > 0")
        long = p.have("(kappa**2 - D**2)*step < 2*s*D**2", squared)
        p.done(short, long, "(kappa*(kappa - eta) - D**2)*kappa*step >= 0")
