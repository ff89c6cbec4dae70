"""Sizes: the variables that fix the shapes of arrays, and so are the same throughout a batch."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from verify.language.core.statement import Statement
from verify.language.core.terms import BINDERS, NUMBERS, Symbol, Term, subterms
from verify.language.evaluation.rules import limits, reachable, readings, rules_of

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
    loops = [_ends(part) for part in parts if part.op in BINDERS]
    first, last = behind(low for low, _ in loops), behind(high for _, high in loops)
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
    # With nothing else to say how long a run is, the entry read from an endless recurrence does.
    clocks = set() if "horizon" in roles.values() else behind(endless_reads(statement))
    for symbol in (variable.symbol for variable in statement.variables):
        if symbol in places and symbol == Symbol(symbol.name, "int"):
            roles.setdefault(symbol, "horizon" if symbol in clocks else "index")
    return roles


@lru_cache(maxsize=256)
def endless_reads(statement: Statement) -> tuple[Term, ...]:
    """The times at which the claim reads recurrences that have no end, and the ends of loops that do."""
    clauses = [clause for definition in statement.definitions for clause in definition.clauses]
    endless = {clause.left.data for clause in clauses if clause.ranges and not clause.ranges[0].high}
    parts = [part for term in (*statement.hypotheses, statement.conclusion) for part in subterms(term)]
    times: list[Term | None] = []
    for part in (part for part in parts if part.free & endless):
        if part.op == "var" and part.data in endless:
            times.append(part.args[0])
        elif part.op in BINDERS:
            times.append(_ends(part)[1])
    return tuple(time for time in times if time and not time.loose)


def _ends(loop: Term) -> tuple[Term | None, Term | None]:
    return limits(loop)[:2] if loop.op == "forall" else (loop.args[0], loop.args[1])
