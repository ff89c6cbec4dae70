"""Vector operations along the first axis of arrays whose last axis is the run.

One run is bound by NumPy's overhead for each call, and a batch by arithmetic, so several of these choose
their NumPy routine by the shape. A number for each run is a scalar when there is one run, because
arithmetic on scalars costs a fifth as much as on arrays of length 1.
"""

import numpy as np

from algorithms.inputs import Array

# The smallest positive float. As a floor on a divisor, it gives the limit at 0 and changes nothing else.
NEARLY_ZERO = np.array(np.nextafter(0.0, 1.0))
# From this many entries on, squaring is quicker than np.hypot.
MANY = 512


def total(v: Array) -> Array:
    """The sum over experts of (experts, runs)."""
    result: Array = np.add.reduce(v, 0 if v.shape[-1] > 1 else None)
    return result


def least(v: Array) -> Array:
    """The minimum over experts of (experts, runs)."""
    result: Array = np.minimum.reduce(v) if v.shape[-1] > 1 else v[v.argmin(), 0]
    return result


def inner(a: Array, b: Array) -> Array:
    result: Array
    if b.shape[-1] > 1:
        result = np.einsum("i...,i...->...", a, b)
    elif b.ndim == 2:
        result = np.vdot(a, b)  # type: ignore[assignment]
    else:
        result = np.vecdot(a, b, axis=0)  # type: ignore[call-overload]
    return result


def hypot(a: Array, b: Array) -> Array:
    """√(a² + b²) at any scale."""
    if a.size < MANY:
        return np.hypot(a, b)
    result = np.sqrt(a * a + b * b)
    return np.hypot(a, b, out=result, where=(result < 1e-150) | (result > 1e150))


def norm(v: Array) -> Array:
    """The Euclidean norm at any scale."""
    result: Array = np.hypot.reduce(v, initial=0.0)
    return result


def direction(v: Array) -> Array:
    """v / ‖v‖ at any scale, and 0 for v = 0."""
    scaled: Array = v / np.maximum(np.abs(v).max(axis=0), NEARLY_ZERO)
    return scaled / np.maximum(norm(scaled), 1.0)
