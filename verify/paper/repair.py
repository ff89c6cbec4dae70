"""Hedge with a rate tuned to the squared losses: Remark B.7 and Lemma B.8."""

from verify import Claim, Constant, Finding, Model, Proof, weakening
from verify.library import potentials, powers
from verify.paper import ftrl, implementations
from verify.paper.models import exponential_weights
from verify.paper.setting import horizon

_energy = Model(
    name="The energy of the losses",
    given=[ftrl.any_losses],
    define=["W[0] = 1", "W[t] = W[t-1] + size(t)**2 for t in range(1, T+1)"],
)
_rate = Model(
    given=[_energy],
    variables={"a": "positive"},
    notation=["eps[t] = sqrt(a/W[t])"],
    assume=["a >= 1 + log(M)"],
)
adaptive_hedge = Model(
    name="Hedge with an adaptive rate",
    given=[_rate, exponential_weights],
    notation=["prior[i] = 1/M"],
    define=["lam[t] = 1/eps[t-1] for t in range(1, T+2)"],
    code=implementations.hedge,
)

growth = Claim(
    "lem:repair/energy",
    "all(W[t] >= 1 for t in range(0, T+1)) and all(sqrt(W[t-1]) <= sqrt(W[t]) for t in range(1, T+1))",
    given=[_energy],
    title="The energy starts at 1 and grows",
)


@growth.proof
def _(p: Proof) -> None:
    with p.induction("all(W[t] >= 1 for t in range(0, T+1))"):
        p.done("W[t]", "size(t)**2 >= 0")
    p.have(
        "all(sqrt(W[t-1]) <= sqrt(W[t]) for t in range(1, T+1))",
        "W[t]",
        "size(t)**2 >= 0",
        powers.sqrt_monotone("W[t-1]", "W[t]"),
    )


rate = Claim(
    "lem:repair/rate",
    "a >= 1 and all(eps[t] > 0 and eps[t] == sqrt(a)/sqrt(W[t]) for t in range(0, T+1))",
    given=[_rate],
    title="The rate as a quotient of roots",
)


@rate.proof
def _(p: Proof) -> None:
    p.use(growth)
    p.have("a >= 1", "log(M) >= 0")
    with p.goal("all(eps[t] > 0 and eps[t] == sqrt(a)/sqrt(W[t]) for t in range(0, T+1))"):
        p.have("W[t] >= 1")
        p.done(powers.sqrt_unique("a/W[t]", "sqrt(a)/sqrt(W[t])"))


repair = Claim(
    "lem:repair",
    "all(regret_to(i) <= c*sqrt(a*W[T]) for i in range(1, M+1))",
    given=[adaptive_hedge],
    constants={"c": Constant("repair.factor", "10", best="41/16")},
    number="Lemma B.8",
    title="Hedge with an adaptive rate",
    note="The weight of the regulariser is lam[t] = 1/eps[t-1].",
)
repair_better = repair.at_best("lem:repair/better", title="Lemma B.8 with 41/16 in place of 10")


@repair.proof
def _from_better(p: Proof) -> None:
    p.use(growth)
    p.have("a*W[T] >= 0", "W[T] >= 1")
    weakening(repair_better)(p)


