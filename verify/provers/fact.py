"""A fact as a proof script holds it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from verify import kernel
from verify.kernel import Theorem
from verify.language.binding import open_binder
from verify.language.syntax import ClaimError
from verify.provers.derived import unwrapped
from verify.provers.scope import Scope


class _HasScope(Protocol):
    @property
    def scope(self) -> Scope: ...


@dataclass(eq=False)
class Fact:
    """Something shown. The fact of a `with` block is ready once the block ends."""

    proof: _HasScope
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
