"""Stochastic gradient oracles with E‖ε‖^p = σ^p exactly, in any dimension. All noise is isotropic."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from algorithms.inputs import Array, InputError, columns, count, finite, number
from algorithms.runs import Adversary

Seed = int | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a nonnegative integer or a NumPy Generator, not {seed!r}") from None


class NoiseOracle(ABC):
    """`oracle(t, x)` is `gradient(t, x)`, which defaults to 0, plus fresh noise for each run."""

    def __init__(
        self, dimension: int, p: float, sigma: float, tail: float, gradient: Adversary | None, seed: Seed
    ) -> None:
        self.dimension = count("dimension", dimension)
        self.p = number("p", p, 1, 2)
        self.sigma = number("sigma", sigma, closed=True)
        self.tail = tail
        if tail <= self.p:
            raise InputError(f"tail = {tail} must exceed p = {p}, or the p-th moment is infinite")
        if gradient is not None and not callable(gradient):
            raise InputError("gradient must be a function of (t, x)")
        self._gradient = gradient
        self._rng = generator(seed)

    def __call__(self, t: int, x: ArrayLike) -> Array:
        point = np.atleast_1d(finite("x", x))
        columns("x", point, self.dimension)
        mean = (
            np.zeros(point.shape) if self._gradient is None else finite("gradient", self._gradient(t, point))
        )
        if mean.shape not in (point.shape, (self.dimension,)):
            raise InputError(f"gradient returned shape {mean.shape} at a point of shape {point.shape}")
        return mean + self.noise(*point.shape[:-1])

    def noise(self, *shape: int) -> Array:
        """Independent draws of ε, of shape (*shape, d)."""
        size = [count("shape", length, least=0) for length in shape]
        z = self._rng.standard_normal((*size, self.dimension))
        return self._scale * self._from_normal(z, (*size, 1))

    def sigma_at(self, q: float) -> float:
        """σ_q = (E‖ε‖^q)^(1/q) of Corollary C.4, which is infinite from the tail index on."""
        if number("q", q) >= self.tail:
            return math.inf if self.sigma else 0.0
        return self._scale * math.exp(self._log_moment(q) / q)

    @property
    def _scale(self) -> float:
        return self.sigma / math.exp(self._log_moment(self.p) / self.p)

    def _log_normal_moment(self, q: float) -> float:
        """ln E‖z‖^q for a standard normal z: the chi distribution's."""
        return q / 2 * math.log(2) + math.lgamma((self.dimension + q) / 2) - math.lgamma(self.dimension / 2)

    @abstractmethod
    def _from_normal(self, z: Array, shape: tuple[int, ...]) -> Array:
        """Unscaled noise in the direction of z, drawing one more number of the given shape."""

    @abstractmethod
    def _log_moment(self, q: float) -> float:
        """ln E‖·‖^q of the unscaled noise."""


class GaussianOracle(NoiseOracle):
    """Normal noise: every moment is finite."""

    def __init__(
        self,
        dimension: int,
        p: float = 2.0,
        sigma: float = 1.0,
        *,
        gradient: Adversary | None = None,
        seed: Seed = None,
    ) -> None:
        super().__init__(dimension, p, sigma, math.inf, gradient, seed)

    def _from_normal(self, z: Array, shape: tuple[int, ...]) -> Array:
        return z

    def _log_moment(self, q: float) -> float:
        return self._log_normal_moment(q)


class _HeavyTailedOracle(NoiseOracle):
    """Noise whose moments are finite exactly below the order `tail`."""

    def __init__(
        self,
        dimension: int,
        p: float,
        sigma: float = 1.0,
        *,
        tail: float,
        gradient: Adversary | None = None,
        seed: Seed = None,
    ) -> None:
        super().__init__(dimension, p, sigma, self._checked_tail(tail), gradient, seed)

    def _checked_tail(self, tail: float) -> float:
        # Past this bound, lgamma's rounding would spoil the moments.
        return number("tail", tail, 1, 1e6)


class ParetoOracle(_HeavyTailedOracle):
    """A uniform direction times a length with P(length > r) ∝ r^(−tail)."""

    def _from_normal(self, z: Array, shape: tuple[int, ...]) -> Array:
        direction: Array = z / np.linalg.norm(z, axis=-1, keepdims=True)
        return direction * (1 + self._rng.pareto(self.tail, shape))

    def _log_moment(self, q: float) -> float:
        return math.log(self.tail / (self.tail - q))


class StudentTOracle(_HeavyTailedOracle):
    """Multivariate Student-t noise with `tail` degrees of freedom."""

    def _from_normal(self, z: Array, shape: tuple[int, ...]) -> Array:
        return z / np.sqrt(self._rng.gamma(self.tail / 2, size=shape))

    def _log_moment(self, q: float) -> float:
        return self._log_normal_moment(q) + math.lgamma((self.tail - q) / 2) - math.lgamma(self.tail / 2)


class StableOracle(_HeavyTailedOracle):
    """Symmetric stable noise of index `tail` < 2: √A z, where A is positive and stable of index tail/2."""

    def _checked_tail(self, tail: float) -> float:
        if number("tail", tail, 1, 2) == 2:
            raise InputError("tail must be below 2; the stable law of index 2 is GaussianOracle's")
        return float(tail)

    def _from_normal(self, z: Array, shape: tuple[int, ...]) -> Array:
        # Kanter's representation of the A with E exp(−sA) = exp(−s^a).
        a = self.tail / 2
        angle, wait = math.pi * (1 - self._rng.random(shape)), self._rng.standard_exponential(shape)
        A = np.sin(a * angle) / np.sin(angle) ** (1 / a) * (np.sin((1 - a) * angle) / wait) ** (1 / a - 1)
        return np.sqrt(A) * z

    def _log_moment(self, q: float) -> float:
        return self._log_normal_moment(q) + math.lgamma(1 - q / self.tail) - math.lgamma(1 - q / 2)
