"""Running the simulation that is attached to a claim. It can fail the check, and never decides a verdict."""

import numpy as np

from verify.audit.options import Options
from verify.audit.results import Problem
from verify.language.core.errors import ClaimError
from verify.language.reading.claims import Claim
from verify.search.simulation.trials import SIMULATIONS, LearnerFault, Trial, run_scenario

__all__ = ["simulate_claim"]

# How many scenarios to play, and how many runs of each.
_EFFORTS = {"quick": (1, 32), "normal": (None, 64), "deep": (None, 512)}


def simulate_claim(claim: Claim, options: Options) -> tuple[tuple[Trial, ...], tuple[Problem, ...]]:
    simulation = SIMULATIONS.get(claim)
    if simulation is None:
        return (), ()
    statement, (count, runs) = claim.statement(options.settings), _EFFORTS[options.effort]
    trials: list[Trial] = []
    for number, scenario in enumerate(simulation.scenarios[:count]):
        rng = np.random.default_rng([options.seed_for(claim.id), number])
        try:
            trials += run_scenario(statement, simulation, scenario, runs, rng)
        except LearnerFault as fault:
            return tuple(trials), (Problem("simulation", f"{fault}, with {scenario}"),)
        except ClaimError as error:
            place = f"{claim.place.file}:{claim.place.line}: claim {claim.id}"
            return tuple(trials), (Problem("input", f"{place}: simulation, scenario {number + 1}: {error}"),)
    violated = [trial for trial in trials if trial.status == "violated"]
    # A larger constant from --set may well make a bound say nothing.
    vacuous = [trial for trial in trials if trial.status == "vacuous" and not options.changes(claim)]
    error_rate = sum(trial.error_rate for trial in trials)
    problems = [_violation(trial, error_rate) for trial in violated[:1]] + list(map(_vacuity, vacuous[:1]))
    return tuple(trials), tuple(problems)


def _violation(trial: Trial, error_rate: float) -> Problem:
    return Problem(
        "simulation",
        f"over {trial.runs} runs with {trial.scenario}, the left side is at least {trial.left.low:.4g} and "
        f"the right at most {trial.right.high:.4g}. The claim is false or the learner is faulty, unless this "
        f"is chance (error rate {error_rate:.2g}). It is no exact counterexample",
    )


def _vacuity(trial: Trial) -> Problem:
    return Problem(
        "simulation",
        f"with {trial.scenario}, no learner could break the bound (the left side is at most "
        f"{trial.ceiling:.4g}, and the right is {trial.right.mean:.4g}), so the runs say nothing. "
        "Try a larger T or a smaller sigma",
    )
