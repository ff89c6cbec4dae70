"""The experts of Algorithm 1 without a horizon: Remark G.3."""

from verify import Claim, Model, Proof
from verify.library import blocks, dyadic, powers
from verify.paper import implementations
from verify.paper.pathwise import any_number_of_experts, experts_state

cloned_pool = Model(
    name="The cloned pool",
    given=[any_number_of_experts],
    define=["kept[t] = ceil(log2(t)) + 1 for t in range(1, T+2)"],
    code=implementations.cloned_pool,
)

coincide = Claim(
    "rem:anytime-pool/coincide",
    """all(implies(t < L[i] and t < L[j], V[t,i] == V[t,j] and y[t+1,i] == y[t+1,j])
       for t in range(0, T+1) for i in range(1, M+1) for j in range(1, M+1))""",
    given=[any_number_of_experts],
    part=True,
    title="Experts that have not yet restarted are in the same state",
)


@coincide.proof
def _(p: Proof) -> None:
    p.use(experts_state)
    with p.induction() as earlier:
        p.have("V[t-1,i] == V[t-1,j] and y[t,i] == y[t,j]", earlier.previous.at("i", "j"))
        for k in "ij":
            p.have(
                f"V[t,{k}] == (0 if t == 1 else V[t-1,i]) + norm(g[t])**2",
                blocks.quotient("t-1", f"L[{k}]", "0"),
                f"V[t,{k}]",
            )
        energy = p.have("V[t,j] == V[t,i]")
        for k in "ij":
            p.have(
                f"y[t+1,{k}] == (y[t,i] if V[t,i] == 0 else proj(X, y[t,i] - D/sqrt(2)/sqrt(V[t,i])*g[t]))",
                blocks.quotient("t", f"L[{k}]", "0"),
                energy,
                f"y[t+1,{k}]",
            )


anytime_pool = Claim(
    "rem:anytime-pool",
    "all(y[t,i] == y[t, min(i, kept[t])] for t in range(1, T+2) for i in range(1, M+1))",
    given=[cloned_pool],
    number="Remark G.3",
    title="A logarithmic number of trajectories stands for all experts",
    note="M is any number of experts, and they count from 1. The code that clones its top expert is held to "
    "this model. The remark claims no regret bound.",
)


@anytime_pool.proof
def _(p: Proof) -> None:
    lengths, same = p.use(experts_state)[0], p.use(coincide)
    p.have("all(kept[t] >= 1 for t in range(1, T+2))", "kept[t]", "log2(t) >= 0")
    p.intro()
    p.have("kept[t] >= 1")
    with p.case("i <= kept[t]"):
        p.done("min(i, kept[t]) == i")
    p.use(dyadic.power_of_log("t"))
    p.have("log2(t) <= kept[t] - 1", "kept[t]")
    for k in ("i", "kept[t]"):
        p.have(f"t <= L[{k}]", lengths.at(k), powers.exponent_monotone("2", "log2(t)", f"{k} - 1"))
    p.done(same.at("t-1", "i", "kept[t]"), "min(i, kept[t]) == kept[t]")
