"""From the experts' pathwise bounds to the master's expected regret: Lemma B.5 and Remark H.7."""

from verify import Claim, Fact, Model, Proof, in_expectation, predictable
from verify.library import expectations, powers, weights
from verify.paper import jensen, moments
from verify.paper.master import MASTER, master
from verify.paper.models import mixture, uniform_prior
from verify.paper.setting import oracle, regret

_ANY_PHI = (
    "Each Φ_i is any nondecreasing concave function from the orthant to the nonnegative numbers, so it may "
    "be √ or jump at 0. A claim has no variable for a function, so Φ_i enters by its values.\n\n"
    "To get the paper's statement, take any n and let `Phi_root`, `Phi_bound` and `Phi_point` be Φ_i at "
    "`root`, `bound` and `point`. The two hypotheses that compare them then hold, wherever the points lie. "
    "Both are cases of Σ w_j Φ(y_j) ≤ Φ(y) for w ≥ 0, Σ w_j ≤ 1 and Σ w_j y_j ≤ y, which is concavity "
    "with the spare weight put on 0. In the conclusion only `slack` = 1 + (J+1)/n depends on n, so let n "
    "grow. These two steps are the reader's, not the kernel's.\n\n"
    "A root whose bound is 0 is assumed to be 0, which removes a null set. The J intervals of an expert need "
    "not be a partition: one with fewer repeats an interval, and its Φ ignores the copies."
)


def _roots(hint: str) -> list[str]:
    """The root of the potential of expert i on its interval k, with and without the noise."""
    rounds = "for t in range(first[i,k], last[i,k]+1)"
    return [
        f"root(i, k) = sqrt(sum(norm(g[t]{hint})**2 {rounds}))",
        f"clean(i, k) = sqrt(sum(norm(grad(ell[t], x[t]){hint})**2 {rounds}))",
    ]


_intervals = Model(
    name="Experts, each with J intervals",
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
        "K = c*D*sqrt(4 + log(M))",
    ],
    assume=["all(first[i,k] <= last[i,k] for i in range(1, M+1) for k in range(1, J+1))"],
)
_hints = Model(
    variables={"h": "predictable sequence[T, M] of vector[d]"},
    notation=_roots(" - h[t,i]"),
    assume=["all(integrable(norm(h[t,i])) for t in range(1, T+1) for i in range(1, M+1))"],
)

_EXPERT = "sum(dot(g[t], y[t,i] - u[t]) for t in range(1, T+1))"
_MEAN = "E(clean(i, k)) + sigma*size(i, k)**(1/p)"
_WORST = "G*sqrt(size(i, k)) + sigma*size(i, k)**(1/p)"

_bounded_experts = Model(
    name="Experts with pathwise bounds",
    given=[_intervals],
    notation=[f"bound(i, k) = {_MEAN}"],
    assume=[f"all({_EXPERT} <= Phi_root[i] for i in range(1, M+1))"],
)

_BOTH = """E(DRegret) <= slack*min(Phi_bound[i] for i in range(1, M+1)) + K*(E(clean_T) + sigma*T**(1/p))
    and linear_regret(T) <= min(Phi_root[i] for i in range(1, M+1)) + K*sqrt(V_T)"""

concave_with_hints = Claim(
    "rem:transport-general",
    _BOTH,
    given=[_bounded_experts, jensen.concave, _hints],
    number="Remark H.7",
    title="Lemma B.5 with a potential of its own for each expert",
    note=f"{_ANY_PHI} The hints are assumed integrable, so that the expectations exist.",
)


def _before_jensen(p: Proof, realised: str) -> tuple[Fact, Fact]:
    """From each expert's bound `realised`: the master's against each expert, and the means of the roots."""
    p.let("exact[t] = grad(ell[t], x[t])")
    mixing = p.use(master)
    predictable(p)
    for lemma in (moments.answers, moments.noise_moment, moments.linearization):
        p.use(lemma)
    p.have("sqrt((4 + log(M))*V_T) == sqrt(4 + log(M))*sqrt(V_T)", powers.sqrt_product("4 + log(M)", "V_T"))
    with p.goal(
        f"all(linear_regret(T) <= {realised} + K*sqrt(V_T) for i in range(1, M+1))",
        why="the master's regret plus the expert's",
    ) as pathwise:
        p.done(mixing[1].at("i"), f"{_EXPERT} <= {realised}")
    with p.goal(
        f"""all(integrable(clean(i, k)) and integrable(root(i, k)) and 0 <= {_MEAN}
               and E(root(i, k)) <= {_MEAN} for i in range(1, M+1) for k in range(1, J+1))""",
        why="Minkowski's inequality, as in Lemma B.3",
    ) as roots:
        p.have("1 <= first[i,k] <= last[i,k] <= T")
        p.have("integrable(clean(i, k))")
        p.have("E(clean(i, k)) >= 0", "clean(i, k) >= 0", by=in_expectation)
        p.have("sigma*size(i, k)**(1/p) >= 0")
        shifted = {"v": "t: exact[t] - h[t,i]", "g": "t: g[t] - h[t,i]", "e": "epsilon"}
        p.use(expectations.noisy_root("first[i,k]", "last[i,k]", **shifted))
    whole = p.use(moments.interval(a="1", b="T"))
    p.have("K*(E(clean_T) + sigma*T**(1/p) - E(sqrt(V_T))) >= 0", whole[0])
    return pathwise, roots


