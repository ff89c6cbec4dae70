"""A claim's comparisons of expectations, judged on independent runs of a learner."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal
from weakref import WeakKeyDictionary

import numpy as np

import algorithms
from verify.language.core.definedness import conjuncts
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Term, subterms
from verify.language.evaluation.floats.arrays import Array
from verify.language.reading.claims import Claim
from verify.language.reading.parser import parse
from verify.language.writing.printing import to_text
from verify.search.simulation.confidence import LIMIT_ERROR, Estimate, estimate
from verify.search.simulation.ranges import CEILING, FLOOR, Ranges
from verify.search.simulation.samples import Sample
from verify.search.simulation.scenarios import MakeLearner, Scenario, Stage

__all__ = ["SIMULATIONS", "LearnerFault", "Simulation", "Trial", "run_scenario", "simulate"]

Status = Literal["holds", "undecided", "vacuous", "violated"]
Means = Mapping[Term, tuple[float, float]]

_BATCH = 64  # runs at once
_ROUNDING = 1e-9
_ABOUT_LAWS = ("expect", "given", "integrable", "measurable")
# What every scenario meets by construction, and no sample could show.
_GUARANTEES = (
    "integrable(norm(epsilon[t])**p)",
    "E(norm(epsilon[t])**p, t-1) <= sigma**p",
    "integrable(norm(epsilon[t]))",
    "E(epsilon[t], t-1) == 0",
    "measurable(epsilon[t], t)",
    "measurable(x[t], t-1)",
    "measurable(h[t], t-1)",
)


class LearnerFault(Exception):
    """The learner failed, or left the domain."""


@dataclass(frozen=True)
class Simulation:
    learner: MakeLearner
    scenarios: tuple[Scenario, ...]
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Trial:
    """One comparison `left <= right` of a claim, in one scenario."""

    scenario: str
    runs: int
    left: Estimate
    right: Estimate
    ceiling: float  # the most that the left side could be, for any learner
    status: Status
    error_rate: float  # the chance that one of the limits is wrong


SIMULATIONS: WeakKeyDictionary[Claim, Simulation] = WeakKeyDictionary()


def simulate(
    claim: Claim, learner: MakeLearner, scenarios: Sequence[Scenario], values: Mapping[str, Any] | None = None
) -> None:
    """From now on, checking the claim also runs the learner in each scenario.

    `learner` makes a fresh one from the values of the variables. `values` gives those that no scenario does.
    """
    if not isinstance(claim, Claim) or not callable(learner):
        raise ClaimError("simulate takes a Claim, then a function that makes a learner")
    if not isinstance(scenarios, Sequence) or {type(each) for each in scenarios} != {Scenario}:
        raise ClaimError(f"the simulation of {claim.id} needs a list of one or more Scenarios")
    if claim in SIMULATIONS:
        raise ClaimError(f"{claim.id} already has a simulation")
    SIMULATIONS[claim] = Simulation(learner, tuple(scenarios), dict(values or {}))


def run_scenario(
    statement: Statement, simulation: Simulation, scenario: Scenario, runs: int, rng: np.random.Generator
) -> list[Trial]:
    stage = Stage(scenario)
    if taken := sorted(stage.values.keys() & simulation.values.keys()):
        raise ClaimError(f"the scenario decides {taken[0]}, so `values` cannot")
    values = {**stage.values, **simulation.values}
    free_hint = any(v.symbol.name == "h" and v.symbol.random for v in statement.variables)
    ranges = Ranges(scenario.domain.diameter, values["G"], {"h": values["G"]} if free_hint else {})
    fixed = Sample(statement, values)
    fixed.put(FLOOR, stage.floor, [(1, scenario.T)])
    fixed.put(CEILING, stage.ceiling, [(1, scenario.T)])

    def limits(term: Term, means: Means) -> tuple[float, float]:
        low, high = map(fixed.number, ranges.of(term, means))
        if not math.isfinite(low + high):
            raise ClaimError(f"{to_text(term, statement.names)} has no finite limits")
        return low, high

    comparisons = list(_comparisons(statement.conclusion))
    if not comparisons:
        raise ClaimError("the claim compares no expectations")
    sure = {mean: limits(mean.args[0], {}) for mean in _expectations(*comparisons)}
    checked = list(_checkable(statement, sure))
    draws: dict[Term, list[Array]] = {mean: [] for mean in sure}
    for done in range(0, runs, _BATCH):
        played = _play(stage, simulation.learner, values, min(_BATCH, runs - done), rng)
        sample = Sample(statement, values, played)
        if unmet := next((premise for premise in checked if not sample.meets(premise)), None):
            raise ClaimError(f"the scenario does not meet {to_text(unmet, statement.names)}")
        for mean, own in draws.items():
            own.append(_within(sample.draws(mean.args[0]), *sure[mean]))
    estimates = {mean: estimate(np.concatenate(own), *sure[mean]) for mean, own in draws.items()}

    def estimated(side: Term) -> Estimate:
        middle, _ = limits(side, {mean: (e.mean, e.mean) for mean, e in estimates.items()})
        return Estimate(middle, *limits(side, {mean: (e.low, e.high) for mean, e in estimates.items()}))

    trials = []
    for comparison in comparisons:
        smaller, larger = comparison.args
        left, right, (_, ceiling) = estimated(smaller), estimated(larger), limits(smaller, sure)
        # Against a fixed left side, it is the right side that a bad learner would move.
        bound = right.mean if _expectations(smaller) else limits(larger, sure)[0]
        error_rate = 2 * LIMIT_ERROR * len(_expectations(comparison))
        status = _status(left, right, breakable=bound < ceiling - _ROUNDING * abs(ceiling))
        trials.append(Trial(str(scenario), runs, left, right, ceiling, status, error_rate))
    return trials


def _status(left: Estimate, right: Estimate, *, breakable: bool) -> Status:
    if left.low > right.high + _ROUNDING * abs(right.high):
        return "violated"
    if not breakable:
        return "vacuous"
    return "holds" if left.high <= right.low else "undecided"


def _play(
    stage: Stage, learner: MakeLearner, values: Mapping[str, Any], runs: int, rng: np.random.Generator
) -> dict[str, Array]:
    try:
        played = stage.play(learner({**values, "hint": stage.hint}), runs, rng)
        domain: algorithms.Domain = values["X"]
        outside = ~domain.contains(played["x"].reshape(-1, domain.dimension)).reshape(runs, -1)
    except Exception as error:
        raise LearnerFault(f"the learner raised {type(error).__name__}: {error}") from None
    if outside.any():
        raise LearnerFault(f"the learner left the domain in round {outside.any(axis=0).argmax() + 1}")
    return played


def _within(draws: Array, least: float, most: float) -> Array:
    slack = _ROUNDING * (abs(least) + abs(most))
    if not ((least - slack <= draws) & (draws <= most + slack)).all():
        raise ArithmeticError(f"a simulated quantity left its sure range, {least:g} to {most:g}")
    return draws


def _expectations(*terms: Term) -> list[Term]:
    return list(dict.fromkeys(part for term in terms for part in subterms(term) if part.op == "expect"))


def _comparisons(conclusion: Term) -> Iterator[Term]:
    """The conjuncts about expectations. The search alone sees to the others."""
    for part in conjuncts(conclusion):
        means = _expectations(part)
        if part.op == "implies" and _is_integrability(part.args[0], _expectations(part.args[1])):
            yield from _comparisons(part.args[1])
        elif means and part.op in ("le", "lt") and not part.random and not any(map(_is_compound, means)):
            yield part
        elif means:
            raise ClaimError("only inequalities between expectations of numbers can be simulated")


def _is_compound(mean: Term) -> bool:
    inner = subterms(mean.args[0])
    return bool(mean.loose) or mean.sort == "vector" or any(part.op in _ABOUT_LAWS for part in inner)


def _is_integrability(formula: Term, means: Sequence[Term]) -> bool:
    """Of a quantity that is sampled, and so is bounded."""
    return formula.op == "integrable" and any(mean.args == formula.args for mean in means)


def _checkable(statement: Statement, means: Means) -> Iterator[Term]:
    """The premises to check on each run. Those about laws must be ones that the scenarios guarantee."""
    # Only a variable has the scenario's value; notation called p could mean anything.
    variables = {variable.symbol for variable in statement.variables}
    names = {s.name: s for s in statement.symbols if s in variables or s.name == "x"}
    guaranteed = set()
    for text in _GUARANTEES:
        with suppress(ClaimError):
            guaranteed.add(parse(f"all({text} for t in range(1, T+1))", names))
    declared = [fact for variable in statement.variables for fact in variable.facts()]
    for premise in (part for each in (*declared, *statement.hypotheses) for part in conjuncts(each)):
        if not any(part.op in _ABOUT_LAWS for part in subterms(premise)):
            yield premise
        elif premise not in guaranteed and not _is_integrability(premise, list(means)):
            raise ClaimError(f"no scenario guarantees {to_text(premise, statement.names)}")
