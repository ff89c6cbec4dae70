"""What a learner is run against: losses, a comparator and noise, under the names of the paper's setting."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np

import algorithms
from algorithms import Ball, Box
from algorithms.learner import Player
from algorithms.oracles import NoiseOracle
from verify.language.core.errors import ClaimError
from verify.language.evaluation.floats.arrays import Array, Domains
from verify.language.evaluation.floats.losses import OPERATIONS, threshold

__all__ = ["MakeLearner", "Scenario", "Stage", "geometry"]

Losses = Literal["linear", "absolute", "quadratic"]
Comparator = Literal["drifting", "switching"]
Noise = Literal["gaussian", "pareto", "student-t", "stable", "rare-event"]
MakeLearner = Callable[[Mapping[str, Any]], Player]

_HEAVY_TAILED: dict[str, Callable[..., NoiseOracle]] = {
    "pareto": algorithms.ParetoOracle,
    "student-t": algorithms.StudentTOracle,
    "stable": algorithms.StableOracle,
}
_RARE_BLOCKS = 16


@dataclass(frozen=True)
class Scenario:
    """The losses' minimiser is the comparator. It crosses the domain `moves` times, smoothly or in jumps.

    The gradients have norm about 1. The noise has E‖ε‖^p = σ^p exactly.
    """

    losses: Losses
    comparator: Comparator
    noise: Noise
    p: float
    sigma: float
    T: int
    moves: int = 1
    domain: Ball | Box = field(default_factory=lambda: Ball(2))

    def __post_init__(self) -> None:
        for name, choices in (("losses", Losses), ("comparator", Comparator), ("noise", Noise)):
            if getattr(self, name) not in get_args(choices):
                listed = ", ".join(get_args(choices))
                raise ClaimError(f"a scenario's {name} must be one of {listed}, not {getattr(self, name)!r}")
        if not isinstance(self.domain, Ball | Box):
            raise ClaimError("a scenario's domain is a Ball or a Box of `algorithms`")
        if not all(isinstance(n, int) for n in (self.T, self.moves)) or not 0 <= self.moves < self.T - 1:
            raise ClaimError("a scenario's T and moves are integers with 0 <= moves <= T - 2")
        if self.noise == "stable" and self.p == 2:
            raise ClaimError("stable noise has no second moment; choose p below 2")
        try:
            algorithms.GaussianOracle(1, self.p, self.sigma)
        except algorithms.InputError as error:
            raise ClaimError(f"a scenario's {error}") from None

    def __str__(self) -> str:
        return (
            f"{self.losses} losses, {self.comparator if self.moves else 'fixed'} comparator, "
            f"{self.noise} noise, p = {self.p:g}, sigma = {self.sigma:g}, T = {self.T}, "
            f"d = {self.domain.dimension}"
        )

    def draw_noise(self, runs: int, rng: np.random.Generator) -> Array:
        """Of shape (runs, T, d). Below p = 2, the heavy-tailed laws have infinite variance."""
        d, p = self.domain.dimension, self.p
        if self.noise == "rare-event":
            rare = algorithms.RareEventOracle(self.T, _RARE_BLOCKS - 1, p=p, batch=runs, seed=rng)
            direction: Array = np.eye(d)[0]
            return (rare.sample() - rare.means) * (self.sigma / rare.sigma_at(p)) * direction
        if self.noise == "gaussian":
            return algorithms.GaussianOracle(d, p, self.sigma, seed=rng).noise(runs, self.T)
        tail = (p + 2) / 2 if p < 2 else 3
        return _HEAVY_TAILED[self.noise](d, p, self.sigma, tail=tail, seed=rng).noise(runs, self.T)


def geometry(domain: Ball | Box) -> tuple[Domains, Array]:
    """A domain as the evaluator takes it: the operations of its kind, and its parameters."""
    d = domain.dimension
    if isinstance(domain, Ball):
        return Domains("ball", d), np.repeat([-domain.radius, domain.radius], d)
    return Domains("box", d), np.concatenate([domain.lower, domain.upper])


class Stage:
    """A scenario worked out. `values` holds what is the same in every run, with time as the first axis."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, X = scenario, scenario.domain
        u, ell = _comparator_and_losses(scenario)
        self._losses = f = ell[..., None, None]
        domains, parameters = geometry(X)
        region = parameters[:, None, None]
        self.values: dict[str, Any] = {
            "X": X,
            "d": X.dimension,
            "T": scenario.T,
            "x0": X.project(X.centre - X.diameter * np.eye(X.dimension)[0]),
            "u": u,
            "ell": ell,
            "p": scenario.p,
            "sigma": scenario.sigma,
            "G": float(threshold(domains, "lipschitz", f, region).max()),
            "mu": float(threshold(domains, "convex", f, region).min()),
            "H": float(threshold(domains, "smooth", f, region).max()),
            "r": threshold(domains, "close", f[1:], f[:-1], region).ravel(),
        }
        # The least and the greatest value of each loss on the domain.
        self.floor: Array = OPERATIONS["value"](f, u[..., None, None]).ravel()
        self.ceiling = _greatest(ell, X)

    def hint(self, _round: int, previous: Array) -> Array:
        """The previous gradient, cut down to norm G so that the hint error is bounded."""
        G = self.values["G"]
        cut: Array = previous * (G / np.maximum(np.linalg.norm(previous, axis=-1, keepdims=True), G))
        return cut

    def play(self, learner: Player, runs: int, rng: np.random.Generator) -> dict[str, Array]:
        """The random sequences, each of shape (runs, T, d)."""
        epsilon, gradient = self.scenario.draw_noise(runs, rng), OPERATIONS["grad"]

        def oracle(t: int, x: Array) -> Any:
            return gradient(self._losses[t - 1], x.T[..., None])[..., 0].T + epsilon[:, t - 1]

        run = algorithms.play(learner, oracle, self.scenario.T, runs)
        previous = np.concatenate([np.zeros_like(epsilon[:, :1]), run.gradients[:, :-1]], axis=1)
        return {"x": run.iterates, "g": run.gradients, "epsilon": epsilon, "h": self.hint(0, previous)}


