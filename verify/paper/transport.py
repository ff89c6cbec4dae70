"""From the experts' pathwise bounds to the master's expected regret: Lemma B.5 and Remark H.7."""

from verify import Claim, Model, Proof, in_expectation, predictable
from verify.library import expectations, powers, weights
from verify.paper import jensen, moments
from verify.paper.master import MASTER, master
from verify.paper.models import mixture, uniform_prior
from verify.paper.setting import oracle, regret

_ANY_PHI = (
    "Each Φ_i is any nondecreasing concave function from the orthant to the nonnegative numbers, so it may "
    "be √ or jump at 0. The claim holds for every n, so also without the factor `slack` = 1 + (J+1)/n.\n\n"
    "Φ_i enters by its values: `Phi_root` at the realised roots, `Phi_bound` at the bounds on their means, "
    "and `Phi_point` at some further points. What is assumed of them are instances of one property, which "
    "every such Φ has wherever the points lie: Σ w_j Φ(y_j) ≤ Φ(y) if w ≥ 0, Σ w_j ≤ 1 and Σ w_j y_j ≤ y. A "
    "root whose mean is 0 is taken to be 0, which removes a null set. The J intervals of an expert need not "
    "be a partition."
)


def _roots(hint: str) -> list[str]:
    """The root of the potential of expert i on its interval k, with and without the noise."""
    rounds = "for t in range(first[i,k], last[i,k]+1)"
    return [
        f"root(i, k) = sqrt(sum(norm(g[t]{hint})**2 {rounds}))",
        f"clean(i, k) = sqrt(sum(norm(grad(ell[t], x[t]){hint})**2 {rounds}))",
    ]


_bounded_experts = Model(
    name="Experts with pathwise bounds",
    given=[oracle, mixture, uniform_prior, regret],
    variables={
        "M": "integer>=2",
        "y": "predictable sequence[T, M] of point of X",
        "J": "integer>=1",
        "first": "sequence[M, J] of integer in [1, T]",
        "last": "sequence[M, J] of integer in [1, T]",
    },
    constants={"c": MASTER},
    notation=[
        "clean_T = sqrt(sum(norm(grad(ell[t], x[t]))**2 for t in range(1, T+1)))",
        "size(i, k) = last[i,k] - first[i,k] + 1",
        "bound(i, k) = E(clean(i, k)) + sigma*size(i, k)**(1/p)",
        "K = c*D*sqrt(4 + log(M))",
    ],
    assume=[
        "all(first[i,k] <= last[i,k] for i in range(1, M+1) for k in range(1, J+1))",
        "all(sum(dot(g[t], y[t,i] - u[t]) for t in range(1, T+1)) <= Phi_root[i] for i in range(1, M+1))",
    ],
)

_BOTH = """E(DRegret) <= slack*min(Phi_bound[i] for i in range(1, M+1)) + K*(E(clean_T) + sigma*T**(1/p))
    and linear_regret(T) <= min(Phi_root[i] for i in range(1, M+1)) + K*sqrt(V_T)"""

with_hints = Claim(
    "rem:transport-general",
    _BOTH,
    given=[_bounded_experts, jensen.concave],
    variables={"h": "predictable sequence[T, M] of vector[d]"},
    notation=_roots(" - h[t,i]"),
    assume=["all(integrable(norm(h[t,i])) for t in range(1, T+1) for i in range(1, M+1))"],
    number="Remark H.7",
    title="Lemma B.5 with a potential of its own for each expert",
    note=f"{_ANY_PHI} The hints are assumed integrable, so that the expectations exist.",
)


