"""Whole claims, drawn from a seed, against plain Python on Fractions.

Prover and search share the reader, so only a reading that shares nothing with it can catch a misreading.
Each formula is drawn once. `§(` is `(` in the claim and `Fraction(` in Python.
"""

import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest

from verify import Claim
from verify.language.evaluation.points import Point
from verify.language.writing.layout import lay_out
from verify.search.confirming.judging import judge

NAMES = [
    "N",
    "R",
    "Z",
    "E",
    "e",
    "N0",
    "S",
    "I",
    "pi",
    "inf",
    "oo",
    "gamma",
    "noise",
    "loss",
    "real",
    "nu",
    "u",
]
UNDEFINED = (ZeroDivisionError, KeyError, ValueError)  # a division, an index, an empty maximum


class Drawn:
    """A claim's text, and in `values` what Python makes of it at one point."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.unused = self.random.sample(NAMES, len(NAMES))
        self.variables, self.define, self.values = {}, [], {}
        self.integers, self.reals, self.sequences = [], [], []
        self.met = self.defined = True
        self.length = self.unused.pop()
        self.declare(self.length, "integer >= 1", self.random.randint(1, 4), self.integers)
        for _ in range(3):
            self.add_number()
        for _ in range(2):
            self.add_sequence()
        self.point = {k: tuple(v.values()) if isinstance(v, dict) else v for k, v in self.values.items()}
        for _ in range(self.pick([0, 1, 2])):
            self.add_definition()
        self.formula = self.number(3, [])

    def run(self, text, **local):
        return eval(text.replace("§", "Fraction"), {"Fraction": Fraction, **self.values, **local})

    def declare(self, name, text, value, kind):
        self.variables[name], self.values[name] = text, value
        kind.append(name)

    def limits(self, name, entries):
        """Some spelling of an interval, which the entries lie in more often than not."""
        low, high = (f"{self.pick(self.integers + self.reals)} {sign} {self.pick('1369')}" for sign in "-+")
        above, below = self.pick(["<", "<="]), self.pick(["<", "<="])
        over, under = above.replace("<", ">"), below.replace("<", ">")
        both = f"{low} {above} {name} {below} {high}"
        text, test = self.pick(
            [
                (both, both),
                (f"{high} {under} {name} {over} {low}", both),
                (f"{'[' if '=' in above else '('}{low}, {high}{']' if '=' in below else ')'}", both),
                (f"{over} {low} and {below} {high}", both),
                (f"{low} {above} {name}, {name} {below} {high}", both),
                (f"{high} {under} {name}", f"{name} {below} {high}"),
                (f"{low} {above} {name}", f"{low} {above} {name}"),
            ]
        )
        inside = all(self.run(test, **{name: entry}) for entry in entries)
        if not inside and self.random.random() < 0.8:
            return self.limits(name, entries)
        self.met &= inside
        return text

    def fraction(self):
        return Fraction(self.random.randint(-6, 6), self.pick([1, 2]))

    def add_number(self):
        name, whole = self.unused.pop(), self.random.random() < 0.4
        value = self.random.randint(-1, 3) if whole else self.fraction()
        text = f"{'integer, ' * whole}{self.limits(name, [value])}"
        self.declare(name, text, value, self.integers if whole else self.reals)

    def add_sequence(self):
        name, first, last = self.unused.pop(), self.pick([0, 1, 1]), f"{self.length} + {self.pick('012')}"
        entries = {k: self.fraction() for k in range(first, self.run(last) + 1)}
        text = f"sequence[{'' if first else '0..'}{last}] of {self.limits(name, entries.values())}"
        self.declare(name, text, entries, self.sequences)

    def add_definition(self):
        """Without `for`, Python goes on until a read leaves its sequence."""
        name, t, s, n = self.unused.pop(), self.unused[0], self.unused[1], self.length
        a, b = self.pick(self.sequences), self.pick(self.sequences)
        step = self.pick(
            [
                f"{a}[{t}]*{b}[{t} + {self.pick('012')}]",
                f"{a}[2*{t}] - {b}[{t}]",
                f"{a}[{n} + 1 - {t}]",
                f"sum({a}[{s}]*{b}[{t} - {s} + 1] for {s} in range(1, {t} + 1))",
                f"max({a}[{s}] for {s} in range({t}, {t} + 2))",
            ]
        )
        start = self.pick([None, self.fraction()])
        rule = step if start is None else f"§({name}[{t} - 1])/2 + {step}"
        loop = self.pick(["", "", f"range(1, {n} + 1)"])
        self.define += [] if start is None else [f"{name}[0] = {start}"]
        self.define.append(f"{name}[{t}] = {rule}" + (loop and f" for {t} in {loop}"))
        entries = self.values[name] = {} if start is None else {0: start}
        try:
            for time in self.run(loop) if loop else itertools.count(1):
                entries[time] = self.run(rule, **{t: time})
        except KeyError:
            self.defined &= not loop
        if len(entries) > 2:  # any later rule can then take its first step
            self.sequences.append(name)

    def integer(self, bound):
        x, y = self.pick([*bound, *bound, self.length]), self.pick([*bound, *self.integers])
        forms = [x, x, "1", f"{x} + 1", f"{x} - 1", f"2*{x}", f"{x} - {y}", f"{x}*{x} - 2", f"min({x}, {y})"]
        return self.pick([*forms, f"{x} // 2", f"{x} % 2", f"{x} + 0*(1 // {y})"])

    def loops(self, bound, filtered):
        text = ""
        for name in [name for name in self.unused if name not in bound][: self.pick([1, 2, 2, 3])]:
            low, high = self.pick(["1", self.integer(bound)]), self.pick([self.length, self.integer(bound)])
            text += f" for {name} in range({low}, {high} + 1)"
            bound = [*bound, name]
            if filtered and self.random.random() < 0.3:
                text += f" if {self.statement(0, bound)}"
        return text, bound

    def number(self, depth, bound):
        kind = self.random.randrange(0 if depth else 6, 9 - 2 * (depth > 1))
        if kind < 2 and len(bound) < 2:
            word = self.pick(["sum", "max", "min"])
            loops, inner = self.loops(bound, filtered=word == "sum")
            return f"{word}({self.number(depth - 1, inner)}{loops})"
        if kind < 5:
            x, y = self.number(depth - 1, bound), self.number(depth - 1, bound)
            return self.pick([f"{x} + {y}", f"{x} - {y}", f"{x}*-{y}", f"§({x})/({y})", f"-abs({x})**2"])
        if kind == 5:
            then, otherwise = self.number(depth - 1, bound), self.number(depth - 1, bound)
            return f"({then} if {self.statement(depth - 1, bound)} else {otherwise})"
        if kind == 6:
            return f"{self.pick(self.sequences)}[{self.pick([*bound, self.length])}]"
        return self.pick([*self.reals, *self.integers, *bound, *bound])

    def statement(self, depth, bound):
        x, y, z = (self.number(0, bound) for _ in range(3))
        if depth and not bound:  # over a list, since `all` and `any` do not stop early
            loops, inner = self.loops(bound, filtered=True)
            return f"{self.pick(['all', 'any'])}([{self.statement(0, inner)}{loops}])"
        return self.pick([f"{x} <= {y}", f"{x} > {y} >= {z}", f"not {x} == {y} or {z} < 1 and {x} != 0"])

    def claim(self):
        define = [text.replace("§", "") for text in self.define]
        text = f"{self.formula} == answer".replace("§", "")
        return Claim("drawn", text, variables={**self.variables, "answer": "[-1e99, 1e99]"}, define=define)


def compare(seed):
    """What Python says of the claim at the point, once the reader has said the same."""
    drawn = Drawn(seed)
    statement = drawn.claim().statement()
    try:
        answer = drawn.run(drawn.formula)
    except UNDEFINED:
        answer, drawn.defined = 0, False
    expected = "unmet" if not drawn.met else "holds" if drawn.defined else "undefined"
    layout = lay_out(statement)
    story = seed, layout, drawn.variables, drawn.define, drawn.formula, drawn.point
    assert judge(statement, Point({**drawn.point, "answer": answer})).status == expected, story
    if expected == "holds":
        assert judge(statement, Point({**drawn.point, "answer": answer + 1})).status == "fails", story
    variables = dict(line.split(": ") for line in layout.variables)
    shown = Claim("shown", layout.conclusion, variables=variables, define=layout.definitions)
    assert shown.statement().formula == statement.formula, story
    return expected


@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 1200), marks=pytest.mark.slow)], ids=str
)
def test_the_reader_agrees_with_python_and_shows_what_it_read(seeds):
    outcomes = Counter(map(compare, seeds))
    assert min(outcomes[each] for each in ("holds", "undefined", "unmet")) > len(seeds) / 20
