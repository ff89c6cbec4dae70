"""The algebra behind a theorem, done again: each certificate, and each fact put in other words."""

from collections.abc import Container, Iterator
from typing import Any

from verify.kernel import Theorem
from verify.language.core.terms import Term
from verify.language.writing.printing import to_text
from verify.recheck import DisagreementError
from verify.recheck.symbolic.expansion import constant, expand, gap, sum_of_products

_AGREED: set[Theorem] = set()  # with all that they rest on


def steps_behind(theorem: Theorem, known: Container[Theorem]) -> Iterator[Theorem]:
    """The theorem and all that it rests on, premises first, short of those that are `known`."""
    seen, waiting = set(), [(theorem, False)]
    while waiting:
        step, ready = waiting.pop()
        if ready:
            yield step
        elif step not in seen and step not in known:
            seen.add(step)
            waiting += [(step, True), *((premise, False) for premise in reversed(step.premises))]


def recheck_theorem(theorem: Theorem) -> None:
    """Raises DisagreementError at the first step that SymPy rejects."""
    for step in steps_behind(theorem, _AGREED):
        given = [premise.conclusion for premise in step.premises]
        if step.rule == "certificate" and total_of(step) is None:
            facts = "; ".join(map(to_text, given))
            raise DisagreementError(f"SymPy finds no contradiction in a certificate that combines {facts}")
        if step.rule == "restate":
            _require_same(given[0], step.conclusion)
        elif step.rule == "modus ponens":
            _require_same(given[1], given[0].args[0])
        _AGREED.add(step)


def _require_same(given: Term, wanted: Term) -> None:
    if given != wanted and expand(given) is not expand(wanted):
        raise DisagreementError(
            f"SymPy finds that {to_text(wanted)} does not say the same as {to_text(given)}"
        )


def total_of(certificate: Theorem) -> Any:
    """The number that its nonnegative terms add up to, if that is a contradiction."""
    rows, positive = [], False
    summands: Any = certificate.details
    for summand in summands:
        facts = [fact.conclusion for fact in summand.facts]
        relations = {fact.op for fact in facts}
        multiplier, root = expand(summand.multiplier), expand(summand.square)
        if not relations <= {"le", "lt", "eq"} or not set(summand.facts) <= set(certificate.premises):
            return None
        if "eq" not in relations:
            if (constant(multiplier) or 0) <= 0:
                return None
            positive |= relations <= {"lt"} and bool(constant(root))
        rows.append([multiplier, *([] if constant(root) == 1 else [root, root]), *map(gap, facts)])
    total = constant(sum_of_products(rows))
    return total if total is not None and (total < 0 or (total == 0 and positive)) else None
