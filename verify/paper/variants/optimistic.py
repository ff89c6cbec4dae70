"""Optimistic AdaGrad: Definition H.3 and Lemmas H.4 and H.5."""

from algorithms import OptimisticAdaGrad, play
from verify import Claim, Model, Proof
from verify.library import geometry, potentials, powers
from verify.paper import adagrad
from verify.paper.setting import any_gradients, domain, regret, start

# Whoever is given this model also says what the hints h are.
hints = Model(notation=["hint_energy(n) = sum(norm(g[t] - h[t])**2 for t in range(1, n+1))"])
any_hints = Model(given=[any_gradients, hints], variables={"h": "sequence[T] of vector[d]"})

# W is the paper's V with a tilde, and z its x with a hat.
hint_potential = Model(
    name="The potential of the hint errors",
    define=["W[0] = 0", "W[t] = W[t-1] + norm(g[t] - h[t])**2 for t in range(1, T+1)"],
)


def proximal(vector: str, centre: str, scale: str) -> str:
    """A step of (H.7) along a vector, with the convention of Definition H.3."""
    step = f"proj(X, {centre} - {scale}/sqrt(W[t-1])*{vector})"
    return f"argmin(X, {vector}, {centre}) if W[t-1] == 0 else {step}"


optimistic_adagrad = Model(
    name="Optimistic AdaGrad",
    given=[any_hints, start, hint_potential],
    variables={"eta": "positive"},
    define=[
        "z[1] = x0",
        f"x[t] = {proximal('h[t]', 'z[t]', 'eta')} for t in range(1, T+1)",
        f"z[t+1] = {proximal('g[t]', 'z[t]', 'eta')} for t in range(1, T+1)",
    ],
    code=lambda values: {
        "x": play(
            OptimisticAdaGrad(values["X"], values["x0"], values["eta"], values["h"]), values["g"]
        ).iterates
    },
)

convention = Claim(
    "def:convention",
    "argmin(X, 0*z, z) == z and dot(h, proj(X, z - eta*h) - argmin(X, h, z)) <= D**2/(2*eta)",
    given=[domain],
    variables={"z": "point of X", "h": "vector[d]", "eta": "positive"},
    number="Definition H.3",
    title="The step at zero potential: no hint, no move; and long steps approach its loss",
    note="The paper says that the projected step converges to this point. Only the convergence of its linear "
    "loss is checked; no result needs more, as the models use the minimiser itself.",
)


@convention.proof
def _(p: Proof) -> None:
    p.let("stay = argmin(X, 0*z, z)", "best = argmin(X, h, z)", "step = proj(X, z - eta*h)")
    p.have("stay == z", geometry.linear_minimiser(g="0*z", v="z", y="z"), "norm(stay - z) <= 0")
    p.have("best in X")
    p.have("2*eta*dot(h, step - best) <= D**2", geometry.three_point(x="z", v="eta*h", u="best"))


_BOUND = "sqrt(hint_energy(T))*((D**2 + 2*D*P_T)/(2*eta) + sqrt(2)*eta + D/(1 - 1/sqrt(2)))"

skipping = Claim(
    "def:convention/skipping",
    f"linear_regret(T) <= {_BOUND}",
    given=[any_gradients, start, hints, regret],
    variables={"eta": "positive"},
    notation=["h[t] = g[t]", "x[t] = x0"],
    expect="refuted",
    title="Staying put at zero potential would break Lemma H.5 under perfect hints",
)

state = Claim(
    "lem:opt-onestep/state",
    """all(W[t] == hint_energy(t) and W[t] >= 0 and z[t+1] in X for t in range(0, T+1))
       and all(x[t] in X for t in range(1, T+1))""",
    given=[optimistic_adagrad],
    title="Both iterates stay in the domain",
)


@state.proof
def _(p: Proof) -> None:
    with p.induction("all(W[t] == hint_energy(t) and W[t] >= 0 and z[t+1] in X for t in range(0, T+1))"):
        p.have("z[t+1] in X", "z[t+1]")
        p.done("W[t]")
    p.have("all(x[t] in X for t in range(1, T+1))", "x[t]")


