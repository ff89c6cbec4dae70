"""Exponential weights over M experts. Their "gradients" are loss vectors and their iterates weights."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms.inputs import Array, InputError, columns, common_batch, count, positive
from algorithms.learner import Learner
from algorithms.vectors import NEARLY_ZERO, inner, least, total

PRIOR_SUM_SLACK = 1e-9


class Master(Learner):
    """w_{t,i} ∝ π_i exp(−S_{t−1,i} / λ_t), where S sums the losses. A subclass says how λ grows."""

    # Whether adding one number to every expert's loss changes nothing.
    _ignores_shifts = False

    def __init__(self, experts: int, prior: ArrayLike | None) -> None:
        super().__init__(count("experts", experts))
        pi = positive("prior", np.full(experts, 1 / experts) if prior is None else prior)
        pi, self.batch = columns("prior", pi, experts)
        sums = pi.sum(axis=0)
        wrong = np.abs(sums - 1) > PRIOR_SUM_SLACK
        if wrong.any():
            raise InputError(f"prior must sum to 1, not {sums[wrong][0]}")
        self._prior = pi
        self._lambda: Array = np.zeros(())
        # S − min S: the weights are the same, and no exponent is positive.
        self._behind: Array = np.zeros((experts, 1))
        self._reweigh()

    @property
    def lam(self) -> Array:
        """λ_t for the coming round t."""
        return self._export(self._lambda)

    @property
    def behind(self) -> Array:
        """S_{t−1} − min S_{t−1}: how far each expert's total loss is behind the best."""
        return self._export(self._behind)

    def _per_run(self, name: str, value: ArrayLike) -> Array:
        array = positive(name, value)
        if array.ndim > 1 or not array.size:
            raise InputError(f"{name} has shape {array.shape}, not () or (batch,)")
        if array.ndim:
            self.batch = common_batch(name, self.batch, len(array))
        return array[()]

    def _iterates(self) -> Array:
        return self._w[:, None]

    def _of_leader(self, values: Array) -> Array:
        """From (..., experts, runs), what belongs to the expert of largest weight, as (..., 1, runs)."""
        if len(self._leader) == 1:
            leader = int(self._leader[0])
            return values[..., leader : leader + 1, :]
        runs = values.shape[-1]
        flat: Array = values.reshape(*values.shape[:-2], 1, -1)
        index: NDArray[np.intp] = self._leader * runs + np.arange(runs)
        return flat.take(index, axis=-1)

    def _add_losses(self, m: Array) -> tuple[Array, Array]:
        """Add m to S. Returns m and the rise in min S, both less the leader's loss."""
        # Measured from the leader, a huge common loss cannot round away the differences that matter.
        m = m - self._of_leader(m).squeeze()
        totals = self._behind + m
        rise = least(totals)
        self._behind = totals - rise
        return m, rise

    def _tilted_prior(self) -> Array:
        return self._prior * np.exp(self._behind / self._minus_lambda)

    def _reweigh(self) -> None:
        self._minus_lambda: Array = -np.maximum(self._lambda, NEARLY_ZERO)
        tilted = self._tilted_prior()
        self._normaliser: Array = total(tilted)
        self._w: Array = tilted / self._normaliser
        self._leader = self._w.argmax(axis=0)


class AdaHedge(Master):
    """Algorithm 2: λ_1 = 0 and λ_{t+1} = λ_t + δ_t / α², where δ_t is the mixability gap (Lemma B.4).

    The prior defaults to the uniform one and α² to ln M. Either may be given for each run of a batch.
    """

    _ignores_shifts = True

    def __init__(
        self, experts: int, prior: ArrayLike | None = None, alpha_squared: ArrayLike | None = None
    ) -> None:
        super().__init__(experts, prior)
        if alpha_squared is None:
            alpha_squared = math.log(count("experts (for the default alpha_squared, ln M)", experts, least=2))
        self._alpha_squared = self._per_run("alpha_squared", alpha_squared)
        self._capacity *= min(1.0, float(self._alpha_squared.min()))
        self._gap: Array = np.zeros(())

    @property
    def gap(self) -> Array:
        """δ of the last round played; 0 before the first."""
        return self._export(self._gap)

    def _step(self, m: Array) -> None:
        self._gap = self._mixability_gap(*self._add_losses(m))
        self._lambda = self._next_lambda()
        self._reweigh()

    def _mixability_gap(self, m: Array, rise: Array) -> Array:
        """δ = ⟨w, m⟩ + λ ln Σ w_i exp(−m_i/λ), which at λ = 0 is ⟨π, m⟩ − min m.

        The sum is exp(−rise/λ) times the ratio of the normalisers after and before m. In that form
        nothing overflows, and an expert whose weight has underflowed still counts.
        """
        ratio = total(self._tilted_prior()) / self._normaliser
        gap: Array = inner(self._w, m) - rise + self._lambda * np.log(ratio)
        return np.maximum(gap, 0.0)  # Only rounding makes it negative.

    def _next_lambda(self) -> Array:
        return self._lambda + self._gap / self._alpha_squared


class Hedge(Master):
    """The Hedge of Lemma B.8: the rate is ε_t = √(a / W_t) = 1/λ_{t+1}, with W_t = 1 + Σ ‖m_s‖∞².

    `a` defaults to 1 + ln M, the least that the lemma allows.
    """

    def __init__(self, experts: int, a: ArrayLike | None = None) -> None:
        super().__init__(experts, None)
        self._root_a = np.sqrt(self._per_run("a", 1 + math.log(experts) if a is None else a))
        self._capacity *= min(1.0, float(self._root_a.min()))
        self._root_W: Array = np.ones(1)
        self._lambda = self._root_W / self._root_a

    @property
    def root_W(self) -> Array:
        """√W over the rounds played."""
        return self._export(self._root_W)

    def _step(self, m: Array) -> None:
        self._add_losses(m)
        self._root_W = np.hypot(self._root_W, np.abs(m).max(axis=0))
        self._lambda = self._root_W / self._root_a
        self._reweigh()
