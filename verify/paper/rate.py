"""The choice of a restart length: from the blocks' pathwise cost to the rate of Corollary 5.3."""

from verify import Claim, Constant, Model, Proof, in_expectation, monotone, sharpness
from verify.library import blocks as cut
from verify.library import expectations, grids, powers
from verify.paper import moments, restarts
from verify.paper.setting import any_learner, comparator, feedback, regret

path_range = Claim(
    "cor:main/path-range",
    "1 <= Lambda <= T",
    given=[comparator],
    title="The range of the normalised path length",
    equations=["eq:Lam"],
)


@path_range.proof
def _(p: Proof) -> None:
    moves = p.summed("all(norm(u[t] - u[t-1]) <= D for t in range(2, T+1))", why="the diameter")
    p.have("0 <= P_T <= D*(T - 1)", moves, "sum(1 for t in range(2, T+1)) == T - 1")


# Only moments matter from here on, so no filtration is needed.
noisy_gradients = Model(
    name="Bounded gradients with noise",
    given=[regret, feedback, restarts.blocks],
    variables={
        "G": "nonnegative",
        "p": "(1,2]",
        "sigma": "nonnegative",
        "v": "random sequence[T] of vector[d]",
        "e": "random sequence[T] of vector[d]",
    },
    define=["g[t] = v[t] + e[t] for t in range(1, T+1)"],
    assume=[
        "all(norm(v[t]) <= G for t in range(1, T+1))",
        "all(integrable(norm(e[t])**p) and E(norm(e[t])**p) <= sigma**p for t in range(1, T+1))",
    ],
)
root_cost = Model(notation=["cost(n) = G*sqrt(n) + sigma*n**(1/p)"])

expert_cost = Claim(
    "cor:main/expert",
    "E(block_cost(L)) <= cost(L)*(D*ceil(T/L) + P_T)",
    given=[noisy_gradients, root_cost],
    variables={"L": "integer>=1"},
    title="The expected cost of one block length",
    equations=["eq:restart-length-expert"],
)


@expert_cost.proof
def _(p: Proof) -> None:
    p.let("a(k) = first(k, L)", "b(k) = last(k, L)", "K = ceil(T/L)", "root(k) = sqrt(energy(a(k), b(k)))")
    p.use(cut.count)
    within = p.use(cut.inside)
    with p.goal("all(integrable(root(k)) and E(root(k)) <= cost(L) for k in range(1, K+1))") as each:
        p.have("1 <= a(k) <= b(k) <= T and b(k) <= k*L", within.at("k"))
        p.use(expectations.expected_root("a(k)", "b(k)"), p.definition("g"), why="Lemma B.3 on one block")
        p.have("cost(b(k) - a(k) + 1) <= cost(L)", by=monotone)
    weighted = p.summed(
        "all(E(root(k))*(D + path(a(k), b(k))) <= cost(L)*(D + path(a(k), b(k))) for k in range(1, K+1))",
        each,
        "(cost(L) - E(root(k)))*(D + path(a(k), b(k))) >= 0",
    )
    p.let("moves = sum(path(a(k), b(k)) for k in range(1, K+1))")
    p.have(
        "E(block_cost(L)) <= cost(L)*(D*sum(1 for k in range(1, K+1)) + moves)", weighted, by=in_expectation
    )
    p.done(restarts.internal_movement, "cost(L)*(P_T - moves) >= 0", "sum(1 for k in range(1, K+1)) == K")


_tuned = Model(
    variables={"T": "integer>=1", "L": "integer>=1", "Lambda": "[1,oo)"},
    assume=["L*Lambda <= T <= 2*L*Lambda"],
)
block_count = Claim(
    "cor:main/blocks",
    "ceil(T/L) <= c*Lambda",
    given=[_tuned],
    constants={"c": Constant("main.blocks", "3")},
    title="The number of blocks at the chosen length",
)
block_charge = Claim(
    "cor:main/charge",
    "ceil(T/L) + Lambda - 1 <= c*Lambda",
    given=[_tuned],
    constants={"c": Constant("main.charge", "4", best="3")},
    title="Restarts and movement at the chosen length, in units of D",
)


def _counting(p: Proof) -> None:
    p.done("T/L <= 2*Lambda", "(c - 3)*Lambda >= 0")


def _one_round_too_many(p: Proof) -> None:
    p.have("c/(3 - c) > 0")
    p.have("L >= 1 and L*(3 - c) > c", "L > c/(3 - c)")
    p.have("0 < 1/L <= 1")
    p.have("T/L == 2 + 1/L and L*Lambda == L + 1")
    p.have("ceil(T/L) == 3")
    p.have("c*Lambda < 3")


_THREE_BLOCKS = {"L": "floor(c/(3 - c)) + 1", "T": "2*L + 1", "Lambda": "1 + 1/L"}
count_sharp = sharpness("cor:main/blocks-sharp", block_count, "main.blocks", at=_THREE_BLOCKS)
charge_sharp = sharpness("cor:main/charge-sharp", block_charge, "main.charge", at=_THREE_BLOCKS)
block_count.proof(_counting)
block_charge.proof(_counting)
count_sharp.proof(_one_round_too_many)
charge_sharp.proof(_one_round_too_many)

