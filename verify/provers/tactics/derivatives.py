"""Inequalities from the sign of a derivative, for written proofs."""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.kernel import Theorem
from verify.language.core.binding import assign
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, Term, make
from verify.proofs.scope import Scope, StuckError, Tactic
from verify.provers.automatic.algebra import NoWayError, by_factors, positive
from verify.provers.automatic.walks import Walk
from verify.solver.derived_rules import either_way, negation


def derivative(variable: str, *, at: str, times: int = 1) -> Tactic:
    """`a <= b`, because it holds at one value of a real variable and b - a grows away from there.

    With `times=2` the sign of the derivative is shown in the same way, from the second one, and so on.
    """

    def tactic(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
        x, anchor = scope.parse(variable), scope.parse(at)
        if x.op != "var" or x.args or x.sort != "real" or x.data in anchor.free:
            raise ClaimError(
                f"a derivative needs a real variable, and a point that is free of it: {variable}"
            )
        if goal.op not in ("le", "lt"):
            raise StuckError(scope, goal, "a derivative shows a goal of the form a <= b or a < b")
        return _Descent(anchor, hints).show(scope, goal, x.data, times)

    return tactic


@dataclass(frozen=True)
class _Descent:
    anchor: Term
    hints: Sequence[Theorem]

    def show(self, scope: Scope, goal: Term, x: Symbol, times: int) -> Theorem:
        if not times:
            return self._by_algebra(scope, goal)
        right, left = make("le", self.anchor, x()), make("le", x(), self.anchor)
        for side, order in ((1, right), (-1, left)):
            if scope.attempt(order, quick=True):
                return self._one_side(scope, goal, x, side, times)
        return either_way(
            right,
            self._one_side(scope.assuming(right), goal, x, 1, times),
            self._one_side(scope.assuming(negation(right)), goal, x, -1, times),
        )

    def _one_side(self, scope: Scope, goal: Term, x: Symbol, side: int, times: int) -> Theorem:
        inner, moving = scope.fixing(x.name, sort_real=True)
        strict = goal.op == "lt" and not scope.attempt(assign(goal, {x: self.anchor}), self.hints)
        walk = Walk(goal, x, moving, self.anchor, side, strict)

        def between(interval: Term, formula: Term) -> Theorem:
            there = inner.assuming(interval, in_focus=False)
            if formula == walk.slope:
                return self.show(there, formula, moving, times - 1)
            return there.prove(formula, self.hints)

        return walk.conclude(scope.prove(walk.order), self._by_algebra(scope, walk.start), between)

    def _by_algebra(self, scope: Scope, goal: Term) -> Theorem:
        def sign(term: Term, strict: bool) -> tuple[int, Theorem]:
            for quick in (True, False):
                for side in (1, -1):
                    if shown := scope.attempt(positive(term, strict, side), self.hints, quick=quick):
                        return side, shown
            raise NoWayError

        try:
            return scope.attempt(goal, self.hints, quick=True) or by_factors(goal, sign)
        except NoWayError:
            return scope.prove(goal, self.hints)
