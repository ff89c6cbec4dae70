"""Algorithm 1 on arbitrary gradients: Theorem 5.2."""

from verify import Claim, Constant, Model, Proof, weakening
from verify.library import powers, weights
from verify.paper import restarts
from verify.paper.master import MASTER, master_better
from verify.paper.models import restart_mixture, restart_pool, restarted_experts
from verify.paper.setting import any_gradients, regret

any_run = Model(given=[any_gradients, restart_pool])
any_number_of_experts = Model(given=[any_gradients, restarted_experts], variables={"M": "integer>=1"})

_EXPERT = {"L": "L[i]", "V": "s: V[s,i]", "x": "s: y[s,i]"}

experts_state = Claim(
    "thm:main-pathwise/experts",
    """all(L[i] == 2**(i-1) and L[i] >= 1 for i in range(1, M+1))
       and all(V[t,i] >= 0 and y[t+1,i] in X for i in range(1, M+1) for t in range(0, T+1))""",
    given=[any_number_of_experts],
    title="The block lengths are the powers of two, and the experts stay in the domain",
    equations=["eq:pool-L"],
)


@experts_state.proof
def _(p: Proof) -> None:
    with p.induction(
        "all(L[i] == 2**(i-1) and L[i] >= 1 for i in range(1, M+1))", base=[powers.power_zero("2")]
    ):
        p.done("L[i]", powers.power_add("2", "i-2", "1"))
    p.have(
        "all(V[t,i] >= 0 and y[t+1,i] in X for i in range(1, M+1) for t in range(0, T+1))",
        p.definition("V"),
        p.definition("y"),
        restarts.state(**_EXPERT),
    )


any_size = Claim(
    "thm:main-pathwise/any-size",
    """all(x[t] in X for t in range(1, T+1))
       and all(y[t,i] in X for t in range(1, T+1) for i in range(1, M+1))""",
    given=[any_gradients, restart_mixture],
    variables={"M": "integer>=2"},
    title="With any number of experts, the mixture is well defined and plays in the domain",
)


@any_size.proof
def _(p: Proof) -> None:
    state = p.use(experts_state)
    p.have("all(y[t,i] in X for t in range(1, T+1) for i in range(1, M+1))", state[1])
    p.use(master_better)


each_expert = Claim(
    "thm:main-pathwise/each-expert",
    """all(linear_regret(T) <= sqrt(2)*block_cost(L[i]) + D*sqrt((4 + log(M))*V_T) for i in range(1, M+1))""",
    given=[any_gradients, restart_mixture, regret, restarts.blocks],
    variables={"M": "integer>=2"},
    title="With any number of experts, the mixture competes with each block length",
)


@each_expert.proof
def _(p: Proof) -> None:
    p.use(experts_state)
    p.use(any_size)
    mixing = p.use(master_better)
    p.intro()
    expert = p.use(
        restarts.restarted(**_EXPERT),
        p.definition("V"),
        p.definition("y"),
        why="Lemma 5.1 on each of its blocks",
    )
    p.done(mixing[1].at("i"), expert[1], why="the master's regret plus the expert's")


pool_state = Claim(
    "thm:main-pathwise/state",
    """M >= 2 and all(L[i] == 2**(i-1) and L[i] >= 1 for i in range(1, M+1))
       and all(y[t,i] in X for t in range(1, T+1) for i in range(1, M+1))
       and all(x[t] in X for t in range(1, T+1))""",
    given=[any_run],
    title="Algorithm 1 is well defined, and plays in the domain",
)


@pool_state.proof
def _(p: Proof) -> None:
    p.have("log2(T) > 0")
    p.have("M >= 2")
    p.use(experts_state)
    p.use(any_size)


_BOUND = "sqrt(2)*min(block_cost(L[i]) for i in range(1, M+1)) + c*D*sqrt((4 + log(M))*V_T)"

pathwise = Claim(
    "thm:main-pathwise",
    f"linear_regret(T) <= {_BOUND}",
    given=[any_run, regret, restarts.blocks],
    constants={"c": MASTER},
    number="Theorem 5.2",
    title="The data-dependent guarantee",
    equations=["eq:main-pathwise", "alg:ht-pader"],
    note="Experts count from 1. The sentence on the expected regret is thm:main-pathwise/expected.",
)
pathwise_better = pathwise.at_best("thm:main-pathwise/better", title="Theorem 5.2 with half the master term")
pathwise.proof(weakening(pathwise_better))


@pathwise_better.proof
def _(p: Proof) -> None:
    p.use(pool_state)
    each = p.use(each_expert)
    p.obtain("i", p.use(weights.minimum("1", "M", "i: block_cost(L[i])"))[1], why="the best block length")
    p.done(each.at("i"))


share = Claim(
    "thm:main-pathwise/share",
    f"linear_regret(T) <= share*({_BOUND})",
    given=[any_run, regret, restarts.blocks],
    constants={
        "share": Constant(
            "pathwise.share",
            "1",
            note="The bound is probably the loose side. It has the stated 2 in the master's term where 1 is "
            "proved, and its two terms have their worst cases on different runs.",
        ),
        "c": MASTER,
    },
    title="Theorem 5.2 with a factor on its whole right side, to audit how much of it a run can use",
)


@share.proof
def _(p: Proof) -> None:
    p.use(pool_state)
    p.use(pathwise)
    p.obtain("i", p.use(weights.minimum("1", "M", "i: block_cost(L[i])"))[1])
    p.have("block_cost(L[i]) >= 0")
    p.have("min(block_cost(L[k]) for k in range(1, M+1)) >= 0")
    p.done(f"(share - 1)*({_BOUND}) >= 0")
