"""Corollary 6.2: the two lower bounds together, and how far Algorithm 1 is from them."""

from verify import Claim, Constant, Fact, Finding, Model, Proof, monotone, witness
from verify.paper import main
from verify.paper.copies import lines, suffixing
from verify.paper.lower import oracle, revealing
from verify.paper.lower.deterministic import deterministic
from verify.paper.lower.forcing import settle, some_instance
from verify.paper.lower.game import game, laws
from verify.paper.lower.signs import blocking, blocks
from verify.paper.lower.theorem import branchwise
from verify.paper.pathwise import pool_state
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


def _bounds(noise_factor: str) -> Model:
    return Model(
        notation=[
            "deterministic_bound = Det/(3*sqrt(3))",
            f"noise_bound = {noise_factor}*min(Noi, G*D*T)",
            "lower_bound = max(deterministic_bound, noise_bound)",
        ]
    )


def _harder(name: str, bounds: Model, delta: str, Z: str) -> Model:
    """An oracle with rare answers, or exact gradients, whichever has the larger lower bound."""
    return Model(
        name=name,
        given=[blocks, oracle.three_point, oracle.oracle_class, oracle.branches, game, rates, bounds],
        variables={"sigma": "nonnegative"},
        define=[
            "noisy = 1 if noise_bound > deterministic_bound else 0",
            "q = 1/(4*L) if noisy == 1 else 1",
            f"delta = {delta} if noisy == 1 else 1/2",
            f"Z = {Z} if noisy == 1 else G",
        ],
    )


def _whichever_forces_more(p: Proof, noise_rate: Claim, delta: str, Z: str) -> None:
    p.use(blocking)
    p.have(f"0 < 1/L <= 1 and {Z} >= 0")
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
        p.have(f"q == 1/(4*L) and delta == {delta}", "q", "delta")
        p.have(f"Z == {Z}", "Z")
        p.have("lower_bound == noise_bound")
        settle(p, p.use(noise_rate)[1])
    p.have("noise_bound <= deterministic_bound", "noisy")
    p.have("q == 2*delta and delta == 1/2 and Z == G", "q", "delta", "Z")
    forced = p.use(deterministic)[1]
    p.have("lower_bound <= deterministic_bound")
    settle(p, forced)


_RARE = {"delta": "1/(32*L)", "Z": "min(Z_moment(L), Z_lipschitz(L))"}
_REVEALING = {"delta": "1/(8*L)", "Z": revealing.AMPLITUDE}
_rare_bounds = _bounds("5/256")
harder_instance = _harder(
    "The rare-event oracle or exact gradients, whichever forces more", _rare_bounds, **_RARE
)
hardest_instance = _harder(
    "The revealing oracle or exact gradients, whichever forces more", _bounds("5/49"), **_REVEALING
)

either = Claim(
    "cor:minimax/lower",
    "admissible and forced(T, P_T, lower_bound)",
    given=[harder_instance],
    title="Every learner suffers the larger of the two lower bounds",
)
either.proof(lambda p: _whichever_forces_more(p, branchwise, **_RARE))

either_revealing = Claim(
    "cor:minimax/lower-revealing",
    either.claim,
    given=[hardest_instance],
    title="The larger of the two lower bounds, with the revealing oracle",
)
either_revealing.proof(lambda p: _whichever_forces_more(p, revealing.noise_rate, **_REVEALING))

minimax = Claim(
    "cor:minimax/papers-oracle",
    "admissible and forced(T, P_T, factor*min(Det + Noi, G*D*T))",
    given=[harder_instance],
    constants={"factor": "1/57"},
    title="Corollary 6.2 from Theorem 6.1, as the paper argues",
)


@minimax.proof
def _(p: Proof) -> None:
    forced = p.use(either)[1]
    _rates_are_nonnegative(p)
    p.use(weighted("Det", "Noi", "G*D*T"))
    settle(p, forced)


def _rates_are_nonnegative(p: Proof) -> None:
    p.use(blocking)
    p.have("Det >= 0 and Noi >= 0 and G*D*T >= 0")


