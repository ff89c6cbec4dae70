"""Normal forms. Two terms with the same normal form have the same value everywhere.

A number or vector becomes a polynomial in atoms, whose arguments are normal in turn; each monomial of a
vector has one vector atom. Inner products expand bilinearly and finite sums linearly. A formula becomes a
combination by `and` and `or` of comparisons with zero and other atoms.

Here every function is total: 1/0 is 0, and the value of sqrt(-1), log(0) or 0**0 is unknown. Nothing
cancels: x/x stays x * (1/x). A claim is proved only together with the conditions under which it is defined.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache, reduce

from flint import fmpq

from verify.kernel.polynomials import (
    UNIT,
    Monomial,
    Polynomial,
    add,
    constant,
    leading,
    multiply,
    quotient,
    rational,
    scale,
)
from verify.language.core.binding import shift
from verify.language.core.terms import BY_ID, FALSE, ONE, TRUE, ZERO, Term, make, ratio

_LARGEST_EXPONENT = 64
_EXACT = {("exp", 0): 1, ("log", 1): 0, ("log2", 1): 0, ("sin", 0): 0, ("cos", 0): 1, ("atan", 0): 0}


@cache
def normal(term: Term) -> Term:
    if term.sort == "bool":
        return _formula(term)
    if term.sort in ("domain", "space", "loss"):
        return _with_normal_args(term)
    return to_term(polynomial(term), vector=term.sort == "vector")


@cache
def polynomial(term: Term) -> Polynomial:
    op, args = term.op, term.args
    match op:
        case "num":
            return scale(UNIT, rational(term.data))
        case "zero":
            return {}
        case "add":
            return add(polynomial(args[0]), polynomial(args[1]))
        case "sub":
            return difference(*args)
        case "neg":
            return scale(polynomial(args[0]), -1)
        case "mul":
            return multiply(polynomial(args[0]), polynomial(args[1]))
        case "div":
            return multiply(polynomial(args[0]), _reciprocal(polynomial(args[1])))
        case "pow":
            return _power(term)
        case "dot":
            return _dot(polynomial(args[0]), polynomial(args[1]))
        case "norm":
            inner = polynomial(args[0])
            if not inner:
                return {}
            return scale(_atom(make("norm", to_term(_monic(inner)))), abs(leading(inner)))
        case "sum":
            return _sum(term)
        case "ite" if normal(args[0]) in (TRUE, FALSE):
            return polynomial(args[1] if normal(args[0]) == TRUE else args[2])
        case "floor" | "ceil" | "whole" if normal(args[0]).sort == "int":
            return polynomial(args[0])
        case "whole":
            return polynomial(make("floor", *args))
        case "min" | "max":
            term = make(op, *sorted(map(normal, args), key=hash))
    return _evaluated(_with_normal_args(term))


@cache
def difference(left: Term, right: Term) -> Polynomial:
    return add(polynomial(left), scale(polynomial(right), -1))


def to_term(poly: Polynomial, *, vector: bool = False) -> Term:
    if not poly:
        return make("zero") if vector else ZERO
    return _balanced("add", [_monomial_term(monomial, poly[monomial]) for monomial in sorted(poly)])


def _monomial_term(monomial: Monomial, coefficient: fmpq) -> Term:
    if coefficient == 1 and monomial:
        return _product_term(monomial)
    number = ratio(int(coefficient.p), int(coefficient.q))
    return make("mul", number, _product_term(monomial)) if monomial else number


@cache
def _product_term(monomial: Monomial) -> Term:
    return _balanced("mul", [BY_ID[atom] for atom in monomial])


def _balanced(op: str, parts: Sequence[Term]) -> Term:
    half = len(parts) // 2
    return make(op, _balanced(op, parts[:half]), _balanced(op, parts[half:])) if half else parts[0]


def _atom(term: Term) -> Polynomial:
    return {(term.id,): fmpq(1)}


def _monic(poly: Polynomial) -> Polynomial:
    return scale(poly, 1 / leading(poly))


def _with_normal_args(term: Term) -> Term:
    return term.with_args([normal(arg) for arg in term.args])


def _evaluated(term: Term) -> Polynomial:
    """An atom, or its value where the arguments are numbers and the value is plainly rational."""
    if term.args and all(arg.op == "num" for arg in term.args):
        values = [arg.data for arg in term.args]
        if (term.op, values[0]) in _EXACT:
            return scale(UNIT, _EXACT[term.op, values[0]])
        match term.op:
            case "floor" | "ceil":
                return scale(UNIT, math.floor(values[0]) if term.op == "floor" else math.ceil(values[0]))
            case "abs":
                return scale(UNIT, rational(abs(values[0])))
            case "min" | "max":
                return scale(UNIT, rational(min(values) if term.op == "min" else max(values)))
            case "sqrt" if values[0] >= 0:
                root = fmpq(math.isqrt(values[0].numerator), math.isqrt(values[0].denominator))
                if root * root == rational(values[0]):
                    return scale(UNIT, root)
    return _atom(term)


def _reciprocal(poly: Polynomial) -> Polynomial:
    """1/(ab) = (1/a)(1/b) and 1/(1/a) = a hold at zero too, because 1/0 is 0."""
    if not poly:
        return _atom(make("div", ONE, ZERO))
    shared = list(reduce(Counter.__and__, map(Counter, poly)).elements())
    rest = {quotient(monomial, shared): coefficient for monomial, coefficient in poly.items()}
    factors = [scale(UNIT, 1 / leading(rest))]
    for atom in (BY_ID[factor] for factor in shared):
        factors.append(polynomial(atom.args[1]) if atom.op == "div" else _atom(make("div", ONE, atom)))
    if len(rest) > 1:
        factors.append(_atom(make("div", ONE, to_term(_monic(rest)))))
    return multiply(*factors)


def _power(term: Term) -> Polynomial:
    base, exponent = term.args[0], constant(polynomial(term.args[1]))
    if normal(base) == ONE:
        return UNIT
    if exponent == fmpq(1, 2):
        return polynomial(make("sqrt", base))
    if not exponent or exponent.q != 1 or abs(exponent) > _LARGEST_EXPONENT:
        return _atom(_with_normal_args(term))
    n = int(exponent.p)
    if n < 0:
        return multiply(*[_reciprocal(polynomial(base))] * -n)
    if base.op == "norm" and n % 2 == 0:
        return multiply(*[polynomial(make("dot", *base.args, *base.args))] * (n // 2))
    return multiply(*[polynomial(base)] * n)


def _dot(left: Polynomial, right: Polynomial) -> Polynomial:
    def paired(monomial: Monomial) -> Monomial:
        vectors = [atom for atom in monomial if BY_ID[atom].sort == "vector"]
        gram = make("dot", *(BY_ID[atom] for atom in vectors))
        return tuple(sorted((*quotient(monomial, vectors), gram.id)))

    return add(*({paired(monomial): c} for monomial, c in multiply(left, right).items()))


def _sum(term: Term) -> Polynomial:
    """One atom for each monomial of the body, with the factors free of the index taken out."""
    low, high = normal(term.args[0]), normal(term.args[1])
    parts = []
    for monomial, coefficient in polynomial(term.args[2]).items():
        inside = tuple(atom for atom in monomial if BY_ID[atom].loose & 1)
        outside = [polynomial(shift(BY_ID[atom], -1)) for atom in quotient(monomial, inside)]
        total = term.with_args([low, high, _monomial_term(inside, fmpq(1))])
        parts.append(scale(multiply(_atom(total), *outside), coefficient))
    return add(*parts)


def _formula(term: Term) -> Term:
    op, args = term.op, term.args
    match op:
        case "le" | "lt" | "eq":
            return _comparison(op, difference(args[1], args[0]))
        case "not":
            return _negation(normal(args[0]))
        case "implies":
            return _junction("or", [_negation(normal(args[0])), normal(args[1])])
        case "and" | "or":
            return _junction(op, [normal(arg) for arg in args])
        case "forall" if normal(args[0]) in (TRUE, FALSE):
            return normal(args[0])
        case "surely" if not normal(args[0]).random:
            return normal(args[0])
    return _with_normal_args(term)


def _comparison(op: str, poly: Polynomial) -> Term:
    """0 op poly"""
    value = constant(poly)
    if value is not None:
        return TRUE if {"le": value >= 0, "lt": value > 0, "eq": value == 0}[op] else FALSE
    right = to_term(_monic(poly) if op == "eq" else scale(poly, 1 / abs(leading(poly))))
    return make(op, make("zero") if right.sort == "vector" else ZERO, right)


@cache
def _negation(term: Term) -> Term:
    match term.op:
        case "le" | "lt":
            return _comparison("lt" if term.op == "le" else "le", scale(polynomial(term.args[1]), -1))
        case "and" | "or":
            return _junction("or" if term.op == "and" else "and", [_negation(arg) for arg in term.args])
        case "not":
            return term.args[0]
    return make("not", term)


def _junction(op: str, parts: list[Term]) -> Term:
    flat = {inner for part in parts for inner in (part.args if part.op == op else (part,))}
    absorbing = FALSE if op == "and" else TRUE
    if absorbing in flat:
        return absorbing
    return flat.pop() if len(flat) == 1 else make(op, *sorted(flat, key=hash))
