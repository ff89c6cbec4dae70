"""LaTeX as MathML. Browsers do not break a formula into lines, so it is cut into pieces that wrap."""

import html
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

__all__ = ["typeset", "typeset_foreign"]

_OPENING, _CLOSING, _BARS = set("([⟨⌊⌈"), set(")]⟩⌋⌉"), set("|‖")
_RELATIONS, _SIGNS = set("=≠≤≥<>⇒"), set("+−")
_WORDS = {"and", "or", "such\xa0that"}
_BIG = {"∑", "∏", "min", "max"}
_FUNCTIONS = {"log", "ln", "exp", "sin", "cos", "tan", "arctan"}
_SCRIPTED = ("msub", "msup", "msubsup", "munder", "munderover")
_ARGUMENTS = dict.fromkeys(("msub", "msup", "munder", "mover", "mfrac"), 2) | {"msubsup": 3, "munderover": 3}
# No link, style or class gets through from a source.
_HARMLESS = {"mathvariant", "stretchy", "fence", "form", "accent", "width", "linethickness", "columnalign"}
_SHORT = 14  # symbols that fit on any line
_LONG = 30  # symbols that may not fit on a phone's


@cache
def typeset(latex: str) -> Markup:
    """A formula wraps between its clauses if it can, then at relations, between terms, and at commas."""
    (row,) = convert_to_element(latex, display="block")
    return _wrapped(row)


def typeset_foreign(latex: str) -> Markup | None:
    """For LaTeX that we did not write. None unless all of it is understood."""
    try:
        (row,) = convert_to_element(latex, display="block")
        for element in row.iter():
            element.attrib = {name: value for name, value in element.attrib.items() if name in _HARMLESS}
            if "\\" in (element.text or "") or len(element) != _ARGUMENTS.get(element.tag, len(element)):
                return None
            if len(text := html.unescape(element.text or "")) == 1 and "mathvariant" in element.attrib:
                element.text = _styled(text, element.attrib["mathvariant"])
        return _wrapped(row)
    except Exception:  # The converter has a dozen errors of its own, and raises Python's on bad input too.
        return None


def _wrapped(row: Element) -> Markup:
    _tidy(row)
    return Markup(_wrapping(list(row) if row.tag == "mrow" else [row], 0))


def _styled(letter: str, variant: str) -> str:
    """Browsers know no variant but "normal", so the others are Unicode's letters."""
    name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter, ""))
    style = variant.upper().replace("BOLD-", "BOLD ")
    for wanted in (f"MATHEMATICAL {style} {name}", f"{style} {name}"):
        with suppress(KeyError):
            return unicodedata.lookup(wanted)
    return letter


def _tidy(element: Element) -> None:
    """Fit the converter's output to MathML Core, which is what browsers implement."""
    for child in element:
        _tidy(child)
    # The converter writes entities into the text, and the text is escaped again on the way out.
    text = element.text = html.unescape(element.text or "")
    if element.attrib.pop("fence", None):
        element.attrib.pop("stretchy", None)
    elif text in _OPENING | _CLOSING | _BARS | {"/", "∇", "∞"}:
        element.tag, element.attrib = "mi", {"mathvariant": "normal"} if text == "∇" else {}
    elif text == ":":
        element.tag = "mo"
    elif element.tag == "msup" and set("".join(element[1].itertext())) == {"′"}:
        element.tag = "mrow"  # The glyph is raised already.
    elif len(text) == 1 and "Α" <= text <= "Ω":
        element.set("mathvariant", "normal")
    elif element.tag in ("msub", "msubsup") and _symbol(element) in _BIG:
        element.tag = "munderover" if element.tag == "msubsup" else "munder"
    element.attrib.pop("columnalign", None)
    if element.tag != "mrow":
        return
    if len(element) > 1 and all(c.tag in ("mi", "mn") and c.get("mathvariant") == "normal" for c in element):
        element.tag, element.text, element[:] = "mi", "".join(element.itertext()), []
    elif len(element) == 1 and not len(only := element[0]):
        element.tag, element.text, element.attrib, element[:] = only.tag, only.text, only.attrib, []
    for before, child in zip([None, *element], element, strict=False):
        leading = before is None or before.tag == "mo" or _is_open(before)
        bare_argument = before is not None and before.text in _FUNCTIONS and (child.text or "").isalpha()
        if child.text == "−" and leading:
            child.set("form", "prefix")
        elif (_symbol(child) in _FUNCTIONS and not leading) or bare_argument:
            child.set("class", "function")


def _symbol(element: Element) -> str:
    return _symbol(element[0]) if element.tag in _SCRIPTED else (element.text or "").strip()


def _is_open(element: Element) -> bool:
    """Whether an operand is still to come: after an opening bracket, or a word such as "and"."""
    return element.text in _OPENING or (element.text or "").endswith("\xa0")


def _size(elements: Sequence[Element]) -> int:
    return sum(len(text) for element in elements for text in element.itertext())


def _wrapping(elements: list[Element], level: int) -> str:
    size = _size(elements)
    if size <= _SHORT or level > (4 if size > _LONG else 2):
        return _math(elements)
    pieces = list(_pieces(elements, level))
    if len(pieces) == 1:
        return _wrapping(elements, level + 1)
    return "".join(f"<span>{_wrapping(piece, level + 1)}</span>" for piece in pieces)


def _pieces(elements: list[Element], level: int) -> Iterator[list[Element]]:
    """Cut at clauses (level 0), relations (1), terms (2), arguments (3) or any sign (4)."""
    start = depth = 0
    bars: set[str] = set()
    in_extremum = False
    for position, element in enumerate(elements):
        symbol, outside = _symbol(element), depth == 0 and not bars
        sign = symbol in _SIGNS and element.get("form") != "prefix"
        space = element.tag == "mspace" or element.text == "\xa0"
        cuts = (
            outside and (space or (element.tag == "mtext" and symbol in _WORDS)),
            outside and (symbol in _RELATIONS or (element.text or "").startswith("\xa0")),
            outside and sign,
            symbol == "," and depth == 1 and not bars and in_extremum,
            sign or symbol in _RELATIONS or symbol in ("·", "∑"),
        )
        # A space stays at the end of a line, and a sign starts the next.
        end = position + (space or symbol == ",")
        if cuts[level] and start < end < len(elements):
            yield elements[start:end]
            start = end
        depth += (symbol in _OPENING) - (symbol in _CLOSING)
        if depth == 1 and symbol in _OPENING:
            in_extremum = position > 0 and _symbol(elements[position - 1]) in _BIG
        bars ^= {symbol} & _BARS
    yield elements[start:]


def _math(elements: list[Element]) -> str:
    if elements and elements[0].tag == "mo" and elements[0].text in _RELATIONS | _SIGNS | {"·"}:
        elements[0].attrib.setdefault("form", "infix")
    inner = "".join(tostring(element, encoding="unicode", short_empty_elements=False) for element in elements)
    return f"<math>{inner}</math>"
