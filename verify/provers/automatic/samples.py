"""Points of a region in floating point. They steer the search away from false subgoals, and prove nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from verify.kernel.normal import normal, polynomial
from verify.kernel.polynomials import Polynomial, scale
from verify.language.core.terms import BY_ID, Symbol, Term
from verify.provers.automatic.algebra import gap, in_powers_of, solved

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Estimate = tuple[Floats, Floats]  # values, and the size of their rounding errors

_ROUNDING = 2.0**-51
_DOUBT = 1e3  # a value counts as negative only this many errors below zero
_DRAWN, KEPT = 1500, 300
_SMOOTH: dict[str, Callable[[Floats], Floats]] = {
    "div": np.reciprocal,
    "sqrt": lambda a: np.sqrt(np.where(a > -1e-12, np.abs(a), np.nan)),
    "exp": lambda a: np.exp(np.where(np.abs(a) < 150, a, np.nan)),
    "log": np.log,
    "log2": np.log2,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "atan": np.arctan,
}
_BINARY: dict[str, Callable[[Floats, Floats], Floats]] = {
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
}
FUNCTIONS = frozenset({*_SMOOTH, *_BINARY, "pi", "ite"})


class Samples:
    """A value is NaN where it is undefined or out of range; such a point speaks for nothing."""

    def __init__(self, points: Mapping[Symbol, Floats], count: int) -> None:
        self.points, self.count = points, count
        self._atoms: dict[int, Estimate] = {}

    def where(self, mask: Mask) -> Samples:
        return Samples({x: values[mask] for x, values in self.points.items()}, int(mask.sum()))

    def moved(self, x: Symbol, values: Floats) -> Samples:
        other = Samples({**self.points, x: values}, self.count)
        other._atoms = {atom: known for atom, known in self._atoms.items() if x not in BY_ID[atom].free}
        return other

    def values(self, term: Term) -> Floats:
        return self.estimate(polynomial(term))[0]

    def estimate(self, poly: Polynomial) -> Estimate:
        total, error = np.zeros(self.count), np.zeros(self.count)
        for monomial, coefficient in poly.items():
            value: Floats | float = float(coefficient) if coefficient.height_bits() < 1000 else np.nan
            own: Floats | float = np.abs(value) * _ROUNDING
            for atom in monomial:
                factor, slack = self._atom(atom)
                value, own = value * factor, own * np.abs(factor) + np.abs(value) * slack
            total, error = total + value, error + own
        return total, error

    def fails(self, poly: Polynomial, strict: bool = False) -> Mask:
        """Where the polynomial is plainly not nonnegative, or not positive."""
        value, error = self.estimate(poly)
        return value <= error if strict else value < -_DOUBT * error

    def refute(self, formula: Term) -> bool:
        """Whether the formula plainly fails at some point."""
        return bool(self.breaks(normal(formula)).any())

    def breaks(self, formula: Term) -> Mask:
        if formula.op in ("and", "or"):
            parts = np.array([*map(self.breaks, formula.args)], bool).reshape(len(formula.args), self.count)
            return np.asarray(parts.any(axis=0) if formula.op == "and" else parts.all(axis=0))
        if formula.op == "not":
            return self.meets(formula.args[0])
        below = self.fails(gap(formula), formula.op == "lt")
        return below | self.fails(scale(gap(formula), -1)) if formula.op == "eq" else below

    def vanishes(self, poly: Polynomial) -> Mask:
        value, error = self.estimate(poly)
        return np.abs(value) <= _DOUBT * error

    def side(self, poly: Polynomial) -> int:
        """1 if the polynomial is never negative, else -1 if it is never positive, else 0."""
        value, error = self.estimate(poly)
        return 1 if not (value < -_DOUBT * error).any() else -1 if not (value > _DOUBT * error).any() else 0

    def meets(self, formula: Term) -> Mask:
        """Where the formula holds, up to rounding if it is not strict."""
        if formula.op in ("and", "or"):
            parts = np.array([self.meets(part) for part in formula.args], bool).reshape(
                len(formula.args), self.count
            )
            return np.asarray(parts.all(axis=0) if formula.op == "and" else parts.any(axis=0))
        if formula.op == "not":
            return ~self.meets(formula.args[0])
        value, error = self.estimate(gap(formula))
        if formula.op == "eq":
            return np.abs(value) <= error
        return value > _DOUBT * error if formula.op == "lt" else value >= -error

    def _atom(self, atom: int) -> Estimate:
        if atom not in self._atoms:
            value, error = self._evaluate(BY_ID[atom])
            value = np.where(np.isfinite(value), value, np.nan)
            self._atoms[atom] = value, error + np.abs(value) * _ROUNDING
        return self._atoms[atom]

    def _evaluate(self, atom: Term) -> Estimate:
        if not atom.args:
            unknown = np.full(self.count, np.pi if atom.op == "pi" else np.nan)
            return self.points.get(atom.data, unknown), np.zeros(self.count)
        b, db = self.estimate(polynomial(atom.args[-1]))
        if atom.op in _SMOOTH:
            value = _SMOOTH[atom.op](b)
            return value, np.abs(_SMOOTH[atom.op](b + db) - value)
        a, da = self.estimate(polynomial(atom.args[-2]))
        if atom.op == "ite":
            return np.where(self.meets(atom.args[0]), a, b), da + db
        value = _BINARY[atom.op](a, b)
        return value, np.abs(_BINARY[atom.op](a + da, b) - value) + np.abs(
            _BINARY[atom.op](a, b + db) - value
        )


def drawn(variables: Sequence[Symbol], conditions: Sequence[Term]) -> Samples:
    """Points that meet the conditions, on their boundaries too. The same ones on every run."""
    random = np.random.default_rng(0)
    samples = Samples({}, _DRAWN)
    comparisons = [condition for condition in conditions if condition.op in ("le", "lt")]
    for x in variables:
        values = _within(x, [c for c in comparisons if c.free == {x}], random)
        if samples.points:  # many inequalities are tight where variables agree
            others = list(samples.points.values())
            values = np.where(random.random(_DRAWN) < 0.05, others[random.integers(len(others))], values)
        samples = samples.moved(x, values)
    for sweep in range(3):
        for comparison in comparisons:
            if len(comparison.free) > 1:
                samples = _repaired(samples, comparison, random, 0.0 if sweep else 0.25)
    good = np.ones(_DRAWN, bool)
    for condition in conditions:
        good &= samples.meets(condition)
    return samples.where(good & (np.cumsum(good) <= KEPT))


def _distances(random: np.random.Generator) -> Floats:
    near, wide = np.exp(random.normal(0, 1, _DRAWN)), 10 ** random.uniform(-2, 3, _DRAWN)
    whole = random.choice([0, 0, 0.5, 1, 1, 2], _DRAWN)
    return np.choose(random.choice(3, _DRAWN, p=[0.5, 0.3, 0.2]), [near, wide, whole])


def _within(x: Symbol, bounds: Sequence[Term], random: np.random.Generator) -> Floats:
    low, high, origin = -np.inf, np.inf, Samples({}, 1)
    for bound in bounds:
        if end := solved(gap(bound), x()):
            if origin.side(in_powers_of(gap(bound), x())[1]) > 0:
                low = max(low, origin.values(end)[0])
            else:
                high = min(high, origin.values(end)[0])
    distance = _distances(random)
    free = distance * random.choice([-1, 1], _DRAWN)
    if np.isfinite(low) and np.isfinite(high):
        inward = (high - low) * np.where(
            random.random(_DRAWN) < 0.5, random.random(_DRAWN), distance / (1 + distance)
        )
        values = np.where(random.random(_DRAWN) < 0.5, low + inward, high - inward)
    else:
        values = low + distance if np.isfinite(low) else high - distance if np.isfinite(high) else free
    return np.where((random.random(_DRAWN) < 0.2) & (low < free) & (free < high), free, values)


def _repaired(samples: Samples, comparison: Term, random: np.random.Generator, share: float) -> Samples:
    """Put a variable within its bound where the comparison fails, and at a share of the other points."""
    poly = gap(comparison)
    ends = [(x, end) for x in samples.points if x in comparison.free and (end := solved(poly, x()))]
    if not ends:
        return samples
    wanted = ~samples.meets(comparison) | (random.random(_DRAWN) < share)
    chosen = random.integers(len(ends), size=_DRAWN)
    for place, (x, end) in enumerate(ends):
        bound, inward = samples.values(end), np.sign(samples.estimate(in_powers_of(poly, x())[1])[0])
        distance = _distances(random)
        step = np.where(random.random(_DRAWN) < 0.7, np.abs(bound) * distance / (1 + distance), distance)
        samples = samples.moved(
            x, np.where(wanted & (chosen == place), bound + inward * step, samples.points[x])
        )
    return samples
