"""The rigorous meaning of each operator that needs only the values of its arguments."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from verify.language.core.terms import Term
from verify.language.evaluation import geometry as g
from verify.language.evaluation import numbers as n
from verify.language.evaluation.losses import Function

Operation = Callable[..., Any]


def _coordinate(vector: g.Vector, index: n.Number) -> n.Number:
    index = n.whole(index)
    if not 1 <= index <= len(vector):
        raise n.OutOfRange(f"a vector of dimension {len(vector)} has no coordinate {n.text(index)}")
    return vector[index - 1]


_ON_NUMBERS: dict[str, Operation] = {
    "add": operator.add,
    "sub": lambda a, b: 0 if a is b else a - b,
    "mul": operator.mul,
    "neg": operator.neg,
    "div": n.divide,
    "pow": n.power,
    "min": n.minimum,
    "max": n.maximum,
    "abs": n.absolute,
    **{name: getattr(n, name) for name in ("sqrt", "exp", "log", "log2", "pi", "floor", "ceil", "whole")},
    **{name: partial(n.special, name) for name in ("sin", "cos", "tan", "atan", "gamma", "lambertw")},
    "le": n.le,
    "lt": n.lt,
    "eq": n.eq,
    "not": n.negation,
    "dot": g.dot,
    "norm": g.norm,
    "coordinate": _coordinate,
    "diam": lambda domain: domain.diameter,
    "member": lambda x, domain: domain.contains(x),
    "value": Function.value,
    "convex": Function.convex,
    "smooth": Function.smooth,
    "close": Function.close,
    "lipschitz": lambda f, domain, bound: f.close(f.flat(), domain, bound),
}
_TO_VECTORS: dict[str, Operation] = {
    "add": g.add,
    "sub": g.subtract,
    "neg": partial(g.scale, -1),
    "mul": lambda a, b: g.scale(b, a) if type(a) is tuple else g.scale(a, b),
    "div": lambda a, b: tuple([n.divide(x, b) for x in a]),
    "proj": g.Domain.project,
    "argmin": g.Domain.minimiser,
    "grad": Function.gradient,
    "prox": Function.prox,
}
# What `rules.threshold` gives, from the predicate's other arguments.
THRESHOLDS: dict[str, Operation] = {
    "convex": Function.modulus,
    "smooth": Function.smoothness,
    "close": Function.distance,
    "lipschitz": lambda f, domain: f.distance(f.flat(), domain),
}
# Over a range: how two values combine, and the value of the empty range.
FOLDS: dict[str, tuple[Operation, Any]] = {
    "sum": (operator.add, 0),
    "prod": (operator.mul, 1),
    "maxover": (n.maximum, None),
    "minover": (n.minimum, None),
}


def operation(term: Term) -> Operation:
    return (_TO_VECTORS if term.sort == "vector" else _ON_NUMBERS)[term.op]
