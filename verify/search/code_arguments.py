"""What a model's code is given: a point, as floats, arrays and domains of `algorithms`."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import product
from typing import Any

import numpy as np

import algorithms
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.evaluation import geometry as g
from verify.language.evaluation import numbers as n
from verify.language.evaluation.losses import Function
from verify.language.reading.parser import Notation, parse
from verify.search.confirming.tracing import as_float, spans_of
from verify.search.shared_runs import Run

_LONGEST = 200  # Notation that is still in range here is taken to have no end.


class Unusable(BaseException):
    """The point has no value in floats, or is no input for the algorithms. The code must not catch this."""


class Lacking(BaseException):
    """The code read a variable that this run leaves out."""


class _FloatLoss:
    def __init__(self, function: Function) -> None:
        self._function = function

    def __call__(self, x: Any) -> float:
        return float(as_float(self._function.value(self._exact(x))))

    def gradient(self, x: Any) -> Any:
        return as_float(self._function.gradient(self._exact(x)))

    @staticmethod
    def _exact(x: Any) -> g.Vector:
        return tuple(n.exact(Fraction(each)) for each in np.ravel(x).tolist())


class _Indexed:
    """Notation with parameters: a function of integers, or an array from 1 to as far as it is in range."""

    def __init__(self, function: Callable[..., Any], arity: int) -> None:
        self._function, self._arity = function, arity

    def __call__(self, *indices: int) -> Any:
        return self._function(*indices)

    def __getitem__(self, key: Any) -> Any:
        return self._array[key]

    def __len__(self) -> int:
        return len(self._array)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self._array, dtype=dtype)

    @cached_property
    def _array(self) -> Any:
        lengths = [self._length(axis) for axis in range(self._arity)]
        entries = np.array([self(*(k + 1 for k in position)) for position in np.ndindex(*lengths)])
        return entries.reshape(*lengths, *entries.shape[1:])

    def _length(self, axis: int) -> int:
        for length in range(_LONGEST):
            try:
                self(*(1 + length * (k == axis) for k in range(self._arity)))
            except IndexError:
                return length
        raise TypeError("this notation has no last index, so call it with the indices you want")


class Values(Mapping[str, Any]):
    """What a model's code is given, in one outcome. Each value is computed when it is asked for."""

    def __init__(self, statement: Statement, run: Run) -> None:
        self._statement, self._names, self._run = statement, statement.names, run
        self._valuation, self._symbols = run.valuation, frozenset(run.statement.symbols)

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._names if name.isidentifier())

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __getitem__(self, name: str) -> Any:
        meaning = self._names[name]
        if isinstance(meaning, Notation) and meaning.parameters:
            return _Indexed(partial(self._applied, meaning), len(meaning.parameters))
        if not isinstance(meaning, Symbol) or not meaning.arity:
            return self._value(meaning if isinstance(meaning, Term) else _parsed(self._statement, name))
        if meaning not in self._symbols:
            raise Lacking
        if meaning.sort in ("domain", "loss"):
            spans, read = spans_of(self._valuation, meaning), self._valuation.reader(meaning)
            objects = [self._plain(read((0, *indices))) for indices in product(*spans)]
            return np.array(objects, dtype=object).reshape([len(span) for span in spans])
        values = self._run.table(meaning)
        if not np.isfinite(values).all():
            raise Unusable
        return values.astype(int) if meaning.sort == "int" else values.copy()

    def _applied(self, notation: Notation, *indices: int) -> Any:
        opening, closing = notation.brackets[0], notation.brackets[1]
        text = f"{notation.name}{opening}{', '.join(map(str, indices))}{closing}"
        return self._value(_parsed(self._statement, text))

    def _value(self, term: Term) -> Any:
        if not term.free <= self._symbols:
            raise Lacking
        try:
            value = self._valuation.value(term, (self._run.outcome,))
            return n.whole(value) if term.sort == "int" else self._plain(value)
        except n.OutOfRange as error:
            raise IndexError(error.args[0]) from None
        except (n.Undefined, n.Undecided):
            raise Unusable from None

    def _plain(self, value: Any) -> Any:
        if isinstance(value, Function):
            return _FloatLoss(value)
        if isinstance(value, g.Domain):
            return _domain(value)
        result = np.nan if value is None else value if isinstance(value, bool) else as_float(value)
        if not np.isfinite(result).all():
            raise Unusable
        return result


@lru_cache(maxsize=1024)
def _parsed(statement: Statement, text: str) -> Term:
    return parse(text, statement.names)


def _domain(domain: g.Domain) -> algorithms.Domain:
    try:
        if domain.kind == "box":
            return algorithms.Box(as_float(domain.lower), as_float(domain.upper))
        if domain.kind == "ball":
            return algorithms.Ball(domain.dimension, as_float(domain.radius))
        return algorithms.Simplex(domain.dimension)
    except algorithms.InputError:
        raise Unusable from None