proximal_step = Claim(
    "lem:opt-onestep/three-point",
    "2*eta*dot(v, y - u) <= sqrt(W)*(norm(z - u)**2 - norm(y - u)**2 - norm(y - z)**2)",
    given=[domain],
    variables={"z": "point of X", "u": "point of X", "v": "vector[d]", "W": "nonnegative", "eta": "positive"},
    define=["y = argmin(X, v, z) if W == 0 else proj(X, z - eta/sqrt(W)*v)"],
    title="The three-point inequality, also at zero potential",
)


@proximal_step.proof
def _(p: Proof) -> None:
    with p.case("W == 0", why="y minimises the linear loss"):
        p.done(p.have("dot(v, y - u) <= 0", "y", geometry.linear_minimiser(g="v", v="z", y="u")))
    p.have("sqrt(W) > 0")
    p.done("y", geometry.three_point(x="z", v="eta/sqrt(W)*v"))


one_step = Claim(
    "lem:opt-onestep",
    """all(dot(g[t], x[t] - u[t]) <= progress(t) + dot(g[t] - h[t], x[t] - z[t+1])
           - a(t)*(norm(x[t] - z[t])**2 + norm(x[t] - z[t+1])**2)
       and dot(g[t], x[t] - u[t]) <= progress(t) + stability(t) for t in range(1, T+1))""",
    given=[optimistic_adagrad, regret],
    notation=[
        "a(t) = sqrt(W[t-1])/(2*eta)",
        "progress(t) = a(t)*(norm(z[t] - u[t])**2 - norm(z[t+1] - u[t])**2)",
        """stability(t) = D*norm(g[t] - h[t]) if W[t-1] == 0
           else min(eta/(2*sqrt(W[t-1]))*norm(g[t] - h[t])**2, D*norm(g[t] - h[t]))""",
    ],
    number="Lemma H.4",
    title="One optimistic round",
    equations=["eq:opt-omd", "eq:opt-onestep", "eq:opt-onestep-min"],
    note="a(t) is 1/(2η_t). At zero potential η_t is infinite, so the minimum is its second term.",
)


@one_step.proof
def _(p: Proof) -> None:
    p.use(state)
    p.intro()
    p.let("error = g[t] - h[t]", "gap = x[t] - z[t+1]", "s = sqrt(W[t-1])")
    p.let("excess = dot(g[t], x[t] - u[t]) - progress(t)")
    shared = {"z": "z[t]", "W": "W[t-1]"}
    both = p.have(
        "2*eta*(dot(g[t], x[t] - u[t]) - dot(error, gap)) <= s*(norm(z[t] - u[t])**2"
        " - norm(z[t+1] - u[t])**2 - norm(x[t] - z[t])**2 - norm(gap)**2)",
        p.use(proximal_step(**shared, u="u[t]", v="g[t]", y="z[t+1]"), "z[t+1]"),
        p.use(proximal_step(**shared, u="z[t+1]", v="h[t]", y="x[t]"), "x[t]"),
        why="the two proximal steps, added",
    )
    p.have("excess <= dot(error, gap) - a(t)*(norm(x[t] - z[t])**2 + norm(gap)**2)", both)
    rest = p.have("excess <= dot(error, gap) - a(t)*norm(gap)**2", "a(t)*norm(x[t] - z[t])**2 >= 0")
    p.have("dot(error, gap) <= D*norm(error)", geometry.cauchy_schwarz("error", "gap"), why="Cauchy-Schwarz")
    p.have("excess <= D*norm(error)", rest, "a(t)*norm(gap)**2 >= 0")
    with p.case("W[t-1] == 0"):
        pass
    p.have("s > 0")
    young = p.have(
        "dot(error, gap) - a(t)*norm(gap)**2 <= eta/(2*s)*norm(error)**2",
        "norm(eta*error - s*gap)**2 >= 0",
        why="Young's inequality",
    )
    p.done(rest, young)


general = Claim(
    "lem:opt-adagrad/general",
    "linear_regret(T) <= sqrt(hint_energy(T))*((D**2 + 2*D*P_T)/(2*eta) + kappa)",
    given=[optimistic_adagrad, regret],
    variables={"kappa": "(eta,oo)"},
    assume=["kappa*(kappa - eta) >= D**2"],
    title="A sharper form: κ = η + D and κ = η + D²/η both qualify",
)


