"""Small derived rules, each a few calls to the kernel."""

from collections.abc import Sequence
from functools import cache

from verify import kernel
from verify.kernel import Theorem
from verify.language.core.binding import Family
from verify.language.core.terms import FALSE, ONE, Term, make
from verify.language.reading.claims import Claim

TRUTH = kernel.conjoin()


def negation(formula: Term) -> Term:
    """The opposite of a formula, with the `not` moved one level in."""
    args = formula.args
    match formula.op:
        case "le" | "lt":
            return make("lt" if formula.op == "le" else "le", args[1], args[0])
        case "not":
            return args[0]
        case "and" | "or":
            return make("or" if formula.op == "and" else "and", *map(negation, args))
        case "implies":
            return make("and", args[0], negation(args[1]))
    return make("not", formula)


def disjuncts(formula: Term) -> list[Term]:
    if formula.op == "or":
        return [part for arg in formula.args for part in disjuncts(arg)]
    if formula.op == "implies":
        return disjuncts(negation(formula.args[0])) + disjuncts(formula.args[1])
    return [formula]


def conjuncts(theorem: Theorem) -> list[Theorem]:
    if theorem.conclusion.op != "and":
        return [theorem]
    parts = (kernel.conjunct(theorem, k) for k in range(len(theorem.conclusion.args)))
    return [inner for part in parts for inner in conjuncts(part)]


def worded(theorem: Theorem, formula: Term) -> Theorem:
    return theorem if theorem.conclusion is formula else kernel.restate(theorem, formula)


def discharge_all(conjunction: Term, theorem: Theorem) -> Theorem:
    """From a proof that may assume each part of a conjunction: the conjunction implies its conclusion."""
    whole = kernel.assume(conjunction)
    for position, part in enumerate(conjunction.args):
        theorem = kernel.modus_ponens(kernel.discharge(part, theorem), kernel.conjunct(whole, position))
    return kernel.discharge(conjunction, theorem)


def denial(formula: Term, absurdity: Theorem) -> Theorem:
    """From a contradiction that may assume the formula: its opposite."""
    return kernel.restate(kernel.discharge(formula, absurdity), negation(formula))


def by_contradiction(goal: Term, absurdity: Theorem) -> Theorem:
    """From a contradiction that may assume `negation(goal)`: the goal."""
    return kernel.restate(kernel.discharge(negation(goal), absurdity), goal)


def clash(fact: Theorem, opposite: Theorem) -> Theorem:
    return kernel.modus_ponens(kernel.restate(opposite, make("implies", fact.conclusion, FALSE)), fact)


def resolve(clause: Theorem, denials: Sequence[Theorem], rest: Sequence[Term]) -> Theorem:
    """What is left of a disjunction once some of its parts are denied."""
    denied = kernel.conjoin(*denials)
    remainder = rest[0] if len(rest) == 1 else make("or", *rest)
    return kernel.modus_ponens(kernel.restate(clause, make("implies", denied.conclusion, remainder)), denied)


def either_way(condition: Term, if_so: Theorem, if_not: Theorem) -> Theorem:
    """A goal that was proved assuming the condition, and again assuming `negation(condition)`."""
    goal = if_so.conclusion
    doubt = kernel.assume(negation(goal))
    not_so = denial(condition, clash(if_so, doubt))
    anyway = kernel.modus_ponens(kernel.discharge(negation(condition), if_not), not_so)
    return by_contradiction(goal, clash(anyway, doubt))


def symmetric(equation: Theorem) -> Theorem:
    return kernel.restate(equation, make("eq", *reversed(equation.conclusion.args)))


def at_values(theorem: Theorem, claim: Claim, **values: Term | Family) -> Theorem:
    """`premises imply conclusion` of a claim without constants, at values for some of its variables."""
    symbols = {variable.symbol.name: variable.symbol for variable in claim.statement().variables}
    families = {symbols[name]: v if isinstance(v, Family) else Family((), v) for name, v in values.items()}
    instance = kernel.instantiate(theorem, families)
    premises = instance.conclusion.args[0]
    return kernel.discharge(
        premises, kernel.conjunct(kernel.modus_ponens(instance, kernel.assume(premises)), 0)
    )


@cache
def defining(name: str, **values: Term | Family) -> Theorem:
    """A defining fact at given values. The dimension plays no part in any of them."""
    claim = kernel.DEFINITIONS[name]
    if claim.statement().dimension:
        values["d"] = ONE
    return at_values(kernel.trusted(name), claim, **values)


def trichotomy(left: Term, right: Term) -> Theorem:
    """left < right or left == right or left > right"""
    return kernel.modus_ponens(defining("def:order", x=left, y=right), TRUTH)


def widened(theorem: Theorem, clause: Term) -> Theorem:
    """A disjunction, from one of its parts."""
    doubt = kernel.assume(negation(clause))
    opposite = make("and", negation(theorem.conclusion), doubt.conclusion)
    return by_contradiction(clause, clash(theorem, kernel.conjunct(kernel.restate(doubt, opposite), 0)))


def unwrapped(theorem: Theorem) -> Theorem:
    """A sure fact, in the outcome at hand."""
    return kernel.in_this_outcome(theorem) if theorem.conclusion.op == "surely" else theorem
