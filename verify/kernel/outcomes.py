"""Rules about the implicit outcome: what holds surely, and what is known by a given round."""

from verify.kernel.arguments import rule
from verify.kernel.theorem import Theorem, derive, require
from verify.language.core.binding import for_range, forall, open_binder
from verify.language.core.terms import BINDERS, Term, make


@rule
def in_every_outcome(theorem: Theorem) -> Theorem:
    random = any(hypothesis.random for hypothesis in theorem.hypotheses)
    require(not random, "this was shown only for the outcomes in which a random hypothesis holds")
    return derive("in every outcome", make("surely", theorem.conclusion), [theorem])


@rule
def in_this_outcome(theorem: Theorem) -> Theorem:
    require(theorem.conclusion.op == "surely", "only a sure fact holds in each outcome")
    return derive("in this outcome", theorem.conclusion.args[0], [theorem])


@rule
def measurable_parts(term: Term, time: Term) -> Theorem:
    """If the parts of a term are known at a time, so is the term: every operator is a Borel function."""
    parts: list[Term] = []
    if term.random:
        require(term.op != "given" and not (term.op == "var" and term.data.random), "this term has no parts")
        if term.op in BINDERS:
            opened = open_binder(term, time.free)
            limits = [limit for limit in (opened.low, opened.high) if limit]
            require(not any(limit.random for limit in limits), "the limits of the range are random")
            body = make("measurable", opened.body, time)
            low, high = opened.low, opened.high
            parts = [for_range(opened.index, low, high, body) if low else forall(opened.index, body)]
        else:
            # A fixed family of losses or domains, picked by a random index, is known with that index.
            parts = [make("measurable", arg, time) for arg in term.args if arg.random]
    return derive("measurable parts", make("implies", make("and", *parts), make("measurable", term, time)))
