"""The two families of experts on the grid of scales (H.1), and the best expert of each."""

from verify import Claim, Model, Proof, logarithms, monotone, witness
from verify.library import grids
from verify.paper import adagrad
from verify.paper.rate import path_range
from verify.paper.setting import any_gradients, comparator, domain, horizon, start
from verify.paper.variants import optimistic
from verify.paper.variants.optimistic import any_hints, hint_potential, proximal

# Scales count from 1, so scale[j] is the paper's eta with index j - 1.
grid = Model(
    given=[domain, horizon],
    variables={"T": "integer>=2"},
    notation=["J = ceil(log2(4*T)/2) + 1", "scale[j] = 2**(j-1)*D/2"],
)
_EACH = "for t in range(1, T+1) for j in range(1, J+1)"

scale_experts = Model(
    name="AdaGrad at each scale",
    given=[grid, start],
    define=[
        "U[0] = 0",
        "U[t] = U[t-1] + norm(g[t])**2 for t in range(1, T+1)",
        "y_scale[1,j] = x0 for j in range(1, J+1)",
        f"""y_scale[t+1,j] = y_scale[t,j] if U[t] == 0
            else proj(X, y_scale[t,j] - scale[j]/sqrt(U[t])*g[t]) {_EACH}""",
    ],
)

hint_experts = Model(
    name="Optimistic AdaGrad at each scale",
    given=[grid, start, hint_potential, optimistic.hints],
    define=[
        "z[1,j] = x0 for j in range(1, J+1)",
        f"y_hint[t,j] = {proximal('h[t]', 'z[t,j]', 'scale[j]')} {_EACH}",
        f"z[t+1,j] = {proximal('g[t]', 'z[t,j]', 'scale[j]')} {_EACH}",
    ],
)

best_scale = Claim(
    "thm:secondorder/grid",
    "J >= 2 and any((r*D)**2/scale[j] + scale[j] <= 3/sqrt(2)*r*D for j in range(1, J+1))",
    given=[grid],
    variables={"r": "[1,oo)"},
    assume=["r**2 <= 2*T"],
    title="Some scale is within a factor √2 of the ideal rD",
    equations=["eq:eta-pool"],
)


@best_scale.proof
def _(p: Proof) -> None:
    p.have("log2(4*T) > 0")
    p.have("J >= 2")
    p.let("ratio = 2*sqrt(2)*r")
    p.have("ratio <= 2*sqrt(4*T)", "r**2 <= 2*T", by=logarithms)
    p.have("log2(ratio) <= log2(2*sqrt(4*T))", grids.log2_monotone("ratio", "2*sqrt(4*T)"))
    p.have("log2(ratio) <= J", grids.log2_double_root("4*T"))
    with p.goal("any((r*D)**2/scale[j] + scale[j] <= 3/sqrt(2)*r*D for j in range(1, J+1))"):
        near = p.obtain("j", p.use(grids.bracket("ratio", "J")))
        low = p.have("scale[j] <= sqrt(2)*r*D", near)
        high = p.have("r*D <= sqrt(2)*scale[j]", near)
        product = p.have("(sqrt(2)*r*D - scale[j])*(sqrt(2)*scale[j] - r*D) >= 0", low, high)
        p.have("(r*D)**2/scale[j] + scale[j] <= 3/sqrt(2)*r*D", product)
        p.done(by=witness("j"))


def _family(id: str, name: str, models: list[Model], bound: str, title: str) -> Claim:
    return Claim(
        id,
        f"""J >= 2 and all({name}[t,j] in X {_EACH})
            and any(sum(dot(g[t], {name}[t,j] - u[t]) for t in range(1, T+1)) <= {bound}
                    for j in range(1, J+1))""",
        given=[*models, comparator],
        title=title,
    )


scale_family = _family(
    "thm:secondorder/expert",
    "y_scale",
    [any_gradients, scale_experts],
    "3/sqrt(2)*D*sqrt(Lambda)*sqrt(V_T)",
    "The best AdaGrad scale",
)


@scale_family.proof
def _(p: Proof) -> None:
    p.use(path_range)
    grid_point = p.use(best_scale(r="sqrt(Lambda)"))
    expert = {"eta": "scale[j]", "V": "U", "x": "t: y_scale[t,j]"}
    recurrence = p.definition("y_scale")
    with p.goal(
        "all(all(U[t] >= 0 and y_scale[t+1,j] in X for t in range(0, T+1)) for j in range(1, J+1))"
    ) as state:
        p.done(p.use(adagrad.state(**expert), recurrence))
    p.have("all(U[t] >= 0 for t in range(0, T+1))", state.at("1"))
    p.have(f"all(y_scale[t,j] in X {_EACH})", state)
    p.obtain("j", grid_point[1])
    p.let("cost = (D**2 + 2*D*P_T)/(2*scale[j]) + scale[j]")
    p.have("cost <= (sqrt(Lambda)*D)**2/scale[j] + scale[j]", "D**2/scale[j] >= 0")
    p.have("sqrt(V_T)*cost <= sqrt(V_T)*(3/sqrt(2)*sqrt(Lambda)*D)", by=monotone)
    p.use(adagrad.no_restart(**expert), recurrence)
    p.have(
        """any(sum(dot(g[t], y_scale[t,k] - u[t]) for t in range(1, T+1))
           <= 3/sqrt(2)*D*sqrt(Lambda)*sqrt(V_T) for k in range(1, J+1))""",
        by=witness("j"),
    )


hint_family = _family(
    "thm:optimistic/expert",
    "y_hint",
    [any_hints, hint_experts],
    "3*sqrt(3)/2*D*sqrt(Lambda)*sqrt(hint_energy(T))",
    "The best optimistic scale",
)


@hint_family.proof
def _(p: Proof) -> None:
    p.use(path_range)
    p.let("r = sqrt(3/2*Lambda)")
    grid_point = p.use(best_scale)
    expert = {"eta": "scale[j]", "z": "t: z[t,j]", "x": "t: y_hint[t,j]"}
    recurrences = p.definition("z"), p.definition("y_hint")
    with p.goal(
        """all(all(W[t] >= 0 for t in range(0, T+1)) and all(y_hint[t,j] in X for t in range(1, T+1))
           for j in range(1, J+1))"""
    ) as state:
        p.use(optimistic.state(**expert), *recurrences)
    p.have("all(W[t] >= 0 for t in range(0, T+1))", state.at("1")[0])
    p.have(f"all(y_hint[t,j] in X {_EACH})", state)
    p.obtain("j", grid_point[1])
    p.let("kappa = scale[j] + D**2/scale[j]", "cost = (D**2 + 2*D*P_T)/(2*scale[j]) + kappa")
    p.have("cost <= (r*D)**2/scale[j] + scale[j]", "D*P_T/scale[j] >= 0")
    p.have("3/sqrt(2)*r*D == 3*sqrt(3)/2*D*sqrt(Lambda)", by=logarithms)
    p.have("sqrt(hint_energy(T))*cost <= sqrt(hint_energy(T))*(3*sqrt(3)/2*D*sqrt(Lambda))", by=monotone)
    p.have("kappa*(kappa - scale[j]) >= D**2", "(D**2/scale[j])**2 >= 0")
    p.use(optimistic.general(**expert), *recurrences)
    p.have(
        """any(sum(dot(g[t], y_hint[t,k] - u[t]) for t in range(1, T+1))
           <= 3*sqrt(3)/2*D*sqrt(Lambda)*sqrt(hint_energy(T)) for k in range(1, J+1))""",
        by=witness("j"),
    )
