"""Invariants that may carry a bound from round to round: its slack, less a potential."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from verify.kernel.normal import polynomial
from verify.language.core.binding import assign
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, ZERO, Symbol, Term, between, make, num, plus, subterms
from verify.proofs.scope import Scope
from verify.provers.automatic.potentials import multiples
from verify.provers.automatic.potentials.averages import gap_of, has_mean, pathwise
from verify.provers.automatic.potentials.fitting import Coefficients, Fit
from verify.provers.automatic.potentials.multiples import Dimensions, Multiple
from verify.provers.automatic.potentials.pieces import (
    Piece,
    at_round,
    pieces_of,
    total,
    weighted,
    weights,
)
from verify.provers.automatic.potentials.problems import Problem
from verify.provers.automatic.potentials.programs import Family, Key, solve
from verify.provers.automatic.potentials.rounds import Round
from verify.provers.automatic.potentials.samples import Floats
from verify.provers.automatic.potentials.state import Body, State
from verify.provers.automatic.potentials.timeline import Timeline
from verify.provers.automatic.potentials.wording import in_the_words_of, merged, with_squares, written
from verify.solver.linear import Budget

_STEPS_PER_RULE = 25
_PRODUCTS = {False: 3, True: 5}  # for each term, in the narrow and the wide search
_MOST_COEFFICIENTS, _SAMPLES = 200, 24


@dataclass(frozen=True)
class _Duty:
    """In one case: a sum of multiples of the invariant at some rounds has to be nonnegative."""

    problem: Problem
    slack: Term
    rounds: Sequence[tuple[Term, Term]]  # a factor, and the round at which the potential is taken


class Finder:
    """For a comparison at the horizon. Invariants speak of round n, from `first` on."""

    def __init__(
        self,
        statement: Statement,
        timeline: Timeline,
        scope: Scope,
        goal: Term,
        first: Term,
        n: Symbol,
        budget: Budget,
    ) -> None:
        self._statement, self._timeline, self._scope = statement, timeline, scope
        horizon = timeline.horizon
        self._goal, self._horizon, self._first, self._n = goal, horizon, first, n
        self._on_average, self._budget = has_mean(goal), budget
        self._step_scope = scope.assuming(between(plus(first, 1), n(), horizon()), in_focus=False)
        tuning = [clause.body for each in statement.definitions for clause in each.clauses]
        tuning += [
            each
            for each in statement.hypotheses
            if each.op in ("le", "lt", "eq") and not any(node.op == "sum" for node in subterms(each))
        ]
        self._tuned = any(horizon in term.free and any(s.sort != "int" for s in term.free) for term in tuning)

    def invariants(self) -> Iterator[Term]:
        n = self._n
        own = assign(self._goal, {self._horizon: n()})
        # Plain induction has been tried on recurrences of single numbers.
        if not self._tuned and self._timeline.has_vectors and self._carries(own):
            yield own
        state = State(self._statement, self._timeline, self._step_scope, n, total(self._slack(set())))
        slack = self._slack(state.unknowns)
        if len(state.bodies(slack, wide=False)) < 2:
            return
        for wide in (False, True):
            for weight in weights(slack, n):
                pieces = weighted(slack, weight)
                for potential in self._potentials(state, pieces, wide):
                    plain = merged([*pieces, *potential])
                    for each in (with_squares(plain, n), plain):
                        yield in_the_words_of(own, written(each, on_average=self._on_average))

    def _slack(self, unknowns: set[Symbol]) -> list[Piece]:
        left, right = self._goal.args
        pieces = [*pieces_of(left, unknowns, num(-1)), *pieces_of(right, unknowns)]
        return [at_round(piece, self._horizon, self._n(), tuned=self._tuned) for piece in pieces]

    def _at(self, term: Term, now: Term) -> Term:
        return assign(term, {self._n: now})

    def _problems(
        self, scope: Scope, now: Term, terms: Sequence[Term], hypothesis: Term | None = None
    ) -> list[Problem]:
        problems = []
        for case in Round(self._timeline, scope, now, terms).cases():
            self._budget.spend(_STEPS_PER_RULE * (len(case.rules) + len(case.known)))
            if not case.degenerate:
                problems.append(Problem(case, on_average=self._on_average, hypothesis=hypothesis))
        return [problem for problem in problems if len(problem.scalars.samples.every)]

    def _carries(self, invariant: Term) -> bool:
        """Whether it seems to follow from any multiple of itself in the round before."""
        gap = pathwise(gap_of(invariant))
        before = self._at(gap, plus(self._n(), -1))
        for problem in self._problems(self._step_scope, self._n(), [gap, before], before):
            places = problem.scalars.samples.mild[:12]
            if not solve([problem.family([problem.values(problem.form(gap), places)], places)]):
                return False
        return True

    def _potentials(self, state: State, slack: Sequence[Piece], wide: bool) -> Iterator[list[Piece]]:
        n, first, last = self._n(), self._first, self._horizon()
        bodies = state.bodies(slack, wide=wide)
        bases = [*multiples.generators(self._statement, self._timeline, state, slack, self._n), n]
        parts = [total(slack), *map(total, bodies), *(make("div", base, base) for base in bases)]
        rate, before = self._rate(slack), plus(n, -1)
        duties = []
        for scope, now, gap, rounds in (
            (
                self._step_scope,
                n,
                make("sub", parts[0], make("mul", rate, self._at(parts[0], before))),
                [(ONE, n), (make("neg", rate), before)],
            ),
            (self._scope, first, self._at(parts[0], first), [(ONE, first)]),
            (self._scope, plus(last, 1), ZERO, [(num(-1), last)]),
        ):
            terms = [gap, *(self._at(part, time) for _, time in rounds for part in parts[gap == ZERO :])]
            duties += [_Duty(problem, gap, rounds) for problem in self._problems(scope, now, terms)]
        columns = self._columns(duties, parts[0], bodies, bases, _PRODUCTS[wide or rate != ONE])
        # Beside a geometric rate, powers of n are of no use.
        columns = [column for column in columns if rate == ONE or not column[1].degree]
        for found in self._fitted(duties, columns, bases) if columns else ():
            scaled = [
                (make("mul", num(c), columns[k][1].term(bases)), columns[k][0])
                for k, c in sorted(found.items())
            ]
            yield [Piece(make("mul", c, piece.multiple), piece.body) for c, body in scaled for piece in body]

    def _fitted(
        self, duties: Sequence[_Duty], columns: Sequence[tuple[Body, Multiple]], bases: Sequence[Term]
    ) -> Iterator[Coefficients]:
        """A loose bound can be fitted by chance. If what is found does not serve, wilder samples join."""
        found: list[Coefficients] = []
        for bold in (False, True):
            families = [self._family(duty, columns, bases, bold=bold) for duty in duties]
            for each in Fit(families, [multiple for _, multiple in columns], self._budget).solutions():
                if each not in found:
                    found.append(each)
                    yield each
                    if not bold:
                        break
            if not found:
                return

    def _rate(self, slack: Sequence[Piece]) -> Term:
        """The factor by which a geometric bound shrinks in a round; else 1."""
        for node in (node for piece in slack for node in subterms(piece.multiple)):
            if node.op in ("pow", "exp") and self._n in node.args[-1].free:
                growth = make("sub", node.args[-1], self._at(node.args[-1], plus(self._n(), -1)))
                return node.with_args([*node.args[:-1], growth])
        return ONE

    def _values(self, problem: Problem, terms: Sequence[Term], now: Term, places: np.ndarray) -> Floats:
        polys = (polynomial(problem.case.rewritten(self._at(term, now))) for term in terms)
        return np.array([problem.scalars.samples.of(poly, places) for poly in polys])

    def _columns(
        self, duties: Sequence[_Duty], slack: Term, bodies: Sequence[Body], bases: Sequence[Term], count: int
    ) -> list[tuple[Body, Multiple]]:
        problem = next((duty.problem for duty in duties if self._n in duty.problem.case.now.free), None)
        if problem is None:
            return []
        laws = [polynomial(slack), *(polynomial(total(body)) for body in bodies)]
        for each in (duty.problem for duty in duties):
            laws += [
                polynomial(gap_of(rule.conclusion))
                for rule in each.case.rules
                if rule.conclusion.args[0].op != "ite"
            ]
            laws += each.polys
        dimensions = Dimensions(
            laws, [*map(polynomial, bases), *(polynomial(total(body)) for body in bodies)]
        )
        units = np.array([dimensions.of(polynomial(base)) for base in bases])
        values = self._values(problem, bases, self._n(), problem.scalars.samples.mild[:60])
        columns = []
        for body in bodies:
            wanted = dimensions.of(polynomial(slack)) - dimensions.of(polynomial(total(body)))
            columns += [
                (body, multiple) for multiple in multiples.multiples(wanted, units[:-1], values, count)
            ]
        while len(columns) > _MOST_COEFFICIENTS and count > 1:
            count -= 1
            columns = [column for column in columns if column[1].rank < count]
        return columns

    def _family(
        self, duty: _Duty, columns: Sequence[tuple[Body, Multiple]], bases: Sequence[Term], *, bold: bool
    ) -> Family:
        problem = duty.problem
        places = problem.scalars.samples.mild[
            : _SAMPLES if self._n in problem.case.now.free else _SAMPLES // 2
        ]
        places = np.concatenate([places, problem.scalars.samples.bold()[:_SAMPLES]]) if bold else places
        table: list[dict[Key, Floats]] = [{} for _ in columns]
        for factor, now in duty.rounds:
            values, (weight,) = (
                self._values(problem, bases, now, places),
                self._values(problem, [factor], self._n(), places),
            )
            forms = {
                body: problem.values(problem.form(self._at(total(body), now)), places)
                for body in dict(columns)
            }
            for column, (body, multiple) in zip(table, columns, strict=True):
                for key, value in forms[body].items():
                    column[key] = column.get(key, 0) + weight * multiple.at(values) * value
        return problem.family([problem.values(problem.form(duty.slack), places), *table], places)
