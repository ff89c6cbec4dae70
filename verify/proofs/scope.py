"""The names and facts at one point of a proof. A goal is proved by its shape, then by the solver."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Protocol

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import Family, body_at, fresh, open_binder
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, ZERO, Symbol, Term, subterms
from verify.language.reading.claims import Claim
from verify.language.reading.parser import Names, parse
from verify.solver.derived_rules import by_contradiction, negation, worded
from verify.solver.exploration import Exploration
from verify.solver.facts import Facts, Role
from verify.solver.linear import OutOfStepsError
from verify.solver.refutation import Solver
from verify.solver.signs import sign_of

STEPS_PER_GOAL = 60_000
_PLAIN = frozenset({"and", "le", "add", "sub", "var", "num"})  # a range made of these has nothing to explore


class Lemmas(Protocol):
    def cite(self, claim: Claim) -> tuple[Statement, Theorem]:
        """A claim as it now stands, and a proof that its premises imply it."""


class StuckError(Exception):
    """A goal that the provers could not show."""

    def __init__(self, scope: Scope, goal: Term, message: str = "", hints: Sequence[Theorem] = ()) -> None:
        super().__init__(message or "this step does not follow from the facts at hand")
        self.scope, self.goal, self.hints = scope, goal, hints


Tactic = Callable[["Scope", Term, Sequence[Theorem]], Theorem]


@dataclass(frozen=True, eq=False)
class Scope:
    lemmas: Lemmas
    names: Names
    facts: Facts
    dimension: Term | None = None
    trail: tuple[Symbol | Term, ...] = ()  # the variables fixed and the formulas assumed since the premises
    cases: tuple[Theorem, ...] = ()  # assumptions that are in focus at every step
    solver: Solver = field(default_factory=Solver)
    # Tactics by the operator at the head of a goal, tried before the solver.
    shapes: Mapping[str, Tactic] = field(default_factory=dict)
    # More facts for a goal that the solver could not show.
    last_resort: Callable[[Scope, Term, Sequence[Theorem]], Sequence[Theorem]] | None = None

    def parse(self, text: str) -> Term:
        return parse(text, self.names)

    def fixing(self, name: str, *, sort_real: bool = False) -> tuple[Scope, Symbol]:
        """A scope with a new arbitrary integer (or real number) under that name."""
        symbol = fresh(name, self.facts.symbols)
        symbol = replace(symbol, sort="real") if sort_real else symbol
        facts = self.facts.copy()
        facts.symbols.add(symbol)
        return replace(
            self, names={**self.names, name: symbol}, facts=facts, trail=(*self.trail, symbol)
        ), symbol

    def assuming(self, formula: Term, *, in_focus: bool = True) -> Scope:
        facts = self.facts.copy()
        theorem = facts.assume(formula, Role.AMBIENT)
        cases = (*self.cases, theorem) if in_focus else self.cases
        return replace(self, facts=facts, trail=(*self.trail, formula), cases=cases)

    def learn(self, theorem: Theorem) -> Theorem:
        self.facts.add(theorem, Role.AMBIENT)
        return theorem

    def opened(self, goal: Term) -> tuple[Scope, Term, Callable[[Theorem], Theorem]]:
        """Step inside `all`, `implies` and `surely`: the scope and goal there, and the way back out."""
        inner: Scope
        if goal.op == "forall":
            inner, index = self.fixing(goal.hint or "k")
            body = body_at(goal, index())
            if open_binder(goal).low is None:
                scope, rest, back = inner.opened(body)
                return scope, rest, lambda t: kernel.generalize(index, back(t))
            plain = all(
                node.op in _PLAIN and not (node.op == "var" and node.args) for node in subterms(body.args[0])
            )
            scope, rest, back = inner.assuming(body.args[0], in_focus=not plain).opened(body.args[1])
            return scope, rest, lambda t: kernel.generalize(index, kernel.discharge(body.args[0], back(t)))
        if goal.op == "implies":
            scope, rest, back = self.assuming(goal.args[0]).opened(goal.args[1])
            return scope, rest, lambda t: kernel.discharge(goal.args[0], back(t))
        if goal.op == "surely":
            scope, rest, back = self.opened(goal.args[0])
            return scope, rest, lambda t: kernel.in_every_outcome(back(t))
        return self, goal, lambda theorem: worded(theorem, goal)

    def prove(self, goal: Term, hints: Sequence[Theorem] = ()) -> Theorem:
        if found := self.recall(goal, hints):
            return found
        if goal.op == "and":
            return kernel.conjoin(*(self.prove(part, hints) for part in goal.args))
        if goal.op == "surely" and (found := self.facts.recall(goal.args[0])):
            with suppress(KernelError):
                return kernel.in_every_outcome(found)
        if goal.op in ("forall", "implies", "surely"):
            scope, body, back = self.opened(goal)
            return back(scope.prove(body, hints))
        if goal.op in self.shapes:
            return self.shapes[goal.op](self, goal, hints)
        try:
            return self.solve(goal, hints)
        except StuckError as error:
            if self.last_resort and self.solver.nonlinear and (more := self.last_resort(self, goal, hints)):
                with suppress(StuckError):
                    return self.solve(goal, [*hints, *more])
            raise error from None

    def attempt(self, goal: Term, hints: Sequence[Theorem] = (), *, quick: bool = False) -> Theorem | None:
        """None instead of failure. `quick` leaves out the search for nonlinear certificates."""
        try:
            return (replace(self, solver=Solver(nonlinear=False)) if quick else self).prove(goal, hints)
        except StuckError:
            return None

    def recall(self, goal: Term, hints: Sequence[Theorem] = ()) -> Theorem | None:
        wanted = normal(goal)
        given = next((hint for hint in hints if normal(hint.conclusion) == wanted), None)
        return worded(given, goal) if given else self.facts.recall(goal)

    def solve(self, goal: Term, hints: Sequence[Theorem] = ()) -> Theorem:
        """By arithmetic and cases alone."""
        shared = self.facts.shared
        shared.budget.steps = STEPS_PER_GOAL
        try:
            found = self.facts.entails(goal) or _by_enclosure(goal) or self._by_refutation(goal, hints)
        except OutOfStepsError:
            raise StuckError(self, goal, "the search for a certificate ran out of steps", hints) from None
        if not found:
            raise StuckError(self, goal, hints=hints)
        return self.facts.remember(found)

    def exploration(self, hints: Sequence[Theorem]) -> Exploration:
        state = Exploration(self.facts.copy())
        for hint in (*self.cases, *hints):
            state.facts.add(hint, Role.HINT)
        return state

    def _by_refutation(self, goal: Term, hints: Sequence[Theorem]) -> Theorem | None:
        state = self.exploration(hints)
        state.facts.symbols |= goal.free
        if found := _by_sign(goal, state):
            return found
        state.facts.assume(negation(goal), Role.GOAL)
        found = self.solver.refute(state)
        return found and by_contradiction(goal, found)

    def apply(
        self, claim: Claim, values: Mapping[str, Family | Term], hints: Sequence[Theorem] = ()
    ) -> Theorem:
        """A lemma's conclusion at values for its variables and defined names, its premises proved."""
        statement, theorem = self.lemmas.cite(claim)
        families, missing = {}, []
        for symbol in statement.symbols:
            value = values.get(symbol.name) or (
                self.dimension or ONE if statement.dimension == Symbol(symbol.name, "int")() else None
            )
            if value is None:
                missing.append(symbol.name)
                continue
            families[symbol] = value if isinstance(value, Family) else Family((), value)
        if missing:
            example = ", ".join(f'{name}="..."' for name in missing)
            raise ClaimError(f"{claim.id} needs a value for {', '.join(missing)}: call it with {example}")
        instance = kernel.instantiate(theorem, families)
        try:
            premises = self.prove(instance.conclusion.args[0], hints)
        except StuckError as error:
            raise StuckError(
                error.scope, error.goal, f"a premise of {claim.id}: {error}", error.hints
            ) from None
        result = kernel.modus_ponens(instance, premises)
        if len(result.conclusion.args) > 1:
            # Whatever the lemma shows to be defined need not be shown again.
            self.facts.add(kernel.conjunct(result, 1), Role.QUIET)
        return kernel.conjunct(result, 0)


def _by_enclosure(goal: Term) -> Theorem | None:
    for bits in (128, 2048) if goal.op in ("le", "lt") and not goal.free else ():
        try:
            return kernel.enclose(goal, bits=bits)
        except KernelError:
            continue
    return None


def _by_sign(goal: Term, state: Exploration) -> Theorem | None:
    """A comparison with zero, from the signs of the parts."""
    if goal.op not in ("le", "lt") or ZERO not in goal.args:
        return None
    side = 1 if goal.args[0] == ZERO else -1
    term = goal.args[side > 0]
    state.visit(term)
    state.saturate()
    sign = sign_of(term, state.facts)
    return sign[1].theorem(goal) if sign and sign[0] == side and (sign[1].strict or goal.op == "le") else None
