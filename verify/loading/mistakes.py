"""Mistakes in a user's claim that parses all the same."""

import ast
import graphlib
from collections.abc import Mapping

from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol
from verify.language.reading.assembly import Formula
from verify.language.reading.claims import Claim
from verify.language.reading.parser import Notation
from verify.language.reading.recurrences import Equation
from verify.language.reading.spelling import spelt_out
from verify.language.reading.syntax import Source, indexed, read, read_equation
from verify.language.writing.folding import Pattern
from verify.language.writing.printing import to_text
from verify.loading.stray_indices import Stray, find_stray


def check_claim_text(claim: Claim) -> None:
    """For a claim that parses. The errors do not name the claim or its place."""
    statement = claim.statement()
    _check_names(statement)
    _check_declarations(statement)
    claim.read_invariant()
    if stray := find_stray(statement):
        raise _out_of_range(claim, stray)


def check_own_text(claim: Claim) -> None:
    """For a claim that shares nothing with a model, so that all its text is the writer's to mend."""
    names = claim.statement().names
    declared = dict.fromkeys(map(spelt_out, names), "is declared")
    for source in _texts([claim.claim, *claim.assume]):
        _check_loops(source, declared)
    for notation in map(Notation.read, claim.notation):
        Pattern.checked(notation, names)
        parameters = dict.fromkeys(map(spelt_out, notation.parameters), "is a parameter")
        _check_loops(notation.body, declared | parameters)
    for equation in map(Equation.read, claim.define):
        own = () if equation.loops else map(spelt_out, equation.index_names)
        _check_loops(equation.right, declared | dict.fromkeys(own, "is the index of this definition"))


def _texts(formulas: list[Formula]) -> list[Source]:
    return [read(formula) for formula in formulas if isinstance(formula, str)]


def _check_loops(source: Source, taken: Mapping[str, str]) -> None:
    """Python lets a loop hide another name. In a formula that is more often a slip than a wish."""

    def walk(node: ast.AST, outer: Mapping[str, str]) -> None:
        if not isinstance(node, ast.GeneratorExp):
            for child in ast.iter_child_nodes(node):
                walk(child, outer)
            return
        for loop in node.generators:
            walk(loop.iter, outer)
            name = loop.target.id if isinstance(loop.target, ast.Name) else ""
            if reason := outer.get(spelt_out(name)):
                raise source.error(loop.target, f"{name} {reason}; give this loop another variable")
            outer = {**outer, spelt_out(name): "is the variable of an outer loop"}
            for test in loop.ifs:
                walk(test, outer)
        walk(node.elt, outer)

    walk(source.tree, taken)


def _check_names(statement: Statement) -> None:
    first: dict[str, str] = {}
    for name in statement.names:
        if (other := first.setdefault(spelt_out(name), name)) != name:
            raise ClaimError(f"{other} and {name} are two spellings of one name; rename one of them")


def _check_declarations(statement: Statement) -> None:
    """No set of values may depend on its own variable, even by way of a definition."""
    needs: dict[Symbol, set[Symbol]] = {}
    for definition in statement.definitions:
        needs[definition.symbol] = {s for clause in definition.clauses for s in clause.fact.free}
    declared = {variable.symbol: variable for variable in statement.variables}
    graph: dict[Symbol, list[Symbol]] = {}
    for symbol, variable in declared.items():
        limits = [limit for pair in variable.shape for limit in pair]
        ends = [variable.interval.low, variable.interval.high, variable.dimension, variable.inside]
        reached = {s for term in (*limits, *ends) if term for s in term.free}
        while more := {s for each in reached for s in needs.get(each, ())} - reached:
            reached |= more
        graph[symbol] = [other for other in declared if other in reached]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as found:
        cycle = " needs ".join(symbol.name for symbol in reversed(found.args[1]))
        error = ClaimError(f"the declarations are circular: {cycle}; move one condition under assume")
        error.text = declared[found.args[1][0]].text
        raise error from None


def _out_of_range(claim: Claim, stray: Stray) -> ClaimError:
    names = claim.statement().names
    entry, reached = to_text(stray.entry, names), to_text(stray.reached, names)
    first, last = (to_text(limit, names) if limit else "oo" for limit in stray.limits)
    message = f"{entry} is out of range: " + (f"it reaches index {reached}, but " if stray.looped else "")
    message += f"the index runs from {first} to {last}"
    if stray.below and first == "1":
        message += "; indices count from 1, as in range(1, T+1)"
    elif stray.looped:
        message += "; change the range of the loop"
    parts = claim.parts()
    sources = _texts([claim.claim, *(formula for part in parts for formula in part.assume)])
    sources += [read_equation(text)[1] for part in parts for text in (*part.define, *part.notation)]
    for source in sources:
        for node in ast.walk(source.tree):
            if isinstance(node, ast.Subscript) and isinstance(indexed(node)[0], ast.Name):
                written = source.text[node.col_offset : node.end_col_offset]
                if _squeezed(written) == _squeezed(entry):
                    return source.error(node, message)
    return ClaimError(message)


def _squeezed(text: str) -> str:
    return "".join(spelt_out(text).split()).replace("][", ",").replace("−", "-")
