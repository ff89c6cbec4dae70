"""Adversaries that look at the run: they react to the iterate, or pick the best comparator in hindsight."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from verify.language.core.binding import Opened, ranged
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, TRUE, ZERO, Symbol, Term, make, num, plus
from verify.language.core.variables import Variable
from verify.language.evaluation.rules import reachable, readings, rules_of
from verify.search.proposing.inversion import Move
from verify.search.proposing.meeting_hypotheses import admits

_T, _I, _S = (Symbol(f"{name}#tactic", "int") for name in "tis")
_MOST = 3


@lru_cache(maxsize=64)
def tactics(statement: Statement) -> tuple[Move, ...]:
    kinds = _reactions(statement), _hindsight(statement)
    return tuple(m for kind in kinds for m in islice((m for m in kind if admits(statement, m)), _MOST))


def _move(variable: Variable, value: Callable[[Term], Term]) -> Move:
    """`value` takes the entry's free value."""
    context = tuple(Opened(index, *ends, TRUE) for index, ends in zip((_T, _I), variable.shape, strict=False))
    entry = variable.symbol(*(part.index() for part in context))
    return Move(context, entry, lambda before: value(before(entry)))


def _reactions(statement: Statement) -> Iterator[Move]:
    """Keep each entry's size, but aim it where it costs the learner most."""
    rules = rules_of(statement.definitions)
    reads = readings(rules)
    seen = [each.symbol for each in statement.definitions if each.symbol in statement.conclusion.free]
    for variable in statement.variables:
        symbol = variable.symbol
        if variable.inside or symbol.random or symbol.sort == "int" or variable.interval.low == ZERO:
            continue
        for state in seen:
            if (state.sort, state.arity) != (symbol.sort, symbol.arity) or symbol not in reachable(
                [state], reads
            ):
                continue
            starts_early = rules[state][0].places[:1] == (ZERO,)
            now = plus(_T(), -starts_early)
            if symbol.arity == 2 and symbol.sort == "real":
                yield _against_leader(variable, state, now)
            elif symbol.arity == 1:
                for rival in _rivals(statement, symbol):
                    yield _away_from(variable, make("sub", state(now), rival))


def _rivals(statement: Statement, like: Symbol) -> list[Term]:
    symbols = [v.symbol for v in reversed(statement.variables) if v.symbol in statement.conclusion.free]
    found = [s(*[_T()] * s.arity) for s in symbols if s.sort == like.sort and s != like and s.arity <= 1]
    return [*found[:1], make("zero") if like.sort == "vector" else ZERO]


def _away_from(variable: Variable, gap: Term) -> Move:
    size = "norm" if gap.sort == "vector" else "abs"

    def value(free: Term) -> Term:
        aimed = make("mul", make("div", make(size, free), make(size, gap)), gap)
        return make("ite", make("eq", make(size, gap), ZERO), free, aimed)

    return _move(variable, value)


def _against_leader(variable: Variable, weights: Symbol, now: Term) -> Move:
    leads = make("le", ranged("maxover", _S, *variable.shape[1], weights(now, _S())), weights(now, _I()))
    return _move(variable, lambda free: make("ite", leads, make("abs", free), make("neg", make("abs", free))))


def _hindsight(statement: Statement) -> Iterator[Move]:
    """A comparator that minimises the linear loss on the whole run, or on each of its halves or quarters."""
    feedback = [v.symbol for v in statement.variables if not v.inside]
    gradients = [s for s in feedback if (s.sort, s.arity, s.random) == ("vector", 1, False)]
    for variable in statement.variables:
        if variable.inside and len(variable.shape) == 1 and gradients and not variable.symbol.random:
            for pieces in (1, 2, 4):
                yield _best_on_blocks(variable, gradients[0], pieces)


def _best_on_blocks(comparator: Variable, gradient: Symbol, pieces: int) -> Move:
    (low, high), domain = comparator.shape[0], comparator.inside
    assert domain
    length = make("ceil", make("div", make("add", make("sub", high, low), ONE), num(pieces)))
    first = make("add", low, make("mul", length, make("floor", make("div", make("sub", _T(), low), length))))
    total = ranged("sum", _S, first, make("min", high, plus(make("add", first, length), -1)), gradient(_S()))
    return _move(comparator, lambda free: make("argmin", domain, total, free))
