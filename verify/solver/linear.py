"""Finding a contradiction among rows by linear programming, with each monomial as an unknown.

HiGHS finds which rows to combine. Their weights are then solved for exactly.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mat

from verify.kernel.polynomials import Monomial, constant
from verify.solver.rows import POSITIVE_ONE, Row, Side, weighted
from verify.solver.simplex import nonnegative_solution

_NORMALISATION: Monomial = (-1,)
_MOST_EXACT_ROWS = 80
# The same few side conditions come up in step after step. Rows of one name differ only by a factor.
_SOLVED: dict[tuple[int | None, ...], list[float] | None] = {}


class OutOfStepsError(Exception):
    """The budget is spent."""


class SolverError(Exception):
    """A numerical solver failed to run, which says nothing about whether there is a certificate."""


class _BeyondFloatsError(Exception):
    """HiGHS ran, but reached no answer."""


@dataclass
class Budget:
    """Counts steps, not seconds, so that a busy machine changes no verdict."""

    steps: int

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OutOfStepsError


def index_rows(rows: Iterable[Row]) -> dict[Side, list[Row]]:
    index = defaultdict(list)
    for row in rows:
        for side in row.sides:
            index[side].append(row)
    return index


def reachable(seeds: Sequence[Row], index: Mapping[Side, Sequence[Row]]) -> list[Row]:
    """The seeds, the rows that can cancel a term of theirs, and so on."""
    found = dict.fromkeys(seeds)
    queue, seen = list(seeds), set()
    for row in queue:
        for side in row.sides:
            if side not in seen:
                seen.add(side)
                for other in index.get(side ^ 1, ()):
                    if other not in found:
                        found[other] = None
                        queue.append(other)
    return queue


def contradict(rows: Sequence[Row], budget: Budget, needed: Row | None = None) -> Row | None:
    """A combination of the rows that reads 0 < 0, if there is one."""
    budget.spend(1 + len(rows) // 8)
    rows = _cancellable(rows)
    if not rows or (needed and needed not in rows):
        return None
    budget.spend(11 + len(rows))
    names = tuple(row.name for row in rows)
    rows.append(POSITIVE_ONE)
    if names in _SOLVED:
        weights = _SOLVED[names]
    else:
        try:
            weights = _solve(rows)
        except (OverflowError, _BeyondFloatsError):
            return _solve_exactly(rows, budget)
        if None not in names:
            _SOLVED[names] = weights
    support = [(row, weight) for row, weight in zip(rows, weights or (), strict=False) if weight]
    if support and (found := _exact_weights(*zip(*support, strict=True))):
        return found
    beyond_floats = len(rows) <= _MOST_EXACT_ROWS and (support or any(row.lopsided for row in rows))
    return _solve_exactly(rows, budget) if beyond_floats else None


def contradict_pair(row: Row, other: Row) -> Row | None:
    """The same for two rows with the same monomials."""
    monomial = max(row.poly)
    weight = -row.poly[monomial] / other.poly[monomial]
    if weight < 0 and other.relation != "eq":
        return None
    total = weighted([(fmpq(1), row), (weight, other)])
    value = constant(total.poly)
    return total if value is not None and (value < 0 or (value == 0 and total.strict)) else None


def _cancellable(rows: Sequence[Row]) -> list[Row]:
    """Drop, again and again, each row with a term that no other row can cancel."""
    kept = list(dict.fromkeys(rows))
    while True:
        # An equation holds both sides of its terms itself, so it needs a second holder of either.
        plain = set[Side]().union(*[row.sides for row in kept if row.relation != "eq"])
        solved, twice = set[Side](), set[Side]()
        for sides in [row.sides for row in kept if row.relation == "eq"]:
            twice.update(solved.intersection(sides))
            solved.update(sides)
        cancelled = solved.union([side ^ 1 for side in plain])
        shared = twice.union(plain, [side ^ 1 for side in plain]) if solved else twice
        left = [row for row in kept if (shared if row.relation == "eq" else cancelled).issuperset(row.sides)]
        if len(left) in (0, len(kept)):
            return left
        kept = left


def _column(row: Row) -> Mapping[Monomial, fmpq]:
    # The weights of the strict rows sum to one, which rules out the empty combination.
    return {**row.poly, _NORMALISATION: fmpq(1)} if row.strict else row.poly


@cache
def _highs() -> Any:
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in (("output_flag", False), ("solver", "simplex"), ("presolve", "off")):
        solver.setOptionValue(option, value)
    solver.setOptionValue("primal_feasibility_tolerance", 1e-9)
    solver.setOptionValue("simplex_iteration_limit", 20_000)
    return solver


def _solve(rows: Sequence[Row]) -> list[float] | None:
    import highspy

    places: dict[Monomial, int] = {_NORMALISATION: 0}
    starts, indices, values = [0], [], []
    for row in rows:
        indices += [places.setdefault(monomial, len(places)) for monomial in row.poly]
        values += row.floats
        if row.relation == "lt":
            indices.append(0)
            values.append(1.0)
        starts.append(len(indices))
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(rows), len(places)
    program.col_cost_ = [float(row.relation != "eq") for row in rows]
    program.col_lower_ = [-highspy.kHighsInf if row.relation == "eq" else 0.0 for row in rows]
    program.col_upper_ = [highspy.kHighsInf] * len(rows)
    program.row_lower_ = program.row_upper_ = [1.0] + [0.0] * (len(places) - 1)
    program.a_matrix_.start_, program.a_matrix_.index_, program.a_matrix_.value_ = starts, indices, values
    solver = _highs()
    if solver.passModel(program) == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a linear program")
    status = _run(solver)
    if status == "kOptimal":
        return [weight if abs(weight) > 1e-13 else 0.0 for weight in solver.getSolution().col_value]
    # The cost is never negative, so the program cannot be unbounded.
    if status in ("kInfeasible", "kUnboundedOrInfeasible"):
        return None
    if status in ("kUnknown", "kSolveError", "kUnbounded", "kIterationLimit"):
        raise _BeyondFloatsError
    raise SolverError(f"HiGHS ended with the status {status}")


def _run(solver: Any) -> str:
    """HiGHS has one scheduler for all callers, and refuses to run under another number of threads."""
    solver.setOptionValue("threads", 1)
    solver.run()
    if solver.getModelStatus().name == "kNotset":
        solver.setOptionValue("threads", 0)  # as many as other code has started
        solver.run()
    else:
        solver.resetGlobalScheduler(True)  # Other code may yet want more.
    return str(solver.getModelStatus().name)


def _solve_exactly(rows: Sequence[Row], budget: Budget) -> Row | None:
    """Floats overlook a term that is a billion times smaller than its neighbours."""
    signed = [*rows, *(weighted([(fmpq(-1), row)]) for row in rows if row.relation == "eq")]
    columns = [_column(row) for row in signed]
    monomials = dict.fromkeys([_NORMALISATION, *(monomial for column in columns for monomial in column)])
    weights = nonnegative_solution([[c.get(m, fmpq(0)) for c in columns] for m in monomials], budget.spend)
    return weighted((weight, signed[k]) for k, weight in weights.items()) if weights else None


def _exact_weights(rows: Sequence[Row], guesses: Sequence[float]) -> Row | None:
    """Solve for the weights; any that the equations leave free keep their guessed values."""
    columns = [_column(row) for row in rows]
    places = {m: k for k, m in enumerate(dict.fromkeys([_NORMALISATION, *(m for c in columns for m in c)]))}
    matrix = fmpq_mat(len(places), len(rows) + 1)
    matrix[0, len(rows)] = 1
    for k, column in enumerate(columns):
        for monomial, coefficient in column.items():
            matrix[places[monomial], k] = coefficient
    reduced, rank = matrix.rref()
    weights = [fmpq(round(guess * 720720), 720720) for guess in guesses] + [fmpq(-1)]
    for line in reversed(reduced.tolist()[:rank]):
        pivot = next(k for k, entry in enumerate(line) if entry)
        if pivot == len(rows):
            return None
        rest = (entry * weight for entry, weight in zip(line, weights, strict=True) if entry)
        weights[pivot] -= sum(rest, fmpq(0))
    if any(weight < 0 and row.relation != "eq" for weight, row in zip(weights, rows, strict=False)):
        return None
    return weighted(zip(weights, rows, strict=False))
