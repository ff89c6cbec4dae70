"""The witnessed end of a constant: the stored point, replayed, or the best that a search finds."""

from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Literal

from verify.audit import stored
from verify.audit.attacking import read_point, shown
from verify.audit.options import Options
from verify.audit.results import ShownPoint
from verify.audit.values import Number, read_number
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
    threshold: Number  # with the constant beyond this value, `point` is confirmed to break the claim
    point: ShownPoint
    origin: Literal["stored", "search"]


def best_witness(
    claim: Claim, constant: Constant, options: Options, search: bool, improve: bool
) -> Witnessed | None:
    """The stored one. With `search`, one is sought if none is stored; with `improve`, in any case."""
    path = stored.witness_path(claim, constant.id)
    file = stored.read(path) if path.exists() else None
    try:
        kept = _replayed(claim, constant, file, path) if file else None
    except InputError as error:
        if not improve:
            raise InputError(f"{error}\n`regretcheck constants --save` replaces it") from None
        kept = None
    if improve or (search and kept is None):
        seed = options.seed_for(constant.id)
        found = find_witness(claim, constant, options.effort, seed, [kept.point] if kept else [])
        if found and (kept is None or _merit(found, constant) > _merit(kept, constant)):
            return _written_down(_simplified(claim, constant, found, seed), constant, "search")
    return _written_down(kept, constant, "stored") if kept else None


def store(claim: Claim, constant: Constant, witness: Witnessed) -> Path:
    path = stored.witness_path(claim, constant.id)
    stored.write(path, stored.Stored(claim.id, witness.point.data))
    return path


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


def _replayed(claim: Claim, constant: Constant, kept: stored.Stored, path: Path) -> Witness | None:
    if kept.claim != claim.id:
        raise InputError(f"{path}: is a point of {kept.claim}, but {constant.id} is audited in {claim.id}")
    return witness_at(claim, constant, read_point(kept.point, claim.statement(), path))


def _simplified(claim: Claim, constant: Constant, witness: Witness, seed: int) -> Witness:
    """Shrinking turns a near tie, such as x = 0.7071 and y = 0.7072, into an exact one."""
    statement = claim.statement({constant.id: num(witness.value)})
    found = attack(statement, effort="quick", seed=seed, starts=[witness.point], proved=True).counterexample
    simpler = found and witness_at(claim, constant, found.point)
    return simpler if simpler and _merit(simpler, constant) >= _merit(witness, constant) else witness


def _merit(witness: Witness, constant: Constant) -> Fraction:
    return witness.value if constant.improves == "down" else -witness.value


def _written_down(witness: Witness, constant: Constant, origin: Literal["stored", "search"]) -> Witnessed:
    threshold = Number.read(number_text(witness.value), "down" if constant.improves == "down" else "up")
    return Witnessed(threshold, shown(witness.point), origin)
