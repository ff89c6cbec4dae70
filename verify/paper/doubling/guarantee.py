"""Doubling keeps the rate: Proposition G.1."""

from verify import (
    Claim,
    Constant,
    Fact,
    Finding,
    Model,
    Proof,
    in_expectation,
    logarithms,
    monotone,
    use_copy,
)
from verify.library import dyadic, grids, linearity, powers, sums
from verify.paper import moments, rate
from verify.paper.doubling import epoch, model, series
from verify.paper.main import MAIN
from verify.paper.master import MASTER
from verify.paper.setting import any_gradients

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
        p.have("2 <= experts(k) <= M", layout[3].at("k"))
        use_copy(p, epoch.one_epoch(N="T", start="before(k)", **model.COPY))
        bound = _in_terms_of_the_whole(p, "span(k)")
        p.done(bound, length[1])


def _in_terms_of_the_whole(p: Proof, n: str) -> Fact:
    """From Corollary 5.3 for the first n rounds of copy k, the bound with the whole run's Λ and M."""
    p.let(f"n = {n}", "moved = sum(norm(held[s] - held[s-1]) for s in range(2, n+1))", "own = 1 + moved/D")
    p.use(epoch.held_path(start="before(k)"))
    p.have(
        "1 <= own <= Lambda",
        "moved >= 0",
        "(P_T - moved)/D >= 0",
        why="the epoch's path is part of the whole",
    )
    p.have("G*D*sqrt(n*own) <= G*D*sqrt(n*Lambda)", by=monotone)
    p.have("G*D*sqrt(n*Lambda) == G*D*sqrt(n)*sqrt(Lambda)", powers.sqrt_product("n", "Lambda"))
    p.have("sigma*D*n**(1/p)*own**((p-1)/p) <= sigma*D*n**(1/p)*Lambda**((p-1)/p)", by=monotone)
    p.let("cost = G*sqrt(n) + sigma*n**(1/p)")
    p.have("D*cost*sqrt(4 + log(experts(k))) <= D*cost*sqrt(4 + log(M))", by=monotone)
    return p.have(
        "E(sum(dot(h[s,k], z[s,k] - own_u(k, s)) for s in range(1, n+1))) <= steady*sqrt(n) + noisy*n**(1/p)"
    )


last_epoch = Claim(
    "prop:doubling/last-epoch",
    "E(epoch_regret(kappa)) <= steady*sqrt(rest) + noisy*rest**(1/p)",
    given=[_epochs],
    notation=["rest = T - before(kappa)"],
    title="The last copy pays only for the rounds that it plays",
)


@last_epoch.proof
def _(p: Proof) -> None:
    layout = p.use(model.layout)
    p.use(model.state)
    p.use(moments.noise_moment)
    p.use(rate.path_range)
    p.let("k = kappa", "term[s] = dot(h[s,k], z[s,k] - own_u(k, s))")
    p.have("integrable(epoch_regret(k))", p.use(each_epoch).at("k")[0])
    model.enter_epoch(p, layout)
    p.have("2 <= experts(k) <= M", layout[3].at("k"))
    p.have("1 <= rest <= span(k)", layout[4].at("T"))
    p.have("ceil(log2(rest)) + 1 <= experts(k)", grids.log2_monotone("rest", "span(k)"))
    copy = {**model.COPY, "T": "rest", "M": "experts(k)"}
    use_copy(p, epoch.any_epoch(N="T", start="before(k)", **copy))
    bound = _in_terms_of_the_whole(p, "rest")
    padding = p.summed("all(term[s] == 0 for s in range(rest+1, span(k)+1))", "h[s,k]")
    p.let("played = sum(term[s] for s in range(1, rest+1))")
    same = p.have("played == epoch_regret(k)", padding, sums.split("1", "span(k)", "term", "rest"))
    p.done(bound, p.use(linearity.equal("played", "epoch_regret(k)"), same))


any_copies = Claim(
    "prop:doubling/any-copies",
    "linear_regret(T) == dot(g[1], x[1] - u[1]) + sum(epoch_regret(k) for k in range(1, kappa+1))",
    given=[any_gradients, model.schedule, model.own_terms],
    variables=dict.fromkeys("zh", "sequence[span(kappa), kappa] of vector[d]"),
    assume=[model.answers.claim],
    title="Whatever the copies play, the linear regret is that of round 1 plus that of each copy",
)


@any_copies.proof
def _(p: Proof) -> None:
    layout = p.use(model.layout)
    p.let("f[t] = dot(g[t], x[t] - u[t])", *dyadic.by_epochs.notation)
    with p.goal("all(inside(k) == epoch_regret(k) for k in range(1, kappa+1))") as copies:
        p.have("2 <= span(k) <= span(kappa)", layout[3].at("k"))
        with p.goal(
            """all(padded[s + before(k)] == dot(h[s,k], z[s,k] - own_u(k, s)) for s in range(1, span(k)+1))"""
        ) as rounds:
            p.let("t = s + before(k)")
            fed = p.have("h[s,k] == (g[t] if t <= T else 0)")
            with p.case("t > T"):
                p.done(fed)
            played = p.have("x[t] == z[s,k]", dyadic.unique("t", "k"), "x[t]")
            answer = p.have("g[t] == h[s,k]", fed)
            p.done(played, answer, "min(t, T) == t")
        p.summed(rounds)
    p.summed(copies)
    p.use(dyadic.by_epochs)
    p.use(sums.split("0", "kappa", "k: inside(k)", "0"))
    first = p.have("span(0) == 1", dyadic.doubles("0"), powers.power_zero("2"))
    p.have("sum(inside(k) for k in range(0, 1)) == f[1]", first)


