"""What a claim's SymPy symbols add to it: variables, the ranges of sequences, hypotheses and notes."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy

from verify.language.core.binding import for_range, open_binder
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import BINDERS, NUMBERS, Symbol, Term
from verify.language.core.variables import Variable
from verify.language.reading.declarations import Declaration
from verify.language.reading.from_sympy.symbols import name_of, unknowns
from verify.language.reading.from_sympy.trees import decimal, require_tree
from verify.language.reading.known import Known
from verify.language.reading.linear import Linear, extreme
from verify.language.reading.parser import Names, Notation, expand, known_in


class Symbols:
    """`keys` are those of `variables`, and `declared` all names that the claim's text introduces."""

    def __init__(self, formulas: Sequence[Any], keys: Collection[Any], declared: Collection[str]) -> None:
        for formula in formulas:
            require_tree(formula)
        nodes = _nodes(formulas)
        self._floats = sorted({decimal(each) for each in nodes if type(each) is sympy.Float})
        self._looped = {
            v for each in nodes if type(each) in (sympy.Sum, sympy.Product) for v in each.variables
        }
        self.unknowns = unknowns([*formulas, *(key for key in keys if not isinstance(key, str))], declared)
        self._own = {each.name: each for each in self.unknowns if each.name not in declared}

    def declarations(self, given: Sequence[Declaration]) -> list[Declaration]:
        """Those given, as integers where their symbols are, and one for each other symbol."""
        whole = {each.name for each in self.unknowns if "integer" in each.assumed}
        given = [
            replace(d, values=replace(d.values, sort="int"))
            if d.name in whole and d.values.sort == "real"
            else d
            for d in given
        ]
        own = [Declaration.read(each.name, each.values, ()) for each in self._own.values()]
        return [*(d for d in own if not d.values.shape), *given, *(d for d in own if d.values.shape)]

    def is_open(self, name: str) -> bool:
        """Whether it is a sequence whose ranges are still to be found."""
        return name in self._own and self._own[name].arity > 0

    def hypotheses(self, variables: Sequence[Variable], names: Names) -> Iterator[Term]:
        """What the assumptions say beyond the declarations."""
        shapes = {variable.symbol: variable.shape for variable in variables}
        declared = Known().and_also(fact for variable in variables for fact in variable.facts())
        for unknown in (each for each in self.unknowns if each.assumed):
            meaning = names[unknown.name]
            shape = shapes.get(meaning, ()) if isinstance(meaning, Symbol) else ()
            indices = [Symbol(f"{'tijk'[min(k, 3)]}#declared{k}", "int") for k in range(len(shape))]
            if unknown.arity and not shape:
                raise ClaimError(f"{unknown.name} is defined, so its IndexedBase cannot have assumptions")
            value = _value(meaning, indices, names)
            if value.sort not in NUMBERS:
                raise ClaimError(f"{unknown.name} is a number in SymPy, but is declared as something else")
            known = declared.and_also(_entry_facts(variables, value))
            for fact in unknown.conditions(value):
                if fact.op not in ("le", "lt") or not known.at_most(*fact.args, strictly=fact.op == "lt"):
                    for index, limits in reversed(list(zip(indices, shape, strict=True))):
                        fact = for_range(index, *limits, fact)
                    yield fact

    def complete(self, statement: Statement) -> Statement:
        variables = [
            self._with_ranges(v, statement) if self.is_open(v.symbol.name) else v for v in statement.variables
        ]
        hypotheses = (*self.hypotheses(variables, statement.names), *statement.hypotheses)
        return replace(
            statement, variables=tuple(variables), hypotheses=hypotheses, notes=tuple(self._notes())
        )

    def _with_ranges(self, variable: Variable, statement: Statement) -> Variable:
        """From the least to the greatest index that the formulas read."""
        symbol = variable.symbol
        advice = f'declare it, as in variables={{"{symbol.name}": "sequence[n] of real"}}'
        others = [fact for other in statement.variables if other is not variable for fact in other.facts()]
        others += [clause.fact for definition in statement.definitions for clause in definition.clauses]
        reads = [
            corners
            for formula in (*statement.hypotheses, statement.conclusion)
            for corners in _reads(formula, symbol, frozenset(statement.symbols))
        ]
        if (
            not reads
            or any(symbol in fact.free for fact in others)
            or any(None in corners for corners in reads)
        ):
            raise ClaimError(f"the indices of {symbol.name} do not show from the sums that read it; {advice}")
        known, shape = known_in(statement.names), []
        for ends in zip(*reads, strict=True):
            lows, highs = ([end[side].term() for end in ends if end] for side in (0, 1))
            if any(end.random or any(s.arity for s in end.free) for end in (*lows, *highs)):
                raise ClaimError(f"the indices of {symbol.name} depend on other entries; {advice}")
            shape.append(
                (extreme("min", known.extremes("min", lows)), extreme("max", known.extremes("max", highs)))
            )
        return replace(variable, shape=tuple(shape))

    def _notes(self) -> Iterator[str]:
        if bare := [name for name, each in self._own.items() if not each.says_real]:
            subject = f"{bare[0]} is" if len(bare) == 1 else f"{', '.join(bare)} are"
            yield f"{subject} taken as real, for want of assumptions."
        for name in (name for name, each in self._own.items() if each.node in self._looped):
            yield f"Outside its Sum or Product, {name} is one number, and does not run over every index."
        if self._floats:
            yield f"Floats are read as the exact decimals {', '.join(self._floats)}."


