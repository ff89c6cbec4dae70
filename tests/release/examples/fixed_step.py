"""Projected online gradient descent with the fixed step D/(G*sqrt(T)) has regret at most D*G*sqrt(T)."""

from verify import Claim, Constant, Proof
from verify.library import geometry

bound = Claim(
    "fixed-step",
    "regret(T) <= c*D*G*sqrt(T)",
    variables={
        "d": "integer>=1",
        "X": "domain[d]",
        "T": "integer>=1",
        "G": "positive",
        "f": "sequence[T] of loss[d]",
        "start": "point of X",
        "u": "point of X",
    },
    notation=[
        "D = diam(X)",
        "eta = D/(G*sqrt(T))",
        "regret(n) = sum(f[t](x[t]) - f[t](u) for t in range(1, n+1))",
    ],
    define=["x[1] = start", "x[t+1] = proj(X, x[t] - eta*grad(f[t], x[t])) for t in range(1, T+1)"],
    assume=["D > 0", "all(convex(f[t], X, 0) and lipschitz(f[t], X, G) for t in range(1, T+1))"],
    constants={"c": Constant("fixed-step.factor", "1")},
    title="The regret of a fixed step on convex losses",
)


@bound.proof
def _(p: Proof) -> None:
    with p.induction("all(x[t] in X for t in range(1, T+2))"):
        p.done("x[t]")
    with p.induction(
        "all(2*eta*regret(n) + norm(x[n+1] - u)**2 <= D**2 + n*eta**2*G**2 for n in range(0, T+1))"
    ) as potential:
        p.let("g = grad(f[n], x[n])")
        p.have("x[n] in X")
        linear = p.have(
            "eta*(f[n](x[n]) - f[n](u)) <= eta*dot(g, x[n] - u)",
            geometry.convexity(x="x[n]", y="u", f="f[n]", mu="0"),
        )
        short = p.have("eta**2*norm(g)**2 <= eta**2*G**2", geometry.bounded_gradient(x="x[n]", f="f[n]"))
        p.done(linear, short, "x[n+1]", geometry.descent_step(x="x[n]", v="eta*g"))
    total = p.have("eta*regret(T) <= D**2", potential.at("T"), "T*eta**2*G**2 == D**2", why="the tuning")
    p.done(p.have("regret(T) <= D*G*sqrt(T)", total), "(c - 1)*D*G*sqrt(T) >= 0")
