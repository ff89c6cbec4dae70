"""Variables and the sets they range over, read from text such as `sequence[T] of [0,1)`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from verify.language.binding import for_range, ranged
from verify.language.errors import ClaimError, printable
from verify.language.functions import kinds
from verify.language.parser import INFINITY, Names, Notation, Parser, extent_names, parse
from verify.language.sets import End, Randomness, ValueSet, read_set
from verify.language.syntax import read
from verify.language.terms import NUMBERS, ONE, ZERO, Symbol, Term, between, conj, make, plus
from verify.language.tokens import is_name

__all__ = ["Declaration", "Interval", "Randomness", "Variable"]


@dataclass(frozen=True)
class Interval:
    """A missing end is infinite."""

    low: Term | None = None
    high: Term | None = None
    low_open: bool = False
    high_open: bool = False

    def facts(self, value: Term) -> list[Term]:
        above = [make("lt" if self.low_open else "le", self.low, value)] if self.low else []
        return above + ([make("lt" if self.high_open else "le", value, self.high)] if self.high else [])


@dataclass(frozen=True)
class Variable:
    symbol: Symbol
    text: str  # the declaration, as written
    shape: tuple[tuple[Term, Term], ...] = ()  # the first and last value of each index
    interval: Interval = Interval()  # of a number, or of each coordinate of a vector
    dimension: Term | None = None  # of a vector, a domain or a loss; None for a point, which has its domain's
    inside: Term | None = None  # the domain that holds a point
    sums_to_one: bool = False  # along the last index
    randomness: Randomness = "fixed"

    def covers(self, indices: tuple[Term, ...]) -> Term:
        return conj(*(between(low, i, high) for (low, high), i in zip(self.shape, indices, strict=True)))

    def facts(self) -> list[Term]:
        """What the declaration says, as formulas."""
        indices = [Symbol(f"{'tijk'[min(k, 3)]}#declared{k}", "int") for k in range(len(self.shape))]
        entry = self.symbol(*(index() for index in indices))
        facts = [self._for_each(indices, fact) for fact in self._entry_facts(entry)]
        if self.sums_to_one:
            total = ranged("sum", indices[-1], *self.shape[-1], entry)
            facts.append(self._for_each(indices[:-1], make("eq", total, ONE)))
        return facts

    def _entry_facts(self, entry: Term) -> list[Term]:
        facts = [make("member", entry, self.inside)] if self.inside else []
        if self.symbol.sort == "vector" and self.dimension:
            k = Symbol("k#coordinate", "int")
            bounds = self.interval.facts(make("coordinate", entry, k()))
            facts += [for_range(k, ONE, self.dimension, bound) for bound in bounds]
        else:
            facts += self.interval.facts(entry)
        if self.randomness in ("adapted", "predictable", "noise"):
            now = entry.args[0]
            facts.append(
                make("measurable", entry, plus(now, -1) if self.randomness == "predictable" else now)
            )
            if self.randomness == "noise":
                size, zero = ("norm", make("zero")) if entry.sort == "vector" else ("abs", ZERO)
                facts.append(make("integrable", make(size, entry)))
                facts.append(make("eq", make("given", entry, plus(now, -1)), zero))
        return facts

    def _for_each(self, indices: list[Symbol], fact: Term) -> Term:
        for index, (low, high) in reversed(list(zip(indices, self.shape, strict=False))):
            fact = for_range(index, low, high, fact)
        return fact


@dataclass(frozen=True)
class Declaration:
    """A variable before the names in its limits are resolved. Its symbol is known already."""

    name: str
    text: str
    values: ValueSet

    @staticmethod
    def read(name: str, text: str) -> Declaration:
        with _blaming(name, text):
            if not isinstance(name, str) or not is_name(name):
                raise ClaimError("this cannot be a name; use a letter, then letters, digits and _")
            if not isinstance(text, str):
                raise ClaimError('its values are given as text, such as "positive" or "[0,1]"')
            return Declaration(name, text, read_set(name, text))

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
            limits = ("1", values.dimension)
        else:
            return []
        with _blaming(self.name, self.text):
            return [Notation(n, (), read(t)) for n, t in zip(extent_names(self.name), limits, strict=True)]

    def resolve(self, names: Names) -> Variable:
        values = self.values
        with _blaming(self.name, self.text):
            inside = parse(values.inside, names) if values.inside else None
            if inside and inside.sort != "domain":
                raise ClaimError(f"a point lies in a domain, not in {kinds([inside])}")
            low, high = _end(values.low, names, "-"), _end(values.high, names, "+")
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


def _index(text: str, names: Names) -> Term:
    source = read(text)
    term = Parser(source, names).index(source.tree)
    if term.random:
        raise source.error(source.tree, "a length or a dimension cannot be random")
    return term


def _end(end: End, names: Names, infinite_sign: str) -> Term | None:
    if end.text is None:
        return None
    sign, word = ("-", end.text[1:]) if end.text.startswith("-") else ("+", end.text.removeprefix("+"))
    if word.strip() in INFINITY and word.strip() not in names:
        if sign != infinite_sign:
            raise ClaimError("this set is empty; an interval runs from -oo up to oo")
        return None
    term = parse(end.text, names)
    if term.sort not in NUMBERS:
        raise ClaimError(f"`{end.text}` is {kinds([term])}, but an interval ends at a number")
    return term