minimax_rate = Claim(
    "cor:minimax",
    some_instance("regret[T, losses, comparator] >= factor*min(Det + Noi, G*D*T)"),
    given=[hardest_instance],
    constants={
        "factor": Constant(
            "minimax.factor",
            None,
            best="1/15",
            improves="up",
            note="Both sides are probably loose. A witness needs a table of 3^T plays, so it has only a few "
            "rounds. The proof takes the worst rounding of the blocks in both lower bounds at once. A "
            "witness limits what this oracle can force, and says nothing of other oracles.",
        )
    },
    number="Corollary 6.2",
    title="The minimax rate",
    equations=["eq:minimax-final", "eq:minimax"],
    note="For every learner A there are losses, an oracle and a comparator in the paper's class such that "
    "the expected regret is at least the factor times min{Det + Noi, GDT}.\n\n"
    "This is the lower half of the paper's Θ̃, and reads as Theorem 6.1 does; a budget above D(T-1) is "
    "capped. The corollary leaves the oracle open. The one here is harder than that of Theorem 6.1, with "
    "which 1/57 is proved (cor:minimax/papers-oracle). The upper half is cor:minimax/upper, and "
    "cor:minimax/ratio compares the two.",
)
minimax_better = minimax_rate.at_best("cor:minimax/better", title="Corollary 6.2 with the factor 1/15")


@minimax_rate.proof
@minimax_better.proof
def _(p: Proof) -> None:
    forced = p.use(either_revealing)[1]
    _rates_are_nonnegative(p)
    p.have("deterministic_bound >= Det/5.2", "Det*(1/(3*sqrt(3)) - 1/5.2) >= 0")
    p.have("0 <= min(Det + Noi, G*D*T) <= 15*lower_bound", why="the larger bound is above a weighted mean")
    p.have("(1/15 - factor)*min(Det + Noi, G*D*T) >= 0", why="the factor is on the safe side")
    settle(p, forced)


_logarithm = Model(given=[main.run], notation=["overhead = sqrt(4 + log(M))"])
_run_and_bounds = Model(given=[_logarithm, _rare_bounds])

upper = Claim(
    "cor:minimax/upper",
    "E(DRegret) <= (3 + overhead)*rate(1 + budget/D)",
    given=[_run_and_bounds],
    variables={"budget": "nonnegative"},
    notation=["rate(l) = min(G*D*sqrt(T*l) + sigma*D*T**(1/p)*l**((p-1)/p), G*D*T)"],
    assume=["P_T <= budget"],
    part=True,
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
    "cor:minimax/formula-ratio",
    "E(DRegret) <= 57*(3 + overhead)*lower_bound",
    given=[_run_and_bounds],
    title="Algorithm 1's regret against the formula of the lower bounds",
)


def _at_its_own_path(p: Proof) -> None:
    p.use(path_range)
    p.have("Det >= 0 and Noi >= 0 and G*D*T >= 0")
    p.use(upper(budget="P_T"))


@ratio.proof
def _(p: Proof) -> None:
    _at_its_own_path(p)
    p.use(weighted("Det", "Noi", "G*D*T"))
    p.have("(3 + overhead)*(57*lower_bound - min(Det + Noi, G*D*T)) >= 0", "overhead >= 0")


stated_ratio = Claim(
    "cor:minimax/stated-formula-ratio",
    "E(DRegret) <= 512*(4*sqrt(2) + 2*overhead)*max(deterministic_bound, min(Noi, G*D*T)/256)",
    given=[_run_and_bounds],
    title="The same with the paper's constants",
)


@stated_ratio.proof
def _(p: Proof) -> None:
    _at_its_own_path(p)
    p.let("rate = min(Det + Noi, G*D*T)", "stated = max(deterministic_bound, min(Noi, G*D*T)/256)")
    p.have("deterministic_bound >= Det/256", "Det*(1/(3*sqrt(3)) - 1/256) >= 0")
    p.have("0 <= rate <= 512*stated", half("Det", "Noi", "G*D*T"))
    p.have("overhead >= 0 and 3 <= 4*sqrt(2)")
    p.have("(3 + overhead)*rate <= (4*sqrt(2) + 2*overhead)*(512*stated)", by=monotone)