@repair_better.proof
def _(p: Proof) -> None:
    energy, rates = p.use(growth), p.use(rate)
    p.let("K = 25/16*sqrt(a) + 1/sqrt(a)")
    p.have("sqrt(a) > 0")
    p.have("K > sqrt(a) and K*(K - sqrt(a)) >= 4", "1/sqrt(a) > 0", "(15/16*sqrt(a) - 1/sqrt(a))**2 >= 0")
    p.have("all(sqrt(W[t]) > 0 for t in range(0, T+1))", "W[t] >= 1")
    with p.goal("all(lam[t] == sqrt(W[t-1])/sqrt(a) and lam[t] > 0 for t in range(1, T+2))") as roots:
        p.have("sqrt(W[t-1]) > 0")
        p.done("lam[t]", rates[1].at("t-1"))
    with p.goal("all(lam[t] <= lam[t+1] for t in range(1, T+1))", why="the rate never grows"):
        p.done(roots.at("t"), roots.at("t+1"), energy[1].at("t"))
    p.have("sum(prior[i] for i in range(1, M+1)) == 1")
    leader, linear, quadratic = p.use(ftrl.ftrl), p.use(ftrl.linear_gap), p.use(ftrl.quadratic_gap)
    with p.induction(
        "all(sum(delta[t] for t in range(1, n+1)) <= K*(sqrt(W[n]) - 1) for n in range(0, T+1))",
        why="each gap is paid for by the growth of √W",
    ) as gaps:
        p.have("lam[n] > 0 and W[n-1] >= 1", roots.at("n"))
        p.have("0 <= delta[n] <= 2*size(n)", linear.at("n"))
        p.have("2*lam[n]*delta[n] <= size(n)**2", quadratic.at("n"))
        p.have("2*sqrt(W[n-1])*delta[n] <= sqrt(a)*size(n)**2", roots.at("n")[0])
        p.let("s = sqrt(W[n-1])", "step = sqrt(W[n]) - s")
        p.have("step >= 0", energy[1].at("n"))
        p.have("size(n)**2 == step*(2*s + step)", "W[n]")
        p.use(powers.sqrt_unique("step*(2*s + step)", "size(n)"))
        p.use(potentials.root_growth(D="2", eta="sqrt(a)", kappa="K", m="delta[n]", e="size(n)"))
    p.have("W[T] >= 1 and K > 0")
    p.have("a*W[T] >= 0")
    p.have(
        "lam[T+1]*log(M) <= sqrt(W[T])*(sqrt(a) - 1/sqrt(a))",
        roots.at("T+1")[0],
        "sqrt(W[T])/sqrt(a)*(a - 1 - log(M)) >= 0",
        why="the regulariser, as a ≥ 1 + ln M",
    )
    p.use(powers.sqrt_product("a", "W[T]"))
    p.intro()
    p.done(leader.at("i"), gaps.at("T"), why="the regulariser plus the gaps")


large_rounds = Claim(
    "lem:repair/large-rounds",
    "sum(2*size(t) for t in range(1, T+1) if size(t)**2 > W[t-1]) <= c*sqrt(W[T])",
    given=[_energy],
    constants={"c": Constant("repair.geometric", "7", best="2 + 2*sqrt(2)")},
    title="The rounds that double the energy",
    note="A step of the paper's proof. The proof of lem:repair/better does without it.",
)
large_rounds_better = large_rounds.at_best(
    "lem:repair/large-rounds-better", title="The rounds that double the energy, with 2 + 2√2"
)
large_rounds.proof(weakening(large_rounds_better))


@large_rounds_better.proof
def _(p: Proof) -> None:
    energy = p.use(growth)
    with p.induction(
        """all(sum(2*size(t) for t in range(1, n+1) if size(t)**2 > W[t-1]) <= c*sqrt(W[n])
           for n in range(0, T+1))"""
    ):
        p.have("W[n-1] >= 1 and W[n] >= 1")
        p.have("c*(sqrt(W[n]) - sqrt(W[n-1])) >= 0", energy[1].at("n"))
        with p.case("size(n)**2 <= W[n-1]"):
            pass
        p.use(ftrl.spread_size(f="i: m[n,i]"))
        p.use(powers.square_order("sqrt(W[n-1])", "size(n)"))
        p.let("reach = sqrt(W[n-1]) + (sqrt(2) - 1)*size(n)")
        p.have("reach**2 <= W[n]", "W[n]", "(sqrt(2) - 1)*size(n)*(size(n) - sqrt(W[n-1])) >= 0")
        p.use(powers.square_order("reach", "sqrt(W[n])"))
        p.have("2*size(n) <= c*(sqrt(W[n]) - sqrt(W[n-1]))", "c*(sqrt(W[n]) - reach) >= 0")


shortcut = Claim(
    "rem:naive",
    "log(M)/eps[T] + sum(eps[t-1]*size(t)**2 for t in range(1, T+1)) <= 3*sqrt(a*W[T])",
    given=[_rate],
    expect="refuted",
    title="The shortcut that Remark B.7 rejects",
    note="The left side is what the FTRL inequality gives. The remark says that this bound on it fails, and "
    "the counterexample shows that the remark is right.",
)

