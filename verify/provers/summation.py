"""Adding up a comparison that holds term by term."""

from __future__ import annotations

from verify import kernel
from verify.kernel import Theorem
from verify.language.binding import Family, open_binder, ranged
from verify.language.syntax import ClaimError
from verify.language.terms import NUMBERS, make
from verify.provers import basics
from verify.provers.scope import Scope


def summed(scope: Scope, each: Theorem) -> Theorem:
    opened = open_binder(each.conclusion) if each.conclusion.op == "forall" else None
    if not (opened and opened.low and opened.high and opened.body.op in ("le", "lt", "eq")):
        raise ClaimError("only a fact of the form all(a <= b for t in range(...)) can be summed")
    left, right = opened.body.args
    if left.sort not in NUMBERS:
        raise ClaimError(
            "only numbers can be summed this way; for vectors use the lemma lib:vector-sum-equal"
        )
    totals = [ranged("sum", opened.index, opened.low, opened.high, side) for side in (left, right)]
    lemma = basics.sum_positive if opened.body.op == "lt" else basics.sum_nonnegative
    gaps = [(right, left), (left, right)] if opened.body.op == "eq" else [(right, left)]
    limits = {"a": opened.low, "b": opened.high}
    shown = [
        scope.apply(lemma, {**limits, "f": Family((opened.index,), make("sub", *gap))}, [each])
        for gap in gaps
    ]
    goal = make(opened.body.op, *totals, hint=opened.body.hint)
    return kernel.restate(shown[0], goal) if len(shown) == 1 else scope.prove(goal, shown)
