"""The pool of fixed step sizes for a known G: Theorem D.2."""

from verify import Claim, Constant, Finding, Model, Proof, in_expectation, logarithms, predictable, witness
from verify.library import grids, linearity, powers
from verify.paper import main, moments, rate
from verify.paper.master import master_better
from verify.paper.setting import oracle, rates, regret
from verify.paper.variants import descent, heavy_step, pools

_rates = Model(
    given=[heavy_step.order, rates],
    variables={
        "T": "integer>=2",
        "D": "positive",
        "G": "positive",
        "sigma": "nonnegative",
        "Lambda": "[1,T]",
    },
    notation=pools.known_g_pool.notation,
)

best_step = Claim(
    "thm:known-G/grid",
    """any(D**2*Lambda/step[i] + step[i]*G**2*T + step[i]**(p-1)*D**(2-p)*sigma**p*T <= 3*(Det + Noi)
           for i in range(1, M+1))""",
    given=[_rates],
    assume=["Det + Noi <= G*D*T"],
    title="Unless the ceiling is lower anyway, some step of the grid is within a factor 2 of the ideal one",
    equations=["eq:knownG-etas"],
)


@best_step.proof
def _(p: Proof) -> None:
    p.let("A = D**2*Lambda", "B = G**2*T", "C = D**(2-p)*sigma**p*T", "ratio = 4*G*T*D*Lambda/(Det + Noi)")
    deterministic = p.have("sqrt(A*B) == Det", by=logarithms)
    with p.goal("A**theta*C**(1/p) == Noi") as noisy:
        with p.case("sigma == 0"):
            p.done(powers.power_of_zero("0", "p"), powers.power_of_zero("0", "1/p"))
        p.have("sigma > 0")
        p.done(by=logarithms)
    p.have("Det + Noi > 0")
    p.have("ratio >= 1", "(Lambda - 1)*G*D*T >= 0")
    p.have("G*D*Lambda <= Det", "Lambda <= T", by=logarithms)
    p.have("ratio <= 4*T", "T*Noi >= 0", "T*(Det - G*D*Lambda) >= 0")
    p.have("log2(4*T) > 0")
    p.use(grids.log2_monotone("ratio", "4*T"))
    near = p.obtain("i", p.use(grids.bracket("ratio", "M")))
    below = p.have("step[i]*(Det + Noi) <= A", p.have("2**(i-1)*(Det + Noi) <= 4*G*T*D*Lambda", near[0]))
    p.have("A/step[i] <= 2*(Det + Noi)", p.have("4*G*T*D*Lambda <= 2*2**(i-1)*(Det + Noi)", near[1]))
    p.use(heavy_step.small_steps(eta="step[i]"), deterministic, noisy, below)
    p.done(by=witness("i"))


noise_balance = Claim(
    "thm:known-G/noise-balance",
    "2*theta/s + s**(p-1)/p <= 3/2",
    given=[heavy_step.order],
    variables={"s": "[1,2]"},
    title="What the grid costs in the noise term; at p = 2, also in the deterministic one",
)


@noise_balance.proof
def _(p: Proof) -> None:
    p.have("s**(p-1) <= 2 - p + (p-1)*s", powers.young("s", "1", "p-1"))
    p.have("2/s + s <= 3", "(s - 1)*(2 - s) >= 0")
    p.done("(p-1)*(3 - 2/s - s) >= 0", "2*(p-1)/s + s**(p-1) <= 3/2*p")


near_ideal = Claim(
    "thm:known-G/near-ideal",
    "A/eta + eta*G**2*T/2 + (2*theta)**(p-1)/p*eta**(p-1)*D**(2-p)*sigma**p*T <= 3/2*(Det + Noi)",
    given=[_rates],
    variables={"eta": "positive"},
    notation=["A = D**2*Lambda", "rate = Det + 2*theta*Noi"],
    assume=["A <= eta*rate <= 2*A"],
    title="A step within a factor 2 of the one that weighs both terms",
)


@near_ideal.proof
def _(p: Proof) -> None:
    p.let("s = eta*rate/A", "noise = (2*theta)**(p-1)/p*eta**(p-1)*D**(2-p)*sigma**p*T")
    p.have("theta > 0 and Det > 0 and Noi >= 0")
    p.have("rate > 0", "theta*Noi >= 0")
    p.have("1 <= s <= 2")
    p.have("A/eta == Det/s + 2*theta*Noi/s", "A/eta == rate/s")
    p.have("eta*G**2*T <= s*Det", "Det <= rate", by=logarithms)
    with p.goal("noise <= s**(p-1)/p*Noi"):
        with p.case("sigma == 0"):
            p.done(powers.power_of_zero("0", "p"))
        p.have("sigma > 0")
        p.done("2*theta*Noi <= rate", by=logarithms)
    p.have("Det*(3/2 - 1/s - s/2) >= 0", noise_balance(p="2"), "3/2 - 1/s - s/2 >= 0")
    p.have("Noi*(3/2 - 2*theta/s - s**(p-1)/p) >= 0", noise_balance, "3/2 - 2*theta/s - s**(p-1)/p >= 0")
    p.done()


