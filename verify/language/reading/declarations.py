"""A variable's declaration, from text such as `sequence[T] of [0,1)`."""

from __future__ import annotations

import ast
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from verify.language.core.errors import ClaimError, printable
from verify.language.core.terms import NUMBERS, Symbol, Term
from verify.language.core.variables import Interval, Randomness, Variable
from verify.language.reading.functions import kinds
from verify.language.reading.parser import Names, Notation, Parser, extent_names
from verify.language.reading.sets import End, ValueSet, read_set
from verify.language.reading.syntax import Source, read
from verify.language.reading.tokens import is_name

__all__ = ["Declaration", "Interval", "Randomness", "Variable"]


@dataclass(frozen=True)
class Declaration:
    """A variable before the names in its limits are resolved. Its symbol is known already."""

    name: str
    text: str
    values: ValueSet

    @staticmethod
    def read(name: str, text: str, declared: Collection[str]) -> Declaration:
        with _blaming(name, text):
            if not isinstance(name, str) or not is_name(name):
                raise ClaimError("this cannot be a name; use a letter, then letters, digits and _")
            if not isinstance(text, str):
                raise ClaimError('its values are given as text, such as "positive" or "[0,1]"')
            return Declaration(name, text, read_set(name, text, declared))

    @property
    def symbol(self) -> Symbol:
        values = self.values
        return Symbol(self.name, values.sort, len(values.shape), values.randomness != "fixed")

    @property
    def extents(self) -> list[Notation]:
        """What `sum(a)` and `for x in a` run over."""
        values = self.values
        if len(values.shape) == 1:
            limits = values.shape[0]
        elif not values.shape and values.sort == "vector" and values.dimension:
            limits = (read("1"), values.dimension)
        else:
            return []
        return [
            Notation(name, (), limit) for name, limit in zip(extent_names(self.name), limits, strict=True)
        ]

    def resolve(self, names: Names) -> Variable:
        values = self.values
        with _blaming(self.name, self.text):
            inside = Parser(values.inside, names).term(values.inside.tree) if values.inside else None
            if inside and inside.sort != "domain":
                raise ClaimError(f"a point lies in a domain, not in {kinds([inside])}")
            low, high = _end(values.low, names, ast.USub), _end(values.high, names, ast.UAdd)
            return Variable(
                self.symbol,
                self.text,
                tuple((_index(first, names), _index(last, names)) for first, last in values.shape),
                Interval(low, high, values.low.open or not low, values.high.open or not high),
                _index(values.dimension, names) if values.dimension else None,
                inside,
                values.sums_to_one,
                values.randomness,
            )


@contextmanager
def _blaming(name: str, text: str) -> Iterator[None]:
    try:
        yield
    except ClaimError as cause:
        error = ClaimError(f"variable {printable(str(name))[:60]}: {cause}")
        error.text = str(text)
        raise error from None


def _index(source: Source, names: Names) -> Term:
    term = Parser(source, names).index(source.tree)
    if term.random:
        raise source.error(source.tree, "a length or a dimension cannot be random")
    return term


def _end(end: End, names: Names, outwards: type[ast.unaryop]) -> Term | None:
    if end.source is None:
        return None
    parser, tree = Parser(end.source, names), end.source.tree
    sign, size = (tree.op, tree.operand) if isinstance(tree, ast.UnaryOp) else (ast.UAdd(), tree)
    if parser.is_infinity(size):
        if not isinstance(sign, outwards):
            raise ClaimError("this set is empty; an interval runs from -oo up to oo")
        return None
    term = parser.term(tree)
    if term.sort not in NUMBERS:
        raise end.source.error(tree, f"this is {kinds([term])}, but an interval ends at a number")
    return term
