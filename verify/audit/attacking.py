"""Running the search on a claim, with the points stored for it, and writing down what it found."""

import json
import os
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from verify.audit import stored
from verify.audit.branches import branches
from verify.audit.options import Options
from verify.audit.records import recorded
from verify.audit.results import Branch, Counterexample, Search, ShownPoint
from verify.audit.values import Number
from verify.files import InputError
from verify.language.core.statement import Statement
from verify.language.evaluation.points import Point
from verify.language.reading.claims import Claim, Place
from verify.language.writing.printing import to_text
from verify.language.writing.typesetting import to_latex
from verify.search.attack import Outcome, attack
from verify.search.confirming.judging import judge
from verify.search.confirming.precision import judge_patiently
from verify.search.confirming.replays import Replays
from verify.search.indeterminate import explain_undefined

__all__ = [
    "attack_claim",
    "command_for",
    "explained",
    "is_built_in",
    "point_where_it_fails",
    "read_point",
    "shown",
    "stored_counterexample",
]

_Finder = Literal["search", "stored witness"]
_LONGEST_INLINE_POINT = 500


def attack_claim(claim: Claim, options: Options, *, proved: bool) -> Search:
    """The search first goes alone, so that the result can say whether it needed a stored point.

    Only a claim that is marked false starts from its stored points: there is nothing left to find.
    """
    statement, seed = claim.statement(options.settings), options.seed_for(claim.id)
    replayed = None
    if options.replay is not None:
        point = read_point(options.replay, statement, "--replay")
        judgement = judge_patiently(statement, point)
        if judgement.reason:
            found = Counterexample(shown(point), judgement.reason, judgement.detail, "replay")
            return Search(tried=1, met=1, example=found.point, counterexample=found)
        replayed = judgement.detail or (
            "the claim holds there" if judgement.status == "holds" else "undecided"
        )
    known = _stored_points(claim, statement) if claim.expectation == "refuted" else []
    outcome = attack(
        statement, claim.parts(), options.effort, seed, known, proved=proved, runs_seed=options.seed
    )
    search = _written_down(outcome, "stored witness" if outcome.tried <= len(known) else "search")
    worth_it = options.changes(claim) or not proved or options.effort != "quick"
    replays = Replays(proved=proved)
    if not search.counterexample and worth_it and (starts := _stored_points(claim, statement)):
        warm = attack(
            statement, effort="quick", seed=seed, starts=starts, proved=True, judge_start=replays.judge
        )
        finder: _Finder = "stored witness" if warm.tried <= len(starts) else "search"
        search = _combined(search, _written_down(warm, finder))
    if not search.counterexample and (slow := _by_slow_witness(claim, statement, options)):
        search = replace(search, example=slow.point, counterexample=slow)
    if not search.counterexample and search.worst_ratio is not None:
        search = _by_branch(claim, statement, search, seed, replays)
    if search.counterexample:
        command = _replay_command(claim, options, search.counterexample.point)
        search = replace(search, counterexample=replace(search.counterexample, replay=command))
    return replace(search, replayed=replayed)


def explained(claim: Claim, options: Options, search: Search) -> Search:
    """With advice, if what the search found is 0/0 or 0·log 0."""
    found = search.counterexample
    if not found or (found.reason, found.found_by) != ("undefined", "search"):
        return search
    statement = claim.statement(options.settings)
    point = read_point(found.point.data, statement, claim.id)
    advice = explain_undefined(statement, point, options.effort, options.seed_for(claim.id))
    return replace(search, counterexample=replace(found, explanation=advice))


def point_where_it_fails(step: Statement, seed: int) -> ShownPoint | None:
    found = attack(step, models=[], effort="quick", seed=seed, starts=[], proved=False).counterexample
    return ShownPoint(f"{found.point}: {found.detail}", found.point.to_json()) if found else None


def shown(point: Point) -> ShownPoint:
    return ShownPoint(str(point) if point.values else "", point.to_json())


def read_point(data: Any, statement: Statement, origin: object) -> Point:
    try:
        return Point.from_json(data, statement)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def stored_counterexample(claim: Claim, confirmed: ShownPoint | None = None) -> ShownPoint | None:
    """The first stored point that is confirmed to break the claim as stated, as `confirmed` already is."""
    statement = claim.statement()
    points = _stored_points(claim, statement)
    return next((shown(p) for p in points if shown(p) == confirmed or judge(statement, p).reason), None)


