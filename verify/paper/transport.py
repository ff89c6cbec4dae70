"""From the experts' pathwise bounds to the master's expected regret: Lemma B.5 and Remark H.7."""

from verify import Claim, Model, Proof, in_expectation, predictable
from verify.library import expectations, powers, weights
from verify.paper import moments
from verify.paper.master import MASTER, master
from verify.paper.models import mixture, uniform_prior
from verify.paper.setting import oracle, regret

_AFFINE = (
    "A nondecreasing concave Φ lies below its tangent at the point where the bound evaluates it, and "
    "that tangent has nonnegative slopes. So the claim is stated for every such affine function, over "
    "any intervals."
)


def _bound(argument: str) -> str:
    """Φ of expert i, at the given quantity of each of its intervals."""
    return f"offset[i] + sum(slope[i,k]*({argument}) for k in range(1, J+1))"


def _roots(hint: str) -> list[str]:
    """The root of the potential of expert i on its interval k, with and without the noise."""
    rounds = "for t in range(first[i,k], last[i,k]+1)"
    return [
        f"root(i, k) = sqrt(sum(norm(g[t]{hint})**2 {rounds}))",
        f"clean(i, k) = sqrt(sum(norm(grad(ell[t], x[t]){hint})**2 {rounds}))",
    ]


_bounded_experts = Model(
    given=[oracle, mixture, uniform_prior, regret],
    variables={
        "M": "integer>=2",
        "y": "predictable sequence[T, M] of point of X",
        "J": "integer>=1",
        "first": "sequence[M, J] of integer in [1, T]",
        "last": "sequence[M, J] of integer in [1, T]",
        "offset": "sequence[M] of real",
        "slope": "sequence[M, J] of nonnegative",
    },
    constants={"c": MASTER},
    notation=[
        "clean_T = sqrt(sum(norm(grad(ell[t], x[t]))**2 for t in range(1, T+1)))",
        "size(i, k) = last[i,k] - first[i,k] + 1",
        f"realised(i) = {_bound('root(i, k)')}",
        f"refined(i) = {_bound('E(clean(i, k)) + sigma*size(i, k)**(1/p)')}",
        "K = c*D*sqrt(4 + log(M))",
    ],
    assume=[
        "all(first[i,k] <= last[i,k] for i in range(1, M+1) for k in range(1, J+1))",
        "all(sum(dot(g[t], y[t,i] - u[t]) for t in range(1, T+1)) <= realised(i) for i in range(1, M+1))",
    ],
)

_BOTH = """E(DRegret) <= min(refined(i) for i in range(1, M+1)) + K*(E(clean_T) + sigma*T**(1/p))
    and linear_regret(T) <= min(realised(i) for i in range(1, M+1)) + K*sqrt(V_T)"""

with_hints = Claim(
    "rem:transport-general",
    _BOTH,
    given=[_bounded_experts],
    variables={"h": "predictable sequence[T, M] of vector[d]"},
    notation=_roots(" - h[t,i]"),
    assume=["all(integrable(norm(h[t,i])) for t in range(1, T+1) for i in range(1, M+1))"],
    number="Remark H.7",
    title="Lemma B.5 with a potential of its own for each expert",
    note=f"{_AFFINE} The hints are assumed integrable, so that the expectations exist.",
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
        "all(linear_regret(T) <= realised(i) + K*sqrt(V_T) for i in range(1, M+1))",
        why="the master's regret plus the expert's",
    ) as pathwise:
        p.done(mixing[1].at("i"), "sum(dot(g[t], y[t,i] - u[t]) for t in range(1, T+1)) <= realised(i)")
    with p.goal(
        """all(integrable(clean(i, k)) and integrable(root(i, k))
               and E(root(i, k)) <= E(clean(i, k)) + sigma*size(i, k)**(1/p)
               for i in range(1, M+1) for k in range(1, J+1))""",
        why="Minkowski's inequality, as in Lemma B.3",
    ) as roots:
        p.have("1 <= first[i,k] <= last[i,k] <= T")
        p.have("integrable(clean(i, k))")
        shifted = {"v": "t: exact[t] - h[t,i]", "g": "t: g[t] - h[t,i]", "e": "epsilon"}
        p.use(expectations.noisy_root("first[i,k]", "last[i,k]", **shifted))
    whole = p.use(moments.interval(a="1", b="T"))
    p.have("K*(E(clean_T) + sigma*T**(1/p) - E(sqrt(V_T))) >= 0", whole[0])
    with p.goal(
        "all(E(DRegret) <= refined(i) + K*(E(clean_T) + sigma*T**(1/p)) for i in range(1, M+1))",
        why="take expectations against each fixed expert",
    ) as mean:
        weighted = p.summed(
            """all(slope[i,k]*E(root(i, k)) <= slope[i,k]*(E(clean(i, k)) + sigma*size(i, k)**(1/p))
               for k in range(1, J+1))""",
            roots.at("i"),
            "slope[i,k]*(E(clean(i, k)) + sigma*size(i, k)**(1/p) - E(root(i, k))) >= 0",
        )
        p.have(
            "E(linear_regret(T)) <= refined(i) + K*E(sqrt(V_T))",
            pathwise.at("i"),
            weighted,
            by=in_expectation,
        )
    for each, bound, rest in (
        (mean, "refined", "E(DRegret) - K*(E(clean_T) + sigma*T**(1/p))"),
        (pathwise, "realised", "linear_regret(T) - K*sqrt(V_T)"),
    ):
        with p.goal(f"{rest} <= min({bound}(i) for i in range(1, M+1))"):
            best = p.obtain("i", p.use(weights.minimum("1", "M", f"i: {bound}(i)"))[1])
            p.done(best, each.at("i"))


transport = Claim(
    "lem:transport",
    f"E(DRegret) <= min(worst(i) for i in range(1, M+1)) + K*(G*sqrt(T) + sigma*T**(1/p)) and {_BOTH}",
    given=[_bounded_experts],
    notation=[*_roots(""), f"worst(i) = {_bound('G*sqrt(size(i, k)) + sigma*size(i, k)**(1/p)')}"],
    number="Lemma B.5",
    title="Expected regret from pathwise bounds",
    equations=["eq:transport", "eq:transport-hyp"],
    note=_AFFINE,
)


@transport.proof
def _(p: Proof) -> None:
    p.use(master)
    predictable(p)
    bounds = p.use(with_hints(h="t, i: 0"), why="Remark H.7 with zero hints")
    whole = p.use(moments.interval(a="1", b="T"))
    p.have("K*(G*sqrt(T) - E(clean_T)) >= 0", whole[1], why="the gradient bound, in the master's term")
    with p.goal(
        "all(E(clean(i, k)) <= G*sqrt(size(i, k)) for i in range(1, M+1) for k in range(1, J+1))",
        why="the gradient bound, on each interval",
    ) as roots:
        p.have("1 <= first[i,k] <= last[i,k] <= T")
        p.use(moments.interval(a="first[i,k]", b="last[i,k]"))
    with p.goal(
        "min(refined(i) for i in range(1, M+1)) <= min(worst(i) for i in range(1, M+1))",
        why="the slopes are nonnegative",
    ):
        best = p.obtain("i", p.use(weights.minimum("1", "M", "i: worst(i)"))[1])
        p.summed(
            "all(slope[i,k]*(G*sqrt(size(i, k)) - E(clean(i, k))) >= 0 for k in range(1, J+1))", roots.at("i")
        )
        p.done(best, p.use(weights.minimum("1", "M", "i: refined(i)"))[0].at("i"))
    p.done(bounds)
