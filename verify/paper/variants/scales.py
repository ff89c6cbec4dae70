"""The two families of experts on the grid of scales (H.1), and the best expert of each."""

from verify import Claim, Model, Proof, logarithms, monotone, witness
from verify.library import grids, powers
from verify.paper import adagrad
from verify.paper.rate import path_range
from verify.paper.setting import any_gradients, comparator, domain, horizon, start
from verify.paper.variants import centre, optimistic
from verify.paper.variants.optimistic import any_hints, hint_potential, proximal

SCALES = "ceil(log2(4*T)/2) + 1"

# Scales count from 1, so scale[j] is the paper's eta with index j - 1.
grid = Model(
    given=[domain, horizon],
    variables={"T": "integer>=2"},
    notation=[f"J = {SCALES}", "scale[j] = 2**(j-1)*D/2"],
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

near_scale = Claim(
    "thm:secondorder/whole-grid",
    "J >= 2 and any((r*D)**2/scale[j] + scale[j] <= 3/sqrt(2)*r*D for j in range(1, J+1))",
    given=[grid],
    variables={"r": "[1/2,oo)"},
    assume=["r**2 <= 2*T"],
    title="Some scale is within a factor √2 of the ideal rD, down to the smallest scale",
)
best_scale = Claim(
    "thm:secondorder/grid",
    near_scale.claim,
    given=[near_scale],
    variables={"r": "[1,oo)"},
    title="Some scale is within a factor √2 of the ideal rD",
    equations=["eq:eta-pool"],
)
best_scale.proof(lambda p: p.use(near_scale))


@near_scale.proof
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


_kappa = Model(notation=["kappa(eta) = (eta + sqrt(eta**2 + 4*D**2))/2"])

least_kappa = Claim(
    "thm:optimistic/kappa",
    """kappa(eta) > eta and kappa(eta)*(kappa(eta) - eta) >= D**2
       and implies(k >= eta and k*(k - eta) >= D**2, kappa(eta) <= k)""",
    given=[_kappa],
    variables={"eta": "positive", "D": "positive", "k": "real"},
    title="The least κ that the sharper form of Lemma H.5 admits",
)


@least_kappa.proof
def _(p: Proof) -> None:
    p.let("root = sqrt(eta**2 + 4*D**2)")
    p.have("eta**2 + 4*D**2 > 0")
    p.use(powers.square_order("eta", "root"))
    p.have("kappa(eta)*(kappa(eta) - eta) == D**2")
    with p.goal("kappa(eta) > eta"), p.case("root == eta"):
        p.done("D**2 > 0")
    with p.goal("implies(k >= eta and k*(k - eta) >= D**2, kappa(eta) <= k)"):
        p.done(powers.square_order("root", "2*k - eta"))


best_optimistic_scale = Claim(
    "thm:optimistic/grid",
    "any((r**2 - 1/2)*D**2/scale[j] + kappa(scale[j]) <= 20/9*r*D for j in range(1, J+1))",
    given=[grid, _kappa],
    variables={"r": "[1,oo)"},
    assume=["r**2 <= T"],
    title="The best scale for the optimistic bound, where r² stands for Λ",
)


@best_optimistic_scale.proof
def _(p: Proof) -> None:
    p.have("log2(4*T) > 2", grids.log2_monotone("8", "4*T"), "log2(8) > 2")
    p.have("J >= 3")
    for j, eta, kappa, low, high in (
        ("2", "D", "1.6181", "1", "1.446"),
        ("3", "2*D", "2.4143", "1.446", "2.4"),
    ):
        with p.case(f"r <= {high}", why=f"a short path takes the scale {eta}"):
            scale = p.have(f"scale[{j}] == {eta}")
            p.have(f"kappa({eta}) <= {kappa}*D", least_kappa(eta=eta, k=f"{kappa}*D"), "D**2 > 0")
            p.have(f"(r**2 - 1/2)*D**2/({eta}) + {kappa}*D <= 20/9*r*D", f"D*(r - {low})*({high} - r) >= 0")
            p.done(scale, by=witness(j))
    p.let("wider = sqrt(r**2 + 1/2)")
    p.have("r**2 >= 5.76", "(r - 2.4)*(r + 2.4) >= 0")
    p.use(powers.square_order("1", "wider"))
    p.use(powers.square_order("3/sqrt(2)*wider", "20/9*r"))
    near = p.obtain("j", p.use(best_scale(r="wider"))[1])
    p.let("k = scale[j] + D**2/scale[j]")
    p.have("k >= scale[j] and k*(k - scale[j]) >= D**2", "(D**2/scale[j])**2 >= 0", "D**2/scale[j] >= 0")
    p.have("kappa(scale[j]) <= k", least_kappa(eta="scale[j]"))
    p.have("(r**2 - 1/2)*D**2/scale[j] + k <= 20/9*r*D", near, "D*(20/9*r - 3/sqrt(2)*wider) >= 0")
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
    "3*sqrt(6)/4*D*sqrt(Lambda)*sqrt(V_T)",
    "The best AdaGrad scale",
)


