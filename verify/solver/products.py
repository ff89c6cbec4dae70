"""Nonlinear certificates: products of known rows, made only where they can cancel a term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, combinations_with_replacement, groupby, islice

from flint import fmpq

from verify.kernel.polynomials import UNIT, Monomial, Polynomial, quotient, scale
from verify.solver.linear import Budget, contradict, index_rows
from verify.solver.rows import MONOMIALS, POSITIVE_ONE, Row, Side, combination, product, side_of, square

Denominators = Mapping[int, tuple[Row, Row]]  # 1/b: the rows b*(1/b) - 1 == 0 and |b| > 0
_MOST_ROWS = 2400
_LONGEST_DIVISOR = 5
_SHORT = 4  # rows with at most this many terms are multiplied by one another


@dataclass(frozen=True)
class Problem:
    goals: Sequence[Row]  # the denied goal, and the cases that it is in
    focus: Sequence[Row]  # hints, and what the atoms in play mean
    others: Sequence[Row]
    sign: Callable[[int], Row | None]  # a row whose polynomial is the atom or its negative

    def mapped(self, change: Callable[[Row], Row]) -> Problem:
        groups = (
            [changed for row in rows if (changed := change(row)).poly or changed.strict]
            for rows in self.groups
        )
        goals, focus, others = groups
        return Problem(goals, focus, others, self.sign)

    @property
    def groups(self) -> tuple[Sequence[Row], ...]:
        return self.goals, self.focus, self.others

    @property
    def rows(self) -> list[Row]:
        return [row for rows in self.groups for row in rows]


def _split_by(poly: Polynomial, atom: int) -> Polynomial:
    """B, where poly = A + B*atom and A is free of the atom."""
    return {quotient(m, [atom]): c for m, c in poly.items() if atom in m}


def without_fractions(row: Row, denominators: Denominators) -> Row:
    """The row times as many denominators as it takes."""
    for _ in range(24):
        inverses = row.atoms & denominators.keys()
        if not inverses or len(row.poly) > 400:
            break
        # Outer fractions first: clearing one may bring in the reciprocals nested in it.
        atom = max(inverses, key=lambda a: (len(denominators[a][1].atoms & denominators.keys()), a))
        equation, size = denominators[atom]
        same_sign = _split_by(equation.poly, atom) == size.poly
        cofactor = scale(_split_by(row.poly, atom), -1 if same_sign else 1)
        row = combination([(UNIT, product(row, size)), (cofactor, equation)])
    return row


def eliminated(problem: Problem, preferred: Mapping[int, int]) -> Problem:
    """Solve each equation in focus for an atom that it has once, and put the solution everywhere."""
    for _ in range(60):
        choices = [
            (preferred.get(atom, len(preferred)), len(row.poly), atom, row)
            for row in (*problem.goals, *problem.focus)
            if row.relation == "eq"
            for atom, uses in Counter(a for monomial in row.poly for a in monomial).items()
            if uses == 1 and (atom,) in row.poly
        ]
        if not choices:
            break
        *_, atom, equation = min(choices, key=lambda choice: choice[:3])
        problem = problem.mapped(partial(_substituted, atom=atom, equation=equation))
    return problem


def _substituted(row: Row, atom: int, equation: Row) -> Row:
    while (cofactor := _split_by(row.poly, atom)) and len(row.poly) < 2000:
        row = combination([(UNIT, row), (scale(cofactor, -1 / equation.poly[atom,]), equation)])
    return row


@cache
def _splits(monomial: Monomial) -> list[tuple[Monomial, Monomial]]:
    sizes = range(1, min(len(monomial), _LONGEST_DIVISOR + 1))
    # More copies of an atom give no new divisor, only millions of ways to choose the same ones.
    atoms = [atom for atom, copies in groupby(monomial) for _ in islice(copies, _LONGEST_DIVISOR)]
    divisors = dict.fromkeys(part for size in sizes for part in combinations(atoms, size))
    return [(divisor, quotient(monomial, divisor)) for divisor in divisors]


class Products:
    """A growing set of rows. Each round answers the terms that the last one left uncancelled."""

    def __init__(self, problem: Problem, limit: int) -> None:
        self.problem = problem
        self.limit = limit
        self.rows: list[Row] = []
        self._factors = index_rows([*problem.goals, *problem.focus, *problem.others])
        self._in_focus = {*problem.goals, *problem.focus}
        self._seen: set[object] = set()
        self._asked: set[Side] = set()
        self._answered = 0
        self._monomial_signs: dict[Monomial, Row | None] = {(): POSITIVE_ONE}
        self.include([*problem.goals, *problem.focus])

    def include(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if len(self.rows) >= self.limit:
                return
            if row not in self._seen:
                self._seen.add(row)
                self.rows.append(row)

    def _is_new(self, *factors: object) -> bool:
        """Each product is made once, however many terms ask for it."""
        key = frozenset(factors)
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    def grow(self, *, pairs: bool) -> bool:
        """One round. False if it adds nothing."""
        start, self._answered = self._answered, len(self.rows)
        for row in self.rows[start : self._answered]:
            for side in row.sides:
                if (wanted := side ^ 1) not in self._asked:
                    self._asked.add(wanted)
                    self.include(self._answers(wanted, pairs))
        return len(self.rows) > self._answered

    def solve(self, budget: Budget) -> Row | None:
        """Close the round with what needs no new product, known rows and signs of monomials, and solve."""
        budget.spend(len(self.rows))
        wanted = {side ^ 1: None for row in self.rows[self._answered :] for side in row.sides}
        closing = [row for side in wanted if side not in self._asked for row in self._plain_answers(side)]
        return contradict(list(dict.fromkeys([*self.rows, *closing])), budget)

    def multiply_goals(self) -> None:
        """Seeds for certificates that need the goal times a multiplier, or the product of two hints."""
        goals = [row for row in self.problem.goals if row.relation != "eq"]
        hints = [row for row in self.problem.focus if row.relation != "eq" and len(row.poly) <= 12]
        atoms = sorted({atom for row in self._in_focus for atom in row.atoms})
        signs = [row for atom in atoms if (row := self.problem.sign(atom))]
        self.include(product(*pair) for pair in combinations_with_replacement(goals, 2) if _small(*pair))
        self.include(product(goal, other) for goal in goals for other in signs + hints if _small(goal, other))

    def add_squares(self) -> None:
        """(a + b)**2 and (a - b)**2 wherever a**2, b**2 and a*b all occur."""
        present = {monomial for row in self.rows for monomial in row.poly} | {()}
        roots = sorted(m[::2] for m in present if m[::2] == m[1::2])
        for a, b in combinations(roots[:60], 2):
            if tuple(sorted(a + b)) in present and self._is_new(a, b):
                self.include(square({a: fmpq(1), b: fmpq(side)}) for side in (1, -1))

    def _plain_answers(self, wanted: Side) -> Iterator[Row]:
        yield from self._factors.get(wanted, ())
        sign = self.monomial_sign(MONOMIALS[wanted])
        if sign and sign.sides[0] == wanted:
            yield sign

    def _answers(self, wanted: Side, pairs: bool) -> Iterator[Row]:
        monomial, positive = MONOMIALS[wanted], wanted & 1
        yield from self._plain_answers(wanted)
        for part, rest in _splits(monomial):
            for side in (True, False):
                for row in self._factors.get(side_of(part, side), ()):
                    if row.relation == "eq":
                        if self._is_new(row, rest):
                            yield combination([({rest: fmpq(1)}, row)])
                    elif len(row.poly) > 1:
                        yield from self._multiples(row, rest, side == positive, pairs)

    def _multiples(self, row: Row, rest: Monomial, positive: bool, pairs: bool) -> Iterator[Row]:
        sign = self.monomial_sign(rest)
        if sign and sign.sides[0] & 1 == positive and self._is_new(row, rest):
            yield product(row, sign)
        if pairs and (len(row.poly) <= _SHORT or row in self._in_focus):
            for other in self._factors.get(side_of(rest, positive), ()):
                if other.relation != "eq" and 1 < len(other.poly) <= _SHORT and self._is_new(row, other):
                    yield product(row, other)

    def monomial_sign(self, monomial: Monomial) -> Row | None:
        if monomial not in self._monomial_signs:
            first = self.problem.sign(monomial[0])
            used = 1
            if not (first and first.strict) and monomial[:1] == monomial[1:2]:
                first, used = square({monomial[:1]: fmpq(1)}), 2
            rest = self.monomial_sign(monomial[used:]) if first else None
            self._monomial_signs[monomial] = product(first, rest) if first and rest else None
        return self._monomial_signs[monomial]


def _small(first: Row, second: Row) -> bool:
    return len(first.poly) * len(second.poly) <= 150


def small_searches(problem: Problem, budget: Budget) -> Iterator[Row | None]:
    """Rows times monomials. Each item is what one linear program found."""
    products = Products(problem, _MOST_ROWS // 3)
    products.grow(pairs=False)
    yield products.solve(budget)
    yield products.solve(budget) if products.grow(pairs=False) else None


def large_searches(problem: Problem, budget: Budget) -> Iterator[Row | None]:
    """Products of rows with one another, squares, and multiples of the goal."""
    plain, multiplied = Products(problem, _MOST_ROWS), Products(problem, _MOST_ROWS)
    for round_ in range(3):
        for products in (plain, multiplied):
            if products is multiplied and round_ == 0:
                products.multiply_goals()
            grew = products.grow(pairs=True)
            products.add_squares()
            yield products.solve(budget) if grew or round_ == 0 else None
