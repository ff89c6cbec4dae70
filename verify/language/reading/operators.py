"""Written operators as terms. Where the sorts do not fit, the error says so in plain words."""

import ast
from collections.abc import Callable

from verify.language.core.binding import ranged
from verify.language.core.terms import (
    NUMBERS,
    ONE,
    SPACE,
    ZERO,
    Symbol,
    Term,
    TermError,
    between,
    conj,
    make,
    plus,
    subterms,
)
from verify.language.reading.functions import as_vector, kinds, matched
from verify.language.reading.known import Known

UNDEFINED = make("div", ZERO, ZERO)  # a Piecewise where none of its cases applies
OVER_RANGES = {"sum": "sum", "prod": "prod", "max": "maxover", "min": "minover", "all": "all", "any": "any"}

_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_VERBS = {"add": "add", "sub": "subtract", "mul": "multiply", "pow": "form a power from"}
_FOR_VECTORS = {("mul", 2): "; write dot(x, y)", ("pow", 1): "; write norm(x)**2"}
_FOR_VECTORS |= {(op, 1): "; use norm(x), dot(x, y) or a coordinate x[1]" for op in ("add", "sub")}


def arithmetic(sign: ast.operator, left: Term, right: Term) -> Term:
    op = _ARITHMETIC.get(type(sign), "")
    try:
        if op:
            return make(op, *(matched(left, right) if op in ("add", "sub") else (left, right)))
        quotient = make("floor", make("div", left, right), hint="//")
    except TermError:
        hint = _FOR_VECTORS.get((op, (left.sort, right.sort).count("vector")), "")
        raise TermError(f"cannot {_VERBS.get(op, 'divide')} {kinds([left, right])}{hint}") from None
    if isinstance(sign, ast.FloorDiv):
        return quotient
    return make("sub", left, make("mul", right, quotient), hint="%")


def count(low: Term, high: Term) -> Term:
    """A sequence whose last index is below its first is empty."""
    return make("max", high if low == ONE else plus(make("sub", high, low), 1), ZERO)


def over_range(name: str, index: Symbol, low: Term, high: Term, body: Term) -> Term:
    if body.sort not in NUMBERS and (name, body.sort) != ("sum", "vector"):
        hint = "; to count, write 1 if ... else 0" if body.sort == "bool" else ""
        raise TermError(f"{name} takes numbers, not {kinds([body])}{hint}")
    return ranged(OVER_RANGES[name], index, low, high, body)


def between_limits(
    name: str, index: Symbol, low: Term, high: Term, known: Known, body: Callable[[Known], Term]
) -> Term:
    """SymPy's Sum or Product. Reversed limits do not empty it: from 5 to 2, it undoes that from 3 to 4."""
    if known.at_most(low, plus(high, 1)):
        return over_range(name, index, low, high, body(known.and_also([between(low, index(), high)])))
    term = body(known)
    back = over_range(name, index, plus(high, 1), plus(low, -1), term)
    undone = make("neg", back) if name == "sum" else make("div", ONE, back)
    return make("ite", make("le", low, plus(high, 1)), over_range(name, index, low, high, term), undone)


def as_index(term: Term) -> Term | None:
    if term.sort == "real" and any(part.op == "pow" for part in subterms(term)):
        return make("whole", term)  # 2**k is an integer only for k >= 0
    return term if term.sort == "int" else None


def choice(test: Term, then: Term, otherwise: Term) -> Term:
    if then.sort == otherwise.sort == "bool":
        return conj(make("implies", test, then), make("implies", make("not", test), otherwise))
    try:
        return make("ite", test, *matched(then, otherwise))
    except TermError:
        hint = "; put parentheses around `a if c else b`" if "bool" in (then.sort, otherwise.sort) else ""
        raise TermError(f"`if` cannot choose between {kinds([then, otherwise])}{hint}") from None


def compare(op: ast.cmpop, left: Term, right: Term) -> Term:
    try:
        match op:
            case ast.LtE() | ast.Lt():
                return make("le" if isinstance(op, ast.LtE) else "lt", left, right)
            case ast.GtE() | ast.Gt():
                return make("le" if isinstance(op, ast.GtE) else "lt", right, left, hint=">")
            case ast.Eq() | ast.NotEq():
                fact = make("eq", *matched(left, right))
            case _ if right == SPACE and as_vector(left).sort == "vector":
                fact = make("eq", as_vector(left), as_vector(left))  # true wherever it is defined
            case _:
                fact = make("member", as_vector(left), right)
    except TermError:
        if isinstance(op, ast.In | ast.NotIn):
            raise TermError(f"`in` takes a vector and a domain, not {kinds([left, right])}") from None
        hint = "; compare its norm or a coordinate" if "vector" in (left.sort, right.sort) else ""
        raise TermError(f"cannot compare {kinds([left, right])}{hint}") from None
    return make("not", fact) if isinstance(op, ast.NotEq | ast.NotIn) else fact


FILTERS: dict[str, Callable[[Term, Term], Term]] = {
    "all": lambda condition, body: make("implies", condition, body),
    "any": conj,
    "sum": lambda condition, body: choice(condition, body, ZERO),
    "prod": lambda condition, body: choice(condition, body, ONE),
}
