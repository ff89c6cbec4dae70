"""A problem over real variables: its hypotheses are digested, and it is searched ever deeper."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

from verify import kernel
from verify.foundations import powers
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal, polynomial, to_term
from verify.kernel.polynomials import add, scale
from verify.language.core.binding import Family, assign
from verify.language.core.terms import ONE, Symbol, Term, make
from verify.provers.automatic.algebra import (
    NoWayError,
    as_fraction,
    atoms_of,
    gap,
    in_powers_of,
    nested_atoms,
    positive,
    solved,
)
from verify.provers.automatic.hypotheses import digested
from verify.provers.automatic.regions import Region
from verify.provers.automatic.relevance import is_linear, needed
from verify.provers.automatic.search import Search, Task
from verify.solver.derived_rules import (
    by_contradiction,
    clash,
    denial,
    disjuncts,
    negation,
    resolve,
    trichotomy,
)
from verify.solver.facts import Facts, LemmaSource, Shared
from verify.solver.rewriting import rewritten

_MOST_CASES = 8

Attempt = Callable[[int], Theorem]  # takes the depth


@dataclass(frozen=True)
class Reals:
    search: Search
    lemmas: LemmaSource

    def prove(self, hypotheses: Sequence[Term], goal: Term, deepest: int) -> Theorem:
        """The goal, from some of the hypotheses."""
        region = self._region(hypotheses, goal)
        doubt = rewritten(kernel.assume(negation(goal)), region.rules)
        if region.samples.count and region.samples.refute(negation(doubt.conclusion)):
            raise NoWayError
        fewer = self._fewer(hypotheses, region, doubt)
        share = self.search.budget.steps * 4 // 5
        found = fewer is not None and self.search.within(
            share, lambda: self._deepening(fewer, goal, self._region(fewer, goal), deepest)
        )
        return found or self._deepening(hypotheses, goal, region, deepest)

    def _fewer(self, hypotheses: Sequence[Term], region: Region, doubt: Theorem) -> list[Term] | None:
        """The hypotheses that the goal seems to need, if that leaves out some that would distract."""
        goal = negation(doubt.conclusion)
        hard = [fact for fact in region.known if not is_linear(fact.conclusion)]
        kept = (
            needed(region.known, goal, self.search.budget)
            if len(hard) > 1 and not region.facts.absurd
            else None
        )
        if kept is None or set(hard) <= set(kept):
            return None
        used = {h for fact in (*kept, doubt) for h in fact.hypotheses}
        return [h for h in hypotheses if h in used]

    def _deepening(self, hypotheses: Sequence[Term], goal: Term, region: Region, deepest: int) -> Theorem:
        direct = self._by_cases(region, goal, _MOST_CASES)
        with suppress(NoWayError):
            return direct(0)
        # Each form of the problem is set up when it is first needed. Some lag behind in depth.
        forms: list[tuple[Callable[[], Attempt], int]] = []
        forms += [(cache(each), 0) for each in self._substitutions(hypotheses, goal, region)][:2]
        forms += [(lambda: direct, 0)]
        forms += [(cache(each), 0) for each in self._slacks(hypotheses, goal, region)]
        forms += [(cache(each), 1) for each in self._contrapositions(hypotheses, goal, region)]
        for depth in range(1, deepest + 1):
            for each, lag in forms:
                with suppress(NoWayError):
                    return each()(depth - lag)
        raise NoWayError

    def _region(self, hypotheses: Sequence[Term], goal: Term) -> Region:
        variables = sorted(goal.free.union(*(h.free for h in hypotheses)), key=lambda x: x.name)
        region = self._solved(self._empty(variables).knowing(*map(kernel.assume, hypotheses)), self._linear)
        plain = [fact for fact in region.known if is_linear(fact.conclusion)]
        if len(plain) < len(region.known) and not region.facts.absurd:
            # What plainly follows from the linear hypotheses would only distract.
            bare = self._empty(region.variables, region.rules).knowing(*plain)
            region = bare.knowing(
                *(fact for fact in region.known if not self._is_plain(bare, fact.conclusion))
            )
        return self._solved(region, self._linear, self._rational, self._root)

    def _empty(self, variables: Sequence[Symbol], rules: Sequence[Theorem] = ()) -> Region:
        return Region(Facts(Shared(self.lemmas, self.search.budget)), variables, (), rules)

    def _is_plain(self, region: Region, formula: Term) -> bool:
        with suppress(NoWayError):
            return bool(Task(self.search, region, formula, 0).solve())
        return False

    def _solved(self, region: Region, *ways: Callable[[Region, Theorem], Iterator[Theorem | None]]) -> Region:
        """Each equation removes a variable, if it can be solved for one."""
        for way in ways:
            for fact in region.known:
                if fact.conclusion.op == "eq" and (rule := next(filter(None, way(region, fact)), None)):
                    return self._solved(region.rewriting(rule), *ways)
        return region

    def _linear(self, region: Region, equation: Theorem) -> Iterator[Theorem]:
        left, poly = normal(equation.conclusion.args[0]), gap(equation.conclusion)
        for atom in sorted(atoms_of(poly), key=lambda atom: atom != left):
            if (
                atom.op == "var"
                and (value := solved(poly, atom))
                and in_powers_of(poly, atom)[1].keys() == {()}
            ):
                yield kernel.restate(equation, make("eq", atom, value))

    def _rational(self, region: Region, equation: Theorem) -> Iterator[Theorem | None]:
        for atom in atoms_of(poly := as_fraction(gap(equation.conclusion))[0]):
            if atom.op == "var" and (value := solved(poly, atom)):
                yield self.search.certificate(region.facts, make("eq", atom, value), [equation], 1500)

    def _root(self, region: Region, equation: Theorem) -> Iterator[Theorem]:
        for atom in atoms_of(poly := gap(equation.conclusion)):
            parts = in_powers_of(poly, atom)
            if atom.op == "var" and len(parts) == 3 and not parts[1] and parts[2].keys() == {()}:
                inner = to_term(scale(parts[0], -1 / parts[2][()]))
                law = self.search.instance(powers.sqrt_unique, {"x": inner, "y": atom})
                hints = [equation]
                premises = [
                    self.search.certificate(region.facts, p, hints, 600) for p in law.conclusion.args[0].args
                ]
                if all(premises) and atom.data not in inner.free:
                    root = kernel.modus_ponens(law, kernel.conjoin(*filter(None, premises)))
                    yield kernel.restate(root, make("eq", atom, normal(make("sqrt", inner))))

    def _by_cases(self, region: Region, goal: Term, most: int) -> Attempt:
        """Split the hypotheses that are disjunctions or disequalities."""
        clauses = (_as_clause(fact) for fact in region.known)
        clause = next(
            (c for c in clauses if c and not any(map(region.facts.recall, disjuncts(c.conclusion)))), None
        )
        cases = disjuncts(clause.conclusion) if clause else []
        if not clause or len(cases) > most:
            ready = digested(self.search, region, region.known)
            return lambda depth: Task(self.search, ready, goal, depth).solve()
        inner = [
            self._by_cases(
                self._solved(region.knowing(kernel.assume(c)), self._linear), goal, most // len(cases)
            )
            for c in cases
        ]

        def attempt(depth: int) -> Theorem:
            doubt = kernel.assume(negation(goal))
            shown = [
                self.search.noted(each(depth), "", "case", c) for each, c in zip(inner, cases, strict=True)
            ]
            denials = [denial(case, clash(each, doubt)) for each, case in zip(shown, cases, strict=True)]
            return by_contradiction(goal, resolve(clause, denials, []))

        return attempt

    def _contrapositions(
        self, hypotheses: Sequence[Term], goal: Term, region: Region
    ) -> Iterator[Callable[[], Attempt]]:
        if goal.op not in ("le", "lt"):
            return
        used = {h for fact in region.known for h in fact.hypotheses}
        hard = [h for h in hypotheses if h.op in ("le", "lt") and not is_linear(h) and h in used]
        for hypothesis in hard[:2]:
            yield partial(self._contraposed, [h for h in hypotheses if h != hypothesis], hypothesis, goal)

    def _substitutions(
        self, hypotheses: Sequence[Term], goal: Term, region: Region
    ) -> Iterator[Callable[[], Attempt]]:
        """A root as the variable removes that root; a reciprocal makes infinity a point to start from."""
        functions = nested_atoms(goal, "log", "exp", "pow") if len(goal.free) <= 3 else []
        roots = {a for f in (*hypotheses, *[goal] * bool(functions)) for a in nested_atoms(f, "sqrt")}
        yield from self._roots_as_variables(hypotheses, goal, region)
        for x in region.variables:
            root, inverse = make("sqrt", x()), make("div", ONE, x())
            if root in roots and region.facts.entails(positive(x(), False)):
                u = self.search.variable("u", root)
                link = positive(u(), False), make("eq", x(), make("mul", u(), u()))
                yield partial(self._substituted, hypotheses, goal, region, [u], link)
            if any(inverse in nested_atoms(f, "div") for f in functions) and region.facts.entails(
                positive(x(), True)
            ):
                u = self.search.variable("u", inverse)
                link = positive(u(), True), make("eq", x(), make("div", ONE, u()))
                yield partial(self._substituted, hypotheses, goal, region, [u], link)

    def _roots_as_variables(
        self, hypotheses: Sequence[Term], goal: Term, region: Region
    ) -> Iterator[Callable[[], Attempt]]:
        """In a step from sqrt(S) to sqrt(S + a), the two roots are better variables than S and a."""
        wanted = rewritten(kernel.assume(goal), region.rules).conclusion
        roots = sorted(
            (root for root in nested_atoms(wanted, "sqrt") if root.free), key=lambda root: len(root.free)
        )
        values: dict[Symbol, Term] = {}
        new, links = [], []
        for root in roots if 1 < len(roots) <= 3 else ():
            inner = root.args[0]
            x = min(inner.free - values.keys(), key=lambda x: x.name, default=None)
            if not x or not is_linear(sign := positive(inner, False)) or not region.facts.entails(sign):
                return
            new.append(u := self.search.variable("u", root))
            values[x] = solved(difference(assign(inner, values), make("mul", u(), u())), x()) or x()
            links += [positive(u(), False), make("eq", x(), values[x])]
        if new:
            yield partial(self._substituted, hypotheses, goal, region, new, links)

    def _slacks(
        self, hypotheses: Sequence[Term], goal: Term, region: Region
    ) -> Iterator[Callable[[], Attempt]]:
        """Where hypotheses tie together variables that occur linearly, their gaps are better variables."""
        if goal.op not in ("le", "lt") or region.rules or not region.samples.count:
            return
        values: dict[Symbol, Term] = {}
        links: list[Term] = []
        slacks = []
        ties = [f.conclusion for f in region.known if f.conclusion.op == "le" and len(f.conclusion.free) > 2]
        linear = [
            x for x in region.variables if all(solved(gap(f), x()) for f in (goal, *ties) if x in f.free)
        ]
        for tie in ties:
            poly = gap(tie)
            for x, value in values.items():
                poly = polynomial(assign(to_term(poly), {x: value}))
            for x in (
                x for x in linear if x in goal.free and x not in values and sum(x in f.free for f in ties) > 1
            ):
                slope = in_powers_of(poly, x())[1:]
                if len(slope) == 1 and any(
                    not region.samples.fails(scale(slope[0], s), True).any() for s in (1, -1)
                ):
                    u = self.search.variable("slack", to_term(gap(tie)))
                    top, bottom = as_fraction(
                        polynomial(solved(add(poly, scale(polynomial(u()), -1)), x()) or x())
                    )
                    values[x] = make("div", to_term(top), to_term(bottom))
                    links += [positive(u(), False), make("eq", x(), values[x])]
                    slacks.append(u)
                    break
        if len(slacks) > 1:
            yield partial(self._substituted, hypotheses, goal, region, slacks, links)

    def _contraposed(self, others: Sequence[Term], hypothesis: Term, goal: Term) -> Attempt:
        wanted = negation(hypothesis)
        attempt = self._by_cases(self._region([*others, negation(goal)], wanted), wanted, _MOST_CASES)

        def back(depth: int) -> Theorem:
            shown = by_contradiction(goal, clash(kernel.assume(hypothesis), attempt(depth)))
            return self.search.noted(shown, "otherwise a hypothesis fails")

        return back

    def _substituted(
        self,
        hypotheses: Sequence[Term],
        goal: Term,
        region: Region,
        new: Sequence[Symbol],
        link: Sequence[Term],
    ) -> Attempt:
        attempt = self._by_cases(self._region([*link, *hypotheses], goal), goal, _MOST_CASES)

        def back(depth: int) -> Theorem:
            shown = attempt(depth)
            for each in link:
                shown = kernel.discharge(each, shown)
            shown = kernel.instantiate(shown, {u: Family((), self.search.meanings[u]) for u in new})
            for _ in link:
                shown = kernel.modus_ponens(
                    shown, Task(self.search, region, shown.conclusion.args[0], 0).solve()
                )
            return shown

        return back


def _as_clause(fact: Theorem) -> Theorem | None:
    formula = fact.conclusion
    if formula.op == "not" and formula.args[0].op == "eq":
        order = trichotomy(*formula.args[0].args)
        return resolve(order, [fact], order.conclusion.args[::2])
    return fact if formula.op == "or" else None
