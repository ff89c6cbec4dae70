"""What the answers of one block reveal about its sign (Appendix E, step 4)."""

from itertools import pairwise

from verify import Claim, Constant, Fact, Model, Proof, weakening
from verify.library import codes, powers
from verify.paper.lower.oracle import any_amplitude, any_three_point, mean, rare

# A history of answers is a number in base 3, so h // 3 is the history one round earlier.
histories = Model(
    name="The number of histories", define=["N[0] = 1", "N[t] = 3*N[t-1] for t in range(1, T+1)"]
)

_one_more_round = Model(variables={"n": "integer>=1"}, define=["m = 3*n"])
_both_signs = Model(
    name="One more answer under each sign",
    given=[_one_more_round],
    define=[
        "Q_plus[h] = P_plus[h // 3]*chance[h % 3, 1] for h in range(m)",
        "Q_minus[h] = P_minus[h // 3]*chance[h % 3, 0] for h in range(m)",
    ],
)

extension = Claim(
    "thm:lower/one-more-answer",
    "all(Q[h] >= 0 for h in range(m)) and sum(Q[h] for h in range(m)) == 1",
    given=[any_three_point, _one_more_round],
    variables={"P": "sequence[0..n-1] of nonnegative", "b": "integer in [0,1]"},
    define=["Q[h] = P[h // 3]*chance[h % 3, b] for h in range(m)"],
    assume=["sum(P[h] for h in range(n)) == 1"],
    title="One more answer turns a distribution of histories into a distribution",
)


@extension.proof
def _(p: Proof) -> None:
    p.have("m == 3*n", "m")
    chances = p.use(mean)
    with p.goal("all(Q[h] >= 0 for h in range(m))"):
        p.done("Q[h]", chances[1].at("h % 3"), "P[h // 3] >= 0")
    p.summed(p.definition("Q"))
    grouped = p.use(codes.by_last_letter("n", "k, o: P[k]*chance[o,b]"))
    p.have("sum(Q[h] for h in range(m)) == 1", grouped, "m", "chance[0,b] + chance[1,b] + chance[2,b] == 1")


subadditivity = Claim(
    "thm:lower/subadditivity",
    """sum(abs(Q_plus[h] - Q_minus[h]) for h in range(m))
       <= sum(abs(P_plus[h] - P_minus[h]) for h in range(n)) + 4*delta""",
    given=[any_three_point, _both_signs],
    variables={"P_plus": "sequence[0..n-1] of nonnegative", "P_minus": "sequence[0..n-1] of nonnegative"},
    assume=["sum(P_minus[h] for h in range(n)) <= 1"],
    title="One more answer adds at most 2*delta to the total variation",
)


@subadditivity.proof
def _(p: Proof) -> None:
    p.have("m == 3*n", "m")
    p.let(
        "gap(k, o) = abs(P_plus[k]*chance[o,1] - P_minus[k]*chance[o,0])",
        "apart(k) = abs(P_plus[k] - P_minus[k])",
    )
    p.summed(
        "all(abs(Q_plus[h] - Q_minus[h]) == gap(h // 3, h % 3) for h in range(m))", "Q_plus[h]", "Q_minus[h]"
    )
    grouped = p.use(codes.by_last_letter("n", "k, o: gap(k, o)"))
    with p.goal(
        "all(gap(k, 0) + gap(k, 1) + gap(k, 2) <= apart(k) + 4*delta*P_minus[k] for k in range(n))"
    ) as each:
        p.have("delta*P_minus[k] >= 0")
        for o, weight, shift in ((0, "q/2 + delta", 2), (1, "q/2 - delta", 2), (2, "1 - q", 0)):
            p.have(f"({weight})*(apart(k) - P_plus[k] + P_minus[k]) >= 0")
            p.have(f"({weight})*(apart(k) + P_plus[k] - P_minus[k]) >= 0")
            p.have(
                f"gap(k, {o}) <= ({weight})*apart(k) + {shift}*delta*P_minus[k]",
                f"chance[{o},0]",
                f"chance[{o},1]",
            )
    p.summed(each)
    p.done(grouped, "m", "delta*(1 - sum(P_minus[h] for h in range(n))) >= 0")


one_round = Claim(
    "thm:lower/kl-round",
    """all(chance[o,0] > 0 and chance[o,1] > 0 for o in range(3))
       and divergence(0) + divergence(1) + divergence(2) == log(5/3)/(16*L)""",
    given=[any_amplitude],
    notation=["divergence(o) = chance[o,1]*log(chance[o,1]/chance[o,0])"],
    title="The divergence of one answer",
)


