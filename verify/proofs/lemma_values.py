"""Reading the values at which a lemma or a definition is used."""

import re

from verify.language.core.binding import Family
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, make
from verify.language.reading.claims import Instance
from verify.language.reading.parser import parse
from verify.proofs.scope import Scope


def values_of(instance: Instance, statement: Statement, scope: Scope) -> dict[str, Family]:
    """A variable without a value takes whatever has its name here."""
    symbols = {symbol.name: symbol for symbol in statement.symbols}
    if unknown := sorted(instance.values.keys() - symbols.keys()):
        raise ClaimError(f"{instance.claim.id} has no variable {unknown[0]}; it has {', '.join(symbols)}")
    dimension = statement.dimension.free if statement.dimension else frozenset()
    values = {}
    for name, symbol in symbols.items():
        if name in instance.values or (name in scope.names and symbol not in dimension):
            try:
                values[name] = family(instance.values.get(name, name), symbol, scope)
            except ClaimError as error:
                raise ClaimError(f"the value of {name} in {instance.claim.id}: {error}") from None
    return values


def family(text: str, symbol: Symbol, scope: Scope) -> Family:
    """A value; for a sequence, `t, i: body` or the name of another sequence."""
    written = re.fullmatch(r"\s*(\w+(?:\s*,\s*\w+)*)\s*:(.*)", text, re.DOTALL)
    names = [name.strip() for name in written[1].split(",")] if written else []
    if not written and symbol.arity:
        names = [f"index_{k}" for k in range(symbol.arity)]
        text = f"{text}[{', '.join(names)}]"
    if len(names) != symbol.arity:
        raise ClaimError(f"it takes {symbol.arity} indices; write a sequence as `t: body`")
    indices = tuple(Symbol(f"{name}#argument", "int") for name in names)
    body = parse(written[2] if written else text, {**scope.names, **dict(zip(names, indices, strict=True))})
    return Family(
        indices, make("zero") if symbol.sort == "vector" and body.op == "num" and not body.data else body
    )
