"""A whole statement, set out for a reader as text or as LaTeX."""

import ast
from dataclasses import dataclass, replace
from typing import Literal

from verify.language.core.definitions import Clause, Range
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, ZERO, Symbol, Term
from verify.language.core.variables import Interval, Variable
from verify.language.reading.parser import Notation
from verify.language.writing.folding import Pattern
from verify.language.writing.printing import SUM, loops_text, node_text
from verify.language.writing.surface import Loop, Node, Surface
from verify.language.writing.typesetting import Typesetter, fenced

__all__ = ["Layout", "lay_out"]

_RANDOMNESS = {"noise": "martingale differences", "fixed": ""}


@dataclass(frozen=True)
class Layout:
    variables: list[str]
    notation: list[str]  # only what the other parts use
    definitions: list[str]
    hypotheses: list[str]
    conclusion: str


def lay_out(statement: Statement, style: Literal["text", "latex"] = "text") -> Layout:
    terms = [*statement.premises, statement.conclusion]
    for variable in statement.variables:
        terms += filter(None, [variable.dimension, *(limit for pair in variable.shape for limit in pair)])
    surface = Surface(terms, statement.names)
    typesetter = Typesetter(terms)
    show = typesetter.latex if style == "latex" else node_text

    def equation(left: Node, right: Node, loops: tuple[Loop, ...] = ()) -> str:
        if style == "text":
            return f"{show(left)} = {show(right)}{loops_text(loops) if loops else ''}"
        ranges = rf"\text{{for }} {typesetter.ranges(loops)} \text{{:}} \quad " if loops else ""
        sign = r"\text{ means }" if _is_condition(right) else "="
        return f"{ranges}{show(left)} {sign} {show(right)}"

    if style == "text":
        variables = [f"{v.symbol.name}: {_set_text(v, surface)}" for v in statement.variables]
    else:
        variables = [_declaration(variable, surface, typesetter) for variable in statement.variables]
    definitions = [equation(*surface.clause(c)) for each in statement.definitions for c in each.clauses]
    hypotheses = [show(surface.node(hypothesis)) for hypothesis in statement.hypotheses]
    conclusion = show(surface.node(statement.conclusion))
    notation = [equation(*sides) for sides in _notation(statement, surface.used)]
    return Layout(variables, notation, definitions, hypotheses, conclusion)


def _is_condition(node: Node) -> bool:
    is_quantified = node.kind == "over" and node.name in ("all", "any")
    return is_quantified or node.kind in ("compare", "and", "or", "not")


def _notation(statement: Statement, used: set[str]) -> list[tuple[Node, Node]]:
    """The two sides of each piece of notation in `used`, after those that it uses in turn."""
    names = statement.names
    shown: dict[str, tuple[Node, Node]] = {}

    def add(wanted: set[str]) -> None:
        for name, meaning in names.items():
            if name not in wanted or name in shown or not isinstance(meaning, Notation):
                continue
            if pattern := Pattern.of(meaning, names):
                holes = [hole() for hole in pattern.holes]
                surface = Surface([pattern.body, *holes], names, _mentioned(meaning, statement))
                sides = surface.notation(pattern, holes), surface.node(pattern.body)
                add(surface.used)
                shown[name] = sides

    add(used)
    return list(shown.values())


def _mentioned(notation: Notation, statement: Statement) -> set[str]:
    """Folding any other notation into this one could explain each by the other."""
    found: set[str] = set()
    waiting = [notation]
    while waiting:
        current = waiting.pop()
        written = {node.id for node in ast.walk(current.body.tree) if isinstance(node, ast.Name)}
        for name in written - found - {notation.name, *current.parameters}:
            if isinstance(meaning := statement.names.get(name), Notation):
                found.add(name)
                waiting.append(meaning)
    return found


