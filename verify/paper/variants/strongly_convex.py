"""Restarted gradient descent on strongly convex losses: Proposition I.1, first display."""

from verify import (
    Claim,
    Constant,
    Model,
    Proof,
    diameter_bound,
    in_expectation,
    logarithms,
    predictable,
    weakening,
)
from verify.library import blocks, geometry, powers, sums
from verify.paper import moments
from verify.paper.setting import domain, oracle, regret
from verify.paper.variants import descent, heavy_step

noise_sum = Model(notation=["power_sum(n) = sum(s**(1-p) for s in range(1, n+1))"])

harmonic = Claim(
    "prop:sc/harmonic",
    "sum(1/s for s in range(1, L+1)) <= 1 + log(L)",
    variables={"L": "integer>=1"},
    title="The harmonic sum",
)


@harmonic.proof
def _(p: Proof) -> None:
    with p.induction("all(sum(1/s for s in range(1, n+1)) <= 1 + log(n) for n in range(1, L+1))") as bound:
        p.done(powers.log_tangent("n - 1", "n"))
    p.done(bound.at("L"))


power_sum = Claim(
    "prop:sc/noise-sum",
    """implies(p < 2, power_sum(L) <= 1 + (L**(2-p) - 1)/(2-p))
       and power_sum(L) <= (1 + log(L))*L**(2-p)""",
    given=[heavy_step.order, noise_sum],
    variables={"L": "integer>=1"},
    part=True,
    title="The sum in the noise term; at p = 2 the second bound is 1 + ln L",
)


@power_sum.proof
def _(p: Proof) -> None:
    with p.goal("implies(p < 2, power_sum(L) <= 1 + (L**(2-p) - 1)/(2-p))"):
        with p.induction("all((2-p)*(power_sum(n) - 1) <= n**(2-p) - 1 for n in range(1, L+1))") as bound:
            mean = p.use(powers.young("n - 1", "n", "2 - p"), why="concavity, in place of the integral")
            p.have("n**(p-1)*n**(1-p) == 1", by=logarithms)
            p.have("n*n**(1-p) == n**(2-p)", by=logarithms)
            p.done(mean, "n**(1-p)*(n - (2-p) - (n-1)**(2-p)*n**(p-1)) >= 0")
        p.done(bound.at("L"))
    with p.goal("all(s**(1-p) <= L**(2-p)/s for s in range(1, L+1))") as each:
        p.done("s <= L", by=logarithms)
    p.have("power_sum(L) <= (1 + log(L))*L**(2-p)", p.summed(each), harmonic)


last_block = Claim(
    "prop:sc/last-block",
    "L*power_sum(r) <= ((p-1)*L + (2-p)*r)*power_sum(L)",
    given=[heavy_step.order, noise_sum],
    variables={"L": "integer>=1", "r": "integer in [0, L]"},
    title="The share of the sum that a short block pays",
)


@last_block.proof
def _(p: Proof) -> None:
    whole = p.use(power_sum)[0]
    p.have("L*L**(1-p) == L**(2-p)", by=logarithms)
    with p.goal("(2-p)*power_sum(L) <= L*L**(1-p)") as mean:
        with p.case("p < 2"):
            p.done(whole, "(2-p)*(power_sum(L) - 1) <= L**(2-p) - 1")
        p.done("p == 2")
    with p.goal("all(L**(1-p) <= s**(1-p) for s in range(r+1, L+1))", why="the terms fall") as falling:
        p.done("s <= L", by=logarithms)
    rest = p.have(
        "power_sum(r) + (L - r)*L**(1-p) <= power_sum(L)",
        p.summed(falling),
        sums.split("1", "L", "s: s**(1-p)", "r"),
        "sum(1 for s in range(r+1, L+1)) == L - r",
    )
    p.done(rest, mean, "(L - r)*(L*L**(1-p) - (2-p)*power_sum(L)) >= 0")


all_blocks = Claim(
    "prop:sc/all-blocks",
    "sum(((t-1) % L + 1)**(1-p) for t in range(1, T+1)) <= p*T/L*power_sum(L)",
    given=[heavy_step.order, noise_sum],
    variables={"L": "integer>=1", "T": "integer>=L"},
    title="A short last block costs a factor of at most p",
)


@all_blocks.proof
def _(p: Proof) -> None:
    p.let("q = T // L", "r = T % L", "term[t] = ((t-1) % L + 1)**(1-p)")
    p.have("all(1 <= (t-1) % L + 1 <= L for t in range(1, T+1))", blocks.remainder("t-1"))
    p.use(blocks.remainder("T"))
    p.have("q >= 1", "T/L >= 1")
    p.have("1 <= q*L <= T", "(q - 1)*L >= 0")
    full = p.have(
        "sum(term[t] for t in range(1, q*L+1)) <= q*power_sum(L)",
        blocks.periodic(T="q*L", f="s: s**(1-p)"),
        "ceil(q*L/L) == q",
        why="the full blocks",
    )
    short = p.summed(
        "all(term[q*L + s] == s**(1-p) for s in range(1, r+1))", blocks.quotient("q*L + s - 1", "L", "q")
    )
    total = p.have(
        "sum(term[t] for t in range(1, T+1)) <= q*power_sum(L) + power_sum(r)",
        full,
        short,
        sums.shift("q*L + 1", "T", "term", "q*L"),
        sums.split("1", "T", "term", "q*L"),
    )
    share = p.have("(p-1)*((q - 1)*L + 2*r)*power_sum(L) >= 0", "(q - 1)*L >= 0")
    p.done(total, p.have("L*(q*power_sum(L) + power_sum(r)) <= p*T*power_sum(L)", last_block, share))


