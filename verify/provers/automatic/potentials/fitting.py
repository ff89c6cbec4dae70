"""Rational coefficients for a potential, with which its start, its step and its end hold at all samples."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from verify.provers.automatic.potentials.multiples import Multiple
from verify.provers.automatic.potentials.programs import Family, Solution, solve
from verify.provers.automatic.potentials.samples import Floats
from verify.solver.linear import Budget

Coefficients = dict[int, Fraction]  # by the place of the multiple

_PRICE = 1e-5  # of a unit of a coefficient, against a unit of violation
_NEARLY, _NEGLIGIBLE = 1e-4, 2e-3
_DENOMINATORS = (1, 2, 4, 3, 8, 6, 16, 100)
_MOST_TERMS = 30
_ENTRIES_PER_STEP = 8


@dataclass(frozen=True)
class Fit:
    families: Sequence[Family]
    multiples: Sequence[Multiple]  # those of one product, for one term, follow each other by degree
    budget: Budget

    def solutions(self) -> Iterator[Coefficients]:
        """The plainest multiples come first, since more of them can fit the samples by chance."""
        every = range(len(self.multiples))
        if self._cheapest(every, {}) is None:
            return
        rungs = (
            tuple(k for k in every if self.multiples[k].degree <= degree and self.multiples[k].rank <= rank)
            for degree in range(3)
            for rank in (0, 1, math.inf)
        )
        for rung in dict.fromkeys(rungs):
            if (values := self._cheapest(rung, {})) is not None and (
                found := self._exact(values)
            ) is not None:
                yield {k: value for k, value in found.items() if value}

    def _exact(self, values: dict[int, float]) -> Coefficients | None:
        large = {k: value for k, value in values.items() if abs(value) > _NEGLIGIBLE}
        if found := next(
            (guess for guess in _roundings(large) if self._central([], guess) is not None), None
        ):
            return found
        free = sorted(
            {k - lower for k in large for lower in range(self.multiples[k].degree + 1)} & values.keys()
        )
        fixed: Coefficients = {}
        central = self._central(free, fixed) if len(free) <= _MOST_TERMS else None
        if central is None and len(free) < len(values) <= _MOST_TERMS:
            central = self._central(free := list(values), fixed)
        while free and central is not None and (cheap := self._cheapest(free, fixed)) is not None:
            # The coefficient with the least freedom is the easiest to guess.
            _, place = min((abs(cheap[k] - central[k]), k) for k in free)
            free.remove(place)
            for value in dict.fromkeys(_nearby(cheap[place])):
                fixed[place] = value
                if (central := self._central(free, fixed)) is not None:
                    break
        return None if free or central is None else fixed

    def _solved(self, free: Sequence[int], fixed: Coefficients, costs: Floats | None = None) -> Solution:
        families = [_restricted(family, free, fixed) for family in self.families]
        self.budget.spend(sum(int(np.count_nonzero(family.form)) for family in families) // _ENTRIES_PER_STEP)
        return solve(families, costs)

    def _central(self, free: Sequence[int], fixed: Coefficients) -> dict[int, float] | None:
        found = self._solved(free, fixed)
        return dict(zip(free, map(float, found.shared), strict=True)) if found else None

    def _cheapest(self, free: Sequence[int], fixed: Coefficients) -> dict[int, float] | None:
        costs = np.array(
            [_PRICE * (1 + self.multiples[k].rank) * 2 ** self.multiples[k].degree for k in free]
        )
        found = self._solved(free, fixed, costs)
        return dict(zip(free, map(float, found.shared), strict=True)) if found.violation < _NEARLY else None


def _restricted(family: Family, free: Sequence[int], fixed: Coefficients) -> Family:
    columns = [0, *(1 + place for place in free), *range(1 + family.shared, family.form.shape[2])]
    form = family.form[:, :, columns]
    for place, value in fixed.items():
        form[:, :, 0] += float(value) * family.form[:, :, 1 + place]
    return replace(family, form=form, signs=family.signs[:, :, columns], shared=len(free))


def _roundings(values: dict[int, float]) -> list[Coefficients]:
    """Of all coefficients at once. The price pulls them a little off the exact ones."""
    close = {k: Fraction(value).limit_denominator(16) for k, value in values.items()}
    guesses = [close] if all(abs(close[k] - value) < 0.002 for k, value in values.items()) else []
    guesses += [{k: Fraction(round(value * q), q) for k, value in values.items()} for q in _DENOMINATORS[:3]]
    return [*map(dict, dict.fromkeys(tuple(guess.items()) for guess in guesses))]


def _nearby(value: float) -> Iterator[Fraction]:
    """Simple numbers first. The cheapest value is on the edge of the feasible ones, so they lean outwards."""
    yield Fraction(0)
    for q in _DENOMINATORS:
        yield Fraction(int(math.copysign(math.ceil(abs(value) * q - 0.05), value)), q)
        yield Fraction(round(value * q), q)
    yield Fraction(value).limit_denominator(60)
