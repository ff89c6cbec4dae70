"""Text to syntax trees. Python's parser reads the text; nothing is ever executed."""

from __future__ import annotations

import ast
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from verify.files import InputError


class ClaimError(InputError):
    """A mistake in the text of a claim."""


@dataclass(frozen=True)
class Source:
    """An expression's text with its tree."""

    text: str
    tree: ast.expr

    def error(self, node: ast.AST, message: str) -> ClaimError:
        column = max(getattr(node, "col_offset", 1), 1)
        return ClaimError(f"{message}\n  {self.text}\n  {' ' * (column - 1)}^")

    def number(self, node: ast.Constant) -> Fraction:
        """A literal's exact value, read from its digits rather than from a float."""
        return Fraction(f"({self.text})".encode()[node.col_offset : node.end_col_offset].decode())


@lru_cache(maxsize=8192)
def read(text: str) -> Source:
    text = " ".join(text.split())
    try:
        return Source(text, ast.parse(f"({text})", mode="eval").body)
    except SyntaxError as error:
        raise ClaimError(f"{error.msg}\n  {text}") from None


def read_equation(text: str) -> tuple[Source, Source]:
    """The two sides of `name[indices] = body`."""
    sides = re.split(r"(?<![<>=!])=(?!=)", text, maxsplit=1)
    if len(sides) != 2:
        raise ClaimError(f"expected `name = expression`\n  {text}")
    return read(sides[0]), read(sides[1])


def head_of(left: Source) -> tuple[str, list[ast.expr]]:
    """The name and the arguments in `name`, `name[a, b]` or `name(a, b)`."""
    match left.tree:
        case ast.Name(id=name):
            return name, []
        case ast.Subscript(value=ast.Name(id=name), slice=ast.Tuple(elts=arguments)):
            return name, arguments
        case ast.Subscript(value=ast.Name(id=name), slice=argument):
            return name, [argument]
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return name, arguments
    raise left.error(left.tree, "expected a name, with or without indices, left of `=`")
