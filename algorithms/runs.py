"""Running a learner against a gradient sequence, an adversary or an oracle."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from algorithms.inputs import Array, InputError, count, finite, numbers
from algorithms.learner import Learner, Player

Adversary = Callable[[int, Array], ArrayLike]

_STOCK = [Learner.predict, Learner.update]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """x_1, …, x_T and g_1, …, g_T, each of shape (T, d) or (batch, T, d).

    The iterates of a family of experts have one more axis, before the last.
    """

    iterates: Array
    gradients: Array


def play(
    learner: Player, gradients: ArrayLike | Adversary, rounds: int | None = None, batch: int | None = None
) -> Trajectory:
    """Play the learner on from its current round, and record what happens.

    `gradients` is an array of shape (T, d) or (batch, T, d), which is checked in full before any round is
    played. Or it is a function of (t, x_t) that returns g_t; then `rounds` defaults to what is left of the
    learner's horizon, and `batch` makes that many runs of a learner that has no batch yet.
    """
    if callable(gradients):
        return _against(learner, gradients, rounds, batch)
    if rounds is not None or batch is not None:
        raise InputError(
            "rounds and batch are for an adversary; an array of gradients gives both by its shape"
        )
    return _along(learner, finite("gradients", gradients))


def _along(learner: Player, g: Array) -> Trajectory:
    d = learner.dimension if isinstance(learner, Learner) else _prediction(learner, None).shape[-1]
    if g.ndim not in (2, 3) or g.shape[-1] != d or not g.size:
        raise InputError(f"gradients have shape {g.shape}, not (T, {d}) or (batch, T, {d}) with T ≥ 1")
    runs, T = (len(g) if g.ndim == 3 else None), g.shape[-2]
    if isinstance(learner, Learner):
        by_round = g.reshape(-1, T, d).transpose(1, 2, 0).copy()
        loads = np.abs(by_round).max(axis=(1, 2)).tolist()
        learner._admit("gradients", runs, T, sum(loads))
        # Skip the checks of each round, unless that would also skip someone's own predict or update.
        if [getattr(method, "__func__", None) for method in (learner.predict, learner.update)] == _STOCK:
            with learner._as_batch(runs):
                return Trajectory(_stacked(learner._play(by_round, loads), runs), g)
    rounds = iter(np.moveaxis(g, -2, 0))
    return _against(learner, lambda t, x: next(rounds), T, runs)


def _against(learner: Player, adversary: Adversary, rounds: int | None, batch: int | None) -> Trajectory:
    runs = None if batch is None else count("batch", batch)
    played = 0
    if isinstance(learner, Learner):
        runs, played = runs or learner.batch, learner.rounds
        if rounds is None and learner.horizon is not None:
            rounds = max(learner.horizon - played, 1)
    if rounds is None:
        raise InputError("rounds must be given, since the learner has no horizon")
    rounds = count("rounds", rounds)
    if isinstance(learner, Learner):
        learner._admit("batch", runs, rounds, 0.0)
    iterates, gradients = [], []
    with learner._as_batch(runs) if isinstance(learner, Learner) else nullcontext():
        for t in range(played + 1, played + rounds + 1):
            x = _prediction(learner, runs)
            name = f"the gradient of round {t}"
            g = np.atleast_1d(numbers(name, adversary(t, x.copy())))
            shape = (x.shape[-1],) if runs is None else (runs, x.shape[-1])
            if g.shape != shape:
                raise InputError(f"{name} has shape {g.shape}, but must have shape {shape}")
            iterates.append(x)
            gradients.append(g.copy())
            learner.update(g)
    return Trajectory(_stacked(iterates, runs), _stacked(gradients, runs))


def _prediction(learner: Player, runs: int | None) -> Array:
    if isinstance(learner, Learner):
        return learner.predict()
    x = np.atleast_1d(finite("the learner's prediction", learner.predict()))
    return np.tile(x, (runs, 1)) if runs and x.ndim == 1 else x


def _stacked(rows: list[Array], runs: int | None) -> Array:
    if rows[0].shape != rows[-1].shape:  # A cloned pool: experts not yet cloned equal the top one.
        experts = np.arange(rows[-1].shape[-2])
        rows = [row.take(experts, axis=-2, mode="clip") for row in rows]
    stack = np.array(rows)
    return stack if runs is None else stack.swapaxes(0, 1)
