"""The values along one run, as floats that are right to nearly every digit."""

import math
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.evaluation import numbers as n
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.points import Point
from verify.language.evaluation.rigorous import OutOfSteps
from verify.language.evaluation.valuation import Misfit, Valuation
from verify.search.confirming.judging import STEPS

__all__ = ["trace"]

BITS = 320


def trace(statement: Statement, point: Point) -> dict[str, Array]:
    """Each numeric variable and defined name: by index from its first, by outcome if random, by coordinate.

    An entry that is undefined or undecided is NaN.
    """
    valuation = Valuation(statement, point, 4 * STEPS)
    symbols = [*(v.symbol for v in statement.variables), *(d.symbol for d in statement.definitions)]
    found = {}
    with n.precision(BITS):
        for symbol in (symbol for symbol in symbols if symbol.sort in ("int", "real", "vector")):
            with suppress(n.Undefined, n.Undecided, Misfit, OutOfSteps):
                outcomes = [
                    table(valuation, symbol, k) for k in (valuation.outcomes if symbol.random else [0])
                ]
                found[symbol.name] = np.stack(outcomes, axis=symbol.arity) if symbol.random else outcomes[0]
    return found


def spans_of(valuation: Valuation, symbol: Symbol) -> list[range]:
    if symbol in valuation.variables:
        return valuation.spans(valuation.variables[symbol])
    keys = [key[1:] for rule in valuation.rules[symbol] for key in valuation.keys(rule, [0])]
    if not keys:
        return [range(0)] * symbol.arity
    return [range(min(indices), max(indices) + 1) for indices in zip(*keys, strict=True)]


def table(valuation: Valuation, symbol: Symbol, outcome: int) -> Array:
    spans, read = spans_of(valuation, symbol), valuation.reader(symbol)
    width = [valuation.dimension] if symbol.sort == "vector" else []
    values = np.full([math.prod(map(len, spans)), *width], np.nan)
    for position, key in enumerate(product([outcome if symbol.random else 0], *spans)):
        with suppress(n.Undefined, n.Undecided):
            values[position] = as_float(read(key))
    return values.reshape([*map(len, spans), *width])


def as_float(value: Any) -> Any:
    if type(value) is tuple:
        return np.array([as_float(each) for each in value])
    enclosure = n.ball(value)
    return float(enclosure) if enclosure.rel_accuracy_bits() > 45 or enclosure.rad() < 1e-60 else np.nan
