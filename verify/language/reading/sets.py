"""The many ways to write a set of values, cut into parts that are still text."""

import re
import unicodedata
from dataclasses import dataclass, replace

from verify.language.core.errors import ClaimError, printable
from verify.language.core.terms import Sort

# `noise` is a martingale difference sequence: adapted, integrable and centred given the past.
from verify.language.core.variables import Randomness
from verify.language.reading.limits import MAX_INDICES
from verify.language.reading.out_of_scope import refusal_within, unsupported
from verify.language.reading.spelling import advice
from verify.language.reading.tokens import SIGNS

_RANDOM: tuple[Randomness, ...] = ("random", "adapted", "predictable", "noise")

_LONGEST = 1000
_ADJECTIVES = {"positive": ">0", "nonnegative": ">=0", "negative": "<0", "nonpositive": "<=0"}
_REALS = r"(?i:reals?(?: numbers?)?|numbers?|floats?|scalars?)|R|ℝ"
_INTEGERS = r"(?i:integers?|int)|Z|ℤ"
_NATURALS = r"(?i:naturals?(?: numbers?)?|nat)|[Nℕ](?:_?[0₀])?"
_NUMBERS = re.compile(
    r"(?:(?i:(?:strictly )?(?P<adjective>(?:non[- ]?)?(?:positive|negative)))\b ?)?"
    rf"(?:(?:{_REALS}|(?P<integer>{_INTEGERS}|(?P<natural>{_NATURALS})))(?!\w) ?)?(?P<rest>.*)"
)
_WORDS = ("real", "integer", "natural", *_ADJECTIVES, "sequence", "vector", "distribution", "domain", "loss")
_FORMS = {
    "sequence": "sequence[T] of real",
    "vector": "vector[d]",
    "distribution": "distribution[n]",
    "domain": "domain[d]",
    "loss": "loss[d]",
    "point": "point of X",
}
_PLAIN_SIGNS = str.maketrans(
    {typed: s for typed, s in SIGNS.items() if s in ("-", "<=", ">=") and typed != s}
)


@dataclass(frozen=True)
class End:
    """One end of an interval; without text, it is infinite."""

    text: str | None = None
    open: bool = True


@dataclass(frozen=True)
class ValueSet:
    sort: Sort = "real"
    low: End = End()
    high: End = End()
    dimension: str | None = None
    inside: str | None = None
    shape: tuple[tuple[str, str], ...] = ()
    sums_to_one: bool = False
    randomness: Randomness = "fixed"


def read_set(name: str, text: str) -> ValueSet:
    """The values of the variable `name`."""
    if len(text) > _LONGEST:
        raise ClaimError(f"a set of values is longer than the limit of {_LONGEST:,} characters")
    rest = " ".join(text.translate(_PLAIN_SIGNS).replace("∈", " in ").split())
    randomness: Randomness = next((word for word in _RANDOM if rest.partition(" ")[0] == word), "fixed")
    if randomness != "fixed":
        rest = rest.removeprefix(randomness).strip() or "real"
    values = replace(_entries(name, rest), randomness=randomness)
    if len(values.shape) > MAX_INDICES:
        raise ClaimError(f"this has more indices than the limit of {MAX_INDICES}")
    if randomness not in ("fixed", "random") and not values.shape:
        raise ClaimError(f"only a sequence can be {randomness}")
    if randomness != "fixed" and values.sort in ("domain", "loss"):
        raise ClaimError(f"a {values.sort} cannot be random")
    return values


def _entries(name: str, text: str) -> ValueSet:
    if found := re.fullmatch(r"(?i:points? (?:of|in)) (.+)", text):
        whole = re.match(r"[Rℝ] ?(\^|\*\*|[⁰¹²³⁴-⁹ⁿᵈ])", found[1])
        return _entries(name, found[1]) if whole else ValueSet("vector", inside=found[1])
    if found := re.fullmatch(r"[Rℝ] ?(?:(?:\^|\*\*) ?(\w+|\(.+\))|\^\{(.+)\}|([⁰¹²³⁴-⁹]+|ⁿ|ᵈ))", text):
        if re.search(r"[×,]|\w x \w", text) and not re.search(r"\w\(", text):
            raise ClaimError(unsupported("matrices are"))
        return ValueSet("vector", dimension=found[1] or found[2] or unicodedata.normalize("NFKC", found[3]))
    found = re.match(
        r"(?i)(positive (?=distribution))?(sequence|vector|distribution|domain|loss)s? ?\[", text
    )
    if not found:
        return _numbers(name, text)
    word = found[2].lower()
    size, *after = _split(text[found.end() :], "]", 1)
    inner = (
        re.fullmatch(r"(?i:of|in)\b ?(.+)", after[0]) if after and word in ("sequence", "vector") else None
    )
    if not size or not after or (after[0] and not inner):
        raise _not_a_set(text)
    entries = _entries(name, inner[1]) if inner else ValueSet()
    if word in ("sequence", "distribution"):
        if word == "distribution":
            entries = ValueSet(low=End("0", bool(found[1])), sums_to_one=True)
        lengths = _split(size, ",") if word == "sequence" else [size]
        return replace(entries, shape=(*map(_limits, lengths), *entries.shape))
    if entries.sort != "real" or entries.shape:
        raise ClaimError("the coordinates of a vector are real; for anything else write sequence[n] of ...")
    sorts: dict[str, Sort] = {"vector": "vector", "domain": "domain", "loss": "loss"}
    return replace(entries, sort=sorts[word], dimension=size)


