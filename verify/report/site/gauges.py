"""A constant on its own scale: the values that are false, open and proved."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from verify.audit.constants import ConstantAudit

__all__ = ["Gauge", "gauge"]


@dataclass(frozen=True)
class Gauge:
    """Positions are percentages of the scale, which includes 0."""

    marks: Mapping[str, float]  # by "stated", "proved" and "witnessed"
    zones: Mapping[str, tuple[float, float]]  # start and width, by "refuted" and "proved"
    zero: float


def gauge(audit: ConstantAudit) -> Gauge:
    numbers = {"witnessed": audit.witnessed, "proved": audit.proved, "stated": audit.stated}
    values = {name: number.end for name, number in numbers.items() if number}
    ends = [Fraction(0), *values.values()]
    low, high = min(ends), max(ends)
    low, high = low - (high - low) / 8 * (low < 0), high + ((high - low) / 8 or 1)
    marks = {name: round(float(100 * (value - low) / (high - low)), 2) for name, value in values.items()}
    zones = {}
    for zone, name in (("refuted", "proved" if audit.sharp_by else "witnessed"), ("proved", "proved")):
        if name in marks and audit.improves:
            below = (zone == "refuted") == (audit.improves == "down")
            zones[zone] = (0, marks[name]) if below else (marks[name], round(100 - marks[name], 2))
    return Gauge(marks, zones, round(float(100 * -low / (high - low)), 2))
