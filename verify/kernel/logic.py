"""The rules of logic: natural deduction up to normal form, with induction on the integers."""

from collections.abc import Mapping

from verify.kernel.arguments import rule
from verify.kernel.normal import normal
from verify.kernel.theorem import Theorem, derive, require
from verify.language.core.binding import Family, assign, body_at, for_range, forall, replace, substitute
from verify.language.core.terms import ONE, Symbol, Term, make


@rule
def assume(formula: Term) -> Theorem:
    return derive("assume", formula, hypotheses=[formula])


@rule
def discharge(formula: Term, theorem: Theorem) -> Theorem:
    """From a proof of B that may assume A: A implies B."""
    conclusion = make("implies", formula, theorem.conclusion)
    return derive("discharge", conclusion, [theorem], hypotheses=theorem.hypotheses - {formula})


@rule
def modus_ponens(implication: Theorem, premise: Theorem) -> Theorem:
    require(implication.conclusion.op == "implies", "modus ponens needs an implication")
    condition, consequence = implication.conclusion.args
    require_same(premise.conclusion, condition)
    return derive("modus ponens", consequence, [implication, premise])


@rule
def conjoin(*theorems: Theorem) -> Theorem:
    """With no arguments: true."""
    return derive("conjoin", make("and", *(theorem.conclusion for theorem in theorems)), theorems)


@rule
def conjunct(theorem: Theorem, position: int) -> Theorem:
    require(theorem.conclusion.op == "and", "only a conjunction has conjuncts")
    return derive("conjunct", theorem.conclusion.args[position], [theorem], details=[position])


@rule
def restate(theorem: Theorem, formula: Term) -> Theorem:
    """The same fact in other words. This covers polynomial identities and the laws of `not`, `and`, `or`."""
    require_same(theorem.conclusion, formula)
    return derive("restate", formula, [theorem])


@rule
def generalize(index: Symbol, theorem: Theorem) -> Theorem:
    require_arbitrary(index, theorem)
    return derive("generalize", forall(index, theorem.conclusion), [theorem], details=[index])


@rule
def specialize(theorem: Theorem, value: Term) -> Theorem:
    require(theorem.conclusion.op == "forall", "only a universal fact can be specialised")
    return derive("specialize", body_at(theorem.conclusion, value), [theorem], details=[value])


@rule
def instantiate(theorem: Theorem, values: Mapping[Symbol, Family]) -> Theorem:
    hypotheses = [substitute(hypothesis, values) for hypothesis in theorem.hypotheses]
    conclusion = substitute(theorem.conclusion, values)
    return derive("instantiate", conclusion, [theorem], details=values.items(), hypotheses=hypotheses)


@rule
def rewrite(equation: Theorem, theorem: Theorem) -> Theorem:
    """Replace the left side of an equation, which may be `surely(a == b)`, by its right side."""
    sure = equation.conclusion.op == "surely"
    equality = equation.conclusion.args[0] if sure else equation.conclusion
    require(equality.op == "eq", "only an equation can rewrite")
    conclusion = replace(theorem.conclusion, *equality.args, in_every_outcome=sure or not equality.random)
    return derive("rewrite", conclusion, [equation, theorem])


@rule
def congruence(equation: Theorem, term: Term) -> Theorem:
    """From a == b: term == term with b for a."""
    changed = rewrite(equation, restate(conjoin(), make("eq", term, term))).conclusion.args[0]
    return derive("congruence", make("eq", term, changed), [equation])


@rule
def branches(choice: Term) -> Theorem:
    """The meaning of `a if c else b`."""
    require(choice.op == "ite", "only a conditional has branches")
    condition, then, otherwise = choice.args
    first = make("implies", condition, make("eq", choice, then))
    return derive("branches", make("and", first, make("or", condition, make("eq", choice, otherwise))))


@rule
def least_bound(x: Symbol, y: Symbol, theorem: Theorem) -> Theorem:
    """From `x in X and y in X` implying `norm(x - y) <= r` for arbitrary x and y: diam(X) <= r."""
    require(x != y and all(s == Symbol(s.name, "vector") for s in (x, y)), "two fixed vectors are needed")
    formula = theorem.conclusion
    shaped = formula.op == "implies" and formula.args[0].op == "and" and formula.args[1].op == "le"
    require(
        shaped and formula.args[0].args and formula.args[0].args[0].op == "member", "this bounds no distance"
    )
    domain, bound = formula.args[0].args[0].args[1], formula.args[1].args[1]
    inside = make("and", make("member", x(), domain), make("member", y(), domain))
    require_same(formula, make("implies", inside, make("le", make("norm", make("sub", x(), y())), bound)))
    for point in (x, y):
        require_arbitrary(point, theorem)
        require(point not in domain.free | bound.free, "the bound depends on the points")
    return derive("least bound", make("le", make("diam", domain), bound), [theorem], details=[x, y])


@rule
def induction(n: Symbol, start: Term, invariant: Term, base: Theorem, step: Theorem) -> Theorem:
    """From P(start), and `start <= n and P(n)` implying P(n+1): P(n) for all n from start."""
    conclusion = for_range(n, start, None, invariant)
    require(n not in start.free and start.sort == "int", "induction starts from a fixed integer")
    require_arbitrary(n, step)
    require_same(base.conclusion, assign(invariant, {n: start}))
    before = make("and", make("le", start, n()), invariant)
    require_same(step.conclusion, make("implies", before, assign(invariant, {n: make("add", n(), ONE)})))
    return derive("induction", conclusion, [base, step], details=[n])


def require_same(given: Term, wanted: Term) -> None:
    if given != wanted:
        require(normal(given) == normal(wanted), "the premise is not the fact that the rule needs")


def require_arbitrary(symbol: Symbol, theorem: Theorem) -> None:
    free = any(symbol in hypothesis.free for hypothesis in theorem.hypotheses)
    require(not free, f"{symbol.name} is not arbitrary: a hypothesis mentions it")
