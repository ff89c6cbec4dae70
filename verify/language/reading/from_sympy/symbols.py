"""The free symbols of SymPy formulas, and the sets of values that their assumptions give."""

from __future__ import annotations

import re
import sys
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.core.facts import InconsistentAssumptions

from verify.language.core.errors import ClaimError, printable
from verify.language.core.terms import ONE, ZERO, Term, make, num
from verify.language.reading.limits import Budget
from verify.language.reading.spelling import spelling_in, spelt_out
from verify.language.reading.tokens import is_name

# The strongest first. Whatever else a symbol assumes must follow from those of these that it has.
_SIGNS = ("positive", "negative", "nonnegative", "nonpositive")
_UNDERSTOOD = (*_SIGNS, "integer", "noninteger", "nonzero", "even", "odd")


def is_from_stats(node: Any, name: str) -> bool:
    """Without importing sympy.stats, which is slow."""
    module = sys.modules.get("sympy.stats.rv" if name == "RandomSymbol" else "sympy.stats")
    return type(node) is getattr(module, name, None)


def shown(node: Any) -> str:
    """For messages only."""
    text = printable(str(node))
    return text if len(text) <= 80 else f"{text[:77]}..."


def name_of(node: Any) -> str:
    r"""Names such as \eta and x_{1} are usual in notebooks."""
    name = re.sub(r"^\\|(?<=_)\\?\{\\?(\w+)\}$", r"\1", node.name)
    if not is_name(name):
        raise ClaimError(f"the symbol {shown(node.name)} cannot be named so; use letters, digits and _")
    return name


@dataclass(frozen=True)
class Unknown:
    """A free Symbol, IndexedBase or RandomSymbol."""

    node: Any
    name: str
    arity: int
    random: bool
    assumed: tuple[str, ...]  # of `_UNDERSTOOD`
    says_real: bool

    @staticmethod
    def of(node: Any, arity: int, declared: Collection[str]) -> Unknown:
        random = is_from_stats(node, "RandomSymbol")
        if random and node.pspace.args:
            advice = "use RandomSymbol(Symbol(...)), which stands for any, and assume its moments"
            raise ClaimError(f"{shown(node)} has a distribution, and those are not supported; {advice}")
        name = name_of(node)
        facts = (node.symbol if random else node).assumptions0
        try:
            real = sympy.Symbol(name, **{"real": True, **facts})
        except InconsistentAssumptions:
            real = None
        if real is None or not real.is_real or (facts.get("complex") and "real" not in facts):
            raise ClaimError(f"the symbol {name} is not real, and only real numbers are supported")
        assumed = tuple(word for word in _UNDERSTOOD if real.assumptions0.get(word))
        implied = sympy.Symbol(name, real=True, **dict.fromkeys(assumed, True)).assumptions0
        if lost := sorted((word, value) for word, value in facts.items() if implied.get(word) != value):
            word, value = max(lost, key=lambda fact: len(sympy.Symbol(name, **dict([fact])).assumptions0))
            raise ClaimError(f"the symbol {name} assumes {word}={value}, which no set of values here can say")
        return Unknown(node, spelling_in(name, declared) or name, arity, random, assumed, "real" in facts)

    @property
    def sign(self) -> str:
        return next((word for word in _SIGNS if word in self.assumed), "")

    @property
    def values(self) -> str:
        """Its set, as far as a declaration can say it. The ranges of the indices come later."""
        if "integer" in self.assumed:
            limit = dict(zip(_SIGNS, (">= 1", "<= -1", ">= 0", "<= 0"), strict=True)).get(self.sign, "")
            text = f"integer {limit}".strip()
        else:
            text = self.sign or "real"
        return "random " * self.random + "sequence[1] of " * self.arity + text

    def conditions(self, value: Term) -> list[Term]:
        """All that the assumptions say of a value."""
        assumed, found = self.assumed, []
        if "nonnegative" in assumed:
            found.append(make("lt" if "positive" in assumed else "le", ZERO, value, hint=">"))
        if "nonpositive" in assumed:
            found.append(make("lt" if "negative" in assumed else "le", value, ZERO))
        if "nonzero" in assumed and not (self.sign or "odd" in assumed or "noninteger" in assumed):
            found.append(make("not", make("eq", value, ZERO)))
        whole = make("eq", make("floor", value), value)
        if "noninteger" in assumed or ("integer" in assumed and value.sort != "int"):
            found.append(whole if "integer" in assumed else make("not", whole))
        if "even" in assumed or "odd" in assumed:
            rest = make("sub", value, make("mul", num(2), make("floor", make("div", value, num(2)))))
            found.append(make("eq", rest, ONE if "odd" in assumed else ZERO))
        return found


def unknowns(formulas: Iterable[Any], declared: Collection[str]) -> list[Unknown]:
    """In the order of their names. `declared` holds the names that the claim's text introduces."""
    arities: dict[Any, int] = {}
    for formula in formulas:
        for node, arity in _free(formula, frozenset(), Budget()):
            if arity and arities.get(node, 0) not in (0, arity):
                raise ClaimError(f"{shown(node)} takes different numbers of indices")
            arities[node] = arity or arities.get(node, 0)
    found: dict[str, Unknown] = {}
    for node, arity in arities.items():
        unknown = Unknown.of(node, arity, declared)
        if found.setdefault(spelt_out(unknown.name), unknown) is not unknown:
            cause = "SymPy keeps apart symbols with other assumptions, kinds or spellings"
            raise ClaimError(
                f"two different symbols are named {unknown.name}: {cause}. Use one, or rename one"
            )
    return sorted(found.values(), key=lambda unknown: unknown.name)


def _free(node: Any, bound: frozenset[Any], budget: Budget) -> Iterator[tuple[Any, int]]:
    if problem := budget.enter():
        raise ClaimError(problem)
    kind = type(node)
    if node in bound:
        pass
    elif kind in (sympy.Symbol, sympy.Dummy, sympy.IndexedBase) or is_from_stats(node, "RandomSymbol"):
        yield node, 0
    elif kind is sympy.Indexed:
        yield node.base, node.rank
        for index in node.indices:
            yield from _free(index, bound, budget)
    elif kind in (sympy.Sum, sympy.Product):
        for index, *ends in reversed(node.limits):
            for end in ends:
                yield from _free(end, bound, budget)
            bound |= {index}
        yield from _free(node.function, bound, budget)
    else:
        for part in node.args:
            if isinstance(part, sympy.Basic):
                yield from _free(part, bound, budget)
    budget.depth -= 1
