"""Terms as functions of a place: the outcome, the indices of a definition, and then the bound variables."""

import math
from collections.abc import Callable
from functools import cache, partial, reduce
from operator import itemgetter
from typing import Any

from verify.language.core.binding import open_binder
from verify.language.core.terms import BINDERS, ELEMENTARY, OVER_OUTCOMES, Symbol, Term, make
from verify.language.evaluation.points import Tree
from verify.recheck.numeric.arithmetic import Arithmetic, CannotTellError, Truth, UndefinedError, every
from verify.recheck.numeric.geometry import Geometry

Place = tuple[int, ...]
Function = Callable[[Place], Any]
Indices = tuple[Symbol, ...]
ENDLESS = 9  # how many values of a range with no end are looked at


class Terms:
    def __init__(self, arithmetic: Arithmetic, tree: Tree, entry: Callable[[Symbol, Place], Any], steps: int):
        self.a, self.tree, self._entry, self._steps = arithmetic, tree, entry, steps
        self.geometry = Geometry(arithmetic, 1)
        self.outcomes = range(len(tree.weights))
        self.function = cache(self._function)
        self._partial_folds: dict[Any, list[Any]] = {}

    def spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise CannotTellError

    def _function(self, term: Term, indices: Indices, choosing: bool = False) -> Function:
        """In `choosing` a branch, numbers that are too close to tell apart count as equal."""
        function = self._built(term, indices, choosing and term.sort == "bool")
        # What lacks one of the indices is the same for all of its values.
        repeats = not term.free.issuperset(indices) and _is_long(term)
        if term.op == "num" or not (
            term.op in BINDERS | OVER_OUTCOMES or repeats or term.free.isdisjoint(indices)
        ):
            return function
        known: dict[Any, Any] = {}
        key_of = _key(term, indices)

        def remembered(place: Place) -> Any:
            if (key := key_of(place)) not in known:
                known[key] = function(place)
            return known[key]

        return remembered

    def _built(self, term: Term, indices: Indices, choosing: bool) -> Function:
        op, symbol = term.op, term.data
        if op == "num":
            value = term.data.numerator if term.sort == "int" else term.data
            return lambda _: value
        if op == "var" and symbol in indices:
            position = 1 + indices.index(symbol)
            return itemgetter(position)
        if op in BINDERS:
            return self._over_range(term, indices, choosing)
        if op == "pow" and term.args[0].op == "norm" and term.args[1].op == "num" and term.args[1].data == 2:
            return self.function(make("dot", *term.args[0].args * 2), indices)
        parts = [
            self.function(arg, indices, arg.sort == "bool" and (choosing or op == "ite")) for arg in term.args
        ]
        if op == "var":
            entry, random = self._entry, symbol.random
            return lambda place: entry(symbol, (place[0] * random, *[self.integer(p(place)) for p in parts]))
        if op == "ite":
            return lambda place: parts[1 if _settled(parts[0](place)) else 2](place)
        if op in ("and", "or", "implies"):
            return partial(_connected, op, parts)
        if op in OVER_OUTCOMES:
            return partial(self._over_outcomes, op, parts)
        operation = self._operation(term, choosing)
        if len(parts) == 2:
            first, second = parts
            return lambda place: operation(first(place), second(place))
        return lambda place: operation(*[part(place) for part in parts])

    def integer(self, value: Any) -> int:
        return value if type(value) is int else self.a.whole(value)

    def _operation(self, term: Term, choosing: bool) -> Callable[..., Any]:
        a, g, op = self.a, self.geometry, term.op
        if op in ("le", "lt", "eq"):
            return partial(self._compared, op, choosing)
        if op in ELEMENTARY:
            return a.sqrt if op == "sqrt" else partial(a.function, op)
        known: dict[str, Callable[..., Any]]
        if term.sort == "vector":
            known = {
                "zero": lambda: (0,) * g.d,
                "add": g.plus,
                "sub": g.minus,
                "neg": partial(g.times, -1),
                "mul": (lambda x, c: g.times(c, x))
                if term.args and term.args[0].sort == "vector"
                else g.times,
                "div": lambda x, c: g.times(a.div(1, c), x),
            }
        else:
            known = {
                **{
                    name: getattr(a, name)
                    for name in ("add", "sub", "mul", "div", "min", "max", "floor", "whole")
                },
                "pow": a.power,
                "abs": abs,
                "neg": lambda x: -x,
                "ceil": lambda x: -a.floor(-x),
                "pi": lambda: +a.mp.pi,
                "not": lambda truth: None if truth is None else not truth,
                "space": lambda: None,
                "dimension": lambda: g.d,
                "coordinate": lambda x, k: g.coordinate(x, self.integer(k)),
            }
        return known.get(op) or getattr(g, op)

    def _compared(self, op: str, choosing: bool, left: Any, right: Any) -> Truth:
        gaps = self.geometry.minus(right, left) if type(left) is tuple else [self.a.sub(right, left)]
        signs = [self.a.sign(gap) or 0 if choosing else self.a.sign(gap) for gap in gaps]
        allowed = {"le": (0, 1), "lt": (1,), "eq": (0,)}[op]
        return every(None if sign is None else sign in allowed for sign in signs)

    def span(self, low: Term | None, high: Term | None, indices: Indices) -> Callable[[Place], range]:
        lowest, highest = (self.function(end, indices) if end else None for end in (low, high))

        def span(place: Place) -> range:
            first = self.integer(lowest(place)) if lowest else -(ENDLESS // 2)
            return range(first, self.integer(highest(place)) + 1 if highest else first + ENDLESS)

        return span

    def _over_range(self, term: Term, indices: Indices, choosing: bool) -> Function:
        opened = open_binder(term, frozenset(indices))
        body = self.function(opened.body, (*indices, opened.index), choosing)
        span = self.span(opened.low, opened.high, indices)

        def for_all(place: Place) -> Truth:
            values = span(place)
            self.spend(max(values.stop - values.start, 0))
            return every([*(body((*place, k)) for k in values), True if opened.high else None])

        a, key_of = self.a, _key(opened.body, indices)
        steps: dict[str, Any] = {"sum": a.add, "prod": a.mul, "maxover": a.max, "minover": a.min}
        step = self.geometry.plus if term.sort == "vector" else steps.get(term.op, max)

        def folded(place: Place) -> Any:
            if not (values := span(place)):
                if term.op not in ("sum", "prod"):
                    raise UndefinedError
                return (0,) * self.geometry.d if term.sort == "vector" else int(term.op == "prod")
            # A sum up to t carries on from the one up to t - 1.
            done = self._partial_folds.setdefault((term.op, body, key_of(place), values.start), [])
            self.spend(max(values.stop - values.start - len(done), 0))
            for k in values[len(done) :]:
                value = body((*place, k))
                if len(done) == k - values.start:
                    done.append(step(done[-1], value) if done else value)
            return done[len(values) - 1]

        return for_all if term.op == "forall" else folded

    def _over_outcomes(self, op: str, parts: list[Function], place: Place) -> Any:
        time = self.integer(parts[1](place)) if op in ("given", "measurable") else -math.inf
        size = math.prod(branches for when, branches in self.tree.splits if when > time)
        first = place[0] - place[0] % size
        block = self.outcomes[first : first + size] if op == "given" else self.outcomes
        self.spend(len(block))
        values = [parts[0]((outcome, *place[1:])) for outcome in block]
        if op in ("surely", "integrable"):
            return op == "integrable" or every(values)
        if op == "measurable":
            return every(self._same(value, values[k - k % size]) for k, value in enumerate(values))
        weights = self.tree.weights[block.start : block.stop]
        total = reduce(self.a.add, weights)
        chances = tuple(self.a.div(weight, total) for weight in weights)
        if type(values[0]) is tuple:
            return tuple(self.geometry.dot(chances, column) for column in zip(*values, strict=True))
        return self.geometry.dot(chances, tuple(values))

    def _same(self, a: Any, b: Any) -> Truth:
        """The same computation on the same data gives the same digits."""
        return None if a is None or b is None else a == b or self._compared("eq", False, a, b)


def _key(term: Term, indices: Indices) -> Callable[[Place], Any]:
    positions = [0] * term.random + [k for k, index in enumerate(indices, 1) if index in term.free]
    return itemgetter(*positions) if positions else lambda _: ()


def _is_long(term: Term) -> bool:
    return term.op != "var" and any(arg.args for arg in term.args)


def _settled(truth: Truth) -> bool:
    if truth is None:
        raise CannotTellError
    return truth


def _connected(op: str, parts: list[Function], place: Place) -> Truth:
    """From left to right, stopping early."""
    decisive, doubt = op != "and", False
    for position, part in enumerate(parts):
        try:
            truth = part(place)
        except UndefinedError:
            if doubt:
                raise CannotTellError from None
            raise
        if truth is None:
            doubt = True
        elif truth == (decisive and not (op == "implies" and position == 0)):
            return decisive
    return None if doubt else not decisive
