"""Mistakes in a claim that parses: loops that hide a name, and indices that are certainly out of range."""

from __future__ import annotations

import ast
from collections.abc import Mapping

from verify.language.claims import Claim
from verify.language.parser import Notation
from verify.language.recurrences import Equation
from verify.language.syntax import Source, read


def check_loop_names(claim: Claim) -> None:
    """Python lets a loop hide another name. In a formula that is more often a slip than a wish."""
    declared = dict.fromkeys(claim.statement().names, "is declared")
    for text in (claim.claim, *claim.assume):
        _check_loops(read(text), declared)
    for notation in map(Notation.read, claim.notation):
        _check_loops(notation.body, declared | dict.fromkeys(notation.parameters, "is a parameter"))
    for equation in map(Equation.read, claim.define):
        own = () if equation.loops else equation.index_names
        _check_loops(equation.right, declared | dict.fromkeys(own, "is the index of this definition"))


def _check_loops(source: Source, taken: Mapping[str, str]) -> None:
    def walk(node: ast.AST, outer: Mapping[str, str]) -> None:
        for loop in node.generators if isinstance(node, ast.GeneratorExp) else ():
            if isinstance(loop.target, ast.Name):
                name = loop.target.id
                if name in outer:
                    raise source.error(loop.target, f"{name} {outer[name]}; give this loop another variable")
                outer = {**outer, name: "is the variable of an outer loop"}
        for child in ast.iter_child_nodes(node):
            walk(child, outer)

    walk(source.tree, taken)


def check_indices(claim: Claim) -> None:
    claim.statement()