@concave_with_hints.proof
def _(p: Proof) -> None:
    pathwise, _ = _before_jensen(p, "Phi_root[i]")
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


concave_transport = Claim(
    "lem:transport",
    f"""E(DRegret) <= slack*min(Phi_worst[i] for i in range(1, M+1)) + K*(G*sqrt(T) + sigma*T**(1/p))
        and {_BOTH}""",
    given=[_bounded_experts, jensen.concave],
    variables={"Phi_worst": "sequence[M] of nonnegative"},
    notation=[*_roots(""), f"worst(i, k) = {_WORST}"],
    assume=[
        """all(implies(all(bound(i, k) <= worst(i, k) for k in range(1, J+1)), Phi_bound[i] <= Phi_worst[i])
           for i in range(1, M+1))"""
    ],
    number="Lemma B.5",
    title="Expected regret from pathwise bounds",
    equations=["eq:transport", "eq:transport-hyp"],
    note=f"{_ANY_PHI}\n\nThe first inequality is the paper's display. There `Phi_worst` is Φ_i at `worst`, "
    "and its hypothesis holds as Φ_i is nondecreasing. The other two are the lemma's closing sentence.",
)


def _without_hints(p: Proof, general: Claim) -> Fact:
    p.use(master)
    predictable(p)
    bounds = p.use(general(h="t, i: 0"), why="Remark H.7 with zero hints")
    whole = p.use(moments.interval(a="1", b="T"))
    p.have("K*(G*sqrt(T) - E(clean_T)) >= 0", whole[1], why="the gradient bound, in the master's term")
    return bounds


@concave_transport.proof
def _(p: Proof) -> None:
    bounds = _without_hints(p, concave_with_hints)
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


def _affine(argument: str) -> str:
    """Φ of expert i, at the given quantity of each of its intervals."""
    return f"offset[i] + sum(slope[i,k]*({argument}) for k in range(1, J+1))"


# An affine Φ needs neither sample points nor a limit, so this is the form to cite where it serves.
_affine_experts = Model(
    name="Experts with affine pathwise bounds",
    given=[_intervals],
    variables={"offset": "sequence[M] of real", "slope": "sequence[M, J] of nonnegative"},
    notation=[f"realised(i) = {_affine('root(i, k)')}", f"refined(i) = {_affine(_MEAN)}"],
    assume=[f"all({_EXPERT} <= realised(i) for i in range(1, M+1))"],
)

with_hints = Claim(
    "rem:transport-general/affine",
    """E(DRegret) <= min(refined(i) for i in range(1, M+1)) + K*(E(clean_T) + sigma*T**(1/p))
       and linear_regret(T) <= min(realised(i) for i in range(1, M+1)) + K*sqrt(V_T)""",
    given=[_affine_experts, _hints],
    title="Remark H.7 for affine Φ, with no limit to take",
)


@with_hints.proof
def _(p: Proof) -> None:
    pathwise, roots = _before_jensen(p, "realised(i)")
    with p.goal(
        "all(E(DRegret) <= refined(i) + K*(E(clean_T) + sigma*T**(1/p)) for i in range(1, M+1))",
        why="take expectations against each fixed expert",
    ) as mean:
        weighted = p.summed(
            f"all(slope[i,k]*E(root(i, k)) <= slope[i,k]*({_MEAN}) for k in range(1, J+1))",
            roots.at("i"),
            f"slope[i,k]*({_MEAN} - E(root(i, k))) >= 0",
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
    "lem:transport/affine",
    f"""E(DRegret) <= min(worst(i) for i in range(1, M+1)) + K*(G*sqrt(T) + sigma*T**(1/p))
        and {with_hints.claim}""",
    given=[_affine_experts],
    notation=[*_roots(""), f"worst(i) = {_affine(_WORST)}"],
    title="Lemma B.5 for affine Φ, with no limit to take",
)


@transport.proof
def _(p: Proof) -> None:
    bounds = _without_hints(p, with_hints)
    with p.goal(
        "min(refined(i) for i in range(1, M+1)) <= min(worst(i) for i in range(1, M+1))",
        why="the gradient bound on each interval, as the slopes are nonnegative",
    ):
        best = p.obtain("i", p.use(weights.minimum("1", "M", "i: worst(i)"))[1])
        with p.goal(
            "all(slope[i,k]*(G*sqrt(size(i, k)) - E(clean(i, k))) >= 0 for k in range(1, J+1))"
        ) as each:
            p.have("1 <= first[i,k] <= last[i,k] <= T")
            p.have(
                "E(clean(i, k)) <= G*sqrt(size(i, k))",
                p.use(moments.interval(a="first[i,k]", b="last[i,k]"))[1],
            )
        p.summed(each)
        p.done(best, p.use(weights.minimum("1", "M", "i: refined(i)"))[0].at("i"))
    p.done(bounds)
