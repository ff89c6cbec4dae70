"""SymPy proposes closed forms and antiderivatives. It sees only terms, with every name replaced."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

from verify.kernel.normal import normal
from verify.language.core.binding import assign, body_at, replace
from verify.language.core.terms import ONE, Symbol, Term, make, num, plus
from verify.provers.automatic.algebra import NoWayError, nested_atoms, size

_LARGEST = 40  # SymPy's work is not counted in steps, so it gets only small terms
_FUNCTIONS = ("exp", "log", "sqrt", "atan")


def partial_sums(summand: Term, t: Symbol) -> Iterator[Term]:
    """Terms F(t) for which F(t) - F(t - 1) may be the summand, or lie on one side of it."""
    products = [each for each in nested_atoms(summand, "prod") if t in each.free]
    if products:
        yield from filter(None, [_with_products(summand, t, products)])
        return
    yield from filter(None, [_proposed(summand, t, discrete=True)])
    if integral := _proposed(summand, t, discrete=False):
        yield integral
        yield assign(integral, {t: plus(t(), 1)})
        yield replace(integral, t(), make("add", t(), num(Fraction(1, 2))), in_every_outcome=False)


def _with_products(summand: Term, t: Symbol, products: Sequence[Term]) -> Term | None:
    """A linear function of t times the summand, from the ratio of one term to the term before."""
    now = before = normal(summand)
    for product in products:
        now = replace(now, product, body_at(product, product.args[1]), in_every_outcome=False)
        before = replace(before, product, ONE, in_every_outcome=False)
    ratio = make("div", assign(before, {t: plus(t(), -1)}), now)
    if size(ratio) > 2 * _LARGEST:
        return None
    import sympy

    x, a, b = sympy.symbols("t a b")
    names: dict[Term, Any] = {t(): x}
    with suppress(NoWayError, sympy.PolynomialError):
        excess = sympy.cancel(a * x + b - (a * (x - 1) + b) * _theirs(ratio, t, names) - 1)
        for first, second in sympy.linsolve(sympy.Poly(sympy.numer(excess), x).coeffs(), a, b):
            return make("mul", _ours(first * x + second, {s: term for term, s in names.items()}), summand)
    return None


@cache
def _proposed(summand: Term, t: Symbol, *, discrete: bool) -> Term | None:
    if size(summand) > _LARGEST:
        return None
    import sympy
    from sympy.concrete.gosper import gosper_term
    from sympy.integrals.manualintegrate import manualintegrate

    names: dict[Term, Any] = {t(): sympy.Symbol("t", positive=True)}
    try:
        f, x = _theirs(summand, t, names), names[t()]
        if not discrete:
            found = manualintegrate(f, x)
        elif (ratio := gosper_term(f, x)) is not None:
            found = sympy.factor(ratio + 1) * f
        else:
            return None
        return normal(_ours(found, {symbol: term for term, symbol in names.items()}))
    except (NoWayError, NotImplementedError, sympy.PolynomialError):
        return None


def _theirs(term: Term, t: Symbol, names: dict[Term, Any]) -> Any:
    import sympy

    if term.op == "num":
        return sympy.Rational(term.data.numerator, term.data.denominator)
    operations = {
        "add": sympy.Add,
        "mul": sympy.Mul,
        "pow": sympy.Pow,
        "sub": lambda a, b: a - b,
        "div": lambda a, b: a / b,
        "neg": lambda a: -a,
    } | {name: getattr(sympy, name) for name in _FUNCTIONS}
    if term.op in operations:
        return operations[term.op](*(_theirs(arg, t, names) for arg in term.args))
    if t in term.free and term != t():
        raise NoWayError
    return names.setdefault(term, sympy.Symbol(f"c{len(names)}", real=True))


def _ours(expression: Any, terms: dict[Any, Term]) -> Term:
    if expression.is_Piecewise:  # the first piece is the general case
        return _ours(expression.args[0][0], terms)
    if expression.is_Symbol and expression in terms:
        return terms[expression]
    if expression.is_Rational:
        return num(Fraction(int(expression.p), int(expression.q)))
    op = type(expression).__name__.lower()
    if op == "exp1":
        return make("exp", ONE)
    if op not in ("add", "mul", "pow", *_FUNCTIONS):
        raise NoWayError
    args = [_ours(arg, terms) for arg in expression.args]
    return reduce(partial(make, op), args) if op in ("add", "mul") else make(op, *args)
