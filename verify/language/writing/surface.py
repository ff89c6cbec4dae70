"""A term as a person would write it: names chosen, notation folded, shorthand restored.

Text and LaTeX are two renderings of this one tree.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from verify.language.core.binding import open_binder, written_name
from verify.language.core.definitions import Clause
from verify.language.core.errors import ClaimError
from verify.language.core.terms import (
    ABOUT_LOSSES,
    ONE,
    RANGED,
    SPACE,
    ZERO,
    Symbol,
    Term,
    TermError,
    make,
    plus,
    subterms,
)
from verify.language.reading.parser import Names, parse
from verify.language.reading.shorthand import as_written
from verify.language.reading.spelling import spelling_in, spelt_out
from verify.language.writing.folding import Pattern, patterns

_COMPARISONS = {"le": ("<=", ">="), "lt": ("<", ">"), "eq": ("==", "==")}
_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "**"}
_CALLED = {"expect": "E", "given": "E", "lambertw": "LambertW", "maxover": "max", "minover": "min"}
_ALIKE = ("tsrq", "ijkl", "nmkl")


@dataclass(frozen=True)
class Loop:
    """`for index in range(low, stop) if condition`. The last value is `high`; a missing limit is infinite."""

    index: str
    low: Node | None
    high: Node | None
    stop: Node | None
    condition: Node | None = None


@dataclass(frozen=True)
class Node:
    """`kind` is an operator's sign, or: number, name, entry, apply, call, neg, compare, if, over."""

    kind: str
    children: tuple[Node, ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)
    signs: tuple[str, ...] = ()  # between the children of a comparison
    loops: tuple[Loop, ...] = ()
    declared: bool = False  # a variable has the name of this function


