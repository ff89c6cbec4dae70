"""Tokens to syntax trees, with Python's precedence and Python's node classes.

Python's own parser would fold `xⁿ` into the name `xn`, give `^` the precedence of a bitwise operator, round
decimals and drop whatever follows `#`. A fence such as |x| becomes a call of a name that nobody can declare.
"""

import ast
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from verify.language.core.errors import ClaimError, error_at
from verify.language.reading.limits import MAX_BRACKETS, MAX_DEPTH, TOO_DEEP
from verify.language.reading.tokens import Token, tokenize

_Node = TypeVar("_Node", bound=ast.expr)
_Chain = list[tuple[Token, ast.expr]]  # operands, each with the sign before it

_COMPARISONS: dict[str, ast.cmpop] = {
    **{"<": ast.Lt(), "<=": ast.LtE(), ">": ast.Gt(), ">=": ast.GtE(), "!=": ast.NotEq()},
    **{"==": ast.Eq(), "=": ast.Eq(), "in": ast.In(), "∉": ast.NotIn(), "not": ast.NotIn()},
}
_SUMS: dict[str, ast.operator] = {"+": ast.Add(), "-": ast.Sub()}
_PRODUCTS: dict[str, ast.operator] = {"*": ast.Mult(), "/": ast.Div(), "//": ast.FloorDiv(), "%": ast.Mod()}
_FENCES = {"|": "|", "‖": "‖", "⌊": "⌋", "⌈": "⌉", "⟨": "⟩"}
_WITH_TUPLES = {"Sum": "Sum", "Product": "Prod", "Piecewise": ""}
_GROUP = 32  # a longer sum or product is grouped, so that its tree stays shallow


def _at(token: Token, node: _Node) -> _Node:
    node.col_offset = token.start
    return node


def _call(token: Token, name: str, *arguments: ast.expr) -> ast.Call:
    return _at(token, ast.Call(_at(token, ast.Name(name)), list(arguments), []))


def _literal(token: Token, digits: str) -> ast.Constant:
    """An integer as itself, and any other number as its digits."""
    value = Fraction(digits)
    return _at(token, ast.Constant(int(value) if value.denominator == 1 else digits))


