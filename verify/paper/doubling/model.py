"""The doubling algorithm as recurrences: a copy of Algorithm 1 for each epoch."""

from algorithms import Doubling, play
from verify import Claim, Fact, Model, Proof
from verify.library import dyadic, grids
from verify.paper.doubling.copies import EXPERTS, ROUNDS, Copies, epochs
from verify.paper.models import restart_pool
from verify.paper.setting import any_gradients, oracle, regret, start

_STARTS = f"for k in range(1, kappa+1) {EXPERTS}"

# Copy k has its own clock: its round s is round s + before(k). It plays z[s,k] and receives h[s,k], which is
# zero after round T. Only its first span(k) rounds are used.
schedule = Model(
    name="The doubling schedule",
    given=[start, epochs],
    variables={"T": "integer>=2"},
    define=["x[1] = x0", "x[t] = z[t - before(epoch(t)), epoch(t)] for t in range(2, T+1)"],
)
_FED = f"h[s,k] = {{}} if s + before(k) <= T else 0 {ROUNDS}"
fed = Model(name="The gradients of each epoch", define=[_FED.format("g[s + before(k)]")])

restart_copies = Copies(restart_pool, shared=["L"])

doubling = Model(
    name="Algorithm 1 with doubling",
    given=[schedule, oracle, restart_copies.model],
    define=[_FED.format("grad(ell[s + before(k)], z[s,k]) + epsilon[s + before(k)]")],
    code=lambda values: {"x": play(Doubling(values["X"], values["x0"]), values["g"]).iterates[: values["T"]]},
)

run = Model(given=[doubling, regret])

# The comparator stays put after round T.
own_terms = Model(
    given=[regret],
    notation=[
        "own_u(k, s) = u[min(s + before(k), T)]",
        "epoch_regret(k) = sum(dot(h[s,k], z[s,k] - own_u(k, s)) for s in range(1, span(k)+1))",
    ],
)
by_epochs = Model(given=[run, own_terms])

# Copy k, as values for a claim about Algorithm 1. `enter_epoch` says what `held` is.
COPY = {"T": "span(k)", "u": "held", **restart_copies.values()}


def enter_epoch(p: Proof, layout: Fact) -> Fact:
    """Show that copy k has a horizon and a comparator, from the fact `layout`. Returns its sizes."""
    p.let("held[s] = own_u(k, s)")
    sizes = p.have("2 <= span(k) <= span(kappa) and span(k) == 2**k", layout[3].at("k"))
    p.have("all(held[s] in X for s in range(1, span(k)+1))", "1 <= min(s + before(k), T) <= T")
    return sizes


layout = Claim(
    "prop:doubling/epochs",
    """kappa >= 1 and span(kappa) <= T and M >= 2
       and all(2 <= span(k) <= span(kappa) and span(k) == 2**k and 2 <= experts(k) <= M
               and log(experts(k)) > 0 for k in range(1, kappa+1))
       and all(1 <= epoch(t) <= kappa and 1 <= t - before(epoch(t)) <= span(epoch(t)) <= span(kappa)
               for t in range(2, T+1))""",
    given=[epochs],
    variables={"T": "integer>=2"},
    notation=restart_copies.model.notation,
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


more_epochs = Claim(
    "prop:doubling/more-epochs",
    "epoch(T) <= epoch(T_long) and span(epoch(T)) <= span(epoch(T_long)) and log2(T) <= log2(T_long)",
    given=[dyadic.epochs],
    variables={"T": "integer>=2", "T_long": "integer>=T"},
    title="A longer run has at least as many epochs",
)


@more_epochs.proof
def _(p: Proof) -> None:
    p.use(grids.log2_monotone("T", "T_long"))
    p.use(dyadic.located("T"))
    p.have("epoch(T) <= epoch(T_long)")
    p.use(dyadic.growing("epoch(T)", "epoch(T_long)"))


state = Claim(
    "prop:doubling/state",
    f"all(V[s,k,i] >= 0 and w[s,k,i] > 0 {ROUNDS} {EXPERTS})",
    given=[doubling],
    title="The doubling algorithm is well defined",
)
defined = Claim(
    "prop:doubling/defined",
    state.claim,
    given=[any_gradients, fed, schedule, restart_copies.model],
    title="The doubling algorithm is well defined on any gradients",
)


@state.proof
@defined.proof
def _(p: Proof) -> None:
    known = p.use(layout)
    with p.induction("all(L[i] >= 1 for i in range(1, M+1))"):
        p.done("L[i]")
    with p.induction(f"all(V[s,k,i] >= 0 for s in range(0, span(kappa)+1) {_STARTS})"):
        p.done("V[s,k,i]")
    with p.goal(f"all(w[s,k,i] > 0 {ROUNDS} {EXPERTS})"):
        p.done(known[3].at("k"), "w[s,k,i]")


answers = Claim(
    "prop:doubling/answers",
    f"all(h[s,k] == (g[s + before(k)] if s + before(k) <= T else 0) {ROUNDS} if s <= span(k))",
    given=[doubling],
    title="Each copy receives the oracle's answers at the points played",
)


@answers.proof
def _(p: Proof) -> None:
    known = p.use(layout)
    p.use(state)
    p.intro()
    p.have("2 <= span(k) <= span(kappa)", known[3].at("k"))
    p.let("t = s + before(k)")
    with p.case("t > T"):
        p.done("h[s,k]")
    played = p.have("x[t] == z[s,k]", dyadic.unique("t", "k"), "x[t]")
    p.done(played, "g[t]", "h[s,k]")
