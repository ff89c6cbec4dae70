"""The protocol of every learner, and the checks made before its state changes.

Inside the package the run is the last axis, so that NumPy's inner loops go along the batch: gradients
are (d, runs) and iterates (d, experts, runs). An axis of length 1 is shared by all. State arrays are
replaced, never written to, so a shallow copy of a single learner is a snapshot.
"""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from algorithms.domains import Domain
from algorithms.inputs import Array, InputError, columns, common_batch, finite, numbers, positive


class Player(Protocol):
    """What `play` and `Pool` need of a learner written outside this package."""

    def predict(self) -> ArrayLike: ...

    def update(self, gradient: Array, /) -> None: ...


class Learner(ABC):
    """One run, or a batch of independent runs, of an online algorithm."""

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension
        self.horizon: int | None = None
        self.rounds = 0
        self.batch: int | None = None
        # Several experts side by side keep their own axis in what they return.
        self._family = False
        # While the rounds' largest entries sum to less than this, no state overflows.
        self._capacity = sys.float_info.max / (4 * math.sqrt(dimension))
        self._load = 0.0

    @np.errstate(over="ignore", under="ignore")
    def predict(self) -> Array:
        """The point played in the coming round: shape (d,), or (batch, d)."""
        return self._export_experts(self._iterates())

    @np.errstate(over="ignore", under="ignore")
    def update(self, gradient: ArrayLike) -> None:
        """End the round with its gradient: shape (d,), or (batch, d)."""
        name = f"the gradient of round {self.rounds + 1}"
        array = numbers(name, gradient)
        g, batch = columns(name, array, self.dimension)
        largest = float(np.maximum.reduce(np.abs(g), axis=None))
        if not math.isfinite(largest):
            finite(name, array)
        self._admit(name, batch, 1, largest)
        if batch == self.batch:
            self._advance(g)
        else:
            with self._as_batch(batch):
                self._advance(g)
        self._load += largest

    @np.errstate(over="ignore", under="ignore")
    def _play(self, gradients: Array, loads: list[float]) -> list[Array]:
        """`predict` and `update` in turn, on admitted gradients of shape (T, d, runs)."""
        iterates = []
        for g, largest in zip(gradients, loads, strict=True):
            iterates.append(self._export_experts(self._iterates()))
            self._advance(g)
            self._load += largest
        return iterates

    def _admit(self, name: str, batch: int | None, rounds: int, load: float) -> None:
        """Refuse gradients that do not fit the batch, the horizon or the range of floats."""
        if batch != self.batch and (self.batch or self.rounds):
            raise InputError(
                f"{name} has the shape of {_runs(batch)}, but the learner has {_runs(self.batch)}"
            )
        if self.horizon is not None and self.rounds + rounds > self.horizon:
            raise InputError(f"round {self.horizon + 1} is past the horizon of {self.horizon}")
        if self._load + load > self._capacity:
            raise InputError(f"{name} would overflow: magnitudes must sum to less than {self._capacity:.1e}")

    @contextmanager
    def _as_batch(self, batch: int | None) -> Iterator[None]:
        """Take on the batch size of the first gradient, unless the first round fails."""
        before = self.batch
        self._set_batch(batch)
        try:
            yield
        finally:
            if not self.rounds:
                self._set_batch(before)

    def _set_batch(self, batch: int | None) -> None:
        self.batch = batch

    def _require_batch(self, name: str, batch: int | None) -> None:
        if batch not in (None, self.batch):
            raise InputError(
                f"{name} has the shape of {_runs(batch)}, but the learner has {_runs(self.batch)}"
            )

    def _advance(self, g: Array) -> None:
        self._step(g)
        self.rounds += 1

    def _export(self, state: Array) -> Array:
        """A copy of some state, with the axes in the caller's order."""
        state = np.atleast_1d(state)
        if self.batch is None:
            return state.T[0].copy()  # type: ignore[no-any-return]
        return self._for_every_run(state).T.copy()

    def _for_every_run(self, state: Array) -> Array:
        runs = self.batch or 1
        return state if state.shape[-1] == runs else state.repeat(runs, axis=-1)

    def _export_experts(self, state: Array) -> Array:
        return self._export(state if self._family else state[..., 0, :])

    @abstractmethod
    def _iterates(self) -> Array:
        """x_t, as (d, experts, runs)."""

    @abstractmethod
    def _step(self, g: Array) -> None:
        """Go from round t = rounds + 1 to the next, given g_t as (d, runs).

        Whatever can fail, such as fetching a hint, must come before the first change of state.
        """


def _runs(batch: int | None) -> str:
    return "a single run" if batch is None else f"a batch of {batch} runs"


def checked_domain(domain: Domain) -> Domain:
    if not isinstance(domain, Domain):
        raise InputError(f"domain must be a Ball, a Box or a Simplex, not {domain!r}")
    return domain


class DomainLearner(Learner):
    """A learner that plays in a domain and starts from x0."""

    # Whether the number of experts changes from round to round.
    _grows = False

    def __init__(self, domain: Domain, x0: ArrayLike | None) -> None:
        super().__init__(checked_domain(domain).dimension)
        self.domain = domain
        start, self.batch = columns("x0", domain._members("x0", x0), self.dimension)
        self._x0 = start[:, None]
        self._experts = 1

    def _per_expert(self, name: str, value: ArrayLike) -> Array:
        """A positive parameter as (experts, runs). A list of values makes the learner a family."""
        array = positive(name, value)
        if array.ndim > 2 or not array.size:
            raise InputError(f"{name} has shape {array.shape}, not (), (experts,) or (batch, experts)")
        if array.ndim:
            self._set_experts(name, array.shape[-1])
        if array.ndim == 2:
            self.batch = common_batch(name, self.batch, len(array))
        return np.ascontiguousarray(np.atleast_2d(array).T) if array.ndim else array

    def _set_experts(self, name: str, experts: int) -> None:
        if self._family and experts != self._experts:
            raise InputError(f"{name} lists {experts} experts, but another parameter lists {self._experts}")
        self._family, self._experts = True, experts

    def _project(self, y: Array) -> Array:
        return self.domain._project(y)
