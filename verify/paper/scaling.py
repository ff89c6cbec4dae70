"""Multiplying the losses by c: Proposition C.3, and the remark after Lemma B.8."""

from collections import ChainMap
from dataclasses import replace

from verify import Claim, Model, Proof, in_expectation
from verify.library import expectations, geometry, homogeneity, linearity, powers, sums
from verify.library import moments as random_variables
from verify.paper import main, moments
from verify.paper.copies import renamed
from verify.paper.implementations import Values
from verify.paper.master import MASTER
from verify.paper.models import restart_mixture, restart_pool, restarted_experts
from verify.paper.pathwise import any_number_of_experts, any_run, any_size, experts_state, pool_state
from verify.paper.repair import adaptive_hedge
from verify.paper.setting import any_gradients, any_learner, regret


def second_run(model: Model, scaled: str, state: str) -> Model:
    """An algorithm and its code once more, on the input `scaled` with `_c` after it."""

    def code(values: Values) -> Values:
        assert model.code
        inputs = ChainMap({scaled: values[f"{scaled}_c"]}, values)  # type: ignore[arg-type]
        return {f"{name}_c": array for name, array in model.code(inputs).items()}

    copy = renamed(model, f"{scaled} {state}")
    return replace(copy, name=f"{model.name}, on c times {scaled}", code=code if model.code else None)


_STATE = "V y S w delta lam x m"
_SECOND = {name: f"{name}_c" for name in ["g", *_STATE.split()]}
_SECOND_EXPERTS = {name: _SECOND[name] for name in "gVy"}

_scaled = Model(variables={"c": "positive"}, define=["g_c[t] = c*g[t] for t in range(1, T+1)"])
_second_pool = second_run(restart_pool, "g", _STATE)
_two_runs = Model(given=[any_run, _scaled, _second_pool])
_two_mixtures = Model(
    given=[any_gradients, restart_mixture, _scaled, second_run(restart_mixture, "g", _STATE)],
    variables={"M": "integer>=2"},
)

same_experts = Claim(
    "prop:scalefree/experts",
    "all(V_c[t,i] == c**2*V[t,i] and y_c[t+1,i] == y[t+1,i] for t in range(0, T+1) for i in range(1, M+1))",
    given=[any_number_of_experts, _scaled, second_run(restarted_experts, "g", _STATE)],
    title="The experts take the same steps",
)


@same_experts.proof
def _(p: Proof) -> None:
    state = p.use(experts_state)
    p.use(experts_state(**_SECOND_EXPERTS))
    with p.induction() as same:
        before = same.previous.at("i")
        energy = p.have("V_c[t,i] == c**2*V[t,i]", before[0], "g_c[t]", "V[t,i]", "V_c[t,i]")
        with p.case("t % L[i] == 0", why="both restart"):
            p.done("y[t+1,i]", "y_c[t+1,i]")
        with p.case("V[t,i] == 0", why="both skip the update"):
            p.done(p.have("V_c[t,i] == 0", energy), before[1], "y[t+1,i]", "y_c[t+1,i]")
        p.have("V[t,i] > 0", state[1].at("i", "t")[0])
        p.have("V_c[t,i] > 0", energy)
        root = p.use(powers.sqrt_unique("V_c[t,i]", "c*sqrt(V[t,i])"), energy)
        p.have("sqrt(V[t,i]) > 0")
        p.let("eta(energy) = D/sqrt(2)/sqrt(energy)")
        p.have("c*eta(V_c[t,i]) == eta(V[t,i])", root, why="the step size shrinks as the gradient grows")
        step = p.use(homogeneity.same_step(x="y[t,i]", v="g[t]", a="eta(V[t,i])", b="c*eta(V_c[t,i])"))
        p.done(step, "g_c[t]", before[1], "y[t+1,i]", "y_c[t+1,i]")


any_round = Claim(
    "prop:scalefree/any-round",
    """all(implies(lam_c[t] == c*lam[t] and all(S_c[t-1,i] == c*S[t-1,i] for i in range(1, M+1)),
       x_c[t] == x[t] and delta_c[t] == c*delta[t] and all(m_c[t,i] == c*m[t,i] for i in range(1, M+1)))
       for t in range(1, T+1))""",
    given=[_two_mixtures],
    title="From a scaled state, the master plays the same point and sees scaled losses",
)
one_round = Claim(
    "prop:scalefree/one-round",
    any_round.claim,
    given=[_two_runs],
    title="From a scaled state, Algorithm 1 plays the same point and sees scaled losses",
)


@one_round.proof
def _(p: Proof) -> None:
    p.use(pool_state)
    p.use(any_round)


