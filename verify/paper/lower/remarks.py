"""Remarks 6.3 and E.2: where the rate reaches its ceiling, and where the amplitude changes branch."""

from verify import Claim, Finding, Model, Proof, logarithms, monotone
from verify.library import powers
from verify.paper.lower.oracle import branches, first_branch
from verify.paper.setting import rates

_budgets = Model(variables={"G": "positive", "sigma": "positive", "p": "(1,2]"}, notation=["theta = (p-1)/p"])
_rates = Model(given=[_budgets, rates], variables={"D": "positive", "T": "integer>=2", "Lambda": "[1,T]"})

transition = Claim(
    "rem:transition",
    """Det/(G*D*T) == sqrt(Lambda/T) and Noi/(G*D*T) == sigma/G*(Lambda/T)**theta
       and implies(Lambda >= threshold, Noi >= G*D*T) and implies(Noi >= G*D*T, Lambda >= threshold)""",
    given=[_rates],
    notation=["threshold = T*(G/sigma)**(p/(p-1))"],
    number="Remark 6.3",
    title="The two terms as shares of the ceiling, and where the noise reaches it",
    note="As 1 ≤ Λ ≤ T, a threshold above T is never reached and one below 1 always is. The ratio at "
    "Λ = 1 and the two sentences on sublinear regret are parts of this claim.",
)


@transition.proof
def _(p: Proof) -> None:
    p.have("theta > 0 and theta == 1 - 1/p")
    p.have("Det/(G*D*T) == sqrt(Lambda/T)", by=logarithms)
    p.have("Noi/(G*D*T) == sigma/G*(Lambda/T)**theta", by=logarithms)
    p.have("implies(Lambda >= threshold, Noi >= G*D*T)", "Lambda >= threshold", by=logarithms)
    p.have("implies(Noi >= G*D*T, Lambda >= threshold)", "Noi >= G*D*T", by=logarithms)
    p.done()


static_ratio = Claim(
    "rem:transition/static",
    "Noi/Det == sigma/G*T**(1/p - 1/2)",
    given=[_budgets, rates],
    variables={"D": "positive", "T": "integer>=2"},
    notation=["Lambda = 1"],
    part=True,
    title="Against a fixed comparator the noise term outgrows the other when p < 2",
)


@static_ratio.proof
def _(p: Proof) -> None:
    p.done(by=logarithms)


sublinear = Claim(
    "rem:transition/sublinear",
    "sqrt(Lambda/T) <= min(Det + Noi, G*D*T)/(G*D*T) <= (1 + sigma/G)*(Lambda/T)**theta",
    given=[_rates],
    part=True,
    title="The rate is sublinear exactly when Lambda/T tends to zero",
)


@sublinear.proof
def _(p: Proof) -> None:
    shares = p.use(transition)
    p.have("0 < Lambda/T <= 1 and 0 < theta <= 1/2 and G*D*T > 0 and Noi >= 0")
    p.use(powers.exponent_antitone("Lambda/T", "theta", "1/2"))
    p.have("Det <= G*D*T", "Lambda <= T", by=logarithms)
    p.have("Det/(G*D*T) <= min(Det + Noi, G*D*T)/(G*D*T)", by=monotone)
    p.have("min(Det + Noi, G*D*T)/(G*D*T) <= (Det + Noi)/(G*D*T)", by=monotone)
    p.done(shares[0], shares[1])


master_term = Claim(
    "rem:transition/master",
    "sqrt(4 + log(M))*D*(G*sqrt(T) + sigma*T**(1/p))/(G*D*T) <= (1 + sigma/G)*sqrt(5/(theta*T**theta))",
    given=[_budgets],
    variables={"D": "positive", "T": "integer>=2"},
    notation=["M = ceil(log2(T)) + 1"],
    part=True,
    title="The master's term is sublinear too",
)


