"""The command that writes proofs out for another checker."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from verify.cli.arguments import Effort, Level, Set, Targets, selected
from verify.cli.endings import finish


class Checker(StrEnum):
    sympy = "sympy"
    coq = "coq"


def export(
    directory: Annotated[Path, typer.Argument(metavar="DIR", show_default=False)],
    to: Annotated[Checker, typer.Option(help="The checker that is to read the files.", show_default=False)],
    targets: Targets = None,
    assignments: Set = None,
    effort: Effort = Level.normal,
) -> None:
    """Write proofs to DIR, to be checked without regretcheck.

    With no ID or FILE, the whole paper. The lemmas that a proof rests on come along.
    """
    from verify.audit.coq_check import coq_project
    from verify.audit.exporting import sympy_files
    from verify.audit.options import Options, check_names, read_assignments
    from verify.folders import replace_files
    from verify.report.terminal import Output, Page, counted, progress_on_stderr

    options = Options(effort.value, assignments=read_assignments(assignments or []))
    selection = selected(targets)
    check_names(options.assignments, selection.catalogue.claims)
    with progress_on_stderr() as progress:
        if to is Checker.coq:
            project, left_out = coq_project(selection.claims, options, progress)
            files = project.files() if len(left_out) < len(selection.claims) else {}
        else:
            files, unproved = sympy_files(selection.claims, options, progress)
            left_out = {claim.id: "it has no proof" for claim in unproved}
    page = Page(Output())
    missing = [claim for claim in selection.claims if claim.id in left_out]
    for claim in missing:
        why = "it is marked false" if claim.expectation == "refuted" else left_out[claim.id]
        page.line(f"Left out {claim.id}: {why}.", wrap=False)
    if files:
        replace_files(directory, files, f"{to} export")
        command = "make -j2 -C" if to is Checker.coq else "pytest"
        page.line(f"Wrote {counted(len(files), 'file')}. To check them: {command} {directory}", wrap=False)
    finish(int(not files or any(claim.expectation == "proved" for claim in missing)), [])
