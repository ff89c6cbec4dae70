"""The search over real variables: a task is a goal in a region, and a move turns it into smaller tasks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import Polynomial
from verify.language.core.terms import FALSE, Symbol, Term, TermError, make
from verify.language.reading.claims import Claim
from verify.proofs.scope import Lemmas, StuckError
from verify.provers.automatic.algebra import NoWayError, atoms_of, gap, positive, size, solved
from verify.provers.automatic.regions import Region
from verify.provers.automatic.samples import Samples
from verify.solver.derived_rules import at_values, by_contradiction, clash, either_way, negation, worded
from verify.solver.exploration import Exploration
from verify.solver.facts import Facts, Role
from verify.solver.linear import Budget, OutOfStepsError
from verify.solver.refutation import Solver
from verify.solver.rows import Row

Option = tuple[str, Callable[[], Theorem]]  # a reason to print, if it is worth printing, and the attempt

FAILURES = (NoWayError, StuckError, OutOfStepsError, KernelError, TermError, RecursionError)

_instance = cache(at_values)


@dataclass(frozen=True)
class Note:
    kind: str
    term: Term
    why: str
    about: tuple[Term, ...] = ()  # what goes into the braces of `why`


@dataclass
class Search:
    """What all the tasks of one proof share."""

    lemmas: Lemmas
    budget: Budget
    strategy: Callable[[Task], Iterator[Option]]
    digest: Callable[[Search, Region, Sequence[Theorem]], Region]
    notes: dict[Theorem, Note] = field(default_factory=dict)
    meanings: dict[Symbol, Term] = field(default_factory=dict)  # what each made-up variable stands for
    nesting: int = 0  # how many methods are under way
    ran_out: bool = False  # whether the latest method used up its steps
    done: set[object] = field(default_factory=set)

    def within(self, steps: int, method: Callable[[], Theorem | None]) -> Theorem | None:
        """None if the method fails, or takes more than so many of the steps that are left."""
        budget = self.budget
        kept = max(0, budget.steps - steps)
        budget.steps -= kept
        self.nesting += 1
        try:
            budget.spend(20)
            return method()
        except FAILURES:
            return None
        finally:
            self.nesting -= 1
            self.ran_out = budget.steps < steps // 4
            budget.steps = max(budget.steps, 0) + kept

    def once(self, *task: object) -> bool:
        first_time = task not in self.done
        self.done.add(task)
        return first_time

    def noted(
        self,
        theorem: Theorem,
        why: str,
        kind: str = "goal",
        term: Term | None = None,
        about: tuple[Term, ...] = (),
    ) -> Theorem:
        marked = kernel.restate(theorem, theorem.conclusion)
        self.notes[marked] = Note(kind, term or theorem.conclusion, why, about)
        return marked

    def variable(self, name: str, meaning: Term) -> Symbol:
        symbol = Symbol(f"{name.partition('#')[0]}#value{len(self.meanings)}", "real")
        self.meanings[symbol] = meaning
        return symbol

    def instance(self, lemma: Claim, values: Mapping[str, Term]) -> Theorem:
        """The lemma's premises imply its conclusion."""
        return _instance(self.lemmas.cite(lemma)[1], lemma, **values)

    def certificate(
        self, facts: Facts, goal: Term, hints: Sequence[Theorem], steps: int, *, nonlinear: bool = True
    ) -> Theorem | None:
        """What the solver of written proofs finds within so many steps."""
        state, own = Exploration(facts.copy()), facts.shared.budget
        before, allowed = own.steps, min(steps, self.budget.steps)
        own.steps = allowed
        try:
            for hint in hints:
                state.facts.add(hint, Role.HINT)
            state.facts.assume(negation(goal), Role.GOAL)
            found = Solver(nonlinear=nonlinear).refute(state)
        except (OutOfStepsError, KernelError):
            found = None
        used, own.steps = allowed - max(own.steps, 0), before
        self.budget.spend(used)
        return found and by_contradiction(goal, found)


