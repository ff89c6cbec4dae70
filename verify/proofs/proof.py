"""Written proofs: named steps, each with its reason, that the solver and the kernel check one by one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import body_at, open_binder
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Term, conj, make
from verify.language.reading.claims import Claim, Instance
from verify.language.reading.parser import Names, Notation
from verify.proofs.induction import Induction
from verify.proofs.lemma_values import values_of
from verify.proofs.scope import Scope, Tactic
from verify.proofs.summation import summed
from verify.solver.derived_rules import by_contradiction, clash, either_way, negation, unwrapped

__all__ = ["Fact", "Hint", "Proof", "Step"]


@dataclass(frozen=True)
class Step:
    depth: int
    kind: str  # have, goal, induction, case, obtain, use or done
    term: Term
    names: Names
    why: str
    uses: tuple[str, ...] = ()


@dataclass(eq=False)
class Fact:
    """Something shown. The fact of a `with` block is ready once the block ends."""

    proof: Proof
    shown: Theorem | Callable[[], Theorem] | None = None
    hypothesis: Fact | None = None

    @property
    def theorem(self) -> Theorem:
        if self.shown is None:
            raise ClaimError("the fact of a `with` block is used before the block ends")
        return self.shown() if callable(self.shown) else self.shown

    @property
    def previous(self) -> Fact:
        """Inside an induction: the invariant one step earlier."""
        if self.hypothesis is None:
            raise ClaimError("only an induction has a previous step")
        return self.hypothesis

    def at(self, *values: str) -> Fact:
        """A universal fact at given values, which must be in its ranges."""

        def specialised() -> Theorem:
            scope, theorem = self.proof.scope, self.theorem
            for value in values:
                theorem = unwrapped(theorem)
                if theorem.conclusion.op != "forall":
                    raise ClaimError("this fact is not of the form all(...), or has fewer variables")
                ranged = open_binder(theorem.conclusion).low is not None
                theorem = kernel.specialize(theorem, scope.parse(value))
                if ranged:
                    theorem = kernel.modus_ponens(theorem, scope.prove(theorem.conclusion.args[0]))
            return theorem

        return self._derived(specialised)

    def __getitem__(self, position: int) -> Fact:
        """One part of a conjunction."""
        return self._derived(lambda: kernel.conjunct(unwrapped(self.theorem), position))

    def _derived(self, derive: Callable[[], Theorem]) -> Fact:
        try:
            return Fact(self.proof, derive())
        except ClaimError:
            # As a hint it may name a variable of its step's `all`, which comes into scope only then.
            return Fact(self.proof, derive)


# A fact; a lemma; an entry such as "V[t]", for its definition; or a formula, which is proved on the spot.
Hint = Fact | Claim | Instance | str


@dataclass
class _Frame:
    scope: Scope
    goal: Term
    exits: list[Callable[[Theorem], Theorem]] = field(default_factory=list)
    focus: list[Theorem] = field(default_factory=list)  # for the closing step: the induction hypothesis
    latest: Theorem | None = None
    result: Theorem | None = None


class Proof:
    """What a proof script works with. docs/proofs.md is the guide."""

    def __init__(self, statement: Statement, scope: Scope, goal: Term) -> None:
        self.statement = statement
        self.steps: list[Step] = []
        self._frames = [_Frame(scope, goal)]
        self._cited: list[str] = []

    @property
    def scope(self) -> Scope:
        return self._frames[-1].scope

    @property
    def target(self) -> Term:
        """What the innermost block still has to show."""
        return self._frames[-1].goal

    def let(self, *abbreviations: str) -> None:
        """Notation for the rest of the block: "s = sqrt(V[t])" or "R(n) = ..."."""
        frame = self._frames[-1]
        for text in abbreviations:
            notation = Notation.read(text)
            frame.scope = replace(frame.scope, names={**frame.scope.names, notation.name: notation})

    def have(self, text: str, *hints: Hint, by: Tactic | None = None, why: str = "") -> Fact:
        """Show a formula. The hints are the facts that matter; all others in scope are at hand too."""
        goal = self._formula(text)
        return self.record("have", self._show(goal, hints, by), why)

    def use(self, lemma: Claim | Instance, *hints: Hint, why: str = "") -> Fact:
        """A lemma's conclusion. The hints help to prove its premises."""
        return self.record("use", self._apply(lemma, self.theorems(hints)), why)

    def definition(self, name: str) -> Fact:
        """The recurrence of a defined name, as a universal fact."""
        for definition in self.statement.definitions:
            if definition.symbol.name == name:
                return Fact(self, self.scope.prove(definition.clauses[-1].fact))
        raise ClaimError(f"{name} has no definition")

    def chain(self, start: str, *links: str | tuple[Hint, ...], why: str = "") -> Fact:
        """`chain("a", "<= b", ("== c", hints...))` shows each link, then compares the two ends."""
        first = left = self.scope.parse(start)
        shown, relations = [], set()
        for link in links:
            text, *hints = (link,) if isinstance(link, str) else link
            scope = replace(self.scope, names={**self.scope.names, "previous_link": left})
            goal = scope.parse(f"previous_link {text}")
            if goal.op not in ("le", "lt", "eq"):
                raise ClaimError(f"a link starts with <=, <, ==, >= or >: {text}")
            shown.append(self.record("have", self._show(goal, hints, None), "").theorem)
            left = goal.args[0 if goal.hint else 1]
            relations.add(goal.op + goal.hint)
        op = next(op for op in ("lt", "le", "eq") if any(relation.startswith(op) for relation in relations))
        falling = any(relation.endswith(">") for relation in relations)
        goal = make(op, left, first, hint=">") if falling else make(op, first, left)
        return self.record("have", self.scope.prove(goal, shown), why)

    def summed(self, each: Fact | str, *hints: Hint, why: str = "") -> Fact:
        """From `all(a <= b for t in range(...))`, or the same with == or <: the comparison of the sums."""
        theorem = self._given(each, hints)
        return self.record("have", summed(self.scope, unwrapped(theorem)), why)

    def intro(self) -> None:
        """Fix the variables of the goal's `all` and assume the condition of its `implies`."""
        frame = self._frames[-1]
        frame.scope, frame.goal, back = frame.scope.opened(frame.goal)
        frame.exits.append(back)

    def obtain(self, name: str, existence: Fact | str, *hints: Hint, why: str = "") -> Fact:
        """Name a witness of `any(...)` for the rest of the block. Returns what is known of it."""
        frame = self._frames[-1]
        given = unwrapped(self._given(existence, hints))
        if given.conclusion.op != "not" or given.conclusion.args[0].op != "forall":
            raise ClaimError("a witness comes from a fact of the form any(...)")
        scope, witness = frame.scope.fixing(name)
        body, goal = body_at(given.conclusion.args[0], witness()), frame.goal
        frame.scope = scope.assuming(negation(body), in_focus=False)

        def back(theorem: Theorem) -> Theorem:
            none = by_contradiction(body, clash(theorem, kernel.assume(negation(goal))))
            return by_contradiction(goal, clash(kernel.generalize(witness, none), given))

        frame.exits.append(back)
        return self.record("obtain", kernel.conjunct(kernel.assume(negation(body)), 1), why)

    def done(self, *hints: Hint, by: Tactic | None = None, why: str = "") -> None:
        """Show the block's goal. A block that ends without this tries it from its latest fact."""
        frame = self._frames[-1]
        if frame.result:
            raise ClaimError("this block is already done")
        frame.result = self._show(frame.goal, [*hints, *(Fact(self, t) for t in frame.focus)], by)
        self._note("done", frame.goal, why)

    @contextmanager
    def goal(self, text: str, *, why: str = "") -> Iterator[Fact]:
        """A block that shows a formula, with its variables fixed and its conditions assumed."""
        goal, fact = self._formula(text), Fact(self)
        self._note("goal", goal, why)
        self._enter(self.scope, goal)
        self.intro()
        yield fact
        fact.shown = self._keep(self.leave())

    @contextmanager
    def case(self, text: str, *, why: str = "") -> Iterator[Fact]:
        """A block that shows the current goal under a condition. After it, the opposite is assumed."""
        condition, frame = self._formula(text), self._frames[-1]
        self._note("case", condition, why)
        self._enter(frame.scope.assuming(condition), frame.goal, frame.focus)
        yield Fact(self, kernel.assume(condition))
        frame.exits.append(partial(either_way, condition, self.leave()))
        frame.scope = frame.scope.assuming(negation(condition))

    @contextmanager
    def induction(self, text: str = "", *, base: Sequence[Hint] = (), why: str = "") -> Iterator[Fact]:
        """A block that shows `all(P for n in range(a, b+1))`, by default the current goal.

        P at a follows from the hints in `base`. The block shows P at n > a from `.previous`, P at n - 1.
        """
        goal = self._formula(text) if text else self.target
        self._note("induction", goal, why)
        induction = Induction(self.scope, goal)
        first = induction.base_scope.prove(induction.base_goal, self.theorems(base))
        fact = Fact(self, hypothesis=Fact(self, induction.previous))
        self._enter(induction.step_scope, induction.step_goal, [induction.previous])
        self.intro()
        yield fact
        fact.shown = self._keep(induction.conclude(first, self.leave()))

    def theorems(self, hints: Sequence[Hint]) -> list[Theorem]:
        """Each hint may rest on those before it."""
        theorems: list[Theorem] = []
        for hint in hints:
            if isinstance(hint, Fact):
                theorem = hint.theorem
                if not theorem.hypotheses <= self.scope.facts.assumed:
                    raise ClaimError("a fact is used outside the block in which it was shown")
            elif isinstance(hint, str):
                term = self.scope.parse(hint)
                theorem = self.scope.prove(term, theorems) if term.sort == "bool" else self._unfold(term)
            elif isinstance(hint, Claim | Instance):
                theorem = self._apply(hint, theorems)
            else:
                raise ClaimError(f"{hint!r} is not a hint; a tactic goes in `by=`")
            theorems.append(theorem)
        return theorems

    def record(self, kind: str, theorem: Theorem, why: str) -> Fact:
        self._note(kind, theorem.conclusion, why)
        return Fact(self, self._keep(theorem))

    def leave(self) -> Theorem:
        """Close the innermost block."""
        frame = self._frames[-1]
        latest = [frame.latest] if frame.latest else []
        theorem = frame.result or frame.scope.prove(frame.goal, frame.focus + latest)
        for back in reversed(frame.exits):
            theorem = back(theorem)
        self._frames.pop()
        return theorem

    def _enter(self, scope: Scope, goal: Term, focus: Sequence[Theorem] = ()) -> None:
        self._frames.append(_Frame(replace(scope, facts=scope.facts.copy()), goal, focus=list(focus)))

    def _keep(self, theorem: Theorem) -> Theorem:
        self._frames[-1].latest = self.scope.learn(theorem)
        return theorem

    def _note(self, kind: str, term: Term, why: str) -> None:
        self.steps.append(Step(len(self._frames) - 1, kind, term, self.scope.names, why, tuple(self._cited)))
        self._cited.clear()

    def _formula(self, text: str) -> Term:
        term = self.scope.parse(text)
        if term.sort != "bool":
            raise ClaimError(f"expected a statement such as `a <= b`\n  {text}")
        return term

    def _given(self, fact: Fact | str, hints: Sequence[Hint]) -> Theorem:
        return (
            self._show(self._formula(fact), hints, None)
            if isinstance(fact, str)
            else self.theorems([fact])[0]
        )

    def _show(self, goal: Term, hints: Sequence[Hint], by: Tactic | None) -> Theorem:
        # Hints are read inside the goal's `all`, so they can mention its variables.
        frame = self._frames[-1]
        outer = frame.scope
        try:
            frame.scope, body, back = outer.opened(goal)
            theorems = self.theorems(hints)
            return back((by or Scope.prove)(frame.scope, body, theorems))
        finally:
            frame.scope = outer

    def _apply(self, lemma: Claim | Instance, hints: Sequence[Theorem]) -> Theorem:
        instance = lemma if isinstance(lemma, Instance) else Instance(lemma, {})
        statement, _ = self.scope.lemmas.cite(instance.claim)
        if instance.claim.id not in self._cited:
            self._cited.append(instance.claim.id)
        return self.scope.apply(instance.claim, values_of(instance, statement, self.scope), hints)

    def _unfold(self, entry: Term) -> Theorem:
        """The defining equation of one entry, such as V[t]."""
        scope = self.scope
        for definition in self.statement.definitions:
            if entry.op == "var" and definition.symbol == entry.data:
                *starts, last = definition.clauses
                plain = (c for c in starts if scope.facts.entails(conj(*c.conditions(entry.args))))
                clause = next(plain, last)
                theorem = scope.prove(clause.fact)
                for value in clause.values_at(entry.args).values():
                    theorem = kernel.specialize(theorem, value)
                    theorem = kernel.modus_ponens(theorem, scope.prove(theorem.conclusion.args[0]))
                return theorem
        raise ClaimError(f"the hint {entry!r} is neither a formula nor an entry of a definition")