@any_round.proof
def _(p: Proof) -> None:
    p.use(any_size)
    p.use(any_size(**_SECOND))
    experts = p.use(same_experts)
    p.intro()
    rate = p.have("lam_c[t] == c*lam[t]")
    with p.goal("all(w_c[t,i] == w[t,i] for i in range(1, M+1))", why="the weights depend on S/lam") as same:
        with p.case("lam[t] == 0"):
            p.done("lam_c[t] == 0", "w[t,i]", "w_c[t,i]")
        p.have("lam_c[t] != 0")
        tilts = p.have(
            "all(exp(-S_c[t-1,j]/lam_c[t]) == exp(-S[t-1,j]/lam[t]) for j in range(1, M+1))",
            rate,
            "S_c[t-1,j] == c*S[t-1,j]",
        )
        p.done(p.summed(tilts), tilts.at("i"), "w[t,i]", "w_c[t,i]")
    mixed = p.use(
        sums.vector_sum_equal(a="1", b="M", f="i: w_c[t,i]*y_c[t,i]", h="i: w[t,i]*y[t,i]"),
        same,
        experts.at("t-1"),
    )
    point = p.have("x_c[t] == x[t]", mixed, "x[t]", "x_c[t]")
    losses = p.have(
        "all(m_c[t,i] == c*m[t,i] for i in range(1, M+1))",
        point,
        experts.at("t-1"),
        "g_c[t]",
        "m[t,i]",
        "m_c[t,i]",
    )
    with p.goal("delta_c[t] == c*delta[t]"):
        with p.case("lam[t] == 0"):
            p.have("lam_c[t] == 0", rate)
            least = p.use(homogeneity.least_scaled(f="i: m[t,i]", h="i: m_c[t,i]"))
            p.done(p.summed(losses), least, "delta[t]", "delta_c[t]")
        p.have("lam_c[t] != 0")
        mean = p.summed("all(w_c[t,i]*m_c[t,i] == c*w[t,i]*m[t,i] for i in range(1, M+1))", same, losses)
        moment = p.summed(
            "all(w_c[t,i]*exp(-m_c[t,i]/lam_c[t]) == w[t,i]*exp(-m[t,i]/lam[t]) for i in range(1, M+1))",
            same,
            losses,
            rate,
        )
        p.done(mean, moment, rate, "delta[t]", "delta_c[t]")


same_plays = Claim(
    "prop:scalefree/plays",
    "all(x_c[t] == x[t] for t in range(1, T+1))",
    given=[_two_mixtures],
    title="The plays are the same, with any number of experts",
)


@same_plays.proof
def _(p: Proof) -> None:
    step = p.use(any_round)
    with p.induction(
        """all(lam_c[n+1] == c*lam[n+1] and all(S_c[n,i] == c*S[n,i] for i in range(1, M+1))
           for n in range(0, T+1))""",
        why="the master's state scales by c",
    ) as state:
        scaled = p.have(
            "delta_c[n] == c*delta[n] and all(m_c[n,i] == c*m[n,i] for i in range(1, M+1))", step.at("n")
        )
        p.have("lam_c[n+1] == c*lam[n+1]", scaled[0], state.previous[0], "lam[n+1]", "lam_c[n+1]")
        p.have(
            "all(S_c[n,i] == c*S[n,i] for i in range(1, M+1))",
            scaled[1],
            state.previous[1],
            "S[n,i]",
            "S_c[n,i]",
        )
    with p.goal("all(x_c[t] == x[t] for t in range(1, T+1))", why="so the same points are played"):
        p.done(state.at("t-1"), step.at("t"))


_rates = Model(
    given=[regret],
    variables={"G": "nonnegative", "sigma": "nonnegative", "p": "(1,2]"},
    notation=["Mix = D*sqrt(4 + log(M))*(G*sqrt(T) + sigma*T**(1/p))", "G_c = c*G", "sigma_c = c*sigma"],
)

scale_free = Claim(
    "prop:scalefree",
    "all(x_c[t] == x[t] for t in range(1, T+1)) and Det_c == c*Det and Noi_c == c*Noi and Mix_c == c*Mix",
    given=[_two_runs, _rates, renamed(_rates, "G sigma Det Noi Mix")],
    number="Proposition C.3",
    title="Scale invariance",
    note="The gradients are any sequence, so also an oracle's answers at the common iterates. The bound of "
    "Corollary 5.3 is a combination of Det, Noi and Mix. That the scaled problem has the parameters cG and "
    "cσ is prop:scalefree/parameters, and its regret bound is prop:scalefree/bound.",
)


@scale_free.proof
def _(p: Proof) -> None:
    p.use(pool_state)
    p.have("Lambda > 0", "P_T >= 0")
    p.use(same_plays)


_scaled_problem = Model(
    name="The scaled problem",
    variables={"c": "positive"},
    notation=[
        "ell_c(t, z) = c*ell[t](z)",
        "grad_c(t, z) = c*grad(ell[t], z)",
        "epsilon_c[t] = c*epsilon[t]",
        "G_c = c*G",
        "sigma_c = c*sigma",
    ],
)

