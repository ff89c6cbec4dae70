"""The witnessed end of a constant: the stored point, replayed, or the best that a search finds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal

from verify.audit import stored
from verify.audit.attacking import read_point, shown
from verify.audit.options import Options
from verify.audit.records import fits, record_of, recorded, recorded_checkers
from verify.audit.results import ShownPoint
from verify.audit.second_opinion import mpmath_confirms
from verify.audit.values import Number, Side, read_number
from verify.files import InputError
from verify.language.core.binding import assign
from verify.language.core.terms import TRUE, Symbol, Term, make, num
from verify.language.evaluation.points import Point, number_text
from verify.language.reading.claims import Claim, Constant
from verify.search.attack import attack
from verify.search.confirming.judging import judge
from verify.search.witnesses import Witness, find_witness, witness_at

__all__ = ["Witnessed", "attains", "best_witness", "store"]

_CONSTANT = Symbol("#audited", "real")


@dataclass(frozen=True)
class Witnessed:
    threshold: Number  # with the constant at this value, `point` is confirmed to break the claim
    point: ShownPoint
    origin: Literal["stored", "search"]
    beyond: bool = True  # and at every value beyond, in the direction `improves`
    slow: bool = False
    unrecorded: bool = False  # its file's record of a slow confirmation is missing or stale
    rechecked_by: tuple[str, ...] = ()

    @property
    def improves(self) -> Side:
        return self.threshold.side


def best_witness(
    claim: Claim, constant: Constant, options: Options, search: bool, improve: bool
) -> Witnessed | None:
    """The stored one. With `search`, one is sought if none is stored; with `improve`, in any case.

    Without `search`, or at quick effort, a slow witness whose confirmation is on record is not replayed.
    """
    path = stored.witness_path(claim, constant.id)
    file = stored.read(path) if path.exists() else None
    hurried = not improve and (not search or options.effort == "quick")
    record = recorded(claim, constant, file) if file else None
    if file and record and hurried:
        point = read_point(file.point, claim.statement(), path)
        return Witnessed(record, shown(point), "stored", slow=True, rechecked_by=recorded_checkers(file))
    # The declared direction is often a guess, so the other is tried where it cannot be confirmed.
    ways = [constant, replace(constant, improves="up" if constant.improves == "down" else "down")]
    best = None
    try:
        if file:
            best = _in_either_way(ways, partial(_replayed, claim, _stored_point(claim, constant, file, path)))
        if record and not (best and best.beyond and best.threshold.reaches(record)):
            raise InputError(f"{path}: its point does not break {claim.id} as far as it records")
    except InputError as error:
        if not improve:
            raise InputError(f"{error}\n`regretcheck constants --save` replaces it") from None
    if best and best.beyond:
        ways = [way for way in ways if way.improves == best.improves]
    if improve or (search and (options.effort == "deep" or not (best and best.beyond))):
        found = _in_either_way(ways, partial(_searched, claim, options, best))
        best = found if found and (best is None or _merit(found) > _merit(best)) else best
    if best is None:
        return None
    best = _rechecked(claim, constant, best)
    return replace(best, unrecorded=file is None or file.confirmed != _record(claim, constant, best))


def _rechecked(claim: Claim, constant: Constant, witness: Witnessed) -> Witnessed:
    statement = claim.statement({constant.id: read_number(witness.threshold.exact)})
    agrees = mpmath_confirms(statement, Point.from_json(witness.point.data, statement))
    return replace(witness, rechecked_by=("mpmath",) * agrees)


def store(claim: Claim, constant: Constant, witness: Witnessed) -> Path:
    path = stored.witness_path(claim, constant.id)
    if witness.slow and witness.origin == "search" and path.exists():
        earlier = stored.read(path)
        if earlier.claim == claim.id and not earlier.confirmed and fits(claim.statement(), earlier.point):
            stored.write(stored.short_witness_path(claim, constant.id), earlier)
    stored.write(
        path, stored.Stored(claim.id, witness.point.data, confirmed=_record(claim, constant, witness))
    )
    return path


def _record(claim: Claim, constant: Constant, witness: Witnessed) -> dict[str, str]:
    if not witness.slow:
        return {}
    return record_of(claim, constant, witness.point.data, witness.threshold, witness.rechecked_by)


def attains(claim: Claim, constant: Constant, witness: Witnessed, value: Number) -> bool:
    """Whether the witness is shown to break the claim for every value beyond `value`.

    It does if some inequality is affine in the constant, an equality at `value`, and false at the threshold.
    """
    statement = claim.statement({constant.id: _CONSTANT()})
    if any(_CONSTANT in premise.free for premise in statement.premises):
        return False
    exact, beyond = ({_CONSTANT: read_number(number.exact)} for number in (value, witness.threshold))

    def none_is_tight(formula: Term) -> Term:
        op, args = formula.op, formula.args
        if op in ("and", "forall", "surely"):
            return formula.with_args([none_is_tight(arg) for arg in args])
        if op == "implies" and _CONSTANT not in args[0].free:
            return formula.with_args([args[0], none_is_tight(args[1])])
        if op == "le" and _CONSTANT in formula.free and all(map(_is_affine, args)):
            return make("or", make("not", assign(make("eq", *args), exact)), assign(formula, beyond))
        return TRUE

    test = replace(statement, conclusion=none_is_tight(statement.conclusion))
    return judge(test, Point.from_json(witness.point.data, test)).status == "fails"


def _is_affine(term: Term) -> bool:
    holding = [position for position, arg in enumerate(term.args) if _CONSTANT in arg.free]
    linear_in = {
        "add": [0, 1],
        "sub": [0, 1],
        "neg": [0],
        "div": [0],
        "expect": [0],
        "sum": [2],
        "mul": holding[:1],
    }
    return all(
        position in linear_in.get(term.op, []) and _is_affine(term.args[position]) for position in holding
    )


def _stored_point(claim: Claim, constant: Constant, kept: stored.Stored, path: Path) -> Point:
    if kept.claim != claim.id:
        raise InputError(f"{path}: is a point of {kept.claim}, but {constant.id} is audited in {claim.id}")
    return read_point(kept.point, claim.statement(), path)


def _in_either_way(
    ways: Iterable[Constant], find: Callable[[Constant], Witnessed | None]
) -> Witnessed | None:
    """The first witness that holds beyond its value; failing that, the one nearest the stated value."""
    singles = []
    for way in ways:
        found = find(way)
        if found and found.beyond:
            return found
        if found:
            singles.append((abs(found.threshold.end - Number.read(way.default, "up").end), found))
    return min(singles, key=lambda pair: pair[0])[1] if singles else None


def _replayed(claim: Claim, point: Point, constant: Constant) -> Witnessed | None:
    witness = witness_at(claim, constant, point)
    return _written_down(witness, constant, "stored") if witness else None


def _searched(claim: Claim, options: Options, kept: Witnessed | None, constant: Constant) -> Witnessed | None:
    seed, known = options.seed_for(constant.id), []
    if kept and kept.beyond:
        known.append(Witness(Point.from_json(kept.point.data, claim.statement()), kept.threshold.end, True))
    found = find_witness(claim, constant, options.effort, seed, known=known)
    if found is None or found in known:
        return None
    return _written_down(
        found if found.slow else _simplified(claim, constant, found, seed), constant, "search"
    )


def _simplified(claim: Claim, constant: Constant, witness: Witness, seed: int) -> Witness:
    """Shrinking turns a near tie, such as x = 0.7071 and y = 0.7072, into an exact one."""
    statement = claim.statement({constant.id: num(witness.value)})
    found = attack(statement, effort="quick", seed=seed, starts=[witness.point], proved=True).counterexample
    simpler = witness_at(claim, constant, found.point) if found else None
    return max(filter(None, [simpler, witness]), key=lambda w: _merit(_written_down(w, constant, "search")))


def _merit(witness: Witnessed) -> tuple[bool, Fraction]:
    return witness.beyond, witness.threshold.end * (1 if witness.improves == "down" else -1)


def _written_down(witness: Witness, constant: Constant, origin: Literal["stored", "search"]) -> Witnessed:
    threshold = Number.read(number_text(witness.value), constant.improves)
    return Witnessed(threshold, shown(witness.point), origin, witness.beyond, witness.slow)
