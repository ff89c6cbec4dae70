import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from algorithms import Ball, Box, Simplex

pytestmark = pytest.mark.filterwarnings("error")

BOX = Box([-1, 0, 2], [1, 0, 5])
DOMAINS = [Ball(3, 1.5), Ball(1), BOX, Box(-0.5, 0.5), Simplex(2), Simplex(4)]


@pytest.mark.parametrize(
    ("kind", "arguments", "diameter", "centre", "text"),
    [
        (Ball, (2, 1.5), 3, [0, 0], "Ball(dimension=2, radius=1.5)"),
        (Ball, (1,), 2, [0], "Ball(dimension=1, radius=1.0)"),
        (Box, ([-1, 2], [1, 5]), math.sqrt(13), [0, 3.5], "Box([-1.0, 2.0], [1.0, 5.0])"),
        (Box, (-3, -1), 2, [-2], "Box([-3.0], [-1.0])"),
        (Simplex, (4,), math.sqrt(2), [0.25] * 4, "Simplex(4)"),
    ],
)
def test_geometry(kind, arguments, diameter, centre, text):
    domain = kind(*arguments)
    assert (domain.diameter, domain.dimension, repr(domain)) == (pytest.approx(diameter), len(centre), text)
    domain.centre[:] = 9
    assert_array_equal(domain.centre, centre)


def test_domains_are_values():
    assert len({Ball(2), Ball(2, 1.0), Ball(2, 2), Ball(3), Simplex(2)}) == 4
    assert Ball(2) != repr(Ball(2))
    BOX.lower[:], BOX.upper[:] = 9, 9
    assert (BOX.lower.tolist(), BOX.upper.tolist()) == ([-1, 0, 2], [1, 0, 5])


@pytest.mark.parametrize("size", [1e-100, 1e100])
def test_the_smallest_and_largest_domains(size):
    assert_allclose(Ball(2, size).project([3 * size, 4 * size]), [0.6 * size, 0.8 * size])
    assert Box(0, size).diameter == size


@pytest.mark.parametrize("domain", DOMAINS, ids=repr)
def test_projection_satisfies_the_variational_inequality(domain):
    y, other = np.random.default_rng(0).normal(0, 2, (2, 7, 30, domain.dimension))
    x, u = domain.project(y), domain.project(other)
    assert x.shape == y.shape and domain.contains(x).all()
    assert np.einsum("bid,bjd->bij", y - x, u).max(axis=2).max() > 0
    assert (np.einsum("bid,bjd->bij", y - x, u) <= ((y - x) * x).sum(axis=2, keepdims=True) + 1e-12).all()
    assert_array_equal(domain.contains(y), np.abs(x - y).max(axis=2) < 1e-13)
    assert_allclose(domain.project(y[0, 0]), x[0, 0], atol=1e-15)


@pytest.mark.parametrize(
    ("domain", "point", "nearest"),
    [
        (Ball(2, 5), [3e307, -4e307], [3, -4]),
        (Ball(2, 5), [[3e150, 4e150], [1e-300, 0], [0, 0]], [[3, 4], [1e-300, 0], [0, 0]]),
        (Ball(2, 5), [[3e200, 4e200], [1e-320, 1]], [[3, 4], [1e-320, 1]]),
        (BOX, [1e308, -1e308, 2.5], [1, 0, 2.5]),
        (Box(0, 1), 7, [1]),
        (Simplex(3), [1e308, -1e308, 1e308], [0.5, 0, 0.5]),
        (Simplex(3), [1e15 + 0.5, 1e15, 0], [0.75, 0.25, 0]),
        (Simplex(3), [-5, -5, -5], [1 / 3] * 3),
    ],
)
def test_projection_at_extreme_scales(domain, point, nearest):
    with np.errstate(all="raise"):
        x = domain.project(point)
    assert_allclose(x, nearest, rtol=1e-15)


def test_containment_allows_rounding_only():
    assert Ball(2, 1e9).contains([[1e9 + 1e-4, 0], [1e9 + 1e-2, 0]]).tolist() == [True, False]
    assert Box(1e6, 1e6 + 1).contains([[1e6 - 1e-9], [1e6 - 1e-4]]).tolist() == [True, False]
    assert Simplex(3).contains([0.1, 0.2, 0.7]) and not Simplex(3).contains([0.1, 0.2, 0.7 + 1e-9])


@pytest.mark.parametrize("domain", DOMAINS, ids=repr)
@pytest.mark.parametrize("scale", [1, 1e-320, 1e308])
def test_the_linear_minimiser_is_the_limit_of_long_steps(domain, scale):
    rng = np.random.default_rng(1)
    g = rng.integers(-1, 2, (60, domain.dimension))
    near = domain.project(rng.normal(size=g.shape))
    assert_allclose(domain.linear_minimiser(scale * g, near), domain.project(near - 1e8 * g), atol=1e-7)


def test_the_linear_minimiser_defaults_to_the_centre_and_broadcasts():
    assert_array_equal(BOX.linear_minimiser([[2, 1, 0], [0, 0, -1]]), [[-1, 0, 3.5], [0, 0, 5]])
    assert_array_equal(BOX.linear_minimiser([0, 0, 1], [[1, 0, 4], [0.5, 0, 3]]), [[1, 0, 2], [0.5, 0, 2]])
