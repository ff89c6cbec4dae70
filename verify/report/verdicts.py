"""The terminal view of `check`: a line for each claim, and the evidence where a reader needs it."""

import io
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from rich.console import Console
from rich.text import Text

from verify.audit.results import Counterexample, Problem, Result, Search, Stop
from verify.report.outline import Outline, by_kind
from verify.report.terminal import Page, counted, printable, where

__all__ = [
    "STYLES",
    "explain",
    "print_downstream",
    "print_evidence",
    "print_outlines",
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
    "refuted": "blue",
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


def print_outlines(outlines: Sequence[Outline], page: Page, *, brief: bool) -> bool:
    """If `brief`, a line for each statement, and in full only what is open. True if it left some out."""
    results = [result for each in outlines for result in each.results]
    in_full = {result.id for result in results if not brief or not _is_settled(result)}
    shown = in_full | {each.head.id for each in outlines}
    width = min(max(map(len, shown), default=0), _WIDEST_ID)
    numbers = max((len(each.number) + 2 for each in outlines if each.number), default=0)
    for each in outlines:
        if brief and (each.parts or each.head.id not in in_full):
            _print_statement(each, page, width, numbers)
        for result in each.results:
            if result.id in in_full:
                _print_result(result, page, width, is_part=result in each.parts)
    return any(r.id not in shown or r.search.counterexample for r in results if r.id not in in_full)


def _is_settled(result: Result) -> bool:
    return (
        result.ok
        and not result.search.replayed
        and (result.verdict != "tested" or result.expected == "refuted")
    )


def _print_statement(outline: Outline, page: Page, width: int, numbers: int) -> None:
    head, whole = outline.head, outline.standing
    if outline.parts:
        detail = f"in {len(outline.parts) + 1} parts"
    else:
        detail = summary(head).removeprefix("written proof, " if outline.number else "")
    ok = all(result.ok for result in (head, *outline.parts))
    lead = _lead(whole.verdict, head, ok, width)
    page.line(detail, "dim", lead=lead + Text(f"{printable(outline.number):<{numbers}}"), wrap=False)


def print_downstream(downstream: Mapping[str, str], page: Page) -> None:
    """`downstream` maps each claim that a setting has undone to the reason."""
    page.heading("Downstream, these no longer follow" if downstream else "Nothing downstream is affected.")
    width = min(max(map(len, downstream), default=0), _WIDEST_ID)
    for id, reason in downstream.items():
        page.line(reason, "dim", lead=Text(f"  {printable(id):<{width}}  "), wrap=False)


def print_totals(results: Sequence[Result], page: Page, outlines: Sequence[Outline] = ()) -> None:
    if numbered := by_kind(outlines).get("Results"):
        whole = _tally(_word(each.standing.verdict, each.head) for each in numbered)
        page.line(f"{counted(len(numbered), 'result')}, each taken whole: {whole}.", "bold")
    page.line(f"{counted(len(results), 'claim')}: {_tally(_word(r.verdict, r) for r in results)}.", "bold")
    if not all(result.search.ran for result in results):
        page.line(_UNATTACKED, "yellow")
    if failed := [result.id for result in results if not result.ok]:
        page.line(f"Failed: {', '.join(failed)}", "bold red")


def explain(result: Result) -> str:
    """The verdict and its evidence as plain text."""
    stream = io.StringIO()
    print_results([result], Page(Console(file=stream, width=100, color_system=None)))
    return stream.getvalue().rstrip()


def _word(verdict: str, result: Result) -> str:
    return "unproved" if verdict == "tested" and not result.search.ran else verdict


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
        if trivial := ", and ".join(result.search.blind_spots):
            page.field("blind spot", f"the claim may never have bitten: at all of those points, {trivial}")
        if result.proof and result.proof.stop:
            _print_stop(result.proof.stop, page)
    if not result.ok:
        page.field("source", where(result.place), wrap=False)


def print_problem(problem: Problem, page: Page) -> None:
    page.field(_PROBLEMS[problem.kind], problem.message, "bold red")


def _lead(verdict: str, result: Result, ok: bool, width: int) -> Text:
    word = f"{_word(verdict, result):<{7 if result.search.ran else 8}} "
    return Text.assemble((word, STYLES[verdict] if ok else "bold red"), f"{printable(result.id):<{width}}  ")


def _print_result(result: Result, page: Page, width: int, *, is_part: bool = False) -> None:
    detail = ", ".join(filter(None, ["part of the statement" * is_part, summary(result)]))
    page.line(detail, "dim", lead=_lead(result.verdict, result, result.ok, width), wrap=False)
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
    page.fields("note", found.explanation)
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
    page.fields("try next", stop.advice)
    if stop.point:
        page.field("step fails", f"at {stop.point.text}")
