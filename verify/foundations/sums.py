"""Finite sums. Linearity needs no lemma: it is part of the kernel's normal form."""

from verify.foundations.solver_lemmas import limits, sum_nonnegative
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_sums = Model(notation=["total(m, n) = sum(f[k] for k in range(m, n+1))"])
_numbers = Model(given=[limits, _sums], variables={"f": "sequence[a..b] of real"})
_vectors = Model(given=[limits, _sums], variables={"d": "integer>=1", "f": "sequence[a..b] of vector[d]"})

telescoping = Claim(
    "lib:telescoping",
    "sum(f[k] - f[k-1] for k in range(a, b+1)) == f[b] - f[a-1]",
    given=[limits],
    variables={"f": "sequence[a-1..b] of real"},
    assume=["a <= b + 1"],
)


@telescoping.proof
def _(p: Proof) -> None:
    with p.induction(
        "all(sum(f[k] - f[k-1] for k in range(a, n+1)) == f[n] - f[a-1] for n in range(a-1, b+1))"
    ) as sums:
        pass
    p.done(sums.at("b"))


split = Claim(
    "lib:sum-split",
    "total(a, b) == total(a, c) + total(c+1, b)",
    given=[_numbers],
    variables={"c": "integer in [a-1, b]"},
)


@split.proof
def _(p: Proof) -> None:
    with p.induction("all(total(a, n) == total(a, c) + total(c+1, n) for n in range(c, b+1))") as sums:
        pass
    p.done(sums.at("b"))


shift = Claim(
    "lib:sum-shift",
    "sum(f[k+c] for k in range(a-c, b-c+1)) == total(a, b)",
    given=[_numbers],
    variables={"c": "integer"},
)


@shift.proof
def _(p: Proof) -> None:
    with p.case("b < a"):
        pass
    with p.induction(
        "all(sum(f[k+c] for k in range(a-c, n-c+1)) == total(a, n) for n in range(a-1, b+1))"
    ) as sums:
        pass
    p.done(sums.at("b"))


subrange = Claim(
    "lib:sum-subrange",
    "total(first, last) <= total(a, b)",
    given=[limits, _sums],
    variables={"f": "sequence[a..b] of nonnegative", "first": "integer>=a", "last": "integer<=b"},
    title="Part of a sum of nonnegative terms",
)


@subrange.proof
def _(p: Proof) -> None:
    with p.case("last < first"):
        pass
    p.done(
        split(c="last"),
        split(b="last", c="first-1"),
        sum_nonnegative(b="first-1"),
        sum_nonnegative(a="last+1"),
    )


one_term = Claim(
    "lib:sum-one-term",
    "f[j] <= total(a, b)",
    given=[limits, _sums],
    variables={"f": "sequence[a..b] of nonnegative", "j": "integer in [a, b]"},
)


@one_term.proof
def _(p: Proof) -> None:
    p.done(subrange(first="j", last="j"))


swap = Claim(
    "lib:sum-swap",
    """sum(sum(f[j,k] for k in range(c, e+1)) for j in range(a, b+1))
       == sum(sum(f[j,k] for j in range(a, b+1)) for k in range(c, e+1))""",
    given=[limits],
    variables={"c": "integer", "e": "integer", "f": "sequence[a..b, c..e] of real"},
)


@swap.proof
def _(p: Proof) -> None:
    p.let(
        "rows(n) = sum(sum(f[j,k] for k in range(c, e+1)) for j in range(a, n+1))",
        "column(n, k) = sum(f[j,k] for j in range(a, n+1))",
    )
    with p.case("b < a"):
        p.summed("all(column(b, k) == 0 for k in range(c, e+1))")
    p.summed("all(column(a-1, k) == 0 for k in range(c, e+1))")
    with p.induction(
        "all(rows(n) == sum(column(n, k) for k in range(c, e+1)) for n in range(a-1, b+1))"
    ) as sums:
        p.summed("all(column(n, k) == column(n-1, k) + f[n,k] for k in range(c, e+1))")
    p.done(sums.at("b"))


dot_sum = Claim(
    "lib:dot-sum",
    "dot(v, total(a, b)) == sum(dot(v, f[k]) for k in range(a, b+1))",
    given=[_vectors],
    variables={"v": "vector[d]"},
)


@dot_sum.proof
def _(p: Proof) -> None:
    with p.case("b < a"):
        pass
    with p.induction(
        "all(dot(v, total(a, n)) == sum(dot(v, f[k]) for k in range(a, n+1)) for n in range(a-1, b+1))"
    ) as sums:
        pass
    p.done(sums.at("b"))


vector_sum_equal = Claim(
    "lib:vector-sum-equal",
    "total(a, b) == sum(h[k] for k in range(a, b+1))",
    given=[_vectors],
    variables={"h": "sequence[a..b] of vector[d]"},
    assume=["all(f[k] == h[k] for k in range(a, b+1))"],
)


@vector_sum_equal.proof
def _(p: Proof) -> None:
    with p.case("b < a"):
        pass
    with p.induction("all(total(a, n) == sum(h[k] for k in range(a, n+1)) for n in range(a-1, b+1))") as sums:
        p.done("f[n] == h[n]")
    p.done(sums.at("b"))
