"""Signs read from the way a term is written: a product of positive factors is positive, and so on."""

from contextlib import suppress
from functools import cache

from flint import fmpq

from verify import kernel
from verify.kernel import KernelError, Theorem
from verify.kernel.normal import polynomial
from verify.kernel.polynomials import UNIT, constant, scale
from verify.language.core.terms import ONE, ZERO, Term, make
from verify.solver.derived_rules import TRUTH, by_contradiction, defining, negation, resolve, trichotomy
from verify.solver.facts import Facts
from verify.solver.rows import POSITIVE_ONE, Row, absurdity, combination, fact_row, product, square, weighted

Sign = tuple[int, Row]  # 1 or -1, and a row whose polynomial is the term times that


def _against_zero(op: str, side: int, term: Term) -> Term:
    """0 op term, or for the negative side term op 0."""
    return make(op, ZERO, term) if side > 0 else make(op, term, ZERO)


def sign_of(term: Term, facts: Facts) -> Sign | None:
    value = constant(polynomial(term))
    if value is not None:
        row = weighted([(abs(value), POSITIVE_ONE)]) if value else square({})
        return (1 if value >= 0 else -1), row
    for side in (1, -1):
        if known := facts.recall(_against_zero("lt", side, term)):
            return side, fact_row(known)
    if not term.free and (enclosed := _by_enclosure(term)):
        return enclosed
    by_shape = _by_shape(term, facts)
    if by_shape and by_shape[1].strict:
        return by_shape
    if term.op in ("mul", "div") and by_shape:
        return by_shape
    return _by_facts(term, facts, by_shape)


@cache
def _by_enclosure(number: Term) -> Sign | None:
    for side in (1, -1):
        with suppress(KernelError):
            return side, fact_row(kernel.enclose(_against_zero("lt", side, number), bits=512))
    return None


def stated(term: Term, sign: Sign, facts: Facts) -> Theorem:
    """The sign as a theorem, which the rest of the proof will remember."""
    goal = _against_zero(sign[1].relation, sign[0], term)
    return facts.recall(goal) or facts.remember(sign[1].theorem(goal))


def _by_facts(term: Term, facts: Facts, weak: Sign | None) -> Sign | None:
    for side in (weak[0],) if weak else (1, -1):
        if strict := facts.entails(_against_zero("lt", side, term)):
            return side, fact_row(strict)
        found = stated(term, weak, facts) if weak else facts.entails(_against_zero("le", side, term))
        if found:
            nonzero = facts.recall(make("not", make("eq", term, ZERO)))
            return side, fact_row(_sharpened(found, nonzero) if nonzero else found)
    return None


def _sharpened(weak: Theorem, nonzero: Theorem) -> Theorem:
    """a < b from a <= b and a != b"""
    order = trichotomy(*weak.conclusion.args)
    return resolve(order, [weak, nonzero], [order.conclusion.args[0]])


def _by_shape(term: Term, facts: Facts) -> Sign | None:
    op, args = term.op, term.args
    if op == "pow" and args[0].op == "norm" and polynomial(args[1]) == scale(UNIT, 2):
        return 1, fact_row(squared_norm(args[0].args[0]))
    if op == "dot" and args[0] == args[1]:
        return 1, fact_row(squared_norm(args[0]))
    if op == "mul" and args[0] == args[1]:
        return _power(args[0], 2, facts)
    if op == "pow" and args[1].op == "num" and args[1].sort == "int" and 0 < args[1].data <= 8:
        return _power(args[0], int(args[1].data), facts)
    if op not in ("add", "sub", "neg", "mul", "div") or not (first := sign_of(args[0], facts)):
        return None
    if op == "neg":
        return -first[0], first[1]
    second = sign_of(args[1], facts)
    if op == "div":
        second = reciprocal_sign(args[1], second, facts) if second and second[1].strict else None
    if not second:
        return None
    if op in ("mul", "div"):
        return first[0] * second[0], product(first[1], second[1])
    if first[0] == second[0] * (1 if op == "add" else -1):
        return first[0], combination([(UNIT, first[1]), (UNIT, second[1])])
    return None


def _power(base: Term, exponent: int, facts: Facts) -> Sign | None:
    sign = sign_of(base, facts)
    if not (sign and sign[1].strict) and exponent % 2 == 0:
        sign, exponent = (1, square(polynomial(base))), exponent // 2
    if not sign:
        return None
    row = sign[1]
    for _ in range(exponent - 1):
        row = product(row, sign[1])
    return sign[0] ** exponent, row


def inverse_law(denominator: Term, size: Row, facts: Facts | None = None) -> Theorem:
    """b*(1/b) == 1, given a strict row for b or -b."""
    nonzero = make("not", make("eq", denominator, ZERO))
    if not (shown := facts.recall(nonzero) if facts else None):
        doubt = fact_row(kernel.assume(negation(nonzero)))
        weight = fmpq(-1 if doubt.poly == size.poly else 1)
        shown = by_contradiction(nonzero, absurdity(weighted([(fmpq(1), size), (weight, doubt)])))
        shown = facts.remember(shown) if facts else shown
    return kernel.modus_ponens(defining("def:division", x=denominator), shown)


def reciprocal_sign(denominator: Term, sign: Sign, facts: Facts) -> Sign:
    goal = _against_zero("lt", sign[0], make("div", ONE, denominator))
    if known := facts.recall(goal):
        return sign[0], fact_row(known)
    wrong_sign = product(sign[1], fact_row(kernel.assume(negation(goal))))
    law = fact_row(inverse_law(denominator, sign[1], facts))
    shown = by_contradiction(goal, absurdity(weighted([(fmpq(1), wrong_sign), (fmpq(-1), law)])))
    return sign[0], fact_row(facts.remember(shown))


@cache
def squared_norm(vector: Term) -> Theorem:
    """0 <= dot(v, v)"""
    law = kernel.conjunct(kernel.modus_ponens(defining("def:norm", v=vector), TRUTH), 1)
    length, gram = law.conclusion.args
    row = weighted([(fmpq(1), square(polynomial(length.args[0]))), (fmpq(1), fact_row(law))])
    return row.theorem(make("le", ZERO, gram))
