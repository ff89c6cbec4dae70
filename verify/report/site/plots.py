"""The geometry of line plots. A template draws them as SVG, in the page's own colours and fonts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

__all__ = ["Plot", "Series", "plot"]

LEFT, RIGHT, TOP, BOTTOM = 52, 328, 8, 168  # of the frame, in a picture of 340 by 206
_BUCKETS = 140
_MOST_DOTS = 24
_LARGEST = 1e300
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_Pair = tuple[float, float]


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[_Pair]  # a value that is not finite leaves a gap
    dots: bool = True  # mark the points, if they are few


@dataclass(frozen=True)
class Curve:
    label: str
    path: str
    dots: Sequence[_Pair]


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    curves: Sequence[Curve]
    x_ticks: Sequence[tuple[float, str]]
    y_ticks: Sequence[tuple[float, str]]
    mark: float | None  # where a vertical line stands
    caption: str
    frame: tuple[int, int, int, int] = (LEFT, RIGHT, TOP, BOTTOM)


def plot(
    title: str,
    x_label: str,
    series: Sequence[Series],
    *,
    logarithmic: bool = False,
    mark: float | None = None,
    caption: str = "",
) -> Plot | None:
    """None if there is nothing to draw."""

    def drawable(point: _Pair) -> bool:
        return all(abs(value) < _LARGEST and (value > 0 or not logarithmic) for value in point)

    points = [point for each in series for point in each.points if drawable(point)]
    if not points:
        return None
    axis = _logarithmic_axis if logarithmic else _linear_axis
    across, x_ticks = axis([x for x, _ in points], LEFT + 8, RIGHT - 8)
    up, y_ticks = axis([y for _, y in points], BOTTOM - 8, TOP + 8)
    curves = []
    for each in series:
        runs = [
            _thinned([(across(x), up(y)) for x, y in run])
            for good, run in groupby(each.points, drawable)
            if good
        ]
        path = "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in run) for run in runs)
        few = each.dots and len(each.points) <= _MOST_DOTS
        curves.append(Curve(each.label, path, [dot for run in runs if few or len(run) == 1 for dot in run]))
    return Plot(title, x_label, curves, x_ticks, y_ticks, None if mark is None else across(mark), caption)


def _thinned(points: list[_Pair]) -> list[_Pair]:
    """The ends, and the extremes of each short stretch, so that no spike is lost."""
    if len(points) <= 2 * _BUCKETS:
        return points
    kept = {0, len(points) - 1}
    for _, bucket in groupby(range(len(points)), lambda k: k * _BUCKETS // len(points)):
        ranked = sorted(bucket, key=lambda k: points[k][1])
        kept |= {ranked[0], ranked[-1]}
    return [points[k] for k in sorted(kept)]


_Axis = tuple[Callable[[float], float], list[tuple[float, str]]]


def _scale(low: float, high: float, start: int, end: int) -> Callable[[float], float]:
    return lambda value: round(start + (end - start) * ((value - low) / (high - low)), 1)


def _linear_axis(values: Sequence[float], start: int, end: int) -> _Axis:
    low, high = min(values), max(values)
    size = max(-low, high)
    if size < 1 / _LARGEST:
        low, high = -1, 1
    elif high - low < size / 1000:  # Labels have four digits.
        low, high = low - size / 10, high + size / 10
    unit = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * k for k in (1, 2, 5, 10, 20) if (high - low) / (unit * k) <= 5)
    if size >= 1 and all(value == round(value) for value in values):
        step = max(step, 1)
    place = _scale(low, high, start, end)
    ticks = (k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1))
    return place, [(place(tick), _label(tick)) for tick in ticks]


def _logarithmic_axis(values: Sequence[float], start: int, end: int) -> _Axis:
    low, high = math.log10(min(values)), math.log10(max(values))
    if high - low < 1:
        low, high = math.floor(low), math.floor(high) + 1
    place = _scale(low, high, start, end)
    powers = range(math.ceil(low), math.floor(high) + 1, math.ceil((high - low) / 6))
    labels = [str(10**k) if 0 <= k <= 2 else f"10{str(k).translate(_SUPERSCRIPTS)}" for k in powers]
    return lambda value: place(math.log10(value)), list(zip(map(place, powers), labels, strict=True))


def _label(value: float) -> str:
    mantissa, _, exponent = f"{value:.5g}".partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")
