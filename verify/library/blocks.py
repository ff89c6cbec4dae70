"""Rounds 1 to T cut into blocks of length L, the last one perhaps shorter."""

from verify.language.claims import Claim, Model
from verify.library import sums
from verify.provers.proof import Proof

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
