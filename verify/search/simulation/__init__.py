"""Monte Carlo runs of the real learners against claims about expectations. See docs/simulation.md."""

from verify.search.simulation.rates import rate_experiment
from verify.search.simulation.scenarios import Scenario
from verify.search.simulation.trials import simulate

__all__ = ["Scenario", "rate_experiment", "simulate"]
