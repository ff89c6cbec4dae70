"""The commands. Each imports what it needs when it runs, so that `--help` answers at once."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from verify.cli.arguments import Effort, Files, Jobs, Json, Level, Seed, Set, Targets, only_files, selected
from verify.cli.endings import Commands, finish, print_json
from verify.files import InputError, require_own

if TYPE_CHECKING:
    from verify.audit.results import Result

_PAPER_LOCK = Path(__file__).parents[1] / "paper" / "paper.lock.json"


app = typer.Typer(
    cls=Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"regretcheck {version('regretcheck')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Prove, attack and audit regret bounds.

    The exit status is 0 when every claim meets its expectation, 1 when one does not, and 2 for bad input.
    """


@app.command()
def check(
    targets: Targets = None,
    assignments: Set = None,
    effort: Effort = Level.normal,
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: Json = False,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each counterexample to DIR.")
    ] = None,
    replay: Annotated[
        str | None, typer.Option(metavar="FILE", help="First try a saved counterexample, or a point in JSON.")
    ] = None,
    no_search: Annotated[
        bool, typer.Option("--no-search", help="Proofs only, for the edit loop. Nothing is attacked.")
    ] = False,
    coq: Annotated[bool, typer.Option("--coq", help="Also have Coq check each proof.")] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="On a terminal too, give every claim with its evidence.")
    ] = False,
) -> None:
    """Prove and attack claims, and give each a verdict.

    With no argument, the whole paper. An id takes its parts along. `axioms` and `library` stand for what
    the kernel trusts and for the general lemmas.
    """
    from verify.audit.options import Options, read_assignments
    from verify.audit.replaying import prepare_replay
    from verify.audit.results import exit_status
    from verify.audit.running import check_selection, save_counterexamples
    from verify.report.outline import outline
    from verify.report.terminal import Output, Page, printable, progress_on_stderr
    from verify.report.verdicts import print_downstream, print_outlines, print_totals

    if no_search and (save or replay is not None):
        raise InputError(f"{'--save' if save else '--replay'} needs the search; leave out --no-search")
    if coq:
        from verify.audit.coq_check import rechecked_by_coq
        from verify.recheck.coq.building import require_coq

        require_coq()
    options = Options(effort.value, seed, read_assignments(assignments or []), search=not no_search)
    if replay is None:
        selection = selected(targets)
    else:
        selection, options = prepare_replay(
            replay, targets or [], options, lambda names: selected(names, parts=False)
        )
    with progress_on_stderr() as progress:
        run = check_selection(selection, options, jobs, progress)
    results = list(run.results)
    try:
        results = save_counterexamples(selection.claims, results, options, save) if save else results
        if coq:
            with progress_on_stderr() as progress:
                results, unseen = rechecked_by_coq(selection.claims, results, options, jobs, progress)
            for id, why in unseen.items():
                print(printable(f"Coq did not check {id}: {why}."), file=sys.stderr)
    finally:
        outlines = outline(selection.claims, results)
        if as_json:
            print_json(
                effort=options.effort,
                seed=seed,
                settings=options.assignments,
                claims=[result.to_json() for result in results],
                statements=[each.to_json() for each in outlines],
                downstream=[{"id": id, "reason": reason} for id, reason in (run.downstream or {}).items()],
            )
        else:
            page = Page(Output())
            brief = sys.stdout.isatty() and not verbose and len(results) > 1
            left_out = print_outlines(outlines, page, brief=brief)
            if run.downstream is not None:
                print_downstream(run.downstream, page)
            page.line()
            print_totals(results, page, outlines)
            if coq:
                accepted = sum("coq" in result.rechecked_by for result in results)
                proved = sum(result.verdict == "proved" for result in results)
                page.line(f"Coq accepted {accepted} of the {proved} proved.")
            if left_out:
                page.line("--verbose gives every claim with its evidence.", "dim")
    finish(exit_status(results), results)


@app.command()
def show(
    targets: Annotated[list[str], typer.Argument(metavar="ID [FILE]", show_default=False)],
    assignments: Set = None,
    effort: Effort = Level.normal,
    seed: Seed = 0,
) -> None:
    """Print a claim's statement, proof, axioms and worst instance."""
    from verify.audit.checking import check_claim
    from verify.audit.options import Options, check_names, read_assignments
    from verify.audit.results import exit_status
    from verify.report.claim_view import print_claim
    from verify.report.terminal import Output

    options = Options(effort.value, seed, read_assignments(assignments or []), steps=True)
    selection = selected(targets, parts=False)
    check_names(options.assignments, selection.catalogue.claims)
    console = Output()
    results: list[Result] = []
    for claim in selection.claims:
        if results:
            console.print()
        results.append(check_claim(claim, options))
        print_claim(claim, results[-1], options.settings, selection.catalogue.claims, console)
    finish(exit_status(results), results)


