"""The lower bounds' table of regrets, against real learners that meet the real oracle in every history."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import algorithms
from algorithms import RareEventOracle, play
from verify import Claim
from verify.language.evaluation.points import Point, Tree
from verify.paper.lower import minimax, theorem
from verify.search.confirming.judging import judge

T, D, P_T = 4, 2, 2  # two blocks of two rounds
BUDGETS = {"p": 1.5, "sigma": 3, "G": 1}
SEEDS = {-0.75: 1, 0.5: 3}  # a randomised learner draws its start with these weights
LEARNERS = {
    "Algorithm 1": lambda X, x0: algorithms.restart_pool(X, T, [x0]),
    "doubling": lambda X, x0: algorithms.Doubling(X, [x0]),
    "descent": lambda X, x0: algorithms.OGD(X, 0.1, [x0]),
}


class Scripted:
    """Stands in for the oracle's generator: it makes the given draws, and multiplies up their chances."""

    def __init__(self, draws):
        self.draws, self.chance = iter(draws), 1.0

    def choice(self, outcomes, shape, p):
        draw = next(self.draws)
        self.chance *= p[draw]
        return np.full(shape, outcomes[draw])


def rare_event(signs):
    return RareEventOracle(T, P_T, diameter=D, signs=signs, **BUDGETS)


def revealing(signs):
    """With one block, which is where Corollary 6.2 prefers it to exact gradients."""
    oracle = RareEventOracle(T, 0, diameter=D, signs=signs, **BUDGETS)
    oracle.delta, oracle.Z = oracle.q / 2, min(3 * (2 * T) ** (1 / 1.5), 4 * T)
    return oracle


def real_regret(learner, oracle):
    total = 0.0
    for (x0, weight), draws in product(SEEDS.items(), product(range(3), repeat=T)):
        oracle._rng = Scripted(draws)
        run = play(learner(oracle.domain, x0), oracle, T)
        total += weight * oracle._rng.chance * np.sum(oracle.means * (run.iterates - oracle.comparators))
    return total / sum(SEEDS.values())


def table_of(learner, oracle):
    """A[t,h] for each seed. A history too long for round t never occurs, and gets the play 0."""
    table = np.zeros((T, 3 ** (T - 1), len(SEEDS)))
    for (seed, x0), history in product(enumerate(SEEDS), product(range(3), repeat=T - 1)):
        answers = oracle.outcomes[[*history, 2], None]
        for t, (x,) in enumerate(play(learner(oracle.domain, x0), answers).iterates):
            table[t, int("0" + "".join(map(str, history[:t])), 3), seed] = x
    return table


def verdict(instance, table, oracle, regret):
    code = int("".join(str(int(mean > 0)) for (mean,) in oracle.means), 2)
    path = np.abs(np.diff(oracle.comparators[:, 0])).sum()
    claim = Claim(
        "table",
        f"abs(regret[T,{code},{code}] - {regret:.12f}) <= 1e-10 and path[T,{code}] == {path}",
        given=[instance],
    )
    values = {name: Fraction(value) for name, value in {"D": D, "P_T": D * (oracle.K - 1), **BUDGETS}.items()}
    plays = tuple(tuple(tuple(map(Fraction, entry)) for entry in row) for row in table)
    seeds = Tree(((0, len(SEEDS)),), tuple(map(Fraction, SEEDS.values())))
    return judge(claim.statement(), Point({"T": T, "A": plays, **values}, seeds)).status


@pytest.mark.parametrize("learner", LEARNERS.values(), ids=LEARNERS)
@pytest.mark.parametrize(
    ("instance", "oracle"),
    [
        (theorem.hard_instance, lambda: rare_event([1, -1])),
        (theorem.hard_instance, lambda: rare_event([-1, -1])),
        (minimax.hardest_instance, lambda: revealing([1])),
    ],
    ids=["switching", "still", "revealing"],
)
def test_the_table_holds_the_real_expected_regret(instance, oracle, learner):
    oracle = oracle()
    assert verdict(instance, table_of(learner, oracle), oracle, real_regret(learner, oracle)) == "holds"


def test_a_table_that_confuses_two_histories_does_not():
    learner, oracle = LEARNERS["Algorithm 1"], rare_event([1, -1])
    table = table_of(learner, oracle)
    table[1, [0, 1]] = table[1, [1, 0]]
    assert verdict(theorem.hard_instance, table, oracle, real_regret(learner, oracle)) == "fails"
