"""Moves of calculus: walking along a derivative from a point where the goal is easier, and where to split."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import Polynomial, constant, scale
from verify.language.core.binding import written_name
from verify.language.core.terms import ONE, ZERO, Symbol, Term, make, num
from verify.provers.automatic.algebra import (
    NoWayError,
    as_fraction,
    atoms_of,
    doubted,
    factorised,
    in_powers_of,
    nested_atoms,
    positive,
    size,
    solved,
    unsquared,
)
from verify.provers.automatic.samples import Mask
from verify.provers.automatic.search import Option, Task
from verify.provers.automatic.walks import Walk
from verify.solver.derived_rules import by_contradiction, clash, either_way, negation
from verify.solver.rows import fact_row, product

_TRANSCENDENTAL = ("exp", "log", "pow", "sin", "cos", "atan")
_LONGEST_ROOT = 20
_MOST_WALKS, _MOST_SPLITS = 4, 3


@dataclass(frozen=True)
class _Plan:
    """A walk in x from the anchor, for the gap over the divisor."""

    x: Symbol
    anchor: Term
    divisor: Term
    slope: Polynomial  # its numerator
    works: Mask
    tight: bool  # whether the gap is zero at the anchor

    @property
    def promise(self) -> tuple[int, bool, int]:
        """Smaller is better."""
        hard = [atom for atom in nested_atoms(to_term(self.slope), *_TRANSCENDENTAL) if self.x in atom.free]
        return len(hard), not self.tight, len(self.slope) + size(self.anchor)


def eliminations(task: Task, *, plainly: bool = False) -> Iterator[Option]:
    """Replace a variable that occurs linearly by one of its bounds; `plainly`, only a lone term."""
    for x in task.variables:
        parts = in_powers_of(task.poly, x())
        if not solved(task.poly, x()) or (plainly and constant(parts[1]) is None):
            continue
        if not (side := task.samples.side(parts[1])):
            if len(parts[1]) <= 2 and sum(not bound.free for bound in task.region.bounds(x)) > 1:
                yield "", partial(task.cases, positive(to_term(parts[1]), False))
        else:
            for bound in sorted(task.region.bounds(x), key=lambda bound: -size(bound)):
                task.search.budget.spend(3)
                there = task.samples.moved(x, task.samples.values(bound))
                on_side = task.samples.side(polynomial(make("sub", x(), bound))) == side
                if on_side and not there.fails(task.poly).any() and (bound.free or not plainly):
                    cost = int(not bound.free <= normal(task.goal).free and not plainly)
                    tight = bool(there.fails(task.poly, strict=True).any())
                    yield (
                        "",
                        partial(
                            _one_side,
                            task,
                            _Plan(x, bound, ONE, {}, there.meets(task.goal), tight),
                            side,
                            cost,
                        ),
                    )


def derivatives(task: Task) -> Iterator[Option]:
    key = ("walks", normal(task.goal))
    if key not in task.region.plans:
        plans = sorted(
            (plan for x in task.variables for plan in _plans(task, x)), key=lambda plan: plan.promise
        )
        task.region.plans[key] = (
            [plan for plan in plans if plan.works.all()][:_MOST_WALKS],
            _splits(task, plans),
        )
    walks, splits = task.region.plans[key]
    for plan in walks:
        yield "", partial(_walked, task, plan)
    for condition in splits if task.depth > 1 else ():
        yield "", partial(task.cases, condition, 1)


def _plans(task: Task, x: Symbol) -> Iterator[_Plan]:
    samples = task.samples
    for divisor in _divisors(task, x):
        function = normal(make("div", to_term(task.poly), divisor))
        task.search.budget.spend(2 * size(function))
        try:
            slope = polynomial(kernel.differentiate(function, x).slope)
            numerator = unsquared(as_fraction(slope)[0])
        except (KernelError, NoWayError):
            continue
        for anchor in _anchors(task, x, numerator) if numerator else ():
            task.search.budget.spend(4 + len(slope) + size(function) // 4)
            start = samples.values(anchor)
            there, way = samples.moved(x, start), samples.points[x] - start
            known = np.isfinite(there.values(function)) | ~np.isfinite(samples.values(function))
            works = ~there.fails(polynomial(function)) & (known | (known.mean() > 0.8))
            if not works.any():
                continue
            for share in (0.03, 0.5, 1.0):
                value, error = samples.moved(x, start + share * way).estimate(slope)
                works &= ~(value * np.sign(way) < -1e3 * error)
            if (works & known & (way != 0)).any():
                tight = bool(there.vanishes(polynomial(function)).any())
                yield _Plan(x, anchor, divisor, numerator, works, tight)


def _divisors(task: Task, x: Symbol) -> list[Term]:
    """One, and the coefficient of each logarithm, without which the logarithm differentiates away."""
    found = [ONE]
    for atom in atoms_of(task.poly):
        if atom.op in ("log", "atan") and x in atom.free:
            coefficient = in_powers_of(task.poly, atom)[-1]
            coefficient = scale(coefficient, task.samples.side(coefficient))
            if x in to_term(coefficient).free and not task.samples.fails(coefficient, strict=True).any():
                found.append(to_term(coefficient))
    return list(dict.fromkeys(found))[:3]


def _anchors(task: Task, x: Symbol, slope: Polynomial) -> list[Term]:
    """Where the derivative is zero, the ends of the range, and the usual points of equality."""
    critical = [
        root
        for factor, _ in factorised(slope)[1]
        for root in _roots(factor, x)
        if size(root) <= _LONGEST_ROOT
    ]
    others = [y() for y in task.variables if y != x]
    found = dict.fromkeys(map(normal, [*task.region.bounds(x), *critical, ZERO, ONE, *others]))
    return [anchor for anchor in found if x not in anchor.free]


def _roots(poly: Polynomial, x: Symbol) -> Iterator[Term]:
    """Zeros of a polynomial in which x is reached by undoing one function after another."""
    holders = [atom for atom in atoms_of(poly) if x in atom.free]
    if len(holders) != 1:
        return
    (atom,), parts = holders, in_powers_of(poly, holders[0])
    if any(parts[1:-1]) or len(parts) > 3:
        return
    value = make("div", to_term(scale(parts[0], -1)), to_term(parts[-1]))
    value = make("sqrt", value) if len(parts) == 3 else value
    inverses = {"exp": make("log", value), "log": make("exp", value), "sqrt": make("mul", value, value)}
    if atom == x():
        yield value
    elif atom.op in inverses:
        yield from _roots(polynomial(make("sub", atom.args[0], inverses[atom.op])), x)


def _splits(task: Task, plans: list[_Plan]) -> list[Term]:
    """Conditions on one side of which a walk works. Those with a walk on each side come first."""
    candidates = []
    for plan in plans:
        if not plan.works.all():
            candidates.append(make("le", plan.anchor, plan.x()))
            candidates += [positive(to_term(factor), False) for factor, _ in factorised(plan.slope)[1]]
    for first, second in combinations([plan for plan in plans if not plan.works.all()], 2):
        if first.x == second.x and {first.anchor, second.anchor} <= set(task.region.bounds(first.x)):
            candidates.append(make("le", first.anchor, second.anchor))  # which bound is the better one
    ranked = []
    for condition in dict.fromkeys(candidates):
        task.search.budget.spend(3 + size(condition) // 2)
        sides = [task.samples.meets(make("lt", *pair)) for pair in (condition.args, condition.args[::-1])]
        if all(side.any() for side in sides):
            covered = [side for side in sides if any(plan.works[side].all() for plan in plans)]
            if covered:
                ranked.append((2 - len(covered), size(condition), condition))
    ranked.sort(key=lambda entry: entry[:2])
    return [condition for *_, condition in ranked[:_MOST_SPLITS]]


def _walked(task: Task, plan: _Plan) -> Theorem:
    if side := task.samples.side(polynomial(make("sub", plan.x(), plan.anchor))):
        return _one_side(task, plan, side, 1)
    right = make("le", plan.anchor, plan.x())
    both = []
    for case, side in ((right, 1), (negation(right), -1)):
        inner = Task(task.search, task.region.assuming(case), task.goal, task.depth)
        both.append(task.search.noted(_one_side(inner, plan, side, 1), "", "case", case))
    return either_way(right, *both)


def _one_side(task: Task, plan: _Plan, side: int, cost: int) -> Theorem:
    goal = positive(normal(make("div", to_term(task.poly), plan.divisor)), task.strict)
    name = written_name(plan.x) + "'"
    while Symbol(name, "real") in task.region.variables:
        name += "'"
    walk = Walk(goal, plan.x, Symbol(name, "real"), plan.anchor, side, task.strict and plan.tight)

    def between(interval: Term, formula: Term) -> Theorem:
        return task.show(formula, cost if formula == walk.slope else 0, task.region.along(walk, interval))

    task.search.budget.spend(40)
    order = task.show(walk.order, cost if plan.slope else 0)
    shown = walk.conclude(order, task.show(walk.start, cost), between)
    if plan.divisor != ONE:
        inverse = fact_row(task.show(positive(make("div", ONE, plan.divisor), True)))
        shown = by_contradiction(
            task.goal, clash(shown, product(doubted(task.goal), inverse).theorem(negation(goal)))
        )
    why = "its derivative in {}, starting from {}" if plan.slope else "it is enough to put {1} for {0}"
    return task.search.noted(shown, why, about=(plan.x(), plan.anchor), term=task.goal)


def pieces(task: Task) -> Iterator[Option]:
    """In one variable: cut the range between the turning points of the gap."""
    if len(task.variables) != 1:
        return
    (x,) = task.variables
    try:
        slope = polynomial(kernel.differentiate(to_term(task.poly), x).slope)
    except KernelError:
        return
    value, error = task.samples.estimate(slope)
    clear = np.abs(value) > 1e3 * error
    order = np.argsort(task.samples.points[x][clear])
    points, signs = task.samples.points[x][clear][order], np.sign(value[clear][order])
    turns = [int(k) + 1 for k in np.flatnonzero(np.diff(signs))]
    runs = (
        [points[low:high] for low, high in pairwise([0, *turns, len(points)])] if 0 < len(turns) <= 4 else []
    )
    cuts = [_simplest(run[len(run) // 4], run[3 * len(run) // 4]) for run in runs if len(run) > 3]
    if cuts:
        yield "", partial(_cut, task, [make("le", x(), num(cut)) for cut in cuts])


def _simplest(low: float, high: float) -> Fraction:
    middle = Fraction((low + high) / 2)
    near = (middle.limit_denominator(2**k) for k in range(40))
    return next((each for each in near if low <= each <= high), middle)


def _cut(task: Task, conditions: list[Term]) -> Theorem:
    if not conditions:
        return task.show(task.goal, 1)
    first, rest = conditions[0], negation(conditions[0])
    below = task.show(task.goal, 1, task.region.assuming(first))
    above = _cut(Task(task.search, task.region.assuming(rest), task.goal, task.depth), conditions[1:])
    return either_way(
        first, task.search.noted(below, "", "case", first), task.search.noted(above, "", "case", rest)
    )


def coefficient_signs(task: Task) -> Iterator[Option]:
    """Split where the coefficient of an atom changes its sign."""
    for atom in atoms_of(task.poly):
        parts = in_powers_of(task.poly, atom)
        if len(parts) == 2 and atom.free and constant(parts[1]) is None and not task.samples.side(parts[1]):
            yield "", partial(task.cases, positive(to_term(parts[1]), True), 1)
