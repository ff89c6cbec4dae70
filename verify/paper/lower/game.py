"""Any randomised learner against the three-point oracle on [-D/2, D/2], in finite sums.

The oracle ignores the play, so all that a learner knows is its seed and the answers so far. It is thus a
table A[t,h] of random points, where h is the history of answers before round t, written in base 3. The
signs s give the losses, and the signs c give the comparator.
"""

from verify import Claim, Model, Proof, in_expectation
from verify.library import codes
from verify.paper.lower.information import extension, histories, subadditivity
from verify.paper.lower.oracle import any_three_point, three_point
from verify.paper.lower.signs import comparators, hold, stretch

game = Model(
    name="A randomised learner against hidden signs",
    given=[comparators, histories, three_point],
    variables={"A": "random sequence[T, 0..N[T-1]-1] of [-D/2, D/2]"},
    notation=[
        "TV(t, s, r) = sum(abs(law[t,s,h] - law[t,r,h]) for h in range(N[t]))/2",
        """forced(t, moves, amount) = any(any(path[t,c] <= moves and regret[t,s,c] >= amount
           for c in range(B[t])) for s in range(B[t]))""",
    ],
    define=[
        # The probability of a history of t answers.
        """law[t,s,h] = 1 if t == 0 else law[t-1, s // 2, h // 3]*chance[h % 3, s % 2]
           for t in range(0, T) for s in range(B[t]) for h in range(N[t])""",
        # The expectations of x_t and of the regret, over the seed and the answers.
        """play[t,s] = sum(law[t-1,s,h]*E(A[t,h]) for h in range(N[t-1]))
           for t in range(1, T+1) for s in range(B[t-1])""",
        """regret[t,s,c] = 0 if t == 0
           else regret[t-1, s // 2, c // 2] + sign(s % 2)*mu*(play[t, s // 2] - u(c))
           for t in range(0, T+1) for s in range(B[t]) for c in range(B[t])""",
    ],
)

any_game = Model(given=[any_three_point, game])

laws = Claim(
    "thm:lower/laws",
    """all(all(all(law[t,s,h] >= 0 for h in range(N[t])) and sum(law[t,s,h] for h in range(N[t])) == 1
       for s in range(B[t])) for t in range(0, T))""",
    given=[any_game],
    title="Under any signs, the histories have a distribution",
)


@laws.proof
def _(p: Proof) -> None:
    p.use(codes.counts("3"))
    p.use(codes.counts("2", N="B"))
    with p.induction(base=["N[0] == 1", p.definition("law").at("0")]) as earlier:
        p.have("N[t] == 3*N[t-1] and N[t-1] >= 1 and B[t] == 2*B[t-1]")
        p.have("0 <= s // 2 < B[t-1]")
        p.use(
            extension(n="N[t-1]", m="N[t]", b="s % 2", P="h: law[t-1, s // 2, h]", Q="h: law[t,s,h]"),
            earlier.previous.at("s // 2"),
            p.definition("law").at("t", "s"),
        )


_round = Model(given=[any_game], variables={"t": "integer in [1, T]", "s": "integer in [0, B[t-1]-1]"})

testing = Claim(
    "thm:lower/testing",
    "play[t,r] - play[t,s] <= D*min(TV(t-1, s, r), 1)",
    given=[_round],
    variables={"r": "integer in [0, B[t-1]-1]"},
    title="A learner's play separates two sign sequences no better than their histories do",
    equations=["eq:block-regret-lower"],
    note="Lemma E.1 for one round, on the finite set of histories.",
)