@scale_family.proof
def _(p: Proof) -> None:
    p.use(path_range)
    p.let("r = sqrt(3/4*Lambda)")
    p.use(powers.square_order("1/2", "r"))
    grid_point = p.use(near_scale)
    expert = {"eta": "scale[j]", "V": "U", "x": "t: y_scale[t,j]"}
    recurrence = p.definition("y_scale")
    with p.goal(
        "all(all(U[t] >= 0 and y_scale[t+1,j] in X for t in range(0, T+1)) for j in range(1, J+1))"
    ) as state:
        p.done(p.use(adagrad.state(**expert), recurrence))
    p.have("all(U[t] >= 0 for t in range(0, T+1))", state.at("1"))
    p.have(f"all(y_scale[t,j] in X {_EACH})", state)
    p.obtain("j", grid_point[1])
    p.let("cost = 3/4*D**2*Lambda/scale[j] + scale[j]")
    p.have("cost == (r*D)**2/scale[j] + scale[j]")
    p.have("3/sqrt(2)*r*D == 3*sqrt(6)/4*sqrt(Lambda)*D", by=logarithms)
    p.have("sqrt(V_T)*cost <= sqrt(V_T)*(3*sqrt(6)/4*sqrt(Lambda)*D)", by=monotone)
    p.use(centre.by_variance(**expert), recurrence)
    p.have(
        """any(sum(dot(g[t], y_scale[t,k] - u[t]) for t in range(1, T+1))
           <= 3*sqrt(6)/4*D*sqrt(Lambda)*sqrt(V_T) for k in range(1, J+1))""",
        by=witness("j"),
    )


hint_family = _family(
    "thm:optimistic/expert",
    "y_hint",
    [any_hints, hint_experts],
    "20/9*D*sqrt(Lambda)*sqrt(hint_energy(T))",
    "The best optimistic scale",
)


@hint_family.proof
def _(p: Proof) -> None:
    p.use(path_range)
    p.use(best_scale(r="1"))
    grid_point = p.use(best_optimistic_scale(r="sqrt(Lambda)"))
    expert = {"eta": "scale[j]", "z": "t: z[t,j]", "x": "t: y_hint[t,j]"}
    recurrences = p.definition("z"), p.definition("y_hint")
    with p.goal(
        """all(all(W[t] >= 0 for t in range(0, T+1)) and all(y_hint[t,j] in X for t in range(1, T+1))
           for j in range(1, J+1))"""
    ) as state:
        p.use(optimistic.state(**expert), *recurrences)
    p.have("all(W[t] >= 0 for t in range(0, T+1))", state.at("1")[0])
    p.have(f"all(y_hint[t,j] in X {_EACH})", state)
    best = p.obtain("j", grid_point)
    p.let(*_kappa.notation, "cost = (D**2 + 2*D*P_T)/(2*scale[j]) + kappa(scale[j])")
    p.have("cost <= 20/9*D*sqrt(Lambda)", best)
    p.have("sqrt(hint_energy(T))*cost <= sqrt(hint_energy(T))*(20/9*D*sqrt(Lambda))", by=monotone)
    p.use(least_kappa(eta="scale[j]", k="0"))
    p.use(optimistic.general(**expert, kappa="kappa(scale[j])"), *recurrences)
    p.have(
        """any(sum(dot(g[t], y_hint[t,k] - u[t]) for t in range(1, T+1))
           <= 20/9*D*sqrt(Lambda)*sqrt(hint_energy(T)) for k in range(1, J+1))""",
        by=witness("j"),
    )