any_rate = Claim(
    "thm:known-G/any-rate",
    "any(D**2*Lambda <= step[i]*rate <= 2*D**2*Lambda for i in range(1, M+1))",
    given=[_rates],
    variables={"rate": "positive"},
    assume=["G*D*Lambda <= rate <= G*D*T"],
    title="The grid covers the ideal step of every rate below the ceiling",
)


@any_rate.proof
def _(p: Proof) -> None:
    p.let("ratio = 8*G*T*D*Lambda/rate")
    p.have("ratio >= 1", "(Lambda - 1)*G*D*T >= 0")
    p.have("ratio <= 8*T", "T*(rate - G*D*Lambda) >= 0")
    p.have("log2(4*T) > 0")
    p.have("log2(8*T) == log2(4*T) + 1", powers.log_product("2", "4*T"))
    p.use(grids.log2_monotone("ratio", "8*T"))
    near = p.obtain("i", p.use(grids.bracket("ratio", "M")))
    p.have("step[i]*rate <= 2*D**2*Lambda", near[0], by=logarithms)
    p.have("D**2*Lambda <= step[i]*rate", near[1], by=logarithms)
    p.done(by=witness("i"))


centred_grid = Claim(
    "thm:known-G/centred-grid",
    """any(D**2*Lambda/step[i] + step[i]*G**2*T/2 + (2*theta)**(p-1)/p*step[i]**(p-1)*D**(2-p)*sigma**p*T
           <= 3/2*(Det + Noi) for i in range(1, M+1))""",
    given=[_rates],
    assume=best_step.assume,
    title="The same for the expert's bound with half the gradient term",
)


@centred_grid.proof
def _(p: Proof) -> None:
    p.let("rate = Det + 2*theta*Noi")
    p.have("0 < 2*theta <= 1 and Det > 0 and Noi >= 0")
    p.have("Det <= rate <= Det + Noi", "theta*Noi >= 0", "(1 - 2*theta)*Noi >= 0")
    p.have("G*D*Lambda <= Det", "Lambda <= T", by=logarithms)
    p.obtain("i", p.use(any_rate))
    p.done(p.use(near_ideal(eta="step[i]")), by=witness("i"))


expert_count = Claim(
    "thm:known-G/expert-count",
    "M >= 2 and sqrt(4 + log(M)) <= 3*sqrt(1 + log(1 + log(T)))",
    variables={"T": "integer>=2"},
    notation=pools.known_g_pool.notation[:1],
    title="The master's factor grows like the root of ln ln T",
)


@expert_count.proof
def _(p: Proof) -> None:
    p.have("log(T) >= 0")
    p.have("log2(4*T) == 2 + log(T)/log(2)", powers.log_product("4", "T"), powers.log_product("2", "2"))
    p.have("0 <= log(T)/log(2) <= 2*log(T)")
    p.have("2 <= M <= 4*(1 + log(T))")
    p.use(powers.log_monotone("M", "4*(1 + log(T))"))
    p.have("4 + log(M) <= 9*(1 + log(1 + log(T)))", powers.log_product("4", "1 + log(T)"))
    p.use(powers.square_order("sqrt(4 + log(M))", "3*sqrt(1 + log(1 + log(T)))"))


long_run = Claim(
    "thm:known-G/long-run",
    "sqrt(4 + log(M)) <= 1/10 + 8/5*sqrt(1 + log(1 + log(T)))",
    variables={"T": "integer>=11"},
    notation=expert_count.notation,
    title="The master's factor, once the trivial ceiling no longer serves",
)


@long_run.proof
def _(p: Proof) -> None:
    p.use(expert_count)
    p.let("z = log(1 + log(T))", "slow = sqrt(1 + z)")
    p.have("log(T) >= 2.39", powers.log_monotone("11", "T"), "log(11) >= 2.39")
    p.have("z >= 1.22", powers.log_monotone("3.39", "1 + log(T)"), "log(3.39) >= 1.22")
    p.have("log2(4*T) == 2 + log(T)/log(2)", powers.log_product("4", "T"), powers.log_product("2", "2"))
    p.have("log(T)/log(2) <= 1.45*log(T)", "log(T)*(1.45 - 1/log(2)) >= 0")
    p.have("M <= 2.25*(1 + log(T))")
    p.use(powers.log_monotone("M", "2.25*(1 + log(T))"))
    p.have("log(M) <= 0.82 + z", powers.log_product("2.25", "1 + log(T)"), "log(2.25) <= 0.82")
    p.have("slow >= 1.48", powers.square_order("1.48", "slow"))
    p.use(powers.square_order("sqrt(4 + log(M))", "1/10 + 8/5*slow"))


