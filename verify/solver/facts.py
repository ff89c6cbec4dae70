"""What is known at one point of a proof, sorted by how it can be used, and what follows linearly."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial
from verify.kernel.polynomials import scale
from verify.language.core.terms import FALSE, NUMBERS, TRUE, Symbol, Term
from verify.language.reading.claims import Claim
from verify.solver.derived_rules import (
    TRUTH,
    by_contradiction,
    clash,
    disjuncts,
    negation,
    resolve,
    trichotomy,
    widened,
    worded,
)
from verify.solver.linear import Budget, contradict, contradict_pair, reachable
from verify.solver.rows import Row, Side, absurdity, fact_row, fractional_integer, side_of, tightened

# By id, a lemma that the solver uses unasked, with its proof; None while that lemma is itself being proved.
LemmaSource = Callable[[str], tuple[Claim, Theorem] | None]


class Role(IntEnum):
    """How much attention a fact gets."""

    QUIET = 0  # only recognised when asked for word for word: a recurrence
    AMBIENT = 1  # used in arithmetic, but its atoms are not explored
    MEANING = 2  # says what an atom in play means
    HINT = 3
    GOAL = 4  # the denied goal, or a case of it


@dataclass(frozen=True, eq=False)
class Entry:
    theorem: Theorem
    role: Role
    instance: bool = False  # comes from a universal fact, so it does not trigger hints in turn


@dataclass
class Shared:
    """What all the branches of one proof have in common."""

    lemma: LemmaSource
    budget: Budget
    shown: dict[Term, Theorem] = field(default_factory=dict)  # by normal form; check the hypotheses first


class Facts:
    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.absurd: Theorem | None = None
        self.assumed: set[Term] = set()
        self.symbols: set[Symbol] = set()
        self.known: dict[Term, Entry] = {}  # by normal form
        self.rows: dict[Term, tuple[Row, Role]] = {}
        self.index: dict[Side, tuple[Row, ...]] = {}
        self.clauses: dict[Term, Entry] = {}  # disjunctions, disequalities and existential facts
        self.universals: dict[Term, Entry] = {}
        self.equations: dict[Term, Entry] = {}
        self.predicates: dict[Term, Entry] = {}
        self.pinned: list[Row] = []  # integer rows whose opposites are known too
        self.unexplored: list[Entry] = []
        self.refused: dict[Term, int] = {}  # what did not follow, and from how many facts

    def copy(self) -> Facts:
        other = copy.copy(self)
        container: Any
        for name, container in vars(self).items():
            if isinstance(container, dict | set | list):
                setattr(other, name, container.copy())
        return other

    def assume(self, formula: Term, role: Role, *, instance: bool = False) -> Theorem:
        theorem = kernel.assume(formula)
        self.assumed.add(formula)
        self.symbols |= formula.free
        self.add(theorem, role, instance=instance)
        return theorem

    def add(self, theorem: Theorem, role: Role, *, instance: bool = False) -> None:
        formula, key = theorem.conclusion, normal(theorem.conclusion)
        if key == FALSE:
            self.absurd = self.absurd or kernel.restate(theorem, FALSE)
        if key in (TRUE, FALSE) or (key in self.known and self.known[key].role >= role):
            return
        entry = Entry(theorem, role, instance)
        inner = formula.args[0] if formula.args else formula
        if formula.op == "not" and inner.op in ("le", "lt", "not", "and", "or", "implies"):
            self.add(kernel.restate(theorem, negation(inner)), role, instance=instance)
        elif formula.op == "and":
            for k in range(len(formula.args)):
                self.add(kernel.conjunct(theorem, k), role, instance=instance)
        elif formula.op == "surely":
            self.add(kernel.in_this_outcome(theorem), role, instance=instance)
        elif role > Role.QUIET:
            self._file(key, entry)
        if key not in self.known or self.known[key].role < role:
            self.known[key] = entry

    def _file(self, key: Term, entry: Entry) -> None:
        formula = entry.theorem.conclusion
        if formula.op == "forall":
            self.universals[key] = entry
            return
        if formula.op in ("or", "implies"):
            self.clauses[key] = entry
        elif formula.op in ("le", "lt", "eq"):
            if formula.op == "eq":
                self.equations[key] = entry
            if formula.args[0].sort in NUMBERS:
                row = self.rows[key][0] if key in self.rows else self._new_row(entry.theorem)
                self.rows[key] = row, entry.role
                self.absurd = self.absurd or fractional_integer(row)
        else:
            self.predicates[key] = entry
            if formula.op == "not" and formula.args[0].op in ("eq", "forall"):
                self.clauses[key] = entry
        if opposite := self.known.get(normal(negation(formula))):
            self.absurd = self.absurd or clash(entry.theorem, opposite.theorem)
        if entry.role > Role.AMBIENT:
            self.unexplored.append(entry)

    def _new_row(self, theorem: Theorem) -> Row:
        row = tightened(fact_row(theorem))
        row.name = normal(theorem.conclusion).id
        if row.relation == "le" and row.sides and row.over_integers:
            opposite = scale(row.poly, -1)
            if any(other.poly == opposite for other in self.index.get(row.sides[0] ^ 1, ())):
                self.pinned.append(row)
        for side in row.sides:
            self.index[side] = (*self.index.get(side, ()), row)
        return row

    def recall(self, formula: Term) -> Theorem | None:
        """The formula, if it is known up to normal form."""
        key = normal(formula)
        if key == TRUE:
            return kernel.restate(TRUTH, formula)
        if key in self.known:
            return worded(self.known[key].theorem, formula)
        earlier = self.shared.shown.get(key)
        return worded(earlier, formula) if earlier and earlier.hypotheses <= self.assumed else None

    def remember(self, theorem: Theorem) -> Theorem:
        self.shared.shown[normal(theorem.conclusion)] = theorem
        return theorem

    def entails(self, formula: Term) -> Theorem | None:
        """The formula, if it follows by propositional logic and linear arithmetic, with no cases."""
        if found := self.recall(formula):
            return found
        key = normal(formula)
        if key == FALSE or self.refused.get(key) == len(self.rows) + len(self.predicates):
            return None
        if found := self._deduce(formula):
            return self.remember(found)
        self.refused[key] = len(self.rows) + len(self.predicates)
        return None

    def _deduce(self, formula: Term) -> Theorem | None:
        op, args = formula.op, formula.args
        if op in ("le", "lt"):
            if not self._could_follow(formula):
                return None
            return self._against(formula, kernel.assume(negation(formula)))
        if op == "and":
            parts = []
            for arg in args:
                if not (part := self.entails(arg)):
                    return None
                parts.append(part)
            return kernel.conjoin(*parts)
        if op in ("or", "implies"):
            found = next(filter(None, map(self.entails, disjuncts(formula))), None)
            return found and widened(found, formula)
        if op == "not" and args[0].op == "eq" and args[0].args[0].sort in NUMBERS:
            return self._against(formula, kernel.assume(args[0]))
        if op == "not" and negation(args[0]) != formula:
            found = self.entails(negation(args[0]))
            return found and kernel.restate(found, formula)
        if op == "eq" and args[0].sort in NUMBERS:
            order = trichotomy(*args)
            below, _, above = order.conclusion.args
            both = self.entails(negation(below)), self.entails(negation(above))
            return resolve(order, [both[0], both[1]], [formula]) if both[0] and both[1] else None
        return None

    def _could_follow(self, comparison: Term) -> bool:
        """Each of its terms must occur, with the same sign, in something known."""
        gap = polynomial(normal(comparison).args[1])
        return all(side_of(monomial, c.p > 0) in self.index for monomial, c in gap.items() if monomial)

    def _against(self, formula: Term, doubt: Theorem) -> Theorem | None:
        row = tightened(fact_row(doubt))
        row.name = normal(doubt.conclusion).id
        found = self._by_one_row(row) or contradict(reachable([row], self.index), self.shared.budget, row)
        return by_contradiction(formula, absurdity(found)) if found else None

    def _by_one_row(self, row: Row) -> Row | None:
        """Most side conditions, such as t - 1 <= T, need a single other fact and no linear program."""
        own = row.sides
        for other in self.index.get(own[0] ^ 1, ()) if own else ():
            same_terms = other.poly.keys() - {()} == row.poly.keys() - {()}
            if same_terms and (found := contradict_pair(row, other)):
                return found
        return None
