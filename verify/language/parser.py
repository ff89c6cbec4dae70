"""Syntax trees to terms: names are resolved, notation is expanded and sorts are checked."""

from __future__ import annotations

import ast
import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

from verify.language.binding import for_range, ranged
from verify.language.syntax import Source, head_of, read, read_equation
from verify.language.terms import (
    ELEMENTARY,
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Symbol,
    Term,
    TermError,
    conj,
    make,
    num,
    plus,
    subterms,
)


@dataclass(frozen=True)
class Notation:
    """An abbreviation such as `P(n) = sum(...)`, expanded wherever it is used."""

    name: str
    parameters: tuple[str, ...]
    body: Source
    brackets: str = "()"

    @staticmethod
    def read(text: str) -> Notation:
        left, body = read_equation(text)
        name, arguments = head_of(left)
        parameters = tuple(a.id for a in arguments if isinstance(a, ast.Name))
        if len(parameters) != len(arguments):
            raise left.error(left.tree, "the parameters of notation are plain names")
        return Notation(name, parameters, body, "[]" if isinstance(left.tree, ast.Subscript) else "()")


Names = Mapping[str, Symbol | Term | Notation]

# Written name -> operator, for functions whose arguments pass straight through.
FUNCTIONS = {
    **{name: name for name in ELEMENTARY},
    **{name: name for name in ("abs", "floor", "ceil", "dot", "norm", "diam", "proj", "argmin", "grad")},
    **{name: name for name in ("convex", "lipschitz", "smooth", "close")},
    **{name: name for name in ("implies", "surely", "integrable", "measurable")},
    "ln": "log",
    "Abs": "abs",
    "LambertW": "lambertw",
}
_OVER_RANGES = {"sum": "sum", "prod": "prod", "max": "maxover", "min": "minover", "all": "all", "any": "any"}
_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}


def parse(text: str, names: Names) -> Term:
    source = read(text)
    return Parser(source, names).term(source.tree)


def expand(notation: Notation, arguments: list[Term], names: Names) -> Term:
    local = dict(zip(notation.parameters, arguments, strict=True))
    return Parser(notation.body, names, local, 100, (notation.name,)).term(notation.body.tree)


def matched(first: Term, second: Term) -> tuple[Term, Term]:
    """Beside a vector, the literal 0 is the zero vector."""
    if "vector" not in (first.sort, second.sort):
        return first, second
    return (make("zero") if first == ZERO else first), (make("zero") if second == ZERO else second)


