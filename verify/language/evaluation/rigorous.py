"""Terms as functions that compute rigorously at one point.

A function takes a place: the outcome, then the value of each bound variable from the outermost in. It
raises Undefined exactly where `definedness` has a false condition, and Undecided where it cannot tell.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, reduce
from operator import itemgetter
from typing import Any

from verify.language.core.terms import (
    BINDERS,
    OVER_OUTCOMES,
    RANGED,
    Symbol,
    Term,
    num,
    split_offset,
    subterms,
)
from verify.language.evaluation import geometry as g
from verify.language.evaluation import numbers as n
from verify.language.evaluation.losses import Function
from verify.language.evaluation.operations import FOLDS, THRESHOLDS, operation
from verify.language.evaluation.points import Tree, block_size
from verify.language.evaluation.rules import UNKNOWN, is_threshold, limits, root_arguments

Place = tuple[int, ...]
Compiled = Callable[[Place], Any]
TOP: Place = (0,)
WINDOW = 8  # how many values are tried where a range has no end
_MISSING = object()


class OutOfSteps(Exception):
    """The point needs more work than was allowed."""


class Evaluator(ABC):
    def __init__(self, tree: Tree, steps: int) -> None:
        self.steps_left = steps
        self.outcomes = range(len(tree.weights))
        self._splits = tree.splits
        self._weights = [n.exact(weight) for weight in tree.weights]
        self._compiled: dict[Term, Compiled] = {}
        self._integers: dict[Term, Compiled] = {}
        self._hoisted: dict[Term, Compiled] = {}
        self._memories: list[tuple[frozenset[Symbol], dict[Any, Any]]] = []
        self._prefixes: dict[tuple[str, Term], dict[Any, list[Any]]] = {}
        self.remembered: set[Term] = set()  # terms that must give the same object each time

    @property
    @abstractmethod
    def dimension(self) -> int: ...

    @abstractmethod
    def reader(self, symbol: Symbol) -> Callable[[Place], Any]:
        """A function from (outcome, *indices) to the entry."""

    def close(self) -> None:
        """Drop the functions that refer back to this, so that its values go without a scan for garbage."""
        for functions in (self._compiled, self._integers, self._hoisted):
            functions.clear()

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise OutOfSteps

    def value(self, term: Term, place: Place = TOP) -> Any:
        return self.compile(term)(place)

    def forget(self, symbol: Symbol) -> None:
        """Drop the remembered values of terms that mention the symbol."""
        for free, memory in self._memories:
            if symbol in free:
                memory.clear()

    def compile(self, term: Term) -> Compiled:
        function = self._compiled.get(term)
        if function is None:
            function = self._build(term)
            costly = term.op in BINDERS or term.op in OVER_OUTCOMES or not term.loose
            if (costly and term.op != "num") or term in self.remembered:
                function = self._remembering(term, function)
            self._compiled[term] = function
        return function

    def integer(self, term: Term) -> Compiled:
        function = self._integers.get(term)
        if function is None:
            function = self._integers[term] = self._as_integer(term)
        return function

    def _as_integer(self, term: Term) -> Compiled:
        if counter := _counter(term):
            position, offset = counter
            return lambda place: place[position] + offset
        function = self.compile(term)
        if term.op == "num":
            return function
        return self._memoised(term, lambda place: n.whole(function(place)))

    def span(self, low: Term | None, high: Term | None, place: Place) -> range:
        """The values of a `forall`, or the first few if they have no end."""
        first = self.integer(low)((*place, 0)) if low else -WINDOW // 2
        last = self.integer(high)((*place, 0)) if high else first + WINDOW
        self.spend(max(last - first + 1, 0))
        return range(first, last + 1)

    def _memory(self, term: Term) -> dict[Any, Any]:
        self._memories.append((term.free, {}))
        return self._memories[-1][1]

    def _remembering(self, term: Term, function: Compiled) -> Compiled:
        return self._memoised(term, lambda place: n.bounded(function(place)))

    def _memoised(self, term: Term, function: Compiled) -> Compiled:
        memory = self._memory(term)
        if not term.loose and not term.random:
            return lambda place: memory[None] if memory else memory.setdefault(None, function(place))
        key_of = _key(term.loose, term.random)

        def memoised(place: Place) -> Any:
            key = key_of(place)
            value = memory.get(key, _MISSING)
            if value is _MISSING:
                value = memory[key] = function(place)
            return value

        return memoised

    def _build(self, term: Term) -> Compiled:
        op, args = term.op, term.args
        if op == "num":
            number = n.exact(term.data)
            return lambda _: number
        if op == "bound":
            return itemgetter(-1 - term.data)
        if op == "zero":
            return lambda _: (0,) * self.dimension
        if op in ("space", "dimension"):
            return lambda _: g.Space(self.dimension) if op == "space" else self.dimension
        if arguments := root_arguments(term):
            loss, pull, target = map(self.compile, arguments)
            return lambda place: loss(place).root(pull(place), target(place))
        if op == "var":
            return self._variable(term)
        if op in RANGED:
            return self._fold(term)
        if op == "forall":
            return self._forall(term)
        if op in OVER_OUTCOMES:
            return self._over_outcomes(term)
        if op in ("and", "or", "implies"):
            return self._connective(term)
        if op == "ite":
            if is_threshold(term):
                return self._threshold(args[0])
            return _choice(*[self._part(term, arg) for arg in args])
        if op == "pow" and args[1] == num(2) and args[0].op in ("norm", "sqrt"):
            return self._square(args[0])
        apply, parts = operation(term), [self._part(term, arg) for arg in args]
        match parts:
            case [first, _] if args[1].op == "num" and args[0] != args[1]:
                number = parts[1](TOP)
                return lambda place: apply(first(place), number)
            case [only]:
                return lambda place: apply(only(place))
            case [first, second] if args[0] != args[1]:
                return lambda place: apply(first(place), second(place))
            case [both, _]:
                return lambda place: apply(value := both(place), value)
        return lambda place: apply(*[part(place) for part in parts])

    def _part(self, whole: Term, part: Term) -> Compiled:
        """A long part that lacks an index of the whole is computed once for all values of that index."""
        if part.loose in (0, whole.loose) or not _is_long(part):
            return self.compile(part)
        function = self._hoisted.get(part)
        if function is None:
            function = self._hoisted[part] = self._memoised(part, self.compile(part))
        return function

    def _variable(self, term: Term) -> Compiled:
        read, random = self.reader(term.data), term.data.random
        match [_counter(arg) for arg in term.args]:
            case [(k, offset)]:
                return lambda place: read((place[0] if random else 0, place[k] + offset))
            case [(j, down), (k, across)]:
                return lambda place: read((place[0] if random else 0, place[j] + down, place[k] + across))
        indices = [self.integer(arg) for arg in term.args]
        if len(indices) == 1:
            (index,) = indices
            return lambda place: read((place[0] if random else 0, index(place)))
        if len(indices) == 2:
            row, column = indices
            return lambda place: read((place[0] if random else 0, row(place), column(place)))
        return lambda place: read((place[0] if random else 0, *[index(place) for index in indices]))

    def _square(self, root: Term) -> Compiled:
        """Without the root, a rational stays exact."""
        inner = self.compile(root.args[0])
        if root.op == "norm":
            return lambda place: g.dot(vector := inner(place), vector)

        def radicand(place: Place) -> Any:
            n.sqrt(value := inner(place))
            return value

        return radicand

    def _fold(self, term: Term) -> Compiled:
        low, high, body = self.integer(term.args[0]), self.integer(term.args[1]), self.compile(term.args[2])
        combine, empty = (g.add, ()) if term.sort == "vector" else FOLDS[term.op]
        # Folds that differ only in their last index share their partial results.
        prefixes = self._prefixes.setdefault((term.op, term.args[2]), self._memory(term.args[2]))
        key_of = _key(term.args[2].loose >> 1, term.args[2].random)

        def fold(place: Place) -> Any:
            first, last = low(place), high(place)
            if last < first:
                if empty is None:
                    raise n.Undefined("a maximum or minimum over an empty range")
                return (0,) * self.dimension if empty == () else empty
            done = prefixes.setdefault((key_of(place), first), [])
            self.spend(max(last - first + 1 - len(done), 0))
            for index in range(first + len(done), last + 1):
                value = body((*place, index))
                if len(done) == index - first:
                    done.append(n.bounded(combine(done[-1], value)) if done else value)
            return done[last - first]

        return fold

    def _forall(self, term: Term) -> Compiled:
        low, high, inner = limits(term)
        body = self.compile(inner)

        def forall(place: Place) -> n.Truth:
            truth = n.every([body((*place, index)) for index in self.span(low, high, place)])
            return None if truth and high is None else truth

        return forall

    def _connective(self, term: Term) -> Compiled:
        parts = [self.compile(arg) for arg in term.args]
        if term.op == "implies":
            premise = parts[0]
            parts[0] = lambda place: n.negation(premise(place))
        decisive = term.op != "and"

        def connective(place: Place) -> n.Truth:
            result: n.Truth = not decisive
            for part in parts:
                truth = _perhaps_reached(part, place) if result is None else part(place)
                if truth is None:
                    result = None
                elif truth == decisive:
                    return decisive
            return result

        return connective

    def _in_each_outcome(self, term: Term) -> Callable[[Place], list[Any]]:
        inner, memory, key_of = self.compile(term), self._memory(term), _key(term.loose, False)

        def values(place: Place) -> list[Any]:
            key = key_of(place)
            if key not in memory:
                self.spend(len(self.outcomes))
                memory[key] = [inner((outcome, *place[1:])) for outcome in self.outcomes]
            found: list[Any] = memory[key]
            return found

        return values

    def _over_outcomes(self, term: Term) -> Compiled:
        values = self._in_each_outcome(term.args[0])
        if term.op == "surely":
            return lambda place: n.every(values(place))
        if term.op == "integrable":
            return lambda place: bool(values(place))
        if term.op == "expect":
            return lambda place: self._mean(values(place), 0, len(self.outcomes))
        time = self.integer(term.args[1])
        means: dict[Any, Any] = self._memory(term)
        key_of = _key(term.loose, False)

        def given(place: Place) -> Any:
            size = block_size(self._splits, time(place))
            key = (key_of(place), start := place[0] - place[0] % size)
            if key not in means:
                means[key] = self._mean(values(place), start, size)
            return means[key]

        def measurable(place: Place) -> n.Truth:
            each, size = values(place), block_size(self._splits, time(place))
            return n.every([_same(value, each[k - k % size]) for k, value in enumerate(each)])

        return given if term.op == "given" else measurable

    def _mean(self, values: list[Any], start: int, size: int) -> Any:
        values, weights = values[start : start + size], self._weights[start : start + size]
        if all(value is values[0] for value in values):
            return values[0]
        chances = g.scale(n.divide(1, sum(weights)), tuple(weights))
        if type(values[0]) is tuple:
            return tuple(g.dot(chances, column) for column in zip(*values, strict=True))
        return g.dot(chances, tuple(values))

    def _threshold(self, predicate: Term) -> Compiled:
        if predicate.op == "surely":
            left, right = predicate.args[0].args
            values = self._in_each_outcome(left if right == UNKNOWN else right)
            return lambda place: reduce(n.maximum if right == UNKNOWN else n.minimum, values(place))
        parts = [self.compile(arg) for arg in predicate.args[:-1]]
        return lambda place: THRESHOLDS[predicate.op](*[part(place) for part in parts])


@cache
def _is_long(term: Term) -> bool:
    return term.op not in BINDERS and term.op != "var" and sum(bool(part.args) for part in subterms(term)) > 1


@cache
def _counter(index: Term) -> tuple[int, int] | None:
    """Of a bound variable plus a literal: where it stands in a place, and the literal."""
    base, offset = split_offset(index)
    return (-1 - base.data, offset) if base and base.op == "bound" else None


@cache
def _key(loose: int, random: bool) -> Callable[[Place], Any]:
    """The part of a place that a term depends on."""
    positions = [0] * random + [-1 - k for k in range(loose.bit_length()) if loose >> k & 1]
    return itemgetter(*positions) if positions else lambda _: None


def _same(a: Any, b: Any) -> n.Truth:
    if a is None or b is None:
        return None
    if isinstance(a, bool):
        return bool(a == b)
    if isinstance(a, g.Domain | g.Space | Function):
        return a is b or None
    return n.eq(a, b)


def _perhaps_reached(function: Compiled, place: Place) -> Any:
    try:
        return function(place)
    except n.Undefined:
        raise n.Undecided from None


def _choice(test: Compiled, then: Compiled, otherwise: Compiled) -> Compiled:
    def choice(place: Place) -> Any:
        truth = test(place)
        if truth is None:
            return n.either(_perhaps_reached(then, place), _perhaps_reached(otherwise, place))
        return then(place) if truth else otherwise(place)

    return choice
