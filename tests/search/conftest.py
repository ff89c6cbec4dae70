"""Claims about AdaGrad and AdaHedge, written out here so that these tests stand without the paper's."""

import pytest

from verify import Claim, Constant, Model


@pytest.fixture(scope="session")
def run():
    return Model(
        variables={
            "d": "integer>=1",
            "X": "domain[d]",
            "T": "integer>=1",
            "g": "sequence[T] of vector[d]",
            "x0": "point of X",
            "u": "sequence[T] of point of X",
        },
        notation=["D = diam(X)", "eta = D/sqrt(2)"],
        assume=["D > 0"],
    )


@pytest.fixture(scope="session")
def block(run):
    return Claim(
        "block",
        """all(sum(dot(g[t], x[t] - u[t]) for t in range(1, n+1))
           <= c*sqrt(V[T])*(D + sum(norm(u[t] - u[t-1]) for t in range(2, T+1))) for n in range(1, T+1))""",
        given=[run],
        define=[
            "V[0] = 0",
            "V[t] = V[t-1] + norm(g[t])**2 for t in range(1, T+1)",
            "x[1] = x0",
            "x[t+1] = x[t] if V[t] == 0 else proj(X, x[t] - eta/sqrt(V[t])*g[t]) for t in range(1, T+1)",
        ],
        constants={"c": Constant("block.factor", "sqrt(2)")},
    )


@pytest.fixture(scope="session")
def hedge():
    experts = "for j in range(1, M+1)"
    return Claim(
        "hedge",
        f"""all(sum(sum(w[t,j]*m[t,j] {experts}) - m[t,i] for t in range(1, T+1))
            <= c*sqrt((4 + log(M))*sum(max(abs(m[t,j]) {experts})**2 for t in range(1, T+1)))
            for i in range(1, M+1))""",
        variables={"T": "integer>=1", "M": "integer>=2", "m": "sequence[T,M] of real"},
        notation=["alpha2 = log(M)"],
        define=[
            "lam[1] = 0",
            "S[0,i] = 0 for i in range(1, M+1)",
            f"""w[t,i] = 1/M if lam[t] == 0 else exp(-S[t-1,i]/lam[t])/sum(exp(-S[t-1,j]/lam[t]) {experts})
                for t in range(1, T+1) for i in range(1, M+1)""",
            f"""delta[t] = sum(w[t,j]*m[t,j] {experts}) + (-min(m[t,j] {experts}) if lam[t] == 0
                else lam[t]*log(sum(w[t,j]*exp(-m[t,j]/lam[t]) {experts}))) for t in range(1, T+1)""",
            "lam[t+1] = lam[t] + delta[t]/alpha2 for t in range(1, T+1)",
            "S[t,i] = S[t-1,i] + m[t,i] for t in range(1, T+1) for i in range(1, M+1)",
        ],
        constants={"c": Constant("hedge.factor", "2")},
    )
