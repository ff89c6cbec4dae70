"""Claims that fail at 0/0 or 0·log 0, which their writers often read as 0."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from verify.language.core.binding import body_at, forall, open_binder, ranged
from verify.language.core.statement import Statement
from verify.language.core.terms import RANGED, ZERO, Term, make, subterms
from verify.language.evaluation.points import Point
from verify.language.writing.printing import to_text
from verify.search.attack import Counterexample, Effort, attack
from verify.search.confirming.judging import judge

__all__ = ["explain_undefined"]

_Guard = tuple[Term, Term]  # a product or a quotient, and the factor of it that may be zero
_LOGARITHMS = ("log", "log2")
_DEEPEST = 8  # Each guard within the test of another doubles the conditions of the guarded claim.


def explain_undefined(statement: Statement, point: Point, effort: Effort, seed: int) -> tuple[str, ...]:
    """What fails at the point, how to guard it, and what else breaks. Empty for any other kind of failure."""
    guards: dict[_Guard, None] = {}
    guarded = _guarded(statement, lambda guard: guards.setdefault(guard) is None)
    if not guards or _nesting(guards) > _DEEPEST or not _is_defined(guarded, point):
        return ()
    needed = list(guards)
    for spare in reversed(guards):
        rest = [guard for guard in needed if guard != spare]
        needed = rest if _is_defined(_guarded(statement, rest.__contains__), point) else needed
    if not needed:
        return ()
    kinds = " and ".join(dict.fromkeys(_kind(*guard) for guard in needed))
    found = attack(guarded, effort=effort, seed=seed, starts=[point]).counterexample
    as_zero = not found or not _is_indeterminate(statement, guarded, found)
    if not as_zero:
        defined = replace(statement, hypotheses=(*statement.hypotheses, *_conditions(statement, guarded)))
        found = attack(defined, effort=effort, seed=seed).counterexample
    # A reader expects a quotient to be guarded by its denominator.
    needed = [(term, term.args[1] if term.op == "div" else zero) for term, zero in needed]
    written = ", and ".join(f"`({to_text(_guard(*each), statement.names)})`" for each in needed)
    factors = " and ".join(dict.fromkeys(f"`{to_text(zero, statement.names)}`" for _, zero in needed))
    return (
        f"this is {kinds}, which has no value here",
        f"to read it as 0, write {written}; or assume that {factors} is not 0"
        if as_zero or found
        else f"reading it as 0 makes the claim false, so assume that {factors} is not 0",
        f"something else breaks the claim too, at {found.point}: {found.detail}"
        if found
        else f"the search found nothing but {kinds} that breaks the claim",
    )


def _nesting(guards: Iterable[_Guard]) -> int:
    depths: dict[Term, int] = {}
    for term, zero in guards:  # inner ones first
        depths[term] = max(depths.get(term, 0), 1 + max(depths.get(part, 0) for part in subterms(zero)))
    return max(depths.values())


def _is_defined(statement: Statement, point: Point) -> bool:
    return judge(statement, point).status != "undefined"


def _is_indeterminate(statement: Statement, guarded: Statement, found: Counterexample) -> bool:
    return _is_defined(guarded, found.point) and not _is_defined(statement, found.point)


def _conditions(statement: Statement, guarded: Statement) -> list[Term]:
    """Those that the guards relieve."""
    return [condition for condition in statement.obligations if condition not in guarded.obligations]


def _kind(term: Term, zero: Term) -> str:
    others = (part for arg in term.args if arg != zero for part in subterms(arg))
    return "0*log(0)" if term.op == "mul" and any(part.op in _LOGARITHMS for part in others) else "0/0"


def _guard(term: Term, zero: Term) -> Term:
    def nought(like: Term) -> Term:
        return make("zero") if like.sort == "vector" else ZERO

    return make("ite", make("not", make("eq", zero, nought(zero))), term, nought(term))


def _may_blow_up(term: Term) -> bool:
    def last_is_free(part: Term) -> bool:
        return bool(part.args[-1].free or part.args[-1].loose)

    return any(
        (part.op in (*_LOGARITHMS, "div") and last_is_free(part))
        or (part.op == "pow" and (part.args[1].op != "num" or part.args[1].data < 0))
        for part in subterms(term)
    )


def _zeros(term: Term) -> list[Term]:
    """The factors that, by being 0, would make the term 0 whatever the rest is."""
    if term.op == "div":
        return [term.args[0]] if term.args[0].free and term.args[1].free else []
    pairs = (term.args, term.args[::-1]) if term.op == "mul" else ()
    return [zero for zero, other in pairs if zero.free and _may_blow_up(other)]


def _guarded(statement: Statement, wanted: Callable[[_Guard], bool]) -> Statement:
    """Wherever the statement is defined, the guarded one means the same."""

    def walk(term: Term) -> Term:
        if term.op in RANGED:
            opened = open_binder(term)
            return ranged(term.op, opened.index, term.args[0], term.args[1], walk(opened.body))
        if term.op == "forall":
            index = open_binder(term).index
            return forall(index, walk(body_at(term, index())))
        result = term.with_args([walk(arg) for arg in term.args])
        inner = dict(zip(term.args, result.args, strict=True))
        # The safer factor is tested first, so it goes outermost.
        for zero in sorted(_zeros(term), key=_may_blow_up, reverse=True):
            result = _guard(result, inner[zero]) if wanted((term, zero)) else result
        return result

    definitions = tuple(
        replace(each, clauses=tuple(replace(clause, body=walk(clause.body)) for clause in each.clauses))
        for each in statement.definitions
    )
    return replace(statement, definitions=definitions, conclusion=walk(statement.conclusion))
