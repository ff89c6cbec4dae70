"""The sort of a definition's body, guessed before the sorts of the names in it are settled.

A wrong guess cannot pass: the body is then parsed with the guessed sorts, and its clauses are checked.
"""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, replace

from verify.language.core.terms import Sort, Symbol, Term
from verify.language.reading.functions import FUNCTIONS
from verify.language.reading.limits import Budget
from verify.language.reading.operators import OVER_RANGES
from verify.language.reading.parser import Names, Notation
from verify.language.reading.spelling import spelling_in
from verify.language.reading.syntax import Source, indexed

WIDENING: tuple[Sort, ...] = ("int", "real", "vector")
Guess = tuple[int, bool]  # a place in WIDENING, and whether the value is random


def guess(source: Source, node: ast.expr, names: Names, local: Mapping[str, Guess]) -> Guess:
    return _Guesser(source, names, local, (), Budget()).each(node)


@dataclass(frozen=True)
class _Guesser:
    source: Source
    names: Names
    local: Mapping[str, Guess]
    expanding: tuple[str, ...]
    budget: Budget

    def each(self, *nodes: ast.expr, at_least: int = 0) -> Guess:
        width, random = at_least, False
        for node in nodes:
            if problem := self.budget.enter():
                raise self.source.error(node, problem)
            own = self._one(node)
            self.budget.depth -= 1
            width, random = max(width, own[0]), random or own[1]
        return width, random

    def _meaning(self, name: str) -> Symbol | Term | Notation | None:
        return self.names.get(spelling_in(name, self.names) or name)

    def _one(self, node: ast.expr) -> Guess:
        match node:
            case ast.Constant(value=value):
                return int(not isinstance(value, int)), False
            case ast.Name() | ast.Subscript():
                base, indices = indexed(node)
                if isinstance(base, ast.Name):
                    return self._named(base.id, indices)
                return 1, self.each(base, *indices)[1]
            case ast.GeneratorExp():
                return self._looped(node)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
            case ast.Call(func=function, args=arguments):
                return 1, self.each(function, *arguments)[1]
            case ast.IfExp(test=test, body=then, orelse=otherwise):
                width, random = self.each(then, otherwise)
                return width, random or self.each(test)[1]
            case ast.BinOp(left=left, op=ast.FloorDiv(), right=right):
                return 0, self.each(left, right)[1]
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(exponent))) if exponent > 0:
                return self.each(left)
            case ast.BinOp(left=left, op=ast.Div() | ast.Pow(), right=right):
                return self.each(left, right, at_least=1)
        return self.each(*(child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)))

    def _named(self, name: str, arguments: list[ast.expr]) -> Guess:
        meaning, given = self._meaning(name), [self.each(argument) for argument in arguments]
        if spelling := spelling_in(name, self.local):
            arity, (width, random) = 0, self.local[spelling]
        elif isinstance(meaning, Notation) and name not in self.expanding:
            local = dict(zip(meaning.parameters, given, strict=False))
            inner = _Guesser(meaning.body, self.names, local, (*self.expanding, name), self.budget)
            width, random = inner.each(meaning.body.tree)
            arity, given = 0, given[len(local) :]
        elif isinstance(meaning, Symbol | Term) and meaning.sort in WIDENING:
            arity = meaning.arity if isinstance(meaning, Symbol) else 0
            width, random = WIDENING.index(meaning.sort), meaning.random
        else:
            arity, width, random = 0, 1, False
        return 1 if len(given) > arity else width, random or any(each for _, each in given)

    def _entry(self, node: ast.expr) -> Guess:
        """Of the sequence or vector that a loop runs over."""
        width, random = self.each(node)
        if not isinstance(node, ast.Name):
            return width, random
        return (width if getattr(self._meaning(node.id), "arity", 0) else min(width, 1)), random

    def _looped(self, node: ast.GeneratorExp) -> Guess:
        inner, random = self, False
        for loop in node.generators:
            width, own = inner._entry(loop.iter)
            if isinstance(loop.target, ast.Name):
                variable = (width, own) if isinstance(loop.iter, ast.Name) else (0, False)
                inner = replace(inner, local={**inner.local, loop.target.id: variable})
            random = random or own or inner.each(*loop.ifs)[1]
        width, own = inner.each(node.elt)
        return width, random or own

    def _call(self, name: str, arguments: list[ast.expr]) -> Guess:
        meaning = self._meaning(name)
        if isinstance(meaning, Notation) and meaning.parameters:
            return self._named(name, arguments)
        if name == "len":
            return 0, False
        if name.lower() in OVER_RANGES and len(arguments) == 1:
            width, random = self._entry(arguments[0])
            return max(width, int(name == "Prod")), random  # between reversed limits, it divides
        width, random = self.each(*arguments)
        function = None if getattr(meaning, "sort", "") == "loss" else FUNCTIONS.get(name)
        if function and function.averages:
            return 1 if function.sort else max(width, 1), len(arguments) > function.fewest
        return 1 if function is None else WIDENING.index(function.sort) if function.sort else width, random
