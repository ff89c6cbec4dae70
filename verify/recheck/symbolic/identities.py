"""Claims that are equations, decided by algebra alone: clear the denominators, and square the roots."""

import math
from collections.abc import Iterator
from functools import cache

from verify.language.core.binding import assign, open_binder
from verify.language.core.statement import Statement
from verify.language.core.terms import Term, subterms
from verify.language.core.variables import Variable
from verify.recheck.symbolic.expansion import (
    MULTIPLIED_OUT,
    Atom,
    Expansion,
    apply,
    atoms_of,
    constant,
    expand,
    gap,
    single,
    sum_of_products,
)

_RATIONAL = frozenset({"num", "var", "zero", "add", "sub", "neg", "mul", "div", "dot", "eq", "lt", "not"})
_MOST_TERMS = 5000


def equations_of(statement: Statement) -> list[Term]:
    """The conclusion's equations, with plain definitions written out; none if it says anything else."""
    parts = list(_parts(statement.conclusion))
    if any(part.op != "eq" for part in parts):
        return []
    plain = {d.symbol: d.clauses[0].body for d in statement.definitions if not d.symbol.arity}
    while any(not part.free.isdisjoint(plain) for part in parts):
        parts = [assign(part, plain) for part in parts]
    return parts


def _parts(formula: Term) -> Iterator[Term]:
    if formula.op == "and":
        for part in formula.args:
            yield from _parts(part)
    elif formula.op == "forall":
        yield from _parts(open_binder(formula).body)
    else:
        yield formula


def is_identity(statement: Statement) -> bool | None:
    """True if it holds wherever it is defined, False if it fails somewhere, None if algebra cannot say."""
    equations = equations_of(statement)
    if any(_most_terms(part) > _MOST_TERMS for equation in equations for part in subterms(equation)):
        return None
    residues = [_residue(gap(equation)) for equation in equations]
    if not equations or None in residues:
        return None
    if not any(residues):
        return True
    return False if _has_room(statement, equations) else None


@cache
def _most_terms(term: Term) -> int:
    """At least as many as it multiplies out to, unless that is too many."""
    sizes = [min(_most_terms(arg), _MOST_TERMS + 1) for arg in term.args]
    if term.op == "pow":
        n = constant(expand(term.args[1])) if max(sizes) <= _MOST_TERMS else None
        return _power_size(sizes[0], min(abs(int(n or 1)), MULTIPLIED_OUT))
    if term.op in ("add", "sub"):
        return sum(sizes)
    return math.prod(sizes) if term.op in ("mul", "dot", "div") else max(sizes, default=1)


def _power_size(terms: int, exponent: int) -> int:
    return math.comb(terms + exponent - 1, exponent)


def _residue(difference: Expansion) -> Expansion | None:
    """Zero exactly if the difference is, as a rational function of its atoms and their square roots."""
    done: set[Atom] = set()
    while waiting := [a for a in atoms_of(difference) - done if a.op in ("reciprocal", "sqrt", "norm")]:
        atom = max(waiting, key=lambda each: each.serial)
        done.add(atom)
        (inner,) = atom.args
        if not inner:
            return None
        inner = apply("dot", None, (inner, inner), "real") if atom.op == "norm" else inner
        highest = max(dict(monomial).get(atom, 0) for monomial, _ in difference)
        if len(difference) * _power_size(len(inner), highest) > 50 * _MOST_TERMS:
            return None
        rows = []
        for monomial, coefficient in difference:
            n = dict(monomial).get(atom, 0)
            rest = frozenset({(monomial - {(atom, n)}, coefficient)})
            if atom.op == "reciprocal":
                rows.append([rest, *[inner] * (highest - n)])
            else:
                rows.append([rest, *[inner] * (n // 2), *[single([(atom, 1)])] * (n % 2)])
        difference = sum_of_products(rows)
    return difference


def _has_room(statement: Statement, equations: list[Term]) -> bool:
    """Whether the variables are so free that a rational function which is not zero is nonzero somewhere."""
    nodes = [node for term in (*equations, *statement.hypotheses) for node in subterms(term)]
    declared = {variable.symbol for variable in statement.variables}
    return (
        all(node.op in _RATIONAL or _is_small_power(node) for node in nodes)
        and not any(node.op == "forall" for node in subterms(statement.conclusion))
        and all(node.data in declared for node in nodes if node.op == "var")
        and all(_is_open(hypothesis) for hypothesis in statement.hypotheses)
        and all(map(_is_wide, statement.variables))
    )


def _is_small_power(term: Term) -> bool:
    return (
        term.op == "pow"
        and term.args[1].op == "num"
        and 0 < abs(term.args[1].data) <= MULTIPLIED_OUT
        and term.args[1].sort == "int"
    )


def _is_open(hypothesis: Term) -> bool:
    strict = hypothesis.op == "lt" or (hypothesis.op == "not" and hypothesis.args[0].op == "eq")
    return strict and all(symbol.sort != "int" for symbol in hypothesis.free)


def _is_wide(variable: Variable) -> bool:
    ends = [end for end in (variable.interval.low, variable.interval.high) if end]
    if variable.shape or variable.inside or variable.sums_to_one or any(end.op != "num" for end in ends):
        return False
    if variable.symbol.sort == "vector":
        return not ends and variable.dimension is not None and variable.dimension.op == "var"
    return len(ends) < 2 or (variable.symbol.sort == "real" and ends[0].data < ends[1].data)
