"""Many claims to their results. Written proofs run here, where they share lemmas, while others search."""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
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
    claims, settings = selection.claims, options.settings
    check_names(options.assignments, selection.catalogue.claims)
    for claim in claims:
        claim.statement(settings)  # bad input shows before any work is done
    advance = progress.begin("Checking", len(claims))
    with Workers(selection, jobs, len(claims) + (split := _is_one_lemma(claims, options))) as workers:
        proof = workers.submit(prove, claims[0], options) if split else None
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
        downstream = (
            _downstream(selection, options, progress) if settings and options.replay is None else None
        )
        results = [workers.wait(answers[claim]) for claim in claims]
    return Run(tuple(no_better_than_their_grounds(results, DEFINITIONS)), downstream)


def _is_one_lemma(claims: Sequence[Claim], options: Options) -> bool:
    """Then a second process has nothing to do but to try a proof during the first search."""
    if len(claims) != 1 or claims[0].scripts or claims[0].expectation == "refuted" or is_axiom(claims[0]):
        return False
    return options.search and can_fork()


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
