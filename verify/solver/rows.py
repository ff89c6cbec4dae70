"""Rows: polynomials known to be nonnegative, positive or zero, each with the recipe that shows it.

Rows are cheap to make and most are thrown away, so the kernel sees a recipe only once it is needed.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal

from flint import fmpq, fmpz

from verify import kernel
from verify.kernel import Summand, Theorem
from verify.kernel.normal import difference, to_term
from verify.kernel.polynomials import UNIT, Monomial, Polynomial, add, multiply, scale
from verify.language.core.terms import BY_ID, ONE, ZERO, Term, make
from verify.solver.derived_rules import by_contradiction, negation, resolve, trichotomy

Relation = Literal["le", "lt", "eq"]
Part = tuple[Polynomial, Polynomial, tuple[Theorem, ...]]  # multiplier, what is squared, facts
Side = int  # twice a monomial's number, plus 1 if its coefficient is positive. So `side ^ 1` cancels it.
_RELATIONS: dict[str, Relation] = {"le": "le", "lt": "lt", "eq": "eq"}


class _Numbering(dict[Monomial, Side]):
    """The searches hash sides by the million, which takes far longer for tuples. No order rests on these."""

    def __missing__(self, monomial: Monomial) -> Side:
        side = self[monomial] = 2 * len(self)
        MONOMIALS[side] = MONOMIALS[side + 1] = monomial
        return side


MONOMIALS: dict[Side, Monomial] = {}
_NEGATIVE_SIDES = _Numbering()


def side_of(monomial: Monomial, positive: bool) -> Side:
    return _NEGATIVE_SIDES[monomial] + positive


@dataclass(slots=True, eq=False)
class Row:
    """0 `relation` poly"""

    poly: Polynomial
    relation: Relation
    parts: Callable[[], list[Part]]
    name: int | None = None  # the id of its normal form, if the row is one fact
    _sides: list[Side] | None = None
    _lopsided: bool | None = None
    _floats: list[float] | None = None

    @property
    def strict(self) -> bool:
        return self.relation == "lt"

    @property
    def sides(self) -> list[Side]:
        """What the row can contribute. An equation can be used either way round."""
        if self._sides is None and self.relation == "eq":
            self._sides = [_NEGATIVE_SIDES[m] + positive for m in self.poly if m for positive in (0, 1)]
        elif self._sides is None:
            self._sides = [_NEGATIVE_SIDES[m] + (c.p > 0) for m, c in self.poly.items() if m]
        return self._sides

    @property
    def lopsided(self) -> bool:
        """Whether its coefficients lie too far apart for floats."""
        if self._lopsided is None:
            sizes = [abs(coefficient) for coefficient in self.poly.values()]
            self._lopsided = len(sizes) > 1 and min(sizes) * 10**8 < max(sizes)
        return self._lopsided

    @property
    def floats(self) -> list[float]:
        """Its coefficients, scaled so that the largest has size 1."""
        if self._floats is None:
            floats = [float(coefficient) for coefficient in self.poly.values()]
            size = max(map(abs, floats), default=1.0) or 1.0
            self._floats = [value / size for value in floats]
        return self._floats

    @property
    def over_integers(self) -> bool:
        for monomial in self.poly:
            for atom in monomial:
                if BY_ID[atom].sort != "int":
                    return False
        return True

    @property
    def atoms(self) -> set[int]:
        return {atom for monomial in self.poly for atom in monomial}

    def theorem(self, goal: Term | None = None) -> Theorem:
        """This comparison, or a goal with the same polynomial."""
        goal = goal or make(self.relation, ZERO, to_term(self.poly))
        if goal.op == "eq":
            order = trichotomy(*goal.args)
            return resolve(order, [self.theorem(negation(c)) for c in order.conclusion.args[::2]], [goal])
        doubt = fact_row(kernel.assume(negation(goal)))
        same_way = self.relation == "eq" and doubt.poly == self.poly
        row = weighted([(fmpq(-1), self)]) if same_way else self
        return by_contradiction(goal, absurdity(combination([(UNIT, row), (UNIT, doubt)])))


POSITIVE_ONE = Row(UNIT, "lt", lambda: [(UNIT, UNIT, ())])


def fact_row(fact: Theorem) -> Row:
    left, right = fact.conclusion.args
    return Row(difference(right, left), _RELATIONS[fact.conclusion.op], lambda: [(UNIT, UNIT, (fact,))])


def square(poly: Polynomial) -> Row:
    return Row(multiply(poly, poly), "le", lambda: [(UNIT, poly, ())])


def product(first: Row, second: Row) -> Row:
    relations = {first.relation, second.relation}

    def parts() -> list[Part]:
        others = second.parts()
        return [(multiply(m, n), multiply(s, t), f + g) for m, s, f in first.parts() for n, t, g in others]

    relation: Relation = "eq" if "eq" in relations else "le" if "le" in relations else "lt"
    return Row(multiply(first.poly, second.poly), relation, parts)


def combination(terms: Sequence[tuple[Polynomial, Row]]) -> Row:
    """The multiplier of an inequality must be a positive number; that of an equation may be anything."""
    relations = {row.relation for _, row in terms}
    return Row(
        add(*(multiply(multiplier, row.poly) for multiplier, row in terms)),
        "lt" if "lt" in relations else "le" if "le" in relations else "eq",
        lambda: [(multiply(factor, m), s, f) for factor, row in terms for m, s, f in row.parts()],
    )


def weighted(terms: Iterable[tuple[fmpq, Row]]) -> Row:
    return combination([(UNIT if weight == 1 else {(): weight}, row) for weight, row in terms if weight])


def absurdity(row: Row) -> Theorem:
    """False, from a row that says something like 0 < 0."""
    return kernel.contradiction([Summand(_term(m), facts, _term(s)) for m, s, facts in row.parts() if m])


def _term(poly: Polynomial) -> Term:
    return ONE if poly is UNIT else to_term(poly)


def tightened(row: Row) -> Row:
    """An inequality between integers, rounded as far as it goes: 2n > 1 becomes n >= 1."""
    if row.relation == "eq" or not row.over_integers or not row.sides:
        return row
    unknowns = {monomial: c for monomial, c in row.poly.items() if monomial}
    denominator = reduce(fmpz.lcm, (c.q for c in unknowns.values()))
    factor = fmpq(denominator, reduce(fmpz.gcd, ((c * denominator).p for c in unknowns.values()), fmpz(0)))
    offset = row.poly.get((), fmpq(0)) * factor
    rounded = offset.ceil() - 1 if row.strict else offset.floor()
    if rounded == offset:
        return row
    poly = add(scale(unknowns, factor), scale(UNIT, fmpq(rounded)))

    def parts() -> list[Part]:
        above = add(poly, UNIT)
        positive = weighted([(factor, row), (rounded + 1 - offset, POSITIVE_ONE)]).theorem()
        return fact_row(kernel.modus_ponens(kernel.integrality(to_term(above)), positive)).parts()

    return Row(poly, "le", parts)


def fractional_integer(row: Row) -> Theorem | None:
    """False, from an equation such as 2n == 3."""
    if row.relation != "eq" or () not in row.poly:
        return None
    weak = [Row(half.poly, "le", half.parts) for half in (row, weighted([(fmpq(-1), row)]))]
    above = tightened(weak[0])
    return (
        None if above is weak[0] else absurdity(weighted((fmpq(1), r) for r in (above, tightened(weak[1]))))
    )
