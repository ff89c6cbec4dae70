"""A learner against the lower bound's oracle: its regret between two claims' bounds, and its exponents."""

import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from algorithms import Box, RareEventOracle, play
from verify.files import InputError, read_text, require_own, write_own
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Term, subterms
from verify.language.reading.claims import Claim
from verify.search.simulation.confidence import LIMIT_ERROR, Estimate, estimate
from verify.search.simulation.samples import Sample
from verify.search.simulation.scenarios import MakeLearner

__all__ = ["EXPERIMENTS", "Cell", "Exponent", "Fit", "RateExperiment", "Rates", "rate_experiment"]

FORMAT = 1
_RECORDED = re.compile(r'\{"format": 1, "runs": \d+, "columns": \["p", "T", "Lambda"')
_MAX_BYTES = 4_000_000
_UNITS = {"d": 1, "X": Box(-0.5, 0.5), "x0": [0.0], "D": 1, "G": 1, "sigma": 1}

Setting = tuple[float, int, int]  # p, T, Lambda


@dataclass(frozen=True)
class Cell:
    p: float
    T: int
    Lambda: int
    regret: Estimate
    lower: float
    upper: float

    @property
    def between(self) -> bool:
        return self.lower <= self.regret.low and self.regret.high <= self.upper


@dataclass(frozen=True)
class Exponent:
    fitted: Estimate
    theory: float


@dataclass(frozen=True)
class Fit:
    p: float
    of_T: Exponent
    of_Lambda: Exponent


@dataclass(frozen=True)
class Rates:
    title: str
    lower: str  # the ids of the claims
    upper: str
    runs: int
    error_rate: float  # the chance that one of the limits is wrong
    cells: tuple[Cell, ...]
    fits: tuple[Fit, ...]


@dataclass(frozen=True)
class RateExperiment:
    title: str
    learner: MakeLearner
    lower: Claim
    upper: Claim
    file: Path
    grid: tuple[Setting, ...]
    runs: int

    def measure(self, setting: Setting, runs: int, seed: int = 0) -> Estimate:
        """The expected regret, over the hidden signs and the answers."""
        p, T, Lambda = setting
        rng = np.random.default_rng([seed, round(1000 * p), T, Lambda])
        oracle = RareEventOracle(T, Lambda - 1, p=p, batch=runs, seed=rng)
        x = play(self.learner({**_UNITS, "T": T}), oracle.sample()).iterates
        regrets = (oracle.means * (x - oracle.comparators)).sum(axis=(1, 2))
        return estimate(regrets, 0, float(np.abs(oracle.means[0]).sum()))

    def record(self) -> None:
        """Measure every setting, and replace the file."""
        require_own(self.file, _RECORDED.match)
        rows = []
        for setting in self.grid:
            regret = self.measure(setting, self.runs)
            # The limits are rounded outwards.
            figures = (regret.mean, regret.low * (1 - 1e-5), regret.high * (1 + 1e-5))
            rows.append(json.dumps([*setting, *(float(f"{figure:.6g}") for figure in figures)]))
        head = {"format": FORMAT, "runs": self.runs, "columns": ["p", "T", "Lambda", "mean", "low", "high"]}
        body = ",\n".join(rows)
        write_own(self.file, f'{json.dumps(head)[:-1]}, "rows": [\n{body}\n]}}\n', _RECORDED.match)

    def recorded(self) -> dict[Setting, Estimate]:
        text = read_text(self.file, limit=_MAX_BYTES)
        try:
            content = json.loads(text)
            if content["format"] != FORMAT:
                raise InputError(f"{self.file}: has format {content['format']}; this version reads {FORMAT}")
            regrets = {(p, T, n): Estimate(*map(float, rest)) for p, T, n, *rest in content["rows"]}
            current = content["runs"] == self.runs and tuple(regrets) == self.grid
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(f"{self.file}: is not a table of rates; record it again") from None
        if not current:
            raise InputError(f"{self.file}: was recorded with other settings; record it again")
        if not all(0 < each.low <= each.mean <= each.high < math.inf for each in regrets.values()):
            raise InputError(f"{self.file}: a fit needs limits that are positive and in order")
        return regrets

    def rates(self) -> Rates:
        """The recorded regrets, with the bounds that the claims give now."""
        cells = [Cell(*at, regret, *self._bounds(at)) for at, regret in self.recorded().items()]
        fits = [_fit([cell for cell in cells if cell.p == p]) for p in dict.fromkeys(c.p for c in cells)]
        error_rate = 2 * LIMIT_ERROR * len(cells)
        return Rates(self.title, self.lower.id, self.upper.id, self.runs, error_rate, (*cells,), (*fits,))

    def _bounds(self, setting: Setting) -> tuple[float, float]:
        p, T, Lambda = setting
        # The comparator that spends the whole budget.
        u = RareEventOracle(T, Lambda - 1, p=p, signs=(-1) ** np.arange(Lambda)).comparators
        values = {**_UNITS, "p": p, "T": T, "P_T": Lambda - 1, "u": u}
        lower, upper = (
            Sample(claim.statement(), values).number(_bound(claim, side))
            for side, claim in enumerate((self.lower, self.upper))
        )
        return lower, upper


