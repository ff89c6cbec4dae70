"""Terms and proof steps as the numbers that theory/Checker.v unpacks."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, TypeVar

from verify.kernel import Theorem
from verify.language.core.terms import BINDERS, FALSE, OVER_OUTCOMES, TRUE, Symbol, Term, binds, num, subterms
from verify.recheck.coq.vocabulary import KINDS, UnsupportedError, constructor

_T = TypeVar("_T")
_NOTHING, _FIRST, _BITS = 1, 2, 20

RULES = {
    "cite": "Cite",
    "assume": "Assume",
    "discharge": "Discharge",
    "modus ponens": "ModusPonens",
    "conjoin": "Conjoin",
    "conjunct": "Conjunct",
    "restate": "Restate",
    "generalize": "Generalize",
    "specialize": "Specialize",
    "instantiate": "Instantiate",
    "rewrite": "Rewrite",
    "congruence": "Congruence",
    "branches": "Branches",
    "least bound": "LeastBound",
    "induction": "Induction",
    "certificate": "Certificate",
    "integrality": "Integrality",
    "enclosure": "Enclosure",
    "mean value": "MeanValue",
    "in every outcome": "InEveryOutcome",
    "in this outcome": "InThisOutcome",
    "measurable parts": "MeasurableParts",
}
_RULE_PLACES = {rule: place for place, rule in enumerate(RULES, _FIRST)}


class Places(Generic[_T]):
    """Numbers things as they come."""

    def __init__(self) -> None:
        self.places: dict[_T, int] = {}

    def __call__(self, thing: _T) -> int:
        return self.places.setdefault(thing, len(self.places) + _FIRST)


class Table:
    """The terms of one proof. Each distinct one is a row: its shape, and the places of two earlier rows."""

    def __init__(self, shapes: Places[str], symbols: Places[Symbol]) -> None:
        self._shapes, self._symbols = shapes, symbols
        self._rows: Places[tuple[int, int, int]] = Places()
        self._known: dict[tuple[int, tuple[Symbol, ...], int], int] = {}

    def __str__(self) -> str:
        return _array([number for row in self._rows.places for number in row])

    def term(self, term: Term, indices: tuple[Symbol, ...] = (), depth: int = 0) -> int:
        """The place of a term, in which `indices` become the bound variables just outside it."""
        if term.free.isdisjoint(indices):
            indices, depth = (), 0
        key = (term.id, indices, depth)
        if key not in self._known:
            if term.op == "var" and term.data in indices:
                self._known[key] = self._row(f"Bound {depth + indices.index(term.data)}")
            else:
                args = [self.term(arg, indices, depth + binds(term.op, k)) for k, arg in enumerate(term.args)]
                self._known[key] = self._over(term, args)
        return self._known[key]

    def symbol(self, symbol: Symbol, indices: int = _NOTHING) -> int:
        return self._row(f"Var ({symbol_source(symbol, self._symbols)}) Nil", indices)

    def chain(self, places: Sequence[int], operator: str = "Pair", end: int = _NOTHING) -> int:
        for place in reversed(places):
            end = self._row(f"Op0 {operator}", place, end)
        return end

    def _row(self, shape: str, first: int = _NOTHING, second: int = _NOTHING) -> int:
        return self._rows((self._shapes(shape), first, second))

    def _over(self, term: Term, args: list[int]) -> int:
        match term.op:
            case "num":
                return self._row(f"Num (Qmake ({term.data.numerator:#x}) {term.data.denominator:#x})")
            case "bound":
                return self._row(f"Bound {term.data}")
            case "var":
                return self.symbol(term.data, self.chain(args))
            case "and":
                return self.chain(args, "And", self._row("Op0 Truth"))
            case "or":
                return self.chain(args, "Or", self._row("Op0 Falsity"))
        if term.op in BINDERS:
            limits = self.chain(args[:1], end=args[1]) if len(args) > 1 else _NOTHING
            return self._row(f"Bind {constructor(term)} Nil Nil Nil", limits, args[-1])
        shape = f"Avg {constructor(term)} Nil Nil" if term.op in OVER_OUTCOMES else f"Op0 {constructor(term)}"
        return self._row(shape, *args[:1], *([self.chain(args[1:-1], end=args[-1])] if args[1:] else []))


def symbol_source(symbol: Symbol, symbols: Places[Symbol]) -> str:
    return f"Symbol {symbols(symbol)} {KINDS[symbol.sort].constructor} {str(symbol.random).lower()}"


def pack_steps(steps: Sequence[Theorem], cited: Sequence[Theorem], table: Table) -> str:
    """The steps come after their premises. Those in `cited` are taken as known."""
    places: Places[Theorem] = Places()
    known = {theorem: position for position, theorem in enumerate(cited)}
    numbers: list[int] = []
    for step in steps:
        if step in known:
            rule, premises, details = "cite", [], [table.term(num(known[step]))]
        elif step.rule in RULES:
            rule, premises, details = step.rule, list(_premises(step)), _details(step, table)
        else:
            raise UnsupportedError(f"the Coq theory has no rule {step.rule}")
        numbers += [_RULE_PLACES[rule], *(places.places[p] for p in premises), _NOTHING, *details, _NOTHING]
        places(step)
    return _array(numbers)


def in_order(root: Theorem, leaves: Mapping[Theorem, object]) -> list[Theorem]:
    """Each theorem behind the root once, after its premises. What is behind a leaf is left out."""
    done: dict[Theorem, None] = {}
    waiting = [(root, iter(_premises(root)))]
    while waiting:
        premise = next((each for each in waiting[-1][1] if each not in done), None)
        if premise is None:
            done[waiting.pop()[0]] = None
        else:
            waiting.append((premise, iter(() if premise in leaves else _premises(premise))))
    return list(done)


def _premises(step: Theorem) -> Iterable[Theorem]:
    summands: Any = step.details
    return [fact for each in summands for fact in each.facts] if step.rule == "certificate" else step.premises


def _details(step: Theorem, table: Table) -> list[int]:
    if step.rule != "instantiate":
        return [table.term(term) for term in _detail_terms(step)]
    values: Any = step.details
    pairs = [place for s, f in values for place in (table.symbol(s), table.term(f.body, f.indices))]
    # A last pair of nothings keeps an empty list from being read as the end of the row.
    return [table.chain([*pairs, _NOTHING]), *map(table.term, sorted(step.hypotheses, key=hash))]


def _detail_terms(step: Theorem) -> Iterator[Term]:
    """What theory/Rules.v needs beside the premises. It works the conclusion out for itself."""
    result, args = step.conclusion, step.conclusion.args
    details: Any = step.details
    match step.rule:
        case "assume" | "restate":
            yield result
        case "enclosure":
            _require_enclosable(step)
            yield result
        case "discharge" | "congruence":
            yield args[0]
        case "conjunct":
            yield num(details[0] % len(step.premises[0].conclusion.args))
        case "generalize":
            yield from (details[0](), args[0])
        case "specialize":
            yield details[0]
        case "branches":
            yield args[0].args[1].args[0]
        case "least bound":
            yield from (details[0](), details[1](), args[0].args[0], args[1])
        case "induction":
            from_start, invariant = args[0].args
            yield from (details[0](), from_start.args[0], invariant)
        case "certificate":
            yield from (term for s in details for term in (s.multiplier, s.square, num(len(s.facts))))
        case "integrality":
            yield args[0].args[1]
        case "mean value":
            yield from (details[1](), details[0], *args[0].args, TRUE if args[0].op == "lt" else FALSE)
        case "measurable parts":
            yield from (*args[1].args, *args[0].args)


def _require_enclosable(step: Theorem) -> None:
    bounded = {part for bound in step.premises for part in subterms(bound.conclusion)}
    for part in subterms(step.conclusion):
        if part.op == "gamma" and part not in bounded and (part.free or part.args[0].sort != "int"):
            raise UnsupportedError("the Coq theory has numerical bounds for gamma only at integers")


def _array(numbers: list[int]) -> str:
    if max(numbers, default=0) >> _BITS:
        raise UnsupportedError(f"the proof has more than {1 << _BITS:,} steps or terms")
    padded = numbers + [_NOTHING] * (-len(numbers) % 3)
    triples = zip(padded[::3], padded[1::3], padded[2::3], strict=True)
    words = [f"{a | b << _BITS | c << 2 * _BITS}" for a, b, c in triples]
    lines = ("; ".join(words[start : start + 6]) for start in range(0, len(words), 6))
    return "[|\n" + textwrap.indent(";\n".join(lines), "  ") + "\n| 0 |]%uint63"
