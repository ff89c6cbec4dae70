"""The simplex method in exact arithmetic, for the small programs whose coefficients defeat floats."""

from collections.abc import Callable, Sequence

from flint import fmpq


def nonnegative_solution(
    matrix: Sequence[Sequence[fmpq]], spend: Callable[[int], None]
) -> dict[int, fmpq] | None:
    """The nonzero entries of some x >= 0 with (matrix x) = (1, 0, ..., 0). Phase one, by Bland's rule."""
    width = len(matrix[0])
    tableau = [[*line, fmpq(k == 0)] for k, line in enumerate(matrix)]
    basis = [width + k for k in range(len(tableau))]  # artificial variables, which never return
    costs = [sum(column, fmpq(0)) for column in zip(*tableau, strict=True)]
    while costs[-1]:
        spend(1 + len(tableau) * width // 100)
        entering = next((k for k in range(width) if costs[k] > 0), None)
        if entering is None:
            return None
        candidates = [k for k, line in enumerate(tableau) if line[entering] > 0]
        leaving = min(candidates, key=lambda k: (tableau[k][-1] / tableau[k][entering], basis[k]))
        pivot = [(k, entry / tableau[leaving][entering]) for k, entry in enumerate(tableau[leaving]) if entry]
        for line in (*tableau, costs):
            factor = line[entering] - (line is tableau[leaving])
            for k, entry in pivot if factor else ():
                line[k] -= factor * entry
        basis[leaving] = entering
    return {k: line[-1] for k, line in zip(basis, tableau, strict=True) if k < width and line[-1]}