@app.command()
def library(
    words: Annotated[list[str] | None, typer.Argument(metavar="[WORD ...]", show_default=False)] = None,
    as_json: Json = False,
) -> None:
    """Search the lemmas, and give each one's statement and import name.

    A word is looked for in ids, names, titles and formulas. With none, every lemma is listed.
    """
    from verify.loading.lemmas import find_lemmas
    from verify.report.library import lemma_json, print_lemmas
    from verify.report.terminal import Output, Page

    found = find_lemmas(words or [])
    if as_json:
        print_json(lemmas=list(map(lemma_json, found)))
    elif found:
        print_lemmas(found, Page(Output()))
    else:
        Page(Output()).line("No lemma matches every word. Try fewer, or none to list them all.")
    finish(int(not found), [])


@app.command()
def constants(
    targets: Targets = None,
    effort: Effort = Level.normal,
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: Json = False,
    save: Annotated[
        bool, typer.Option("--save", help="Search for witnesses, and store each that beats the stored one.")
    ] = False,
) -> None:
    """Give each constant's stated, proved and witnessed value.

    An id is that of a claim or of a constant.
    """
    from verify.audit.constants import audit_constants
    from verify.audit.options import Options
    from verify.report.constants import print_constants
    from verify.report.terminal import Output, progress_on_stderr

    selection = selected(targets, constants=True)
    with progress_on_stderr() as progress:
        audits = audit_constants(selection, Options(effort.value, seed), jobs, progress, save=save)
    if as_json:
        print_json(constants=[audit.to_json() for audit in audits])
    else:
        print_constants(audits, Output())
    finish(max((audit.status for audit in audits), default=0), audits)


@app.command()
def report(
    files: Files = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write no index; fail if it is stale or absent.")
    ] = False,
    html: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write a static site to DIR.")] = None,
    tex: Annotated[
        Path | None,
        typer.Option(metavar="MAIN.tex", help="In the site, quote this source beside each claim."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where the index goes, instead of proofs_index.md.")
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Write proofs_index.md, for the paper or for your claim files."""
    from verify.audit.options import Options
    from verify.latex import read_document
    from verify.report.data import gather
    from verify.report.index_file import DEFAULT_PATH, conflict, is_index, stale, write_index
    from verify.report.markdown import to_pages
    from verify.report.terminal import Output, Page, progress_on_stderr
    from verify.report.verdicts import print_results, print_totals

    if tex and not html:
        raise InputError("--tex needs --html DIR: only the site quotes the source")
    source = read_document(tex) if tex else None
    selection = selected(only_files(files))
    path = output or DEFAULT_PATH
    taken = None if output or check else conflict(path, built_in=not files)
    if taken and not html:
        raise InputError(taken)
    if not check:
        require_own(path, is_index)
    with progress_on_stderr() as progress:
        data = gather(selection, Options(seed=seed, steps=html is not None), jobs, progress, path.parent)
    pages, page = to_pages(data, path), Page(Output())
    print_results([result for result in data.results if not result.ok], page)
    print_totals(data.results, page, data.outlines)
    outdated = stale(path, pages) if check else []
    for line in outdated:
        page.line(line, {"+": "green", "-": "red"}.get(line[:1], ""), wrap=False)
    if taken:
        page.line(f"No index was written: {taken}.")
    elif not check:
        write_index(path, pages)
        page.line(f"Wrote {path}" + f" and {len(pages) - 1} more pages" * (len(pages) > 1) + ".", wrap=False)
    elif not outdated:
        page.line(f"{path} is up to date.", wrap=False)
    if html:
        from verify.report.site import write_site

        write_site(data, html, source, jobs)
        page.line(f"Wrote {html / 'index.html'}.", wrap=False)
    finish(max(data.status, bool(outdated)), [*data.results, *data.constants])


@app.command()
def paper(
    main: Annotated[Path, typer.Argument(metavar="MAIN.tex", show_default=False)],
    files: Files = None,
    as_json: Json = False,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on unclaimed statements too.")] = False,
    accept: Annotated[bool, typer.Option("--accept", help="Record the present text as reviewed.")] = False,
    lock: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The lock file, instead of MAIN.lock.json.")
    ] = None,
) -> None:
    """Compare the statements of a LaTeX source with the claims.

    This detects edits. It does not prove that a claim says what the LaTeX says.
    """
    from verify.audit.labels import claimed_labels
    from verify.latex import compare
    from verify.report.statements import print_comparison
    from verify.report.terminal import Output

    catalogue = selected(only_files(files)).catalogue
    comparison = compare(
        main,
        claimed_labels(catalogue.claims),
        [prose.label for prose in catalogue.prose],
        lock=lock,
        shipped_lock=_PAPER_LOCK if not files and _PAPER_LOCK.exists() else None,
        accept=accept,
    )
    if as_json:
        print_json(**comparison.to_json())
    else:
        print_comparison(comparison, Output(), strict=strict)
    finish(int(not comparison.ok(strict=strict)), [])