@master_term.proof
def _(p: Proof) -> None:
    p.have("0 < theta <= 1/2 and theta == 1 - 1/p")
    p.let("growth = T**theta")
    p.have("growth >= 1", powers.power_monotone("1", "T", "theta"))
    p.have("log(T) > 0")
    p.have("0 < log2(T) <= 2*log(T)", "log(T)*(2 - 1/log(2)) >= 0", "log(T)/log(2) > 0")
    p.have("0 <= log(M) <= 2*log(T) + 1", "M >= 1", powers.log_tangent("M", "1"))
    p.have("theta*log(T) <= growth", powers.log_power("T", "theta"), powers.log_tangent("growth", "1"))
    scaled = p.have("theta*(4 + log(M)) <= 5*growth", "theta*(2*log(T) + 1 - log(M)) >= 0")
    p.have("4 + log(M) > 0")
    p.have("sqrt(4 + log(M))*T**(1/p)/T <= sqrt(5/(theta*growth))", scaled, by=logarithms)
    p.use(powers.exponent_monotone("T", "1/2", "1/p"))
    p.let("root = sqrt(4 + log(M))")
    p.have("root*(T**(1/p) - sqrt(T))/T >= 0")
    p.have("(1 + sigma/G)*(sqrt(5/(theta*growth)) - root*T**(1/p)/T) >= 0")
    p.done("root*D*(G*sqrt(T) + sigma*T**(1/p))/(G*D*T) == root*sqrt(T)/T + sigma/G*root*T**(1/p)/T")


_branches = Model(
    given=[_budgets, branches],
    notation=["crossover = (4**(1/p)*sigma/(32*G))**(p/(p-1))", "lipschitz_alone = Z_moment(L)/(16*L) <= G"],
)

crossover = Claim(
    "rem:branches",
    """implies(L >= crossover, Z_moment(L) <= Z_lipschitz(L))
       and implies(Z_moment(L) <= Z_lipschitz(L), L >= crossover)
       and Z_moment(L)/(16*L) == 4**(1/p)/32*sigma*L**(-theta) and implies(G >= sigma/8, lipschitz_alone)""",
    given=[_branches],
    variables={"L": "integer>=1"},
    number="Remark E.2",
    title="Where the amplitude changes branch, and the slope of the first branch alone",
    note="The paper has L ≍ (σ/G)^(p/(p-1)) for the crossover. That G ≥ σ/8 is not necessary is "
    "rem:branches/necessary.",
)


@crossover.proof
def _(p: Proof) -> None:
    p.use(first_branch)
    p.have("theta > 0 and theta == 1 - 1/p")
    p.have("implies(L >= crossover, Z_moment(L) <= Z_lipschitz(L))", "L >= crossover", by=logarithms)
    p.have(
        "implies(Z_moment(L) <= Z_lipschitz(L), L >= crossover)",
        "Z_moment(L) <= Z_lipschitz(L)",
        by=logarithms,
    )
    p.have("Z_moment(L)/(16*L) == 4**(1/p)/32*sigma*L**(-theta)", by=logarithms)
    p.done()


necessary = Claim(
    "rem:branches/necessary",
    "implies(lipschitz_alone, G >= sigma/8)",
    given=[_branches],
    variables={"L": "integer>=1"},
    expect="refuted",
    title="The simpler condition is not necessary",
)

not_uniform = Claim(
    "rem:branches/not-uniform",
    "crossover <= 8**(-p/(p-1))*(sigma/G)**(p/(p-1))",
    given=[_branches],
    title="The factor hidden in the crossover vanishes as p tends to 1",
)


@not_uniform.proof
def _(p: Proof) -> None:
    p.have("p/(p-1) > 0 and 1/p <= 1")
    p.done("p/(p-1)*(1 - 1/p)*log(2) >= 0", by=logarithms)


hidden_factor = Finding(
    "The crossover in Remark E.2 is not uniform in p",
    "The two branches meet at exactly L = (4^(1/p) σ/(32G))^(p/(p-1)). The remark writes L ≍ "
    "(σ/G)^(p/(p-1)), but the factor between the two is at most 8^(-p/(p-1)), which tends to zero with p - "
    "1.",
    "No result is affected.",
    [crossover, not_uniform],
)
