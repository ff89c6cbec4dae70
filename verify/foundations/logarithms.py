"""A comparison follows from that of the logarithms."""

from verify.foundations import powers
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_positives = Model(variables={"x": "positive", "y": "positive"})

log_order = Claim("lib:log-order", "x <= y", given=[_positives], assume=["log(x) <= log(y)"])


@log_order.proof
def _(p: Proof) -> None:
    p.done(powers.exp_monotone("log(x)", "log(y)"), powers.exp_log("x"), powers.exp_log("y"))


log_injective = Claim("lib:log-injective", "x == y", given=[_positives], assume=["log(x) == log(y)"])


@log_injective.proof
def _(p: Proof) -> None:
    p.done(log_order("x", "y"), log_order("y", "x"))
