"""Running the code in `algorithms` on the values of a claim, to hold it to the models."""

from collections.abc import Callable, Mapping
from typing import Any

import algorithms

Values = Mapping[str, Any]
States = dict[str, list[Any]]


def recorded(learner: Any, gradients: Any, **readers: Callable[[Any], Any]) -> States:
    """What each reader sees of the learner before the first round, and after each."""
    states = {name: [read(learner)] for name, read in readers.items()}
    for gradient in gradients:
        learner.update(gradient)
        for name, read in readers.items():
            states[name].append(read(learner))
    return states


def _master(values: Values) -> algorithms.AdaHedge:
    prior, M = values["prior"], values["M"]
    weights = [prior(i) for i in range(1, M + 1)] if callable(prior) else prior
    return algorithms.AdaHedge(M, weights, values["alpha2"])


def adahedge(values: Values) -> States:
    seen = recorded(
        _master(values), values["m"], w=lambda a: a.predict(), lam=lambda a: a.lam, delta=lambda a: a.gap
    )
    return {"w": seen["w"][:-1], "lam": seen["lam"], "delta": seen["delta"][1:]}


class _Scripted:
    """An expert that plays the given points, and then stays at the last."""

    def __init__(self, points: Any) -> None:
        self._points = list(points)

    def predict(self) -> Any:
        return self._points[0]

    def update(self, gradient: Any, /) -> None:
        self._points = self._points[1:] or self._points


def mixture(values: Values) -> States:
    y, rounds, numbers = values["y"], range(1, values["T"] + 1), range(1, values["M"] + 1)
    experts = [_Scripted([y(t, i) for t in rounds] if callable(y) else y[:, i - 1]) for i in numbers]
    pool = algorithms.Pool(values["X"], experts, _master(values))
    seen = recorded(pool, values["g"], x=lambda a: a.predict(), m=lambda a: a.meta_losses)
    return {"x": seen["x"][:-1], "m": seen["m"][1:]}


def restart_pool(values: Values) -> States:
    pool = algorithms.restart_pool(values["X"], values["T"], values["x0"])
    seen = recorded(
        pool, values["g"], y=lambda a: a.expert_iterates, w=lambda a: a.weights, x=lambda a: a.predict()
    )
    return {"y": seen["y"], "w": seen["w"][:-1], "x": seen["x"][:-1]}


def hedge(values: Values) -> States:
    learner = algorithms.Hedge(values["M"], values["a"])
    seen = recorded(
        learner, values["m"], w=lambda a: a.predict(), lam=lambda a: a.lam, W=lambda a: a.root_W**2
    )
    return {**seen, "w": seen["w"][:-1]}


def cloned_pool(values: Values) -> States:
    return recorded(
        algorithms.ClonedPool(values["X"], values["x0"]),
        values["g"],
        y=lambda a: [a.expert(i) for i in range(values["M"])],
        kept=lambda a: len(a.predict()),
    )
