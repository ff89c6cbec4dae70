"""Section 3: the domain, the comparator, the losses and the oracle."""

from verify import Model

domain = Model(
    variables={"d": "integer>=1", "X": "domain[d]"},
    notation=["D = diam(X)"],
    assume=["D > 0"],
)

horizon = Model(variables={"T": "integer>=1"})

start = Model(given=[domain, horizon], variables={"x0": "point of X"})

comparator = Model(
    given=[domain, horizon],
    variables={"u": "sequence[T] of point of X"},
    notation=[
        "path(m, n) = sum(norm(u[t] - u[t-1]) for t in range(m+1, n+1))",
        "P_T = path(1, T)",
        "Lambda = 1 + P_T/D",
    ],
)

# Whoever is given this model also says what g is: any sequence, or an oracle's answers.
feedback = Model(notation=["energy(m, n) = sum(norm(g[t])**2 for t in range(m, n+1))", "V_T = energy(1, T)"])

any_gradients = Model(given=[domain, horizon, feedback], variables={"g": "sequence[T] of vector[d]"})

heavy_tails = Model(
    name="Heavy-tailed noise",
    given=[domain, horizon],
    variables={"p": "(1,2]", "sigma": "nonnegative", "epsilon": "noise sequence[T] of vector[d]"},
    assume=[
        "all(integrable(norm(epsilon[t])**p) for t in range(1, T+1))",
        "all(E(norm(epsilon[t])**p, t-1) <= sigma**p for t in range(1, T+1))",
    ],
)

losses = Model(
    name="Convex losses",
    given=[domain, horizon],
    variables={"G": "nonnegative", "ell": "sequence[T] of loss[d]"},
    assume=["all(convex(ell[t], X, 0) and lipschitz(ell[t], X, G) for t in range(1, T+1))"],
)

# The oracle answers at the point x[t] that the learner plays.
oracle = Model(
    name="The oracle",
    given=[losses, heavy_tails, feedback],
    define=["g[t] = grad(ell[t], x[t]) + epsilon[t] for t in range(1, T+1)"],
)

any_learner = Model(given=[oracle], variables={"x": "predictable sequence[T] of point of X"})

rates = Model(notation=["Det = G*D*sqrt(T*Lambda)", "Noi = sigma*D*T**(1/p)*Lambda**((p-1)/p)"])

regret = Model(
    given=[comparator, rates],
    notation=[
        "linear_regret(n) = sum(dot(g[t], x[t] - u[t]) for t in range(1, n+1))",
        "DRegret = sum(ell[t](x[t]) - ell[t](u[t]) for t in range(1, T+1))",
    ],
)
