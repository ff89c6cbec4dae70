"""Experts that share one gradient, mixed by a master (Lemma B.5)."""

import copy
import math
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from algorithms.domains import Domain
from algorithms.inputs import Array, InputError, columns, common_batch, count
from algorithms.learner import DomainLearner, Learner, Player
from algorithms.masters import AdaHedge, Master
from algorithms.vectors import inner

# A scale-free master turns any difference of losses into weights of order one, rounding noise included.
# So an expert this close to the leader, relative to the domain's and the gradient's size, is tied with it.
TIE = 64 * sys.float_info.epsilon


class Pool(DomainLearner):
    """Plays x_t = Σ w_{t,i} x_t^(i) and gives the master the losses m_{t,i} = ⟨g_t, x_t^(i) − x_t⟩.

    An expert is any unused learner on the domain, a family of them, or an object with `predict` and
    `update`. The master defaults to AdaHedge with the uniform prior and α² = ln M. From here on only
    the pool may update them.
    """

    def __init__(
        self,
        domain: Domain,
        experts: Sequence[Player],
        master: Master | None = None,
        horizon: int | None = None,
    ) -> None:
        super().__init__(domain, None)
        if not isinstance(experts, Sequence) or not experts or len(set(map(id, experts))) < len(experts):
            raise InputError("experts must be a list of one or more learners, each listed once")
        self._members = [_member(domain, expert, f"experts[{i}]") for i, expert in enumerate(experts)]
        # Only an outsider can fail in mid-round, so outsiders step before anything else has changed.
        self._stepping_order = sorted(self._members, key=lambda member: not isinstance(member, _Outsider))
        size = sum(member._experts for member in self._members)
        self._master = AdaHedge(size) if master is None else master
        if not isinstance(self._master, Master) or self._master.dimension != size or self._master.rounds:
            raise InputError(f"master must be an unused AdaHedge or Hedge over the pool's {size} experts")
        parts: list[Learner] = [*self._members, self._master]
        for part in parts:
            self.batch = common_batch("the master or an expert", self.batch, part.batch)
        horizons = [None if horizon is None else count("horizon", horizon), *(part.horizon for part in parts)]
        self.horizon = min(filter(None, horizons), default=None)
        largest_loss = domain._magnitude * math.sqrt(self.dimension)
        self._capacity = min(self._master._capacity / largest_loss, *(m._capacity for m in self._members))
        self._tie = np.array(TIE * domain._magnitude)
        self._last: tuple[Array, Array] = self._master._w, np.zeros_like(self._master._w)
        self._set_batch(self.batch)

    @property
    def expert_iterates(self) -> Array:
        """x_t^(i) for the coming round t: shape (M, d), or (batch, M, d)."""
        self.predict()
        return self._export(self._gather())

    @property
    def weights(self) -> Array:
        """w_t for the coming round t."""
        return self._export(self._master._w)

    @property
    @np.errstate(under="ignore")
    def meta_losses(self) -> Array:
        """m of the last round played; 0 before the first."""
        return self._export(self._meta_losses())

    @property
    def master(self) -> Master:
        """A snapshot of the master. Updating it leaves the pool alone."""
        master = copy.copy(self._master)
        master.batch = self.batch
        return master

    def _set_batch(self, batch: int | None) -> None:
        super()._set_batch(batch)
        for member in self._members:
            member._set_batch(batch)
        self._round: tuple[Array, Array] | None = None

    def _gather(self) -> Array:
        blocks = [self._for_every_run(member._iterates()) for member in self._members]
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=1)

    def _mixture_and_offsets(self) -> tuple[Array, Array]:
        """x_t, and each expert's offset from the leader, which is exactly 0 wherever they agree."""
        if self._round is None:
            points = self._gather()
            leader = self._master._of_leader(points)
            offsets = points - leader
            self._round = leader + inner(self._master._w[:, None], offsets.swapaxes(0, 1))[:, None], offsets
        return self._round

    def _iterates(self) -> Array:
        return self._mixture_and_offsets()[0]

    def _step(self, g: Array) -> None:
        excess = self._excess_losses(g)
        for member in self._stepping_order:
            member._advance(g)
        self._last, self._round = (self._master._w, excess), None
        self._master._advance(excess if self._master._ignores_shifts else self._meta_losses())

    def _excess_losses(self, g: Array) -> Array:
        """m_i − m_leader = ⟨g, x^(i) − x^(leader)⟩, with ties made exact."""
        _, offsets = self._mixture_and_offsets()
        g = self.domain._along(g[:, None], offsets)
        excess = inner(g, offsets)
        # A coordinate in which an expert equals the leader adds no noise, however large the gradient there.
        noise = self._tie * inner(np.abs(g), offsets.astype(bool).astype(float))
        distinct: NDArray[np.bool_] = np.abs(excess) > noise
        return excess * distinct

    def _meta_losses(self) -> Array:
        w, excess = self._last
        return excess - inner(w, excess)


def _member(domain: Domain, expert: Player, name: str) -> DomainLearner:
    if not isinstance(expert, DomainLearner):
        if not (hasattr(expert, "predict") and hasattr(expert, "update")):
            raise InputError(f"{name} must have the methods predict and update")
        return _Outsider(domain, expert, name)
    if expert.domain != domain:
        raise InputError(f"{name} plays in {expert.domain}, but the pool in {domain}")
    if expert.rounds:
        raise InputError(f"{name} has already been updated")
    if expert._grows:
        raise InputError(f"{name} gains experts as it runs, but a master needs a fixed number")
    return expert


class _Outsider(DomainLearner):
    """An expert known only by its public methods."""

    def __init__(self, domain: Domain, player: Player, name: str) -> None:
        super().__init__(domain, None)
        self._player, self._name = player, name

    def _iterates(self) -> Array:
        name = f"the prediction of {self._name}"
        x, batch = columns(name, self.domain._members(name, self._player.predict()), self.dimension)
        self._require_batch(name, batch)
        return x[:, None]

    def _step(self, g: Array) -> None:
        self._player.update(self._export(g))
