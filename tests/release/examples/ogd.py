"""Projected online gradient descent with steps D/(G*sqrt(t)): its code, its model and its regret bound."""

import numpy as np

from verify import Claim, Constant, Model, Proof, automatically
from verify.library import geometry


def descend(domain, start, gradients, G):
    """The iterates x[1], ..., x[T+1]."""
    iterates = [np.asarray(start, dtype=float)]
    for t, gradient in enumerate(gradients, start=1):
        step = domain.diameter / (G * np.sqrt(t))
        iterates.append(domain.project(iterates[-1] - step * gradient))
    return np.array(iterates)


ogd = Model(
    name="Online gradient descent",
    variables={
        "d": "integer>=1",
        "X": "domain[d]",
        "T": "integer>=1",
        "G": "positive",
        "g": "sequence[T] of vector[d]",
        "start": "point of X",
        "u": "point of X",
    },
    notation=[
        "D = diam(X)",
        "eta(t) = D/(G*sqrt(t))",
        "regret(n) = sum(dot(g[t], x[t] - u) for t in range(1, n+1))",
    ],
    define=["x[1] = start", "x[t+1] = proj(X, x[t] - eta(t)*g[t]) for t in range(1, T+1)"],
    assume=["D > 0", "all(norm(g[t]) <= G for t in range(1, T+1))"],
    code=lambda values: {"x": descend(values["X"], values["start"], values["g"], values["G"])},
)

bound = Claim(
    "ogd",
    "regret(T) <= c*G*D*sqrt(T)",
    given=[ogd],
    constants={"c": Constant("ogd.factor", "3/2")},
    title="The regret of online gradient descent",
)


@bound.proof
def _(p: Proof) -> None:
    p.let("far(t) = norm(x[t] - u)**2")
    with p.induction("all(x[t] in X for t in range(1, T+2))"):
        p.done("x[t]")
    with p.induction(
        "all(2*regret(n) + G*sqrt(n)/D*far(n+1) <= 3*G*D*sqrt(n) for n in range(0, T+1))"
    ) as potential:
        p.have("x[n] in X")
        step = p.have(
            "2*dot(g[n], x[n] - u) <= G*sqrt(n)/D*(far(n) - far(n+1)) + eta(n)*norm(g[n])**2",
            "x[n+1]",
            geometry.descent_step(x="x[n]", v="eta(n)*g[n]"),
            why="projection is nonexpansive",
        )
        cost = p.have("eta(n)*norm(g[n])**2 <= 2*G*D*(sqrt(n) - sqrt(n-1))", by=automatically)
        slowing = p.have(
            "G*(sqrt(n) - sqrt(n-1))/D*far(n) <= G*D*(sqrt(n) - sqrt(n-1))",
            "far(n) <= D**2",
            by=automatically,
            why="the steps shrink, and the domain is bounded",
        )
        p.done(step, cost, slowing)
    p.done(potential.at("T"), "G*sqrt(T)/D*far(T+1) >= 0", "(c - 3/2)*G*D*sqrt(T) >= 0")
