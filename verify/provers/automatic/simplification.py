"""The laws of exp, log, roots and powers, applied until equal quantities are written with the same atoms.

A power becomes an exponential; an exponential has one term in its argument; a logarithm or a root has an
irreducible polynomial as its argument.
"""

from collections.abc import Callable, Sequence
from functools import reduce

from flint import fmpq, fmpz

from verify import kernel
from verify.foundations import laws, powers
from verify.kernel import DEFINITIONS, Theorem
from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import UNIT, Polynomial, add, constant, multiply, quotient, scale
from verify.language.core.terms import BY_ID, ONE, Term, make
from verify.language.reading.claims import Claim
from verify.provers.automatic.algebra import (
    NoWayError,
    as_fraction,
    atoms_of,
    divided,
    factorised,
    nested_atoms,
    size,
    unsquared,
)
from verify.provers.automatic.search import Task

_MOST_REWRITES = 120
_HIGHEST_POWER = 12  # exp(k*x) becomes exp(x)**k up to this k
_LARGEST_FACTORED = 10**6


def simplified(task: Task, theorem: Theorem) -> Theorem:
    for _ in range(_MOST_REWRITES):
        theorem = kernel.restate(theorem, normal(theorem.conclusion))
        atoms = nested_atoms(theorem.conclusion, *_LAWS, "exp")
        equation = next(filter(None, (_law(task, atom, atoms) for atom in atoms)), None)
        if not equation:
            return theorem
        task.search.budget.spend(5 + size(theorem.conclusion))
        theorem = kernel.rewrite(equation, theorem)
    raise NoWayError


def _law(task: Task, atom: Term, others: Sequence[Term]) -> Theorem | None:
    unit = _unit(atom, others) if atom.op == "exp" else None
    if (key := (atom, unit)) not in task.region.laws:
        law = _tidy_argument(task, atom) or (_exp(task, atom, unit) if unit else _LAWS[atom.op](task, atom))
        task.region.laws[key] = law and _about(atom, law)
    return task.region.laws[key]


def _about(atom: Term, equation: Theorem) -> Theorem:
    return kernel.restate(equation, make("eq", atom, equation.conclusion.args[1]))


def _tidy_argument(task: Task, atom: Term) -> Theorem | None:
    if atom.op == "pow":
        return None
    poly = polynomial(atom.args[0])
    tidy = unsquared(poly)
    if atom.op not in ("log", "sqrt") and tidy == poly:
        tidy = _in_lowest_terms(poly)
    if tidy == poly:
        return None
    return kernel.congruence(task.show(make("eq", atom.args[0], to_term(tidy))), atom)


def _in_lowest_terms(poly: Polynomial) -> Polynomial:
    """A polynomial plus a proper fraction, so that p/p is 1 and p/(p - 1) is 1 + 1/(p - 1)."""
    if not any(atom.op == "div" for atom in atoms_of(poly)):
        return poly
    top, bottom = as_fraction(poly)
    whole, rest = divided(top, bottom)
    number, factors = factorised(bottom)
    parts = [whole]
    for monomial, coefficient in rest.items():
        below = []
        for factor in (factor for factor, power in factors for _ in range(power)):
            if len(factor) == 1 and (atom := next(iter(factor))[0]) in monomial:
                monomial = quotient(monomial, [atom])
            else:
                below.append(polynomial(make("div", ONE, to_term(factor))))
        parts.append(multiply({monomial: coefficient / number}, *below))
    return add(*parts)


def _unit(atom: Term, others: Sequence[Term]) -> fmpq:
    """The largest 1/n that divides each coefficient which this argument has in an exponential."""
    own = polynomial(atom.args[0]).keys()
    peers = (polynomial(other.args[0]) for other in others if other.op == "exp")
    return fmpq(1, reduce(fmpz.lcm, (c.q for p in peers if p.keys() == own for c in p.values()), fmpz(1)))


