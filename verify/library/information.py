"""Hoeffding's lemma and Pinsker's inequality for distributions on two points."""

from verify.language.reading.claims import Claim
from verify.proofs.proof import Proof
from verify.provers.tactics.derivatives import derivative

mixture_positive = Claim(
    "lib:mixture-positive", "1 - p + p*exp(h) > 0", variables={"p": "[0,1]", "h": "real"}
)


@mixture_positive.proof
def _(p: Proof) -> None:
    with p.case("p > 0"):
        p.done("p*exp(h) > 0")


# The paper rests on this, so it has a written proof, which holds at every effort.
hoeffding_two_point = Claim(
    "lib:hoeffding-two-point",
    "log(1 - p + p*exp(h)) - p*h <= h**2/8",
    variables={"p": "[0,1]", "h": "real"},
    title="Hoeffding's lemma on two points",
)


@hoeffding_two_point.proof
def _(p: Proof) -> None:
    p.use(mixture_positive)
    p.done(by=derivative("h", at="0", times=2), why="the second derivative of the gap is a square")


pinsker_two_point = Claim(
    "lib:pinsker-two-point",
    "p*log(p/q) + (1-p)*log((1-p)/(1-q)) >= 2*(p - q)**2",
    variables={"p": "(0,1)", "q": "(0,1)"},
    title="Pinsker's inequality on two points",
)


@pinsker_two_point.proof
def _(p: Proof) -> None:
    p.done(by=derivative("q", at="p"), why="the derivative of the gap is (q - p)*(1 - 2*q)**2/(q*(1 - q))")
