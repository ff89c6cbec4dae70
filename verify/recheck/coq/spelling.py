"""A term in plain Coq. Coq rejects a statement unless it is what theory/Plain.v reads in the formula."""

import re
from dataclasses import dataclass, replace
from functools import cache

from verify.language.core.binding import assign, body_at, written_name
from verify.language.core.statement import Statement
from verify.language.core.terms import NUMBERS, OVER_OUTCOMES, Symbol, Term, subterms
from verify.language.writing.folding import Pattern, patterns
from verify.recheck.coq.names import identifier
from verify.recheck.coq.vocabulary import FUNCTIONS, KINDS, constructor

# Coq's levels of precedence.
_ATOM, _CALL, _POWER, _MINUS, _PRODUCT, _SUM, _RELATION = 0, 10, 30, 35, 40, 50, 70
_NOT, _AND, _OR, _BINDER = 75, 80, 85, 200
_INFIX = {"add": ("+", _SUM), "sub": ("-", _SUM), "mul": ("*", _PRODUCT), "div": ("/", _PRODUCT)}
_ORDERS = {"le": "<=", "lt": "<"}
_RANGED = {"sum": "Sum", "prod": "Product", "maxover": "Maximum", "minover": "Minimum"}
_LARGEST_EXPONENT = 64


@dataclass(frozen=True)
class _Place:
    """Where a term stands: the names bound around it, and the scope in which Coq reads `+` there."""

    bound: tuple[str, ...] = ()
    scope: str = "R"
    typed: bool = False  # a function's type gives this argument its scope


