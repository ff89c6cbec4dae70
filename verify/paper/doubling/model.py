"""The doubling algorithm as recurrences: a copy of Algorithm 1 for each epoch."""

from algorithms import Doubling, play
from verify import Claim, Fact, Model, Proof
from verify.library import dyadic, grids
from verify.paper.setting import oracle, regret, start

_ROUNDS = "for s in range(1, span(kappa)+1) for k in range(1, kappa+1)"
_EXPERTS = "for i in range(1, experts(k)+1)"
_STARTS = f"for k in range(1, kappa+1) {_EXPERTS}"

# Copy k has its own clock: its round s is round s + before(k). It plays z[s,k] and receives h[s,k], which is
# zero after round T. Only its first span(k) rounds are used.
doubling = Model(
    name="Algorithm 1 with doubling",
    given=[start, oracle, dyadic.epochs],
    variables={"T": "integer>=2"},
    notation=["kappa = epoch(T)", "experts(k) = ceil(log2(span(k))) + 1", "M = ceil(log2(T)) + 1"],
    define=[
        "x[1] = x0",
        "x[t] = z[t - before(epoch(t)), epoch(t)] for t in range(2, T+1)",
        f"""h[s,k] = grad(ell[s + before(k)], z[s,k]) + epsilon[s + before(k)] if s + before(k) <= T else 0
            {_ROUNDS}""",
        "L[1] = 1",
        "L[i] = 2*L[i-1] for i in range(2, M+1)",
        f"V[0,k,i] = 0 {_STARTS}",
        f"V[s,k,i] = (0 if (s-1) % L[i] == 0 else V[s-1,k,i]) + norm(h[s,k])**2 {_ROUNDS} {_EXPERTS}",
        f"y[1,k,i] = x0 {_STARTS}",
        f"""y[s+1,k,i] = x0 if s % L[i] == 0 else y[s,k,i] if V[s,k,i] == 0
            else proj(X, y[s,k,i] - D/sqrt(2)/sqrt(V[s,k,i])*h[s,k]) {_ROUNDS} {_EXPERTS}""",
        f"z[s,k] = sum(w[s,k,i]*y[s,k,i] {_EXPERTS}) {_ROUNDS}",
        f"m[s,k,i] = dot(h[s,k], y[s,k,i] - z[s,k]) {_ROUNDS} {_EXPERTS}",
        f"S[0,k,i] = 0 {_STARTS}",
        f"S[s,k,i] = S[s-1,k,i] + m[s,k,i] {_ROUNDS} {_EXPERTS}",
        f"""w[s,k,i] = 1/experts(k) if lam[s,k] == 0 else 1/experts(k)*exp(-S[s-1,k,i]/lam[s,k])
            / sum(1/experts(k)*exp(-S[s-1,k,j]/lam[s,k]) for j in range(1, experts(k)+1))
            {_ROUNDS} {_EXPERTS}""",
        f"""delta[s,k] = sum(1/experts(k)*m[s,k,i] {_EXPERTS}) - min(m[s,k,i] {_EXPERTS})
            if lam[s,k] == 0 else sum(w[s,k,i]*m[s,k,i] {_EXPERTS})
            + lam[s,k]*log(sum(w[s,k,i]*exp(-m[s,k,i]/lam[s,k]) {_EXPERTS})) {_ROUNDS}""",
        "lam[1,k] = 0 for k in range(1, kappa+1)",
        f"lam[s+1,k] = lam[s,k] + delta[s,k]/log(experts(k)) {_ROUNDS}",
    ],
    code=lambda values: {"x": play(Doubling(values["X"], values["x0"]), values["g"]).iterates[: values["T"]]},
)

run = Model(given=[doubling, regret])

# The comparator stays put after round T.
by_epochs = Model(
    given=[run],
    notation=[
        "own_u(k, s) = u[min(s + before(k), T)]",
        "epoch_regret(k) = sum(dot(h[s,k], z[s,k] - own_u(k, s)) for s in range(1, span(k)+1))",
    ],
)

# Copy k, as values for a claim about Algorithm 1. `enter_epoch` says what `held` is.
COPY = {
    "T": "span(k)",
    "u": "held",
    "x": "s: z[s,k]",
    "g": "s: h[s,k]",
    **{name: f"s: {name}[s,k]" for name in ("lam", "delta")},
    **{name: f"s, i: {name}[s,k,i]" for name in ("V", "y", "m", "S", "w")},
}


def enter_epoch(p: Proof, epochs: Fact) -> Fact:
    """Show that copy k has a horizon and a comparator, from the fact `layout`. Returns its sizes."""
    p.let("held[s] = own_u(k, s)")
    sizes = p.have(
        "2 <= span(k) <= span(kappa) and span(k) == 2**k and 2 <= experts(k) <= M", epochs[3].at("k")
    )
    p.have("all(held[s] in X for s in range(1, span(k)+1))", "1 <= min(s + before(k), T) <= T")
    return sizes


layout = Claim(
    "prop:doubling/epochs",
    """kappa >= 1 and span(kappa) <= T and M >= 2
       and all(2 <= span(k) <= span(kappa) and span(k) == 2**k and 2 <= experts(k) <= M
               and log(experts(k)) > 0 for k in range(1, kappa+1))
       and all(1 <= epoch(t) <= kappa and 1 <= t - before(epoch(t)) <= span(epoch(t)) <= span(kappa)
               for t in range(2, T+1))""",
    given=[dyadic.epochs],
    variables={"T": "integer>=2"},
    notation=doubling.notation,
    title="Each round lies in one epoch, and no epoch is longer than the horizon",
)


@layout.proof
def _(p: Proof) -> None:
    one = p.have("log2(2) == 1")
    p.have("log2(T) >= 1", grids.log2_monotone("2", "T"), one)
    p.have("kappa >= 1 and M >= 2")
    p.use(dyadic.located("T"))
    with p.goal(
        """all(2 <= span(k) <= span(kappa) and span(k) == 2**k and 2 <= experts(k) <= M
           and log(experts(k)) > 0 for k in range(1, kappa+1))"""
    ):
        p.use(dyadic.doubles("k-1"))
        p.use(dyadic.doubles("k"))
        p.use(dyadic.growing("k", "kappa"))
        p.use(grids.log2_monotone("2", "span(k)"))
        p.use(grids.log2_monotone("span(k)", "T"))
        p.have("2 <= experts(k) <= M")
    with p.goal(
        """all(1 <= epoch(t) <= kappa and 1 <= t - before(epoch(t)) <= span(epoch(t)) <= span(kappa)
           for t in range(2, T+1))"""
    ):
        p.use(dyadic.located("t"))
        p.use(grids.log2_monotone("2", "t"))
        p.use(grids.log2_monotone("t", "T"))
        p.have("1 <= epoch(t) <= kappa")
        p.use(dyadic.growing("epoch(t)", "kappa"))


state = Claim(
    "prop:doubling/state",
    f"all(V[s,k,i] >= 0 and w[s,k,i] > 0 {_ROUNDS} {_EXPERTS})",
    given=[doubling],
    title="The doubling algorithm is well defined",
)


@state.proof
def _(p: Proof) -> None:
    known = p.use(layout)
    with p.induction("all(L[i] >= 1 for i in range(1, M+1))"):
        p.done("L[i]")
    with p.induction(f"all(V[s,k,i] >= 0 for s in range(0, span(kappa)+1) {_STARTS})"):
        p.done("V[s,k,i]")
    with p.goal(f"all(w[s,k,i] > 0 {_ROUNDS} {_EXPERTS})"):
        p.done(known[3].at("k"), "w[s,k,i]")
