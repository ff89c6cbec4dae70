"""Corollary 6.2: the two lower bounds together, and how far Algorithm 1 is from them."""

from verify import Claim, Constant, Finding, Model, Proof, monotone
from verify.paper import main
from verify.paper.lower import oracle
from verify.paper.lower.deterministic import deterministic
from verify.paper.lower.forcing import settle
from verify.paper.lower.game import game, laws
from verify.paper.lower.signs import blocking, blocks
from verify.paper.lower.theorem import branchwise
from verify.paper.rate import path_range
from verify.paper.setting import rates

_terms = Model(variables={"A": "nonnegative", "B": "nonnegative", "C": "nonnegative"})

half = Claim(
    "cor:minimax/half",
    "max(A, min(B, C)) >= c*min(A + B, C)",
    given=[_terms],
    constants={"c": Constant("minimax.half", "1/2", improves="up")},
    title="The larger of the two lower bounds, against their capped sum",
)


@half.proof
def _(p: Proof) -> None:
    p.have("max(A, min(B, C)) >= min(A + B, C)/2")
    p.done("min(A + B, C) >= 0", "(1/2 - c)*min(A + B, C) >= 0")


weighted = Claim(
    "cor:minimax/weighted",
    "max(A/(3*sqrt(3)), 5/256*min(B, C)) >= min(A + B, C)/57",
    given=[_terms],
    title="The larger of the two lower bounds, with the factor that each is proved with",
)


@weighted.proof
def _(p: Proof) -> None:
    p.have("A/(3*sqrt(3)) >= A/5.2", "A*(1/(3*sqrt(3)) - 1/5.2) >= 0")
    p.done()


_bounds = Model(
    notation=[
        "deterministic_bound = Det/(3*sqrt(3))",
        "noise_bound = 5/256*min(Noi, G*D*T)",
        "lower_bound = max(deterministic_bound, noise_bound)",
    ]
)

harder_instance = Model(
    name="The rare-event oracle or exact gradients, whichever forces more",
    given=[blocks, oracle.three_point, oracle.oracle_class, oracle.branches, game, rates, _bounds],
    variables={"sigma": "nonnegative"},
    define=[
        "noisy = 1 if noise_bound > deterministic_bound else 0",
        "q = 1/(4*L) if noisy == 1 else 1",
        "delta = 1/(32*L) if noisy == 1 else 1/2",
        "Z = min(Z_moment(L), Z_lipschitz(L)) if noisy == 1 else G",
    ],
)

either = Claim(
    "cor:minimax/lower",
    "admissible and forced(T, P_T, lower_bound)",
    given=[harder_instance],
    title="Every learner suffers the larger of the two lower bounds",
)


@either.proof
def _(p: Proof) -> None:
    p.use(blocking)
    p.have("0 < 1/L <= 1 and Z_moment(L) >= 0 and Z_lipschitz(L) > 0")
    p.have("0 <= 2*delta <= q <= 1", "q", "delta")
    p.have("Z >= 0", "Z")
    p.use(laws)
    p.have("deterministic_bound > 0 and G*D*T > 0")
    with p.case("noisy == 1"):
        p.have("noise_bound > deterministic_bound", "noisy")
        p.have("Noi > 0")
        with p.case("sigma == 0"):
            p.done("Noi == 0")
        p.have("sigma > 0")
        p.have("q == 1/(4*L) and delta == 1/(32*L)", "q", "delta")
        p.have("Z == min(Z_moment(L), Z_lipschitz(L))", "Z")
        forced = p.use(branchwise)[1]
        p.have("lower_bound <= min(5/256*Noi, 15/64*G*D*T)")
        settle(p, forced)
    p.have("noise_bound <= deterministic_bound", "noisy")
    p.have("q == 2*delta and delta == 1/2 and Z == G", "q", "delta", "Z")
    forced = p.use(deterministic)[1]
    p.have("lower_bound <= deterministic_bound")
    settle(p, forced)


minimax = Claim(
    "cor:minimax",
    "admissible and forced(T, P_T, factor*min(Det + Noi, G*D*T))",
    given=[harder_instance],
    constants={"factor": Constant("minimax.factor", None, best="1/57", improves="up")},
    number="Corollary 6.2",
    title="The minimax rate",
    equations=["eq:minimax-final", "eq:minimax"],
    note="The paper has Θ̃(min{Det + Noi, GDT}). This is the lower half, for every randomised learner and "
    "read as in Theorem 6.1; a budget above D(T-1) is capped. The upper half has another setting and is "
    "cor:minimax/upper: Algorithm 1 has at most 3 + √(4 + ln M) times the same rate. cor:minimax/ratio "
    "compares the two.",
)


