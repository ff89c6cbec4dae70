"""A formula's text together with its syntax tree. Nothing is ever executed."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from verify.language.core.errors import ClaimError, error_at
from verify.language.reading.grammar import Grammar
from verify.language.reading.out_of_scope import refusal_within

__all__ = ["ClaimError", "Source", "head_of", "indexed", "read", "read_equation"]


@dataclass(frozen=True)
class Source:
    """The tree of `text[start:]`, or of the left side of an equation. Positions count from 0 in `text`."""

    text: str
    tree: ast.expr
    start: int = 0

    def error(self, node: ast.AST, message: str) -> ClaimError:
        return error_at(self.text, getattr(node, "col_offset", self.start), message)


@lru_cache(maxsize=8192)
def read(text: str) -> Source:
    with _naming_the_subject(text):
        return Source(text, Grammar(text).rest())


@lru_cache(maxsize=2048)
def read_equation(text: str) -> tuple[Source, Source]:
    """The two sides of `name[indices] = body`."""
    with _naming_the_subject(text):
        grammar = Grammar(text)
        left = Source(text, grammar.head())
        start = grammar.next.start
        return left, Source(text, grammar.rest(), start)


@contextmanager
def _naming_the_subject(text: str) -> Iterator[None]:
    """Mending the syntax of an integral or a limit would be of no use."""
    try:
        yield
    except ClaimError:
        if found := refusal_within(text, called=True):
            raise error_at(text, *found) from None
        raise


def indexed(node: ast.expr) -> tuple[ast.expr, list[ast.expr]]:
    """`a` and its indices in `a[t, i]` or `a[t][i]`."""
    indices: list[ast.expr] = []
    while isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Tuple):
        indices[:0] = node.slice.elts
        node = node.value
    return node, indices


def head_of(left: Source) -> tuple[str, list[ast.expr]]:
    """The name and the arguments in `name`, `name[a, b]` or `name(a, b)`."""
    tree = left.tree
    base, arguments = (tree.func, tree.args) if isinstance(tree, ast.Call) else indexed(tree)
    if not isinstance(base, ast.Name) or base.id in ("True", "False", "∞"):
        raise left.error(tree, "expected a name, with or without indices, left of `=`")
    return base.id, arguments
