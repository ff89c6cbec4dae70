"""The functions of the claim language. Those that are no operator of their own are spelt out in operators."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from verify.language.core.terms import (
    ELEMENTARY,
    NUMBERS,
    ONE,
    SPACE,
    ZERO,
    Sort,
    Term,
    TermError,
    fits,
    make,
    num,
)
from verify.language.reading import shorthand

_KINDS = {"int": "a number", "real": "a number", "vector": "a vector", "bool": "a statement"}
_KINDS |= {"domain": "a domain", "space": "the whole space", "loss": "a loss"}
_GROUP = 32  # a longer maximum or minimum is grouped, so that its tree stays shallow
_TWO = num(2)


@dataclass(frozen=True)
class Function:
    takes: str  # in words
    build: Callable[..., Term]
    fewest: int = 1
    most: int | None = 1
    sort: Sort | None = "real"  # of its value; None for that of its arguments
    averages: bool = False  # over the outcomes; its value is random only when a round is given too

    def __call__(self, name: str, arguments: Sequence[Term]) -> Term:
        if self.fewest <= len(arguments) <= (len(arguments) if self.most is None else self.most):
            try:
                return self.build(*arguments)
            except TermError as error:
                if "cannot take" not in str(error):
                    raise
        if SPACE in arguments and name in ("diam", "argmin"):
            raise TermError(f"{name} needs a compact domain, which the whole space is not")
        raise TermError(f"{name} takes {self.takes}, not {kinds(arguments)}")


def kinds(terms: Sequence[Term]) -> str:
    """Such as "a vector and a number"."""
    words = [_KINDS[term.sort] for term in terms] or ["nothing"]
    if len(words) > 4:
        return f"these {len(words)} arguments"
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def as_vector(term: Term) -> Term:
    """Where a vector is due, the literal 0 is the zero vector."""
    return make("zero") if term == ZERO else term


def matched(first: Term, second: Term) -> tuple[Term, Term]:
    """Beside a vector, the literal 0 is the zero vector."""
    return (as_vector(first), as_vector(second)) if "vector" in (first.sort, second.sort) else (first, second)


def _operator(op: str, takes: str, wanted: str, sort: Sort = "real") -> Function:
    """`wanted` has a letter for each argument, `v` for a vector."""

    def build(*arguments: Term) -> Term:
        if any(argument.sort not in NUMBERS for argument in arguments):
            arguments = tuple(as_vector(a) if w == "v" else a for a, w in zip(arguments, wanted, strict=True))
        return make(op, *arguments)

    return Function(takes, build, len(wanted), len(wanted), sort)


def _about_losses(op: str, losses: int, takes: str) -> Function:
    """Without a domain it holds on the whole space, and `convex` without a number has the modulus 0."""

    def build(*arguments: Term) -> Term:
        rest = arguments[losses:]
        if not rest or rest[0].sort in NUMBERS:
            rest = (SPACE, *rest)
        return make(op, *arguments[:losses], *rest, *[ZERO] * (op == "convex" and len(rest) == 1))

    return Function(takes, build, losses, losses + 2)


def _projection(domain: Term, x: Term) -> Term:
    x = as_vector(x)
    return x if (domain, x.sort) == (SPACE, "vector") else make("proj", domain, x)


def _extremum(op: str) -> Function:
    def build(*values: Term) -> Term:
        if len(values) > _GROUP:
            return build(*(build(*values[k : k + _GROUP]) for k in range(0, len(values), _GROUP)))
        return make(op, build(*values[:-1]), values[-1]) if values[1:] else values[0]

    return Function("two or more numbers, a sequence, or a loop with `for`", build, 2, None, None)


def _log(x: Term, base: Term | None = None) -> Term:
    if base is None or base == make("exp", ONE):
        return make("log", x)
    return make("log2", x) if base == _TWO else make("div", make("log", x), make("log", base))


def _exponentials(op: str, x: Term) -> Term:
    return make(op, make("exp", x), make("exp", make("neg", x)))


def _sign(x: Term) -> Term:
    return make("ite", make("lt", ZERO, x, hint=">"), ONE, make("ite", make("lt", x, ZERO), num(-1), ZERO))


def _factorial(n: Term) -> Term:
    """Undefined for a negative integer, where gamma has its poles."""
    if n.sort == "real":
        raise TermError("factorial takes an integer; for other numbers write gamma(x + 1)")
    return make("gamma", make("add", n, ONE))


def _norm(x: Term) -> Term:
    return make("abs" if fits(x.sort, "real") else "norm", x)


def _expectation(value: Term, time: Term | None = None) -> Term:
    return make("expect", value) if time is None else make("given", value, time)


def _rational(above: Term, below: Term) -> Term:
    if above.sort == "real" or below.sort == "real":
        raise TermError("Rational takes two integers; write a/b")
    return make("div", above, below)


_NUMBER = "one number"
FUNCTIONS: dict[str, Function] = {
    **{op: _operator(op, _NUMBER, "n") for op in ELEMENTARY},
    **{op: _operator(op, _NUMBER, "n", "int") for op in ("floor", "ceil", "whole")},
    **{op: _extremum(op) for op in ("min", "max")},
    **{op: _about_losses(op, 1, "a loss, perhaps a domain, and a number") for op in ("lipschitz", "smooth")},
    "convex": _about_losses("convex", 1, "a loss, and perhaps a domain and a number"),
    "close": _about_losses("close", 2, "two losses, perhaps a domain, and a number"),
    "dimension": _operator("dimension", "no argument", "", "int"),
    "pi": _operator("pi", "no argument", ""),
    "abs": Function("one number (for a vector write norm)", lambda x: make("abs", x), sort=None),
    "log": Function("a number, and perhaps a base", _log, most=2),
    "log10": Function(_NUMBER, lambda x: _log(x, num(10))),
    "log1p": Function(_NUMBER, lambda x: _log(make("add", ONE, x))),
    "exp2": Function(_NUMBER, lambda x: make("pow", _TWO, x)),
    "expm1": Function(_NUMBER, lambda x: make("sub", make("exp", x), ONE)),
    "pow": _operator("pow", "a base and an exponent", "nn"),
    "sinh": Function(_NUMBER, lambda x: make("div", _exponentials("sub", x), _TWO)),
    "cosh": Function(_NUMBER, lambda x: make("div", _exponentials("add", x), _TWO)),
    "tanh": Function(_NUMBER, lambda x: make("div", _exponentials("sub", x), _exponentials("add", x))),
    "sign": Function(_NUMBER, _sign, sort="int"),
    "factorial": Function("one integer", _factorial),
    "binomial": Function("a number and an integer", shorthand.binomial, 2, 2),
    "asin": Function(_NUMBER, shorthand.asin),
    "acos": Function(_NUMBER, shorthand.acos),
    "norm": Function("a vector, and perhaps 1, 2 or inf", _norm),
    "dot": _operator("dot", "two vectors", "vv"),
    "diam": _operator("diam", "a domain", "d"),
    "proj": Function("a domain and a vector", _projection, 2, 2, "vector"),
    "argmin": _operator("argmin", "a domain and two vectors", "dvv", "vector"),
    "grad": _operator("grad", "a loss and a vector", "lv", "vector"),
    "prox": _operator("prox", "a loss, a step size and a vector", "lnv", "vector"),
    "iff": Function("two statements", shorthand.iff, 2, 2),
    "implies": _operator("implies", "two statements", "ss"),
    "surely": _operator("surely", "a statement", "s"),
    "integrable": _operator("integrable", "one number (for a vector, take its norm)", "n"),
    "measurable": _operator("measurable", "a value and a round", "an"),
    "E": Function(
        "a number or a vector, and perhaps a round", _expectation, most=2, sort=None, averages=True
    ),
    "P": Function("a statement, and perhaps a round", shorthand.probability, most=2, averages=True),
    "Var": Function("a number, and perhaps a round", shorthand.variance, most=2, averages=True),
    "Cov": Function("two numbers, and perhaps a round", shorthand.covariance, 2, 3, averages=True),
}
# SymPy's spellings
FUNCTIONS |= {
    "Eq": Function("two numbers or two vectors", lambda a, b: make("eq", *matched(a, b)), 2, 2),
    "Ne": Function("two numbers or two vectors", lambda a, b: make("not", make("eq", *matched(a, b))), 2, 2),
    "Le": _operator("le", "two numbers", "nn"),
    "Lt": _operator("lt", "two numbers", "nn"),
    "Ge": Function("two numbers", lambda a, b: make("le", b, a, hint=">"), 2, 2),
    "Gt": Function("two numbers", lambda a, b: make("lt", b, a, hint=">"), 2, 2),
    "And": Function("two or more statements", lambda *parts: make("and", *parts), 2, None),
    "Or": Function("two or more statements", lambda *parts: make("or", *parts), 2, None),
    "Not": _operator("not", "a statement", "s"),
    "Rational": Function("two integers", _rational, 2, 2),
}
_ALIASES = {
    "implies": "Implies",
    "iff": "Equivalent",
    "log": "ln",
    "abs": "Abs |",
    "norm": "‖",
    "dot": "⟨",
    "sqrt": "√",
    "floor": "⌊",
    "ceil": "ceiling ⌈",
    "min": "Min",
    "max": "Max",
    "sign": "sgn",
    "atan": "arctan",
    "asin": "arcsin",
    "acos": "arccos",
    "binomial": "binom comb",
    "P": "Pr probability ℙ",
    "Var": "variance",
    "Cov": "covariance",
    "gamma": "Gamma Γ",
    "lambertw": "LambertW",
    "E": "expectation 𝔼",
}
FUNCTIONS |= {alias: FUNCTIONS[name] for name, aliases in _ALIASES.items() for alias in aliases.split()}
FUNCTIONS["exp"] = _operator("exp", "one number (for another base write b**x)", "n")
