"""Which hypotheses a goal seems to need, judged by the sample points at which it fails without them."""

from collections.abc import Sequence

from verify.kernel import Theorem
from verify.kernel.normal import normal, polynomial
from verify.language.core.terms import Term
from verify.provers.automatic.algebra import atoms_of, degree, gap, nested_atoms, size
from verify.provers.automatic.samples import drawn
from verify.solver.linear import Budget

_ENOUGH = 20  # points


def is_linear(formula: Term) -> bool:
    return (
        formula.op in ("le", "lt")
        and degree(gap(formula)) <= 1
        and not any(a.args and a.free for a in atoms_of(gap(formula)))
    )


def needed(known: Sequence[Theorem], goal: Term, budget: Budget) -> list[Theorem] | None:
    """Starting from the bounds on single variables, each round adds what rules out most failures."""
    chosen: list[Theorem] = []
    everything = sorted(goal.free.union(*(fact.conclusion.free for fact in known)), key=lambda x: x.name)
    bounds = [fact for fact in known if len(fact.conclusion.free) == 1 and is_linear(fact.conclusion)]
    while True:
        budget.spend(60 + 30 * len(chosen))
        samples = drawn(everything, [normal(fact.conclusion) for fact in (*bounds, *chosen)])
        bad = samples.breaks(normal(goal))
        for inner in nested_atoms(goal, "sqrt", "log", "pow"):  # where the goal is undefined
            bad |= samples.fails(polynomial(inner.args[0]))
        if samples.count < _ENOUGH:
            return None
        if not bad.any():
            break
        gains = {
            fact: (bad & ~samples.meets(normal(fact.conclusion))).sum() / (10 + size(normal(fact.conclusion)))
            for fact in known
            if fact not in chosen and fact not in bounds
        }
        if not any(gains.values()):
            break
        chosen.append(max(gains, key=gains.__getitem__))
    near = goal.free.union(*(fact.conclusion.free for fact in chosen))
    return [f for f in known if f in chosen or (is_linear(f.conclusion) and f.conclusion.free <= near)]
