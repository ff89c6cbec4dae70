"""AdaGrad-Norm against a moving comparator: Lemmas 5.1 and H.1."""

from algorithms import AdaGrad, play
from verify import Claim, Constant, Model, Proof, monotone
from verify.library import geometry, powers, sums
from verify.paper.setting import any_gradients, domain, regret, start

BLOCK = Constant("block.factor", "sqrt(2)")

# Needs the scale eta.
adagrad = Model(
    name="AdaGrad-Norm",
    given=[start],
    define=[
        "V[0] = 0",
        "V[t] = V[t-1] + norm(g[t])**2 for t in range(1, T+1)",
        "x[1] = x0",
        "x[t+1] = x[t] if V[t] == 0 else proj(X, x[t] - eta/sqrt(V[t])*g[t]) for t in range(1, T+1)",
    ],
    code=lambda values: {
        "x": play(AdaGrad(values["X"], x0=values["x0"], scale=values["eta"]), values["g"]).iterates
    },
)

any_scale = Model(given=[any_gradients, adagrad], variables={"eta": "positive"})
tuned = Model(given=[any_gradients, adagrad], notation=["eta = D/sqrt(2)"])

midpoint = Claim(
    "lem:adagrad-block/midpoint",
    "norm(x - u)**2 - norm(x - v)**2 <= c*D*norm(u - v)",
    given=[domain],
    variables={"x": "point of X", "u": "point of X", "v": "point of X"},
    constants={"c": Constant("block.midpoint", "2")},
    title="Moving the comparator",
    equations=["eq:midpoint"],
)


@midpoint.proof
def _(p: Proof) -> None:
    for point in ("u", "v"):
        p.have(f"dot(x - {point}, v - u) <= D*norm(u - v)", geometry.cauchy_schwarz(f"x - {point}", "v - u"))
    p.done("(c - 2)*D*norm(u - v) >= 0")


state = Claim(
    "lem:adagrad-block/state",
    "all(V[t] == energy(1, t) and V[t] >= 0 and x[t+1] in X for t in range(0, T+1))",
    given=[any_scale],
    title="The potential is the gradient energy, and the iterates stay in the domain",
)


@state.proof
def _(p: Proof) -> None:
    with p.induction():
        p.done("V[t]", "x[t+1]")


one_step = Claim(
    "lem:adagrad-block/one-step",
    """all(2*eta*dot(g[t], x[t] - u[t]) <= sqrt(V[t])*(norm(x[t] - u[t])**2 - norm(x[t+1] - u[t])**2)
       + 2*eta**2*(sqrt(V[t]) - sqrt(V[t-1])) for t in range(1, T+1))""",
    given=[any_scale, regret],
    title="One round, also where the potential is zero",
    equations=["eq:onestep", "eq:T2"],
)


@one_step.proof
def _(p: Proof) -> None:
    p.use(state)
    p.intro()
    p.let("s = sqrt(V[t])", "before = sqrt(V[t-1])")
    with p.case("V[t] == 0", why="the update is skipped, and every gradient so far is zero"):
        p.done("V[t]", "V[t-1] == 0", "norm(g[t]) <= 0", "g[t] == 0")
    p.have("s > 0")
    moved = p.have("x[t+1] == proj(X, x[t] - eta/s*g[t])", "x[t+1]")
    step = p.have(
        """2*eta/s*dot(g[t], x[t] - u[t])
           <= norm(x[t] - u[t])**2 - norm(x[t+1] - u[t])**2 + norm(eta/s*g[t])**2""",
        geometry.descent_step(x="x[t]", v="eta/s*g[t]", u="u[t]"),
        moved,
        why="projection is nonexpansive",
    )
    growth = p.have(
        "norm(g[t])**2 <= 2*s*(s - before)", "V[t]", "(s - before)**2 >= 0", why="the root is concave"
    )
    p.done(step, growth)


