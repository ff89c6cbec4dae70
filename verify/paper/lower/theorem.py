"""Theorem 6.1: the regret that the rare-event oracle forces (Appendix E, steps 5 to 7)."""

from verify import Claim, Constant, Model, Proof, logarithms, monotone, weakening, witness
from verify.paper.lower import oracle
from verify.paper.lower.forcing import block_by_block, settle, so_far, some_instance
from verify.paper.lower.game import any_game, game, laws, one_round, testing, transcripts
from verify.paper.lower.signs import blocking, blocks, hold, stretch
from verify.paper.setting import rates

_LONG = {"L": "integer in [1, T]", "start": "integer in [0, T-L]", "n": "integer in [L, T-start]"}
_long_stretch = Model(given=[oracle.any_amplitude, game, stretch], variables=_LONG)
_any_long_stretch = Model(given=[any_game, stretch], variables=_LONG)
_any_past = Model(
    variables={"s": "integer in [0, B[start]-1]", "c": "integer in [0, B[start]-1]"},
    notation=["gained(b, j) = regret[start+j, held(s, b, j), held(c, b, j)] - regret[start,s,c]"],
)

any_block = Claim(
    "thm:lower/any-block",
    "gained(0, n) + gained(1, n) >= mu*D*L*(1 - delta*L)",
    given=[_any_long_stretch, _any_past],
    title="The regret of one block under both signs, for any three-point oracle",
)


@any_block.proof
def _(p: Proof) -> None:
    p.have("mu >= 0", "mu")
    p.use(laws)
    inside = [hold(p, signs, b)[0] for signs in "sc" for b in (0, 1)]
    close = p.use(transcripts)
    p.let("least(j) = mu*D*j*(1 - delta*(j - 1))")
    with p.induction(
        "all(gained(0, j) + gained(1, j) >= least(min(j, L)) for j in range(0, n+1))",
        base=["B[0]", "min(0, L) == 0"],
    ) as total:
        p.let("t = start + j", "plus = held(s, 1, j-1)", "minus = held(s, 0, j-1)")
        ranges = [fact.at("j-1") for fact in inside]
        for b in "01":
            before = {name: f"held({name}, {b}, j-1)" for name in "sc"}
            after = {f"{name}_next": f"held({name}, {b}, j)" for name in "sc"}
            p.use(one_round(b=b, a=b, **before, **after), *ranges)
        p.use(testing(s="plus", r="minus"), *ranges)
        p.let("apart = min(TV(t-1, plus, minus), 1)")
        p.have("mu*(play[t,plus] - play[t,minus] + D*apart) >= 0")
        with p.case("j > L", why="the regret does not fall in further rounds"):
            p.done("min(j, L) == L", "min(j-1, L) == L", "mu*D*(1 - apart) >= 0")
        p.have("apart <= 2*delta*(j - 1)", close.at("j-1"))
        p.done("min(j, L) == j", "min(j-1, L) == j - 1", "mu*D*(2*delta*(j - 1) - apart) >= 0")
    p.done(total.at("n"), "min(n, L) == L", "mu*D*L*delta >= 0")


block = Claim(
    "thm:lower/block",
    "(gained(0, n) + gained(1, n))/2 >= factor*D*Z",
    given=[_long_stretch, _any_past],
    constants={"factor": Constant("lower.block", "1/64", best="15/512", improves="up")},
    title="The regret of one block after any past, averaged over its sign",
    equations=["eq:per-block"],
    note="Proved from a total variation of 1/16, where the paper uses Lemma E.1 and Pinsker's 1/2.",
)
better_block = block.at_best("thm:lower/block-better", title="The regret of one block, with 15/512")
block.proof(weakening(better_block))


@better_block.proof
def _(p: Proof) -> None:
    p.use(oracle.rare)
    p.done(p.use(any_block), "mu*D*L*(32*L*delta - 1) == 0", "D*(16*L*mu - Z) == 0", "D*Z >= 0")


any_worse_sign = Claim(
    "thm:lower/any-worse-sign",
    "forced(start + n, moves + allowance, amount + mu*D*L*(1 - delta*L)/2)",
    given=[_any_long_stretch, so_far],
    title="For any three-point oracle, one of the two signs costs at least the average",
)
any_worse_sign.proof(lambda p: _worse_of_two(p, any_block, "mu*D*L*(1 - delta*L)/2"))

worse_sign = Claim(
    "thm:lower/worse-sign",
    "forced(start + n, moves + allowance, amount + 15/512*D*Z)",
    given=[_long_stretch, so_far],
    title="One of the two signs costs at least the average",
)


@worse_sign.proof
def _(p: Proof) -> None:
    p.use(oracle.rare)
    _worse_of_two(p, better_block, "15/512*D*Z")


def _worse_of_two(p: Proof, average: Claim, gain: str) -> None:
    p.use(laws)
    p.obtain("c", p.obtain("s", "forced(start, moves, amount)"))
    p.use(average)
    for b in (0, 1):
        p.let(f"losses = held(s, {b}, n)", f"comparator = held(c, {b}, n)")
        with p.case(f"regret[start+n, losses, comparator] >= amount + {gain}"):
            ranges = [hold(p, signs, b)[0].at("n") for signs in "sc"]
            p.done(*ranges, by=witness("losses", "comparator"))
    p.done("False", why="both cannot be below their average")


rounding = Claim(
    "thm:lower/rounding",
    "T**w*Lambda**(1-w) <= 3/4*K*(4*L)**w",
    variables={"T": "positive", "Lambda": "positive", "K": "positive", "L": "positive", "w": "[1/2, 1]"},
    assume=["4*T*Lambda <= 9*K**2*L", "T <= 4*L*Lambda"],
    title="Both floors together cost a factor that is worst at p = 2",
)


