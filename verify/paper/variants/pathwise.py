"""The second-order, optimistic and merged pools on arbitrary gradients: Theorems H.2 and H.6."""

from verify import Claim, Constant, Finding, Proof, weakening
from verify.library import powers
from verify.paper import pathwise, rate, restarts
from verify.paper.master import MASTER, master_better
from verify.paper.setting import any_gradients, regret
from verify.paper.variants import pools, scales
from verify.paper.variants.optimistic import any_hints

SECOND_ORDER = Constant(
    "secondorder.factor",
    "3",
    best="3*sqrt(6)/4",
    audited_in="thm:secondorder",
    note="Both sides are probably loose. The proof holds the master to one scale, and takes the movement to "
    "come when the potential is largest. A witness loses the master's term, which fades only as Λ grows.",
)
C0 = Constant(
    "optimistic.c0",
    "9",
    best="20/9",
    audited_in="thm:optimistic",
    note="The proof is probably the loose side. Its worst case is a short path, where the master's term has "
    "room to spare unless the hints are far larger than the gradients, and it charges each unit of path as "
    "if the learner were always D away.",
)

PLAYS_INSIDE = "all(x[t] in X for t in range(1, T+1))"
_SECOND_ORDER = "linear_regret(T) <= (c2*sqrt(Lambda) + c*sqrt(4 + log(M)))*D*sqrt(V_T)"
_OPTIMISTIC = "linear_regret(T) <= c0*D*sqrt(hint_energy(T)*Lambda) + c*D*sqrt((4 + log(M))*V_T)"

second_order = Claim(
    "thm:secondorder",
    f"{PLAYS_INSIDE} and {_SECOND_ORDER}",
    given=[any_gradients, pools.second_order_pool, regret],
    constants={"c2": SECOND_ORDER, "c": MASTER},
    number="Theorem H.2",
    title="Second-order dynamic regret",
    equations=["eq:secondorder-pathwise"],
    note="The master has the uniform prior and α² = ln M. `scale[j]` is the paper's η with index j - 1, and "
    "`U` its V. In expectation: thm:secondorder/expected.",
)
second_order_better = second_order.at_best(
    "thm:secondorder/better", title="Theorem H.2 with better constants"
)
second_order.proof(weakening(second_order_better))


@second_order_better.proof
def _(p: Proof) -> None:
    experts = p.use(scales.scale_family)
    mixing = p.use(master_better)
    best = p.obtain("j", experts[2], why="the best scale")
    p.done(
        best,
        mixing[1].at("j"),
        powers.sqrt_product("4 + log(M)", "V_T"),
        why="the master's regret plus the expert's",
    )


any_master = Claim(
    "thm:secondorder/any-master",
    _SECOND_ORDER,
    given=[any_gradients, pools.scale_mixture, regret],
    variables={"prior": "positive distribution[M]", "alpha2": "positive"},
    constants={"c2": "3", "c": "2"},
    expect="refuted",
    title="With another prior and α, the bound fails",
)

optimistic = Claim(
    "thm:optimistic",
    f"{PLAYS_INSIDE} and {_OPTIMISTIC}",
    given=[any_hints, pools.optimistic_pool, regret],
    constants={"c0": C0, "c": MASTER},
    number="Theorem H.6",
    title="Optimistic dynamic regret",
    equations=["eq:opt-pathwise"],
    note="The master has the uniform prior and α² = ln M. `scale[j]` is the paper's η with index j - 1, `z` "
    "its x̂, and `W` and `hint_energy` its Ṽ. In expectation: thm:optimistic/expected.",
)
optimistic_better = optimistic.at_best("thm:optimistic/better", title="Theorem H.6 with better constants")
optimistic.proof(weakening(optimistic_better))


@optimistic_better.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    experts = p.use(scales.hint_family)
    mixing = p.use(master_better)
    best = p.obtain("j", experts[2], why="the best scale")
    p.done(
        best,
        mixing[1].at("j"),
        powers.sqrt_product("hint_energy(T)", "Lambda"),
        why="the master's regret plus the expert's",
    )


c0_of_the_proof = Claim(
    "thm:optimistic/c0-of-the-proof",
    "3*2**(1/4) + sqrt(2)/(1 - 1/sqrt(2)) < c",
    constants={"c": Constant("optimistic.rounded", "8.41", best="8.39605")},
    title="The value of c₀ that the paper's proof reaches",
)


@c0_of_the_proof.proof
def _(p: Proof) -> None:
    p.done(why="by enclosure")


merged = Claim(
    "cor:merge/pathwise",
    f"""{PLAYS_INSIDE} and {_SECOND_ORDER} and {_OPTIMISTIC}
        and all(L[i] == 2**(i-1) and L[i] >= 1 for i in range(1, N+1))
        and all(linear_regret(T) <= sqrt(2)*block_cost(L[i]) + c*D*sqrt((4 + log(M))*V_T)
                for i in range(1, N+1))""",
    given=[any_hints, pools.merged_pool, regret, restarts.blocks],
    constants={"c2": SECOND_ORDER, "c0": C0, "c": MASTER},
    part=True,
    title="The merged pool has all three pathwise bounds",
)
merged_better = merged.at_best(
    "cor:merge/better", title="The merged pool's pathwise bounds, with better constants"
)
merged.proof(weakening(merged_better))


@merged_better.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    p.have("log2(T) > 0")
    p.have("N >= 2")
    blocks = p.use(pathwise.experts_state(M="N", y="y_block"))
    by_scale, by_hint = p.use(scales.scale_family), p.use(scales.hint_family)
    p.have("all(y_block[t,i] in X for t in range(1, T+1) for i in range(1, N+1))", blocks[1])
    p.have("all(y[t,i] in X for t in range(1, T+1) for i in range(1, M+1))")
    mixing = p.use(master_better)[1]
    p.let("against(i) = sum(dot(g[t], x[t] - y[t,i]) for t in range(1, T+1))")

    def master_term(place: str, expert: str) -> None:
        each = f"all(dot(g[t], y[t,{place}]) == dot(g[t], {expert}) for t in range(1, T+1))"
        p.have(f"against({place}) <= D*sqrt((4 + log(M))*V_T)", mixing.at(place))
        p.summed(each)

    with p.goal(_SECOND_ORDER, why="against the best scale"):
        best = p.obtain("j", by_scale[2])
        master_term("N + j", "y_scale[t,j]")
        p.done(best, powers.sqrt_product("4 + log(M)", "V_T"))
    with p.goal(_OPTIMISTIC, why="against the best optimistic scale"):
        best = p.obtain("j", by_hint[2])
        master_term("N + J + j", "y_hint[t,j]")
        p.done(best, powers.sqrt_product("hint_energy(T)", "Lambda"))
    with p.goal(
        """all(linear_regret(T) <= sqrt(2)*block_cost(L[i]) + D*sqrt((4 + log(M))*V_T)
           for i in range(1, N+1))""",
        why="against each block length",
    ):
        expert = restarts.restarted(L="L[i]", V="s: V[s,i]", x="s: y_block[s,i]")
        p.use(expert, p.definition("V"), p.definition("y_block"))
        master_term("i", "y_block[t,i]")


unstated_master = Finding(
    "The supplementary theorems never say how their master is tuned",
    "Theorems D.2, H.2 and H.6 fix neither the prior nor α, and Corollary H.10 leaves out α. "
    "They need the uniform prior and α² = ln M: with other choices, Theorem H.2 is false.",
    "The results hold with that tuning, which their claims state.",
    [any_master, second_order],
)
