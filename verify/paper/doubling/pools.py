"""Doubling over the second-order and optimistic pools: the last sentence of Proposition G.1."""

from collections.abc import Callable
from typing import Any

import algorithms
from verify import Claim, Model, Proof, use_copy
from verify.paper.doubling import model
from verify.paper.doubling.copies import ROUNDS, Copies
from verify.paper.doubling.guarantee import any_copies
from verify.paper.doubling.pathwise import first_round, own_sums
from verify.paper.implementations import States, Values
from verify.paper.master import MASTER
from verify.paper.setting import any_gradients
from verify.paper.variants import pathwise, pools


def _afresh(pool: Callable[..., Any], **sequences: str) -> Callable[[Values], States]:
    def code(values: Values) -> States:
        plays = [values["x0"]]
        while (length := len(plays) + 1) <= values["T"]:
            rounds = slice(length - 1, 2 * length - 1)
            extra = {parameter: values[name][rounds] for parameter, name in sequences.items()}
            learner = pool(values["X"], length, values["x0"], **extra)
            plays += list(algorithms.play(learner, values["g"][rounds]).iterates[: len(values["g"][rounds])])
        return {"x": plays}

    return code


_second_order = Copies(pools.second_order_pool)
_optimistic = Copies(pools.optimistic_pool, names={"z": "z_hat", "h": "own_hint"})

_any_run = Model(
    given=[any_gradients, model.fed, model.schedule, own_sums],
    notation=["own_Lambda(k) = 1 + own_path(k, 1, span(k))/D"],
    constants={"c": MASTER},
)
_SUM = "linear_regret(T) <= D*norm(g[1]) + sum(epoch_bound(k) for k in range(1, kappa+1))"
_NOTE = (
    "Pathwise, on any gradients. Potentials and paths are measured inside each epoch, and the last epoch is "
    "padded as in prop:doubling/pathwise."
)

second_order_doubling = Model(
    name="The second-order pool with doubling",
    given=[_any_run, _second_order.model],
    code=_afresh(algorithms.second_order_pool),
)

second_order = Claim(
    "prop:doubling/second-order",
    _SUM,
    given=[second_order_doubling],
    notation=[
        """epoch_bound(k) = (c2*sqrt(own_Lambda(k)) + c*sqrt(4 + log(experts(k))))
           *D*sqrt(own_energy(k, 1, span(k)))"""
    ],
    constants={"c2": pathwise.SECOND_ORDER},
    part=True,
    title="Theorem H.2 holds as the sum of its epochwise bounds",
    note=_NOTE,
)

optimistic_doubling = Model(
    name="The optimistic pool with doubling",
    given=[_any_run, _optimistic.model],
    variables={"hint": "sequence[T] of vector[d]"},
    define=[f"own_hint[s,k] = hint[s + before(k)] if s + before(k) <= T else 0 {ROUNDS}"],
    code=_afresh(algorithms.optimistic_pool, hint="hint"),
)

optimistic = Claim(
    "prop:doubling/optimistic",
    _SUM,
    given=[optimistic_doubling],
    notation=[
        "own_error(k) = sum(norm(h[s,k] - own_hint[s,k])**2 for s in range(1, span(k)+1))",
        """epoch_bound(k) = c0*D*sqrt(own_error(k)*own_Lambda(k))
           + c*D*sqrt((4 + log(experts(k)))*own_energy(k, 1, span(k)))""",
    ],
    constants={"c0": pathwise.C0},
    part=True,
    title="Theorem H.6 holds as the sum of its epochwise bounds",
    note=_NOTE,
)


def _epoch_by_epoch(p: Proof, copies: Copies, theorem: Claim, potential: str) -> None:
    layout = p.use(model.layout)
    with p.goal("all(experts(k) >= 2 and log(experts(k)) > 0 for k in range(1, kappa+1))") as sizes:
        p.have("span(k) >= 2", layout[3].at("k"))
        p.have("experts(k) >= 2", "log2(4*span(k)) > 0")
    with p.induction(
        f"all({potential}[s,k] >= 0 for s in range(0, span(kappa)+1) for k in range(1, kappa+1))"
    ):
        p.done(f"{potential}[s,k]")
    with p.goal(f"all(w[s,k,i] > 0 {ROUNDS} for i in range(1, experts(k)+1))"):
        p.done(sizes.at("k"), "w[s,k,i]")
    with p.goal("all(epoch_regret(k) <= epoch_bound(k) for k in range(1, kappa+1))") as each:
        model.enter_epoch(p, layout)
        copy = theorem(T="span(k)", u="held", **copies.values())
        p.done(use_copy(p, copy, why="each copy is a run of the pool")[1])
    p.summed(each)
    first_round(p)
    p.done(p.use(any_copies, p.definition("h")))


second_order.proof(lambda p: _epoch_by_epoch(p, _second_order, pathwise.second_order, "U"))
optimistic.proof(lambda p: _epoch_by_epoch(p, _optimistic, pathwise.optimistic, "W"))
