r"""Terms as LaTeX, in the subset that both GitHub's Markdown and latex2mathml render.

That rules out `<`, `>`, `|`, `*`, `\operatorname`, and a backslash before punctuation, which Markdown eats.
"""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from verify.language.core.binding import written_name
from verify.language.core.terms import ABOUT_LOSSES, Term, subterms
from verify.language.reading.parser import Names
from verify.language.reading.spelling import GREEK, spelt_out
from verify.language.writing.printing import (
    AND,
    ATOM,
    IF,
    NOT,
    OR,
    POWER,
    PRODUCT,
    SIGN,
    SUM,
    level,
    scientific,
)
from verify.language.writing.surface import Loop, Node, Surface

__all__ = ["Typesetter", "to_latex"]

_LIKE_LATIN = {GREEK[letter] for letter in "ΑΒΕΖΗΙΚΜΝΟΡΤΧο"}  # LaTeX has no commands for these
_LETTERS = {name: name for name in (*GREEK.values(), "ell", "nabla") if name not in _LIKE_LATIN}
_LETTERS |= {"lam": "lambda", "eps": "varepsilon", "varepsilon": "varepsilon", "varphi": "varphi"}
_ACCENTS = ("bar", "hat", "tilde")
_SIGNS = {"<=": r"\le", "<": r"\lt", ">=": r"\ge", ">": r"\gt", "==": "=", "!=": r"\ne"}
_SIGNS |= {"in": r"\in", "not in": r"\notin"}
_FENCES = {"abs": (r"\lvert", r"\rvert"), "norm": (r"\lVert", r"\rVert"), "dot": (r"\langle", r"\rangle")}
_FENCES |= {"floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil")}
_FUNCTIONS = {name: f"\\{name}" for name in ("exp", "log", "sin", "cos", "tan", "min", "max")}
_FUNCTIONS |= {
    "log2": r"\log_{2}",
    "atan": r"\arctan",
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "gamma": r"\Gamma",
    "LambertW": "W_{0}",
}
# The facts on losses are about the chosen gradient. On the boundary of X, a function that is G-Lipschitz
# on X has subgradients of any size, so the usual words would state something false.
_WITH_SUBGRADIENT = r" \text{{ with subgradient }} \nabla {0}"
_PHRASES = {
    "sqrt": r"\sqrt{{{0}}}",
    "pi": r"\pi",
    "proj": r"\Pi_{{{0}}}{last}",
    "grad": r"\nabla {0}{last}",
    "prox": r"\mathrm{{prox}}_{{{0}, {1}}}{last}",
    "binomial": r"\binom{{{0}}}{{{1}}}",
    "dimension": r"\dim",
    "argmin": r"\Pi_{{\mathrm{{argmin}}_{{{0}}} \langle {1}, \cdot \rangle}}{last}",
    "convex": r"{0} \text{{ is }} {2} \text{{-strongly convex on }} {1}" + _WITH_SUBGRADIENT,
    "lipschitz": r"\lVert \nabla {0} \rVert \le {2} \text{{ on }} {1}",
    "smooth": r"{0} \text{{ has the }} {2} \text{{-Lipschitz gradient }} \nabla {0} \text{{ on }} {1}",
    "close": r"\lVert \nabla {0} - \nabla {1} \rVert \le {3} \text{{ on }} {2}",
    "surely": r"{0} \text{{ surely}}",
    "integrable": r"{0} \text{{ is integrable}}",
    "measurable": r"{0} \text{{ is }} \mathcal{{F}}_{{{1}}} \text{{-measurable}}",
}
_AVERAGES = {"E": (r"\mathbb{E}", 1, "[]"), "P": (r"\mathbb{P}", 1, "()")}
_AVERAGES |= {"Var": (r"\mathrm{Var}", 1, "()"), "Cov": (r"\mathrm{Cov}", 2, "()")}
_BIG = {"sum": r"\sum", "prod": r"\prod", "max": r"\max", "min": r"\min"}
_UPRIGHT = re.compile(r"\\(?:mathrm|text)\{([\w-]+)\}")
_TALL = re.compile(r"\\(frac|sum|prod|begin|left|max_|min_)")


