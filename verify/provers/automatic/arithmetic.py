"""A goal as a problem over real variables, with what is known of its sums, entries, vectors and losses."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core.definitions import Definition
from verify.language.core.terms import BINDERS, OVER_OUTCOMES, Symbol, Term, make, num, subterms
from verify.proofs.scope import STEPS_PER_GOAL
from verify.provers.automatic import vectors
from verify.provers.automatic.abstraction import Abstraction, gathered, is_opaque
from verify.provers.automatic.algebra import nested_atoms
from verify.provers.automatic.known import expectations, functions, losses, totals
from verify.provers.automatic.known.comparisons import Comparisons
from verify.provers.automatic.reals import Reals
from verify.provers.automatic.site import Hints, Reach, Site
from verify.solver.derived_rules import TRUTH, by_contradiction, clash, defining, either_way, negation
from verify.solver.exploration import Exploration
from verify.solver.facts import Facts

_UNFOLDED = 8  # entries up to this index are computed from their recurrence
_CERTIFICATE = 3000  # steps


@dataclass(frozen=True)
class Arithmetic:
    definitions: Mapping[Symbol, Definition]
    depth: int

    def by_solver(self, site: Site, steps: int, *, nonlinear: bool = True) -> Theorem | None:
        scope = site.scope
        entries = nested_atoms(site.goal, "var")
        unfolded = [fact for entry in entries for fact in self._unfolded(entry, scope.facts, site.hints)]
        given = [*scope.cases, *site.hints, *unfolded, *_vector_equations(site)]
        return site.search.certificate(scope.facts, site.goal, given, steps, nonlinear=nonlinear)

    def over_reals(self, site: Site) -> Theorem:
        site = _knowing(site, [*_vector_equations(site), *vectors.assumed_squares(site.scope, site.goal)])
        facts = self._gathered(site)
        terms = [site.goal, *(fact.conclusion for fact in (*site.hints, *facts))]
        groups = list(losses.groups(site, terms)) if site.reach > Reach.SIDE else []
        everything = [fact for group in groups for fact in group]
        for group in groups if len(groups) > 1 else ():
            if found := _share(site, 0.2, partial(self._with_vectors, _knowing(site, group))):
                return site.search.noted(found, "what is assumed of the loss")
        if groups:
            return site.search.noted(
                self._with_vectors(_knowing(site, everything)), "what is assumed of the loss"
            )
        return self._with_vectors(site, facts)

    def by_expansion(self, site: Site) -> Theorem:
        return site.search.noted(self._from_facts(site, self._expanded(site)), "expectation is linear")

    def by_comparisons(self, site: Site) -> Theorem:
        """By the inequalities between the sums, or between the moments."""
        shown = _share(
            site, 0.4, lambda: self._from_facts(site, self._expanded(site, Comparisons(site, False)))
        )
        shown = shown or self._from_facts(site, self._expanded(site, Comparisons(site, True)))
        return site.search.noted(shown, "the inequalities of Hölder and Jensen")

    def _expanded(self, site: Site, relations: Comparisons | None = None) -> list[Theorem]:
        def source(atom: Term, state: Exploration) -> Iterator[Theorem | None]:
            yield from self._facts_on(site, atom, state)
            yield from expectations.expansions(site, atom, state)
            yield from totals.vector_sums(site, atom)

        hints = [*site.hints, *_vector_equations(site)]
        return _counted(site, partial(gathered, site.scope, site.goal, hints, source, relations))

    def _from_facts(self, site: Site, facts: Hints) -> Theorem:
        def certificate() -> Theorem | None:
            return site.search.certificate(site.scope.facts, site.goal, facts, _CERTIFICATE)

        found = _share(site, 0.3, partial(self._abstracted, site, facts, coarse=True)) or _share(
            site, 0.2, certificate
        )
        if not found and any(nested_atoms(fact.conclusion, "dot") for fact in facts):
            return self._with_vectors(_knowing(site, facts))
        return found or self._abstracted(site, facts)

    def _with_vectors(self, site: Site, ready: Hints | None = None) -> Theorem:
        search, scope, goal = site.search, site.scope, site.goal
        if choice := next(
            (node for node in _visible(goal) if node.op == "ite" and node.sort == "vector"), None
        ):
            return _by_branches(site, choice)
        facts = self._gathered(site) if ready is None else ready
        terms = [goal, *(fact.conclusion for fact in (*site.hints, *facts))]
        if not any(nested_atoms(term, "dot", "norm") for term in terms):
            special = nested_atoms(goal, "sin", "cos", "atan", "gamma")
            found = special and _share(
                site, 0.2, lambda: search.certificate(scope.facts, goal, facts, _CERTIFICATE)
            )
            return found or self._abstracted(site, facts)
        projections = list(vectors.projection_facts(search, scope, terms))
        site, terms = _knowing(site, projections), [*terms, *(fact.conclusion for fact in projections)]
        if projections and (found := self.by_solver(site, _CERTIFICATE)):
            return search.noted(found, "the variational inequality of a projection")
        if any(node.op == "norm" for node in subterms(goal)) and (
            found := _share(site, 0.8, partial(self._by_lengths, site))
        ):
            return search.noted(found, "the triangle inequality")
        if not nested_atoms(goal, "norm") and (squares := vectors.completed_squares(goal)):
            given = [*squares, *self._gathered(site)]
            if found := _share(site, 0.3, partial(self._abstracted, site, given)):
                return search.noted(found, "complete the squares of vectors")
        if not nested_atoms(goal, "norm") and (
            found := _share(site, 0.4, partial(self._abstracted, site, facts))
        ):
            return found
        facts = self._gathered(_knowing(site, list(vectors.gram_facts(search, terms))))
        found = _share(site, 0.2, lambda: search.certificate(scope.facts, goal, facts, _CERTIFICATE))
        return search.noted(
            found or self._abstracted(site, facts), "Cauchy-Schwarz and the triangle inequality"
        )

    def _by_lengths(self, site: Site) -> Theorem | None:
        """With norms as plain numbers, and no inner product."""
        for node in subterms(site.goal):
            if node.op == "pow" and node.args[0].op == "norm" and node.args[1] == num(2) and not node.loose:
                law = kernel.conjunct(
                    kernel.modus_ponens(defining("def:norm", v=node.args[0].args[0]), TRUTH), 1
                )
                equation = kernel.restate(law, make("eq", node, law.conclusion.args[0]))
                if (
                    doubt := kernel.rewrite(equation, kernel.assume(negation(site.goal)))
                ).conclusion != negation(site.goal):
                    if not (shown := self._by_lengths(replace(site, goal=negation(doubt.conclusion)))):
                        return None
                    return by_contradiction(site.goal, clash(shown, doubt))
        if _has_products(site.goal):
            return None
        terms = [site.goal, *(fact.conclusion for fact in self._gathered(site))]
        facts = self._gathered(_knowing(site, list(vectors.length_facts(site.search, terms))))
        return self._abstracted(site, [fact for fact in facts if not _has_products(fact.conclusion)])

    def _gathered(self, site: Site) -> list[Theorem]:
        return _counted(
            site, partial(gathered, site.scope, site.goal, site.hints, partial(self._facts_on, site))
        )

    def _abstracted(self, site: Site, facts: Hints, *, coarse: bool = False) -> Theorem:
        abstraction = Abstraction(site.search, coarse)
        given, wanted = abstraction.problem(facts, site.goal)
        shown = Reals(site.search, site.scope.facts.shared.lemma).prove(list(given), wanted, self.depth)
        return abstraction.concrete(shown, given, site.goal)

    def _facts_on(self, site: Site, atom: Term, state: Exploration) -> Iterator[Theorem | None]:
        yield from self._unfolded(atom, state.facts, site.hints)
        if site.reach > Reach.SIDE:
            yield from functions.facts_on(site, atom, state)
            yield from totals.facts_on(site, atom, state)
            yield from expectations.range_of(site, atom)

    def _unfolded(self, entry: Term, facts: Facts, hints: Hints) -> Iterator[Theorem]:
        """The definition of an entry, unless a hint speaks of it or of a later one."""
        if entry.op != "var" or entry.data not in self.definitions:
            return
        if entry.args:
            base, offset = _offset(entry)
            hinted = (
                e for hint in hints for e in nested_atoms(hint.conclusion, "var") if e.data == entry.data
            )
            later = [own for other, own in map(_offset, hinted) if other == base]
            if offset > _UNFOLDED or (base and offset <= max(later, default=-1)):
                return
        clause = self.definitions[entry.data].clauses[-1]
        theorem = facts.recall(clause.fact) if clause.start is None else None
        for value in clause.values_at(entry.args).values():
            theorem = theorem and kernel.specialize(theorem, value)
            in_range = theorem and facts.entails(theorem.conclusion.args[0])
            theorem = theorem and in_range and kernel.modus_ponens(theorem, in_range)
        yield from filter(None, [theorem])


def _visible(term: Term) -> Iterator[Term]:
    """Its parts that are under no expectation and no binder."""
    yield term
    for arg in () if term.op in (*OVER_OUTCOMES, *BINDERS) else term.args:
        yield from _visible(arg)


def _by_branches(site: Site, choice: Term) -> Theorem:
    condition, shown = choice.args[0], []
    for place, case in enumerate((condition, negation(condition))):
        law = make("implies", case, make("eq", choice, choice.args[1 + place]))
        meaning = kernel.restate(kernel.conjunct(kernel.branches(choice), place), law)
        doubt = kernel.rewrite(
            kernel.modus_ponens(meaning, kernel.assume(case)), kernel.assume(negation(site.goal))
        )
        shown.append(
            by_contradiction(site.goal, clash(site.assuming(case).show(negation(doubt.conclusion)), doubt))
        )
    return either_way(condition, *shown)


def _has_products(formula: Term) -> bool:
    """Whether an inner product is among its variables."""

    def inside(term: Term) -> bool:
        return term.op == "dot" or (not is_opaque(term) and any(map(inside, term.args)))

    return inside(normal(formula))


def _knowing(site: Site, facts: Hints) -> Site:
    return replace(site, hints=[*site.hints, *facts])


def _share(site: Site, share: float, method: Callable[[], Theorem | None]) -> Theorem | None:
    return site.search.within(int(site.search.budget.steps * share), method)


def _counted(site: Site, gather: Callable[[], list[Theorem]]) -> list[Theorem]:
    own = site.scope.facts.shared.budget
    own.steps = STEPS_PER_GOAL
    found = gather()
    site.search.budget.spend(STEPS_PER_GOAL - own.steps + 25 * len(found))
    return found


def _vector_equations(site: Site) -> list[Theorem]:
    """Those that are assumed of an expectation or a gradient, which the solver would leave aside."""
    assumed = (entry.theorem for entry in site.scope.facts.equations.values())
    return [
        fact
        for fact in assumed
        if fact.conclusion.args[0].op in ("expect", "grad")
        and fact.conclusion.args[0].sort == "vector"
        and fact.conclusion.free & site.goal.free
    ]


def _offset(entry: Term) -> tuple[Term | None, int]:
    """Its first index, as a term plus a number."""
    poly = dict(polynomial(entry.args[0]))
    offset = int(poly.pop((), 0))
    return to_term(poly) if poly else None, offset
