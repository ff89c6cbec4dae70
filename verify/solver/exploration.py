"""Drawing out what the facts in focus involve: meanings of atoms, instances, rewriting, forced cases."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal, polynomial
from verify.kernel.polynomials import constant
from verify.language.core.binding import open_binder
from verify.language.core.terms import (
    BINDERS,
    BY_ID,
    NUMBERS,
    OVER_OUTCOMES,
    ZERO,
    Term,
    TermError,
    between,
    make,
    plus,
)
from verify.solver import atoms
from verify.solver.congruence import cancellation, coincidences
from verify.solver.derived_rules import conjuncts, disjuncts, negation, resolve
from verify.solver.facts import Entry, Facts, Role
from verify.solver.rewriting import inside
from verify.solver.rule_book import RuleBook
from verify.solver.signs import sign_of, stated
from verify.solver.triggers import Slot, candidates, slots

_POLYNOMIAL = frozenset({"add", "sub", "neg", "mul", "num", "zero"})
_REPLACED = frozenset({"ite", "min", "max", "abs", "sum", "prod"})  # their defining equations rewrite
_MOST_ROUNDS = 12
_UNROLLED = 8  # sums with at most this many terms are written out


class Exploration:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.eager = False  # whether ambient universal facts are instantiated as readily as hints
        self.visited: set[Term] = set()  # subterms as written
        self.active: dict[Term, None] = {}  # atoms in normal form, inner ones first
        self.fresh_terms: list[Term] = []  # written subterms and atoms that await their meanings
        self.seen: dict[Slot, dict[Term, bool]] = {}
        self.rule_book = RuleBook()
        self.vectors: dict[Term, None] = {}  # whose norm occurs
        self.done: set[object] = set()

    def copy(self) -> Exploration:
        other = copy.copy(self)
        other.facts = self.facts.copy()
        other.seen = {slot: dict(values) for slot, values in self.seen.items()}
        for name in ("visited", "active", "fresh_terms", "rule_book", "vectors", "done"):
            setattr(other, name, getattr(self, name).copy())
        return other

    def saturate(self) -> None:
        facts = self.facts
        for _ in range(_MOST_ROUNDS):
            size = len(facts.known)
            facts.shared.budget.spend(20 + len(self.active))
            for stage in (self._visit_new, self._instantiate, self._explain, self._rewrite, self._propagate):
                if facts.absurd:
                    return
                stage()
            if len(facts.known) == size and not facts.unexplored and not self.fresh_terms:
                return

    def widen(self) -> bool:
        """Bring into focus the ambient facts that share an atom with it. False if there are none."""
        facts, self.eager = self.facts, True
        size = len(facts.known)
        self._instantiate()
        near = {atom.id for atom in self.active if atom.free and (atom.args or atom.sort != "int")}
        for key, entry in list(facts.known.items()):
            if (
                entry.role == Role.AMBIENT
                and key.op not in ("forall", "surely", "and")
                and inside(key) & near
            ):
                facts.add(entry.theorem, Role.HINT, instance=True)
        return bool(facts.unexplored) or len(facts.known) > size

    def merge_equal_atoms(self) -> bool:
        """Identify atoms whose arguments are equal. False if there are none."""
        size = len(self.facts.known)
        for _ in range(3):
            before = len(self.facts.known)
            simplified = [
                cancellation(atom, self.facts) for atom in self.active if self._once("cancel", atom)
            ]
            equations = list(filter(None, simplified))
            kept = [atom for atom in self.active if atom.id not in self.rule_book.congruent]
            for equation in equations or list(coincidences(kept, self.facts)):
                self.facts.add(equation, Role.HINT, instance=True)
            if len(self.facts.known) == before or self.facts.absurd:
                break
            self.saturate()
        return len(self.facts.known) > size

    def _once(self, *task: object) -> bool:
        first_time = task not in self.done
        self.done.add(task)
        return first_time

    def _visit_new(self) -> None:
        while self.facts.unexplored:
            entry = self.facts.unexplored.pop(0)
            formula = entry.theorem.conclusion
            if formula.op in ("or", "implies") and entry.role == Role.MEANING:
                continue  # explored once one of its cases holds
            self.visit(formula, instance=entry.instance)
            if formula.op == "eq":
                left = formula.args[0]
                if entry.role > Role.MEANING or left.op in _REPLACED or left.sort == "vector":
                    self.rule_book.add(entry.theorem)

    def visit(self, term: Term, *, instance: bool = False) -> None:
        for slot, value in slots(term):
            self.seen.setdefault(slot, {}).setdefault(value, instance)
        self._walk(term)

    def _walk(self, term: Term) -> None:
        if term in self.visited:
            return
        self.visited.add(term)
        if term.op not in OVER_OUTCOMES:
            # The branches of a conditional wait until it is known which one is taken.
            for arg in (
                term.args[:1] if term.op == "ite" else term.args[:-1] if term.op in BINDERS else term.args
            ):
                self._walk(arg)
        if term.sort not in (*NUMBERS, "vector") or term.op in _POLYNOMIAL:
            return
        self.fresh_terms.append(term)
        for atom in dict.fromkeys(BY_ID[a] for monomial in polynomial(term) for a in monomial):
            self._walk(atom)
            self.active.setdefault(atom)

    def _explain(self) -> None:
        facts = self.facts
        terms, self.fresh_terms = self.fresh_terms, []
        for term in terms:
            for theorem in self._as_written(term):
                facts.add(theorem, Role.MEANING)
            if term in self.active:
                for theorem in atoms.meanings(term, facts):
                    self._add_meaning(theorem)
        for total in [atom for atom in self.active if atom.op in ("sum", "prod")]:
            self._unroll(total)
        for vector in list(self.vectors):
            for bound in atoms.distance_bounds(vector, facts):
                facts.add(bound, Role.MEANING)
                self.vectors.pop(vector, None)
        for entry in list(facts.equations.values()):
            left = entry.theorem.conclusion.args[0]
            if entry.role == Role.AMBIENT and left.op == "var" and normal(left) in self.active:
                facts.add(entry.theorem, Role.HINT, instance=True)

    def _as_written(self, term: Term) -> Iterator[Theorem]:
        """Signs that show in the written form and are lost when it is multiplied out."""
        op, args = term.op, term.args
        if op == "norm":
            self.vectors.setdefault(normal(args[0]))
        if op == "sum" and term.sort in NUMBERS and self._once("sign", normal(term)):
            yield from filter(None, [self._sign_of_sum(term)])
        if op == "pow" and args[1].op == "num" and args[1].sort == "int":
            signed: tuple[Term, ...] = (term,)
        else:
            signed = args[1:] if op == "div" else args if op in ("sqrt", "log", "log2", "pow") else ()
        for inner in signed:
            if constant(polynomial(inner)) is None and (sign := sign_of(inner, self.facts)):
                yield stated(inner, sign, self.facts)

    def _add_meaning(self, theorem: Theorem) -> None:
        for part in conjuncts(theorem):
            formula = part.conclusion
            if formula.op == "implies" and (premise := self.facts.entails(formula.args[0])):
                part = kernel.modus_ponens(part, premise)
            self.facts.add(part, Role.MEANING)

    def _sign_of_sum(self, total: Term) -> Theorem | None:
        facts = self.facts
        goals = [make(op, ZERO, total) for op in ("lt", "le")]
        if found := next(filter(None, map(facts.recall, goals)), None):
            return found
        if _takes_either_sign(total.args[2]):
            return None
        opened = open_binder(total, frozenset(facts.symbols))
        inner = Exploration(facts.copy())
        inner.facts.unexplored.clear()
        in_range = between(total.args[0], opened.index(), total.args[1])
        inner.facts.assume(in_range, Role.AMBIENT)
        inner.facts.clauses.clear()
        # Hints would bring the goal's sums in again, and with them this very question.
        inner.facts.universals = {key: replace(e, role=Role.AMBIENT) for key, e in facts.universals.items()}
        inner.visit(opened.body)
        inner.saturate()
        sign = sign_of(opened.body, inner.facts)
        if not sign or sign[0] < 0:
            return None
        strict = sign[1].strict and facts.entails(make("le", *total.args[:2]))
        lemma = "lib:sum-positive" if strict else "lib:sum-nonnegative"
        rule = atoms.lemma_at(lemma, facts, a=total.args[0], b=total.args[1], f=atoms.summand(total))
        if not rule:
            return None
        each = sign[1].theorem(make("lt" if strict else "le", ZERO, opened.body))
        every = kernel.generalize(opened.index, kernel.discharge(in_range, each))
        return facts.remember(kernel.modus_ponens(rule, kernel.conjoin(every, strict) if strict else every))

    def _unroll(self, total: Term) -> None:
        """Split off the last term of a sum if the rest occurs too, or if few terms are left."""
        if ("unrolled", total) in self.done:
            return
        facts, (low, high, body) = self.facts, total.args
        length = constant(difference(high, low))
        if (length is None or length < 0) and (empty := facts.entails(make("lt", high, low))):
            theorem = kernel.modus_ponens(atoms.recurrence(total)[0], empty)
        elif (
            (length is not None and length < _UNROLLED)
            or normal(total.with_args([low, plus(high, -1), body])) in self.active
            or facts.entails(make("le", high, low))
        ):
            theorem = kernel.conjoin(*atoms.recurrence(total))
        else:
            return
        self.done.add(("unrolled", total))
        self._add_meaning(theorem)

    def _instantiate(self) -> None:
        facts, count = self.facts, len(self.facts.universals)
        for key, entry in list(facts.universals.items()):
            universal = entry.theorem.conclusion
            eager = self.eager or entry.role >= Role.MEANING
            for value in list(candidates(universal, self.seen, eager=eager)):
                if (key, value, entry.role) not in self.done and (found := instance(entry, value, facts)):
                    self.done.add((key, value, entry.role))
                    facts.add(found, min(entry.role, Role.HINT), instance=True)
        if len(facts.universals) > count:  # an instance of a nested universal fact is universal again
            self._instantiate()

    def _rewrite(self) -> None:
        self.rule_book.apply(self.facts, self.active, self.visit)

    def relevant(self, key: Term, entry: Entry) -> bool:
        if entry.role > Role.AMBIENT:
            return True
        parts = key.args if key.op == "or" else (key,)
        return any(part.op != "forall" and self._in_play(part) for part in parts)

    def _in_play(self, literal: Term) -> bool:
        if literal.sort == "bool":
            return all(map(self._in_play, literal.args[:-1] if literal.op == "forall" else literal.args))
        if literal.sort not in (*NUMBERS, "vector"):
            return True
        return all(BY_ID[atom] in self.active for monomial in polynomial(literal) for atom in monomial)

    def _propagate(self) -> None:
        facts = self.facts
        for key, entry in list(facts.clauses.items()):
            formula = entry.theorem.conclusion
            if formula.op == "not" or not self.relevant(key, entry):
                continue
            parts = disjuncts(formula)
            if any(map(facts.recall, parts)):
                del facts.clauses[key]
                continue
            denials = {part: facts.entails(negation(part)) for part in parts}
            if any(denials.values()):
                del facts.clauses[key]
                rest = [part for part, denial in denials.items() if not denial]
                shorter = resolve(entry.theorem, [denial for denial in denials.values() if denial], rest)
                facts.add(shorter, entry.role, instance=entry.instance)


def _takes_either_sign(body: Term) -> bool:
    """An inner product of different vectors: not worth a search for its sign."""
    if body.op == "dot":
        return body.args[0] != body.args[1]
    return body.op in _POLYNOMIAL and any(map(_takes_either_sign, body.args))


def instance(entry: Entry, value: Term, facts: Facts) -> Theorem | None:
    """A universal fact at a value, if that is plainly in its range."""
    try:
        theorem = kernel.specialize(entry.theorem, value)
    except TermError:
        return None
    if open_binder(entry.theorem.conclusion).low is None:
        return theorem
    in_range = facts.entails(theorem.conclusion.args[0])
    return in_range and kernel.modus_ponens(theorem, in_range)
