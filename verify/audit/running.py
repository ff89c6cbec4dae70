"""Many claims to their results. Written proofs run here, where they share lemmas, while others search."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from verify.audit import stored
from verify.audit.forks import can_fork
from verify.audit.mentions import possibly_resting_on
from verify.audit.options import Options, check_names
from verify.audit.proving import is_axiom, prove, why_undone
from verify.audit.results import Result, no_better_than_their_grounds
from verify.audit.workers import Progress, Workers
from verify.kernel import DEFINITIONS
from verify.language.reading.claims import Claim
from verify.loading.selection import Selection

__all__ = ["Run", "check_selection", "save_counterexamples"]


@dataclass(frozen=True)
class Run:
    results: tuple[Result, ...]
    # The claims whose written proofs the settings undo, each with the reason; None if that was not asked.
    downstream: dict[str, str] | None


def check_selection(selection: Selection, options: Options, jobs: int | None, progress: Progress) -> Run:
    with workers_for(selection, options, jobs) as workers:
        return start_checks(workers, selection, options, progress)()


def workers_for(selection: Selection, options: Options, jobs: int | None) -> Workers:
    """Bad input shows here, before any work is done."""
    check_names(options.assignments, selection.catalogue.claims)
    for claim in selection.claims:
        claim.statement(options.settings)
    side_by_side = can_fork() and _is_one_lemma(selection.claims, options)
    if not side_by_side:
        import_module("verify.audit.checking")  # once, for all the copies of this process
    return Workers(selection, jobs, len(selection.claims) + side_by_side)


def start_checks(
    workers: Workers, selection: Selection, options: Options, progress: Progress
) -> Callable[[], Run]:
    """Run the written proofs and hand out the searches. The function returned waits for those."""
    claims, advance = selection.claims, progress.begin("Checking", len(selection.claims))
    side_by_side = workers.has_forks and _is_one_lemma(claims, options)
    proof = workers.submit(prove, claims[0], options) if side_by_side else None
    from verify.audit.checking import finish  # The search is imported while that proof is under way.

    answers: dict[Claim, Future[Result]] = {}
    for claim in sorted(claims, key=lambda claim: bool(claim.scripts)):
        if proof:
            answers[claim] = Future()
            answers[claim].set_result(finish(claim, options, None, partial(workers.wait, proof)))
        else:
            written = prove(claim, options) if claim.scripts else None
            answers[claim] = workers.submit(finish, claim, options, written)
        answers[claim].add_done_callback(lambda _answer, id=claim.id: advance(id))  # type: ignore[misc]
    changed = options.settings and options.replay is None
    downstream = _downstream(selection, options, progress) if changed else None

    def run() -> Run:
        results = [workers.wait(answers[claim]) for claim in claims]
        return Run(tuple(no_better_than_their_grounds(results, DEFINITIONS)), downstream)

    return run


def _is_one_lemma(claims: Sequence[Claim], options: Options) -> bool:
    """Then a second process has nothing to do but to try a proof during the first search."""
    if len(claims) != 1 or claims[0].scripts or claims[0].expectation == "refuted" or is_axiom(claims[0]):
        return False
    return options.search


def save_counterexamples(
    claims: Sequence[Claim], results: Sequence[Result], options: Options, folder: Path
) -> list[Result]:
    """Write each to a file in `folder`. The results returned replay from there."""
    from verify.audit.attacking import command_for

    saved = []
    for claim, result in zip(claims, results, strict=True):
        if found := result.search.counterexample:
            path = stored.counterexample_path(folder, claim.id)
            stored.write(path, stored.Stored(claim.id, found.point.data, options.assignments))
            found = replace(found, replay=command_for(claim, "--replay", str(path)))
        saved.append(replace(result, search=replace(result.search, counterexample=found)))
    return saved


def _downstream(selection: Selection, options: Options, progress: Progress) -> dict[str, str]:
    changed = {claim for claim in selection.claims if options.changes(claim)}
    reached = possibly_resting_on(selection.catalogue.claims, options.changes)
    written = [claim for claim in reached if claim.scripts and claim not in changed]
    advance = progress.begin("Following the change", len(written))
    reasons = {}
    for claim in written:
        if reason := why_undone(claim, options):
            reasons[claim.id] = reason
        advance(claim.id)
    return reasons
