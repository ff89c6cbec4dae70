"""Gradient descent against a moving comparator, when each gradient is a bounded vector plus noise."""

from algorithms import OGD, play, strongly_convex_ogd
from verify import Claim, Model, Proof, logarithms
from verify.library import blocks, powers
from verify.paper import adagrad
from verify.paper.setting import domain, horizon, regret, start
from verify.paper.variants import heavy_step

split_gradients = Model(
    name="Bounded vectors plus noise",
    given=[domain, horizon, heavy_step.order],
    variables={"G": "nonnegative", "v": "sequence[T] of vector[d]", "epsilon": "sequence[T] of vector[d]"},
    define=["g[t] = v[t] + epsilon[t] for t in range(1, T+1)"],
    assume=["all(norm(v[t]) <= G for t in range(1, T+1))"],
)

fixed_step = Model(
    name="Gradient descent",
    given=[start],
    variables={"eta": "positive"},
    define=["x[1] = x0", "x[t+1] = proj(X, x[t] - eta*g[t]) for t in range(1, T+1)"],
    code=lambda values: {"x": play(OGD(values["X"], values["eta"], values["x0"]), values["g"]).iterates},
)

# Needs the block length L. age(t) counts the rounds of the block from 1.
shrinking_step = Model(
    name="Restarted gradient descent",
    given=[start],
    variables={"mu": "positive"},
    notation=["age(t) = (t-1) % L + 1"],
    define=[
        "x[1] = x0",
        "x[t+1] = x0 if t % L == 0 else proj(X, x[t] - g[t]/(mu*age(t))) for t in range(1, T+1)",
    ],
    code=lambda values: {
        "x": play(
            strongly_convex_ogd(values["X"], values["mu"], values["L"], values["x0"]), values["g"]
        ).iterates
    },
)

_ROUND = {"x": "x[t]", "u": "u[t]", "v": "v[t]", "epsilon": "epsilon[t]"}

fixed_step_regret = Claim(
    "thm:known-G/expert",
    """linear_regret(T) <= (D**2 + 2*D*P_T)/(2*eta) + eta*G**2*T
       + eta**(p-1)*D**(2-p)*sum(norm(epsilon[t])**p for t in range(1, T+1))""",
    given=[split_gradients, fixed_step, regret],
    title="One expert of the known-G pool, pathwise",
)


centred_fixed_step = Claim(
    "thm:known-G/centred-expert",
    """linear_regret(T) <= (D**2 + 2*D*P_T)/(2*eta) + eta*G**2*T/2
       + (2*theta)**(p-1)/p*eta**(p-1)*D**(2-p)*sum(norm(epsilon[t])**p for t in range(1, T+1))
       + sum(dot(epsilon[t], x[t] - proj(X, x[t] - eta*v[t])) for t in range(1, T+1))""",
    given=[split_gradients, fixed_step, regret],
    title="The same with half the gradient term, and a term of mean zero",
)


@fixed_step_regret.proof
def _(p: Proof) -> None:
    _fixed_telescope(p, heavy_step.unit_step, "eta*G**2 + eta**(p-1)*D**(2-p)*norm(epsilon[t])**p")


@centred_fixed_step.proof
def _(p: Proof) -> None:
    cost = """eta*G**2/2 + (2*theta)**(p-1)/p*eta**(p-1)*D**(2-p)*norm(epsilon[t])**p
        + dot(epsilon[t], x[t] - proj(X, x[t] - eta*v[t]))"""
    _fixed_telescope(p, heavy_step.centred_step, cost)


def _fixed_telescope(p: Proof, one_step: Claim, cost: str) -> None:
    """Sum a lemma by which round t costs the progress towards the comparator, plus `cost`."""
    with p.induction("all(x[t] in X for t in range(1, T+2))"):
        p.done("x[t]")
    p.let("distance(t, k) = norm(x[t] - u[k])**2", f"cost(t) = {cost}")
    step = p.have(
        """all(dot(g[t], x[t] - u[t]) <= (distance(t, t) - distance(t+1, t))/(2*eta) + cost(t)
           for t in range(1, T+1))""",
        one_step(**_ROUND),
        "x[t+1]",
        "g[t]",
    )
    with p.induction(
        """all(linear_regret(n) + distance(n+1, n)/(2*eta)
           <= (D**2 + 2*D*path(1, n))/(2*eta) + sum(cost(t) for t in range(1, n+1))
           for n in range(1, T+1))""",
        base=[step.at("1"), "(D**2 - distance(1, 1))/eta >= 0"],
    ) as telescope:
        p.done(step.at("n"), adagrad.midpoint(x="x[n]", u="u[n]", v="u[n-1]"))
    p.done(telescope.at("T"), "distance(T+1, T)/eta >= 0")


one_round = Claim(
    "prop:sc/one-step",
    """dot(v + epsilon, x - u) <= mu*s/2*(norm(x - u)**2 - norm(proj(X, x - (v + epsilon)/(mu*s)) - u)**2)
       + G**2/(mu*s) + D**(2-p)/mu**(p-1)*s**(1-p)*norm(epsilon)**p""",
    given=[heavy_step.split_gradient],
    variables={"mu": "positive", "s": "positive"},
    title="Lemma D.1 with the step 1/(μs)",
)


