"""A passage as paragraphs of words and formulas, to show beside a claim. What is not understood is kept."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from verify.latex.passages import Document, Passage
from verify.latex.tokens import command_set

__all__ = ["Run", "quote"]

_DISPLAYS = command_set(
    "equation align alignat flalign gather multline eqnarray displaymath dmath IEEEeqnarray xalignat empheq"
)
_WITH_ARGUMENT = command_set("alignat xalignat IEEEeqnarray empheq alignedat")
_LAYOUTS = command_set("split aligned gathered alignedat multlined")
_ONE_FORMULA = command_set("split multline multlined")  # whose rows are cut only to fit the paper
_REFERENCES = command_set(r"\ref \eqref \cref \Cref \autoref \nameref")
_UNSEEN = command_set(
    r"\nonumber \notag \displaystyle \textstyle \limits \nolimits \relax \protect \xspace \allowbreak "
    r"\noindent \centering \qedhere \ensuremath \! \/ \- \ignorespaces \nobreak"
)
_SIZES = re.compile(r"\\[bB]igg?[lrm]?")
_LISTING_LINE = re.compile(
    r"\\(state|require|ensure|(?:end)?(?:for|forall|if|while|loop)|else|elsif|return|repeat|until)", re.I
)
_SPACES = command_set(r"\, \; \: \> \quad \qquad \enspace \thinspace \space") | {"\\ "}
_PLAIN = command_set(r"\caption \mbox \textup \textnormal \textsf \texttt \it \bf \em \rm \itshape \bfseries")


@dataclass(frozen=True)
class Run:
    """`content` is plain text, LaTeX for math mode, or the label that is set or referred to."""

    kind: Literal["text", "math", "display", "label", "reference"]
    content: str


def quote(passage: Passage, document: Document) -> list[list[Run]]:
    tokens = [piece for token in passage.tokens for piece in _split(token)]
    if passage.role == "equation" and passage.environment != "subequations":
        tokens = [r"\begin", passage.environment, *tokens, r"\end", passage.environment]
    return _Quoter(_declared(deque(tokens), document.opaque)).paragraphs()


def _split(token: str) -> list[str]:
    return [token] if token[:1] == "\\" else list(filter(None, re.split(r"(\$\$?|&|\n\s*\n)", token)))


def _take(tokens: deque[str], text: str) -> bool:
    spaces = next((k for k, token in enumerate(tokens) if not token.isspace()), len(tokens))
    if spaces == len(tokens) or tokens[spaces] != text:
        return False
    for _ in range(spaces + 1):
        tokens.popleft()
    return True


def _group(tokens: deque[str], opening: str = "{", closing: str = "}") -> list[str]:
    """What is between the brackets that come next; nothing if none do."""
    return _until(tokens, closing) if _take(tokens, opening) else []


def _until(tokens: deque[str], *end: str) -> list[str]:
    inside: list[str] = []
    depth = 0
    while tokens:
        inside.append(tokens.popleft())
        if depth <= 0 and tuple(inside[-len(end) :]) == end:
            return inside[: -len(end)]
        depth += (inside[-1] == "{") - (inside[-1] == "}")
    return inside


def _declared(tokens: deque[str], opaque: Mapping[str, Sequence[str]]) -> deque[str]:
    """With the author's operators and paired delimiters written out."""
    done: deque[str] = deque()
    while tokens:
        token = tokens.popleft()
        body = deque(opaque.get(token, ()))
        declaration = body.popleft() if body else ""
        if declaration == r"\DeclareMathOperator":
            _take(body, "*")
            done += [r"\operatorname", *body]
        elif declaration == r"\DeclarePairedDelimiter":
            _take(tokens, "*")
            _group(tokens, "[", "]")
            left, right = _group(body), _group(body)
            inside = _group(tokens) or ([tokens.popleft()] if tokens else [])
            tokens.extendleft(reversed([r"\left", *left, "{", *inside, "}", r"\right", *right]))
        else:
            done.append(token)
    return done


def _joined(tokens: Iterable[str]) -> str:
    text = ""
    for token in tokens:
        text += " " * bool(token[:1].isalpha() and re.search(r"\\[A-Za-z]+$", text[-40:])) + token
    return " ".join(text.split())


