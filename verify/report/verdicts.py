"""The terminal view of `check`: a line for each claim, and the evidence where a reader needs it."""

import io
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from rich.console import Console
from rich.text import Text

from verify.audit.results import Counterexample, Problem, Result, Search, Stop
from verify.report.terminal import Page, counted, printable, where

__all__ = [
    "STYLES",
    "explain",
    "print_downstream",
    "print_evidence",
    "print_problem",
    "print_results",
    "print_totals",
    "ratio",
    "summary",
]

STYLES = {
    "proved": "green",
    "tested": "yellow",
    "unproved": "yellow",
    "refuted": "magenta",
    "trusted": "cyan",
    "error": "bold red",
}
_UNATTACKED = "Nothing was attacked: no counterexample was sought, nor an instance that meets the hypotheses."
_PROBLEMS = {
    "input": "bad input",
    "unmet": "error",
    "departure": "code",
    "simulation": "simulation",
    "internal": "INTERNAL ERROR",
}
_FINDERS = {"search": "by the search", "stored witness": "from a stored witness", "replay": "by the replay"}
_MOST_FACTS = 12
_WIDEST_ID = 34
_LONGEST_POINT = 100  # `show` prints a longer one


def print_results(results: Sequence[Result], page: Page) -> None:
    width = min(max((len(result.id) for result in results), default=0), _WIDEST_ID)
    for result in results:
        _print_result(result, page, width)


def print_downstream(downstream: Mapping[str, str], page: Page) -> None:
    """`downstream` maps each claim that a setting has undone to the reason."""
    page.heading("Downstream, these no longer follow" if downstream else "Nothing downstream is affected.")
    width = min(max(map(len, downstream), default=0), _WIDEST_ID)
    for id, reason in downstream.items():
        page.line(reason, "dim", lead=Text(f"  {printable(id):<{width}}  "), wrap=False)


def print_totals(results: Sequence[Result], page: Page) -> None:
    page.line(f"{counted(len(results), 'claim')}: {_tally(map(_word, results))}.", "bold")
    if not all(result.search.ran for result in results):
        page.line(_UNATTACKED, "yellow")
    if failed := [result.id for result in results if not result.ok]:
        page.line(f"Failed: {', '.join(failed)}", "bold red")


def explain(result: Result) -> str:
    """The verdict and its evidence as plain text."""
    stream = io.StringIO()
    print_results([result], Page(Console(file=stream, width=100, color_system=None)))
    return stream.getvalue().rstrip()


def _word(result: Result) -> str:
    return "unproved" if result.verdict == "tested" and not result.search.ran else result.verdict


def _tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in STYLES if counts[verdict]) or "none"


def summary(result: Result) -> str:
    """How the verdict was reached, in a few words."""
    search, proof = result.search, result.proof
    parts = []
    if result.verdict == "proved" and proof:
        parts.append("automatic" if proof.automatic else "written proof")
    elif result.verdict == "refuted" and search.counterexample:
        parts.append(_FINDERS[search.counterexample.found_by])
    elif result.verdict == "trusted" and search.ran:
        parts.append(counted(search.tried, "point"))
    if result.verdict in ("proved", "tested", "trusted") and search.branches:
        ratios = " and ".join(ratio(branch.worst_ratio) for branch in search.branches)
        parts.append(f"worst ratios {ratios} by branch")
    elif result.verdict in ("proved", "tested", "trusted") and search.worst_ratio is not None:
        parts.append(f"worst ratio {ratio(search.worst_ratio)}")
    if result.expected == "refuted" and result.ok and not search.ran:
        parts.append("marked false, and left aside")
    elif result.expected != "tested" and result.verdict not in (result.expected, "error"):
        parts.append(f"expected {result.expected}")
    elif result.expected == result.verdict == "refuted":
        parts.append("as expected")
    return ", ".join(parts)


def print_evidence(result: Result, page: Page) -> None:
    for problem in result.problems:
        print_problem(problem, page)
    if result.search.replayed:
        page.field("replayed", f"the point is no counterexample: {result.search.replayed}")
    if result.search.counterexample:
        _print_counterexample(result.search.counterexample, page)
    elif result.verdict == "tested":
        if result.search.ran:
            page.field("searched", _extent(result.search))
        if result.proof and result.proof.stop:
            _print_stop(result.proof.stop, page)
    if not result.ok:
        page.field("source", where(result.place), wrap=False)


def print_problem(problem: Problem, page: Page) -> None:
    page.field(_PROBLEMS[problem.kind], problem.message, "bold red")


def _print_result(result: Result, page: Page, width: int) -> None:
    lead = Text.assemble(
        (
            f"{_word(result):<{7 if result.search.ran else 8}} ",
            STYLES[result.verdict] if result.ok else "bold red",
        ),
        f"{printable(result.id):<{width}}  ",
    )
    page.line(summary(result), "dim", lead=lead)
    print_evidence(result, page)


def ratio(value: float | None) -> str:
    """Rounding must not make a near miss look like equality."""
    if value is None:
        return "none"
    return next((text for n in (3, 4, 6) if (text := f"{value:.{n}g}") != "1"), "1")


def _extent(search: Search) -> str:
    met = "" if search.met == search.tried else f", of which {search.met:,} met the hypotheses"
    point = search.worst.text if search.worst else ""
    closest = f"; closest at {point}" if 0 < len(point) <= _LONGEST_POINT else ""
    return f"{counted(search.tried, 'point')}{met}{closest}"


def _print_counterexample(found: Counterexample, page: Page) -> None:
    page.field("false at" if found.reason == "false" else "fails at", found.point.text or "its only instance")
    if found.detail:
        page.field("because", found.detail)
    if found.replay:
        page.field("replay", found.replay, wrap=False)


def _print_stop(stop: Stop, page: Page) -> None:
    page.field("no proof", stop.message)
    if stop.place:
        page.field("at", where(stop.place), wrap=False)
    if stop.goal:
        page.field("goal", stop.goal)
    page.fields("facts", stop.facts[-_MOST_FACTS:])
    if len(stop.facts) > _MOST_FACTS:
        page.field("", f"and {len(stop.facts) - _MOST_FACTS} earlier ones, which --json lists", "dim")
    if stop.point:
        page.field("step fails", f"at {stop.point.text}")
