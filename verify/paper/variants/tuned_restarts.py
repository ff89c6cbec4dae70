"""Choosing the block length for strongly convex losses: Proposition I.1, second display."""

from verify import Claim, Model, Proof, logarithms
from verify.library import powers
from verify.paper import rate
from verify.paper.variants import heavy_step, strongly_convex

# The bound at block length L is a/L + b*L**(1-p) + m*L.
_choice = Model(
    name="The tuned block length",
    given=[heavy_step.order],
    define=["L = T if m == 0 else min(T, ceil(max(sqrt(a/m), (b/m)**(1/p))))"],
)

balance = Claim(
    "prop:sc/balance",
    "1 <= L <= T and a/L + b*L**(1-p) + m*L <= a/T + b*T**(1-p) + 2*sqrt(a*m) + 2*b**(1/p)*m**theta + m",
    given=[_choice],
    variables={"T": "integer>=1", "a": "positive", "b": "nonnegative", "m": "nonnegative"},
    title="The larger of the two separate minimisers, rounded up and clipped",
)


@balance.proof
def _(p: Proof) -> None:
    p.let("first = sqrt(a/m)", "second = (b/m)**(1/p)", "noisy = b**(1/p)*m**theta")
    p.have("implies(m != 0, a/m > 0 and b/m >= 0)")
    p.have("1 <= L <= T", "L")
    p.have("noisy >= 0 and sqrt(a*m) >= 0 and a/T >= 0 and b*T**(1-p) >= 0")
    with p.case("m == 0"):
        p.done("L", "L == T")
    p.have("m > 0")
    p.have("m*first == sqrt(a*m)", by=logarithms)
    with p.goal("m*second == noisy"):
        with p.case("b == 0"):
            p.done(powers.power_of_zero("0", "1/p"))
        p.have("b > 0")
        p.done(by=logarithms)
    p.have("m*(first + second + 1 - L) >= 0", p.have("L <= first + second + 1", "L"))
    with p.case("L == T", why="clipped"):
        pass
    p.have("first <= L and second <= L", "L")
    p.have("a/L <= sqrt(a*m)", "first <= L", by=logarithms)
    with p.case("b == 0"):
        p.done("b*L**(1-p) == 0")
    p.have("b > 0")
    p.have("b*L**(1-p) <= noisy", "second <= L", by=logarithms)


tuned = Claim(
    "prop:sc/tuned",
    """E(DRegret) <= l*G**2/mu + k*sigma**p*(D*T)**(2-p)/mu**(p-1)
       + 4*G*sqrt(l*T*D*P_T) + 2*k**(1/p)*sigma*(D*T)**(1/p)*P_T**theta""",
    given=[strongly_convex.strongly_convex, _choice],
    notation=[
        "l = 1 + log(T)",
        "k = l if p == 2 else min(1/(2-p), l)",
        "a = l*G**2*T/mu",
        "b = k*sigma**p*D**(2-p)*T/mu**(p-1)",
        "m = mu*D*P_T",
    ],
    part=True,
    title="The rate with the best block length",
    equations=["eq:sc-optimised"],
    note="The paper writes Õ_p, which hides the factors l, k and the numbers.",
)


@tuned.proof
def _(p: Proof) -> None:
    p.use(rate.path_range)
    small = p.use(strongly_convex.diameter(f="ell[1]"))
    p.have("mu*D <= 2*G", small)
    p.have("G > 0", "mu*D > 0")
    p.have("l >= 1")
    p.have("k > 0")
    p.have("0 <= P_T <= D*T")
    balanced = p.use(balance, "L")
    p.use(strongly_convex.any_length_better)
    p.use(powers.log_monotone("L", "T"))
    sums = p.use(strongly_convex.power_sum)
    with p.goal("power_sum(L) <= k*L**(2-p)") as noise:
        p.have("power_sum(L) <= l*L**(2-p)", sums[1], "(log(T) - log(L))*L**(2-p) >= 0")
        with p.case("k == l"):
            pass
        p.have("p < 2 and k == 1/(2-p)")
        p.done(sums[0], "k == 1/(2-p)", "1/(2-p) >= 1")
    p.have("L**(2-p)/L == L**(1-p)", by=logarithms)
    p.have("G**2*T/(mu*L)*(1 + log(L)) <= a/L", "G**2*T/(mu*L)*(log(T) - log(L)) >= 0")
    p.let("weight = sigma**p*D**(2-p)*T/mu**(p-1)")
    p.have("weight/L*(k*L**(2-p) - power_sum(L)) >= 0", noise)
    p.have("weight*k*(L**(1-p) - L**(2-p)/L) >= 0", "L**(2-p)/L == L**(1-p)")
    p.have("a/T == l*G**2/mu")
    static = p.have("D**(2-p)*T*T**(1-p) == (D*T)**(2-p)", by=logarithms)
    p.have("b*T**(1-p) == k*sigma**p*(D*T)**(2-p)/mu**(p-1)", static)
    p.let("drift = G*sqrt(l*T*D*P_T)", "noisy = k**(1/p)*sigma*(D*T)**(1/p)*P_T**theta")
    with p.goal("sqrt(a*m) == drift and m <= 2*drift and b**(1/p)*m**theta == noisy"):
        with p.case("P_T == 0"):
            p.done("P_T == 0", powers.power_of_zero("0", "theta"))
        p.have("P_T > 0")
        p.have("sqrt(a*m) == drift", by=logarithms)
        p.have("m <= 2*drift", "mu*D <= 2*G", "P_T <= D*T", "1 <= l", by=logarithms)
        with p.case("sigma == 0"):
            p.done(powers.power_of_zero("0", "p"), powers.power_of_zero("0", "1/p"))
        p.have("sigma > 0")
        p.have("b**(1/p)*m**theta == noisy", by=logarithms)
    p.done(balanced[1])
