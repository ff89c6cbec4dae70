"""Showing a formula about one round, case by case, from a certificate."""

from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import product as pairs

from verify import kernel
from verify.foundations import rounds
from verify.kernel import Theorem
from verify.kernel.normal import difference, polynomial
from verify.kernel.polynomials import UNIT, Polynomial, scale
from verify.language.core.definedness import conjuncts
from verify.language.core.terms import BY_ID, FALSE, NUMBERS, ONE, ZERO, Term, make
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import NoWayError, atoms_of, in_powers_of, positive
from verify.provers.automatic.goals import Automatic
from verify.provers.automatic.potentials.averages import gap_of, has_mean, on_average, pathwise
from verify.provers.automatic.potentials.certificates import Certificate, certificate
from verify.provers.automatic.potentials.field import Ratio
from verify.provers.automatic.potentials.problems import Problem
from verify.provers.automatic.potentials.rounds import Round
from verify.provers.automatic.potentials.scalars import MayVanishError, Scalars
from verify.provers.automatic.potentials.timeline import Timeline
from verify.solver.derived_rules import by_contradiction
from verify.solver.rows import Row, fact_row, product, square
from verify.solver.signs import squared_norm


def subjects(formula: Term) -> list[Term]:
    """The terms that a formula speaks of."""
    parts = conjuncts(pathwise(formula))
    return [gap_of(part) if part.op in ("le", "lt", "eq") else part for part in parts]


@dataclass(frozen=True)
class Carrier:
    """Shows formulas in round `now`. `before` is what the scope knows of the round before."""

    timeline: Timeline
    scope: Scope
    now: Term
    before: Term | None = None
    reasons: dict[str, None] = field(default_factory=dict)  # the kinds of facts that were used

    def show(self, goal: Term) -> Theorem:
        if goal.op == "and":
            return kernel.conjoin(*map(self.show, goal.args))
        if goal.op == "eq" and goal.args[0].sort in NUMBERS:
            both = [self.show(make("le", *sides)) for sides in (goal.args, goal.args[::-1])]
            return self.scope.prove(goal, both)
        if goal.op not in ("le", "lt", "member"):
            definitions = list(self.timeline.definitions.values())
            return Automatic(self.scope, "normal", definitions).prove(self.scope, goal, inductive=False)
        terms = [*subjects(goal), *(subjects(self.before) if self.before else ())]
        return Round(self.timeline, self.scope, self.now, terms).by_cases(goal, partial(self._in_case, goal))

    def _in_case(self, goal: Term, case: Round) -> Theorem:
        try:
            return _inside(case, goal) if goal.op == "member" else self._comparison(case, goal)
        except MayVanishError as error:
            return case.by_cases(goal, partial(self._in_case, goal), error.condition)

    def _comparison(self, case: Round, goal: Term) -> Theorem:
        problem = Problem(case, on_average=has_mean(goal))
        scalars, gap = problem.scalars, pathwise(gap_of(goal))
        if not len(scalars.samples.every):
            return by_contradiction(goal, scalars.scope.prove(FALSE))
        scalars.require_defined(polynomial(case.rewritten(gap)))
        found = certificate(problem, problem.form(gap))
        self.reasons.update(dict.fromkeys(fact.why for _, fact in found.multiples if fact.why))
        surely = partial(_surely, case, scalars, found)
        if not has_mean(goal):
            return surely(goal)
        means = [
            (c, None if fact.row.relation == "eq" else scalars.nonnegative(c), fact.mean)
            for c, fact in found.multiples
            if fact.mean
        ]
        return on_average(case.scope, goal, means, surely)


def _surely(case: Round, scalars: Scalars, found: Certificate, goal: Term) -> Theorem:
    rows: list[tuple[Polynomial, Row]] = [(scale(UNIT, -1), fact_row(case.equation(gap_of(goal))))]
    for c, fact in found.multiples:
        if not fact.mean:
            equation = fact.row.relation == "eq"
            rows.append(
                (polynomial(c.term), fact.row)
                if equation
                else (UNIT, product(scalars.nonnegative(c), fact.row))
            )
    for weight, parts in found.squares:
        inner = reduce(partial(make, "add"), (make("mul", c.term, BY_ID[atom]) for atom, c in parts.items()))
        row = scalars.nonnegative(weight, strict=goal.op == "lt" and parts.keys() == {ONE.id})
        if parts.keys() != {ONE.id}:
            row = product(
                row, fact_row(squared_norm(inner)) if inner.sort == "vector" else square(polynomial(inner))
            )
        rows.append((UNIT, row))
    return scalars.conclude(goal, rows)


def _inside(case: Round, goal: Term) -> Theorem:
    """A point lies in a domain if it is a mixture of two that do."""
    z, X = case.rewritten(goal.args[0]), goal.args[1]
    points = case.points().get(X, {})
    shown = points.get(z) or _mixture(case, z, X, points)
    same = case.equation(goal.args[0])
    return case.scope.apply(rounds.same_point, {"X": X, "x": z, "z": goal.args[0]}, [shown, same])


def _mixture(case: Round, z: Term, X: Term, points: dict[Term, Theorem]) -> Theorem:
    scalars = Problem(case).scalars
    for (x, first), (y, second) in pairs(points.items(), repeat=2):
        moved, span = (_coordinates(scalars, difference(end, x)) for end in (z, y))
        zero = scalars.field.number(0)
        w = next((moved.get(atom, zero) / value for atom, value in span.items()), zero)
        rest = scalars.field.number(1) - w
        if (
            any(moved.get(a, zero) - w * span.get(a, zero) for a in moved | span)
            or scalars.doubts(w)
            or scalars.doubts(rest)
        ):
            continue
        miss = make("sub", z, make("add", x, make("mul", w.term, make("sub", y, x))))
        hints = [first, second, scalars.conclude(make("le", make("dot", miss, miss), ZERO), [])]
        for share, term in ((w, w.term), (rest, make("sub", ONE, w.term))):
            rows = [(UNIT, scalars.nonnegative(share))] if share else []
            hints.append(scalars.conclude(positive(term, False), rows))
        return case.scope.apply(rounds.segment, {"X": X, "x": x, "y": y, "w": w.term, "z": z}, hints)
    raise NoWayError


def _coordinates(scalars: Scalars, vector: Polynomial) -> dict[Term, Ratio]:
    found = {a: scalars.field.of(in_powers_of(vector, a)[1]) for a in atoms_of(vector) if a.sort == "vector"}
    return {atom: value for atom, value in found.items() if value}
