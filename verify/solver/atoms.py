"""What the solver knows about each atom: its defining facts, and the signs and bounds that come cheaply."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from flint import fmpq

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import polynomial
from verify.kernel.polynomials import fraction
from verify.language.core.binding import Family, open_binder
from verify.language.core.terms import BY_ID, ONE, ZERO, Term, make, num
from verify.solver.derived_rules import TRUTH, at_values, by_contradiction, defining, negation
from verify.solver.facts import Facts
from verify.solver.rows import absurdity, fact_row, product, weighted
from verify.solver.signs import inverse_law, reciprocal_sign, sign_of, squared_norm, stated

_ONE_ARGUMENT = ("sqrt", "abs", "floor", "ceil", "exp", "lambertw")
_NUMERIC_PRECISION = 10**4  # coarse, to keep linear programs well conditioned


def meanings(atom: Term, facts: Facts) -> Iterator[Theorem]:
    """Facts about an atom in normal form; each may be an implication from its side conditions."""
    op, args = atom.op, atom.args
    if not atom.free:
        yield from numeric_bounds(atom)
    if op in _ONE_ARGUMENT:
        yield defining(f"def:{op}", x=args[0])
    match op:
        case "sqrt":
            yield from _positive_root(atom, facts)
        case "min" | "max":
            yield defining(f"def:{op}", x=args[0], y=args[1])
        case "ite":
            yield kernel.branches(atom)
        case "div":
            if (sign := sign_of(args[1], facts)) and sign[1].strict:
                yield inverse_law(args[1], sign[1], facts)
                yield stated(atom, reciprocal_sign(args[1], sign, facts), facts)
            else:
                yield defining("def:division", x=args[1])
        case "norm":
            yield defining("def:norm", v=args[0])
        case "dot" if args[0] == args[1]:
            yield squared_norm(args[0])
        case "proj":
            yield defining("def:proj", X=args[0], v=args[1])
        case "argmin":
            yield defining("def:argmin", X=args[0], g=args[1], v=args[2])
        case "log2":
            yield defining("def:log2", x=args[0])
        case "log" if atom.free and facts.entails(make("lt", ZERO, args[0])):
            yield from _where_it_applies(lemma_at("lib:log-sign", facts, x=args[0]), facts)
        case "pow":
            for lemma in ("lib:power-positive", "lib:power-nonnegative"):
                if found := _if_it_applies(lemma_at(lemma, facts, x=args[0], y=args[1]), facts):
                    yield found
                    break
        case "maxover" | "minover":
            yield defining(f"def:{op}", a=args[0], b=args[1], f=summand(atom))
        case "sum" if args[2] == ONE:
            yield from filter(None, [lemma_at("lib:sum-count", facts, a=args[0], b=args[1])])


def lemma_at(id: str, facts: Facts, **values: Term | Family) -> Theorem | None:
    lemma = facts.shared.lemma(id)
    return lemma and _instance(lemma[1], lemma[0], **values)


_instance = cache(at_values)


def _if_it_applies(implication: Theorem | None, facts: Facts) -> Theorem | None:
    premise = implication and facts.entails(implication.conclusion.args[0])
    return kernel.modus_ponens(implication, premise) if implication and premise else None


def _where_it_applies(implication: Theorem | None, facts: Facts) -> Iterator[Theorem]:
    """Those of several implications whose conditions hold."""
    if several := _if_it_applies(implication, facts):
        parts = (kernel.conjunct(several, k) for k in range(len(several.conclusion.args)))
        yield from filter(None, (_if_it_applies(part, facts) for part in parts))


def summand(binder: Term) -> Family:
    opened = open_binder(binder)
    return Family((opened.index,), opened.body)


def recurrence(total: Term) -> tuple[Theorem, Theorem]:
    """For a sum or product: what it is if its range is empty, and how its last term splits off if not."""
    name = "def:vector-sum" if total.sort == "vector" else f"def:{total.op}"
    both = kernel.modus_ponens(defining(name, a=total.args[0], b=total.args[1], f=summand(total)), TRUTH)
    return kernel.conjunct(both, 0), kernel.conjunct(both, 1)


def _positive_root(root: Term, facts: Facts) -> Iterator[Theorem]:
    if known := facts.recall(make("lt", ZERO, root)):
        yield known
    elif (sign := sign_of(root.args[0], facts)) and sign[0] > 0 and sign[1].strict:
        weak = sign[1].theorem(make("le", ZERO, root.args[0]))
        law = kernel.modus_ponens(defining("def:sqrt", x=root.args[0]), weak)
        goal = make("lt", ZERO, root)
        wrong = product(fact_row(kernel.conjunct(law, 0)), fact_row(kernel.assume(negation(goal))))
        terms = [(fmpq(1), wrong), (fmpq(-1), fact_row(kernel.conjunct(law, 1))), (fmpq(1), sign[1])]
        yield facts.remember(by_contradiction(goal, absurdity(weighted(terms))))


@cache
def numeric_bounds(atom: Term) -> list[Theorem]:
    try:
        low, high = (fraction(end) * _NUMERIC_PRECISION for end in kernel.interval(atom, {}))
        if max(abs(low), abs(high)) > 10**12:
            return []
        below, above = (num(Fraction(end, _NUMERIC_PRECISION)) for end in (low // 1, -(-high // 1)))
        goals = [make("le", below, atom), make("le", atom, above)]
        goals += [make("lt", ZERO, atom)] * (0 < low < 1) + [make("lt", atom, ZERO)] * (-1 < high < 0)
        return [kernel.enclose(goal) for goal in goals]
    except KernelError:
        return []


def distance_bounds(vector: Term, facts: Facts) -> list[Theorem]:
    """If the vector is the difference of two points of a domain: its norm, and its square, are bounded."""
    poly = polynomial(vector)
    if len(poly) != 2 or any(len(monomial) != 1 for monomial in poly) or sorted(poly.values()) != [-1, 1]:
        return []
    x, y = (BY_ID[monomial[0]] for monomial in poly)
    for domain in dict.fromkeys(key.args[1] for key in facts.predicates if key.op == "member"):
        if bound := _if_it_applies(defining("def:diam", X=domain, x=x, y=y), facts):
            return [bound, kernel.modus_ponens(_squared_bound(bound.conclusion), bound)]
    return []


@cache
def _squared_bound(bound: Term) -> Theorem:
    """norm(v) <= D implies dot(v, v) <= D**2"""
    law = kernel.modus_ponens(defining("def:norm", v=bound.args[0].args[0]), TRUTH)
    gap, length = fact_row(kernel.assume(bound)), fact_row(kernel.conjunct(law, 0))
    total = weighted([(fmpq(1), gap), (fmpq(2), length)])
    squared = weighted([(fmpq(1), product(gap, total)), (fmpq(-1), fact_row(kernel.conjunct(law, 1)))])
    return kernel.discharge(bound, squared.theorem())
