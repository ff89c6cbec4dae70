"""Witnesses: points that break a claim once one of its constants is made too demanding."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, num, subterms
from verify.language.core.variables import Variable
from verify.language.evaluation import numbers as n
from verify.language.evaluation.enclosures import enclose
from verify.language.evaluation.points import Point, Segments
from verify.language.evaluation.rigorous import OutOfSteps, Place
from verify.language.evaluation.valuation import Valuation
from verify.language.reading.claims import Claim, Constant, Settings
from verify.language.reading.parser import parse
from verify.search.attack import PLANS, Effort
from verify.search.climbing.estimates import LongRuns
from verify.search.climbing.schedule import Campaign
from verify.search.climbing.scoring import Hunt
from verify.search.confirming.constructions import as_construction
from verify.search.confirming.judging import LADDER, STEPS, all_demands, check_hypotheses, judge
from verify.search.confirming.precision import budget_for
from verify.search.confirming.rays import fails_beyond
from verify.search.proposing.rounding import FULL, repair, rounded_value
from verify.search.proposing.sizes import size_roles

__all__ = ["Witness", "find_witness", "witness_at"]

DIGITS = 6
_CONSTANT = Symbol("#constant", "real")
_OCTAVES = 40  # how far from the stated value a threshold is sought
_PASSES = 6
_SLOW = 200_000_000  # work: about a second
_MOST_WORK = 5_000_000_000  # about half a minute
_STEPS_PER_HORIZON = 6_000_000


@dataclass(frozen=True)
class Witness:
    point: Point
    value: Fraction  # With the constant at this value, the point refutes the claim.
    beyond: bool = False  # So it does, confirmedly, at every more demanding value.
    work: int = 0  # of confirming it, in steps times bits

    @property
    def slow(self) -> bool:
        return self.work > _SLOW


def witness_at(
    claim: Claim, constant: Constant, point: Point, settings: Settings | None = None
) -> Witness | None:
    """The least demanding value of six digits that the point is confirmed to break, if there is one."""
    scale = _Scale(constant)
    statement = claim.statement({**(settings or {}), constant.id: _CONSTANT()})
    elsewhere = _stands_elsewhere(statement)
    general = _with_variable(statement)
    if not elsewhere and (witness := _in_conclusion(general, point, scale)):
        return witness
    # Bisection would spend the whole budget dozens of times over on a run that no precision decides.
    if not elsewhere and judge(general, _with_value(point, scale.stated)).status == "undecided":
        return None
    value = scale.threshold(lambda value: bool(judge(general, _with_value(point, value)).reason))
    if value is None:
        return None
    for bits, closed_forms, weight in LADDER:
        with n.precision(bits, closed_forms):
            valuation = Valuation(general, _with_value(point, value), STEPS // weight)
            if fails_beyond(valuation, _CONSTANT, -scale.laxer):
                return Witness(point, value, beyond=True)
    return Witness(point, value)


def find_witness(
    claim: Claim,
    constant: Constant,
    effort: Effort = "normal",
    seed: int = 0,
    starts: Sequence[Point] = (),
    settings: Settings | None = None,
    *,
    known: Sequence[Witness] = (),
) -> Witness | None:
    """Search near the stated value; then again at the value found, where other points may do better."""
    scale, plan = _Scale(constant), PLANS[effort, False]
    found = [witness for start in starts if (witness := witness_at(claim, constant, start, settings))]
    found += known
    for turn, share in enumerate((0.25, 0.75)):
        best = max(found, key=scale.merit, default=None)
        # Slightly too demanding, so that an exact tie shows as a violation.
        value = best.value if best and best.beyond else scale.stated - scale.laxer * abs(scale.stated) / 1000
        statement = claim.statement({**(settings or {}), constant.id: num(value)})
        hunt = Hunt(statement, 2 * abs(seed) + turn, plan.steps, stop=False)
        Campaign(hunt, replace(plan, steps=plan.steps * share)).run()
        points = [hunt.worst[0]] if hunt.worst else []
        for lead in hunt.best_leads()[:1]:
            if point := hunt.point(lead.genome, lead.genes, FULL):
                points += _storable(statement, point)
        found += [witness for point in points if (witness := witness_at(claim, constant, point, settings))]
    if effort == "deep":
        found += long_witnesses(claim, constant, seed, settings)
    return max(found, key=lambda w: (scale.merit(w), -len(str(w.point.to_json()))), default=None)


def long_witnesses(
    claim: Claim, constant: Constant, seed: int = 0, settings: Settings | None = None
) -> Iterator[Witness]:
    """Ever longer ones, for as long as they gain and can be confirmed."""
    scale, statement = _Scale(constant), claim.statement(settings)
    general = claim.statement({**(settings or {}), constant.id: _CONSTANT()})
    if _stands_elsewhere(general):
        return
    unit = float(abs(scale.stated) or 1) / 8
    runs = LongRuns(statement, general.conclusion, _CONSTANT, scale.laxer, unit, seed)
    found: list[Witness] = []

    def confirm(point: Point) -> float | None:
        point = repair(statement, point, 6, STEPS)[0] or point
        witness = _in_conclusion(_with_variable(general), point, scale, _MOST_WORK)
        found.extend(filter(None, [witness]))
        return float(witness.value) if witness else None

    for _ in runs.ever_longer(_STEPS_PER_HORIZON, PLANS["deep", False].longest, confirm):
        yield from found
        # Twice the rounds may need twice the bits.
        if not found or 4 * max(witness.work for witness in found) > _MOST_WORK:
            return
        found.clear()


def _storable(statement: Statement, point: Point) -> list[Point]:
    """Exact points near this one, with few digits and with many."""
    found, sizes = [], {symbol.name for symbol in size_roles(statement)}
    for digits in (2, 7, FULL):
        short = as_construction(statement, point, digits)
        values = {
            name: value if isinstance(value, Segments) or name in sizes else rounded_value(value, digits)
            for name, value in short.values.items()
        }
        found.append(repair(statement, Point(values, point.tree), digits, STEPS)[0])
    return [point for point in found if point]


def _stands_elsewhere(statement: Statement) -> bool:
    """Whether the constant is in a premise. The range of an `all` is that of an implication."""
    guards = [part.args[0] for part in subterms(statement.conclusion) if part.op == "implies"]
    return any(_CONSTANT in term.free for term in (*statement.premises, *guards))


def _with_variable(statement: Statement) -> Statement:
    return replace(statement, variables=(*statement.variables, Variable(_CONSTANT, "real")))


def _with_value(point: Point, value: Fraction) -> Point:
    return Point({**point.values, _CONSTANT.name: value}, point.tree)


class _Scale:
    """The values of a constant, from demanding to lax."""

    def __init__(self, constant: Constant) -> None:
        self.laxer = 1 if constant.improves == "down" else -1
        self.stated = Fraction(f"{float(enclose(parse(constant.default, {}))):.{DIGITS - 1}e}")

    def merit(self, witness: Witness) -> tuple[bool, Fraction]:
        return witness.beyond, self.laxer * witness.value

    def threshold(self, breaks: Callable[[Fraction], bool]) -> Fraction | None:
        """Bisects between a value that breaks and a laxer one. Only a value seen to break is returned."""
        broken = breaks(self.stated)
        last, direction, unit = self.stated, self.laxer if broken else -self.laxer, abs(self.stated) or 1
        away = direction * self.stated >= 0
        outwards = [self.stated + direction * unit * 2**k for k in range(-4, _OCTAVES)]
        # Towards zero, tiny values of the same sign come before any of the other sign.
        inwards = [] if away else [self.stated / 2**k for k in (1, 2, 4, 8, 16, _OCTAVES)]
        for value in map(_short, inwards + outwards[0 if away else 4 :]):
            if breaks(value) != broken:
                bad, good = (last, value) if broken else (value, last)
                break
            last = value
        else:
            return last if broken else None
        for _ in range(4 * _OCTAVES):
            if (middle := _short((bad + good) / 2)) in (bad, good):
                break
            bad, good = (middle, good) if breaks(middle) else (bad, middle)
        return bad


def _short(value: Fraction) -> Fraction:
    return Fraction(f"{float(value):.{DIGITS - 1}e}")


def _in_conclusion(
    general: Statement, point: Point, scale: _Scale, most_work: int | None = None
) -> Witness | None:
    """One run serves every value, and bisection needs only the tightest comparison of the conclusion."""
    steps, ladder = budget_for(general, point)
    for bits, _, weight in (rung for rung in ladder if not rung[1]):
        allowed = most_work // bits if most_work else steps if ladder is LADDER else steps // weight
        allowed = min(allowed, steps)
        valuation = Valuation(general, _with_value(point, scale.stated), allowed)
        with n.precision(bits), suppress(n.Undecided, n.Undefined, OutOfSteps):
            if check_hypotheses(valuation) is None:
                valuation.define_all()
                if (value := _tighten(valuation, scale)) is None:
                    return None
                valuation.set(_CONSTANT, value)
                work = (allowed - valuation.steps_left) * bits
                return Witness(point, value, fails_beyond(valuation, _CONSTANT, -scale.laxer), work)
    return None


def _tighten(valuation: Valuation, scale: _Scale) -> Fraction | None:
    best = None
    for _ in range(_PASSES):
        probe = scale.stated if best is None else best + scale.laxer * abs(best) / 10 ** (DIGITS - 1)
        valuation.set(_CONSTANT, probe)
        excess, part, place = _tightest(valuation)
        if part is None or (best is not None and excess <= 0):
            break
        value = scale.threshold(partial(_breaks, valuation, part, place))
        if value is None or (best is not None and scale.laxer * (value - best) <= 0):
            break
        best = value
    return best


def _breaks(valuation: Valuation, part: Term, place: Place, value: Fraction) -> bool:
    valuation.set(_CONSTANT, value)
    return valuation.value(part, place) is False


def _tightest(valuation: Valuation) -> tuple[float, Term | None, Place]:
    best: tuple[float, Term | None, Place] = (-math.inf, None, ())
    for part, place in all_demands(valuation):
        if part.op in ("le", "lt") and _CONSTANT in part.free:
            left, right = (n.ball(valuation.value(side, place)) for side in part.args)
            if left.rad() + right.rad() > (abs(left) + abs(right)).mid() / 10 ** (DIGITS + 3) > 0:
                raise n.Undecided
            excess = float((left - right) / (abs(left) + abs(right))) if left != right else -1.0
            best = (excess, part, place) if excess > best[0] else best
        elif _CONSTANT in part.free and best[1] is None:  # such as an `any`, which has no two sides
            best = (-math.inf, part, place)
    return best