@one_round.proof
def _(p: Proof) -> None:
    p.done(
        heavy_step.unit_step(eta="1/(mu*s)"), p.have("(1/(mu*s))**(p-1) == s**(1-p)/mu**(p-1)", by=logarithms)
    )


centred_round = Claim(
    "prop:sc/centred-step",
    """dot(v + epsilon, x - u) <= mu*s/2*(norm(x - u)**2 - norm(proj(X, x - (v + epsilon)/(mu*s)) - u)**2)
       + G**2/(2*mu*s) + D**(2-p)/mu**(p-1)*s**(1-p)*norm(epsilon)**p/p
       + dot(epsilon, x - proj(X, x - v/(mu*s)))""",
    given=[heavy_step.split_gradient],
    variables=one_round.variables,
    title="The same with half the gradient term, and a term of mean zero",
)


@centred_round.proof
def _(p: Proof) -> None:
    step = p.use(heavy_step.centred_step(eta="1/(mu*s)"))
    p.have("0 < 2*theta <= 1")
    p.have("(2*theta)**(p-1) <= 1", powers.power_monotone("2*theta", "1", "p-1"))
    p.done(
        step,
        p.have("(1/(mu*s))**(p-1) == s**(1-p)/mu**(p-1)", by=logarithms),
        "(1 - (2*theta)**(p-1))*D**(2-p)/mu**(p-1)*s**(1-p)*norm(epsilon)**p/p >= 0",
    )


_COST = "G**2/(mu*age(t)) + D**(2-p)/mu**(p-1)*age(t)**(1-p)*norm(epsilon[t])**p"
_CENTRED_COST = """G**2/(2*mu*age(t)) + D**(2-p)/mu**(p-1)*age(t)**(1-p)*norm(epsilon[t])**p/p
    + dot(epsilon[t], x[t] - proj(X, x[t] - v[t]/(mu*age(t))))"""


def _shrinking_bound(cost: str) -> str:
    return f"""all(x[t] in X and 1 <= age(t) <= L for t in range(1, T+1))
        and sum(dot(g[t], x[t] - u[t]) - mu/2*norm(x[t] - u[t])**2 for t in range(1, T+1))
        <= mu*D*L*P_T + sum({cost} for t in range(1, T+1))"""


shrinking_step_regret = Claim(
    "prop:sc/pathwise",
    _shrinking_bound(_COST),
    given=[split_gradients, shrinking_step, regret],
    variables={"L": "integer>=1"},
    title="Restarted descent with steps 1/(μs), pathwise",
)
centred_shrinking_step = Claim(
    "prop:sc/centred-pathwise",
    _shrinking_bound(_CENTRED_COST),
    given=shrinking_step_regret.given,
    variables={"L": "integer>=1"},
    title="Restarted descent, pathwise, with half the gradient term and a term of mean zero",
)
shrinking_step_regret.proof(lambda p: _shrinking_telescope(p, one_round, _COST))
centred_shrinking_step.proof(lambda p: _shrinking_telescope(p, centred_round, _CENTRED_COST))


def _shrinking_telescope(p: Proof, one_step: Claim, cost: str) -> None:
    p.have("all(1 <= age(t) <= L for t in range(1, T+2))", blocks.remainder("t-1"))
    with p.induction("all(x[t] in X for t in range(1, T+2))"):
        p.done("x[t]")
    p.let(
        "distance(t, k) = norm(x[t] - u[k])**2",
        f"excess(t) = dot(g[t], x[t] - u[t]) - mu/2*distance(t, t) - ({cost})",
    )
    with p.goal(
        """all(excess(t) <= mu/2*((age(t) - 1)*distance(t, t) - (age(t+1) - 1)*distance(t+1, t))
           for t in range(1, T+1))""",
        why="one round; a restart only drops a term",
    ) as step:
        p.use(blocks.remainder("t-1"))
        one = p.use(one_step(**_ROUND, s="age(t)"))
        p.let("moved = proj(X, x[t] - (v[t] + epsilon[t])/(mu*age(t)))")
        with p.goal("(age(t+1) - 1)*distance(t+1, t) <= age(t)*norm(moved - u[t])**2") as carried:
            with p.case("t % L == 0"):
                p.done("(t % L)*distance(t+1, t) == 0", "age(t)*norm(moved - u[t])**2 >= 0")
            p.done(p.have("x[t+1] == moved", "x[t+1]", "g[t]"), blocks.next_remainder("t"))
        p.done(one, "g[t]", carried)
    first = p.have("age(1) == 1")
    with p.induction(
        """all(sum(excess(t) for t in range(1, n+1)) + mu/2*(age(n+1) - 1)*distance(n+1, n)
           <= mu*D*L*path(1, n) for n in range(1, T+1))""",
        base=[step.at("1"), first],
    ) as telescope:
        p.use(blocks.remainder("n-1"))
        p.use(adagrad.midpoint(x="x[n]", u="u[n]", v="u[n-1]"))
        p.done(
            step.at("n"),
            "mu*(age(n) - 1)*(2*D*norm(u[n] - u[n-1]) - distance(n, n) + distance(n, n-1)) >= 0",
            "mu*(L + 1 - age(n))*D*norm(u[n] - u[n-1]) >= 0",
        )
    p.use(blocks.remainder("T"))
    p.done(telescope.at("T"), "mu*(age(T+1) - 1)*distance(T+1, T) >= 0")