@with_hints.proof
def _(p: Proof) -> None:
    p.let("exact[t] = grad(ell[t], x[t])")
    mixing = p.use(master)
    predictable(p)
    for lemma in (moments.answers, moments.noise_moment, moments.linearization):
        p.use(lemma)
    p.have("sqrt((4 + log(M))*V_T) == sqrt(4 + log(M))*sqrt(V_T)", powers.sqrt_product("4 + log(M)", "V_T"))
    with p.goal(
        "all(linear_regret(T) <= Phi_root[i] + K*sqrt(V_T) for i in range(1, M+1))",
        why="the master's regret plus the expert's",
    ) as pathwise:
        p.done(mixing[1].at("i"), "sum(dot(g[t], y[t,i] - u[t]) for t in range(1, T+1)) <= Phi_root[i]")
    with p.goal(
        """all(integrable(clean(i, k)) and integrable(root(i, k)) and 0 <= bound(i, k)
               and E(root(i, k)) <= bound(i, k) for i in range(1, M+1) for k in range(1, J+1))""",
        why="Minkowski's inequality, as in Lemma B.3",
    ):
        p.have("1 <= first[i,k] <= last[i,k] <= T")
        p.have("integrable(clean(i, k))")
        p.have("E(clean(i, k)) >= 0", "clean(i, k) >= 0", by=in_expectation)
        p.have("sigma*size(i, k)**(1/p) >= 0")
        shifted = {"v": "t: exact[t] - h[t,i]", "g": "t: g[t] - h[t,i]", "e": "epsilon"}
        p.use(expectations.noisy_root("first[i,k]", "last[i,k]", **shifted))
    whole = p.use(moments.interval(a="1", b="T"))
    p.have("K*(E(clean_T) + sigma*T**(1/p) - E(sqrt(V_T))) >= 0", whole[0])
    with p.goal("linear_regret(T) <= min(Phi_root[i] for i in range(1, M+1)) + K*sqrt(V_T)"):
        best = p.obtain("i", p.use(weights.minimum("1", "M", "Phi_root"))[1])
        p.done(best, pathwise.at("i"))
    with p.goal(
        "E(DRegret) <= slack*min(Phi_bound[i] for i in range(1, M+1)) + K*(E(clean_T) + sigma*T**(1/p))",
        why="take expectations against the best fixed expert",
    ):
        best = p.obtain("i", p.use(weights.minimum("1", "M", "Phi_bound"))[1])
        mean = p.use(jensen.jensen(R="i, k: root(i, k)", b="i, k: bound(i, k)"), why="Jensen's inequality")
        p.have("E(linear_regret(T)) <= E(Phi_root[i]) + K*E(sqrt(V_T))", pathwise.at("i"), by=in_expectation)
        p.done(best, mean)


transport = Claim(
    "lem:transport",
    f"""E(DRegret) <= slack*min(Phi_worst[i] for i in range(1, M+1)) + K*(G*sqrt(T) + sigma*T**(1/p))
        and {_BOTH}""",
    given=[_bounded_experts, jensen.concave],
    variables={"Phi_worst": "sequence[M] of nonnegative"},
    notation=[*_roots(""), "worst(i, k) = G*sqrt(size(i, k)) + sigma*size(i, k)**(1/p)"],
    assume=[
        """all(implies(all(bound(i, k) <= worst(i, k) for k in range(1, J+1)), Phi_bound[i] <= Phi_worst[i])
           for i in range(1, M+1))"""
    ],
    number="Lemma B.5",
    title="Expected regret from pathwise bounds",
    equations=["eq:transport", "eq:transport-hyp"],
    note=f"{_ANY_PHI} `Phi_worst` is the value at G√|B| + σ|B|^(1/p), which gives the paper's display. The "
    "other two inequalities are its closing sentence.",
)


@transport.proof
def _(p: Proof) -> None:
    p.use(master)
    predictable(p)
    bounds = p.use(with_hints(h="t, i: 0"), why="Remark H.7 with zero hints")
    whole = p.use(moments.interval(a="1", b="T"))
    p.have("K*(G*sqrt(T) - E(clean_T)) >= 0", whole[1], why="the gradient bound, in the master's term")
    p.let(
        "least = min(Phi_bound[i] for i in range(1, M+1))", "most = min(Phi_worst[i] for i in range(1, M+1))"
    )
    with p.goal("least <= most", why="Φ is nondecreasing"):
        best = p.obtain("i", p.use(weights.minimum("1", "M", "Phi_worst"))[1])
        with p.goal("all(bound(i, k) <= worst(i, k) for k in range(1, J+1))", why="the gradient bound"):
            p.have("1 <= first[i,k] <= last[i,k] <= T")
            p.use(moments.interval(a="first[i,k]", b="last[i,k]"))
        p.have("Phi_bound[i] <= Phi_worst[i]")
        p.done(best, p.use(weights.minimum("1", "M", "Phi_bound"))[0].at("i"))
    p.done(bounds, "slack*(most - least) >= 0")
