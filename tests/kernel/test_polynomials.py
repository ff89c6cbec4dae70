"""The shortcuts of `multiply` give what multiplying out gives."""

import math
from itertools import product

from flint import fmpq

from verify.kernel.polynomials import UNIT, multiply

AT = {1: fmpq(3), 2: fmpq(-7, 2)}
FACTORS = [
    UNIT,
    dict(UNIT),
    {},
    {(): fmpq(-2)},
    {(2,): fmpq(5)},
    {(1,): fmpq(1), (2,): fmpq(1)},
    {(1,): fmpq(1), (2,): fmpq(-1)},
]


def value(polynomial):
    return sum(c * math.prod(AT[id] for id in monomial) for monomial, c in polynomial.items())


def test_a_product_has_the_value_of_its_factors_wherever_the_unit_stands():
    for factors in product(FACTORS, repeat=3):
        result = multiply(*factors)
        assert value(result) == math.prod(map(value, factors)), factors
        assert all(c and list(monomial) == sorted(monomial) for monomial, c in result.items()), factors
