"""The many ways to write a set of values. Its limits and lengths are formulas of the one grammar."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from verify.language.core.errors import ClaimError, printable
from verify.language.core.terms import Sort
from verify.language.core.variables import Randomness
from verify.language.reading.grammar import Grammar, raised
from verify.language.reading.limits import MAX_INDICES
from verify.language.reading.out_of_scope import refusal_within, unsupported
from verify.language.reading.spelling import advice, spelt_out
from verify.language.reading.syntax import Source, read

# `noise` is a martingale difference sequence: adapted, integrable and centred given the past.
_RANDOM: tuple[Randomness, ...] = ("random", "adapted", "predictable", "noise")

_LONGEST = 1000
_ADJECTIVES = ("positive", "nonnegative", "negative", "nonpositive")
_NUMBERS = {
    "real": "real reals number numbers float floats scalar scalars R ℝ",
    "integer": "integer integers int Z ℤ",
    "natural": "natural naturals nat N N0 N₀ N_0 N_₀ ℕ ℕ0 ℕ₀ ℕ_0 ℕ_₀",
}
_KINDS = {word: kind for kind, words in _NUMBERS.items() for word in words.split()}
_SPACES: dict[str, Sort] = {"vector": "vector", "domain": "domain", "loss": "loss"}
_ORDER = ("<", "<=", ">", ">=")
_WORDS = (*_NUMBERS, *_ADJECTIVES, "sequence", "distribution", *_SPACES)
_FORMS = {
    "sequence": "sequence[T] of real",
    "vector": "vector[d]",
    "distribution": "distribution[n]",
    "domain": "domain[d]",
    "loss": "loss[d]",
    "point": "point of X",
}
_Read = TypeVar("_Read")


@dataclass(frozen=True)
class End:
    """One end of an interval; without a formula, it is infinite."""

    source: Source | None = None
    open: bool = True


_Limits = list[tuple[str, End]]  # each with its side, "low" or "high"


@dataclass(frozen=True)
class ValueSet:
    sort: Sort = "real"
    low: End = End()
    high: End = End()
    dimension: Source | None = None
    inside: Source | None = None
    shape: tuple[tuple[Source, Source], ...] = ()
    sums_to_one: bool = False
    randomness: Randomness = "fixed"


def read_set(name: str, text: str, declared: Collection[str]) -> ValueSet:
    """The values of the variable `name`, in a claim that declares these names."""
    if len(text) > _LONGEST:
        raise ClaimError(f"a set of values is longer than the limit of {_LONGEST:,} characters")
    try:
        values = _SetGrammar(name, text, declared).whole()
    except ClaimError:
        if re.search(r"[₊⁺]\s*$|∪", text) or refusal_within(text, called=False):
            raise _not_a_set(text) from None  # which says more than a complaint about one character
        raise
    if len(values.shape) > MAX_INDICES:
        raise ClaimError(f"this has more indices than the limit of {MAX_INDICES}")
    if values.randomness not in ("fixed", "random") and not values.shape:
        raise ClaimError(f"only a sequence can be {values.randomness}")
    if values.randomness != "fixed" and values.sort in ("domain", "loss"):
        raise ClaimError(f"a {values.sort} cannot be random")
    return values


class _SetGrammar(Grammar):
    def __init__(self, name: str, text: str, declared: Collection[str]) -> None:
        super().__init__(text, also=("..",))
        self._name = name
        self._declared = declared
        if self._count > 1 and self._tokens[1].text == "[":  # ]0, oo[
            self._tokens[1] = self._tokens[1]._replace(text=")")

    def whole(self) -> ValueSet:
        if limited := self._limited_by_a_name():
            return limited
        randomness: Randomness = next((word for word in _RANDOM if self._word(word)), "fixed")
        values = ValueSet() if randomness != "fixed" and self.next.kind == "end" else self._entries()
        if self.next.kind != "end":
            raise _not_a_set(self._text)
        return replace(values, randomness=randomness)

    def _entries(self) -> ValueSet:
        if limited := self._limited_by_a_name():
            return limited
        if self._word("point", "points"):
            self._expect(self._word("of", "in"))
            if not self._at_space():
                return ValueSet("vector", inside=self._formula(self._conditional))
        if self._at_space():
            return ValueSet("vector", dimension=self._exponent())
        positive = self._peek().lower().startswith("distribution") and self._word("positive")
        word = self.next.text.lower()
        word = word if word in _FORMS else word.removesuffix("s")
        if word not in ("sequence", "distribution", *_SPACES) or self._peek() != "[":
            self._expect(not positive)
            return self._numbers()
        self._take()
        opening, spans = self._take(), [self._span(word)]
        while word == "sequence" and self._accept(","):
            spans.append(self._span(word))
        self._close(opening, "]")
        if word == "distribution":
            return ValueSet(low=End(read("0"), positive), shape=(*spans,), sums_to_one=True)
        entries = self._entries() if word in ("sequence", "vector") and self._word("of", "in") else ValueSet()
        if word == "sequence":
            return replace(entries, shape=(*spans, *entries.shape))
        if entries.sort != "real" or entries.shape:
            raise ClaimError(
                "the coordinates of a vector are real; for anything else write sequence[n] of ..."
            )
        return replace(entries, sort=_SPACES[word], dimension=spans[0][1])

    def _limited_by_a_name(self) -> ValueSet | None:
        """A declared name wins over the word for a set, as N does in `N + 1 >= k >= 1`."""
        word = self.next.text
        doubtful = word == self._name and _KINDS.get(word, "real") != "real"  # N = "N > 0"
        if word in self._declared and not doubtful and (limits := self._attempt(self._comparisons)):
            return self._between("real", limits)
        return None

    def _at_space(self) -> bool:
        """A power of a number is no set, so R^d is the space even where R is declared."""
        return self.next.text in ("R", "ℝ") and (self._peek() == "**" or self._tokens[-2].kind == "raised")

    def _exponent(self) -> Source:
        """The d of R^d."""
        self._take()
        if self.next.kind == "raised":
            return Source(self._text, raised(self._take()))
        self._take()
        size = self._text[self.next.start :]
        if re.search(r"[×,]|\w x \w", size) and not re.search(r"\w\(", size):
            raise ClaimError(unsupported("matrices are"))
        return self._formula(self._atom)

    def _span(self, word: str) -> tuple[Source, Source]:
        first = self._formula(self._conditional)
        if word in _SPACES or not self._dots():
            return read("1"), first
        return first, self._formula(self._conditional)

    def _numbers(self) -> ValueSet:
        adjective, noun = self._adjective(), self.next.text
        kind = _KINDS.get(noun) or (_KINDS.get(noun.lower()) if noun[1:] else None)
        if kind:
            letter = not self._take().text[1:].isalpha()
            if letter and noun in self._declared and self._may_be_compared(noun):
                plural = "the reals" if kind == "real" else "the integers"
                raise ClaimError(f"{noun} could be the variable or {plural}; {self._either(noun, kind)}")
            self._expect(not letter or self.next.text not in ("+", "-"))
            if kind != "integer":
                self._word("number", "numbers")
        joined = self._word("in", "with") or self._accept(",")
        limits = self._limits(kind) if joined or self.next.kind != "end" or not (adjective or kind) else []
        if adjective:
            side = "low" if adjective in ("positive", "nonnegative") else "high"
            limits.append((side, End(read("0"), not adjective.startswith("non"))))
        if kind == "natural":
            lows = [end.source.tree for side, end in limits if side == "low" and end.source]
            if not all(isinstance(low, ast.Constant) for low in lows):
                raise ClaimError(
                    "a natural number is at least 0; for another lower limit write integer >= ..."
                )
            limits += [] if lows else [("low", End(read("0"), False))]
        return self._between("real" if kind in ("real", None) else "int", limits)

    def _may_be_compared(self, noun: str) -> bool:
        """With R declared, `R` and `R > 0` can still only be sets. `R > 0, x < 1` is in doubt."""
        named = any(spelt_out(token.text) == spelt_out(self._name) for token in self._tokens)
        return self.next.text in _ORDER and (noun == self._name or named)

    def _either(self, noun: str, kind: str) -> str:
        word = f"write {kind} for the set"
        return word if noun == self._name else f"{word}, or a comparison such as {self._name} <= {noun}"

    def _adjective(self) -> str:
        strictly = self._word("strictly")
        prefix = "non" if self._word("non") else ""
        if prefix:
            self._accept("-")
        word = prefix + self.next.text.lower()
        self._expect(word in _ADJECTIVES or not (strictly or prefix))
        return word if word in _ADJECTIVES and self._take() else ""

    def _between(self, sort: Sort, limits: _Limits) -> ValueSet:
        ends = dict(limits)
        if len(ends) < len(limits):
            problem = "has two limits on one side; put the second under assume"
            raise ClaimError(f"`{printable(self._text)}` {problem}")
        return ValueSet(sort, ends.get("low", End()), ends.get("high", End()))

    def _limits(self, kind: str | None) -> _Limits:
        """From `[0,1)`, `1..n`, `> 0`, `>= 0 and < 1` or `0 <= name < 1`."""
        if limits := self._attempt(self._interval_start):
            high = self._formula(self._conditional)
            self._expect(self._accept("]") or self._accept(")"))
            return [*limits, ("high", End(high, self._last.text == ")"))]
        if any(token.text == ".." for token in self._tokens):
            first = self._formula(self._sum)
            self._expect(self._dots())
            if kind in ("real", None):
                raise ClaimError("write integer in 1..n for whole numbers, or [0,1] for reals")
            return [("low", End(first, False)), ("high", End(self._formula(self._sum), False))]
        self._expect(any(token.text in _ORDER for token in self._tokens))
        return self._comparisons()

    def _interval_start(self) -> _Limits:
        self._expect(self.next.text in ("[", "(", "]"))
        closed = self._take().text == "["
        low = self._formula(self._conditional)
        self._expect(self._accept(","))
        return [("low", End(low, not closed))]

    def _comparisons(self) -> _Limits:
        """Up to the end of the text. In each, the variable stands once, or is left out at the start."""
        limits: _Limits = []
        while not limits or self._accept("and") or self._accept(","):
            sides = [None if self.next.text in _ORDER else self._formula(self._sum)]
            signs = []
            while self.next.text in _ORDER:
                signs.append(self._take().text)
                sides.append(self._formula(self._sum))
            subject = [k for k, side in enumerate(sides) if side is None or self._is_variable(side.tree)]
            self._expect((len(signs), subject) in ((1, [0]), (1, [1]), (2, [1])))
            for k, sign in enumerate(signs):
                after = k >= subject[0]
                side = "low" if (sign[0] == ">") == after else "high"
                limits.append((side, End(sides[k + after], "=" not in sign)))
        self._expect(self.next.kind == "end")
        return limits

    def _is_variable(self, tree: ast.expr) -> bool:
        if not isinstance(tree, ast.Name) or tree.id in self._declared:
            return isinstance(tree, ast.Name) and tree.id == self._name
        return spelt_out(tree.id) == spelt_out(self._name)

    def _dots(self) -> bool:
        found = self._accept("..")
        if found and self._text.startswith(".", self._last.end):  # 0...5 would end at 0.5
            raise ClaimError("a range takes two dots, as in 0..T")
        return found

    def _formula(self, level: Callable[[], ast.expr]) -> Source:
        start = self.next.start
        return Source(self._text, self._shallow(level()), start)

    def _attempt(self, reading: Callable[[], _Read]) -> _Read | None:
        """Takes no token if it fails."""
        before = list(self._tokens), self._last, self._nesting
        with suppress(ClaimError):
            return reading()
        self._tokens, self._last, self._nesting = before
        return None

    def _word(self, *words: str) -> bool:
        return self.next.text.lower() in words and bool(self._take())

    def _peek(self) -> str:
        return self._tokens[-2].text if len(self._tokens) > 1 else ""

    def _expect(self, found: bool) -> None:
        if not found:
            raise _not_a_set(self._text)


def _not_a_set(text: str) -> ClaimError:
    text = " ".join(text.split())
    if found := refusal_within(text, called=False):
        return ClaimError(f"`{printable(text)}` is not a set of values: {found[1]}")
    first = re.split(r"[^\w-]", text)[0]
    hint = advice(first, _WORDS) if len(first) > 2 and first.lower() not in _WORDS else ""
    if first.lower() in _FORMS:
        hint = f"; write {_FORMS[first.lower()]}"
    elif re.search(r"[+₊⁺*]$", text):
        hint = "; write positive or nonnegative, to say whether 0 belongs"
    elif re.search(r"nonzero|!=|≠| or |∪", text):
        hint = "; give one interval, and put the rest under assume"
    hint = hint or "; try real, positive, [0,1), integer >= 1, vector[d] or sequence[T] of real"
    return ClaimError(f"`{printable(text)}` is not a set of values{hint}")