def to_latex(term: Term, names: Names | None = None) -> str:
    """For math mode, without the dollar signs. The notation in `names` is folded back."""
    return Typesetter([term]).latex(Surface([term], names).node(term))


def fenced(text: str, left: str = "(", right: str = ")") -> str:
    if _TALL.search(text):
        return rf"\left{left} {text} \right{right}"
    return f"{left}{text}{right}" if left in "([" else f"{left} {text} {right}"


class Typesetter:
    def __init__(self, terms: Sequence[Term]) -> None:
        entries = (part for term in terms for part in subterms(term) if part.op == "var")
        # A name such as x0 stays upright where x[0] occurs too.
        self._upright = {
            f"{spelt_out(written_name(entry.data))}{joint}{entry.args[0].data}"
            for entry in entries
            for joint in ("", "_")
            if len(entry.args) == 1 and entry.args[0].op == "num"
        }
        # Of two names that would look alike, such as lam and lambda, one is spelt out.
        looks: dict[str, str] = {}
        for name in sorted({written_name(symbol) for term in terms for symbol in term.free}, reverse=True):
            if looks.setdefault(self.name(name), name) != name:
                self._upright.add(spelt_out(name))
        self._inline = False  # in a subscript or an exponent, a fraction takes a slash

    def latex(self, node: Node, at_least: int = IF) -> str:
        text = self._bare(node)
        return text if self._level(node) >= at_least else fenced(text)

    def name(self, name: str, indices: str = "") -> str:
        """Only letters and digits get through."""
        name = spelt_out(name)
        words = re.findall(r"[^\W_]+", name) or ["?"]
        if "'" in name.strip("'") or name != "_".join(words) + "'" * name.count("'"):
            words = ["".join(c if c.isalnum() else f"u{ord(c):x}" for c in name)]  # kept apart from others
        elif name in self._upright and name.isascii():
            return rf"\mathrm{{{''.join(words)}}}" + (f"_{{{indices}}}" if indices else "")
        elif found := re.fullmatch(r"(\D+)(\d+)", words[0]):
            words[:1] = found.groups()
        head = _word(words[0])
        marks: list[str] = []
        for word in words[1:]:
            if word in _ACCENTS:
                head = rf"\{word}{{{head}}}"
            elif len(word) > 3 and not marks and (stem := _UPRIGHT.fullmatch(head)):
                head = rf"\text{{{stem[1]}-{word}}}"
            else:
                marks.append(word if word.isdigit() else _word(word))
        if primes := len(name) - len(name.rstrip("'")):
            head = "{" + head + "^{" + r"\prime" * primes + "}}"
        if marks and indices:
            return f"{head}^{{({','.join(marks)})}}_{{{indices}}}"
        return f"{head}_{{{indices or ','.join(marks)}}}" if marks or indices else head

    def small(self, *nodes: Node) -> str:
        outer, self._inline = self._inline, True
        text = ",".join(map(self.latex, nodes))
        self._inline = outer
        return text

    def ranges(self, loops: Iterable[Loop]) -> str:
        parts = []
        for loop in loops:
            index = self.name(loop.index)
            low, high = (limit and self.small(limit) for limit in (loop.low, loop.high))
            if low and high:
                parts.append(rf"{low} \le {index} \le {high}")
            else:
                parts.append(rf"{index} \ge {low}" if low else rf"{index} \in \mathbb{{Z}}")
            if loop.condition:
                parts[-1] += rf" \text{{ with }} {self.latex(loop.condition, AND)}"
        return r",\ ".join(parts)

    def _level(self, node: Node) -> int:
        kind = node.kind
        if kind == "call" and node.name in ("whole", "implies", "iff"):
            return self._level(node.children[0]) if node.name == "whole" else IF
        if kind == "call" and r"\text" in _PHRASES.get(node.name, ""):
            return NOT if node.name == "surely" else NOT + 1
        if kind == "over":
            return PRODUCT if node.name in _BIG else IF
        if kind == "number" and (scientific(node.value) or ("", 0))[1]:
            return PRODUCT
        if kind == "/" and not self._inline:
            return POWER
        return {"//": ATOM, "if": PRODUCT, "%": SUM}.get(kind, level(node))

    def _bare(self, node: Node) -> str:
        kind, parts = node.kind, node.children
        match kind:
            case "number":
                return self._number(node.value)
            case "name":
                return self.name(node.name)
            case "entry" if parts[0].kind == "name":
                return self.name(parts[0].name, self.small(*parts[1:]))
            case "entry":
                return f"{fenced(self.latex(parts[0]))}_{{{self.small(*parts[1:])}}}"
            case "apply":
                return self.latex(parts[0], ATOM) + fenced(", ".join(map(self.latex, parts[1:])))
            case "call":
                return self._call(node.name, parts)
            case "over":
                return self._over(node)
            case "if":
                return self._cases(node)
            case "and" | "or":
                return rf" \text{{ {kind} }} ".join(self.latex(part, NOT) for part in parts)
            case "not":
                return rf"\neg {self.latex(parts[0], ATOM)}"
            case "compare":
                rest = zip(node.signs, parts[1:], strict=True)
                return self.latex(parts[0]) + "".join(f" {_SIGNS[s]} {self.latex(p)}" for s, p in rest)
        return self._arithmetic(kind, parts)

    def _number(self, value: Fraction) -> str:
        if found := scientific(value):
            return rf"{found[0]} \cdot 10^{{{found[1]}}}" if found[1] else found[0]
        sign, size = "-" if value < 0 else "", abs(value)
        return str(value) if self._inline else rf"{sign}\frac{{{size.numerator}}}{{{size.denominator}}}"

    def _arithmetic(self, kind: str, parts: tuple[Node, ...]) -> str:
        first, last = parts[0], parts[-1]
        match kind:
            case "neg":
                return f"-{self._unsigned(first, PRODUCT)}"
            case "+" | "-":
                left = self.latex(first, PRODUCT if first.kind == "%" else SUM)
                return f"{left} {kind} {self._unsigned(last, PRODUCT)}"
            case "**":
                return f"{self._base(first)}^{{{self.small(last)}}}"
            case "/" if self._inline:
                return f"{self._closed(first)}/{self.latex(last, POWER)}"
            case "/" if first.kind == "/":
                above, below = first.children
                return self._arithmetic("/", (above, Node("*", (below, last))))
            case "/":
                return rf"\frac{{{self.latex(first)}}}{{{self.latex(last)}}}"
            case "//":
                return fenced(self._arithmetic("/", parts), *_FENCES["floor"])
            case "%":
                return rf"{self.latex(first, POWER)} \bmod {self.latex(last, POWER)}"
        left = self._closed(first) if first.kind != "/" else self.latex(first, SIGN)
        right = self._unsigned(last, PRODUCT if last.kind in ("over", "*") else POWER)
        # Side by side, 2 and 1/2 would read as a mixed number, and two words as one.
        dotted = right[0].isdigit() or (left[-1].isdigit() and right.startswith(r"\frac"))
        dotted |= bool(_UPRIGHT.match(right) or _UPRIGHT.fullmatch(left.rpartition(" ")[2]))
        return rf"{left} \cdot {right}" if dotted else f"{left} {right}"

    def _base(self, node: Node) -> str:
        text = self.latex(node, ATOM)
        if (node.kind, node.name) == ("call", "sqrt"):
            return fenced(text)
        return f"{{{text}}}" if node.kind == "entry" and "^" in text else text

    def _unsigned(self, node: Node, at_least: int) -> str:
        text = self.latex(node, at_least)
        return fenced(text) if text.startswith("-") else text

    def _closed(self, node: Node) -> str:
        """A left factor. A sum sign at its end would swallow the next factor."""
        end = node
        while end.kind in ("*", "neg"):
            end = end.children[-1]
        return fenced(self.latex(node)) if end.kind in ("over", "if") else self.latex(node, PRODUCT)

    def _call(self, name: str, parts: tuple[Node, ...]) -> str:
        if name in ("implies", "iff"):
            arrow = r"\Rightarrow" if name == "implies" else r"\Leftrightarrow"
            return f"{self.latex(parts[0], OR)} {arrow} {self.latex(parts[1], OR)}"
        if name == "norm" and parts[1:]:
            return self._call(name, parts[:1]) + ("_{1}" if parts[1].name == "1" else r"_{\infty}")
        texts = [self.latex(part, OR if name == "surely" else IF) for part in parts]
        if name == "whole":
            return texts[0]
        if name in _AVERAGES:
            sign, count, brackets = _AVERAGES[name]
            given = rf" \mid \mathcal{{F}}_{{{self.small(parts[-1])}}}" if parts[count:] else ""
            return sign + fenced(", ".join(texts[:count]) + given, *brackets)
        if name in ABOUT_LOSSES and len(parts) < 3 + (name == "close"):
            texts += ["0"] * (len(parts) == 1)
            texts.insert(-1, r"\text{the whole space}")
        if name in _FENCES:
            return fenced(", ".join(texts), *_FENCES[name])
        if name == "convex" and texts[2] == "0":
            return rf"{texts[0]} \text{{ is convex on }} {texts[1]}" + _WITH_SUBGRADIENT.format(texts[0])
        if name in ("convex", "smooth") and self._level(parts[-1]) < PRODUCT:
            texts[2] = fenced(texts[2])
        if name in _PHRASES:
            return _PHRASES[name].format(*texts, last=fenced(texts[-1]) if texts else "")
        return _FUNCTIONS.get(name, rf"\mathrm{{{name}}}") + fenced(", ".join(texts))

    def _over(self, node: Node) -> str:
        body, loop = node.children[0], node.loops[0]
        if node.name not in _BIG:
            return self._quantified(node)
        if node.name in ("min", "max") or loop.condition or not (loop.low and loop.high):
            limits = f"_{{{self.ranges([loop])}}}"
        else:
            limits = f"_{{{self.name(loop.index)}={self.small(loop.low)}}}^{{{self.small(loop.high)}}}"
        return f"{_BIG[node.name]}{limits} {self._unsigned(body, PRODUCT)}"

    def _quantified(self, node: Node) -> str:
        """The quantifier comes first, and reaches to the end of the formula or of its brackets."""
        ranges, body = self.ranges(node.loops), self.latex(node.children[0])
        if node.name == "all":
            return rf"\text{{for all }} {ranges} \text{{:}} \quad {body}"
        return rf"\text{{there {'are' if node.loops[1:] else 'is'} }} {ranges} \text{{ such that }} {body}"

    def _cases(self, node: Node) -> str:
        rows: list[str] = []
        while node.kind == "if":
            test, then, node = node.children
            rows.append(rf"{self.latex(then)} & \text{{{'else ' if rows else ''}if }} {self.latex(test)}")
        rows.append(rf"{self.latex(node)} & \text{{otherwise}}")
        return r"\begin{cases} " + r" \cr ".join(rows) + r" \end{cases}"


def _word(word: str) -> str:
    if word in _LETTERS:
        return f"\\{_LETTERS[word]}"
    if not word.isascii():
        return rf"\text{{{word}}}"
    return word if len(word) == 1 else rf"\mathrm{{{word}}}"
