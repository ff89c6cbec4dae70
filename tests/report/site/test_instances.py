import math
import re
from fractions import Fraction

import pytest

from verify import Claim
from verify.language.evaluation.points import Point
from verify.report.site import instances
from verify.report.site.plots import BOTTOM, LEFT, RIGHT, TOP, Series, plot

SEQUENCE = {"T": "integer>=1", "a": "sequence[T] of real"}


@pytest.fixture
def examine(monkeypatch):
    """The instance, and the points of each series that is plotted, by title and label."""

    def examine(text, variables, values, fewest=2, **more):
        monkeypatch.setattr(instances, "_FEWEST", fewest)
        drawn = {}

        def recording(title, axis, series, **options):
            drawn[title] = {each.label: list(each.points) for each in series}
            return plot(title, axis, series, **options)

        monkeypatch.setattr(instances, "plot", recording)
        statement = Claim("c", text, variables=variables, **more).statement()
        return instances.examine(statement, Point(values)), drawn

    return examine


def test_a_regret_runs_up_to_its_bound(examine):
    instance, drawn = examine(
        "sum(dot(g[t], x[t] - u[t]) for t in range(1, T+1)) <= 10*T",
        {"T": "integer>=1", "d": "integer>=1"} | dict.fromkeys("gxu", "sequence[T] of vector[d]"),
        {"T": 2, "d": 2, "g": ((0, 2), (1, -3)), "x": ((0, 1), (0, 0)), "u": ((0, -1), (0, 1))},
    )
    assert drawn == {
        "Gradients": {"g[t]": [(1, 2), (2, -3)]},
        "Iterate and comparator": {"x[t]": [(1, 1), (2, 0)], "u[t]": [(1, -1), (2, 1)]},
        "The running sum against the bound": {
            "left side, summed up to here": [(1, 4), (2, 7)],
            "right side": [(1, 20), (2, 20)],
        },
    }
    assert instance.plots[0].caption == "Coordinate 2 of 2."
    assert instance.tightest.written == (7, "≤", 20)


@pytest.mark.parametrize(("kind", "one", "two"), [("real", 1, 2), ("vector[d]", (1,), (2,))])
def test_a_fixed_comparator_is_a_level_line(examine, kind, one, two):
    variables = {"T": "integer>=1", "d": "integer>=1", "u": kind} | dict.fromkeys(
        "gx", f"sequence[T] of {kind}"
    )
    _, drawn = examine("T >= 1", variables, {"T": 2, "d": 1, "u": two, "g": (one, one), "x": (one, two)})
    assert drawn["Iterate and comparator"] == {"x[t]": [(1, 1), (2, 2)], "u": [(1, 2), (2, 2)]}


def test_sides_keep_the_order_in_which_they_were_written(examine):
    instance, drawn = examine("all(t >= a[t] for t in range(1, T+1))", SEQUENCE, {"T": 3, "a": (0, 5, 1)})
    assert drawn["The two sides, at each index"] == {
        "left side": [(1, 1), (2, 2), (3, 3)],
        "right side": [(1, 0), (2, 5), (3, 1)],
    }
    assert instance.tightest.written == (2, "≥", 5)
    _, drawn = examine("9 >= sum(a)", SEQUENCE, {"T": 2, "a": (1, 5)})
    assert drawn["The running sum against the bound"]["right side, summed up to here"] == [(1, 1), (2, 6)]


def test_a_long_sum_is_preferred_to_a_short_range_of_indices(examine):
    _, drawn = examine("all(sum(a) <= 9*i for i in range(1, 3))", SEQUENCE, {"T": 3, "a": (1, 1, 1)})
    assert drawn["The running sum against the bound"]["right side"] == [(1, 9), (3, 9)]


