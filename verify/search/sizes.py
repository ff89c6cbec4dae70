"""Sizes: the variables that fix the shapes of arrays, and so are the same throughout a batch."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from verify.language.evaluation.rules import limits, reachable, readings, rules_of
from verify.language.statement import Statement
from verify.language.terms import NUMBERS, RANGED, Symbol, Term, subterms

# A horizon may be long. A width counts experts or the like. An index picks a place in a sequence.
Role = Literal["dimension", "horizon", "width", "index"]


@lru_cache(maxsize=256)
def size_roles(statement: Statement) -> dict[Symbol, Role]:
    """In the order of declaration."""
    rules = rules_of(statement.definitions)
    reads = readings(rules)

    def behind(terms: Iterable[Term | None]) -> set[Symbol]:
        return reachable((symbol for term in terms if term for symbol in term.free), reads)

    every_rule = [rule for own in rules.values() for rule in own]
    shapes = [variable.shape for variable in statement.variables]
    written = [*statement.hypotheses, statement.conclusion, *(rule.body for rule in every_rule)]
    parts = [part for term in written for part in subterms(term)]
    timed = [rule.ranges for rule in every_rule if rule.places and isinstance(rule.places[0], tuple)]
    lengths = behind(shape[0][1] for shape in shapes if shape)
    times = behind(ranges[0][1] for ranges in timed)
    widths = behind(high for ranges in (*shapes, *timed) for _, high in ranges[1:])
    firsts = behind(shape[0][1] for shape in shapes if len(shape) > 1)
    firsts |= behind(ranges[0][1] for ranges in timed if len(ranges) > 1)
    declared = behind([statement.dimension, *(end for shape in shapes for pair in shape for end in pair)])
    last = behind(
        limits(p)[1] if p.op == "forall" else p.args[1] for p in parts if p.op in {*RANGED, "forall"}
    )
    first = behind(
        limits(p)[0] if p.op == "forall" else p.args[0] for p in parts if p.op in {*RANGED, "forall"}
    )
    places = behind(index for p in parts if p.op == "var" for index in p.args)
    roles: dict[Symbol, Role] = {}
    for symbol in (variable.symbol for variable in statement.variables):
        if symbol.arity or symbol.random or symbol.sort not in NUMBERS:
            continue
        if symbol not in declared and not (symbol.sort == "int" and symbol in times | last | first):
            continue
        if symbol in behind([statement.dimension]):
            roles[symbol] = "dimension"
        elif symbol in widths - firsts:
            roles[symbol] = "width"
        else:
            roles[symbol] = "horizon" if symbol in lengths | times | last else "index"
    for symbol in (variable.symbol for variable in statement.variables):
        if symbol in places and symbol == Symbol(symbol.name, "int"):
            roles.setdefault(symbol, "index")
    return roles
