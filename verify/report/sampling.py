"""Figures from simulations, in words and as rows of tables."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from verify.report.terminal import Page
from verify.search.simulation.confidence import Estimate
from verify.search.simulation.rates import Rates
from verify.search.simulation.trials import Trial

__all__ = ["cell_table", "describe", "fit_table", "introduce", "print_trials"]

Table = tuple[list[str], list[list[str]]]  # headings and rows


def describe(trial: Trial) -> str:
    return (
        f"{_estimate(trial.left)} against {_estimate(trial.right)}, out of {_figure(trial.ceiling)} possible"
    )


def print_trials(trials: Sequence[Trial], page: Page) -> None:
    if not trials:
        return
    page.heading("Simulation")
    for trial in trials:
        page.field(trial.status, describe(trial), "bold red" if trial.status == "violated" else "")
        page.field("", trial.scenario, "dim")
    error_rate = sum(trial.error_rate for trial in trials)
    page.line(
        f"Means of {trials[0].runs} runs. The limits in brackets all hold, with error rate {error_rate:.2g}.",
        "dim",
        lead="  ",
    )


def introduce(rates: Rates) -> str:
    between = sum(cell.between for cell in rates.cells)
    return (
        f"Each regret is the recorded mean of {rates.runs:,} runs, with G = σ = D = 1 and random hidden "
        f"signs. The limits in brackets all hold, with error rate {rates.error_rate:.2g}. In {between} of "
        f"{len(rates.cells)} settings they lie between the two bounds. This is evidence and not proof."
    )


def fit_table(rates: Rates) -> Table:
    rows = [
        [
            f"{fit.p:g}",
            *(text for e in (fit.of_T, fit.of_Lambda) for text in (_estimate(e.fitted), _figure(e.theory))),
        ]
        for fit in rates.fits
    ]
    return ["p", "Fitted exponent of T", "1/p", "Fitted exponent of Λ", "(p−1)/p"], rows


def cell_table(rates: Rates) -> Table:
    rows = [
        [f"{c.p:g}", str(c.T), str(c.Lambda), _figure(c.lower), _estimate(c.regret), _figure(c.upper)]
        for c in rates.cells
    ]
    return ["p", "T", "Λ", "Lower bound", "Regret", "Upper bound"], rows


def _estimate(estimate: Estimate) -> str:
    if estimate.low == estimate.high:
        return _figure(estimate.mean)
    low, high = _figure(estimate.low, ROUND_FLOOR), _figure(estimate.high, ROUND_CEILING)
    return f"{_figure(estimate.mean)} [{low}, {high}]"


def _figure(value: float, rounding: str = ROUND_HALF_EVEN) -> str:
    """Three digits, or all whole ones. The last bits go first: they differ by machine and could tip a tie."""
    steady = Decimal(f"{value:.9e}")
    return f"{Context(max(3, steady.adjusted() + 1), rounding).plus(steady):f}"
