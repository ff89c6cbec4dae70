"""Rules that stop reading by themselves and stay defined, as a sum from t to T does. Their time goes on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from verify.language.core.definedness import Definedness
from verify.language.core.definitions import Clause
from verify.language.core.terms import BINDERS, ONE, ZERO, Symbol, Term, between, conj, make, plus
from verify.language.reading.known import Known

Shape = Sequence[tuple[Term, Term | None]]
Shapes = Mapping[Symbol, Shape]


@dataclass(frozen=True)
class Idle:
    after: Term  # the last entry that reads anything
    value: Term | None  # of all later entries, if they have one in common


def endless(clause: Clause) -> Clause:
    return replace(clause, ranges=(replace(clause.ranges[0], high=None), *clause.ranges[1:]))


def idling(
    clause: Clause, shapes: Shapes, idle: Mapping[Symbol, Idle], dimension: Term | None, known: Known
) -> Idle | None:
    """None unless the rule is plainly defined at every time after its end."""
    time, symbol = clause.ranges[0], clause.left.data
    if time.high is None:
        return None
    inside = [between(each.low, each.index(), each.high) for each in endless(clause).ranges]
    shapes = {**shapes, symbol: [(shapes[symbol][0][0], None), *shapes[symbol][1:]]}
    later = _Later(
        known.and_also([make("lt", time.high, time.index()), *inside]),
        Definedness({each: partial(_covers, shape) for each, shape in shapes.items()}, dimension),
        idle,
    )
    body = later.pruned(clause.body)
    return Idle(plus(time.high, clause.offset), None if body.free else body) if later.defines(body) else None


def _covers(shape: Shape, indices: tuple[Term, ...]) -> Term:
    return conj(*(between(low, index, high) for (low, high), index in zip(shape, indices, strict=True)))


@dataclass(frozen=True)
class _Later:
    known: Known
    definedness: Definedness
    idle: Mapping[Symbol, Idle]

    def defines(self, term: Term) -> bool:
        return all(map(self.known.shows, self.definedness.conditions(term)))

    def holds(self, formula: Term) -> bool:
        return self.known.shows(formula) and self.defines(formula)

    def pruned(self, term: Term) -> Term:
        """Without empty sums, idle entries, or branches that are not taken."""
        op, args = term.op, term.args
        if op in ("sum", "prod") and self.holds(make("lt", args[1], args[0])):
            return make("zero") if term.sort == "vector" else ZERO if op == "sum" else ONE
        rest = self.idle.get(term.data) if op == "var" else None
        if rest and rest.value and self.defines(term) and self.holds(make("lt", rest.after, args[0])):
            return rest.value
        if op == "ite":
            for test, branch in ((args[0], args[1]), (make("not", args[0]), args[2])):
                if self.holds(test):
                    return self.pruned(branch)
        return term if op in BINDERS else term.with_args([self.pruned(arg) for arg in args])
