"""Binding and substitution, free of capture for bound variables and for the implicit outcome."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

from verify.language.core.terms import (
    BINDERS,
    OVER_OUTCOMES,
    Symbol,
    Term,
    TermError,
    between,
    binds,
    fits,
    make,
)

_Visit = Callable[[Term, int, bool], Term | None]


@dataclass(frozen=True)
class Family:
    """What replaces a symbol: `body`, with `indices` standing for the symbol's indices."""

    indices: tuple[Symbol, ...]
    body: Term


@dataclass(frozen=True)
class Opened:
    """A binder with a free symbol in place of its bound variable. A missing limit is None."""

    index: Symbol
    low: Term | None
    high: Term | None
    body: Term


def _transform(term: Term, visit: _Visit) -> Term:
    """Rebuild top down. `visit(node, binders above, under an expectation)` returns None to descend."""
    return _walk(term, 0, False, visit, {})


def _walk(
    node: Term, depth: int, averaged: bool, visit: _Visit, done: dict[tuple[int, int, bool], Term]
) -> Term:
    key = (id(node), depth, averaged)
    result = done.get(key) or visit(node, depth, averaged)
    if result is None:
        op = node.op
        args: list[Term] = []
        averaged, is_binder = averaged or op in OVER_OUTCOMES, op in BINDERS
        for arg in node.args:
            args.append(_walk(arg, depth + (is_binder and binds(op, len(args))), averaged, visit, done))
        result = make(op, *args, data=node.data, hint=node.hint)
    done[key] = result
    return result


def _uncaptured(value: Term, averaged: bool) -> Term:
    if averaged and value.random:
        raise TermError(f"the random {value!r} cannot replace a fixed quantity under an expectation")
    return value


def shift(term: Term, by: int) -> Term:
    """Move a term under `by` more binders (or out of one that it does not mention)."""

    def visit(node: Term, depth: int, _averaged: bool) -> Term | None:
        if not node.loose >> depth:
            return node
        return make("bound", data=node.data + by) if node.op == "bound" else None

    return _transform(term, visit) if by and term.loose else term


def abstract(index: Symbol, body: Term) -> Term:
    """The body of a binder over `index`."""
    if index.sort != "int" or index.arity or index.random or body.loose:
        raise TermError(f"{index.name} is not an integer that can be bound")
    return _abstract(index, body, 0, id(body))


@cache
def _abstract(index: Symbol, node: Term, depth: int, _as_written: int) -> Term:
    if index not in node.free:
        return node
    if node.data == index:
        return make("bound", data=depth)
    args = enumerate(node.args)
    return node.with_args([_abstract(index, arg, depth + binds(node.op, k), id(arg)) for k, arg in args])


def body_at(binder: Term, value: Term) -> Term:
    """The body of a binder at one value of its variable."""
    return _body_at(binder, value, id(binder), id(value))


@cache
def _body_at(binder: Term, value: Term, *_as_written: int) -> Term:
    if value.sort != "int" or value.loose or binder.loose:
        raise TermError(f"{value!r} is not an integer")

    def visit(node: Term, depth: int, averaged: bool) -> Term | None:
        if not node.loose >> depth:
            return node
        return _uncaptured(value, averaged) if node.op == "bound" else None

    return _transform(binder.args[-1], visit)


def substitute(term: Term, values: Mapping[Symbol, Family]) -> Term:
    """Replace symbols, all at once."""
    for symbol, family in values.items():
        plain = all(i == Symbol(i.name, "int") for i in family.indices)
        if len(set(family.indices)) != symbol.arity or len(family.indices) != symbol.arity or not plain:
            raise TermError(f"{symbol.name} takes {symbol.arity} indices")
        if not fits(family.body.sort, symbol.sort) or family.body.loose:
            raise TermError(f"{symbol.name} is {symbol.sort}, but {family.body!r} is {family.body.sort}")
    changed = {s: f for s, f in values.items() if s in term.free and f.body != s(*(i() for i in f.indices))}
    return _substitute(term, changed, False)


def _substitute(term: Term, values: Mapping[Symbol, Family], outer: bool) -> Term:
    replaced = frozenset(values)

    def visit(node: Term, _depth: int, averaged: bool) -> Term | None:
        if node.free.isdisjoint(replaced):
            return node
        if node.op != "var" or node.data not in values:
            return None
        family, averaged = values[node.data], averaged or outer
        body = family.body if node.data.random else _uncaptured(family.body, averaged)
        indices = [_substitute(arg, values, averaged) for arg in node.args]
        return _fill(body, dict(zip(family.indices, indices, strict=True))) if indices else body

    return _transform(term, visit)


def _fill(body: Term, indices: Mapping[Symbol, Term]) -> Term:
    def visit(node: Term, depth: int, averaged: bool) -> Term | None:
        if node.free.isdisjoint(indices):
            return node
        if node.op == "var" and node.data in indices:
            return shift(_uncaptured(indices[node.data], averaged), depth)
        return None

    return _transform(body, visit)


def assign(term: Term, values: Mapping[Symbol, Term]) -> Term:
    """Replace symbols without indices."""
    return substitute(term, {symbol: Family((), value) for symbol, value in values.items()})


def replace(term: Term, old: Term, new: Term, *, in_every_outcome: bool) -> Term:
    """Replace each occurrence of `old`; under an expectation only if they agree `in_every_outcome`."""

    def visit(node: Term, _depth: int, averaged: bool) -> Term | None:
        if (averaged and not in_every_outcome) or not old.free <= node.free:
            return node
        return new if node == old else None

    return _transform(term, visit)


def forall(index: Symbol, body: Term) -> Term:
    return make("forall", abstract(index, body), hint=written_name(index))


def for_range(index: Symbol, low: Term, high: Term | None, body: Term) -> Term:
    return forall(index, make("implies", between(low, index(), high), body))


def ranged(op: str, index: Symbol, low: Term, high: Term, body: Term) -> Term:
    return make(op, low, high, abstract(index, body), hint=written_name(index))


def written_name(symbol: Symbol) -> str:
    """The name without the suffix that keeps it apart from others."""
    return symbol.name.partition("#")[0]


def fresh(name: str, taken: frozenset[Symbol] | set[Symbol]) -> Symbol:
    names = {symbol.name for symbol in taken}
    suffix = 0
    candidate = name
    while candidate in names:
        suffix += 1
        candidate = f"{name}#{suffix}"
    return Symbol(candidate, "int")


def open_binder(binder: Term, taken: frozenset[Symbol] = frozenset()) -> Opened:
    """Open a sum, product, extremum or `forall`, whose integer limits are split off its body."""
    return _open(binder, fresh(binder.hint or "k", binder.free | taken), id(binder))


@cache
def _open(binder: Term, index: Symbol, _as_written: int) -> Opened:
    body = body_at(binder, index())
    if binder.op != "forall":
        return Opened(index, binder.args[0], binder.args[1], body)
    if body.op == "implies":
        guard = body.args[0]
        limits = guard.args if guard.op == "and" and len(guard.args) == 2 else (guard,)
        if all(limit.op == "le" and limit.args[0].sort == limit.args[1].sort == "int" for limit in limits):
            low, high = limits[0].args[0], limits[1].args[1] if len(limits) == 2 else None
            if guard == between(low, index(), high) and index not in low.free | (high or low).free:
                return Opened(index, low, high, body.args[1])
    return Opened(index, None, None, body)