@dataclass(frozen=True)
class Parser:
    source: Source
    names: Names
    local: Mapping[str, Term] = field(default_factory=dict)  # bound variables and parameters
    depth: int = 0  # keeps bound variables apart
    expanding: tuple[str, ...] = ()

    def term(self, node: ast.expr) -> Term:
        try:
            return self._term(node)
        except TermError as error:
            raise self.source.error(node, str(error)) from None

    def index(self, node: ast.expr) -> Term:
        term = self.term(node)
        if term.sort == "real" and any(part.op == "pow" for part in subterms(term)):
            return make("whole", term)  # 2**k is an integer only for k >= 0
        if term.sort != "int":
            raise self.source.error(node, "an index or a limit must be an integer; use floor(...) or //")
        return term

    def loop(self, loop: ast.comprehension) -> tuple[Parser, Symbol, Term, Term]:
        """The parser inside `for t in range(...)`, its variable, and its first and last value."""
        match loop.target, loop.iter:
            case ast.Name(id=name), ast.Call(func=ast.Name(id="range"), args=[*start, stop], keywords=[]):
                if len(start) <= 1:
                    low = self.index(start[0]) if start else ZERO
                    inner, index = self.bind(name)
                    return inner, index, low, self._last(stop)
        raise self.source.error(loop.iter, "expected `for t in range(first, last + 1)`")

    def bind(self, name: str) -> tuple[Parser, Symbol]:
        index = Symbol(f"{name}#bound{self.depth}", "int")
        return replace(self, local={**self.local, name: index()}, depth=self.depth + 1), index

    def _last(self, stop: ast.expr) -> Term:
        match stop:
            case ast.BinOp(left=last, op=ast.Add(), right=ast.Constant(value=1)):
                return self.index(last)
        return plus(self.index(stop), -1)

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value=bool(value)):
                return TRUE if value else FALSE
            case ast.Constant(value=int() | float()):
                return num(self.source.number(node))
            case ast.Name(id=name):
                return self._named(node, name, [])
            case ast.Subscript():
                return self._subscript(node)
            case ast.Call(keywords=[]):
                return self._call(node)
            case ast.UnaryOp(op=ast.Not()):
                return make("not", self.term(node.operand))
            case ast.UnaryOp(op=ast.UAdd()):
                return self.term(node.operand)
            case ast.UnaryOp(op=ast.USub()):
                operand = self.term(node.operand)
                return num(-operand.data) if operand.op == "num" else make("neg", operand)
            case ast.BinOp():
                return self._arithmetic(node)
            case ast.BoolOp():
                return make("and" if isinstance(node.op, ast.And) else "or", *map(self.term, node.values))
            case ast.Compare():
                sides = [self.term(side) for side in (node.left, *node.comparators)]
                return conj(*(self._compare(node, op, *sides[k : k + 2]) for k, op in enumerate(node.ops)))
            case ast.IfExp():
                return make(
                    "ite", self.term(node.test), *matched(self.term(node.body), self.term(node.orelse))
                )
        raise self.source.error(node, "this is not part of the claim language")

    def _arithmetic(self, node: ast.BinOp) -> Term:
        left, right = self.term(node.left), self.term(node.right)
        if isinstance(node.op, ast.FloorDiv | ast.Mod):
            quotient = make("floor", make("div", left, right), hint="//")
            if isinstance(node.op, ast.FloorDiv):
                return quotient
            return make("sub", left, make("mul", right, quotient), hint="%")
        if type(node.op) not in _ARITHMETIC:
            raise self.source.error(node, "this operator is not part of the claim language")
        return make(_ARITHMETIC[type(node.op)], left, right)

    def _compare(self, node: ast.expr, op: ast.cmpop, left: Term, right: Term) -> Term:
        match op:
            case ast.LtE() | ast.Lt():
                return make("le" if isinstance(op, ast.LtE) else "lt", left, right)
            case ast.GtE() | ast.Gt():
                return make("le" if isinstance(op, ast.GtE) else "lt", right, left, hint=">")
            case ast.Eq():
                return make("eq", *matched(left, right))
            case ast.NotEq():
                return make("not", make("eq", *matched(left, right)))
            case ast.In():
                return make("member", *matched(left, make("zero"))[:1], right)
        raise self.source.error(node, "this comparison is not part of the claim language")

    def _named(self, node: ast.expr, name: str, arguments: list[ast.expr]) -> Term:
        meaning = self.local.get(name) or self.names.get(name)
        if meaning is None:
            if name == "pi":
                return make("pi")
            near = difflib.get_close_matches(name, [*self.local, *self.names, *FUNCTIONS], n=1)
            advice = f"; did you mean {near[0]}?" if near else ""
            raise self.source.error(node, f"{name} is not declared{advice}")
        if isinstance(meaning, Notation):
            return self._expand(node, meaning, arguments)
        arity = meaning.arity if isinstance(meaning, Symbol) else 0
        indices = [self.index(argument) for argument in arguments]
        if len(indices) not in (arity, arity + (meaning.sort == "vector")):
            raise self.source.error(node, f"{name} takes {arity} indices, not {len(indices)}")
        term = meaning(*indices[:arity]) if isinstance(meaning, Symbol) else meaning
        return make("coordinate", term, indices[-1]) if len(indices) > arity else term

    def _expand(self, node: ast.expr, notation: Notation, arguments: list[ast.expr]) -> Term:
        if notation.name in self.expanding:
            raise self.source.error(node, f"the notation {notation.name} is circular")
        if len(arguments) != len(notation.parameters):
            raise self.source.error(node, f"{notation.name} takes {len(notation.parameters)} arguments")
        local = dict(zip(notation.parameters, map(self.term, arguments), strict=True))
        inner = Parser(notation.body, self.names, local, self.depth, (*self.expanding, notation.name))
        return inner.term(notation.body.tree)

    def _subscript(self, node: ast.Subscript) -> Term:
        arguments: list[ast.expr] = []
        base: ast.expr = node
        while isinstance(base, ast.Subscript):
            arguments[:0] = base.slice.elts if isinstance(base.slice, ast.Tuple) else [base.slice]
            base = base.value
        if not isinstance(base, ast.Name):
            raise self.source.error(node, "only a name can take indices")
        return self._named(node, base.id, arguments)

    def _call(self, node: ast.Call) -> Term:
        if not isinstance(node.func, ast.Name):
            return make("value", self.term(node.func), *map(self.term, node.args))
        name = node.func.id
        meaning = self.local.get(name) or self.names.get(name)
        if isinstance(meaning, Notation) and meaning.parameters:
            return self._expand(node, meaning, node.args)
        if isinstance(meaning, Symbol | Term) and meaning.sort == "loss":
            return make("value", self.term(node.func), *map(self.term, node.args))
        match node.args:
            case [ast.GeneratorExp(elt=body, generators=loops)] if name.lower() in _OVER_RANGES:
                return self._over_range(_OVER_RANGES[name.lower()], body, loops)
        arguments = [self.term(argument) for argument in node.args]
        if name in ("min", "max", "Min", "Max") and len(arguments) >= 2:
            return reduce(lambda first, second: make(name.lower(), first, second), arguments)
        if name == "E":
            return make("given" if len(arguments) == 2 else "expect", *arguments)
        if name not in FUNCTIONS:
            raise self.source.error(node, f"{name} is not a known function of these arguments")
        return make(FUNCTIONS[name], *arguments)

    def _over_range(self, op: str, body: ast.expr, loops: list[ast.comprehension]) -> Term:
        inner, index, low, high = self.loop(loops[0])
        term = inner._over_range(op, body, loops[1:]) if loops[1:] else inner.term(body)
        if loops[0].ifs:
            if op not in _FILTERS:
                raise self.source.error(loops[0].ifs[0], "a maximum or minimum over a range takes no `if`")
            term = _FILTERS[op](conj(*map(inner.term, loops[0].ifs)), term)
        if op == "all":
            return for_range(index, low, high, term)
        if op == "any":
            return make("not", for_range(index, low, high, make("not", term)), hint="any")
        return ranged(op, index, low, high, term)


_FILTERS: dict[str, Callable[[Term, Term], Term]] = {
    "all": lambda condition, body: make("implies", condition, body),
    "any": conj,
    "sum": lambda condition, body: make("ite", condition, *matched(body, ZERO)),
    "prod": lambda condition, body: make("ite", condition, body, ONE),
}