def test_a_number_varies_only_where_the_hypotheses_hold(examine):
    _, drawn = examine("x**2 <= x", {"x": "[0,1]"}, {"x": Fraction(1, 2)}, assume=["x <= 3/4"])
    left = [(x, y) for x, y in drawn["The two sides as x varies"]["left side"] if not math.isnan(y)]
    assert (left[0][0], left[-1][0]) == (0, 0.75)
    assert all(y == pytest.approx(x * x) for x, y in left)


@pytest.mark.parametrize(
    ("text", "variables", "values", "define"),
    [
        ("pi < 4", {}, {}, []),
        ("(x + 1)**2 == x**2 + 2*x + 1", {"x": "real"}, {"x": 1}, []),
        ("sum(a) <= 9", SEQUENCE, {"T": 2, "a": (1, 5)}, []),
        ("B[T] >= 1", {"T": "integer>=1"}, {"T": 9}, ["B[0] = 1", "B[t] = 2*B[t-1] for t in range(1, T+1)"]),
        ("a[1] <= 9", SEQUENCE, {"T": 9, "a": (1,) * 9}, []),
    ],
)
def test_what_explains_nothing_is_not_plotted(examine, text, variables, values, define):
    instance, _ = examine(text, variables, values, fewest=instances._FEWEST, define=define)
    assert instance.tightest
    assert instance.plots == []


def test_a_sequence_that_keeps_jumping_is_shown_at_its_start(examine):
    instance, drawn = examine("sum(a) <= 9", SEQUENCE, {"T": 200, "a": (1, -1) * 100})
    assert len(drawn["The input a"]["a[t]"]) == 40
    assert instance.plots[0].caption == "The first 40 of 200 rounds."
    _, drawn = examine("a[1] <= 9", SEQUENCE, {"T": 200, "a": tuple(range(200))})
    assert len(drawn["The input a"]["a[t]"]) == 200


def test_an_undefined_claim_still_shows_its_sequences(examine):
    instance, drawn = examine("1/a[1] <= 1", SEQUENCE, {"T": 2, "a": (0, 1)})
    assert instance.tightest is None
    assert list(drawn) == ["The input a"]


def test_a_run_that_loses_digits_is_evaluated_with_more(examine):
    define = ["y[1] = sqrt(2)", "y[t+1] = 3*y[t] - 2*y[t] for t in range(1, T+1)"]
    instance, _ = examine("y[T] <= 2", {"T": "integer>=1"}, {"T": 200}, define=define)
    assert instance.tightest.lower == pytest.approx(math.sqrt(2))


def test_a_run_that_is_too_long_says_so(examine):
    instance, _ = examine("sum(1/t for t in range(1, T+1)) <= T", {"T": "integer>=1"}, {"T": 10**12})
    assert instance.too_long
    assert instance.plots == []


@pytest.mark.parametrize(
    "values",
    [
        (0, 0),
        (1, 1),
        (1, 1 + 1e-15),
        (-1e299, 1e299),
        (1e-200, 2e-200),
        (5e-324, 0),
        (1, math.nan, math.inf, 2),
    ],
)
def test_a_plot_stays_in_its_frame_at_any_scale(values):
    figure = plot("", "", [Series("", list(enumerate(values)))])
    assert all(LEFT <= x <= RIGHT and TOP <= y <= BOTTOM for x, y in figure.curves[0].dots)
    labels = [label for _, label in figure.y_ticks]
    assert 0 < len(labels) == len(set(labels)) <= 7


def test_a_long_series_is_thinned_and_keeps_its_spike():
    path = plot("", "", [Series("", [(t, t == 54_321) for t in range(60_000)])]).curves[0].path
    heights = re.findall(r"[\d.]+", path)[1::2]
    assert len(heights) < 300
    assert len(set(heights)) == 2


def test_a_logarithmic_plot_straightens_a_power_law():
    (curve,) = plot("", "", [Series("", [(0, 0), (1, 1), (10, 100), (100, 10**4)])], logarithmic=True).curves
    first, middle, last = curve.dots
    assert middle == pytest.approx([(a + b) / 2 for a, b in zip(first, last, strict=True)], abs=0.1)
