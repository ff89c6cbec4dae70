"""A term as a polynomial of low degree in one of its parts."""

from itertools import zip_longest

from verify.language.core.terms import ONE, Term, make, num, subterms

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
            product = _added(product, [None] * shift + [a and b and make("mul", a, b) for b in second])
        return product if len(product) <= _HIGHEST + 1 else None
    second = second if op == "add" else [each and make("neg", each) for each in second]
    return second if op == "neg" else _added(first, second)


def _added(first: Coefficients, second: Coefficients) -> Coefficients:
    return [make("add", a, b) if a and b else a or b for a, b in zip_longest(first, second)]
