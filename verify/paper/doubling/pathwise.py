"""The data-dependent bound under doubling, as a sum over the epochs: the last sentence of Proposition G.1."""

from verify import Claim, Model, Proof, use_copy
from verify.library import geometry
from verify.paper import pathwise
from verify.paper.doubling import model
from verify.paper.doubling.guarantee import additive
from verify.paper.master import MASTER

own_sums = Model(
    given=[model.own_terms],
    notation=[
        "own_energy(k, m, n) = sum(norm(h[s,k])**2 for s in range(m, n+1))",
        "own_path(k, m, n) = sum(norm(own_u(k, s) - own_u(k, s-1)) for s in range(m+1, n+1))",
    ],
)

# The terms of Theorem 5.2 on the clock of copy k.
_bounds = Model(
    given=[model.by_epochs, own_sums],
    constants={"c": MASTER},
    notation=[
        """own_cost(k, L) = sum(sqrt(own_energy(k, (b-1)*L + 1, min(b*L, span(k))))
           *(D + own_path(k, (b-1)*L + 1, min(b*L, span(k)))) for b in range(1, ceil(span(k)/L)+1))""",
        """epoch_bound(k) = sqrt(2)*min(own_cost(k, L[i]) for i in range(1, experts(k)+1))
           + c*D*sqrt((4 + log(experts(k)))*own_energy(k, 1, span(k)))""",
    ],
)

summed = Claim(
    "prop:doubling/pathwise",
    "linear_regret(T) <= D*norm(g[1]) + sum(epoch_bound(k) for k in range(1, kappa+1))",
    given=[_bounds],
    part=True,
    title="Theorem 5.2 holds as the sum of its epochwise bounds",
    note="Potentials and paths are measured inside each epoch. The last epoch is padded with zero gradients "
    "and a comparator that stays put. Round 1 has no copy of Algorithm 1, and costs at most D‖g₁‖.",
)


@summed.proof
def _(p: Proof) -> None:
    layout = p.use(model.layout)
    p.use(model.state)
    with p.induction("all(L[i] >= 1 for i in range(1, M+1))"):
        p.done("L[i]")
    with p.goal("all(epoch_regret(k) <= epoch_bound(k) for k in range(1, kappa+1))") as each:
        model.enter_epoch(p, layout)
        p.have("2 <= experts(k) <= M", layout[3].at("k"))
        p.done(use_copy(p, pathwise.pathwise(**model.COPY), why="each copy is a run of Algorithm 1"))
    p.summed(each)
    first_round(p)
    p.done(additive)


def first_round(p: Proof) -> None:
    p.have(
        "dot(g[1], x[1] - u[1]) <= D*norm(g[1])",
        geometry.cauchy_schwarz("g[1]", "x[1] - u[1]"),
        why="Cauchy-Schwarz in round 1",
    )