@rounding.proof
def _(p: Proof) -> None:
    p.have("T**w*Lambda**(1-w) <= 3/4*K*(4*L)**w", "4*T*Lambda <= 9*K**2*L", "T <= 4*L*Lambda", by=logarithms)


total_amplitude = Claim(
    "thm:lower/total-amplitude",
    "K*D*Z >= min(2/3*Noi, 8*G*D*T)",
    given=[blocks, oracle.amplitude, rates],
    title="The two branches, summed over the blocks",
)


@total_amplitude.proof
def _(p: Proof) -> None:
    p.use(blocking)
    p.have("(p-1)/p == 1 - 1/p and 1/2 <= 1/p <= 1")
    floors = p.use(rounding(w="1/p"), "L*(Lambda - K) >= 0", "K*L >= 0")
    p.have("T**(1/p)*Lambda**((p-1)/p) <= 3/4*K*(4*L)**(1/p)", floors)
    p.have("K*D*Z_moment(L) >= 2/3*Noi", "sigma*D*(3/4*K*(4*L)**(1/p) - T**(1/p)*Lambda**((p-1)/p)) >= 0")
    p.have("K*D*Z_lipschitz(L) >= 8*G*D*T", "G*D*(2*K*L - T) >= 0")
    with p.case("Z_moment(L) <= Z_lipschitz(L)"):
        p.done("Z", "Z == Z_moment(L)", "K*D*Z == K*D*Z_moment(L)")
    p.done("Z", "Z == Z_lipschitz(L)", "K*D*Z == K*D*Z_lipschitz(L)")


hard_instance = Model(given=[blocks, oracle.amplitude, game, rates])

branchwise = Claim(
    "thm:lower/branchwise",
    "admissible and forced(T, P_T, min(5/256*Noi, 15/64*G*D*T))",
    given=[hard_instance],
    title="The lower bound with a factor for each branch",
)


@branchwise.proof
def _(p: Proof) -> None:
    p.use(blocking, why="step 1: the blocks")
    p.use(oracle.feasible)
    p.use(oracle.rare)
    p.use(oracle.admissible, why="steps 2 and 3: the oracle")
    p.use(laws)
    total = block_by_block(p, worse_sign, "15/512*D*Z")
    p.have("min(5/256*Noi, 15/64*G*D*T) <= 15/512*K*D*Z", total_amplitude, why="step 6: the sum")
    settle(p, total)


def _within_both_branches(p: Proof, noise: str) -> None:
    p.let(f"rate = min({noise}, G*D*T)")
    p.have(f"{noise} > 0 and G*D*T > 0")
    p.have(
        "factor*rate <= min(5/256*Noi, 15/64*G*D*T)",
        "rate > 0",
        "(5/256 - factor)*rate >= 0",
        why="the factor is on the safe side of both branches",
    )


LOWER = Constant("lower.factor", "1/256", best="5/256", improves="up", audited_in="thm:lower")

noise_rate = Claim(
    "thm:lower",
    some_instance("regret[T, losses, comparator] >= factor*min(Noi, G*D*T)"),
    given=[hard_instance],
    constants={"factor": LOWER},
    number="Theorem 6.1",
    title="No learner beats the noise rate",
    equations=["eq:lower-bound-main", "eq:Zchoice", "eq:lower-block-constants"],
    note="For every learner A there are losses and a comparator such that: the losses are G-Lipschitz, their "
    "oracle is unbiased and meets the moment bound, the comparator's path length is at most P_T, and the "
    "expected regret is at least the factor times min{Noi, GDT}.\n\n"
    "The oracle has three answers and ignores the play, so a randomised learner is a table: `A[t,h]` is its "
    "point in round t after the answers h, written in base 3, and is random through the seed. `losses` and "
    "`comparator` are sequences of signs, written in base 2. Lambda is the paper's capped Λ. Rounds "
    "left over lengthen the first block, where the paper pads with zero losses. A witness for the factor "
    "limits what this oracle can force, and says nothing of other oracles.\n\n"
    "The proof has the paper's oracle but another route: it uses neither Lemma E.1 nor Pinsker's inequality. "
    "Total variation grows by at most 2δ a round, so it stays below 1/16 in a block (thm:lower/transcripts), "
    "and the testing argument is made round by round (thm:lower/testing). That gives 15/512 for a block and "
    "5/256 in all, from which the paper's 1/64, 1/128 and 1/256 follow.",
)
theorem = Claim(
    "thm:lower/forced",
    "admissible and forced(T, P_T, factor*min(Noi, G*D*T))",
    given=[hard_instance],
    constants={"factor": LOWER},
    title="Theorem 6.1 as two facts, for citing",
)


@noise_rate.proof
@theorem.proof
def _(p: Proof) -> None:
    bound = p.use(branchwise)[1]
    p.use(blocking)
    _within_both_branches(p, "Noi")
    settle(p, bound)


per_block_count = Claim(
    "thm:lower/by-count",
    "forced(T, P_T, factor*min(sigma*D*T**(1/p)*K**((p-1)/p), G*D*T))",
    given=[hard_instance],
    constants={"factor": Constant("lower.count", "1/128", best="5/256", improves="up")},
    title="The bound in terms of the number of blocks",
)


@per_block_count.proof
def _(p: Proof) -> None:
    bound = p.use(branchwise)[1]
    p.use(blocking)
    p.let("noise = sigma*D*T**(1/p)*K**((p-1)/p)")
    p.have("noise <= Noi", by=monotone)
    _within_both_branches(p, "noise")
    settle(p, bound)