def _set_text(variable: Variable, surface: Surface) -> str:
    """The set of values as it was understood, in words that the reader takes."""

    def size(low: Term, high: Term) -> str:
        return "..".join(node_text(surface.index(end)) for end in ((high,) if low == ONE else (low, high)))

    sort, interval, shape = variable.symbol.sort, variable.interval, variable.shape
    text = _numbers_text(interval, "integer" if sort == "int" else "real", surface)
    if variable.sums_to_one:
        text = f"{'positive ' * interval.low_open}distribution[{size(*shape[-1])}]"
        shape = shape[:-1]
    elif variable.inside:
        text = f"point of {node_text(surface.node(variable.inside))}"
    elif variable.dimension:
        text = f"{sort}[{size(ONE, variable.dimension)}]" + f" of {text}" * (text != "real")
    if shape:
        text = f"sequence[{', '.join(size(*limits) for limits in shape)}] of {text}"
    return text if variable.randomness == "fixed" else f"{variable.randomness} {text}"


def _numbers_text(interval: Interval, noun: str, surface: Surface) -> str:
    low, high = (end and node_text(surface.node(end), SUM) for end in (interval.low, interval.high))
    if low and high:
        left, right = "(" if interval.low_open else "[", ")" if interval.high_open else "]"
        return f"{noun} in {left}{low}, {high}{right}"
    if low:
        return f"{noun} {'>' if interval.low_open else '>='} {low}"
    return f"{noun} {'<' if interval.high_open else '<='} {high}" if high else noun


def _declaration(variable: Variable, surface: Surface, typesetter: Typesetter) -> str:
    def show(term: Term) -> str:
        return typesetter.small(surface.index(term))

    symbol = variable.symbol
    indices = [Symbol(f"{'tijk'[min(k, 3)]}#declared{k}", "int") for k in range(symbol.arity)]
    ranges = tuple(Range(index, *limits) for index, limits in zip(indices, variable.shape, strict=True))
    entry = symbol(*(index() for index in indices))
    left, _, loops = surface.clause(Clause(entry, ZERO, ranges))
    name = typesetter.latex(left)
    if len(loops) == 1 and not variable.sums_to_one and loops[0].low and loops[0].high:
        ends = (replace(left, children=(left.children[0], end)) for end in (loops[0].low, loops[0].high))
        name, loops = r", \ldots, ".join(map(typesetter.latex, ends)), ()
    values = _values(variable.interval, symbol.sort == "int", surface, typesetter)
    if variable.inside:
        text = rf"{name} \in {show(variable.inside)}"
    elif variable.dimension is None:
        text = rf"{name} \in {values}"
    else:
        space = f"{values}^{{{show(variable.dimension)}}}"
        text = {
            "domain": rf"{name} \subset {space} \text{{ nonempty, compact and convex}}",
            "loss": rf"{name} : {space} \to \mathbb{{R}}",
        }.get(symbol.sort, rf"{name} \in {space}")
    if loops:
        text += rf" \ ({typesetter.ranges(loops)})"
    if variable.sums_to_one:
        text += rf",\ \sum_{{{typesetter.name(loops[-1].index)}}} {name} = 1"
    randomness = _RANDOMNESS.get(variable.randomness, variable.randomness)
    return text + (rf" \text{{ ({randomness})}}" if randomness else "")


def _values(interval: Interval, integer: bool, surface: Surface, typesetter: Typesetter) -> str:
    everything = r"\mathbb{Z}" if integer else r"\mathbb{R}"
    if interval.low is None and interval.high is None:
        return everything
    low = typesetter.small(surface.node(interval.low)) if interval.low else r"-\infty"
    high = typesetter.small(surface.node(interval.high)) if interval.high else r"\infty"
    if integer and interval.high is None:
        return rf"{everything}_{{\{'gt' if interval.low_open else 'ge'} {low}}}"
    left = "(" if interval.low_open or interval.low is None else "["
    right = ")" if interval.high_open or interval.high is None else "]"
    return (rf"{everything} \cap " if integer else "") + fenced(f"{low}, {high}", left, right)
