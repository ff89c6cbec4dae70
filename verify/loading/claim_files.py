"""Claim files: TOML, which is data, and Python modules, which are code and run."""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import get_args

from verify.files import InputError
from verify.language.core.errors import ClaimError
from verify.language.reading.claims import Claim, Constant, Expectation, Finding, Model, Prose
from verify.loading.mistakes import check_claim_text
from verify.loading.python_files import run_file
from verify.loading.toml_files import read_claims

__all__ = ["Catalogue", "check_parts", "load_file", "load_module"]

_Entry = Claim | Finding | Prose


@dataclass(frozen=True)
class Catalogue:
    """What some files state, in source order. No two claims share an id."""

    claims: tuple[Claim, ...] = ()
    findings: tuple[Finding, ...] = ()
    prose: tuple[Prose, ...] = ()

    def __post_init__(self) -> None:
        first: dict[str, Claim] = {}
        for claim in self.claims:
            if (other := first.setdefault(claim.id, claim)) is not claim:
                raise InputError(
                    f"{claim.place.file}:{claim.place.line}: claim {claim.id}: this id is already used at "
                    f"{other.place.file}:{other.place.line}; give one of them another id"
                )

    def __add__(self, other: Catalogue) -> Catalogue:
        claims, findings = [*self.claims, *other.claims], [*self.findings, *other.findings]
        return _catalogue([*claims, *findings, *self.prose, *other.prose])


def load_file(path: str | os.PathLike[str]) -> Catalogue:
    """A user's file. Every claim in it is parsed now, so that a mistake shows before any work starts."""
    suffix = Path(path).suffix.lower()
    if suffix == ".toml":
        catalogue = Catalogue(read_claims(path))
    elif suffix == ".py":
        catalogue = load_module(run_file(path))
        for claim in catalogue.claims:
            check_parts(claim)
    else:
        problem = "is a directory" if os.path.isdir(path) else "is not a claim file"
        raise InputError(f"{path}: {problem}; give a file whose name ends in .toml or .py")
    if catalogue == Catalogue():
        how = "start each with [[claim]]" if suffix == ".toml" else "assign each Claim to a module-level name"
        raise InputError(f"{path}: holds no claims; {how}")
    return catalogue


def check_parts(claim: Claim) -> None:
    """Raises unless the claim can be read, and shows no plain mistake."""
    where = f"{claim.place.file}:{claim.place.line}: claim {claim.id}"
    if problem := _wrong_type(claim):
        raise InputError(f"{where}: {problem}")
    try:
        claim.statement()
        check_claim_text(claim)
    except ClaimError as error:
        raise ClaimError(f"{where}: {str(error).removeprefix(f'{where}: ')}") from None


def _wrong_type(model: Model) -> str | None:
    """Dataclasses do not check their fields."""
    if not isinstance(model.given, Sequence) or not all(isinstance(each, Model) for each in model.given):
        return "given is a list of models"
    lists = (model.define, model.notation, model.assume)
    if not all(isinstance(texts, list | tuple) for texts in lists):
        return 'define, notation and assume are lists, as in assume=["x > 0"]'
    if not isinstance(model.variables, Mapping) or not isinstance(model.constants, Mapping):
        return 'variables and constants are dictionaries, as in variables={"x": "positive"}'
    texts: list[object] = [*model.define, *model.notation, *model.constants]
    for each in model.constants.values():
        values = [each.id, each.stated, each.best] if isinstance(each, Constant) else [each or 0]
        texts += [value for value in values if value is not None]
    if isinstance(model, Claim):
        texts.append(model.id)
        if model.expect not in (None, *get_args(Expectation)):
            return f"expect is proved, refuted or tested, not {model.expect!r}"
    if not all(isinstance(text, str) for text in texts):
        return 'ids, definitions, notation and the values of constants are text, as in "3/2"'
    return next(filter(None, map(_wrong_type, model.given)), None)


def load_module(module: ModuleType | str) -> Catalogue:
    """The claims, findings and prose that a module made, not those it imported. Nothing is parsed yet."""
    if isinstance(module, str):
        module = importlib.import_module(module)
    own: list[tuple[int, _Entry]] = []
    elsewhere: dict[str, set[int]] = {}
    latest = 0
    for entry in _entries(vars(module), set()):
        file = entry.place.file
        if file == module.__file__:
            latest = max(latest, entry.place.line)
            own.append((entry.place.line, entry))
        else:
            # What another file's function made for this module has its place there, but is kept only here.
            if file not in elsewhere:
                homes = [m for m in list(sys.modules.values()) if _file_of(m) == file]
                elsewhere[file] = {id(each) for home in homes for each in _entries(vars(home), set())}
            if id(entry) not in elsewhere[file]:
                own.append((latest, entry))
    return _catalogue([entry for _, entry in sorted(own, key=lambda pair: pair[0])])


def _file_of(module: object) -> object:
    return getattr(module, "__dict__", {}).get("__file__")


def _entries(value: object, seen: set[int]) -> Iterator[_Entry]:
    if id(value) in seen:
        return
    if isinstance(value, _Entry):
        seen.add(id(value))
        if isinstance(value, Finding):
            yield from _entries(value.claims, seen)
        yield value
    elif isinstance(value, list | tuple | dict):
        seen.add(id(value))
        if isinstance(value, Mapping):
            value = [item for key, item in value.items() if key != "__builtins__"]
        for item in value:
            yield from _entries(item, seen)


def _catalogue(entries: list[_Entry]) -> Catalogue:
    once = {id(entry): entry for entry in entries}.values()
    return Catalogue(
        tuple(entry for entry in once if isinstance(entry, Claim)),
        tuple(entry for entry in once if isinstance(entry, Finding)),
        tuple(entry for entry in once if isinstance(entry, Prose)),
    )
