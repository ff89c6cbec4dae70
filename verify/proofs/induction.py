"""Induction over a range, set up on the kernel's rule: the two goals, and how their proofs combine."""

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import assign, open_binder
from verify.language.core.errors import ClaimError
from verify.language.core.terms import TRUE, Term, between, make, plus
from verify.proofs.scope import Scope
from verify.solver.derived_rules import discharge_all


class Induction:
    """For `all(P for n in range(a, b+1))`: the base is P at a, and the step is P at n from P at n - 1."""

    def __init__(self, scope: Scope, goal: Term) -> None:
        self._sure = goal.op == "surely"
        universal = goal.args[0] if self._sure else goal
        opened = open_binder(universal) if universal.op == "forall" else None
        if opened is None or opened.low is None:
            raise ClaimError("induction shows a goal of the form all(P for n in range(a, b+1))")
        self.low, self._high = opened.low, opened.high
        self._scope, self.n = scope.fixing(universal.hint or "n")
        n = self.n()
        self.step_goal = assign(opened.body, {opened.index: n})
        self.base_goal = self._at(self.low)
        self.base_scope = scope.assuming(self._reached(self.low), in_focus=False)
        self._in_range = between(plus(self.low, 1), n, self._high)
        self.previous = kernel.assume(self._at(plus(n, -1)))
        ranged = self._scope.assuming(self._in_range, in_focus=False)
        self.step_scope = ranged.assuming(self.previous.conclusion, in_focus=False)

    def _at(self, value: Term) -> Term:
        return assign(self.step_goal, {self.n: value})

    def _reached(self, value: Term) -> Term:
        return make("le", value, self._high) if self._high else TRUE

    def conclude(self, base: Theorem, step: Theorem) -> Theorem:
        n, low = self.n(), self.low
        invariant = make("implies", self._reached(n), self.step_goal)
        before = make("and", make("le", low, n), invariant)
        after = self._reached(plus(n, 1))
        arithmetic = self._scope.assuming(make("le", low, n)).assuming(after)

        step = kernel.discharge(self._in_range, kernel.discharge(self.previous.conclusion, step))
        step = kernel.specialize(kernel.generalize(self.n, step), plus(n, 1))
        step = kernel.modus_ponens(step, arithmetic.prove(step.conclusion.args[0]))
        earlier = kernel.modus_ponens(kernel.assume(invariant), arithmetic.prove(self._reached(n)))
        step = kernel.discharge(after, kernel.modus_ponens(step, earlier))

        first = kernel.discharge(self._reached(low), base)
        always = kernel.induction(self.n, low, invariant, first, discharge_all(before, step))
        in_range = make("implies", between(low, n, self._high), self.step_goal)
        result = kernel.generalize(self.n, kernel.restate(kernel.specialize(always, n), in_range))
        return kernel.in_every_outcome(result) if self._sure else result
