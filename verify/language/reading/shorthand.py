"""Words that are spelt out in operators. A term keeps the word as its hint, and so prints as written."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import reduce

from verify.language.core.binding import fresh, ranged
from verify.language.core.terms import ONE, ZERO, Term, TermError, make, num, plus, subterms

_TWO = num(2)
_TOTAL = ("add", "sub", "neg", "mul")


def _mean(value: Term, time: Term | None, word: str = "") -> Term:
    return make("expect", value, hint=word) if time is None else make("given", value, time, hint=word)


def _centred(value: Term, time: Term | None) -> Term:
    if value.sort == "vector":
        raise TermError(
            "a vector's covariance is a matrix, which is not supported; write E(norm(A - E(A))^2)"
        )
    return make("sub", value, _mean(value, time))


def probability(event: Term, time: Term | None = None) -> Term:
    return _mean(make("ite", event, ONE, ZERO), time, "P")


def variance(value: Term, time: Term | None = None) -> Term:
    return _mean(make("pow", _centred(value, time), _TWO), time, "Var")


def covariance(first: Term, second: Term, time: Term | None = None) -> Term:
    return _mean(make("mul", _centred(first, time), _centred(second, time)), time, "Cov")


def iff(first: Term, second: Term) -> Term:
    return make("and", make("implies", first, second), make("implies", second, first), hint="iff")


def binomial(n: Term, k: Term) -> Term:
    """n(n − 1)…(n − k + 1)/k!, for any real n; 0 for a negative k."""
    i = fresh("i", n.free | k.free)
    product = ranged("prod", i, ONE, k, make("div", plus(make("sub", n, i()), 1), i()))
    # An empty product does not read n, which must be defined all the same.
    total = all(part.op in _TOTAL or not part.args for part in subterms(n))
    return make("ite", make("le", ZERO if total else make("sub", n, n), k), product, ZERO, hint="binomial")


def asin(x: Term) -> Term:
    """By the half angle, which is defined at ±1 too."""
    cosine = make("sqrt", make("sub", ONE, make("pow", x, _TWO)))
    return make("mul", _TWO, make("atan", make("div", x, make("add", ONE, cosine))), hint="asin")


def acos(x: Term) -> Term:
    return make("sub", make("div", make("pi"), _TWO), asin(x), hint="acos")


def over_coordinates(op: str, vector: Term, dimension: Term) -> Term:
    """The 1-norm for "sum", and the maximum norm for "maxover"."""
    i = fresh("i", vector.free | dimension.free)
    return ranged(op, i, ONE, dimension, make("abs", make("coordinate", vector, i()), hint="norm"))


# How each word is spelt, and the way down from the term to each of its arguments.
_WORDS: dict[str, tuple[Callable[..., Term], tuple[tuple[int, ...], ...]]] = {
    "P": (probability, ((0, 0),)),
    "Var": (variance, ((0, 0, 0),)),
    "Cov": (covariance, ((0, 0, 0), (0, 1, 0))),
    "iff": (iff, ((0, 0), (0, 1))),
    "binomial": (binomial, ((1, 2, 0, 0, 0), (0, 1))),
    "asin": (asin, ((1, 0, 0),)),
    "acos": (acos, ((1, 1, 0, 0),)),
}


def as_written(term: Term) -> list[Term] | None:
    """The arguments of the word in the term's hint, if the term is still exactly that word at them."""
    if term.hint in _WORDS and not term.loose:
        build, paths = _WORDS[term.hint]
        with suppress(IndexError, TermError):
            arguments = [reduce(lambda part, k: part.args[k], path, term) for path in paths]
            arguments += term.args[1:] if term.op == "given" else ()
            return arguments if build(*arguments) == term else None
    return None