parameters = Claim(
    "prop:scalefree/parameters",
    """ell_c(t, z) >= ell_c(t, y) + dot(grad_c(t, y), z - y) and norm(grad_c(t, y)) <= G_c
       and c*g[t] == grad_c(t, x[t]) + epsilon_c[t] and E(dot(epsilon_c[t], Y)) == 0
       and E(norm(epsilon_c[t])**p*W) <= sigma_c**p*E(W)""",
    given=[any_learner, _scaled_problem],
    variables={
        "t": "integer in [1, T]",
        "y": "point of X",
        "z": "point of X",
        "Y": "random vector[d]",
        "W": "random [0,1]",
    },
    assume=["measurable(Y, t-1)", "norm(Y) <= 1", "measurable(W, t-1)"],
    part=True,
    title="The scaled problem has the parameters cG and cσ",
    note="At all points y and z, the scaled losses are convex with subgradients of norm at most cG. The "
    "scaled answer is such a subgradient plus the scaled noise. Given the past, that noise has mean zero and "
    "a p-th moment of at most (cσ)^p. Both are stated as conditioning is defined: against every bounded Y "
    "and W that is known before the round.",
)


@parameters.proof
def _(p: Proof) -> None:
    p.have(
        "ell_c(t, z) >= ell_c(t, y) + dot(grad_c(t, y), z - y)",
        geometry.convexity(x="y", y="z", f="ell[t]", mu="0"),
    )
    p.have(
        "norm(grad_c(t, y)) <= G_c",
        geometry.bounded_gradient(x="y", f="ell[t]"),
        geometry.norm_scale("c", "grad(ell[t], y)"),
    )
    p.have("c*g[t] == grad_c(t, x[t]) + epsilon_c[t]", "g[t]")
    p.have("norm(c*Y) <= c", geometry.norm_scale("c", "Y"))
    p.use(expectations.orthogonal(e="epsilon[t]", Y="c*Y", t="t-1", b="c"), why="the oracle is unbiased")
    size = p.have(
        "norm(epsilon_c[t])**p == c**p*norm(epsilon[t])**p",
        geometry.norm_scale("c", "epsilon[t]"),
        powers.power_product_or_zero("c", "norm(epsilon[t])", "p"),
    )
    p.use(powers.power_product_or_zero("c", "sigma", "p"))
    p.let("A = norm(epsilon[t])**p")
    p.have("integrable(A*W)")
    p.use(random_variables.known_number(A="A", Y="W", t="t-1"), why="W is known before the round")
    bounded = p.have("E(A, t-1)*W <= sigma**p*W", "E(A, t-1) <= sigma**p", "W*(sigma**p - E(A, t-1)) >= 0")
    p.have("E(A*W) <= sigma**p*E(W)", bounded, by=in_expectation)
    scaled = p.have("norm(epsilon_c[t])**p*W == c**p*(A*W)", size)
    p.use(linearity.equal("norm(epsilon_c[t])**p*W", "c**p*(A*W)"), scaled)
    p.have("E(norm(epsilon_c[t])**p*W) == c**p*E(A*W)", scaled, by=in_expectation)
    p.done("c**p*(sigma**p*E(W) - E(A*W)) >= 0", "E(W)*(sigma_c**p - c**p*sigma**p) == 0")


scaled_bound = Claim(
    "prop:scalefree/bound",
    """all(g_c[t] == grad_c(t, x_c[t]) + epsilon_c[t] for t in range(1, T+1))
       and E(DRegret_c) <= c_main*(Det_c + Noi_c) + c_master*Mix_c""",
    given=[main.run, _scaled, _second_pool, _scaled_problem, _rates, renamed(_rates, "G sigma Det Noi Mix")],
    notation=["DRegret_c = sum(ell_c(t, x_c[t]) - ell_c(t, u[t]) for t in range(1, T+1))"],
    constants={"c_main": main.MAIN, "c_master": MASTER},
    part=True,
    title="The second run is a run on the scaled problem, and has the bound of Corollary 5.3 with cG and cσ",
)


@scaled_bound.proof
def _(p: Proof) -> None:
    p.use(pool_state)
    p.use(main.admissible)
    p.use(moments.linearization)
    same = p.use(scale_free)[0]
    with p.goal("all(g_c[t] == grad_c(t, x_c[t]) + epsilon_c[t] for t in range(1, T+1))"):
        p.done("g_c[t]", "g[t]", same.at("t"))
    each = p.summed(
        "all(ell_c(t, x_c[t]) - ell_c(t, u[t]) == c*(ell[t](x[t]) - ell[t](u[t])) for t in range(1, T+1))",
        same,
    )
    p.use(linearity.equal("DRegret_c", "c*DRegret"), each)
    p.have("E(DRegret_c) == c*E(DRegret)", each, by=in_expectation, why="the regret scales by c")
    p.have("E(DRegret) <= c_main*(Det + Noi) + c_master*Mix", main.main)
    p.have("c*(c_main*(Det + Noi) + c_master*Mix - E(DRegret)) >= 0")


hedge_scale_free = Claim(
    "lem:repair/scale-free",
    "all(w_c[t,i] == w[t,i] for t in range(1, T+1) for i in range(1, M+1))",
    given=[adaptive_hedge, second_run(adaptive_hedge, "m", "size W eps lam S w delta")],
    variables={"c": "positive"},
    define=["m_c[t,i] = c*m[t,i] for t in range(1, T+1) for i in range(1, M+1)"],
    expect="refuted",
    title="The Hedge of Lemma B.8 is scale-free",
    note="The paper says that it is not.",
)