def _exp(task: Task, atom: Term, unit: fmpq) -> Theorem | None:
    poly = polynomial(atom.args[0])
    monomial = min(poly)
    multiple = poly[monomial]

    def split_off(part: fmpq) -> Theorem:
        first = {monomial: part}
        return task.law(powers.exp_add, x=to_term(first), y=to_term(add(poly, scale(first, -1))))

    if len(poly) > 1:
        return split_off(multiple)
    if multiple < 0:
        return task.law(powers.exp_neg, x=to_term(scale(poly, -1)))
    if len(monomial) == 1 and (inner := BY_ID[monomial[0]]).op == "log":
        if multiple in (1, fmpq(1, 2)):
            return task.law(powers.exp_log if multiple == 1 else laws.half_power, x=inner.args[0])
        if 1 < multiple <= _HIGHEST_POWER:
            return split_off(fmpq(1))
    return split_off(unit) if 1 < multiple / unit <= _HIGHEST_POWER else None


def _power(task: Task, atom: Term) -> Theorem | None:
    base, exponent = atom.args
    if task.samples.vanishes(polynomial(base)).all():
        return task.law(powers.power_of_zero, x=base, y=exponent)
    if task.samples.fails(polynomial(base), strict=True).any():
        return None
    return task.law(powers.power_as_exp, x=base, y=exponent)


def _log(task: Task, atom: Term) -> Theorem | None:
    inner = atom.args[0]
    if inner.op in ("exp", "sqrt"):
        return task.law(powers.log_exp if inner.op == "exp" else laws.log_root, x=inner.args[0])
    return _apart(task, inner, laws.log_split, laws.log_ratio)


def _root(task: Task, atom: Term) -> Theorem | None:
    inner = atom.args[0]
    if inner.op == "exp":
        return task.law(laws.root_of_exp, x=inner.args[0])
    number, factors = factorised(polynomial(inner))
    if number == 1 and [power for _, power in factors] == [2]:
        side = task.samples.side(factors[0][0])
        root = to_term(scale(factors[0][0], side or 1))
        return task.law(powers.sqrt_unique, x=inner, y=root if side else make("abs", root))
    return _apart(task, inner, laws.root_split, laws.root_ratio)


def _apart(task: Task, inner: Term, of_product: Claim, of_ratio: Claim) -> Theorem | None:
    """Split the argument into two factors, or a numerator and a denominator, that keep their signs."""
    poly = polynomial(inner)
    if (value := constant(poly)) is not None:
        if not 0 < value.p * value.q <= _LARGEST_FACTORED:
            return None
        pairs = [(scale(UNIT, fmpq(value.p)), scale(UNIT, fmpq(value.q)))] * (value.q > 1)
        factors = [scale(UNIT, fmpq(prime)) for prime, _ in value.p.factor() if prime != value]
    else:
        pairs = [as_fraction(poly)] if any(atom.op == "div" for atom in atoms_of(poly)) else []
        number, found = factorised(poly)
        factors = [scale(UNIT, abs(number))] if abs(number) != 1 else []
        factors += [multiply(*[f] * (1 if task.samples.side(f) else power)) for f, power in found]
    lemma = of_ratio if pairs else of_product
    for first, second in pairs or [(factor, divided(poly, factor)[0]) for factor in factors]:
        side = task.samples.side(second)
        if side and (pairs or constant(second) not in (1, -1)):
            return task.law(lemma, x=to_term(scale(first, side)), y=to_term(scale(second, side)), z=inner)
    return None


_LAWS: dict[str, Callable[[Task, Term], Theorem | None]] = {
    "pow": _power,
    "log": _log,
    "sqrt": _root,
    "log2": lambda task, atom: task.law(DEFINITIONS["def:log2"], x=atom.args[0]),
    **dict.fromkeys(("sin", "cos", "atan"), lambda _task, _atom: None),
}
