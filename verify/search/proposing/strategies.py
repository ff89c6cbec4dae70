"""Hypothesis strategies for frames, and the survey that steers them with `target`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, given, settings, target
from hypothesis import seed as seeded
from hypothesis import strategies as st

from verify.language.core.statement import Statement
from verify.language.evaluation.points import KINDS
from verify.search.proposing.adversaries import tactics
from verify.search.proposing.frames import Envelope, Frame, Losses, sizes_from
from verify.search.proposing.sizes import size_roles

_Option = TypeVar("_Option")
_BIT = st.booleans()
# The number of outcomes stays at 16 or less. "last" is the horizon, and "late" is after every round.
_TREES: tuple[tuple[tuple[int | str, int], ...], ...] = (
    ((1, 2), (2, 2)),
    ((0, 2), (1, 2), (2, 2)),
    ((1, 3), ("late", 2)),
    ((1, 2), (2, 2), (3, 2), (4, 2)),
    ((-1, 2), (0, 2), ("last", 2), ("late", 2)),
    ((0, 2), ("middle", 2), ("last", 3)),
    ((1, 2),),
    ((1, 2), ("middle", 2), ("last", 2)),
)
_LOSSES: tuple[Losses, ...] = (
    "linear",
    "quadratic",
    "convex",
    "absolute",
    "quadratic",
    "linear",
    "any",
    "any",
)
_ENVELOPES: tuple[Envelope, ...] = ("geometric", "flat", "steady", "power")


def _one_of(draw: st.DrawFn, options: Sequence[_Option]) -> _Option:
    # Only booleans are drawn. Into integers Hypothesis mixes constants from whatever modules are loaded,
    # and then a seed would not fix the outcome.
    bits = (len(options) - 1).bit_length()
    return options[sum(draw(_BIT) << bit for bit in range(bits)) % len(options)]


@st.composite
def frames(draw: st.DrawFn, statement: Statement, horizons: Sequence[int], adversaries: bool) -> Frame:
    """With one of these horizons, counted from 1. Long sequences are mostly piecewise periodic."""
    roles = size_roles(statement)
    horizon = _one_of(draw, horizons) if "horizon" in roles.values() else 3
    short = horizon < 12
    ladders = {
        "dimension": (0, 1, 0, 2) if short else (0, 0, 0, 1),
        "width": (0, 1, 2, 1, 0, 1, 4, 7) if short else (0, 1, 0, 2),
        "index": (0, 1, 2, horizon - 1, 0, 1, 5, horizon // 2),
        "horizon": (horizon - 1,)
        if list(roles.values()).count("horizon") == 1
        else (horizon - 1, horizon - 1, horizon // 2, 0, horizon - 1, 1, 2, horizon - 1),
    }
    sizes = sizes_from(statement, {symbol: _one_of(draw, ladders[role]) for symbol, role in roles.items()})
    symbols = [variable.symbol for variable in statement.variables]
    choices: dict[str, Any] = {}
    if any(symbol.sort == "domain" for symbol in symbols):
        flat = all(dict(sizes)[symbol.name] == 1 for symbol, role in roles.items() if role == "dimension")
        choices["kind"] = _one_of(draw, ("box",) * 3 + KINDS[1:] if flat and short else KINDS[: 3 - 2 * flat])
    if any(symbol.sort == "loss" for symbol in symbols):
        choices["losses"] = _one_of(draw, _LOSSES)
    if any(symbol.random for symbol in symbols):
        times = {"middle": (horizon + 1) // 2, "last": horizon, "late": horizon + 8}
        splits = [(times[t] if isinstance(t, str) else t, n) for t, n in _one_of(draw, _TREES)]
        choices["splits"] = tuple(sorted(splits))
    if any(symbol.arity for symbol in symbols):
        if not short:
            choices["segments"] = _one_of(draw, (2, 1, 3, 1, 2, 3, 2, 0 if horizon < 40 else 1))
            choices["period"] = _one_of(draw, (2, 1, 3, 2, 2, 3, 4, 1))
            choices["envelope"] = _one_of(draw, _ENVELOPES)
        if adversaries and tactics(statement) and _one_of(draw, (False, False, False, True)):
            choices["tactic"] = _one_of(draw, tactics(statement))
    return Frame(sizes, **choices)


def staples(statement: Statement, horizon: int, steady: bool) -> list[Frame]:
    """The smallest frames in which a run can be led one way, turned and then held: always worth a climb."""
    roles = size_roles(statement)
    symbols = [variable.symbol for variable in statement.variables]
    if not any(symbol.arity for symbol in symbols):
        return []
    sizes = sizes_from(statement, {s: (horizon - 1) * (role == "horizon") for s, role in roles.items()})
    splits = ((1, 2), (horizon, 2)) if any(symbol.random for symbol in symbols) else ()
    plain = Frame(sizes, splits=splits, segments=3, period=2, envelope="geometric")
    if steady:
        return [replace(plain, envelope="steady")]
    reactive = [replace(plain, period=1, tactic=tactic) for tactic in tactics(statement)[:1]]
    return [plain, replace(plain, segments=4, period=1), *reactive]


def survey(
    strategy: st.SearchStrategy[Frame], score: Callable[[Frame], float], examples: int, seed: int
) -> None:
    """Score frames, leaning towards those that score high."""

    raised: list[Exception] = []

    def visit(frame: Frame) -> None:
        if not raised:
            try:
                value = score(frame)
            except Exception as error:  # Hypothesis would replay it as a failing test.
                raised.append(error)
            else:
                target(max(value, -1e9) if math.isfinite(value) else -1e9)

    # Hypothesis reads and digests the source of each test that it runs, so this one is short.
    def test(frame: Frame) -> None:
        visit(frame)

    chosen = settings(
        settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.target],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    seeded(seed)(chosen(given(strategy)(test)))()
    if raised:
        raise raised[0]
