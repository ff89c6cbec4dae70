"""Short runs of a statement's definitions, evaluated rigorously. Claims about one algorithm share them."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from verify.language.core.definitions import Definition
from verify.language.core.statement import Statement
from verify.language.core.terms import TRUE, ZERO, Symbol, Term
from verify.language.core.variables import Variable
from verify.language.evaluation import numbers as n
from verify.language.evaluation.floats.arrays import Array
from verify.language.evaluation.floats.tables import TooLarge
from verify.language.evaluation.points import KINDS, Point
from verify.language.evaluation.rigorous import OutOfSteps
from verify.language.evaluation.rules import reachable, readings, rules_of
from verify.language.evaluation.valuation import Valuation
from verify.search.climbing.scoring import Hunt
from verify.search.confirming.judging import check_hypotheses
from verify.search.confirming.tracing import BITS, table
from verify.search.proposing.frames import Frame, Losses, sizes_from
from verify.search.proposing.rounding import repair
from verify.search.proposing.sizes import size_roles

STEPS = 200_000
_MOST_CELLS = 400
_LOSSES: tuple[Losses, ...] = ("quadratic", "linear", "convex")
_HORIZONS = (6, 9, 5, 3, 8, 12, 4, 17)


class Run:
    """A point in one outcome. Use it inside `precision(BITS)`."""

    def __init__(self, statement: Statement, point: Point, outcome: int) -> None:
        self.statement, self.point, self.outcome = statement, point, outcome
        self.valuation = Valuation(statement, point, STEPS)
        self._tables: dict[Symbol, Array] = {}
        self.met = False
        with n.precision(BITS), suppress(OutOfSteps):
            self.met = check_hypotheses(self.valuation) is None

    def table(self, symbol: Symbol) -> Array:
        if symbol not in self._tables:
            self._tables[symbol] = table(self.valuation, symbol, self.outcome)
        return self._tables[symbol]


class Runs:
    """Of moderate scale, on each kind of domain; in every other one all entries are generic."""

    def __init__(self, statement: Statement, seed: int, steps: float) -> None:
        self._hunt = Hunt(statement, seed, steps)
        self._made: list[Run | None] = []

    def among_first(self, count: int) -> Iterator[Run]:
        """Those of so many attempts that meet the hypotheses. Each is made when it is first asked for."""
        for turn in range(count):
            if turn == len(self._made):
                self._made.append(self._run(turn))
            if (run := self._made[turn]) and run.met:
                yield run

    def _run(self, turn: int) -> Run | None:
        hunt = self._hunt
        statement, roles = hunt.statement, size_roles(hunt.statement)
        kind, horizon = KINDS[turn % 3], _HORIZONS[turn % len(_HORIZONS)]
        dimension = int(kind != "box" or turn % 2 == 1) + (turn % 6 == 5)
        offsets = {"dimension": dimension, "width": (1, 2, 0)[turn % 3], "index": 1 + turn % 3}
        splits = ((1, 2), (2, 2)) if any(variable.symbol.random for variable in statement.variables) else ()
        losses = _LOSSES[turn // 2 % len(_LOSSES)]
        # Where tables grow exponentially, only the shortest runs fit.
        for rounds in (horizon, 3, 2, 1):
            sizes = sizes_from(statement, {s: offsets.get(role, rounds - 1) for s, role in roles.items()})
            if (genome := hunt.genome(Frame(sizes, kind, losses, splits))) and genome.cells <= _MOST_CELLS:
                break
        if genome is None:
            return None
        genes = (
            genome.sample(hunt.rng, 24, mild=True) if turn % 2 else hunt.rng.normal(0, 0.8, (genome.size, 24))
        )
        with suppress(TooLarge):
            met = hunt.meets(genome, genes)
            point = hunt.point(genome, genes[:, met.argmax()], 3) if met.any() else None
            if point := point and repair(statement, point, 3, STEPS)[0]:
                return Run(statement, point, int(hunt.rng.integers(len(point.tree.weights))))
        return None


def shared_runs(statement: Statement, seed: int, steps: float) -> Runs:
    """They lack the variables, such as a comparator, that nothing ties to what the definitions read."""
    reads = readings(rules_of(statement.definitions))
    ties = [hypothesis.free for hypothesis in statement.hypotheses]
    for variable in statement.variables:
        terms = [*variable.facts(), *(end for pair in variable.shape for end in pair), variable.dimension]
        reads[variable.symbol] = frozenset().union(*(term.free for term in terms if term))
        ties += [fact.free | {variable.symbol} for fact in variable.interval.facts(ZERO)]
    for tied in ties:
        reads |= {symbol: reads[symbol] | tied for symbol in tied & reads.keys()}
    kept = reachable((definition.symbol for definition in statement.definitions), reads)
    variables = tuple(variable for variable in statement.variables if variable.symbol in kept)
    hypotheses = tuple(hypothesis for hypothesis in statement.hypotheses if hypothesis.free <= kept)
    return _runs(variables, statement.definitions, hypotheses, seed, steps)


@lru_cache(maxsize=8)
def _runs(
    variables: tuple[Variable, ...],
    definitions: tuple[Definition, ...],
    hypotheses: tuple[Term, ...],
    seed: int,
    steps: float,
) -> Runs:
    return Runs(Statement(variables, definitions, hypotheses, TRUE, {}), seed, steps)
