"""A term as a polynomial of low degree in one of its parts, or as homogeneous in it."""

from itertools import zip_longest

from verify.language.core.terms import ONE, ZERO, Term, make, num, subterms

Coefficients = list[Term | None]  # from the constant up; None is zero
_HIGHEST = 2


def coefficients(term: Term, part: Term) -> Coefficients | None:
    """None unless the term is at most quadratic in the part."""
    if term == part:
        return [None, ONE]
    if part not in subterms(term):
        return [term]
    op, args = (
        ("mul", term.args[:1] * 2) if term.op == "pow" and term.args[1] == num(2) else (term.op, term.args)
    )
    if op not in ("add", "sub", "neg", "mul", "div"):
        return None
    first, second = coefficients(args[0], part), coefficients(args[-1], part)
    if first is None or second is None:
        return None
    if op == "div":
        return [each and make("div", each, args[1]) for each in first] if len(second) == 1 else None
    if op == "mul":
        product: Coefficients = []
        for shift, a in enumerate(first):
            row = [a and b and make("mul", a, b) for b in second]
            product = _added(product, [*[None] * shift, *row])
        return product if len(product) <= _HIGHEST + 1 else None
    second = second if op == "add" else [each and make("neg", each) for each in second]
    return second if op == "neg" else _added(first, second)


def padded(term: Term, part: Term) -> Coefficients:
    """Always three coefficients, which are all None if the term is no such polynomial."""
    return [*(coefficients(term, part) or []), None, None, None][: _HIGHEST + 1]


def degree(term: Term, part: Term) -> Term | None:
    """The r for which scaling the part by c > 0 scales the term by c**r, if its shape shows one."""
    if term == part or part not in subterms(term):
        return ONE if term == part else ZERO
    degrees = [degree(arg, part) for arg in term.args]
    first, last = degrees[0], degrees[-1]
    if first is None or last is None:
        return None
    if term.op in ("abs", "norm", "neg", "expect", "given") or (term.op == "div" and last == ZERO):
        return first
    if term.op in ("add", "sub"):
        return first if first == last else None
    if term.op in ("mul", "dot"):
        return last if first == ZERO else first if last == ZERO else make("add", first, last)
    return make("mul", first, term.args[1]) if term.op == "pow" and last == ZERO else None


def _added(first: Coefficients, second: Coefficients) -> Coefficients:
    return [make("add", a, b) if a and b else a or b for a, b in zip_longest(first, second)]
