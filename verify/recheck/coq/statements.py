"""A statement in plain Coq. Coq rejects it unless it is what theory/Plain.v reads in the formula."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

from verify.language.core.binding import written_name
from verify.language.core.statement import Statement
from verify.language.core.terms import NUMBERS, OVER_OUTCOMES, Symbol, Term, make, subterms
from verify.recheck.coq.layout import wrapped
from verify.recheck.coq.names import comment, identifier
from verify.recheck.coq.vocabulary import FUNCTIONS, KINDS, constructor

_ATOM, _CALL, _POWER, _MINUS, _PRODUCT, _SUM, _RELATION = 0, 10, 30, 35, 40, 50, 70
_NOT, _AND, _OR, _BINDER = 75, 80, 85, 200
_INFIX = {"add": ("+", _SUM), "sub": ("-", _SUM), "mul": ("*", _PRODUCT), "div": ("/", _PRODUCT)}
_ORDERS = {"le": "<=", "lt": "<"}
_RANGED = {"sum": "Sum", "prod": "Product", "maxover": "Maximum", "minover": "Minimum"}
_LARGEST_EXPONENT = 64


@dataclass(frozen=True)
class _Place:
    """Where a term stands: the bound names, innermost first, and the scope in which Coq reads `+` there."""

    bound: tuple[str, ...] = ()
    scope: str = "R"
    typed: bool = False  # a function's type gives this argument its scope


class PlainStatement:
    def __init__(self, statement: Statement, formula: Term) -> None:
        self._statement, self._formula = statement, formula
        self._taken: set[str] = set()
        self.symbols = [*statement.symbols, *sorted(formula.free - {*statement.symbols}, key=repr)]
        self._names = {symbol: self._take(written_name(symbol)) for symbol in self.symbols}
        parts = [*subterms(formula)]
        self.has_outcomes = any(s.random for s in self.symbols) or any(p.op in OVER_OUTCOMES for p in parts)
        self.has_vectors = (
            self.has_outcomes
            or not {s.sort for s in self.symbols} | {part.sort for part in parts} <= {*NUMBERS, "bool"}
            or any(part.op == "dimension" for part in parts)
        )
        self._V, self._Omega, self._omega = map(self._take, ("Rd", "Ω", "ω"))
        self._labels = [*map(self._take, self._premise_names(formula.args[0].args))]

    def text(self, keyword: str, name: str) -> str:
        premises, goal = self._formula.args
        lines = [f"({self._V} : InnerProductSpace)"] * self.has_vectors
        lines += [f"({self._Omega} : FilteredExpectation {self._V})"] * self.has_outcomes
        groups = groupby(self.symbols, lambda symbol: self.type_of(symbol, self._V, self._Omega))
        variables = " ".join(
            f"({' '.join(map(self._names.__getitem__, group))} : {of})" for of, group in groups
        )
        lines = [each for each in (" ".join(lines), variables) if each]
        for label, premise in zip(self._labels, premises.args, strict=True):
            lines.append(f"({label} : {self._show(premise, _Place(), _BINDER)})")
        head = "\n".join([f"{keyword} {name}", *(wrapped(line, 4) for line in lines)])
        return head + " :\n" + "\n".join(self._goal(goal)) + "."

    def arguments(self) -> list[str]:
        """What the theorem takes, in order."""
        spaces = [self._V] * self.has_vectors + [self._Omega] * self.has_outcomes
        return [*spaces, *self._names.values(), *self._labels]

    def type_of(self, symbol: Symbol, V: str, Omega: str) -> str:
        return " -> ".join(
            [*["Z"] * symbol.arity, *[Omega] * symbol.random, KINDS[symbol.sort].type.format(V=V)]
        )

    def _take(self, wanted: str) -> str:
        name = identifier(wanted, self._taken)
        self._taken.add(name)
        return name

    def _premise_names(self, premises: tuple[Term, ...]) -> Iterator[str]:
        statement = self._statement
        origins = {h: f"assumption_{k}" for k, h in enumerate(statement.hypotheses, 1)}
        for definition in statement.definitions:
            for clause in definition.clauses:
                role = "definition" if clause.start is None else "start"
                origins[clause.fact] = f"{written_name(definition.symbol)}_{role}"
        for variable in statement.variables:
            origins |= dict.fromkeys(variable.facts(), f"{variable.symbol.name}_declaration")
        origins |= {make("surely", fact): name for fact, name in origins.items() if fact.random}
        return (origins.get(premise, "the_dimension") for premise in premises)

    def _goal(self, goal: Term) -> Iterator[str]:
        conclusion, *rest = goal.args
        conditions = _said(rest[0].args) if rest and not _says_nothing(rest[0]) else ()
        yield wrapped(self._show(conclusion, _Place(), _AND - 1 if conditions else _BINDER), 2)
        if conditions:
            yield "  " + comment("and every term is defined:")
        for condition in conditions:
            yield wrapped("/\\ " + self._show(condition, _Place(), _AND - 1), 2)

    def _show(self, term: Term, place: _Place, level: int, wanted: str = "") -> str:
        """With parentheses if it binds less tightly than `level`. A number is `wanted` in "R" or in "Z"."""
        scope = wanted if wanted and term.op == "num" else _scope(term)
        if wanted and scope != wanted and term.sort in NUMBERS:
            text = (
                f"{'IZR' if wanted == 'R' else 'floor'} {self._show(term, replace(place, typed=True), _ATOM)}"
            )
            return text if level >= _CALL else f"({text})"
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
            case "bound":
                return place.bound[term.data], _ATOM
            case "var":
                indices = [self._show(arg, place, _ATOM, "Z") for arg in args]
                return _call(self._names[term.data], *indices, *[self._omega] * term.data.random)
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
            index, inside = self._enter(term, place)
            body = f"(fun {index} => {self._show(args[2], inside, _BINDER, scope)})"
            limits = [self._show(limit, typed, _ATOM, "Z") for limit in args[:2]]
            return _call("Vector" * (scope == "V") + _RANGED[op], *limits, body)
        if op in OVER_OUTCOMES:
            name = "Vector" * (scope == "V") + {"expect": "E", "given": "E_given"}.get(op, op)
            time = [self._show(arg, typed, _ATOM, "Z") for arg in args[1:]]
            return _call(name, self._of_outcome(args[0], place), *time, *[self._omega] * (op == "given"))
        text = re.sub(r"\{(\w)(\d?)\}", lambda slot: self._slot(slot, args, typed), FUNCTIONS[op].spelling)
        return text, _CALL if args or op == "dimension" else _ATOM

    def _of_outcome(self, term: Term, place: _Place) -> str:
        text = self._show(term, place, _BINDER, "R")
        if term.op != "var" or term.sort == "int" or not term.data.random or any(i.random for i in term.args):
            return f"(fun {self._omega} : {self._Omega} => {text})"
        variable = text.removesuffix(f" {self._omega}")
        return f"({variable})" if term.args else variable

    def _slot(self, slot: re.Match[str], args: tuple[Term, ...], place: _Place) -> str:
        if slot[1] == "V":
            return self._V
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
                index, inside = self._enter(term, place)
                return f"forall {index} : Z, {self._show(args[0], inside, _BINDER)}", _BINDER
            case "surely":
                return f"forall {self._omega} : {self._Omega}, {self._show(args[0], place, _BINDER)}", _BINDER
        sign, level, parts = (" /\\ ", _AND, _said(args)) if op == "and" else (" \\/ ", _OR, args)
        if not parts:
            return str(op == "and"), _ATOM
        return sign.join(self._show(part, place, level - 1) for part in parts), level

    def _enter(self, binder: Term, place: _Place) -> tuple[str, _Place]:
        index = identifier(binder.hint or "k", self._taken | {*place.bound})
        return index, _Place((index, *place.bound), place.scope)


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
