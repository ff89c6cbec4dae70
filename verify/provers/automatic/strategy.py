"""Which moves a goal over real variables gets, and in what order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial
from verify.language.core.terms import Term, make
from verify.provers.automatic import analysis, elementary
from verify.provers.automatic.algebra import (
    NoWayError,
    atoms_of,
    cleared,
    doubted,
    is_cleared,
    nested_atoms,
    positive,
    settled,
    size,
)
from verify.provers.automatic.intervals import subdivision
from verify.provers.automatic.search import Option, Task
from verify.provers.automatic.simplification import simplified
from verify.provers.automatic.squares import sum_of_squares
from verify.solver.derived_rules import disjuncts, either_way, negation, resolve, trichotomy, widened
from verify.solver.rewriting import inside, rewritten
from verify.solver.rows import fact_row

PIECEWISE = ("abs", "min", "max", "ite")
_SMALL_CERTIFICATE, _LARGE_CERTIFICATE = 400, 4000


def strategy(task: Task) -> Iterator[Option]:
    goal, region = task.goal, task.region
    if any(rule.conclusion.args[0].id in inside(normal(goal)) for rule in region.rules):
        yield "", lambda: task.through(rewritten(task.doubt(), region.rules))
    elif not task.samples.count:  # an empty region, or one that an equation makes too thin to sample
        yield from _certificates(task)
    elif not task.samples.refute(goal):
        yield from _comparison(task) if goal.op in ("le", "lt") else _logic(task)


def _logic(task: Task) -> Iterator[Option]:
    goal = task.goal
    if goal.op == "eq":
        order = trichotomy(*goal.args)
        yield "", lambda: resolve(order, [task.show(negation(c)) for c in order.conclusion.args[::2]], [goal])
    elif goal.op == "not":
        for sides in (goal.args[0].args, goal.args[0].args[::-1]):
            yield "", partial(_unequal, task, make("lt", *sides))
    else:
        parts = disjuncts(goal)
        for part in parts:
            yield "", partial(_one_of, task, part)
        for part in parts:
            if part.op in ("le", "lt") and task.samples.meets(part).any():
                yield "", partial(_one_of_the_rest, task, part)
                break


def _unequal(task: Task, order: Term) -> Theorem:
    return _given(task.region.knowing(task.show(order)).facts.entails(task.goal))


def _one_of(task: Task, part: Term) -> Theorem:
    return widened(task.show(part), task.goal)


def _one_of_the_rest(task: Task, part: Term) -> Theorem:
    otherwise = task.show(task.goal, 0, task.part(negation(part)))
    return either_way(part, widened(kernel.assume(part), task.goal), otherwise)


def _given(theorem: Theorem | None) -> Theorem:
    if theorem is None:
        raise NoWayError
    return theorem


def _comparison(task: Task) -> Iterator[Option]:
    goal = task.goal
    if not goal.free:
        yield "", partial(kernel.enclose, goal)
    yield "", lambda: _given(task.region.facts.entails(goal))
    if atoms := nested_atoms(goal, *PIECEWISE):
        yield "", partial(by_branches, task, min(atoms, key=size))
        return
    if shortcut := next(analysis.eliminations(task, plainly=True), None):
        yield shortcut
        if (task := _lagging(task)).depth < 0:
            return
    try:
        doubt = simplified(task, task.doubt())
    except NoWayError:
        return
    if doubt.conclusion != normal(negation(goal)):
        yield "the laws of exp, log and powers", partial(task.through, doubt)
        if task.depth:
            yield from elementary.bounds(task)
            yield from analysis.derivatives(task) if nested_atoms(goal, "pow") else ()
    elif powers := nested_atoms(goal, "pow"):
        base = powers[0].args[0]
        if task.samples.side(polynomial(base)) > 0:
            yield "", partial(task.cases, positive(base, True))
    elif not is_cleared(task.poly):
        yield from elementary.terms(task)
        denominators = [atom.args[1] for atom in atoms_of(task.poly) if atom.op == "div" and atom.free]
        if task.depth and not _is_polynomial(task) and any(each.op != "exp" for each in denominators):
            yield from analysis.derivatives(task)
        yield "", lambda: task.through(cleared(doubted(goal), task.sign))
    elif options := list(elementary.factors(task)):
        yield from options
    else:
        yield from _irreducible(task)


def _irreducible(task: Task) -> Iterator[Option]:
    algebraic = _is_polynomial(task)
    yield from elementary.terms(task)
    reductions = [
        *analysis.eliminations(task),
        *elementary.discriminants(task),
        *elementary.logarithms(task, 0),
    ]
    reductions += elementary.squaring(task) if algebraic else ()
    yield from reductions
    if algebraic:
        yield from _certificates(task)
    task = _lagging(task) if reductions else task
    if task.depth > 0:
        yield from elementary.bounds(task)
        yield from analysis.derivatives(task)
        yield from subdivision(task)
    if task.depth > 1 and not algebraic:
        yield from elementary.logarithms(task, 1)
        yield from elementary.squaring(task, 1)
        yield from _certificates(task)
    if task.depth > 1:
        yield from analysis.pieces(task)
        yield from elementary.orderings(task) if _is_polynomial(task) else ()
        yield from analysis.coefficient_signs(task)
        for fact in _related(task):
            for atom in nested_atoms(fact.conclusion, *PIECEWISE)[:1]:
                yield "", partial(by_branches, task, atom)
                return


def _lagging(task: Task) -> Task:
    """Where a goal reduces to a simpler one, that one gets a head start over the other moves."""
    return replace(task, depth=task.depth - 2)


def _is_polynomial(task: Task) -> bool:
    """In the variables and their roots and reciprocals."""
    return not any(atom.free for atom in nested_atoms(task.goal, "exp", "log", "pow", "sin", "cos", "atan"))


def by_branches(task: Task, atom: Term) -> Theorem:
    """The goal for each value that a min, max, abs or conditional can take."""
    first, second = atom.args[-2:] if atom.op != "abs" else (atom.args[0], make("neg", atom.args[0]))
    condition = (
        atom.args[0] if atom.op == "ite" else make("le", *(first, second)[:: 1 if atom.op == "min" else -1])
    )

    def branch(case: Term, value: Term, known: Theorem | None) -> Theorem:
        region = task.region.knowing(known, samples=task.samples) if known else task.part(case)
        if (key := (atom, case)) not in task.region.parts:
            hints = [known or kernel.assume(case)]
            rule = task.search.certificate(
                task.region.facts, make("eq", atom, value), hints, 2000, nonlinear=False
            )
            task.region.parts[key] = region.rewriting(_given(rule))
        shown = task.show(task.goal, 0, task.region.parts[key])
        return shown if known else task.search.noted(shown, "", "case", case)

    cases = [(condition, first), (negation(condition), second)]
    if atom.op != "ite":
        cases.append((make("le", *reversed(condition.args)), second))
    for case, value in cases:
        if not task.samples.refute(case):
            try:
                return branch(case, value, task.show(case))
            except NoWayError:
                continue
    return either_way(condition, *(branch(case, value, None) for case, value in cases[:2]))


def _related(task: Task) -> list[Theorem]:
    """The facts that share a variable with the goal, or with one that does."""
    near = set(task.goal.free) or set(task.region.variables)
    wider = near.union(*(fact.conclusion.free for fact in task.region.known if fact.conclusion.free & near))
    return [fact for fact in task.region.known if fact.conclusion.free <= wider]


def _certificates(task: Task) -> Iterator[Option]:
    goal, region, facts = task.goal, task.region, _related(task)

    def products(steps: int) -> Theorem:
        return _given(task.search.certificate(region.facts, goal, facts, steps))

    if region.once("products", normal(goal)):
        yield "products of what is known", partial(products, _SMALL_CERTIFICATE)
    if goal.op in ("le", "lt") and task.poly and _is_polynomial(task):
        for extra in (0, 2):
            if task.depth > extra and region.once("squares", normal(goal), extra):
                yield "a sum of squares", partial(_by_squares, task, facts, extra)
    if task.depth > 2 and _is_polynomial(task) and region.once("more products", normal(goal)):
        yield "products of what is known", partial(products, _LARGE_CERTIFICATE)


def _by_squares(task: Task, facts: Sequence[Theorem], extra: int) -> Theorem:
    rows = [fact_row(fact) for fact in facts if fact.conclusion.op in ("le", "lt", "eq")]
    own = {atom.id for atom in atoms_of(task.poly)}
    near = [row for row in rows if row.atoms <= own]
    wider = [row for row in rows if all(not atom.args for atom in atoms_of(row.poly)) or row in near]
    for known in [near] + [wider] * (wider != near):
        if found := sum_of_squares(task.poly, known[:12], extra, task.search.budget):
            return settled(task.goal, doubted(task.goal), found)
    raise NoWayError