_curved = Model(
    given=[domain],
    variables={"f": "loss[d]", "mu": "positive", "G": "nonnegative"},
    assume=["convex(f, X, mu)", "lipschitz(f, X, G)"],
)

distances = Claim(
    "prop:sc/distances",
    "norm(x - y) <= 2*G/mu",
    given=[_curved],
    variables={"x": "point of X", "y": "point of X"},
    title="Strong convexity with bounded subgradients keeps points close",
)


@distances.proof
def _(p: Proof) -> None:
    for a, b in ("xy", "yx"):
        p.use(geometry.convexity(x=a, y=b))
        p.have(
            f"dot(grad(f, {a}), {a} - {b}) <= G*norm(x - y)",
            geometry.bounded_gradient(x=a),
            geometry.cauchy_schwarz(f"grad(f, {a})", "x - y"),
        )
    with p.case("norm(x - y) > 2*G/mu"):
        p.done("mu*norm(x - y)*(norm(x - y) - 2*G/mu) > 0")


diameter = Claim(
    "prop:sc/diameter", "D <= 2*G/mu", given=[_curved], title="Strong convexity bounds the diameter"
)


@diameter.proof
def _(p: Proof) -> None:
    p.done(by=diameter_bound(distances))


strongly_convex = Model(
    name="Restarted descent on strongly convex losses",
    given=[oracle, descent.shrinking_step, regret, noise_sum],
    assume=["all(convex(ell[t], X, mu) for t in range(1, T+1))"],
)

any_length = Claim(
    "prop:sc",
    """E(DRegret) <= c*(G**2*T/(mu*L)*(1 + log(L)) + sigma**p*D**(2-p)*T/(mu**(p-1)*L)*power_sum(L)
       + mu*D*L*P_T)""",
    given=[strongly_convex],
    variables={"L": "integer in [1, T]"},
    constants={
        "c": Constant(
            "sc.factor",
            None,
            best="1",
            note="The witness is probably the loose side. A full block and a much shorter one pay two "
            "harmonic sums, which approach the bound only as ln L grows.",
        )
    },
    number="Proposition I.1",
    title="Restarted gradient descent under strong convexity",
    equations=["eq:sc-bound"],
    note="The paper has ≲ in place of the factor c. It does not say where a block starts; here each "
    "starts at x0, a fixed point of X. The bounds on the sum are prop:sc/noise-sum, and the second display "
    "is prop:sc/tuned.",
)
any_length_better = any_length.at_best("prop:sc/better", title="Proposition I.1 with the factor 1")
any_length.proof(weakening(any_length_better))


@any_length_better.proof
def _(p: Proof) -> None:
    p.have("all(1 <= age(t) <= L for t in range(1, T+1))", blocks.remainder("t-1"))
    with p.induction("all(x[t] in X for t in range(1, T+2))"):
        p.done("x[t]")
    predictable(p)
    p.use(moments.answers)
    p.use(moments.linearization)
    moment = p.use(moments.noise_moment)
    bound = p.use(descent.centred_shrinking_step(v="t: grad(ell[t], x[t])"))
    p.let(
        "weight = D**(2-p)/mu**(p-1)",
        "exact = sum(dot(grad(ell[t], x[t]), x[t] - u[t]) for t in range(1, T+1))",
        "steps = sum(1/age(t) for t in range(1, T+1))",
        "clean_step[t] = proj(X, x[t] - grad(ell[t], x[t])/(mu*age(t)))",
        "drift = sum(dot(epsilon[t], x[t] - clean_step[t]) for t in range(1, T+1))",
        "noises = sum(age(t)**(1-p)*norm(epsilon[t])**p for t in range(1, T+1))",
    )
    curved = p.summed(
        """all(ell[t](x[t]) - ell[t](u[t]) <= dot(grad(ell[t], x[t]), x[t] - u[t]) - mu/2*norm(x[t] - u[t])**2
           for t in range(1, T+1))""",
        geometry.convexity(x="x[t]", y="u[t]", f="ell[t]"),
        why="strong convexity",
    )
    pathwise = p.have(
        "DRegret + linear_regret(T) - exact <= mu*D*L*P_T + G**2/(2*mu)*steps + weight/p*noises + drift",
        bound[1],
        curved,
    )
    centred = p.use(moments.centred(y="x", z="clean_step"))
    unbiased = p.summed(p.use(moments.unbiased))
    p.have(
        "E(DRegret) <= mu*D*L*P_T + G**2/(2*mu)*steps + weight/p*E(noises)",
        pathwise,
        centred,
        unbiased,
        by=in_expectation,
        why="the oracle is unbiased",
    )
    each = p.summed(
        "all(age(t)**(1-p)*E(norm(epsilon[t])**p) <= age(t)**(1-p)*sigma**p for t in range(1, T+1))",
        moment.at("t"),
        "age(t)**(1-p)*(sigma**p - E(norm(epsilon[t])**p)) >= 0",
    )
    p.have(
        "E(noises) <= sigma**p*sum(age(t)**(1-p) for t in range(1, T+1))",
        each,
        by=in_expectation,
        why="the moment bound",
    )
    p.have("ceil(T/L) <= 2*T/L", "T/L >= 1", why="the number of blocks")
    p.have("(2*T/L - ceil(T/L))*(1 + log(L)) >= 0")
    p.have(
        "steps <= 2*T/L*(1 + log(L))",
        blocks.periodic(f="s: 1/s"),
        harmonic,
        why="a harmonic sum in each block",
    )
    p.have("E(noises) <= sigma**p*p*T/L*power_sum(L)", all_blocks, why="the same sum in each block")
    p.done(
        "G**2/mu*(2*T/L*(1 + log(L)) - steps) >= 0",
        "weight/p*(sigma**p*p*T/L*power_sum(L) - E(noises)) >= 0",
    )
