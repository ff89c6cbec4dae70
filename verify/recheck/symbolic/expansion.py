"""Terms multiplied out by SymPy's polynomial rings, straight from the way they are written.

What is no sum or product is an atom. Two atoms are the same if their arguments multiply out alike. Inner
products are bilinear, finite sums are linear, and 1/0 is just some number: nothing cancels.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count
from typing import Any

from sympy import QQ
from sympy.polys.rings import PolyRing

from verify.language.core.terms import Term, binds

MULTIPLIED_OUT = 64  # the largest exponent
_INTEGER_VALUED = ("bound", "floor", "ceil", "dimension")
_AT_ZERO = {"exp": 1, "sin": 0, "cos": 1, "atan": 0}
_serials = count()


@dataclass(frozen=True, eq=False, slots=True)
class Atom:
    """Also stands for a formula, a domain or a loss. Its parts have lower serials."""

    op: str
    data: Any
    args: tuple[Any, ...]  # atoms and expansions; those of `and` and `or` are sorted
    serial: int
    loose: int  # as for a term
    random: bool
    vector: bool
    integer: bool


Monomial = frozenset[tuple[Atom, int]]
Expansion = frozenset[tuple[Monomial, Any]]  # with coefficients in QQ
Value = Atom | Expansion

NOUGHT: Expansion = frozenset()


def number(value: Any) -> Expansion:
    return frozenset({(frozenset(), QQ(value.numerator, value.denominator))}) if value else NOUGHT


def constant(expansion: Expansion) -> Any:
    """Its value, or None if it has an atom."""
    if len(expansion) > 1:
        return None
    return next((None if monomial else c for monomial, c in expansion), QQ(0))


@lru_cache(4096)
def atoms_of(value: Value) -> frozenset[Atom]:
    if isinstance(value, Atom):
        return frozenset({value})
    return frozenset(atom for monomial, _ in value for atom, _ in monomial)


class Ring:
    """SymPy's polynomials in the atoms of some expansions."""

    def __init__(self, expansions: Iterable[Expansion]) -> None:
        self.atoms = list(frozenset().union(*map(atoms_of, expansions)))
        self._places = {atom: place for place, atom in enumerate(self.atoms)}
        self.ring = _ring(len(self.atoms))

    def lift(self, expansion: Expansion) -> Any:
        polynomial = self.ring.zero
        for monomial, coefficient in expansion:
            exponents = [0] * self.ring.ngens
            for atom, exponent in monomial:
                exponents[self._places[atom]] = exponent
            polynomial[tuple(exponents)] = coefficient
        return polynomial

    def lower(self, polynomial: Any) -> Expansion:
        return frozenset(
            (frozenset([pair for pair in zip(self.atoms, exponents, strict=False) if pair[1]]), coefficient)
            for exponents, coefficient in polynomial.items()
        )


def _ring(size: int) -> Any:
    # Making a ring is slow, so a few sizes serve all.
    return _ring_of(1 << max(size - 1, 3).bit_length())


@cache
def _ring_of(size: int) -> Any:
    return PolyRing([f"x{k}" for k in range(size)], QQ)


def sum_of_products(rows: Sequence[Sequence[Expansion]]) -> Expansion:
    ring = Ring(factor for row in rows for factor in row)
    total = ring.ring.zero
    for row in rows:
        total += math.prod(map(ring.lift, row[1:]), start=ring.lift(row[0]))
    return ring.lower(total)


def scaled(expansion: Expansion, factor: Any) -> Expansion:
    return frozenset((monomial, coefficient * factor) for monomial, coefficient in expansion)


def single(powers: Iterable[tuple[Atom, int]]) -> Expansion:
    return frozenset({(frozenset(powers), QQ(1))})


