"""Two ways to run without a horizon (Appendix G)."""

import copy

import numpy as np
from numpy.typing import ArrayLike

from algorithms.descent import AdaGrad
from algorithms.domains import Domain
from algorithms.inputs import LARGEST_COUNT, Array, count
from algorithms.learner import DomainLearner
from algorithms.pool import Pool
from algorithms.pools import restart_pool


class Doubling(DomainLearner):
    """Proposition G.1: x0 in round 1, then a fresh Algorithm 1 on each epoch [2^k, 2^(k+1) − 1]."""

    def __init__(self, domain: Domain, x0: ArrayLike | None = None) -> None:
        super().__init__(domain, x0)
        self._pool: Pool | None = None
        self._capacity = min(self._fresh_pool(length)._capacity for length in (2, LARGEST_COUNT))

    @property
    def pool(self) -> Pool | None:
        """A snapshot of the coming round's Algorithm 1; None in round 1."""
        return copy.deepcopy(self._pool)

    def _fresh_pool(self, length: int) -> Pool:
        return restart_pool(self.domain, length, self._export(self._x0[:, 0]))

    def _iterates(self) -> Array:
        return self._x0 if self._pool is None else self._pool._iterates()

    def _step(self, g: Array) -> None:
        following = self.rounds + 2
        if self._pool is None or following.bit_count() == 1:
            self._pool = self._fresh_pool(following)
        else:
            self._pool._advance(g)


class ClonedPool(AdaGrad):
    """Remark G.3: Algorithm 1's experts for every horizon at once, kept as ⌈log₂ t⌉ + 1 trajectories.

    `predict` gives one row for each trajectory. There is no master: the paper has none for a growing pool.
    """

    _grows = True

    def __init__(self, domain: Domain, x0: ArrayLike | None = None) -> None:
        super().__init__(domain, x0, block_length=[1])

    def expert(self, i: int) -> Array:
        """The iterate of E_i, whose blocks have length 2^i. Experts yet to restart equal the top one."""
        return self._export(self._iterates()[:, min(count("i", i, least=0), self._experts - 1)])

    def _step(self, g: Array) -> None:
        if self.rounds + 1 == self._lengths[-1, 0]:
            self._clone_top()
        super()._step(g)

    def _clone_top(self) -> None:
        """The top expert restarts after this round. Its clone, with twice the block length, goes on."""
        rows = [*range(self._experts), -1]
        self._x, self._root_V = self._x[:, rows], self._root_V[rows]
        self._lengths = np.vstack([self._lengths, 2 * self._lengths[-1]])
        self._experts += 1
