"""Algorithm 1 under heavy-tailed noise: Theorem 5.2 in expectation, Corollaries 5.3 and C.4."""

from verify import Claim, Constant, Model, Proof, in_expectation, predictable, weakening
from verify.library import powers, weights
from verify.paper import moments, pathwise, rate, restarts
from verify.paper.master import MASTER
from verify.paper.models import restart_pool
from verify.paper.setting import oracle, regret

MAIN = Constant(
    "main.factor",
    "4*sqrt(2)",
    best="3",
    audited_in="cor:main",
    note="The proof is probably the loose side. It charges each block for a start at distance D, and each "
    "unit of path as if the learner were always D away, which no run can keep up. A witness also loses the "
    "master's term, which fades only as Λ grows.",
)

run = Model(given=[oracle, restart_pool, regret, restarts.blocks])

admissible = Claim(
    "thm:main-pathwise/predictable",
    "all(x[t] in X for t in range(1, T+1)) and all(measurable(x[t], t-1) for t in range(1, T+1))",
    given=[run],
    title="Algorithm 1 plays a point of the domain that is known before the round",
)


@admissible.proof
def _(p: Proof) -> None:
    p.use(pathwise.pool_state)
    predictable(p)


expected = Claim(
    "thm:main-pathwise/expected",
    """E(DRegret)
       <= E(sqrt(2)*min(block_cost(L[i]) for i in range(1, M+1)) + c*D*sqrt((4 + log(M))*V_T))""",
    given=[run],
    constants={"c": MASTER},
    part=True,
    title="Theorem 5.2 in expectation",
)


@expected.proof
def _(p: Proof) -> None:
    p.use(pathwise.pool_state)
    p.use(admissible)
    p.use(moments.answers)
    with p.goal("all(integrable(block_cost(L[i])) for i in range(1, M+1))"):
        p.use(moments.noise_moment)
        p.use(rate.expert_cost(v="t: grad(ell[t], x[t])", e="epsilon", L="L[i]"))
    p.done(
        moments.linearization,
        pathwise.pathwise,
        by=in_expectation,
        why="linearise, then average the pathwise bound",
    )


each_length = Claim(
    "cor:main/each-length",
    """all(linear_regret(T) <= sqrt(2)*block_cost(L[i]) + D*sqrt(4 + log(M))*sqrt(V_T)
           for i in range(1, M+1))""",
    given=[pathwise.any_run, regret, restarts.blocks],
    title="Theorem 5.2 against each fixed expert",
)


@each_length.proof
def _(p: Proof) -> None:
    p.use(pathwise.pool_state)
    p.done(p.use(pathwise.each_expert), p.use(powers.sqrt_product("4 + log(M)", "V_T")))


main = Claim(
    "cor:main",
    """E(DRegret)
       <= min(c*(Det + Noi) + c_master*D*sqrt(4 + log(M))*(G*sqrt(T) + sigma*T**(1/p)), G*D*T)""",
    given=[run],
    constants={"c": MAIN, "c_master": MASTER},
    number="Corollary 5.3",
    title="Parameter-free dynamic regret under heavy tails",
    equations=["eq:main-regret", "eq:main-min"],
    note="The paper's form Õ(min{Det + Noi, GDT}) is made explicit in cor:main/order.",
)
main_better = main.at_best("cor:main/better", title="The main theorem with better constants")
main.proof(weakening(main_better))


@main_better.proof
def _(p: Proof) -> None:
    p.use(pathwise.pool_state)
    p.use(admissible)
    p.use(each_length)
    p.use(rate.from_pathwise(K="D*sqrt(4 + log(M))"))
    p.have("E(DRegret) <= G*D*T", moments.trivial, by=in_expectation, why="the trivial ceiling")


absorbed = Claim(
    "cor:main/absorbed",
    "D*(G*sqrt(T) + sigma*T**(1/p)) <= Det + Noi",
    given=[regret],
    variables={"G": "nonnegative", "sigma": "nonnegative", "p": "(1,2]"},
    title="The static rate is at most the dynamic one",
)


@absorbed.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    p.have(
        "G*D*(sqrt(T*Lambda) - sqrt(T)) >= 0", "T*(Lambda - 1) >= 0", powers.sqrt_monotone("T", "T*Lambda")
    )
    p.have("sigma*D*T**(1/p)*(Lambda**((p-1)/p) - 1) >= 0", powers.power_monotone("1", "Lambda", "(p-1)/p"))


main_order = Claim(
    "cor:main/order",
    "E(DRegret) <= min((3 + sqrt(4 + log(M)))*(Det + Noi), G*D*T)",
    given=[run],
    part=True,
    title="The main theorem, with the logarithmic factor in front",
)


@main_order.proof
def _(p: Proof) -> None:
    p.use(pathwise.pool_state)
    bound = p.use(main_better)
    p.have("sqrt(4 + log(M))*(Det + Noi - D*(G*sqrt(T) + sigma*T**(1/p))) >= 0", absorbed)
    p.done(bound)


moment_curve = Claim(
    "cor:moment-curve",
    """E(DRegret) <= (3 + sqrt(4 + log(M)))
       *(Det + min(s[j]*D*T**(1/q[j])*Lambda**((q[j]-1)/q[j]) for j in range(1, J+1)))""",
    given=[run],
    variables={"J": "integer>=1", "q": "sequence[J] of (1,2]", "s": "sequence[J] of nonnegative"},
    assume=[
        "all(integrable(norm(epsilon[t])**q[j]) for j in range(1, J+1) for t in range(1, T+1))",
        "all(E(norm(epsilon[t])**q[j], t-1) <= s[j]**q[j] for j in range(1, J+1) for t in range(1, T+1))",
    ],
    number="Corollary C.4",
    title="All admissible moment orders at once",
    equations=["eq:moment-curve"],
    note="The paper has Õ(Det + inf over q of σ_q D T^(1/q) Λ^((q-1)/q)). The bound holds for every finite "
    "set of admissible pairs (q, σ_q), with a factor that does not depend on them, and so for the "
    "infimum.",
)


@moment_curve.proof
def _(p: Proof) -> None:
    p.use(main_order)
    p.use(rate.path_range)
    p.let("noise[j] = s[j]*D*T**(1/q[j])*Lambda**((q[j]-1)/q[j])")
    best = p.obtain("j", p.use(weights.minimum("1", "J", "noise"))[1], why="the best order")
    bound = p.use(main_order(p="q[j]", sigma="s[j]"), why="the algorithm reads neither")
    p.have("E(DRegret) <= (3 + sqrt(4 + log(M)))*(Det + noise[j])", bound)
    p.done(best)
