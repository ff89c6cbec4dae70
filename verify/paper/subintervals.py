"""AdaGrad on a stretch of its run, against one point: Remarks C.1 and C.2."""

from verify import Claim, Model, Proof
from verify.library import powers, sums
from verify.paper import adagrad

stretch = Model(
    given=[adagrad.tuned],
    variables={"z": "point of X", "a": "integer in [1, T]", "b": "integer in [a, T]"},
    notation=["stretch_regret(n) = sum(dot(g[t], x[t] - z) for t in range(a, n+1))"],
)

whole_history = Claim(
    "rem:restart",
    "stretch_regret(b) <= sqrt(2)*D*sqrt(energy(1, b))",
    given=[stretch],
    number="Remark C.2",
    title="Without a restart, a stretch pays for every gradient up to its end",
    note="That the stretch's own gradients would not do is rem:restart/local.",
)


@whole_history.proof
def _(p: Proof) -> None:
    known = p.use(adagrad.state)
    step = p.use(adagrad.one_step(u="t: z"))
    with p.induction(
        """all(2*eta*stretch_regret(n) + sqrt(V[n])*norm(x[n+1] - z)**2 <= sqrt(V[n])*(D**2 + 2*eta**2)
           for n in range(a-1, b+1))""",
        base=["x[a] in X", "sqrt(V[a-1])*(D**2 - norm(x[a] - z)**2) >= 0"],
        why="the telescope, started at the left end",
    ) as telescope:
        p.have("sqrt(V[n-1]) <= sqrt(V[n])", "V[n]", powers.sqrt_monotone("V[n-1]", "V[n]"))
        p.have("x[n] in X")
        p.done(step.at("n"), "(sqrt(V[n]) - sqrt(V[n-1]))*(D**2 - norm(x[n] - z)**2) >= 0")
    scaled = p.have(
        "2*eta*stretch_regret(b) <= sqrt(V[b])*(D**2 + 2*eta**2)",
        telescope.at("b"),
        "sqrt(V[b])*norm(x[b+1] - z)**2 >= 0",
    )
    p.done(p.have("stretch_regret(b) <= sqrt(2)*D*sqrt(V[b])", scaled), known.at("b")[0])


local_energy = Claim(
    "rem:restart/local",
    "stretch_regret(b) <= sqrt(2)*D*sqrt(energy(a, b))",
    given=[stretch],
    expect="refuted",
    title="The stretch's own gradients would not do",
)

subinterval = Claim(
    "rem:subinterval",
    "stretch_regret(b) <= sqrt(2)*D*sqrt(V_T)",
    given=[stretch],
    number="Remark C.1",
    title="A fixed comparator on any stretch of a block",
    equations=["eq:subinterval"],
)


@subinterval.proof
def _(p: Proof) -> None:
    p.use(whole_history)
    p.use(sums.subrange("1", "T", "t: norm(g[t])**2", "1", "b"))
    p.done(powers.sqrt_monotone("energy(1, b)", "V_T"), "sqrt(2)*D*(sqrt(V_T) - sqrt(energy(1, b))) >= 0")
