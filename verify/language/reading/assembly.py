"""The texts of one claim, read together into a statement."""

from collections.abc import Mapping, Sequence

from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, TermError
from verify.language.reading.declarations import Declaration
from verify.language.reading.parser import DIMENSION, Names, Notation, parse
from verify.language.reading.recurrences import Equation, defined_symbols, read_definitions


def read_statement(
    variables: Mapping[str, str],
    define: Sequence[str],
    notation: Sequence[str],
    assume: Sequence[str],
    conclusion: str,
    constants: Mapping[str, Term],
) -> Statement:
    equations = [Equation.read(text) for text in define]
    abbreviations = [Notation.read(text) for text in notation]
    taken = [*variables, *constants, *(n.name for n in abbreviations), *{e.name for e in equations}]
    if twice := sorted({name for name in taken if taken.count(name) > 1}):
        raise ClaimError(f"{twice[0]} is introduced twice")
    declarations = [Declaration.read(name, text, taken) for name, text in variables.items()]
    names: dict[str, Symbol | Term | Notation] = {d.name: d.symbol for d in declarations}
    names |= {abbreviation.name: abbreviation for abbreviation in abbreviations}
    names |= constants
    names |= {extent.name: extent for declaration in declarations for extent in declaration.extents}
    if size := next(filter(None, (declaration.values.dimension for declaration in declarations)), None):
        names[DIMENSION] = Notation(DIMENSION, (), size)
    names |= defined_symbols(equations, names)
    try:
        declared = tuple(declaration.resolve(names) for declaration in declarations)
        statement = Statement(
            declared,
            read_definitions(equations, names, declared),
            tuple(_formula(text, names) for text in assume),
            _formula(conclusion, names),
            names,
        )
        statement.premises  # noqa: B018  # an ill-sorted declaration shows here
    except TermError as error:
        raise ClaimError(str(error)) from None
    return statement


def _formula(text: str, names: Names) -> Term:
    term = parse(text, names)
    if term.sort != "bool":
        raise ClaimError(f"expected a statement such as `a <= b`\n  {text}")
    return term
