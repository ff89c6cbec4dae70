"""What to try next on a goal that the automatic provers did not show."""

from collections.abc import Iterator, Sequence

from verify.kernel import Theorem
from verify.language.core.terms import RANGED, Term, subterms
from verify.language.writing.printing import to_text
from verify.proofs.scope import Scope, StuckError
from verify.provers.automatic.steps import legible

_LONGEST = 240  # characters of a subgoal that is still worth printing


class GaveUpError(StuckError):
    """`hardest` is the subgoal on which most steps were lost, if they ran out."""

    def __init__(
        self, scope: Scope, goal: Term, hints: Sequence[Theorem], *, ran_out: bool, hardest: StuckError | None
    ) -> None:
        reason = "ran out of steps on" if ran_out else "found no way to show"
        super().__init__(scope, goal, f"the automatic provers {reason} this", hints)
        self.ran_out, self.hardest = ran_out, hardest


def advice(error: StuckError, effort: str) -> tuple[str, ...]:
    return tuple(_advice(error, error.__cause__ or error, effort))


def _advice(error: StuckError, cause: BaseException, effort: str) -> Iterator[str]:
    if isinstance(cause, GaveUpError) and cause.ran_out:
        if effort != "deep":
            yield "--effort deep gives them more steps"
        part = cause.hardest
        if part and len(text := to_text(legible(part.goal), part.scope.names)) <= _LONGEST:
            yield f"most steps went to {text}; try that as a claim of its own"
    else:
        yield "the steps did not run out, so more effort is unlikely to help"
    nodes = list(subterms(error.goal))
    ops = {node.op for node in nodes}
    if "integrable" in ops:
        yield "an expectation is defined only where it is finite: add integrable(...) to `assume`"
    elif cause is not error:
        yield "add this condition to `assume`, or guard the term with `if`"
    elif "tan" in ops:
        yield "nothing is known of tan: write it as sin/cos"
    elif any(node.op == "gamma" and node.args[0].sort != "int" for node in nodes):
        yield "gamma is known only at integers: assume what you need of it, for a variable in its place"
    elif "pi" in ops and ops & {"sin", "cos"}:
        yield "sin and cos are not known at multiples of pi: assume the values or signs that you need"
    elif ops & {"expect", "given"}:
        yield "write a proof: show an inequality in each outcome, then p.done(fact, by=in_expectation)"
    elif ops & RANGED or any(node.op == "var" and node.args for node in nodes):
        yield "give a stronger statement about round n as the claim's `invariant`"
        yield "or write a proof with p.summed; `regretcheck library WORD` finds lemmas to cite"
    else:
        yield "write a proof in a few smaller steps, each p.have(formula, by=automatically)"
