"""Points: exact values for a statement's variables, and their stored form."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from verify.files import InputError
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import NUMBERS, Symbol, Term
from verify.language.reading.parser import parse

FORMAT = 2  # adds bends and irrationals; a point with neither is still written in format 1
Kind = Literal["ball", "box", "simplex"]
KINDS: tuple[Kind, ...] = ("box", "ball", "simplex")
Coordinates = tuple[Fraction, ...]
_SHOWN = 12  # entries of a sequence that `str` prints


@dataclass(frozen=True)
class Region:
    """A domain. Its parameters are a ball's radius, or a box's lower and then its upper corner."""

    kind: Kind
    parameters: Coordinates = ()


@dataclass(frozen=True)
class Loss:
    """offset + <slope, x> + kink·|x − centre|₁ + curvature/2·|x − centre|², with sign(0) = 0 in `grad`.

    `bends` is empty, or lists triples (start, end, q) for each coordinate: while that coordinate of
    x − centre is between start and end, the second derivative is larger by q. A bend adds nothing to the
    value or the gradient at the centre. Huber's function is the one bend (−1, 1, 1).
    """

    slope: Coordinates
    centre: Coordinates
    kink: Fraction = Fraction(0)
    curvature: Fraction = Fraction(0)
    offset: Fraction = Fraction(0)
    bends: tuple[tuple[Coordinates, ...], ...] = ()


@dataclass(frozen=True)
class Irrational:
    """A real number, or a coordinate of a vector, given by a formula without variables."""

    text: str

    @cached_property
    def term(self) -> Term:
        term = parse(self.text, {})
        if term.sort not in NUMBERS:
            raise ClaimError(f"{self.text} is not a number")
        return term


@dataclass(frozen=True)
class Segment:
    """`length` entries of a sequence: `pattern` over and over, multiplied by `growth` at each repeat."""

    length: int
    pattern: tuple[Any, ...]
    growth: Fraction = Fraction(1)


@dataclass(frozen=True)
class Segments:
    """A long sequence, as a construction."""

    parts: tuple[Segment, ...]

    def __len__(self) -> int:
        return sum(part.length for part in self.parts)

    def at(self, position: int) -> tuple[Any, Fraction, int]:
        """(item, growth, n): the entry, counted from 0, is item·growth**n."""
        for part in self.parts:
            if position < part.length:
                repeats, phase = divmod(position, len(part.pattern))
                return part.pattern[phase], part.growth, repeats
            position -= part.length
        raise IndexError(position)


@dataclass(frozen=True)
class Tree:
    """A finite probability space. At each (time, n) of `splits`, every event so far splits into n.

    The outcomes are the leaves, in order; their probabilities are proportional to `weights`.
    """

    splits: tuple[tuple[int, int], ...] = ()
    weights: Coordinates = (Fraction(1),)


def block_size(splits: tuple[tuple[int, int], ...], time: float) -> int:
    """How many consecutive outcomes cannot be told apart at this time."""
    size = 1
    for when, branches in splits:
        size *= branches if when > time else 1
    return size


@dataclass(frozen=True)
class Point:
    """A value is nested in tuples: by index, then by outcome if it is random, then by coordinate.

    An entry of None is irrational, and is what an equation among the hypotheses makes it.
    """

    values: Mapping[str, Any]
    tree: Tree = Tree()

    def __str__(self) -> str:
        parts = [f"{name} = {_show(value)}" for name, value in self.values.items()]
        if self.tree.splits:
            total = sum(self.tree.weights)
            splits = ", ".join(f"in {branches} at time {time}" for time, branches in self.tree.splits)
            chances = _show(tuple(weight / total for weight in self.tree.weights))
            parts.append(f"outcomes split {splits}, with probabilities {chances}")
        return "; ".join(parts) or "(no variables)"

    def to_json(self) -> dict[str, Any]:
        version = FORMAT if _is_recent(tuple(self.values.values())) else 1
        data = {"format": version, "values": {name: _stored(value) for name, value in self.values.items()}}
        if self.tree.splits:
            data["splits"] = [list(split) for split in self.tree.splits]
            data["weights"] = _stored(self.tree.weights)
        return data

    @staticmethod
    def from_json(data: Any, statement: Statement) -> Point:
        if not isinstance(data, dict) or data.get("format") not in (1, FORMAT):
            raise InputError(f"a stored point must have format 1 or {FORMAT}; a later one needs an upgrade")
        symbols = {variable.symbol.name: variable.symbol for variable in statement.variables}
        stored = data.get("values")
        if not isinstance(stored, dict) or set(stored) != set(symbols):
            raise InputError(f"a stored point must give values for exactly: {', '.join(symbols)}")
        values, name = {}, "its outcomes"
        try:
            splits = tuple((_integer(time), _integer(n)) for time, n in data.get("splits", ()))
            tree = Tree(splits, _numbers(data.get("weights", ["1"])))
            for name, symbol in symbols.items():
                values[name] = _read(stored[name], symbol, symbol.arity + symbol.random, symbol.arity > 0)
        except (ValueError, TypeError, KeyError, ZeroDivisionError, ClaimError) as error:
            raise InputError(f"a stored point has a bad value for {name}: {error}") from None
        return Point(values, tree)


def _is_recent(value: Any) -> bool:
    if isinstance(value, Segments):
        return any(_is_recent(part.pattern) for part in value.parts)
    if isinstance(value, tuple | list):
        return any(map(_is_recent, value))
    return isinstance(value, Irrational) or (isinstance(value, Loss) and bool(value.bends))


def map_numbers(value: Any, change: Callable[[Fraction], Fraction]) -> Any:
    """A value with each of its numbers changed, in a fixed order."""

    def each(part: Any) -> Any:
        return map_numbers(part, change)

    match value:
        case None | Irrational():
            return value
        case tuple() | list():
            return tuple(map(each, value))
        case Region():
            return Region(value.kind, each(value.parameters))
        case Loss():
            return Loss(*map(each, vars(value).values()))
        case Segments():
            return Segments(tuple(Segment(p.length, each(p.pattern), change(p.growth)) for p in value.parts))
    return change(value)


def number_text(value: Fraction) -> str:
    """The shorter of a fraction and an exact decimal."""
    plain = str(value)
    places = value.denominator.bit_length()
    digits, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest or len(plain) <= 5:
        return plain
    significant = str(digits).rstrip("0")
    exponent = len(str(digits)) - 1 - places
    if not -5 < exponent < 7:
        text = f"{significant[0]}.{significant[1:]}".rstrip(".") + f"e{exponent}"
    else:
        padded = str(digits).rjust(places + 1, "0")
        text = f"{padded[:-places]}.{padded[-places:]}".rstrip("0").rstrip(".")
    return min("-" * (value < 0) + text, plain, key=len)


def _show(value: Any) -> str:
    match value:
        case None:
            return "(as assumed)"
        case Irrational():
            return value.text
        case tuple() | list():
            if len(value) <= _SHOWN:
                return f"[{', '.join(map(_show, value))}]"
            return f"[{', '.join(map(_show, value[: _SHOWN - 4]))}, ... {len(value)} in all]"
        case Region(kind="box", parameters=corners):
            half = len(corners) // 2
            return f"Box({_show(corners[:half])}, {_show(corners[half:])})"
        case Region():
            return f"Ball(radius={_show(value.parameters[0])})" if value.parameters else "Simplex"
        case Loss():
            away = f"x - {_show(value.centre)}"
            terms = [
                f"<{_show(value.slope)}, x>" * any(value.slope),
                f"{_show(value.kink)}*|{away}|_1" * bool(value.kink),
                f"{_show(Fraction(value.curvature) / 2)}*|{away}|^2" * bool(value.curvature),
                _show(value.offset) * bool(value.offset),
            ]
            bends = [
                f"curvature {_show(q)} more for x[{k}] in {_show((middle + start, middle + end))}"
                for k, (own, middle) in enumerate(zip(value.bends, value.centre, strict=False), 1)
                for start, end, q in own
                if q and start < end
            ]
            bent = f", bent around {_show(value.centre)} by {' and '.join(bends)}" * bool(bends)
            return f"(x -> {' + '.join(filter(None, terms)) or 0}{bent})"
        case Segments():
            return ", then ".join(
                f"{_show(part.pattern)} repeated for {part.length} entries"
                + (f" growing by {_show(part.growth)} a repeat" if part.growth != 1 else "")
                for part in value.parts
            )
    return number_text(Fraction(value))


def _stored(value: Any) -> Any:
    match value:
        case None:
            return None
        case Irrational():
            return {"formula": value.text}
        case tuple() | list():
            return list(map(_stored, value))
        case Region():
            return {"kind": value.kind, "parameters": _stored(value.parameters)}
        case Loss():
            return {name: _stored(part) for name, part in vars(value).items() if part != ()}
        case Segments():
            return {
                "segments": [
                    {"length": part.length, "pattern": _stored(part.pattern), "growth": _stored(part.growth)}
                    for part in value.parts
                ]
            }
    return number_text(Fraction(value))


def _integer(data: Any) -> int:
    if type(data) is not int:
        raise ValueError(f"{data!r} is not an integer")
    return data


def _number(data: Any) -> Fraction:
    if not re.fullmatch(r"-?\d+(/\d+|(\.\d+)?(e-?\d{1,4})?)", str(data)) or isinstance(data, float):
        raise ValueError(f"{data!r} is not an exact number such as '1/3'")
    return Fraction(data)


def _real(data: Any) -> Fraction | Irrational:
    match data:
        case {"formula": str(text)}:
            number = Irrational(text)
            number.term  # noqa: B018  # a mistake shows here
            return number
    return _number(data)


def _list(data: Any) -> list[Any]:
    if not isinstance(data, list):
        raise ValueError(f"expected a list, not {data!r}")
    return data


def _numbers(data: Any) -> Coordinates:
    return tuple(map(_number, _list(data)))


def _read(data: Any, symbol: Symbol, depth: int, may_be_segments: bool = False) -> Any:
    if may_be_segments and isinstance(data, dict):
        parts = [
            Segment(_integer(part["length"]), _read(part["pattern"], symbol, depth), _number(part["growth"]))
            for part in data["segments"]
        ]
        if not all(part.pattern and part.length > 0 and part.growth > 0 for part in parts):
            raise ValueError("a segment needs a pattern, a positive length and a positive growth")
        return Segments(tuple(parts))
    if depth:
        return tuple(_read(item, symbol, depth - 1) for item in _list(data))
    if symbol.sort == "domain":
        if data["kind"] not in KINDS:
            raise ValueError(f"{data['kind']!r} is none of {', '.join(KINDS)}")
        return Region(data["kind"], _numbers(data["parameters"]))
    if symbol.sort == "loss":
        kink, curvature, offset = (_number(data[name]) for name in ("kink", "curvature", "offset"))
        bends = tuple(tuple(map(_numbers, _list(own))) for own in _list(data.get("bends", [])))
        return Loss(_numbers(data["slope"]), _numbers(data["centre"]), kink, curvature, offset, bends)
    if data is None:
        return None
    return tuple(map(_real, _list(data))) if symbol.sort == "vector" else _real(data)
