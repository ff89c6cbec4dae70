"""Frames for the known shapes of worst cases, which a survey at random would seldom draw."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from verify.language.core.statement import Statement
from verify.search.proposing.frames import Frame, sizes_from
from verify.search.proposing.inversion import atoms
from verify.search.proposing.meeting_hypotheses import repaired
from verify.search.proposing.sizes import size_roles

_MOST_OUTCOMES = 1024


def worst_cases(statement: Statement, thorough: bool) -> Iterator[list[Frame]]:
    """Groups of frames, each to be raced by itself. A proved claim gets only what sharpens its ratio most."""
    symbols = [variable.symbol for variable in statement.variables]
    assumed = [atom for fact in statement.hypotheses for _, atom in atoms(fact)]
    smooth = [atom.args[0] for atom in assumed if atom.op == "smooth"]
    if any(not loss.args for loss in smooth) or (thorough and any(s.sort == "loss" for s in symbols)):
        yield [
            replace(frame, losses="huber") for frame in _plain(statement, (1, 2, 5, 32)[: 2 + 2 * thorough])
        ]
        if thorough:
            yield _piecewise(statement)
        if thorough and smooth and not any(atom.op == "convex" for atom in assumed):
            yield [replace(frame, losses="periodic") for frame in _plain(statement, (1, 4))]
    if thorough:
        if any(symbol.random for symbol in symbols):
            yield from _coin_flips(statement)
        yield _tight(statement)


def _plain(statement: Statement, horizons: Sequence[int], dimension: int = 1, width: int = 1) -> list[Frame]:
    """Each size is counted from the least that its declaration allows."""
    roles, frames = size_roles(statement), []
    for horizon in horizons:
        wanted = {"horizon": horizon, "dimension": dimension, "width": width, "index": 1}
        sizes = sizes_from(statement, {symbol: wanted[role] - 1 for symbol, role in roles.items()})
        frames.append(Frame(sizes, segments=int(horizon > 8)))
    return list(dict.fromkeys(frames))


def _piecewise(statement: Statement) -> list[Frame]:
    """On the simplex, a loss can be convex that is so nowhere else."""
    frames = [*_plain(statement, (1, 3, 8, 32)), *_plain(statement, (2,), dimension=2)]
    found = [replace(frame, losses="piecewise") for frame in frames]
    found += [replace(frame, losses="wavy") for frame in frames[:2]]
    if any(variable.symbol.sort == "domain" for variable in statement.variables):
        found.append(replace(frames[-1], losses="wavy", kind="simplex"))
    return found


def _coin_flips(statement: Statement) -> Iterator[list[Frame]]:
    """A fresh draw in every round: fair signs, or any law on two or three values."""
    timed = any(variable.symbol.random and variable.shape for variable in statement.variables)
    horizons = {symbol.name for symbol, role in size_roles(statement).items() if role == "horizon"}

    def flipping(frame: Frame, branches: int) -> Frame:
        rounds = max((int(size) for name, size in frame.sizes if name in horizons), default=4)
        times = [time for time in range(1, min(rounds, 10) + 1) if branches**time <= _MOST_OUTCOMES]
        return replace(frame, splits=tuple((time, branches) for time in times))

    if timed:
        frames = _plain(statement, (1, 2, 4, 8), width=2)
        yield [replace(flipping(frame, 2), coins="fair") for frame in frames]
        yield [
            *(replace(flipping(frame, 2), coins="biased") for frame in frames),
            *(replace(flipping(frame, 3), coins="biased") for frame in _plain(statement, (1, 2), width=3)),
        ]


def _tight(statement: Statement) -> list[Frame]:
    """Every step of a recursive inequality an equation; or every inequality that can be."""
    seen, frames = [repaired(statement).statement.definitions], []
    for tight in ("steps", "all"):
        if (definitions := repaired(statement, None, tight).statement.definitions) not in seen:
            seen.append(definitions)
            frames += [replace(frame, tight=tight) for frame in _plain(statement, (3, 32))]
    return frames
