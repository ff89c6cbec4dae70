"""One round of an algorithm: its update as rewrite rules, the hypotheses that bear on it, and its cases."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from verify import kernel
from verify.foundations.rounds import stays
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial
from verify.language.core.terms import (
    NUMBERS,
    ONE,
    OVER_OUTCOMES,
    TRUE,
    ZERO,
    Term,
    TermError,
    conj,
    make,
    num,
    subterms,
)
from verify.proofs.lookup import inside_range
from verify.proofs.scope import Scope
from verify.proofs.summation import summed
from verify.provers.automatic.algebra import NoWayError, atoms_of, gap
from verify.provers.automatic.potentials.identities import identity, old_and_new
from verify.provers.automatic.potentials.meanings import distance, plain_fact, sharpened
from verify.provers.automatic.potentials.rules import Rules
from verify.provers.automatic.potentials.timeline import Timeline, entries
from verify.solver.derived_rules import by_contradiction, either_way, negation
from verify.solver.facts import Role
from verify.solver.rewriting import as_rule, inside, transitive
from verify.solver.triggers import Slot, candidates, slots

_MOST_RULES, _MOST_SPLITS = 90, 5
_EARLY = 8  # entries up to this index are computed from the start
_ORIGIN = make("zero")


def is_about_means(formula: Term) -> bool:
    return any(node.op in OVER_OUTCOMES for node in subterms(formula))


def atoms_in(terms: Iterable[Term]) -> list[Term]:
    """The closed subterms, outer ones first. The branches of a conditional wait until one is taken."""
    found: dict[Term, None] = {}
    waiting = list(terms)
    for term in waiting:
        if term not in found and term.op not in OVER_OUTCOMES:
            found[term] = None
            waiting += term.args[:1] if term.op == "ite" else term.args
    return [term for term in found if not term.loose]


class Round(Rules):
    """What some terms come to in round `now`, in terms of what the round inherits and is given."""

    def __init__(self, timeline: Timeline, scope: Scope, now: Term, terms: Sequence[Term]) -> None:
        super().__init__()
        self.timeline, self.now = timeline, normal(now)
        self.scope = replace(scope, facts=scope.facts.copy())
        self.terms = list(dict.fromkeys(map(normal, terms)))
        self.known: dict[Term, Theorem] = {}  # rewritten
        self.means: list[Theorem] = []  # facts about expectations, as they were given
        self.seen: set[Term] = set()  # entries and sums, those since rewritten too
        self.degenerate = False  # whether a real number was found to be zero
        self._waiting = [
            e.theorem
            for k, e in scope.facts.known.items()
            if e.role > Role.QUIET and k.op not in ("and", "surely")
        ]
        self._done: set[object] = set()
        self._read: list[Term] = []  # what the rules brought in
        self._splits, self._in_sum = 0, False

    def is_inherited(self, term: Term) -> bool:
        """Whether it reads nothing of this round."""
        read = (node for node in subterms(term) if node.op == "var" and node.args)
        return all(self.timeline.age(entry, self.now) for entry in read)

    def cases(self) -> Iterator[Round]:
        if condition := self._settle():
            for case in (condition, negation(condition)):
                yield from self._assuming(case).cases()
        elif not self.scope.facts.absurd:
            yield self

    def by_cases(
        self, goal: Term, show: Callable[[Round], Theorem], condition: Term | None = None
    ) -> Theorem:
        if condition := condition or self._settle():
            both = (self._assuming(case).by_cases(goal, show) for case in (condition, negation(condition)))
            return either_way(condition, *both)
        absurd = self.scope.facts.absurd
        return by_contradiction(goal, absurd) if absurd else show(self)

    def _assuming(self, condition: Term) -> Round:
        if self._splits >= _MOST_SPLITS:
            raise NoWayError
        other = copy.copy(self)
        for name in ("rules", "known", "means", "seen", "_read", "_waiting", "_done"):
            setattr(other, name, getattr(self, name).copy())
        other.scope, other._splits = self.scope.assuming(condition, in_focus=False), self._splits + 1
        pinned = condition.op == "le" and other.scope.facts.entails(make("eq", *condition.args))
        if pinned or condition.op == "eq":
            other._pin(condition)
        other._know(pinned or kernel.assume(condition))
        return other

    def _pin(self, condition: Term) -> None:
        """An equation may leave its nonnegative parts no room."""
        for atom in atoms_of(gap(condition)) if condition.args[0].sort in NUMBERS else ():
            if atom != self.now and (zero := self.scope.facts.entails(make("eq", atom, ZERO))):
                self.degenerate = True
                if atom.op == "norm" or (atom.op == "dot" and atom.args[0] == atom.args[1]):
                    self._vanishing(atom.args[0], zero)
                else:
                    self._add_rule(zero)

    def _vanishing(self, vector: Term, reason: Theorem) -> None:
        short = self.scope.prove(make("le", make("norm", vector), ZERO), [reason])
        self._know(self.scope.prove(make("eq", vector, _ORIGIN), [short]))

    def _settle(self) -> Term | None:
        """Rewrite as far as that goes. Returns a condition that has to be decided first, if there is one."""
        while not self.scope.facts.absurd:
            if len(self.rules) > _MOST_RULES:
                raise NoWayError
            atoms = atoms_in(self.terms)
            if self._absorb(atoms) or (self.degenerate and self._collapse()):
                continue
            given = atoms_in(self.known)
            found = next(
                filter(None, (self._step(atom, atoms + given, own=atom in atoms) for atom in atoms + given)),
                None,
            )
            if found is None or isinstance(found, Term):
                return found
            self._add_rule(found)
        return None

    def _step(self, atom: Term, atoms: Sequence[Term], *, own: bool) -> Theorem | Term | None:
        if atom.op == "var":
            return self._unfolded(atom)
        if atom.op == "ite":
            return self._branch(atom) if own else None
        if atom.op == "exp" and self._in_sum:
            return old_and_new(self.scope, atom, self.is_inherited)
        if atom.op == "proj" and (within := self.known.get(make("member", *atom.args[::-1]))):
            return self.scope.apply(stays, {"X": atom.args[0], "x": atom.args[1]}, [within])
        if atom.op == "sum" and (found := self._under_sum(atom)):
            return found
        if (attempt := (atom, sum(other.op == atom.op for other in atoms))) in self._done:
            return None
        self._done.add(attempt)
        return identity(self.scope, atom, atoms, self.now)

    def _is_due(self, entry: Term) -> bool:
        if entry.op != "var" or entry.data not in self.timeline.definitions:
            return False
        if not entry.args or entry.args[0].op == "num":
            return not entry.args or entry.args[0].data <= _EARLY
        age = self.timeline.age(entry, self.now)
        return age is not None and (age <= 0 or (age == 1 and self.timeline.is_derived(entry.data)))

    def _unfolded(self, entry: Term) -> Theorem | Term | None:
        if not self._is_due(entry):
            return None
        facts, clauses = self.scope.facts, self.timeline.definitions[entry.data].clauses
        for clause in clauses:
            if (clause.start is None or entry.args[0].op == "num") and facts.entails(
                conj(*clause.conditions(entry.args))
            ):
                theorem = self.scope.prove(clause.fact)
                for value in clause.values_at(entry.args).values():
                    theorem = kernel.specialize(theorem, value)
                    theorem = kernel.modus_ponens(theorem, self.scope.prove(theorem.conclusion.args[0]))
                return theorem
        for start in (clause.start for clause in clauses if clause.start is not None):
            early = make("le", entry.args[0], num(start))
            if not facts.entails(early) and not facts.entails(negation(early)):
                return early if (self.timeline.age(entry, self.now) or 0) <= 0 else None
        return None

    def _under_sum(self, total: Term) -> Theorem | None:
        """A sum over experts, with the entries of this round unfolded."""
        due = (node for node in subterms(total) if node.loose and node.args and not node.args[0].loose)
        if total.sort not in NUMBERS or not any(map(self._is_due, due)) or total in self._done:
            return None
        self._done.add(total)
        self.terms.append(total.with_args([*total.args[:2], ONE]))  # the weights may all be 1
        scope, _, body, back = inside_range(self.scope, total)
        inner = Round(self.timeline, scope, self.now, [body])
        inner._waiting, inner._in_sum = [], True
        return None if inner._settle() else summed(self.scope, back(inner.equation(body)))

    def _branch(self, choice: Term) -> Theorem | Term:
        condition = choice.args[0]
        for place, case in enumerate((condition, negation(condition))):
            if shown := self.scope.facts.entails(case):
                law = kernel.conjunct(kernel.branches(choice), place)
                value = make("eq", choice, choice.args[1 + place])
                return kernel.modus_ponens(kernel.restate(law, make("implies", case, value)), shown)
        while condition.op in ("and", "or", "not"):
            condition = next(
                c
                for c in condition.args
                if not (self.scope.facts.entails(c) or self.scope.facts.entails(negation(c)))
            )
        return condition

    def _add_rule(self, equation: Theorem) -> None:
        left, right = equation.conclusion.args
        self._read += atoms_in([normal(right)])
        rule = kernel.restate(equation, make("eq", normal(left), right))
        self.rules.append(transitive(rule, self.equation(right)))
        if normal(left).id in inside(self.rules[-1].conclusion.args[1]):
            raise NoWayError
        self.terms, self.now = list(map(self.rewritten, self.terms)), self.rewritten(self.now)
        changed = [key for key in self.known if normal(left).id in inside(key)]
        for theorem in [self.known.pop(key) for key in changed]:
            self._know(theorem)

    def _know(self, theorem: Theorem) -> None:
        given, theorem = theorem.conclusion, self.applied(theorem)
        formula = theorem.conclusion
        if formula == TRUE or formula in self.known:
            return
        self.scope.learn(theorem)
        if given.op == "eq":  # its left side is what it defines
            theorem = kernel.restate(theorem, make("eq", *map(self.rewritten, given.args)))
        if formula.op == "eq" and (rule := as_rule(theorem)) and rule.conclusion.args[0].op != "dot":
            self._add_rule(rule)
        elif (
            formula.op == "not" and formula.args[0].op == "eq" and (strict := sharpened(self.scope, theorem))
        ):
            self._know(strict)
        else:
            self.known[formula] = theorem

    def _absorb(self, atoms: Sequence[Term]) -> bool:
        """Take in the hypotheses on the entries at hand, and plain signs. False if there is nothing new."""
        before = len(self.known), len(self.rules), len(self.seen)
        new = {atom for atom in (*atoms, *self._read) if atom.op in ("var", "sum") and atom.args} - self.seen
        if new or not self._done:
            self._done.add("hypotheses")
            self.seen |= new
            indices: dict[Slot, dict[Term, bool]] = {}
            for slot, value in (pair for entry in sorted(self.seen, key=hash) for pair in slots(entry)):
                indices.setdefault(slot, {})[value] = False
            waiting, self._waiting = self._waiting, []
            for theorem in waiting:
                self._take(theorem, indices)
        for atom in atoms_in([*self.terms, *self.known]):
            if ("sign", atom) not in self._done:
                self._done.add(("sign", atom))
                if sign := plain_fact(self.scope, atom):
                    self._know(sign)
        return before != (len(self.known), len(self.rules), len(self.seen))

    def _take(self, theorem: Theorem, indices: dict[Slot, dict[Term, bool]]) -> None:
        formula, facts = theorem.conclusion, self.scope.facts
        if formula.op == "forall":
            self._waiting.append(theorem)
            for value in list(candidates(formula, indices, eager=True)):
                if (formula, value) not in self._done:
                    self._done.add((formula, value))
                    try:
                        instance = kernel.specialize(theorem, value)
                    except TermError:
                        continue
                    self._take(instance, indices)
        elif formula.op == "and":
            for place in range(len(formula.args)):
                self._take(kernel.conjunct(theorem, place), indices)
        elif formula.op == "surely":
            self._take(kernel.in_this_outcome(theorem), indices)
        elif formula.op == "implies" and (met := facts.entails(formula.args[0])):
            self._take(kernel.modus_ponens(theorem, met), indices)
        elif formula.op == "implies" or not all(map(self._is_at_hand, entries(normal(formula)))):
            self._waiting.append(theorem)
        elif is_about_means(formula):
            self.means.append(theorem)
        else:
            self._know(theorem)

    def _is_at_hand(self, entry: Term) -> bool:
        return entry in self.seen or (entry.args[0].op == "num" and entry.data in self.timeline.definitions)

    def points(self) -> dict[Term, dict[Term, Theorem]]:
        """The points that are known to lie in each domain."""
        found: dict[Term, dict[Term, Theorem]] = {}
        for formula, theorem in self.known.items():
            if formula.op == "member":
                found.setdefault(formula.args[1], {})[formula.args[0]] = theorem
        return found

    def _collapse(self) -> bool:
        """Identify two points of a domain without a diameter, or drop a vector without a length."""
        for domain, points in self.points().items():
            if self.rewritten(make("diam", domain)) == ZERO:
                for (x, first), (y, second) in combinations(points.items(), 2):
                    if (x, y) not in self._done:
                        self._done.add((x, y))
                        self._vanishing(normal(make("sub", x, y)), distance(first, second))
                        return True
        for formula, theorem in self.known.items():
            lengths = atoms_of(gap(formula)) if formula.op == "le" else []
            if (
                len(lengths) == 1
                and lengths[0].op == "norm"
                and polynomial(formula.args[1]) == {(lengths[0].id,): -1}
            ):
                self._vanishing(lengths[0].args[0], theorem)
                return True
        return False
