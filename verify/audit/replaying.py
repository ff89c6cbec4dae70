"""`--replay`: from a saved counterexample, or a point on the command line, to the check that tries it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from verify.audit import stored
from verify.audit.options import Options, read_assignments
from verify.files import InputError
from verify.loading.selection import Selection, is_file

__all__ = ["prepare_replay"]

# The release had these ids for an affine Φ. A point that it saved has a `slope`, which they no longer take.
_ONCE_AFFINE = ("lem:transport", "rem:transport-general")


def prepare_replay(
    argument: str, targets: Sequence[str], options: Options, select: Callable[[list[str]], Selection]
) -> tuple[Selection, Options]:
    """A saved file names its claim and its settings; ids and `--set` on the command line override them."""
    if argument.lstrip().startswith("{"):
        options = replace(options, replay=stored.parse_json(argument, "--replay"))
    else:
        saved = stored.read(Path(argument))
        assignments = read_assignments(map("=".join, saved.settings.items())) | dict(options.assignments)
        options = replace(options, replay=saved.point, assignments=assignments)
        targets = [*targets, _claim_of(saved)] if all(map(is_file, targets)) else targets
    selection = select(list(targets))
    if len(selection.claims) != 1:
        raise InputError(f"--replay takes one claim, not {len(selection.claims)}; name its id")
    return selection, options


def _claim_of(saved: stored.Stored) -> str:
    match saved.point:
        case {"values": {"slope": _}} if saved.claim in _ONCE_AFFINE:
            return f"{saved.claim}/affine"
    return saved.claim
