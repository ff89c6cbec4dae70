"""Holding code to its model: the arrays it returns against the recurrences, evaluated rigorously."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.evaluation import numbers as n
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.tables import TooLarge
from verify.language.evaluation.points import KINDS, Point, map_numbers
from verify.language.evaluation.rigorous import OutOfSteps
from verify.language.evaluation.valuation import Valuation
from verify.language.reading.claims import Model
from verify.search.climbing.scoring import Hunt
from verify.search.code_arguments import Unusable, Values
from verify.search.confirming.judging import check_hypotheses
from verify.search.confirming.tracing import BITS, spans_of, table
from verify.search.proposing.frames import Frame, Losses, sizes_from
from verify.search.proposing.rounding import FULL, repair
from verify.search.proposing.sizes import size_roles

_STEPS = 200_000
_AGREES = 1e-7  # relative to the largest entry, or to 1
_JOLT = Fraction(1, 10**12)
_MOST_CELLS = 400
_LOSSES: tuple[Losses, ...] = ("quadratic", "linear", "convex")
_HORIZONS = (6, 9, 5, 3, 8, 12, 4, 17)


def departures(hunt: Hunt, models: Sequence[Model], runs: int) -> tuple[str, ...]:
    """At most one for each model. Code that could be compared on no run is one too."""
    waiting, found = [model for model in models if model.code], []
    compared = dict.fromkeys(waiting, 0)
    for point in _points(hunt, 4 * runs) if waiting else ():
        outcome = int(hunt.rng.integers(len(point.tree.weights)))
        run = _Run(hunt.statement, point, outcome)
        for model in list(waiting):
            with suppress(Unusable, OutOfSteps):
                complaint = run.complaint(model)
                # Near a tie, rounding alone sends the code another way; there a jolt changes the story.
                if complaint and not run.is_steady(model, _jolted(hunt, point)):
                    continue
                compared[model] += 1
                if complaint:
                    where = f" in outcome {outcome + 1}" if point.tree.splits else ""
                    found.append(f"{model.name or 'the model'}: {complaint}{where}, at {point}")
                if complaint or compared[model] >= runs:
                    waiting.remove(model)
        if not waiting:
            break
    missed = [model for model in waiting if not compared[model] and hunt.example]
    return (
        *found,
        *(f"{model.name or 'the model'}: no run could be compared with the code" for model in missed),
    )


def _points(hunt: Hunt, count: int) -> Iterator[Point]:
    """Runs of moderate scale on each kind of domain; in every other one all entries are generic."""
    statement, roles = hunt.statement, size_roles(hunt.statement)
    random = any(variable.symbol.random for variable in statement.variables)
    for turn in range(count):
        kind, horizon = KINDS[turn % 3], _HORIZONS[turn % len(_HORIZONS)]
        dimension = int(kind != "box" or turn % 2 == 1) + (turn % 6 == 5)
        offsets = {"dimension": dimension, "width": (1, 2, 0)[turn % 3], "index": 1 + turn % 3}
        splits = ((1, 2), (2, 2)) if random else ()
        losses = _LOSSES[turn // 2 % len(_LOSSES)]
        # Where tables grow exponentially, only the shortest runs fit.
        for rounds in (horizon, 3, 2, 1):
            sizes = sizes_from(statement, {s: offsets.get(role, rounds - 1) for s, role in roles.items()})
            if (genome := hunt.genome(Frame(sizes, kind, losses, splits))) and genome.cells <= _MOST_CELLS:
                break
        if genome is None:
            continue
        genes = (
            genome.sample(hunt.rng, 24, mild=True) if turn % 2 else hunt.rng.normal(0, 0.8, (genome.size, 24))
        )
        with suppress(TooLarge):
            met = hunt.meets(genome, genes)
            point = hunt.point(genome, genes[:, met.argmax()], 3) if met.any() else None
            if point := point and repair(statement, point, 3, _STEPS)[0]:
                yield point


def _jolted(hunt: Hunt, point: Point) -> Point | None:
    def jolt(number: Fraction) -> Fraction:
        return number * (1 + _JOLT * int(hunt.rng.integers(-9, 10)))

    sizes = size_roles(hunt.statement)
    moving = [
        v.symbol.name for v in hunt.statement.variables if v.symbol not in sizes and v.symbol.sort != "int"
    ]
    values = {**point.values, **{name: map_numbers(point.values[name], jolt) for name in moving}}
    return repair(hunt.statement, Point(values, point.tree), FULL, _STEPS)[0]


class _Run:
    def __init__(self, statement: Statement, point: Point, outcome: int) -> None:
        self._statement, self._outcome = statement, outcome
        self._valuation = Valuation(statement, point, _STEPS)
        self._expected: dict[str, Array] = {}
        with n.precision(BITS), suppress(OutOfSteps):
            self._met = False
            self._met = check_hypotheses(self._valuation) is None

    def expected(self, symbol: Symbol) -> Array:
        if symbol.name not in self._expected:
            self._expected[symbol.name] = table(self._valuation, symbol, self._outcome)
        return self._expected[symbol.name]

    def complaint(self, model: Model) -> str | None:
        assert model.code
        if not self._met:
            raise Unusable
        defined = {definition.symbol.name: definition.symbol for definition in self._statement.definitions}
        with n.precision(BITS):
            try:
                returned = dict(model.code(Values(self._valuation, self._outcome)))
                arrays = {name: np.asarray(value, dtype=float) for name, value in returned.items()}
            except OutOfSteps:
                raise
            except Exception as error:
                return f"the code raised {type(error).__name__}: {error}"
            if unknown := [name for name in arrays if name not in defined]:
                return f"the code returns {unknown[0]}, which the model does not define"
            complaints = [self._difference(defined[name], array) for name, array in arrays.items()]
        return next(filter(None, complaints), None) if arrays else "the code returns nothing to compare"

    def _difference(self, symbol: Symbol, actual: Array) -> str | None:
        whole = self.expected(symbol)
        expected = whole[: max(len(actual), 1)] if symbol.arity and actual.ndim else whole
        if actual.shape != expected.shape:
            return f"the code's {symbol.name} has shape {actual.shape}, but the model's has {whole.shape}"
        known = np.isfinite(expected)
        if expected.size and not known.any():
            raise Unusable
        wrong = known & ~(np.abs(actual - expected) <= _AGREES * np.abs(expected[known]).max(initial=1.0))
        if not wrong.any():
            return None
        position = tuple(np.argwhere(wrong)[0][: symbol.arity])
        indices = [span[k] for span, k in zip(spans_of(self._valuation, symbol), position, strict=True)]
        entry = symbol.name + (str(indices) if indices else "")
        code, model = (np.round(array[position], 9).tolist() for array in (actual, expected))
        return f"{entry} is {code} in the code but {model} in the model"

    def is_steady(self, model: Model, jolted: Point | None) -> bool:
        """Whether the model stays put under a jolt, and the code still departs from it."""
        if jolted is None:
            return True
        other = _Run(self._statement, jolted, self._outcome)
        if not other._met:
            return True
        if not other.complaint(model):
            return False
        return not any(
            (
                np.abs(array - self._expected[name]) > _AGREES / 10 * np.nanmax(np.abs(array), initial=1.0)
            ).any()
            for name, array in other._expected.items()
            if name in self._expected and array.shape == self._expected[name].shape
        )
