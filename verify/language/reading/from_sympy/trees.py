"""A SymPy tree to a term, node by node. Nothing is printed, parsed or simplified on the way."""

from __future__ import annotations

import ast
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy
from mpmath import libmp
from sympy.logic.boolalg import BooleanAtom

from verify.language.core.binding import for_range, open_binder
from verify.language.core.definedness import Definedness
from verify.language.core.errors import ClaimError
from verify.language.core.terms import ONE, ZERO, Symbol, Term, TermError, conj, make, num, subterms
from verify.language.reading.from_sympy.symbols import is_from_stats, name_of, shown
from verify.language.reading.functions import FUNCTIONS
from verify.language.reading.known import Known
from verify.language.reading.limits import MAX_LITERAL, Budget, excess
from verify.language.reading.operators import UNDEFINED, arithmetic, as_index, between_limits, choice, compare
from verify.language.reading.out_of_scope import unsupported
from verify.language.reading.parser import Names, Notation, expand, known_in
from verify.language.reading.spelling import spelling_in

_GROUP = 32  # a longer sum or product is grouped, so that its tree stays shallow
_RELATIONS: dict[type, ast.cmpop] = {
    **{sympy.Le: ast.LtE(), sympy.Lt: ast.Lt(), sympy.Ge: ast.GtE(), sympy.Gt: ast.Gt()},
    **{sympy.Eq: ast.Eq(), sympy.Ne: ast.NotEq()},
}
_NAMESAKES = "exp log sin cos tan asin acos atan sinh cosh tanh floor ceiling sign gamma binomial LambertW"
_FUNCTIONS = {
    getattr(sympy, name): name for name in (*_NAMESAKES.split(), "Abs", "Min", "Max", "Implies", "Not")
}
_AVERAGES = {
    "Expectation": ("E", 1),
    "Probability": ("P", 1),
    "Variance": ("Var", 1),
    "Covariance": ("Cov", 2),
}
_OUT_OF_SCOPE = {
    "integrals are": (sympy.Integral,),
    "limits are": (sympy.Limit, sympy.Order),
    "matrices are": (sympy.MatrixExpr, sympy.MatrixBase, sympy.Trace, sympy.Determinant),
}
_PARTIAL = ("div", "pow", "sqrt", "log", "tan", "gamma", "lambertw", "whole", "expect")


def require_tree(formula: Any) -> None:
    if isinstance(formula, bool | BooleanAtom):
        cause = (
            "Python has already evaluated this to {}: `==` and `!=` compare SymPy's trees, so write Eq or Ne"
            if isinstance(formula, bool)
            else "SymPy has already evaluated this to {}, by its own rules and the symbols' assumptions"
        )
        advice = "pass evaluate=False, as in Le(a, b, evaluate=False), or write it as text"
        raise ClaimError(f"{cause.format(formula)}. No formula is left to read; {advice}")
    if not isinstance(formula, sympy.Basic):
        raise ClaimError(f"a formula is text or a SymPy Boolean, not {type(formula).__name__}")


def read_tree(formula: Any, names: Names, definedness: Definedness | None = None) -> Term:
    """A conclusion needs `definedness`, so that the order of And and Or cannot leave it undefined."""
    require_tree(formula)
    term = _Walker(names, known_in(names), definedness, formula).term(formula)
    if term.sort != "bool":
        raise ClaimError(f"expected a statement such as `a <= b` or Eq(a, b), not {shown(formula)}")
    return term


def decimal(number: Any) -> str:
    """The shortest decimal that rounds to this Float, so that 0.1 is one tenth, as in text."""
    _, _, exponent, bits = value = number._mpf_
    if abs(exponent + bits) > 3 * MAX_LITERAL or bits > 3 * MAX_LITERAL:
        raise ClaimError(f"a Float is beyond the limit of {MAX_LITERAL:,} digits")
    texts = (libmp.to_str(value, digits) for digits in itertools.count(1))
    return str(next(text for text in texts if libmp.from_str(text, number._prec, "n") == value))


