"""The command line. Each command imports what it needs when it runs, so that `--help` answers at once."""

import os
import signal
import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from verify.files import InputError, write_atomically

if TYPE_CHECKING:
    from verify.audit.constants import ConstantAudit
    from verify.audit.results import Result
    from verify.audit.selection import Selection

_PAPER = "verify.paper"
_PAPER_LOCK = Path(__file__).parent / "paper" / "paper.lock.json"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            _complain(f"error: {error}")
            raise typer.Exit(2) from None
        except KeyboardInterrupt:
            raise typer.Exit(130) from None
        except BrokenPipeError:
            # Python flushes stdout once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(141) from None


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Level(StrEnum):
    quick = "quick"
    normal = "normal"
    deep = "deep"


Targets = Annotated[list[str] | None, typer.Argument(metavar="[ID or FILE ...]", show_default=False)]
Files = Annotated[list[str] | None, typer.Argument(metavar="[FILE ...]", show_default=False)]
Effort = Annotated[Level, typer.Option(help="How hard to prove and to search.")]
Seed = Annotated[int, typer.Option(metavar="N", help="Seed of the search.")]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Processes to use. By default all cores, given enough work."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Give a constant an exact value, such as 3*sqrt(2)."),
]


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
) -> None:
    """Prove and attack claims, and give each a verdict.

    With no argument, the whole paper. An id takes its parts along. `axioms` and `library` stand for what
    the kernel trusts and for the general lemmas.
    """
    from verify.audit.options import Options, read_assignments
    from verify.audit.replaying import prepare_replay
    from verify.audit.results import exit_status
    from verify.audit.running import check_selection, save_counterexamples
    from verify.report.terminal import Output, Page, progress_on_stderr
    from verify.report.verdicts import print_downstream, print_results, print_totals

    options = Options(effort.value, seed, read_assignments(assignments or []))
    if replay is None:
        selection = _select(targets)
    else:
        selection, options = prepare_replay(
            replay, targets or [], options, lambda names: _select(names, parts=False)
        )
    with progress_on_stderr() as progress:
        run = check_selection(selection, options, jobs, progress)
    results = list(run.results)
    try:
        results = save_counterexamples(selection.claims, results, options, save) if save else results
    finally:
        if as_json:
            _print_json(
                effort=options.effort,
                seed=seed,
                settings=options.assignments,
                claims=[result.to_json() for result in results],
                downstream=[{"id": id, "reason": reason} for id, reason in (run.downstream or {}).items()],
            )
        else:
            page = Page(Output())
            print_results(results, page)
            if run.downstream is not None:
                print_downstream(run.downstream, page)
            page.line()
            print_totals(results, page)
    _exit(exit_status(results), results)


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
    selection = _select(targets, parts=False)
    check_names(options.assignments, selection.catalogue.claims)
    console = Output()
    results: list[Result] = []
    for claim in selection.claims:
        if results:
            console.print()
        results.append(check_claim(claim, options))
        print_claim(claim, results[-1], options.settings, selection.catalogue.claims, console)
    _exit(exit_status(results), results)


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

    selection = _select(targets, constants=True)
    with progress_on_stderr() as progress:
        audits = audit_constants(selection, Options(effort.value, seed), jobs, progress, save=save)
    if as_json:
        _print_json(constants=[audit.to_json() for audit in audits])
    else:
        print_constants(audits, Output())
    _exit(max((audit.status for audit in audits), default=0), audits)


@app.command()
def report(
    files: Files = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write no index; fail if it is stale or absent.")
    ] = False,
    html: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write a static site to DIR.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where the index goes, instead of proofs_index.md.")
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Write proofs_index.md, for the paper or for your claim files."""
    from verify.audit.options import Options
    from verify.report.data import gather
    from verify.report.index_file import DEFAULT_PATH, conflict, differences
    from verify.report.markdown import to_markdown
    from verify.report.terminal import Output, Page, progress_on_stderr
    from verify.report.verdicts import print_results, print_totals

    selection = _select(_only_files(files))
    path = output or DEFAULT_PATH
    taken = None if output or check else conflict(path, built_in=not files)
    if taken and not html:
        raise InputError(taken)
    with progress_on_stderr() as progress:
        data = gather(selection, Options(seed=seed, steps=html is not None), jobs, progress, path.parent)
    text, page = to_markdown(data), Page(Output())
    print_results([result for result in data.results if not result.ok], page)
    print_totals(data.results, page)
    stale = differences(path, text) if check else []
    for line in stale:
        page.line(line, {"+": "green", "-": "red"}.get(line[:1], ""), wrap=False)
    if taken:
        page.line(f"No index was written: {taken}.")
    elif not check:
        write_atomically(path, text)
        page.line(f"Wrote {path}.", wrap=False)
    elif not stale:
        page.line(f"{path} is up to date.", wrap=False)
    if html:
        from verify.report.site import write_site

        write_site(data, html)
        page.line(f"Wrote {html / 'index.html'}.", wrap=False)
    _exit(max(data.status, bool(stale)), [*data.results, *data.constants])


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
    from verify.audit.latex import compare
    from verify.report.statements import print_comparison
    from verify.report.terminal import Output

    catalogue = _select(_only_files(files)).catalogue
    comparison = compare(
        main,
        claimed_labels(catalogue.claims),
        [prose.label for prose in catalogue.prose],
        lock=lock,
        shipped_lock=_PAPER_LOCK if not files and _PAPER_LOCK.exists() else None,
        accept=accept,
    )
    if as_json:
        _print_json(**comparison.to_json())
    else:
        print_comparison(comparison, Output(), strict=strict)
    _exit(int(not comparison.ok(strict=strict)), [])


def _select(arguments: list[str] | None, *, parts: bool = True, constants: bool = False) -> "Selection":
    from verify.audit.selection import Source, select

    return select(arguments or [], Source("package", _PAPER), parts=parts, constants=constants)


def _only_files(arguments: list[str] | None) -> list[str] | None:
    from verify.audit.selection import is_file

    for argument in arguments or []:
        if not is_file(argument):
            raise InputError(f"{argument}: is not a claim file, whose name ends in .toml or .py")
    return arguments


def _print_json(**content: Any) -> None:
    import json

    print(json.dumps({"format": 1, **content}, indent=2, allow_nan=False))


def _exit(status: int, checked: "Sequence[Result | ConstantAudit]") -> None:
    """Bad input and internal errors also go to stderr, where they show even if the output is piped."""
    sys.stdout.flush()
    for each in checked:
        for problem in each.problems:
            if problem.kind in ("input", "internal"):
                title = "error" if problem.kind == "input" else f"INTERNAL ERROR in {each.id}"
                _complain(f"{title}: {problem.message}")
    raise typer.Exit(status)


def _complain(message: str) -> None:
    from verify.report.terminal import printable

    print(printable(message), file=sys.stderr)


def main() -> None:
    # The arrays are small, and the cores are better spent on processes.
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    app(prog_name="regretcheck")