@one_round.proof
def _(p: Proof) -> None:
    p.have("0 < 1/L <= 1")
    for b in (0, 1):
        p.have(f"chance[{1 - b},{b}] == 5/(32*L)", f"chance[{1 - b},{b}]", "q", "delta")
        p.have(f"chance[{b},{b}] == 3/(32*L)", f"chance[{b},{b}]", "q", "delta")
        p.have(f"chance[2,{b}] == 1 - 1/(4*L)", f"chance[2,{b}]", "q")
    p.have("all(chance[o,0] > 0 and chance[o,1] > 0 for o in range(3))", "o == 0 or o == 1 or o == 2")
    p.use(powers.log_product("5/3", "3/5"))
    logs = []
    for o, ratio in enumerate(("5/3", "3/5", "1")):
        p.have(f"chance[{o},1]/chance[{o},0] == {ratio}")
        logs.append(p.have(f"log(chance[{o},1]/chance[{o},0]) == log({ratio})"))
    p.done(*logs, "log(3/5) == -log(5/3)", "chance[0,1] == 5/(32*L)", "chance[1,1] == 3/(32*L)")


additivity = Claim(
    "thm:lower/additivity",
    """sum(Q_plus[h]*log(Q_plus[h]/Q_minus[h]) for h in range(m))
       == sum(P_plus[h]*log(P_plus[h]/P_minus[h]) for h in range(n))
       + sum(P_plus[h] for h in range(n))*log(5/3)/(16*L)""",
    given=[any_amplitude, _both_signs],
    variables={"P_plus": "sequence[0..n-1] of positive", "P_minus": "sequence[0..n-1] of positive"},
    title="One more answer adds its own divergence",
)


@additivity.proof
def _(p: Proof) -> None:
    p.have("m == 3*n", "m")
    single = p.use(one_round)
    p.let(
        "ratio(k) = log(P_plus[k]/P_minus[k])",
        "term(k, o) = P_plus[k]*chance[o,1]*(ratio(k) + log(chance[o,1]/chance[o,0]))",
    )
    p.let("before = P_plus[h // 3]/P_minus[h // 3]", "now = chance[h % 3, 1]/chance[h % 3, 0]")
    with p.goal("all(Q_minus[h] > 0 and Q_plus[h]/Q_minus[h] > 0 for h in range(m))"):
        chances = single[0].at("h % 3")
        for law, b in (("plus", 1), ("minus", 0)):
            p.have(f"Q_{law}[h] > 0", f"Q_{law}[h]", chances, f"P_{law}[h // 3]*chance[h % 3, {b}] > 0")
        p.done()
    p.summed(
        "all(Q_plus[h]*log(Q_plus[h]/Q_minus[h]) == term(h // 3, h % 3) for h in range(m))",
        "chance[h % 3, 0] > 0 and chance[h % 3, 1] > 0",
        powers.log_product("before", "now"),
        "Q_plus[h]",
        "Q_minus[h]",
    )
    grouped = p.use(codes.by_last_letter("n", "k, o: term(k, o)"))
    whole = p.have(
        "chance[0,1] + chance[1,1] + chance[2,1] == 1", "chance[0,1]", "chance[1,1]", "chance[2,1]"
    )
    p.done(grouped, "m", single[1], whole)


# The law of the answers of one block, under either sign.
one_block = Model(
    name="The answers in one block",
    given=[any_amplitude, histories],
    notation=[
        "T = L",
        "TV(t) = sum(abs(P[t,1,h] - P[t,0,h]) for h in range(N[t]))/2",
        "KL(t) = sum(P[t,1,h]*log(P[t,1,h]/P[t,0,h]) for h in range(N[t]))",
    ],
    define=[
        """P[t,b,h] = 1 if t == 0 else P[t-1, b, h // 3]*chance[h % 3, b]
           for t in range(0, T+1) for b in range(2) for h in range(N[t])""",
    ],
)

product_law = Claim(
    "thm:lower/product-law",
    """all(all(all(P[t,b,h] > 0 for h in range(N[t])) and sum(P[t,b,h] for h in range(N[t])) == 1
       for b in range(2)) for t in range(0, L+1))""",
    given=[one_block],
    title="The product law is a distribution with full support",
)


@product_law.proof
def _(p: Proof) -> None:
    p.use(codes.counts("3"))
    p.use(rare)
    positive = p.use(one_round)[0]
    with p.goal("all(all(chance[o,b] > 0 for o in range(3)) for b in range(2))") as chances:
        p.done(positive.at("o"), "b == 0 or b == 1")
    with p.induction(
        """all(all(all(P[t,b,h] > 0 for h in range(N[t])) and sum(P[t,b,h] for h in range(N[t])) == 1
           for b in range(2)) for t in range(0, L+1))""",
        base=["N[0] == 1", p.definition("P").at("0")],
    ) as laws:
        before = laws.previous.at("b")
        p.have("N[t] == 3*N[t-1] and N[t-1] >= 1", "N[t]")
        p.use(
            extension(n="N[t-1]", m="N[t]", P="h: P[t-1,b,h]", Q="h: P[t,b,h]"),
            before,
            p.definition("P").at("t", "b"),
        )
        with p.goal("all(P[t,b,h] > 0 for h in range(N[t]))"):
            p.done("P[t,b,h]", before[0].at("h // 3"), chances.at("b", "h % 3"))
        p.done()


