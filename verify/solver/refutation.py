"""Refutation: explore the facts, look for a certificate, and split into cases where there is none."""

from collections.abc import Iterator
from functools import cache
from itertools import chain

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import body_at, fresh
from verify.language.core.terms import BY_ID, NUMBERS, Term, make
from verify.solver.congruence import denominators
from verify.solver.derived_rules import (
    by_contradiction,
    clash,
    denial,
    disjuncts,
    negation,
    resolve,
    trichotomy,
)
from verify.solver.exploration import Exploration
from verify.solver.facts import Entry, Role
from verify.solver.linear import contradict, reachable
from verify.solver.products import Problem, eliminated, large_searches, small_searches, without_fractions
from verify.solver.rows import Row, absurdity
from verify.solver.signs import sign_of

_DEEPEST = 40


class Solver:
    def __init__(self, *, nonlinear: bool = True) -> None:
        self.nonlinear = nonlinear

    def refute(self, state: Exploration, depth: int = 0, *, widened: bool = False) -> Theorem | None:
        """False, from the facts. The state is used up."""
        state.facts.shared.budget.spend(20)
        state.saturate()
        if found := state.facts.absurd or _linear(state):
            return found
        if state.merge_equal_atoms() and (found := state.facts.absurd or _linear(state)):
            return found
        choice = _next_case(state) if depth < _DEEPEST else None
        # Splitting is cheap to try and mostly cheaper to avoid, so small certificates come first.
        if choice and depth == 0 and self.nonlinear and (found := _nonlinear(state, large=False)):
            return found
        if choice:
            return self._split(state, *choice, depth, widened)
        if self.nonlinear and (found := _nonlinear(state, large=False)):
            return found
        wider = state.copy()
        if is_wider := not widened and wider.widen():
            wider.saturate()
            if found := wider.facts.absurd or _linear(wider):
                return found
        if self.nonlinear and (found := _nonlinear(state, large=True)):
            return found
        return self.refute(wider, depth + 1, widened=True) if is_wider else None

    def _split(
        self, state: Exploration, key: Term, entry: Entry, depth: int, widened: bool
    ) -> Theorem | None:
        del state.facts.clauses[key]
        theorem, formula = entry.theorem, entry.theorem.conclusion
        role = max(entry.role, Role.HINT) if entry.role != Role.MEANING else Role.MEANING
        if formula.op == "not" and formula.args[0].op == "forall":
            universal = formula.args[0]
            witness = fresh(universal.hint or "k", state.facts.symbols | universal.free)
            body = body_at(universal, witness())
            state.facts.symbols.add(witness)
            state.facts.assume(negation(body), max(role, Role.HINT))
            found = self.refute(state, depth + 1, widened=widened)
            if found is None or negation(body) not in found.hypotheses:
                return found
            return clash(kernel.generalize(witness, by_contradiction(body, found)), theorem)
        if formula.op == "not":
            left, right = formula.args[0].args
            if left.sort not in NUMBERS:
                # Its norm brings the fact that only the zero vector has length zero.
                state.visit(make("norm", make("sub", left, right)))
                return self.refute(state, depth + 1, widened=widened)
            order = trichotomy(left, right)
            theorem = resolve(order, [theorem], order.conclusion.args[::2])
        denials: list[Theorem] = []
        for case in disjuncts(theorem.conclusion):
            branch = state.copy()
            branch.facts.assume(case, role, instance=entry.instance)
            found = self.refute(branch, depth + 1, widened=widened)
            if found is None or case not in found.hypotheses:
                return found
            denials.append(denial(case, found))
            state.facts.add(denials[-1], Role.MEANING if case.op != "eq" else Role.QUIET, instance=True)
        return resolve(theorem, denials, [])


def _next_case(state: Exploration) -> tuple[Term, Entry] | None:
    """The most urgent open disjunction: the goal's own, then hints, conditionals, and side conditions."""
    open_ = []
    for place, (key, entry) in enumerate(state.facts.clauses.items()):
        formula = entry.theorem.conclusion
        if not state.relevant(key, entry) or any(map(state.facts.recall, _cases(formula))):
            continue
        if entry.role == Role.MEANING and _is_norm_case(formula):
            continue
        open_.append((-entry.role, place, key, entry))
    return min(open_, key=lambda item: item[:2])[2:] if open_ else None


def _cases(formula: Term) -> list[Term]:
    if formula.op != "not":
        return disjuncts(formula)
    sides = formula.args[0].args
    numeric = formula.args[0].op == "eq" and sides[0].sort in NUMBERS
    return [make("lt", *sides), make("lt", *reversed(sides))] if numeric else []


def _is_norm_case(formula: Term) -> bool:
    """`norm(v) > 0 or v == 0` is worth propagating but not splitting."""
    return formula.op == "or" and formula.args[-1].op == "eq" and formula.args[-1].args[1].op == "zero"


def _linear(state: Exploration) -> Theorem | None:
    facts = state.facts
    seeds = [row for row, role in facts.rows.values() if role > Role.AMBIENT]
    found = contradict(
        reachable(seeds or [row for row, _ in facts.rows.values()], facts.index), facts.shared.budget
    )
    return absurdity(found) if found else None


def _problem_of(state: Exploration) -> Problem:
    facts = state.facts

    @cache
    def sign(atom: int) -> Row | None:
        found = sign_of(BY_ID[atom], facts)
        return found and found[1]

    def rows(*roles: Role) -> list[Row]:
        return [row for wanted in roles for row, role in facts.rows.values() if role == wanted]

    return Problem(rows(Role.GOAL), rows(Role.HINT, Role.MEANING), rows(Role.AMBIENT), sign)


def variants(state: Exploration) -> Iterator[Problem]:
    """The problem with equations solved; then as it stands; then without fractions."""
    problem = _problem_of(state)
    solved = eliminated(problem, state.rule_book.congruent)
    yield solved
    if reciprocals := denominators(state.active, state.facts):
        yield eliminated(
            problem.mapped(lambda row: without_fractions(row, reciprocals)), state.rule_book.congruent
        )
    if solved is not problem:
        yield problem


def _nonlinear(state: Exploration, *, large: bool) -> Theorem | None:
    """Searches of growing size, taking the variants of the problem in turn at each size."""
    searches = []
    for problem in variants(state):
        search = (large_searches if large else small_searches)(problem, state.facts.shared.budget)
        if found := next(search):
            return absurdity(found)
        searches.append(search)
    found = next(filter(None, chain.from_iterable(zip(*searches, strict=True))), None)
    return absurdity(found) if found else None
