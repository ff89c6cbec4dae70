"""Reading `define` entries: the sort of each defined name and the ranges that were left out are inferred."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from dataclasses import dataclass, replace

from verify.language.core.definitions import Clause, Definition, Range
from verify.language.core.errors import ClaimError
from verify.language.core.terms import FALSE, Symbol, between, num, split_offset
from verify.language.core.variables import Variable
from verify.language.reading.functions import kinds, matched
from verify.language.reading.implicit_ranges import complete
from verify.language.reading.inference import WIDENING, guess
from verify.language.reading.limits import MAX_INDICES
from verify.language.reading.parser import KNOWN, Names, Parser
from verify.language.reading.spelling import spelling_in
from verify.language.reading.syntax import Source, head_of, read_equation


@dataclass(frozen=True)
class Equation:
    """One `define` entry, before its names are resolved."""

    name: str
    indices: list[ast.expr]
    left: Source
    right: Source

    @staticmethod
    def read(text: str) -> Equation:
        left, right = read_equation(text)
        equation = Equation(*head_of(left), left, right)
        if isinstance(left.tree, ast.Call):
            raise equation.error(f"write {equation.name}[t] for a sequence; a function goes under notation")
        if max(len(equation.indices), len(equation.loops)) > MAX_INDICES:
            raise equation.error(f"this has more indices than the limit of {MAX_INDICES}")
        return equation

    def error(self, message: str) -> ClaimError:
        return self.left.error(self.left.tree, message)

    @property
    def body(self) -> ast.expr:
        tree = self.right.tree
        return tree.elt if isinstance(tree, ast.GeneratorExp) else tree

    @property
    def loops(self) -> list[ast.comprehension]:
        tree = self.right.tree
        return tree.generators if isinstance(tree, ast.GeneratorExp) else []

    @property
    def loop_names(self) -> list[str]:
        return [loop.target.id for loop in self.loops if isinstance(loop.target, ast.Name)]

    @property
    def index_names(self) -> list[str]:
        return [n.id for index in self.indices for n in ast.walk(index) if isinstance(n, ast.Name)]


def defined_symbols(equations: Sequence[Equation], names: Names) -> dict[str, Symbol]:
    """Start each name as a fixed integer and widen it until its clauses fit."""
    symbols: dict[str, Symbol] = {}
    for equation in equations:
        symbol = symbols.setdefault(equation.name, Symbol(equation.name, "int", len(equation.indices)))
        if symbol.arity != len(equation.indices):
            raise equation.error(f"{symbol.name} has a different number of indices in an earlier definition")
    changed = True
    while changed:
        changed = False
        for equation in equations:
            local = dict.fromkeys([*equation.index_names, *equation.loop_names], (0, False))
            width, random = guess(equation.right, equation.body, {**names, **symbols}, local)
            old = symbols[equation.name]
            sort = WIDENING[max(width, WIDENING.index(old.sort))]
            symbols[old.name] = replace(old, sort=sort, random=old.random or random)
            changed |= symbols[old.name] != old
    return symbols


def read_definitions(
    equations: Sequence[Equation], names: Names, variables: Sequence[Variable]
) -> tuple[Definition, ...]:
    clauses: dict[Symbol, list[Clause]] = {}
    implicit: dict[tuple[Symbol, int], Equation] = {}
    for equation in equations:
        clause = _clause(equation, names)
        own = clauses.setdefault(clause.left.data, [])
        if clause.ranges and not equation.loops:
            implicit[clause.left.data, len(own)] = equation
        own.append(clause)
    complete(clauses, list(implicit), variables, drafts=KNOWN in names)
    if KNOWN in names:  # Only now does it show whether the limits of a Sum can be reversed.
        for (symbol, place), equation in implicit.items():
            clauses[symbol][place] = _clause(equation, names, clauses[symbol][place].ranges)
    return tuple(
        Definition(symbol, tuple(sorted(own, key=lambda c: (c.start is None, c.start or 0))))
        for symbol, own in clauses.items()
    )


def _clause(equation: Equation, names: Names, found: Sequence[Range] = ()) -> Clause:
    """`found` holds the ranges that were left out, once they are known."""
    parser = Parser(equation.right, names)
    ranges = []
    for loop in equation.loops:
        if loop.ifs:
            raise equation.right.error(loop.ifs[0], "write `a if condition else b` in the definition instead")
        parser, index, low, high = parser.loop(loop)
        if low is None:
            raise equation.right.error(loop.iter, "a definition needs a first index")
        ranges.append(Range(index, low, high))
        parser = parser.within(index, low, high)
    for name in [] if equation.loops else equation.index_names:
        if spelling_in(name, names):
            raise equation.error(f"{name} is declared, so it cannot be the index here; use another letter")
        parser, index = parser.bind(name)
        ranges.append(Range(index, num(1), None))
    if found:
        ranges = list(found)
        parser = replace(parser, in_range=tuple(between(r.low, r.index(), r.high) for r in ranges))
    elif ranges and not equation.loops and KNOWN in names:
        parser = replace(parser, in_range=(FALSE,))  # a draft, with every Sum running forwards
    left = replace(parser, source=equation.left).term(equation.left.tree)
    written = [split_offset(index)[0] if k == 0 else index for k, index in enumerate(left.args)]
    if written[:1] == [None]:
        del written[0]
    if left.op != "var" or left.data.name != equation.name or written != [each.index() for each in ranges]:
        raise equation.error(
            "the first index is a number, t or like t+1; the others are plain, in the order of their ranges"
        )
    body = matched(parser.term(equation.body), left)[0]
    if body.sort not in WIDENING:
        raise equation.error(f"a definition gives a number or a vector; put {kinds([body])} under notation")
    if (body.sort == "vector") != (left.sort == "vector"):
        raise equation.error(f"{equation.name} is {kinds([body])} here, but {kinds([left])} elsewhere")
    return Clause(left, body, tuple(ranges))