class Speller:
    """Spells the terms of one statement, and collects the notation that they use in `definitions`."""

    def __init__(self, statement: Statement, symbols: list[Symbol]) -> None:
        self._statement = statement
        self._taken: set[str] = set()
        self._defining: set[str] = set()
        self.names = {symbol: self.take(written_name(symbol)) for symbol in symbols}
        self._notation = {self.take(each.notation.name): each for each in patterns(statement.names)}
        self.V, self.Omega, self._omega = map(self.take, ("Rd", "Ω", "ω"))
        self.definitions: dict[str, str] = {}

    def take(self, wanted: str) -> str:
        name = identifier(wanted, self._taken)
        self._taken.add(name)
        return name

    def formula(self, term: Term) -> str:
        return self._show(term, _Place(), _BINDER)

    def conjuncts(self, term: Term) -> list[str]:
        return [self._show(part, _Place(), _AND - 1) for part in _said(term.args)]

    def _show(self, term: Term, place: _Place, level: int, wanted: str = "") -> str:
        """With parentheses if it binds less tightly than `level`. A number is `wanted` in "R" or in "Z"."""
        scope = wanted if wanted and term.op == "num" else _scope(term)
        delimited = False
        if wanted and scope != wanted and term.sort in NUMBERS:
            conversion = "IZR" if wanted == "R" else "floor"
            text, own = _call(conversion, self._show(term, replace(place, typed=True), _ATOM))
        elif folded := self._folded(term, place):
            text, own = folded
        else:
            delimited = _is_notation(term) and scope != place.scope and (scope == "V" or not place.typed)
            text, own = self._bare(term, _Place(place.bound, scope if delimited else place.scope))
        if delimited:
            return f"{text}%{scope}" if own == _ATOM else f"({text})%{scope}"
        return text if own <= level else f"({text})"

    def _bare(self, term: Term, place: _Place) -> tuple[str, int]:
        op, args, typed = term.op, term.args, replace(place, typed=True)
        if term.sort == "bool" and op not in FUNCTIONS and op not in ("integrable", "measurable"):
            return self._logical(term, place)
        scope = _scope(term)
        match op:
            case "num" if term.sort == "int":
                return str(term.data), _ATOM if term.data >= 0 else _MINUS
            case "num":
                return f"{term.data.numerator} / {term.data.denominator}", _PRODUCT
            case "var":
                indices = [self._show(arg, place, _ATOM, "Z") for arg in args]
                return _call(self.names[term.data], *indices, *[self._omega] * term.data.random)
            case "add" | "sub" | "mul" | "div":
                sign, level = _INFIX[op]
                left, right = args[::-1] if constructor(term) == "ScaleRight" else args
                sides = (
                    self._operand(left, place, level, scope),
                    self._operand(right, place, level - 1, scope),
                )
                return f" {sign} ".join(sides), level
            case "neg":
                return f"- {self._operand(args[0], place, _POWER, scope)}", _MINUS
            case "pow" if _is_notation(term):
                return f"{self._show(args[0], typed, _POWER - 1, 'R')} ^ {args[1].data}", _POWER
            case "abs" | "min" | "max" if scope == "Z":
                return _call(f"Z.{op}", *(self._show(arg, typed, _ATOM) for arg in args))
            case "ite":
                return _call(
                    "If",
                    self._show(args[0], place, _ATOM),
                    *(self._show(a, place, _ATOM, scope) for a in args[1:]),
                )
        if op in _RANGED:
            index, body, inside = self._enter(term, place)
            function = f"(fun {index} => {self._show(body, inside, _BINDER, scope)})"
            limits = [self._show(limit, typed, _ATOM, "Z") for limit in args[:2]]
            return _call("Vector" * (scope == "V") + _RANGED[op], *limits, function)
        if op in OVER_OUTCOMES:
            name = "Vector" * (scope == "V") + {"expect": "E", "given": "E_given"}.get(op, op)
            time = [self._show(arg, typed, _ATOM, "Z") for arg in args[1:]]
            return _call(name, self._of_outcome(args[0], place), *time, *[self._omega] * (op == "given"))
        text = re.sub(r"\{(\w)(\d?)\}", lambda slot: self._slot(slot, args, typed), FUNCTIONS[op].spelling)
        return text, _CALL if args or op == "dimension" else _ATOM

    def _of_outcome(self, term: Term, place: _Place) -> str:
        text = self._show(term, place, _BINDER, "R")
        if term.op != "var" or term.sort == "int" or not term.data.random or any(i.random for i in term.args):
            return f"(fun {self._omega} : {self.Omega} => {text})"
        variable = text.removesuffix(f" {self._omega}")
        return f"({variable})" if term.args else variable

    def _slot(self, slot: re.Match[str], args: tuple[Term, ...], place: _Place) -> str:
        if slot[1] == "V":
            return self.V
        arg = args[int(slot[2])]
        text = self._show(arg, place, _ATOM, slot[1] if slot[1] in "RZ" else "")
        return f"(contains {text})" if slot[1] == "S" and arg.sort == "domain" else text

    def _operand(self, term: Term, place: _Place, level: int, scope: str) -> str:
        if scope != "V":
            return self._show(term, replace(place, typed=True), level, scope)
        return self._show(term, place if term.sort == "vector" else _Place(place.bound), level, "R")

    def _logical(self, term: Term, place: _Place) -> tuple[str, int]:
        op, args, typed = term.op, term.args, replace(place, typed=True)
        match op:
            case "le" | "lt" | "and" if chain := _chain(term):
                sides = [chain[0].args[0], *(link.args[1] for link in chain)]
                first, *rest = (self._show(side, typed, _RELATION - 1, _scope(term)) for side in sides)
                return first + "".join(
                    f" {_ORDERS[c.op]} {s}" for c, s in zip(chain, rest, strict=True)
                ), _RELATION
            case "eq" | "not" if (equation := term if op == "eq" else args[0]).op == "eq":
                left, right = (self._show(a, place, _RELATION - 1, _scope(equation)) for a in equation.args)
                return f"{left} {'=' if op == 'eq' else '<>'} {right}", _RELATION
            case "not":
                return f"~ {self._show(args[0], place, _CALL)}", _NOT
            case "implies":
                return f"{self._show(args[0], place, _OR)} -> {self._show(args[1], place, _BINDER)}", _BINDER
            case "forall":
                index, body, inside = self._enter(term, place)
                return f"forall {index} : Z, {self._show(body, inside, _BINDER)}", _BINDER
            case "surely":
                return f"forall {self._omega} : {self.Omega}, {self._show(args[0], place, _BINDER)}", _BINDER
        sign, level, parts = (" /\\ ", _AND, _said(args)) if op == "and" else (" \\/ ", _OR, args)
        if not parts:
            return str(op == "and"), _ATOM
        return sign.join(self._show(part, place, level - 1) for part in parts), level

    def _enter(self, binder: Term, place: _Place) -> tuple[str, Term, _Place]:
        index = identifier(binder.hint or "k", self._taken | {*place.bound})
        symbol = Symbol(f"{index}#bound", "int")
        self.names[symbol] = index
        return index, body_at(binder, symbol()), _Place((index, *place.bound), place.scope)

    def _folded(self, term: Term, place: _Place) -> tuple[str, int] | None:
        for name, pattern in self._notation.items():
            arguments = (
                pattern.arguments_in(term, self._statement.names) if name not in self._defining else None
            )
            if arguments is not None and _unfolds_to(pattern, arguments, term):
                if name not in self.definitions:
                    self._define(name, pattern)
                shown = [self._show(argument, replace(place, typed=False), _ATOM) for argument in arguments]
                return _call(name, *shown, *[self._omega] * pattern.body.random)
        return None

    def _define(self, name: str, pattern: Pattern) -> None:
        bound: list[str] = []
        for hole in pattern.holes:
            bound.append(identifier(written_name(hole), self._taken | {*bound}))
        outer, self.names = self.names, self.names | dict(zip(pattern.holes, bound, strict=True))
        self._defining.add(name)
        body = self._show(pattern.body, _Place(tuple(bound)), _BINDER)
        self._defining.remove(name)
        binders = [f"({self.names[hole]} : {type_of(hole, self.V, self.Omega)})" for hole in pattern.holes]
        binders += [f"({self._omega} : {self.Omega})"] * pattern.body.random
        self.definitions[name] = f"fun {' '.join(binders)} => {body}" if binders else body
        self.names = outer


