"""What Lemma B.5 assumes of Φ is met by real concave functions, and is what rules out the others."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import isqrt

import pytest

from verify.language.evaluation.points import Point, Tree
from verify.paper import jensen
from verify.search.confirming.judging import judge

N = 5
ROOTS = [(0, 9), (8, 0), (0, 0), (4, 3)]  # equally likely
MEANS = (3, 3)


def root(y):
    return Fraction(isqrt(int(y * 10**24)), 10**12)


CONCAVE = {
    "roots": lambda a, b: root(a) + root(b),
    "geometric mean": lambda a, b: root(a * b),
    "kink": min,
    "jump at zero": lambda a, b: (a > 0) + b,
}


def point(Phi):
    corners = (digits[::-1] for digits in product(range(1, N + 2), repeat=3))
    at_points = [Phi(Fraction(MEANS[0] * a, c), Fraction(MEANS[1] * b, c)) for c, a, b in corners]
    values = {
        "R": [list(zip(*ROOTS, strict=True))],
        "b": [MEANS],
        "Phi_root": [[Phi(*each) for each in ROOTS]],
        "Phi_point": [at_points],
        "Phi_bound": [Phi(*MEANS)],
    }
    sizes = {"M": 1, "J": 2, "i": 1, "n": N}
    return Point(
        sizes | {name: exact(value) for name, value in values.items()}, Tree(((1, 4),), exact([1] * 4))
    )


def exact(value):
    return tuple(map(exact, value)) if isinstance(value, list | tuple) else Fraction(value)


@pytest.mark.parametrize("Phi", CONCAVE.values(), ids=CONCAVE)
def test_a_concave_function_meets_the_hypotheses(Phi):
    assert judge(jensen.jensen.statement(), point(Phi)).status == "holds"


def test_a_convex_function_breaks_the_conclusion_and_so_the_hypotheses():
    statement, convex = jensen.jensen.statement(), point(lambda a, b: a**2 + b**2)
    assert judge(statement, convex).status == "unmet"
    assert judge(replace(statement, hypotheses=()), convex).status == "fails"
