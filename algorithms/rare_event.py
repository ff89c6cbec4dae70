"""The hard instance of the lower bound (Theorem 6.1, Appendix E)."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms.domains import Box
from algorithms.inputs import Array, InputError, columns, common_batch, count, finite, number
from algorithms.oracles import Seed, generator


class RareEventOracle:
    """K blocks of L rounds on [−D/2, D/2], each with a hidden sign ν, then rounds of zero loss.

    In a block the gradient is νZ, −νZ or 0, with probabilities q/2 + δ, q/2 − δ and 1 − q. The signs
    are drawn uniformly, for each run of a `batch`, unless given with shape (K,) or (batch, K).
    `sigma` is the budget that Z is calibrated to; `sigma_at(p)` is the true moment, which is smaller.
    """

    def __init__(
        self,
        horizon: int,
        path_length: float = 0.0,
        *,
        p: float,
        sigma: float = 1.0,
        G: float = 1.0,
        diameter: float = 1.0,
        signs: ArrayLike | None = None,
        batch: int | None = None,
        seed: Seed = None,
    ) -> None:
        self.horizon = count("horizon", horizon, least=2)
        self.p, self.sigma, self.G = number("p", p, 1, 2), number("sigma", sigma), number("G", G)
        D = number("diameter", diameter)
        self.domain = Box(-D / 2, D / 2)
        # Exact, since a quotient rounded up to an integer would overspend the path budget.
        switches = Fraction(number("path_length", path_length, closed=True)) // Fraction(D)
        self.K = min(switches + 1, self.horizon)
        self.L = self.horizon // self.K
        self.q = 1 / (4 * self.L)
        self.delta = 1 / (32 * self.L)
        amplitude = min(self.sigma / 2 * (4 * self.L) ** (1 / self.p), 16 * self.G * self.L)
        self.Z = number("the amplitude Z for this sigma and G", amplitude)
        self._rng = generator(seed)
        batch = None if batch is None else count("batch", batch)
        if signs is None:
            signs = self._rng.choice([-1, 1], self.K if batch is None else (batch, self.K))
        given = np.atleast_1d(finite("signs", signs))
        self.batch = columns("signs", given, self.K, batch)[1]
        if (np.abs(given) != 1).any():
            raise InputError("signs must each be 1 or -1")
        self._signs = given if self.batch is None else np.broadcast_to(given, (self.batch, self.K))

    @property
    def signs(self) -> Array:
        return self._signs.copy()

    @property
    def outcomes(self) -> Array:
        """The values of a gradient when ν = +1."""
        return np.array([self.Z, -self.Z, 0.0])

    @property
    def probabilities(self) -> Array:
        return np.array([self.q / 2 + self.delta, self.q / 2 - self.delta, 1 - self.q])

    @property
    def means(self) -> Array:
        """μ_t, where the loss is ℓ_t(x) = μ_t x: shape (T, 1), or (batch, T, 1)."""
        return 2 * self.delta * self.Z * self._active_signs(np.arange(self.horizon))[..., None]

    @property
    def comparators(self) -> Array:
        """u_t = −νD/2, held still after the last block; shaped like `means`."""
        return -self.domain.diameter / 2 * self._block_signs(np.arange(self.horizon))[..., None]

    def sigma_at(self, q: float) -> float:
        """(E|g − μ|^q)^(1/q) within a block."""
        deviations = np.abs(self.outcomes / self.Z - 2 * self.delta)
        return self.Z * float(self.probabilities @ deviations ** number("q", q)) ** (1 / q)  # type: ignore[no-any-return]

    def sample(self) -> Array:
        """All T gradients, shaped like `means`. The losses are linear, so the iterates do not matter."""
        return self._draw(self._active_signs(np.arange(self.horizon)))

    def __call__(self, t: int, x: ArrayLike) -> Array:
        if count("t", t) > self.horizon:
            raise InputError(f"round {t} is past the horizon of {self.horizon}")
        batch = common_batch("x", self.batch, columns("x", finite("x", x), 1)[1])
        return self._draw(np.broadcast_to(self._active_signs(t - 1), () if batch is None else batch))

    def _block_signs(self, index: NDArray[np.int64] | int) -> Array:
        return self._signs.take(index // self.L, axis=-1, mode="clip")

    def _active_signs(self, index: NDArray[np.int64] | int) -> Array:
        return self._block_signs(index) * (index < self.K * self.L)

    def _draw(self, signs: Array) -> Array:
        draws: Array = self._rng.choice(self.outcomes, signs.shape, p=self.probabilities)
        return (signs * draws)[..., None]
