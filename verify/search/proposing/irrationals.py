"""An irrational value as a formula, by following the moves that led to it."""

from fractions import Fraction
from functools import reduce

from verify.language.core.terms import BINDERS, Term, make, num
from verify.language.evaluation import numbers as n
from verify.language.evaluation.points import Irrational
from verify.language.evaluation.rigorous import Place
from verify.language.evaluation.valuation import Valuation
from verify.language.writing.printing import to_text

_MOST_PARTS = 60


def written_out(valuation: Valuation, term: Term, place: Place, coordinate: int) -> Fraction | Irrational:
    """Undecided if the formula would be long, or would need more than arithmetic and functions of numbers."""
    parts_left = _MOST_PARTS

    def walk(node: Term, place: Place, k: int) -> Term:
        nonlocal parts_left
        parts_left -= 1
        op, args, value = node.op, node.args, valuation.value(node, place)
        value = value[k] if node.sort == "vector" else value
        if type(value) in n.EXACT:
            return num(n.fraction(value))
        if parts_left < 0 or op in (
            *BINDERS,
            "expect",
            "given",
            "proj",
            "argmin",
            "prox",
            "grad",
            "value",
            "diam",
        ):
            raise n.Undecided
        if op == "var":
            key = (place[0] * node.random, *(n.whole(valuation.value(index, place)) for index in args))
            rule, there = valuation.rule_for(node.data, key)
            return walk(rule.body, there, k)
        if op == "ite":
            return walk(args[1] if n.decided(valuation.value(args[0], place)) else args[2], place, k)
        if op == "norm":
            return make("sqrt", walk(make("dot", *args, *args), place, k))
        if op == "dot":
            products = [
                make("mul", *(walk(arg, place, j) for arg in args)) for j in range(valuation.dimension)
            ]
            return reduce(lambda a, b: make("add", a, b), products)
        if op == "coordinate":
            return walk(args[0], place, n.whole(valuation.value(args[1], place)) - 1)
        return make(op, *(walk(arg, place, k) for arg in args))

    found = walk(term, place, coordinate)
    return found.data if found.op == "num" else Irrational(to_text(found))