class Surface:
    """Gives each symbol one name across all of `terms`, and records the notation that it folds."""

    def __init__(self, terms: Iterable[Term], names: Names | None, folds: Collection[str] | None = None):
        self.names = names or {}
        self.used: set[str] = set()
        self._patterns = [p for p in patterns(self.names) if folds is None or p.notation.name in folds]
        self._shown: dict[Symbol, str] = {}
        free = sorted({s for term in terms for s in term.free}, key=lambda s: (len(s.name), repr(s)))
        for symbol in free:
            self._shown[symbol] = self._free_name(symbol)

    def node(self, term: Term) -> Node:
        if folded := self._fold(term):
            pattern, arguments = folded
            self.used.add(pattern.notation.name)
            return self.notation(pattern, arguments)
        if word := self._word(term):
            return word
        op, args = term.op, term.args
        if op == "num":
            return Node("number", value=term.data)
        if op == "var":
            head = Node("name", name=self._shown[term.data])
            return Node("entry", (head, *map(self.index, args))) if args else head
        if op == "coordinate":
            return Node("entry", (self.node(args[0]), self.index(args[1])))
        if op in RANGED or op == "forall":
            return self._over(_CALLED.get(op, "all" if op == "forall" else op), term)
        return self._shorthand(term) or self._logic(term) or self._plain(term)

    def notation(self, pattern: Pattern, arguments: Sequence[Term]) -> Node:
        head = Node("name", name=pattern.notation.name)
        kind = "entry" if pattern.notation.brackets == "[]" else "apply"
        return Node(kind, (head, *map(self.node, arguments))) if arguments else head

    def index(self, term: Term) -> Node:
        """The parser puts `whole` around a power by itself."""
        inner = term.args[0] if term.op == "whole" else term
        implied = inner.sort == "real" and any(part.op == "pow" for part in subterms(inner))
        return self.node(inner if implied else term)

    def clause(self, clause: Clause) -> tuple[Node, Node, tuple[Loop, ...]]:
        """The two sides of a definition, and its ranges."""
        outside = dict(self._shown)
        loops = tuple(self._loop(each.index, each.low, each.high) for each in clause.ranges)
        left = Node("name", name=written_name(clause.left.data))
        if clause.left.args:
            left = Node("entry", (left, *map(self.node, clause.left.args)))
        body = self.node(clause.body)
        self._shown = outside
        return left, body, loops

    def _free_name(self, symbol: Symbol) -> str:
        name = written_name(symbol) or "k"
        meaning = self.names.get(name)
        owner = meaning.data if isinstance(meaning, Term) else meaning
        if name not in self._shown.values() and (owner in (None, symbol) or name == symbol.name):
            return name
        return name if symbol.name.endswith("#hole") else self._unused(name, "")

    def _unused(self, name: str, others: Iterable[str]) -> str:
        taken = set(map(spelt_out, (*self.names, *self._shown.values())))
        numbered = (f"{name}_{k}" if name[-1].isdigit() else f"{name}{k}" for k in itertools.count(2))
        return next(each for each in itertools.chain(others, numbered) if spelt_out(each) not in taken)

    def _fold(self, term: Term) -> tuple[Pattern, list[Term]] | None:
        for pattern in self._patterns:
            if not term.loose and (arguments := pattern.arguments_in(term, self.names)) is not None:
                return pattern, arguments
        return None

    def _word(self, term: Term) -> Node | None:
        """A word that the reader spelt out, unless its name has another meaning here."""
        if (arguments := as_written(term)) and not self._is_taken(term.hint):
            return Node("call", tuple(map(self.node, arguments)), term.hint)
        if term.op in ("sum", "maxover") and term.args[2].hint == "norm" and not term.loose:
            order = "1" if term.op == "sum" else "inf"
            with suppress(ClaimError, TermError, IndexError):
                vector = term.args[2].args[0].args[0]
                if not vector.loose and parse(f"norm(v_, {order})", {**self.names, "v_": vector}) == term:
                    return Node("call", (self.node(vector), Node("name", name=order)), "norm")
        return None

    def _plain(self, term: Term) -> Node:
        op, args = term.op, term.args
        if op in ABOUT_LOSSES and args[-2] == SPACE:
            args = (*args[:-2], *args[-1:] * (op != "convex" or args[-1] != ZERO))
        if op in ("min", "max"):
            while args[0].op == op and not self._fold(args[0]):
                args = (*args[0].args, *args[1:])
        children = tuple(map(self.node, args))
        match op:
            case "zero":
                return Node("number")
            case "pi":
                return Node("call", name="pi") if self._is_taken("pi") else Node("name", name="pi")
            case "bound":
                return Node("name", name=f"_{term.data}")
            case "value":
                return Node("apply", children)
            case "ite":
                return Node("if", children)
            case "neg":
                return Node("neg", children)
        if op in _OPERATORS:
            return Node(_OPERATORS[op], children)
        return Node("call", children, _CALLED.get(op, op), declared=self._is_taken(_CALLED.get(op, op)))

    def _is_taken(self, name: str) -> bool:
        return name in self._shown.values() or spelling_in(name, self.names) is not None

    def _shorthand(self, term: Term) -> Node | None:
        args = term.args
        if term.op == "floor" and term.hint == "//" and args[0].op == "div":
            return Node("//", tuple(map(self.node, args[0].args)))
        if term.op == "sub" and args[1].op == "mul" and args[1].args[1].op == "floor":
            divisor, quotient = args[1].args[0], args[1].args[1].args[0]
            if quotient.op == "div" and quotient.args == (args[0], divisor):
                return Node("%", (self.node(args[0]), self.node(divisor)))
        return None

    def _logic(self, term: Term) -> Node | None:
        op, args = term.op, term.args
        if op == "not" and args[0].op in ("eq", "member"):
            sign = "!=" if args[0].op == "eq" else "not in"
            return Node("compare", tuple(map(self.node, args[0].args)), signs=(sign,))
        if op == "not" and args[0].op == "forall" and not args[0].loose and _is_existential(term):
            return self._over("any", args[0])
        if op == "member":
            return Node("compare", tuple(map(self.node, args)), signs=("in",))
        if op in _COMPARISONS:
            return self._chain([term])
        if op in ("and", "or") and len(args) < 2:
            return self.node(args[0]) if args else Node("name", name=str(op == "and"))
        if op in ("and", "or", "not"):
            return (op == "and" and self._chain(args)) or Node(op, tuple(map(self.node, args)))
        return None

    def _chain(self, links: Sequence[Term]) -> Node | None:
        sides: list[Term] = []
        signs: list[str] = []
        for link in links:
            if link.op not in _COMPARISONS:
                return None
            flipped = link.hint == ">" and link.op != "eq"
            left, right = reversed(link.args) if flipped else link.args
            if sides and sides[-1] != left:
                return None
            sides += [right] if sides else [left, right]
            signs.append(_COMPARISONS[link.op][flipped])
        if {"<", ">"} <= {sign[0] for sign in signs}:
            return None
        return Node("compare", tuple(map(self.node, sides)), signs=tuple(signs))

    def _over(self, name: str, binder: Term) -> Node:
        if binder.loose:
            return Node("call", tuple(map(self.node, binder.args)), name)
        outside = dict(self._shown)
        opened = open_binder(binder, frozenset(self._shown))
        body, condition = opened.body.args[0] if name == "any" else opened.body, None
        if name == "all" and body.op == "implies":
            condition, body = body.args
        elif name == "sum" and body.op == "ite" and body.args[2] in (ZERO, make("zero")):
            condition, body = body.args[:2]
        loops = (self._loop(opened.index, opened.low, opened.high, condition),)
        inner = self.node(body)
        self._shown = outside
        if name in ("all", "any") and (inner.kind, inner.name) == ("over", name):
            return Node("over", inner.children, name, loops=(*loops, *inner.loops))
        return Node("over", (inner,), name, loops=loops)

    def _loop(self, index: Symbol, low: Term | None, high: Term | None, test: Term | None = None) -> Loop:
        """Also brings `index` into scope."""
        first = self.index(low) if low else None
        last, stop = (self.index(high), self._stop(high)) if high else (None, None)
        wanted = written_name(index) or "k"
        alike = next((letters for letters in _ALIKE if len(wanted) == 1 and wanted in letters), "")
        self._shown[index] = name = self._unused(wanted, [wanted, *alike])
        return Loop(name, first, last, stop, self.node(test) if test else None)

    def _stop(self, high: Term) -> Node:
        stop = plus(high, 1)
        if plus(stop, -1) == high and stop != make("add", high, ONE) and not self._fold(high):
            return self.index(stop)
        return Node("+", (self.index(high), Node("number", value=Fraction(1))))


def _is_existential(negation: Term) -> bool:
    return open_binder(negation.args[0]).body.op == "not"