def _limits(length: str) -> tuple[str, str]:
    *first, last = _split(length, "..", 1)
    if last.startswith("."):  # 0...5 would end at 0.5
        raise ClaimError("a range takes two dots, as in 0..T")
    return first[0] if first else "1", last


def _numbers(name: str, text: str) -> ValueSet:
    found = _NUMBERS.fullmatch(text)
    if not found or not text:
        raise _not_a_set(text)
    rest = re.sub(r"^(?:, ?|(?:in|with)\b ?)", "", found["rest"])
    limits = _bounds(name, rest) if rest else []
    if limits is None or (found["rest"] and not rest):
        raise _not_a_set(text)
    if len(_split(rest, "..")) == 2 and not found["integer"]:
        raise ClaimError("write integer in 1..n for whole numbers, or [0,1] for reals")
    if found["integer"] == name and rest[:1] in ("<", ">"):
        raise ClaimError(f"{name} could be the variable or the integers; write real {rest} or integer {rest}")
    if found["adjective"]:
        sign = _ADJECTIVES[re.sub("[- ]", "", found["adjective"].lower())]
        limits += _bounds(name, sign) or []
    if found["natural"]:
        lows = [end.text or "" for side, end in limits if side == "low"]
        if not all(low.isdecimal() for low in lows):
            raise ClaimError("a natural number is at least 0; for another lower limit write integer >= ...")
        limits += [] if lows else [("low", End("0", False))]
    ends = dict(limits)
    if len(ends) < len(limits):
        raise ClaimError(f"`{printable(text)}` has two limits on one side; put the second under assume")
    sort: Sort = "int" if found["integer"] else "real"
    return ValueSet(sort, ends.get("low", End()), ends.get("high", End()))


def _bounds(name: str, text: str) -> list[tuple[str, End]] | None:
    """From `[0,1)`, `1..n`, `> 0`, `>= 0 and < 1` or `0 <= name < 1`."""
    if text[0] in "([]" and text[-1] in ")][" and len(ends := _split(text[1:-1], ",")) == 2:
        return [("low", End(ends[0], text[0] != "[")), ("high", End(ends[1], text[-1] != "]"))]
    if len(_split(text, "..")) == 2:
        first, last = _limits(text)
        return [("low", End(first, False)), ("high", End(last, False))]
    limits = []
    for part in (each for clause in _split(text, ",") for each in _split(clause, " and ")):
        pieces = [piece.strip() for piece in re.split(r"([<>]=?)", part)]
        subject = [k for k in range(0, len(pieces), 2) if pieces[k] == name or (k == 0 and not pieces[k])]
        if len(subject) != 1 or len(pieces) not in (3, 5) or (len(pieces) == 5 and subject != [2]):
            return None
        for k in range(1, len(pieces), 2):
            after = k > subject[0]
            side = "low" if (pieces[k][0] == ">") == after else "high"
            limits.append((side, End(pieces[k + 1 if after else k - 1], "=" not in pieces[k])))
    return limits


def _split(text: str, separator: str, most: int = _LONGEST) -> list[str]:
    """Split where the separator stands outside all brackets."""
    parts: list[str] = []
    start = depth = 0
    for position, character in enumerate(text):
        if depth == 0 and position >= start and len(parts) < most and text.startswith(separator, position):
            parts.append(text[start:position])
            start = position + len(separator)
        depth += (character in "([⟨") - (character in ")]⟩")
    return [part.strip() for part in (*parts, text[start:])]


def _not_a_set(text: str) -> ClaimError:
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