@dataclass(frozen=True)
class _Walker:
    names: Names
    known: Known
    definedness: Definedness | None
    whole: Any
    local: Mapping[Any, Symbol] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)

    def term(self, node: Any) -> Term:
        if problem := self.budget.enter():
            raise ClaimError(problem)
        try:
            term = self._term(node)
        except TermError as error:
            raise ClaimError(f"{error}\n  {shown(node)}") from None
        if problem := excess(term):
            raise ClaimError(problem)
        self.budget.depth -= 1
        return term

    def _term(self, node: Any) -> Term:
        # By exact type: a subclass, or a Function named like a built-in one, may mean anything.
        kind, args = type(node), node.args
        if node in self.local:
            return self.local[node]()
        if kind is sympy.IndexedBase:
            raise TermError("an IndexedBase needs an index")
        if kind in (sympy.Symbol, sympy.Dummy) or is_from_stats(node, "RandomSymbol"):
            return self._named(node, ())
        if kind is sympy.Indexed:
            return self._named(node.base, node.indices)
        if kind in _RELATIONS:
            return _as_quantifier(compare(_RELATIONS[kind], *map(self.term, args)))
        if kind in _FUNCTIONS:
            parts = [self.term(arg) for arg in args]
            alone = kind in (sympy.Min, sympy.Max) and len(parts) == 1
            return parts[0] if alone else FUNCTIONS[_FUNCTIONS[kind]](_FUNCTIONS[kind], parts)
        for name, (word, count) in _AVERAGES.items():
            if is_from_stats(node, name) and len(args) == count:
                return FUNCTIONS[word](name, [self.term(arg) for arg in args])
        if kind in (sympy.Sum, sympy.Product):
            return self._looped("sum" if kind is sympy.Sum else "prod", node.function, node.limits)
        return _number(node) or self._arithmetic(node) or self._logic(node) or _refuse(node)

    def _named(self, node: Any, indices: Sequence[Any]) -> Term:
        name = name_of(node)
        meaning = self.names[spelling_in(name, self.names) or name]
        arity = meaning.arity if isinstance(meaning, Symbol) else 0
        if len(indices) != (len(meaning.parameters) if isinstance(meaning, Notation) else arity):
            raise TermError(f"{name} is declared with another number of indices")
        if isinstance(meaning, Notation):
            return expand(meaning, [self.term(index) for index in indices], self.names, self.budget)
        return meaning(*map(self._index, indices)) if isinstance(meaning, Symbol) else meaning

    def _index(self, node: Any) -> Term:
        if index := as_index(self.term(node)):
            return index
        advice = "give its symbols integer=True, or use floor(...)"
        raise TermError(f"the index or limit {shown(node)} must be an integer; {advice}")

    def _looped(self, name: str, body: Any, limits: Sequence[Any]) -> Term:
        """SymPy lists the innermost limits first."""
        if not limits:
            return self.term(body)
        variable, *ends = limits[-1]
        if len(ends) != 2 or type(variable) not in (sympy.Symbol, sympy.Dummy, sympy.Idx):
            raise TermError("a Sum or a Product needs limits such as (k, 1, n)")
        if any(end in (sympy.oo, -sympy.oo) for end in ends):
            raise TermError(unsupported("infinite sums and products are"))
        written = "".join(filter(str.isalnum, variable.name)).lstrip("0123456789") or "k"
        index = Symbol(f"{written}#sympy{self.budget.depth}.{len(limits)}", "int")

        def inside(known: Known) -> Term:
            inner = replace(self, known=known, local={**self.local, variable: index})
            return inner._looped(name, body, limits[:-1])

        low, high = map(self._index, ends)
        return between_limits(name, index, low, high, self.known, inside)

    def _arithmetic(self, node: Any) -> Term | None:
        kind, args = type(node), node.args
        if kind is sympy.Add:
            # With the numbers last, an index such as t + 1 has the form that text gives it.
            signed = [self._signed(arg) for arg in sorted(args, key=lambda arg: arg.is_Number)]
            if plain := next((each for each in signed if not each[0]), None):
                signed.remove(plain)
            return _total([plain, *signed] if plain else signed)
        if kind is sympy.Mul or (kind is sympy.Pow and _is_negative(node.exp)):
            return _total([self._signed(node)])
        if kind is sympy.Pow:
            return self._power(*args)
        if kind is sympy.Mod:
            return arithmetic(ast.Mod(), *map(self.term, args))
        if kind is sympy.factorial:
            return make("gamma", make("add", self.term(args[0]), ONE))
        return self.term(args[0]) if kind is sympy.UnevaluatedExpr else None

    def _signed(self, node: Any) -> tuple[bool, Term]:
        """Whether a product is negated, and the rest of it as one quotient."""
        negated, above, below = False, [], []
        for factor in node.args if type(node) is sympy.Mul else [node]:
            if type(factor) is sympy.Pow and _is_negative(factor.exp):
                below.append(self._power(factor.base, -factor.exp))
                continue
            if _is_negative(factor):
                negated, factor = not negated, -factor
            if isinstance(factor, sympy.Rational):
                above += [num(factor.p)] * (factor.p != 1)
                below += [num(factor.q)] * (factor.q != 1)
            else:
                above.append(self.term(factor))
        top = _folded(above or [ONE], lambda a, b: arithmetic(ast.Mult(), a, b))
        if below:
            top = arithmetic(ast.Div(), top, _folded(below, lambda a, b: arithmetic(ast.Mult(), a, b)))
        return negated, top

    def _power(self, base: Any, exponent: Any) -> Term:
        if base is sympy.E:
            return make("exp", self.term(exponent))
        x, y = self.term(base), self.term(exponent)
        if exponent is sympy.S.Half or y == ONE:
            return x if y == ONE else make("sqrt", x)
        power = arithmetic(ast.Pow(), x, y)
        if self.known.nonzero(x) or self.known.nonzero(y):
            return power
        # SymPy's 0**0 is 1, and ours is undefined.
        return make("ite", make("and", make("eq", x, ZERO), make("eq", y, ZERO)), ONE, power)

    def _logic(self, node: Any) -> Term | None:
        kind, args = type(node), node.args
        if kind in (sympy.And, sympy.Or):
            parts = sorted(map(self.term, args), key=_risks)
            # Where all must hold, a false part and an undefined one come to the same.
            if self.definedness and not (kind is sympy.And and node is self.whole):
                parts = self._in_any_order(kind is sympy.And, parts, self.definedness)
            return FUNCTIONS[kind.__name__](kind.__name__, parts) if parts[1:] else parts[0]
        if kind is sympy.Equivalent:
            pairs = itertools.pairwise(map(self.term, args))
            return conj(*(FUNCTIONS["iff"]("Equivalent", pair) for pair in pairs))
        if kind is sympy.ITE:
            ends = [
                make("and" if arg else "or") if isinstance(arg, BooleanAtom) else None for arg in args[1:]
            ]
            return choice(
                self.term(args[0]), *(end or self.term(a) for end, a in zip(ends, args[1:], strict=True))
            )
        if kind is not sympy.Piecewise:
            return None
        term = UNDEFINED
        for value, test in (piece.args for piece in reversed(args)):
            then = UNDEFINED if value is sympy.nan else self.term(value)
            term = then if test is sympy.true else choice(self.term(test), then, term)
        return term

    def _in_any_order(self, is_and: bool, parts: list[Term], definedness: Definedness) -> list[Term]:
        """SymPy forgets their order, and ours stop early. So any defined part may decide for the others.

        A part that may be undefined where a later one is not is tried under a guard, and again at the end.
        """
        needs = {part: [c for c in definedness.conditions(part) if not self.known.shows(c)] for part in parts}
        parts = sorted(parts, key=lambda part: len(needs[part]))
        first, again = [], []
        for place, part in enumerate(parts):
            if all(set(needs[part]) <= set(needs[later]) for later in parts[place + 1 :]):
                first.append(part)
            else:
                first.append(make("implies" if is_and else "and", conj(*needs[part]), part))
                again.append(part)
        return first + again