additive = Claim(
    "prop:doubling/additive",
    any_copies.claim,
    given=[model.by_epochs],
    title="The linear regret is that of round 1 plus that of each copy",
)


@additive.proof
def _(p: Proof) -> None:
    p.use(model.layout)
    p.use(model.answers)
    p.use(any_copies)


doubling = Claim(
    "prop:doubling",
    """E(DRegret) <= c*(c_main*(Det + Noi)
                        + c_master*D*sqrt(4 + log(M))*(G*sqrt(T) + sigma*T**(1/p)))""",
    given=[model.run],
    constants={
        "c": Constant(
            "doubling.factor",
            "6",
            best="7/5",
            note="The proof is probably the loose side. It inherits the slack of main.factor and "
            "master.factor, and gives every epoch the whole path length, which one epoch alone can have.",
        ),
        "c_main": MAIN,
        "c_master": MASTER,
    },
    number="Proposition G.1",
    title="Doubling costs only a constant factor",
    note="The factor c is that of the paper's proof. That the algorithm needs no knowledge of T is "
    "prop:doubling/horizon-free. The sentence on data-dependent bounds is prop:doubling/pathwise, "
    "prop:doubling/second-order and prop:doubling/optimistic. These are pathwise, as Remark G.2 reads "
    "that sentence; the sums are not stated in expectation.",
)
doubling_better = Claim(
    "prop:doubling/better",
    doubling.claim,
    given=[model.run],
    constants={"c": "21/8", "c_main": "3", "c_master": "1"},
    title="Proposition G.1 with better constants",
)


@doubling.proof
def _(p: Proof) -> None:
    bound = p.use(doubling_better)
    p.use(rate.path_range)
    p.have("c*c_main >= 63/8 and c*c_master >= 21/8", why="the constants are on the safe side")
    p.done(
        bound,
        "(c*c_main - 63/8)*(Det + Noi) >= 0",
        "(c*c_master - 21/8)*D*sqrt(4 + log(M))*(G*sqrt(T) + sigma*T**(1/p)) >= 0",
    )


@doubling_better.proof
def _(p: Proof) -> None:
    p.let(*model.own_terms.notation, *_epochs.notation)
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
    p.let("first = dot(g[1], x[1] - u[1])")
    p.use(moments.one_round)
    p.have("3*sqrt(Lambda) + sqrt(4 + log(M)) >= 1", powers.sqrt_monotone("1", "Lambda"))
    p.have(
        "E(first) <= steady",
        "G*D*(3*sqrt(Lambda) + sqrt(4 + log(M)) - 1) >= 0",
        "E(first) <= G*D",
        why="round 1 costs at most GD",
    )
    p.have("steady >= 0 and noisy >= 0")
    p.let("rest = T - before(kappa)", "weight = steady + noisy*T**(1/p - 1/2)")
    p.have("1/p >= 1/2 and noisy*T**(1/p - 1/2) >= 0")
    with p.goal("all(E(epoch_regret(k)) <= weight*sqrt(2**k) for k in range(1, kappa))") as full:
        p.have("2**k <= T", layout[3].at("k"))
        _as_a_root(p, "2**k")
        p.done(each.at("k")[1], why="Corollary 5.3 in each full epoch")
    p.have("1 <= rest <= T and 2**kappa - 1 + rest == T", layout[4].at("T"), layout[3].at("kappa"))
    _as_a_root(p, "rest")
    last = p.have("E(epoch_regret(kappa)) <= weight*sqrt(rest)", last_epoch)
    p.use(linearity.over_sums("1", "kappa", "k: epoch_regret(k)"))
    p.have(
        "E(linear_regret(T)) == E(first) + E(sum(epoch_regret(k) for k in range(1, kappa+1)))",
        additive,
        by=in_expectation,
        why="regret adds up over the epochs",
    )
    p.let("roots = 1 + sum(sqrt(2**k) for k in range(1, kappa)) + sqrt(rest)")
    p.have("E(DRegret) <= weight*roots", p.summed(full), last)
    p.have(
        "roots <= c*sqrt(T)",
        series.unpadded(n="rest"),
        "2**kappa - 1 + rest == T",
        sums.split("0", "kappa-1", "k: sqrt(2**k)", "0"),
        powers.power_zero("2"),
        why="a geometric series",
    )
    p.have("weight*(c*sqrt(T) - roots) >= 0")
    p.have("T**(1/p - 1/2)*sqrt(T) == T**(1/p)", by=logarithms)
    p.have(
        "E(DRegret) <= c*(steady*sqrt(T) + noisy*T**(1/p))", "noisy*(T**(1/p - 1/2)*sqrt(T) - T**(1/p)) == 0"
    )
    p.done(powers.sqrt_product("T", "Lambda"))


def _as_a_root(p: Proof, n: str) -> None:
    p.have(f"({n})**(1/p) <= T**(1/p - 1/2)*sqrt({n})", f"{n} <= T", by=logarithms)
    p.have(f"noisy*(T**(1/p - 1/2)*sqrt({n}) - ({n})**(1/p)) >= 0")


constants_grow = Finding(
    "Doubling multiplies the constants of Corollary 5.3",
    "Proposition G.1 says that the doubling algorithm satisfies the bound of Corollary 5.3. Its proof "
    "gives that bound only after multiplying it by 6, and that is the form checked here. The factor "
    "can be lowered to 7/5, or to 21/8 on top of the better constants 3 and 1 of Corollary 5.3.",
    "The rate stands; the statement should show the factor.",
    [doubling, doubling_better],
)