potential = Claim(
    "lem:adagrad-block/telescope",
    """all(2*eta*linear_regret(n) + sqrt(V[n])*norm(x[n+1] - u[n])**2
       <= sqrt(V[n])*(D**2 + 2*D*path(1, n) + 2*eta**2) for n in range(1, T+1))""",
    given=[any_scale, regret],
    title="The telescope, as an invariant",
    equations=["eq:T1"],
)


@potential.proof
def _(p: Proof) -> None:
    p.use(state)
    step = p.use(one_step)
    with p.induction(base=[step.at("1")], why="the squared distances telescope"):
        p.let("s = sqrt(V[n])", "before = sqrt(V[n-1])")
        p.have("before <= s", "V[n]", powers.sqrt_monotone("V[n-1]", "V[n]"), why="the potential grows")
        p.have("x[n] in X")
        moved = p.use(midpoint(x="x[n]", u="u[n]", v="u[n-1]"))
        growth = p.have(
            "(s - before)*(D**2 + 2*D*path(1, n-1) - norm(x[n] - u[n-1])**2) >= 0", why="the diameter"
        )
        p.done(step.at("n"), moved, growth)


every_prefix = Claim(
    "lem:adagrad-block/any-scale",
    "all(linear_regret(n) <= sqrt(V_T)*((D**2 + 2*D*P_T)/(2*eta) + eta) for n in range(1, T+1))",
    given=[any_scale, regret],
    title="Any scale, every prefix",
)


@every_prefix.proof
def _(p: Proof) -> None:
    known = p.use(state)
    invariant = p.use(potential)
    p.intro()
    p.chain(
        "2*eta*linear_regret(n)",
        (
            "<= sqrt(V[n])*(D**2 + 2*D*path(1, n) + 2*eta**2)",
            invariant.at("n"),
            "sqrt(V[n])*norm(x[n+1] - u[n])**2 >= 0",
        ),
    )
    energy = p.have("V[n] <= V_T", known.at("n"), sums.subrange("1", "T", "t: norm(g[t])**2", "1", "n"))
    moves = p.use(sums.subrange("2", "T", "t: norm(u[t] - u[t-1])", "2", "n"))
    p.have(
        "sqrt(V[n])*(D**2 + 2*D*path(1, n) + 2*eta**2) <= sqrt(V_T)*(D**2 + 2*D*P_T + 2*eta**2)",
        energy,
        moves,
        by=monotone,
        why="a prefix has less energy and less movement",
    )
    p.done("2*eta*linear_regret(n) <= sqrt(V_T)*(D**2 + 2*D*P_T + 2*eta**2)")


block = Claim(
    "lem:adagrad-block",
    "all(linear_regret(n) <= c*sqrt(V_T)*(D + P_T) for n in range(1, T+1))",
    given=[tuned, regret],
    constants={"c": BLOCK},
    number="Lemma 5.1",
    title="Pathwise block dynamic regret",
    equations=["eq:block-bound", "eq:adagrad-update"],
    note="The block is the whole run: T is its length. The start is assumed to lie in X.",
)


@block.proof
def _(p: Proof) -> None:
    bound = p.use(every_prefix)
    tuning = p.have("(D**2 + 2*D*P_T)/(2*eta) + eta == sqrt(2)*(D + P_T)", why="the choice of scale")
    p.done(bound, tuning, "(c - sqrt(2))*sqrt(V_T)*(D + P_T) >= 0", why="the factor is at least √2")


no_restart = Claim(
    "lem:adagrad-global",
    "linear_regret(T) <= sqrt(V_T)*((D**2 + 2*D*P_T)/(2*eta) + eta)",
    given=[any_scale, regret],
    number="Lemma H.1",
    title="AdaGrad-Norm at any scale, without restarts",
    equations=["eq:adagrad-global"],
    note="The start is assumed to lie in X.",
)


@no_restart.proof
def _(p: Proof) -> None:
    p.done(p.use(every_prefix).at("T"), why="the longest prefix")
