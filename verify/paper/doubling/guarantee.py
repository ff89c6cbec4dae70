"""Doubling keeps the rate: Proposition G.1."""

from verify import Claim, Constant, Finding, Model, Proof, in_expectation, monotone, use_copy, weakening
from verify.library import dyadic, linearity, powers, sums
from verify.paper import moments, rate
from verify.paper.doubling import epoch, model, series
from verify.paper.main import MAIN
from verify.paper.master import MASTER

_epochs = Model(
    given=[model.by_epochs],
    notation=[
        "steady = G*D*(3*sqrt(Lambda) + sqrt(4 + log(M)))",
        "noisy = sigma*D*(3*Lambda**((p-1)/p) + sqrt(4 + log(M)))",
    ],
)

each_epoch = Claim(
    "prop:doubling/each-epoch",
    """all(integrable(epoch_regret(k)) and E(epoch_regret(k)) <= steady*sqrt(2**k) + noisy*(2**k)**(1/p)
           and all(z[s,k] in X and measurable(z[s,k], s - 1 + before(k)) for s in range(1, span(k)+1))
           for k in range(1, kappa+1))""",
    given=[_epochs],
    title="Each copy is a run of Algorithm 1",
)


@each_epoch.proof
def _(p: Proof) -> None:
    layout = p.use(model.layout)
    p.use(model.state)
    p.use(moments.noise_moment)
    p.use(rate.path_range)
    with p.goal(each_epoch.claim):
        length = model.enter_epoch(p, layout)
        use_copy(p, epoch.one_epoch(N="T", start="before(k)", **model.COPY))
        p.let("moved = sum(norm(held[s] - held[s-1]) for s in range(2, span(k)+1))", "own = 1 + moved/D")
        p.use(epoch.held_path(start="before(k)", n="span(k)"))
        p.have(
            "1 <= own <= Lambda",
            "moved >= 0",
            "(P_T - moved)/D >= 0",
            why="the epoch's path is part of the whole",
        )
        p.have("G*D*sqrt(span(k)*own) <= G*D*sqrt(span(k)*Lambda)", by=monotone)
        p.have(
            "G*D*sqrt(span(k)*Lambda) == G*D*sqrt(span(k))*sqrt(Lambda)",
            powers.sqrt_product("span(k)", "Lambda"),
        )
        p.have(
            "sigma*D*span(k)**(1/p)*own**((p-1)/p) <= sigma*D*span(k)**(1/p)*Lambda**((p-1)/p)", by=monotone
        )
        p.let("cost = G*sqrt(span(k)) + sigma*span(k)**(1/p)")
        p.have("D*cost*sqrt(4 + log(experts(k))) <= D*cost*sqrt(4 + log(M))", by=monotone)
        bound = p.have("E(epoch_regret(k)) <= steady*sqrt(span(k)) + noisy*span(k)**(1/p)")
        p.done(bound, length[1])


additive = Claim(
    "prop:doubling/additive",
    "linear_regret(T) == dot(g[1], x[1] - u[1]) + sum(epoch_regret(k) for k in range(1, kappa+1))",
    given=[model.by_epochs],
    title="The linear regret is that of round 1 plus that of each copy",
)


@additive.proof
def _(p: Proof) -> None:
    layout = p.use(model.layout)
    p.use(model.state)
    p.let("f[t] = dot(g[t], x[t] - u[t])", *dyadic.by_epochs.notation)
    with p.goal("all(inside(k) == epoch_regret(k) for k in range(1, kappa+1))") as copies:
        p.have("2 <= span(k) <= span(kappa)", layout[3].at("k"))
        with p.goal(
            """all(padded[s + before(k)] == dot(h[s,k], z[s,k] - own_u(k, s)) for s in range(1, span(k)+1))"""
        ) as rounds:
            p.let("t = s + before(k)")
            with p.case("t > T"):
                p.done("h[s,k]")
            played = p.have("x[t] == z[s,k]", dyadic.unique("t", "k"), "x[t]")
            answer = p.have("g[t] == h[s,k]", played, "g[t]", "h[s,k]")
            p.done(played, answer, "min(t, T) == t")
        p.summed(rounds)
    p.summed(copies)
    p.use(dyadic.by_epochs)
    p.use(sums.split("0", "kappa", "k: inside(k)", "0"))
    first = p.have("span(0) == 1", dyadic.doubles("0"), powers.power_zero("2"))
    p.have("sum(inside(k) for k in range(0, 1)) == f[1]", first)


