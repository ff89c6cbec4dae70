"""One use of the mean value theorem: from a point where a comparison holds to the variable's own value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.kernel.polynomials import UNIT
from verify.language.core.binding import assign
from verify.language.core.terms import TRUE, Symbol, Term, make
from verify.provers.automatic.algebra import doubted, positive, settled
from verify.solver.rows import combination, fact_row


@dataclass(frozen=True)
class Walk:
    """The gap of the goal does not shrink as `moving` goes from the anchor to x, rightwards if side is 1."""

    goal: Term
    x: Symbol
    moving: Symbol
    anchor: Term
    side: int
    strict: bool = False  # whether the gap grows strictly, so that it may start from zero

    @property
    def ends(self) -> tuple[Term, Term]:
        return (self.anchor, self.x()) if self.side > 0 else (self.x(), self.anchor)

    @property
    def order(self) -> Term:
        return make("lt" if self.strict else "le", *self.ends)

    @property
    def start(self) -> Term:
        """The goal at the anchor."""
        there = assign(make("sub", *reversed(self.goal.args)), {self.x: self.anchor})
        return positive(there, self.goal.op == "lt" and not self.strict)

    @cached_property
    def _function(self) -> Term:
        return assign(make("sub", *self.goal.args[:: -self.side]), {self.x: self.moving()})

    @cached_property
    def premises(self) -> tuple[Term, Term]:
        """Continuity on the closed interval; on the open one, differentiability and last the slope's sign."""
        return kernel.mean_value_premises(self._function, self.moving, *self.ends, strict=self.strict)

    @property
    def slope(self) -> Term:
        """What is needed of the derivative."""
        return positive(normal(self.premises[1].args[1].args[-1].args[1]), self.strict)

    def conclude(self, order: Theorem, start: Theorem, show: Callable[[Term, Term], Theorem]) -> Theorem:
        """`show(interval, formula)` proves a formula, assuming that the moving point is in the interval."""
        (closed, continuous), (open_, smooth) = (premise.args for premise in self.premises)

        def throughout(interval: Term, parts: Sequence[Term]) -> Theorem:
            shown = (show(interval, part) for part in parts if normal(part) != TRUE)
            return kernel.discharge(interval, kernel.conjoin(*shown))

        rising = throughout(open_, [self.slope, *smooth.args[:-1]])
        premises = throughout(closed, continuous.args), rising
        rule = kernel.mean_value(self._function, self.moving, *self.ends, premises, strict=self.strict)
        growth = fact_row(kernel.modus_ponens(rule, order))
        return settled(self.goal, doubted(self.goal), combination([(UNIT, growth), (UNIT, fact_row(start))]))
