"""A statement's terms on simulated runs, each run being one outcome."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from algorithms import Ball, Box
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.batch import Batch, Inputs, Program
from verify.language.evaluation.floats.tables import Table
from verify.search.simulation.scenarios import geometry

__all__ = ["Sample"]


class Sample(Batch):
    """`values` has time first. `runs` has the shape (runs, T, d); its x also replaces a model's."""

    most_elements = 100_000_000

    def __init__(
        self, statement: Statement, values: Mapping[str, Any], runs: Mapping[str, Array] | None = None
    ) -> None:
        runs = runs or {}
        self.count = max(map(len, runs.values()), default=1)
        domains, _ = geometry(values.get("X") or Box(0, 1))
        weights = np.full((1, self.count, 1), 1 / self.count)
        super().__init__(Program(statement), Inputs({}, 1, domains.dimension, domains.kind, (), weights, 0))
        shapes = {variable.symbol: variable.shape for variable in statement.variables}
        # Numbers come first, since the lengths of the sequences depend on them.
        for symbol in sorted(statement.symbols, key=lambda symbol: symbol.arity):
            if symbol.random and symbol.name in runs and (symbol in shapes or symbol.name == "x"):
                if (symbol.sort, symbol.arity) != ("vector", 1):
                    raise ClaimError(f"{symbol.name} must be a sequence of vectors")
                self._tables[symbol.name] = Table(runs[symbol.name].transpose(1, 2, 0)[..., None], [1])
            elif symbol in shapes and symbol.name in values:
                spans = [(int(self.number(low)), int(self.number(high))) for low, high in shapes[symbol]]
                self.put(symbol, values[symbol.name], spans)

    def put(self, symbol: Symbol, value: Any, spans: list[tuple[int, int]]) -> None:
        array = geometry(value)[1] if isinstance(value, Ball | Box) else np.asarray(value, dtype=float)
        d = self.dimension
        own = {"vector": (d,), "domain": (2 * d,), "loss": (2 * d + 3,)}.get(symbol.sort, ())
        shape = (*(last - first + 1 for first, last in spans), *own)
        if array.shape != shape:
            raise ClaimError(f"{symbol.name} is given with shape {array.shape}, but declared with {shape}")
        if symbol.sort == "int" and (array % 1).any():
            raise ClaimError(f"{symbol.name} is declared as an integer, but given as {value}")
        array = array if own else array[..., None]
        array = array.transpose(*reversed(range(len(spans))), len(spans))
        self._tables[symbol.name] = Table(array[..., None, None], [first for first, _ in spans])

    def table(self, symbol: Symbol) -> Table:
        if symbol.name not in self._tables and symbol not in self.program.rules:
            raise ClaimError(f"{symbol.name} has no value; give it one in `values`")
        return super().table(symbol)

    def draws(self, term: Term) -> Array:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self.value(term).ravel(), self.count)

    def number(self, term: Term) -> float:
        return float(self.draws(term)[0])

    def meets(self, formula: Term) -> bool:
        return bool((self.draws(formula) <= 0).all())