@general.proof
def _(p: Proof) -> None:
    known = p.use(state)
    steps = p.use(one_step)
    p.let("s(t) = sqrt(W[t])", "distance(t, k) = norm(z[t] - u[k])**2")
    rising = p.have(
        "all(s(t-1) <= s(t) for t in range(1, T+1))",
        "W[t]",
        powers.sqrt_monotone("W[t-1]", "W[t]"),
        why="the potential grows",
    )
    with p.goal(
        """all(2*eta*dot(g[t], x[t] - u[t]) <= s(t-1)*(distance(t, t) - distance(t+1, t))
           + 2*eta*kappa*(s(t) - s(t-1)) for t in range(1, T+1))""",
        why="the minimum in Lemma H.4 is paid for by the growth of the root",
    ) as step:
        p.let("e = norm(g[t] - h[t])")
        p.let("excess = dot(g[t], x[t] - u[t]) - s(t-1)/(2*eta)*(distance(t, t) - distance(t+1, t))")
        p.have("excess <= D*e", steps.at("t")[1])
        with p.goal("2*s(t-1)*excess <= eta*e**2"):
            with p.case("W[t-1] == 0"):
                pass
            p.have("excess <= eta/(2*s(t-1))*e**2", steps.at("t")[1])
        p.have("s(t-1) <= s(t)", rising.at("t"))
        p.have("e**2 == s(t)**2 - s(t-1)**2", "W[t]")
        p.use(powers.sqrt_unique("s(t)**2 - s(t-1)**2", "e"))
        p.use(potentials.root_growth(s="s(t-1)", step="s(t) - s(t-1)", m="excess"))
    with p.induction(
        """all(2*eta*linear_regret(n) + s(n-1)*distance(n+1, n)
           <= s(n-1)*(D**2 + 2*D*path(1, n)) + 2*eta*kappa*s(n) for n in range(1, T+1))""",
        base=[step.at("1")],
        why="the telescope of Lemma 5.1",
    ) as telescope:
        p.have("s(n-2) <= s(n-1)", rising.at("n-1"))
        p.have("z[n] in X")
        p.use(adagrad.midpoint(x="z[n]", u="u[n]", v="u[n-1]"))
        p.have("s(n-1)*(2*D*norm(u[n] - u[n-1]) - distance(n, n) + distance(n, n-1)) >= 0")
        p.have("(s(n-1) - s(n-2))*(D**2 + 2*D*path(1, n-1) - distance(n, n-1)) >= 0", why="the diameter")
        p.have("s(n-1)*D*(path(1, n-1) + norm(u[n] - u[n-1]) - path(1, n)) == 0")
        p.done(step.at("n"))
    p.have("s(T-1) <= s(T)", rising.at("T"))
    scaled = p.have(
        "2*eta*linear_regret(T) <= s(T)*(D**2 + 2*D*P_T + 2*eta*kappa)",
        telescope.at("T"),
        "s(T-1)*distance(T+1, T) >= 0",
        "(s(T) - s(T-1))*(D**2 + 2*D*P_T) >= 0",
    )
    p.done(p.have("linear_regret(T) <= s(T)*((D**2 + 2*D*P_T)/(2*eta) + kappa)", scaled), known[0].at("T")[0])


moving_comparator = Claim(
    "lem:opt-adagrad",
    f"linear_regret(T) <= {_BOUND}",
    given=[optimistic_adagrad, regret],
    number="Lemma H.5",
    title="Optimistic AdaGrad against a moving comparator",
    equations=["eq:opt-adagrad"],
)


@moving_comparator.proof
def _(p: Proof) -> None:
    sharper = p.use(general(kappa="eta + D"), why="the sharper form, with κ = η + D")
    slack = "(sqrt(2) - 1)*eta + (1/(1 - 1/sqrt(2)) - 1)*D"
    p.done(sharper, f"sqrt(hint_energy(T))*({slack}) >= 0", why="the paper's coefficients are larger")
