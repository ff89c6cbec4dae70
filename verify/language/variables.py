"""Variables and the sets they range over, read from text such as `sequence[T] of [0,1)`."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Literal

from verify.language.binding import for_range, ranged
from verify.language.parser import Names, Parser, parse
from verify.language.syntax import ClaimError, read
from verify.language.terms import ONE, ZERO, Sort, Symbol, Term, between, conj, make, plus

# `noise` is a martingale difference sequence: adapted, integrable and centred given the past.
Randomness = Literal["fixed", "random", "adapted", "predictable", "noise"]
_RANDOMNESS: dict[str, Randomness] = {
    "random": "random",
    "adapted": "adapted",
    "predictable": "predictable",
    "noise": "noise",
}
_NAMED_INTERVALS = {
    "real": "(-oo,oo)",
    "integer": "(-oo,oo)",
    "positive": "(0,oo)",
    "nonnegative": "[0,oo)",
    "negative": "(-oo,0)",
    "nonpositive": "(-oo,0]",
}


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
    """A declaration cut into its parts. Its symbol is known before the names in its limits are."""

    name: str
    text: str
    randomness: Randomness
    lengths: tuple[str, ...]
    element: str
    sums_to_one: bool

    @staticmethod
    def read(name: str, text: str) -> Declaration:
        first, _, rest = text.strip().partition(" ")
        randomness = _RANDOMNESS.get(first, "fixed")
        rest = text.strip() if randomness == "fixed" else rest.strip()
        lengths: list[str] = []
        while found := re.fullmatch(r"sequence\s*\[(.+?)\]\s+of\s+(.+)", rest):
            lengths += _split(found[1])
            rest = found[2]
        weights = re.fullmatch(r"(positive\s+)?distribution\s*\[(.+)\]", rest)
        if weights:
            lengths.append(weights[2])
            rest = "positive" if weights[1] else "nonnegative"
        if randomness not in ("fixed", "random") and not lengths:
            raise ClaimError(f"{name}: only a sequence can be {randomness}")
        return Declaration(name, text, randomness, tuple(lengths), rest, bool(weights))

    @property
    def symbol(self) -> Symbol:
        sorts: dict[str, Sort] = {
            "integer": "int",
            "vector": "vector",
            "point": "vector",
            "domain": "domain",
            "loss": "loss",
        }
        sort = sorts.get(re.split(r"\W", self.element)[0], "real")
        return Symbol(self.name, sort, len(self.lengths), self.randomness != "fixed")

    def resolve(self, names: Names) -> Variable:
        shape = tuple(_limits(length, names) for length in self.lengths)
        variable = Variable(
            self.symbol, self.text, shape, sums_to_one=self.sums_to_one, randomness=self.randomness
        )
        if found := re.fullmatch(r"(vector)\s*\[(.+?)\]\s+of\s+(.+)", self.element):
            if found[3].startswith("integer"):
                raise ClaimError(f"{self.name}: the coordinates of a vector are real")
            return replace(variable, dimension=_index(found[2], names), interval=_interval(found[3], names))
        if found := re.fullmatch(r"(vector|domain|loss)\s*\[(.+)\]", self.element):
            return replace(variable, dimension=_index(found[2], names))
        if found := re.fullmatch(r"point\s+(?:of|in)\s+(.+)", self.element):
            return replace(variable, inside=parse(found[1], names))
        return replace(variable, interval=_interval(self.element, names))


def _split(text: str) -> list[str]:
    """Split at the commas outside all brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def _index(text: str, names: Names) -> Term:
    source = read(text)
    return Parser(source, names).index(source.tree)


def _limits(length: str, names: Names) -> tuple[Term, Term]:
    first, dots, last = length.rpartition("..")
    return (_index(first, names) if dots else ONE), _index(last, names)


def _interval(text: str, names: Names) -> Interval:
    spelt = _NAMED_INTERVALS.get(text, text)
    if found := re.fullmatch(r"(?:integer|real)\s*(>=|>|<=|<)(.+)", spelt):
        shapes = {">=": "[{},oo)", ">": "({},oo)", "<=": "(-oo,{}]", "<": "(-oo,{})"}
        spelt = shapes[found[1]].format(found[2])
    found = re.fullmatch(r"(?:(?:integer|real)\s+in\s*)?([(\[])(.+)([)\]])", spelt)
    if not found or len(ends := _split(found[2])) != 2:
        raise ClaimError(f"`{text}` is not a set of values; try real, positive, [0,1) or integer>=1")
    low = None if ends[0] in ("-oo", "-inf") else parse(ends[0], names)
    high = None if ends[1] in ("oo", "inf") else parse(ends[1], names)
    return Interval(low, high, found[1] == "(", found[3] == ")")
