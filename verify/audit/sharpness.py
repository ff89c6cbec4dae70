"""A claim that a constant cannot be improved, for where no single instance attains it."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from verify.audit.values import Number
from verify.language.core.errors import ClaimError
from verify.language.core.terms import NUMBERS, Symbol, Term, fits
from verify.language.reading.claims import Claim, Place
from verify.language.reading.parser import Names, Notation, parse
from verify.language.writing.printing import to_text

__all__ = ["Sharpness", "sharpness"]


@dataclass(frozen=True, eq=False)
class Sharpness(Claim):
    """Made by `sharpness`: `of` is false for every value of `constant` just beyond `limit`."""

    of: Claim = field(kw_only=True)
    constant: str = field(kw_only=True)
    limit: str = field(kw_only=True)


def sharpness(
    id: str, claim: Claim, constant: str, *, at: Mapping[str, str], reach: str = "1", **details: Any
) -> Sharpness:
    """For each value better than the constant's best by less than `reach`, `claim` fails `at` an instance.

    `at` gives every variable in terms of that value, which has the name that `claim` writes for the
    constant: `{"T": "ceil(1/(1 - c))", "a[t]": "1"}`. Once this is proved, the constant is sharp.
    """
    named = {each.id: (name, each) for name, each in claim.named_constants.items()}
    if constant not in named:
        raise ClaimError(f"{id}: {claim.id} names no constant {constant}")
    if Number.read(reach, "down").low <= 0:
        raise ClaimError(f"{id}: the reach must be positive")
    name, chosen = named[constant]
    limit = chosen.best or chosen.default
    # The ends are constants, which are read by themselves: in the claim, `e` or `pi` may be a variable.
    taken = claim.statement().names
    near, far = (_unused(f"{name}_{word}", taken) for word in ("limit", "reach"))
    ends = {near: limit, far: f"({limit}) {'-' if chosen.improves == 'down' else '+'} ({reach})"}
    value = {name: f"({far}, {near})" if chosen.improves == "down" else f"({near}, {far})"}
    parts = claim.parts()
    written = [claim.claim, *(each for part in parts for each in (*part.assume, *part.variables))]
    if not all(isinstance(each, str) for each in written):
        raise ClaimError(f"{id}: sharpness takes a claim that is written as text, not in SymPy")
    variables = {key: text for part in parts for key, text in part.variables.items()}
    constants = {key: each for part in parts for key, each in part.constants.items() if key != name}
    define, notation, assume = (
        list(dict.fromkeys(text for part in parts for text in getattr(part, kind)))
        for kind in ("define", "notation", "assume")
    )
    fixed = {key: each if isinstance(each, str) else each.default for key, each in constants.items()}
    shared: dict[str, Any] = {"define": define, "constants": fixed | ends, "place": _caller()}
    general = Claim(id, claim.claim, variables=variables | value, notation=notation, **shared).statement()
    declared = [variable for variable in general.variables if variable.symbol.name != name]
    instance = [f"{left} = {right}" for left, right in at.items()]
    if sorted(Notation.read(text).name for text in instance) != sorted(variables):
        raise ClaimError(f"{id}: `at` must give each of {', '.join(variables)} once, and nothing else")
    if any(variable.symbol.random or variable.symbol.sort not in NUMBERS for variable in declared):
        raise ClaimError(f"{id}: an instance can be written only for numbers and sequences of numbers")
    facts = [fact for variable in declared for fact in variable.facts()]
    # An instance has a value at every index, but a hypothesis that reads beyond a sequence is not met.
    for text in assume:
        alone = Claim(id, text, variables=variables | value, notation=notation, **shared).statement()
        facts += alone.obligations
    met = [*(_spelt(id, fact, general.names) for fact in facts), *assume]
    conclusion = " and ".join([*(f"({text})" for text in met), f"not ({claim.claim})"])
    result = Sharpness(
        id,
        conclusion,
        variables=value,
        notation=[*instance, *notation],
        of=claim,
        constant=constant,
        limit=limit,
        **shared,
        **{"title": f"The constant {constant} cannot be improved beyond {limit}", **details},
    )
    for symbol in (variable.symbol for variable in declared):
        index = _unused("index", taken)
        entry = symbol.name + f"[{index}]" * symbol.arity
        names = {**result.statement().names, index: Symbol(index, "int")}
        if not fits(parse(entry, names).sort, symbol.sort):
            raise ClaimError(f"{id}: {symbol.name} must be an integer; use floor(...) or ceil(...)")
    return result


def _unused(name: str, taken: Names) -> str:
    return _unused(f"{name}_", taken) if name in taken else name


def _spelt(id: str, fact: Term, names: Names) -> str:
    """Text that reads back as this very fact among these names."""
    text = to_text(fact, {name: each for name, each in names.items() if isinstance(each, Symbol)})
    with suppress(ClaimError):
        if parse(text, names) == fact:
            return text
    raise ClaimError(f"{id}: `{text}` would be misread here; rename the variable that hides a built-in name")


def _caller() -> Place:
    frame = sys._getframe(2)
    return Place(frame.f_code.co_filename, frame.f_lineno)