def key_name(key: Any) -> str:
    """Of a key of `variables`."""
    if not isinstance(key, sympy.Basic) or not hasattr(key, "name") or isinstance(key, sympy.Indexed):
        raise ClaimError("a key of variables is a name, a Symbol or an IndexedBase")
    return name_of(key)


def _nodes(formulas: Sequence[Any]) -> set[Any]:
    seen, waiting = set(formulas), list(formulas)
    while waiting:
        fresh = {part for part in waiting.pop().args if isinstance(part, sympy.Basic)} - seen
        seen |= fresh
        waiting += fresh
    return seen


def _value(meaning: Symbol | Term | Notation, indices: Sequence[Symbol], names: Names) -> Term:
    if isinstance(meaning, Notation):
        return expand(meaning, [], names)
    return meaning(*(index() for index in indices)) if isinstance(meaning, Symbol) else meaning


def _entry_facts(variables: Sequence[Variable], value: Term) -> list[Term]:
    return [fact for each in variables if each.symbol == value.data for fact in each.interval.facts(value)]


_Span = tuple[Linear, Linear] | None  # the least and the greatest value of an index, if they show


def _reads(term: Term, symbol: Symbol, taken: frozenset[Symbol]) -> Iterator[list[_Span]]:
    if symbol not in term.free:
        return
    args = term.args
    if term.op in BINDERS:
        opened = open_binder(term, taken)
        for spans in _reads(opened.body, symbol, taken | {opened.index}):
            yield [_over(span, opened.index, opened.low, opened.high) for span in spans]
        args = tuple(filter(None, (opened.low, opened.high)))
    elif term.data == symbol:
        yield [(Linear.of(index), Linear.of(index)) for index in args]
    for arg in args:
        yield from _reads(arg, symbol, taken)


def _over(span: _Span, index: Symbol, low: Term | None, high: Term | None) -> _Span:
    if span is None:
        return None
    ends = []
    for form, (rising, falling) in zip(span, ((low, high), (high, low)), strict=True):
        slope = form.slope(index)
        end = rising if slope and slope > 0 else falling
        if slope is None or (slope and end is None):
            return None
        ends.append(form.at(index, Linear.of(end)) if slope and end else form)
    return ends[0], ends[1]
