"""Equations read as rules for computing entries, and the other term shapes that both evaluators know."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from verify.language.core.definitions import Clause, Definition
from verify.language.core.terms import Symbol, Term, fits, make, split_offset

# Stands in a predicate for the value that `threshold` asks for.
UNKNOWN = Symbol("#threshold", "real")()
_ROOT = Symbol("#root", "vector")()


def threshold(predicate: Term) -> Term:
    """The tightest value of UNKNOWN that is known to make the predicate true.

    The predicate is one about losses, or `surely(a <= b)` with UNKNOWN as one side.
    """
    return make("ite", predicate, UNKNOWN, UNKNOWN)


def root(loss: Term, pull: Term, target: Term) -> Term:
    """The vector x at which pull*x + grad(loss, x) is the target; undefined where none is found."""
    equation = make("eq", make("add", make("mul", pull, _ROOT), make("grad", loss, _ROOT)), target)
    return make("ite", equation, _ROOT, _ROOT)


def root_arguments(term: Term) -> tuple[Term, Term, Term] | None:
    if term.op != "ite" or term.args[1] != _ROOT:
        return None
    (pulled, gradient), target = term.args[0].args[0].args, term.args[0].args[1]
    return gradient.args[0], pulled.args[0], target


def is_threshold(term: Term) -> bool:
    return term.op == "ite" and term.args[1] == UNKNOWN


def limits(forall: Term) -> tuple[Term | None, Term | None, Term]:
    """The first and last value of a `forall` and its body, all three still under the binder."""
    body, index = forall.args[0], make("bound", data=0)
    if body.op == "implies":
        guard = body.args[0]
        above, *below = guard.args if guard.op == "and" and len(guard.args) == 2 else (guard,)
        if above.op == "le" and above.args[1] == index and _is_limit(above.args[0]):
            if not below:
                return above.args[0], None, body.args[1]
            if below[0].op == "le" and below[0].args[0] == index and _is_limit(below[0].args[1]):
                return above.args[0], below[0].args[1], body.args[1]
    return None, None, body


def _is_limit(term: Term) -> bool:
    """A real number in its place makes an ordinary guard."""
    return term.sort == "int" and not term.loose & 1


@dataclass(frozen=True)
class Rule:
    """`left = body` under nested binders. Each index of `left` is closed, or one of them plus a literal."""

    left: Term
    body: Term
    ranges: tuple[tuple[Term, Term | None], ...]
    places: tuple[tuple[int, int] | Term, ...]  # (which binder, offset), or the closed index

    @property
    def symbol(self) -> Symbol:
        symbol: Symbol = self.left.data
        return symbol

    @property
    def reads(self) -> frozenset[Symbol]:
        ends = [end for span in self.ranges for end in span if end]
        return self.body.free.union(*(term.free for term in (*ends, *self.left.args)))


def rules_in(fact: Term, ranges: tuple[tuple[Term, Term | None], ...] = ()) -> Iterator[Rule]:
    """Each way to read an equation that the fact asserts as a rule, the left side first."""
    if fact.op in ("and", "surely"):
        for part in fact.args:
            yield from rules_in(part, ranges)
    elif fact.op == "forall":
        low, high, body = limits(fact)
        if low:
            yield from rules_in(body, (*ranges, (low, high)))
    elif fact.op == "eq":
        for left, body in (fact.args, fact.args[::-1]):
            if left.op != "var" or not fits(body.sort, left.sort) or (body.random and not left.data.random):
                continue
            places: list[tuple[int, int] | Term] = []
            for index in left.args:
                base, offset = split_offset(index)
                places.append((len(ranges) - 1 - base.data, offset) if base and base.op == "bound" else index)
            binders = sorted(place[0] for place in places if isinstance(place, tuple))
            closed = not any(place.loose or place.random for place in places if isinstance(place, Term))
            if closed and binders == list(range(len(ranges))):
                yield Rule(left, body, ranges, tuple(places))


def rules_of(definitions: Iterable[Definition]) -> dict[Symbol, list[Rule]]:
    return {each.symbol: [_rule_of(clause) for clause in each.clauses] for each in definitions}


@cache
def _rule_of(clause: Clause) -> Rule:
    return next(rules_in(clause.fact))


def reachable(start: Iterable[Symbol], reads: Mapping[Symbol, Iterable[Symbol]]) -> set[Symbol]:
    """These symbols and all that they read, directly or not."""
    found, waiting = set(), list(start)
    while waiting:
        symbol = waiting.pop()
        if symbol not in found:
            found.add(symbol)
            waiting.extend(reads.get(symbol, ()))
    return found


def readings(rules: Mapping[Symbol, list[Rule]]) -> dict[Symbol, frozenset[Symbol]]:
    return {symbol: frozenset().union(*(rule.reads for rule in own)) for symbol, own in rules.items()}
