"""What confirms a loss to be convex, smooth or Lipschitz, against their definitions."""

import random

import pytest
from flint import fmpq

from verify.language.evaluation import numbers as n
from verify.language.evaluation.geometry import Domain, Space, dot, scale, subtract
from verify.language.evaluation.losses import Function
from verify.language.evaluation.points import Region

REGIONS = {"box": (-1, 0, 2, 0), "ball": (1,), "simplex": (), "space": None}


@pytest.mark.parametrize("kind", REGIONS)
def test_the_thresholds_hold_at_any_two_points(kind):
    rng = random.Random(0)

    def numbers(count):
        return tuple(fmpq(rng.randint(-12, 12), 4) for _ in range(count))

    def bends():  # They may overlap, or be empty.
        return tuple((*sorted(numbers(2)), *numbers(1)) for _ in range(rng.randrange(3)))

    def point():
        x = numbers(2)
        return x if kind == "space" else scale(fmpq(1, 5), x) if kind == "ball" else domain.project(x)

    domain = Space(2) if kind == "space" else Domain(Region(kind, REGIONS[kind]), 2)
    for _ in range(300):
        f = Function(numbers(2), numbers(2), 0, rng.choice([0, *numbers(1)]), 0, (bends(), bends()))
        x, y = point(), point()
        step, change = subtract(y, x), subtract(f.gradient(y), f.gradient(x))
        gap, square = f.value(y) - f.value(x) - dot(f.gradient(x), step), dot(step, step)
        assert f.modulus(domain) * square <= 2 * gap and abs(2 * gap) <= f.smoothness(domain) * square
        assert dot(change, change) <= f.smoothness(domain) ** 2 * square
        if kind != "space" or not f.curvature:
            assert n.le(dot(f.gradient(x), f.gradient(x)), f.distance(f.flat(), domain) ** 2) is not False
        if f.convex(Space(2), 0):
            z = f.prox(fmpq(1, 3), x)
            assert f.gradient(z) == scale(3, subtract(x, z))
