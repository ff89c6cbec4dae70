"""A claim's algebra as a pytest file that needs only SymPy."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from verify.kernel import AXIOMS, DEFINITIONS, Theorem
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, TRUE, ZERO, Term, make
from verify.language.reading.claims import Claim
from verify.recheck.symbolic.certificates import steps_behind, total_of
from verify.recheck.symbolic.expansion import atoms_of, constant, expand, gap
from verify.recheck.symbolic.identities import equations_of, is_identity
from verify.recheck.symbolic.spelling import NAME, PRODUCT, Speller, bracketed

_WIDTH = 110
_HOW_TO_READ = (
    "A step shows a fact by supposing the opposite and adding up terms that are each nonnegative, or zero, "
    "to a negative number, or to 0 with one of them positive. A term's comment says why it has its sign. "
    "Whatever is no sum or product is a symbol, with inner products and finite sums multiplied out. "
    "This file checks the algebra, not the logic that joins the steps."
)
_BY_RULE = {
    "enclosure": "by interval arithmetic",
    "integrality": "between integers",
    "mean value": "by the mean value theorem",
    "induction": "by induction",
    "branches": "by the branch taken",
    "least bound": "the diameter is the least bound",
    "congruence": "equal arguments",
}


def pytest_file(claim: Claim, statement: Statement, theorem: Theorem, lemmas: Mapping[Theorem, str]) -> str:
    """`lemmas` gives the id of each theorem that has a file of its own."""
    writer = _Writer(statement, {each: id for each, id in lemmas.items() if each is not theorem})
    tests = list(writer.tests(theorem))
    title = ": ".join(filter(None, [claim.number, claim.title]))
    about = [f"{claim.id}{f' ({title})' * bool(title)}", writer.speller.text(statement.conclusion)]
    about += [f"It rests on {', '.join(writer.cited)}, each in a file of its own."] * bool(writer.cited)
    about += [_HOW_TO_READ if tests else "Its own steps are all logic, so there is no algebra to check here."]
    symbols = [f"{name} = Symbol({meaning!r})" for name, meaning in writer.speller.symbols.values()]
    code = re.sub(r"#.*", "", "\n".join(tests)) + " Symbol(" * bool(symbols)
    used = [name for name in ("Rational", "S", "Symbol", "expand", "sqrt") if re.search(rf"\b{name}\(", code)]
    head = ["\n#\n".join(_comment(paragraph) for paragraph in about)]
    head += [f"from sympy import {', '.join(used)}"] * bool(tests) + ["\n".join(sorted(symbols))] * bool(
        symbols
    )
    return "\n\n\n".join(["\n\n".join(head), *tests]) + "\n"


def _comment(text: str, indent: str = "") -> str:
    printable = "".join(c if c.isprintable() else " " for c in text)
    lead = f"{indent}# "
    # An encoding declaration in the first two lines would change how Python reads the file.
    lines = textwrap.wrap(printable.replace("coding", "co-ding"), _WIDTH - len(lead), break_long_words=False)
    return "\n".join(lead + line for line in lines)


class _Writer:
    def __init__(self, statement: Statement, lemmas: Mapping[Theorem, str]) -> None:
        self.statement, self.lemmas = statement, lemmas
        self.speller = Speller(statement.names)
        self.cited: dict[str, None] = {}
        self._numbers: dict[Theorem, str] = {}
        self._denied: dict[Theorem, Term] = {}  # what each certificate rules out
        self._premises = dict.fromkeys(statement.premises, "a hypothesis")
        for definition in statement.definitions:
            for fact in (clause.fact for clause in definition.clauses):
                for form in (fact, make("surely", fact)):
                    self._premises[form] = f"by the definition of {definition.symbol.name}"

    def tests(self, theorem: Theorem) -> Iterator[str]:
        self.speller.learn(self.statement.formula)
        if is_identity(self.statement):
            self.speller.fractions = True
            for k, equation in enumerate(equations_of(self.statement), 1):
                yield f"def test_the_claim_{k}():\n" + self._identity(equation)
            self.speller.fractions = False
        steps = list(steps_behind(theorem, self.lemmas))
        self.cited = dict.fromkeys(
            self.lemmas[p] for step in steps for p in step.premises if p in self.lemmas
        )
        self._denied = {
            step.premises[0]: step.conclusion.args[0] for step in steps if step.rule == "discharge"
        }
        names: dict[str, str] = {}
        for step in sorted(filter(_is_algebra, steps), key=_is_about_indices):
            body = self._certificate(step) if step.rule == "certificate" else self._identity(step.conclusion)
            if body and body not in names:
                names[body] = f"{'indices' if _is_about_indices(step) else 'step'} {len(names) + 1}"
                yield f"def test_{names[body].replace(' ', '_')}():\n{body}"
            if body:
                self._numbers[step] = names[body]

    def _identity(self, equation: Term) -> str:
        left, right = (self.speller.source(side)[0] for side in equation.args)
        if left == right and not self.speller.fractions:
            return ""
        difference = "S(left - right).as_numer_denom()[0]" if self.speller.fractions else "left - right"
        heading = _comment(f"An identity: {self.speller.text(equation)}", "    ")
        return f"{heading}\n    left = {left}\n    right = {right}\n    assert expand({difference}) == 0"

    def _certificate(self, step: Theorem) -> str:
        denied = self._denied.get(step)
        lines = [_comment(f"This rules out {self.speller.text(denied)}.", "    ")] if denied else []
        lines.append("    total = (")
        summands: Any = step.details
        for summand in summands:
            factors = [self.speller.source(summand.multiplier)] * (summand.multiplier != ONE)
            if summand.square != ONE:
                lines.append("        # a square")
                factors.append((f"{bracketed(self.speller.source(summand.square), NAME)}**2", PRODUCT))
            for fact in summand.facts:
                low, high = fact.conclusion.args
                lines.append(_comment(f"{self.speller.text(fact.conclusion)}: {self._why(fact)}", " " * 8))
                factors.append(self.speller.source(high if low == ZERO else make("sub", high, low)))
            lines.append(f"        + {'*'.join(bracketed(each, PRODUCT) for each in factors) or 1}")
        total = total_of(step)
        value = f"Rational({total.numerator}, {total.denominator})" if total.denominator != 1 else total
        return "\n".join([*lines, "    )", f"    assert expand(total) == {value}"])

    def _why(self, fact: Theorem) -> str:
        """Back through the steps that only pass a fact on, to where it comes from."""
        while True:
            if fact in self.lemmas:
                return f"by {self.lemmas[fact]}"
            if fact in self._numbers:
                return f"see {self._numbers[fact]}"
            if fact.rule == "def:order":
                return "the other ways to compare the two sides are ruled out"
            if trusted := AXIOMS.get(fact.rule) or DEFINITIONS.get(fact.rule):
                return f"by {trusted.id} ({trusted.title})"
            if fact.rule == "assume":
                return self._premises.get(fact.conclusion, "supposed")
            if fact.rule == "certificate":
                return "by the ranges of the indices"
            if fact.rule in _BY_RULE or not fact.premises:
                return _BY_RULE.get(fact.rule, "an identity")
            fact = fact.premises[-1 if fact.rule == "rewrite" else 0]


def _is_algebra(step: Theorem) -> bool:
    if step.rule == "restate":
        return step.conclusion.op == "eq" and step.premises[0].conclusion == TRUE
    return step.rule == "certificate"


def _is_about_indices(step: Theorem) -> bool:
    if step.rule != "certificate":
        return all(side.sort == "int" for side in step.conclusion.args)
    summands: Any = step.details
    linear = all(constant(expand(each.multiplier)) is not None and len(each.facts) == 1 for each in summands)
    atoms = {atom for fact in step.premises for atom in atoms_of(gap(fact.conclusion))}
    return linear and all(atom.op == "var" and atom.integer for atom in atoms)