@dataclass(frozen=True)
class Task:
    """`depth` is how many more moves that may not make progress are allowed on the way down."""

    search: Search
    region: Region
    goal: Term
    depth: int

    @property
    def poly(self) -> Polynomial:
        return gap(self.goal)

    @property
    def strict(self) -> bool:
        return self.goal.op == "lt"

    @property
    def samples(self) -> Samples:
        return self.region.samples

    @property
    def variables(self) -> list[Symbol]:
        return [x for x in self.region.variables if x in normal(self.goal).free]

    def solve(self) -> Theorem:
        facts, key = self.region.facts, normal(self.goal)
        if facts.absurd:
            return by_contradiction(self.goal, facts.absurd)
        if found := facts.recall(self.goal):
            return found
        if self.goal.op == "and":
            return kernel.conjoin(*map(self.show, self.goal.args))
        if self.goal.op == "not" and self.goal.args[0].op != "eq":
            return worded(self.show(negation(self.goal.args[0])), self.goal)
        # Short proofs first. A goal counts as tried from the start, so that no move leads back to it.
        while (depth := self.region.tried.get(key, -1) + 1) <= self.depth:
            self.region.tried[key] = depth
            self.search.budget.spend(10 + size(key))
            for why, attempt in self.search.strategy(replace(self, depth=depth)):
                try:
                    found = worded(attempt(), self.goal)
                except (NoWayError, KernelError):
                    continue
                return facts.remember(self.search.noted(found, why) if why else found)
        raise NoWayError

    def show(self, goal: Term, cost: int = 0, region: Region | None = None) -> Theorem:
        if cost > self.depth:
            raise NoWayError
        return replace(self, goal=goal, depth=self.depth - cost, region=region or self.region).solve()

    def sign(self, term: Term, strict: bool) -> tuple[int, Theorem]:
        side = self.samples.side(polynomial(term))
        if not side:
            raise NoWayError
        return side, self.show(positive(term, strict, side))

    def law(self, lemma: Claim, **values: Term) -> Theorem:
        """A lemma's conclusion. Its premises are shown here."""
        instance = self.search.instance(lemma, values)
        return kernel.modus_ponens(instance, self.show(instance.conclusion.args[0]))

    def doubt(self) -> Theorem:
        return kernel.assume(negation(self.goal))

    def through(self, consequence: Theorem | Row, cost: int = 0, region: Region | None = None) -> Theorem:
        """The goal, by refuting something that follows from `doubt()`."""
        if isinstance(consequence, Row):
            opposite = positive(to_term(consequence.poly), not consequence.strict, -1)
            refuted = self.show(opposite, cost, region)
            return by_contradiction(self.goal, clash(consequence.theorem(), refuted))
        if consequence.conclusion == FALSE:
            return by_contradiction(self.goal, consequence)
        refuted = self.show(negation(consequence.conclusion), cost, region)
        return by_contradiction(self.goal, clash(consequence, refuted))

    def cases(self, condition: Term, cost: int = 0) -> Theorem:
        """The goal where a comparison holds, and where it does not."""
        both = (
            self.search.noted(self.show(self.goal, cost, self.part(case)), "", "case", case)
            for case in (condition, negation(condition))
        )
        return either_way(condition, *both)

    def part(self, case: Term) -> Region:
        """Where a comparison holds. If that is only on its boundary, a variable is solved for."""
        if (key := ("digested", case)) not in self.region.parts:
            self.region.parts[key] = self._part(case)
        return self.region.parts[key]

    def _part(self, case: Term) -> Region:
        region = self.region.assuming(case)
        if case.op == "le" and self.samples.side(gap(case)) < 0:
            for atom in atoms_of(gap(case)):
                if atom.op == "var" and (value := solved(gap(case), atom)) and (atom.id,) in gap(case):
                    weak = self.show(make("le", *reversed(case.args)))
                    if rule := region.knowing(weak).facts.entails(make("eq", atom, value)):
                        return region.rewriting(rule)
        return self.search.digest(self.search, region, [kernel.assume(case)])
