"""The models of the supplementary pools, each held to its implementation."""

from collections.abc import Callable
from typing import Any

import algorithms
from verify import Model
from verify.paper.implementations import States, Values, recorded
from verify.paper.models import mixture, restarted_experts, uniform_prior
from verify.paper.setting import start
from verify.paper.variants.scales import SCALES, hint_experts, scale_experts


def _running(pool: Callable[..., Any], **arguments: str) -> Callable[[Values], States]:
    def code(values: Values) -> States:
        extra = {parameter: values[name] for parameter, name in arguments.items()}
        learner = pool(values["X"], values["T"], x0=values["x0"], **extra)
        seen = recorded(learner, values["g"], w=lambda a: a.weights, x=lambda a: a.predict())
        return {name: states[:-1] for name, states in seen.items()}

    return code


# It is given before the grid, so that the number of experts prints as the paper's M, not as the grid's J.
_one_per_scale = Model(notation=[f"M = {SCALES}"])

# Needs the master's prior and alpha2.
scale_mixture = Model(given=[_one_per_scale, scale_experts, mixture], notation=["y[t,i] = y_scale[t,i]"])

second_order_pool = Model(
    name="The second-order pool",
    given=[scale_mixture, uniform_prior],
    code=_running(algorithms.second_order_pool),
)

optimistic_pool = Model(
    name="The optimistic pool",
    given=[_one_per_scale, hint_experts, mixture, uniform_prior],
    notation=["y[t,i] = y_hint[t,i]"],
    code=_running(algorithms.optimistic_pool, hint="h"),
)

merged_pool = Model(
    name="The merged pool",
    given=[scale_experts, hint_experts, mixture, uniform_prior],
    notation=[
        "N = ceil(log2(T)) + 1",
        "M = N + 2*J",
        "y[t,i] = y_block[t,i] if i <= N else y_scale[t,i-N] if i <= N + J else y_hint[t,i-N-J]",
    ],
    define=[text.replace("y[", "y_block[").replace("M+1", "N+1") for text in restarted_experts.define],
    code=_running(algorithms.merged_pool, hint="h"),
)

known_g_pool = Model(
    name="The known-G pool",
    given=[start, mixture, uniform_prior],
    notation=["M = ceil(log2(4*T)) + 1", "step[i] = 2**(i-1)*D/(4*G*T)"],
    define=[
        "y[1,i] = x0 for i in range(1, M+1)",
        "y[t+1,i] = proj(X, y[t,i] - step[i]*g[t]) for t in range(1, T+1) for i in range(1, M+1)",
    ],
    code=_running(algorithms.known_g_pool, G="G"),
)
