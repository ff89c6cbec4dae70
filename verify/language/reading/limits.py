"""How large a formula may be. Beyond these limits it is refused before it costs time, memory or stack."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from verify.language.core.terms import Term

MAX_CHARACTERS = 20_000  # of one formula
MAX_BRACKETS = 50  # within each other, signs and powers included
MAX_DEPTH = 100  # operations within each other, once notation is expanded
MAX_SIZE = 20_000  # operations and operands, once notation is expanded
MAX_LITERAL = 1_000  # digits of a number as written, and its power of ten
MAX_DIGITS = 100_000  # of an exact value; a variable counts as one digit
MAX_INDICES = 6

TOO_DEEP = f"this nests deeper than the limit of {MAX_DEPTH} operations"
TOO_LARGE = f"this is larger than the limit of {MAX_SIZE:,} parts, once notation is expanded"
TOO_MANY_DIGITS = f"this number or power is beyond the limit of {MAX_DIGITS:,} digits"

_SHORT = 300  # digits; a value this short is cheap to compute, and fits a float
_RISING = {"sqrt": math.sqrt, "exp": math.exp, "log": math.log, "log2": math.log2, "gamma": math.gamma}


@dataclass
class Budget:
    """What one reading has spent. Notation can cost much more than the term that comes of it."""

    steps: int = 0
    depth: int = 0

    def enter(self) -> str | None:
        """Take a step down, and say which limit that breaks, if any."""
        self.steps += 1
        self.depth += 1
        return TOO_DEEP if self.depth > MAX_DEPTH else TOO_LARGE if self.steps > 2 * MAX_SIZE else None


def excess(term: Term) -> str | None:
    """Which limit the term breaks, if any."""
    depth, size, digits = _measure(term)
    if depth > MAX_DEPTH:
        return TOO_DEEP
    return TOO_LARGE if size > MAX_SIZE else TOO_MANY_DIGITS if digits > MAX_DIGITS else None


@cache
def _measure(term: Term) -> tuple[int, int, float]:
    """Its depth, its size, and about how many digits its exact value takes."""
    if term.op == "num":
        return 1, 1, math.log10(max(abs(term.data.numerator), term.data.denominator))
    if not term.args:
        return 1, 1, 1.0
    depths, sizes, each = zip(*map(_measure, term.args), strict=True)
    if term.op in ("add", "sub", "mul", "div", "dot"):
        digits = sum(each) + 0.3 * (term.op in ("add", "sub"))
    elif term.op == "pow":
        digits = max(each[1], max(each[0], 0.01) * max(_magnitude(term.args[1]), 1))
    elif term.op in ("exp", "gamma"):
        size = _magnitude(term.args[0]) + 2
        digits = max(each[0], size * math.log10(math.e if term.op == "exp" else size))
    else:
        digits = max(each)
    return max(depths) + 1, sum(sizes) + 1, digits


def _magnitude(term: Term) -> float:
    """The absolute value of a term without variables, or a bound on it; otherwise 1."""
    if term.free or term.loose:
        return 1.0
    digits = _measure(term)[2]
    if digits > _SHORT:
        return math.inf
    try:
        return abs(float(_value(term)))
    except (ArithmeticError, ValueError):
        return 10**digits


def _value(term: Term) -> Fraction:
    if term.op == "num":
        return Fraction(term.data)
    values = [_value(arg) for arg in term.args]
    match term.op, values:
        case "pi", []:
            return Fraction(math.pi)
        case "neg" | "abs" | "floor" | "ceil" | "whole", [x]:
            return {"neg": -x, "abs": abs(x), "floor": x - x % 1, "ceil": x + -x % 1}.get(term.op, x)
        case "add" | "sub" | "mul" | "min" | "max", [x, y]:
            return {"add": x + y, "sub": x - y, "mul": x * y, "min": min(x, y), "max": max(x, y)}[term.op]
        case "div", [x, y]:
            return x / y
        case "pow", [x, y]:
            return Fraction(math.pow(x, y))
        case op, [x] if op in _RISING:
            return Fraction(_RISING[op](x))
    raise ValueError(term.op)
