"""Sums of squares: Clarabel finds Gram matrices in floating point, and they are rounded to exact ones.

Where the inequality is tight the matrices are singular, and rounding would spoil them. So their ranges are
guessed as rational subspaces, and the program is solved again on those until it has an interior point.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement

import numpy as np
from flint import fmpq, fmpq_mat

from verify.kernel.polynomials import Monomial, Polynomial, add, constant, multiply, rational, scale
from verify.provers.automatic.algebra import degree
from verify.provers.automatic.samples import Floats
from verify.solver.linear import Budget, SolverError
from verify.solver.rows import POSITIVE_ONE, Row, product, square, weighted

_MOST_UNKNOWNS = 900
_INTERIOR = 1e-6
_TOLERANCES = (1e-10, 1e-7, 1e-4)
_ANSWERS = ("Solved", "AlmostSolved", "MaxIterations", "InsufficientProgress")


@dataclass(frozen=True)
class _Block:
    """A known row, times a sum of squares of combinations of the basis."""

    row: Row
    basis: Sequence[Polynomial]

    @property
    def entries(self) -> list[tuple[int, int]]:
        """The upper triangle, column by column."""
        return [(i, j) for j in range(len(self.basis)) for i in range(j + 1)]

    def columns(self) -> Iterator[Polynomial]:
        for i, j in self.entries:
            yield scale(multiply(self.row.poly, self.basis[i], self.basis[j]), 1 if i == j else 2)


def sum_of_squares(target: Polynomial, known: Sequence[Row], extra: int, budget: Budget) -> Row | None:
    """A row with this polynomial, from squares times products of known rows, up to `extra` degrees higher."""
    largest = max(abs(c) for c in target.values())
    target = scale(target, 1 / largest)
    blocks = _pruned(_blocks(target, known, degree(target) + extra), target, budget)
    for _ in range(5):
        columns = [column for block in blocks for column in block.columns()]
        if not 0 < len(columns) <= _MOST_UNKNOWNS:
            return None
        budget.spend(100 + 3 * len(columns) + len(columns) ** 2 // 100)
        solution = _solve(blocks, columns, target)
        if solution is None or solution[0] < -_INTERIOR:
            return None
        margin, values = solution
        if margin > _INTERIOR:
            row = _rounded(blocks, columns, target, values, margin)
            return row and weighted([(largest, row)])
        blocks = _faces(blocks, values)
    return None


def _blocks(target: Polynomial, known: Sequence[Row], top: int) -> list[_Block]:
    atoms = sorted({atom for poly in (target, *(row.poly for row in known)) for m in poly for atom in m})
    rows = [POSITIVE_ONE, *known]
    rows += [weighted([(fmpq(-1), row)]) for row in known if row.relation == "eq"]
    for count in (2, 3) if len(known) <= 6 else (2,):
        for group in combinations([row for row in known if row.relation != "eq"], count):
            if sum(degree(row.poly) for row in group) <= top:
                rows.append(product(group[0], product(*group[1:]) if count == 3 else group[1]))
    blocks = []
    for row in rows:
        half = min((top - degree(row.poly)) // 2, 12 if len(atoms) <= 2 else 4 if len(atoms) <= 5 else 2)
        monomials = [m for k in range(half, -1, -1) for m in combinations_with_replacement(atoms, k)]
        blocks.append(_Block(row, [{monomial: fmpq(1)} for monomial in monomials]))
    return (
        [block for block in blocks if block.basis] if sum(len(b.basis) ** 2 for b in blocks) < 10_000 else []
    )


def _pruned(blocks: list[_Block], target: Polynomial, budget: Budget) -> list[_Block]:
    """Drop each monomial whose square brings in a term that nothing could cancel."""
    while True:
        budget.spend(sum(len(block.basis) ** 2 for block in blocks) // 4)
        offered: Counter[tuple[Monomial, bool]] = Counter((m, c < 0) for m, c in target.items())
        for block in blocks:
            for (i, j), column in zip(block.entries, block.columns(), strict=True):
                offered.update(
                    (m, side) for m, c in column.items() for side in ([c > 0] if i == j else [True, False])
                )
        kept = [
            _Block(
                block.row,
                [
                    b
                    for b in block.basis
                    if all(offered[m, c < 0] for m, c in multiply(block.row.poly, b, b).items())
                ],
            )
            for block in blocks
        ]
        if kept == blocks:
            return blocks
        blocks = [block for block in kept if block.basis]


def _solve(
    blocks: Sequence[_Block], columns: Sequence[Polynomial], target: Polynomial
) -> tuple[float, Floats] | None:
    """The Gram matrices with the largest least eigenvalue, and that eigenvalue."""
    import clarabel
    from scipy import sparse

    places = {m: k for k, m in enumerate(dict.fromkeys(m for poly in (target, *columns) for m in poly))}
    count, diagonal = len(columns), np.array([i == j for block in blocks for i, j in block.entries])
    matrix, right = np.zeros((len(places) + 1 + count, count + 1)), np.zeros(len(places) + 1 + count)
    for k, column in enumerate(columns):
        for monomial, coefficient in column.items():
            matrix[places[monomial], k] = float(coefficient)
    right[: len(target)] = [float(coefficient) for coefficient in target.values()]
    matrix[len(places), count] = right[len(places)] = 1
    matrix[-count:, :count] = -np.diag(np.where(diagonal, 1, np.sqrt(2)))
    matrix[-count:, count] = diagonal
    cones = [clarabel.ZeroConeT(len(places)), clarabel.NonnegativeConeT(1)]
    cones += [clarabel.PSDTriangleConeT(len(block.basis)) for block in blocks]
    cost = -np.eye(count + 1)[count]
    program = sparse.csc_matrix((count + 1, count + 1)), cost, sparse.csc_matrix(matrix), right, cones
    for tolerance in _TOLERANCES:
        status, solution = _run(program, tolerance)
        if "Infeasible" in status:
            return None
        values = np.array(solution)
        # A run that broke down still proposes its last point, but cannot say that there is none better.
        if np.isfinite(values).all() and (status in _ANSWERS or values[-1] >= -_INTERIOR):
            return float(values[-1]), values[:-1]
    raise SolverError(f"Clarabel ended with the status {status}")


def _run(program: tuple[object, ...], tolerance: float) -> tuple[str, list[float]]:
    import clarabel

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter, settings.max_threads = False, 60, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    result = clarabel.DefaultSolver(*program, settings).solve()
    return str(result.status), result.x


def _faces(blocks: Sequence[_Block], values: Floats) -> list[_Block]:
    """Each block on the range of its matrix."""
    smaller, entries = [], iter(values)
    for block in blocks:
        gram = np.zeros((len(block.basis),) * 2)
        for i, j in block.entries:
            gram[i, j] = gram[j, i] = next(entries)
        eigenvalues, vectors = np.linalg.eigh(gram)
        basis = [
            add(*(scale(b, _nearby(weight)) for b, weight in zip(block.basis, line, strict=True)))
            for line in _echelon(vectors[:, eigenvalues > 1e-4].T)
        ]
        smaller += [_Block(block.row, basis)] if basis else []
    return smaller


def _echelon(lines: Floats) -> Floats:
    lines = lines.copy()
    for k in range(len(lines)):
        pivot = int(np.argmax(np.abs(lines[k])))
        lines[k] /= lines[k, pivot]
        others = np.arange(len(lines)) != k
        lines[others] -= np.outer(lines[others, pivot], lines[k])
    return lines


def _nearby(value: float) -> fmpq:
    guesses = (Fraction(value).limit_denominator(limit) for limit in (1, 4, 12, 40, 200, 1000))
    return rational(next(guess for guess in guesses if abs(guess - Fraction(value)) < 2e-3))


def _rounded(
    blocks: Sequence[_Block], columns: Sequence[Polynomial], target: Polynomial, values: Floats, margin: float
) -> Row | None:
    grid = 2 ** int(12 - np.log2(margin))
    exact = [fmpq(round(value * grid), grid) for value in values]
    missing = add(target, *(scale(column, -value) for column, value in zip(columns, exact, strict=True)))
    places = {m: k for k, m in enumerate(dict.fromkeys(m for poly in (target, *columns) for m in poly))}
    system = fmpq_mat(len(places), len(columns) + 1)
    for k, column in enumerate([*columns, missing]):
        for monomial, coefficient in column.items():
            system[places[monomial], k] = coefficient
    reduced, rank = system.rref()
    for line in reduced.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(line) if entry)
        if pivot == len(columns):
            return None
        exact[pivot] += line[-1]
    parts, entries = [], iter(exact)
    for block in blocks:
        gram = {entry: next(entries) for entry in block.entries}
        for k in range(size := len(block.basis)):
            if gram[k, k] <= 0:
                return None
            root = add(*(scale(block.basis[j], gram[k, j] / gram[k, k]) for j in range(k, size)))
            number = constant(root)
            weight = gram[k, k] * (number**2 if number else 1)
            parts.append((weight, block.row if number else product(block.row, square(root))))
            for i, j in combinations_with_replacement(range(k + 1, size), 2):
                gram[i, j] -= gram[k, i] * gram[k, j] / gram[k, k]
    return weighted(parts)