@cache
def expand(term: Term) -> Any:
    """An expansion for a number or a vector, and an atom for anything else."""
    if is_arithmetic(term):
        return _multiplied_out((term,), lambda whole: whole)
    if term.op in ("le", "lt", "eq"):
        return _comparison(term.op, gap(term))
    if term.op == "pow" and term.args[0].op == "norm":
        exponent = constant(expand(term.args[1]))
        if exponent and 0 < exponent <= MULTIPLIED_OUT and (exponent / 2).denominator == 1:
            vector = expand(term.args[0].args[0])
            return sum_of_products([[_inner_product(vector, vector)] * (int(exponent) // 2)])
    return apply(term.op, term.data, tuple(map(expand, term.args)), term.sort)


@lru_cache(4096)
def gap(comparison: Term) -> Expansion:
    """The right side less the left."""
    return _multiplied_out(comparison.args, lambda left, right: right - left)


def is_arithmetic(term: Term) -> bool:
    return term.op in ("add", "sub", "neg", "mul")


def _multiplied_out(terms: Sequence[Term], combine: Callable[..., Any]) -> Expansion:
    leaves: dict[Term, Expansion] = {}
    waiting, seen = list(terms), set()
    while waiting:
        if not is_arithmetic(term := waiting.pop()):
            leaves[term] = expand(term)
        elif term not in seen:
            seen.add(term)
            waiting += term.args
    ring = Ring(leaves.values())
    known = {term: ring.lift(expansion) for term, expansion in leaves.items()}

    def value(term: Term) -> Any:
        if term not in known:
            a, op = value(term.args[0]), term.op
            b = None if op == "neg" else value(term.args[1])
            known[term] = a * b if op == "mul" else a + b if op == "add" else a - b if op == "sub" else -a
        return known[term]

    return ring.lower(combine(*map(value, terms)))


@cache
def apply(op: str, data: Any, args: tuple[Any, ...], sort: str) -> Any:
    """An operator at arguments that are multiplied out already."""
    match op, args:
        case "num", _:
            return number(data)
        case "zero", _:
            return NOUGHT
        case "div", (top, bottom):
            return sum_of_products([[top, _reciprocal(bottom)]])
        case "reciprocal", (bottom,):
            return _reciprocal(bottom)
        case "pow", (base, exponent) if (power := _power(base, constant(exponent))) is not None:
            return power
        case "dot", (left, right):
            return _inner_product(left, right)
        case "norm", (vector,):
            lead = _lead(vector)
            return vector and scaled(_lone("norm", scaled(vector, 1 / lead)), abs(lead))
        case "sum", (low, high, body):
            return _finite_sum(low, high, body)
        case "ite", (test, then, otherwise) if test in (YES, NO):
            return then if test is YES else otherwise
        case (("floor" | "ceil" | "whole"), (inner,)) if _is_integer(inner):
            return inner
        case "whole", _:
            return apply("floor", None, args, sort)
        case (("le" | "lt" | "eq"), (difference,)):
            return _comparison(op, difference)
        case "not", (formula,):
            return _opposite(formula)
        case "implies", (condition, consequence):
            return _joined("or", (_opposite(condition), consequence))
        case (("and" | "or"), _):
            return _joined(op, args)
        case "forall", (formula,) if formula in (YES, NO):
            return formula
        case "surely", (formula,) if not formula.random:
            return formula
    numeric = sort in ("int", "real", "vector")
    if numeric and (value := _plain_value(op, args)) is not None:
        return number(value)
    atom = _atom(op, data, tuple(sorted(args, key=_rank)) if op in ("min", "max") else args, sort == "vector")
    return single([(atom, 1)]) if numeric else atom


def _plain_value(op: str, args: tuple[Any, ...]) -> Any:
    values: list[Any] = [None if isinstance(arg, Atom) else constant(arg) for arg in args]
    if not values or any(value is None for value in values):
        return None
    x = values[0]
    if op in ("min", "max", "abs"):
        return min(values) if op == "min" else max(values) if op == "max" else abs(x)
    if op in ("floor", "ceil"):
        return x.numerator // x.denominator + (op == "ceil" and x.denominator != 1)
    if op == "sqrt" and x >= 0:
        root = QQ(math.isqrt(int(x.numerator)), math.isqrt(int(x.denominator)))
        return root if root * root == x else None
    return _AT_ZERO.get(op) if x == 0 else 0 if x == 1 and op in ("log", "log2") else None


@cache
def _atom(op: str, data: Any, args: tuple[Any, ...], vector: bool) -> Atom:
    loose, random = 1 << data if op == "bound" else 0, op == "given" or (op == "var" and data.random)
    for position, arg in enumerate(args):
        for part in atoms_of(arg):
            loose |= part.loose >> binds(op, position)
            random |= part.random and op not in ("expect", "surely", "integrable", "measurable")
    if op in ("ite", "sum", "prod", "maxover", "minover", "min", "max", "abs"):
        integer = not vector and all(_is_integer(arg) for arg in args if not isinstance(arg, Atom))
    elif op == "pow":
        integer = all(map(_is_integer, args)) and (constant(args[1]) or 0) > 0
    else:
        integer = op in _INTEGER_VALUED or (op == "var" and data.sort == "int")
    return Atom(op, data, args, next(_serials), loose, random, vector, integer)


def _lone(op: str, *args: Value, vector: bool = False) -> Expansion:
    return single([(_atom(op, None, args, vector), 1)])


def _is_integer(expansion: Expansion) -> bool:
    return all(c.denominator == 1 for _, c in expansion) and all(a.integer for a in atoms_of(expansion))


def in_order(expansion: Expansion) -> list[tuple[list[tuple[int, int]], Any, Monomial]]:
    return sorted((sorted((a.serial, n) for a, n in monomial), c, monomial) for monomial, c in expansion)


def _rank(expansion: Expansion) -> list[Any]:
    return [entry[:2] for entry in in_order(expansion)]


def _lead(expansion: Expansion) -> Any:
    """The coefficient by which multiples of one expansion are brought to the same form."""
    return in_order(expansion)[-1][1] if expansion else QQ(1)


@cache
def _reciprocal(expansion: Expansion) -> Expansion:
    """A factor common to all terms is inverted apart."""
    if not expansion:
        return _lone("reciprocal", NOUGHT)
    monomials = [(dict(monomial), coefficient) for monomial, coefficient in expansion]
    common = {atom: min(each.get(atom, 0) for each, _ in monomials) for atom in monomials[0][0]}
    rest = frozenset(
        (frozenset((a, n - common.get(a, 0)) for a, n in each.items() if n > common.get(a, 0)), c)
        for each, c in monomials
    )
    factors = [number(1 / _lead(rest))]
    for atom, exponent in common.items():
        if exponent:
            own = atom.args[0] if atom.op == "reciprocal" else _lone("reciprocal", single([(atom, 1)]))
            factors += [own] * exponent
    if len(rest) > 1:
        factors.append(_lone("reciprocal", scaled(rest, 1 / _lead(rest))))
    return sum_of_products([factors])


def _power(base: Expansion, exponent: Any) -> Any:
    if base == number(1):
        return base
    if exponent == QQ(1, 2):
        return apply("sqrt", None, (base,), "real")
    if not exponent or exponent.denominator != 1 or abs(exponent) > MULTIPLIED_OUT:
        return None
    return sum_of_products([[base if exponent > 0 else _reciprocal(base)] * abs(int(exponent))])


@cache
def _inner_product(left: Expansion, right: Expansion) -> Expansion:
    rows = []
    for monomial, coefficient in sum_of_products([[left, right]]):
        pair = sorted((a for a, n in monomial if a.vector for _ in range(n)), key=lambda a: a.serial)
        numbers = single((a, n) for a, n in monomial if not a.vector)
        rows.append([scaled(numbers, coefficient), _lone("dot", *(single([(a, 1)]) for a in pair))])
    return sum_of_products(rows)


def _finite_sum(low: Expansion, high: Expansion, body: Expansion) -> Expansion:
    rows = []
    for monomial, coefficient in body:
        varying = [(atom, n) for atom, n in monomial if atom.loose & 1]
        total = _lone("sum", low, high, single(varying), vector=any(atom.vector for atom, _ in varying))
        rows.append([scaled(total, coefficient), _unbound(single(monomial.difference(varying)), 0)])
    return sum_of_products(rows)


@cache
def _unbound(value: Value, depth: int, numeric: bool = False) -> Any:
    """The value outside a binder whose variable it does not mention, from `depth` binders further in."""
    if not isinstance(value, Atom):
        if not any(atom.loose >> depth for atom in atoms_of(value)):
            return value
        return sum_of_products(
            [[number(c), *(_unbound(a, depth, True) for a, n in each for _ in range(n))] for each, c in value]
        )
    if not value.loose >> depth:
        return single([(value, 1)]) if numeric else value
    args = tuple(_unbound(arg, depth + binds(value.op, k)) for k, arg in enumerate(value.args))
    sort = "vector" if value.vector else "real" if numeric else "other"
    return apply(value.op, value.data - 1 if value.op == "bound" else value.data, args, sort)


YES, NO = _atom("and", None, (), False), _atom("or", None, (), False)


def _comparison(op: str, difference: Expansion) -> Atom:
    if (value := constant(difference)) is not None:
        return YES if (value > 0 and op != "eq") or (value == 0 and op != "lt") else NO
    lead = _lead(difference)
    return _atom(op, None, (scaled(difference, 1 / (lead if op == "eq" else abs(lead))),), False)


@cache
def _opposite(formula: Atom) -> Any:
    if formula.op in ("le", "lt"):
        return _comparison("le" if formula.op == "lt" else "lt", scaled(formula.args[0], -1))
    if formula.op in ("and", "or"):
        return _joined("and" if formula.op == "or" else "or", map(_opposite, formula.args))
    return formula.args[0] if formula.op == "not" else _atom("not", None, (formula,), False)


def _joined(op: str, formulas: Iterable[Atom]) -> Atom:
    parts = {part for formula in formulas for part in (formula.args if formula.op == op else [formula])}
    if (decisive := NO if op == "and" else YES) in parts:
        return decisive
    if len(parts) == 1:
        return parts.pop()
    return _atom(op, None, tuple(sorted(parts, key=lambda part: part.serial)), False)
