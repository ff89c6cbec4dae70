"""Rigorous arithmetic. A number is an int or an fmpq (exact), an arb (an enclosure) or a closed Form.

A truth value is True, False or None (not decided at this precision). One object always stands for one real
number, so `a is b` shows that two enclosures hold the same value.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from operator import is_
from typing import Any

from flint import arb, ctx, fmpq

from verify.language.evaluation import closed_forms
from verify.language.evaluation.closed_forms import Form

Number = Any
Truth = bool | None
EXACT = (int, fmpq)
_LARGEST_BITS = 1 << 16  # of an exact power or an integer part
_closed_forms = ContextVar("closed_forms", default=False)


class Undefined(Exception):
    """The term has no value here."""


class OutOfRange(Undefined):
    """An index lies outside its sequence."""


class Undecided(Exception):
    """This precision cannot tell whether the term has a value, or which entry it reads."""


@contextmanager
def precision(bits: int, closed_forms: bool = False) -> Iterator[None]:
    before, token = ctx.prec, _closed_forms.set(closed_forms)
    ctx.prec = bits
    try:
        yield
    finally:
        ctx.prec = before
        _closed_forms.reset(token)


def exact(value: Fraction | int) -> Number:
    return value.numerator if value.denominator == 1 else fmpq(value.numerator, value.denominator)


def ball(value: Number) -> arb:
    return value if type(value) is arb else value.ball if type(value) is Form else arb(value)


def fraction(value: Number) -> Fraction:
    """An exact number itself; of an enclosure, the middle."""
    if type(value) in EXACT:
        return Fraction(int(value.numerator), int(value.denominator))
    if not ball(value).is_finite():
        raise Undecided
    mantissa, exponent = ball(value).mid().man_exp()
    if abs(exponent) > _LARGEST_BITS:
        raise Undecided
    return int(mantissa) * Fraction(2) ** int(exponent)


def text(value: Number) -> str:
    if type(value) is tuple:
        return f"[{', '.join(map(text, value))}]"
    if type(value) in EXACT and fmpq(value).height_bits() < 40:
        return str(value)
    return str(ball(value).str(12, radius=False))


def bounded(value: Any) -> Any:
    """The value, as an enclosure if it has grown too long to carry through a recurrence."""
    kind = type(value)
    if kind is fmpq:
        return arb(value) if value.height_bits() > 8 * ctx.prec else value
    if kind is tuple:
        parts = tuple(map(bounded, value))
        return value if all(map(is_, parts, value)) else parts
    return arb(value) if kind is int and value.bit_length() > _LARGEST_BITS else value


def _gap(a: Number, b: Number) -> Number:
    gap = 0 if a is b else b - a
    return gap.ball if type(gap) is Form else gap


def le(a: Number, b: Number) -> Truth:
    gap = _gap(a, b)
    return True if gap >= 0 else False if gap < 0 else None


def lt(a: Number, b: Number) -> Truth:
    gap = _gap(a, b)
    return True if gap > 0 else False if gap <= 0 else None


def eq(a: Any, b: Any) -> Truth:
    if type(a) is tuple:
        return every(map(eq, a, b))
    gap = _gap(a, b)
    return True if gap == 0 else False if gap > 0 or gap < 0 else None


def negation(truth: Truth) -> Truth:
    return None if truth is None else not truth


def every(truths: Iterable[Truth]) -> Truth:
    """Looks at all of them, since each has to be defined."""
    seen = set(truths)
    return False if False in seen else None if None in seen else True


def decided(truth: Truth) -> bool:
    if truth is None:
        raise Undecided
    return truth


def either(a: Any, b: Any) -> Any:
    """An enclosure of a value that is one of the two."""
    if type(a) is tuple:
        return tuple(map(either, a, b))
    return a if eq(a, b) else ball(a).union(ball(b))


def maximum(a: Number, b: Number) -> Number:
    gap = _gap(a, b)
    return a if gap <= 0 else b if gap >= 0 else ball(a).max(ball(b))


def minimum(a: Number, b: Number) -> Number:
    gap = _gap(a, b)
    return a if gap >= 0 else b if gap <= 0 else ball(a).min(ball(b))


def absolute(a: Number) -> Number:
    gap = _gap(0, a)
    return a if gap >= 0 else -a if gap <= 0 else abs(ball(a)).nonnegative_part()


def sign(a: Number) -> Number:
    gap = _gap(0, a)
    return 1 if gap > 0 else -1 if gap < 0 else 0 if gap == 0 else arb(0, 1)


def divide(a: Number, b: Number) -> Number:
    if type(b) in EXACT and b:
        return a * (1 / fmpq(b))
    if decided(eq(0, b)):
        raise Undefined("division by zero")
    if type(b) is Form:
        return closed_forms.quotient(a, b) if b.ball > 0 else closed_forms.quotient(-a, -b)
    return 1 if a is b else ball(a) / b


def floor(a: Number) -> int:
    if type(a) in EXACT:
        return a if type(a) is int else int(a.floor())
    whole = ball(a).floor().unique_fmpz() if abs(ball(a)) < arb(2) ** _LARGEST_BITS else None
    if whole is None:
        raise Undecided
    return int(whole)


def ceil(a: Number) -> int:
    return -floor(-a)


def whole(a: Number) -> int:
    if type(a) is int:
        return a
    below = floor(a)
    if not decided(eq(below, a)):
        raise Undefined(f"{text(a)} is not an integer")
    return below


def power(base: Number, exponent: Number) -> Number:
    if type(exponent) is arb and exponent.is_exact() and abs(exponent) < 1 << 32:
        exponent = exact(fraction(exponent))
    if type(exponent) in EXACT and exponent.denominator == 1:
        return _integer_power(base, int(exponent.numerator))
    if decided(lt(base, 0)):
        return _integer_power(base, whole(exponent))
    if decided(eq(base, 0)):
        if not decided(lt(0, exponent)):
            raise Undefined(f"0**{text(exponent)}")
        return 0
    if type(base) in EXACT and base == 1:
        return 1
    if type(exponent) is not fmpq:
        return exp(exponent * log(base))
    if type(base) in EXACT and exponent.q <= 64:
        base, n = fmpq(base), int(exponent.q)
        root = fmpq(base.p.root(n), base.q.root(n))
        if root**n == base:
            return _integer_power(root, int(exponent.p))
    enclosure = ball(base) ** arb(exponent)
    return closed_forms.power(base, exponent, enclosure) if _closed_forms.get() else enclosure


def _integer_power(base: Number, n: int) -> Number:
    if n <= 0:
        if decided(eq(base, 0)):
            raise Undefined(f"0**{n}")
        return divide(1, _integer_power(base, -n)) if n else 1
    if n <= 2:
        return base if n == 1 else base * base
    if type(base) in EXACT:
        if base in (0, 1, -1):
            return base if n % 2 else base * base
        if n * fmpq(base).height_bits() <= _LARGEST_BITS:
            return base**n
    elif type(base) is Form and n <= 64:
        half = _integer_power(base, n // 2)
        return half * half * base if n % 2 else half * half
    if n.bit_length() > 1024:
        raise Undecided
    if ball(base).contains(0):
        return arb(0, (ball(base).abs_upper() ** n).upper())
    return ball(base) ** n


def sqrt(a: Number) -> Number:
    if not decided(le(0, a)):
        raise Undefined(f"the square root of {text(a)}")
    return root_of_nonnegative(a)


def root_of_nonnegative(a: Number) -> Number:
    if type(a) in EXACT:
        a = fmpq(a)
        if a.p.is_square() and a.q.is_square():
            return fmpq(a.p.isqrt(), a.q.isqrt())
    enclosure = ball(a).nonnegative_part().sqrt()
    return closed_forms.power(a, fmpq(1, 2), enclosure) if _closed_forms.get() and ball(a) > 0 else enclosure


def exp(a: Number) -> Number:
    if eq(0, a):
        return 1
    return closed_forms.exp(a, ball(a).exp()) if _closed_forms.get() else ball(a).exp()


def log(a: Number) -> Number:
    if not decided(lt(0, a)):
        raise Undefined(f"the logarithm of {text(a)}")
    if eq(1, a):
        return 0
    return closed_forms.log(a, ball(a).log()) if _closed_forms.get() else ball(a).log()


def log2(a: Number) -> Number:
    if type(a) in EXACT and a > 0:
        top, bottom = int(a.numerator), int(a.denominator)
        if top.bit_count() == bottom.bit_count() == 1:
            return top.bit_length() - bottom.bit_length()
    return divide(log(a), log(2))


def pi() -> Number:
    return closed_forms.atom("constant", "pi", arb.pi()) if _closed_forms.get() else arb.pi()


def special(name: str, a: Number) -> Number:
    """sin, cos, tan, atan, gamma or lambertw."""
    if name == "tan":
        return divide(special("sin", a), special("cos", a))
    if name == "gamma":
        if not decided(lt(0, a)) and decided(eq(floor(a), a)):
            raise Undefined(f"gamma({text(a)})")
        if type(a) in EXACT and a.denominator == 1 and a < 1000:
            return int(arb(a).gamma().unique_fmpz() or 0) or arb(a).gamma()
    elif eq(0, a):
        return int(name == "cos")
    if name == "lambertw" and not decided(le(-exp(-1), a)):
        raise Undefined(f"LambertW({text(a)})")
    if name in ("sin", "cos") and type(a) is Form:
        turns = divide(a, pi())
        if type(turns) in EXACT and (2 * turns).denominator == 1:
            return (0, 1, 0, -1)[(int((2 * turns).numerator) + (name == "cos")) % 4]
    enclosure = getattr(ball(a), name)()
    return closed_forms.atom(name, closed_forms.lift(a).key, enclosure) if _closed_forms.get() else enclosure
