"""Tactics for comparisons and their quantifiers: monotonicity, witnesses, diameters and weakening."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from verify import kernel
from verify.foundations import powers
from verify.kernel import Theorem
from verify.kernel.normal import normal
from verify.language.core.binding import body_at, for_range, open_binder
from verify.language.core.terms import NUMBERS, ZERO, Symbol, Term, make
from verify.language.reading.claims import Claim
from verify.proofs.lemma_values import values_of
from verify.proofs.proof import Proof
from verify.proofs.scope import Scope, StuckError, Tactic
from verify.proofs.summation import summed
from verify.solver.derived_rules import by_contradiction, clash, negation

_INCREASING = {"sqrt": powers.sqrt_monotone, "exp": powers.exp_monotone, "log": powers.log_monotone}


def monotone(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """`a <= b` for two terms of the same shape, by comparing the parts in which they differ."""
    if goal.op == "le":
        with suppress(StuckError):
            return _compared(scope, goal, hints)
    return scope.prove(goal, hints)


def _compared(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
    """Where a part fails, the terms around it get only a quick look, so that a false goal fails soon."""
    if found := scope.recall(goal, hints) or scope.facts.entails(goal):
        return found
    left, right = goal.args
    try:
        parts = _by_parts(scope, left, right, hints) if left.op == right.op and goal.free else []
    except StuckError:
        if found := scope.attempt(goal, hints, quick=True):
            return found
        raise
    return scope.prove(goal, parts or hints)


def _by_parts(scope: Scope, left: Term, right: Term, hints: Sequence[Theorem]) -> list[Theorem]:
    def below(small: Term, large: Term) -> Theorem:
        return _compared(scope, make("le", small, large), hints)

    def nonnegative(op: str, small: Term, large: Term, factor: Term) -> Theorem:
        gap = make(op, make("sub", large, small), factor)
        return scope.prove(make("le", ZERO, gap), [below(small, large)])

    op, (a, *rest), (b, *others) = left.op, left.args or (left,), right.args or (right,)
    same = [normal(mine) == normal(theirs) for mine, theirs in zip(left.args, right.args, strict=False)]
    if any(arg.sort not in NUMBERS for arg in left.args + right.args):
        return []
    match op:
        case "add" | "min" | "max":
            return [below(a, b), below(rest[0], others[0])]
        case "sub":
            return [below(a, b), below(others[0], rest[0])]
        case "neg":
            return [below(b, a)]
        case "mul":
            first = [] if same[0] else [nonnegative("mul", a, b, rest[0])]
            return first + ([] if same[1] else [nonnegative("mul", rest[0], others[0], b)])
        case "div" if same[1]:
            return [nonnegative("div", a, b, rest[0])]
        case "div":
            return [below(a, b), below(others[0], rest[0])]
        case "sqrt" | "exp" | "log":
            return [scope.apply(_INCREASING[op], {"x": a, "y": b}, [below(a, b), *hints])]
        case "pow" if same[1]:
            positive = scope.attempt(make("lt", ZERO, rest[0]), quick=True)
            lemma = powers.power_monotone if positive else powers.power_monotone_positive
            return [scope.apply(lemma, {"x": a, "y": b, "r": rest[0]}, [below(a, b), *hints])]
        case "pow" if same[0]:
            values = {"x": a, "r": rest[0], "s": others[0]}
            return [scope.apply(powers.exponent_monotone, values, [below(rest[0], others[0]), *hints])]
        case "sum" | "minover" | "maxover" if same[0] and same[1]:
            opened = open_binder(left, right.free)
            comparison = make("le", opened.body, body_at(right, opened.index()))
            inner, body, back = scope.opened(for_range(opened.index, a, rest[0], comparison))
            each = back(_compared(inner, body, hints))
            return [summed(scope, each) if op == "sum" else each]
    return []


def witness(*values: str) -> Tactic:
    """`any(...)`, alone or in a conjunction, at the given value; nested ones from the outside in."""

    def tactic(outer: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
        def expecting(scope: Scope, depth: int) -> Scope:
            def exhibit(where: Scope, existence: Term, known: Sequence[Theorem]) -> Theorem:
                if existence.args[0].op != "forall":
                    return where.solve(existence, known)
                instance = kernel.specialize(kernel.assume(existence.args[0]), where.parse(values[depth]))
                shown = expecting(where, depth + 1).prove(negation(instance.conclusion), known)
                return by_contradiction(existence, clash(instance, shown))

            return replace(scope, shapes={**outer.shapes, "not": exhibit} if values[depth:] else outer.shapes)

        return expecting(outer, 0).prove(goal, hints)

    return tactic


def diameter_bound(lemma: Claim) -> Tactic:
    """`diam(X) <= r`, from a lemma that concludes `norm(x - y) <= r` for any points x and y of X."""

    def tactic(scope: Scope, goal: Term, hints: Sequence[Theorem]) -> Theorem:
        if goal.op != "le" or goal.args[0].op != "diam":
            raise StuckError(scope, goal, "this tactic shows a goal of the form diam(X) <= r")
        x, y = (Symbol(f"{name}#far", "vector") for name in "xy")
        inside = make("and", *(make("member", point(), *goal.args[0].args) for point in (x, y)))
        inner = replace(scope, names={**scope.names, "x": x, "y": y}).assuming(inside)
        values = values_of(lemma(), scope.lemmas.cite(lemma)[0], inner)
        return kernel.least_bound(x, y, kernel.discharge(inside, inner.apply(lemma, values, hints)))

    return tactic


def weakening(better: Claim) -> Callable[[Proof], None]:
    """A proof script: the claim follows from the same statement with better constants."""

    def script(p: Proof) -> None:
        p.done(p.use(better), by=_weakened, why="the constants are on the safe side")

    return script


def _weakened(scope: Scope, goal: Term, hints: Sequence[Theorem], fixed: int = 0) -> Theorem:
    strong = hints[0]
    indices = [entry for entry in scope.trail[fixed:] if isinstance(entry, Symbol)]
    while (op := strong.conclusion.op) in ("surely", "forall", "implies"):
        if op == "implies":
            strong = kernel.modus_ponens(strong, scope.prove(strong.conclusion.args[0]))
        else:
            strong = (
                kernel.in_this_outcome(strong)
                if op == "surely"
                else kernel.specialize(strong, indices.pop(0)())
            )
    if found := scope.recall(goal, [strong]):
        return found
    if goal.op == strong.conclusion.op == "and":
        parts = []
        for position, part in enumerate(goal.args):
            inner, body, back = scope.opened(part)
            parts.append(back(_weakened(inner, body, [kernel.conjunct(strong, position)], len(scope.trail))))
        return kernel.conjoin(*parts)
    if goal.op not in ("le", "lt") or strong.conclusion.op not in ("le", "lt", "eq"):
        return scope.prove(goal, [strong])
    (low, high), (strong_low, strong_high) = goal.args, strong.conclusion.args
    ends = [_compared(scope, make("le", *pair), []) for pair in ((low, strong_low), (strong_high, high))]
    return scope.prove(goal, [strong, *ends])
