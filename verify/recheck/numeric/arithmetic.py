"""Numbers that are Fractions while that is cheap, and then mpmath's floats of high precision."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import Any

from mpmath.ctx_mp import MPContext

Number = Any  # an int, a Fraction or an mpf
Truth = bool | None  # None for a tie that rounding cannot settle

_EXACT = (int, Fraction)
_LARGEST_ARGUMENT = 1 << 40  # of exp, sin and the like; beyond it they would take too long


class UndefinedError(Exception):
    """A term has no value."""


class CannotTellError(Exception):
    """The precision, or the work allowed, does not settle it."""


class Arithmetic:
    def __init__(self, bits: int) -> None:
        self.mp = MPContext()
        self.mp.prec = self._bits = bits
        self.ties = 0  # how often a difference was too small to tell from zero

    def inexact(self, x: Number) -> Number:
        if type(x) is Fraction:
            return self.mp.mpf(x.numerator) / x.denominator
        return self.mp.mpf(x) if type(x) is int else x

    def _tidy(self, x: Number) -> Number:
        if x.numerator.bit_length() + x.denominator.bit_length() > 2 * self._bits:
            return self.inexact(x)
        return x.numerator if x.denominator == 1 else x

    def add(self, a: Number, b: Number) -> Number:
        """What is left when half the digits cancel counts as a rounded zero."""
        if type(a) in _EXACT and type(b) in _EXACT:
            return self._tidy(a + b)
        a = self.inexact(a)
        total = a + self.inexact(b)
        if not a or (total and self.mp.mag(total) > self.mp.mag(a) - self._bits // 2):
            return total
        self.ties += 1
        return self.mp.zero

    def sub(self, a: Number, b: Number) -> Number:
        return self.add(a, -b)

    def mul(self, a: Number, b: Number) -> Number:
        if type(a) in _EXACT and type(b) in _EXACT:
            return self._tidy(a * b)
        if (type(a) is int and not a) or (type(b) is int and not b):
            return 0
        return self.inexact(a) * self.inexact(b)

    def div(self, a: Number, b: Number) -> Number:
        if not self.sure_sign(b):
            raise UndefinedError
        return self.mul(a, Fraction(1) / b if type(b) in _EXACT else 1 / b)

    def total(self, numbers: Iterable[Number]) -> Number:
        return reduce(self.add, numbers, 0)

    def min(self, a: Number, b: Number) -> Number:
        return a if self._below(a, b) else b

    def max(self, a: Number, b: Number) -> Number:
        return b if self._below(a, b) else a

    def _below(self, a: Number, b: Number) -> bool:
        return bool(a < b if type(a) in _EXACT and type(b) in _EXACT else self.inexact(a) < self.inexact(b))

    def clip(self, x: Number, low: Number, high: Number) -> Number:
        return self.min(self.max(x, low), high)

    def sign(self, x: Number) -> int | None:
        return (1 if x > 0 else -1) if x else 0 if type(x) in _EXACT else None

    def sure_sign(self, x: Number) -> int:
        if (sign := self.sign(x)) is None:
            raise CannotTellError
        return sign

    def le(self, a: Number, b: Number) -> Truth:
        sign = self.sign(self.sub(b, a))
        return None if sign is None else sign >= 0

    def floor(self, x: Number) -> int:
        if type(x) in _EXACT:
            return int(x // 1)
        if self.mp.mag(x) > self._bits // 4:
            raise CannotTellError
        nearest = int(self.mp.nint(x))
        return nearest - (self.sure_sign(self.sub(x, nearest)) < 0)

    def whole(self, x: Number) -> int:
        if self.sure_sign(self.sub(x, below := self.floor(x))):
            raise UndefinedError
        return below

    def sqrt(self, x: Number) -> Number:
        if x < 0:
            raise UndefinedError
        if type(x) in _EXACT:
            root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
            if root * root == x:
                return self._tidy(root)
        return self.mp.sqrt(self.inexact(x))

    def power(self, base: Number, exponent: Number) -> Number:
        if type(exponent) is Fraction and 2 * exponent == 1:
            return self.sqrt(base)
        if not base:
            if self.sure_sign(exponent) > 0:
                return base
            self.sure_sign(base)
            raise UndefinedError
        if base < 0:
            exponent = self.whole(exponent)
        if type(exponent) is int and abs(exponent) < _LARGEST_ARGUMENT:
            if type(base) in _EXACT and (abs(exponent) <= 64 or abs(base) == 1):
                return self._tidy((base if exponent >= 0 else Fraction(base)) ** exponent)
            return self.inexact(base) ** exponent if exponent else 1
        if base < 0:
            raise CannotTellError
        return self.function("exp", self.mul(exponent, self.function("log", base)))

    def function(self, name: str, x: Number) -> Number:
        """exp, log, log2, sin, cos, tan, atan, gamma or lambertw."""
        mp = self.mp
        if name in ("log", "log2"):
            if self.sure_sign(x) <= 0:
                raise UndefinedError
            if not self.sub(x, 1):
                return self.sub(x, 1)
            if name == "log2" and type(x) in _EXACT and (x.numerator * x.denominator).bit_count() == 1:
                return x.numerator.bit_length() - x.denominator.bit_length()
            return mp.log(self.inexact(x), 2 if name == "log2" else None)
        if name == "gamma":
            if x <= 0 and not self.sure_sign(self.sub(x, self.floor(x))):
                raise UndefinedError
            if type(x) is int and x <= 50:
                return math.factorial(x - 1)
        if type(x) is int and not x:
            return int(name in ("exp", "cos"))
        if name == "lambertw" and self.sure_sign(self.add(x, mp.exp(-1))) < 0:
            raise UndefinedError
        if name == "tan":
            return self.div(self.function("sin", x), self.function("cos", x))
        if name not in ("atan", "lambertw") and abs(x) > _LARGEST_ARGUMENT:
            raise CannotTellError
        value = mp.re(getattr(mp, name)(self.inexact(x)))
        # Near a zero of a wave, the value is the rounding of the argument.
        return self.sub(self.add(value, x), x) if name in ("sin", "cos") else value


def every(truths: Iterable[Truth]) -> Truth:
    found = set(truths)
    return False if False in found else None if None in found else True