class Grammar:
    """One method for each level of precedence, the loosest first."""

    def __init__(self, text: str, also: tuple[str, ...] = ()) -> None:
        self._text = text
        self._tokens = tokenize(text, also)[::-1]
        self._count = len(self._tokens)
        self._last = self.next
        self._nesting = 0

    @property
    def next(self) -> Token:
        return self._tokens[-1]

    def rest(self) -> ast.expr:
        """The formula that takes up all the remaining text."""
        tree = self._looped()
        if self.next.kind != "end":
            raise self._unexpected()
        return self._shallow(tree)

    def head(self) -> ast.expr:
        """What stands left of the `=` of a definition."""
        tree = self._indexed() if self.next.kind == "name" else None
        if tree is None or not (self._accept("=") or self._accept("==")):
            raise self._error("expected `name = ...` or `name[t] = ...`")
        return self._shallow(tree)

    def _looped(self) -> ast.expr:
        start, body = self.next, self._conditional()
        loops = []
        while self._accept("for"):
            if self.next.kind != "name":
                raise self._error("expected the name of the loop's variable")
            target = _at(self.next, ast.Name(self._take().text))
            if not self._accept("in"):
                raise self._error("expected `in range(first, last + 1)`; each variable takes its own `for`")
            loops.append(ast.comprehension(target, self._sum(), [], 0))
            while self._accept("if"):
                loops[-1].ifs.append(self._logic("or"))
        return _at(start, ast.GeneratorExp(body, loops)) if loops else body

    def _conditional(self) -> ast.expr:
        then = self._logic("or")
        if not self._accept("if"):
            return then
        token, test = self._last, self._logic("or")
        if not self._accept("else"):
            raise self._error("expected `else`; a condition on the whole claim goes under assume")
        return _at(token, ast.IfExp(test, then, self._nested(self._conditional)))

    def _logic(self, word: str) -> ast.expr:
        parts: list[ast.expr] = []
        token = self.next
        while not parts or self._accept(word):
            token = self._last if len(parts) == 1 else token
            parts.append(self._logic("and") if word == "or" else self._comparison())
        return (
            _at(token, ast.BoolOp(ast.Or() if word == "or" else ast.And(), parts)) if parts[1:] else parts[0]
        )

    def _comparison(self) -> ast.expr:
        if self._accept("not"):
            return _at(self._last, ast.UnaryOp(ast.Not(), self._nested(self._comparison)))
        first = self._sum()
        links: _Chain = []
        while self.next.text in _COMPARISONS:
            token = self._take()
            if token.text == "not" and not self._accept("in"):
                raise self._error("expected `in` after `not`")
            if token.text == "!=" and links and links[-1][0].text == "!=":
                raise self._error("a != b != c does not compare a with c; join the pairs with `and`", token)
            links.append((token, self._sum()))
        if not links:
            return first
        signs = [_COMPARISONS[token.text] for token, _ in links]
        return _at(links[0][0], ast.Compare(first, signs, [side for _, side in links]))

    def _sum(self) -> ast.expr:
        chain = [(self.next._replace(text="+"), self._product())]
        while self.next.text in _SUMS:
            chain.append((self._take(), self._product()))
        return _joined(chain, _SUMS)

    def _product(self) -> ast.expr:
        chain = [(self.next._replace(text="*"), self._signed())]
        while self.next.text in _PRODUCTS:
            chain.append((self._take(), self._signed()))
        return _joined(chain, _PRODUCTS)

    def _signed(self) -> ast.expr:
        if self.next.text in _SUMS:
            token = self._take()
            sign = ast.USub() if token.text == "-" else ast.UAdd()
            return _at(token, ast.UnaryOp(sign, self._nested(self._signed)))
        if self.next.text == "√":
            root = self._root()
            if self.next.text == "**" or self.next.kind == "raised":
                raise self._error("is this power inside the root or outside? Add parentheses, or use sqrt()")
            return root
        base = self._indexed()
        if self._accept("**"):
            return _at(self._last, ast.BinOp(base, ast.Pow(), self._nested(self._signed)))
        if self.next.kind == "raised":
            token = self._take()
            if self.next.text == "**":
                raise self._error("a power of a power needs parentheses")
            return _at(token, ast.BinOp(base, ast.Pow(), raised(token)))
        return base

    def _root(self) -> ast.expr:
        token = self._take()
        return _call(token, "√", self._nested(self._root if self.next.text == "√" else self._indexed))

    def _indexed(self) -> ast.expr:
        start, tree = self.next, self._atom()
        while self.next.text in ("(", "[") and start.kind != "number":
            opening = self._take()
            if isinstance(tree, ast.Name) and tree.id in _WITH_TUPLES and opening.text == "(":
                tree = self._with_tuples(start, opening)
                continue
            items = self._items(opening, ")" if opening.text == "(" else "]")
            if opening.text == "(":
                match tree, items:
                    case ast.Name(id=name), [ast.List(elts=listed)] if name.lower() in ("min", "max"):
                        items = listed
                    case _, [ast.List(elts=[only])]:
                        items = [only]
                tree = _at(start, ast.Call(tree, items, []))
            elif items:
                tree = _at(start, ast.Subscript(tree, _at(start, ast.Tuple(items))))
                tree.end_col_offset = self._last.end
            else:
                raise self._error("expected an index", self._last)
        return tree

    def _with_tuples(self, word: Token, opening: Token) -> ast.expr:
        """SymPy's Sum, Product and Piecewise. Without tuples, it is a call like any other."""
        items = self._items(opening, ")", self._perhaps_tuple)
        tuples = [item.elts for item in items if isinstance(item, ast.Tuple)]
        if not tuples:
            return _call(word, word.text, *items)
        if word.text == "Piecewise":
            if len(tuples) < len(items) or any(len(piece) != 2 for piece in tuples):
                raise self._error("write Piecewise((value, condition), ..., (value, True))", word)
            tree: ast.expr = _at(word, ast.BinOp(_literal(word, "0"), ast.Div(), _literal(word, "0")))
            for value, test in reversed(tuples):
                always = isinstance(test, ast.Name) and test.id == "True"
                tree = value if always else _at(word, ast.IfExp(test, value, tree))
            return tree
        tree = items[0]
        named = all(len(limits) == 3 and isinstance(limits[0], ast.Name) for limits in tuples)
        if isinstance(tree, ast.Tuple) or len(tuples) < len(items) - 1 or not named:
            raise self._error(f"write {word.text}(term, (k, first, last))", word)
        for variable, *ends in tuples:  # the innermost first
            loop = ast.comprehension(variable, _at(word, ast.Tuple(ends)), [], 0)
            tree = _call(word, _WITH_TUPLES[word.text], _at(word, ast.GeneratorExp(tree, [loop])))
        return tree

    def _perhaps_tuple(self) -> ast.expr:
        depth = 0
        for token in reversed(self._tokens) if self.next.text == "(" else ():
            depth += (token.text in ("(", "[", "⟨")) - (token.text in (")", "]", "⟩"))
            if depth == 1 and token.text == ",":
                opening = self._take()
                return _at(opening, ast.Tuple(self._items(opening, ")")))
            if not depth:
                break
        return self._looped()

    def _atom(self) -> ast.expr:
        before, token = self._last, self.next
        if token.kind == "number":
            return _literal(token, self._take().text)
        if token.kind == "name":
            return _at(token, ast.Name(self._take().text))
        if token.kind == "fraction":
            above, below = (_literal(token, digits) for digits in self._take().text.split("/"))
            return _at(token, ast.BinOp(above, ast.Div(), below))
        if token.text in _FENCES:
            return self._fenced(self._take())
        if token.text == "[":
            items = self._items(self._take(), "]")
            comprehension = len(items) == 1 and isinstance(items[0], ast.GeneratorExp)
            return items[0] if comprehension else _at(token, ast.List(items))
        if token.text == "(" or (token.text == "{" and before.text == "**"):
            self._take()
            inner = self._nested(self._looped)
            self._close(token, ")" if token.text == "(" else "}")
            return inner
        if token.kind == "end":
            raise self._error("the formula ends too early" if self._count > 1 else "the formula is empty")
        raise self._error(f"expected a number, a name or `(` in place of `{self._typed(token)}`")

    def _fenced(self, opening: Token) -> ast.expr:
        """A bar opens where an operand is due and closes where an operator is, so bars are never in doubt."""
        items = [self._nested(self._conditional)]
        if opening.text == "⟨" and self._accept(","):
            items.append(self._nested(self._conditional))
        self._close(opening, _FENCES[opening.text])
        match opening.text, items:
            case "|", [ast.Call(func=ast.Name(id="|"), args=inner)]:
                return _call(opening, "‖", *inner)
        return _call(opening, opening.text, *items)

    def _items(
        self, opening: Token, closing: str, item: Callable[[], ast.expr] | None = None
    ) -> list[ast.expr]:
        items = []
        while self.next.text != closing:
            items.append(self._nested(item or self._looped))
            if not self._accept(","):
                break
        self._close(opening, closing)
        return items

    def _nested(self, read: Callable[[], ast.expr]) -> ast.expr:
        self._nesting += 1
        if self._nesting > MAX_BRACKETS:
            raise self._error(f"this nests deeper than the limit of {MAX_BRACKETS} brackets")
        tree = read()
        self._nesting -= 1
        return tree

    def _shallow(self, tree: ast.expr) -> ast.expr:
        layer: list[ast.AST] = [tree] if self._count > MAX_DEPTH else []
        for _ in range(MAX_DEPTH + 2 if layer else 0):
            layer = [child for node in layer for child in ast.iter_child_nodes(node)]
        if layer:
            raise error_at(self._text, tree.col_offset, TOO_DEEP)
        return tree

    def _take(self) -> Token:
        self._last = self._tokens.pop()
        return self._last

    def _accept(self, sign: str) -> bool:
        return self.next.text == sign and bool(self._take())

    def _close(self, opening: Token, closing: str) -> None:
        if self._accept(closing):
            return
        if self.next.kind == "end":
            raise self._error(f"this `{self._typed(opening)}` is never closed", opening)
        if self.next.text in (")", "]", "}"):
            raise self._error(f"expected `{closing}` to close `{self._typed(opening)}`")
        raise self._unexpected()

    def _unexpected(self) -> ClaimError:
        """Something follows a complete operand that is no operator."""
        before, token = self._last, self.next
        if token.text in (")", "]", "}", "⌋", "⌉", "⟩"):
            return self._error(f"this `{self._typed(token)}` closes nothing")
        if token.text == ",":
            return self._error("unexpected comma; decimals take a point, and statements are joined by `and`")
        if token.text == "|":
            return self._error("unexpected `|`; write a*|x|, `or`, or E(A, t) for a conditional expectation")
        if token.text.startswith("_"):
            return self._error("write an index as a[t]; the only norm is the Euclidean one, norm(x)")
        if token.kind == "raised" or token.text in ("else", "for", "if", "{"):
            return self._error(f"unexpected `{self._typed(token)}`")
        product = f"{self._typed(before)}*{self._typed(token)}"
        return self._error(f"an operator is missing here; for a product write {product}")

    def _typed(self, token: Token) -> str:
        return self._text[token.start : token.end][:40]

    def _error(self, message: str, token: Token | None = None) -> ClaimError:
        return error_at(self._text, (token or self.next).start, message)


def raised(token: Token) -> ast.expr:
    text = token.text.lstrip("+-")
    size = _literal(token, text) if text.isdigit() else _at(token, ast.Name(text))
    return _at(token, ast.UnaryOp(ast.USub(), size)) if token.text.startswith("-") else size


def _joined(chain: _Chain, operators: dict[str, ast.operator]) -> ast.expr:
    """From left to right. The first operand's sign is `+` or `*`, unless the chain is a group of a sum."""
    if len(chain) > _GROUP and all(token.text in ("+", "-", "*") for token, _ in chain):
        groups = [chain[k : k + _GROUP] for k in range(0, len(chain), _GROUP)]
        plain = chain[0][0].text
        chain = [(group[0][0]._replace(text=plain), _joined(group, operators)) for group in groups]
        return _joined(chain, operators)
    token, tree = chain[0]
    if token.text == "-":
        tree = _at(token, ast.UnaryOp(ast.USub(), tree))
    for token, operand in chain[1:]:
        tree = _at(token, ast.BinOp(tree, operators[token.text], operand))
    return tree
