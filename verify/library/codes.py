"""Finite words as numbers: the code of a word is r times that of its prefix, plus its last letter."""

from verify.language.reading.claims import Claim
from verify.proofs.proof import Proof

counts = Claim(
    "lib:word-counts",
    "all(N[t] == r*N[t-1] and 1 <= N[t-1] <= N[T-1] for t in range(1, T+1))",
    variables={"r": "integer>=1", "T": "integer>=1"},
    define=["N[0] = 1", "N[t] = r*N[t-1] for t in range(1, T+1)"],
    title="The number of words grows with their length",
)


@counts.proof
def _(p: Proof) -> None:
    with p.induction("all(all(1 <= N[k] <= N[n] for k in range(0, n+1)) for n in range(0, T+1))") as growing:
        p.have("N[n-1] >= 1", growing.previous.at("n-1"))
        p.have("N[n-1] <= N[n]", "N[n]", "(r - 1)*N[n-1] >= 0")
        with p.case("k == n"):
            pass
        p.done(growing.previous.at("k"))
    p.intro()
    p.done("N[t]", growing.at("T-1", "t-1"))


by_last_letter = Claim(
    "lib:sum-by-last-letter",
    "sum(f[h // 3, h % 3] for h in range(3*n)) == sum(f[k,0] + f[k,1] + f[k,2] for k in range(n))",
    variables={"n": "integer>=0", "f": "sequence[0..n-1, 0..2] of real"},
    title="A sum over words in three letters, grouped by prefix",
)


@by_last_letter.proof
def _(p: Proof) -> None:
    p.let("first(m) = sum(f[h // 3, h % 3] for h in range(m))")
    with p.induction(
        "all(first(3*m) == sum(f[k,0] + f[k,1] + f[k,2] for k in range(m)) for m in range(0, n+1))"
    ) as grouped:
        for letter in range(3):
            word = f"(3*m - 3 + {letter})"
            p.have(f"first({word} + 1) == first({word}) + f[m-1,{letter}]", f"{word} // 3 == m - 1")
    p.done(grouped.at("n"))