known_g = Claim(
    "thm:known-G",
    "E(DRegret) <= c*(Det + Noi + D*(G*sqrt(T) + sigma*T**(1/p))*sqrt(1 + log(1 + log(T))))",
    given=[oracle, pools.known_g_pool, regret],
    variables={"G": "positive", "T": "integer>=2"},
    constants={
        "c": Constant(
            "knowng.factor",
            None,
            best="8/5",
            note="The proof is probably the loose side. It takes the master to lose as much as against "
            "arbitrary experts, and charges each unit of path as if the learner were always D away.",
        )
    },
    number="Theorem D.2",
    title="Dynamic regret with a known G",
    equations=["eq:knownG-bound"],
    note="The paper has ≲_p in place of the factor c. The master has the uniform prior and α² = ln M.",
)


@known_g.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    p.use(expert_count)
    with p.induction("all(y[t,i] in X for t in range(1, T+2) for i in range(1, M+1))"):
        p.done("y[t,i]")
    mixing = p.use(master_better)
    predictable(p)
    p.use(moments.answers)
    p.use(moments.linearization)
    moment = p.use(moments.noise_moment)
    energy = p.use(moments.interval(a="1", b="T"))
    p.let("K = D*sqrt(4 + log(M))", "static = G*sqrt(T) + sigma*T**(1/p)", "slow = sqrt(1 + log(1 + log(T)))")
    p.have("slow >= 1", "log(T) >= 0", "log(1 + log(T)) >= 0", powers.square_order("1", "slow"))
    p.have("(c - 8/5)*(Det + Noi + D*static*slow) >= 0 and D*static*(slow - 1) >= 0 and D*static >= 0")
    p.use(main.absorbed)
    p.have("E(DRegret) <= G*D*T", moments.trivial, by=in_expectation, why="the trivial ceiling")
    with p.case("Det + Noi > G*D*T", why="the ceiling is below the rate"):
        pass
    with p.case("T <= 10", why="the ceiling serves for a short run"):
        p.use(powers.square_order("sqrt(T)", "16/5"))
        p.done("G*D*sqrt(T)*(16/5 - sqrt(T)) >= 0", "D*sigma*T**(1/p) >= 0")
    p.obtain("i", p.use(centred_grid), why="the best step of the grid")
    p.let(
        "weight = (2*(p-1)/p)**(p-1)/p*step[i]**(p-1)*D**(2-p)",
        "base = (D**2 + 2*D*P_T)/(2*step[i]) + step[i]*G**2*T/2",
        "noises = sum(norm(epsilon[t])**p for t in range(1, T+1))",
        "clean_step[t] = proj(X, y[t,i] - step[i]*grad(ell[t], x[t]))",
        "drift = sum(dot(epsilon[t], y[t,i] - clean_step[t]) for t in range(1, T+1))",
    )
    expert = descent.centred_fixed_step(eta="step[i]", v="t: grad(ell[t], x[t])", x="t: y[t,i]")
    pathwise = p.have(
        "linear_regret(T) <= base + weight*noises + drift + K*sqrt(V_T)",
        p.use(expert, p.definition("y")),
        mixing[1].at("i"),
        powers.sqrt_product("4 + log(M)", "V_T"),
        why="the expert's regret plus the master's",
    )
    p.have(
        "E(linear_regret(T)) <= base + weight*E(noises) + K*E(sqrt(V_T))",
        pathwise,
        p.use(moments.centred(y="t: y[t,i]", z="clean_step")),
        by=in_expectation,
        why="take expectations",
    )
    p.summed("all(E(norm(epsilon[t])**p) <= sigma**p for t in range(1, T+1))", moment)
    p.use(linearity.over_sums("1", "T", "t: norm(epsilon[t])**p"))
    p.have("E(noises) <= sigma**p*T", "sum(1 for t in range(1, T+1)) == T", why="the moment bound")
    p.have("weight*(sigma**p*T - E(noises)) >= 0")
    p.have("K*(static - E(sqrt(V_T))) >= 0", energy, why="Lemma B.3")
    p.have(
        "D*static*(1/10 + 8/5*slow - sqrt(4 + log(M))) >= 0", long_run, why="the pool has O(log T) experts"
    )
    p.have("(D**2 + 2*D*P_T)/(2*step[i]) <= D**2*Lambda/step[i]", "D**2/step[i] >= 0")


free_of_p = Finding(
    "The constants of Theorem D.2 and Lemma D.3 do not depend on p",
    "The paper says that they do. One factor serves for every p in (1, 2].",
    "No result is affected; both are slightly stronger than stated.",
    [known_g, heavy_step.optimize],
)
