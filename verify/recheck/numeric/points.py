"""Whether a point breaks a statement: it meets the hypotheses, and the conclusion is false or undefined."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal

from verify.language.core.definitions import Clause
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.evaluation.points import Loss, Point, Region, Segments
from verify.recheck import DisagreementError
from verify.recheck.numeric.arithmetic import Arithmetic, CannotTellError, Truth, UndefinedError, every
from verify.recheck.numeric.terms import Place, Terms

_PRECISIONS = (256, 2048, 16384)  # bits
_STEPS = 20_000_000  # entries and summands, at the first precision; fewer in proportion at the others
_Finding = Literal["breaks it", "meets the conclusion", "does not meet the hypotheses"] | None


def confirms(statement: Statement, point: Point) -> bool:
    """False where mpmath cannot tell. A disagreement counts if it needs no tie and more digits keep it."""
    earlier = None
    for bits in _PRECISIONS:
        arithmetic = Arithmetic(bits)
        run = _Run(statement, point, arithmetic, _STEPS * (_PRECISIONS[0] / bits) ** 2)
        try:
            finding = run.finding()
        except (CannotTellError, RecursionError):
            finding = None
        if finding == "breaks it":
            return True
        clear = (finding, run.leading_digits()) if finding and not arithmetic.ties else None
        if clear and clear == earlier:
            raise DisagreementError(f"mpmath finds that the point {point} {finding}")
        earlier = clear
    return False


class _Clause:
    """With functions of a place for its parts. A range has that of the indices before it."""

    def __init__(self, clause: Clause, terms: Terms) -> None:
        indices = tuple(each.index for each in clause.ranges)
        self.start, self.offset = clause.start, clause.offset
        self.body = terms.function(clause.body, indices)
        self.left = [terms.function(index, indices) for index in clause.left.args]
        self.spans = [terms.span(each.low, each.high, indices[:k]) for k, each in enumerate(clause.ranges)]
        self._endless = [not each.high for each in clause.ranges]

    def covers(self, place: Place) -> bool:
        for k, span in enumerate(self.spans):
            values = span(place[: k + 1])
            if place[k + 1] < values.start or (place[k + 1] >= values.stop and not self._endless[k]):
                return False
        return True


class _Run:
    def __init__(self, statement: Statement, point: Point, arithmetic: Arithmetic, steps: float) -> None:
        self.statement, self.point = statement, point
        self.terms = Terms(arithmetic, point.tree, self._entry, int(steps))
        self._shapes = {
            v.symbol: [self.terms.span(*ends, ()) for ends in v.shape] for v in statement.variables
        }
        self._clauses = {
            d.symbol: [_Clause(each, self.terms) for each in d.clauses] for d in statement.definitions
        }
        self._entries: dict[tuple[Symbol, Place], Any] = {}

    def finding(self) -> _Finding:
        statement, terms = self.statement, self.terms
        met: Truth = True
        try:
            if statement.dimension:
                terms.geometry.d = terms.integer(terms.function(statement.dimension, ())((0,)))
            for fact in [fact for variable in statement.variables for fact in variable.facts()]:
                if (met := every([met, self._truth(fact)])) is False:
                    return "does not meet the hypotheses"
            defined = self._define_all()
            for fact in statement.hypotheses:
                if (met := every([met, self._truth(fact)])) is False:
                    return "does not meet the hypotheses"
        except UndefinedError:
            return "does not meet the hypotheses"
        try:
            holds = defined and self._truth(statement.conclusion)
        except UndefinedError:
            holds = False
        if holds:
            return "meets the conclusion"
        return "breaks it" if met and holds is False else None

    def leading_digits(self) -> list[float]:
        """A run that magnifies its rounding errors has other ones at each precision."""
        vectors = [value if type(value) is tuple else (value,) for value in self._entries.values()]
        numbers = (x for vector in vectors for x in vector if not isinstance(x, Loss | Region))
        return [float(self.terms.a.inexact(x)) for x in numbers]

    def _truth(self, formula: Term) -> Truth:
        function = self.terms.function(formula, ())
        return every(
            [function((outcome,)) for outcome in self.terms.outcomes[: None if formula.random else 1]]
        )

    def _define_all(self) -> bool:
        """Whether every entry is defined. They are computed in order of time, so no recursion is deep."""
        try:
            keys = [
                (symbol, (outcome, *[index(place) for index in clause.left]))
                for symbol, clauses in self._clauses.items()
                for clause in clauses
                for outcome in self.terms.outcomes[: None if symbol.random else 1]
                for place in self._places(clause, (outcome,))
            ]
            for symbol, key in sorted(keys, key=lambda pair: (not pair[0].arity, pair[1][1:2])):
                self._entry(symbol, key)
        except UndefinedError:
            return False
        return True

    def _places(self, clause: _Clause, place: Place) -> Iterator[Place]:
        if len(place) > len(clause.spans):
            yield place
        else:
            span = clause.spans[len(place) - 1](place)
            self.terms.spend(max(span.stop - span.start, 0))
            for index in span:
                yield from self._places(clause, (*place, index))

    def _entry(self, symbol: Symbol, key: Place) -> Any:
        value = self._entries.get((symbol, key))
        if value is None:
            self.terms.spend(1)
            compute = self._defined if symbol in self._clauses else self._given
            value = self._entries[symbol, key] = compute(symbol, key)
        return value

    def _defined(self, symbol: Symbol, key: Place) -> Any:
        for clause in self._clauses[symbol]:
            if not symbol.arity:
                place = key
            elif clause.start is None:
                place = (key[0], key[1] - clause.offset, *key[2:])
            elif clause.start == key[1]:
                place = (key[0], *key[2:])
            else:
                continue
            if clause.covers(place):
                return clause.body(place)
        raise UndefinedError

    def _given(self, symbol: Symbol, key: Place) -> Any:
        a, value, factor = self.terms.a, self.point.values[symbol.name], 1
        for index, values in zip(key[1:], self._shapes[symbol], strict=True):
            if index not in (span := values((0,))):
                raise UndefinedError
            position = index - span.start
            if not isinstance(value, Segments):
                value = value[position]
                continue
            for part in value.parts:
                if position < part.length:
                    repeats, phase = divmod(position, len(part.pattern))
                    value, factor = part.pattern[phase], a.power(part.growth, repeats)
                    break
                position -= part.length
        value = value[key[0]] if symbol.random else value
        if value is None:  # An equation among the hypotheses gives it, and is an exact tie.
            raise CannotTellError
        if symbol.sort in ("domain", "loss"):
            return value
        numbers = tuple(
            a.mul(factor, x if isinstance(x, int | Fraction) else self.terms.function(x.term, ())((0,)))
            for x in (value if symbol.sort == "vector" else [value])
        )
        return numbers if symbol.sort == "vector" else numbers[0]
