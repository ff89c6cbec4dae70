"""Terms: immutable, unevaluated, well-sorted trees. Nothing is simplified on the way in.

A bound variable is always an integer and is stored as a de Bruijn index, so terms that differ only in the
names of bound variables are equal. A random symbol depends on one implicit outcome, which the operators in
`OVER_OUTCOMES` bind.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import InitVar, dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Literal

Sort = Literal["int", "real", "vector", "bool", "domain", "space", "loss"]
NUMBERS = ("int", "real")

# Arguments (low, high, body); both limits are included. `forall` has the body alone.
RANGED = frozenset({"sum", "prod", "maxover", "minover"})
BINDERS = RANGED | {"forall"}
OVER_OUTCOMES = frozenset({"expect", "given", "surely", "integrable", "measurable"})
ABOUT_LOSSES = ("convex", "lipschitz", "smooth", "close")  # on a domain, or on the whole space
ELEMENTARY = ("sqrt", "exp", "log", "log2", "sin", "cos", "tan", "atan", "gamma", "lambertw")

# "real" admits an integer too. Operators that take several sorts are in `_overloaded_sort`.
_SIGNATURES: dict[str, tuple[tuple[Sort, ...], Sort]] = {
    **dict.fromkeys(ELEMENTARY, (("real",), "real")),
    "pi": ((), "real"),
    "floor": (("real",), "int"),
    "ceil": (("real",), "int"),
    "whole": (("real",), "int"),  # its argument, defined only where that is an integer
    "zero": ((), "vector"),
    "dimension": ((), "int"),
    "space": ((), "space"),  # no domain, for it is not compact: it has no diameter and no linear minimisers
    "dot": (("vector", "vector"), "real"),
    "norm": (("vector",), "real"),
    "coordinate": (("vector", "int"), "real"),
    "diam": (("domain",), "real"),
    "proj": (("domain", "vector"), "vector"),
    "argmin": (("domain", "vector", "vector"), "vector"),  # the linear minimiser nearest to a point
    "member": (("vector", "domain"), "bool"),
    "value": (("loss", "vector"), "real"),
    "grad": (("loss", "vector"), "vector"),
    "prox": (("loss", "real", "vector"), "vector"),
    "convex": (("loss", "domain", "real"), "bool"),  # with this modulus of strong convexity
    "lipschitz": (("loss", "domain", "real"), "bool"),
    "smooth": (("loss", "domain", "real"), "bool"),  # the gradient is the derivative, and so Lipschitz
    "close": (("loss", "loss", "domain", "real"), "bool"),  # the gradients differ by at most this
    "le": (("real", "real"), "bool"),
    "lt": (("real", "real"), "bool"),
    "not": (("bool",), "bool"),
    "implies": (("bool", "bool"), "bool"),
    "forall": (("bool",), "bool"),
    "surely": (("bool",), "bool"),
}


class TermError(Exception):
    """A term that would be ill-sorted, or a substitution that would change its meaning."""


@dataclass(frozen=True, slots=True)
class Symbol:
    """A free variable: one value, or a family of values with `arity` integer indices."""

    name: str
    sort: Sort
    arity: int = 0
    random: bool = False

    def __hash__(self) -> int:
        return hash(self.name)

    def __call__(self, *indices: Term) -> Term:
        return make("var", *indices, data=self)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Term:
    """Made only by `make`. `data` is a number's Fraction, a variable's Symbol or a de Bruijn index."""

    op: str
    args: tuple[Term, ...]
    data: Any
    hint: str  # how it was written (a bound name, ">=" for a flipped comparison); no part of its meaning
    id: int
    sort: Sort
    free: frozenset[Symbol]
    loose: int  # bit k is set when de Bruijn index k points outside the term
    random: bool
    only_by_make: InitVar[None]  # or else `dataclasses.replace` would give other parts the same id

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.id == other.id

    def __hash__(self) -> int:
        return self.id

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.op, self.args, self.data, self.hint)

    def __repr__(self) -> str:
        inside = ", ".join(map(repr, self.args))
        if self.op == "var":
            return f"{self.data.name}[{inside}]" if self.args else str(self.data.name)
        if self.op in ("num", "bound"):
            return str(self.data) if self.op == "num" else f"#{self.data}"
        return f"{self.op}({inside})"

    def with_args(self, args: list[Term] | tuple[Term, ...]) -> Term:
        return make(self.op, *args, data=self.data, hint=self.hint)


_WRITTEN: dict[tuple[Any, ...], Term] = {}
BY_ID: dict[int, Term] = {}
_NO_SYMBOLS: frozenset[Symbol] = frozenset()
_SYMBOL_SETS: dict[frozenset[Symbol], frozenset[Symbol]] = {}  # Terms share these, to save memory.


def make(op: str, *args: Term, data: Any = None, hint: str = "") -> Term:
    written = (op, data, hint, *map(id, args))
    term = _WRITTEN.get(written)
    if term is None:
        term = _WRITTEN[written] = _new(op, args, data, hint)
        BY_ID.setdefault(term.id, term)
    return term


def _new(op: str, args: tuple[Term, ...], data: Any, hint: str) -> Term:
    sort = _sort(op, args, data)
    free = frozenset({data}) if op == "var" else _NO_SYMBOLS
    loose, random = 1 << data if op == "bound" else 0, op == "var" and data.random
    ids: tuple[int, ...] = ()
    for arg in args:
        if arg.free is not free and not arg.free <= free:
            free = arg.free if free <= arg.free else free | arg.free
        if arg.loose:
            loose |= arg.loose >> binds(op, len(ids))
        random = random or arg.random
        ids += (arg.id,)
    free, random = _SYMBOL_SETS.setdefault(free, free), op == "given" if op in OVER_OUTCOMES else random
    return Term(op, args, data, hint, _identify(op, data, args, ids), sort, free, loose, random, None)


def binds(op: str, position: int) -> int:
    """1 if this argument is the body of a binder, else 0."""
    return int(op == "forall" or (position == 2 and op in RANGED))


def _identify(op: str, data: Any, args: tuple[Term, ...], ids: tuple[int, ...]) -> int:
    # Ids come from structure, not from order of creation, so a prover does the same in every process.
    identity = hash((_checksum(op, data), ids)) & (2**60 - 1)
    while (other := BY_ID.get(identity)) and (other.op, other.data, other.args) != (op, data, args):
        identity += 1
    return identity


@cache
def _checksum(op: str, data: Any) -> int:
    return zlib.crc32((f"{data.numerator:x}/{data.denominator:x}" if op == "num" else f"{op}{data}").encode())


def _rebuild(op: str, args: tuple[Term, ...], data: Any, hint: str) -> Term:
    return make(op, *args, data=data, hint=hint)


def fits(sort: Sort, wanted: Sort) -> bool:
    return sort == wanted or (sort, wanted) == ("int", "real")


def _sort(op: str, args: tuple[Term, ...], data: Any) -> Sort:
    sorts = tuple([arg.sort for arg in args])
    result: Sort | None
    if op == "num":
        result = None if args or not isinstance(data, Fraction) else NUMBER_SORT[data.denominator == 1]
    elif op == "var":
        outcome_free = not data.random or data.sort in (*NUMBERS, "vector")
        result = data.sort if sorts == ("int",) * data.arity and outcome_free else None
    elif op == "bound":
        result = None if args else "int"
    elif data is not None:
        result = None
    elif op in _SIGNATURES:
        wanted, sort = _SIGNATURES[op]
        if op in ABOUT_LOSSES and sorts[-2:-1] == ("space",):
            wanted = (*wanted[:-2], "space", "real")
        result = sort if len(wanted) == len(sorts) and all(map(fits, sorts, wanted)) else None
    elif op in ("given", "measurable") and len(args) == 2 and args[1].random:
        raise TermError("the round that one conditions on cannot be random")
    else:
        positive = op == "pow" and len(args) == 2 and args[1].op == "num" and args[1].data > 0
        result = _overloaded_sort(op, sorts, positive)
    if result is None:
        name = data.name if op == "var" else op
        raise TermError(f"{name} cannot take ({', '.join(sorts)})")
    return result


NUMBER_SORT: dict[bool, Sort] = {True: "int", False: "real"}


def _common(*sorts: Sort) -> Sort | None:
    if all(s in NUMBERS for s in sorts):
        return NUMBER_SORT["real" not in sorts]
    return "vector" if set(sorts) == {"vector"} else None


@cache
def _overloaded_sort(op: str, sorts: tuple[Sort, ...], positive_exponent: bool) -> Sort | None:
    match op, sorts:
        case "and" | "or", _ if all(s == "bool" for s in sorts):
            return "bool"
        case ("add" | "sub", (_, _)) | ("neg", (_,)):
            return _common(*sorts)
        case ("mul", ("int" | "real", "vector")) | ("mul" | "div", ("vector", "int" | "real")):
            return "vector"
        case ("mul" | "min" | "max", ("int" | "real", "int" | "real")) | ("abs", ("int" | "real",)):
            return _common(*sorts)
        case "div", ("int" | "real", "int" | "real"):
            return "real"
        case "pow", ("int" | "real", "int" | "real"):
            return NUMBER_SORT[sorts == ("int", "int") and positive_exponent]
        case "eq", (left, right) if _common(left, right):
            return "bool"
        case "ite", ("bool", then, otherwise):
            return _common(then, otherwise)
        case "sum", ("int", "int", "vector"):
            return "vector"
        case "sum" | "prod" | "maxover" | "minover", ("int", "int", "int" | "real"):
            return sorts[2]
        case ("expect", (inner,)) | ("given", (inner, "int")) if _common(inner):
            return _common(inner, "vector" if inner == "vector" else "real")
        case ("integrable", ("int" | "real",)) | ("measurable", (_, "int")):
            return "bool"
    return None


def num(value: int | Fraction) -> Term:
    return ratio(value.numerator, value.denominator)


@cache
def ratio(numerator: int, denominator: int) -> Term:
    return make("num", data=Fraction(numerator, denominator))


def conj(*parts: Term) -> Term:
    return parts[0] if len(parts) == 1 else make("and", *parts)


def between(low: Term, index: Term, high: Term | None) -> Term:
    """low <= index <= high; no upper limit when `high` is None."""
    above = make("le", low, index)
    return above if high is None else make("and", above, make("le", index, high))


def plus(term: Term, offset: int) -> Term:
    """term + offset, folded into a trailing literal, so that `range(1, T+1)` ends at `T`."""
    base, own = split_offset(term)
    total = own + offset
    if base is None:
        return num(total)
    return base if total == 0 else make("add" if total > 0 else "sub", base, num(abs(total)))


def split_offset(term: Term) -> tuple[Term | None, int]:
    """(base, k) with term = base + k for an integer literal k; base is None for a literal."""
    if term.op == "num" and term.sort == "int":
        return None, int(term.data)
    if term.op in ("add", "sub") and term.args[1].op == "num" and term.args[1].sort == "int":
        base, offset = split_offset(term.args[0])
        return base, offset + int(term.args[1].data) * (1 if term.op == "add" else -1)
    return term, 0


def subterms(term: Term) -> Iterator[Term]:
    """Each distinct subterm once, children first. Those under a binder may be loose."""
    found: dict[int, Term] = {}
    _gather(term, found)
    return iter(found.values())


def _gather(node: Term, found: dict[int, Term]) -> None:
    for arg in node.args:
        if arg.id not in found:
            _gather(arg, found)
    found[node.id] = node


ZERO, ONE, TRUE, FALSE = num(0), num(1), make("and"), make("or")
SPACE = make("space")
