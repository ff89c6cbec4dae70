"""What stayed trivial at every point that met the hypotheses, so that the claim was never put to the test."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from verify.language.core.statement import Statement
from verify.language.core.terms import FALSE, ZERO, Symbol, Term, make
from verify.language.evaluation.floats.batch import Batch
from verify.language.evaluation.floats.losses import threshold
from verify.language.writing.printing import to_text
from verify.search.proposing.sizes import size_roles

Mask = NDArray[np.bool_]


class BlindSpots:
    """Each doubt is dropped at the first point that answers it, so most searches soon have none to test."""

    def __init__(self, statement: Statement) -> None:
        self._doubts: dict[str, Callable[[Batch], Mask]] = {}
        self._any_met = False
        roles = size_roles(statement)
        self._sizes: dict[Symbol, set[float]] = {
            variable.symbol: set()
            for variable in statement.variables
            if roles.get(variable.symbol, "index") != "index" and not variable.interval.high
        }
        for symbol in (variable.symbol for variable in statement.variables if variable.symbol not in roles):
            if symbol.sort == "loss":
                self._doubts[f"{symbol.name} was constant"] = partial(_slopes, symbol)
            elif symbol.random:
                self._doubts[f"{symbol.name} was the same in all outcomes"] = partial(_varies, symbol)
            elif symbol.sort in ("real", "vector"):
                self._doubts[f"{symbol.name} was 0"] = partial(_nonzero, symbol)
        conclusion = statement.conclusion
        if conclusion.op in ("forall", "implies"):
            doubt = "the conclusion's condition was false, or its range empty"
            self._doubts[doubt] = partial(_breaks, _without_consequence(conclusion))
        elif conclusion.op in ("le", "lt"):
            for side in (side for side in conclusion.args if side.free):
                doubt = f"{to_text(side, statement.names)} was 0"
                self._doubts[doubt] = partial(_breaks, make("eq", side, ZERO))

    def note(self, batch: Batch, met: Mask) -> None:
        self._any_met = True
        for symbol, seen in self._sizes.items():
            if len(seen) < 2:
                seen.add(float(batch.table(symbol).array.flat[0]))
        self._doubts = {doubt: test for doubt, test in self._doubts.items() if not (test(batch) & met).any()}

    def remaining(self) -> tuple[str, ...]:
        stuck = [f"{symbol.name} was {min(seen):g}" for symbol, seen in self._sizes.items() if len(seen) == 1]
        return (*stuck, *self._doubts) if self._any_met else ()


def _anywhere(mask: Mask) -> Mask:
    found: Mask = np.asarray(mask.any(axis=tuple(range(mask.ndim - 1))))
    return found


def _entries(symbol: Symbol, batch: Batch) -> NDArray[np.float64]:
    table = batch.table(symbol)
    table.advance(np.inf)
    return table.array


def _nonzero(symbol: Symbol, batch: Batch) -> Mask:
    return _anywhere(_entries(symbol, batch) != 0)


def _varies(symbol: Symbol, batch: Batch) -> Mask:
    values = _entries(symbol, batch)
    return _anywhere(np.abs(values - values[..., :1, :]) > 1e-9 * np.abs(values))


def _slopes(symbol: Symbol, batch: Batch) -> Mask:
    return _anywhere(threshold(batch.domains, "lipschitz", _entries(symbol, batch), None) > 0)


def _breaks(formula: Term, batch: Batch) -> Mask:
    return batch.violation(formula) > 0


def _without_consequence(formula: Term) -> Term:
    """False wherever the formula gets as far as asserting something."""
    if formula.op in ("forall", "implies"):
        return formula.with_args([*formula.args[:-1], _without_consequence(formula.args[-1])])
    return FALSE