# The names that the game shares with a run of Algorithm 1.
_SHARED = "L", "u", "path", "delta", "Lambda", "Det", "Noi"
_in_game = suffixing(_SHARED, "_A")
_GAME = {"P_T": "budget", **{name: f"{name}_A" for name in ("L", "path", "delta")}}


def _against(instance: Model) -> Model:
    """A run of Algorithm 1 beside a learner A on an interval, with the same parameters and path budget."""

    def copied(kind: str) -> list[str]:
        return [_in_game(line).replace("P_T", "budget") for line in lines(instance, kind)]

    beside = Model(
        name=f"Any learner A on an interval. {instance.name}",
        variables={"A": game.variables["A"]},
        define=copied("define"),
        notation=copied("notation"),
    )
    return Model(
        given=[_logarithm, beside], variables={"G": "positive", "budget": "nonnegative"}, assume=upper.assume
    )


def _within(factor: str) -> str:
    return _in_game(some_instance(f"E(DRegret) <= {factor}*regret[T, losses, comparator]", "budget"))


def _compare(p: Proof, forced: Fact, factor: str, share: str) -> None:
    """The lower bound `forced` gives the rate over `share`, and the upper bound `factor` times the rate."""
    p.use(pool_state)
    p.use(path_range)
    p.use(blocking(P_T="budget", L="L_A"))
    p.let("rate = min(Det_A + Noi_A, G*D*T)")
    p.have("rate >= 0 and overhead >= 0", "Det_A >= 0 and Noi_A >= 0 and G*D*T >= 0")
    p.have("P_T <= P_bar", "Lambda <= T", "P_T <= D*(T-1)")
    above = p.use(upper(budget="P_bar"), why="the upper bound")
    below = p.obtain("c", p.obtain("s", forced), why="the instance that the lower bound gives")
    p.have(f"rate <= {share}*regret[T,s,c]", below)
    p.have(f"(3 + overhead)*rate <= ({factor})*({share}*regret[T,s,c])", by=monotone)
    p.have(f"E(DRegret) <= {share}*({factor})*regret[T,s,c]", above)
    p.done(by=witness("s", "c"))


against_any_learner = Claim(
    "cor:minimax/ratio",
    _within("15*(3 + overhead)"),
    given=[_against(hardest_instance)],
    title="Algorithm 1 is within 15(3 + √(4 + ln M)) of what every learner must suffer",
    note="For every run of Algorithm 1 and every learner A, there are losses and a comparator with the same "
    "parameters and path budget on which A's expected regret, times this factor, is at least Algorithm 1's.",
)


@against_any_learner.proof
def _(p: Proof) -> None:
    _compare(p, p.use(minimax_better(**_GAME), why="the lower bound"), "3 + overhead", "15")


stated_against_any_learner = Claim(
    "cor:minimax/stated-ratio",
    _within("512*(4*sqrt(2) + 2*overhead)"),
    given=[_against(harder_instance)],
    title="With the paper's oracle and constants the ratio is 512(4√2 + 2√(4 + ln M))",
    note="The paper's 4√2 and 2 of Corollary 5.3, over its 1/256 and 1/2.",
)


@stated_against_any_learner.proof
def _(p: Proof) -> None:
    _compare(p, p.use(minimax(**_GAME), why="the lower bound")[1], "4*sqrt(2) + 2*overhead", "512")


cited_bound = Finding(
    "Corollary 6.2 cites a lower bound without checking that it fits the paper's class",
    "The minimax rate is defined on an interval, with losses fixed in advance and randomised learners. The "
    "deterministic lower bound is taken from earlier work without a check that it holds there. It does: "
    "blocks of signs with exact gradients force GD√(TΛ)/(3√3).",
    "No result is affected; the gap in the proof is closed.",
    [deterministic, minimax_rate],
)