class _Quoter:
    def __init__(self, tokens: deque[str]) -> None:
        self._tokens = tokens
        self._paragraphs: list[list[Run]] = [[]]
        self._words: list[str] = []
        self._items: list[int | None] = []  # for each open list: its items so far, if they are numbered

    def paragraphs(self) -> list[list[Run]]:
        while self._tokens:
            self._read(self._tokens.popleft())
        self._break()
        return [runs for runs in self._paragraphs if any(run.content.strip() for run in runs)]

    def _read(self, token: str) -> None:
        tokens = self._tokens
        if token in ("$", r"\("):
            rows = _rows(deque(_until(tokens, "$" if token == "$" else r"\)")), one_formula=True)
            self._add(*(Run("math", run.content) for run in rows if run.kind == "display"))
        elif token == r"\ensuremath":
            tokens.extendleft(reversed(["$", *_group(tokens), "$"]))
        elif token == "$$":
            self._add(*_rows(deque(_until(tokens, "$$"))))
        elif token == r"\[" or (token[:1] == "\\" and token[1:] in _DISPLAYS):
            self._begin("displaymath" if token == r"\[" else token[1:])
        elif token in (r"\begin", r"\end", r"\label") and tokens:
            {r"\begin": self._begin, r"\end": self._end}.get(token, lambda _label: None)(tokens.popleft())
        elif token in _REFERENCES:
            _take(tokens, "*")
            for k, label in enumerate("".join(_group(tokens)).split(",")):
                self._add(*[Run("text", ", ")] * bool(k), Run("reference", label.strip()))
        elif token.startswith(r"\cite"):
            _take(tokens, "*")
            where = [*_group(tokens, "[", "]"), *_group(tokens, "[", "]")]
            tokens.extendleft(reversed(["[", *_group(tokens), *[", "] * bool(where), *where, "]"]))
        elif token == r"\item":
            self._item()
        elif token in (r"\par", "\\\\") or (token.isspace() and token.count("\n") > 1):
            self._break()
        elif found := _LISTING_LINE.fullmatch(token):
            self._break()
            self._words += [f"{found[1].lower().replace('end', 'end ')} "] * (found[1].lower() != "state")
        elif token not in _UNSEEN | _PLAIN | {r"\footnote"}:
            self._words.append(token)

    def _begin(self, name: str) -> None:
        plain = name.rstrip("*")
        if plain in _DISPLAYS:
            inside = deque(_until(self._tokens, r"\end", name))
            if plain in _WITH_ARGUMENT:
                _group(inside, "[", "]")
                _group(inside)
            self._add(*_rows(inside, one_formula=plain in _ONE_FORMULA))
        elif name == "footnote":
            self._words.append(" (")
        elif re.search("enum|item|description|algorithmic", name):
            _group(self._tokens, "[", "]")
            self._items.append(0 if "enum" in name else None)

    def _end(self, name: str) -> None:
        if name == "footnote":
            self._words.append(")")
        elif re.search("enum|item|description|algorithmic", name) and self._items:
            self._items.pop()
            self._break()

    def _item(self) -> None:
        self._break()
        mark = ["•"]
        if self._items and (count := self._items[-1]) is not None:
            self._items[-1], mark = count + 1, [f"{count + 1}."]
        self._tokens.extendleft(reversed([*(_group(self._tokens, "[", "]") or mark), " "]))

    def _add(self, *runs: Run) -> None:
        if self._words:
            self._paragraphs[-1].append(Run("text", _plain_text(self._words)))
        self._words = []
        self._paragraphs[-1] += runs

    def _break(self) -> None:
        self._add()
        self._paragraphs.append([])


def _rows(tokens: deque[str], *, one_formula: bool = False) -> Iterator[Run]:
    """A formula for each row, without the marks that align them. Cases and matrices keep theirs."""
    row: list[str] = []
    labels: list[Run] = []
    depth = 0
    while tokens:
        token = tokens.popleft()
        if token in (r"\begin", r"\end", r"\label") and tokens:
            name = tokens.popleft()
            if token == r"\label":
                labels.append(Run("label", name))
            elif name not in _LAYOUTS or depth:
                row.append(f"{token}{{{name}}}")
                depth += 1 if token == r"\begin" else -1
            elif token == r"\begin":
                one_formula |= name in _ONE_FORMULA
                if name in _WITH_ARGUMENT:
                    _group(tokens)
        elif token == r"\tag":
            _take(tokens, "*")
            _group(tokens)
        elif token in _REFERENCES:
            row += [r"\text", "{", "(", *_group(tokens), ")", "}"]
        elif token == "\\\\" and not depth:
            if tokens and tokens[0] == "[":
                _group(tokens, "[", "]")
            if not one_formula and _joined(row):
                yield from (*labels, Run("display", _joined(row)))
                row, labels = [], []
        elif _SIZES.fullmatch(token):
            if tokens and tokens[0].startswith("."):  # a bracket that is not drawn
                tokens[0] = tokens[0][1:] or " "
        elif token not in _UNSEEN and (token != "&" or depth):
            row.append(token)
            depth += (token in ("{", r"\left")) - (token in ("}", r"\right"))
    if _joined(row):
        yield from (*labels, Run("display", _joined(row)))


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text(strict_latex_spaces=False)


def _plain_text(tokens: Sequence[str]) -> str:
    """The converter would drop a command that it does not know, so such a one is shown by its name."""
    converter = _converter()

    def written(token: str) -> str:
        if token in _SPACES:
            return " "
        if token[:1] == "\\" and converter.latex_context.get_macro_spec(token[1:]) is None:
            return rf"\textbackslash{{}}{token[1:]} "
        return token

    # A formula may stand inside braces, which then do not pair up in the words on either side of it.
    opened: list[int] = []
    unpaired = set()
    for position, token in enumerate(tokens):
        if token == "{":
            opened.append(position)
        elif token == "}" and not (opened and opened.pop() >= 0):
            unpaired.add(position)
    source = "".join(written(token) for position, token in enumerate(tokens) if position not in unpaired)
    try:
        return re.sub(r"[ \n\t]+", " ", converter.latex_to_text("{" + source + "}" * (len(opened) + 1)))
    except Exception:  # It fails in many ways on a command that lacks its argument.
        return "".join(tokens)
