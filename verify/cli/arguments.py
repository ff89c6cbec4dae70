"""The arguments that commands share, and the claims that they name."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from verify.files import InputError

if TYPE_CHECKING:
    from verify.loading.selection import Selection

_PAPER = "verify.paper"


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


def selected(arguments: list[str] | None, *, parts: bool = True, constants: bool = False) -> "Selection":
    from verify.loading.selection import Source, select

    return select(arguments or [], Source("package", _PAPER), parts=parts, constants=constants)


def only_files(arguments: list[str] | None) -> list[str] | None:
    from verify.loading.selection import is_file

    for argument in arguments or []:
        if not is_file(argument):
            raise InputError(f"{argument}: is not a claim file, whose name ends in .toml or .py")
    return arguments
