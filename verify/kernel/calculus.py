"""The mean value theorem: a function whose derivative is nonnegative does not decrease."""

from dataclasses import dataclass, field

from verify.kernel.arguments import rule
from verify.kernel.logic import require_arbitrary, require_same
from verify.kernel.polynomials import KernelError
from verify.kernel.theorem import Theorem, derive, require
from verify.language.core.binding import assign
from verify.language.core.terms import ONE, ZERO, Symbol, Term, make
from verify.language.reading.parser import parse

# Operator: (derivative, where it is continuous, where it is differentiable), for arguments a, b.
_RULES = {
    "add": ("da + db", "True", "True"),
    "sub": ("da - db", "True", "True"),
    "neg": ("-da", "True", "True"),
    "mul": ("da*b + a*db", "True", "True"),
    "div": ("da/b - a*db/b/b", "b != 0", "True"),
    "sqrt": ("da/2/sqrt(a)", "a >= 0", "a > 0"),
    "exp": ("da*exp(a)", "True", "True"),
    "log": ("da/a", "a > 0", "True"),
    "log2": ("da/a/log(2)", "a > 0", "True"),
    "sin": ("da*cos(a)", "True", "True"),
    "cos": ("-da*sin(a)", "True", "True"),
    "atan": ("da/(1 + a**2)", "True", "True"),
    "pow": ("a**b*(db*log(a) + b*da/a)", "a > 0 or (a >= 0 and b > 0)", "a > 0"),
    "positive power": ("b*da*(1 if b == 1 else a**(b - 1))", "True", "True"),
    "negative power": ("b*da*a**(b - 1)", "a != 0", "True"),
}


@dataclass
class Derivative:
    """The slope is the derivative wherever both lists of conditions hold."""

    slope: Term = ZERO
    continuous: list[Term] = field(default_factory=list)
    differentiable: list[Term] = field(default_factory=list)


def differentiate(function: Term, x: Symbol) -> Derivative:
    require(x == Symbol(x.name, "real"), "a derivative is taken in a fixed real variable")
    result = Derivative()

    def slope(term: Term) -> Term:
        if x not in term.free:
            return ZERO
        if term == x():
            return ONE
        op = term.op
        if op == "pow" and term.args[1].op == "num" and term.args[1].sort == "int" and term.args[1].data:
            op = "positive power" if term.args[1].data > 0 else "negative power"
        if op not in _RULES or term.sort == "vector":
            raise KernelError(f"no derivative is known for {term.op}")
        names = dict(zip(("a", "b"), term.args, strict=False))
        names |= dict(zip(("da", "db"), map(slope, term.args), strict=False))
        own, continuous, differentiable = (parse(text, names) for text in _RULES[op])
        result.continuous.append(continuous)
        result.differentiable.append(differentiable)
        return own

    result.slope = slope(function)
    return result


def mean_value_premises(
    function: Term, x: Symbol, low: Term, high: Term, *, strict: bool
) -> tuple[Term, Term]:
    """What `mean_value` needs on the closed interval, and on the open one."""
    derivative = differentiate(function, x)
    closed, open_ = (make("and", make(op, low, x()), make(op, x(), high)) for op in ("le", "lt"))
    rising = make("lt" if strict else "le", ZERO, derivative.slope)
    return (
        make("implies", closed, make("and", *derivative.continuous)),
        make("implies", open_, make("and", *derivative.differentiable, rising)),
    )


@rule
def mean_value(
    function: Term,
    x: Symbol,
    low: Term,
    high: Term,
    premises: tuple[Theorem, Theorem],
    *,
    strict: bool = False,
) -> Theorem:
    """low <= high implies f(low) <= f(high); with `strict`, both with <."""
    require(x not in low.free | high.free, "the ends of the interval mention its variable")
    needed = mean_value_premises(function, x, low, high, strict=strict)
    for premise, wanted in zip(premises, needed, strict=True):
        require_arbitrary(x, premise)
        require_same(premise.conclusion, wanted)
    op = "lt" if strict else "le"
    values = [assign(function, {x: end}) for end in (low, high)]
    return derive(
        "mean value", make("implies", make(op, low, high), make(op, *values)), premises, details=[function, x]
    )
