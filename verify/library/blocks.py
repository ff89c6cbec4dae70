"""Rounds 1 to T cut into blocks of length L, the last one perhaps shorter."""

from verify.foundations import sums
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

ends = Model(notation=["first(k, L) = (k-1)*L + 1", "last(k, L) = min(k*L, T)"])
_cut = Model(given=[ends], variables={"T": "integer>=1", "L": "integer>=1"})

quotient = Claim(
    "lib:quotient",
    "n // L == q",
    variables={"n": "integer", "L": "integer>=1", "q": "integer"},
    assume=["q*L <= n < q*L + L"],
    title="Integer division",
)


@quotient.proof
def _(p: Proof) -> None:
    p.have("q <= n/L")
    p.have("n/L < q + 1")
    p.done()


_division = Model(variables={"n": "integer", "L": "integer>=1"})

remainder = Claim("lib:remainder", "0 <= n % L < L", given=[_division], title="The range of a remainder")


@remainder.proof
def _(p: Proof) -> None:
    p.done()


next_remainder = Claim(
    "lib:next-remainder",
    "n // L == (n-1) // L",
    given=[_division],
    assume=["n % L != 0"],
    title="The quotient changes only at a multiple",
)


@next_remainder.proof
def _(p: Proof) -> None:
    p.use(remainder)
    p.have("n % L >= 1")
    p.done(quotient("n-1", "L", "n // L"))


count = Claim(
    "lib:block-count",
    "ceil(T/L) >= 1 and (ceil(T/L) - 1)*L < T <= ceil(T/L)*L",
    given=[_cut],
    title="The number of blocks",
)


@count.proof
def _(p: Proof) -> None:
    p.done("T/L > 0")


inside = Claim(
    "lib:block-inside",
    "all(1 <= first(k, L) <= last(k, L) <= T and last(k, L) <= k*L for k in range(1, ceil(T/L)+1))",
    given=[_cut],
    title="Each block is a nonempty range of rounds",
)


@inside.proof
def _(p: Proof) -> None:
    p.use(count)
    p.intro()
    p.done("(k - 1)*L >= 0", "(ceil(T/L) - k)*L >= 0")


partition = Claim(
    "lib:block-partition",
    """sum(sum(f[t] for t in range(first(k, L), last(k, L)+1)) for k in range(1, ceil(T/L)+1))
       == sum(f[t] for t in range(1, T+1))""",
    given=[_cut],
    variables={"f": "sequence[T] of real"},
    title="Each round lies in exactly one block",
)


@partition.proof
def _(p: Proof) -> None:
    p.let("total(m, n) = sum(f[t] for t in range(m, n+1))")
    p.use(count)
    within = p.use(inside)
    with p.induction(
        """all(sum(total(first(k, L), last(k, L)) for k in range(1, n+1)) == total(1, last(n, L))
           for n in range(1, ceil(T/L)+1))"""
    ) as so_far:
        p.have("last(n-1, L) == (n-1)*L", within.at("n"))
        p.done("last(n-1, L) == (n-1)*L", sums.split("1", "last(n, L)", c="(n-1)*L"))
    p.done(so_far.at("ceil(T/L)"), "last(ceil(T/L), L) == T")


periodic = Claim(
    "lib:block-periodic",
    "sum(f[(t-1) % L + 1] for t in range(1, T+1)) <= ceil(T/L)*sum(f[s] for s in range(1, L+1))",
    given=[_cut],
    variables={"f": "sequence[L] of nonnegative"},
    title="A cost that repeats in every block",
)


@periodic.proof
def _(p: Proof) -> None:
    p.have("all(1 <= (t-1) % L + 1 <= L for t in range(1, T+1))", remainder("t-1"))
    p.use(count)
    within = p.use(inside)
    p.let("cost[t] = f[(t-1) % L + 1]", "whole = sum(f[s] for s in range(1, L+1))")
    with p.goal(
        "all(sum(cost[t] for t in range(first(k, L), last(k, L)+1)) <= whole for k in range(1, ceil(T/L)+1))"
    ) as each:
        p.let("before = (k-1)*L", "length = last(k, L) - before")
        p.have("1 <= length <= L", within.at("k"))
        same = p.summed(
            "all(cost[before + s] == f[s] for s in range(1, length+1))",
            quotient("before + s - 1", "L", "k-1"),
        )
        p.done(
            same,
            sums.shift("before + 1", "last(k, L)", "cost", "before"),
            sums.subrange("1", "L", "f", "1", "length"),
        )
    p.done(p.summed(each), partition(f="cost"))
