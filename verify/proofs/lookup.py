"""Finding the facts about one term, and moving a goal along an equation, without the solver."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import body_at
from verify.language.core.terms import FALSE, OVER_OUTCOMES, Symbol, Term, TermError, between, make, subterms
from verify.proofs.scope import Scope, StuckError
from verify.solver.derived_rules import by_contradiction, clash, either_way, negation
from verify.solver.triggers import Occurrences, Slot, candidates, slots

Show = Callable[[Scope, Term], Theorem]
_PLAIN = frozenset({"and", "le", "add", "sub", "var", "num"})


@cache
def _assertions(formula: Term) -> frozenset[Term]:
    """What a formula asserts, inside its `all`, `and`, `implies` and `surely`."""
    if formula.op in ("forall", "surely", "implies"):
        return _assertions(formula.args[-1])
    return frozenset().union(*map(_assertions, formula.args)) if formula.op == "and" else frozenset({formula})


def facts_about(
    scope: Scope, hints: Sequence[Theorem], op: str, term: Term, position: int = 0
) -> Iterator[Theorem]:
    """The sure facts with that operator and with `term` as that argument, and such instances of others."""
    wanted = normal(term)
    sequences = {symbol for symbol in wanted.free if symbol.random or symbol.arity}

    def promising(part: Term) -> bool:
        if not sequences <= part.args[position].free:
            return False
        own = normal(part.args[position])
        return own.op == wanted.op if own.loose else own == wanted

    for found in _sure_facts(scope, hints, op, term, promising):
        if normal(found.conclusion.args[position]) == wanted:
            yield found


def facts_mentioning(scope: Scope, hints: Sequence[Theorem], op: str, term: Term) -> Iterator[Theorem]:
    """The same, where the first argument only has to mention the random variables of `term`."""
    random = {symbol for symbol in term.free if symbol.random}
    return _sure_facts(scope, hints, op, term, lambda part: random <= part.args[0].free)


def _sure_facts(
    scope: Scope, hints: Sequence[Theorem], op: str, term: Term, wanted: Callable[[Term], bool]
) -> Iterator[Theorem]:
    seen: dict[Slot, dict[Term, bool]] = {}
    for slot, value in slots(term):
        seen.setdefault(slot, {})[value] = False

    def promising(formula: Term) -> bool:
        return any(part.op == op and wanted(part) for part in _assertions(formula))

    known = [entry.theorem for key, entry in scope.facts.known.items() if key.op not in ("and", "surely")]
    for theorem in (*hints, *reversed(known)):
        for found in _instances(scope, theorem, promising, seen):
            if not any(hypothesis.random for hypothesis in found.hypotheses):
                yield found


def _instances(
    scope: Scope, theorem: Theorem, promising: Callable[[Term], bool], seen: Occurrences
) -> Iterator[Theorem]:
    formula = theorem.conclusion
    if not promising(formula):
        return
    inner: list[Theorem] = []
    if formula.op == "surely":
        inner = [kernel.in_this_outcome(theorem)]
    elif formula.op == "and":
        inner = [kernel.conjunct(theorem, k) for k in range(len(formula.args))]
    elif formula.op == "implies":
        if condition := scope.facts.entails(formula.args[0]) or _in_range(scope, formula.args[0]):
            inner = [kernel.modus_ponens(theorem, condition)]
    elif formula.op == "forall":
        # An index such as k*L cannot be solved for k, so the proof's own indices are tried there.
        own = (entry() for entry in scope.trail if isinstance(entry, Symbol))
        for value in dict.fromkeys(candidates(formula, seen, eager=True)) or own:
            try:
                inner.append(kernel.specialize(theorem, value))
            except TermError:
                continue
    else:
        yield theorem
    for each in inner:
        yield from _instances(scope, each, promising, seen)


def _in_range(scope: Scope, condition: Term) -> Theorem | None:
    """A range with `min`, `floor` and the like in it takes the solver, as does a case such as t != 1."""
    if normal(condition) == FALSE:
        return None
    ops = {node.op for node in subterms(condition)}
    linear = ops <= _PLAIN and all(case.conclusion.op in _PLAIN | {"lt"} for case in scope.cases)
    return None if linear or ops & OVER_OUTCOMES else scope.attempt(condition, quick=True)


def first(attempts: Iterator[Callable[[], Theorem]], stuck: StuckError) -> Theorem:
    """The result of the first attempt that does not get stuck."""
    for attempt in attempts:
        try:
            return attempt()
        except StuckError as error:
            stuck = error
    raise stuck


def along(equation: Theorem, goal: Term, show: Callable[[Term], Theorem]) -> Theorem:
    """A goal, from a proof of what the equation makes of it. The equation must hold in every outcome."""
    sure = kernel.in_every_outcome(equation) if equation.conclusion.random else equation
    doubt = kernel.rewrite(sure, kernel.assume(negation(goal)))
    return by_contradiction(goal, clash(show(negation(doubt.conclusion)), doubt))


def by_branches(scope: Scope, goal: Term, choice: Term, show: Show) -> Theorem:
    """A goal about a conditional whose condition is not random, from the goal about each branch."""
    condition = choice.args[0]
    shown: list[Theorem] = []
    for case, branch in zip((condition, negation(condition)), choice.args[1:], strict=True):
        inner = scope.assuming(case)
        meaning = kernel.conjunct(kernel.branches(choice), len(shown))
        law = kernel.restate(meaning, make("implies", case, make("eq", choice, branch)))
        shown.append(along(kernel.modus_ponens(law, kernel.assume(case)), goal, partial(show, inner)))
    return either_way(condition, *shown)


def inside_range(scope: Scope, binder: Term) -> tuple[Scope, Symbol, Term, Callable[[Theorem], Theorem]]:
    """Fix the index of a sum or extremum: the scope, the index, the body, and the way to `all(...)`."""
    inner, index = scope.fixing(binder.hint or "k")
    in_range = between(binder.args[0], index(), binder.args[1])
    inner = inner.assuming(in_range, in_focus=not all(node.op in _PLAIN for node in subterms(in_range)))
    return (
        inner,
        index,
        body_at(binder, index()),
        lambda t: kernel.generalize(index, kernel.discharge(in_range, t)),
    )
