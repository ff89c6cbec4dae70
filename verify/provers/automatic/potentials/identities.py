"""Equations that bring the atoms of two rounds to the same terms, such as q**n == q*q**(n-1)."""

from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import reduce

from flint import fmpq, fmpz

from verify import kernel
from verify.foundations import laws, powers, rounds, solver_lemmas
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal, polynomial, to_term
from verify.kernel.polynomials import Polynomial, quotient, scale
from verify.language.core.terms import BY_ID, ONE, ZERO, Term, make, num, plus, ratio, subterms
from verify.proofs.scope import Scope, StuckError
from verify.provers.automatic.potentials.timeline import offset
from verify.solver.atoms import recurrence, summand
from verify.solver.derived_rules import symmetric

_WRITTEN_OUT = 4  # a sum with at most this many terms


def identity(scope: Scope, atom: Term, atoms: Collection[Term], now: Term) -> Theorem | None:
    """`atom == ...`, where that is in terms of the others, or of simpler ones."""
    others = [other for other in atoms if other.op == atom.op and other != atom]
    with suppress(StuckError):
        match atom.op:
            case "sum" | "prod":
                return _last_term(scope, atom, others)
            case "minover" | "maxover":
                return _last_candidate(scope, atom, others)
            case "sqrt":
                return _root(scope, atom.args[0])
            case "log":
                return _logarithm(scope, atom.args[0])
            case "pow" if any(o.args[0] == atom.args[0] and _exceeds(atom, o) for o in others):
                values = {"x": atom.args[0], "k": normal(plus(atom.args[1], -1))}
                return scope.apply(rounds.power_step, values) if atom.args[1].sort == "int" else None
            case "pow" if (r := atom.args[1]).op == "num" and r.data.numerator != 1:
                values = {"x": atom.args[0], "r": ratio(1, r.data.denominator), "s": num(r.data.numerator)}
                return symmetric(scope.apply(powers.power_power, values)) if r.sort == "real" else None
            case "exp" if now.free & atom.free:
                for other in others:
                    if not now.free & (rest := to_term(difference(*atom.args, *other.args))).free:
                        return scope.apply(powers.exp_add, {"x": other.args[0], "y": rest})
    return None


def _exceeds(atom: Term, other: Term) -> bool:
    return 0 < (offset(atom.args[1], other.args[1]) or 0) <= _WRITTEN_OUT


def _is_extended(atom: Term, others: Collection[Term]) -> bool:
    return any(other.args[::2] == atom.args[::2] and _exceeds(atom, other) for other in others)


def _last_term(scope: Scope, total: Term, others: Collection[Term]) -> Theorem | None:
    low, high, body = total.args
    length = offset(high, low)
    if body == ONE and total.op == "sum":
        return scope.apply(solver_lemmas.sum_count, {"a": low, "b": high})
    if _is_extended(total, others) or (length is not None and length < _WRITTEN_OUT):
        law = recurrence(total)[length is None or length >= 0]
        return kernel.modus_ponens(law, scope.prove(law.conclusion.args[0]))
    return None


def _last_candidate(scope: Scope, best: Term, others: Collection[Term]) -> Theorem | None:
    low, high, _ = best.args
    only, last = (
        (laws.only_minimum, laws.last_minimum)
        if best.op == "minover"
        else (laws.only_maximum, laws.last_maximum)
    )
    length = offset(high, low)
    if _is_extended(best, others) or (length is not None and 0 <= length < _WRITTEN_OUT):
        return scope.apply(only if length == 0 else last, {"a": low, "b": high, "f": summand(best)})
    return None


def _shared(poly: Polynomial) -> list[tuple[Term, Term]]:
    """Each atom that divides the polynomial, with the other factor."""
    atoms = reduce(Counter.__and__, map(Counter, poly)) if poly else ()
    return [(BY_ID[a], to_term({quotient(m, [a]): c for m, c in poly.items()})) for a in atoms]


def _root(scope: Scope, inner: Term) -> Theorem | None:
    poly = polynomial(inner)
    below = reduce(fmpz.lcm, (c.q for c in poly.values()), fmpz(1))
    above = reduce(fmpz.gcd, (c.p for c in poly.values()), fmpz(0))
    if below > 1:
        whole = to_term(scale(poly, fmpq(below)))
        return scope.apply(laws.root_ratio, {"z": inner, "x": whole, "y": num(int(below))})
    factors = _shared(poly)
    if 1 < above < 10**6:
        prime = int(above.factor()[0][0])
        factors.insert(0, (num(prime), to_term(scale(poly, fmpq(1, prime)))))
    for factor, rest in factors:
        if rest != ONE:
            return scope.apply(laws.root_split, {"z": inner, "x": factor, "y": rest})
        if factor.op == "div":
            return scope.apply(laws.root_ratio, {"z": inner, "x": ONE, "y": factor.args[1]})
    return None


def _logarithm(scope: Scope, inner: Term) -> Theorem | None:
    if inner.op == "exp":
        return scope.apply(powers.log_exp, {"x": inner.args[0]})
    if inner.op == "div":
        return scope.apply(laws.log_ratio, {"z": inner, "x": ONE, "y": inner.args[1]})
    for factor, rest in _shared(polynomial(inner)):
        of_weights = factor.op in ("exp", "sum") or (factor.op == "var" and factor.args)
        if rest != ONE and (of_weights or any(node.op == "sum" for node in subterms(factor))):
            whole = scope.prove(make("lt", num(0), inner))
            return scope.apply(laws.log_split, {"z": inner, "x": factor, "y": rest}, [whole])
    return None


def old_and_new(scope: Scope, power: Term, is_old: Callable[[Term], bool]) -> Theorem | None:
    """An exponential weight, as the one before times this round's factor."""
    poly = polynomial(power.args[0])
    old = to_term({m: c for m, c in poly.items() if is_old(to_term({m: c}))})
    new = to_term(difference(power.args[0], old))
    return None if ZERO in (old, new) else scope.apply(powers.exp_add, {"x": old, "y": new})
