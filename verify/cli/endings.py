"""How a command ends: its JSON, its errors and its exit status."""

import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import typer
from typer.core import TyperGroup

from verify.files import InputError

if TYPE_CHECKING:
    from verify.audit.constants import ConstantAudit
    from verify.audit.results import Result


class Commands(TyperGroup):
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


def print_json(**content: Any) -> None:
    import json

    print(json.dumps({"format": 1, **content}, indent=2, allow_nan=False))


def finish(status: int, checked: "Sequence[Result | ConstantAudit]") -> None:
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
