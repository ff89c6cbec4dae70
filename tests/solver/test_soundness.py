"""Random polynomial goals: whatever is proved holds at random points, and Z3 refutes none of it."""

import random
from fractions import Fraction

import pytest

from verify import Claim
from verify.provers.prover import Prover

z3 = pytest.importorskip("z3", reason="Z3, the independent judge, comes with the `test` extra")


def polynomial(rng):
    terms = [
        "*".join([str(rng.choice([-2, -1, 1, 3])), *rng.choices("xyn", k=rng.randint(0, 2))])
        for _ in range(2)
    ]
    return f"({' + '.join(terms)})"


def problem(rng):
    """Hypotheses, and a goal that they imply or that is a little off one."""
    p, q, r = (polynomial(rng) for _ in range(3))
    hypotheses = [f"{p} {rng.choice(['>=', '>', '=='])} 0", f"{q} {rng.choice(['>=', '>'])} 0"]
    combination = rng.choice([f"{p} + 2*{q}", f"{p}*{q}", f"{p}*{q} + {r}**2", f"{p}*{r}", f"{q} + {r}"])
    return hypotheses, f"{combination} + {rng.choice([0, 0, 1, -1])} {rng.choice(['>=', '>'])} 0"


@pytest.mark.parametrize("seed", range(3))
def test_nothing_false_is_proved(seed):
    rng = random.Random(seed)
    symbols = {"x": z3.Real("x"), "y": z3.Real("y"), "n": z3.ToReal(z3.Int("n"))}
    proved = refuted = 0
    for _ in range(30):
        hypotheses, goal = problem(rng)
        claim = Claim("c", goal, variables={"x": "real", "y": "real", "n": "integer"}, assume=hypotheses)
        claim.proof(lambda p, hypotheses=hypotheses: p.done(*hypotheses))
        is_proved = Prover().prove(claim).theorem is not None
        judge = z3.Solver()
        judge.set("rlimit", 300_000)
        judge.add(*(eval(text, dict(symbols)) for text in hypotheses), z3.Not(eval(goal, dict(symbols))))
        is_refuted = judge.check() == z3.sat
        assert not (is_proved and is_refuted), (hypotheses, goal)
        for _ in range(50 * is_proved):
            point = {
                "x": Fraction(rng.randint(-6, 6), 2),
                "y": Fraction(rng.randint(-6, 6), 3),
                "n": rng.randint(-3, 3),
            }
            assert eval(goal, point) or not all(eval(text, point) for text in hypotheses), (hypotheses, goal)
        proved, refuted = proved + is_proved, refuted + is_refuted
    assert proved >= 5 and refuted >= 5
