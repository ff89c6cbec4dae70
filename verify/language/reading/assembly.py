"""The parts of one claim, read together into a statement."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from verify.language.core.definedness import Definedness, conjuncts
from verify.language.core.definitions import Definition
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import TRUE, Symbol, Term, TermError, make, subterms
from verify.language.core.variables import Variable
from verify.language.reading.declarations import Declaration
from verify.language.reading.parser import DIMENSION, KNOWN, Names, Notation, parse
from verify.language.reading.recurrences import Equation, defined_symbols, read_definitions

if TYPE_CHECKING:
    from sympy.logic.boolalg import Boolean

Formula: TypeAlias = "str | Boolean"

_PLAIN = ("le", "lt", "var", "num", "add", "sub", "neg", "mul", "div")


def read_statement(
    variables: Mapping[Any, str],
    define: Sequence[str],
    notation: Sequence[str],
    assume: Sequence[Formula],
    conclusion: Formula,
    constants: Mapping[str, Term],
) -> Statement:
    """A key of `variables` is a name or a SymPy symbol."""
    equations = [Equation.read(text) for text in define]
    abbreviations = [Notation.read(text) for text in notation]
    own = [name_of_key(key) for key in variables]
    taken = [*own, *constants, *(n.name for n in abbreviations), *{e.name for e in equations}]
    if twice := sorted({name for name in taken if taken.count(name) > 1}):
        raise ClaimError(f"{twice[0]} is introduced twice")
    symbols = None
    if not all(isinstance(each, str) for each in (*assume, conclusion, *variables)):
        from verify.language.reading.from_sympy.completion import Symbols

        symbols = Symbols(
            [each for each in (*assume, conclusion) if not isinstance(each, str)], variables, taken
        )
        taken = [*taken, *(unknown.name for unknown in symbols.unknowns)]
    declarations = [
        Declaration.read(name, text, taken) for name, text in zip(own, variables.values(), strict=True)
    ]
    declarations = symbols.declarations(declarations) if symbols else declarations
    names: dict[str, Symbol | Term | Notation] = {d.name: d.symbol for d in declarations}
    names |= {abbreviation.name: abbreviation for abbreviation in abbreviations}
    names |= constants
    sized = [each for each in declarations if not (symbols and symbols.is_open(each.name))]
    names |= {extent.name: extent for declaration in sized for extent in declaration.extents}
    if size := next(filter(None, (declaration.values.dimension for declaration in declarations)), None):
        names[DIMENSION] = Notation(DIMENSION, (), size)
    names |= defined_symbols(equations, names)
    try:
        declared = tuple(declaration.resolve(names) for declaration in declarations)
        # Only SymPy's conventions for reversed sums and for 0**0 call for this.
        if symbols or re.search("Sum|Product", " ".join((*define, *notation, *assume, conclusion))):
            facts = [read_formula(each, names) for each in assume]
            facts += symbols.hypotheses(declared, names) if symbols else ()
            names[KNOWN] = _plain_part(facts, declared)
        definitions = read_definitions(equations, names, declared)
        parts: list[Variable | Definition] = [*declared, *definitions]
        coverage = {
            each.symbol: (lambda _: TRUE) if symbols and symbols.is_open(each.symbol.name) else each.covers
            for each in parts
        }
        dimension = next((each.dimension for each in declared if each.dimension), None)
        statement = Statement(
            declared,
            definitions,
            tuple(read_formula(each, names) for each in assume),
            read_formula(conclusion, names, Definedness(coverage, dimension)),
            names,
        )
        statement = symbols.complete(statement) if symbols else statement
        statement.premises  # noqa: B018  # an ill-sorted declaration shows here
    except TermError as error:
        raise ClaimError(str(error)) from None
    return statement


def read_formula(formula: Formula, names: Names, definedness: Definedness | None = None) -> Term:
    if not isinstance(formula, str):
        from verify.language.reading.from_sympy.trees import read_tree

        return read_tree(formula, names, definedness)
    term = parse(formula, names)
    if term.sort != "bool":
        raise ClaimError(f"expected a statement such as `a <= b`\n  {formula}")
    return term


def name_of_key(key: Any) -> str:
    if isinstance(key, str):
        return key
    from verify.language.reading.from_sympy.completion import key_name

    return key_name(key)


def _plain_part(hypotheses: Iterable[Term], variables: Sequence[Variable]) -> Term:
    """The comparisons of numbers that hold wherever the claim applies, however any sum in it is read."""
    numbers = {variable.symbol for variable in variables if not variable.shape}
    facts = [*(fact for variable in variables for fact in variable.facts()), *hypotheses]
    parts = [part for fact in facts for part in conjuncts(fact) if part.free <= numbers]
    return make("and", *(part for part in parts if all(each.op in _PLAIN for each in subterms(part))))
