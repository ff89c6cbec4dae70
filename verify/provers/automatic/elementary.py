"""Algebraic moves: signs of terms and factors, squaring, taking logarithms, and bounds on one atom."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from flint import fmpq

from verify import kernel
from verify.foundations import convex_powers, laws, norms, powers, solver_lemmas
from verify.kernel import DEFINITIONS, Theorem
from verify.kernel.normal import polynomial, to_term
from verify.kernel.polynomials import UNIT, Polynomial, add, constant, multiply, scale
from verify.language.core.binding import assign
from verify.language.core.terms import BY_ID, ONE, ZERO, Term, make
from verify.provers.automatic.algebra import (
    NoWayError,
    atoms_of,
    by_factors,
    degree,
    doubted,
    factorised,
    gap,
    in_powers_of,
    nested_atoms,
    positive,
    product_of_signs,
    root_law,
    settled,
    size,
)
from verify.provers.automatic.search import Option, Task
from verify.solver.derived_rules import conjuncts
from verify.solver.rows import Row, combination, fact_row, product, square, weighted


def factors(task: Task) -> Iterator[Option]:
    _, found = factorised(task.poly)
    if sum(power for _, power in found) < 2:
        return
    changing = [f for f, power in found if (power % 2 or task.strict) and not task.samples.side(f)]
    if changing:
        yield (
            "",
            partial(
                task.cases,
                positive(
                    min(map(to_term, changing), key=lambda f: (len(nested_atoms(f, "exp", "log")), size(f))),
                    False,
                ),
            ),
        )
    else:
        yield "the signs of its factors" * (len(task.poly) > 2), partial(by_factors, task.goal, task.sign)


def terms(task: Task) -> Iterator[Option]:
    """Each term is nonnegative."""
    poly = task.poly
    if len(poly) == 1 and len(next(iter(poly))) == 1:
        yield "", partial(_sign_of_atom, task)
    elif len(poly) > 1 and all(task.samples.side({m: c}) > 0 for m, c in poly.items()):
        sure = [m for m, c in poly.items() if not task.samples.fails({m: c}, strict=True).any()]
        if sure or not task.strict:
            yield "", partial(_term_by_term, task, min(sure, key=len) if task.strict else None)


def _term_by_term(task: Task, strictly: tuple[int, ...] | None) -> Theorem:
    rows = [product_of_signs({m: c}, m == strictly, task.sign) for m, c in task.poly.items()]
    return settled(task.goal, doubted(task.goal), combination([(UNIT, row) for row in rows]))


def _sign_of_atom(task: Task) -> Theorem:
    ((monomial, coefficient),) = task.poly.items()
    atom = BY_ID[monomial[0]]
    if atom.op == "exp":
        shown = task.law(DEFINITIONS["def:exp"], x=atom.args[0])
    elif atom.op == "sqrt" and not task.strict:
        shown = kernel.conjunct(root_law(atom.args[0], task.sign), 0)
    elif atom.op == "pow":
        shown = task.law(solver_lemmas.power_nonnegative, x=atom.args[0], y=atom.args[1])
    else:
        raise NoWayError
    return settled(task.goal, doubted(task.goal), weighted([(abs(coefficient), fact_row(shown))]))


def _sides(task: Task, atom: Term) -> tuple[Polynomial, Polynomial, Polynomial] | None:
    """(A, B, B*atom**k) if the gap is A + B*atom**k."""
    low, *middle, high = in_powers_of(task.poly, atom)
    return None if any(middle) else (low, high, multiply(high, {(atom.id,) * (len(middle) + 1): fmpq(1)}))


def squaring(task: Task, cost: int = 0) -> Iterator[Option]:
    """Remove the outermost root."""
    root = next((atom for atom in atoms_of(task.poly) if atom.op == "sqrt" and atom.free), None)
    if not root or not (sides := _sides(task, root)):
        return
    rest, coefficient, term = sides
    for large, small in ((term, rest), (rest, term)):
        squares = add(multiply(large, large), scale(multiply(small, small), -1))
        if task.samples.side(large) > 0 and not task.samples.fails(squares, task.strict).any():
            yield "compare the squares", partial(_squared, task, large, cost)
            return
    yield from _by_signs(task, coefficient, rest)


def _squared(task: Task, large: Polynomial, cost: int) -> Theorem:
    return task.through(squared(doubted(task.goal), task.show(positive(to_term(large), False))), cost)


def squared(row: Row, smaller: Theorem) -> Row:
    """From a <= b and 0 <= a: a**2 <= b**2."""
    return product(row, weighted([(fmpq(1), row), (fmpq(2), fact_row(smaller))]))


def _by_signs(task: Task, *parts: Polynomial) -> Iterator[Option]:
    """Add up two nonnegative parts of the gap, or split where one changes its sign."""
    if changing := [part for part in parts if not task.samples.side(part)]:
        yield "", partial(task.cases, positive(to_term(changing[0]), True))
    elif all(task.samples.side(part) > 0 for part in parts) and parts[1]:
        yield "", partial(_without, task, parts[1])


def _without(task: Task, part: Polynomial) -> Theorem:
    strict = task.strict and not task.samples.fails(part, strict=True).any()
    shown = fact_row(task.show(positive(to_term(part), strict)))
    return task.through(combination([(UNIT, doubted(task.goal)), (UNIT, shown)]))


def logarithms(task: Task, cost: int) -> Iterator[Option]:
    """Compare two products by their logarithms, or two sums of logarithms by their exponentials.

    This is free where it needs no cases, and removes all the exponentials or one that no derivative would.
    """
    poly = task.poly
    moving = [atom for atom in atoms_of(poly) if atom.free]
    logs = {m: c for m, c in poly.items() if any(BY_ID[a].op == "log" and BY_ID[a].free for a in m)}
    if logs and all(len(m) == 1 for m in logs) and cost == any(atom.op != "log" for atom in moving):
        yield "exponentiate", partial(_exponentiated, task, logs, cost)
    exponentials = [atom for atom in moving if atom.op == "exp"]
    for atom in exponentials[:2]:
        if not (sides := _sides(task, atom)) or not sides[0]:
            continue
        rest, coefficient, term = sides
        ids = {each.id for each in exponentials}
        removes = len({tuple(a for a in monomial if a in ids) for monomial in poly}) <= 2
        removes = removes or degree(polynomial(atom.args[0])) > 1
        small = scale(rest if task.samples.side(rest) < 0 else term, -1)
        if task.samples.side(rest) * task.samples.side(term) >= 0:
            yield from _by_signs(task, coefficient, rest) if removes and cost else ()
        elif task.samples.fails(small, strict=True).any():
            if cost:
                yield "", partial(task.cases, positive(to_term(small), True), int(not removes))
        elif cost != removes:
            yield "take logarithms", partial(_logarithms_taken, task, small, cost)
        if removes:
            return


def _logarithms_taken(task: Task, small: Polynomial, cost: int) -> Theorem:
    lemma = powers.log_monotone if task.strict else laws.log_increasing
    x, y = to_term(add(task.poly, small)), to_term(small)
    signs = [task.show(positive(side, True)) for side in (x, y)]
    needed = kernel.conjoin(*signs[: 1 + task.strict], task.doubt())
    return task.through(kernel.modus_ponens(task.search.instance(lemma, {"x": x, "y": y}), needed), cost)


def _exponentiated(task: Task, logs: Polynomial, cost: int) -> Theorem:
    number, _ = factorised(logs)
    poly = scale(task.poly, 1 / abs(number))
    if any(abs(poly[m]) > 12 for m in logs):
        raise NoWayError
    x, y = (to_term({m: c * side for m, c in poly.items() if c * side > 0}) for side in (1, -1))
    lemma = powers.exp_monotone if task.strict else powers.exp_increasing
    return task.through(
        kernel.modus_ponens(task.search.instance(lemma, {"x": x, "y": y}), task.doubt()), cost
    )


def discriminants(task: Task) -> Iterator[Option]:
    for atom in atoms_of(task.poly):
        parts = in_powers_of(task.poly, atom)
        if len(parts) == 3 and parts[1] and task.samples.side(parts[2]) > 0:
            c, b, a = parts
            if task.samples.fails(
                add(scale(multiply(a, c), 4), scale(multiply(b, b), -1)), task.strict
            ).any():
                continue
            if task.samples.fails(a, strict=True).any():
                yield "", partial(task.cases, positive(to_term(a), True), 1)
            else:
                yield "complete the square", partial(_completed, task, atom, a, b)


def _completed(task: Task, atom: Term, a: Polynomial, b: Polynomial) -> Theorem:
    scaled = product(doubted(task.goal), fact_row(task.show(positive(to_term(a), True))))
    return task.through(
        weighted([(fmpq(4), scaled), (fmpq(1), square(add(scale(multiply(a, polynomial(atom)), 2), b)))])
    )


def orderings(task: Task) -> Iterator[Option]:
    """Sort the variables of a gap that is symmetric in all of them."""
    pairs = list(combinations(task.variables, 2))
    if len(pairs) <= 3 and all(gap(assign(task.goal, {x: y(), y: x()})) == task.poly for x, y in pairs):
        for x, y in pairs:
            if not task.samples.side(gap(order := make("le", x(), y()))):
                yield "", partial(task.cases, order)
                return


def bounds(task: Task) -> Iterator[Option]:
    """Put a bound in place of an atom: a tangent, or one that is assumed."""
    for atom in atoms_of(task.poly):
        parts = in_powers_of(task.poly, atom)
        if not atom.args or not atom.free or len(parts) != 2 or not (side := task.samples.side(parts[1])):
            continue
        for why, implication in _bounds_on(task, atom):
            condition = implication.conclusion.args[0]
            for place, part in enumerate(
                conjuncts(kernel.modus_ponens(implication, kernel.assume(condition)))
            ):
                bound = part.conclusion
                own = in_powers_of(gap(bound), atom)
                slope = constant(own[1]) if len(own) == 2 else None
                if not slope or slope * side < 0:
                    continue
                multiplier = scale(parts[1], 1 / slope)
                task.search.budget.spend(3)
                if not task.samples.fails(add(task.poly, scale(multiply(multiplier, gap(bound)), -1))).any():
                    yield why, partial(_bounded, task, implication, condition, place, multiplier)


def _bounded(
    task: Task, implication: Theorem, condition: Term, place: int, multiplier: Polynomial
) -> Theorem:
    bound = conjuncts(kernel.modus_ponens(implication, task.show(condition)))[place]
    strict = bound.conclusion.op == "lt" and not task.samples.fails(multiplier, strict=True).any()
    used = product(fact_row(bound), fact_row(task.show(positive(to_term(multiplier), strict))))
    return task.through(combination([(UNIT, doubted(task.goal)), (UNIT, used)]), 1)


def _bounds_on(task: Task, atom: Term) -> Iterator[tuple[str, Theorem]]:
    instance, inner = task.search.instance, atom.args[0]
    for fact in task.region.known:
        if fact.conclusion.op in ("le", "lt") and atom in atoms_of(gap(fact.conclusion)):
            yield "by what is assumed", kernel.discharge(make("le", ZERO, ONE), fact)
    if atom.op == "exp":
        yield "exp lies above its tangent", instance(powers.exp_tangent, {"x": inner})
        yield "exp is positive", instance(DEFINITIONS["def:exp"], {"x": inner})
    elif atom.op == "log":
        yield "log lies below its tangent", instance(solver_lemmas.log_bounds, {"x": inner})
        for other in atoms_of(task.poly):
            if other.op == "log" and other != atom:
                yield (
                    "log lies below its tangent",
                    instance(powers.log_tangent, {"x": inner, "y": other.args[0]}),
                )
    elif atom.op == "pow":
        r = atom.args[1]
        convex = task.samples.side(polynomial(make("sub", r, ONE))) > 0
        for other in atoms_of(task.poly) if task.samples.side(polynomial(r)) > 0 else ():
            if other.op == "pow" and other != atom and other.args[1] == r:
                lemma = convex_powers.convex_tangent if convex else norms.power_tangent
                yield "the tangent of a power", instance(lemma, {"x": inner, "y": other.args[0], "r": r})
    elif atom.op in ("sin", "cos"):
        yield f"{atom.op} is bounded", instance(laws.waves_bounded, {"x": inner})
