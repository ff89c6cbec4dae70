"""Adding up a comparison that holds term by term."""

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import Family, for_range, open_binder, ranged
from verify.language.core.errors import ClaimError
from verify.language.core.terms import NUMBERS, ZERO, Symbol, Term, make
from verify.proofs.scope import Scope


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
    strict = opened.body.op == "lt"
    lemma = scope.facts.shared.lemma("lib:sum-positive" if strict else "lib:sum-nonnegative")
    assert lemma, "the lemmas on the sign of a sum are proved without summing"
    gaps = [(right, left), (left, right)] if opened.body.op == "eq" else [(right, left)]
    shown = []
    for gap in (make("sub", *pair) for pair in gaps):
        sign = for_range(opened.index, opened.low, opened.high, make("lt" if strict else "le", ZERO, gap))
        inner, body, back = scope.opened(sign)
        index = next(entry for entry in inner.trail[len(scope.trail) :] if isinstance(entry, Symbol))
        here = kernel.specialize(each, index())
        inner.learn(kernel.modus_ponens(here, inner.prove(here.conclusion.args[0])))
        values: dict[str, Family | Term] = {
            "a": opened.low,
            "b": opened.high,
            "f": Family((opened.index,), gap),
        }
        shown.append(scope.apply(lemma[0], values, [back(inner.prove(body))]))
    goal = make(opened.body.op, *totals, hint=opened.body.hint)
    return kernel.restate(shown[0], goal) if len(shown) == 1 else scope.prove(goal, shown)