@testing.proof
def _(p: Proof) -> None:
    known = p.use(laws)
    p.have("N[t-1] <= N[T-1]", p.use(codes.counts("3")).at("t"))
    p.let("gap(h) = abs(law[t-1,s,h] - law[t-1,r,h])")
    with p.goal("all((law[t-1,r,h] - law[t-1,s,h])*E(A[t,h]) <= D/2*gap(h) for h in range(N[t-1]))") as each:
        p.have("E(A[t,h]) <= D/2", "A[t,h] <= D/2", by=in_expectation)
        p.have("-D/2 <= E(A[t,h])", "-D/2 <= A[t,h]", by=in_expectation)
        p.done(
            "(gap(h) + law[t-1,r,h] - law[t-1,s,h])*(D/2 - E(A[t,h])) >= 0",
            "(gap(h) - law[t-1,r,h] + law[t-1,s,h])*(D/2 + E(A[t,h])) >= 0",
        )
    p.have("play[t,r] - play[t,s] <= D*TV(t-1, s, r)", p.summed(each), "play[t,r]", "play[t,s]")
    first, second = known.at("t-1", "s"), known.at("t-1", "r")
    total = p.summed("all(gap(h) <= law[t-1,s,h] + law[t-1,r,h] for h in range(N[t-1]))", first[0], second[0])
    p.have("TV(t-1, s, r) <= 1", total, first[1], second[1])
    p.done("min(TV(t-1, s, r), 1) == TV(t-1, s, r)")


one_round = Claim(
    "thm:lower/one-round",
    "regret[t, s_next, c_next] == regret[t-1,s,c] + sign(b)*mu*(play[t,s] + D/2*sign(a))",
    given=[_round],
    variables={"c": "integer in [0, B[t-1]-1]", "b": "integer in [0,1]", "a": "integer in [0,1]"},
    define=["s_next = 2*s + b", "c_next = 2*c + a"],
    title="The regret of a round in which the loss has the sign b and the comparator the sign a",
)


@one_round.proof
def _(p: Proof) -> None:
    p.use(laws)
    p.have("B[t] == 2*B[t-1]", "B[t]")
    p.have("s_next == 2*s + b and c_next == 2*c + a", "s_next", "c_next")
    p.have("0 <= s_next < B[t] and 0 <= c_next < B[t]")
    prefixes = p.have("s_next // 2 == s and c_next // 2 == c")
    p.done("regret[t, s_next, c_next]", prefixes, "s_next", "c_next")


transcripts = Claim(
    "thm:lower/transcripts",
    "all(TV(start+j, held(s, 1, j), held(s, 0, j)) <= 2*delta*j for j in range(0, n))",
    given=[any_game, stretch],
    variables={"s": "integer in [0, B[start]-1]"},
    title="After any past, j rounds under opposite signs are hard to tell apart",
    equations=["eq:tv-transcript"],
)


@transcripts.proof
def _(p: Proof) -> None:
    known = p.use(laws)
    inside = [hold(p, "s", b)[0] for b in (0, 1)]
    sizes = p.use(codes.counts("3"))
    with p.induction(base=["B[0]"]):
        p.let("t = start + j")
        p.have("N[t] == 3*N[t-1] and N[t-1] >= 1", sizes.at("t"))
        facts = []
        for b in (0, 1):
            p.let(f"now = held(s, {b}, j)", f"before = held(s, {b}, j-1)")
            p.have("0 <= now < B[t] and 0 <= before < B[t-1]", inside[b].at("j"), inside[b].at("j-1"))
            p.have(f"now == 2*before + {b}", "B[j]")
            step = f"all(law[t,now,h] == law[t-1,before,h // 3]*chance[h % 3, {b}] for h in range(N[t]))"
            facts += [p.have(step, "law[t,now,h]", "now // 2 == before", "B[j]"), known.at("t-1", "before")]
        p.use(
            subadditivity(
                n="N[t-1]",
                m="N[t]",
                P_plus="h: law[t-1, held(s, 1, j-1), h]",
                P_minus="h: law[t-1, held(s, 0, j-1), h]",
                Q_plus="h: law[t, held(s, 1, j), h]",
                Q_minus="h: law[t, held(s, 0, j), h]",
            ),
            *facts,
        )
