"""The paper's algorithms as recurrences. Each reads the gradients g[t] and plays x[t]."""

from verify import Model
from verify.paper import implementations
from verify.paper.setting import horizon, start

# Needs M, the losses m[t,i], the prior and the weight lam[t] of the regulariser. delta is the mixability gap.
exponential_weights = Model(
    name="Exponential weights",
    given=[horizon],
    define=[
        "S[0,i] = 0 for i in range(1, M+1)",
        "S[t,i] = S[t-1,i] + m[t,i] for t in range(1, T+1) for i in range(1, M+1)",
        """w[t,i] = prior[i] if lam[t] == 0
            else prior[i]*exp(-S[t-1,i]/lam[t]) / sum(prior[j]*exp(-S[t-1,j]/lam[t]) for j in range(1, M+1))
            for t in range(1, T+1) for i in range(1, M+1)""",
        """delta[t] = sum(prior[i]*m[t,i] for i in range(1, M+1)) - min(m[t,i] for i in range(1, M+1))
            if lam[t] == 0 else sum(w[t,i]*m[t,i] for i in range(1, M+1))
            + lam[t]*log(sum(w[t,i]*exp(-m[t,i]/lam[t]) for i in range(1, M+1)))
            for t in range(1, T+1)""",
    ],
)

# Algorithm 2. Needs M, the losses m[t,i], the prior and alpha2, the square of the paper's alpha.
adahedge = Model(
    name="AdaHedge",
    given=[exponential_weights],
    define=["lam[1] = 0", "lam[t+1] = lam[t] + delta[t]/alpha2 for t in range(1, T+1)"],
    code=implementations.adahedge,
)

uniform_prior = Model(notation=["prior[i] = 1/M", "alpha2 = log(M)"])

# AdaHedge over M experts that play y[t,i].
mixture = Model(
    name="The master",
    given=[adahedge],
    define=[
        "x[t] = sum(w[t,i]*y[t,i] for i in range(1, M+1)) for t in range(1, T+1)",
        "m[t,i] = dot(g[t], y[t,i] - x[t]) for t in range(1, T+1) for i in range(1, M+1)",
    ],
    code=implementations.mixture,
)

# Needs M. Experts count from 1, so expert i restarts every 2**(i-1) rounds.
restarted_experts = Model(
    name="The restarted experts",
    given=[start],
    define=[
        "L[1] = 1",
        "L[i] = 2*L[i-1] for i in range(2, M+1)",
        "V[0,i] = 0 for i in range(1, M+1)",
        """V[t,i] = (0 if (t-1) % L[i] == 0 else V[t-1,i]) + norm(g[t])**2
            for t in range(1, T+1) for i in range(1, M+1)""",
        "y[1,i] = x0 for i in range(1, M+1)",
        """y[t+1,i] = x0 if t % L[i] == 0 else y[t,i] if V[t,i] == 0
            else proj(X, y[t,i] - D/sqrt(2)/sqrt(V[t,i])*g[t])
            for t in range(1, T+1) for i in range(1, M+1)""",
    ],
)

# Needs M.
restart_mixture = Model(given=[start, mixture, uniform_prior, restarted_experts])

restart_pool = Model(
    name="Algorithm 1",
    given=[restart_mixture],
    variables={"T": "integer>=2"},
    notation=["M = ceil(log2(T)) + 1"],
    code=implementations.restart_pool,
)
