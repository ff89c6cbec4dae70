"""Lemma H.1 with a smaller price for movement, by measuring distances from a mean of the iterates.

The midpoint step charges 2D for each unit of path, as if every iterate were D away from the comparator. But
points of X are on average only D/√2 away from their own mean.
"""

from verify import Claim, Model, Proof
from verify.library import geometry, powers, sums
from verify.paper import adagrad
from verify.paper.setting import domain, horizon, regret

_cloud = Model(
    given=[domain, horizon],
    variables={"w": "sequence[T] of nonnegative", "y": "sequence[T] of point of X"},
    notation=[
        "W = sum(w[t] for t in range(1, T+1))",
        "scatter(z) = sum(w[t]*norm(y[t] - z)**2 for t in range(1, T+1))",
    ],
    assume=["W > 0"],
)

variance = Claim(
    "thm:secondorder/variance",
    "scatter(sum(w[t]*y[t] for t in range(1, T+1))/W) <= W*D**2/2",
    given=[_cloud],
    title="Points of a domain have a variance of at most half its squared diameter",
)


@variance.proof
def _(p: Proof) -> None:
    p.let("total = sum(w[t]*y[t] for t in range(1, T+1))", "c = total/W")
    with p.goal("all(w[s]*(scatter(c) + W*norm(y[s] - c)**2) <= w[s]*W*D**2 for s in range(1, T+1))") as each:
        p.summed(
            "all(w[t]*norm(y[t] - y[s])**2 <= w[t]*D**2 for t in range(1, T+1))",
            "norm(y[t] - y[s])**2 <= D**2",
        )
        means = (sums.dot_sum(a="1", b="T", f="t: w[t]*y[t]", v=v) for v in ("y[s]", "total"))
        p.have("scatter(y[s]) == scatter(c) + W*norm(y[s] - c)**2", *means, why="the parallel axes")
        p.done("w[s]*(W*D**2 - scatter(c) - W*norm(y[s] - c)**2) >= 0")
    p.done(p.have("2*W*scatter(c) <= W**2*D**2", p.summed(each)))


from_any_centre = Claim(
    "thm:secondorder/centre",
    """all(2*eta*linear_regret(n) + sqrt(V[n])*(norm(x[n+1] - u[n])**2 - norm(u[n] - z)**2)
       <= sqrt(V[n])*(D**2 + moves(n) + 2*eta**2) for n in range(1, T+1))""",
    given=[adagrad.any_scale, regret],
    variables={"z": "vector[d]"},
    notation=["moves(n) = sum(norm(u[t] - u[t-1])*(norm(x[t] - z)**2/D + D) for t in range(2, n+1))"],
    title="The telescope, with distances measured from any point z",
)


@from_any_centre.proof
def _(p: Proof) -> None:
    p.use(adagrad.state)
    step = p.use(adagrad.one_step)
    with p.induction(base=[step.at("1"), "sqrt(V[1])*norm(u[1] - z)**2 >= 0"]):
        p.let("s = sqrt(V[n])", "before = sqrt(V[n-1])", "move = u[n] - u[n-1]")
        p.have("before <= s", "V[n]", powers.sqrt_monotone("V[n-1]", "V[n]"), why="the potential grows")
        p.have("x[n] in X")
        charge = p.have(
            "2*dot(z - x[n], move) <= norm(move)*(norm(x[n] - z)**2/D + D)",
            geometry.cauchy_schwarz("z - x[n]", "move"),
            "norm(move)*(norm(x[n] - z) - D)**2/D >= 0",
        )
        p.have("norm(x[n] - u[n-1])**2 <= D**2 and moves(n-1) >= 0")
        growth = p.have(
            "(s - before)*(D**2 + moves(n-1) - norm(x[n] - u[n-1])**2 + norm(u[n-1] - z)**2) >= 0",
            why="the diameter",
        )
        p.done(step.at("n"), charge, growth, "s*(moves(n) - moves(n-1) - 2*dot(z - x[n], move)) >= 0")


by_variance = Claim(
    "thm:secondorder/by-variance",
    "linear_regret(T) <= sqrt(V_T)*(3/4*D**2*Lambda/eta + eta)",
    given=[adagrad.any_scale, regret],
    title="Lemma H.1 with 3(D² + DP)/2 in place of D² + 2DP",
)


@by_variance.proof
def _(p: Proof) -> None:
    known = p.use(adagrad.state)
    p.let("w[t] = D if t == 1 else norm(u[t] - u[t-1])", "y[t] = u[T] if t == 1 else x[t]")
    p.let("W = sum(w[t] for t in range(1, T+1))", "z = sum(w[t]*y[t] for t in range(1, T+1))/W")
    p.have("all(w[t] >= 0 and y[t] in X for t in range(1, T+1))")
    later = p.summed("all(w[t] == norm(u[t] - u[t-1]) for t in range(2, T+1))")
    p.have("W == D + P_T and P_T >= 0", later, sums.split("1", "T", "w", "1"))
    p.let("far = sum(norm(u[t] - u[t-1])*norm(x[t] - z)**2 for t in range(2, T+1))")
    later = p.summed(
        "all(w[t]*norm(y[t] - z)**2 == norm(u[t] - u[t-1])*norm(x[t] - z)**2 for t in range(2, T+1))",
        "y[t] == x[t]",
        "w[t] == norm(u[t] - u[t-1])",
    )
    spread = p.have(
        "D*norm(u[T] - z)**2 + far <= (D + P_T)*D**2/2",
        variance,
        later,
        sums.split("1", "T", "t: w[t]*norm(y[t] - z)**2", "1"),
        "W == D + P_T",
        why="z is the mean of the last comparator and the iterates, weighted by the moves",
    )
    p.have("norm(u[T] - z)**2 + far/D <= (D + P_T)*D/2", spread)
    p.have(
        "2*eta*linear_regret(T) <= sqrt(V[T])*(3/2*D*(D + P_T) + 2*eta**2)",
        p.use(from_any_centre).at("T"),
        "sqrt(V[T])*norm(x[T+1] - u[T])**2 >= 0",
        "sqrt(V[T])*((D + P_T)*D/2 - norm(u[T] - z)**2 - far/D) >= 0",
    )
    p.done(p.have("linear_regret(T) <= sqrt(V[T])*(3/4*D**2*Lambda/eta + eta)"), known.at("T")[0])
