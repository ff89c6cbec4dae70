"""What the kernel needs of the multipliers: their signs, and that fractions and roots cancel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import polynomial
from verify.kernel.polynomials import UNIT, Polynomial, add, multiply, scale
from verify.language.core.terms import ONE, ZERO, Term, make
from verify.proofs.scope import Scope, StuckError
from verify.provers.automatic.algebra import NoWayError, atoms_of, in_powers_of, positive
from verify.provers.automatic.goals import Automatic
from verify.provers.automatic.potentials.field import Field, Ratio
from verify.provers.automatic.potentials.samples import Samples
from verify.solver.derived_rules import by_contradiction, defining, negation
from verify.solver.facts import Facts, Role
from verify.solver.linear import SolverError
from verify.solver.rows import POSITIVE_ONE, Row, absurdity, combination, fact_row, product, square, weighted
from verify.solver.signs import inverse_law, reciprocal_sign


class MayVanishError(Exception):
    """A denominator is nonnegative, but nothing says that it is not zero. That calls for two cases."""

    def __init__(self, condition: Term) -> None:
        super().__init__()
        self.condition = condition


class Scalars:
    """The round and the parameters, with only what is known of them in scope."""

    def __init__(self, scope: Scope, conditions: Sequence[Row], others: Sequence[Theorem] = ()) -> None:
        self.field, self.samples = Field(), Samples(conditions)
        self._outer, self._conditions, self._others = scope, conditions, others
        self._scope: Scope | None = None
        self._signs: dict[Term, tuple[int, Row]] = {}

    @property
    def scope(self) -> Scope:
        if self._scope is None:
            facts = Facts(self._outer.facts.shared)
            facts.assumed, facts.symbols = set(self._outer.facts.assumed), set(self._outer.facts.symbols)
            for theorem in (*map(_stated, self._conditions), *self._others):
                facts.add(theorem, Role.AMBIENT)
            self._scope = replace(self._outer, facts=facts, cases=())
        return self._scope

    def doubts(self, value: Ratio) -> list[int]:
        """The samples at which it is negative."""
        top, bottom = map(self.samples.sides, value.polys)
        return list(self.samples.every[top * bottom < 0])

    def nonnegative(self, value: Ratio, *, strict: bool = False) -> Row:
        """A row with the polynomial of `value.term`."""
        number, factors = value.factors
        side, row = (1 if number > 0 else -1), weighted([(abs(number), POSITIVE_ONE)])
        for factor, power in factors:
            if power > 0 and not strict:
                for _ in range(power // 2):
                    row = product(row, square(polynomial(factor)))
                power %= 2
            if power:
                sign = self.sign(factor, strict=strict or power < 0)
                shown = (reciprocal_sign(factor, sign, self.scope.facts) if power < 0 else None) or sign
                for _ in range(abs(power)):
                    side, row = side * shown[0], product(row, shown[1])
        if side < 0:
            raise NoWayError
        return row

    def sign(self, term: Term, *, strict: bool) -> tuple[int, Row]:
        if term not in self._signs or (strict and not self._signs[term][1].strict):
            sides = self.samples.sides(polynomial(term))
            side = -1 if (sides < 0).any() else 1
            if (sides * side < 0).any():
                raise MayVanishError(positive(term, True)) if strict and _is_short(term) else NoWayError
            self._signs[term] = side, fact_row(self._shown(term, side, strict))
        return self._signs[term]

    def _shown(self, term: Term, side: int, strict: bool) -> Theorem:
        sharp, weak = positive(term, True, side), positive(term, False, side)
        if found := self.scope.facts.entails(sharp) or (None if strict else self.scope.facts.entails(weak)):
            return found
        if strict and (found := self.scope.attempt(sharp, quick=True)):
            return found
        if strict and len(polynomial(term)) == 1:
            raise MayVanishError(positive(term.args[0] if term.op == "sqrt" else term, True, side))
        try:
            return self.scope.facts.remember(
                Automatic(self.scope, "normal").prove(self.scope, sharp if strict else weak)
            )
        except (StuckError, SolverError):  # a wrong guess can be badly scaled, and is only a dead end
            if strict and _is_short(term):
                raise MayVanishError(sharp) from None
            raise NoWayError from None

    def require_defined(self, poly: Polynomial) -> None:
        for atom in atoms_of(poly):
            if atom.op == "div" and atom.args[1] != ZERO:
                self.sign(atom.args[1], strict=True)

    def conclude(self, goal: Term, rows: Sequence[tuple[Polynomial, Row]]) -> Theorem:
        """A comparison, from rows that add up to its gap once fractions and squared roots are cancelled."""
        total = combination([(UNIT, fact_row(kernel.assume(negation(goal)))), *rows])
        return by_contradiction(goal, absurdity(combination([(UNIT, total), *self._cancelling(total.poly)])))

    def _cancelling(self, poly: Polynomial) -> Iterator[tuple[Polynomial, Row]]:
        """Multiples of laws that add up to minus the polynomial."""
        outside = UNIT
        while atom := next((a for a in atoms_of(poly) if _cancels(a, poly)), None):
            own, inner, parts = polynomial(atom), polynomial(atom.args[-1]), in_powers_of(poly, atom)
            if atom.op == "sqrt":
                known = self.sign(atom.args[0], strict=False)[1].theorem(positive(atom.args[0], False))
                law = fact_row(
                    kernel.conjunct(kernel.modus_ponens(defining("def:sqrt", x=atom.args[0]), known), 1)
                )
                times = multiply(parts[-1], *[own] * (len(parts) - 3))
                yield multiply(outside, times), law
                poly = add(poly, multiply(times, law.poly))
                continue
            # With r = 1/q and k the highest power of r: r**j = r**k*q**(k-j) + r**j*(1 - (q*r)**(k-j)).
            law = fact_row(inverse_law(atom.args[1], self.sign(atom.args[1], strict=True)[1]))
            k, one = len(parts) - 1, multiply(own, inner)
            times = add(
                *(multiply(p, *[own] * j, *[one] * i) for j, p in enumerate(parts) for i in range(k - j))
            )
            yield scale(multiply(outside, times), -1), law
            poly = add(*(multiply(p, *[inner] * (k - j)) for j, p in enumerate(parts)))
            outside = multiply(outside, *[own] * k)
        if poly:
            raise NoWayError


def _is_short(term: Term) -> bool:
    return len(polynomial(term)) <= 2


def _cancels(atom: Term, poly: Polynomial) -> bool:
    if atom.op == "div":
        return atom != make("div", ONE, ZERO)
    return atom.op == "sqrt" and any(monomial.count(atom.id) > 1 for monomial in poly)


def _stated(row: Row) -> Theorem:
    if len(parts := row.parts()) == 1 and parts[0][:2] == (UNIT, UNIT) and len(parts[0][2]) == 1:
        return parts[0][2][0]
    return row.theorem()