EXPERIMENTS: dict[Claim, RateExperiment] = {}


def rate_experiment(
    title: str,
    learner: MakeLearner,
    *,
    lower: Claim,
    upper: Claim,
    file: Path,
    p: Sequence[float],
    T: Sequence[int],
    Lambda: Sequence[int],
    runs: int,
) -> RateExperiment:
    """From now on, a report that holds `lower` shows the regrets that are recorded in `file`."""
    if len(set(T)) < 2 or len(set(Lambda)) < 2 or not 1 <= min(Lambda) <= max(Lambda) <= min(T):
        raise ClaimError("a fit needs two or more values each of T and Lambda, with 1 <= Lambda <= T")
    grid = tuple(product(sorted(set(p)), sorted(set(T)), sorted(set(Lambda))))
    EXPERIMENTS[lower] = RateExperiment(title, learner, lower, upper, Path(file), grid, runs)
    return EXPERIMENTS[lower]


def _bound(claim: Claim, side: int) -> Term:
    """What the claim puts below (side 0) or above (side 1) an expectation or an entry of `regret`."""
    found = [
        part.args[side]
        for part in subterms(claim.statement().conclusion)
        if part.op == "le" and _is_regret(part.args[1 - side]) and not part.args[side].loose
    ]
    if len(found) != 1:
        raise ClaimError(f"{claim.id} must state one {('lower', 'upper')[side]} bound on a regret")
    return found[0]


def _is_regret(term: Term) -> bool:
    return term.op == "expect" or (term.op == "var" and term.data.name == "regret")


def _fit(cells: Sequence[Cell]) -> Fit:
    p, regrets = cells[0].p, [cell.regret for cell in cells]
    return Fit(
        p,
        Exponent(_slope([cell.T for cell in cells], regrets), 1 / p),
        Exponent(_slope([cell.Lambda for cell in cells], regrets), (p - 1) / p),
    )


def _slope(sizes: Sequence[int], regrets: Sequence[Estimate]) -> Estimate:
    """By least squares on the logarithms. On a full grid, fitting one exponent does not disturb the other."""
    centre = math.fsum(map(math.log, sizes)) / len(sizes)
    weights = [math.log(size) - centre for size in sizes]
    spread = math.fsum(weight**2 for weight in weights)
    terms = [
        (w * math.log(r.mean), *sorted((w * math.log(r.low), w * math.log(r.high))))
        for w, r in zip(weights, regrets, strict=True)
    ]
    return Estimate(*(math.fsum(column) / spread for column in zip(*terms, strict=True)))
