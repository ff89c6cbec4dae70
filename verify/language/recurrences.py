"""Reading `define` entries: the sort of each defined name and the ranges that were left out are inferred."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from verify.language.definitions import Clause, Definition, Range, references
from verify.language.parser import Names, Notation, Parser, matched
from verify.language.syntax import ClaimError, Source, head_of, read_equation
from verify.language.terms import Sort, Symbol, Term, make, num, plus, split_offset
from verify.language.variables import Variable

_WIDENING: tuple[Sort, ...] = ("int", "real", "vector")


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
        return Equation(*head_of(left), left, right)

    @property
    def body(self) -> ast.expr:
        tree = self.right.tree
        return tree.elt if isinstance(tree, ast.GeneratorExp) else tree

    @property
    def loops(self) -> list[ast.comprehension]:
        tree = self.right.tree
        return tree.generators if isinstance(tree, ast.GeneratorExp) else []

    @property
    def index_names(self) -> list[str]:
        return [n.id for index in self.indices for n in ast.walk(index) if isinstance(n, ast.Name)]


def defined_symbols(equations: Sequence[Equation], names: Names) -> dict[str, Symbol]:
    """Start each name as a fixed integer and widen it until its clauses fit."""
    symbols = {e.name: Symbol(e.name, "int", len(e.indices)) for e in equations}
    for _ in range(3 * len(symbols) + 1):
        before = dict(symbols)
        for equation in equations:
            local = dict.fromkeys(equation.index_names, (0, False))
            width, random = _guess(equation.body, {**names, **symbols}, local, ())
            old = symbols[equation.name]
            sort = _WIDENING[max(width, _WIDENING.index(old.sort))]
            symbols[equation.name] = replace(old, sort=sort, random=old.random or random)
        if symbols == before:
            break
    return symbols


_Guess = tuple[int, bool]  # a place in _WIDENING, and whether the value is random


def _guess(node: ast.expr, names: Names, local: Mapping[str, _Guess], inside: tuple[str, ...]) -> _Guess:
    def each(*nodes: ast.expr, at_least: int = 0) -> _Guess:
        guesses = [_guess(child, names, local, inside) for child in nodes]
        return max([at_least, *(width for width, _ in guesses)]), any(random for _, random in guesses)

    def named(name: str, arguments: list[ast.expr]) -> _Guess:
        meaning = names.get(name)
        if name in local:
            return local[name]
        if isinstance(meaning, Notation) and name not in inside:
            given = dict(zip(meaning.parameters, map(each, arguments), strict=False))
            return _guess(meaning.body.tree, names, given, (*inside, name))
        if not isinstance(meaning, Symbol | Term) or meaning.sort not in _WIDENING:
            return 1, each(*arguments)[1]
        coordinate = len(arguments) > (meaning.arity if isinstance(meaning, Symbol) else 0)
        return 1 if coordinate else _WIDENING.index(meaning.sort), meaning.random or each(*arguments)[1]

    match node:
        case ast.Constant(value=value):
            return int(not isinstance(value, int)), False
        case ast.Name(id=name):
            return named(name, [])
        case ast.Subscript():
            arguments: list[ast.expr] = []
            while isinstance(node, ast.Subscript):
                arguments[:0] = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
                node = node.value
            return named(node.id, arguments) if isinstance(node, ast.Name) else each(node)
        case ast.GeneratorExp(elt=body, generators=loops):
            bound = {loop.target.id: (0, False) for loop in loops if isinstance(loop.target, ast.Name)}
            local = {**local, **bound}
            return each(body)[0], each(body, *(part for loop in loops for part in (loop.iter, *loop.ifs)))[1]
        case ast.Call(func=ast.Name(id=name), args=arguments):
            meaning = names.get(name)
            if isinstance(meaning, Notation) and meaning.parameters:
                return named(name, arguments)
            width, random = each(*arguments)
            if name == "E":
                return max(width, 1), len(arguments) == 2
            if name.lower() in ("sum", "prod", "min", "max", "abs"):
                return width, random
            return {"floor": 0, "ceil": 0, "proj": 2, "argmin": 2, "grad": 2}.get(name, 1), random
        case ast.Call(args=arguments):
            return 1, each(*arguments)[1]
        case ast.IfExp(test=test, body=then, orelse=otherwise):
            return each(then, otherwise)[0], each(test, then, otherwise)[1]
        case ast.BinOp(left=left, op=ast.FloorDiv(), right=right):
            return 0, each(left, right)[1]
        case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(exponent))) if exponent > 0:
            return each(left)
        case ast.BinOp(left=left, op=ast.Div() | ast.Pow(), right=right):
            return each(left, right, at_least=1)
    return each(*(child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)))


def read_definitions(
    equations: Sequence[Equation], names: Names, variables: Sequence[Variable]
) -> tuple[Definition, ...]:
    clauses: dict[Symbol, list[Clause]] = {}
    implicit: list[tuple[Symbol, int]] = []
    for equation in equations:
        clause = _clause(equation, names)
        own = clauses.setdefault(clause.left.data, [])
        if clause.ranges and not equation.loops:
            implicit.append((clause.left.data, len(own)))
        own.append(clause)
    limits = {v.symbol: [high for _, high in v.shape] for v in variables}
    # A range taken from another definition needs that one's first, so go round until all have been seen.
    for _ in implicit:
        for symbol, place in implicit:
            clauses[symbol][place] = _with_ranges(clauses[symbol][place], clauses, limits)
    return tuple(
        Definition(symbol, tuple(sorted(own, key=lambda c: (c.start is None, c.start or 0))))
        for symbol, own in clauses.items()
    )


def _clause(equation: Equation, names: Names) -> Clause:
    parser = Parser(equation.right, names)
    ranges = []
    for loop in equation.loops:
        if loop.ifs:
            raise equation.right.error(loop.ifs[0], "write `a if condition else b` in the definition instead")
        parser, index, low, high = parser.loop(loop)
        ranges.append(Range(index, low, high))
    for name in [] if equation.loops else equation.index_names:
        if name in names:
            raise equation.left.error(
                equation.left.tree, f"{name} is declared, so it cannot be the index here"
            )
        parser, index = parser.bind(name)
        ranges.append(Range(index, num(1), None))
    left = replace(parser, source=equation.left).term(equation.left.tree)
    written = [split_offset(index)[0] if k == 0 else index for k, index in enumerate(left.args)]
    if written[:1] == [None]:
        del written[0]
    if left.op != "var" or written != [each.index() for each in ranges]:
        raise equation.left.error(
            equation.left.tree,
            "the first index is a number, t or like t+1; the others are plain, in the order of their ranges",
        )
    return Clause(left, matched(parser.term(equation.body), left)[0], tuple(ranges))


def _with_ranges(
    clause: Clause, clauses: Mapping[Symbol, list[Clause]], limits: Mapping[Symbol, list[Term]]
) -> Clause:
    """Time starts after the last starting value; each index runs as far as the sequences it reads."""
    starts = [c.start for c in clauses[clause.left.data] if c.start is not None]
    ranges = []
    for each in clause.ranges:
        is_time = clause.start is None and each is clause.ranges[0]
        low = num(max(starts) + 1 - clause.offset) if starts and is_time else each.low
        others = {s: own for s, own in clauses.items() if s != clause.left.data}
        ends = _ends(clause, each.index, limits) or _ends(clause, each.index, _defined_limits(others))
        ends = [end for end in ends if not any(other.index in end.free for other in clause.ranges)]
        if not ends and not is_time:
            raise ClaimError(f"give the ranges of {clause.left.data.name}: add `for i in range(1, n+1)`")
        ranges.append(Range(each.index, low, reduce(lambda a, b: make("min", a, b), ends) if ends else None))
    return replace(clause, ranges=tuple(ranges))


def _defined_limits(clauses: Mapping[Symbol, list[Clause]]) -> dict[Symbol, list[Term]]:
    limits = {}
    for symbol, own in clauses.items():
        for clause in own:
            ends = [each.high for each in clause.ranges if each.high]
            if clause.start is None and ends and len(ends) == symbol.arity:
                limits[symbol] = [plus(ends[0], clause.offset), *ends[1:]]
    return limits


def _ends(clause: Clause, index: Symbol, limits: Mapping[Symbol, list[Term]]) -> list[Term]:
    ends: dict[Term | None, int] = {}
    for position in range(max(map(len, limits.values()), default=0)):
        for used, ahead in references(clause.body, {index: 0}, position):
            if ahead is not None and used.data in limits:
                base, offset = split_offset(plus(limits[used.data][position], -ahead))
                ends[base] = min(ends.get(base, offset), offset)
    return [plus(base, offset) if base else num(offset) for base, offset in ends.items()]
