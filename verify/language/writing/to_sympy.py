"""A statement as SymPy trees, with nothing evaluated."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy

from verify.language.core.binding import for_range, fresh, open_binder, ranged, written_name
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, ZERO, Symbol, Term, between, make, num, plus
from verify.language.reading.known import Known
from verify.language.reading.shorthand import as_written
from verify.language.writing.printing import to_text

_SAME = ("exp", "log", "sin", "cos", "tan", "atan", "gamma", "floor")
_CLASSES = {
    **{op: getattr(sympy, op) for op in _SAME},
    **{
        "lambertw": sympy.LambertW,
        "ceil": sympy.ceiling,
        "abs": sympy.Abs,
        "min": sympy.Min,
        "max": sympy.Max,
    },
    **{"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "eq": sympy.Eq, "implies": sympy.Implies},
}
_WORDS = {"binomial": sympy.binomial, "asin": sympy.asin, "acos": sympy.acos, "iff": sympy.Equivalent}
_ORDER = {"le": (sympy.Le, sympy.Ge), "lt": (sympy.Lt, sympy.Gt)}
_AVERAGES = {"P": "Probability", "Var": "Variance", "Cov": "Covariance"}


class SympyClaim(NamedTuple):
    """For all values of the symbols that meet the hypotheses, the conclusion is true."""

    hypotheses: tuple[Any, ...]
    conclusion: Any


def write_statement(statement: Statement) -> SympyClaim:
    """The hypotheses are the declarations, then the definitions as equations, then those assumed."""
    symbols = {symbol: _unknown(symbol, statement) for symbol in statement.symbols}
    writer = _Writer(statement, symbols, Known())
    declared = [fact for variable in statement.variables for fact in variable.facts()]
    defined = [clause.fact for definition in statement.definitions for clause in definition.clauses]
    # Only the declarations can be relied on while each hypothesis is looked at by itself.
    writer = replace(writer, known=Known().and_also(declared))
    hypotheses = tuple(map(writer.tree, (*declared, *defined, *statement.hypotheses)))
    return SympyClaim(hypotheses, writer.tree(statement.conclusion))


def _unknown(symbol: Symbol, statement: Statement) -> Any:
    if symbol.sort in ("domain", "loss"):
        raise ClaimError(f"SymPy has nothing for the {symbol.sort} {symbol.name}")
    facts = {"integer" if symbol.sort == "int" else "real": True}
    value = Symbol("value", "int" if symbol.sort == "int" else "real")()
    known = Known().and_also(
        f for v in statement.variables if v.symbol == symbol for f in v.interval.facts(value)
    )
    for word, small, large in (("positive", ZERO, value), ("negative", value, ZERO)):
        if known.at_most(small, large):
            opposite = "nonnegative" if word == "positive" else "nonpositive"
            facts[word if known.at_most(small, large, strictly=True) else opposite] = True
    indexed = symbol.arity or symbol.sort == "vector"
    if not symbol.random:
        return (sympy.IndexedBase if indexed else sympy.Symbol)(symbol.name, **facts)
    if indexed:
        raise ClaimError(f"SymPy has nothing for {symbol.name}, a random sequence or vector with any law")
    from sympy.stats.rv import RandomSymbol

    return RandomSymbol(sympy.Symbol(symbol.name, **facts))


def _raw(kind: Any, *args: Any) -> Any:
    """For the classes that rewrite their arguments even under evaluate=False."""
    node = sympy.Basic.__new__(kind, *args)
    if kind in (sympy.Sum, sympy.Product):
        node.is_commutative = True
    return node


def _piecewise(*pieces: tuple[Any, Any]) -> Any:
    pair = sympy.functions.elementary.piecewise.ExprCondPair
    return _raw(sympy.Piecewise, *(_raw(pair, *piece) for piece in pieces))


def _negative(tree: Any) -> Any:
    return -tree if tree.is_Rational else sympy.Mul(-1, tree, evaluate=False)


@dataclass(frozen=True)
class _Writer:
    statement: Statement
    symbols: Mapping[Symbol, Any]
    known: Known

    def tree(self, term: Term, at: Any = None) -> Any:
        """A vector is written by its coordinate `at`."""
        op, args = term.op, term.args
        if (word := self._word(term)) is not None:
            return word
        if op in ("sum", "prod", "forall"):
            return self._looped(term, at)
        if op in ("dot", "norm") or (op == "eq" and args[0].sort == "vector"):
            return self.tree(self._by_coordinates(term))
        if op == "coordinate":
            return self.tree(args[0], self.tree(args[1]))
        if op in ("maxover", "minover", "given", "integrable", "measurable", "surely", "dimension"):
            raise ClaimError(f"SymPy has nothing for {to_text(term, self.statement.names)[:80]}")
        parts = [self.tree(arg, at if arg.sort == "vector" else None) for arg in args]
        if op in _CLASSES:
            return _CLASSES[op](*parts, evaluate=False)
        match op:
            case "num" | "zero":
                return sympy.Rational(*term.data.as_integer_ratio()) if op == "num" else sympy.S.Zero
            case "pi":
                return sympy.pi
            case "var":
                indices = (*parts, at) if term.sort == "vector" else tuple(parts)
                return self.symbols[term.data][indices] if indices else self.symbols[term.data]
            case "neg":
                return _negative(parts[0])
            case "sub":
                return sympy.Add(parts[0], _negative(parts[1]), evaluate=False)
            case "div" if parts[0].is_Integer and parts[1].is_Integer and parts[1] != 0:
                return sympy.Rational(*parts)
            case "div":
                return sympy.Mul(parts[0], sympy.Pow(parts[1], -1, evaluate=False), evaluate=False)
            case "sqrt":
                return sympy.Pow(parts[0], sympy.S.Half, evaluate=False)
            case "log2":
                return self.tree(make("div", make("log", args[0]), make("log", num(2))))
            case "whole":
                return parts[0]
            case "le" | "lt":
                flipped = term.hint == ">"
                return _ORDER[op][flipped](*(parts[::-1] if flipped else parts), evaluate=False)
            case "not" if type(parts[0]) is sympy.Eq:
                return sympy.Ne(*parts[0].args, evaluate=False)
            case "not":
                return sympy.Not(parts[0], evaluate=False)
            case "and" | "or":
                return (sympy.And if op == "and" else sympy.Or)(*parts, evaluate=not parts[1:])
            case "ite":
                rest = parts[2].args if type(parts[2]) is sympy.Piecewise else [(parts[2], sympy.true)]
                return _piecewise((parts[1], parts[0]), *map(tuple, rest))
            case "expect":
                return _average("Expectation", parts)
        raise ClaimError(f"SymPy has nothing for {to_text(term, self.statement.names)[:80]}")

    def _word(self, term: Term) -> Any:
        arguments = as_written(term)
        if not arguments or term.op == "given":
            return None
        parts = [self.tree(argument) for argument in arguments]
        if term.hint in _AVERAGES:
            return _average(_AVERAGES[term.hint], parts)
        return _WORDS[term.hint](*parts, evaluate=False) if term.hint in _WORDS else None

    def _by_coordinates(self, term: Term) -> Term:
        k, dimension = fresh("k", frozenset(self.symbols)), self.statement.dimension or ONE
        first, last = (make("coordinate", vector, k()) for vector in (term.args[0], term.args[-1]))
        if term.op == "eq":
            return for_range(k, ONE, dimension, make("eq", first, last))
        if term.op == "dot":
            return ranged("sum", k, ONE, dimension, make("mul", first, last))
        return make("sqrt", ranged("sum", k, ONE, dimension, make("pow", first, num(2))))

    def _looped(self, term: Term, at: Any) -> Any:
        opened = open_binder(term, frozenset(self.symbols))
        index, low, high = opened.index, opened.low, opened.high
        name, taken = written_name(index), {each.name for each in self.symbols.values()}
        while name in taken:
            name += "_"
        variable = sympy.Symbol(name, integer=True)
        known = self.known.and_also([between(low, index(), high)] if low else [])
        body = _Writer(self.statement, {**self.symbols, index: variable}, known).tree(opened.body, at)
        if low and high and not self.known.at_most(low, plus(high, 1)):
            high = make("max", high, plus(low, -1))  # SymPy takes a reversed sum to be negative, not empty
        limits = sympy.Tuple(
            variable, self.tree(low) if low else -sympy.oo, self.tree(high) if high else sympy.oo
        )
        if term.op != "forall":
            return _raw(sympy.Sum if term.op == "sum" else sympy.Product, body, limits)
        exceptions = _raw(sympy.Sum, _piecewise((sympy.S.Zero, body), (sympy.S.One, sympy.true)), limits)
        return sympy.Eq(exceptions, 0, evaluate=False)


def _average(name: str, parts: list[Any]) -> Any:
    from sympy import stats

    return _raw(getattr(stats, name), *parts)
