"""AdaGrad restarted every L rounds: Lemma 5.1 on each block, summed (step 4 of Theorem 5.2)."""

from algorithms import AdaGrad, play
from verify import Claim, Model, Proof
from verify.library import blocks as cut
from verify.library import sums
from verify.paper import adagrad
from verify.paper.setting import any_gradients, comparator, regret, start

blocks = Model(
    given=[cut.ends],
    notation=[
        """block_cost(L) = sum(sqrt(energy(first(k, L), last(k, L)))*(D + path(first(k, L), last(k, L)))
           for k in range(1, ceil(T/L)+1))"""
    ],
)

restarted_adagrad = Model(
    name="Restarted AdaGrad",
    given=[start],
    variables={"L": "integer>=1"},
    define=[
        "V[0] = 0",
        "V[t] = (0 if (t-1) % L == 0 else V[t-1]) + norm(g[t])**2 for t in range(1, T+1)",
        "x[1] = x0",
        """x[t+1] = x0 if t % L == 0 else x[t] if V[t] == 0
           else proj(X, x[t] - D/sqrt(2)/sqrt(V[t])*g[t]) for t in range(1, T+1)""",
    ],
    code=lambda values: {
        "x": play(AdaGrad(values["X"], x0=values["x0"], block_length=values["L"]), values["g"]).iterates
    },
)

internal_movement = Claim(
    "thm:main-pathwise/internal-movement",
    "sum(path(first(k, L), last(k, L)) for k in range(1, ceil(T/L)+1)) <= P_T",
    given=[comparator, cut.ends],
    variables={"L": "integer>=1"},
    title="The movement inside the blocks is part of the path",
)


@internal_movement.proof
def _(p: Proof) -> None:
    p.use(cut.count)
    within = p.use(cut.inside)
    with p.induction(
        """all(sum(path(first(k, L), last(k, L)) for k in range(1, n+1)) <= path(1, last(n, L))
           for n in range(1, ceil(T/L)+1))"""
    ) as so_far:
        full = p.have("last(n-1, L) == (n-1)*L", within.at("n"))
        p.have("(n-1)*L >= 1", within.at("n-1"), full)
        p.let("move[t] = norm(u[t] - u[t-1])")
        p.done(
            full,
            sums.split("2", "last(n, L)", "move", "(n-1)*L"),
            sums.subrange("first(n, L)", "last(n, L)", "move", "first(n, L) + 1", "last(n, L)"),
            why="the move across the boundary is dropped",
        )
    p.done(so_far.at("ceil(T/L)"), "last(ceil(T/L), L) == T")


state = Claim(
    "thm:main-pathwise/expert-state",
    "all(V[t] >= 0 and x[t+1] in X for t in range(0, T+1))",
    given=[any_gradients, restarted_adagrad],
    title="A restarted expert stays in the domain",
)


@state.proof
def _(p: Proof) -> None:
    with p.induction():
        p.have("V[t] >= 0", "V[t]")
        p.done("x[t+1]")


one_block = Claim(
    "thm:main-pathwise/one-block",
    """sum(dot(g[t], x[t] - u[t]) for t in range(s+1, s+n+1))
       <= sqrt(2)*sqrt(energy(s+1, s+n))*(D + path(s+1, s+n))""",
    given=[any_gradients, restarted_adagrad, comparator],
    variables={"q": "integer>=0", "n": "integer in [1, L]"},
    notation=["s = q*L"],
    assume=["s + n <= T"],
    title="After a restart, the expert is the learner of Lemma 5.1",
)


@one_block.proof
def _(p: Proof) -> None:
    p.use(state)
    p.have("s >= 0")
    position = p.have("all((s + j) // L == q for j in range(0, L))", cut.quotient("s + j", "L", "q"))
    with p.goal("x[s+1] == x0", why="a restart") as restart:
        with p.case("q == 0"):
            pass
        p.done("q >= 1", "s >= 1", position.at("0"), "x[s+1]")
    p.let(
        "potential[j] = 0 if j == 0 else V[s+j]",
        "moved[j] = x[s+j] if V[s+j] == 0 else proj(X, x[s+j] - D/sqrt(2)/sqrt(V[s+j])*g[s+j])",
        "iterate[j] = x[s+j] if j <= n else moved[n]",
    )
    with p.goal("all(potential[j] == potential[j-1] + norm(g[s+j])**2 for j in range(1, n+1))"):
        p.done(position.at("j-1"), "V[s+j]")
    with p.goal(
        """all(iterate[j+1] == (iterate[j] if potential[j] == 0 else
           proj(X, iterate[j] - D/sqrt(2)/sqrt(potential[j])*g[s+j])) for j in range(1, n+1))"""
    ):
        with p.case("j == n"):
            pass
        p.done(position.at("j"), "x[s+j+1]")
    lemma = adagrad.block(T="n", g="j: g[s+j]", u="j: u[s+j]", V="potential", x="iterate")
    bound = p.use(lemma, restart).at("n")
    same = p.summed(
        "all(dot(g[s+j], iterate[j] - u[s+j]) == dot(g[s+j], x[s+j] - u[s+j]) for j in range(1, n+1))"
    )
    p.done(
        bound,
        same,
        sums.shift("s+1", "s+n", "t: dot(g[t], x[t] - u[t])", "s"),
        sums.shift("s+1", "s+n", "t: norm(g[t])**2", "s"),
        sums.shift("s+2", "s+n", "t: norm(u[t] - u[t-1])", "s"),
        why="the block's rounds, counted from 1",
    )


restarted = Claim(
    "thm:main-pathwise/expert",
    "all(x[t] in X for t in range(1, T+1)) and linear_regret(T) <= sqrt(2)*block_cost(L)",
    given=[any_gradients, restarted_adagrad, regret, blocks],
    title="The regret of one restarted expert",
    equations=["eq:main-proof-expert", "eq:expert-eta"],
)


@restarted.proof
def _(p: Proof) -> None:
    p.use(state)
    within = p.use(cut.inside)
    p.let("a(k) = first(k, L)", "b(k) = last(k, L)")
    with p.goal(
        """all(sum(dot(g[t], x[t] - u[t]) for t in range(a(k), b(k)+1))
           <= sqrt(2)*sqrt(energy(a(k), b(k)))*(D + path(a(k), b(k))) for k in range(1, ceil(T/L)+1))"""
    ) as each:
        p.done(within.at("k"), one_block(q="k-1", n="b(k) - (k-1)*L"))
    p.done(p.summed(each), cut.partition(f="t: dot(g[t], x[t] - u[t])"), why="each round is in one block")