balance = Claim(
    "cor:main/balance",
    "sqrt(2)*L**q*(T/L + Lambda) <= 3*T**q*Lambda**(1 - q)",
    given=[_tuned],
    variables={"q": "[1/2,1]"},
    title="The chosen length balances restarts against movement",
    equations=["eq:expert-regret"],
)


@balance.proof
def _(p: Proof) -> None:
    p.let("r = T/(L*Lambda)")
    p.have("1 <= r <= 2")
    p.have("2*(1 + r)**2 <= 9*r", "(2 - r)*(2*r - 1) >= 0")
    factor = p.chain(
        "sqrt(2)*(1 + r)",
        ("<= 3*sqrt(r)", powers.square_order("sqrt(2)*(1 + r)", "3*sqrt(r)")),
        ("<= 3*r**q", powers.exponent_monotone("r", "1/2", "q")),
    )
    rate = p.have(
        "T**q*Lambda**(1 - q) == L**q*Lambda*r**q",
        powers.power_quotient("T", "L*Lambda", "q"),
        powers.power_product("L", "Lambda", "q"),
        powers.power_add("Lambda", "q", "1 - q"),
    )
    p.done(rate, factor, "L**q*Lambda*(3*r**q - sqrt(2)*(1 + r)) >= 0")


lengths = Model(
    variables={"K": "nonnegative", "L": "sequence[N] of integer>=1"},
    notation=["N = ceil(log2(T)) + 1"],
    assume=["all(L[i] == 2**(i-1) for i in range(1, N+1))"],
)

tuning = Claim(
    "cor:main/tuning",
    "E(R) <= 3*(Det + Noi) + K*cost(T)",
    given=[noisy_gradients, root_cost, lengths],
    variables={"R": "random real"},
    assume=["integrable(R)", "all(R <= sqrt(2)*block_cost(L[i]) + K*sqrt(V_T) for i in range(1, N+1))"],
    title="The expectation of whatever competes with every block length",
    equations=["eq:main-fixed-expert-expectation"],
)


@tuning.proof
def _(p: Proof) -> None:
    p.use(path_range)
    p.have("1 <= T/Lambda <= T")
    p.have("0 <= log2(T/Lambda) <= log2(T)", grids.log2_monotone("T/Lambda", "T"))
    p.have("log2(T/Lambda) <= N and N >= 1")
    whole = p.use(expectations.expected_root("1", "T"), p.definition("g"))
    near = p.obtain(
        "i", p.use(grids.bracket("T/Lambda", "N")), why="the length is chosen in the analysis only"
    )
    p.have("L[i]*Lambda <= T <= 2*L[i]*Lambda", near, "L[i] == 2**(i-1)", "L[i] <= T/Lambda <= 2*L[i]")
    p.let("charge = D*(T/L[i] + Lambda)")
    p.have("D*Lambda == D + P_T")
    p.have("D*(T/L[i] + 1 - ceil(T/L[i])) >= 0")
    p.have(
        "E(block_cost(L[i])) <= cost(L[i])*charge",
        expert_cost(L="L[i]"),
        "cost(L[i])*(charge - D*ceil(T/L[i]) - P_T) >= 0",
    )
    p.have(
        "G*D*(3*sqrt(T*Lambda) - sqrt(2)*sqrt(L[i])*(T/L[i] + Lambda)) >= 0",
        balance(L="L[i]", q="1/2"),
        powers.sqrt_product("T", "Lambda"),
        "3*sqrt(T*Lambda) - sqrt(2)*sqrt(L[i])*(T/L[i] + Lambda) >= 0",
    )
    p.have(
        "sigma*D*(3*T**(1/p)*Lambda**((p-1)/p) - sqrt(2)*L[i]**(1/p)*(T/L[i] + Lambda)) >= 0",
        balance(L="L[i]", q="1/p"),
        "Lambda**(1 - 1/p) == Lambda**((p-1)/p)",
        "3*T**(1/p)*Lambda**((p-1)/p) - sqrt(2)*L[i]**(1/p)*(T/L[i] + Lambda) >= 0",
    )
    p.have("sqrt(2)*(cost(L[i])*charge - E(block_cost(L[i]))) >= 0")
    p.have("K*(cost(T) - E(sqrt(V_T))) >= 0", whole[1])
    p.have(
        "E(R) <= sqrt(2)*E(block_cost(L[i])) + K*E(sqrt(V_T))",
        "R <= sqrt(2)*block_cost(L[i]) + K*sqrt(V_T)",
        by=in_expectation,
    )


from_pathwise = Claim(
    "cor:main/from-pathwise",
    "E(DRegret) <= 3*(Det + Noi) + K*(G*sqrt(T) + sigma*T**(1/p))",
    given=[any_learner, regret, restarts.blocks, lengths],
    assume=["all(linear_regret(T) <= sqrt(2)*block_cost(L[i]) + K*sqrt(V_T) for i in range(1, N+1))"],
    title="The rate of any learner that competes with every block length",
)


@from_pathwise.proof
def _(p: Proof) -> None:
    p.use(moments.answers)
    p.use(moments.noise_moment)
    p.use(moments.linearization)
    p.use(tuning(v="t: grad(ell[t], x[t])", e="epsilon", R="linear_regret(T)"))
