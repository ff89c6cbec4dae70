"""From a goal in a proof to a problem over real variables: each sum, entry or norm becomes a variable."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import Family
from verify.language.core.terms import NUMBERS, Symbol, Term, make
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import atoms_of, gap, in_powers_of, nested_atoms, solved
from verify.provers.automatic.samples import FUNCTIONS
from verify.provers.automatic.search import Search
from verify.solver import atoms
from verify.solver.exploration import Exploration
from verify.solver.facts import Role

_ARITHMETIC = FUNCTIONS | {"add", "sub", "neg", "mul", "num"}
_WITH_MEANING = ("floor", "ceil", "lambertw", "norm")
_ROUNDS = 5
_MOST_FACTS = 60

# Facts about an atom, other than those that the solver knows.
Source = Callable[[Term, Exploration], Iterator[Theorem | None]]
# Facts that relate several atoms.
Relations = Callable[[Exploration], Iterator[Theorem | None]]


def is_arithmetic(formula: Term) -> bool:
    """Whether it only compares numbers."""
    if formula.op in ("and", "or", "not", "implies"):
        return all(map(is_arithmetic, formula.args))
    return formula.op in ("le", "lt", "eq") and formula.args[0].sort in NUMBERS


def is_opaque(term: Term) -> bool:
    if term.op == "ite":
        return not is_arithmetic(term.args[0])
    return term.sort != "bool" and term.op not in _ARITHMETIC


def gathered(
    scope: Scope, goal: Term, hints: Sequence[Theorem], source: Source, relations: Relations | None = None
) -> list[Theorem]:
    """What is known of the numbers in the goal, but for the meanings of elementary functions."""
    state = scope.exploration(hints)
    state.eager, facts = True, state.facts
    state.visit(goal)
    averages = not goal.random or nested_atoms(goal, "expect")
    for key, entry in scope.facts.known.items():
        related = key.free & goal.free and (averages or not nested_atoms(key, "expect"))
        if entry.role == Role.AMBIENT and related and is_arithmetic(key):
            state.visit(key)
    asked: set[Term] = set()
    for _ in range(_ROUNDS * (2 if relations else 1)):
        state.saturate()
        new = [atom for atom in state.active if atom not in asked]
        asked.update(new)
        size = len(facts.known)
        for atom in new:
            own = atoms.meanings(atom, facts) if atom.op in _WITH_MEANING else ()
            for theorem in filter(None, (*own, *source(atom, state))):
                implied = theorem.conclusion.op == "implies" and facts.entails(theorem.conclusion.args[0])
                facts.add(kernel.modus_ponens(theorem, implied) if implied else theorem, Role.HINT)
        if relations and len(facts.known) == size:
            for theorem in filter(None, relations(state)):
                facts.add(theorem, Role.HINT)
        if len(facts.known) == size:
            break
    found = [facts.absurd] if facts.absurd else []
    for key, (row, role) in facts.rows.items():
        theorem = facts.known[key].theorem
        formula = theorem.conclusion
        defines = formula.op == "eq" and is_opaque(formula.args[0])
        if (
            role != Role.MEANING
            or key in scope.facts.known
            or defines
            or any(atom.op in ("maxover", "minover") for atom in atoms_of(row.poly))
            or all(map(is_opaque, atoms_of(row.poly)))
        ):
            found.append(theorem if row.poly == gap(formula) else row.theorem())
    clauses = (entry for key, entry in facts.clauses.items() if is_arithmetic(key))
    return found + [entry.theorem for entry in clauses if entry.role != Role.MEANING]


@dataclass
class Abstraction:
    search: Search
    coarse: bool = False  # whether a power of a variable is a variable too
    variables: dict[Term, Symbol] = field(default_factory=dict)

    def of(self, formula: Term) -> Term:
        """An equation keeps its sides, since the left one is what it defines."""
        sides = formula.op == "eq"
        return self._replaced(formula.with_args([*map(normal, formula.args)]) if sides else normal(formula))

    def _replaced(self, term: Term) -> Term:
        if not is_opaque(term) and not (self.coarse and term.op == "pow" and term.args[0].free):
            return term.with_args([self._replaced(arg) for arg in term.args])
        if term.op == "var" and term.data == Symbol(term.data.name, "real"):
            return term
        if term not in self.variables:
            self.variables[term] = self.search.variable(term.data.name if term.op == "var" else term.op, term)
        return self.variables[term]()

    def problem(self, facts: Sequence[Theorem], goal: Term) -> tuple[dict[Term, Theorem], Term]:
        """The hypotheses that can bear on the goal, each with the fact that it stands for; and the goal."""
        wanted = self.of(goal)
        given = {self.of(fact.conclusion): fact for fact in facts}
        near, size = set(wanted.free), -1
        while len(near) > size:
            size = len(near)
            near.update(*(h.free for h in given if h.free & near))
        given = {h: fact for h, fact in given.items() if h.free <= near}
        while idle := [x for x in near - wanted.free if _is_idle(x, [h for h in given if x in h.free])]:
            near.difference_update(idle)
            given = {h: fact for h, fact in given.items() if h.free <= near}
        return dict(sorted(given.items(), key=lambda item: len(item[0].free))[:_MOST_FACTS]), wanted

    def concrete(self, theorem: Theorem, given: dict[Term, Theorem], goal: Term) -> Theorem:
        used = [hypothesis for hypothesis in given if hypothesis in theorem.hypotheses]
        for hypothesis in reversed(used):
            theorem = kernel.discharge(hypothesis, theorem)
        theorem = kernel.instantiate(theorem, {x: Family((), atom) for atom, x in self.variables.items()})
        for hypothesis in used:
            theorem = kernel.modus_ponens(theorem, given[hypothesis])
        return kernel.restate(theorem, goal)


def _is_idle(x: Symbol, hypotheses: Sequence[Term]) -> bool:
    """Whether x is bounded on one side only, so that its hypotheses say nothing of other variables."""
    sides = set()
    shared = [each for each in hypotheses if each.free != {x}]
    if len(shared) == 1 and shared[0].op == "eq" and shared[0].args[0] == make("mul", x(), x()):
        return True  # a norm that nothing else speaks of
    for hypothesis in hypotheses:
        if hypothesis.op not in ("le", "lt", "eq") or not solved(gap(hypothesis), x()):
            return False
        slope = in_powers_of(gap(hypothesis), x())[1]
        if slope.keys() != {()} or (hypothesis.op == "eq" and len(hypotheses) > 1):
            return False
        sides.add(slope[()] > 0)
    return len(sides) < 2
