"""Reasoning with `forced(t, moves, amount)`: some signs within that path length cause that much regret."""

from verify import Claim, Fact, Model, Proof, witness

# What the rounds before a stretch have forced, and the path length allowed for entering it.
so_far = Model(
    variables={"moves": "nonnegative", "amount": "real", "allowance": "[switch, D]"},
    assume=["forced(start, moves, amount)"],
)


def some_instance(outcome: str, budget: str = "P_T") -> str:
    """Some `losses` in the class of Section 3 and some `comparator` within the budget have this outcome."""
    return f"""any(any(abs(mu) <= G and unbiased(0) and unbiased(1)
        and moment(0) <= sigma**p and moment(1) <= sigma**p and path[T, comparator] <= {budget} and {outcome}
        for comparator in range(B[T])) for losses in range(B[T]))"""


def settle(p: Proof, forced: Fact) -> None:
    """Close a goal that ends in `forced`, asking no more of it than a fact gives, with the same signs."""
    p.obtain("c", p.obtain("s", forced), why="the signs that force it")
    p.done(by=witness("s", "c"), why="the same signs serve")


def block_by_block(p: Proof, block: Claim, gain: str) -> Fact:
    """If a stretch of L rounds or more forces `gain`, K blocks force K times that with K - 1 switches.

    The first block takes the rounds that are left over.
    """
    p.let("end(k) = T - (K - k)*L", f"gain = {gain}")
    p.have("forced(0, 0, 0)", "path[0,0]", "regret[0,0,0]", by=witness("0", "0"))
    p.have("L <= end(1) <= T", "(K - 1)*L >= 0")
    first = p.use(block(start="0", n="end(1)", moves="0", amount="0", allowance="0"))
    invariant = "all(forced(end(k), (k - 1)*D, k*gain) for k in range(1, K+1))"
    with p.induction(invariant, base=[first], why="the signs are chosen block by block") as total:
        p.have("1 <= end(k-1) <= T - L", "(K - k)*L >= 0", "(k - 1)*L >= L")
        p.use(block(start="end(k-1)", n="L", moves="(k - 2)*D", amount="(k - 1)*gain", allowance="D"))
    return total.at("K")