@minimax.proof
def _(p: Proof) -> None:
    forced = p.use(either)[1]
    p.use(blocking)
    p.have("Det >= 0 and Noi >= 0 and G*D*T >= 0")
    p.have("min(Det + Noi, G*D*T) >= 0")
    p.have("(1/57 - factor)*min(Det + Noi, G*D*T) >= 0", why="the factor is on the safe side")
    p.use(weighted("Det", "Noi", "G*D*T"))
    settle(p, forced)


_logarithm = Model(given=[main.run, _bounds], notation=["overhead = sqrt(4 + log(M))"])

upper = Claim(
    "cor:minimax/upper",
    "E(DRegret) <= (3 + overhead)*rate(1 + budget/D)",
    given=[_logarithm],
    variables={"budget": "nonnegative"},
    notation=["rate(l) = min(G*D*sqrt(T*l) + sigma*D*T**(1/p)*l**((p-1)/p), G*D*T)"],
    assume=["P_T <= budget"],
    title="Algorithm 1 attains the rate, on every domain and for every comparator within the path budget",
    equations=["eq:minimax-final"],
)


@upper.proof
def _(p: Proof) -> None:
    bound = p.use(main.main_order)
    p.use(path_range)
    p.have("Lambda <= 1 + budget/D", by=monotone)
    p.have("rate(Lambda) <= rate(1 + budget/D)", by=monotone)
    p.have("overhead >= 0 and G*D*T >= 0")
    with p.goal("E(DRegret) <= (3 + overhead)*rate(Lambda)"):
        with p.case("Det + Noi <= G*D*T"):
            p.done("rate(Lambda) == Det + Noi", bound)
        p.done("rate(Lambda) == G*D*T", bound, "overhead*G*D*T >= 0")
    p.done("(3 + overhead)*(rate(1 + budget/D) - rate(Lambda)) >= 0")


ratio = Claim(
    "cor:minimax/ratio",
    "E(DRegret) <= 57*(3 + overhead)*lower_bound",
    given=[_logarithm],
    title="Algorithm 1 is within 57*(3 + sqrt(4 + ln M)) of what every learner must suffer",
)


def _rates_are_nonnegative(p: Proof) -> None:
    p.use(path_range)
    p.have("Det >= 0 and Noi >= 0 and G*D*T >= 0")


@ratio.proof
def _(p: Proof) -> None:
    _rates_are_nonnegative(p)
    p.use(upper(budget="P_T"))
    p.use(weighted("Det", "Noi", "G*D*T"))
    p.have("(3 + overhead)*(57*lower_bound - min(Det + Noi, G*D*T)) >= 0", "overhead >= 0")


stated_ratio = Claim(
    "cor:minimax/stated-ratio",
    "E(DRegret) <= 512*(4*sqrt(2) + 2*overhead)*max(deterministic_bound, min(Noi, G*D*T)/256)",
    given=[_logarithm],
    title="With the paper's constants the ratio is 512*(4*sqrt(2) + 2*sqrt(4 + ln M))",
    note="The paper's 4√2 and 2 of Corollary 5.3, over its 1/256 and 1/2.",
)


@stated_ratio.proof
def _(p: Proof) -> None:
    _rates_are_nonnegative(p)
    p.use(upper(budget="P_T"))
    p.let("rate = min(Det + Noi, G*D*T)", "stated = max(deterministic_bound, min(Noi, G*D*T)/256)")
    p.have("deterministic_bound >= Det/256", "Det*(1/(3*sqrt(3)) - 1/256) >= 0")
    p.have("0 <= rate <= 512*stated", half("Det", "Noi", "G*D*T"))
    p.have("overhead >= 0 and 3 <= 4*sqrt(2)")
    p.have("(3 + overhead)*rate <= (4*sqrt(2) + 2*overhead)*(512*stated)", by=monotone)


cited_bound = Finding(
    "Corollary 6.2 cites a lower bound without checking that it fits the paper's class",
    "The minimax rate is defined on an interval, with losses fixed in advance and randomised learners. The "
    "deterministic lower bound is taken from earlier work without a check that it holds there. It does: "
    "blocks of signs with exact gradients force GD√(TΛ)/(3√3).",
    "No result is affected; the gap in the proof is closed.",
    [deterministic, minimax],
)
