"""From the ids and files on a command line to the claims that they mean."""

import difflib
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from operator import add
from typing import Literal

from verify.files import InputError
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim
from verify.loading.claim_files import Catalogue, load_file, load_module

__all__ = ["KERNEL", "LIBRARY", "Selection", "Source", "is_file", "nearest", "select"]

_FILE_SUFFIXES = (".py", ".toml")


@dataclass(frozen=True)
class Source:
    """Where claims come from. Claims hold functions, so another process is sent this and loads its own."""

    kind: Literal["file", "package", "kernel"]
    name: str = ""

    def load(self) -> Catalogue:
        if self.kind == "kernel":
            return Catalogue((*AXIOMS.values(), *DEFINITIONS.values()))
        # A claim file is code, and what it prints must not end up in the JSON.
        with redirect_stdout(sys.stderr):
            if self.kind == "file":
                return load_file(self.name)
            return _in_printed_order(_joined(map(load_module, import_module(self.name).MODULES)))

    @property
    def title(self) -> str:
        """That of the paper whose claims a package holds."""
        return getattr(import_module(self.name), "TITLE", "") if self.kind == "package" else ""

    @property
    def trusted(self) -> tuple[str, ...]:
        """What that paper's claims take on trust, beyond the kernel."""
        return getattr(import_module(self.name), "TRUSTED", ()) if self.kind == "package" else ()


KERNEL = Source("kernel")
LIBRARY = Source("package", "verify.library")


@dataclass(frozen=True)
class Selection:
    claims: tuple[Claim, ...]
    catalogues: Mapping[Source, Catalogue]  # those that hold the claims, whole
    constants: tuple[str, ...] = ()  # asked for by id

    @property
    def catalogue(self) -> Catalogue:
        return _joined(self.catalogues.values())

    def source_of(self, claim: Claim) -> Source:
        return next(source for source, each in self.catalogues.items() if claim in each.claims)


def is_file(argument: str) -> bool:
    return argument.lower().endswith(_FILE_SUFFIXES) or os.path.isfile(argument)


def select(
    arguments: Sequence[str], paper: Source, *, parts: bool = True, constants: bool = False
) -> Selection:
    """The claims of the named files, groups and ids; with no argument, those of `paper`.

    An id takes its `parts` along. An id of a named file narrows that file to the ids named.
    """
    groups = {"paper": paper, "library": LIBRARY, "axioms": KERNEL}
    files = {os.path.realpath(name): Source("file", name) for name in arguments if is_file(name)}
    loaded = {source: source.load() for source in files.values()}
    chosen: dict[Source, set[Claim]] = {}
    chosen_constants: list[str] = []

    def load(source: Source) -> Catalogue:
        if source not in loaded:
            loaded[source] = source.load()
        return loaded[source]

    def choose(name: str, sources: Iterable[Source]) -> bool:
        for source in sources:
            claims = load(source).claims
            found = {c for c in claims if c.id == name or (parts and c.id.startswith(f"{name}/"))}
            is_constant = not found and constants and name in _constant_ids(claims)
            if found or is_constant:
                chosen.setdefault(source, set()).update(found)
                chosen_constants.extend([name] if is_constant else [])
                return True
        return False

    for name in [name for name in arguments if not is_file(name)] if arguments else ["paper"]:
        if choose(name, files.values()):
            continue
        if name in groups:
            chosen[groups[name]] = set(load(groups[name]).claims)
        elif not choose(name, groups.values()):
            if os.path.isdir(name):
                raise InputError(f"{name}: is a directory; name the claim files in it")
            everything = [claim for catalogue in loaded.values() for claim in catalogue.claims]
            known = [*(c.id for c in everything), *groups, *(_constant_ids(everything) if constants else ())]
            kinds = "claim, constant or file" if constants else "claim or file"
            raise InputError(f"there is no {kinds} {name}{nearest(name, known)}")

    catalogues = {
        source: each for source, each in loaded.items() if source in chosen or source.kind == "file"
    }
    _joined(catalogues.values())  # refuses an id that two of them share
    claims = [c for source, each in catalogues.items() for c in each.claims if c in chosen.get(source, [c])]
    return Selection(tuple(claims), catalogues, tuple(chosen_constants))


def nearest(name: str, known: Iterable[str]) -> str:
    """Advice to end a message with: the known names most like `name`, if there are any."""
    names = list(dict.fromkeys(known))
    containing = sorted((each for each in names if name and name.lower() in each.lower()), key=len)
    close = list(dict.fromkeys([*difflib.get_close_matches(name, names, n=3, cutoff=0.6), *containing]))[:3]
    return f"; did you mean {' or '.join(close)}?" if close else ""


def _in_printed_order(catalogue: Catalogue) -> Catalogue:
    """By number (3.2, 5.1, B.1, B.10), each statement before the other claims of its label."""
    numbers = {claim.source_label: claim.number for claim in reversed(catalogue.claims) if claim.number}
    numbers |= {claim.id: claim.number for claim in catalogue.claims if claim.number}

    def position(claim: Claim) -> tuple[object, ...]:
        number = numbers.get(claim.source_label, "")
        return _printed_position(number), bool(number) and claim.id != claim.source_label

    prose = sorted(catalogue.prose, key=lambda each: _printed_position(each.number))
    return Catalogue(tuple(sorted(catalogue.claims, key=position)), catalogue.findings, tuple(prose))


def _printed_position(number: str) -> tuple[bool, list[tuple[str, int]]]:
    pieces = number.rpartition(" ")[2].split(".")
    return not number, [("", int(piece)) if piece.isdecimal() else (piece, 0) for piece in pieces]


def _constant_ids(claims: Iterable[Claim]) -> list[str]:
    return [constant.id for claim in claims for constant in claim.named_constants.values()]


def _joined(catalogues: Iterable[Catalogue]) -> Catalogue:
    return reduce(add, catalogues, Catalogue())
