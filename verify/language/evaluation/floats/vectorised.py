"""Terms as functions over a batch of float points, with an array axis for each bound variable."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from verify.language.core.binding import shift
from verify.language.core.terms import (
    ABOUT_LOSSES,
    BINDERS,
    OVER_OUTCOMES,
    SPACE,
    ZERO,
    Symbol,
    Term,
    make,
    num,
    split_offset,
    subterms,
)
from verify.language.evaluation.floats import arrays, losses
from verify.language.evaluation.floats.arrays import OPERATIONS, TINY, TOLERANCE, Array, constant
from verify.language.evaluation.floats.tables import FOLDS, Axes, at_time, fold, hull, slicer
from verify.language.evaluation.points import block_size
from verify.language.evaluation.rigorous import WINDOW
from verify.language.evaluation.rules import UNKNOWN, is_threshold, limits, root_arguments

if TYPE_CHECKING:
    from verify.language.evaluation.floats.batch import Batch

Vectorised = Callable[["Batch", Axes], Array]
_ZERO, _ONE = np.array(0.0), np.array(1.0)
_ARITHMETIC = ("add", "sub", "mul", "div", "min", "max")


@dataclass(frozen=True)
class Scope:
    depth: int = 0  # binders in sight
    graded: bool = True  # whether a formula's value matters, or only its sign
    stepping: frozenset[Symbol] = frozenset()  # the recurrences being stepped, with time as the first binder
    rule_depth: int = 0
    snapping: bool = False  # whether a difference that is only rounding noise becomes zero


@cache
def weight(term: Term) -> int:
    """About how many array operations the term takes, the bodies of its binders aside."""
    return (
        3 if term.op in BINDERS else 1 + sum(weight(arg) for arg in term.args if arg.loose or not term.loose)
    )


def vectorise(term: Term, scope: Scope) -> Vectorised:
    if not term.loose and term.free.isdisjoint(scope.stepping):
        return _vectorise(term, Scope(graded=scope.graded or term.sort != "bool"))
    return _vectorise(term, scope)


@cache
def _vectorise(term: Term, scope: Scope) -> Vectorised:
    if term.op == "num":
        number = constant(_as_float(term))
        return lambda batch, axes: number
    if scope.stepping and scope.depth == scope.rule_depth and term.free.isdisjoint(scope.stepping):
        return _for_all_time(
            vectorise(term, replace(scope, stepping=frozenset(), rule_depth=0, snapping=False))
        )
    function = _build(term, scope)
    if term.loose or scope.stepping:
        return function

    def once(batch: Batch, _: Axes) -> Array:
        value = batch.known.get(once)
        if value is None:
            value = batch.known[once] = function(batch, ())
            batch.spend(1, value.size)
        return value

    return once


def _as_float(number: Term) -> float:
    return float(number.data) if abs(number.data) < 1e308 else math.inf * (1 if number.data > 0 else -1)


def _for_all_time(function: Vectorised) -> Vectorised:
    """What a recurrence needs from outside itself is computed ahead, and only sliced at each step."""

    def at_this_step(batch: Batch, axes: Axes) -> Array:
        whole = batch.all_time
        value = batch.known.get(key := (function, whole))
        if value is None:
            value = batch.known[key] = function(batch, whole)
        return at_time(value, axes[0].first - whole[0].first)

    return at_this_step


def _build(term: Term, scope: Scope) -> Vectorised:
    op, args = term.op, term.args
    if op == "bound":
        level = scope.depth - 1 - term.data
        return lambda batch, axes: axes[level].values(level)
    if op == "zero":
        return lambda batch, axes: np.zeros((batch.dimension, 1, 1))
    if op == "dimension":
        return lambda batch, axes: constant(batch.dimension)
    if op in ABOUT_LOSSES:
        return _about_losses(term, scope)
    if arguments := root_arguments(term):
        given = [vectorise(arg, scope) for arg in arguments]
        return lambda batch, axes: losses.root(*[part(batch, axes) for part in given])
    if op == "var":
        return _variable(term, scope)
    if op in BINDERS:
        return _binder(term, scope)
    if op in ("le", "lt", "eq"):
        return _comparison(term, scope)
    if op == "ite":
        return _threshold(args[0], scope) if is_threshold(term) else _choice(term, scope)
    parts = [vectorise(arg, scope) for arg in args]
    if op in OVER_OUTCOMES:
        return _over_outcomes(term, parts)
    if any(arg.sort == "domain" for arg in args):
        return lambda batch, axes: getattr(batch.domains, op)(*[part(batch, axes) for part in parts])
    apply = _operation(term, scope)
    match parts:
        case [only]:
            return lambda batch, axes: apply(only(batch, axes))
        # NumPy takes a quicker path for a number without axes.
        case [first, _] if op in _ARITHMETIC and args[1].op == "num":
            right = np.array(_as_float(args[1]))
            return lambda batch, axes: apply(first(batch, axes), right)
        case [_, second] if op in _ARITHMETIC and args[0].op == "num":
            left = np.array(_as_float(args[0]))
            return lambda batch, axes: apply(left, second(batch, axes))
        case [first, second]:
            return lambda batch, axes: apply(first(batch, axes), second(batch, axes))
    return lambda batch, axes: apply(*[part(batch, axes) for part in parts])


def _operation(term: Term, scope: Scope) -> Callable[..., Any]:
    if term.op in ("and", "or", "implies"):
        return _connective(term.op)
    if term.op == "sub" and scope.snapping and term.sort != "int":
        return arrays.snapped_difference
    if term.op == "div" and term.args[1].op == "num" and abs(term.args[1].data) > TINY:
        return np.divide
    if term.op == "pow" and term.args[1].op == "num" and term.args[1].data > 0:
        return (lambda a, _: a * a) if term.args[1] == num(2) else np.power
    return losses.OPERATIONS.get(term.op) or OPERATIONS[term.op]


def _connective(op: str) -> Callable[..., Array]:
    if op == "implies":
        return lambda premise, conclusion: -arrays.conjunction(premise, -conclusion)
    if op == "and":
        return lambda *parts: reduce(arrays.conjunction, parts or [constant(-1)])
    return lambda *parts: -reduce(arrays.conjunction, [-part for part in parts] or [constant(-1)])


def _variable(term: Term, scope: Scope) -> Vectorised:
    symbol, indices = term.data, [vectorise(arg, scope) for arg in term.args]
    if not indices:
        return lambda batch, axes: batch.table(symbol).array
    places = [
        (scope.depth - 1 - base.data, offset) if base and base.op == "bound" else None
        for base, offset in map(split_offset, term.args)
    ]
    levels = [place[0] for place in places if place]
    others = [index for index, place in zip(indices, places, strict=True) if not place]
    view = slicer(places) if levels == sorted(set(levels)) else None

    def gathered(batch: Batch, axes: Axes) -> Array:
        return batch.table(symbol).gather([index(batch, axes) for index in indices])

    if not view:
        return gathered

    def viewed(batch: Batch, axes: Axes) -> Array:
        found = view(batch.table(symbol), axes, ())
        return gathered(batch, axes) if found is None else found

    def partly_fixed(batch: Batch, axes: Axes) -> Array:
        table, fixed, found = batch.table(symbol), [index(batch, axes) for index in others], None
        if all(each.size == 1 and math.isfinite(each.item()) for each in fixed):
            found = view(table, axes, [int(each.item()) for each in fixed])
        return gathered(batch, axes) if found is None else found

    return partly_fixed if others else viewed


def limit_functions(low: Term | None, high: Term | None, scope: Scope) -> tuple[Vectorised, Vectorised]:
    """For the limits of a `forall`, which stand under its binder. `scope` is the one outside it."""
    first = vectorise(shift(low, -1) if low else num(-WINDOW // 2), scope)
    if high:
        return first, vectorise(shift(high, -1), scope)
    return first, lambda batch, axes: first(batch, axes) + WINDOW


def _binder(term: Term, scope: Scope) -> Vectorised:
    if term.op == "forall":
        *ends, inner = limits(term)
        low, high = limit_functions(ends[0], ends[1], scope)
    else:
        low, high, inner = vectorise(term.args[0], scope), vectorise(term.args[1], scope), term.args[2]
    assert inner
    level, cost = scope.depth, weight(inner) + 3
    body = vectorise(inner, replace(scope, depth=level + 1))
    read = [level - k for k in range(1, level + 1) if inner.loose >> k & 1]

    def folded(batch: Batch, axes: Axes) -> Array:
        first, last = low(batch, axes), high(batch, axes)
        axis = hull(first, last)
        if not axis.length:
            empty = np.full((batch.dimension if term.sort == "vector" else 1, 1, 1), FOLDS[term.op][2])
            return np.where(np.isnan(first + last), np.nan, empty)
        entries = axis.length
        for k in read:
            entries *= axes[k].length
        batch.admit(entries, inner)
        values = body(batch, (*axes, axis))
        batch.spend(cost, max(values.size, axis.length))
        return fold(term.op, values, first, last, axis, level, batch.most_elements)

    return folded


@cache
def _magnitude(term: Term, deep: bool) -> Term:
    """The size that rounding errors in the term are proportional to."""
    inner = [_magnitude(arg, deep) for arg in term.args if arg.sort in ("int", "real", "vector")]
    if term.op in ("add", "sub") and not _never_negative(term):
        return make("add", *inner)
    if deep and term.op in ("mul", "dot"):
        return make("mul", *inner)
    if deep and term.op == "grad":  # which is small only by cancellation
        return make("add", make("norm", term), make("norm", make("grad", term.args[0], make("zero"))))
    if deep and term.op in ("expect", "given", "sum"):
        body = 2 * (term.op == "sum")
        return term.with_args([inner[k] if k == body else arg for k, arg in enumerate(term.args)])
    return make("norm" if term.sort == "vector" else "abs", term)


def _never_negative(term: Term) -> bool:
    if term.op == "pow":
        return term.args[1].op == "num" and term.args[1].data % 2 == 0
    return all(map(_never_negative, term.args)) if term.op == "add" else term.op in ("abs", "norm", "sqrt")


def _comparison(term: Term, scope: Scope) -> Vectorised:
    op, (left, right) = term.op, term.args
    first, second = vectorise(left, scope), vectorise(right, scope)
    zero = ZERO in term.args or "zero" in (left.op, right.op)
    if not scope.graded:
        if op == "eq" and right == ZERO and left.op == "var":
            return lambda batch, axes: np.abs(first(batch, axes)) - TINY
        slack = -1 if op == "lt" else 1
        relative, absolute = np.array(slack * TOLERANCE), np.array(slack * TINY)

        def test(batch: Batch, axes: Axes) -> Any:
            a, b = first(batch, axes), second(batch, axes)
            excess = arrays.norm(a - b) if op == "eq" else a - b
            return excess - (relative * arrays.norm(b) + absolute)

        return test
    magnitudes = [_magnitude(side, zero or op == "eq") for side in term.args]
    whole = [each.args == (side,) for each, side in zip(magnitudes, term.args, strict=True)]
    size_a, size_b = (
        None if plain else vectorise(m, scope) for m, plain in zip(magnitudes, whole, strict=True)
    )
    cancels = any(part.op in ("add", "sub", "sum", "expect") for m in magnitudes for part in subterms(m))
    padded = zero and (all(whole) or not cancels)

    def compare(batch: Batch, axes: Axes) -> Array:
        a, b = first(batch, axes), second(batch, axes)
        size = size_a(batch, axes) if size_a else arrays.norm(a)
        size = size + (other := size_b(batch, axes) if size_b else arrays.norm(b))
        unit = size + _ONE if padded else size if zero or op == "eq" else np.abs(b) if size_b else other
        return arrays.violation(op, arrays.norm(a - b) if op == "eq" else a - b, size, unit, batch.tie)

    return compare


def _choice(term: Term, scope: Scope) -> Vectorised:
    test = vectorise(term.args[0], replace(scope, graded=False))
    then, otherwise = (vectorise(arg, scope) for arg in term.args[1:])

    def choice(batch: Batch, axes: Axes) -> Array:
        violation = test(batch, axes)
        true = violation < _ZERO
        trues = np.count_nonzero(true)
        if trues == true.size:
            return then(batch, axes)
        if not trues and np.count_nonzero(violation > _ZERO) == true.size:
            return otherwise(batch, axes)
        chosen, undefined = np.where(true, then(batch, axes), otherwise(batch, axes)), np.isnan(violation)
        return np.where(undefined, np.nan, chosen) if np.count_nonzero(undefined) else chosen

    return choice


def _about_losses(term: Term, scope: Scope) -> Vectorised:
    tightest, given = _threshold(term, scope), vectorise(term.args[-1], scope)

    def apply(batch: Batch, axes: Axes) -> Array:
        needed, bound = tightest(batch, axes), given(batch, axes)
        excess = bound - needed if term.op == "convex" else needed - bound
        size = np.abs(bound) + np.minimum(np.abs(needed), 1e300)
        return arrays.violation("le", excess, size, size, -1.0)

    return apply


def _threshold(predicate: Term, scope: Scope) -> Vectorised:
    if predicate.op == "surely":
        left, right = predicate.args[0].args
        inner = vectorise(left if right == UNKNOWN else right, scope)
        extreme = np.maximum if right == UNKNOWN else np.minimum
        return lambda batch, axes: extreme.reduce(inner(batch, axes), axis=-2, keepdims=True)
    parts = [None if arg == SPACE else vectorise(arg, scope) for arg in predicate.args[:-1]]
    return lambda batch, axes: losses.threshold(
        batch.domains, predicate.op, *[part and part(batch, axes) for part in parts]
    )


def _over_outcomes(term: Term, parts: list[Vectorised]) -> Vectorised:
    op, is_formula = term.op, term.args[0].sort == "bool"

    def in_blocks(batch: Batch, values: Array, size: int) -> Array:
        """Each outcome's block mean; for `measurable`, the first value of its block."""
        if op == "measurable":
            return values[..., ::size, :].repeat(size, axis=-2)
        weights = batch.weights.reshape(-1, size, batch.weights.shape[-1])
        blocks = values.reshape(*values.shape[:-2], -1, size, values.shape[-1])
        means: Array = np.add.reduce(blocks * weights, axis=-2) / np.add.reduce(weights, axis=-2)
        return means.repeat(size, axis=-2)

    def apply(batch: Batch, axes: Axes) -> Array:
        values = parts[0](batch, axes)
        result: Array
        if op in ("surely", "integrable"):
            result = (values if op == "surely" else 0 * values - 1).max(axis=-2, keepdims=True)
        elif op == "expect":
            result = np.add.reduce(values * batch.weights, axis=-2, keepdims=True)
        else:
            values = np.sign(values) if is_formula else values
            time = parts[1](batch, axes)
            result = values + 0 * time + 0 * values.sum(axis=-2, keepdims=True)
            for when, _ in reversed(batch.splits if values.shape[-2] > 1 else ()):
                if np.count_nonzero(earlier := time < when):
                    size = block_size(batch.splits, when - 1)
                    result = np.where(earlier, in_blocks(batch, values, size), result)
                    batch.spend(8, result.size)
            if op == "measurable":
                spread = arrays.norm(result - values) / (arrays.norm(result) + arrays.norm(values) + TINY)
                result = spread.max(axis=-2, keepdims=True) - TOLERANCE
        return result

    return apply