def _one_round_on(p: Proof, lemma: Claim, laws: Fact) -> Fact:
    """A lemma about one more answer, for the product laws at round t."""
    p.have("N[t] == 3*N[t-1] and N[t-1] >= 1", "N[t]")
    return p.use(
        lemma(
            n="N[t-1]",
            m="N[t]",
            P_plus="h: P[t-1,1,h]",
            P_minus="h: P[t-1,0,h]",
            Q_plus="h: P[t,1,h]",
            Q_minus="h: P[t,0,h]",
        ),
        *(laws.at("t-1", b) for b in "01"),
        *(p.definition("P").at("t", b) for b in "01"),
    )


kl_identity = Claim(
    "thm:lower/kl-identity",
    "KL(L) == log(5/3)/16",
    given=[one_block],
    title="The divergence of a block does not depend on its length",
)


@kl_identity.proof
def _(p: Proof) -> None:
    p.use(codes.counts("3"))
    laws = p.use(product_law)
    with p.induction(
        "all(KL(t) == t*log(5/3)/(16*L) for t in range(0, L+1))", base=["N[0] == 1", "P[0,0,0]", "P[0,1,0]"]
    ) as divergence:
        p.done(_one_round_on(p, additivity, laws), laws.at("t-1", "1")[1])
    p.have("KL(L) == log(5/3)/16", divergence.at("L"))


kl = Claim(
    "thm:lower/kl",
    "KL(L) <= c",
    given=[one_block],
    constants={"c": Constant("lower.kl", "log(5/3)/16")},
    title="The divergence of a block, as a bound",
    note="A step of the paper's proof, which the proof of thm:lower does without.",
)


@kl.proof
def _(p: Proof) -> None:
    p.done(p.use(kl_identity), "log(5/3)/16 <= c")


tv = Claim(
    "thm:lower/tv",
    "TV(L) <= c",
    given=[one_block],
    constants={"c": Constant("lower.tv", "1/2", best="1/16")},
    title="The total variation of a block",
    equations=["eq:tv-block"],
)
better_tv = tv.at_best("thm:lower/tv-better", title="The total variation of a block is at most 1/16")
tv.proof(weakening(better_tv))


@better_tv.proof
def _(p: Proof) -> None:
    p.use(codes.counts("3"))
    p.use(rare)
    laws = p.use(product_law)
    with p.induction(
        "all(TV(t) <= 2*delta*t for t in range(0, L+1))", base=["N[0] == 1", "P[0,0,0]", "P[0,1,0]"]
    ) as variation:
        _one_round_on(p, subadditivity, laws)
    p.have("TV(L) <= 1/16", variation.at("L"), "delta")


exact_tv = Claim(
    "thm:lower/tv-exact",
    "one(1, 1, 1)/2 == 1/16 and two(2, 1, 1)/2 == 15/256 and three(3, 1, 1)/2 == 12719/221184",
    notation=[
        "up(L) = 5/(32*L)",
        "down(L) = 3/(32*L)",
        "silent(L) = 1 - 1/(4*L)",
        "none(L, x, y) = abs(x - y)",
        *(
            f"""{longer}(L, x, y) = {rest}(L, x*up(L), y*down(L)) + {rest}(L, x*down(L), y*up(L))
                + {rest}(L, x*silent(L), y*silent(L))"""
            for rest, longer in pairwise(["none", "one", "two", "three"])
        ),
    ],
    title="The total variation of a block of one, two and three rounds",
    note="Summed history by history: x and y are the probabilities so far under the two signs.",
)


@exact_tv.proof
def _(p: Proof) -> None:
    p.done()


pinsker = Claim(
    "thm:lower/pinsker",
    "TV(L) <= sqrt(KL(L)/2) and 0.126345 < sqrt(KL(L)/2) < 0.126346",
    given=[one_block],
    title="Pinsker's bound for a block, and its value",
    equations=["eq:tv-block"],
    note="A step of the paper's proof, which the proof of thm:lower does without. The inequality follows "
    "here from the smaller bound 1/16, not from Pinsker's inequality.",
)


@pinsker.proof
def _(p: Proof) -> None:
    p.use(better_tv)
    identity = p.use(kl_identity)
    p.have("KL(L) >= 0", identity)
    p.have(
        "all(P[L,0,h] > 0 and P[L,1,h] > 0 for h in range(N[L]))",
        *(p.use(product_law).at("L", b) for b in "01"),
    )
    p.have("0.126345 < sqrt(log(5/3)/32) < 0.126346")
    p.done(p.have("sqrt(KL(L)/2) == sqrt(log(5/3)/32)", identity))
