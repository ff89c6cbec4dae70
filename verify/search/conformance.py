"""Holding code to its model: the arrays it returns against the recurrences, evaluated rigorously."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.evaluation import numbers as n
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.points import Point, map_numbers
from verify.language.evaluation.rigorous import OutOfSteps
from verify.language.reading.claims import Model
from verify.search.climbing.scoring import Hunt
from verify.search.code_arguments import Lacking, Unusable, Values
from verify.search.confirming.tracing import BITS, spans_of
from verify.search.proposing.rounding import FULL, repair
from verify.search.proposing.sizes import size_roles
from verify.search.shared_runs import STEPS, Run, Runs, shared_runs

_AGREES = 1e-7  # relative to the largest entry, or to 1
_JOLT = Fraction(1, 10**12)


def departures(hunt: Hunt, models: Sequence[Model], count: int, seed: int) -> tuple[str, ...]:
    """At most one for each model, in so many runs. Code that could be compared on no run is one too."""
    statement, waiting, found = hunt.statement, [model for model in models if model.code], list[str]()
    # Code that reads a variable which the shared runs lack gets runs of the whole statement.
    for make in (shared_runs, Runs):
        if waiting:
            runs = make(statement, seed, hunt.steps).among_first(4 * count)
            complaints, waiting = _compared(hunt, waiting, runs, count)
            found += complaints
    missed = waiting if hunt.example else []
    return (
        *found,
        *(f"{_name(model)}: no run could be compared with the code" for model in missed),
    )


def _compared(
    hunt: Hunt, models: list[Model], runs: Iterable[Run], count: int
) -> tuple[list[str], list[Model]]:
    """The departures, and the models that these runs do not suit."""
    waiting, found, compared = list(models), [], dict.fromkeys(models, 0)
    for run in runs:
        for model in list(waiting):
            try:
                complaint = _departure(hunt, model, run)
            except Lacking:
                compared[model] = 0
                waiting.remove(model)
            except (Unusable, OutOfSteps):
                pass
            else:
                compared[model] += 1
                found += [complaint] if complaint else []
                if complaint or compared[model] >= count:
                    waiting.remove(model)
        if not waiting:
            break
    return found, [model for model in models if not compared[model]]


def _departure(hunt: Hunt, model: Model, run: Run) -> str | None:
    with n.precision(BITS):
        comparison = _Comparison(hunt.statement, model, run)
        if not comparison.complaint:
            return None
        # Near a tie, rounding alone sends the code another way; there a jolt changes the story.
        if not comparison.is_steady(_jolted(run, hunt.rng)):
            raise Unusable
    where = f" in outcome {run.outcome + 1}" if run.point.tree.splits else ""
    return f"{_name(model)}: {comparison.complaint}{where}, at {run.point}"


def _name(model: Model) -> str:
    return model.name or "the model"


def _jolted(run: Run, rng: np.random.Generator) -> Run | None:
    def jolt(number: Fraction) -> Fraction:
        return number * (1 + _JOLT * int(rng.integers(-9, 10)))

    statement, point, sizes = run.statement, run.point, size_roles(run.statement)
    moving = [v.symbol.name for v in statement.variables if v.symbol not in sizes and v.symbol.sort != "int"]
    values = {**point.values, **{name: map_numbers(point.values[name], jolt) for name in moving}}
    moved = repair(statement, Point(values, point.tree), FULL, STEPS)[0]
    return Run(statement, moved, run.outcome) if moved else None


class _Comparison:
    """Of a model's code with one run. The code reads the run by the names of `statement`."""

    def __init__(self, statement: Statement, model: Model, run: Run) -> None:
        self._statement, self._model, self._run = statement, model, run
        self._expected: dict[Symbol, Array] = {}
        run.valuation.steps_left = STEPS
        self.complaint = self._complaint()

    def _complaint(self) -> str | None:
        assert self._model.code
        defined = {definition.symbol.name: definition.symbol for definition in self._statement.definitions}
        try:
            returned = dict(self._model.code(Values(self._statement, self._run)))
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
        whole = self._expected[symbol] = self._run.table(symbol)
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
        indices = [span[k] for span, k in zip(spans_of(self._run.valuation, symbol), position, strict=True)]
        entry = symbol.name + (str(indices) if indices else "")
        code, model = (np.round(array[position], 9).tolist() for array in (actual, expected))
        return f"{entry} is {code} in the code but {model} in the model"

    def is_steady(self, jolted: Run | None) -> bool:
        """Whether the model stays put under a jolt, and the code still departs from it."""
        if jolted is None or not jolted.met:
            return True
        other = _Comparison(self._statement, self._model, jolted)
        pairs = [(self._expected[s], array) for s, array in other._expected.items() if s in self._expected]
        return bool(other.complaint) and not any(
            (np.abs(array - before) > _AGREES / 10 * np.nanmax(np.abs(array), initial=1.0)).any()
            for before, array in pairs
            if array.shape == before.shape
        )
