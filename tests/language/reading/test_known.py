import itertools
import math
import operator
import random
from fractions import Fraction

from verify.language.core.terms import Symbol
from verify.language.reading.known import Known
from verify.language.reading.parser import parse

NAMES = {"m": Symbol("m", "int"), "n": Symbol("n", "int"), "x": Symbol("x", "real")}
SIDES = ["m", "n", "x", "0", "-n", "2*m", "m + n", "x/2", "floor(x)", "ceil(x - m)", "max(m, n)", "n - x"]
SIDES.append("min(m, x)")
POINTS = [
    {"m": m, "n": n, "x": Fraction(x, 2), "floor": math.floor, "ceil": math.ceil}
    for m, n, x in itertools.product(range(-2, 3), range(-2, 3), range(-3, 4))
]


def test_what_is_said_to_follow_holds_at_every_point():
    pick, shown = random.Random(0).choice, 0
    for _ in range(1500):
        *facts, goal = (f"{pick(SIDES)} {pick(['<', '<='])} {pick(SIDES)} + {pick('01')}" for _ in range(4))
        term = parse(goal, NAMES)
        if Known().and_also(parse(f, NAMES) for f in facts).at_most(*term.args, strictly=term.op == "lt"):
            shown += 1
            broken = compile(f"{' and '.join(facts)} and not {goal}", "", "eval")
            assert not any(eval(broken, point) for point in POINTS), (facts, goal)
    assert 100 < shown < 1000


def test_so_does_a_compound_formula():
    pick, shown = random.Random(1).choice, 0
    shapes = ["not {}", "{} and {}", "{} or not {}", "not ({} and {})", "not ({} or {})", "implies({}, {})"]
    shapes.append("all({} for m in range(n, 3) if {})")
    for _ in range(600):
        fact, *parts = (f"{pick(SIDES)} {pick(['<', '<=', '=='])} {pick(SIDES)} + 1" for _ in range(3))
        goal = pick(shapes).format(*parts)
        if Known().and_also([parse(fact, NAMES)]).shows(parse(goal, NAMES)):
            shown += 1
            broken = compile(f"{fact} and not ({goal})", "", "eval")
            assert not any(eval(broken, {**point, "implies": operator.le}) for point in POINTS), (fact, goal)
    assert 20 < shown < 400
