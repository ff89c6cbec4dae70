"""Variables and the sets they range over."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from verify.language.core.binding import for_range, ranged
from verify.language.core.terms import ONE, ZERO, Symbol, Term, between, conj, make, plus

Randomness = Literal["fixed", "random", "adapted", "predictable", "noise"]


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
        return list(self._facts)

    @cached_property
    def _facts(self) -> list[Term]:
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
