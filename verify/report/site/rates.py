"""Plots of a measured regret between its lower and upper bounds."""

from collections.abc import Sequence

from verify.report.site.plots import Plot, Series, plot
from verify.search.simulation.rates import Cell, Exponent, Rates

__all__ = ["rate_plots"]


def rate_plots(rates: Rates) -> dict[str, list[Plot]]:
    """A plot for each p, by heading: against T at the middle Λ, and against Λ at the largest T."""
    budgets = sorted({cell.Lambda for cell in rates.cells})
    Lambda, T = budgets[len(budgets) // 2], max(cell.T for cell in rates.cells)
    by_T, by_Lambda = [], []
    for fit in rates.fits:
        cells = [cell for cell in rates.cells if cell.p == fit.p]
        by_T += _plot(fit.p, "T", [(c.T, c) for c in cells if c.Lambda == Lambda], fit.of_T, "1/p")
        by_Lambda += _plot(fit.p, "Λ", [(c.Lambda, c) for c in cells if c.T == T], fit.of_Lambda, "(p−1)/p")
    return {f"Against T, at Λ = {Lambda}": by_T, f"Against Λ, at T = {T:,}": by_Lambda}


def _plot(p: float, axis: str, cells: Sequence[tuple[int, Cell]], exponent: Exponent, law: str) -> list[Plot]:
    series = [
        Series("regret", [(x, cell.regret.mean) for x, cell in cells]),
        Series("upper", [(x, cell.upper) for x, cell in cells], dots=False),
        Series("lower", [(x, cell.lower) for x, cell in cells], dots=False),
    ]
    caption = f"Fitted: {exponent.fitted.mean:.3f}; {law} = {exponent.theory:.3f}"
    figure = plot(f"p = {p:g}", axis, series, logarithmic=True, caption=caption)
    return [figure] if figure else []
