"""Comparisons decided by intervals with rational ends. Arb bounds the transcendental functions."""

from collections.abc import Mapping, Sequence

from flint import arb, ctx, fmpq

from verify.kernel.arguments import rule
from verify.kernel.polynomials import KernelError, rational
from verify.kernel.theorem import Theorem, derive, require
from verify.language.core.terms import Term, make, num

Ends = tuple[fmpq, fmpq]
_INCREASING = ("sqrt", "exp", "log", "atan", "lambertw")
_MOST_BITS = 1 << 16


@rule
def enclose(goal: Term, bounds: Sequence[tuple[Theorem, Theorem]] = (), bits: int = 128) -> Theorem:
    """`a <= b` or `a < b`, given `low <= x` and `x <= high` with numbers for each unknown x in it."""
    require(goal.op in ("le", "lt"), "an enclosure decides only <= and <")
    box = {}
    for below, above in bounds:
        require(below.conclusion.op == above.conclusion.op == "le", "a bound is written with <=")
        (low, unknown), (same, high) = below.conclusion.args, above.conclusion.args
        require(unknown == same and low.op == high.op == "num", "bounds are numbers on both sides of a term")
        require(low.data <= high.data, "the bounds leave no value")
        box[unknown] = rational(low.data), rational(high.data)
    margin = interval(make("sub", goal.args[1], goal.args[0]), box, bits)[0]
    require(margin > 0 or (margin == 0 and goal.op == "le"), "the enclosures overlap")
    return derive("enclosure", goal, [bound for pair in bounds for bound in pair])


def interval(term: Term, box: Mapping[Term, Ends], bits: int = 128) -> Ends:
    """Ends between which the term lies all over the box. Fails unless it is defined all over the box."""
    known = dict(box)

    def walk(node: Term) -> Ends:
        if node not in known:
            known[node] = _apply(node, [walk(arg) for arg in node.args])
            require(max(end.height_bits() for end in known[node]) < _MOST_BITS, "a number is too large")
        return known[node]

    with ctx.workprec(bits):
        return walk(term)


def _apply(term: Term, args: list[Ends]) -> Ends:
    match term.op, args:
        case "num", []:
            return rational(term.data), rational(term.data)
        case "pi", []:
            return _ends(arb.pi())
        case "add", [(a, b), (c, d)]:
            return a + c, b + d
        case "sub", [(a, b), (c, d)]:
            return a - d, b - c
        case "neg", [(a, b)]:
            return -b, -a
        case "mul", [first, second]:
            return _product(first, second)
        case "div", [first, second]:
            return _product(first, _reciprocal(second))
        case "pow", [base, exponent]:
            return _power(base, exponent)
        case "abs", [(a, b)]:
            return max(a, -b, fmpq(0)), max(-a, b)
        case "min", [(a, b), (c, d)]:
            return min(a, c), min(b, d)
        case "max", [(a, b), (c, d)]:
            return max(a, c), max(b, d)
        case "floor" | "whole", [(a, b)]:
            return fmpq(a.floor()), fmpq(b.floor())
        case "ceil", [(a, b)]:
            return fmpq(a.ceil()), fmpq(b.ceil())
        case "log2", [ends]:
            return _product(
                _increasing("log", ends), _reciprocal(interval(make("log", num(2)), {}, ctx.prec))
            )
        case op, [ends] if op in _INCREASING:
            return _increasing(op, ends)
        case "sin" | "cos" | "tan" | "gamma", [(a, b)]:
            return _ends(getattr(arb(a).union(arb(b)), term.op)())
    raise KernelError(f"no bounds are known for {term!r}")


def _product(first: Ends, second: Ends) -> Ends:
    corners = [a * b for a in first for b in second]
    return min(corners), max(corners)


def _reciprocal(ends: Ends) -> Ends:
    require(ends[0] > 0 or ends[1] < 0, "a denominator may be zero")
    return 1 / ends[1], 1 / ends[0]


def _power(base: Ends, exponent: Ends) -> Ends:
    n = exponent[0]
    if n == exponent[1] and n.q == 1 and 0 < abs(n) * max(end.height_bits() for end in base) < _MOST_BITS:
        low, high = base if n > 0 else _reciprocal(base)
        corners = [end ** abs(int(n.p)) for end in (low, high)] + [fmpq(0)] * (low < 0 < high)
        return min(corners), max(corners)
    if base[0] == 0 and exponent[0] > 0:
        return fmpq(0), _power((base[1], base[1]), exponent)[1] if base[1] else fmpq(0)
    return _increasing("exp", _product(exponent, _increasing("log", base)))


def _increasing(op: str, ends: Ends) -> Ends:
    # Outside a function's domain Arb answers with an indeterminate ball, which `_ends` refuses.
    return _ends(getattr(arb(ends[0]), op)())[0], _ends(getattr(arb(ends[1]), op)())[1]


def _ends(ball: arb) -> Ends:
    require(ball.is_finite(), "a function may be undefined here")
    ends = []
    for end in (ball.lower(), ball.upper()):
        mantissa, exponent = end.man_exp()
        require(abs(exponent) < _MOST_BITS, "a number is too large")
        ends.append(fmpq(mantissa) * fmpq(2) ** int(exponent))
    return ends[0], ends[1]
