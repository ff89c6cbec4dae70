"""Text to tokens. Each keeps its position, and the many ways to type a sign become one."""

import re
import unicodedata
from typing import Literal, NamedTuple

from verify.language.core.errors import error_at
from verify.language.reading.limits import MAX_CHARACTERS, MAX_LITERAL

KEYWORDS = frozenset({"and", "or", "not", "if", "else", "for", "in"})
# What a backslash and each of these letters become in a string of TOML or Python.
ESCAPES = {"\n": "n", "\t": "t", "\r": "r", "\f": "f", "\v": "v", "\a": "a", "\b": "b"}

_SPELLINGS = {
    "-": "−–‐‑",
    "*": "·⋅×∗∙",
    "/": "÷∕⁄",
    "**": "^",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "!=": "≠",
    "in": "∈∊",
    "and": "∧",
    "or": "∨",
    "not": "¬",
    "‖": "∥",
    "|": "∣",
    "⟨": "〈",
    "⟩": "〉",
    "=": "≔",
}
SIGNS = {typed: sign for sign, each in _SPELLINGS.items() for typed in each}
SIGNS |= {sign: sign for sign in (*"+-*/%<>=,()[]{}|‖⟨⟩⌊⌋⌈⌉√∉", "**", "//", "<=", ">=", "==", "!=")}
SIGNS[":="] = "="

_ADVICE = {
    ("#",): "a formula cannot hold a comment; put it outside the quotes",
    ("=>",): "write >= to compare, or implies(a, b)",
    ("=<",): "write <=",
    ("->", "==>", "→", "⇒", "⟹"): "write implies(a, b)",
    ("<=>", "<->", "⇔", "↔", "⟺"): "write iff(a, b)",
    ("<>", "/=", "~="): "write !=",
    ("<<", ">>", "≪", "≫", "≲", "≳", "≈", "~"): "state an inequality with an explicit constant",
    ("&", "&&"): "write `and`",
    ("!",): "write factorial(n), or `not`",
    ("@",): "write dot(x, y); matrices are not supported",
    ("\\",): "formulas are not LaTeX; write sqrt(x), a/b, <= and alpha",
    ("$",): "formulas are not LaTeX; leave out the dollar signs",
    (":", ".."): "there are no slices; write sum(a[t] for t in range(1, n+1))",
    (
        ".",
    ): "names have no attributes; write sqrt(x), not math.sqrt(x). Matrices, as in A.T, are not supported",
    (";",): "join statements with `and`",
    ("∑", "∏"): "write sum(a[t] for t in range(1, T+1)), or prod(...)",
    ("∀", "∃"): "write all(... for t in range(1, T+1)), or any(...)",
    ("±",): "state the two cases, joined by `and`",
}
_REFUSED = {typed: advice for each, advice in _ADVICE.items() for typed in each}
_LONG_SIGNS = sorted((sign for sign in (*SIGNS, *_REFUSED) if len(sign) > 1), key=len, reverse=True)
_DIGITS = "[0-9]+(?:_[0-9]+)*"
_NEXT = re.compile(
    rf"\s*(?:(?P<number>(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>[A-Za-z_][A-Za-z0-9_]*)|(?P<sign>{'|'.join(map(re.escape, _LONG_SIGNS))}|\S))"
)


class Token(NamedTuple):
    kind: Literal["number", "name", "sign", "raised", "fraction", "end"]
    text: str
    start: int
    end: int


def tokenize(text: str, also: tuple[str, ...] = ()) -> list[Token]:
    """`also` holds signs that a formula would refuse."""
    if len(text) > MAX_CHARACTERS:
        raise error_at(text, 0, f"this is longer than the limit of {MAX_CHARACTERS:,} characters")
    tokens: list[Token] = []
    position, last = 0, len(text.rstrip())
    while position < last and (found := _NEXT.match(text, position)):
        start = found.start(found.lastgroup or 0)
        if found["number"]:
            tokens.append(_number(text, start, found.end()))
        elif found["name"] or _starts_name(text[start]):
            tokens.append(_name(text, start, found.end()))
        elif found["sign"] in also:
            tokens.append(Token("sign", found["sign"], start, found.end()))
        else:
            tokens.append(_sign(text, start, found.end()))
        position = tokens[-1].end
    return [*tokens, Token("end", "", position, position)]


def is_name(text: str) -> bool:
    reserved = text in KEYWORDS or text in ("True", "False")
    return bool(text) and _starts_name(text[0]) and _name(text, 0, 1).end == len(text) and not reserved


def _number(text: str, start: int, end: int) -> Token:
    digits = text[start:end].replace("_", "").replace("−", "-")
    exponent = digits.lower().partition("e")[2]
    if len(digits) > MAX_LITERAL or abs(int(exponent or 0)) > MAX_LITERAL:
        raise error_at(text, start, f"this number is beyond the limit of {MAX_LITERAL:,} digits")
    if re.match("0[0-9]", digits):
        advice = "write one thousand as 1000, and one twentieth as 0.05"
        raise error_at(text, start, f"a number cannot start with 0; {advice}")
    return Token("number", digits, start, end)


def _is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def _starts_name(character: str) -> bool:
    return (character.isidentifier() and not _is_raised(character)) or character in "∆∇"


def _continues_name(character: str) -> bool:
    mark = unicodedata.category(character) in ("Mn", "Mc")
    return _starts_name(character) or mark or character in "0123456789₀₁₂₃₄₅₆₇₈₉'′"


def _name(text: str, start: int, end: int) -> Token:
    while end < len(text) and _continues_name(text[end]):
        end += 1
    return Token("sign" if text[start:end] in KEYWORDS else "name", text[start:end], start, end)


def _sign(text: str, start: int, end: int) -> Token:
    typed = text[start:end]
    if typed in SIGNS:
        return Token("sign", SIGNS[typed], start, end)
    if typed in _REFUSED:
        raise error_at(text, start, f"`{typed}` is not part of the claim language; {_REFUSED[typed]}")
    if typed == "∞":
        return Token("name", typed, start, end)
    if _is_raised(typed):
        while end < len(text) and _is_raised(text[end]):
            end += 1
        exponent = unicodedata.normalize("NFKC", text[start:end]).replace("−", "-")
        if not re.fullmatch("[-+]?(0|[1-9][0-9]{0,8}|[a-z])", exponent) or typed in "ªº":
            raise error_at(text, start, "write this power with ^, or an inner product as dot(x, y)")
        return Token("raised", exponent, start, end)
    if fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", unicodedata.normalize("NFKC", typed)):
        return Token("fraction", f"{fraction[1]}/{fraction[2]}", start, end)
    if typed in ESCAPES:
        cause = f"\\{ESCAPES[typed]} has turned into a control character"
        raise error_at(text, start, f"{cause}; formulas are not LaTeX, so write beta without a backslash")
    name = f"U+{ord(typed):04X} {unicodedata.name(typed, '').lower()}".strip()
    raise error_at(text, start, f"the character {name} is not part of the claim language")
