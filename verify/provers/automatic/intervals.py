"""Interval subdivision: halve a box until the gap is positive on each part."""

from collections.abc import Iterator, Mapping
from functools import partial

from flint import fmpq

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import polynomial, to_term
from verify.kernel.polynomials import fraction, rational
from verify.language.core.terms import Symbol, Term, make, num
from verify.provers.automatic.algebra import NoWayError, positive
from verify.provers.automatic.search import Option, Task
from verify.solver.derived_rules import either_way, negation
from verify.solver.rows import fact_row

Box = Mapping[Term, tuple[fmpq, fmpq]]
Cuts = tuple[Term, fmpq, "Cuts", "Cuts"] | None
_BITS, _DEEPEST, _GRID = 64, 14, 2**12


def subdivision(task: Task) -> Iterator[Option]:
    if 0 < len(task.variables) <= 3 and not task.samples.fails(task.poly, strict=True).any():
        ends = [(_end(task, x, 1), _end(task, x, -1)) for x in task.variables]
        boxed = [(low, high) for low, high in ends if low and high]
        # More parts are allowed only once the other moves have had their turn.
        parts = 40 if task.depth < 2 else 1000
        if len(boxed) == len(ends) and task.region.once("box", task.goal, parts):
            yield "interval arithmetic", partial(_subdivided, task, boxed, parts)


def _end(task: Task, x: Symbol, side: int) -> Term | None:
    """The best bound by a rational number, from below if side is 1."""
    found = []
    for bound in task.region.bounds(x):
        if not bound.free and task.samples.side(polynomial(make("sub", x(), bound))) == side:
            low, high = (end * side for end in kernel.interval(bound, {})[::side])
            found.append(low if low == high else fmpq((low * _GRID).floor(), _GRID))
    return make("le", *(num(fraction(max(found) * side)), x())[::side]) if found else None


def _subdivided(task: Task, ends: list[tuple[Term, Term]], parts: int) -> Theorem:
    goal = positive(to_term(task.poly), task.strict)
    left = parts

    def plan(box: Box, depth: int) -> Cuts:
        nonlocal left
        task.search.budget.spend(2 + len(task.poly) // 2)
        try:
            if kernel.interval(goal.args[1], box, _BITS)[0] > 0:
                return None
        except KernelError:
            pass
        left -= 1
        if left < 0 or depth > _DEEPEST * len(box):
            raise NoWayError
        x = list(box)[depth % len(box)]
        low, high = box[x]
        middle = (low + high) / 2
        return (
            x,
            middle,
            plan({**box, x: (low, middle)}, depth + 1),
            plan({**box, x: (middle, high)}, depth + 1),
        )

    cuts = plan(
        {low.args[1]: (rational(low.args[0].data), rational(high.args[1].data)) for low, high in ends}, 0
    )
    return _shown(goal, cuts, {low.args[1]: (task.show(low), task.show(high)) for low, high in ends})


def _shown(goal: Term, cuts: Cuts, bounds: Mapping[Term, tuple[Theorem, Theorem]]) -> Theorem:
    if cuts is None:
        return kernel.enclose(goal, list(bounds.values()), _BITS)
    x, middle, first, second = cuts
    below = make("le", x, num(fraction(middle)))
    above = fact_row(kernel.assume(negation(below))).theorem(make("le", *reversed(below.args)))
    return either_way(
        below,
        _shown(goal, first, {**bounds, x: (bounds[x][0], kernel.assume(below))}),
        _shown(goal, second, {**bounds, x: (above, bounds[x][1])}),
    )