def _is_negative(node: Any) -> bool:
    return isinstance(node, sympy.Rational | sympy.Float) and bool(node.is_negative)


def _number(node: Any) -> Term | None:
    if isinstance(node, sympy.Rational):
        return num(node.p) if node.q == 1 else make("div", num(node.p), num(node.q))
    if type(node) is sympy.Float:
        return num(Fraction(decimal(node)))
    return make("pi") if node is sympy.pi else make("exp", ONE) if node is sympy.E else None


def _folded(parts: Sequence[Term], join: Callable[[Term, Term], Term]) -> Term:
    if len(parts) > _GROUP:
        return _folded([_folded(parts[k : k + _GROUP], join) for k in range(0, len(parts), _GROUP)], join)
    return reduce(join, parts)


def _total(signed: Sequence[tuple[bool, Term]]) -> Term:
    if len(signed) > _GROUP:
        return _total([(False, _total(signed[k : k + _GROUP])) for k in range(0, len(signed), _GROUP)])
    negated, total = signed[0]
    if negated:
        total = num(-total.data) if total.op == "num" else make("neg", total)
    for negated, part in signed[1:]:
        total = arithmetic(ast.Sub() if negated else ast.Add(), total, part)
    return total


def _risks(term: Term) -> int:
    """How many parts may be undefined."""

    def is_risky(part: Term) -> bool:
        last = part.args[-1] if part.args else part
        harmless = part.op in ("div", "pow") and last.op == "num" and last.sort == "int" and last.data > 0
        return (part.op in _PARTIAL and not harmless) or (part.op == "var" and bool(part.args))

    return sum(map(is_risky, subterms(term)))


def _as_quantifier(term: Term) -> Term:
    """SymPy has no "for all", but it can say that the number of exceptions is 0."""
    if term.op == "eq" and term.args[0].op == "sum" and term.args[1] == ZERO:
        opened = open_binder(term.args[0])
        if opened.low and opened.body.op == "ite" and opened.body.args[1:] == (ZERO, ONE):
            return for_range(opened.index, opened.low, opened.high, opened.body.args[0])
    return term


def _refuse(node: Any) -> Term:
    if isinstance(node, BooleanAtom):
        require_tree(node)
    for subject, kinds in _OUT_OF_SCOPE.items():
        if isinstance(node, kinds):
            raise TermError(unsupported(subject))
    if node in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.I):
        raise TermError(f"{node} is no real number")
    advice = (
        "; for a sequence use IndexedBase"
        if isinstance(type(node), sympy.core.function.UndefinedFunction)
        else ""
    )
    raise TermError(f"SymPy's {shown(type(node).__name__)} is not part of the claim language{advice}")