def _comparator_and_losses(scenario: Scenario) -> tuple[Array, Array]:
    """A loss is a row of slope, centre, kink, curvature and offset, as in `points.Loss`."""
    X, T, d = scenario.domain, scenario.T, scenario.domain.dimension
    if scenario.comparator == "drifting":
        turns = np.linspace(0, scenario.moves, T, dtype=np.float64)
    else:
        turns = (np.arange(T) * (scenario.moves + 1) // T).astype(float)
    angle = math.pi * turns
    direction = np.zeros((T, d))
    # Rounded, since a slope of 1e-16 would send a box's minimiser to another corner.
    direction[:, :2] = np.column_stack([np.cos(angle), np.sin(angle)]).round(12)[:, :d]
    ell = np.zeros((T, 2 * d + 3))
    if scenario.losses == "linear":
        ell[:, :d] = -direction
        return X.linear_minimiser(-direction), ell
    u = X.centre + 0.9 * (X.project(X.centre + X.diameter / 2 * direction) - X.centre)
    ell[:, d : 2 * d] = u
    if scenario.losses == "absolute":
        ell[:, 2 * d] = 1 / math.sqrt(d)
    else:
        ell[:, 2 * d + 1] = 1 / X.diameter
    return u, ell


def _greatest(ell: Array, X: Ball | Box) -> Array:
    """Exact, since each loss is of one kind only."""
    d = X.dimension
    slope, centre, kink, curvature = ell[:, :d], ell[:, d : 2 * d], ell[:, 2 * d], ell[:, 2 * d + 1]
    if isinstance(X, Ball):
        taxicab = np.abs(centre).sum(axis=1) + math.sqrt(d) * X.radius
        distance = np.linalg.norm(centre, axis=1) + X.radius
    else:
        farthest = np.maximum(centre - X.lower, X.upper - centre)
        taxicab, distance = farthest.sum(axis=1), np.linalg.norm(farthest, axis=1)
    linear = (slope * X.linear_minimiser(-slope)).sum(axis=1)
    return np.asarray(linear + kink * taxicab + curvature / 2 * distance**2, dtype=float)