def is_built_in(place: Place) -> bool:
    return Path(place.file).resolve().is_relative_to(Path(__file__).resolve().parents[1])


def command_for(claim: Claim, *flags: str) -> str:
    """The command that checks this claim alone."""
    file = os.path.abspath(claim.place.file)
    near = os.path.relpath(file) if Path(file).is_relative_to(Path.cwd()) else file
    return shlex.join(
        ["regretcheck", "check", *([] if is_built_in(claim.place) else [near]), claim.id, *flags]
    )


def _stored_points(claim: Claim, statement: Statement) -> list[Point]:
    places = stored.witness_path, stored.short_witness_path
    paths = [place(claim, constant.id) for constant in claim.named_constants.values() for place in places]
    paths.append(stored.counterexample_path(stored.folder_of(claim), claim.id))
    kept = {path: stored.read(path) for path in paths if path.exists()}
    quick = {path: each for path, each in kept.items() if each.claim == claim.id and not each.confirmed}
    return [read_point(each.point, statement, path) for path, each in quick.items()]


def _by_slow_witness(claim: Claim, statement: Statement, options: Options) -> Counterexample | None:
    """One is replayed at deep effort, or where its record says that it breaks the value in use."""
    for constant in claim.named_constants.values():
        path = stored.witness_path(claim, constant.id)
        file = stored.read(path) if path.exists() else None
        if not file or not file.confirmed or file.claim != claim.id:
            continue
        record = recorded(claim, constant, file)
        value = Number.read(options.assignments.get(constant.id, constant.default), "up")
        if options.effort == "deep" or (record and record.reaches(value)):
            point = read_point(file.point, statement, path)
            if (judgement := judge_patiently(statement, point)).reason:
                return Counterexample(shown(point), judgement.reason, judgement.detail, "stored witness")
    return None


def _by_branch(claim: Claim, statement: Statement, search: Search, seed: int, replays: Replays) -> Search:
    """Whatever is found against one branch is also judged against the whole claim."""
    found = []
    for term, alone in branches(statement):
        worst = [read_point(search.worst.data, statement, claim.id)] if search.worst else []
        starts = [*worst, *_stored_points(claim, statement)]
        outcome = attack(
            alone, effort="quick", seed=seed, starts=starts, proved=True, judge_start=replays.judge
        )
        point = None if outcome.worst is None else shown(outcome.worst)
        if outcome.worst and point:
            whole = replays.judge(statement, outcome.worst)
            if whole.reason:
                return replace(
                    search, counterexample=Counterexample(point, whole.reason, whole.detail, "search")
                )
            if whole.ratio is not None and whole.ratio > (search.worst_ratio or 0):
                search = replace(search, worst=point, worst_ratio=whole.ratio)
        texts = to_text(term, statement.names), to_latex(term, statement.names)
        found.append(Branch(*texts, point, outcome.worst_ratio))
    return replace(search, branches=tuple(found))


def _written_down(outcome: Outcome, finder: _Finder) -> Search:
    found = outcome.counterexample
    return Search(
        tried=outcome.tried,
        met=outcome.met,
        example=None if outcome.example is None else shown(outcome.example),
        worst=None if outcome.worst is None else shown(outcome.worst),
        worst_ratio=outcome.worst_ratio,
        counterexample=Counterexample(shown(found.point), found.reason, found.detail, finder)
        if found
        else None,
        departures=outcome.departures,
        blind_spots=outcome.blind_spots,
    )


def _combined(cold: Search, warm: Search) -> Search:
    closer = warm.worst_ratio is not None and (
        cold.worst_ratio is None or warm.worst_ratio > cold.worst_ratio
    )
    return replace(
        warm if closer else cold,
        tried=cold.tried + warm.tried,
        met=cold.met + warm.met,
        example=cold.example or warm.example,
        counterexample=warm.counterexample,
        departures=cold.departures,
        blind_spots=cold.blind_spots,
    )


def _replay_command(claim: Claim, options: Options, point: ShownPoint) -> str:
    """With the point itself where that is short; otherwise the same search again, which saves it."""
    flags = [word for pair in options.assignments.items() for word in ("--set", "=".join(pair))]
    inline = json.dumps(point.data, separators=(",", ":"))
    if len(inline) <= _LONGEST_INLINE_POINT:
        return command_for(claim, *flags, "--replay", inline)
    return command_for(
        claim, *flags, "--effort", options.effort, "--seed", str(options.seed), "--save", "counterexamples"
    )