doubling = Claim(
    "prop:doubling",
    """E(DRegret) <= c*(c_main*(Det + Noi)
                        + c_master*D*sqrt(4 + log(M))*(G*sqrt(T) + sigma*T**(1/p)))""",
    given=[model.run],
    constants={"c": Constant("doubling.factor", "6", best="2 + sqrt(2)"), "c_main": MAIN, "c_master": MASTER},
    number="Proposition G.1",
    title="Doubling costs only a constant factor",
    note="The factor c is that of the paper's proof. The sentence on data-dependent bounds is "
    "prop:doubling/pathwise for Theorem 5.2. Doubling over the second-order and optimistic pools is not "
    "modelled, so for their bounds that sentence is not checked.",
)
doubling_better = doubling.at_best("prop:doubling/better", title="Proposition G.1 with better constants")
doubling.proof(weakening(doubling_better))


@doubling_better.proof
def _(p: Proof) -> None:
    p.let(*model.by_epochs.notation, *_epochs.notation)
    layout = p.use(model.layout)
    p.use(model.state)
    each = p.use(each_epoch)
    with p.goal(
        "all(x[t] in X and measurable(x[t], t-1) for t in range(1, T+1))",
        why="the points played are those of the copies",
    ):
        with p.case("t == 1"):
            start = p.have("x[t] == x0")
            p.done(start)
        p.have("1 <= epoch(t) <= kappa and 1 <= t - before(epoch(t)) <= span(epoch(t))", layout[4].at("t"))
        p.done("x[t]", each.at("epoch(t)")[2].at("t - before(epoch(t))"))
    p.use(moments.linearization)
    p.use(rate.path_range)
    p.let("first = dot(g[1], x[1] - u[1])", "total(q, a) = sum((2**k)**q for k in range(a, kappa+1))")
    p.use(moments.one_round)
    p.have("3*sqrt(Lambda) + sqrt(4 + log(M)) >= 1", powers.sqrt_monotone("1", "Lambda"))
    p.have(
        "E(first) <= steady",
        "G*D*(3*sqrt(Lambda) + sqrt(4 + log(M)) - 1) >= 0",
        "E(first) <= G*D",
        why="round 1 costs at most GD",
    )
    later = p.summed(
        "all(E(epoch_regret(k)) <= steady*sqrt(2**k) + noisy*(2**k)**(1/p) for k in range(1, kappa+1))",
        each,
        why="Corollary 5.3 in each epoch",
    )
    p.use(linearity.over_sums("1", "kappa", "k: epoch_regret(k)"))
    p.have(
        "E(linear_regret(T)) == E(first) + E(sum(epoch_regret(k) for k in range(1, kappa+1)))",
        additive,
        by=in_expectation,
        why="regret adds up over the epochs",
    )
    p.have("2**kappa <= T", layout[3].at("kappa"))
    p.have("steady >= 0 and noisy >= 0")
    for weight, order in (("steady", "2"), ("noisy", "p")):
        p.have(
            f"1 + total(1/{order}, 1) <= c*T**(1/{order})",
            series.geometric_better(p=order),
            sums.split("0", "kappa", f"k: (2**k)**(1/{order})", "0"),
            powers.power_zero("2"),
            why="a geometric series",
        )
        p.have(f"{weight}*(c*T**(1/{order}) - 1 - total(1/{order}, 1)) >= 0")
    p.have("E(DRegret) <= c*(steady*sqrt(T) + noisy*T**(1/p))", later)
    p.done(powers.sqrt_product("T", "Lambda"))


constants_grow = Finding(
    "Doubling multiplies the constants of Corollary 5.3",
    "Proposition G.1 says that the doubling algorithm satisfies the bound of Corollary 5.3. Its proof "
    "gives that bound only after multiplying it by 6, and that is the form checked here. The factor "
    "can be lowered to 2 + √2.",
    "The rate stands; the statement should show the factor.",
    [doubling, doubling_better],
)
