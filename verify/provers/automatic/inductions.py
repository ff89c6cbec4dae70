"""Proofs by induction on a horizon, or on the last index of a sum."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from verify import kernel
from verify.kernel import Theorem
from verify.language.core import binding
from verify.language.core.binding import assign, body_at, for_range, fresh, open_binder
from verify.language.core.terms import ZERO, Term, make, num, plus
from verify.proofs.induction import Induction
from verify.provers.automatic.algebra import NoWayError, nested_atoms
from verify.provers.automatic.antiderivatives import partial_sums
from verify.provers.automatic.linearisation import outermost
from verify.provers.automatic.site import Reach, Site
from verify.provers.automatic.steps import readable
from verify.provers.probability.averaging import tidied
from verify.solver.derived_rules import either_way, negation

_PEELED = 3  # so many first terms may be added up as they are


def by_induction(site: Site) -> Theorem:
    induction = Induction(site.scope, site.goal)
    first, later = (replace(site, scope=scope) for scope in (induction.base_scope, induction.step_scope))
    base = first.show(induction.base_goal, reach=Reach.LOCAL)
    step = later.show(induction.step_goal, induction.previous, reach=Reach.LOCAL)
    noted = site.search.noted
    shown = induction.conclude(noted(base, "the first case"), noted(step, "from the case before"))
    return noted(shown, "", "induction")


def from_invariant(site: Site, invariant: Term) -> Theorem:
    """The goal from `all(P for n in range(a, b+1))`, at b. Where b is below a, it is shown case by case."""
    opened = open_binder(invariant)
    assert opened.low and opened.high
    low, high = opened.low, opened.high
    last, reached = assign(opened.body, {opened.index: high}), make("le", low, high)
    inner = site if site.scope.facts.entails(reached) else site.assuming(reached, in_focus=False)
    enough = partial(inner.assuming(last).show, site.goal, reach=Reach.PLAIN)
    if not (link := site.search.within(site.search.budget.steps // 3, enough)):
        raise NoWayError
    at_last = kernel.specialize(by_induction(replace(inner, goal=invariant)), high)
    shown = kernel.modus_ponens(
        kernel.discharge(last, link),
        kernel.modus_ponens(at_last, inner.scope.prove(at_last.conclusion.args[0])),
    )
    return (
        shown
        if inner is site
        else either_way(reached, shown, _short(site.assuming(negation(reached)), high, low))
    )


def _short(site: Site, high: Term, above: Term, left: int = _PEELED) -> Theorem:
    """Where high < above: for each value that it can take, down to where the sums are empty."""
    value = plus(above, -1)
    lower = make("lt", high, value)
    empty = all(
        site.scope.facts.entails(make("lt", *total.args[1::-1])) for total in outermost(site.goal, "sum")
    )
    if empty or not left or site.scope.facts.entails(negation(lower)):
        pinned = site.scope.facts.entails(make("eq", high, value))
        return site.show(site.goal, *filter(None, [pinned]), reach=Reach.LOCAL)
    at_value = _short(site.assuming(negation(lower)), high, above, 0)
    return either_way(lower, _short(site.assuming(lower), high, value, left - 1), at_value)


def telescopes(site: Site) -> Iterator[Term]:
    """For a sum of a known function: that it stays on one side of a closed form, or of an integral."""
    totals = outermost(site.goal, "sum")
    if (
        len(totals) != 1
        or site.goal.op == "eq"
        or any(e.args for e in nested_atoms(body_at(totals[0], ZERO), "var"))
    ):
        return
    (total,) = totals
    low, high, body = total.args
    n = fresh("n", site.scope.facts.symbols | site.goal.free)
    summand = body_at(total, n())
    tails = [make("mul", num(-2), assign(summand, {n: plus(n(), 1)}))]  # for terms that fall fast
    above = nested_atoms(site.goal.args[1], "sum") == []
    larger = summand  # with n for sqrt(n), whose sum with a geometric factor has no closed form
    for op in ("sqrt", "log"):
        larger = binding.replace(larger, make(op, n()), n(), in_every_outcome=False)
    guesses = (F for each in dict.fromkeys((summand, larger)) for F in partial_sums(each, n))
    for F in chain(guesses, tails):
        lead = tidied(make("add", total.with_args([low, n(), body]), readable(make("neg", F))))
        for start in (plus(low, peeled - 1) for peeled in range(_PEELED)):
            sides = lead, readable(assign(lead, {n: start}))
            yield for_range(n, start, high, make("le", *sides[:: 1 if above else -1]))
