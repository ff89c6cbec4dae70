"""Hoeffding's lemma and Pinsker's inequality for distributions on two points."""

from verify.foundations import rounds
from verify.language.reading.claims import Claim
from verify.proofs.proof import Proof
from verify.provers.tactics.derivatives import derivative

mixture_positive = rounds.mixture_positive
hoeffding_two_point = rounds.hoeffding_two_point

pinsker_two_point = Claim(
    "lib:pinsker-two-point",
    "p*log(p/q) + (1-p)*log((1-p)/(1-q)) >= 2*(p - q)**2",
    variables={"p": "(0,1)", "q": "(0,1)"},
    title="Pinsker's inequality on two points",
)


@pinsker_two_point.proof
def _(p: Proof) -> None:
    p.done(by=derivative("q", at="p"), why="the derivative of the gap is (q - p)*(1 - 2*q)**2/(q*(1 - q))")
