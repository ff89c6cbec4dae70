"""What the setting does not give, and what it must: Remark B.6, and the starting point."""

from verify import Claim, Finding, Model, Proof
from verify.library import dyadic, powers
from verify.paper import adagrad
from verify.paper.setting import any_gradients, heavy_tails, regret

infinite_variance = Claim(
    "rem:hedge-fails",
    """sum(chance[k] for k in range(1, N+1)) <= 1
       and sum(chance[k]*size[k]**p for k in range(1, N+1)) <= 1/(2**(2-p) - 1)
       and sum(chance[k]*(D*size[k]/2)**2 for k in range(1, N+1)) == N*D**2/4""",
    variables={"p": "(1,2)", "D": "positive", "N": "integer>=0"},
    notation=["size[k] = 2**k", "chance[k] = 1/size[k]**2"],
    number="Remark B.6",
    title="The bound for a fixed learning rate can have infinite expectation",
    note="Let the gradient be ±size[k] with probability chance[k] for each k ≥ 1, and 0 otherwise. Two "
    "equally weighted experts at the ends of an interval of length D have meta-losses ±D·size[k]/2. "
    "The partial sums of the p-th moment are bounded, and those of the meta-losses' second moment are "
    "not.",
)


@infinite_variance.proof
def _(p: Proof) -> None:
    p.let("r = 2**(2-p)")
    p.use(powers.power_above_one("2", "2-p"))
    with p.goal("all(chance[k]*size[k]**p == 1/r**k for k in range(1, N+1))") as terms:
        p.use(powers.power_add("size[k]", "p", "2-p"))
        p.done(powers.power_power("2", "k", "2-p"), powers.power_power("2", "2-p", "k"))
    with p.goal("all(chance[k] <= 1/2**k for k in range(1, N+1))") as chances:
        p.have("size[k] >= 1", powers.power_monotone("1", "2", "k"))
        p.done("(size[k] - 1)*chance[k] >= 0")
    p.summed(terms)
    p.summed(chances)
    p.use(dyadic.falling("N", "r"))
    p.use(dyadic.falling("N", "2"))
    p.summed("all(chance[k]*(D*size[k]/2)**2 == D**2/4 for k in range(1, N+1))")
    p.done("sum(1 for k in range(1, N+1)) == N")


bounded_variance = Claim(
    "rem:hedge-fails/variance",
    "E(norm(epsilon[1])**2) <= sigma**2",
    given=[heavy_tails],
    title="The p-th moment does not bound the second",
    expect="refuted",
)

outside_start = Claim(
    "lem:adagrad-block/outside-start",
    "linear_regret(T) <= sqrt(2)*sqrt(V_T)*(D + P_T)",
    given=[any_gradients, regret, Model(define=adagrad.adagrad.define, notation=adagrad.tuned.notation)],
    variables={"x0": "vector[d]"},
    title="Lemma 5.1 from a starting point outside the domain",
    expect="refuted",
)

start_inside = Finding(
    "Several results need a starting point in the domain",
    "Lemma 5.1 and the other bounds for a single learner do not say where it starts. Their proofs "
    "bound the first distance to the comparator by D, which needs x₁ ∈ X, and Lemma 5.1 is false "
    "otherwise. Every claim here assumes it.",
    "No result is affected: Algorithm 1 starts its experts in the domain.",
    [outside_start, adagrad.block],
)