def type_of(symbol: Symbol, V: str, Omega: str) -> str:
    return " -> ".join([*["Z"] * symbol.arity, *[Omega] * symbol.random, KINDS[symbol.sort].type.format(V=V)])


def _unfolds_to(pattern: Pattern, arguments: list[Term], term: Term) -> bool:
    """Whether Coq gets back to the term's own spelling just by putting the arguments in."""
    holes = {hole() for hole in pattern.holes}
    return (
        all(
            arg.sort == hole.sort != "bool" and not arg.random
            for arg, hole in zip(arguments, pattern.holes, strict=True)
        )
        and all(_scope(arg) == "Z" for arg in arguments if arg.sort == "int")
        and not any(part.op == "pow" and part.args[1] in holes for part in subterms(pattern.body))
        and not _says_nothing(term)
        and assign(pattern.body, dict(zip(pattern.holes, arguments, strict=True))) == term
    )


@cache
def _scope(term: Term) -> str:
    """Where the term's own operator is read. Integers stay in Z, but their sums and powers are real."""
    if term.sort == "vector":
        return "V"
    if term.op == "and":
        return _scope(term.args[0]) if _chain(term) else "R"
    if term.op in ("add", "sub", "mul", "neg", "abs", "min", "max", "ite", "le", "lt", "eq"):
        return "Z" if all(_scope(arg) == "Z" for arg in term.args[term.op == "ite" :]) else "R"
    return "Z" if term.sort == "int" and term.op not in ("pow", *_RANGED) else "R"


def _is_notation(term: Term) -> bool:
    if term.op == "pow":
        exponent = term.args[1]
        return (
            exponent.op == "num" and exponent.sort == "int" and bool(0 < exponent.data <= _LARGEST_EXPONENT)
        )
    return term.op in ("num", "neg", *_INFIX) or bool(_chain(term))


def _chain(term: Term) -> tuple[Term, ...]:
    """The comparisons of `a <= b` or of `a <= b < c`."""
    if term.op == "and" and len(term.args) == 2 and all(arg.op in _ORDERS for arg in term.args):
        first, second = term.args
        return term.args if first.args[1] == second.args[0] and _scope(first) == _scope(second) else ()
    return (term,) if term.op in _ORDERS else ()


def _says_nothing(term: Term) -> bool:
    return term.op == "and" and all(map(_says_nothing, term.args))


def _said(conjuncts: tuple[Term, ...]) -> tuple[Term, ...]:
    while len(conjuncts) > 1 and _says_nothing(conjuncts[-1]):
        conjuncts = conjuncts[:-1]
    return conjuncts


def _call(name: str, *arguments: str) -> tuple[str, int]:
    return " ".join((name, *arguments)), _CALL if arguments else _ATOM
