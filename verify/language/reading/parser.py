"""Syntax trees to terms: names are resolved, notation is expanded and sorts are checked."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from verify.language.core.binding import for_range, forall
from verify.language.core.errors import ClaimError
from verify.language.core.terms import (
    ABOUT_LOSSES,
    FALSE,
    NUMBERS,
    ONE,
    SPACE,
    TRUE,
    ZERO,
    Symbol,
    Term,
    TermError,
    between,
    conj,
    make,
    num,
    plus,
)
from verify.language.reading.extrema import Span, over_tuples
from verify.language.reading.functions import FUNCTIONS, as_vector, kinds
from verify.language.reading.known import Known
from verify.language.reading.limits import MAX_INDICES, Budget, excess
from verify.language.reading.operators import (
    FILTERS,
    OVER_RANGES,
    arithmetic,
    as_index,
    between_limits,
    choice,
    compare,
    count,
    over_range,
)
from verify.language.reading.out_of_scope import refusal, unsupported
from verify.language.reading.shorthand import over_coordinates
from verify.language.reading.spelling import advice, spelling_in, spelt_out
from verify.language.reading.syntax import Source, head_of, indexed, read, read_equation
from verify.language.reading.tokens import ESCAPES

__all__ = ["Names", "Notation", "Parser", "expand", "parse"]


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
        if len(set(map(spelt_out, parameters))) != len(arguments):
            raise left.error(left.tree, "the parameters of notation are plain names, each a different one")
        return Notation(name, parameters, body, "[]" if isinstance(left.tree, ast.Subscript) else "()")


Names = Mapping[str, Symbol | Term | Notation]

INFINITY = ("oo", "inf", "∞", "infinity", "Inf", "Infinity", "infty")
DIMENSION = "#dimension"  # hidden notation for the dimension of the vectors
KNOWN = "#known"  # hidden name of the plain comparisons that hold wherever the claim applies

_E = make("exp", ONE)
_BUILT_IN = {"pi": make("pi"), "e": _E, "E": _E, "True": TRUE, "False": FALSE}
_NO_INFINITY = (
    "infinity is not a number; it can only end an interval or a range. "
    "Limits and infinite sums are not supported"
)
_EXAMPLE = "a[t] for t in range(1, T+1)"


def parse(text: str, names: Names) -> Term:
    source = read(text)
    return Parser(source, names).term(source.tree)


def expand(notation: Notation, arguments: Sequence[Term], names: Names, budget: Budget | None = None) -> Term:
    local = dict(zip(notation.parameters, arguments, strict=True))
    # Deeper than any range of a definition, whose variables the arguments may hold.
    return Parser(notation.body, names, local, 100, (notation.name,), budget or Budget()).term(
        notation.body.tree
    )


def known_in(names: Names) -> Known:
    facts = names.get(KNOWN)
    return Known().and_also([facts] if isinstance(facts, Term) else [])


def extent_names(sequence: str) -> tuple[str, str]:
    """The hidden notation for the first and the last index of a declared sequence."""
    return f"{sequence}#first", f"{sequence}#last"


def _exponent_of_r(node: ast.expr) -> ast.expr | None:
    match node:
        case ast.BinOp(left=ast.Name(id="R" | "ℝ"), op=ast.Pow(), right=size):
            return size
    return None


@dataclass(frozen=True)
class Parser:
    source: Source
    names: Names
    local: Mapping[str, Term] = field(default_factory=dict)  # bound variables and parameters
    depth: int = 0  # keeps bound variables apart
    expanding: tuple[str, ...] = ()
    budget: Budget = field(default_factory=Budget)
    in_range: tuple[Term, ...] = ()  # what the loops around say of their variables

    def term(self, node: ast.expr) -> Term:
        try:
            if problem := self.budget.enter():
                raise TermError(problem)
            term = self._term(node)
            if problem := excess(term):
                raise TermError(problem)
        except TermError as error:
            raise self.source.error(node, str(error)) from None
        finally:
            self.budget.depth -= 1
        return term

    def index(self, node: ast.expr) -> Term:
        term = self.term(node)
        if index := as_index(term):
            return index
        hint = "; declare it as an integer, or use floor(...) or //" if term.sort == "real" else ""
        raise self.source.error(node, f"an index or a limit must be an integer{hint}")

    def loop(self, loop: ast.comprehension) -> tuple[Parser, Symbol, Term | None, Term | None]:
        """The parser inside `for t in range(...)`, its variable, and its first and last value, if finite."""
        name = loop.target.id if isinstance(loop.target, ast.Name) else ""
        inner, index = self.bind(name)
        match loop.iter:
            case ast.Call(func=ast.Name(id="range"), args=[stop]):
                return inner, index, ZERO, self._last(stop)
            case ast.Call(func=ast.Name(id="range"), args=[start, stop, *step]) if len(step) <= 1:
                if step and self.term(step[0]) != ONE:
                    hint = f"add a condition such as `if {name} % 2 == 0`, or index with 2*{name}"
                    raise self.source.error(step[0], f"a range takes no step; {hint}")
                return inner, index, self._first(start), self._last(stop)
        if whole := self._sequence(loop.iter, index):
            entry, low, high = whole
            return replace(inner, local={**inner.local, name: entry}), index, low, high
        raise self.source.error(loop.iter, f"expected `for {name} in range(first, last + 1)`")

    def within(self, index: Symbol, low: Term | None, high: Term | None) -> Parser:
        return replace(self, in_range=(*self.in_range, between(low, index(), high))) if low else self

    def bind(self, name: str) -> tuple[Parser, Symbol]:
        index = Symbol(f"{name}#bound{self.depth}", "int")
        return replace(self, local={**self.local, name: index()}, depth=self.depth + 1), index

    def _meaning(self, name: str) -> Symbol | Term | Notation | None:
        if meaning := self.local.get(name):
            return meaning
        if self.local and (spelling := spelling_in(name, self.local)):
            return self.local[spelling]
        return self.names.get(spelling_in(name, self.names) or name)

    def is_infinity(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name) and node.id in INFINITY and self._meaning(node.id) is None

    def _first(self, start: ast.expr) -> Term | None:
        match start:
            case ast.UnaryOp(op=ast.USub(), operand=size) if self.is_infinity(size):
                return None
        return self.index(start)

    def _last(self, stop: ast.expr) -> Term | None:
        match stop:
            case ast.BinOp(left=last, op=ast.Add(), right=ast.Constant(value=1)):
                return self.index(last)
        return None if self.is_infinity(stop) else plus(self.index(stop), -1)

    def _sequence(self, node: ast.expr, index: Symbol) -> tuple[Term, Term, Term] | None:
        """If the node names a declared sequence or vector: its entry at `index`, and its limits."""
        meaning = self._meaning(node.id) if isinstance(node, ast.Name) else None
        if not isinstance(meaning, Symbol):
            return None
        first, last = map(self.names.get, extent_names(meaning.name))
        if not isinstance(first, Notation) or not isinstance(last, Notation):
            return None
        entry = meaning(index()) if meaning.arity else make("coordinate", meaning(), index())
        low, high = (self._inside(node, limit, []).index(limit.body.tree) for limit in (first, last))
        return entry, low, high

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Name(id=name):
                return self._named(node, name, [])
            case ast.Constant(value=int(value) | str(value)):
                return num(Fraction(value))
            case ast.BinOp() if (size := _exponent_of_r(node)) and not self._meaning("R"):
                return self._space(size)
            case ast.BinOp():
                left, right = self.term(node.left), self.term(node.right)
                if isinstance(node.op, ast.Pow) and isinstance(node.left, ast.Name) and left == _E:
                    return FUNCTIONS["exp"]("a power of e", [right])
                return arithmetic(node.op, left, right)
            case ast.Subscript():
                base, indices = indexed(node)
                if isinstance(base, ast.Name):
                    return self._named(node, base.id, indices)
                return self._coordinate(
                    self.term(base), indices, "only a sequence or a vector takes an index"
                )
            case ast.Call():
                return self._call(node)
            case ast.Compare():
                if any(isinstance(side, ast.List) for side in node.comparators):
                    raise TermError("write an interval as 0 <= x <= 1, and a choice as x == 0 or x == 1")
                sides = [self.term(side) for side in (node.left, *node.comparators)]
                return conj(*(compare(op, *sides[k : k + 2]) for k, op in enumerate(node.ops)))
            case ast.UnaryOp(op=ast.Not()):
                return make("not", self._statement(node.operand, "`not`"))
            case ast.UnaryOp():
                operand = self.term(node.operand)
                if operand.sort not in (*NUMBERS, "vector"):
                    raise TermError(f"{kinds([operand])} cannot have a sign")
                if isinstance(node.op, ast.UAdd):
                    return operand
                return num(-operand.data) if operand.op == "num" else make("neg", operand)
            case ast.BoolOp():
                word = "and" if isinstance(node.op, ast.And) else "or"
                return make(word, *(self._statement(value, f"`{word}`") for value in node.values))
            case ast.IfExp():
                return choice(
                    self._statement(node.test, "`if`"), self.term(node.body), self.term(node.orelse)
                )
            case ast.GeneratorExp():
                raise TermError("a loop needs sum(...), prod(...), min(...), max(...), all(...) or any(...)")
        raise TermError("square brackets are for indices; group with parentheses")

    def _statement(self, node: ast.expr, user: str) -> Term:
        term = self.term(node)
        if term.sort != "bool":
            raise self.source.error(node, f"{user} takes a statement such as x > 0, not {kinds([term])}")
        return term

    def _named(self, node: ast.expr, name: str, arguments: list[ast.expr]) -> Term:
        self._refuse_lost_backslash(node, name)
        meaning = self._meaning(name) or _BUILT_IN.get(name if name == "𝔼" else spelt_out(name))
        if meaning is None or (arguments and not self._meaning(name)):  # E[A] is no power of e
            raise self._undeclared(node, name)
        arity = meaning.arity if isinstance(meaning, Symbol) else 0
        arity = len(meaning.parameters) if isinstance(meaning, Notation) else arity
        wanted = {0: "no index", 1: "one index"}.get(arity, f"{arity} indices")
        problem = f"{name} takes {wanted}, not {len(arguments)}"
        if isinstance(meaning, Notation):
            term = self._expand(node, meaning, arguments[:arity])
        elif len(arguments) < arity:
            raise TermError(problem + (f"; write {name}[t]" if arity == 1 else ""))
        else:
            term = meaning(*map(self.index, arguments[:arity])) if isinstance(meaning, Symbol) else meaning
        return self._coordinate(term, arguments[arity:], problem) if arguments[arity:] else term

    def _refuse_lost_backslash(self, node: ast.expr, name: str) -> None:
        r"""Python makes "2*\nu" a line break and u, before we see it."""
        letter = ESCAPES.get(self.source.text[node.col_offset - 1 : node.col_offset], "")
        if letter and name and (self._meaning(letter + name) or letter + name in FUNCTIONS):
            meant = f"Write {letter}{name} without the backslash, or put a space before {name}"
            raise self.source.error(node, f"was this \\{letter}{name}, turned into white space? {meant}")

    def _coordinate(self, vector: Term, indices: list[ast.expr], problem: str) -> Term:
        if vector.sort != "vector" or len(indices) != 1:
            raise TermError(problem)
        return make("coordinate", vector, self.index(indices[0]))

    def _undeclared(self, node: ast.expr, name: str) -> ClaimError:
        known = [*self.local, *self.names]
        stem, _, subscript = spelt_out(name).partition("_")
        if name in INFINITY:
            return self.source.error(node, _NO_INFINITY)
        if reason := refusal(name):
            return self.source.error(node, f"{name} is not declared, and {reason}")
        if name == "E":
            hint = "; write E(A) for an expectation, or add it to the variables"
        elif name in FUNCTIONS or name in OVER_RANGES:
            hint = f"; the function is written {name}(...)"
        elif subscript and isinstance(family := self.names.get(stem), Symbol) and family.arity:
            hint = f"; did you mean {stem}[{subscript}]?"
        elif 1 < len(name) < 4 and all(letter in known for letter in name):
            hint = f"; did you mean {'*'.join(name)}?"
        else:
            hint = advice(name, known) or "; add it to the variables"
        return self.source.error(node, f"{name[:60]} is not declared{hint}")

    def _inside(self, node: ast.expr, notation: Notation, arguments: list[ast.expr]) -> Parser:
        if notation.name in self.expanding:
            cycle = [*self.expanding[self.expanding.index(notation.name) :], notation.name]
            raise self.source.error(node, f"the notation is circular: {' uses '.join(cycle)}")
        if len(arguments) != len(notation.parameters):
            written = f"{notation.name}({', '.join(notation.parameters)})"
            raise self.source.error(
                node, f"{written} takes one argument for each parameter, not {len(arguments)}"
            )
        local = dict(zip(notation.parameters, map(self.term, arguments), strict=True))
        return replace(self, source=notation.body, local=local, expanding=(*self.expanding, notation.name))

    def _expand(self, node: ast.expr, notation: Notation, arguments: list[ast.expr]) -> Term:
        return self._inside(node, notation, arguments).term(notation.body.tree)

    def _call(self, node: ast.Call) -> Term:
        name = node.func.id if isinstance(node.func, ast.Name) else ""
        self._refuse_lost_backslash(node, name)
        meaning = self._meaning(name) if name else None
        if isinstance(meaning, Notation) and meaning.parameters:
            return self._expand(node, meaning, node.args)
        known = name in FUNCTIONS or name.lower() in OVER_RANGES or name == "len"
        looped = len(node.args) == 1 and isinstance(node.args[0], ast.GeneratorExp)
        # With gamma declared, gamma(1 - x) could be a product.
        if not name or (meaning and not (known and (looped or len(node.args) != 1))):
            return self._value(node, name, meaning)
        if not known:
            if reason := refusal(name):
                raise TermError(reason)
            hint = advice(name, [*FUNCTIONS, *OVER_RANGES]) or "; define it under notation"
            raise TermError(f"{name[:60]} is not a known function{hint}")
        if len(node.args) == 1 and (name == "len" or name.lower() in OVER_RANGES):
            return self._aggregate(name.lower(), node.args[0])
        if name not in FUNCTIONS:
            raise TermError(f"{name} takes one sequence, or a loop as in {name}({_EXAMPLE})")
        shown = name if name.isalpha() else f"`{name}`"
        if name == "norm" and len(node.args) == 2:
            return self._other_norm(*node.args)
        return FUNCTIONS[name](shown, self._arguments(name, node.args))

    def _arguments(self, name: str, nodes: list[ast.expr]) -> list[Term]:
        """Where only a set can stand, R^d is the whole space even if R is declared."""
        place = 1 + (name == "close")
        if name in ABOUT_LOSSES and nodes[place:] and (size := _exponent_of_r(nodes[place])):
            if nodes[place + 1 :]:
                return [self._space(size) if k == place else self.term(each) for k, each in enumerate(nodes)]
            if name == "convex" and self._meaning("R") and self.term(size) == self._dimension(size):
                raise TermError("R is declared, so this could be a modulus; for the whole space leave it out")
        return [self.term(each) for each in nodes]

    def _dimension(self, node: ast.expr) -> Term:
        if not isinstance(size := self.names.get(DIMENSION), Notation):
            raise TermError("no vector is declared, so there is no dimension")
        return self._inside(node, size, []).index(size.body.tree)

    def _space(self, size: ast.expr) -> Term:
        if DIMENSION not in self.names or self.term(size) != self._dimension(size):
            raise TermError(
                "R is not declared; add it to the variables, or write R^d with the vectors' dimension"
            )
        return SPACE

    def _other_norm(self, argument: ast.expr, order: ast.expr) -> Term:
        vector = self.term(argument)
        euclidean = FUNCTIONS["norm"]("norm", [vector])
        op = "maxover" if self.is_infinity(order) else {ONE: "sum", num(2): ""}.get(self.term(order))
        if op is None:
            hint = "write sum(abs(x[i])^p for i in range(1, d+1))^(1/p)"
            raise self.source.error(order, f"a norm takes 1, 2 or inf here; for any other, {hint}")
        return (
            over_coordinates(op, vector, self._dimension(order))
            if op and vector.sort == "vector"
            else euclidean
        )

    def _value(self, node: ast.Call, name: str, meaning: Symbol | Term | Notation | None) -> Term:
        if isinstance(meaning, Symbol) and meaning.arity:
            raise TermError(f"{name} is a sequence; write {name}[t] with square brackets")
        function = self.term(node.func)
        if function.sort != "loss":
            other = {"gamma": "Gamma", "Gamma": "gamma", "E": "expectation", "P": "Pr"}.get(name)
            hint = f", and for the function {other}(...)" if other else ""
            raise TermError(
                f"{name or 'this'} is {kinds([function])} here; for a product write {name}*(...){hint}"
            )
        points = [as_vector(self.term(argument)) for argument in node.args]
        if [point.sort for point in points] != ["vector"]:
            raise TermError(f"a loss takes one vector, not {kinds(points)}")
        return make("value", function, *points)

    def _aggregate(self, name: str, argument: ast.expr) -> Term:
        if isinstance(argument, ast.GeneratorExp) and name != "len":
            return self._over_range(name, argument.elt, argument.generators)
        index = self.bind("t")[1]
        whole = self._sequence(argument, index)
        if whole is None or name in ("all", "any"):
            raise TermError(f"{name} cannot tell what to run over; write a loop, as in {_EXAMPLE}")
        entry, low, high = whole
        return count(low, high) if name == "len" else over_range(name, index, low, high, entry)

    def _over_range(self, name: str, body: ast.expr, loops: list[ast.comprehension]) -> Term:
        if len(loops) > MAX_INDICES:
            raise TermError(f"this has more loops than the limit of {MAX_INDICES}")
        if name in ("max", "min"):
            return self._extremum(name, body, loops)
        if isinstance(limits := loops[0].iter, ast.Tuple):
            return self._between_limits(name, body, loops[0].target, limits)
        inner, index, low, high = self.loop(loops[0])
        inner = inner.within(index, low, high)
        if loops[1:]:
            term = inner._over_range(name, body, loops[1:])
        else:
            term = inner._statement(body, name) if name in ("all", "any") else inner.term(body)
        if loops[0].ifs:
            term = FILTERS[name](conj(*(inner._statement(test, "`if`") for test in loops[0].ifs)), term)
        if name in ("all", "any") and (low or not high):
            term = term if name == "all" else make("not", term)
            term = for_range(index, low, high, term) if low else forall(index, term)
            return term if name == "all" else make("not", term, hint="any")
        if low is None or high is None:
            reason = unsupported(
                "infinite sums and products are" if name in ("sum", "prod") else "limits are"
            )
            raise self.source.error(loops[0].iter, f"this range of {name} must be finite: {reason}")
        return over_range(name, index, low, high, term)

    def _extremum(self, name: str, body: ast.expr, loops: list[ast.comprehension]) -> Term:
        inner, spans = self, []
        for loop in loops:
            inner, index, low, high = inner.loop(loop)
            if loop.ifs:
                raise self.source.error(loop.ifs[0], "a maximum or minimum over a range takes no `if`")
            if low is None or high is None:
                reason = unsupported("limits are")
                raise self.source.error(loop.iter, f"this range of {name} must be finite: {reason}")
            spans.append(Span(index, low, high))
            inner = inner.within(index, low, high)
        return over_tuples(name, spans, inner.term(body))

    def _between_limits(self, name: str, body: ast.expr, variable: ast.expr, limits: ast.Tuple) -> Term:
        """`Sum(body, (variable, low, high))`."""
        if any(self.is_infinity(end.operand if isinstance(end, ast.UnaryOp) else end) for end in limits.elts):
            raise TermError(unsupported("infinite sums and products are"))
        inner, index = self.bind(variable.id if isinstance(variable, ast.Name) else "")
        low, high = map(self.index, limits.elts)
        around = known_in(self.names).and_also(self.in_range)
        return between_limits(
            name, index, low, high, around, lambda known: replace(inner, in_range=known.formulas).term(body)
        )
