"""Optimistic AdaGrad (Lemmas H.4 and H.5), with the convention of Definition H.3."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from algorithms.domains import Domain
from algorithms.inputs import Array, InputError, columns, common_batch, finite
from algorithms.learner import DomainLearner
from algorithms.vectors import norm

HintRule = Callable[[int, Array], ArrayLike]
Hint = HintRule | ArrayLike | None


class OptimisticAdaGrad(DomainLearner):
    """x_t = Π_X(x̂_t − η_t h_t) and x̂_{t+1} = Π_X(x̂_t − η_t g_t), with η_t = scale / √Ṽ_{t−1}.

    Ṽ sums ‖g − h‖². The hint h_t defaults to g_{t−1}, with g_0 = 0. `hint` may be a function of
    (t, g_{t−1}), called once before round t is played, or all hints in advance: (T, d) or (batch, T, d).
    `scale` defaults to D/√2.
    """

    def __init__(
        self, domain: Domain, x0: ArrayLike | None = None, scale: ArrayLike | None = None, hint: Hint = None
    ) -> None:
        super().__init__(domain, x0)
        self._scale = self._per_expert("scale", domain.diameter / math.sqrt(2) if scale is None else scale)
        self._rule = hint if hint is None or callable(hint) else self._listed(finite("hint", hint))
        self._x_hat = self._x0.repeat(self._experts, axis=1)
        self._root_V: Array = np.zeros((1, 1))
        self._previous: Array = np.zeros((self.dimension, 1))
        self._played: tuple[Array, Array] | None = None

    @property
    def x_hat(self) -> Array:
        """x̂_t for the coming round t."""
        return self._export_experts(self._x_hat)

    @property
    def root_V(self) -> Array:
        """√Ṽ over the rounds played."""
        return self._export(self._root_V[0])

    @property
    def hint(self) -> Array:
        """h_t for the coming round t."""
        self.predict()
        return self._export(self._hint_and_iterates()[0])

    def _listed(self, hints: Array) -> HintRule:
        if hints.ndim not in (2, 3) or hints.shape[-1] != self.dimension or not hints.size:
            d = self.dimension
            raise InputError(f"hint has shape {hints.shape}, but must have shape (T, {d}) or (batch, T, {d})")
        if hints.ndim == 3:
            self.batch = common_batch("hint", self.batch, len(hints))
        self.horizon = horizon = hints.shape[-2]
        return lambda t, previous: hints[..., t - 1, :] if t <= horizon else np.zeros_like(previous)

    def _set_batch(self, batch: int | None) -> None:
        super()._set_batch(batch)
        if self._played is not None and self._played[0].shape[-1] not in (1, batch):
            self._played = None  # The first round of a batch failed, and this hint was for that batch.

    def _next_hint(self) -> Array:
        if self._rule is None:
            return self._previous
        t = self.rounds + 1
        name = f"the hint of round {t}"
        h, batch = columns(name, finite(name, self._rule(t, self._export(self._previous))), self.dimension)
        self._require_batch(name, batch)
        if np.abs(h).max() > self._capacity / t:
            raise InputError(f"{name} would overflow: its entries must be below {self._capacity / t:.1e}")
        return h

    def _hint_and_iterates(self) -> tuple[Array, Array]:
        if self._played is None:
            h = self._next_hint()
            self._played = h, self._proximal_step(h)
        return self._played

    def _iterates(self) -> Array:
        return self._hint_and_iterates()[1]

    def _step(self, g: Array) -> None:
        h, _ = self._hint_and_iterates()
        self._x_hat = self._proximal_step(g)
        self._root_V = np.hypot(self._root_V, norm(g - h))
        self._previous, self._played = g, None

    def _proximal_step(self, v: Array) -> Array:
        """Π_X(x̂_t − η_t v), or its limit as η_t → ∞ where Ṽ_{t−1} = 0."""
        v, started = v[:, None], self._root_V > 0
        move = self.domain._move(v, self._scale, np.where(started, self._root_V, np.inf))
        x = self._project(self._x_hat - move)
        return x if started.all() else np.where(started, x, self.domain._minimiser(v, self._x_hat))