current_rate = Claim(
    "rem:naive/current-rate",
    "log(M)/eps[T] + sum(eps[t]*size(t)**2 for t in range(1, T+1)) <= 3*sqrt(a*W[T])",
    given=[_rate],
    title="The same bound holds with the rate of the round itself, which the learner cannot know",
)


@current_rate.proof
def _(p: Proof) -> None:
    p.use(growth)
    rates = p.use(rate)
    with p.induction(
        "all(sum(eps[t]*size(t)**2 for t in range(1, n+1)) <= 2*sqrt(a)*sqrt(W[n]) for n in range(0, T+1))"
    ) as stability:
        p.let("s = sqrt(W[n])", "before = sqrt(W[n-1])")
        p.have("W[n-1] >= 1 and W[n] >= 1")
        p.have("size(n)**2 <= 2*s*(s - before)", "W[n]", "(s - before)**2 >= 0")
        p.have(
            "eps[n]*size(n)**2 <= 2*sqrt(a)*(s - before)",
            rates[1].at("n")[1],
            "sqrt(a)/s*(2*s*(s - before) - size(n)**2) >= 0",
        )
    p.have("W[T] >= 1")
    p.have("a*W[T] >= 0")
    p.have("log(M)/eps[T] <= sqrt(a)*sqrt(W[T])", rates[1].at("T")[1], "sqrt(W[T])/sqrt(a)*(a - log(M)) >= 0")
    p.done(stability.at("T"), powers.sqrt_product("a", "W[T]"))


spike = Claim(
    "rem:naive/spike",
    "stability == R and stability > C*sqrt(W[T])",
    given=[horizon],
    variables={"C": "nonnegative", "R": "[C**2 + 1, oo)"},
    define=["W[0] = 1", "W[t] = 1 + R for t in range(1, T+1)"],
    notation=["stability = sum((W[t] - W[t-1])/sqrt(W[t-1]) for t in range(1, T+1))"],
    number="Remark B.7",
    part=True,
    title="The adaptive-rate shortcut is invalid: one large loss beats every constant C",
    note="The first loss has squared size R and the others are 0, so the stability term is not O(√W_T). The "
    "bound that the remark rejects is rem:naive.",
)


@spike.proof
def _(p: Proof) -> None:
    p.have("R >= 1", "C**2 >= 0")
    with p.induction("all(W[t] >= 1 for t in range(0, T+1))"):
        p.done("W[t]")
    p.have("all(sqrt(W[t-1]) > 0 for t in range(1, T+1))", "W[t-1] >= 1")
    with p.induction(
        "all(sum((W[t] - W[t-1])/sqrt(W[t-1]) for t in range(1, n+1)) == R for n in range(1, T+1))",
        base=["W[1]"],
    ) as total:
        p.done("W[n]", "W[n-1]")
    p.have("R**2 > C**2*W[T]", "W[T]", "(R - C**2 - 1)*(R + 1) >= 0")
    p.have("W[T] >= 1")
    with p.goal("R > C*sqrt(W[T])"), p.case("R <= C*sqrt(W[T])"):
        p.done("(C*sqrt(W[T]) - R)*(C*sqrt(W[T]) + R) >= 0")
    p.done(total.at("T"))


shortcut_regret = Claim(
    "rem:naive/regret",
    "all(regret_to(i) <= 3*sqrt(a*W[T]) for i in range(1, M+1))",
    given=[adaptive_hedge],
    title="The regret bound that the shortcut aims at is true",
)
shortcut_regret.proof(_from_better)

true_after_all = Finding(
    "Remark B.7 rejects a derivation whose conclusion is true",
    "The derivation does fail: one large loss makes its stability term exceed any multiple of √W_T. But the "
    "same algorithm has regret at most (41/16)√(aW_T) for a ≥ 1 + ln M, which is below the 3√(aW_T) that the "
    "derivation aims at. So the repair in Lemma B.8 need not cost a worse constant.",
    "No result is affected.",
    [shortcut, spike, shortcut_regret, repair_better],
)
