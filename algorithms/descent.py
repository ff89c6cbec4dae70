"""Projected gradient descent, x_{t+1} = Π_X(x_t − η_t g_t), under the paper's three stepsize rules."""

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms.domains import Domain
from algorithms.inputs import LARGEST_COUNT, Array, InputError, count
from algorithms.learner import DomainLearner
from algorithms.vectors import NEARLY_ZERO, hypot, norm

BlockLength = int | Sequence[int] | NDArray[np.int64] | None


class Descent(DomainLearner):
    """Gradient descent that returns to x0 after every `block_length` rounds."""

    def __init__(self, domain: Domain, x0: ArrayLike | None, block_length: BlockLength) -> None:
        super().__init__(domain, x0)
        lengths = np.array(LARGEST_COUNT if block_length is None else block_length, dtype=object)
        if lengths.ndim > 1 or not lengths.size:
            raise InputError(f"block_length has shape {lengths.shape}, not () or (experts,)")
        if lengths.ndim:
            self._set_experts("block_length", len(lengths))
        self._lengths = np.array([[count("block_length", length)] for length in lengths.flat])
        self._x = self._x0

    def _iterates(self) -> Array:
        return self._x if self.rounds else self._x0.repeat(self._experts, axis=1)

    def _step(self, g: Array) -> None:
        self._x = self._project(self._iterates() - self._move(g[:, None]))
        self._restart(self._block_ends(self.rounds + 1))

    def _block_ends(self, t: int) -> NDArray[np.bool_]:
        """For each expert, whether round t is the last of a block."""
        return np.logical_not(t % self._lengths)  # type: ignore[no-any-return]

    def _restart(self, which: NDArray[np.bool_]) -> None:
        self._x = np.where(which, self._x0, self._x)

    @abstractmethod
    def _move(self, g: Array) -> Array:
        """η_t g_t."""


class AdaGrad(Descent):
    """AdaGrad-Norm: η_t = scale / √V_t, where V_t sums ‖g‖² over the block so far (Lemmas 5.1 and H.1).

    `scale` defaults to D/√2. Without a `block_length` it never restarts.
    """

    def __init__(
        self,
        domain: Domain,
        x0: ArrayLike | None = None,
        block_length: BlockLength = None,
        scale: ArrayLike | None = None,
    ) -> None:
        super().__init__(domain, x0, block_length)
        self._scale = self._per_expert("scale", domain.diameter / math.sqrt(2) if scale is None else scale)
        # √V rather than V, which overflows for gradients past 1e154.
        self._root_V: Array = np.zeros((self._experts, 1))

    @property
    def root_V(self) -> Array:
        """√V over the rounds played in the current block: 0 just after a restart."""
        return self._export_experts(self._root_V)

    def _move(self, g: Array) -> Array:
        self._accumulate(g)
        return self._normalise(g)

    def _accumulate(self, g: Array) -> None:
        self._root_V = hypot(self._root_V, norm(g))

    def _normalise(self, g: Array) -> Array:
        # Where V = 0 the gradient is 0 too, so this skips the update.
        return self.domain._move(g, self._scale, np.maximum(self._root_V, NEARLY_ZERO))

    def _restart(self, which: NDArray[np.bool_]) -> None:
        super()._restart(which)
        self._root_V = np.where(which, 0.0, self._root_V)


class OGD(Descent):
    """Online gradient descent with the fixed stepsize η = `step` (Lemma D.1)."""

    def __init__(self, domain: Domain, step: ArrayLike, x0: ArrayLike | None = None) -> None:
        super().__init__(domain, x0, None)
        self._eta = self._per_expert("step", step)

    def _move(self, g: Array) -> Array:
        return self.domain._move(g, self._eta, 1.0)


class StronglyConvexOGD(Descent):
    """η_s = 1/(μ s) in round s of a block."""

    def __init__(
        self, domain: Domain, mu: ArrayLike, block_length: BlockLength, x0: ArrayLike | None
    ) -> None:
        super().__init__(domain, x0, block_length)
        self._mu = self._per_expert("mu", mu)

    def _move(self, g: Array) -> Array:
        s = self.rounds % self._lengths + 1
        return self.domain._move(g, 1 / s, self._mu)


def strongly_convex_ogd(
    domain: Domain, mu: ArrayLike, block_length: BlockLength = None, x0: ArrayLike | None = None
) -> StronglyConvexOGD:
    """Restarted OGD for μ-strongly convex losses (Proposition I.1)."""
    return StronglyConvexOGD(domain, mu, block_length, x0)
