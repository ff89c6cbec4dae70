"""Bounds that make a term integrable and that take arithmetic to see, as for a clipped gradient."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial, reduce

from verify.kernel import Theorem
from verify.language.core.binding import replace
from verify.language.core.terms import NUMBERS, ONE, Term, make, subterms
from verify.proofs.scope import StuckError
from verify.provers.automatic.advice import GaveUpError
from verify.provers.automatic.known.expectations import limits_of
from verify.provers.automatic.site import Site
from verify.provers.probability.majorants import Majorants, bound_of, size
from verify.solver.facts import Role

_CURVED = ("ite", "min", "max", "exp", "log", "log2", "sin", "cos", "atan", "pow")


def integrable(site: Site) -> Theorem:
    with suppress(StuckError):
        return site.scope.prove(site.goal, site.hints)
    learn_bounds(site, site.goal.args[0])
    with suppress(StuckError):
        return site.scope.prove(site.goal, site.hints)
    raise GaveUpError(site.scope, site.goal, site.hints, ran_out=False, hardest=None)


def learn_bounds(site: Site, term: Term) -> None:
    """From the outside in, down to the parts that have a fixed bound."""
    if not term.random or not site.search.once("bound", term, site.scope.trail):
        return
    if not term.loose and term.sort != "bool" and _is_awkward(term):
        attempts = (
            site.outcome.side(make("le", size(term), b), *given, steps=25_000)
            for b, given in _bounds(site, term)
        )
        if found := next(filter(None, attempts), None):
            site.scope.facts.add(found, Role.QUIET)
            if not bound_of(found).random:
                return
    for arg in term.args:
        learn_bounds(site, arg)


def _is_awkward(node: Term) -> bool:
    if node.op == "pow":
        return node.args[1].op != "num" and (node.args[1].random or node.args[0].op == "var")
    divides = (part.op == "div" and part.args[1].random for part in subterms(node))
    return node.op in _CURVED or (node.op in ("mul", "div") and any(divides))


def _bounds(site: Site, node: Term) -> Iterator[tuple[Term, list[Theorem]]]:
    """Those that are not random first, since only they can multiply."""
    parts = [part for part in subterms(node) if not part.loose]
    if node.op == "exp":
        with suppress(StuckError):
            if not bound_of(inner := Majorants(site.scope, site.hints).of(node.args[0])).random:
                yield make("exp", bound_of(inner)), [inner]
    fixed = dict.fromkeys(
        arg for part in parts if part.random for arg in part.args if arg.sort in NUMBERS and not arg.random
    )
    variables = [part for part in parts if part.op == "var" and part.random]
    yield from ((size(limit), []) for limit in fixed if limit.free)
    yield reduce(partial(make, "add"), (size(limit) for limit in fixed if not limit.free), ONE), []
    for A in variables[:1] if len(variables) == 1 and variables[0].sort in NUMBERS else ():
        ends = [*limits_of(site, A, 1), *limits_of(site, A, 0)]
        values = [size(replace(node, A, end, in_every_outcome=False)) for end in ends]
        yield from ((reduce(partial(make, "add"), values), []) for _ in values[:1])
    if variables:
        yield reduce(partial(make, "add"), map(size, variables)), []
