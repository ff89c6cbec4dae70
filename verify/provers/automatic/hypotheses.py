"""Hypotheses in the form that simplified goals have, and without their fractions and roots."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from verify.kernel import KernelError, Theorem
from verify.kernel.normal import polynomial, to_term
from verify.kernel.polynomials import add, multiply, scale
from verify.language.core.terms import ZERO, make
from verify.provers.automatic.algebra import NoWayError, atoms_of, cleared, gap, in_powers_of, positive
from verify.provers.automatic.elementary import squared
from verify.provers.automatic.regions import Region
from verify.provers.automatic.search import Search, Task
from verify.provers.automatic.simplification import simplified
from verify.solver.rows import fact_row


def digested(search: Search, region: Region, facts: Sequence[Theorem]) -> Region:
    for fact in facts:
        formula = fact.conclusion
        if (
            formula.op in ("le", "lt")
            and any(a.args and a.free for a in atoms_of(gap(formula)))
            and region.samples.count
        ):
            found: list[Theorem] = []
            with suppress(NoWayError, KernelError):
                found.extend(_consequences(Task(search, region, formula, 1), fact))
            region = region.knowing(*found, samples=region.samples)
    return region


def _consequences(task: Task, fact: Theorem) -> Iterator[Theorem]:
    if pieces := [atom for atom in atoms_of(task.poly) if atom.op in ("abs", "min", "max")]:
        # |u| <= c, max(a, b) <= c and c <= min(a, b) are two inequalities each.
        atom = pieces[0]
        for value in atom.args if atom.op != "abs" else (atom.args[0], make("neg", atom.args[0])):
            rest, *multiples = in_powers_of(task.poly, atom)
            weaker = make(task.goal.op, ZERO, to_term(add(rest, multiply(multiples[0], polynomial(value)))))
            if task.samples.meets(weaker).all():
                yield from filter(None, [task.search.certificate(task.region.facts, weaker, [fact], 600)])
        return
    yield (fact := simplified(task, fact))
    if fact.conclusion.op not in ("le", "lt"):
        return
    row = cleared(fact_row(fact), task.sign)
    yield row.theorem()
    roots = [atom for atom in atoms_of(row.poly) if atom.op == "sqrt" and atom.free]
    if len(roots) == 1:
        rest = in_powers_of(row.poly, roots[0])[0]
        for smaller in (scale(rest, -1), add(rest, scale(row.poly, -1))):
            if task.samples.side(smaller) > 0:
                yield cleared(squared(row, task.show(positive(to_term(smaller), False))), task.sign).theorem()
                return
