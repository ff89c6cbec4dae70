"""Values in floating point for the round and the parameters. They steer the search, and prove nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from verify.kernel.normal import polynomial
from verify.kernel.polynomials import Polynomial
from verify.language.core.terms import BY_ID, Term
from verify.provers.automatic.potentials.field import Ratio
from verify.solver.rows import Row

Floats = NDArray[np.float64]
Places = NDArray[np.intp]

FUNCTIONS: dict[str, Callable[..., Floats]] = {
    "div": lambda one, a: np.where(a == 0, 0, one / a),
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log2": np.log2,
    "pow": np.power,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "floor": np.floor,
    "ceil": np.ceil,
}
_DRAWN = 1500  # of each kind: mild values, which keep a program well scaled, and wild ones
_MILD_INTEGERS = (-1, 0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7, 9, 12, 17, 25)
_ORDINARY = 6
_ROUNDING = 1e-11


def leaves(poly: Polynomial) -> set[Term]:
    """The atoms that get a value of their own."""
    atoms = {BY_ID[atom] for monomial in poly for atom in monomial}
    inner = [leaves(polynomial(arg)) for atom in atoms if atom.op in FUNCTIONS for arg in atom.args]
    return {atom for atom in atoms if atom.op not in FUNCTIONS}.union(*inner)


class Samples:
    """The same points on every run. `mild` and `every` are the places of those that meet the conditions."""

    def __init__(self, conditions: Sequence[Row]) -> None:
        self._conditions = [(row, leaves(row.poly)) for row in conditions]
        self._values: dict[int, Floats] = {}
        good = np.ones(2 * _DRAWN, bool)
        for row in conditions:
            good &= self._meets(row)
        self.every: Places = np.flatnonzero(good)
        self.mild: Places = self.every[self.every < _DRAWN]
        if len(self.mild) < 20:
            self.mild = self.every
        # Poles and boundaries show at the extremes, which come after the first few.
        bounded = sorted({leaf for _, own in self._conditions for leaf in own}, key=hash)
        orders = (np.argsort(self._atom(leaf.id)[self.mild[:200]]) for leaf in bounded if len(self.mild))
        extremes = [self.mild[order[end]] for order in orders for end in (0, -1)]
        self.mild = np.array(list(dict.fromkeys([*self.mild[:_ORDINARY], *extremes, *self.mild])), np.intp)

    def bold(self) -> Places:
        """Points with wild parameters, in rounds that are early enough for floating point."""
        places = self.every[self.every >= _DRAWN]
        for leaf in sorted(
            {leaf for _, own in self._conditions for leaf in own if leaf.sort == "int"}, key=hash
        ):
            places = places[np.abs(self._atom(leaf.id)[places]) <= max(_MILD_INTEGERS)]
        return places

    def of(self, poly: Polynomial, places: Places | slice = slice(None)) -> Floats:
        return np.asarray(self._terms(poly, places).sum(axis=0))

    def of_ratio(self, value: Ratio, places: Places) -> Floats:
        return self.of(value.polys[0], places) / self.of(value.polys[1], places)

    def sides(self, poly: Polynomial) -> Floats:
        """Its sign at every point, with 0 where rounding hides it."""
        terms = self._terms(poly, self.every)
        value = terms.sum(axis=0)
        return np.where(np.abs(value) > _ROUNDING * np.abs(terms).sum(axis=0), np.sign(value), 0)

    def _terms(self, poly: Polynomial, places: Places | slice) -> Floats:
        terms = np.empty((len(poly), 2 * _DRAWN if isinstance(places, slice) else len(places)))
        for term, (monomial, coefficient) in zip(terms, poly.items(), strict=True):
            term[:] = float(coefficient)
            for atom in monomial:
                term *= self._atom(atom)[places]
        return terms

    def _meets(self, row: Row) -> NDArray[np.bool_]:
        value = self.of(row.poly)
        return np.asarray(value > 0 if row.strict else value == 0 if row.relation == "eq" else value >= 0)

    def _atom(self, key: int) -> Floats:
        if key not in self._values:
            atom = BY_ID[key]
            if atom.op in FUNCTIONS:
                self._values[key] = FUNCTIONS[atom.op](*(self.of(polynomial(arg)) for arg in atom.args))
            else:
                self._values[key] = np.full(2 * _DRAWN, np.pi) if atom.op == "pi" else self._drawn(atom)
        return self._values[key]

    def _drawn(self, leaf: Term) -> Floats:
        """Within the bounds that it has of its own."""
        random = np.random.default_rng(leaf.id)
        spread = np.repeat([0.6, 2.0], _DRAWN)
        values = np.exp(random.normal(0, spread)) * random.choice([-1, 1], 2 * _DRAWN)
        if leaf.sort == "int":
            values = np.concatenate([random.choice(_MILD_INTEGERS, _DRAWN), np.round(5 * values[_DRAWN:])])
        trial = Samples(())
        trial._values = {leaf.id: values}
        good = np.ones(2 * _DRAWN, bool)
        for row, own in self._conditions:
            if own == {leaf}:
                good &= trial._meets(row)
        mild, every = values[:_DRAWN][good[:_DRAWN]], values[good]
        if not len(every):
            return np.asarray(values)
        pools = (mild if len(mild) > 20 else every, every)
        return np.asarray([random.choice(pool, _DRAWN) for pool in pools], np.float64).ravel()
