"""Making a counterexample small: short, with few digits, and still confirmed."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.evaluation.points import Point, Segments, Tree, map_numbers
from verify.search.confirming.constructions import as_construction
from verify.search.confirming.judging import Judgement, judge
from verify.search.proposing.rounding import repair, rounded, rounded_value, with_dimension
from verify.search.proposing.sizes import size_roles

_MOST_NUMBERS = 40  # of one variable, to be simplified one by one


def shrink(statement: Statement, point: Point, judgement: Judgement, steps: int) -> tuple[Point, Judgement]:
    shrinker = _Shrinker(statement, point, judgement, steps)
    shrinker.offer(as_construction(statement, point))
    for _ in range(3):
        before = shrinker.point
        shrinker.shorten()
        shrinker.round_all()
        shrinker.simplify_each()
        if shrinker.point == before:
            break
    shrinker.steps += 3 * judgement.steps
    shrinker.offer(as_construction(statement, shrinker.point))
    return shrinker.point, shrinker.judgement


def _numbers(value: Any) -> list[Fraction]:
    found: list[Fraction] = []

    def note(number: Fraction) -> Fraction:
        found.append(Fraction(number))
        return number

    map_numbers(value, note)
    return found


def _complexity(number: Fraction) -> int:
    return (abs(number.numerator) + number.denominator - 1) * 2 + (number < 0)


def _simpler(number: Fraction) -> Iterator[Fraction]:
    sign = 1 if number > 0 else -1
    options: list[int | Fraction] = [0, 1, -1, round(number), sign * Fraction(1, 2), sign * 2]
    options += [sign * Fraction(10) ** (k if abs(number) > 1 else -k) for k in (1, 2, 3, 6, 12)]
    options += [rounded(number, digits) for digits in (1, 2, 3, 5, 8, 11)]
    for option in sorted(set(map(Fraction, options)), key=_complexity):
        if _complexity(option) < _complexity(number):
            yield option


class _Shrinker:
    def __init__(self, statement: Statement, point: Point, judgement: Judgement, steps: int) -> None:
        self.statement, self.point, self.judgement, self.steps = statement, point, judgement, steps
        self._sizes = size_roles(statement)
        self._symbols = [v.symbol for v in statement.variables if v.symbol not in self._sizes]
        self._refused: set[str] = set()

    def offer(self, candidate: Point, digits: int = 2) -> bool:
        """Take the candidate, repaired, if it refutes the statement for the same reason."""
        key = repr(candidate)
        if self.steps <= 0 or candidate == self.point or key in self._refused:
            return False
        self._refused.add(key)
        allowed = 3 * self.judgement.steps + 2000
        point, spent = repair(self.statement, candidate, digits, allowed)
        self.steps -= spent + 60
        if point is None or point == self.point:
            return False
        judgement = judge(self.statement, point, allowed)
        self.steps -= judgement.steps
        if judgement.reason != self.judgement.reason:
            return False
        self.point, self.judgement = point, judgement
        return True

    def _with(self, **values: Any) -> Point:
        return Point({**self.point.values, **values}, self.point.tree)

    def shorten(self) -> None:
        for symbol, role in self._sizes.items():
            if symbol.sort != "int":
                continue
            low, high = -1 + (role == "dimension"), int(self.point.values[symbol.name])
            while high - low > max(1, high // 16 * (high > 64)):
                middle = (low + high) // 2
                candidate = self._with(**{symbol.name: Fraction(middle)})
                if role == "dimension" and self.statement.dimension == symbol():
                    candidate = with_dimension(self.statement, candidate, middle)
                low, high = (low, middle) if self.offer(candidate, 6) else (middle, high)
            if role == "horizon":
                self._drop_rounds(symbol)

    def _drop_rounds(self, horizon: Symbol) -> None:
        timed = [v.symbol.name for v in self.statement.variables if v.shape and horizon in v.shape[0][1].free]
        for position in reversed(range(min(int(self.point.values[horizon.name]), 16))):
            values = {name: self.point.values[name] for name in timed}
            if values and not any(isinstance(value, Segments) for value in values.values()):
                shorter = {name: value[:position] + value[position + 1 :] for name, value in values.items()}
                self.offer(self._with(**shorter, **{horizon.name: self.point.values[horizon.name] - 1}), 6)

    def round_all(self) -> None:
        tree = self.point.tree
        self.offer(replace(self.point, tree=Tree(tree.splits, (Fraction(1),) * len(tree.weights))))
        for digits in (1, 2, 3, 5, 8, 11):
            values = {s.name: rounded_value(self.point.values[s.name], digits) for s in self._symbols}
            weights = rounded_value(self.point.tree.weights, digits)
            candidate = replace(self._with(**values), tree=Tree(tree.splits, weights))
            if candidate == self.point or self.offer(candidate, digits):
                return

    def simplify_each(self) -> None:
        for name in (symbol.name for symbol in self._symbols):
            distinct = list(dict.fromkeys(_numbers(self.point.values[name])))
            for number in distinct if len(distinct) <= _MOST_NUMBERS else ():
                for option in _simpler(number):
                    if self._change(name, {number: option}):
                        break
            numbers = _numbers(self.point.values[name])
            for position, number in enumerate(numbers if 1 < len(numbers) <= _MOST_NUMBERS else ()):
                if number:
                    self._zero(name, position)

    def _change(self, name: str, changes: dict[Fraction, Fraction]) -> bool:
        value = map_numbers(self.point.values[name], lambda number: changes.get(number, number))
        return _is_sound(value) and self.offer(self._with(**{name: value}))

    def _zero(self, name: str, position: int) -> None:
        places = count()
        value = map_numbers(self.point.values[name], lambda number: number * (next(places) != position))
        if _is_sound(value):
            self.offer(self._with(**{name: value}))


def _is_sound(value: Any) -> bool:
    return not isinstance(value, Segments) or all(part.growth > 0 for part in value.parts)
