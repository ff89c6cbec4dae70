"""Terms as text, in the syntax that the parser reads."""

from collections.abc import Iterable
from fractions import Fraction

from verify.language.core.terms import Term
from verify.language.reading.parser import Names
from verify.language.writing.surface import Loop, Node, Surface

__all__ = ["loops_text", "node_text", "to_text"]

IF, OR, AND, NOT, COMPARE, SUM, PRODUCT, SIGN, POWER, ATOM = range(10)
_LEVELS = {
    **{"if": IF, "or": OR, "and": AND, "not": NOT, "compare": COMPARE, "neg": SIGN, "**": POWER},
    **dict.fromkeys(["+", "-"], SUM),
    **dict.fromkeys(["*", "/", "//", "%"], PRODUCT),
}
_OTHER_NAMES = {"E": "expectation", "gamma": "Gamma", "abs": "Abs", "log": "ln"}
_LONGEST_RUN_OF_ZEROS = 6


def to_text(term: Term, names: Names | None = None) -> str:
    """With the notation in `names` folded back. Parsing the text with `names` gives the term again."""
    return node_text(Surface([term], names).node(term))


def level(node: Node) -> int:
    """How tightly the node binds."""
    if node.kind == "number":
        return PRODUCT if scientific(node.value) is None else SIGN if node.value < 0 else ATOM
    return _LEVELS.get(node.kind, ATOM)


def scientific(value: Fraction) -> tuple[str, int] | None:
    """A decimal and a power of ten whose product is `value`, if there are such."""
    places = value.denominator.bit_length()
    scaled = abs(value) * 10**places
    if scaled.denominator != 1 or scaled.numerator.bit_length() > 14000:
        return None
    whole = str(scaled.numerator)
    digits = whole.rstrip("0") or "0"
    exponent = len(whole) - len(digits) - places if value else 0
    sign = "-" if value < 0 else ""
    if exponent > _LONGEST_RUN_OF_ZEROS or -exponent - len(digits) > _LONGEST_RUN_OF_ZEROS:
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip("."), exponent + len(digits) - 1
    if exponent >= 0:
        return sign + digits + "0" * exponent, 0
    digits = digits.rjust(1 - exponent, "0")
    return f"{sign}{digits[:exponent]}.{digits[exponent:]}", 0


def node_text(node: Node, at_least: int = IF) -> str:
    text = _bare(node)
    return text if level(node) >= at_least else f"({text})"


def loops_text(loops: Iterable[Loop]) -> str:
    text = ""
    for loop in loops:
        low, stop = (_tight(loop.low) if loop.low else "-oo"), (_tight(loop.stop) if loop.stop else "oo")
        text += f" for {loop.index} in range({low}, {stop})"
        text += f" if {node_text(loop.condition, OR)}" if loop.condition else ""
    return text


def _tight(node: Node) -> str:
    """An index or a limit: `t+1`."""
    return node_text(node).replace(" + ", "+").replace(" - ", "-")


def _bare(node: Node) -> str:
    kind, parts, own = node.kind, node.children, level(node)
    match kind:
        case "number":
            digits, exponent = scientific(node.value) or (str(node.value), 0)
            return f"{digits}e{exponent}" if exponent else digits
        case "name":
            return node.name
        case "entry":
            return f"{node_text(parts[0], ATOM)}[{', '.join(map(_tight, parts[1:]))}]"
        case "apply":
            return f"{node_text(parts[0], ATOM)}({', '.join(map(node_text, parts[1:]))})"
        case "call":
            name = _OTHER_NAMES.get(node.name, node.name) if node.declared else node.name
            return f"{name}({', '.join(map(node_text, parts))})"
        case "over":
            return f"{node.name}({node_text(parts[0])}{loops_text(node.loops)})"
        case "if":
            return f"{node_text(parts[1], OR)} if {node_text(parts[0], OR)} else {node_text(parts[2])}"
        case "and" | "or":
            return f" {kind} ".join(node_text(part, own + 1) for part in parts)
        case "not":
            return f"not {node_text(parts[0], NOT)}"
        case "compare":
            rest = (f" {sign} {node_text(p, SUM)}" for sign, p in zip(node.signs, parts[1:], strict=True))
            return node_text(parts[0], SUM) + "".join(rest)
        case "neg":
            return f"-{node_text(parts[0], POWER)}"
        case "**":
            return f"{node_text(parts[0], ATOM)}**{node_text(parts[1], POWER)}"
    sign = kind if kind in ("*", "/") else f" {kind} "
    return node_text(parts[0], own) + sign + node_text(parts[1], own + 1)
