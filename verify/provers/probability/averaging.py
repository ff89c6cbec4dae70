"""Taking expectations of what holds surely, and moving them through sums and fixed factors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from verify import kernel
from verify.foundations import linearity
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.terms import NUMBERS, ONE, ZERO, Term, make, num, subterms
from verify.proofs.lookup import inside_range
from verify.proofs.scope import Scope, StuckError
from verify.proofs.summation import summed
from verify.provers.probability.means import along_equation, expanded, moves
from verify.provers.probability.randomness import combination, empty_sums, is_fixed_sum, over_sum
from verify.solver.derived_rules import conjuncts
from verify.solver.rewriting import transitive


def in_expectation(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """Take expectations in each hint that compares random numbers, and use that expectation is linear."""
    sure = [part for hint in hints for part in conjuncts(_unwrapped(hint)) if _is_comparison(part.conclusion)]
    fixed = [hint for hint in hints if not hint.conclusion.random and hint.conclusion.op != "surely"]
    averaged = [mean for fact in sure for mean in _averaged(scope, fact, hints)]
    named = list(_averaged_terms([goal, *(fact.conclusion for fact in fixed)]))
    compared = list(_averaged_terms([fact.conclusion for fact in averaged]))

    def laws(kept: frozenset[Term]) -> list[Theorem]:
        expansion = _Expansion(scope, hints, kept)
        return [law for term in dict.fromkeys(compared + named) if (law := expansion.of(term))]

    # Mostly the expectations that the goal and the hints name are best left whole.
    shallow = laws(frozenset(map(normal, named)))
    if found := scope.attempt(goal, [*fixed, *averaged, *shallow], quick=True):
        return found
    return scope.prove(goal, [*fixed, *averaged, *laws(frozenset())])


def by_linearity(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> list[Theorem]:
    """What each expectation in the goal and in the hints is, with E moved inwards."""
    if not any(_averaged_terms([goal])):
        return []
    sure = [h for h in hints if h.conclusion.op == "eq" and not any(each.random for each in h.hypotheses)]
    laws = []
    for term in dict.fromkeys(_averaged_terms([goal, *(hint.conclusion for hint in (*scope.cases, *hints))])):
        equations = [*empty_sums(scope, term), *(h for h in sure if h.conclusion.args[0] in subterms(term))]
        laws.append(
            along_equation(scope, term, equations[0], hints) if equations else expanded(scope, term, hints)
        )
    return [law for law in laws if moves(law)]


def tidied(term: Term) -> Term:
    """Without the factors 1 and -1 and the terms 0 that the law of linearity leaves."""
    args = [tidied(arg) for arg in term.args]
    if term.op == "mul" and args[0] in (ONE, num(-1)):
        return args[1] if args[0] == ONE else make("neg", args[1])
    if term.op == "pow" and args[1].op != "num" and normal(args[1]).op == "num" and args[1].sort == "int":
        args[1] = normal(args[1])
    if term.op == "add":
        for first, second in (args, args[::-1]):
            if second == ZERO:
                return first
        for first, second in (args, args[::-1]):
            if second.op == "neg":
                return make("sub", first, second.args[0])
    return term.with_args(args)


def _unwrapped(theorem: Theorem) -> Theorem:
    return kernel.in_this_outcome(theorem) if theorem.conclusion.op == "surely" else theorem


def _is_comparison(formula: Term) -> bool:
    return formula.random and formula.op in ("le", "lt", "eq") and formula.args[0].sort in NUMBERS


def _averaged(scope: Scope, fact: Theorem, hints: Sequence[Theorem]) -> Iterator[Theorem]:
    sides = fact.conclusion.args
    for A, B in [sides, sides[::-1]] if fact.conclusion.op == "eq" else [sides]:
        yield scope.apply(linearity.monotone, {"A": A, "B": B}, [fact, *hints])


def _averaged_terms(formulas: Sequence[Term]) -> Iterator[Term]:
    for formula in formulas:
        for node in subterms(formula):
            if node.op == "expect" and node.sort in NUMBERS and not node.loose:
                yield node.args[0]


@dataclass(frozen=True)
class _Expansion:
    scope: Scope
    hints: Sequence[Theorem]
    kept: frozenset[Term]

    def of(self, term: Term) -> Theorem | None:
        """`E(term) == ...` with E moved inwards, or None if it cannot move."""
        if not term.random:
            return kernel.conjunct(self.scope.apply(linearity.constant, {"c": term}), 1)
        if normal(term) in self.kept:
            return None
        try:
            if parts := combination(term):
                return self._linear(term, *parts)
            return self._sum(term) if is_fixed_sum(term) else None
        except StuckError:  # the whole is integrable, but a part may not be
            return None

    def _linear(self, term: Term, a: Term, A: Term, B: Term) -> Theorem:
        law = kernel.conjunct(self.scope.apply(linearity.linear, {"a": a, "A": A, "B": B}, self.hints), 1)
        for inner in filter(None, (self.of(A), self.of(B))):
            law = kernel.rewrite(inner, law)
        return kernel.restate(law, make("eq", make("expect", term), law.conclusion.args[1]))

    def _sum(self, term: Term) -> Theorem:
        scope, _, body, back = inside_range(self.scope, term)
        finite, law = conjuncts(over_sum(self.scope, term, self.hints))
        self.scope.facts.remember(finite)
        each = replace(self, scope=scope).of(body)
        return transitive(law, summed(self.scope, back(each))) if each else law
