"""The entries of variables and defined names at one point, computed rigorously and on demand."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from typing import Any, NamedTuple

from flint import arb

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.core.variables import Variable
from verify.language.evaluation import geometry as g
from verify.language.evaluation import numbers as n
from verify.language.evaluation.losses import Function
from verify.language.evaluation.points import Irrational, Loss, Point, Region, Segments, block_size
from verify.language.evaluation.rigorous import TOP, Compiled, Evaluator, Place
from verify.language.evaluation.rules import Rule, rules_in, rules_of

# Entries that may wait for one another on Python's stack. Beyond that they wait in a list.
_DEEPEST = 12
_EXACT_REPEATS = 32


class Misfit(Exception):
    """The point does not have the shape that the declarations ask for."""


class _Postponed(Exception):
    def __init__(self, symbol: Symbol, key: Place) -> None:
        self.entry = symbol, key


class _Entries(dict[Place, Any]):
    """Those of one symbol. Each is computed when it is first read."""

    def __init__(self, compute: Callable[[Place], Any]) -> None:
        self._compute = compute

    def __missing__(self, key: Place) -> Any:
        value = self[key] = self._compute(key)
        return value


class _Reading(NamedTuple):
    """A rule, ready for use."""

    rule: Rule
    place_of: Callable[[Place], Place | None]  # from an entry's key, if the rule defines that entry
    body: Compiled


@lru_cache(maxsize=256)
def _rules(statement: Statement) -> tuple[dict[Symbol, list[Rule]], list[Rule]]:
    equations = [rule for hypothesis in statement.hypotheses for rule in rules_in(hypothesis)]
    return rules_of(statement.definitions), equations


class Valuation(Evaluator):
    """Use it inside one `numbers.precision`. An entry's key is (outcome, *indices), with 0 if not random."""

    def __init__(self, statement: Statement, point: Point, steps: int) -> None:
        super().__init__(point.tree, steps)
        self.statement, self.point = statement, point
        self.variables = {variable.symbol: variable for variable in statement.variables}
        self.rules: Mapping[Symbol, Sequence[Rule]]
        self.rules, equations = _rules(statement)
        self._equations = [rule for rule in equations if rule.symbol in self.variables]
        self.remembered.update(rule.body for rule in self._equations)
        self._tables: dict[Symbol, _Entries] = {}
        self._failures: dict[tuple[Symbol, Place], Exception] = {}
        self._spans: dict[Symbol, list[range]] = {}
        self._readings: dict[Symbol, list[_Reading]] = {}
        self._waiting: list[tuple[Symbol, Place]] = []
        self._power = cache(self._grown)

    def close(self) -> None:
        super().close()
        for each in (self._readings, self._tables, self._failures):
            each.clear()

    @cached_property
    def dimension(self) -> int:
        dimension: int = self.integer(self.statement.dimension)(TOP) if self.statement.dimension else 1
        if dimension < 1:
            raise Misfit("the dimension is not positive")
        return dimension

    def spans(self, variable: Variable) -> list[range]:
        """The values of each index."""
        spans = self._spans.get(variable.symbol)
        if spans is None:
            ends = [[self.integer(end)(TOP) for end in pair] for pair in variable.shape]
            self.spend(math.prod(max(high - low + 1, 1) for low, high in ends) // 16)
            spans = self._spans[variable.symbol] = [range(low, high + 1) for low, high in ends]
        return spans

    def check_shapes(self) -> None:
        tree = self.point.tree
        ordered = list(tree.splits) == sorted(tree.splits, key=lambda split: split[0])
        positive = all(w > 0 for w in tree.weights) and all(branches > 0 for _, branches in tree.splits)
        if not ordered or not positive or block_size(tree.splits, -math.inf) != len(tree.weights):
            raise Misfit("the outcomes do not form a tree with positive probabilities")
        for symbol in self.variables:
            if symbol.name not in self.point.values:
                raise Misfit(f"{symbol.name} has no value")
        for symbol, variable in self.variables.items():
            lengths = [*map(len, self.spans(variable)), *[len(self.outcomes)] * symbol.random]
            if not self._fits(self.point.values[symbol.name], lengths, symbol):
                raise Misfit(f"{symbol.name} is not of the form `{variable.text}`")

    def _fits(self, value: Any, lengths: list[int], symbol: Symbol) -> bool:
        if lengths:
            if not isinstance(value, Segments | tuple | list) or len(value) != lengths[0]:
                return False
            if isinstance(value, Segments):
                if not all(_may_grow(symbol, part.growth) for part in value.parts):
                    return False
                value = [item for part in value.parts for item in part.pattern]
            return all(self._fits(item, lengths[1:], symbol) for item in value)
        match symbol.sort, value:
            case "domain", Region(kind="box", parameters=ends):
                d = self.dimension
                return len(ends) == 2 * d and all(ends[k] <= ends[d + k] for k in range(d))
            case "domain", Region(kind=kind, parameters=radius):
                return len(radius) == (kind == "ball") and all(each >= 0 for each in radius)
            case "loss", Loss():
                sizes = {len(value.slope), len(value.centre), len(value.bends or value.slope)}
                ordered = all(len(bend) == 3 and bend[0] <= bend[1] for own in value.bends for bend in own)
                return ordered and sizes == {self.dimension}
            case "vector", tuple() | list():
                return len(value) == self.dimension and all(map(self._is_real, value))
            case "int" | "real", int() | Fraction():
                return symbol.sort == "real" or value.denominator == 1
            case "real", Irrational():
                return self._is_real(value)
        return value is None

    def _is_real(self, value: Any) -> bool:
        """A formula that has no value raises Undefined here, and so never reaches the conclusion."""
        return isinstance(value, int | Fraction | Irrational) and self._number(value) is not None

    def _number(self, value: int | Fraction | Irrational) -> n.Number:
        return self.value(value.term) if isinstance(value, Irrational) else n.exact(value)

    def keys(self, rule: Rule, outcomes: Sequence[int] = ()) -> list[Place]:
        """The entries that a rule defines, by default in all outcomes. Of an endless rule, the first few."""
        places: list[Place] = [(each,) for each in outcomes or (self.outcomes if rule.symbol.random else TOP)]
        for low, high in rule.ranges:
            places = [(*place, index) for place in places for index in self.span(low, high, place)]
        if not places or rule.places == tuple((level, 0) for level in range(len(rule.ranges))):
            return places
        columns = [
            [place[at[0] + 1] + at[1] for place in places]
            if isinstance(at, tuple)
            else [self.value(at)] * len(places)
            for at in rule.places
        ]
        return list(zip([place[0] for place in places], *columns, strict=True))

    def define_all(self) -> None:
        """Raises Undefined if an entry of a definition is. Going by time keeps every wait short."""
        by_time: dict[Place, list[tuple[_Entries, Place]]] = defaultdict(list)
        for symbol, own in self.rules.items():
            table = self._table(symbol)
            for key in (key for rule in own for key in self.keys(rule)):
                by_time[key[1:2]].append((table, key))
        for time in sorted(by_time):
            for table, key in by_time[time]:
                table[key]

    def set(self, symbol: Symbol, value: Fraction) -> None:
        """Change a scalar variable that no definition reads."""
        self._table(symbol)[TOP] = n.exact(value)
        self.forget(symbol)

    def reader(self, symbol: Symbol) -> Callable[[Place], Any]:
        return self._table(symbol).__getitem__

    def _table(self, symbol: Symbol) -> _Entries:
        table = self._tables.get(symbol)
        if table is None:
            compute = self._derived if symbol in self.rules else self._given
            table = self._tables[symbol] = _Entries(partial(compute, symbol))
        return table

    def stored(self, symbol: Symbol, key: Place) -> Any:
        """What the point holds for an entry."""
        variable = self.variables.get(symbol)
        if variable is None or symbol.name not in self.point.values:
            raise n.Undecided
        value, factor = self.point.values[symbol.name], 1
        for index, span in zip(key[1:], self.spans(variable), strict=True):
            if index not in span:
                raise n.OutOfRange(f"{entry_name(symbol, key)} is out of range")
            if type(value) is Segments:
                value, growth, repeats = value.at(index - span.start)
                factor = 1 if growth == 1 else self._power(growth, repeats)
            else:
                value = value[index - span.start]
        value = value[key[0]] if symbol.random else value
        if value is None:
            return None
        if symbol.sort == "vector":
            return tuple([self._number(x) * factor if x else 0 for x in value])
        if symbol.sort in ("domain", "loss"):
            return g.Domain(value, self.dimension) if symbol.sort == "domain" else Function.of(value)
        return self._number(value) * factor if value else 0

    @staticmethod
    def _grown(growth: Fraction, repeats: int) -> n.Number:
        base = n.exact(growth)
        return (base if repeats <= _EXACT_REPEATS else arb(base)) ** repeats

    def _given(self, symbol: Symbol, key: Place) -> Any:
        value = self.stored(symbol, key)
        return self._derived(symbol, key) if value is None else value

    def _derived(self, symbol: Symbol, key: Place) -> Any:
        if self._waiting:
            if len(self._waiting) >= _DEEPEST:
                raise _Postponed(symbol, key)
            return self._attempt(symbol, key)
        pending = [(symbol, key)]
        while True:
            try:
                value = self._attempt(*pending[-1])
            except _Postponed as postponed:
                pending.append(postponed.entry)
                continue
            except (n.Undefined, n.Undecided):
                if len(pending) == 1:
                    raise
            else:
                if len(pending) == 1:
                    return value
                self._tables[pending[-1][0]][pending[-1][1]] = value
            pending.pop()

    def _attempt(self, symbol: Symbol, key: Place) -> Any:
        if self._failures and (symbol, key) in self._failures:
            raise self._failures[symbol, key].with_traceback(None)
        if self._equations and symbol not in self.rules and (symbol, key) in self._waiting:
            raise n.Undecided
        self.spend(1)
        self._waiting.append((symbol, key))
        try:
            return self.derive(symbol, key)
        except (n.Undefined, n.Undecided) as failure:
            if isinstance(failure, n.Undefined) and len(failure.args) == 1:
                failure.args += (entry_name(symbol, key),)
            self._failures[symbol, key] = failure
            raise
        finally:
            self._waiting.pop()

    def derive(self, symbol: Symbol, key: Place) -> Any:
        reading, place = self._reading_for(symbol, key)
        return n.bounded(reading.body(place))

    def rule_for(self, symbol: Symbol, key: Place) -> tuple[Rule, Place]:
        """The rule that gives an entry, and the place at which its body does."""
        reading, place = self._reading_for(symbol, key)
        return reading.rule, place

    def _reading_for(self, symbol: Symbol, key: Place) -> tuple[_Reading, Place]:
        readings = self._readings.get(symbol)
        if readings is None:
            rules = self.rules.get(symbol, ())[::-1] or [r for r in self._equations if r.symbol == symbol]
            readings = [_Reading(rule, self._matcher(rule), self.compile(rule.body)) for rule in rules]
            self._readings[symbol] = readings
        for reading in readings:
            if place := reading.place_of(key):
                return reading, place
        if symbol in self.rules:
            raise n.OutOfRange(f"{entry_name(symbol, key)} is out of range", "")
        raise Misfit(f"no equation gives {entry_name(symbol, key)}")

    def _matcher(self, rule: Rule) -> Callable[[Place], Place | None]:
        fixed = [(k, self.integer(p)) for k, p in enumerate(rule.places, 1) if isinstance(p, Term)]
        moving = sorted((*p, k) for k, p in enumerate(rule.places, 1) if isinstance(p, tuple))
        steps = [
            (k, offset, self.integer(low), high and self.integer(high))
            for (_, offset, k), (low, high) in zip(moving, rule.ranges, strict=True)
        ]

        def match(key: Place) -> Place | None:
            place = key[:1]
            for k, offset, low, high in steps:
                index = key[k] - offset
                place += (index,)
                if index < low(place) or (high and index > high(place)):
                    return None
            for k, value in fixed:
                if key[k] != value(TOP):
                    return None
            return place

        return match


def _may_grow(symbol: Symbol, growth: Fraction) -> bool:
    if symbol.sort in ("domain", "loss"):
        return growth == 1
    return growth > 0 and (symbol.sort != "int" or growth.denominator == 1)


def entry_name(symbol: Symbol, key: Place) -> str:
    return symbol.name + (f"[{', '.join(map(n.text, key[1:]))}]" if key[1:] else "")
