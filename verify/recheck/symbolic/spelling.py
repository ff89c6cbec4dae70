"""Terms as Python source for SymPy: arithmetic stays as written, and each atom gets a readable name."""

import keyword
import re
import unicodedata
from fractions import Fraction
from functools import reduce
from typing import Any

from verify.language.core.terms import BINDERS, ONE, ZERO, Term, make, num, subterms
from verify.language.reading.parser import Names
from verify.language.writing.printing import to_text
from verify.recheck.symbolic.expansion import (
    MULTIPLIED_OUT,
    Atom,
    Expansion,
    Value,
    atoms_of,
    constant,
    expand,
    in_order,
    single,
)

SUM, PRODUCT, POWER, NAME = range(4)
Source = tuple[str, int]  # with how tightly it binds
_IMPORTED = {"Rational", "S", "Symbol", "expand", "sqrt", "abs", "min", "max", "total", "left", "right"}
_LONGEST_NAME = 28


def bracketed(source: Source, level: int) -> str:
    return source[0] if source[1] >= level else f"({source[0]})"


class Speller:
    """With `fractions`, quotients and square roots are SymPy's own, and not atoms."""

    def __init__(self, names: Names) -> None:
        self.symbols: dict[Atom, tuple[str, str]] = {}  # the Python name, and what it stands for
        self.fractions = False
        self._names = names
        self._written: dict[Atom, Term] = {}
        self._loop_names: dict[str, str] = {}

    def text(self, term: Term) -> str:
        return " ".join(to_text(term, self._names).split())

    def learn(self, term: Term) -> None:
        """Atoms are named as they are written in this term."""
        for part in subterms(term):
            if part.op in BINDERS:
                self._loop_names.setdefault(part.op, part.hint)
            if not part.loose and part.sort in ("int", "real", "vector") and len(expand(part)) == 1:
                for atom in atoms_of(expand(part)):
                    if expand(part) == single([(atom, 1)]):
                        self._written.setdefault(atom, part)

    def source(self, term: Term) -> Source:
        op, args = term.op, term.args
        if op in ("add", "sub"):
            left, right = map(self.source, args)
            return f"{left[0]} {'+' if op == 'add' else '-'} {bracketed(right, PRODUCT)}", SUM
        if op == "neg":
            return f"-{bracketed(self.source(args[0]), PRODUCT)}", SUM
        if op == "mul":
            return "*".join(bracketed(self.source(arg), PRODUCT) for arg in args), PRODUCT
        if op == "div" and (self.fractions or constant(expand(args[1]))):
            return f"{self._exact(args[0])}/{bracketed(self.source(args[1]), POWER)}", PRODUCT
        if op in ("abs", "min", "max") and constant(expand(term)) is not None:
            return f"{op}({', '.join(f'S({self.source(arg)[0]})' for arg in args)})", NAME
        exponent = args[1].data if op == "pow" and args[1].op == "num" and args[1].sort == "int" else 0
        if 0 < exponent <= MULTIPLIED_OUT and args[0].op != "norm":
            return f"{bracketed(self.source(args[0]), NAME)}**{exponent}", POWER
        self.learn(term)
        return self._expansion(expand(term))

    def _exact(self, term: Term) -> str:
        """A numerator: Python would divide two plain integers in floats."""
        source = self.source(term)
        return bracketed(source, PRODUCT) if re.search(r"[^\W\d]", source[0]) else f"S({source[0]})"

    def _expansion(self, expansion: Expansion) -> Source:
        text, level = "", NAME
        for _, coefficient, monomial in in_order(expansion):
            powers = sorted(monomial, key=lambda pair: pair[0].serial)
            factors = [self._atom(atom) + f"**{n}" * (n > 1) for atom, n in powers]
            top, bottom = abs(int(coefficient.numerator)), int(coefficient.denominator)
            if bottom > 1 or top > 1 or not factors:
                factors.insert(0, f"Rational({top}, {bottom})" if bottom > 1 else str(top))
            plain = len(factors) == 1 and all(n == 1 for _, n in powers)
            level = SUM if text or coefficient < 0 else NAME if plain else PRODUCT
            text += (" - " if text else "-") * (coefficient < 0) or " + " * bool(text)
            text += "*".join(factors)
        return text or "0", level

    def _atom(self, atom: Atom) -> str:
        if self.fractions and atom.op == "reciprocal":
            return f"(S(1)/{bracketed(self._expansion(atom.args[0]), POWER)})"
        if self.fractions and atom.op in ("sqrt", "norm"):
            inner = self._term(atom.args[0])
            square = expand(make("dot", inner, inner)) if atom.op == "norm" else atom.args[0]
            return f"sqrt({self._expansion(square)[0]})"
        if atom not in self.symbols:
            meaning = self.text(self._term(atom))
            taken = {text for pair in self.symbols.values() for text in pair}
            stem = name = _identifier(meaning, atom.op)
            copies = 1
            while name in taken or name in _IMPORTED or keyword.iskeyword(name) or name.startswith("test"):
                copies += 1
                name = f"{'_' * stem.startswith('test')}{stem}_{copies}"
            # SymPy takes symbols of one name for the same.
            self.symbols[atom] = name, f"{meaning} ({name})" if meaning in taken else meaning
        return self.symbols[atom][0]

    def _term(self, value: Value, vector: bool = False) -> Term:
        if not isinstance(value, Atom):
            return self._sum_term(value, vector)
        if value in self._written:
            return self._written[value]
        args = [self._term(arg, _takes_vector(value, k)) for k, arg in enumerate(value.args)]
        if value.op in ("le", "lt", "eq"):
            args.insert(0, make("zero") if args[0].sort == "vector" else ZERO)
        if value.op == "reciprocal":
            return make("div", ONE, *args)
        return make(value.op, *args, data=value.data, hint=self._loop_names.get(value.op, ""))

    def _sum_term(self, expansion: Expansion, vector: bool) -> Term:
        total: Any = None
        for _, c, monomial in sorted(in_order(expansion), key=lambda row: (not row[0], row[1] < 0)):
            factors = [
                self._term(a) for a, n in sorted(monomial, key=lambda p: p[0].serial) for _ in range(n)
            ]
            size = num(Fraction(abs(int(c.numerator)), int(c.denominator)))
            part = reduce(lambda a, b: make("mul", a, b), [size] * (size != ONE or not factors) + factors)
            total = (
                make("sub" if c < 0 else "add", total, part)
                if total
                else make("neg", part)
                if c < 0
                else part
            )
        return total or (make("zero") if vector else ZERO)


def _takes_vector(atom: Atom, position: int) -> bool:
    """It matters only for an argument that is zero."""
    if atom.op in ("ite", "expect", "given"):
        return atom.vector and (position > 0) == (atom.op == "ite")
    places = {"proj": (1,), "argmin": (1, 2), "member": (0,), "value": (1,), "grad": (1,), "prox": (2,)}
    return position in {**places, "coordinate": (0,)}.get(atom.op, ())


def _identifier(meaning: str, op: str) -> str:
    """`x[t+1]` gives x_tp1, and `1/sqrt(V[t])` gives inv_sqrt_V_t."""
    text = re.sub(
        r"^1/", "inv_", unicodedata.normalize("NFKC", meaning).partition(" for ")[0].replace(" ", "")
    )
    text = re.sub(r"(?<=\w)([+-])(?=\d)", lambda sign: "p" if sign[1] == "+" else "m", text)
    name = re.sub(r"\W+", "_", text).strip("_")
    if len(name) > _LONGEST_NAME:
        name = name[:_LONGEST_NAME].rpartition("_")[0]
    return name if name.isidentifier() else op
